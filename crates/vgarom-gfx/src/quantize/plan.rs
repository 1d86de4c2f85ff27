//! What each pixel should look like, and the few inks from which it may choose.
//!
//! Every rule about who may have which ink is settled here, so the dithers need know nothing of gamuts.

use std::array::from_fn;

use rayon::prelude::*;
use vgarom_core::Rgb;
use vgarom_picture::Canvas;
use vgarom_picture::light::Light;
use wide::f32x4;

use super::inks::Ink;
use super::nearest::Least;
use super::paints::Paints;
use crate::vision::{self, Four, Lens, Point};

/// The most inks on a menu.
pub(super) const SLOTS: usize = 16;

/// The inks among which some pixels choose. A pixel's choice is its slot.
pub(super) struct Menu {
    pub(super) count: usize,
    pub(super) inks: [Ink; SLOTS],
    pub(super) lights: [f32x4; SLOTS],
    /// How changes look amid these inks.
    pub(super) lens: Lens,
    /// The inks' light through the lens.
    pub(super) seen: [Four; SLOTS / 4],
}

impl Menu {
    fn new(paints: &Paints, inks: &[Ink], centre: Light) -> Self {
        let padded: [Ink; SLOTS] = from_fn(|slot| paints.allowed(inks[slot.min(inks.len() - 1)]));
        let lights = padded.map(|ink| vision::vector(paints.inks.light(ink)));
        let lens = Lens::at(centre);
        let seen = lights.map(|light| lens.see(light));
        let seen = from_fn(|group| vision::gather(&seen[group * 4..][..4]));
        Self { count: inks.len(), inks: padded, lights, lens, seen }
    }

    /// The slot of least cost, and that cost. `costs` is given the number of a group of four slots.
    #[inline(always)]
    pub(super) fn cheapest(&self, mut costs: impl FnMut(usize) -> f32x4) -> (usize, f32) {
        let mut least = Least::NONE;
        for group in 0..self.count.div_ceil(4).min(SLOTS / 4) {
            least.offer(costs(group), f32x4::from_array([0.0, 1.0, 2.0, 3.0]) + (group * 4) as f32);
        }
        let (slot, cost) = least.finish();
        (slot.min(self.count - 1), cost)
    }

    /// The slot whose ink looks most like `light`.
    #[inline(always)]
    pub(super) fn nearest(&self, light: f32x4) -> usize {
        let wanted = self.lens.see(light);
        self.cheapest(|group| vision::four_distances_squared(&self.seen[group], wanted)).0
    }
}

/// One frame, ready to be dithered.
pub(super) struct Plan<'a> {
    pub(super) canvas: &'a Canvas,
    pub(super) paints: &'a Paints,
    pub(super) width: usize,
    menus: Vec<Menu>,
    menu_numbers: Vec<u32>,
}

/// Which menu a pixel has.
#[derive(Clone, Copy)]
enum Choice {
    Around(Ink),
    Only(Ink),
    Greys(usize),
}

impl<'a> Plan<'a> {
    /// `colours` are the canvas's in sRGB, and `settled` gives the ink of any pixel that has no choice.
    pub(super) fn new(
        canvas: &'a Canvas,
        colours: &[Rgb],
        paints: &'a Paints,
        settled: impl Fn(usize) -> Option<Ink> + Sync,
    ) -> Self {
        const RUN: usize = 4096;
        let inks = paints.inks.count();
        let choose = |index: usize, point: Point| match (settled(index), paints.grey_step(colours[index])) {
            (Some(ink), _) => Choice::Only(ink),
            (None, Some(step)) => Choice::Greys(step),
            (None, None) => Choice::Around(paints.inks.home(colours[index], point)),
        };
        let mut menu_numbers = vec![0; colours.len()];
        menu_numbers.par_chunks_mut(RUN).enumerate().for_each(|(run, keys)| {
            let points = vision::points(&canvas.light()[run * RUN..][..keys.len()]);
            for ((key, point), index) in keys.iter_mut().zip(points).zip(run * RUN..) {
                *key = choose(index, point).key(inks);
            }
        });

        let mut menus = Vec::new();
        let mut numbers_from_1 = vec![0; Choice::Greys(256).key(inks) as usize];
        for key in &mut menu_numbers {
            let number = &mut numbers_from_1[*key as usize];
            if *number == 0 {
                menus.push(Choice::from_key(*key, inks).menu(paints));
                *number = menus.len() as u32;
            }
            *key = *number - 1;
        }
        Self { canvas, paints, width: canvas.size().width as usize, menus, menu_numbers }
    }

    pub(super) fn area(&self) -> usize {
        self.menu_numbers.len()
    }

    #[inline(always)]
    pub(super) fn menu(&self, index: usize) -> &Menu {
        &self.menus[self.menu_numbers[index] as usize]
    }

    /// The light to aim for at a pixel.
    #[inline(always)]
    pub(super) fn aim(&self, index: usize) -> f32x4 {
        vision::vector(self.paints.within_reach(self.canvas.light()[index]))
    }

    /// The inks in each pixel's slot.
    pub(super) fn inks(&self, slots: &[u8]) -> Vec<Ink> {
        slots.iter().enumerate().map(|(index, &slot)| self.menu(index).inks[usize::from(slot)]).collect()
    }
}

impl Choice {
    /// A small number that tells it from every other choice among `inks` inks.
    #[inline]
    fn key(self, inks: u32) -> u32 {
        match self {
            Self::Around(ink) => ink,
            Self::Only(ink) => inks + ink,
            Self::Greys(step) => 2 * inks + step as u32,
        }
    }

    fn from_key(key: u32, inks: u32) -> Self {
        match key / inks {
            0 => Self::Around(key),
            1 => Self::Only(key - inks),
            _ => Self::Greys((key - 2 * inks) as usize),
        }
    }

    fn menu(self, paints: &Paints) -> Menu {
        let inks = match self {
            Self::Around(home) => paints.inks.around(home, SLOTS),
            Self::Only(ink) => vec![ink],
            Self::Greys(step) => paints.grey_pair(step),
        };
        let mean = |channel: usize| {
            inks.iter().map(|&ink| u32::from(paints.inks.colour(ink)[channel])).sum::<u32>()
                / inks.len() as u32
        };
        Menu::new(paints, &inks, vgarom_picture::light::from_rgb(from_fn(|channel| mean(channel) as u8)))
    }
}
