//! The value of every signal of a circuit along one line, and the arithmetic of its parts.

use std::iter::repeat_n;

use vgarom_core::circuit::{Axis, BitOrder, Driver, Sum, Term};
use vgarom_core::{Board, RomImage, Scroll, Sweep, bits_for, low_bits};

pub(crate) struct Logic<'a> {
    board: &'a Board,
    roms: &'a [RomImage],
    /// For each signal, its value at each clock, or pixel, of the line.
    values: Vec<Vec<u64>>,
    /// For each signal that steps with the lines, its value on each line, or row.
    by_line: Vec<(usize, Vec<u64>)>,
    line: Option<usize>,
    clocks: usize,
}

/// One clock of a line, or one line of a frame.
struct Moment {
    /// The card's own counter.
    count: u32,
    /// The counts that the digits have had since they were 0.
    elapsed: u32,
}

/// How far a counter is past the first visible pixel or line.
pub(crate) fn position(sweep: &Sweep, count: u32) -> u32 {
    (count + sweep.total() - sweep.first_visible()) % sweep.total()
}

/// The bits that a term takes from its signal's value, before they are weighted.
#[inline]
pub(crate) fn term_bits(term: &Term, value: u64) -> u64 {
    let flip = if term.inverted { u64::MAX } else { 0 };
    (value >> term.low ^ flip) & u64::MAX >> (64 - term.bits)
}

/// The field of this `number` and `width`, in a word of `word_width` bits.
#[inline]
pub(crate) fn field(word: u64, word_width: u32, number: u64, width: u32, first: BitOrder) -> u64 {
    let end = (number.min(64) as u32 + 1) * width;
    match first {
        _ if end > word_width => 0,
        BitOrder::Msb => word >> (word_width - end) & low_bits(width),
        BitOrder::Lsb => word >> (end - width) & low_bits(width),
    }
}

/// A digit at each moment. It is ticked as the hardware would, where the layout code divides.
fn tick(moments: &[Moment], period: u32, radix: Option<u32>) -> Vec<u64> {
    let last = moments.iter().map(|at| at.elapsed).max().unwrap_or(0);
    let digits = (0..radix.map_or(u64::MAX, u64::from)).cycle();
    let ticks = digits.flat_map(|digit| repeat_n(digit, period as usize));
    let values: Vec<u64> = ticks.take(last as usize + 1).collect();
    Vec::from_iter(moments.iter().map(|at| values[at.elapsed as usize]))
}

impl<'a> Logic<'a> {
    /// The card as it sweeps the screen.
    pub(crate) fn new(board: &'a Board, roms: &'a [RomImage], bank: u32, scroll: Scroll) -> Self {
        let (timing, repeat) = (board.timing(), board.repeat());
        let moments = |sweep: Sweep, skipped: u32| {
            Vec::from_iter((0..sweep.total()).map(|count| Moment {
                count,
                elapsed: skipped + position(&sweep, count),
            }))
        };
        let across = moments(timing.h, scroll.x * repeat.width);
        let down = moments(timing.v, scroll.y * repeat.height);
        Self::over(board, roms, bank, [across, down])
    }

    /// The card at the first clock of each pixel. If it scrolls, the screen is taken to have room
    /// for them all.
    pub(crate) fn at_pixels(board: &'a Board, roms: &'a [RomImage], bank: u32) -> Self {
        let (timing, size, repeat) = (board.timing(), board.size(), board.repeat());
        let moments = |sweep: Sweep, pixels: u32, step: u32| {
            let first = (!board.scrolls()).then(|| sweep.first_visible());
            Vec::from_iter((0..pixels).map(|pixel| Moment {
                count: first.unwrap_or(0) + pixel * step,
                elapsed: pixel * step,
            }))
        };
        let across = moments(timing.h, size.width, repeat.width);
        let down = moments(timing.v, size.height, repeat.height);
        Self::over(board, roms, bank, [across, down])
    }

