//! The few colours among which a pixel chooses.

use std::array::from_fn;

use vgarom_picture::light;
use wide::{f32x4, u32x4};

use super::SLOTS;
use super::colour_set::ColourId;
use super::rules::ColourRules;
use crate::vision::{self, Four, Jacobian, Point};

/// Candidates are weighed four at a time.
pub(super) const GROUPS: usize = SLOTS / 4;

/// The colours among which some pixels choose. A pixel's choice is its slot. Spare slots repeat the
/// last colour.
pub(super) struct Candidates {
    pub(super) count: usize,
    /// The square of the greatest error that mixing these colours should leave. More is not worth
    /// passing on.
    pub(super) reach: f32,
    /// How changes look amid these colours.
    pub(super) jacobian: Jacobian,
    /// The colours' light, through the Jacobian.
    pub(super) seen: [Four; GROUPS],
    pub(super) lights: [f32x4; SLOTS],
    /// The same as [`vision::opponent`] has them.
    pub(super) opponents: [Four; GROUPS],
    pub(super) ids: [ColourId; SLOTS],
    pub(super) points: [Four; GROUPS],
}

impl Candidates {
    /// At least one colour, and at most [`SLOTS`].
    pub(super) fn new(rules: &ColourRules, offered: &[ColourId]) -> Self {
        let count = offered.len();
        let ids: [ColourId; SLOTS] = from_fn(|slot| rules.allowed(offered[slot.min(count - 1)]));
        let colours = ids.map(|id| rules.set.colour(id));
        let mean = |channel: usize| {
            colours[..count]
                .iter()
                .map(|colour| usize::from(colour[channel]))
                .sum::<usize>()
                / count
        };
        let jacobian = Jacobian::at(light::from_rgb(from_fn(|channel| mean(channel) as u8)));
        let lights = colours.map(light::from_rgb);
        let groups: [Four; GROUPS] = from_fn(|group| vision::gather(&lights[group * 4..][..4]));
        let lights = lights.map(vision::vector);
        let seen = lights.map(|light| jacobian.apply(light));
        let spread: f32 = seen[..count]
            .iter()
            .map(|&point| vision::distance_squared(point, seen[0]))
            .sum();
        Self {
            count,
            reach: spread / count as f32,
            jacobian,
            seen: from_fn(|group| vision::gather(&seen[group * 4..][..4])),
            lights,
            opponents: groups.map(vision::opponent),
            ids,
            points: groups.map(vision::four_points),
        }
    }

    /// How many groups of four have a colour of their own.
    #[inline(always)]
    pub(super) fn groups(&self) -> usize {
        self.count.div_ceil(4).min(GROUPS)
    }

    #[inline(always)]
    pub(super) fn opponent(&self, slot: usize) -> [f32; 3] {
        vision::lane(&self.opponents[slot / 4 % GROUPS], slot % 4)
    }

    #[inline(always)]
    pub(super) fn point(&self, slot: usize) -> Point {
        vision::lane(&self.points[slot / 4 % GROUPS], slot % 4)
    }

    /// The slot that has the colour of a `slot` among `others`.
    #[inline(always)]
    pub(super) fn slot_for(&self, others: &Self, slot: usize) -> Option<usize> {
        if std::ptr::eq(self, others) {
            return Some(slot);
        }
        let id = others.ids[slot];
        let matches = |&ids| u32x4::from_array(ids).simd_eq(u32x4::splat(id));
        let groups = self.ids.as_chunks().0.iter().map(matches);
        let found = groups.rfold(0, |found, own| found << 4 | own.to_bitmask());
        (found != 0).then(|| found.trailing_zeros() as usize)
    }

    /// The slot of least cost, and that cost, which `costs` works out from the colours as they are
    /// [`seen`](Self::seen).
    #[inline(always)]
    pub(super) fn cheapest(&self, costs: impl Fn(Four) -> f32x4) -> (usize, f32) {
        // A cost's last bits give way to its slot, so one minimum finds both. The pixel after has
        // to wait for that in a diffusion.
        let (places, mut least) = (u32x4::splat(SLOTS as u32 - 1), f32x4::splat(f32::MAX));
        let mut slots = u32x4::from_array([0, 1, 2, 3]);
        for &group in &self.seen[..self.groups()] {
            least = least.fast_min(f32x4::from_bits(costs(group).to_bits() & !places | slots));
            slots += u32x4::splat(4);
        }
        let cost = least.fast_reduce_min();
        ((cost.to_bits() as usize % SLOTS).min(self.count - 1), cost)
    }

    /// The slot whose colour looks most like `light`, and the square of the difference.
    #[inline(always)]
    pub(super) fn nearest(&self, light: f32x4) -> (usize, f32) {
        let wanted = self.jacobian.apply(light);
        self.cheapest(|four| vision::four_distances_squared(&four, wanted))
    }
}
