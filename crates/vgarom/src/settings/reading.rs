//! The flags that say how memory files are to be read.

use std::path::PathBuf;
use std::str::FromStr;

use vgarom_core::{Endian, Error, Result};
use vgarom_formats::Format;

#[cfg(feature = "frontend")]
use super::number;

/// What an input file does not say about itself.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "frontend", derive(clap::Args))]
#[cfg_attr(feature = "frontend", command(next_help_heading = "Reading"))]
#[non_exhaustive]
pub struct InputFormat {
    /// The input's format, if its content does not tell
    #[cfg_attr(feature = "frontend", arg(long, value_name = "FORMAT"))]
    pub in_format: Option<Format>,
    /// The bits in the input's words, if it does not state them
    #[cfg_attr(feature = "frontend", arg(long, value_name = "BITS", value_parser = number::<u32>))]
    pub in_width: Option<u32>,
    /// The byte order of the input's wide words
    #[cfg_attr(feature = "frontend", arg(long, value_name = "big|little"))]
    pub in_endian: Option<Endian>,
    /// The array, table or label to read from source code
    #[cfg_attr(feature = "frontend", arg(long, value_name = "NAME"))]
    pub array: Option<String>,
}

/// The file of a further memory, which parses from `NAME=FILE`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NamedFile {
    /// The memory, such as `palette`.
    pub name: String,
    /// Its file.
    pub path: PathBuf,
}

impl FromStr for NamedFile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let named = text.split_once('=').map(|(name, path)| Self {
            name: name.to_owned(),
            path: path.into(),
        });
        named.ok_or_else(|| {
            Error::settings("a memory needs a name")
                .advise(format!("write palette={text}, for instance"))
        })
    }
}

/// How to read all the memories of a card.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "frontend", derive(clap::Args))]
#[non_exhaustive]
pub struct RomFlags {
    /// How to read the first
    #[cfg_attr(feature = "frontend", command(flatten))]
    pub format: InputFormat,
    /// A further memory (palette, font, attributes, a timing ROM), if not STEM_NAME.EXT
    #[cfg_attr(
        feature = "frontend",
        arg(long = "rom", value_name = "NAME=FILE", help_heading = "Reading")
    )]
    pub further: Vec<NamedFile>,
    /// The address in the file at which the first memory starts
    #[cfg_attr(
        feature = "frontend",
        arg(long, value_name = "ADDRESS", value_parser = number::<u32>, help_heading = "Reading")
    )]
    pub offset: Option<u32>,
}
