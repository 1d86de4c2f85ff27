//! Turns pictures, text and fonts into ROM images.

pub mod font;
mod layout;
mod quantize;
mod vision;

pub use layout::{AttributeShape, GlyphShape, Layout, Screen, Shape};
pub use quantize::{Dither, Gamut, QuantizeOptions, choose_palette, quantize};
