//! `vgarom verify`.

use std::path::PathBuf;

use serde_json::json;
use vgarom_core::Result;

use crate::cli::Context;
use crate::load::{Loader, RomFlags};
use crate::verify::verify;
use crate::{Input, Style, Target};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vgarom verify image.bin --against photo.png")]
pub(in crate::cli) struct Args {
    /// A memory file of any format
    #[arg(id = "file", value_name = "ROM")]
    rom: PathBuf,
    /// The picture that it should show
    #[arg(long, value_name = "PICTURE")]
    against: PathBuf,
    #[command(flatten)]
    reading: RomFlags,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    style: Style,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<()> {
        let picture = Input::read(&self.against, &mut context.files)?;
        let mut loader = Loader::new(&self.target, &self.reading);
        loader.picture_size = Some(self.style.piece_of(picture.size()));
        let set = loader.load(&self.rom, &mut context.files)?;
        context.warn_of(&set.warnings);

        let difference = verify(&set, &picture, &self.target, &self.style, &mut context.files)?;
        let report = &mut context.report;
        report.card(&set);
        report.differs = difference.is_some();
        report.fact("verdict", if report.differs { "differs" } else { "verified" });
        match difference {
            None => report.row("verdict", "verified: every pixel is right"),
            Some(difference) => {
                report.row("verdict", format_args!("differs: {difference}"));
                report.fact("wrong_pixels", difference.wrong_pixels);
                report.fact(
                    "first_wrong",
                    json!({ "x": difference.x, "y": difference.y, "address": difference.address }),
                );
            }
        }
        Ok(())
    }
}
