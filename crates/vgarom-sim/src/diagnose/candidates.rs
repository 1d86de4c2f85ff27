//! The single faults that are worth trying on a memory.

use vgarom_core::{RomImage, low_bits};

use crate::faults::map::{MemoryMap, RowLayout};
use crate::faults::suspect::SuspectRom;
use crate::faults::theory::{RomFault, Step, Turn, Widths, levels};
use crate::limits::{
    BLIND_OFFSETS, FAR_OFFSETS, FURTHER_MEMORY_OFFSETS, LIVE_SPARE_BITS, NEAR_OFFSETS,
    SHORTEST_BLANK,
};

const CHANNEL_ORDERS: [[u8; 3]; 5] = [[2, 1, 0], [1, 0, 2], [0, 2, 1], [1, 2, 0], [2, 0, 1]];
/// The most banks that are looked through.
const MOST_BANKS: usize = 256;
/// The bytes before the pixels of an 8-bit BMP file.
const BMP_HEADER: i32 = 1078;

#[derive(Default)]
pub(super) struct Candidates {
    pub all: Vec<Step>,
    /// Offsets that are too many to try with every seed.
    pub middling: Vec<Step>,
    /// Offsets that are too many to try with a second fault.
    pub far: Vec<Step>,
    /// Faults so thorough that a second one shows no sign until they are undone.
    pub seeds: Vec<Step>,
}

impl Candidates {
    pub(super) fn of(memories: &[SuspectRom], is_screen: bool) -> Self {
        let mut found = Self::default();
        for memory in memories {
            let steps = |faults: Vec<RomFault>| {
                faults.into_iter().map(|fault| Step {
                    memory: memory.index,
                    fault,
                })
            };
            let (seeds, others) = (seeds(memory, is_screen), others(memory, is_screen));
            found.all.extend(steps(seeds.clone()));
            found.all.extend(steps(
                others
                    .into_iter()
                    .filter(|fault| !seeds.contains(fault))
                    .collect(),
            ));
            found.seeds.extend(steps(seeds));
            if memory.index == 0 {
                let offsets = |least: i32, most: i32| {
                    let sizes = least + 1..=most.min(memory.rom.depth() as i32 * 3 / 4);
                    sizes
                        .flat_map(|words| [words, -words])
                        .map(RomFault::offset)
                        .collect()
                };
                found
                    .middling
                    .extend(steps(offsets(BLIND_OFFSETS, NEAR_OFFSETS)));
                found.far.extend(steps(offsets(NEAR_OFFSETS, FAR_OFFSETS)));
            }
        }
        found
    }
}

fn seeds(memory: &SuspectRom, is_screen: bool) -> Vec<RomFault> {
    let map = &memory.map;
    let mut faults: Vec<RomFault> = (0..memory.mended.len() as u8)
        .map(RomFault::Damage)
        .collect();
    if let Some(grid) = map
        .grid
        .as_ref()
        .filter(|grid| grid.columns * grid.rows > 1)
    {
        let (columns, rows) = (grid.columns, grid.rows);
        faults.extend(
            [(columns, 0), (0, rows), (columns, rows)]
                .map(|(columns, rows)| RomFault::Flip { columns, rows }),
        );
        faults.extend(turns(grid, map).into_iter().map(RomFault::Transpose));
        faults.extend(
            likely_strides(memory.rom, grid)
                .into_iter()
                .map(RomFault::Stride),
        );
    }
    if map
        .lanes
        .is_some_and(|lanes| map.grid.is_some() && !map.screen_width.is_multiple_of(lanes.count))
    {
        faults.push(RomFault::Unpadded);
    }
    if map.font.is_some() {
        faults.extend([RomFault::GlyphOrder, RomFault::GlyphUpsideDown]);
    }
    if map.lanes.is_some() {
        faults.push(if map.font.is_some() {
            RomFault::GlyphMirror
        } else {
            RomFault::PixelOrder
        });
    }
    if let Some(channels) = &map.channels {
        for order in CHANNEL_ORDERS {
            let mut moves = channels.bits.iter().zip(order);
            let is_uneven = moves
                .any(|(place, channel)| place.len() != channels.bits[usize::from(channel)].len());
            faults.push(RomFault::Channels {
                order,
                widths: Widths::Kept,
            });
            faults.extend(is_uneven.then_some(RomFault::Channels {
                order,
                widths: Widths::Squeezed,
            }));
        }
    }
    if let Some(memories) = map.channel_memories.filter(|_| is_screen) {
        faults.extend(CHANNEL_ORDERS.map(|order| RomFault::Chips { memories, order }));
    }
    if map.bytes() > 1 {
        faults.push(RomFault::ByteOrder);
    }
    if !memory.tables[0].is_empty() {
        faults.push(RomFault::Indices(0));
    }
    let used = used_bits(map);
    // Bits that drive nothing were inverted with the rest if they are now set.
    let sample = memory.rom.get(memory.rom.depth().min(map.depth) / 8);
    let spare = sample.map_or(0, |word| word & !used);
    faults.push(RomFault::Invert(used | spare));
    if !is_screen || memory.index == 0 && !map.is_direct {
        faults.extend((0..map.width.min(8)).map(|line| RomFault::Invert(1 << line)));
    }
    let live = live_bits(memory, is_screen);
    let counts = [map.width.min(live), 64 - used.leading_zeros(), live];
    faults.extend(
        counts
            .into_iter()
            .filter(|&count| count > 1)
            .map(|count| RomFault::Reversed(count as u8)),
    );
    faults.extend((!is_screen).then_some(RomFault::Invert(low_bits(map.width))));
    distinct(faults)
}

