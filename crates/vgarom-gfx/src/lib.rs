//! Turns pictures, text and fonts into ROM images.

pub mod font;
mod quantize;
mod vision;

pub use quantize::{Dither, Gamut, QuantizeOptions, choose_palette, quantize};
