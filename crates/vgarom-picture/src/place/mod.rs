//! From a decoded picture to a card's pixels.

mod adjust;
mod crisp;
mod frame_range;
mod geometry;
mod resample;
mod settings;

use vgarom_core::{Dac, Rgb};

pub use self::adjust::Adjust;
pub use self::crisp::gcd;
pub(crate) use self::crisp::wants_copying;
pub use self::frame_range::FrameRange;
pub(crate) use self::geometry::{Cell, MAX_FRAMES};
pub use self::settings::{Crop, Fit, Placement};
use crate::canvas::Canvas;
use crate::light::{self, Light};
use crate::raster::Raster;

/// A card pixel, before it goes over the background.
#[derive(Clone, Copy, Default)]
struct Sample {
    light: Light,
    alpha: f32,
}

impl Sample {
    fn new([r, g, b, alpha]: [u8; 4]) -> Self {
        Self {
            light: light::from_rgb([r, g, b]),
            alpha: f32::from(alpha) / 255.0,
        }
    }

    fn is_transparent(self) -> bool {
        // Exactly half is opaque, whichever way the sums were rounded.
        self.alpha < 0.4995
    }

    fn over(self, background: Light) -> Light {
        std::array::from_fn(|channel| {
            self.light[channel] * self.alpha + background[channel] * (1.0 - self.alpha)
        })
    }
}

/// The most bytes that it takes to place cells like this one, until there are `count` canvases.
pub(crate) fn memory_needed(cell: &Cell, count: usize, placement: &Placement) -> u64 {
    const CANVAS_BYTES: usize = size_of::<Light>() + 1;
    // Each thread sums a whole row of the source, and every row and column has a weight.
    let (across, down) = (
        cell.across.pixels().len() as u64,
        cell.down.pixels().len() as u64,
    );
    let threads = rayon::current_num_threads().min(cell.down.count) as u64;
    let sums = across * size_of::<[f32; 4]>() as u64 * threads;
    let weights = (across + down) * size_of::<f32>() as u64;
    let pixel = count * CANVAS_BYTES + size_of::<Sample>();
    placement.size.area() as u64 * pixel as u64 + sums + weights
}

/// The canvas for a cell that has been [settled](settle), with its pixels `copied` or else blended.
pub(crate) fn canvas(raster: &Raster, cell: &Cell, placement: &Placement, copied: bool) -> Canvas {
    let mut samples: Vec<Sample> = if copied {
        resample::copy(raster, cell).map(Sample::new).collect()
    } else {
        resample::blend(raster, cell)
    };
    placement.adjust.apply(&mut samples, cell.across.count);
    let changed = !copied || placement.adjust.changes_anything();

    let (size, background) = (placement.size, light::from_rgb(placement.background));
    let translucent = samples
        .iter()
        .any(|sample| sample.alpha > 0.0 && sample.alpha < 1.0);
    let canvas = if placement.keep_transparency && placement.alpha_bits > 1 {
        with_degrees(&samples, cell, placement).with_resampling(changed)
    } else if placement.keep_transparency {
        let light = samples.iter().map(|sample| {
            if sample.is_transparent() {
                background
            } else {
                sample.light
            }
        });
        let mask = cell.framed(
            size,
            true,
            samples.iter().map(|sample| sample.is_transparent()),
        );
        Canvas::new(size, cell.framed(size, background, light))
            .with_transparency(mask)
            .with_resampling(changed)
            .with_rounded_alpha(translucent)
    } else {
        let light = cell.framed(
            size,
            background,
            samples.iter().map(|sample| sample.over(background)),
        );
        let is_clear = samples.iter().map(|sample| sample.alpha == 0.0);
        Canvas::new(size, light)
            .with_background(cell.framed(size, true, is_clear))
            .with_resampling(changed || translucent)
    };
    canvas.with_blending(!copied).with_key(raster.has_key)
}

/// The canvas for pixels that have several bits of alpha.
fn with_degrees(samples: &[Sample], cell: &Cell, placement: &Placement) -> Canvas {
    let (size, bits) = (placement.size, placement.alpha_bits.min(8));
    let levels = Dac::nominal_levels(bits);
    let byte = |sample: &Sample| (sample.alpha * 255.0).round() as u8;
    let kept = |sample: &Sample| match placement.truncates_alpha {
        true => levels[usize::from(byte(sample) >> (8 - bits))],
        false => levels[(sample.alpha * (levels.len() - 1) as f32).round() as usize],
    };
    let is_clear = |sample: &Sample| {
        kept(sample) == 0 && (!placement.truncates_alpha || sample.light == Light::default())
    };
    let background = light::from_rgb(placement.background);
    let light = (samples.iter()).map(|own| if is_clear(own) { background } else { own.light });
    Canvas::new(size, cell.framed(size, background, light))
        .with_transparency(cell.framed(size, true, samples.iter().map(is_clear)))
        .with_alpha(cell.framed(size, 0, samples.iter().map(kept)))
        .with_rounded_alpha(samples.iter().any(|own| kept(own) != byte(own)))
}

/// Places a raster that has indices for its red.
pub(crate) fn indices(
    raster: &Raster,
    palette: &[Rgb],
    cell: &Cell,
    placement: &Placement,
) -> Vec<Option<u8>> {
    let cell = settle(raster, cell, placement);
    let distance = |colour: Rgb| -> u32 {
        colour
            .into_iter()
            .zip(placement.background)
            .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
            .sum()
    };
    let nearest = (0..=255)
        .zip(palette)
        .min_by_key(|&(_, &colour)| distance(colour))
        .map(|(index, _)| index);
    let border = nearest.filter(|_| !placement.keep_transparency);
    let indices = resample::copy(raster, &cell).map(|[index, _, _, alpha]| {
        let keyed = placement.key == Some(palette[usize::from(index)]);
        if keyed || (alpha < 128 && placement.keep_transparency) {
            border
        } else {
            Some(index)
        }
    });
    cell.framed(placement.size, border, indices)
}

/// The cell in the raster's pixels. An enlargement of the card's own pixels passes through,
/// whatever their shape.
pub(crate) fn settle(raster: &Raster, cell: &Cell, placement: &Placement) -> Cell {
    let stretched = cell.stretched(placement.size);
    let reshaped = placement.fit != Fit::None && placement.pixel_aspect != 1.0;
    if reshaped && crisp::is_enlargement(raster, &stretched) {
        stretched
    } else {
        cell.within(raster)
    }
}
