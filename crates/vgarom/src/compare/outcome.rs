//! What each verdict on a picture says.

use vgarom_core::Result;
use vgarom_picture::{Canvas, Picture, perceptual_error};
use vgarom_sim::diagnose::{Agreement, Diagnosis};

use super::verification::{Verdict, Verification};
use crate::roms::difference::Difference;
use crate::roms::set::RomSet;

pub(super) fn verified(shown: Picture) -> Verification {
    Verification {
        screens: Some((shown.clone(), shown)),
        ..Verification::new(Verdict::Verified, "every pixel is right")
    }
}

/// `plain` is our fit of the picture, and `own` our conversion of that.
pub(super) fn similar(
    shown: &Picture,
    diagnosis: &Diagnosis,
    plain: &Picture,
    own: Option<&Picture>,
) -> Verification {
    let error_of =
        |original, shown| perceptual_error(&Canvas::from_picture(original), shown).score();
    let error = error_of(diagnosis.original.as_ref().unwrap_or(plain), shown);
    let how = diagnosis.conversion.as_deref().unwrap_or_default();
    let summary = match diagnosis.is_reproduced {
        true => format!("another conversion gives every pixel: {how}"),
        false => format!("it looks like the picture and shows no damage: {how}"),
    };
    let ours = own.map_or(String::new(), |own| {
        format!(
            ", and {:.1} for vgarom's own conversion",
            error_of(plain, own)
        )
    });
    Verification {
        notes: vec![format!(
            "the perceptual error is {error:.1}{ours}; about 1 is just noticeable"
        )],
        error: Some(error),
        screens: Some((shown.clone(), shown.clone())),
        ..Verification::new(Verdict::Similar, summary)
    }
}

pub(super) fn differing(
    set: &RomSet,
    bank: u32,
    shown: &Picture,
    wanted: Picture,
    diagnosis: Diagnosis,
) -> Result<Verification> {
    let difference = Difference::find(set, bank, shown, &wanted)?;
    let summary = difference
        .as_ref()
        .map_or("the file is damaged".to_owned(), Difference::to_string);
    let mut found = Verification::new(Verdict::Differs, summary);
    if diagnosis.causes.is_empty() {
        let is_blank = shown
            .pixels()
            .iter()
            .all(|pixel| *pixel == shown.pixels()[0]);
        let note = match (only_value(set.roms[0].iter()), diagnosis.agreement) {
            (Some(word), _) => all_one_word(word),
            _ if is_blank => {
                "the screen is all one colour: the memory may be blank, or the bank the wrong one"
                    .to_owned()
            }
            (_, Agreement::Unrelated) => {
                "this is a different picture, or it is for another card: no fault explains it"
                    .to_owned()
            }
            _ => "it resembles the picture, but no known fault explains the difference".to_owned(),
        };
        found.notes.push(note);
    }
    Ok(Verification {
        diagnosis: Some(diagnosis),
        difference,
        screens: Some((shown.clone(), wanted)),
        ..found
    })
}

/// The one value of some words, if they are all the same.
pub(super) fn only_value(mut words: impl Iterator<Item = u64>) -> Option<u64> {
    words
        .next()
        .filter(|&first| words.all(|word| word == first))
}

pub(super) fn all_one_word(word: u64) -> String {
    format!("every word is {word:#04x}: the chip may be blank, missing or never enabled")
}
