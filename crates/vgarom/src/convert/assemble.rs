//! From screens to filled memories, and the pictures that they are meant to show.

use vgarom_core::{Board, Error, Result, RomImage, low_bits};
use vgarom_gfx::{Gamut, Layout, Screen, Shape};
use vgarom_picture::Picture;

use super::Conversion;
use crate::record::{self, Record};
use crate::{RomSet, Style, Target};

/// What a job wants on the screen, free of where the board keeps it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Drawing {
    /// The palette's entries as codes of the DAC, if the board has one.
    pub palette: Option<Vec<u32>>,
    /// One for each bank, from the one that `--bank` names.
    pub screens: Vec<Screen>,
}

/// The colours that a board shows with this palette, or with none.
pub(crate) fn gamut(shape: &Shape, palette: Option<&[u32]>) -> Gamut {
    match palette {
        Some(codes) => Gamut::Table(codes.iter().map(|&code| shape.dac.colour(code)).collect()),
        None => Gamut::Dac(shape.dac.clone()),
    }
}

fn meant(screen: &Screen, shape: &Shape, gamut: &Gamut) -> Picture {
    let pixel = |code: u32| {
        if code == Screen::TRANSPARENT {
            return [0; 4];
        }
        let [r, g, b] = gamut.colour(code);
        [r, g, b, 255]
    };
    Picture::new(shape.size, screen.colour_codes(shape).into_iter().map(pixel).collect())
}

impl Conversion {
    /// Lays a drawing out. `earlier` holds the banks that are to stay as they are.
    pub(crate) fn assemble(
        board: Board,
        drawing: &Drawing,
        target: &Target,
        style: &Style,
        earlier: Option<&RomSet>,
    ) -> Result<Self> {
        let (levels, first_bank) = (target.levels.unwrap_or_default(), target.first_bank());
        let mut layout = Layout::new(&board, levels)?;
        if let Some(word) = target.transparent {
            layout.reserve(word)?;
        }
        for (bank, _) in (first_bank..).zip(&drawing.screens) {
            layout.put_palette(bank, drawing.palette.as_deref().unwrap_or_default())?;
        }
        layout.put_screens(first_bank, &drawing.screens)?;
        let gamut = gamut(layout.shape(), drawing.palette.as_deref());
        let meant = drawing.screens.iter().map(|screen| meant(screen, layout.shape(), &gamut)).collect();

        let mut roms = layout.finish();
        let used = roms.iter().map(|rom| rom.set_words().count()).collect();
        if let Some(earlier) = earlier {
            keep_other_banks(&mut roms, &board, earlier)?;
        }
        let (fill, width) = (style.fill.unwrap_or(0), roms[0].width());
        if fill > low_bits(width) {
            return Err(Error::settings(format!("the fill {fill:#x} does not fit a word of {width} bits"))
                .advise("choose a smaller value, or widen the word with --width"));
        }
        roms[0].fill_gaps(fill);
        roms[1..].iter_mut().for_each(|rom| rom.fill_gaps(0));

        let mut record = Record::new(board.file().clone());
        (record.contents, record.style) = (record::digest_of_roms(&roms), style.clone());
        (record.levels, record.transparent) = (target.levels, target.transparent);
        let set = RomSet {
            board,
            roms,
            levels,
            transparent: target.transparent,
            record: Some(record),
            warnings: Vec::new(),
        };
        Ok(Self { set, meant, first_bank, used, pieces: Vec::new(), remarks: Vec::new() })
    }
}

/// Fills the gaps of `roms` from the files that they will replace.
fn keep_other_banks(roms: &mut [RomImage], board: &Board, earlier: &RomSet) -> Result<()> {
    let font = board.stages()?.font_memory;
    for (index, ((rom, old), memory)) in roms.iter_mut().zip(&earlier.roms).zip(board.memories()).enumerate()
    {
        let would_be_lost = |(address, word): (usize, u64)| match rom.get(address) {
            Some(new) => font == Some(index) && new != word,
            None => address >= rom.depth() || word > low_bits(rom.width()),
        };
        if let Some((address, _)) = old.set_words().find(|&word| would_be_lost(word)) {
            return Err(Error::settings(format!(
                "--bank cannot keep the other banks: address {address} of the {} would change",
                memory.name
            ))
            .advise(
                "give the flags that the file was made with, or convert all its pictures in one command",
            ));
        }
        for (address, word) in old.set_words() {
            if rom.get(address).is_none() {
                rom.set(address, word);
            }
        }
    }
    Ok(())
}
