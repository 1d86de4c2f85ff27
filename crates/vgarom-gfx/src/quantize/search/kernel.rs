//! How a change of one pixel, or a swap of two, is felt in the pixels about it.

use std::array::from_fn;
use std::sync::LazyLock;

use wide::f32x4;

use super::blur::{FAR, NEAR};
use super::plane::{LANES, MARGIN, Place, Plane, beside};
use crate::vision::Four;

/// Where a pixel's partners in a swap are. The pixels before it have had their own turn.
pub(super) const PARTNERS: [[isize; 2]; 4] = [[1, 0], [0, 1], [1, 1], [-1, 1]];
/// The kind of a move that is no swap. A swap's kind is its place in [`PARTNERS`].
pub(super) const ALONE: usize = PARTNERS.len();

/// Shares of a change that are too small to matter from far. Slopes are measured afresh in any case.
const NEGLIGIBLE_IN_TRIAL: f32 = 0.009;
const NEGLIGIBLE_SLOPE: f32 = 0.001;

/// How a move changes each thing that the search keeps.
pub(super) struct Kernels {
    pub(super) near: Kernel,
    pub(super) far: Kernel,
    /// The stronger part of `far`, which is enough for a trial.
    pub(super) far_trial: Kernel,
    pub(super) slopes: Kernel,
    /// `near` without the pixel itself.
    pub(super) spills: Kernel,
}

pub(super) static KERNELS: LazyLock<Kernels> = LazyLock::new(|| {
    let spill = |gaps: [isize; 2]| match gaps {
        [0, 0] => [0.0; 2],
        _ => NEAR.share(gaps),
    };
    Kernels {
        near: Kernel::new(0.0, |gaps| NEAR.share(gaps)),
        far: Kernel::new(0.0, |gaps| FAR.share(gaps)),
        far_trial: Kernel::new(NEGLIGIBLE_IN_TRIAL, |gaps| FAR.share(gaps)),
        slopes: Kernel::new(NEGLIGIBLE_SLOPE, |gaps| FAR.share_twice(gaps)),
        spills: Kernel::new(0.0, spill),
    }
});

/// The share of a change that each pixel of one window gets.
pub(super) struct Share {
    /// Across and down from the changed pixel.
    pub(super) offset: [isize; 2],
    pub(super) luminance: f32x4,
    pub(super) colour: f32x4,
}

/// A point spread function, cut into windows.
pub(super) struct Kernel {
    /// By kind of move.
    pub(super) shares: [Vec<Share>; ALONE + 1],
    /// By kind of move, those in luminance and in colour of an error whose slopes spread like this.
    pub(super) curvatures: [[f32x4; 2]; ALONE + 1],
}

impl Kernel {
    /// `share` tells what goes to a pixel so far across and down, of luminance and of colour.
    /// Pixels that get no more than is `negligible` may get none.
    fn new(negligible: f32, share: impl Fn([isize; 2]) -> [f32; 2]) -> Self {
        // A partner makes the opposite change.
        let of_move = |kind: usize, [x, y]: [isize; 2]| {
            let theirs = (PARTNERS.get(kind)).map_or([0.0; 2], |[dx, dy]| share([x - dx, y - dy]));
            from_fn(|part| share([x, y])[part] - theirs[part])
        };
        let pixels = |kind| if kind == ALONE { 1.0 } else { 2.0 };
        let curvature = |kind| of_move(kind, [0, 0]).map(|own| f32x4::splat(own * pixels(kind)));
        Self {
            shares: from_fn(|kind| windows(negligible, |gaps| of_move(kind, gaps))),
            curvatures: from_fn(curvature),
        }
    }

    /// Adds to a plane its shares of the `change` that a move of this kind makes at a place.
    #[inline(always)]
    pub(super) fn spread(&self, plane: &mut Plane<3>, place: Place, kind: usize, change: Four) {
        for share in &self.shares[kind] {
            let place = beside(place, share.offset);
            let [l, a, b] = plane.at(place);
            let sums = [
                l + share.luminance * change[0],
                a + share.colour * change[1],
                b + share.colour * change[2],
            ];
            plane.set(place, sums);
        }
    }
}

/// The fewest windows that have every pixel whose `share` is more than `negligible`.
fn windows(negligible: f32, share: impl Fn([isize; 2]) -> [f32; 2]) -> Vec<Share> {
    let (reach, mut windows) = (MARGIN as isize - 1, Vec::new());
    for y in -reach..=reach {
        let mut x = -reach;
        while x <= reach {
            if share([x, y]).iter().all(|own| own.abs() <= negligible) {
                x += 1;
                continue;
            }
            let lanes = |part: usize| from_fn(|lane| share([x + lane as isize, y])[part]);
            windows.push(Share {
                offset: [x, y],
                luminance: f32x4::from_array(lanes(0)),
                colour: f32x4::from_array(lanes(1)),
            });
            x += LANES as isize;
        }
    }
    windows
}
