//! The lines that course testbenches print: `40 ns: 1 1 000 111 00`, for `time unit: hs vs r g b`.

use std::io::BufRead;

use vgarom_core::Result;
use vgarom_core::text::counted;

use super::capture::Capture;
use super::input::{Input, decimal, fields};
use super::{Pins, Wiring, femtoseconds, level, top_bits};

/// The part of a line up to its colon.
struct Stamp<'a> {
    number: &'a [u8],
    unit: &'a [u8],
    /// Where the levels start.
    end: usize,
}

impl<'a> Stamp<'a> {
    fn of(line: &'a [u8]) -> Option<Self> {
        let colon = line.iter().position(|&byte| byte == b':')?;
        // ModelSim puts a `#` before whatever a design prints.
        let stamp = line[..colon].strip_prefix(b"#").unwrap_or(&line[..colon]).trim_ascii();
        let (number, unit) =
            stamp.split_at(stamp.iter().take_while(|&&b| b.is_ascii_digit() || b == b'.').count());
        let unit = unit.trim_ascii();
        let is_time = number.first().is_some_and(u8::is_ascii_digit)
            && (unit.is_empty() || femtoseconds(unit).is_some());
        let has_level = fields(&line[colon + 1..]).next().is_none_or(|(_, field)| field.len() == 1);
        (is_time && has_level).then_some(Self { number, unit, end: colon + 1 })
    }

    fn femtoseconds(&self) -> Option<u64> {
        let unit = femtoseconds(self.unit).or(femtoseconds(b"ns"))?;
        let mut parts = self.number.splitn(2, |&byte| byte == b'.');
        let whole = decimal(parts.next()?)?.checked_mul(unit)?;
        let fraction = parts.next().filter(|digits| !digits.is_empty()).unwrap_or(b"0");
        let scale = 10u128.checked_pow(fraction.len() as u32)?;
        whole.checked_add((u128::from(decimal(fraction)?) * u128::from(unit) / scale) as u64)
    }
}

pub(super) fn is_sample(line: &[u8]) -> bool {
    Stamp::of(line).is_some()
}

pub(super) fn read(input: &mut Input<impl BufRead>, capture: &mut Capture) -> Result<Wiring> {
    let (mut widths, mut latest, mut lacks_unit, mut skipped) = (None, None, false, 0u64);
    while input.advance()? {
        let Some(stamp) = Stamp::of(input.line()) else {
            skipped += u64::from(!input.line().trim_ascii().is_empty());
            continue;
        };
        lacks_unit |= stamp.unit.is_empty();
        let pins = match pins(input, stamp.end, &mut widths) {
            Err(_) if input.is_cut() && latest.is_some() => break,
            pins => pins?,
        };
        let time =
            stamp.femtoseconds().ok_or_else(|| input.error(0, "this time is not a number under 5 hours"))?;
        match latest.replace((time, pins)) {
            Some((earlier, _)) if earlier > time => return Err(input.error(0, "time runs backwards here")),
            Some((earlier, pins)) if earlier < time => capture.feed(earlier, pins)?,
            _ => {}
        }
    }
    if let Some((time, pins)) = latest {
        capture.feed(time, pins)?;
    }
    let mut notes = Vec::new();
    if lacks_unit {
        notes.push("Times without a unit were taken as nanoseconds.".into());
    }
    if skipped > 0 {
        notes.push(format!("Skipped {} of other text among the samples.", counted(skipped, "line")));
    }
    let [_, _, bits @ ..] = widths.unwrap_or_default().map(|width: usize| width.min(8) as u32);
    Ok(Wiring { tick_seconds: 1e-15, bits, signals: Vec::new(), notes })
}

/// Reads the five values from `start` on. The first line fixes their widths.
fn pins(input: &Input<impl BufRead>, start: usize, widths: &mut Option<[usize; 5]>) -> Result<Pins> {
    let line = input.line();
    let mut found = fields(&line[start..]).map(|(offset, field)| (start + offset, field));
    let mut values: [&[u8]; 5] = Default::default();
    for (place, value) in values.iter_mut().enumerate() {
        let too_few = || input.error(line.trim_ascii_end().len(), "expected five values: hs vs r g b");
        let (offset, field) = found.next().ok_or_else(too_few)?;
        let width = widths.map_or(if place < 2 { 1 } else { field.len() }, |widths| widths[place]);
        if field.len() != width || field.iter().any(|&symbol| level(symbol).is_err()) {
            let error = input.error(offset, format!("expected {}", counted(width, "binary digit")));
            return Err(error.advise("print every value in binary with its leading zeros, as %b does"));
        }
        *value = field;
    }
    if let Some((offset, _)) = found.next() {
        return Err(input.error(offset, "expected only five values: hs vs r g b"));
    }
    *widths = Some(values.map(<[u8]>::len));
    let [hsync, vsync, r, g, b] =
        values.map(|value| top_bits(value.iter().map(|&symbol| level(symbol).ok()?)));
    let rgb = r.zip(g).zip(b).map(|((r, g), b)| [r, g, b]);
    Ok(Pins { hsync: hsync.map(|bit| bit == 1), vsync: vsync.map(|bit| bit == 1), rgb })
}
