//! The error in full: CIEDE2000 between the blurred picture and the blurred original.

use wide::f32x4;

use super::blur;
use super::kernel::Share;
use super::plane::{Area, Place, Plane, beside};
use crate::vision::{self, Four, Reference};

/// A block, as seen from one distance.
pub(super) struct View {
    xyz: Plane<3>,
    gains: Plane<1>,
    wanted: Plane<{ Reference::NUMBERS }>,
    pub(super) errors: Plane<1>,
}

impl View {
    /// From an area of each blurred picture, and its [`gains`](blur::Blur::gains).
    pub(super) fn new(area: &Area, aims: &Plane<3>, shown: Plane<3>, gains: Plane<1>) -> Self {
        let reference = |place| Reference::new(blur::xyz(aims.at(place), gains.at(place)));
        let wanted = Plane::new(area, |place| reference(place).to_array());
        let mut view = Self {
            xyz: shown.changed(area, |place, own| blur::xyz(own, gains.at(place))),
            gains,
            wanted,
            errors: Plane::blank(area),
        };
        view.errors = Plane::new(area, |place| [view.error(place, view.xyz.at(place))]);
        view
    }

    #[inline(always)]
    pub(super) fn gain(&self, place: Place) -> f32 {
        self.gains.pixel(place)[0]
    }

    /// How much a `change` of [`vision::opponent`] light at a place would add to the sum of each
    /// pixel's `cost` for its error.
    #[inline(always)]
    pub(super) fn growth(
        &self,
        shares: &[Share],
        place: Place,
        change: Four,
        cost: impl Fn(f32x4) -> f32x4,
    ) -> f32 {
        let mut growth = f32x4::ZERO;
        for share in shares {
            let place = beside(place, share.offset);
            let new = self.error(place, self.with(share, place, change));
            growth += cost(new) - cost(self.errors.at(place)[0]);
        }
        vision::total(growth)
    }

    /// Makes that change.
    #[inline(always)]
    pub(super) fn add(&mut self, shares: &[Share], place: Place, change: Four) {
        for share in shares {
            let place = beside(place, share.offset);
            let xyz = self.with(share, place, change);
            self.errors.set(place, [self.error(place, xyz)]);
            self.xyz.set(place, xyz);
        }
    }

    /// It is 0 for pixels that are not seen.
    #[inline(always)]
    fn error(&self, place: Place, xyz: Four) -> f32x4 {
        let is_seen = self.gains.at(place)[0].simd_gt(f32x4::ZERO);
        Reference::from_array(self.wanted.at(place)).difference(xyz) & is_seen
    }

    #[inline(always)]
    fn with(&self, share: &Share, place: Place, [lighter, x_tint, z_tint]: Four) -> Four {
        let ([x, y, z], [gain]) = (self.xyz.at(place), self.gains.at(place));
        let (luminance, colour) = (share.luminance * gain * lighter, share.colour * gain);
        [
            x + luminance + colour * x_tint,
            y + luminance,
            z + luminance + colour * z_tint,
        ]
    }
}
