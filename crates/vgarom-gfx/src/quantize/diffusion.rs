//! Error diffusion in linear light, in alternate directions (Floyd and Steinberg, 1976).

use std::array::from_fn;

use rayon::prelude::*;
use wide::f32x4;

use super::plan::Plan;
use crate::vision::Four;

/// The rows that one thread takes at a time.
const BAND: usize = 128;
/// A band first runs over this many rows of the one above, so that no seam shows.
const RUN_UP: usize = 6;

/// The share of each error that diffusion passes on. Among fine colours, the last of it only adds
/// noise.
pub(super) fn kept_error(plan: &Plan, grain: f32) -> f32 {
    let calm = 1.0 - grain;
    1.0 - calm * calm * if plan.is_coarse { calm } else { 1.0 }
}

/// The slot of each pixel. `kept` is the share of each error that is passed on, and `colour_weight` is what
/// colour counts for in a choice, against the usual.
pub(super) fn diffuse(plan: &Plan, kept: f32, colour_weight: f32) -> Vec<u8> {
    let width = plan.width;
    // In a coarse pattern even the best-hidden seam would show.
    let band = if plan.is_coarse { plan.height() } else { BAND };
    let mut slots = vec![0; plan.area()];
    slots
        .par_chunks_mut(band * width)
        .enumerate()
        .for_each(|(number, slots)| {
            let top = number * band;
            let (mut owed, mut discarded) = (vec![f32x4::ZERO; width + 2], vec![0; width]);
            for y in top.saturating_sub(RUN_UP)..top {
                diffuse_row(plan, y, kept, colour_weight, &mut owed, &mut discarded);
            }
            for (y, row) in (top..).zip(slots.chunks_mut(width)) {
                diffuse_row(plan, y, kept, colour_weight, &mut owed, row);
            }
        });
    slots
}

/// `owed` holds the errors for this row, with a spare place at each end, and is left with those for
/// the next.
fn diffuse_row(
    plan: &Plan,
    y: usize,
    kept: f32,
    colour_weight: f32,
    owed: &mut [f32x4],
    slots: &mut [u8],
) {
    let width = slots.len();
    let mut last_error = f32x4::ZERO;
    for step in 0..width {
        let (x, behind) = if y.is_multiple_of(2) {
            (step, step)
        } else {
            (width - 1 - step, width + 1 - step)
        };
        let candidates = plan.candidates(y * width + x);
        let wanted = plan.mixable(y * width + x) + owed[x + 1] + last_error * 7.0;
        let seen = candidates.jacobian.apply(wanted);
        let (slot, miss) = candidates.cheapest(|four| {
            let [l, a, b]: Four = from_fn(|axis| four[axis] - seen[axis]);
            l * l + a * a * colour_weight + b * b * colour_weight
        });
        slots[x] = slot as u8;
        let mut error = (wanted - candidates.lights[slot]) * (kept / 16.0);
        if miss >= candidates.reach {
            error *= (candidates.reach / (miss + f32::MIN_POSITIVE)).sqrt();
        }
        owed[x + 1] = error * 5.0 + last_error;
        owed[behind] += error * 3.0;
        last_error = error;
    }
}
