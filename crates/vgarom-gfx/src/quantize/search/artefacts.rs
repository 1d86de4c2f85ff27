//! How much a colour would stand out at a desk, where the eye does not blend a pixel with its
//! neighbours at all.
//!
//! The blurred model is too kind to such faults. The weights here were chosen by looking.

use wide::f32x4;

use crate::vision::{Four, Point};

/// Draws light colours to the light parts of a shape, which keeps its outline.
const LIGHTNESS: f32 = 0.004;
/// A colour this much lighter than its place is a lone dot in a shadow.
const LONE_DOT_GAP: f32 = 40.0;
const LONE_DOT: f32 = 0.6;
/// Coloured speckle in greys. It counts half as much at the chroma below.
const SPECKLE: f32 = 0.08;
const NEARLY_GREY: f32 = 3.0;
/// Specks of the opposite hue, such as cyan in skin.
const CLASH: f32 = 0.1;
/// In a calm dither, any other hue than the pixel's own, such as red and green for yellow.
const OTHER_HUE: f32 = 1.0;
/// Pale colours have few of their own hue, and would be mixed with dark dots. So other hues count
/// in full only up to the first lightness, and not at all from the second.
const MIDDLING: f32 = 10.0;
const PALE: f32 = 30.0;

/// What counts against colours at one pixel.
pub(super) struct Artefacts {
    wanted: Point,
    speckle: f32,
    clash: f32,
    other_hue: f32,
}

impl Artefacts {
    /// `calm` is from 0 to 1.
    #[inline(always)]
    pub(super) fn at(wanted: Point, calm: f32) -> Self {
        let chroma_squared = wanted[1] * wanted[1] + wanted[2] * wanted[2];
        let depth = ((PALE - wanted[0]) / (PALE - MIDDLING)).clamp(0.0, 1.0);
        Self {
            wanted,
            speckle: SPECKLE / (1.0 + chroma_squared / (NEARLY_GREY * NEARLY_GREY)),
            clash: CLASH / (chroma_squared + 1.0),
            other_hue: calm * depth * OTHER_HUE,
        }
    }

    /// The penalties for four colours, in the units of the eye's error.
    #[inline(always)]
    pub(super) fn penalties(&self, colours: Four) -> f32x4 {
        let ([l, a, b], wanted) = (colours, self.wanted);
        let (lighter, da, db) = (l - wanted[0], a - wanted[1], b - wanted[2]);
        let excess = (lighter - LONE_DOT_GAP).fast_max(f32x4::ZERO);
        let opposed = (a * wanted[1] + b * wanted[2]).fast_min(f32x4::ZERO);
        let of_lightness = of_lightness(lighter) + excess * excess * LONE_DOT;
        let plain =
            of_lightness + (da * da + db * db) * self.speckle + opposed * opposed * self.clash;
        if self.other_hue == 0.0 {
            return plain;
        }
        plain + off_hue(colours, wanted) * self.other_hue
    }
}

/// The penalty for being so much `lighter` than is wanted, short of a lone dot.
#[inline(always)]
pub(super) fn of_lightness(lighter: f32x4) -> f32x4 {
    lighter * lighter * LIGHTNESS
}

/// The part of each colour's chroma that does not point the way that the wanted colour's does.
#[inline(always)]
fn off_hue([_, a, b]: Four, wanted: Point) -> f32x4 {
    /// Keeps the hue of a grey from being a division by zero.
    const SLIGHT: f32 = 0.01;
    let wanted_chroma = (wanted[1] * wanted[1] + wanted[2] * wanted[2] + SLIGHT).sqrt();
    (a * a + b * b).sqrt() - (a * wanted[1] + b * wanted[2]) / wanted_chroma
}
