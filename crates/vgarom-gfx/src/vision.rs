//! The model of colour vision: how different two colours look. It works on four colours at once.
//!
//! Bitmaps and cells share it, but each has its own blur and its own direct binary search.
//! `quantize::search` measures the whole colour difference from near after every trial move. That
//! is the more accurate, and it is affordable because a move changes at most two pixels. In `cells`
//! one move may change a whole cell, or one pixel of a glyph in thousands of cells, so the error is
//! made linear by a [`Jacobian`]. The cost of a move is then a sum of products, with nothing to try
//! out.
//!
//! Only addition, multiplication, division and square roots are used, which every processor rounds
//! alike.

use std::array::from_fn;
use std::ops::{Add, Mul};

use vgarom_core::Size;
use vgarom_picture::light::Light;
pub(crate) use vgarom_picture::light::luminance;
use wide::f32x4;

/// Four colours: one vector for each coordinate.
pub(crate) type Four = [f32x4; 3];

/// A colour in a space where distance is close to CIEDE2000 (Sharma, Wu and Dalal, 2005), with
/// colour counted at half the weight of lightness. The coordinates are lightness, red-green and
/// yellow-blue.
pub(crate) type Point = [f32; 3];

/// From linear sRGB to CIE XYZ, scaled so that white is 1, 1, 1.
const TO_XYZ: [[f32; 3]; 3] = [
    [0.433_877, 0.376_223, 0.189_900],
    [0.2126, 0.7152, 0.0722],
    [0.017_723, 0.109_458, 0.872_819],
];

/// Up to four colours as a [`Four`]. The last one is repeated to fill it.
#[inline]
pub(crate) fn gather(colours: &[[f32; 3]]) -> Four {
    let four: [[f32; 3]; 4] = from_fn(|lane| colours[lane.min(colours.len() - 1)]);
    from_fn(|axis| f32x4::from_array(from_fn(|lane| four[lane][axis])))
}

/// One of the four colours.
#[inline]
pub(crate) fn lane(four: &Four, lane: usize) -> [f32; 3] {
    from_fn(|axis| four[axis].as_array()[lane])
}

/// One colour, four times.
#[inline(always)]
pub(crate) fn splat([first, second, third]: [f32; 3]) -> Four {
    [
        f32x4::splat(first),
        f32x4::splat(second),
        f32x4::splat(third),
    ]
}

/// One lane of each vector, in every lane.
#[inline(always)]
pub(crate) fn splat_lane<const N: usize>(vectors: &[f32x4; N], lane: usize) -> [f32x4; N] {
    let mut splats = *vectors;
    for (splat, vector) in splats.iter_mut().zip(vectors) {
        *splat = f32x4::splat(vector.as_array()[lane]);
    }
    splats
}

/// The differences of four pairs of colours.
#[inline(always)]
pub(crate) fn less(one: Four, other: Four) -> Four {
    [one[0] - other[0], one[1] - other[1], one[2] - other[2]]
}

/// The squares of the lengths of four differences.
#[inline(always)]
pub(crate) fn lengths_squared([l, a, b]: Four) -> f32x4 {
    l * l + a * a + b * b
}

/// CIE XYZ from linear light.
#[inline]
pub(crate) fn xyz([r, g, b]: Four) -> Four {
    from_fn(|row| r * TO_XYZ[row][0] + g * TO_XYZ[row][1] + b * TO_XYZ[row][2])
}

/// Some light as the eye blurs it: Y, X - Y and Z - Y.
#[inline(always)]
pub(crate) fn opponent(light: Four) -> Four {
    let [x, y, z] = xyz(light);
    [y, x - y, z - y]
}

