//! Direct binary search (Analoui and Allebach, 1992), for any number of colours.
//!
//! Each pixel in turn tries its other colours, and swapping with its neighbours, and keeps the move
//! that most lowers the error that the eye sees. That is a simplified S-CIELAB (Zhang and Wandell,
//! 1996) from near and from [`far`], with a penalty for [`artefacts`].
//!
//! The picture is searched a [`block`] at a time, which keeps the work in a processor's cache. The
//! blocks are taken like the black squares of a chessboard and then the white, so the result does
//! not depend on the number of threads.

mod artefacts;
mod block;
mod blur;
mod cutout;
mod far;
mod guess;
mod kernel;
mod moves;
mod plane;
mod view;

use rayon::prelude::*;

use self::block::Block;
pub(super) use self::block::Settings;
use self::cutout::Rectangle;
use self::kernel::KERNELS;
use super::plan::Plan;

/// Improves each pixel's slot.
pub(super) fn improve(plan: &Plan, slots: &mut [u8], settings: Settings) {
    for is_white in [false, true] {
        let mut squares = Rectangle::squares([plan.width, plan.height()], is_white);
        squares.retain(|own| own.indices().any(|index| plan.candidates(index).count > 1));
        let searched = |own| search(Block::new(plan, slots, own, settings));
        let results: Vec<_> = squares.par_iter().with_max_len(1).map(searched).collect();
        let indices = squares.iter().flat_map(Rectangle::indices);
        (indices.zip(results.concat())).for_each(|(index, slot)| slots[index] = slot);
    }
}

/// The slots of a block's pixels, after every pass.
fn search(mut block: Block) -> Vec<u8> {
    let (kernels, own) = (&*KERNELS, block.own.clone());
    for pass in 0..block.settings.passes {
        block.start_pass(pass);
        for y in own.rows.clone() {
            let mut x = own.columns.start;
            while x < own.columns.end {
                for hopeful in guess::hopeful_moves(&block, kernels, [x, y]) {
                    let has_moved = hopeful != 0 && block.take_turn(kernels, [x, y], hopeful);
                    x += 1;
                    // A move spoils the guesses for the pixels after it.
                    if has_moved {
                        break;
                    }
                }
            }
        }
    }
    block.pixels.iter().map(|pixel| pixel.slot as u8).collect()
}
