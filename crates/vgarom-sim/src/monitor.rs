//! A monitor: it gets sync and colour over time, locks to the pulses, and rebuilds a frame.

use vgarom_core::{Board, Error, ErrorKind, Polarity, Result, Rgb, Size, Timing};
use vgarom_picture::Picture;

use crate::lines::{Line, Sample, Separator};

/// Where the pixels are, which sync does not reveal: what a user sets with the monitor's knobs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    size: Size,
    /// From the start of the horizontal pulse to the middle of the first pixel, as a part of a
    /// line.
    left: f64,
    /// One pixel, as a part of a line.
    pixel: f64,
    /// The lines from the start of the vertical pulse to the first row.
    top: usize,
    lines_per_row: usize,
}

impl Window {
    /// Every clock of a frame of this size, from the start of both pulses.
    pub(crate) fn whole(size: Size) -> Self {
        let clock = f64::from(size.width).recip();
        Self {
            size,
            left: clock / 2.0,
            pixel: clock,
            top: 0,
            lines_per_row: 1,
        }
    }

    pub(crate) fn of(board: &Board) -> Self {
        let (h, v) = (board.timing().h, board.timing().v);
        // Half way through a clock, because on the edge between two, rounding would choose.
        let middle = h.sync + h.back + board.electrical().latch() + board.repeat().width / 2;
        Self {
            size: board.view(),
            left: (f64::from(middle) + 0.5) / f64::from(h.total()),
            pixel: f64::from(board.repeat().width) / f64::from(h.total()),
            top: (v.sync + v.back) as usize,
            lines_per_row: board.repeat().height as usize,
        }
    }

    /// The middle of a column, as a part of a line.
    fn centre(&self, x: u32) -> f64 {
        self.left + f64::from(x) * self.pixel
    }

    /// The line that a row is taken from, counted from the start of the vertical pulse.
    fn line_of(&self, row: usize) -> usize {
        self.top + row * self.lines_per_row + self.lines_per_row / 2
    }

    /// Whether any row is taken from such a line.
    fn shows(&self, line: usize) -> bool {
        let row = line.saturating_sub(self.top) / self.lines_per_row;
        row < self.size.height as usize && self.line_of(row) == line
    }
}

/// The timing that the monitor measured.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measured {
    /// Lines a second.
    pub line_hz: f64,
    /// Frames a second.
    pub frame_hz: f64,
    /// The lines in a frame.
    pub lines: u32,
    /// The length of the horizontal pulse, in seconds.
    pub hsync_seconds: f64,
    /// The length of the vertical pulse, in lines.
    pub vsync_lines: u32,
    /// The level of the horizontal and of the vertical pulse.
    pub polarity: [Polarity; 2],
}

impl Measured {
    /// What a monitor measures for a card that keeps to `timing`.
    pub fn of(timing: &Timing) -> Self {
        Self {
            line_hz: timing.line_hz(),
            frame_hz: timing.frame_hz(),
            lines: timing.v.total(),
            hsync_seconds: f64::from(timing.h.sync) / timing.clock_mhz * 1e-6,
            vsync_lines: timing.v.sync,
            polarity: [timing.h.polarity, timing.v.polarity],
        }
    }
}

/// One frame on the monitor.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// One pixel for each pixel that the card draws.
    pub picture: Picture,
    /// The timing of the frame.
    pub measured: Measured,
}

/// What is kept of a line once it is drawn.
struct Drawn {
    length: u64,
    pulse_length: u64,
    pulse_level: bool,
    vsync: bool,
    /// It is empty if no row is taken from the line.
    pixels: Vec<Rgb>,
}

/// The polarity of a pulse at this level.
pub(crate) fn polarity(is_high: bool) -> Polarity {
    if is_high {
        Polarity::High
    } else {
        Polarity::Low
    }
}

pub(crate) struct Monitor {
    window: Window,
    tick_seconds: f64,
    separator: Separator,
    lines: Vec<Drawn>,
    /// The lines at which vertical sync changed.
    vsync_edges: Vec<usize>,
    /// The length of the latest line, and the time of the middle of each pixel in one so long.
    centres: (u64, Vec<u64>),
}

impl Monitor {
    /// A monitor whose times are in ticks of `tick_seconds`.
    pub(crate) fn new(window: Window, tick_seconds: f64) -> Self {
        Self {
            window,
            tick_seconds,
            separator: Separator::default(),
            lines: Vec::new(),
            vsync_edges: Vec::new(),
            centres: (0, Vec::new()),
        }
    }

    #[inline]
    pub(crate) fn feed(&mut self, time: u64, sample: Sample) {
        if let Some(line) = self.separator.feed(time, sample) {
            self.draw(&line);
        }
    }

    fn draw(&mut self, line: &Line) {
        let Line {
            length,
            pulse_length,
            ..
        } = *line;
        // Cards move vertical sync at either end of a line, so it is read in the middle.
        let vsync = line
            .at(self.window.centre(self.window.size.width / 2))
            .vsync;
        if self.lines.last().is_some_and(|line| line.vsync != vsync) {
            self.vsync_edges.push(self.lines.len());
        }
        // Until the frame is whole, either of the last two edges may turn out to be its start.
        let mut starts = self.vsync_edges.iter().rev().take(2);
        let is_shown = starts.any(|start| self.window.shows(self.lines.len() - start));
        if is_shown && self.centres.0 != length {
            let time = |x| (self.window.centre(x) * length as f64) as u64;
            self.centres = (length, (0..self.window.size.width).map(time).collect());
        }
        let centres = if is_shown { &self.centres.1[..] } else { &[] };
        self.lines.push(Drawn {
            length,
            pulse_length,
            pulse_level: line.pulse_level(),
            vsync,
            pixels: line.colours(centres.iter().copied()).collect(),
        });
    }

    /// The lines at which a vertical pulse starts and ends, and the next starts.
    fn frame_edges(&self) -> Option<[usize; 3]> {
        let mut triples = self.vsync_edges.array_windows().copied();
        triples.find(|[start, middle, end]| middle - start < end - middle)
    }

    pub(crate) fn has_frame(&self) -> bool {
        self.frame_edges().is_some()
    }

    pub(crate) fn finish(self) -> Result<Frame> {
        let Some([start, middle, end]) = self.frame_edges() else {
            let missing = if self.lines.is_empty() {
                "horizontal"
            } else {
                "vertical"
            };
            return Err(Error::new(
                ErrorKind::Mismatch,
                format!("the monitor finds no {missing} sync"),
            )
            .advise(
                "check the sync bits in the memory against `hsync` and `vsync` in the board file",
            ));
        };
        let lines = &self.lines[start..end];
        let frame_seconds =
            lines.iter().map(|line| line.length).sum::<u64>() as f64 * self.tick_seconds;
        let measured = Measured {
            line_hz: lines.len() as f64 / frame_seconds,
            frame_hz: frame_seconds.recip(),
            lines: lines.len() as u32,
            hsync_seconds: lines[0].pulse_length as f64 * self.tick_seconds,
            vsync_lines: (middle - start) as u32,
            polarity: [lines[0].pulse_level, lines[0].vsync].map(polarity),
        };
        let picture = Picture::from_fn(self.window.size, |x, y| {
            let line = lines.get(self.window.line_of(y as usize));
            line.map_or([0; 3], |line| line.pixels[x as usize])
        });
        Ok(Frame { picture, measured })
    }
}
