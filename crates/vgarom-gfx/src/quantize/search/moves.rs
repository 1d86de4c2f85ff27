//! One pixel's turn: what each of its moves would cost, and making the best.

use wide::f32x4;

use super::block::Block;
use super::far;
use super::kernel::{ALONE, Kernels, PARTNERS};
use super::plane::{Place, beside};
use crate::quantize::SLOTS;
use crate::vision::{self, Four};

/// A move is not measured in full from far if it is this many units worse than the best from near:
/// far never makes up for so much.
const HOPELESS_NEAR: f32 = 1.0;
/// How much more each unit of a large difference counts from far, or a pale sky would be cheapest
/// left blank. It was tuned on photographs.
const FAR_GROWTH: f32 = 0.13;

/// A pixel's new slot, and its partner's if it swaps.
#[derive(Clone, Copy)]
struct Move {
    own: (Place, usize),
    partner: Option<(Place, usize)>,
    /// As a [`Kernel`](super::kernel::Kernel) knows it.
    kind: usize,
    /// In the pixel's [`vision::opponent`] light, in every lane.
    change: Four,
}

impl Block<'_> {
    /// Tries a pixel's [`hopeful`](super::guess::hopeful_moves) moves, and makes the one that lowers
    /// the error most, if any is worthwhile. Returns whether one was.
    #[inline(always)]
    pub(super) fn take_turn(&mut self, kernels: &Kernels, place: Place, mut hopeful: u32) -> bool {
        let [unit] = self.units.pixel(place);
        let (mut least, mut best) = (-self.worthwhile * unit, None);
        // One loop for both kinds spares the processor a wrong guess at where a loop ends.
        while hopeful != 0 {
            let bit = hopeful.trailing_zeros() as usize;
            hopeful &= hopeful - 1;
            let Some(candidate) = self.numbered_move(place, bit) else {
                continue;
            };
            let shares = &kernels.near.shares[candidate.kind];
            let near = self.near.growth(shares, place, candidate.change, |own| own)
                + self.penalty(candidate.own)
                + candidate.partner.map_or(0.0, |own| self.penalty(own));
            let cost = match &self.far_in_full {
                None => near + self.far_rise(kernels, &candidate),
                Some(_) if near >= least + HOPELESS_NEAR * unit => continue,
                Some(view) => {
                    let shares = &kernels.far_trial.shares[candidate.kind];
                    let cost = |own: f32x4| own * (own * FAR_GROWTH + 1.0);
                    // A pixel at an edge is seen from fewer places, which would let it stray.
                    let weight = self.settings.far_weight * view.gain(place).sqrt();
                    near + weight * view.growth(shares, place, candidate.change, cost)
                }
            };
            if cost < least {
                (least, best) = (cost, Some(candidate));
            }
        }
        if let Some(best) = &best {
            self.make(kernels, best);
        }
        best.is_some()
    }

    /// The move that a guess has this bit for, if it changes anything and is allowed.
    #[inline(always)]
    fn numbered_move(&self, place: Place, bit: usize) -> Option<Move> {
        let pixel = &self.pixels[self.number(place)];
        let (slot, kind, partner) = match bit.checked_sub(SLOTS) {
            None => (bit, ALONE, None),
            Some(kind) => {
                let beside = beside(place, PARTNERS[kind]);
                let partner = &self.pixels[self.number(beside)];
                let (own, theirs) = (pixel.candidates, partner.candidates);
                let slot = own.slot_for(theirs, partner.slot)?;
                (
                    slot,
                    kind,
                    Some((beside, theirs.slot_for(own, pixel.slot)?)),
                )
            }
        };
        let light = |slot| vision::splat(pixel.candidates.opponent(slot));
        (slot != pixel.slot).then(|| Move {
            own: (place, slot),
            partner,
            kind,
            change: vision::less(light(slot), light(pixel.slot)),
        })
    }

    /// How much a new slot would add to a pixel's penalty.
    #[inline(always)]
    fn penalty(&self, (place, slot): (Place, usize)) -> f32 {
        let (pixel, wanted) = (&self.pixels[self.number(place)], self.wanted.pixel(place));
        let of = |slot| {
            pixel.unblurred(slot)
                - vision::distance_squared(pixel.candidates.point(slot), wanted).sqrt()
        };
        of(slot) - of(pixel.slot)
    }

    /// How much a move would add to the error from far, by the parabola.
    #[inline(always)]
    fn far_rise(&self, kernels: &Kernels, candidate: &Move) -> f32 {
        let (place, slopes) = (candidate.own.0, &self.far.slopes);
        let theirs = candidate
            .partner
            .map_or(Four::default(), |own| slopes.at(own.0));
        let [l, a, b] = vision::less(slopes.at(place), theirs);
        let seen = self.far.jacobian(place).apply(candidate.change);
        let rise = far::rise(
            seen,
            [l + l, a + a, b + b],
            kernels.slopes.curvatures[candidate.kind],
        );
        (rise * self.far.weights.at(place)[0]).as_array()[0]
    }

    fn make(&mut self, kernels: &Kernels, chosen: &Move) {
        let &Move {
            own: (place, _),
            kind,
            change,
            ..
        } = chosen;
        let seen = vision::splat_lane(&self.far.jacobian(place).apply(change), 0);
        self.near.add(&kernels.near.shares[kind], place, change);
        if let Some(view) = &mut self.far_in_full {
            view.add(&kernels.far.shares[kind], place, change);
        }
        kernels.spills.spread(&mut self.spills, place, kind, seen);
        kernels
            .slopes
            .spread(&mut self.far.slopes, place, kind, seen);
        for (place, slot) in [chosen.own].into_iter().chain(chosen.partner) {
            let number = self.number(place);
            let pixel = &mut self.pixels[number];
            pixel.slot = slot;
            self.shown.set_pixel(place, pixel.candidates.opponent(slot));
            self.points.set_pixel(place, pixel.candidates.point(slot));
        }
    }
}
