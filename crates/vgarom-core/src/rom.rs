//! The contents of one memory.

use std::borrow::Cow;
use std::ops::Range;
use std::str::FromStr;
use std::sync::OnceLock;

// Unlike the standard one, it finds out that it is not shared without an atomic write, which
// `RomImage::set` asks for every word.
use triomphe::Arc;

use crate::{Error, Result};

/// A word with its lowest `count` bits set.
#[inline]
pub fn low_bits(count: u32) -> u64 {
    1u64.checked_shl(count).map_or(u64::MAX, |bit| bit - 1)
}

/// How many bits hold every value up to `largest`; at least one.
pub fn bits_for(largest: u64) -> u32 {
    largest.checked_ilog2().map_or(1, |top| top + 1)
}

/// The order of a wide word's bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Endian {
    /// The most significant byte comes first.
    #[default]
    Big,
    /// The least significant byte comes first.
    Little,
}

crate::serde_as_text!(Endian);

impl FromStr for Endian {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        crate::text::choice(
            "byte order",
            text,
            &[("big", Self::Big), ("little", Self::Little)],
        )
    }
}

impl std::fmt::Display for Endian {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if *self == Self::Big { "big" } else { "little" })
    }
}

/// The words of one memory. It knows which are set, because files can be sparse; the others read as
/// 0.
///
/// A word takes as few whole bytes as hold it. Clones share their words until one of them is changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RomImage {
    width: u32,
    contents: Arc<Contents>,
}

#[derive(Clone, Debug)]
struct Contents {
    depth: usize,
    /// The bytes in a word.
    size: usize,
    /// The words, each with its lowest byte first.
    bytes: Vec<u8>,
    /// A bit for each word that is not set, from the lowest bit of the first byte. Bits past the last
    /// word are 0. With no gaps, these are pages that the system never has to provide.
    gaps: Vec<u8>,
    /// The same words for [`RomImage::words`], once that has been called.
    widened: OnceLock<Vec<u64>>,
}

impl PartialEq for Contents {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes && self.gaps == other.gaps
    }
}

impl Eq for Contents {}

impl Contents {
    /// With every word set.
    fn new(size: usize, bytes: Vec<u8>) -> Self {
        let depth = bytes.len() / size;
        Self {
            depth,
            size,
            bytes,
            gaps: vec![0; depth.div_ceil(8)],
            widened: OnceLock::new(),
        }
    }

    /// Fails if a word has more than `width` bits.
    fn of_words(width: u32, words: impl ExactSizeIterator<Item = u64>) -> Result<Self> {
        let size = size_of_word(width);
        let mut contents = Self::new(size, vec![0; words.len() * size]);
        for (address, word) in words.enumerate() {
            check_word(address, word, width)?;
            contents.store(address, word);
        }
        Ok(contents)
    }

    #[inline]
    fn is_set(&self, address: usize) -> bool {
        self.gaps[address / 8] >> (address % 8) & 1 == 0
    }

    #[inline]
    fn word(&self, address: usize) -> u64 {
        let append = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        match self.size {
            1 => self.bytes[address].into(),
            2 => u16::from_le_bytes(self.bytes.as_chunks().0[address]).into(),
            size => (self.bytes[address * size..][..size].iter()).rfold(0, append),
        }
    }

    #[inline]
    fn store(&mut self, address: usize, word: u64) {
        match self.size {
            1 => self.bytes[address] = word as u8,
            2 => self.bytes.as_chunks_mut().0[address] = (word as u16).to_le_bytes(),
            size => {
                self.bytes[address * size..][..size].copy_from_slice(&word.to_le_bytes()[..size])
            }
        }
    }

    #[inline]
    fn set(&mut self, address: usize, word: u64) {
        self.store(address, word);
        self.gaps[address / 8] &= !(1 << (address % 8));
        if let Some(words) = self.widened.get_mut() {
            words[address] = word;
        }
    }

