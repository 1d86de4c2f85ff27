//! Telling pixel art, logos and text from photographs.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use vgarom_core::{Rgb, Size};
use vgarom_picture::Canvas;
use vgarom_picture::light::{self, Light};
use wide::u8x32;

use super::scatter;

/// How many patches of a picture are looked at.
const PATCHES: usize = 768;
/// How many colours a sample of so many pixels finds in a picture that uses a whole palette.
const FULL_PALETTE: RangeInclusive<usize> = 192..=256;
const COLOUR_SAMPLES: usize = 4096;

/// What a small patch of a picture holds.
enum Patch {
    /// One colour, which says nothing: it may be a photograph's border.
    Flat,
    /// Nearly one colour: a slow gradient, or a JPEG's noise.
    Faint,
    /// A few distinct colours, or an edge on a flat ground.
    Drawn,
    /// A few colours that are alike: an artist's shading, or the bands of a photograph in a GIF.
    Banded,
    /// An edge on a ground that is nearly flat, as in a JPEG of a logo. Stars look the same.
    Outlined,
    /// Slight marks on a flat ground, which say nothing either: resizing leaves them beside edges.
    Fringe,
    /// Shading or texture.
    Photographic,
}

/// Whether the canvases are mostly flat areas and edges. Even a busy photograph has few of either.
pub(super) fn is_artwork(canvases: &[Canvas]) -> bool {
    is_mostly_drawn(canvases) && !canvases.first().is_some_and(is_enlarged_photograph)
}

/// A photograph enlarged by a whole factor is all flat blocks too, but of many colours that shade
/// into each other.
fn is_enlarged_photograph(canvas: &Canvas) -> bool {
    let (light, width) = (canvas.light(), canvas.size().width as usize);
    let rows: Vec<&[Light]> = light.chunks(width).collect();
    let rows: Vec<&[Light]> = rows
        .chunk_by(|one, other| one == other)
        .map(|same| same[0])
        .collect();
    let columns = Vec::from_iter(
        (0..width).filter(|&x| x == 0 || rows.iter().any(|row| row[x] != row[x - 1])),
    );
    if columns.len() * rows.len() * 2 > light.len() {
        return false;
    }
    let blocks = Vec::from_iter(rows.iter().flat_map(|row| columns.iter().map(|&x| row[x])));
    let colours: Vec<Rgb> = blocks.iter().copied().map(light::to_rgb).collect();
    let unlikeness = |distance: usize| -> u64 {
        let others = colours.iter().cycle().skip(distance);
        colours
            .iter()
            .zip(others)
            .map(|(&one, &other)| u64::from(gap(one, other)))
            .sum()
    };
    colours.iter().collect::<HashSet<_>>().len() > 128
        && unlikeness(1) * 2 < unlikeness(colours.len() / 3)
        && !is_mostly_drawn(&[Canvas::new(
            Size::new(columns.len() as u32, rows.len() as u32),
            blocks,
        )])
}

fn gap(a: Rgb, b: Rgb) -> u8 {
    a[0].abs_diff(b[0])
        .max(a[1].abs_diff(b[1]))
        .max(a[2].abs_diff(b[2]))
}

fn is_mostly_drawn(canvases: &[Canvas]) -> bool {
    let mut counts = [0; 7];
    for (canvas, index) in scatter::pixels(canvases, PATCHES) {
        counts[classify(&patch(canvas, index, 5)) as usize] += 1;
        // The rest could not outvote these.
        if 2 * counts[Patch::Photographic as usize] > PATCHES {
            return false;
        }
    }
    let [flat, faint, drawn, banded, outlined, _, photographic] = counts;
    let (outlines, stars) = if flat * 8 >= outlined {
        (outlined, 0)
    } else {
        (0, outlined)
    };
    let (for_it, against) = (drawn + outlines, photographic + stars + faint / 2);
    for_it >= against + banded
        || for_it + banded >= against && !canvases.first().is_some_and(fills_a_palette)
}

/// Whether it has about as many colours as a GIF holds, as a photograph that was saved as one does.
fn fills_a_palette(canvas: &Canvas) -> bool {
    let pixels = scatter::pixels(std::slice::from_ref(canvas), COLOUR_SAMPLES);
    let colours = pixels.map(|(own, index)| light::to_rgb(own.light()[index]));
    FULL_PALETTE.contains(&colours.collect::<HashSet<_>>().len())
}

/// The colour of an opaque pixel, if those beside it have the same.
pub(super) fn flat_colour(canvas: &Canvas, index: usize) -> Option<Rgb> {
    let colours = patch(canvas, index, 2);
    colours
        .iter()
        .all(|&colour| colour == colours[0])
        .then(|| colours[0])
}

/// The opaque pixels of a square that has the pixel at `index` in it.
fn patch(canvas: &Canvas, index: usize, side: usize) -> Vec<Rgb> {
    let (width, height) = (canvas.size().width as usize, canvas.size().height as usize);
    let span = |start: usize, length: usize| {
        start.min(length.saturating_sub(side))..(start + side).min(length)
    };
    let mut colours = Vec::with_capacity(side * side);
    for y in span(index / width, height) {
        let row = span(index % width, width).map(|x| y * width + x);
        let opaque = row.filter(|&index| !canvas.is_transparent(index));
        colours.extend(opaque.map(|index| light::to_rgb(canvas.light()[index])));
    }
    colours
}

fn classify(patch: &[Rgb]) -> Patch {
    // Each channel is in a row of a fixed length, so that all of it is compared at once.
    let mut channels = patch[0].map(|level| [level; 32]);
    for (place, colour) in patch.iter().enumerate() {
        (0..3).for_each(|c| channels[c][place] = colour[c]);
    }
    let range = |levels: &[u8; 32]| {
        let bound = |pick: fn(u8, u8) -> u8| levels.iter().copied().fold(levels[0], pick);
        bound(u8::max) - bound(u8::min)
    };
    let range = channels.iter().map(range).fold(0, u8::max);
    let channels = channels.map(u8x32::from_array);
    // A bit for each pixel that is within `tolerance` of a colour.
    let like = |colour: Rgb, tolerance: u8| {
        let is_near = |c: usize| {
            let (levels, own) = (channels[c], u8x32::splat(colour[c]));
            (levels.max(own) - levels.min(own)).simd_le(u8x32::splat(tolerance))
        };
        (is_near(0) & is_near(1) & is_near(2)).to_bitmask() & ((1 << patch.len()) - 1)
    };
    // Whether a third of the patch is within `tolerance` of one colour.
    let has_ground = |tolerance: u8| {
        let is_ground = |&own: &Rgb| 3 * like(own, tolerance).count_ones() as usize >= patch.len();
        patch.iter().step_by(2).any(is_ground)
    };
    let has_at_most = |colours: u8| {
        let mut others = (1u32 << patch.len()) - 1;
        (0..colours).any(|_| {
            others &= !like(patch[others.trailing_zeros() as usize], 0);
            others == 0
        })
    };
    match range {
        0 => Patch::Flat,
        1..=4 => Patch::Faint,
        // A ramp along one axis has few colours too, but in small steps.
        10..32 if has_at_most(range / 8 + 1) => Patch::Banded,
        32.. if has_at_most((range / 8 + 1).min(8)) => Patch::Drawn,
        32.. if !has_ground(2) => Patch::Photographic,
        32.. if has_ground(0) => Patch::Drawn,
        32.. => Patch::Outlined,
        _ if has_ground(0) => Patch::Fringe,
        _ => Patch::Photographic,
    }
}
