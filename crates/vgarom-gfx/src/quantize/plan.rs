//! What each pixel should look like, and the few colours from which it may choose.
//!
//! Every rule about which pixel may have which colour is settled here, so the dithers need know
//! nothing of gamuts.

use std::sync::atomic::{AtomicU32, Ordering};

use rayon::prelude::*;
use vgarom_core::Rgb;
use vgarom_picture::Canvas;
use wide::f32x4;

use super::candidates::Candidates;
use super::colour_set::{ColourId, ColourSet};
use super::rules::ColourRules;
use super::{SLOTS, hull, scatter};
use crate::vision;

/// The mean distance to the nearest colour from which grain shows. A distance of 1 is just
/// noticeable.
const VISIBLE_MISS: f32 = 1.5;
/// With many colours, the misses are mostly in busy detail, which hides them.
const VISIBLE_MISS_AMONG_MANY: f32 = 2.5;
const MANY_COLOURS: u32 = 128;
/// How many pixels stand for the picture in a mean.
const SAMPLES: usize = 1024;

/// The pixels that one thread takes at a time.
const BATCH: usize = 8192;

/// One frame, ready to be dithered.
pub(super) struct Plan<'a> {
    pub(super) canvas: &'a Canvas,
    pub(super) rules: &'a ColourRules,
    pub(super) width: usize,
    /// Whether the gamut's colours are far enough from the picture's for the grain of a dither to
    /// show.
    pub(super) is_coarse: bool,
    /// Each pixel's [`mixable`](Self::mixable) light, where that takes work.
    mapped: Vec<f32x4>,
    /// Each different list of candidates, and the number of each pixel's.
    lists: Vec<Candidates>,
    list_numbers: Vec<u32>,
}

/// Which candidates a pixel has.
#[derive(Clone, Copy)]
enum Choice {
    Around(ColourId),
    Only(ColourId),
    Greys(usize),
}

impl<'a> Plan<'a> {
    /// `colours` are the canvas's in sRGB, and `settled` gives the colour of any pixel that has no
    /// choice.
    pub(super) fn new(
        canvas: &'a Canvas,
        colours: &[Rgb],
        rules: &'a ColourRules,
        settled: impl Fn(usize) -> Option<ColourId> + Sync,
    ) -> Self {
        let count = rules.set.count();
        let anchors = Anchors::new(&rules.set, colours.len());
        let mut list_numbers = vec![0; colours.len()];
        let batches = list_numbers
            .par_chunks_mut(BATCH)
            .zip(colours.par_chunks(BATCH));
        batches.enumerate().for_each(|(batch, (keys, colours))| {
            let (mut free, mut free_colours) =
                (Vec::with_capacity(BATCH), Vec::with_capacity(BATCH));
            for (place, (key, &colour)) in keys.iter_mut().zip(colours).enumerate() {
                match (settled(batch * BATCH + place), rules.grey_step(colour)) {
                    (Some(id), _) => *key = Choice::Only(id).key(count),
                    (None, Some(step)) => *key = Choice::Greys(step).key(count),
                    (None, None) => {
                        free.push(place);
                        free_colours.push(colour);
                    }
                }
            }
            for (place, anchor) in free.into_iter().zip(anchors.of(&free_colours)) {
                keys[place] = Choice::Around(anchor).key(count);
            }
        });

        let mut lists = Vec::new();
        let mut numbers_from_1 = vec![0; Choice::Greys(256).key(count) as usize];
        for key in &mut list_numbers {
            let number = &mut numbers_from_1[*key as usize];
            if *number == 0 {
                lists.push(Choice::from_key(*key, count).candidates(rules));
                *number = lists.len() as u32;
            }
            *key = *number - 1;
        }
        let width = canvas.size().width as usize;
        let mut plan = Self {
            canvas,
            rules,
            width,
            is_coarse: false,
            mapped: Vec::new(),
            lists,
            list_numbers,
        };
        let visible = if count < MANY_COLOURS {
            VISIBLE_MISS
        } else {
            VISIBLE_MISS_AMONG_MANY
        };
        plan.is_coarse = plan.typical_miss() > visible;
        if plan.is_coarse && matches!(rules.set, ColourSet::List(_)) {
            let pixel = |index| (plan.aim(index), plan.candidates(index));
            plan.mapped = hull::mapped_aims(colours, rules, pixel);
        }
        plan
    }

