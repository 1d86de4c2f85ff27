//! Reading ROM files, and working out which card they are for.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use vgarom_core::circuit::Memory;
use vgarom_core::text::{counted, grouped};
use vgarom_core::{Board, BoardFile, Colouring, Dac, Endian, Error, Result, RomImage, Size, low_bits};
use vgarom_formats::{Format, MemoryFile, ReadOptions};
use vgarom_picture::Source;

use crate::convert::read_palette;
use crate::files::{self, Files};
use crate::font::{FontSource, character_rom, glyphs_of};
use crate::record::Record;
use crate::target::{Needs, number};
use crate::verify::parse_damaged;
use crate::{Palette, Res, RomSet, Target};

/// What an input file does not say about itself.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct InputFormat {
    /// The input's format, if its content does not tell
    #[arg(long, value_name = "FORMAT")]
    pub in_format: Option<Format>,
    /// The bits in the input's words, if it does not state them
    #[arg(long, value_name = "BITS", value_parser = number::<u32>)]
    pub in_width: Option<u32>,
    /// The byte order of the input's wide words
    #[arg(long, value_name = "big|little")]
    pub in_endian: Option<Endian>,
}

impl InputFormat {
    /// Parses the bytes of the memory file at `path`. `expected_width` serves if the file states none.
    pub(crate) fn parse(&self, bytes: &[u8], path: &Path, expected_width: Option<u32>) -> Result<MemoryFile> {
        if self.in_format.is_none() && Source::recognises(bytes) {
            return Err(Error::malformed("it is a picture, not a memory file")
                .in_file(path)
                .advise("`vgarom convert` makes a memory file of it; --in-format bin reads its raw bytes"));
        }
        let mut options = ReadOptions::default();
        (options.format, options.width, options.endian) = (self.in_format, self.in_width, self.in_endian);
        (options.width_hint, options.extension) = (expected_width, Some(files::extension(path)));
        vgarom_formats::read(bytes, &options).map_err(|error| error.in_file(path))
    }
}

/// `NAME=FILE`.
#[derive(Clone, Debug)]
pub(crate) struct NamedFile {
    pub name: String,
    pub path: PathBuf,
}

impl FromStr for NamedFile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let named =
            text.split_once('=').map(|(name, path)| Self { name: name.to_owned(), path: path.into() });
        named.ok_or_else(|| {
            Error::settings("a memory needs a name").advise(format!("write palette={text}, for instance"))
        })
    }
}

/// How to read all the memories of a card.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct RomFlags {
    #[command(flatten)]
    pub format: InputFormat,
    /// A further memory (palette, font, attributes), if not STEM_NAME.EXT
    #[arg(long = "rom", value_name = "NAME=FILE", help_heading = "Reading")]
    pub further: Vec<NamedFile>,
}

/// Loads a [`RomSet`].
pub(crate) struct Loader<'a> {
    target: &'a Target,
    flags: &'a RomFlags,
    /// The size of the picture that the ROM was made from, if that is known.
    pub picture_size: Option<Size>,
    /// Whether to count as many banks as the file has room for.
    pub finds_banks: bool,
    /// The banks that the picture's frames take.
    pub banks: u32,
    /// Whether to let a damaged file through, so that it can be diagnosed.
    pub is_lenient: bool,
    warnings: Vec<String>,
}

impl<'a> Loader<'a> {
    pub(crate) fn new(target: &'a Target, flags: &'a RomFlags) -> Self {
        Self {
            target,
            flags,
            picture_size: None,
            finds_banks: false,
            banks: 0,
            is_lenient: false,
            warnings: Vec::new(),
        }
    }

    pub(crate) fn load(self, path: &Path, files: &mut Files) -> Result<RomSet> {
        let bytes = files.read(path)?;
        self.load_bytes(&bytes, path, files)
    }

