//! A gamut that is every mix of some levels of red, green and blue.

use std::array::from_fn;

use vgarom_core::{Dac, Rgb};

use super::ColourId;

/// The colours of a DAC whose channels are set apart. Their numbers count through blue fastest.
pub(in crate::quantize) struct Lattice {
    axes: [Axis; 3],
}

struct Axis {
    /// Distinct, and rising.
    levels: Vec<Level>,
    /// For each sRGB value, the nearest level.
    rounded: [u8; 256],
    /// For each sRGB value, the lower of the two levels that enclose it.
    below: [u8; 256],
}

#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) value: u8,
    pub(super) code: u32,
}

impl Axis {
    fn new(dac: &Dac, channel: usize) -> Self {
        let code = |input: u32| dac.code(from_fn(|other| if other == channel { input } else { 0 }));
        let mut levels: Vec<Level> = (0..)
            .zip(&dac.levels()[channel])
            .map(|(input, &value)| Level {
                value,
                code: code(input),
            })
            .collect();
        levels.sort_by_key(|level| (level.value, level.code));
        levels.dedup_by_key(|level| level.value);
        let below: [u8; 256] = from_fn(|value| {
            let above = levels.partition_point(|level| usize::from(level.value) <= value);
            above.min(levels.len() - 1).saturating_sub(1) as u8
        });
        let rounded = from_fn(|value| {
            let gap = |index: u8| {
                levels
                    .get(usize::from(index))
                    .map_or(255, |level| level.value.abs_diff(value as u8))
            };
            below[value] + u8::from(gap(below[value] + 1) < gap(below[value]))
        });
        Self {
            levels,
            rounded,
            below,
        }
    }
}

impl Lattice {
    pub(super) fn new(dac: &Dac) -> Self {
        Self {
            axes: from_fn(|channel| Axis::new(dac, channel)),
        }
    }

    /// How many levels each channel has.
    #[inline]
    pub(in crate::quantize) fn shape(&self) -> [u32; 3] {
        from_fn(|axis| self.axes[axis].levels.len() as u32)
    }

    /// The colours with every channel at the same step, darkest first. There are none unless the
    /// channels are alike.
    pub(in crate::quantize) fn diagonal(&self) -> Vec<ColourId> {
        let [reds, greens, blues] = self.shape();
        (0..greens)
            .filter(|_| reds == greens && greens == blues)
            .map(|step| self.id([step; 3]))
            .collect()
    }

    #[inline]
    fn id(&self, [r, g, b]: [u32; 3]) -> ColourId {
        let [_, greens, blues] = self.shape();
        (r * greens + g) * blues + b
    }

    fn place(&self, id: ColourId) -> [u32; 3] {
        let [_, greens, blues] = self.shape();
        [id / blues / greens, id / blues % greens, id % blues]
    }

    pub(super) fn levels(&self, id: ColourId) -> [Level; 3] {
        let place = self.place(id);
        from_fn(|axis| self.axes[axis].levels[place[axis] as usize])
    }

    pub(super) fn rounded(&self, colour: Rgb) -> ColourId {
        self.id(from_fn(|axis| {
            self.axes[axis].rounded[usize::from(colour[axis])].into()
        }))
    }

    #[inline]
    pub(super) fn exact(&self, colour: Rgb) -> Option<ColourId> {
        let is_level = |(axis, value): (&Axis, u8)| {
            axis.levels[usize::from(axis.rounded[usize::from(value)])].value == value
        };
        (self.axes.iter().zip(colour).all(is_level)).then(|| self.rounded(colour))
    }

    /// The lowest corner of the cell that holds a colour.
    #[inline]
    pub(super) fn below(&self, colour: Rgb) -> ColourId {
        self.id(from_fn(|axis| {
            self.axes[axis].below[usize::from(colour[axis])].into()
        }))
    }

    /// The colours from `back` levels below `id` to one level above it, in rising order.
    pub(super) fn block(&self, id: ColourId, back: u32) -> Vec<ColourId> {
        let (place, shape) = (self.place(id), self.shape());
        let span =
            |axis: usize| place[axis].saturating_sub(back)..(place[axis] + 2).min(shape[axis]);
        let places =
            span(0).flat_map(|r| span(1).flat_map(move |g| span(2).map(move |b| [r, g, b])));
        places.map(|place| self.id(place)).collect()
    }
}
