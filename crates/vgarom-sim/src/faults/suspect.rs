//! A memory under suspicion, and what each of its words was before some faults.

use vgarom_core::{Endian, RomImage, low_bits};

use super::file_damage::{self, Mended};
use super::map::{Channels, Font, Lanes, MemoryMap, Place, RowLayout};
use super::theory::{RomFault, Step, Turn, Widths};

pub(crate) struct SuspectRom<'a> {
    pub index: usize,
    pub map: MemoryMap,
    pub rom: &'a RomImage,
    /// The file with each kind of damage undone that it shows signs of.
    pub mended: Vec<Mended>,
    /// Ways of turning indices into pixels. The first is the picture's own palette, and may be
    /// empty.
    pub tables: Vec<Vec<u64>>,
}

/// A word, some of whose bits may be lost.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    pub value: u64,
    /// A mask of the lost bits.
    pub unknown: u64,
}

/// Why a theory gives no word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    /// The fault destroyed it.
    Lost,
    /// It lies past the end of the file.
    PastEnd,
    /// The file proves the theory wrong.
    Refuted,
}

type Read = Result<Word, Gap>;

impl Word {
    /// Moves the bits about, whether they are known or not.
    fn rearranged(self, by: impl Fn(u64) -> u64) -> Self {
        Self {
            value: by(self.value),
            unknown: if self.unknown == 0 {
                0
            } else {
                by(self.unknown)
            },
        }
    }
}

pub(crate) fn swap_bits(word: u64, one: u8, other: u8) -> u64 {
    let differs = (word >> one ^ word >> other) & 1;
    word ^ (differs << one | differs << other)
}

impl<'a> SuspectRom<'a> {
    pub(crate) fn new(index: usize, map: MemoryMap, rom: &'a RomImage) -> Self {
        Self {
            index,
            mended: file_damage::mend(rom, &map),
            map,
            rom,
            tables: vec![Vec::new()],
        }
    }

    /// The word that belonged at `address`, if `steps` are what happened.
    #[inline]
    pub(crate) fn read(&self, mut steps: &[Step], mut address: u32) -> Read {
        // Most of the faults that a search tries only change the address, so those are kept quick.
        while let Some((step, outer)) = steps.split_last() {
            address = match step.fault {
                _ if step.memory != self.index => address,
                RomFault::Offset {
                    words,
                    bytes: 0,
                    wraps: false,
                } => address.checked_add_signed(words).ok_or(Gap::Lost)?,
                RomFault::AddressSwap(one, other) => swap_bits(address.into(), one, other) as u32,
                RomFault::AddressInvert(lines) => address ^ lines,
                _ => return self.undo(&step.fault, outer, address),
            };
            steps = outer;
        }
        stored(self.rom.checked_word(address as usize))
    }

    fn undo(&self, &fault: &RomFault, outer: &[Step], address: u32) -> Read {
        let at = |address: u32| self.read(outer, address);
        let map = &self.map;
        match fault {
            RomFault::Offset {
                words,
                bytes,
                wraps,
            } => self.shifted(words, bytes.into(), wraps, outer, address),
            RomFault::Stride(_)
            | RomFault::ReadStride(_)
            | RomFault::Unpadded
            | RomFault::Flip { .. }
            | RomFault::Transpose(_) => {
                let grid = map.grid.as_ref().ok_or(Gap::Refuted)?;
                grid.place(address).map_or_else(
                    || at(address),
                    |place| self.moved(fault, grid, place, outer),
                )
            }
            RomFault::Bank(bank) => {
                let size = map.bank_size.ok_or(Gap::Refuted)?;
                at(address.wrapping_add(bank.wrapping_sub(map.bank).wrapping_mul(size)))
            }
            RomFault::AddressStuck(line, level) => match (at(address)?, at(address ^ 1 << line)) {
                (word, Ok(twin)) if word.value != twin.value => Err(Gap::Refuted),
                (word, _) if (address >> line & 1 == 1) == level => Ok(word),
                _ => Err(Gap::Lost),
            },
            RomFault::GlyphUpsideDown | RomFault::GlyphOrder => {
                at(glyph_address(map.font.ok_or(Gap::Refuted)?, fault, address))
            }
            RomFault::Damage(form) => {
                let mended = &self.mended[usize::from(form)];
                let is_lost = mended.lost.binary_search(&address).is_ok();
                if is_lost {
                    Err(Gap::Lost)
                } else {
                    stored(mended.words.get(address as usize).copied())
                }
            }
            RomFault::Blank(from) if address >= from => Err(Gap::Lost),
            _ => self.restored(fault, at(address)?, address),
        }
    }

