//! Measures a recording, and decides which video mode it is meant to be.

use vgarom_core::text::counted;
use vgarom_core::{Error, Polarity, Result, Timing};

use super::capture::Recording;
use crate::monitor::{self, Measured};

/// How a recording lines up with a video mode.
pub(super) struct Lock {
    pub measured: Measured,
    pub standard: Timing,
    /// The mode that gives the porches: the board's, or else the standard one.
    pub timing: Timing,
    /// The pixel clocks in a line.
    pub clocks: u32,
    pub tick_seconds: f64,
    /// The ticks in a usual line.
    pub line_length: u64,
    /// The recorded line at which the frame's vertical pulse starts. It may lie before the recording.
    pub origin: i64,
    is_whole: bool,
}

fn median(values: impl Iterator<Item = u64>) -> u64 {
    let mut values: Vec<u64> = values.collect();
    values.sort_unstable();
    values[values.len() / 2]
}

pub(super) fn lock(recording: &Recording, tick_seconds: f64, expected: Option<Timing>) -> Result<Lock> {
    let Recording { lines, vsync, is_whole, .. } = recording;
    let line_length = median(lines.iter().map(|line| line.length));
    let pulse_length = median(lines.iter().map(|line| line.pulse_length));
    let pulse_level = vsync.iter().filter(|&&high| high).count() * 2 < vsync.len();
    let polarity = [lines[lines.len() / 2].pulse_level(), pulse_level].map(monitor::polarity);
    let line_hz = (line_length as f64 * tick_seconds).recip();
    let duty = pulse_length as f64 / line_length as f64;
    let standard = nearest(is_whole.then_some(lines.len()), line_hz, duty, polarity);
    let timing = expected.unwrap_or(standard);
    let frame_lines = if *is_whole { lines.len() as u32 } else { timing.v.total() };
    let longest_pulse = vsync.split(|&level| level != pulse_level).map(<[bool]>::len).max().unwrap_or(0);
    let measured = Measured {
        line_hz,
        frame_hz: line_hz / f64::from(frame_lines),
        lines: frame_lines,
        hsync_seconds: pulse_length as f64 * tick_seconds,
        vsync_lines: longest_pulse as u32,
        polarity,
    };
    let origin = if *is_whole { 0 } else { origin_in_part(vsync, pulse_level, &timing)? };
    let clocks = count_clocks(line_length, pulse_length, timing.h.total());
    Ok(Lock { measured, standard, timing, clocks, tick_seconds, line_length, origin, is_whole: *is_whole })
}

/// A testbench's clock is often not the real one, so the counts weigh more than the rates.
fn nearest(lines: Option<usize>, line_hz: f64, duty: f64, polarity: [Polarity; 2]) -> Timing {
    let apart = |a: f64, b: f64| (a / b).ln().abs();
    let distance = |mode: &Timing| {
        let rate = apart(line_hz, mode.line_hz());
        lines.map_or(0.0, |lines| 8.0 * apart(lines as f64, mode.v.total().into()))
            + apart(duty, f64::from(mode.h.sync) / f64::from(mode.h.total())) / 2.0
            + 4.0 * rate.min(0.05)
            + if polarity == [mode.h.polarity, mode.v.polarity] { 0.0 } else { 0.03 }
    };
    let modes = Timing::standards();
    // The first of equals is the usual mode.
    *modes
        .iter()
        .reduce(|best, mode| if distance(mode) < distance(best) - 0.002 { mode } else { best })
        .unwrap_or(&modes[0])
}

/// The count nearest to `usual` that makes both the line and its pulse a whole number of clocks.
///
/// It shows a counter that runs one too far, and keeps such a design's pixels sharp.
fn count_clocks(line: u64, pulse: u64, usual: u32) -> u32 {
    let is_whole =
        |&clocks: &u32| line.is_multiple_of(clocks.into()) && pulse.is_multiple_of(line / u64::from(clocks));
    (0..=usual / 40).flat_map(|off| [usual + off, usual - off]).find(is_whole).unwrap_or(usual)
}

/// Finds all of a picture's lines in a trace that has no whole frame: after its vertical pulse, or before it.
fn origin_in_part(vsync: &[bool], pulse_level: bool, timing: &Timing) -> Result<i64> {
    let v = timing.v;
    let edges = (1..vsync.len()).filter(|&line| vsync[line] != vsync[line - 1]);
    let (starts, ends): (Vec<usize>, Vec<usize>) = edges.partition(|&line| vsync[line] == pulse_level);
    let starts = || starts.iter().map(|&line| line as i64);
    let holds_picture = |origin: &i64| {
        let top = origin + i64::from(v.sync + v.back);
        top >= 0 && top + i64::from(v.active) <= vsync.len() as i64
    };
    (starts().chain(ends.iter().map(|&line| line as i64 - i64::from(v.sync))))
        .chain(starts().map(|line| line - i64::from(v.total())))
        .find(holds_picture)
        .ok_or_else(|| {
            let milliseconds = (2100.0 / timing.frame_hz()).ceil();
            Error::malformed(format!(
                "the trace's {} do not hold a whole picture",
                counted(vsync.len(), "line")
            ))
            .advise(format!("simulate two frames of {}, which take {milliseconds} ms", timing.name()))
        })
}

impl Lock {
    /// Where the design departs from its mode. Monitors put up with a little of each.
    pub(super) fn notes(&self) -> Vec<String> {
        let (Timing { h, v, .. }, name) = (self.timing, self.timing.name());
        let mut notes = Vec::new();
        if !self.is_whole {
            notes.push(format!(
                "The trace has no whole frame from one vertical pulse to the next, so {} lines were assumed.",
                v.total()
            ));
        }
        let advice =
            |off: u32| if off == 1 { ": a counter from 0 should wrap after its total less 1" } else { "" };
        for (part, unit, found, usual) in
            [("line", "clock", self.clocks, h.total()), ("frame", "line", self.measured.lines, v.total())]
        {
            if found != usual {
                let (advice, found) = (advice(found.saturating_sub(usual)), counted(found, unit));
                notes.push(format!("A {part} has {found}, where {name} has {usual}{advice}."));
            }
        }
        let speed = self.measured.line_hz / self.timing.line_hz();
        if !(0.95..=1.05).contains(&speed) {
            notes.push(format!(
                "Lines come at {speed:.3} times the rate of {name}, which a monitor may refuse. \
                 If the testbench's clock and timescale are the real ones, check the pixel clock."
            ));
        }
        if self.measured.polarity != [h.polarity, v.polarity] {
            notes.push(format!("The sync polarity is not that of {name}; most monitors take either."));
        }
        notes
    }
}
