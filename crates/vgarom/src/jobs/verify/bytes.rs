//! A list of bytes for a memory of wider words, as display libraries keep their pictures.

use vgarom_core::{Endian, Result, RomImage};

use crate::compare::verification::{Verdict, Verification};
use crate::roms::set::RomSet;

fn bytes_in_a_word(set: &RomSet) -> usize {
    set.card.board.memories()[0].width.div_ceil(8) as usize
}

/// Whether each word of the first memory takes several of the file's.
pub(super) fn is_split(set: &RomSet) -> bool {
    let (rom, size) = (&set.roms[0], bytes_in_a_word(set));
    let has_room = rom.depth() >= set.card.board.memories()[0].depth * size;
    size > 1
        && set.record.is_none()
        && (rom.width() == 8 || has_room && rom.iter().all(|word| word <= 0xFF))
}

/// The set with those bytes joined into words.
pub(super) fn joined(set: &RomSet, endian: Endian) -> Result<RomSet> {
    let size = bytes_in_a_word(set);
    let (rom, join) = (&set.roms[0], |word: u64, byte: u64| word << 8 | byte);
    let words = (0..rom.depth()).step_by(size).map(|first| match endian {
        Endian::Big => rom.range(first..first + size).fold(0, join),
        Endian::Little => rom.range(first..first + size).rfold(0, join),
    });
    let mut joined = set.clone();
    joined.roms[0] = RomImage::from_words(8 * size as u32, words.collect())?;
    // They were about the number and the width of the file's own words.
    joined
        .warnings
        .retain(|warning| !warning.contains(" words"));
    Ok(joined)
}

/// Says how the file was read. A file that the card could not load as it stands is at best similar.
pub(super) fn mention(found: &mut Verification, set: &RomSet, endian: Endian) {
    let count = match bytes_in_a_word(set) {
        2 => "two".to_owned(),
        3 => "three".to_owned(),
        count => count.to_string(),
    };
    let first = if endian == Endian::Big { "high" } else { "low" };
    let words = format!("the file has {count} bytes a pixel, the {first} one first");
    if found.verdict == Verdict::Differs {
        found.notes.push(words);
    } else {
        found.verdict = Verdict::Similar;
        found.summary = format!("{words}; {}", found.summary);
    }
}