    fn shifted(&self, words: i32, bytes: u32, wraps: bool, outer: &[Step], address: u32) -> Read {
        let at = |step: i64| {
            let from = i64::from(address) + i64::from(words) + step;
            let from = if wraps {
                from.rem_euclid(self.rom.depth().max(1) as i64)
            } else {
                from
            };
            self.read(outer, u32::try_from(from).map_err(|_| Gap::Lost)?)
        };
        if bytes == 0 {
            return at(0);
        }
        let (first, second, size) = (at(0)?, at(1)?, self.map.bytes());
        let join = |first: u64, second: u64| match self.map.endian {
            Endian::Big => {
                (first << (8 * bytes) | second >> (8 * (size - bytes))) & low_bits(8 * size)
            }
            Endian::Little => {
                (first >> (8 * bytes) | second << (8 * (size - bytes))) & low_bits(8 * size)
            }
        };
        Ok(Word {
            value: join(first.value, second.value),
            unknown: join(first.unknown, second.unknown),
        })
    }

    fn moved(&self, fault: RomFault, grid: &RowLayout, place: Place, outer: &[Step]) -> Read {
        let at = |address: u32| self.read(outer, address);
        let Place { bank, row, column } = place;
        match fault {
            RomFault::Stride(stride) if column >= stride => Err(Gap::Lost),
            RomFault::Stride(stride) => at(grid
                .bank_start(bank, stride)
                .saturating_add(row.saturating_mul(stride))
                .saturating_add(column)),
            RomFault::ReadStride(stride) => {
                let within = row * grid.stride + column;
                let (row, column) = (within / stride, within % stride);
                let is_read = row < grid.rows && column < grid.columns;
                if is_read {
                    at(grid.address(Place { bank, row, column }))
                } else {
                    Err(Gap::Lost)
                }
            }
            RomFault::Flip { columns, rows } => {
                let row = if row < rows { rows - 1 - row } else { row };
                if column >= columns {
                    return at(grid.address(Place { row, ..place }));
                }
                let part = column % grid.unit;
                let column = columns.saturating_sub(grid.unit + column - part) + part;
                let word = at(grid.address(Place { bank, row, column }))?;
                Ok(self
                    .map
                    .lanes
                    .map_or(word, |lanes| word.rearranged(|bits| lanes.reversed(bits))))
            }
            RomFault::Unpadded if row < grid.rows && column < grid.columns => {
                let lanes = self.map.lanes.ok_or(Gap::Refuted)?;
                self.gathered(lanes, column, outer, |x| {
                    let pixel = row * self.map.screen_width + x;
                    let start = grid.bank_start(bank, grid.stride);
                    Ok((
                        start.saturating_add(pixel / lanes.count),
                        pixel % lanes.count,
                    ))
                })
            }
            RomFault::Transpose(turn) if row < grid.rows && column < grid.columns => {
                match self.map.lanes {
                    Some(lanes) => self.gathered(lanes, column, outer, |x| {
                        turned(turn, grid, lanes.count, bank, x, row)
                    }),
                    None => {
                        let (address, _) = turned(turn, grid, 1, bank, column / grid.unit, row)?;
                        at(address.saturating_add(column % grid.unit))
                    }
                }
            }
            _ => Err(Gap::Lost),
        }
    }

    /// A word whose pixels were stored apart. `find` gives the address and the lane of a column.
    fn gathered(
        &self,
        lanes: Lanes,
        column: u32,
        outer: &[Step],
        find: impl Fn(u32) -> Result<(u32, u32), Gap>,
    ) -> Read {
        let mut word = Word {
            value: 0,
            unknown: 0,
        };
        let first = column * lanes.count;
        for pixel in 0..lanes.count.min(self.map.screen_width.saturating_sub(first)) {
            let (address, lane) = find(first + pixel)?;
            let part = (self.read(outer, address)?).rearranged(|bits| {
                (bits >> lanes.start(lane) & low_bits(lanes.bits)) << lanes.start(pixel)
            });
            word = Word {
                value: word.value | part.value,
                unknown: word.unknown | part.unknown,
            };
        }
        Ok(word)
    }

