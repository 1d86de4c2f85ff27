//! From canvases to screens, by the method that suits the board's shape.

use vgarom_core::{Error, Result};
use vgarom_gfx::{Gamut, QuantizeOptions, Screen, Shape, quantize};
use vgarom_picture::Canvas;

/// A screen for each frame of each picture.
pub(super) fn draw(
    pictures: &[&[Canvas]],
    shape: &Shape,
    gamut: &Gamut,
    options: &QuantizeOptions,
) -> Result<Vec<Screen>> {
    if shape.glyphs.is_some() || shape.attributes.is_some() {
        return Err(Error::settings("pictures can be converted only for a bitmap mode"));
    }
    let mut screens = Vec::new();
    for frames in pictures {
        for (canvas, mut codes) in frames.iter().zip(quantize(frames, gamut, options)) {
            let clear = codes.iter_mut().enumerate().filter(|(index, _)| canvas.is_transparent(*index));
            clear.for_each(|(_, code)| *code = Screen::TRANSPARENT);
            screens.push(Screen::of_pixels(codes));
        }
    }
    Ok(screens)
}
