//! Between sRGB and linear light, in which averaging and blurring are true.

use std::sync::LazyLock;

use vgarom_core::Rgb;

/// Red, green and blue in linear light, each from 0 to 1.
pub type Light = [f32; 3];

static DECODED: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|level| decode(level as f32 / 255.0)));

/// The light of each 8-bit level.
#[inline]
pub(crate) fn table() -> &'static [f32; 256] {
    &DECODED
}

/// `f32::powf` is the system's, whose last bit differs between machines. One such bit changes a
/// pixel of a dither, and then all the pixels after it. Double precision also rounds it rightly.
pub(crate) fn power(base: f32, exponent: f32) -> f32 {
    libm::pow(base.into(), exponent.into()) as f32
}

/// The light of an sRGB value from 0 to 1.
pub fn decode(value: f32) -> f32 {
    if value <= 0.04045 {
        value / 12.92
    } else {
        power((value + 0.055) / 1.055, 2.4)
    }
}

/// The sRGB value, from 0 to 1, of an amount of light.
pub(crate) fn encode(light: f32) -> f32 {
    if light <= 0.003_130_8 {
        light * 12.92
    } else {
        1.055 * power(light, 1.0 / 2.4) - 0.055
    }
}

/// The luminance of some light, by sRGB's weights.
#[inline]
pub fn luminance([r, g, b]: Light) -> f32 {
    0.2126 * r + 0.7152 * g + 0.0722 * b
}

/// The light of a colour.
#[inline]
pub fn from_rgb(colour: Rgb) -> Light {
    let decoded = table();
    colour.map(|level| decoded[usize::from(level)])
}

/// The nearest sRGB colour. It undoes [`from_rgb`] exactly.
#[inline]
pub fn to_rgb(light: Light) -> Rgb {
    let (floors, tops) = &*ENCODED;
    light.map(|channel| {
        let floor = floors[((channel * STEPS as f32) as u16 as usize).min(STEPS)];
        floor + u8::from(channel > tops[usize::from(floor)])
    })
}

/// Enough even steps of light that no step holds more than one boundary between levels.
const STEPS: usize = 4096;

/// The level at the start of each step, and the most light that rounds to each level.
static ENCODED: LazyLock<([u8; STEPS + 1], [f32; 256])> = LazyLock::new(|| {
    let mut tops: [f32; 256] = std::array::from_fn(|level| decode((level as f32 + 0.5) / 255.0));
    tops[255] = f32::INFINITY;
    (
        std::array::from_fn(|step| {
            tops.partition_point(|&top| top < step as f32 / STEPS as f32) as u8
        }),
        tops,
    )
});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_round_as_the_formula_does() {
        assert!((0..=255).all(|level| to_rgb(from_rgb([level; 3])) == [level; 3]));
        for light in (0..=50_000).map(|step| step as f32 / 50_000.0) {
            assert!(
                (f32::from(to_rgb([light; 3])[0]) - encode(light) * 255.0).abs() < 0.501,
                "{light}"
            );
        }
        assert_eq!(to_rgb([-1.0, 7.0, f32::NAN]), [0, 255, 0]);
    }
}
