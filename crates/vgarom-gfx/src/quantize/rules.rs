//! The colours of a gamut, with the rules on their use: greys stay grey, and the transparent code
//! is kept free.

use vgarom_core::Rgb;
use vgarom_picture::light::{self, Light};

use super::colour_set::{ColourId, ColourSet};
use super::options::Gamut;
use crate::vision;

/// A colour counts as grey if its channels differ by no more than this.
const GREY_SPREAD: u8 = 3;

/// The spread of a colour that is drawn in greys, times the number of steps between those greys.
const SPREAD_TIMES_STEPS: usize = 24;
const MAX_SPREAD: usize = 8;

#[derive(Clone, Copy)]
struct Grey {
    id: ColourId,
    level: u8,
}

#[derive(Clone, Copy)]
struct StandIn {
    /// The colour whose only code is the transparent one.
    forbidden: ColourId,
    instead: ColourId,
}

pub(super) struct ColourRules {
    pub(super) set: ColourSet,
    /// The greys from black to white. Empty if too few to draw a grey picture well.
    greys: Vec<Grey>,
    stand_in: Option<StandIn>,
    /// The least of each channel.
    darkest: Light,
    /// The most of each channel.
    brightest: Light,
    is_all_grey: bool,
    /// A colour is drawn in greys if its channels differ by no more than this.
    grey_spread: u8,
}

impl ColourRules {
    pub(super) fn new(gamut: &Gamut, reserved: Option<u32>) -> Self {
        let set = ColourSet::new(gamut, reserved);
        let forbidden = reserved.and_then(|code| {
            set.exact(gamut.colour(code))
                .filter(|&id| set.code(id) == code)
        });
        let stand_in = forbidden.and_then(|id| {
            Some(StandIn {
                forbidden: id,
                instead: set.nearest_other(id)?,
            })
        });
        let extremes: Vec<Rgb> = match set {
            ColourSet::Lattice(_) => vec![set.colour(0), set.colour(set.count() - 1)],
            ColourSet::List(_) => (0..set.count()).map(|id| set.colour(id)).collect(),
        };
        let bound = |pick: fn(u8, u8) -> u8| {
            let merge =
                |a: Rgb, b: Rgb| std::array::from_fn(|channel| pick(a[channel], b[channel]));
            light::from_rgb(extremes.iter().copied().reduce(merge).unwrap_or_default())
        };
        let greys = grey_scale(&set);
        Self {
            // The coarser the greys, the worse a speck of colour looks among them.
            grey_spread: (SPREAD_TIMES_STEPS / greys.len().saturating_sub(1).max(1)).min(MAX_SPREAD)
                as u8,
            greys,
            darkest: bound(u8::min),
            brightest: bound(u8::max),
            is_all_grey: matches!(set, ColourSet::List(_)) && extremes.iter().copied().all(is_grey),
            stand_in,
            set,
        }
    }

    /// `id`, or its stand-in if opaque pixels may not have it.
    pub(super) fn allowed(&self, id: ColourId) -> ColourId {
        self.stand_in
            .filter(|stand_in| stand_in.forbidden == id)
            .map_or(id, |stand_in| stand_in.instead)
    }

    /// What a colour becomes if it is not dithered.
    pub(super) fn nearest(&self, colour: Rgb) -> ColourId {
        let grey = || {
            let pair = &self.greys[self.grey_step(colour)?..][..2];
            pair.iter()
                .min_by_key(|grey| grey.level.abs_diff(colour[1]))
                .map(|grey| grey.id)
        };
        self.allowed(
            self.set
                .exact(colour)
                .or_else(grey)
                .unwrap_or_else(|| self.set.nearest(colour)),
        )
    }

    /// If a colour is to be drawn in greys alone, the number of the grey below it.
    #[inline]
    pub(super) fn grey_step(&self, colour: Rgb) -> Option<usize> {
        (spread(colour) <= self.grey_spread && self.greys.len() >= 2).then(|| {
            self.greys[1..self.greys.len() - 1].partition_point(|grey| grey.level <= colour[1])
        })
    }

