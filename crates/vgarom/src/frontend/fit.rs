//! How well a ROM suits the card that a job would read it on.

use std::path::Path;

use vgarom_core::{Result, Size, low_bits};

use super::content::open_damaged;
use crate::assets::input::Input;
use crate::card::RomClues;
use crate::settings::{RomFlags, Target};
use crate::store::{Files, Limit};

/// A file is no faulty copy of a memory if one has this many times the words of the other.
const UNRELATED: usize = 2;

/// What speaks for a card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// The file records it.
    Recorded,
    /// The file has just the words of its first memory.
    Exact,
    /// It has that only at this size, which is not that of its original.
    Resized(Size),
    /// The card can read it, though it may be cut short or too long.
    Loose,
}

/// It fails if nothing tells the size of the picture. The ROM may be checked `against` an original.
pub fn fit(
    path: &Path,
    against: Option<&Path>,
    (target, reading): (&Target, &RomFlags),
    files: &mut Files,
) -> Result<Fit> {
    let bytes = files.read(path, Limit::MEMORY)?;
    let rom = open_damaged(bytes, path, &reading.format, files)?.at(reading)?;
    if rom.record().is_some() {
        return Ok(Fit::Recorded);
    }
    let picture = against.map(|path| Input::read(path, files).ok());
    let mut memory_at = |size: Option<Size>| -> Result<(Size, usize, bool)> {
        let (mut rom, mut clues) = (rom.clone(), RomClues::new(target, reading));
        clues.needs.size = size;
        let board = clues.card(&mut rom, files)?.board;
        let (memory, words) = (&board.memories()[0], rom.file.rom.iter());
        let is_exact =
            words.len() == memory.depth && words.clone().all(|word| word <= low_bits(memory.width));
        let ratio = words.len().max(memory.depth) / words.len().min(memory.depth).max(1);
        Ok((board.size(), ratio, is_exact))
    };
    match memory_at(picture.as_ref().and_then(|own| Some(own.as_ref()?.size()))) {
        Ok((_, _, true)) => Ok(Fit::Exact),
        Ok((_, ratio, _)) if ratio < UNRELATED => Ok(Fit::Loose),
        _ => match memory_at(None) {
            Ok((size, _, true)) => Ok(Fit::Resized(size)),
            // Two ROMs can be compared on no card at all.
            Err(error) if !matches!(picture, Some(None)) || !target.is_empty() => Err(error),
            _ => Ok(Fit::Loose),
        },
    }
}
