//! Comparing what a card shows with what it should.

use std::fmt;

use vgarom_core::Result;
use vgarom_core::text::grouped;
use vgarom_picture::Picture;

use crate::convert::{Converter, GivenColours};
use crate::files::Files;
use crate::record::{self, GivenPalette};
use crate::{Colour, Input, RomSet, Style, Target};

/// How a screen differs from the one that was expected.
#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub bank: u32,
    pub wrong_pixels: usize,
    pub all_pixels: usize,
    /// The first wrong pixel, and its address in the first memory.
    pub x: u32,
    pub y: u32,
    pub address: u64,
    pub shown: [u8; 4],
    pub expected: [u8; 4],
}

impl Difference {
    pub(crate) fn find(set: &RomSet, bank: u32, shown: &Picture, expected: &Picture) -> Result<Option<Self>> {
        let pairs = shown.pixels().iter().zip(expected.pixels()).enumerate();
        let mut wrong = pairs.filter(|(_, (shown, expected))| shown != expected);
        let Some((index, (&first_shown, &first_expected))) = wrong.next() else { return Ok(None) };
        let (x, y) = (index as u32 % shown.size().width, index as u32 / shown.size().width);
        let reads = set.card(bank)?.fetches().take_while(|fetch| fetch.y <= y);
        let address = reads
            .filter(|fetch| (fetch.x, fetch.y, fetch.memory) == (x, y, 0))
            .map(|fetch| fetch.address)
            .min();
        Ok(Some(Self {
            bank,
            wrong_pixels: wrong.count() + 1,
            all_pixels: shown.size().area(),
            x,
            y,
            address: address.unwrap_or(0),
            shown: first_shown,
            expected: first_expected,
        }))
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |[r, g, b, alpha]: [u8; 4]| {
            if alpha == 0 { "transparent".to_owned() } else { Colour([r, g, b]).to_string() }
        };
        let Self { x, y, address, .. } = self;
        let bank = if self.bank > 0 { format!(" of bank {}", self.bank) } else { String::new() };
        write!(f, "{} of {} pixels{bank} are wrong; ", grouped(self.wrong_pixels), grouped(self.all_pixels))?;
        write!(f, "the first is at x {x}, y {y}, address {address}, ")?;
        write!(f, "where {} should be {}", name(self.shown), name(self.expected))
    }
}

/// Compares a ROM with our own conversion of `picture`, under the flags and then the recorded settings.
pub(crate) fn verify(
    set: &RomSet,
    picture: &Input,
    target: &Target,
    style: &Style,
    files: &mut Files,
) -> Result<Option<Difference>> {
    if is_as_recorded(set, picture, target, style) {
        return Ok(None);
    }
    let style = set.record.as_ref().map_or(style.clone(), |record| style.or(&record.style));
    let target = Target { levels: Some(set.levels), transparent: set.transparent, ..target.clone() };
    let colours = match set.record.as_ref().and_then(|record| record.palette.as_ref()) {
        Some(GivenPalette::Source) if target.palette.is_none() => GivenColours::Source,
        Some(GivenPalette::Colours(list)) if target.palette.is_none() => {
            GivenColours::List(list.iter().map(|colour| colour.0).collect())
        }
        _ => GivenColours::of(&target, files)?,
    };
    let pictures = std::slice::from_ref(picture);
    let font = crate::font::FontSource::of(&target, files)?;
    let mut converter = Converter { pictures, target: &target, style: &style, colours, font, earlier: None };
    let mut difference = compare(set, &converter)?;
    // A palette that several pictures share is not the one that this picture would get alone.
    if difference.is_some() && set.board.stages()?.index.is_some() {
        converter.earlier = Some(set);
        if matches!(compare(set, &converter), Ok(None)) {
            difference = None;
        }
    }
    Ok(difference)
}

fn compare(set: &RomSet, converter: &Converter) -> Result<Option<Difference>> {
    let expected = converter.run_on(set.board.file(), set.board.clone())?;
    let set = RomSet { board: expected.set.board.clone(), ..set.clone() };
    for (bank, meant) in (expected.first_bank..).zip(&expected.meant) {
        if let Some(difference) = Difference::find(&set, bank, &set.scan(bank)?, meant)? {
            return Ok(Some(difference));
        }
    }
    Ok(None)
}

/// Whether the files are untouched, for the same card, and made from this very picture.
fn is_as_recorded(set: &RomSet, picture: &Input, target: &Target, style: &Style) -> bool {
    set.record.as_ref().is_some_and(|record| {
        let is_same_card = record
            .board
            .resolve(&Default::default())
            .is_ok_and(|board| board.circuit() == set.board.circuit());
        let made_it = |origin: &record::Origin| {
            origin.digest == picture.digest
                && (origin.bank..origin.bank.saturating_add(origin.frames)).contains(&target.first_bank())
        };
        is_same_card
            && style.or(&record.style) == record.style
            && (set.levels, set.transparent) == (record.levels.unwrap_or_default(), record.transparent)
            && record.pictures.iter().any(made_it)
            && record.contents == record::digest_of_roms(&set.roms)
    })
}
