//! Faults in the user's terms, each with its remedy.

use vgarom_core::text::{counted, grouped};

use super::file_damage::Damage;
use super::map::MemoryMap;
use super::suspect::SuspectRom;
use super::theory::RomFault;
use super::wire::{Bus, Wire};
use crate::CHANNELS;

/// One reason why a picture is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// One word for scripts, such as `stride`, `channel-order` or `crlf`.
    pub kind: &'static str,
    /// The memory that it is in, as an index into the board's.
    pub memory: usize,
    /// What is wrong, as a sentence with no capital and no full stop.
    pub description: String,
    /// What to do about it, likewise.
    pub remedy: String,
    /// Whether the file can be repaired without the picture.
    pub can_be_undone: bool,
    /// Whether some bits of every pixel are gone even then.
    pub drops_bits: bool,
    /// The line that it is on, or the two.
    pub wires: Vec<Wire>,
    /// If it was seen in a photograph, its spelling as a [`Miswiring`](super::miswiring::Miswiring).
    pub fault: Option<String>,
}

/// What is said of a fault, whichever memory it is in.
struct Wording {
    kind: &'static str,
    description: String,
    remedy: String,
}

fn words(kind: &'static str, description: impl Into<String>, remedy: impl Into<String>) -> Wording {
    Wording {
        kind,
        description: description.into(),
        remedy: remedy.into(),
    }
}

const BRIDGE_REMEDY: &str = "look for solder between them, or two wires in one row";

pub(crate) fn of(fault: RomFault, memory: &SuspectRom) -> Vec<Cause> {
    let all = match fault {
        RomFault::Damage(form) => memory.mended[usize::from(form)]
            .damage
            .iter()
            .map(|&one| damage(one))
            .collect(),
        RomFault::Blank(_) | RomFault::Short => vec![truncation(fault, memory)],
        _ if fault.moves_words() => vec![layout(fault, memory)],
        _ => vec![colour(fault, &memory.map)],
    };
    let cause = |Wording {
                     kind,
                     mut description,
                     remedy,
                 }| {
        if memory.index > 0 {
            description = format!("in the {}, {description}", memory.map.name);
        }
        Cause {
            kind,
            memory: memory.index,
            description,
            remedy,
            can_be_undone: fault.can_be_undone(),
            drops_bits: fault.drops_bits(),
            wires: Wire::of(fault, memory),
            fault: None,
        }
    };
    all.into_iter().map(cause).collect()
}

fn damage(damage: Damage) -> Wording {
    match damage {
        Damage::Crlf { count, first } => words(
            "crlf",
            format!(
                "carriage returns were inserted: a 0x0D stands before each 0x0A ({} in all, the \
                 first at byte {first})",
                grouped(count)
            ),
            "write and copy the file in binary mode: open(name, \"wb\"), not \"w\"",
        ),
        Damage::Utf8 { count } => words(
            "utf8",
            format!(
                "the file was saved as UTF-8 text, which made {} over 127 longer",
                counted(count, "byte")
            ),
            "write bytes, not characters: bytes([n]) to a file opened with \"wb\", not chr(n)",
        ),
        Damage::ByteAddresses { run } => words(
            "hex-addressing",
            match run {
                0 => {
                    "the addresses count bytes and the memory counts words, so each word gets one \
                     byte"
                }
                _ => {
                    "the addresses count bytes and the memory counts words, so the words land with \
                     gaps between"
                }
            }
            .to_owned(),
            "write word addresses (--format quartus-hex), or a .mif; if bytes are meant, give \
             --in-format hex",
        ),
    }
}

fn truncation(fault: RomFault, memory: &SuspectRom) -> Wording {
    let description = match fault {
        RomFault::Blank(from) => format!(
            "the contents stop short: every word from address {from} on is {:#04x}",
            memory.rom.word(from as usize)
        ),
        _ => format!(
            "the file is short: it has {} of {}",
            grouped(memory.rom.depth()),
            counted(memory.map.depth, "word")
        ),
    };
    words(
        "truncated",
        description,
        "write it again in full, and close the file before the script ends",
    )
}

/// A cause for those of the first memory's `lines` that are stuck low, and one for those that are
/// stuck high, as `levels` tells.
pub(crate) fn stuck(bus: Bus, lines: u64, levels: u64) -> Vec<Cause> {
    let cause = |(lines, is_high)| {
        let wording = stuck_at(bus, lines, is_high);
        Cause {
            kind: wording.kind,
            memory: 0,
            description: wording.description,
            remedy: wording.remedy,
            can_be_undone: false,
            drops_bits: false,
            wires: Vec::new(),
            fault: None,
        }
    };
    let groups = [(lines & !levels, false), (lines & levels, true)].into_iter();
    groups.filter(|&(lines, _)| lines != 0).map(cause).collect()
}

