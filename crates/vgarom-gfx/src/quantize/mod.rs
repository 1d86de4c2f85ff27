//! Chooses each pixel's code, and palettes, so that few colours look as like the picture as they
//! can.
//!
//! A gamut becomes a `ColourSet`, and `ColourRules` say which of its colours may be used where. For
//! each frame a `Plan` gives every pixel a few `Candidates`, among which a dither then chooses.

mod artwork;
mod best;
mod calm;
mod candidates;
mod colour_set;
mod diffusion;
mod frames;
mod grounds;
mod hull;
mod nearest;
mod options;
mod ordered;
mod palette;
mod plan;
mod rules;
mod scatter;
mod search;
mod shadows;
#[cfg(test)]
mod tests;
mod truncate;

pub use self::frames::{Ditherer, quantize};
pub(crate) use self::frames::{is_dithered, nearest_codes, paper_and_ink};
pub use self::options::{Dither, Gamut, QuantizeOptions, Quantizer, Tone};
pub use self::palette::choose_palette;
pub use self::shadows::{ShadowLift, lift_shadows};

/// The most colours among which one pixel chooses.
const SLOTS: usize = 16;
