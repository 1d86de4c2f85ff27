//! Telling pixel art, logos and text from photographs.

use vgarom_picture::{Canvas, light};

/// Drawn pictures are flat areas and edges. Photographs are shaded, even the busy ones.
pub(super) fn is_artwork(canvases: &[Canvas]) -> bool {
    let (mut flat, mut shaded, mut edges) = (0, 0, 0);
    for (canvas, index) in super::scatter::pixels(canvases, 4096) {
        match contrast(canvas, index) {
            None => {}
            Some(0) => flat += 1,
            Some(1..=12) => shaded += 1,
            Some(_) => edges += 1,
        }
    }
    shaded * 5 <= edges && flat * 8 >= edges
}

/// The greatest difference in sRGB between a pixel and the three to its right and below, if all are opaque.
pub(super) fn contrast(canvas: &Canvas, index: usize) -> Option<u8> {
    let width = canvas.size().width as usize;
    let colour = |index: usize| {
        canvas.light().get(index).filter(|_| !canvas.is_transparent(index)).map(|&light| light::to_rgb(light))
    };
    let here = colour(index).filter(|_| index % width + 1 < width)?;
    [1, width, width + 1].into_iter().try_fold(0, |most, step| {
        let other = colour(index + step)?;
        Some((0..3).fold(most, |most, channel| other[channel].abs_diff(here[channel]).max(most)))
    })
}
