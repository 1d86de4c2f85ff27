//! A gamut arranged for searching. Each of its distinct colours is known by a number.

mod lattice;
mod list;

use vgarom_core::Rgb;
use vgarom_picture::light::{self, Light};

use self::lattice::Lattice;
use self::list::{Entry, List};
use super::SLOTS;
use super::options::Gamut;
use crate::vision;

/// The number of one of a gamut's distinct colours.
pub(super) type ColourId = u32;

/// The distinct colours of a gamut.
pub(super) enum ColourSet {
    /// Every mix of some levels of red, green and blue.
    Lattice(Box<Lattice>),
    /// Any other set of colours.
    List(List),
}

impl ColourSet {
    /// The colours of a gamut. Of codes with one colour, the lowest that is not `reserved` stands
    /// for them all.
    pub(super) fn new(gamut: &Gamut, reserved: Option<u32>) -> Self {
        let entry = |code: u32| Entry {
            code,
            colour: gamut.colour(code),
        };
        match gamut {
            Gamut::Dac(dac) if dac.is_separable() => Self::Lattice(Box::new(Lattice::new(dac))),
            Gamut::Dac(dac) => Self::List(List::new(dac.codes().map(entry), reserved)),
            Gamut::Table(table) => Self::List(List::new(
                (0..table.len().max(1) as u32).map(entry),
                reserved,
            )),
        }
    }

    pub(super) fn count(&self) -> u32 {
        match self {
            Self::Lattice(lattice) => lattice.shape().iter().product(),
            Self::List(list) => list.entries.len() as u32,
        }
    }

    pub(super) fn code(&self, id: ColourId) -> u32 {
        match self {
            Self::Lattice(lattice) => lattice
                .levels(id)
                .iter()
                .fold(0, |code, level| code | level.code),
            Self::List(list) => list.entries[id as usize].code,
        }
    }

    pub(super) fn colour(&self, id: ColourId) -> Rgb {
        match self {
            Self::Lattice(lattice) => lattice.levels(id).map(|level| level.value),
            Self::List(list) => list.entries[id as usize].colour,
        }
    }

    pub(super) fn light(&self, id: ColourId) -> Light {
        light::from_rgb(self.colour(id))
    }

    /// The number of exactly this colour.
    #[inline]
    pub(super) fn exact(&self, colour: Rgb) -> Option<ColourId> {
        match self {
            Self::Lattice(lattice) => lattice.exact(colour),
            Self::List(list) => list.exact(colour),
        }
    }

    /// What a colour becomes if it is not dithered. Each channel of a lattice is rounded, as people
    /// expect.
    pub(super) fn nearest(&self, colour: Rgb) -> ColourId {
        match self {
            Self::Lattice(lattice) => lattice.rounded(colour),
            Self::List(list) => list.finder.nearest(vision::point(light::from_rgb(colour))),
        }
    }

    /// Each colour's anchor: its nearest in a list, or the lowest corner of its cell in a lattice.
    /// Colours with one anchor share the candidates [`around`](Self::around) it.
    pub(super) fn anchors(&self, colours: &[Rgb]) -> Vec<ColourId> {
        match self {
            Self::Lattice(lattice) => colours.iter().map(|&own| lattice.below(own)).collect(),
            // Every colour is a candidate, whatever the anchor.
            Self::List(list) if list.entries.len() <= SLOTS => vec![0; colours.len()],
            Self::List(list) => {
                let lights = Vec::from_iter(colours.iter().copied().map(light::from_rgb));
                let points = vision::points(&lights).into_iter();
                points.map(|point| list.finder.nearest(point)).collect()
            }
        }
    }

    /// At most [`SLOTS`] colours from which to mix the colours of this anchor. For a lattice they are
    /// the corners of a cell.
    pub(super) fn around(&self, anchor: ColourId) -> Vec<ColourId> {
        match self {
            Self::Lattice(lattice) => lattice.block(anchor, 0),
            Self::List(list) => list.surrounding(anchor, SLOTS),
        }
    }

    /// The other colour that is most like `id`, if there is another.
    pub(super) fn nearest_other(&self, id: ColourId) -> Option<ColourId> {
        let others = match self {
            Self::Lattice(lattice) => lattice.block(id, 1),
            Self::List(list) => list.neighbours(id, 2),
        };
        let wanted = vision::point(self.light(id));
        let distance =
            |other: ColourId| vision::distance_squared(vision::point(self.light(other)), wanted);
        others
            .into_iter()
            .filter(|&other| other != id)
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }
}
