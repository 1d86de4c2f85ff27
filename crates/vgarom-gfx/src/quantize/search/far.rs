//! The error from far, as a parabola.
//!
//! Some fifty pixels blend there, and one changes them little. So each pixel keeps the error's
//! slope, and a move's cost is a few products. The slopes and the weights are measured afresh from
//! time to time, as in iteratively reweighted least squares.

use wide::f32x4;

use super::blur::{self, FAR};
use super::cutout::Cutout;
use super::plane::{Area, Place, Plane};
use crate::vision::{self, BlendJacobian, Four};

const PLAIN_MEAN: [f32; 4] = [1.0 / 7.0; 4];

// The eye goes by an error's size and not its square, so the square is divided by the size that is
// usual about a pixel. These were tuned on photographs.
/// What the mean error counts for in the usual size.
const OF_MEAN: f32 = 2.4;
/// The usual size where there is no error.
const SLIGHT: f32 = 0.12;
/// Large errors count for more, or a pale sky would be cheapest left blank.
const LEAST_WEIGHT: f32 = 0.09;

/// A block, as seen from far.
pub(super) struct Parabolas {
    /// The block and the pixels that its own blur into.
    about: Area,
    gains: Plane<1>,
    /// The [`Point`](vision::Point) that should be seen.
    wanted: Plane<3>,
    jacobians: Plane<{ BlendJacobian::NUMBERS }>,
    /// Half the gradient of the squared error.
    pub(super) slopes: Plane<3>,
    /// What the squared error counts for.
    pub(super) weights: Plane<1>,
}

impl Parabolas {
    /// From a cutout, and its `aims` and what is `shown` when they are blurred. They are flat until
    /// they are [fitted](Self::fit).
    pub(super) fn new(cutout: &Cutout, aims: &Plane<3>, shown: &Plane<3>) -> Self {
        let (own, about) = (&cutout.own, cutout.far.clone());
        let gains = FAR.gains(&cutout.opaque, &about);
        let xyz = |plane: &Plane<3>, place| blur::xyz(plane.at(place), gains.at(place));
        // The aim may be out of the colours' reach, so changes are seen on the way to it.
        let halfway = |place| {
            let (aim, shown) = (xyz(aims, place), xyz(shown, place));
            std::array::from_fn(|axis| (aim[axis] + shown[axis]) * 0.5)
        };
        Self {
            wanted: Plane::new(&about, |place| vision::points_of_xyz(xyz(aims, place))),
            jacobians: Plane::new(own, |place| BlendJacobian::at(halfway(place)).0),
            slopes: Plane::blank(own),
            weights: Plane::blank(own),
            about,
            gains,
        }
    }

    /// Fits them to what is `shown`.
    pub(super) fn fit(&mut self, own: &Area, shown: &Plane<3>, far_weight: f32) {
        let misses = FAR
            .of(shown, &self.about)
            .changed(&self.about, |place, blurred| {
                let seen = vision::points_of_xyz(blur::xyz(blurred, self.gains.at(place)));
                vision::less(seen, self.wanted.at(place))
            });
        let size = |place| [vision::lengths_squared(misses.at(place)).sqrt()];
        let sizes = Plane::new(&self.about, size).blurred(own, [PLAIN_MEAN]);
        self.slopes = FAR.of(&misses, own);
        self.weights = sizes.changed(own, |_, [size]| {
            [(1.0 / (size * OF_MEAN + SLIGHT) + LEAST_WEIGHT) * far_weight]
        });
    }

    #[inline(always)]
    pub(super) fn jacobian(&self, place: Place) -> BlendJacobian {
        BlendJacobian(self.jacobians.at(place))
    }
}

/// How much a parabola rises for a change that is `seen`. `curvature` is that in luminance and that
/// in colour.
#[inline(always)]
pub(super) fn rise([l, a, b]: Four, gradient: Four, [of_l, of_colour]: [f32x4; 2]) -> f32x4 {
    l * (gradient[0] + of_l * l)
        + a * (gradient[1] + of_colour * a)
        + b * (gradient[2] + of_colour * b)
}