    /// The mean distance to the nearest colour, over the pixels that have a choice.
    fn typical_miss(&self) -> f32 {
        let samples =
            scatter::pixels(std::slice::from_ref(self.canvas), SAMPLES).map(|(_, index)| index);
        let free = samples.filter(|&index| self.candidates(index).count > 1);
        mean(free.map(|index| self.candidates(index).nearest(self.aim(index)).1.sqrt()))
    }

    /// That of a sample of the opaque pixels.
    pub(super) fn mean_luminance(&self) -> f32 {
        let samples = scatter::pixels(std::slice::from_ref(self.canvas), SAMPLES);
        mean(samples.map(|(canvas, index)| vision::luminance(canvas.light()[index])))
    }

    pub(super) fn height(&self) -> usize {
        self.canvas.size().height as usize
    }

    pub(super) fn area(&self) -> usize {
        self.list_numbers.len()
    }

    #[inline(always)]
    pub(super) fn candidates(&self, index: usize) -> &Candidates {
        &self.lists[self.list_numbers[index] as usize]
    }

    /// The light to aim for at a pixel.
    #[inline(always)]
    pub(super) fn aim(&self, index: usize) -> f32x4 {
        vision::vector(self.rules.within_reach(self.canvas.light()[index]))
    }

    /// The [`aim`](Self::aim), or the nearest light that the pixel's colours can mix.
    #[inline(always)]
    pub(super) fn mixable(&self, index: usize) -> f32x4 {
        self.mapped
            .get(index)
            .copied()
            .unwrap_or_else(|| self.aim(index))
    }

    /// The colours in each pixel's slot.
    pub(super) fn ids(&self, slots: &[u8]) -> Vec<ColourId> {
        slots
            .iter()
            .enumerate()
            .map(|(index, &slot)| self.candidates(index).ids[usize::from(slot)])
            .collect()
    }
}

fn mean(numbers: impl Iterator<Item = f32>) -> f32 {
    let numbers = Vec::from_iter(numbers);
    numbers.iter().sum::<f32>() / numbers.len().max(1) as f32
}

impl Choice {
    /// A small number that tells it from every other choice among `count` colours.
    #[inline]
    fn key(self, count: u32) -> u32 {
        match self {
            Self::Around(id) => id,
            Self::Only(id) => count + id,
            Self::Greys(step) => 2 * count + step as u32,
        }
    }

    fn from_key(key: u32, count: u32) -> Self {
        match key / count {
            0 => Self::Around(key),
            1 => Self::Only(key - count),
            _ => Self::Greys((key - 2 * count) as usize),
        }
    }

    fn candidates(self, rules: &ColourRules) -> Candidates {
        let ids = match self {
            Self::Around(anchor) => rules.set.around(anchor),
            Self::Only(id) => vec![id],
            Self::Greys(step) => rules.grey_pair(step),
        };
        Candidates::new(rules, &ids)
    }
}

/// Finds each colour's anchor. Searching a list is slow, so in a large picture colours that are
/// alike share one.
struct Anchors<'a> {
    set: &'a ColourSet,
    /// One more than the anchor of each colour of six bits a channel, or 0 if it is not known yet.
    known: Vec<AtomicU32>,
}

impl<'a> Anchors<'a> {
    fn new(set: &'a ColourSet, pixels: usize) -> Self {
        let is_worthwhile =
            matches!(set, ColourSet::List(_)) && set.count() as usize > SLOTS && pixels > 100_000;
        Self {
            set,
            known: (0..if is_worthwhile { 1 << 18 } else { 0 })
                .map(|_| AtomicU32::new(0))
                .collect(),
        }
    }

    fn of(&self, colours: &[Rgb]) -> Vec<ColourId> {
        if self.known.is_empty() {
            return self.set.anchors(colours);
        }
        let anchor = |colour: &Rgb| {
            let cell = (colour.iter()).fold(0, |cell, &level| cell << 6 | usize::from(level >> 2));
            let known = &self.known[cell];
            (known.load(Ordering::Relaxed).checked_sub(1)).unwrap_or_else(|| {
                let anchor = self.set.nearest(colour.map(|level| level & !3 | 2));
                known.store(anchor + 1, Ordering::Relaxed);
                anchor
            })
        };
        colours.iter().map(anchor).collect()
    }
}
