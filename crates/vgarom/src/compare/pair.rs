//! One memory beside the one that it should equal.

use std::ops::Range;

use vgarom_core::text::{counted, grouped};
use vgarom_core::{RomImage, low_bits};
use vgarom_sim::diagnose::{Agreement, Diagnosis};

use super::outcome::only_value;
use super::verification::{Verification, WrongWords};

/// What one memory holds, and what it should.
#[derive(Clone)]
pub(crate) struct Pair {
    pub name: String,
    pub rom: RomImage,
    pub good: RomImage,
}

impl Pair {
    /// The addresses at which the ROM does not have what the reference sets.
    ///
    /// It may leave out blank words that are not needed: the gaps of a sparse file, or the erased end
    /// of a larger chip. A gap reads as 0, so it may stand for that anywhere.
    pub(super) fn wrong_words(
        &self,
        is_needed: &dyn Fn(usize) -> bool,
    ) -> impl Iterator<Item = usize> {
        let (rom, erased) = (&self.rom, low_bits(self.good.width()));
        let mut end = (self.good.set_words()).filter(|&(address, _)| address >= rom.depth());
        let is_end_spare = end.all(|(address, word)| word == erased && !is_needed(address));
        let is_wrong = move |&(address, word): &(usize, u64)| match rom.get(address) {
            Some(own) => own != word,
            None if address >= rom.depth() => !is_end_spare,
            None => word != 0 && (word != erased || is_needed(address)),
        };
        (self.good.set_words().filter(is_wrong)).map(|(address, _)| address)
    }

    /// The verdict if there are any of those.
    pub(super) fn wrong(&self, is_needed: &dyn Fn(usize) -> bool) -> Option<Verification> {
        let words = WrongWords::of(self.wrong_words(is_needed))?;
        let WrongWords { count, first } = words;
        let held = (self.rom.get(first))
            .map_or("is missing".to_owned(), |word| format!("holds {word:#04x}"));
        let verb = if count == 1 { "is" } else { "are" };
        let summary = format!(
            "{} of {} {verb} wrong; the first is at address {first}, which {held}, and should be {:#04x}",
            grouped(count),
            counted(self.good.set_words().count(), "word"),
            self.good.word(first)
        );
        Some(Verification {
            diagnosis: Some(Diagnosis::of(Agreement::Partial)),
            ..words.verdict(summary)
        })
    }

    /// The verdict if the reference lacks words of this `part` of the ROM, unless those are blank.
    pub(super) fn unchecked(&self, part: &Range<usize>) -> Option<Verification> {
        let is_extra = |&(address, _): &(usize, u64)| {
            self.good.get(address).is_none() && part.contains(&address)
        };
        let extra = || self.rom.set_words().filter(is_extra);
        let is_blank = |word| word == 0 || word == low_bits(self.rom.width());
        if only_value(extra().map(|(_, word)| word)).is_some_and(is_blank) {
            return None;
        }
        let words = WrongWords::of(extra().map(|(address, _)| address))?;
        let mut found = words.verdict(format!(
            "the reference lacks {} of the file, which are not blank; the first is at address {}",
            counted(words.count, "word"),
            words.first
        ));
        found.notes.push(format!(
            "its {} are the same; it may have been cut short, or else --bank or --offset says \
             which part it stands for",
            counted(self.good.set_words().count(), "word")
        ));
        Some(found)
    }
}
