//! The words that every part of vgarom shares: boards, timings, DACs, chips and ROM images.

mod chip;
mod dac;
mod error;
mod rom;
mod size;
pub mod text;

pub use chip::Chip;
pub use dac::{Dac, Rgb};
pub use error::{Error, ErrorKind, Location, Result};
pub use rom::{Endian, RomImage, bits_for, low_bits};
pub use size::Size;