    /// The first address from `address` on that is set, or is not, as `is_set` says; or the depth.
    fn find(&self, mut address: usize, is_set: bool) -> usize {
        let others = if is_set { u8::MAX } else { 0 };
        while address < self.depth && self.is_set(address) != is_set {
            let are_all_others = self.gaps[address / 8] == others;
            address = if are_all_others { address | 7 } else { address } + 1;
        }
        address.min(self.depth)
    }

    /// New words are not set.
    fn resize(&mut self, depth: usize) {
        if let Some(last) = self.gaps.get_mut(self.depth / 8) {
            *last |= u8::MAX << (self.depth % 8);
        }
        resize_exactly(&mut self.gaps, depth.div_ceil(8), u8::MAX);
        if let Some(last) = self.gaps.get_mut(depth / 8) {
            *last &= !(u8::MAX << (depth % 8));
        }
        resize_exactly(&mut self.bytes, depth * self.size, 0);
        self.depth = depth;
        self.widened.take();
    }
}

fn size_of_word(width: u32) -> usize {
    width.div_ceil(8) as usize
}

#[inline]
fn check_word(address: usize, word: u64, width: u32) -> Result<()> {
    if word <= low_bits(width) {
        return Ok(());
    }
    Err(Error::malformed(format!(
        "the word {word:#x} at address {address} does not fit in {width} bits"
    )))
}

/// Changes words of `size` bytes from either order to the other.
fn swap_order(bytes: &mut [u8], size: usize) {
    if size > 1 {
        bytes.chunks_exact_mut(size).for_each(<[u8]>::reverse);
    }
}

/// Resizes a list with no spare capacity.
fn resize_exactly(list: &mut Vec<u8>, length: usize, filler: u8) {
    list.reserve_exact(length.saturating_sub(list.len()));
    list.resize(length, filler);
    list.shrink_to_fit();
}

impl RomImage {
    /// The most words that an image holds.
    pub const MAX_DEPTH: usize = 1 << 25;

    /// An image of `depth` words of `width` bits, none of them set. Limits are checked before
    /// memory is taken.
    pub fn new(width: u32, depth: u64) -> Result<Self> {
        Self::check_shape(width, depth)?;
        let mut rom = Self::of(width, Contents::new(size_of_word(width), Vec::new()));
        rom.resize(depth)?;
        Ok(rom)
    }

    fn of(width: u32, contents: Contents) -> Self {
        let contents = Arc::new(contents);
        Self { width, contents }
    }

    /// An image with every word set. A word wider than `width` is an error.
    pub fn from_words(width: u32, words: Vec<u64>) -> Result<Self> {
        Self::check_shape(width, words.len() as u64)?;
        Ok(Self::of(
            width,
            Contents::of_words(width, words.into_iter())?,
        ))
    }