/// CIELAB's response: a cube root with a straight foot.
#[inline(always)]
fn response(value: f32x4) -> f32x4 {
    const KNEE: f32 = 0.008_856_452;
    let above = value.fast_max(f32x4::splat(KNEE));
    /// Two thirds of the bits of 1.0, less a little that evens out the error of the guess.
    const BIAS: f32 = 709_921_077.0;
    // A third of the exponent is a fair guess at the root, which one step of Halley's method
    // finishes.
    let bits = f32x4::from_i32x4(above.to_bits().cast_signed()) * (1.0 / 3.0) + BIAS;
    let guess = f32x4::from_bits(bits.fast_trunc_int().cast_unsigned());
    let cube = guess * guess * guess;
    guess * (cube + above + above) / (cube + cube + above) + (value - above) * (841.0 / 108.0)
}

/// CIELAB from CIE XYZ, with lightness measured from middle grey.
#[inline(always)]
pub(crate) fn lab([x, y, z]: Four) -> Four {
    let (x, y, z) = (response(x), response(y), response(z));
    [y * 116.0 - 66.0, (x - y) * 500.0, (y - z) * 200.0]
}

// How CIELAB is squeezed into a [`Point`]. Each follows one of CIEDE2000's weights.
/// The stretch of the red-green axis: 1 + G, for a dull colour.
const RED_GREEN_STRETCH: f32 = 1.35;
/// How fast the tolerance of colour grows with chroma, as in S_C.
const CHROMA_TOLERANCE: f32 = 0.045;
/// How fast the tolerance of lightness grows away from middle grey: about the slope of S_L.
const LIGHTNESS_TOLERANCE: f32 = 0.013;

/// The [`Point`]s of four lights. As in DIN 99, CIELAB is squeezed where CIEDE2000 forgives most.
#[inline]
pub(crate) fn four_points(light: Four) -> Four {
    points_of_xyz(xyz(light))
}

/// The same from CIE XYZ.
#[inline(always)]
pub(crate) fn points_of_xyz(xyz: Four) -> Four {
    let [l, a, b] = lab(xyz);
    let a = a * RED_GREEN_STRETCH;
    let chroma = (a * a + b * b).sqrt();
    let squeeze = 0.5 / (chroma * CHROMA_TOLERANCE + 1.0).sqrt();
    [
        l / (l.abs() * LIGHTNESS_TOLERANCE + 1.0).sqrt(),
        a * squeeze,
        b * squeeze,
    ]
}

/// The [`Point`] of some light. [`points`] is quicker for many.
pub(crate) fn point(light: Light) -> Point {
    lane(&four_points(splat(light)), 0)
}

/// The [`Point`] of each light.
pub(crate) fn points(lights: &[Light]) -> Vec<Point> {
    let mut points = vec![[0.0; 3]; lights.len()];
    for (points, lights) in points.chunks_mut(4).zip(lights.chunks(4)) {
        let four = four_points(gather(lights));
        points
            .iter_mut()
            .enumerate()
            .for_each(|(index, point)| *point = lane(&four, index));
    }
    points
}

/// The square of the distance between two points.
#[inline]
pub(crate) fn distance_squared(a: Point, b: Point) -> f32 {
    let [l, u, v]: Point = from_fn(|axis| a[axis] - b[axis]);
    l * l + u * u + v * v
}

/// The square of the distance from each of four points to another.
#[inline(always)]
pub(crate) fn four_distances_squared(four: &Four, other: Point) -> f32x4 {
    lengths_squared(less(*four, splat(other)))
}

/// Noise in colour shows less than a flat error does, so a [`Jacobian`] counts colour for less
/// still.
const NOISE_COLOUR_WEIGHT: f32 = 0.6;

/// A derivative is taken over a step of this much light, and this share of the luminance.
const LEAST_STEP: f32 = 0.002;
const STEP: f32 = 0.02;

/// How small changes of light look in a dither, near one colour: the derivative of [`point`] there.
#[derive(Clone, Copy)]
pub(crate) struct Jacobian([f32x4; 3]);

impl Jacobian {
    /// The Jacobian for changes of red, green and blue near `light`.
    pub(crate) fn at(light: Light) -> Self {
        let step = LEAST_STEP + STEP * luminance(light);
        let nudged = from_fn(|channel| {
            f32x4::from_array(from_fn(|lane| if lane == channel { step } else { 0.0 }))
                + light[channel]
        });
        let [l, a, b] = four_points(nudged);
        let points = [
            l,
            a * NOISE_COLOUR_WEIGHT,
            b * NOISE_COLOUR_WEIGHT,
            f32x4::ZERO,
        ];
        let [first, second, third, here] = f32x4::transpose(points);
        Self([first, second, third].map(|moved| (moved - here) / step))
    }