    /// Undoes a fault that changes each word where it lies.
    fn restored(&self, fault: RomFault, word: Word, address: u32) -> Read {
        let map = &self.map;
        Ok(match fault {
            RomFault::DataSwap(one, other) => word.rearranged(|bits| swap_bits(bits, one, other)),
            RomFault::Reversed(count) => word.rearranged(|bits| {
                bits & !low_bits(count.into()) | bits.reverse_bits() >> (64 - count)
            }),
            RomFault::Invert(mask) => Word {
                value: word.value ^ mask,
                ..word
            },
            RomFault::DataStuck(line, level) if (word.value >> line & 1 == 1) != level => {
                return Err(Gap::Refuted);
            }
            RomFault::DataStuck(line, _) => Word {
                unknown: word.unknown | 1 << line,
                ..word
            },
            RomFault::ByteOrder => {
                word.rearranged(|bits| bits.swap_bytes() >> (64 - 8 * map.bytes()))
            }
            RomFault::PixelOrder | RomFault::GlyphMirror => {
                let lanes = map.lanes.ok_or(Gap::Refuted)?;
                word.rearranged(|bits| lanes.reversed(bits))
            }
            RomFault::Channels { .. } | RomFault::ChannelsReversed => match &map.channels {
                Some(channels) if channels.parity.is_none_or(|parity| address & 1 == parity) => {
                    recoloured(channels, fault, word)
                }
                _ => word,
            },
            RomFault::Indices(table) => {
                let look_up = |index: u64| {
                    self.tables[usize::from(table)]
                        .get(index as usize)
                        .ok_or(Gap::Refuted)
                };
                let value = match map.lanes {
                    None => *look_up(word.value)?,
                    Some(lanes) => (0..lanes.count).map(|pixel| lanes.start(pixel)).try_fold(
                        0,
                        |all, start| {
                            Ok(all | look_up(word.value >> start & low_bits(lanes.bits))? << start)
                        },
                    )?,
                };
                Word { value, unknown: 0 }
            }
            _ => word,
        })
    }
}

#[inline]
fn stored(word: Option<u64>) -> Read {
    word.map(|value| Word { value, unknown: 0 })
        .ok_or(Gap::PastEnd)
}

/// The word and the lane that hold a pixel of a transposed picture.
fn turned(
    turn: Turn,
    grid: &RowLayout,
    lanes: u32,
    bank: u32,
    x: u32,
    y: u32,
) -> Result<(u32, u32), Gap> {
    let (width, height) = (grid.columns / grid.unit * lanes, grid.rows);
    let (x, y) = match turn {
        Turn::Columns(apart) => {
            let pixel = x.saturating_mul(apart).saturating_add(y);
            let within = (pixel / lanes).saturating_mul(grid.unit);
            return Ok((
                grid.bank_start(bank, grid.stride).saturating_add(within),
                pixel % lanes,
            ));
        }
        Turn::Cropped if y >= width || x >= height => return Err(Gap::Lost),
        Turn::Cropped => (y, x),
        Turn::Stretched => (
            (2 * y + 1) * width / (2 * height),
            (2 * x + 1) * height / (2 * width),
        ),
    };
    Ok((
        grid.address(Place {
            bank,
            row: y,
            column: x / lanes * grid.unit,
        }),
        x % lanes,
    ))
}

fn glyph_address(
    Font {
        per_glyph,
        per_line,
        lines,
        glyphs,
    }: Font,
    fault: RomFault,
    address: u32,
) -> u32 {
    let (words, is_by_glyph) = (per_glyph.min(per_line), per_glyph > per_line);
    let (glyph, line) = match is_by_glyph {
        true => (address / per_glyph, address % per_glyph / per_line),
        false => (address % per_line / per_glyph, address / per_line),
    };
    let start = match fault {
        RomFault::GlyphOrder if is_by_glyph => (line * glyphs + glyph) * words,
        RomFault::GlyphOrder => (glyph * lines + line) * words,
        _ => glyph * per_glyph + per_line * if line < lines { lines - 1 - line } else { line },
    };
    start + address % words
}

/// Puts the bits of each colour in a word back in their channels.
fn recoloured(channels: &Channels, fault: RomFault, word: Word) -> Word {
    let mut result = word;
    let mut carry = |from: u32, to: u32, is_lost: bool| {
        for start in &channels.starts {
            let value = word.value >> (start + from) & 1;
            let unknown = word.unknown >> (start + from) & 1 | u64::from(is_lost);
            result.value = result.value & !(1 << (start + to)) | value << (start + to);
            result.unknown = result.unknown & !(1 << (start + to)) | unknown << (start + to);
        }
    };
    let bits = &channels.bits;
    match fault {
        RomFault::Channels {
            order,
            widths: Widths::Kept,
        } => {
            let mut slots = [0, 1, 2];
            slots.sort_by_key(|&slot| bits[slot][0]);
            let places = slots.iter().flat_map(|&slot| &bits[slot]);
            let owners = slots
                .iter()
                .flat_map(|&slot| &bits[usize::from(order[slot])]);
            places
                .zip(owners)
                .for_each(|(&from, &to)| carry(from, to, false));
        }

        RomFault::Channels { order, .. } => {
            for (place, channel) in bits.iter().zip(order) {
                // The top bits are the best guess at those that were lost, and zeros would look like
                // a stuck line.
                let held = place.iter().rev().cycle().enumerate();
                for ((at, &from), &to) in held.zip(bits[usize::from(channel)].iter().rev()) {
                    carry(from, to, at >= place.len());
                }
            }
        }
        _ => {
            let pairs = bits
                .iter()
                .flat_map(|bits| bits.iter().zip(bits.iter().rev()));
            pairs.for_each(|(&from, &to)| carry(from, to, false));
        }
    }
    result
}