    /// The same, where the first file has been read already.
    pub(crate) fn load_bytes(mut self, bytes: &[u8], path: &Path, files: &mut Files) -> Result<RomSet> {
        let mut first = self.parse(&self.flags.format, bytes, path, None)?;
        let record = self.record_in(&first, path);
        let (file, target, mut needs) = self.describe(&first, record.as_ref(), path, files)?;
        let mut board = target.resolve(&file, needs)?;
        if !first.width_is_stated {
            first = self.parse(&self.flags.format, bytes, path, Some(board.memories()[0].width))?;
        }
        if let Some(bank_size) = board.bank_size().filter(|_| self.finds_banks && record.is_none()) {
            let banks = (first.rom.depth() as u64).div_ceil(bank_size).min(u32::MAX.into()) as u32;
            needs.banks = banks.saturating_sub(target.first_bank());
            board = target.resolve(&file, needs).unwrap_or(board);
        }
        if let Some(record) = record
            .as_ref()
            .filter(|record| board.memories()[1..].iter().any(|memory| memory.name == record.memory))
        {
            return Err(Error::settings(format!(
                "it holds the {}, which shows nothing alone",
                record.memory
            ))
            .in_file(path)
            .advise(format!("give the file of the {}", board.memories()[0].name)));
        }

        let mut roms = vec![self.accept(first, &board.memories()[0], path)];
        let names = || board.memories()[1..].iter().map(|memory| memory.name.as_str());
        if let Some(stray) = self.flags.further.iter().find(|file| !names().any(|name| name == file.name)) {
            return Err(Error::unknown(
                &format!("further memory of {}:", board.name()),
                &stray.name,
                names(),
            ));
        }
        let mut font = self.given_font(&board, files)?;
        for (index, memory) in board.memories().iter().enumerate().skip(1) {
            match font.take_if(|(place, _)| *place == index) {
                Some((_, rom)) => roms.push(rom),
                None => roms.push(self.further(memory, path, record.as_ref(), files)?),
            }
        }
        let levels = target.levels.or(record.as_ref().and_then(|record| record.levels)).unwrap_or_default();
        let transparent = target.transparent.or(record.as_ref().and_then(|record| record.transparent));
        let mut set = RomSet { board, roms, levels, transparent, record, warnings: self.warnings };
        match check_reach(&mut set, target.first_bank()) {
            Err(error) if self.is_lenient => set.warnings.push(error.message().to_owned()),
            outcome => outcome?,
        }
        Ok(set)
    }

    /// The character ROM that `--font` makes, and its place among the memories.
    fn given_font(&mut self, board: &Board, files: &mut Files) -> Result<Option<(usize, RomImage)>> {
        let place = board.stages().ok().and_then(|stages| stages.font_memory);
        let Some((source, place)) = FontSource::of(self.target, files)?.zip(place) else { return Ok(None) };
        let loaded = source.load(Some(glyphs_of(board)?.0))?;
        self.warnings.extend(loaded.warning());
        let mut rom = character_rom(board, &loaded.font.select(None)?.0)?;
        // It ends with the font's last glyph, so that a map that points further is caught.
        rom.resize(rom.set_words().last().map_or(0, |(address, _)| address as u64 + 1))?;
        rom.fill_gaps(0);
        Ok(Some((place, rom)))
    }

    fn parse(
        &self,
        format: &InputFormat,
        bytes: &[u8],
        path: &Path,
        width: Option<u32>,
    ) -> Result<MemoryFile> {
        if self.is_lenient {
            parse_damaged(format, bytes, path, width)
        } else {
            format.parse(bytes, path, width)
        }
    }

    fn warn(&mut self, path: &Path, text: impl std::fmt::Display) {
        self.warnings.push(format!("{}: {text}", path.display()));
    }

    fn record_in(&mut self, file: &MemoryFile, path: &Path) -> Option<Record> {
        Record::from_comments(&file.comments).unwrap_or_else(|error| {
            self.warn(path, format_args!("{error}, so only the flags describe the card"));
            None
        })
    }

