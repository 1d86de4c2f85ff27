//! A rectangle of the picture, with all that the search keeps for it.

use wide::f32x4;

use super::artefacts::Artefacts;
use super::blur::{FAR, NEAR};
use super::cutout::{Cutout, Rectangle};
use super::far::Parabolas;
use super::plane::{Area, MARGIN, Place, Plane};
use super::view::View;
use crate::quantize::candidates::{Candidates, GROUPS};
use crate::quantize::plan::Plan;
use crate::vision::{self, Point};

/// The blur that gives the usual error about a pixel.
const NEIGHBOURHOOD: [f32; 2] = [0.5, 0.25];
/// What a move must gain in the first pass, in units of the error about its pixel. A slight gain is
/// often undone by a later move, or stands in the way of a better one. Each further pass
/// asks for half as much.
const FIRST_WORTHWHILE: f32 = 0.08;

/// What a search aims for, and how hard it tries.
#[derive(Clone, Copy)]
pub(in crate::quantize) struct Settings {
    pub(in crate::quantize) passes: u8,
    /// The greater it is, the more grain is accepted for true colour.
    pub(in crate::quantize) far_weight: f32,
    /// As it rises from 0 to 1, pixels keep more to colours of their own hue.
    pub(in crate::quantize) calm: f32,
    /// A move is tried if it is guessed to fall short of being worthwhile by less than this, in units
    /// of the error about its pixel.
    pub(in crate::quantize) hopeful: f32,
    /// Whether moves are measured in full from far too. That pays among the harshest colours, where
    /// one dot outshines all about it.
    pub(in crate::quantize) is_thorough: bool,
}

/// One of a block's own pixels.
pub(super) struct Pixel<'a> {
    pub(super) candidates: &'a Candidates,
    pub(super) slot: usize,
    /// Each colour's distance from the one that is wanted, and its penalty.
    pub(super) unblurred: [f32x4; GROUPS],
}

impl<'a> Pixel<'a> {
    #[inline(always)]
    fn new(candidates: &'a Candidates, slot: usize, wanted: Point, calm: f32) -> Self {
        let (artefacts, mut unblurred) = (Artefacts::at(wanted, calm), [f32x4::ZERO; GROUPS]);
        for (cost, &colours) in unblurred
            .iter_mut()
            .zip(&candidates.points[..candidates.groups()])
        {
            let distances = vision::four_distances_squared(&colours, wanted).sqrt();
            *cost = distances + artefacts.penalties(colours);
        }
        Self {
            candidates,
            slot,
            unblurred,
        }
    }

    /// Here and elsewhere, a remainder spares a check of bounds.
    #[inline(always)]
    pub(super) fn unblurred(&self, slot: usize) -> f32 {
        self.unblurred[slot / 4 % GROUPS].as_array()[slot % 4]
    }
}

pub(super) struct Block<'a> {
    pub(super) settings: Settings,
    /// The pixels that it may change. Those about them are only looked at.
    pub(super) own: Area,
    /// In reading order.
    pub(super) pixels: Vec<Pixel<'a>>,
    /// 1 for each of them that has a choice.
    pub(super) free: Plane<1>,
    /// The [`Point`] of each pixel in the source.
    pub(super) wanted: Plane<3>,
    /// The colour that each pixel has, as [`vision::opponent`] light and as a point.
    pub(super) shown: Plane<3>,
    pub(super) points: Plane<3>,
    pub(super) near: View,
    /// How much of its neighbours' errors spills into each pixel, from near.
    pub(super) spills: Plane<3>,
    pub(super) far: Parabolas,
    /// Only in a thorough search.
    pub(super) far_in_full: Option<View>,
    /// The error from near about each pixel, and how much of such a unit a move must gain in this
    /// pass.
    pub(super) units: Plane<1>,
    pub(super) worthwhile: f32,
}

impl<'a> Block<'a> {
    /// A rectangle of a picture whose pixels have these `slots`.
    pub(super) fn new(
        plan: &'a Plan,
        slots: &[u8],
        rectangle: &Rectangle,
        settings: Settings,
    ) -> Self {
        let cutout = Cutout::new(plan, slots, rectangle);
        let Cutout {
            own, aims, shown, ..
        } = &cutout;
        let [far_aims, far_shown] = [aims, shown].map(|plane| FAR.of(plane, &cutout.far));
        let far = Parabolas::new(&cutout, &far_aims, &far_shown);
        let far_in_full = (settings.is_thorough).then(|| {
            let gains = FAR.gains(&cutout.opaque, &cutout.far);
            View::new(&cutout.far, &far_aims, far_shown, gains)
        });

        let [near_aims, near_shown] = [aims, shown].map(|plane| NEAR.of(plane, &cutout.near));
        let [luminance, colour] = NEAR.share([0, 0]);
        let spills = Plane::new(own, |place| {
            let blurred = vision::less(near_shown.at(place), near_aims.at(place));
            let [y, x_tint, z_tint] = vision::less(shown.at(place), aims.at(place));
            let own = [y * luminance, x_tint * colour, z_tint * colour];
            far.jacobian(place).apply(vision::less(blurred, own))
        });
        let gains = NEAR.gains(&cutout.opaque, &cutout.near);
        let near = View::new(&cutout.near, &near_aims, near_shown, gains);

        let (mut points, mut free) = (Plane::blank(own), Plane::blank(own));
        let mut pixels = Vec::with_capacity(own.columns.len() * own.rows.len());
        own.each_pixel(|place| {
            let index = rectangle.index(place);
            let (candidates, slot) = (plan.candidates(index), slots[index].into());
            let wanted = cutout.wanted.pixel(place);
            pixels.push(Pixel::new(candidates, slot, wanted, settings.calm));
            points.set_pixel(place, candidates.point(slot));
            free.set_pixel(place, [f32::from(candidates.count > 1)]);
        });
        Self {
            settings,
            units: Plane::blank(own),
            worthwhile: FIRST_WORTHWHILE,
            own: cutout.own,
            pixels,
            free,
            wanted: cutout.wanted,
            shown: cutout.shown,
            points,
            near,
            spills,
            far,
            far_in_full,
        }
    }

    /// Passes are counted from 0. What is measured for one serves for the next as well.
    pub(super) fn start_pass(&mut self, pass: u8) {
        self.worthwhile = FIRST_WORTHWHILE / f32::from(1u16 << pass);
        if pass.is_multiple_of(2) {
            self.units = self.near.errors.blurred(&self.own, [NEIGHBOURHOOD]);
            (self.far).fit(&self.own, &self.shown, self.settings.far_weight);
        }
    }

    /// Where one of its own places is in `pixels`.
    #[inline(always)]
    pub(super) fn number(&self, [x, y]: Place) -> usize {
        (y - MARGIN) * self.own.columns.len() + x - MARGIN
    }
}