    fn over(board: &'a Board, roms: &'a [RomImage], bank: u32, axes: [Vec<Moment>; 2]) -> Self {
        let moments = |axis| &axes[usize::from(axis == Axis::Vertical)];
        let clocks = axes[0].len();
        let (mut values, mut by_line) = (Vec::new(), Vec::new());
        for (index, signal) in board.circuit().signals.iter().enumerate() {
            let (axis, counts) = match signal.driver {
                Driver::Count(axis) => (
                    axis,
                    moments(axis).iter().map(|at| at.count.into()).collect(),
                ),
                Driver::Digit {
                    axis,
                    period,
                    radix,
                    ..
                } => (axis, tick(moments(axis), period, radix)),
                Driver::Bank => (Axis::Horizontal, vec![bank.into(); clocks]),
                _ => (Axis::Horizontal, vec![0; clocks]),
            };
            if axis == Axis::Vertical {
                by_line.push((index, counts));
                values.push(vec![0; clocks]);
            } else {
                values.push(counts);
            }
        }
        Self {
            board,
            roms,
            values,
            by_line,
            line: None,
            clocks,
        }
    }

    /// Lets the circuit settle at a count of the vertical counter, or a row of pixels. Returns
    /// whether any counter that it uses moved.
    pub(crate) fn settle(&mut self, count: u32) -> bool {
        let line = count as usize;
        let is_same = |last: usize| {
            self.by_line
                .iter()
                .all(|(_, counts)| counts[last] == counts[line])
        };
        if self.line.replace(line).is_some_and(is_same) {
            return false;
        }
        for (signal, counts) in &self.by_line {
            self.values[*signal].fill(counts[line]);
        }
        for (index, signal) in self.board.circuit().signals.iter().enumerate() {
            self.values[index] = match &signal.driver {
                Driver::Wire(sum) => self.sum(sum),
                Driver::Read {
                    memory, address, ..
                } => self.read(*memory, self.sum(address)),
                Driver::Select {
                    from, by, first, ..
                } => self.select(from, by, *first, signal.width),
                _ => continue,
            };
        }
        true
    }

    pub(crate) fn signal(&self, signal: usize) -> &[u64] {
        &self.values[signal]
    }

    pub(crate) fn sum(&self, sum: &Sum) -> Vec<u64> {
        let mask = low_bits(sum.width);
        let mut totals = vec![sum.constant as u64 & mask; self.clocks];
        for term in &sum.terms {
            let values = self.values[term.signal].iter();
            let taken = values.map(|&value| term_bits(term, value));
            let pairs = totals.iter_mut().zip(taken);
            let add = |total: &mut u64, weighted| *total = total.wrapping_add(weighted) & mask;
            // A shift is far quicker than a product, and most terms are mere wires.
            if term.weight.count_ones() == 1 {
                let place = term.weight.trailing_zeros();
                pairs.for_each(|(total, taken)| add(total, taken << place));
            } else {
                pairs.for_each(|(total, taken)| add(total, taken.wrapping_mul(term.weight as u64)));
            }
        }
        totals
    }

    fn read(&self, memory: usize, mut addresses: Vec<u64>) -> Vec<u64> {
        let part = &self.board.memories()[memory];
        let rom = &self.roms[memory];
        let depth = rom.depth().min(part.depth);
        let (address_pins, data_pins) = (
            low_bits(bits_for(part.depth as u64 - 1)),
            low_bits(part.width),
        );
        for slot in &mut addresses {
            let address = (*slot & address_pins) as usize;
            *slot = if address < depth {
                rom.word(address) & data_pins
            } else {
                0
            };
        }
        addresses
    }

    fn select(&self, from: &Sum, by: &Sum, first: BitOrder, width: u32) -> Vec<u64> {
        let mut words = self.sum(from);
        for (word, number) in words.iter_mut().zip(self.sum(by)) {
            *word = field(*word, from.width, number, width, first);
        }
        words
    }
}
