//! Loads, fits, saves and compares pictures for vgarom.

mod canvas;
pub mod light;
mod picture;

pub use canvas::Canvas;
pub use picture::Picture;
