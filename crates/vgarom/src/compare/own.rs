//! Our own conversions of a picture, of which a ROM may be one.

use vgarom_core::{Result, RomImage};
use vgarom_picture::{Canvas, Picture};

use crate::assets::input::Input;
use crate::assets::palette::GivenColours;
use crate::draw::{Converted, Converter};
use crate::roms::set::RomSet;
use crate::settings::Style;

/// A ROM began as a conversion if it is this many times as near to it as to the plainest one.
const NEARER: usize = 2;

/// One of our conversions.
pub(super) struct Own {
    /// A picture for each bank.
    pub meant: Vec<Picture>,
    /// The light that each was meant to give.
    aims: Vec<Canvas>,
}

impl Own {
    fn wrong_pixels(&self, shown: &[Picture]) -> usize {
        let meant = self.meant.iter().flat_map(Picture::pixels);
        let shown = shown.iter().flat_map(Picture::pixels);
        meant.zip(shown).filter(|(own, shown)| own != shown).count()
    }
}

/// The conversions that were tried.
pub(super) struct Ours {
    /// The likeliest first. There are none if pictures cannot be converted for the card.
    pub all: Vec<Own>,
    /// If the ROM began as a conversion with another tone curve than the plainest, the picture
    /// with that curve, for each bank. Damage is measured against that.
    pub curved: Option<Vec<Picture>>,
}

/// Converts a picture in each way that a ROM's file and the flags leave open.
pub(super) struct Search<'a> {
    set: &'a RomSet,
    converter: Converter<'a>,
    shown: &'a [Picture],
}

impl<'a> Search<'a> {
    pub(super) fn new(
        set: &'a RomSet,
        picture: &'a Input,
        style: &'a Style,
        shown: &'a [Picture],
    ) -> Self {
        Self {
            set,
            converter: Converter::new(std::slice::from_ref(picture), &set.card, style),
            shown,
        }
    }

    /// `canvases` are our fit of the picture. The search ends early at a conversion that gives
    /// every pixel.
    pub(super) fn run(&self, canvases: &[Canvas]) -> Result<Ours> {
        let given = self.converter.style;
        let has_cells = self.set.card.has_cells();
        let styles = match has_cells || given.quantize_options(None).heeds_tone(canvases) {
            true => given.in_each_tone(),
            false => vec![given.clone()],
        };
        let mut all: Vec<Own> = Vec::new();
        for style in &styles {
            if self.has_match(&all) {
                break;
            }
            // The faithful tone comes last, and is the plainest to hold other tools' ROMs beside.
            let mut found = self.convert(style)?;
            all.retain(|own| found.iter().all(|other| other.meant != own.meant));
            found.append(&mut all);
            all = found;
        }
        let curved = self.ancestor(&all).map(|ancestor| {
            all.swap(0, ancestor);
            all[0].aims.iter().map(Canvas::to_picture).collect()
        });
        Ok(Ours { all, curved })
    }

    fn has_match(&self, all: &[Own]) -> bool {
        all.iter().any(|own| own.meant == self.shown)
    }

    /// Whether the ROM is much nearer to `own` than to `plainest`.
    fn began_as(&self, own: &Own, plainest: &Own) -> bool {
        own.wrong_pixels(self.shown) * NEARER < plainest.wrong_pixels(self.shown)
    }

    /// Which conversion the ROM began as, if that is plain and it is not the first.
    fn ancestor(&self, all: &[Own]) -> Option<usize> {
        let nearest = (1..all.len()).min_by_key(|&at| all[at].wrong_pixels(self.shown))?;
        self.began_as(&all[nearest], &all[0]).then_some(nearest)
    }

    /// Our conversion in this style, and unless that gives the screen, the same with the ROM's
    /// palette.
    fn convert(&self, style: &Style) -> Result<Vec<Own>> {
        let (set, shown) = (self.set, self.shown);
        let convert = |earlier| {
            let converter = Converter {
                style,
                earlier,
                ..self.converter
            };
            let converted = converter.run_with_aims();
            converted.ok().filter(|Converted { conversion, .. }| {
                conversion.meant.len() == shown.len()
                    && conversion.meant[0].size() == shown[0].size()
            })
        };
        let mut all: Vec<Converted> = convert(None).into_iter().collect();
        // A palette that several pictures share is not the one that this picture would get alone.
        let is_other = |&palette: &usize| {
            matches!(set.card.colours, GivenColours::Open)
                && all.iter().all(|Converted { conversion, .. }| {
                    let is_same = |memory: usize| {
                        (conversion.set.roms[memory].iter()).eq(set.roms[memory].iter())
                    };
                    conversion.meant != shown && !is_same(palette) && !is_same(0)
                })
        };
        let palette = set.card.palette_memory();
        let only_palette = palette
            .filter(is_other)
            .map(|kept| only(set, kept))
            .transpose()?;
        if let Some(earlier) = &only_palette {
            all.extend(convert(Some(earlier)));
        }
        let own = |Converted { conversion, aims }| Own {
            meant: conversion.meant,
            aims,
        };
        Ok(all.into_iter().map(own).collect())
    }
}

/// The set with nothing in it but one memory.
fn only(set: &RomSet, kept: usize) -> Result<RomSet> {
    let mut roms = Vec::new();
    for (index, (rom, memory)) in set.roms.iter().zip(set.card.board.memories()).enumerate() {
        let mut words = RomImage::new(memory.width, memory.depth as u64)?;
        let own = rom
            .set_words()
            .filter(|&(address, _)| index == kept && address < memory.depth);
        own.for_each(|(address, word)| words.set(address, word));
        roms.push(words);
    }
    Ok(RomSet {
        roms,
        record: None,
        ..set.clone()
    })
}
