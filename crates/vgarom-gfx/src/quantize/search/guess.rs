//! A guess at the cost of every move of a window's pixels, which leaves few to be tried.
//!
//! The guess has the error from far as its parabola does. For the error from near it has each
//! colour's distance with no blur, and a parabola for what neighbours spill into each other.

use wide::{f32x4, u32x4};

use super::block::Block;
use super::kernel::{ALONE, Kernels, PARTNERS};
use super::plane::{LANES, Place, beside};
use super::{artefacts, far};
use crate::quantize::SLOTS;
use crate::vision::{self, BlendJacobian, Four};

/// What the spills' parabola counts for, at an error of one unit. It was tuned on photographs.
const SPILL_WEIGHT: f32 = 0.6;

/// For each pixel of the window at a place, a bit for each slot that is worth a trial, and above
/// those a bit for each swap that is.
#[inline(always)]
pub(super) fn hopeful_moves(block: &Block, kernels: &Kernels, place: Place) -> [u32; LANES] {
    if are_free(block, place).none() {
        return [0; LANES];
    }
    let ([unit], [far_weight]) = (block.units.at(place), block.far.weights.at(place));
    let window = Window {
        block,
        kernels,
        place,
        slack: unit * (block.settings.hopeful - block.worthwhile),
        far_weight,
        spill_weight: SPILL_WEIGHT / (unit + f32::EPSILON),
    };
    let gradient = window.gradient(place);
    (window.hopeful_swaps(gradient) | window.hopeful_slots(gradient)).to_array()
}

#[inline(always)]
fn are_free(block: &Block, place: Place) -> f32x4 {
    block.free.at(place)[0].simd_gt(f32x4::ZERO)
}

/// Four pixels of a row, and all that their guesses share.
struct Window<'a> {
    block: &'a Block<'a>,
    kernels: &'a Kernels,
    place: Place,
    /// The most that a hopeful move is guessed to cost.
    slack: f32x4,
    far_weight: f32x4,
    spill_weight: f32x4,
}

impl Window<'_> {
    /// Each kind of swap is guessed for all the pixels at once.
    #[inline(always)]
    fn hopeful_swaps(&self, gradient: Four) -> u32x4 {
        let &Self { block, place, .. } = self;
        let (points, wanted) = (block.points.at(place), block.wanted.at(place));
        let (limit, mut swaps) = (unblurred(points, wanted) + self.slack, u32x4::splat(0));
        for (kind, offset) in PARTNERS.into_iter().enumerate() {
            let partner = beside(place, offset);
            let (their_points, their_wanted) = (block.points.at(partner), block.wanted.at(partner));
            let change = vision::less(block.shown.at(partner), block.shown.at(place));
            let seen = block.far.jacobian(place).apply(change);
            let gradient = vision::less(gradient, self.gradient(partner));
            let cost = far::rise(seen, gradient, self.curvature(kind))
                + unblurred(their_points, wanted)
                + unblurred(points, their_wanted)
                - unblurred(their_points, their_wanted);
            let is_possible = change[0].simd_ne(f32x4::ZERO) & are_free(block, partner);
            let is_hopeful = cost.simd_lt(limit) & is_possible;
            swaps |= is_hopeful.to_bits() & u32x4::splat(1 << (SLOTS + kind));
        }
        swaps & are_free(block, place).to_bits()
    }

    /// Each pixel has its own colours, which are guessed four at a time.
    #[inline(always)]
    fn hopeful_slots(&self, gradient: Four) -> u32x4 {
        let &Self { block, place, .. } = self;
        let (jacobian, shown) = (block.far.jacobian(place).0, block.shown.at(place));
        let (curvature, mut hopeful) = (self.curvature(ALONE), [0; LANES]);
        let pixels = &block.pixels[block.number(place)..][..block.own.columns.end - place[0]];
        for (lane, (hopeful, pixel)) in hopeful.iter_mut().zip(pixels).enumerate() {
            let jacobian = BlendJacobian(vision::splat_lane(&jacobian, lane));
            let shown = vision::splat_lane(&shown, lane);
            let gradient = vision::splat_lane(&gradient, lane);
            let curvature = vision::splat_lane(&curvature, lane);
            let limit = f32x4::splat(pixel.unblurred(pixel.slot) + self.slack.as_array()[lane]);
            let (candidates, mut slots) = (pixel.candidates, 0);
            for group in 0..candidates.groups() {
                let seen = jacobian.apply(vision::less(candidates.opponents[group], shown));
                let cost = far::rise(seen, gradient, curvature) + pixel.unblurred[group];
                slots |= cost.simd_lt(limit).to_bitmask() << (4 * group);
            }
            *hopeful = slots & ((1 << candidates.count) - 1) & !(1 << pixel.slot);
        }
        u32x4::from_array(hopeful)
    }

    /// That of both parabolas together, at these pixels or their partners.
    #[inline(always)]
    fn gradient(&self, place: Place) -> Four {
        let (far, spill) = (self.block.far.slopes.at(place), self.block.spills.at(place));
        let (far_weight, spill_weight) = (self.far_weight * 2.0, self.spill_weight * 2.0);
        let of = |axis: usize| far[axis] * far_weight + spill[axis] * spill_weight;
        [of(0), of(1), of(2)]
    }

    #[inline(always)]
    fn curvature(&self, kind: usize) -> [f32x4; 2] {
        let Kernels { slopes, spills, .. } = self.kernels;
        let (far, spill) = (slopes.curvatures[kind], spills.curvatures[kind]);
        let of = |part: usize| far[part] * self.far_weight + spill[part] * self.spill_weight;
        [of(0), of(1)]
    }
}

/// A colour's distance from the one that is wanted, with the only penalty that a swap changes much.
#[inline(always)]
fn unblurred(colours: Four, wanted: Four) -> f32x4 {
    let miss = vision::less(colours, wanted);
    vision::lengths_squared(miss).sqrt() + artefacts::of_lightness(miss[0])
}
