//! Between sRGB and linear light, in which averaging and blurring are true.

use std::sync::LazyLock;

use vgarom_core::Rgb;

/// Red, green and blue in linear light, each from 0 to 1.
pub type Light = [f32; 3];

static DECODED: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|level| decode(level as f32 / 255.0)));

/// The light of each 8-bit level.
pub(crate) fn table() -> &'static [f32; 256] {
    &DECODED
}

/// The light of an sRGB value from 0 to 1.
pub fn decode(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// The sRGB value, from 0 to 1, of an amount of light.
pub fn encode(light: f32) -> f32 {
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}

/// The light of a colour.
pub fn from_rgb(colour: Rgb) -> Light {
    let decoded = table();
    colour.map(|level| decoded[usize::from(level)])
}

/// The nearest sRGB colour. It undoes [`from_rgb`] exactly.
pub fn to_rgb(light: Light) -> Rgb {
    light.map(|channel| (encode(channel) * 255.0).round() as u8)
}
