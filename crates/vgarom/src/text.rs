//! From text and ANSI art to the contents of a card's memories.

use std::path::Path;

use vgarom_core::{Board, BoardFile, Error, ErrorKind, Result, Size};
use vgarom_gfx::text::{Encoding, Overflow, Page, TextOptions};
use vgarom_gfx::{Dither, Gamut, Layout, QuantizeOptions, choose_palette};
use vgarom_picture::{Canvas, Source, light};

use crate::convert::{Drawing, GivenColours, gamut, nearest_codes};
use crate::files::Files;
use crate::font::FontSource;
use crate::target::{Needs, number};
use crate::{Colour, Conversion, RomSet, Style, Target};
use vgarom_gfx::font::Font;

/// How text is read and coloured. Each field is the flag of the same name.
#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "The text", about = None, long_about = None)]
#[non_exhaustive]
pub struct TextStyle {
    /// utf8, utf16, cp437 or latin1, if the content does not tell
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
    /// For text that does not fit: error (the default), wrap or crop
    #[arg(long, value_name = "HOW")]
    pub overflow: Option<Overflow>,
    /// Show this for any character that the font lacks
    #[arg(long, value_name = "CHARACTER")]
    pub replace: Option<char>,
    /// The colour of text that sets none
    #[arg(long, value_name = "COLOUR")]
    pub foreground: Option<Colour>,
    /// The colour behind text that sets none
    #[arg(long, value_name = "COLOUR")]
    pub background: Option<Colour>,
    /// Take blinking as a bright background (iCE colours)
    #[arg(long)]
    pub ice: bool,
    /// The word at unused addresses
    #[arg(long, value_name = "WORD", value_parser = number::<u64>, help_heading = "The memory")]
    pub fill: Option<u64>,
}

impl TextStyle {
    fn options(&self) -> TextOptions {
        let mut options = TextOptions::default();
        (options.encoding, options.overflow) = (self.encoding, self.overflow.unwrap_or_default());
        (options.replacement, options.ice) = (self.replace, self.ice);
        [options.foreground, options.background] =
            [self.foreground, self.background].map(|colour| Some(colour?.0));
        options
    }
}

/// Sets text or ANSI art on a card, in its first mode with glyphs unless `target` names another.
///
/// What could not be shown is among the [warnings](RomSet::warnings).
pub fn convert_text(text: &[u8], target: &Target, style: &TextStyle) -> Result<Conversion> {
    Typesetter::new(target, &mut Files::default())?.set(text, "text".as_ref(), style)
}

/// A card and a font, ready for a page.
pub(crate) struct Typesetter {
    pub target: Target,
    /// Memories whose palette and other banks are to be kept.
    pub earlier: Option<RomSet>,
    file: BoardFile,
    font: FontSource,
    colours: GivenColours,
}

impl Typesetter {
    pub(crate) fn new(target: &Target, files: &mut Files) -> Result<Self> {
        let file = target.board_file(files)?;
        let font = FontSource::of(target, files)?.unwrap_or(FontSource::BuiltIn(None));
        let colours = GivenColours::of(target, files)?;
        if matches!(colours, GivenColours::Source) {
            return Err(Error::settings("text has no palette of its own").advise("use --palette auto:16"));
        }
        Ok(Self { target: target.preferring_glyphs(&file), earlier: None, file, font, colours })
    }

    /// Sets the text of the file at `path`.
    pub(crate) fn set(&self, text: &[u8], path: &Path, style: &TextStyle) -> Result<Conversion> {
        if style.encoding.is_none() && str::from_utf8(text).is_err() && Source::recognises(text) {
            let error = Error::malformed("it is a picture, not text").in_file(path);
            return Err(error.advise("`vgarom convert` makes glyphs of a picture"));
        }
        let options = style.options();
        self.run(style.fill, |room, font, _| {
            Page::read(text, room, font, &options).map_err(|error| error.in_file(path))
        })
    }

    /// Shows every glyph of the font.
    pub(crate) fn charset(&self) -> Result<Conversion> {
        self.run(None, |room, font, count| Page::charset(room, font, count))
    }

    fn board(&self) -> Result<Board> {
        let entries = self.colours.list().map(|colours| colours.len() as u32);
        let file = self.earlier.as_ref().map_or(&self.file, |earlier| earlier.board.file());
        self.target.resolve(file, Needs { entries, ..Needs::default() })
    }

    /// `compose` makes the page from the columns and rows, the font, and the number of glyphs.
    fn run(
        &self,
        fill: Option<u64>,
        compose: impl FnOnce(Size, &Font, usize) -> Result<Page<'_>>,
    ) -> Result<Conversion> {
        let board = self.board()?;
        let mut layout = Layout::new(&board, self.target.levels.unwrap_or_default())?;
        let kept = self
            .earlier
            .as_ref()
            .and_then(|earlier| layout.stored_palette(self.target.first_bank(), &earlier.roms));
        let shape = layout.shape();
        let loaded = self.font.load(shape.glyphs.map(|glyphs| glyphs.cell))?;
        let count = shape.glyphs.map_or(256, |glyphs| glyphs.count as usize);
        let mut page = compose(Page::room(shape, &loaded.font), &loaded.font, count).map_err(|error| {
            let Some(advice) =
                error.advice().filter(|_| shape.glyphs.is_none() && error.kind() == ErrorKind::TooLarge)
            else {
                return error;
            };
            let advice = format!(
                "{advice}. This mode of {} draws text as {} pixels: `vgarom boards` lists glyph modes",
                board.name(),
                shape.size
            );
            error.advise(advice)
        })?;

        let palette = shape.palette.map(|entries| match (self.colours.list(), kept) {
            (Some(colours), _) => nearest_codes(colours, &Gamut::Dac(shape.dac.clone()), None),
            (None, Some(kept)) => kept,
            (None, None) => {
                let lights: Vec<_> = page.colours().into_iter().map(light::from_rgb).collect();
                let swatches = Canvas::new(Size::new(lights.len() as u32, 1), lights);
                let mut options = QuantizeOptions::default();
                options.dither = Dither::None;
                choose_palette(&[swatches], entries as usize, &shape.dac, &[], &options)
            }
        });
        let screens = vec![page.to_screen(shape, &gamut(shape, palette.as_deref()))?];
        let (drawing, style) = (Drawing { palette, screens }, Style { fill, ..Style::default() });
        let mut conversion =
            Conversion::assemble(board, &drawing, &self.target, &style, self.earlier.as_ref())?;
        conversion.set.warnings.extend(loaded.warning().into_iter().chain(page.notes().iter().cloned()));
        conversion.remarks.push(("source", page.description().to_owned()));
        conversion.remarks.extend(loaded.remarks());
        Ok(conversion)
    }
}