    /// How fast a change in each channel leads the `way` of a point.
    #[inline]
    pub(crate) fn gradient(&self, way: Point) -> f32x4 {
        vector(self.0.map(|channel| dot(channel, vector(way))))
    }

    /// How a change looks.
    #[inline(always)]
    pub(crate) fn apply(&self, change: f32x4) -> Point {
        let [r, g, b, _] = change.to_array();
        let [l, u, v, _] = (self.0[0] * r + self.0[1] * g + self.0[2] * b).to_array();
        [l, u, v]
    }
}

/// How small changes of [`opponent`] light look, near four colours that the eye blends. It counts
/// colour in full. Lightness follows luminance alone, so it has seven numbers and not nine.
#[derive(Clone, Copy)]
pub(crate) struct BlendJacobian(pub(crate) [f32x4; Self::NUMBERS]);

impl BlendJacobian {
    pub(crate) const NUMBERS: usize = 7;

    /// The Jacobians near four colours in CIE XYZ.
    #[inline(always)]
    pub(crate) fn at([x, y, z]: Four) -> Self {
        let step = y * STEP + LEAST_STEP;
        let (here, scale) = (points_of_xyz([x, y, z]), 1.0 / step);
        let lighter = less(points_of_xyz([x + step, y + step, z + step]), here);
        let redder = less(points_of_xyz([x + step, y, z]), here);
        let bluer = less(points_of_xyz([x, y, z + step]), here);
        let changes = [
            lighter[0], lighter[1], redder[1], bluer[1], lighter[2], redder[2], bluer[2],
        ];
        Self(changes.map(|change| change * scale))
    }

    /// How four changes look.
    #[inline(always)]
    pub(crate) fn apply(&self, [y, x_tint, z_tint]: Four) -> Four {
        let [l_y, a_y, a_x, a_z, b_y, b_x, b_z] = self.0;
        [
            l_y * y,
            a_y * y + a_x * x_tint + a_z * z_tint,
            b_y * y + b_x * x_tint + b_z * z_tint,
        ]
    }
}

/// The sum of the lanes, added in the same order on every processor.
#[inline(always)]
pub(crate) fn total(four: f32x4) -> f32 {
    let [a, b, c, d] = four.to_array();
    (a + c) + (b + d)
}

/// The sum of the products of two vectors' lanes.
#[inline(always)]
pub(crate) fn dot(a: f32x4, b: f32x4) -> f32 {
    total(a * b)
}

/// Blurs a picture with the weights 1, 2, 1 each way. Its edges are repeated.
pub(crate) fn soften<T>(pixels: &mut [T], size: Size)
where
    T: Copy + Add<Output = T> + Mul<f32, Output = T>,
{
    let width = size.width as usize;
    let mut line = Vec::new();
    let mut blur = |pixels: &mut [T], step: usize| {
        line.clear();
        line.extend(pixels.iter().step_by(step).copied());
        for (at, &here) in line.iter().enumerate() {
            let beside = line[at.saturating_sub(1)] + line[(at + 1).min(line.len() - 1)];
            pixels[at * step] = (beside + here + here) * 0.25;
        }
    };
    pixels.chunks_mut(width).for_each(|row| blur(row, 1));
    (0..width).for_each(|x| blur(&mut pixels[x..], width));
}

/// Some light with its difference from grey multiplied by `gain`.
pub(crate) fn with_tint(light: Light, gain: f32) -> Light {
    let grey = luminance(light);
    light.map(|channel| (grey + (channel - grey) * gain).clamp(0.0, 1.0))
}

/// Some light as a vector, with 0 in the spare lane.
#[inline(always)]
pub(crate) fn vector([r, g, b]: Light) -> f32x4 {
    f32x4::from_array([r, g, b, 0.0])
}

