//! A gamut whose colours follow no pattern.

use foldhash::HashMap;
use vgarom_core::Rgb;
use vgarom_picture::light;

use super::ColourId;
use crate::quantize::nearest::Finder;
use crate::vision::{self, Point};

/// The colours of a palette, or of a DAC whose channels share inputs.
pub(in crate::quantize) struct List {
    pub(super) entries: Vec<Entry>,
    by_colour: HashMap<u32, ColourId>,
    points: Vec<Point>,
    pub(super) finder: Finder,
}

pub(super) struct Entry {
    pub(super) code: u32,
    pub(super) colour: Rgb,
}

/// One number is quicker to hash than three.
#[inline]
fn key([r, g, b]: Rgb) -> u32 {
    u32::from_le_bytes([r, g, b, 0])
}

impl List {
    pub(super) fn new(all: impl Iterator<Item = Entry>, reserved: Option<u32>) -> Self {
        let mut entries = Vec::new();
        let mut by_colour = HashMap::default();
        for Entry { code, colour } in all {
            let id = *by_colour.entry(key(colour)).or_insert_with(|| {
                entries.push(Entry { code, colour });
                entries.len() as ColourId - 1
            });
            if Some(entries[id as usize].code) == reserved {
                entries[id as usize].code = code;
            }
        }
        let points = vision::points(
            &entries
                .iter()
                .map(|entry| light::from_rgb(entry.colour))
                .collect::<Vec<_>>(),
        );
        Self {
            finder: Finder::new(&points),
            entries,
            by_colour,
            points,
        }
    }

    #[inline]
    pub(super) fn exact(&self, colour: Rgb) -> Option<ColourId> {
        self.by_colour.get(&key(colour)).copied()
    }

    /// `count` colours on every side of `anchor`: those with no other in between (Gabriel and
    /// Sokal, 1969), and then the nearest of the rest.
    pub(super) fn surrounding(&self, anchor: ColourId, count: usize) -> Vec<ColourId> {
        let gap = |a: ColourId, b: ColourId| {
            vision::distance_squared(self.points[a as usize], self.points[b as usize])
        };
        let (mut open, mut hidden) = (Vec::new(), Vec::new());
        for id in self.neighbours(anchor, count * 4) {
            let is_hidden = open
                .iter()
                .any(|&other| gap(anchor, other) + gap(other, id) < gap(anchor, id));
            if is_hidden { &mut hidden } else { &mut open }.push(id);
        }
        open.into_iter().chain(hidden).take(count).collect()
    }

    /// The `count` colours nearest to `id`, nearest first.
    pub(super) fn neighbours(&self, id: ColourId, count: usize) -> Vec<ColourId> {
        // Distances are never negative, so their bits sort as they do.
        let distance =
            |&point: &Point| vision::distance_squared(point, self.points[id as usize]).to_bits();
        let mut ranked: Vec<(u32, ColourId)> = self.points.iter().map(distance).zip(0..).collect();
        if ranked.len() > count {
            ranked.select_nth_unstable(count);
            ranked.truncate(count);
        }
        ranked.sort_unstable();
        ranked.into_iter().map(|(_, id)| id).collect()
    }
}
