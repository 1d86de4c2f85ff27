//! What the caller asks of the quantizer.

use std::fmt;
use std::str::FromStr;

use vgarom_core::{Dac, Error, Result, Rgb};

/// How colours that the card lacks are mixed from those that it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dither {
    /// [`Best`](Self::Best) for photographs, and [`None`](Self::None) for pixel art, logos and
    /// text.
    #[default]
    Auto,
    /// Each pixel takes the nearest colour.
    None,
    /// A regular pattern.
    Ordered,
    /// Each pixel passes its error on to the next.
    Diffusion,
    /// A search for the pixels that look most like the picture.
    Best,
    /// Each channel keeps its top bits, as most scripts have it. Among colours that are not made
    /// channel by channel, this is [`None`](Self::None).
    Truncate,
}

const DITHERS: [(&str, Dither); 6] = [
    ("auto", Dither::Auto),
    ("none", Dither::None),
    ("ordered", Dither::Ordered),
    ("diffusion", Dither::Diffusion),
    ("best", Dither::Best),
    ("truncate", Dither::Truncate),
];

impl Dither {
    /// The names that parse.
    pub fn names() -> impl Iterator<Item = &'static str> {
        DITHERS.iter().map(|(name, _)| *name)
    }
}

impl FromStr for Dither {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        vgarom_core::text::choice("dither", text, &DITHERS)
    }
}

impl fmt::Display for Dither {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(name_of(self, &DITHERS))
    }
}

vgarom_core::serde_as_text!(Dither);

/// Whether a dithered photograph is made easy to make out, or gives the truest light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tone {
    /// For a viewer who can see the pixels. [`lift_shadows`](crate::lift_shadows) brings out dark
    /// shapes, dithers keep to colours of like hue, and neighbouring cells to like colours.
    #[default]
    Auto,
    /// Each area gives as nearly as it can the light of the source, however that looks close up.
    Faithful,
}

const TONES: [(&str, Tone); 2] = [("auto", Tone::Auto), ("faithful", Tone::Faithful)];

impl Tone {
    /// The names that parse.
    pub fn names() -> impl Iterator<Item = &'static str> {
        TONES.iter().map(|(name, _)| *name)
    }
}

impl FromStr for Tone {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        vgarom_core::text::choice("tone", text, &TONES)
    }
}

impl fmt::Display for Tone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(name_of(self, &TONES))
    }
}

vgarom_core::serde_as_text!(Tone);

/// How the colours of an adaptive palette are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantizer {
    /// Whichever method does best for the number of colours.
    #[default]
    Auto,
    /// Splits the picture's colours into groups, and refines them by k-means for the dithered
    /// result.
    KMeans,
    /// Anthony Dekker's NeuQuant, as the `color_quant` crate has it.
    NeuQuant,
}

const QUANTIZERS: [(&str, Quantizer); 3] = [
    ("auto", Quantizer::Auto),
    ("kmeans", Quantizer::KMeans),
    ("neuquant", Quantizer::NeuQuant),
];

impl FromStr for Quantizer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        vgarom_core::text::choice("quantizer", text, &QUANTIZERS)
    }
}

impl fmt::Display for Quantizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(name_of(self, &QUANTIZERS))
    }
}

vgarom_core::serde_as_text!(Quantizer);

fn name_of<T: PartialEq>(value: &T, names: &[(&'static str, T)]) -> &'static str {
    let found = names.iter().find(|(_, other)| other == value);
    found.map_or("", |(name, _)| name)
}

/// The colours that a pixel can have, by code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gamut {
    /// The code drives a DAC.
    Dac(Dac),
    /// The code is an index into a palette.
    Table(Vec<Rgb>),
}

impl Gamut {
    /// The colour of a code. One past the end of a table is black.
    pub fn colour(&self, code: u32) -> Rgb {
        match self {
            Self::Dac(dac) => dac.colour(code),
            Self::Table(colours) => colours.get(code as usize).copied().unwrap_or_default(),
        }
    }
}

/// The settings of [`quantize`](crate::quantize) and [`choose_palette`](crate::choose_palette).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct QuantizeOptions {
    /// How colours are mixed.
    pub dither: Dither,
    /// How much noise to accept in return for true colour, from 0 (none) to 1 (full). `None` is a
    /// good balance.
    pub grain: Option<f32>,
    /// The code of transparent pixels. An opaque pixel that would get it takes the nearest other
    /// colour.
    pub reserved: Option<u32>,
    /// How [`choose_palette`](crate::choose_palette) finds its colours.
    pub quantizer: Quantizer,
    /// Whether a dither aims to be calm and clear, or true.
    pub tone: Tone,
}

pub(super) const DEFAULT_GRAIN: f32 = 0.7;

impl QuantizeOptions {
    pub(super) fn grain(&self) -> f32 {
        self.grain
            .filter(|grain| !grain.is_nan())
            .map_or(DEFAULT_GRAIN, |grain| grain.clamp(0.0, 1.0))
    }
}