/// A colour in CIELAB, with its chroma, ready to be compared with many others.
#[derive(Clone, Copy)]
pub(crate) struct Reference {
    lab: Four,
    chroma: f32x4,
    /// CIEDE2000's stretch of the red-green axis.
    stretch: f32x4,
    /// How fast the tolerance of hue grows with chroma.
    hue_tolerance: f32x4,
}

impl Reference {
    pub(crate) const NUMBERS: usize = 6;

    #[inline(always)]
    pub(crate) fn to_array(self) -> [f32x4; Self::NUMBERS] {
        let [l, a, b] = self.lab;
        [l, a, b, self.chroma, self.stretch, self.hue_tolerance]
    }

    #[inline(always)]
    pub(crate) fn from_array(
        [l, a, b, chroma, stretch, hue_tolerance]: [f32x4; Self::NUMBERS],
    ) -> Self {
        Self {
            lab: [l, a, b],
            chroma,
            stretch,
            hue_tolerance,
        }
    }

    /// The reference for four colours in CIE XYZ.
    #[inline]
    pub(crate) fn new(xyz: Four) -> Self {
        let [l, a, b] = lab(xyz);
        let vivid = (a * a + b * b) / 625.0;
        let vivid = vivid * vivid * vivid * vivid.sqrt();
        let stretch = 1.5 - 0.5 * (vivid / (vivid + 1.0)).sqrt();
        let a = a * stretch;
        let chroma = (a * a + b * b).sqrt();
        // The standard's T, from multiples of the hue angle.
        let hue = (a / (chroma + 1e-6), b / (chroma + 1e-6));
        let turn =
            |(cos, sin): (f32x4, f32x4)| (cos * hue.0 - sin * hue.1, sin * hue.0 + cos * hue.1);
        let (two, three, four) = (turn(hue), turn(turn(hue)), turn(turn(turn(hue))));
        let t = 1.0 - 0.1472 * hue.0 - 0.085 * hue.1 + 0.24 * two.0 + 0.3182 * three.0
            - 0.0334 * three.1
            - 0.0908 * four.0
            - 0.1782 * four.1;
        Self {
            lab: [l, a, b],
            chroma,
            stretch,
            hue_tolerance: t * 0.015,
        }
    }

    /// CIEDE2000 to four colours in CIE XYZ, with colour at half weight, and without its term for
    /// blues.
    #[inline(always)]
    pub(crate) fn difference(&self, xyz: Four) -> f32x4 {
        let [l, a, b] = lab(xyz);
        let a = a * self.stretch;
        let chroma = (a * a + b * b).sqrt();
        let (dl, da, db, dc) = (
            l - self.lab[0],
            a - self.lab[1],
            b - self.lab[2],
            chroma - self.chroma,
        );
        let dh_squared = (da * da + db * db - dc * dc).fast_max(f32x4::ZERO);
        let chromas = chroma + self.chroma;
        let sl = (l + self.lab[0]).abs() * 0.0074 + 0.99;
        let (sc, sh) = (
            chromas * CHROMA_TOLERANCE + 2.0,
            chromas * self.hue_tolerance + 2.0,
        );
        let (dl, dc) = (dl / sl, dc / sc);
        (dl * dl + dc * dc + dh_squared / (sh * sh)).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use vgarom_picture::light::from_rgb;

    use super::*;

    #[test]
    fn lab_matches_the_published_values_of_the_primaries() {
        for (colour, published) in [
            ([255, 0, 0], [53.24, 80.09, 67.20]),
            ([0, 255, 0], [87.73, -86.18, 83.18]),
            ([0, 0, 255], [32.30, 79.19, -107.86]),
            ([10, 10, 10], [2.74, 0.0, 0.0]),
        ] {
            let [l, a, b] = lane(&lab(xyz(gather(&[from_rgb(colour)]))), 0);
            assert!(
                distance_squared([l + 50.0, a, b], published) < 0.01,
                "{colour:?}: {l} {a} {b}"
            );
        }
    }
}