fn distinct<T: PartialEq>(items: Vec<T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

/// The bits of a word that reach the screen, as far as is known.
fn used_bits(map: &MemoryMap) -> u64 {
    match &map.channels {
        Some(channels) if channels.starts == [0] && channels.parity.is_none() => {
            let top = channels
                .bits
                .iter()
                .flatten()
                .max()
                .map_or(0, |top| top + 1);
            // One bit above three single ones may be the intensity that they share.
            low_bits(if top == 3 { 4 } else { top }.min(map.width))
        }
        _ => low_bits(map.width),
    }
}

/// How many bits of a word may hold part of the picture. Those that drive nothing and hardly change
/// do not.
fn live_bits(memory: &SuspectRom, is_screen: bool) -> u32 {
    let (used, rom) = (used_bits(&memory.map), memory.rom);
    let changes = |mask: u64| {
        let pairs = rom.iter().zip(rom.range(1..rom.depth()));
        pairs.filter(|(one, next)| (one ^ next) & mask != 0).count()
    };
    let is_spare_live =
        !is_screen || changes(!used) as f32 > changes(used) as f32 * LIVE_SPARE_BITS;
    if is_spare_live {
        memory.map.bytes() * 8
    } else {
        used.count_ones()
    }
}

fn others(memory: &SuspectRom, is_screen: bool) -> Vec<RomFault> {
    let map = &memory.map;
    let pairs =
        |lines: u32| (0..lines as u8).flat_map(|high| (0..high).map(move |low| (low, high)));
    let lines = map.address_lines();
    let mut faults: Vec<RomFault> = pairs(lines)
        .map(|(low, high)| RomFault::AddressSwap(low, high))
        .collect();
    faults.extend(levels(lines).map(|(line, level)| RomFault::AddressStuck(line, level)));
    faults.extend((0..lines).map(|line| RomFault::AddressInvert(1 << line)));
    faults.extend((2..=lines).map(|count| RomFault::AddressInvert(low_bits(count) as u32)));
    if let Some(size) = map.bank_size.filter(|&size| size > 0) {
        let banks = memory.rom.depth().div_ceil(size as usize).min(MOST_BANKS) as u32;
        faults.extend(
            (0..banks)
                .filter(|&bank| bank != map.bank)
                .map(RomFault::Bank),
        );
    }
    let swappable = live_bits(memory, is_screen).min(map.width.max(8));
    faults.extend(pairs(swappable).map(|(low, high)| RomFault::DataSwap(low, high)));
    faults.extend(levels(map.width).map(|(line, level)| RomFault::DataStuck(line, level)));
    faults.extend((0..map.width).map(|line| RomFault::Invert(1 << line)));
    if let Some(channels) = map
        .channels
        .as_ref()
        .filter(|channels| channels.bits[1].len() > 1)
    {
        let everywhere = |bit: &u32| {
            channels
                .starts
                .iter()
                .fold(0, |mask, start| mask | 1 << (start + bit))
        };
        faults.extend(
            channels
                .bits
                .iter()
                .map(|bits| RomFault::Invert(bits.iter().map(everywhere).sum())),
        );
        faults.push(RomFault::ChannelsReversed);
    }
    faults.extend(blank_from(memory.rom).map(RomFault::Blank));
    if let Some(grid) = map.grid.as_ref().filter(|grid| grid.rows > 1) {
        faults.extend(strides(grid).map(RomFault::Stride));
        if grid.is_linear() {
            faults.extend(strides(grid).map(RomFault::ReadStride));
            faults.extend(wider_flips(grid, map.depth));
        }
    }
    faults.extend(offsets(memory));
    faults
}

/// Where the words that are all the same, to the end of the file, begin.
fn blank_from(rom: &RomImage) -> Option<u32> {
    let last = rom.iter().next_back()?;
    let from = rom.iter().rposition(|word| word != last)? + 1;
    (rom.depth() - from >= SHORTEST_BLANK).then_some(from as u32)
}

fn turns(grid: &RowLayout, map: &MemoryMap) -> Vec<Turn> {
    let lanes = map.lanes.map_or(1, |lanes| lanes.count);
    let aparts = [
        grid.rows,
        grid.rows.next_multiple_of(lanes),
        grid.rows.next_power_of_two(),
    ];
    let aparts = aparts
        .into_iter()
        .chain([grid.stride / grid.unit * lanes])
        .filter(|&apart| apart >= grid.rows);
    distinct(
        aparts
            .map(Turn::Columns)
            .chain([Turn::Cropped, Turn::Stretched])
            .collect(),
    )
}

/// Flips of the whole memory or of whole rows, with the words that are not shown.
fn wider_flips(grid: &RowLayout, depth: usize) -> Vec<RomFault> {
    let all_rows = (depth as u32).min(grid.bank_size) / grid.stride;
    let heights = [0, grid.rows, grid.rows.next_power_of_two(), all_rows];
    let sizes = [0, grid.columns, grid.stride]
        .into_iter()
        .flat_map(|columns| heights.map(|rows| (columns, rows)));
    distinct(
        sizes
            .skip(1)
            .map(|(columns, rows)| RomFault::Flip { columns, rows })
            .collect(),
    )
}

fn strides(grid: &RowLayout) -> impl Iterator<Item = u32> {
    let usual = [
        256,
        320,
        512,
        640,
        800,
        1024,
        2048,
        grid.columns * 3,
        grid.stride * 3,
        grid.stride * 4,
    ];
    let most = (grid.stride * 2 + 8).max(208);
    let all = (grid.columns.div_ceil(2)..=most)
        .chain(usual.into_iter().filter(move |&stride| stride > most));
    all.filter(|&stride| stride != grid.stride || !grid.is_linear())
}

/// The strides at which the file most resembles itself, and the usual mistakes.
fn likely_strides(rom: &RomImage, grid: &RowLayout) -> Vec<u32> {
    let busy: Vec<usize> = (1..rom.depth())
        .filter(|&at| rom.word(at) != rom.word(at - 1))
        .collect();
    let some: Vec<usize> = busy
        .iter()
        .copied()
        .step_by((busy.len() / 1500) | 1)
        .collect();
    let unlikeness = |stride: &u32| -> u32 {
        // Two rows down as well, because a dither makes neighbouring rows differ.
        let differ = |at: usize, rows: usize| {
            let below = rom.checked_word(at + rows * *stride as usize);
            below.map_or(2, |word| (word ^ rom.word(at)).count_ones())
        };
        some.iter().map(|&at| differ(at, 1) + differ(at, 2)).sum()
    };
    let mut ranked: Vec<u32> = strides(grid).chain([grid.stride]).collect();
    ranked.sort_by_cached_key(unlikeness);
    ranked.truncate(if ranked[0] == grid.stride { 1 } else { 3 });
    ranked.extend([grid.columns, grid.columns.next_power_of_two()]);
    ranked.retain(|&stride| stride != grid.stride || !grid.is_linear());
    ranked
}

fn offsets(memory: &SuspectRom) -> Vec<RomFault> {
    let (map, length) = (&memory.map, memory.rom.depth() as i32);
    let near = if memory.index == 0 {
        BLIND_OFFSETS
    } else {
        FURTHER_MEMORY_OFFSETS
    }
    .min(length * 3 / 4);
    let mut sizes: Vec<i32> = (1..=near)
        .chain((0..map.address_lines()).map(|line| 1 << line))
        .collect();
    let extra = (length - map.depth as i32).abs();
    sizes.extend([extra, extra + 1, extra - 1, BMP_HEADER]);
    sizes.extend(
        map.grid
            .iter()
            .flat_map(|grid| (1..grid.rows / 2).map(|rows| (rows * grid.stride) as i32)),
    );
    sizes.extend(
        map.font
            .iter()
            .flat_map(|font| (1..=64).map(|glyphs| (glyphs * font.per_glyph) as i32)),
    );
    sizes.retain(|size| (1..length).contains(size));
    sizes.sort_unstable();
    sizes.dedup();
    let mut faults: Vec<RomFault> = sizes
        .into_iter()
        .flat_map(|words| [words, -words])
        .map(RomFault::offset)
        .collect();
    for bytes in 1..map.bytes().min(4) as u8 {
        let sizes = (-8..(near / map.bytes() as i32).min(80))
            .chain([extra - 1, BMP_HEADER / map.bytes() as i32]);
        faults.extend(sizes.map(|words| RomFault::Offset {
            words,
            bytes,
            wraps: false,
        }));
    }
    faults
}
