//! Looking at a ROM, and checking it. The layout is guessed where nothing states it.

use std::path::Path;

use vgarom::frontend::{self, Report, guess_flags, is_recorded};
use vgarom::jobs::scan::{self, Outcome};
use vgarom::jobs::{font, verify};
use vgarom::store::{Files, Memory};
use vgarom::{Addressing, Board, Picture, Result, RomSet, Target, Verdict};
use vgarom_formats::Format;
use vgarom_sim::Guess;

use crate::answer::{Answer, Pixels, Views};
use crate::command_line::CommandLine;

const NO_GUESS: &str = "no layout could be guessed, so the card is only the default for such a \
                        file; if the picture is wrong, choose the card";

#[derive(clap::Parser)]
#[allow(clippy::large_enum_variant, reason = "there is one at a time")]
enum Command {
    Scan(scan::Settings),
    Verify(verify::Settings),
}

pub(crate) fn run(line: CommandLine, store: &Memory) -> Result<Answer> {
    match line.parse()? {
        Command::Scan(settings) => look(line, &settings, store),
        Command::Verify(settings) => check(line, &settings, store),
    }
}

/// Scans on the card that is named or recorded, or on the default one if the file plainly suits it.
/// Failing those, it is a font if it has an alphabet, or else has the layout that is guessed.
fn look(line: CommandLine, settings: &scan::Settings, store: &Memory) -> Result<Answer> {
    let plain = scanned(&line, store);
    let set = match &plain {
        Ok((_, Outcome::Picture(seen))) => Some(&seen.rom_set),
        _ => None,
    };
    if settings.target != Target::default() || settings.guess || set.is_some_and(is_recorded) {
        return Ok(plain?.0);
    }
    let Ok((guessed, outcome)) = scanned(&line.with("--guess")?, store) else {
        return Ok(plain?.0);
    };
    let suits = |guess: &Guess| {
        set.is_some_and(|set| set.warnings().is_empty() && stride(set.board()) == guess.stride)
    };
    if matches!(&outcome, Outcome::Picture(seen) if seen.guess.as_ref().is_some_and(suits)) {
        return Ok(plain?.0);
    }
    if let Some(answer) = as_font(&settings.rom, store) {
        return Ok(answer);
    }
    match outcome {
        Outcome::NoGuess if set.is_some() => {
            let mut answer = plain?.0;
            answer.warnings.insert(0, NO_GUESS.to_owned());
            Ok(answer)
        }
        _ => Ok(guessed),
    }
}

/// The glyphs of a character ROM, if an alphabet is recognised in it.
fn as_font(rom: &Path, store: &Memory) -> Option<Answer> {
    let words = ["font", rom.to_str()?, "--preview", "glyphs.png"];
    let line = CommandLine::new(words.map(String::from).to_vec(), "").ok()?;
    let settings: font::Settings = line.settings().ok()?;
    let files = &mut Files::new(store);
    let made = font::run(&settings, files).ok()?;
    if made.is_doubtful {
        return None;
    }
    let mut report = Report::default();
    report.font(&made, &settings);
    let mut answer = Answer::new(&line, &report).with_outputs(files).ok()?;
    answer.views.shown = Some(Pixels::from(&made.font.preview()));
    Some(answer)
}

/// The words from one row to the next, on a card whose words are pixels.
fn stride(board: &Board) -> u32 {
    let width = board.size().width;
    match board.mode().and_then(|(_, mode)| mode.layout) {
        Some(Addressing::Shift) => width.next_power_of_two(),
        _ => width,
    }
}

fn scanned(line: &CommandLine, store: &Memory) -> Result<(Answer, Outcome)> {
    let settings: scan::Settings = line.settings()?;
    let files = &mut Files::new(store);
    let outcome = scan::run(&settings, files)?;
    let mut report = Report::default();
    report.scanned(&outcome, &settings);
    let mut answer = Answer::new(line, &report).with_outputs(files)?;
    answer.views.shown = match &outcome {
        Outcome::Picture(seen) if settings.screen || settings.realistic || settings.sheet => {
            Some(Pixels::from(&seen.pictures[0]))
        }
        Outcome::Picture(seen) => {
            Some(Pixels::on_screen(seen.rom_set.board(), &seen.frame.picture))
        }
        Outcome::Timing(check) => check.picture().as_ref().map(Pixels::from),
        _ => None,
    };
    Ok((answer, outcome))
}

/// Verifies on the card that is named, recorded or the default. If that last has nothing to do with
/// the picture, it tries the layout that is guessed.
fn check(line: CommandLine, settings: &verify::Settings, store: &Memory) -> Result<Answer> {
    let line = match settings.fix {
        Some(_) => line,
        None => line.with_flag("--fix", repaired_name(&settings.rom)),
    };
    let plain = verified(&line, store);
    let is_settled = |found: &verify::Report| {
        let fits = |set: &RomSet| set.warnings().is_empty() && !found.verification.is_unrelated();
        !found.is_against_picture
            || is_explained(found)
            || (found.rom_set.as_ref()).is_none_or(|set| is_recorded(set) || fits(set))
    };
    if settings.target != Target::default() || plain.as_ref().is_ok_and(|own| is_settled(&own.1)) {
        return Ok(plain?.0);
    }
    let Some(flags) = guessed_flags(settings, store) else {
        return Ok(plain?.0);
    };
    match verified(&line.with(&flags)?, store) {
        Ok((mut answer, found)) if plain.is_err() || !found.verification.is_unrelated() => {
            let warning = format!("the layout is a guess, since no board was chosen: {flags}");
            answer.warnings.insert(0, warning);
            Ok(answer)
        }
        _ => Ok(plain?.0),
    }
}

fn is_explained(found: &verify::Report) -> bool {
    found.verification.verdict() != Verdict::Differs || !found.verification.causes().is_empty()
}

fn guessed_flags(of: &verify::Settings, store: &Memory) -> Option<String> {
    let mut settings = scan::Settings::default();
    settings.rom = of.rom.clone();
    settings.reading = of.reading.clone();
    settings.guess = true;
    match scan::run(&settings, &mut Files::new(store)).ok()? {
        Outcome::Picture(seen) => seen.guess.as_ref().map(guess_flags),
        _ => None,
    }
}

/// It keeps the ROM's extension, if that names a format.
fn repaired_name(rom: &Path) -> String {
    let stem = rom.file_stem().unwrap_or_default().to_string_lossy();
    let own = rom
        .extension()
        .filter(|_| Format::for_output(rom, 8).is_ok());
    let extension = own.map_or("bin".into(), |own| own.to_string_lossy());
    format!("repaired-{stem}.{extension}")
}

fn verified(line: &CommandLine, store: &Memory) -> Result<(Answer, verify::Report)> {
    let settings: verify::Settings = line.settings()?;
    let files = &mut Files::new(store);
    let found = verify::run(&settings, files)?;
    let mut report = Report::default();
    report.verified(&found, &settings);
    let mut answer = Answer::new(line, &report).with_outputs(files)?;
    if let Some((views, set)) = frontend::Views::of(&found).zip(found.rom_set.as_ref()) {
        let on_screen = |picture: Picture| Pixels::on_screen(set.board(), &picture);
        answer.views = Views {
            shown: Some(on_screen(views.shown)),
            differences: views.differences.map(on_screen),
            repaired: views.repaired.map(on_screen),
        };
    }
    Ok((answer, found))
}