fn stuck_at(bus: Bus, lines: u64, is_high: bool) -> Wording {
    let (kind, noun, letter) = match bus {
        Bus::Address => ("address-stuck", "address", 'A'),
        Bus::Data => ("data-stuck", "data", 'D'),
    };
    let (low, high, count) = (lines.trailing_zeros(), lines.ilog2(), lines.count_ones());
    let names = match count > 2 && count == high - low + 1 {
        true => format!("{letter}{low} to {letter}{high}"),
        false => names(letter, lines),
    };
    let level = u8::from(is_high);
    let description = match (bus, count) {
        (Bus::Address, 1) => format!(
            "address line {names} is stuck at {level}, so half of the words stand in for the rest"
        ),
        (Bus::Data, 1) => format!("data line {names} is stuck at {level}"),
        _ => format!("{noun} lines {names} are stuck at {level}"),
    };
    let short = if is_high { "the supply" } else { "ground" };
    let remedy = match count {
        1 => format!("look for a loose wire, or a short to {short} on {names}"),
        _ => {
            "look at the chip or the connector that those lines share, and at its supply".to_owned()
        }
    };
    words(kind, description, remedy)
}

fn layout(fault: RomFault, memory: &SuspectRom) -> Wording {
    let map = &memory.map;
    let wanted = map.grid.as_ref().map_or(0, |grid| grid.stride);
    match fault {
        RomFault::Stride(_) if map.grid.as_ref().is_some_and(|grid| !grid.is_linear()) => words(
            "stride",
            "the rows simply follow one another, which is not how the card's address lines are \
             wired",
            "convert the picture with this board's file",
        ),
        RomFault::Stride(stride) => words(
            "stride",
            format!("the rows are {stride} words apart, and the card's stride is {wanted}"),
            format!(
                "put each pixel at y * {wanted} + x; or, if the card's stride is {stride}, give \
                 --layout linear --stride {stride}"
            ),
        ),
        RomFault::ReadStride(stride) => words(
            "stride",
            format!(
                "the rows were read out {stride} words apart, and the picture's stride is {wanted}"
            ),
            format!("use a stride of {wanted} wherever the picture is read"),
        ),
        RomFault::Offset { words, bytes, .. } => offset(words, bytes, memory),
        RomFault::Flip { columns, rows } => {
            let (what, remedy) = match (columns, rows) {
                (0, _) => (
                    "upside down",
                    "store the top row first; a BMP file has the bottom row first",
                ),
                (_, 0) => ("mirrored left to right", "store each row from the left"),
                _ => (
                    "both mirrored and upside down",
                    "store the top row first, and each row from the left",
                ),
            };
            words("flip", format!("the picture is {what}"), remedy.to_owned())
        }
        RomFault::AddressSwap(one, other) => words(
            "address-swap",
            format!("address lines A{one} and A{other} are swapped"),
            "exchange those two wires, on the card or on the programmer",
        ),
        RomFault::AddressBridge(one, other) => words(
            "address-bridge",
            format!("address lines A{one} and A{other} touch"),
            BRIDGE_REMEDY,
        ),
        RomFault::AddressInvert(mask) => words(
            "address-invert",
            match mask.count_ones() {
                1 => format!("address line A{} is inverted", mask.ilog2()),
                count => format!("address lines A0 to A{} are inverted", count - 1),
            },
            "look for an inverting buffer or a counter that runs down, on the card or on the \
             programmer",
        ),
        RomFault::Bank(bank) => words(
            "bank",
            format!(
                "the picture is in bank {bank}, and the card shows bank {}",
                map.bank
            ),
            format!("give --bank {bank}, and set the card's bank switches to match"),
        ),
        RomFault::Unpadded => words(
            "unpadded-rows",
            "the rows are not padded to whole words: each starts where the last one ended",
            "fill the last word of each row with zeros, and start the next row in a new word",
        ),
        RomFault::AddressStuck(line, is_high) => stuck_at(Bus::Address, 1 << line, is_high),
        RomFault::GlyphUpsideDown => words(
            "glyph-mirror",
            "each glyph is upside down",
            "store each glyph's top line first",
        ),
        RomFault::GlyphOrder => {
            let orders = ["line by line", "glyph by glyph"];
            let card = usize::from(map.font.is_some_and(|font| font.per_glyph > font.per_line));
            words(
                "glyph-order",
                format!(
                    "the glyphs are stored {}, and the card reads them {}",
                    orders[1 - card],
                    orders[card]
                ),
                format!(
                    "make the font again with --order {}",
                    ["line", "glyph"][card]
                ),
            )
        }
        _ => words(
            "transpose",
            "the picture is transposed: its columns are stored as rows",
            "make y the outer loop and x the inner one; NumPy indexes [y, x], and Pillow [x, y]",
        ),
    }
}