    /// The board file, and the flags with their gaps filled from what the files show.
    fn describe(
        &mut self,
        first: &MemoryFile,
        record: Option<&Record>,
        path: &Path,
        files: &mut Files,
    ) -> Result<(BoardFile, Target, Needs)> {
        let mut needs = Needs { size: self.picture_size, banks: self.banks, ..Needs::default() };
        if let Some(Palette::File(palette)) = &self.target.palette {
            needs.entries = Some(read_palette(palette, self.target, files)?.len() as u32);
        }
        let is_same_board =
            |record: &&Record| self.target.board.as_ref().is_none_or(|name| name == record.board.name());
        if let Some(record) = record.filter(is_same_board) {
            return Ok((record.board.clone(), self.target.clone(), Needs { size: None, ..needs }));
        }
        let mut target = self.target.for_format(first.format);
        let file = target.board_file(files)?;
        let is_open = file.leaves_size_open(&target.overrides());
        let has_size = needs.size.is_some() || matches!(target.res, Some(Res::Fixed(_)));
        if (is_open || target.res == Some(Res::Source)) && !has_size {
            target.res = Some(Res::Fixed(self.assume_size(first, path)?));
        }

        let has_table = || {
            target
                .resolve(&file, needs)
                .is_ok_and(|board| board.stages().is_ok_and(|stages| stages.index.is_some()))
        };
        let is_named = self.flags.further.iter().any(|file| file.name == "palette");
        if target.palette == Some(Palette::Source) || (target.palette.is_none() && is_named && !has_table()) {
            let table_path = self.path_of("palette", path);
            let table_format = InputFormat { in_width: None, ..self.flags.format.clone() };
            let width = target.dac.as_ref().map_or(24, Dac::width);
            let table = table_format.parse(&files.read(&table_path)?, &table_path, Some(width))?;
            needs.entries = Some(table.rom.depth().min(Colouring::MAX_ENTRIES as usize) as u32);
            target.dac = target.dac.or_else(|| self.assume_dac(&table, &table_path, 24));
        } else if is_open && target.palette.is_none() && target.pack.is_none() && target.width.is_none() {
            target.palette =
                self.assume_dac(first, path, 6).map(|dac| Palette::Stated(Colouring::Direct(dac)));
        }
        Ok((file, target, needs))
    }

    /// The 4:3 size that has as many pixels as the file has words.
    fn assume_size(&mut self, file: &MemoryFile, path: &Path) -> Result<Size> {
        let words = file.rom.depth();
        let unit = (words / 12).isqrt() as u32;
        let size = Size::new(unit * 4, unit * 3);
        if size.area() != words {
            return Err(Error::settings(format!(
                "its {} do not tell the picture's size",
                counted(words, "word")
            ))
            .in_file(path)
            .advise("give --res WxH or --board, or try `vgarom scan --guess`"));
        }
        self.warn(path, format_args!("taking its {} words as {size}; --res says otherwise", grouped(words)));
        Ok(size)
    }

    /// The usual DAC for a file whose words are not `usual` bits wide.
    fn assume_dac(&mut self, file: &MemoryFile, path: &Path, usual: u32) -> Option<Dac> {
        let is_padded_usual =
            file.rom.width() >= usual && file.rom.words().iter().all(|&word| word <= low_bits(usual));
        let name = match file.rom.width() {
            _ if is_padded_usual && file.rom.width() <= usual.next_multiple_of(8) => return None,
            _ if file.format == Format::Bin => return None,
            1 => "mono",
            3 => "8",
            4 => "16",
            6 => "64",
            8 => "256",
            9 => "512",
            12 => "4096",
            16 => "rgb565",
            24 => "rgb888",
            _ => return None,
        };
        let dac: Dac = name.parse().ok()?;
        self.warn(
            path,
            format_args!("taking its {}-bit words as {dac}; --palette or --dac says otherwise", dac.width()),
        );
        Some(dac)
    }

