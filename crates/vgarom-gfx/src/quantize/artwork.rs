//! Telling pixel art, logos and text from photographs.

use vgarom_core::Rgb;
use vgarom_picture::Canvas;

/// How the colour changes from pixel to pixel.
#[derive(Default)]
pub(super) struct Texture {
    flat: usize,
    shaded: usize,
    edges: usize,
}

impl Texture {
    /// Counts the squares of four opaque pixels in a canvas, whose sRGB colours are given.
    pub(super) fn add(&mut self, canvas: &Canvas, colours: &[Rgb]) {
        let width = canvas.size().width as usize;
        for index in (0..colours.len().saturating_sub(width + 1)).step_by(1 + colours.len() / 20_000) {
            let square = [index, index + 1, index + width, index + width + 1];
            if (index + 1) % width == 0 || square.iter().any(|&index| canvas.is_transparent(index)) {
                continue;
            }
            let gaps = square
                .iter()
                .flat_map(|&other| (0..3).map(move |c| colours[other][c].abs_diff(colours[index][c])));
            match gaps.max().unwrap_or(0) {
                0 => self.flat += 1,
                1..=12 => self.shaded += 1,
                _ => self.edges += 1,
            }
        }
    }

    /// Drawn pictures are flat areas and edges. Photographs are shaded, even the busy ones.
    pub(super) fn is_artwork(&self) -> bool {
        self.shaded * 5 <= self.edges && self.flat * 8 >= self.edges
    }
}
