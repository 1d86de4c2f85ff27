//! `vgarom font`.

use vgarom_core::Result;

use crate::cli::context::Context;
use crate::jobs::font::{self, Settings};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  vgarom font 8x16 -o font.mif --preview font.png
  vgarom font terminus.bdf --range 32-127 --order line --bit-order lsb -o font.bin
  vgarom font old.mif --board nexys3 -o font.coe

An output named .png is a plain sheet of the glyphs, to edit and read back.")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    pub(super) settings: Settings,
}

impl Args {
    pub(super) fn run(&self, context: &mut Context) -> Result<()> {
        let made = font::run(&self.settings, &mut context.files)?;
        context.report.font(&made, &self.settings);
        Ok(())
    }
}
