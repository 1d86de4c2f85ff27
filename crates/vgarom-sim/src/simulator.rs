//! A card with its memories filled, driving a VGA connector.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use vgarom_core::circuit::{Driver, Sum};
use vgarom_core::{Board, Error, Levels, Polarity, Result, RomImage, Scroll, Sweep};
use vgarom_picture::Picture;

use crate::lines::Sample;
use crate::logic::{Logic, position};
use crate::monitor::{Frame, Monitor, Window};

/// The connector during one clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pins {
    pub hsync: bool,
    pub vsync: bool,
    /// The inputs of the red, green and blue DACs.
    pub rgb: [u8; 3],
}

/// One line of clocks.
pub(crate) struct Swept<'a> {
    pub pins: &'a [Pins],
    pub logic: &'a Logic<'a>,
    /// Whether the pins did just the same on the line before.
    pub is_repeat: bool,
}

/// One read of a memory, made for one pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fetch {
    /// The pixel's column.
    pub x: u32,
    /// The pixel's row.
    pub y: u32,
    /// The memory, as an index into [`Board::memories`].
    pub memory: usize,
    /// The address, before it is cut to the memory's pins.
    pub address: u64,
}

/// A board, the contents of its memories, and the setting of its bank switches.
#[derive(Clone, Copy, Debug)]
pub struct Simulator<'a> {
    pub(crate) board: &'a Board,
    pub(crate) roms: &'a [RomImage],
    pub(crate) bank: u32,
    /// The setting of its scroll inputs, if only one view is wanted.
    scroll: Option<Scroll>,
}

fn sync_level(sweep: &Sweep, position: u32) -> bool {
    sweep.pulse().contains(&position) == (sweep.polarity == Polarity::High)
}

impl<'a> Simulator<'a> {
    /// A card with one image for each of the board's memories. Words past the end of a short one
    /// read as 0.
    pub fn new(board: &'a Board, roms: &'a [RomImage], bank: u32) -> Result<Self> {
        let (wanted, given) = (board.memories().len(), roms.len());
        if wanted != given {
            return Err(Error::settings(format!(
                "the board has {wanted} memories, and {given} were given"
            )));
        }
        board.check_bank(bank)?;
        Ok(Self {
            board,
            roms,
            bank,
            scroll: None,
        })
    }

    /// The same card with its scroll inputs set, so that it shows one view of its level.
    pub fn scrolled(self, scroll: Scroll) -> Result<Self> {
        self.board.check_scroll(scroll)?;
        Ok(Self {
            scroll: Some(scroll),
            ..self
        })
    }

    /// Plugs the card into a monitor, and returns the first whole frame.
    ///
    /// A card that scrolls, and is not [`scrolled`](Self::scrolled), is moved on a screen at a time.
    /// The frame is then its whole level.
    pub fn scan(&self, levels: Levels) -> Result<Frame> {
        let (size, view) = (self.board.size(), self.board.view());
        let first = self.scan_screen(levels)?;
        if self.scroll.is_some() || view == size {
            return Ok(first);
        }
        let mut level = Picture::new(size, vec![[0; 4]; size.area()]);
        for y in (0..size.height).step_by(view.height as usize) {
            for x in (0..size.width).step_by(view.width as usize) {
                let seen = match (x, y) {
                    (0, 0) => first.picture.clone(),
                    _ => self.scrolled(Scroll { x, y })?.scan_screen(levels)?.picture,
                };
                let width = view.width.min(size.width - x) as usize;
                let rows = level
                    .pixels_mut()
                    .chunks_mut(size.width as usize)
                    .skip(y as usize);
                for (row, seen) in rows.zip(seen.pixels().chunks(view.width as usize)) {
                    row[x as usize..][..width].copy_from_slice(&seen[..width]);
                }
            }
        }
        Ok(Frame {
            picture: level,
            ..first
        })
    }