    /// The two greys of a [`grey_step`](Self::grey_step).
    pub(super) fn grey_pair(&self, step: usize) -> Vec<ColourId> {
        vec![self.greys[step].id, self.greys[step + 1].id]
    }

    /// Whether there are greys enough to draw a grey picture.
    pub(super) fn has_greys(&self) -> bool {
        !self.greys.is_empty()
    }

    /// The least by which a colour differs from the darkest, in the channel where it differs most.
    pub(super) fn first_step(&self) -> u8 {
        let darkest = self.set.nearest([0; 3]);
        let gap = |id: ColourId| {
            let (one, other) = (self.set.colour(darkest), self.set.colour(id));
            (0..3).fold(0, |gap, at| one[at].abs_diff(other[at]).max(gap))
        };
        let others = self.darkest_colours().filter(|&id| id != darkest);
        others.map(gap).min().unwrap_or(0)
    }

    /// The least spread of a colour that can tint the greys, if there are both.
    pub(super) fn faintest_tint(&self) -> Option<u8> {
        let colours = self.darkest_colours().map(|id| self.set.colour(id));
        let tints = colours.filter(|&colour| !is_grey(colour)).map(spread);
        tints.min().filter(|_| self.has_greys())
    }

    /// All of a list, or the first cell of a lattice, which stands for the rest.
    fn darkest_colours(&self) -> impl Iterator<Item = ColourId> {
        let ids = match &self.set {
            ColourSet::Lattice(_) => self.set.around(0),
            ColourSet::List(_) => (0..self.set.count()).collect(),
        };
        ids.into_iter()
    }

    /// `light` without what plainly no mix of the colours could give.
    #[inline]
    pub(super) fn within_reach(&self, light: Light) -> Light {
        vision::lane(&self.four_within_reach(vision::splat(light)), 0)
    }

    /// The same for four lights.
    #[inline(always)]
    pub(super) fn four_within_reach(&self, light: vision::Four) -> vision::Four {
        let light = if self.is_all_grey {
            [vision::xyz(light)[1]; 3]
        } else {
            light
        };
        let (darkest, brightest) = (vision::splat(self.darkest), vision::splat(self.brightest));
        std::array::from_fn(|channel| {
            light[channel]
                .fast_max(darkest[channel])
                .fast_min(brightest[channel])
        })
    }
}

#[inline]
pub(super) fn spread([r, g, b]: Rgb) -> u8 {
    r.max(g).max(b) - r.min(g).min(b)
}

pub(super) fn is_grey(colour: Rgb) -> bool {
    spread(colour) <= GREY_SPREAD
}

/// The gamut's greys, if they run from black to white about as closely as its other colours lie.
fn grey_scale(set: &ColourSet) -> Vec<Grey> {
    let with_level = |id: ColourId| Grey {
        id,
        level: set.colour(id)[1],
    };
    if let ColourSet::Lattice(lattice) = set {
        return lattice.diagonal().into_iter().map(with_level).collect();
    }
    let mut greys: Vec<_> = (0..set.count())
        .filter(|&id| is_grey(set.colour(id)))
        .map(with_level)
        .collect();
    greys.sort_by_key(|&Grey { id, level }| (level, spread(set.colour(id))));
    greys.dedup_by_key(|grey| grey.level);

    let side = (2..)
        .take_while(|side| side * side * side <= set.count())
        .last()
        .unwrap_or(2);
    let has_no_gap = greys
        .windows(2)
        .all(|pair| u32::from(pair[1].level - pair[0].level) * (side - 1) <= 2 * 255);
    let has_ends = [0, 255]
        .map(|end| set.colour(set.nearest([end; 3])))
        .into_iter()
        .all(is_grey);
    if greys.len() >= 2 && has_no_gap && has_ends {
        greys
    } else {
        Vec::new()
    }
}