    /// An image with a word for each byte.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self> {
        Self::from_raw(1, bytes, Endian::Big)
    }

    /// An image with a word for each `size` bytes, as a raw file holds them. Zeros complete the last.
    pub fn from_raw(size: u32, mut bytes: Vec<u8>, endian: Endian) -> Result<Self> {
        let width = size.saturating_mul(8);
        Self::check_shape(width, 0)?;
        let size = size as usize;
        let depth = Self::check_shape(width, bytes.len().div_ceil(size) as u64)?;
        resize_exactly(&mut bytes, depth * size, 0);
        if endian == Endian::Big {
            swap_order(&mut bytes, size);
        }
        Ok(Self::of(width, Contents::new(size, bytes)))
    }

    /// The same words with another width. A word that does not fit is an error.
    pub fn with_width(self, width: u32) -> Result<Self> {
        Self::check_shape(width, 0)?;
        if size_of_word(width) != self.contents.size {
            let mut contents = Contents::of_words(width, self.iter())?;
            contents.gaps.clone_from(&self.contents.gaps);
            return Ok(Self::of(width, contents));
        }
        if width < self.width {
            (self.iter().enumerate()).try_for_each(|(at, word)| check_word(at, word, width))?;
        }
        Ok(Self { width, ..self })
    }

    /// Checks a width and a depth against the limits, and returns the depth.
    pub fn check_shape(width: u32, depth: u64) -> Result<usize> {
        if !(1..=64).contains(&width) {
            return Err(Error::settings(format!(
                "a word has from 1 to 64 bits, not {width}"
            )));
        }
        usize::try_from(depth)
            .ok()
            .filter(|&depth| depth <= Self::MAX_DEPTH)
            .ok_or_else(|| {
                Error::too_large(format!(
                    "a memory of {depth} words is over the limit of {}",
                    Self::MAX_DEPTH
                ))
            })
    }

    /// The bits in a word.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of words, set or not.
    #[inline]
    pub fn depth(&self) -> usize {
        self.contents.depth
    }

    /// Every word, with 0 for those that are not set.
    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator + Clone + '_ {
        self.range(0..self.depth())
    }

    /// The same for these addresses, as far as the image has them.
    #[inline]
    pub fn range(
        &self,
        addresses: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator + Clone + '_ {
        let contents = &*self.contents;
        (addresses.start..addresses.end.min(contents.depth)).map(|address| contents.word(address))
    }

    /// Every word as a slice. The first call makes a copy with 8 bytes to a word, which the image
    /// then keeps, so prefer [`iter`](Self::iter) and [`word`](Self::word).
    #[inline]
    pub fn words(&self) -> &[u64] {
        self.contents.widened.get_or_init(|| self.iter().collect())
    }

    /// The word at `address`, or 0 if it is not set.
    ///
    /// # Panics
    /// If `address` is not below the depth.
    #[inline]
    pub fn word(&self, address: usize) -> u64 {
        self.contents.word(address)
    }

    /// The same, unless `address` is past the end.
    #[inline]
    pub fn checked_word(&self, address: usize) -> Option<u64> {
        (address < self.depth()).then(|| self.word(address))
    }

    /// The word at `address`, if it is set.
    #[inline]
    pub fn get(&self, address: usize) -> Option<u64> {
        (address < self.depth() && self.contents.is_set(address)).then(|| self.word(address))
    }

    /// The address and value of each word that is set, in order.
    pub fn set_words(&self) -> impl Iterator<Item = (usize, u64)> + '_ {
        (self.set_ranges().flatten()).map(|address| (address, self.word(address)))
    }

    /// Each run of addresses whose words are set, in order.
    pub fn set_ranges(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let run_from = |address: usize| {
            let start = self.contents.find(address, true);
            (start < self.depth()).then(|| start..self.contents.find(start, false))
        };
        std::iter::successors(run_from(0), move |run| run_from(run.end))
    }

    /// Sets one word, keeping only the bits that fit the width.
    ///
    /// # Panics
    /// If `address` is not below the depth.
    #[inline]
    pub fn set(&mut self, address: usize, word: u64) {
        let word = word & low_bits(self.width);
        match Arc::get_mut(&mut self.contents) {
            Some(contents) => contents.set(address, word),
            None => self.copy_and_set(address, word),
        }
    }

    /// Kept apart, so that `set` is small enough to be inlined.
    #[cold]
    fn copy_and_set(&mut self, address: usize, word: u64) {
        Arc::make_mut(&mut self.contents).set(address, word);
    }

    /// Sets every word that is not yet set to `word`.
    pub fn fill_gaps(&mut self, word: u64) {
        let mut address = self.contents.find(0, false);
        while address < self.depth() {
            self.set(address, word);
            address = self.contents.find(address + 1, false);
        }
    }

    /// Cuts the image to `depth` words, or extends it with words that are not set.
    pub fn resize(&mut self, depth: u64) -> Result<()> {
        let depth = Self::check_shape(self.width, depth)?;
        if depth == self.depth() {
            return Ok(());
        }
        Arc::make_mut(&mut self.contents).resize(depth);
        Ok(())
    }

    /// Every word in whole bytes, as a raw file holds them.
    pub fn to_bytes(&self, endian: Endian) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.contents.bytes.len());
        (self.pieces(0..self.depth(), endian)).for_each(|piece| bytes.extend_from_slice(&piece));
        bytes
    }

    /// The same for these addresses, in pieces, since there may be no room for a copy. Each but the
    /// last ends at an address that is a multiple of 4,096.
    pub fn pieces(
        &self,
        addresses: Range<usize>,
        endian: Endian,
    ) -> impl Iterator<Item = Cow<'_, [u8]>> {
        const PIECE: usize = 4096;
        let Contents { size, bytes, .. } = &*self.contents;
        let Range { start, end } = addresses;
        (start / PIECE..end.div_ceil(PIECE)).map(move |index| {
            let (start, end) = (start.max(index * PIECE), end.min((index + 1) * PIECE));
            let mut piece = Cow::from(&bytes[start * size..end * size]);
            if endian == Endian::Big && *size > 1 {
                swap_order(piece.to_mut(), *size);
            }
            piece
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_are_known_and_can_be_filled() {
        let mut rom = RomImage::new(12, 3).unwrap();
        rom.set(1, 0xABC);
        assert_eq!(rom.set_words().collect::<Vec<_>>(), [(1, 0xABC)]);
        assert_eq!((rom.get(0), rom.get(9)), (None, None));
        rom.fill_gaps(0xF);
        assert_eq!(rom.to_bytes(Endian::Big), [0, 0xF, 0xA, 0xBC, 0, 0xF]);
        assert_eq!(rom.to_bytes(Endian::Little), [0xF, 0, 0xBC, 0xA, 0xF, 0]);
    }

    #[test]
    fn clones_share_their_words_until_one_changes() {
        let first = RomImage::from_words(8, vec![1, 2, 3]).unwrap();
        let mut second = first.clone();
        second.fill_gaps(9);
        second.resize(3).unwrap();
        assert!(std::ptr::eq(first.words(), second.words()));
        second.set(0, 7);
        assert_eq!(first.words(), [1, 2, 3]);
        assert_eq!(second.words(), [7, 2, 3]);
    }

    #[test]
    fn words_that_were_cut_off_do_not_come_back() {
        let mut rom = RomImage::from_words(8, vec![5; 11]).unwrap();
        rom.resize(3).unwrap();
        assert_eq!(rom, RomImage::from_words(8, vec![5; 3]).unwrap());
        rom.resize(11).unwrap();
        assert_eq!(rom.set_words().count(), 3);
    }

    #[test]
    fn words_of_every_width_take_only_their_bytes() {
        for width in 1..=64 {
            let words = Vec::from_iter(
                (0..5000).map(|n: u64| n.wrapping_mul(u64::MAX / 7) & low_bits(width)),
            );
            let rom = RomImage::from_words(width, words.clone()).unwrap();
            let size = size_of_word(width);
            assert_eq!(rom.contents.bytes.capacity(), 5000 * size);
            assert!(rom.iter().eq(words.iter().copied()));
            let big = words
                .iter()
                .flat_map(|word| word.to_be_bytes().into_iter().skip(8 - size));
            assert!(big.eq(rom.to_bytes(Endian::Big)));
            for endian in [Endian::Big, Endian::Little] {
                let raw = RomImage::from_raw(size as u32, rom.to_bytes(endian), endian).unwrap();
                assert_eq!(raw.with_width(64).unwrap().with_width(width).unwrap(), rom);
            }
        }
    }

    #[test]
    fn gaps_and_the_slice_follow_every_change() {
        let mut rom = RomImage::new(8, 45).unwrap();
        assert_eq!(rom.words(), [0; 45]);
        let runs = [3..4, 7..33, 40..45];
        (runs.iter().cloned().flatten()).for_each(|address| rom.set(address, 9));
        assert!(rom.iter().eq(rom.words().iter().copied()));
        assert!(rom.clone().with_width(20).unwrap().set_ranges().eq(runs));
        assert!(rom.clone().with_width(3).is_err());
        rom.resize(4).unwrap();
        assert_eq!(rom.words(), [0, 0, 0, 9]);
    }

    #[test]
    fn impossible_shapes_are_refused() {
        assert!(RomImage::new(8, 1 << 40).is_err());
        assert!(RomImage::new(65, 1).is_err());
        assert!(RomImage::from_words(3, vec![8]).is_err());
    }
}
