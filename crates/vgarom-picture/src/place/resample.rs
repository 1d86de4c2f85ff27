//! Resizing in linear light, a row at a time.

use rayon::prelude::*;

use super::Sample;
use super::geometry::{Cell, Span};
use crate::light;
use crate::raster::Raster;

/// The cell's pixels by nearest neighbour.
pub(super) fn copy(raster: &Raster, cell: &Cell) -> impl Iterator<Item = [u8; 4]> {
    let across = cell.across;
    cell.down
        .nearest()
        .flat_map(move |y| across.nearest().map(move |x| raster.pixel(x, y)))
}

/// The cell's pixels, each with the light of the patch of the source that it covers.
pub(super) fn blend(raster: &Raster, cell: &Cell) -> Vec<Sample> {
    let columns = cell.across.pixels();
    let across = taps(cell.across);
    let mut samples = vec![Sample::default(); cell.across.count * cell.down.count];
    samples
        .par_chunks_mut(cell.across.count)
        .zip(taps(cell.down))
        .for_each(|(samples, down)| {
            let mut sums = vec![[0.0; 4]; columns.len()];
            for (y, &weight) in (down.first..).zip(&down.weights) {
                let row = &raster.row(y)[columns.start * raster.channels()..];
                if raster.has_alpha && !is_opaque(row) {
                    add_row(&mut sums, row.as_chunks().0.iter().copied(), weight);
                } else if raster.has_alpha {
                    let pixels = row.as_chunks().0.iter();
                    add_row(
                        &mut sums,
                        pixels.map(|&[r, g, b, _]| [r, g, b, 255]),
                        weight,
                    );
                } else {
                    add_row(
                        &mut sums,
                        row.as_chunks().0.iter().map(|&[r, g, b]| [r, g, b, 255]),
                        weight,
                    );
                }
            }
            for (sample, taps) in samples.iter_mut().zip(&across) {
                *sample = gather(&sums[taps.first - columns.start..], &taps.weights);
            }
        });
    samples
}

/// Most rows of an animation are, though it has alpha.
fn is_opaque(row: &[u8]) -> bool {
    let alphas = row.as_chunks::<4>().0.iter().map(|pixel| pixel[3]);
    alphas.fold(u8::MAX, |all, alpha| all & alpha) == u8::MAX
}

/// Each colour is weighted by its alpha, so that what is transparent does not bleed into the edge.
fn add_row(sums: &mut [[f32; 4]], row: impl Iterator<Item = [u8; 4]>, weight: f32) {
    let decoded = light::table();
    for (sum, [r, g, b, alpha]) in sums.iter_mut().zip(row) {
        let weight = weight * (f32::from(alpha) / 255.0);
        let light = [
            decoded[usize::from(r)],
            decoded[usize::from(g)],
            decoded[usize::from(b)],
            1.0,
        ];
        *sum = std::array::from_fn(|channel| sum[channel] + light[channel] * weight);
    }
}

fn gather(sums: &[[f32; 4]], weights: &[f32]) -> Sample {
    let [r, g, b, alpha] = sums
        .iter()
        .zip(weights)
        .fold([0.0; 4], |total, (sum, weight)| {
            std::array::from_fn(|channel| total[channel] + sum[channel] * weight)
        });
    if alpha <= 0.0 {
        return Sample::default();
    }
    // Rounding must not let the background show through an opaque picture.
    Sample {
        light: [r, g, b].map(|sum| (sum / alpha).min(1.0)),
        alpha: if alpha > 0.9995 { 1.0 } else { alpha },
    }
}

/// The shares that neighbouring source pixels have in one card pixel.
struct Taps {
    first: usize,
    weights: Vec<f32>,
}

/// A box as wide as the card's pixel when reducing. When enlarging it is as wide as the source's,
/// which interpolates linearly.
fn taps(span: Span) -> Vec<Taps> {
    let reach = span.step().max(1.0) / 2.0;
    let pixels = span.pixels();
    let taps = (0..span.count).map(|at| {
        let middle = span.start + (at as f64 + 0.5) * span.step();
        let (from, to) = (
            (middle - reach).max(pixels.start as f64),
            (middle + reach).min(pixels.end as f64),
        );
        let share =
            |pixel: usize| (to.min(pixel as f64 + 1.0) - from.max(pixel as f64)) / (to - from);
        let first = from as usize;
        Taps {
            first,
            weights: (first..to.ceil() as usize)
                .map(|pixel| share(pixel) as f32)
                .collect(),
        }
    });
    taps.collect()
}