fn offset(count: i32, bytes: u8, memory: &SuspectRom) -> Wording {
    let map = &memory.map;
    let in_bytes = count * map.bytes() as i32 + i32::from(bytes);
    let size = match (bytes, map.bytes()) {
        (0, 2..) => counted(count.unsigned_abs(), "word"),
        _ => counted(in_bytes.unsigned_abs(), "byte"),
    };
    if in_bytes < 0 {
        let description = format!("everything is {size} too early: the start is missing");
        return words(
            "offset",
            description,
            "start writing at address 0, and skip nothing",
        );
    }
    let start = memory.rom.to_bytes(map.endian);
    let headers: [(&[u8], &str); 5] = [
        (b"BM", "BMP"),
        (b"P5", "PGM"),
        (b"P6", "PPM"),
        (b"\x93NUMPY", "NumPy"),
        (b"\x72\xB5\x4A\x86", "PSF"),
    ];
    let description = match headers.iter().find(|(magic, _)| start.starts_with(magic)) {
        Some((_, format)) => format!("a {format} header of {size} was left at the start"),
        None => format!("everything is {size} too late, as if a header had been left at the start"),
    };
    words(
        "offset",
        description,
        format!("drop the first {size}, so that the first pixel is at address 0"),
    )
}

fn names(letter: char, mask: u64) -> String {
    let names: Vec<String> = (0..64)
        .filter(|line| mask >> line & 1 == 1)
        .map(|line| format!("{letter}{line}"))
        .collect();
    names.join(", ")
}

fn colour(fault: RomFault, map: &MemoryMap) -> Wording {
    match fault {
        RomFault::Channels { order, .. } => channel_order(order),
        RomFault::Chips { order, .. } => Wording {
            remedy: "each channel has a memory of its own: exchange the files, or the chips"
                .to_owned(),
            ..channel_order(order)
        },
        RomFault::DataSwap(one, other) => words(
            "data-swap",
            format!("data lines D{one} and D{other} are swapped"),
            "exchange those two wires",
        ),
        RomFault::DataBridge(one, other) => words(
            "data-bridge",
            format!("data lines D{one} and D{other} touch"),
            BRIDGE_REMEDY,
        ),
        RomFault::Reversed(count) => words(
            "data-swap",
            format!(
                "the bits of each word are reversed: D0 to D{} are in the opposite order",
                count - 1
            ),
            "turn the data wires round, so that D0 is the least significant",
        ),
        RomFault::ChannelsReversed => words(
            "data-swap",
            "the bits of each colour are reversed",
            "give the most significant bit the smallest resistor",
        ),
        RomFault::Invert(mask) => words(
            "data-invert",
            match mask.count_ones() {
                1 if map.width > 1 => format!("data line {} is inverted", names('D', mask)),
                _ if mask & 1 == 1 && mask.count_ones() * 2 > map.width => {
                    "every bit is inverted".to_owned()
                }
                _ => format!("data lines {} are inverted", names('D', mask)),
            },
            "look for an inverting buffer, or a `~` or `255 -` in the script",
        ),
        RomFault::DataStuck(line, is_high) => stuck_at(Bus::Data, 1 << line, is_high),
        RomFault::LowBits => words(
            "low-bits",
            "each channel kept its low bits, not its top ones",
            "shift each value down, as in `v >> 5` for three bits, and do not mask it with `v & 7`",
        ),
        RomFault::ByteOrder => words(
            "byte-order",
            "the bytes of each word are in the opposite order",
            "write it with the other --endian; or, if the card wants it so, read it with the \
             other --in-endian",
        ),
        RomFault::PixelOrder => words(
            "pixel-order",
            "the pixels within each word are in the opposite order",
            "pack them from the other end of the word; or, if the card wants it so, give the \
             other --bit-order",
        ),
        RomFault::GlyphMirror => words(
            "glyph-mirror",
            "each glyph is mirrored left to right",
            "make the font again with the other --bit-order",
        ),
        _ => words(
            "indices",
            "it holds palette indices, and the card takes them for colours",
            "store each pixel's colour, not its index: convert the picture to RGB first",
        ),
    }
}

fn channel_order(order: [u8; 3]) -> Wording {
    let name = |channel: u8| CHANNELS[usize::from(channel)];
    let moved: Vec<u8> = (0..3)
        .filter(|&place| order[usize::from(place)] != place)
        .collect();
    let description = match moved[..] {
        [one, other] => format!("{} and {} are swapped", name(one), name(other)),
        _ => {
            let shows = |&place: &u8| {
                format!(
                    "{} shows as {}",
                    name(order[usize::from(place)]),
                    name(place)
                )
            };
            format!(
                "the channels are rotated: {}",
                moved.iter().map(shows).collect::<Vec<_>>().join(", ")
            )
        }
    };
    let hint = if order == [2, 1, 0] {
        " (OpenCV and BMP files keep blue first)"
    } else {
        ""
    };
    words(
        "channel-order",
        description,
        format!("store the channels in the card's order{hint}, or move the DAC's wires"),
    )
}
