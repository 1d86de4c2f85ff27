//! Adaptive palettes.

mod cluster;

use std::collections::HashSet;

use vgarom_core::{Dac, Rgb};
use vgarom_picture::{Canvas, light};

use super::inks::Inks;
use super::{Gamut, QuantizeOptions};

/// The palette that suits these canvases best, as exactly `entries` codes of `dac`.
///
/// If they have few enough colours between them, it holds them all. `pinned` entries, given by index, keep their
/// colour. The entry that `options` reserves is left out of the choice, and is black unless it is pinned. So are
/// entries that are not needed.
pub fn choose_palette(
    canvases: &[Canvas],
    entries: usize,
    dac: &Dac,
    pinned: &[(usize, Rgb)],
    options: &QuantizeOptions,
) -> Vec<u32> {
    let inks = Inks::new(&Gamut::Dac(dac.clone()), None);
    let snap = |colour: Rgb| inks.colour(inks.nearest(colour));
    let mut palette: Vec<Option<Rgb>> = vec![None; entries];
    for &(index, colour) in pinned.iter().filter(|(index, _)| *index < entries) {
        palette[index] = Some(snap(colour));
    }
    let reserved = options.reserved.map(|index| index as usize);
    let usable = || (0..entries).filter(|&index| Some(index) != reserved);
    let fixed: Vec<Rgb> = usable().filter_map(|index| palette[index]).collect();
    let free: Vec<usize> = usable().filter(|&index| palette[index].is_none()).collect();

    let colours: Vec<Vec<Rgb>> = canvases.iter().map(super::srgb).collect();
    let opaque = || {
        let frames = canvases.iter().zip(&colours);
        frames.flat_map(|(canvas, colours)| {
            (0..colours.len()).filter(|&i| !canvas.is_transparent(i)).map(|i| colours[i])
        })
    };
    let chosen = few_colours(opaque().map(snap), &fixed, free.len()).unwrap_or_else(|| {
        let samples: Vec<_> = opaque().step_by(1 + opaque().count() / 30_000).map(light::from_rgb).collect();
        cluster::cluster(&samples, free.len()).into_iter().map(|light| snap(light::to_rgb(light))).collect()
    });
    for (index, colour) in free.into_iter().zip(chosen) {
        palette[index] = Some(colour);
    }
    palette.into_iter().map(|colour| inks.code(inks.nearest(colour.unwrap_or_default()))).collect()
}

/// The distinct colours that are not among the `fixed` ones, darkest first, if there are at most `limit`.
fn few_colours(colours: impl Iterator<Item = Rgb>, fixed: &[Rgb], limit: usize) -> Option<Vec<Rgb>> {
    let mut known: HashSet<Rgb> = fixed.iter().copied().collect();
    let mut found: Vec<Rgb> = colours.filter(|&colour| known.insert(colour)).take(limit + 1).collect();
    found.sort_by_key(|&colour| (crate::vision::luminance(light::from_rgb(colour)).to_bits(), colour));
    (found.len() <= limit).then_some(found)
}
