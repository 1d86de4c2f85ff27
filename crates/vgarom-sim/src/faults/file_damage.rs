//! Damage that a file shows in itself, whatever the picture: text mode, UTF-8 and byte addresses.

use vgarom_core::{Endian, RomImage};

use super::map::MemoryMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Damage {
    /// A carriage return was put before each of `count` line feeds, the first at this byte.
    Crlf { count: usize, first: usize },
    /// `count` bytes over 127 were encoded as characters.
    Utf8 { count: usize },
    /// Each run of this many words starts at its byte address.
    ByteAddresses { run: usize },
}

/// A file with its damage undone.
pub(crate) struct Mended {
    pub damage: Vec<Damage>,
    pub words: Vec<u64>,
    /// The addresses whose words are gone for good, in order.
    pub lost: Vec<u32>,
}

/// What Windows-1252 has from 0x80 to 0x9F.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

/// A byte, or `None` where a decoder gave up on it.
type Bytes = Vec<Option<u8>>;

/// Every way of mending the file that its contents allow.
pub(crate) fn mend(rom: &RomImage, map: &MemoryMap) -> Vec<Mended> {
    let bytes = rom.to_bytes(map.endian);
    let size = rom.width().div_ceil(8) as usize;
    let mut forms: Vec<(Vec<Damage>, Bytes)> = Vec::new();
    if let Some((damage, decoded)) = without_utf8(&bytes) {
        forms.extend(without_crlf(&decoded).map(|(second, bytes)| (vec![damage, second], bytes)));
        forms.push((vec![damage], decoded));
    }
    if bytes.windows(2).any(|pair| pair == b"\r\n") {
        let bytes: Bytes = bytes.into_iter().map(Some).collect();
        forms.extend(without_crlf(&bytes).map(|(damage, bytes)| (vec![damage], bytes)));
    }
    let mut mended: Vec<Mended> = forms
        .into_iter()
        .map(|(damage, bytes)| as_words(damage, &bytes, size, map.endian))
        .collect();
    mended.extend(closed_up(rom, map));
    mended
}

fn without_crlf(bytes: &[Option<u8>]) -> Option<(Damage, Bytes)> {
    let is = |at: usize, byte: u8| bytes.get(at) == Some(&Some(byte));
    let feeds: Vec<usize> = (0..bytes.len()).filter(|&at| is(at, b'\n')).collect();
    let returns: Vec<usize> = feeds
        .iter()
        .filter_map(|at| at.checked_sub(1))
        .filter(|&at| is(at, b'\r'))
        .collect();
    // Text mode spares no line feed, but a header that was added later may have some.
    if returns.len() * 10 < feeds.len() * 9 {
        return None;
    }
    let damage = Damage::Crlf {
        count: returns.len(),
        first: *returns.first()?,
    };
    let kept = (0..bytes.len()).filter(|&at| !(is(at, b'\r') && is(at + 1, b'\n')));
    Some((damage, kept.map(|at| bytes[at]).collect()))
}

fn without_utf8(bytes: &[u8]) -> Option<(Damage, Bytes)> {
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let text = bytes.utf8_chunks().next()?.valid();
    // A file that was cut to length may end inside a character, and one that was padded in blank
    // bytes.
    let rest = bytes.get(text.len() + 2..).unwrap_or_default();
    let count = text.chars().filter(|letter| !letter.is_ascii()).count();
    if count == 0 || rest.iter().any(|&byte| byte != 0 && byte != 0xFF) {
        return None;
    }
    let byte = |letter: char| {
        let windows = || {
            WINDOWS_1252
                .chars()
                .zip(0x80..)
                .find(|&(known, _)| known == letter)
        };
        u8::try_from(letter).ok().or_else(|| Some(windows()?.1))
    };
    Some((Damage::Utf8 { count }, text.chars().map(byte).collect()))
}

fn as_words(damage: Vec<Damage>, bytes: &[Option<u8>], size: usize, endian: Endian) -> Mended {
    let join = |word: u64, byte: &Option<u8>| word << 8 | u64::from(byte.unwrap_or(0));
    let words = bytes.chunks_exact(size).map(|bytes| match endian {
        Endian::Big => bytes.iter().fold(0, join),
        Endian::Little => bytes.iter().rev().fold(0, join),
    });
    let lost = bytes
        .chunks_exact(size)
        .zip(0..)
        .filter(|(bytes, _)| bytes.contains(&None))
        .map(|(_, at)| at);
    Mended {
        damage,
        words: words.collect(),
        lost: lost.collect(),
    }
}

/// The words without the gaps that byte addresses leave, or joined again if each holds only one
/// byte.
fn closed_up(rom: &RomImage, map: &MemoryMap) -> Option<Mended> {
    let size = map.bytes() as usize;
    if size == 1 {
        return None;
    }
    let records = |run: usize| (0..rom.depth()).step_by(run * size);
    let leaves_gaps = |&run: &usize| {
        let mut gaps = records(run).flat_map(|start| rom.range(start + run..start + run * size));
        gaps.next()
            .is_some_and(|first| gaps.all(|word| word == first))
    };
    if let Some(run) = (1..=32).find(leaves_gaps) {
        let words = records(run)
            .flat_map(|start| rom.range(start..start + run))
            .collect();
        return Some(Mended {
            damage: vec![Damage::ByteAddresses { run }],
            words,
            lost: Vec::new(),
        });
    }
    let bytes: Option<Bytes> = rom
        .iter()
        .map(|word| u8::try_from(word).ok().map(Some))
        .collect();
    Some(as_words(
        vec![Damage::ByteAddresses { run: 0 }],
        &bytes?,
        size,
        map.endian,
    ))
}
