//! The eye's blur. It is in linear light, and spreads colour more than luminance.

use wide::f32x4;

use super::plane::{Area, Plane};
use crate::vision::Four;

/// Gaussians, from the centre outwards.
pub(super) struct Blur<const R: usize> {
    pub(super) luminance: [f32; R],
    pub(super) colour: [f32; R],
}

/// The view from near, at 19 pixels to a degree, where noise shows. The sigmas are 0.4 and 0.5
/// pixels.
pub(super) const NEAR: Blur<2> = Blur {
    luminance: [0.9192, 0.0404],
    colour: [0.787, 0.1065],
};

/// The view from three times as far, where wrong tone and colour show.
pub(super) const FAR: Blur<4> = Blur {
    luminance: [0.3333, 0.2356, 0.0831, 0.0146],
    colour: [0.2707, 0.2167, 0.1113, 0.0366],
};

impl<const R: usize> Blur<R> {
    /// How many pixels away one is felt.
    pub(super) fn reach(&self) -> usize {
        R - 1
    }

    /// An area of a plane of luminance and two numbers for colour.
    pub(super) fn of(&self, plane: &Plane<3>, area: &Area) -> Plane<3> {
        plane.blurred(area, [self.luminance, self.colour, self.colour])
    }

    /// What makes up for the light that a blurred pixel lacks beside an edge. It is 0 for a pixel
    /// that is not `opaque`.
    pub(super) fn gains(&self, opaque: &Plane<1>, area: &Area) -> Plane<1> {
        let shares = opaque.blurred(area, [self.luminance]);
        shares.changed(
            area,
            |place, [share]| [opaque.at(place)[0] / (share + 1e-9)],
        )
    }

    /// The shares of a pixel's luminance and colour that go to one so far across and down.
    pub(super) fn share(&self, gaps: [isize; 2]) -> [f32; 2] {
        [self.luminance, self.colour].map(|taps| gaps.map(|gap| tap(&taps, gap)).iter().product())
    }

    /// The same for this blur done twice.
    pub(super) fn share_twice(&self, gaps: [isize; 2]) -> [f32; 2] {
        let twice = |taps: &[f32], gap: isize| {
            let reach = self.reach() as isize;
            let products = (-reach..=reach).map(|at| tap(taps, at) * tap(taps, at - gap));
            products.sum::<f32>()
        };
        [self.luminance, self.colour].map(|taps| twice(&taps, gaps[0]) * twice(&taps, gaps[1]))
    }
}

fn tap(taps: &[f32], gap: isize) -> f32 {
    taps.get(gap.unsigned_abs()).copied().unwrap_or(0.0)
}

/// CIE XYZ from [`opponent`](crate::vision::opponent) light that has been blurred.
#[inline(always)]
pub(super) fn xyz([y, x_tint, z_tint]: Four, [gain]: [f32x4; 1]) -> Four {
    [(y + x_tint) * gain, y * gain, (y + z_tint) * gain]
}