    pub(crate) fn scan_screen(&self, levels: Levels) -> Result<Frame> {
        let levels = self.board.levels(levels)?;
        let timing = self.board.timing();
        let mut monitor = Monitor::new(Window::of(self.board), 1e-6 / timing.clock_mhz);
        let (mut time, mut changes) = (0, Vec::new());
        // Starting there saves a frame, unless a memory puts the pulse elsewhere.
        self.run(self.before_vsync(), timing.v.total() * 2 + 8, |line| {
            if !line.is_repeat {
                changes.clear();
                let mut clock = 0;
                for run in line.pins.chunk_by(Pins::eq) {
                    let Pins { hsync, vsync, rgb } = run[0];
                    let colour =
                        std::array::from_fn(|channel| levels[channel][usize::from(rgb[channel])]);
                    changes.push((
                        clock,
                        Sample {
                            hsync,
                            vsync,
                            colour,
                        },
                    ));
                    clock += run.len() as u64;
                }
            }
            changes
                .iter()
                .for_each(|&(clock, sample)| monitor.feed(time + clock, sample));
            time += line.pins.len() as u64;
            if monitor.has_frame() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        monitor.finish()
    }

    /// A line shortly before the vertical pulse, counted from the first visible one.
    pub(crate) fn before_vsync(&self) -> u32 {
        let sweep = self.board.timing().v;
        sweep.pulse().start + sweep.total() * 4 - 4
    }

    /// Gives the connector's pins at every clock of `lines` lines, from `first` lines past the
    /// first visible one.
    pub(crate) fn run(
        &self,
        first: u32,
        lines: u32,
        mut take_line: impl FnMut(Swept) -> ControlFlow<()>,
    ) {
        let (timing, output, drawn) = (
            self.board.timing(),
            &self.board.circuit().output,
            self.board.drawn(),
        );
        let has_blanking = self.board.electrical().has_blanking();
        // At each clock, the level of a counted pulse, and whether blanking lets the colour through.
        let columns = (0..timing.h.total()).map(|count| position(&timing.h, count));
        let counted_hsync = Vec::from_iter(columns.clone().map(|own| sync_level(&timing.h, own)));
        let is_lit = Vec::from_iter(columns.map(|own| !has_blanking || own < drawn.width));
        let mut latch = VecDeque::from(vec![[0; 3]; self.board.electrical().latch() as usize]);
        let scroll = self.scroll.unwrap_or_default();
        let mut logic = Logic::new(self.board, self.roms, self.bank, scroll);
        let mut pins = Vec::with_capacity(is_lit.len());

        let mut before = None;

        for row in (first..first + lines).map(|row| row % timing.v.total()) {
            let has_moved = logic.settle((row + timing.v.first_visible()) % timing.v.total());
            let (counted_vsync, is_row_lit) = (
                sync_level(&timing.v, row),
                !has_blanking || row < drawn.height,
            );
            let is_heard = has_moved && (is_row_lit || output.sync.iter().any(Option::is_some));
            let is_same_kind =
                before.replace((counted_vsync, is_row_lit)) == Some((counted_vsync, is_row_lit));
            let is_repeat = is_same_kind && !is_heard && latch.is_empty();
            if !is_repeat {
                let [r, g, b] = output.rgb.each_ref().map(|inputs| logic.sum(inputs));
                let colours = r
                    .iter()
                    .zip(&g)
                    .zip(&b)
                    .map(|((&r, &g), &b)| [r as u8, g as u8, b as u8]);
                let clocks = colours.zip(&is_lit).zip(&counted_hsync);
                pins.clear();
                pins.extend(clocks.map(|((rgb, &is_lit), &hsync)| Pins {
                    hsync,
                    vsync: counted_vsync,
                    rgb: if is_row_lit && is_lit { rgb } else { [0; 3] },
                }));
                let [hsync, vsync] = (output.sync.each_ref())
                    .map(|pin| pin.as_ref().map_or(Vec::new(), |pin| logic.sum(pin)));
                (pins.iter_mut().zip(hsync)).for_each(|(pins, stored)| pins.hsync = stored != 0);
                (pins.iter_mut().zip(vsync)).for_each(|(pins, stored)| pins.vsync = stored != 0);
                if !latch.is_empty() {
                    latch.extend(pins.iter().map(|pins| pins.rgb));
                    let due = latch.drain(..pins.len());
                    pins.iter_mut()
                        .zip(due)
                        .for_each(|(pins, rgb)| pins.rgb = rgb);
                }
            }
            if take_line(Swept {
                pins: &pins,
                logic: &logic,
                is_repeat,
            })
            .is_break()
            {
                break;
            }
        }
    }

    /// The value of a signal at each pixel, in reading order, as a logic probe would find it.
    ///
    /// # Panics
    /// If the circuit has no such signal.
    pub fn probe(&self, signal: usize) -> Vec<u64> {
        let rows = self.rows(move |_, logic| logic.signal(signal).to_vec());
        rows.flatten().collect()
    }

    /// Every read of every memory, row by row.
    pub fn fetches(&self) -> impl Iterator<Item = Fetch> + use<'a> {
        let signals = &self.board.circuit().signals;
        let rows = self.rows(move |y, logic| {
            let mut row = Vec::new();
            for signal in signals {
                let Driver::Read {
                    memory,
                    ref address,
                    ..
                } = signal.driver
                else {
                    continue;
                };
                row.extend((0..).zip(logic.sum(address)).map(|(x, address)| Fetch {
                    x,
                    y,
                    memory,
                    address,
                }));
            }
            row
        });
        rows.flatten()
    }

    /// The value of a sum at each pixel, row by row.
    pub(crate) fn sums(&self, sum: &Sum) -> impl Iterator<Item = Vec<u64>> {
        self.rows(|_, logic| logic.sum(sum))
    }

    /// The red, green and blue inputs of the DAC at each pixel, row by row.
    pub(crate) fn dac_inputs(&self) -> impl Iterator<Item = [Vec<u64>; 3]> {
        let inputs = self.board.circuit().output.rgb.each_ref();
        self.rows(move |_, logic| inputs.map(|sum| logic.sum(sum)))
    }

    /// What `read` finds in the circuit at each row of pixels.
    fn rows<T, F>(&self, read: F) -> impl Iterator<Item = T> + use<'a, T, F>
    where
        F: Fn(u32, &Logic) -> T,
    {
        let mut logic = Logic::at_pixels(self.board, self.roms, self.bank);
        (0..self.board.size().height).map(move |y| {
            logic.settle(y);
            read(y, &logic)
        })
    }
}