    fn path_of(&self, memory: &str, first: &Path) -> PathBuf {
        let named = self.flags.further.iter().rev().find(|file| file.name == memory);
        named.map_or_else(|| files::companion(first, memory), |file| file.path.clone())
    }

    fn further(
        &mut self,
        memory: &Memory,
        first: &Path,
        record: Option<&Record>,
        files: &mut Files,
    ) -> Result<RomImage> {
        let (name, path) = (&memory.name, self.path_of(&memory.name, first));
        let is_beside = path == files::companion(first, name);
        if is_beside && !path.exists() {
            let Some(word) = memory.default else {
                return Err(Error::settings(format!(
                    "the card also needs its {name}, and there is no {}",
                    path.display()
                ))
                .advise(format!("name the file with --rom {name}=FILE")));
            };
            self.warn(
                &path,
                format_args!("there is no such file, so the {name} memory is taken to hold {word:#x}"),
            );
            return RomImage::from_words(memory.width, vec![word; memory.depth]);
        }
        let in_format = self.flags.format.in_format.filter(|_| is_beside);
        let format = InputFormat { in_format, in_width: None, ..self.flags.format.clone() };
        let file = self.parse(&format, &files.read(&path)?, &path, Some(memory.width))?;
        let own = self.record_in(&file, &path);
        if is_beside && record.zip(own).is_some_and(|(first, own)| first.contents != own.contents) {
            self.warn(&path, format_args!("it was not written together with {}", first.display()));
        }
        Ok(self.accept(file, memory, &path))
    }

    /// A file's words, with a warning for each way in which they do not suit the memory.
    fn accept(&mut self, file: MemoryFile, memory: &Memory, path: &Path) -> RomImage {
        file.assumptions.iter().for_each(|assumption| self.warn(path, assumption));
        let (rom, Memory { name, width, depth, .. }) = (file.rom, memory);
        let (has, wanted) = (counted(rom.depth(), "word"), grouped(*depth));
        if rom.depth() < *depth {
            self.warn(
                path,
                format_args!("the file is short: it has {has}, and the {name} memory has {wanted}"),
            );
        } else if rom.depth() > *depth
            && rom.words()[*depth..].iter().any(|&word| word != rom.words()[*depth])
        {
            self.warn(path, format_args!("it has {has}, and the card reads only the first {wanted}"));
        }
        if rom.words().iter().any(|&word| word > low_bits(*width))
            || (file.width_is_stated && rom.width() < *width)
        {
            self.warn(
                path,
                format_args!("its words have {} bits, and the {name} memory has {width}", rom.width()),
            );
        }
        rom
    }
}

/// Refuses a map that points past the character ROM, and warns of indices past the palette.
fn check_reach(set: &mut RomSet, bank: u32) -> Result<()> {
    let board: &Board = &set.board;
    let Ok(stages) = board.stages() else { return Ok(()) };
    if stages.font_memory.or(stages.palette_memory).is_none() {
        return Ok(());
    }
    let ends: Vec<u64> = board
        .memories()
        .iter()
        .zip(&set.roms)
        .map(|(memory, rom)| memory.depth.min(rom.depth()) as u64)
        .collect();
    let is_table = |memory: usize| [stages.font_memory, stages.palette_memory].contains(&Some(memory));
    let past =
        set.card(bank)?.fetches().find(|fetch| fetch.address >= ends[fetch.memory] && is_table(fetch.memory));
    let Some(fetch) = past else { return Ok(()) };
    let (name, end) = (&board.memories()[fetch.memory].name, grouped(ends[fetch.memory]));
    let fault = format!(
        "the pixel at x {}, y {} reads address {} of the {name}, which has {end} words",
        fetch.x, fetch.y, fetch.address
    );
    if stages.font_memory == Some(fetch.memory) {
        return Err(Error::malformed(format!("the map points past the character ROM: {fault}"))
            .advise("check that the map and the font belong together, and check --glyphs and --cell"));
    }
    set.warnings.push(fault);
    Ok(())
}
