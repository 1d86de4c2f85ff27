//! `vgarom scan`.

use vgarom_core::Result;

use crate::cli::context::Context;
use crate::cli::show::Show;
use crate::jobs::scan::{self, Outcome, Settings};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  vgarom scan image.hex -o screen.png
  vgarom scan control.bin --board my-card.toml -o frame.png
  vgarom scan unknown.bin --guess -o screen.png
  vgarom scan image.mif --board de2-115-terasic --rom palette=index.mif -o screen.png")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    pub(super) settings: Settings,
    #[command(flatten)]
    show: Show,
}

impl Args {
    pub(super) fn run(&self, context: &mut Context) -> Result<()> {
        context.progress.working("scanning");
        let outcome = scan::run(&self.settings, &mut context.files)?;
        context.preview = match &outcome {
            Outcome::Picture(seen) => {
                let pixel_aspect = seen.rom_set.board().pixel_aspect();
                self.show.preview(&seen.frame.picture, pixel_aspect)
            }
            Outcome::Timing(check) => check.picture().and_then(|own| self.show.preview(&own, 1.0)),
            Outcome::NoGuess => None,
        };
        context.report.scanned(&outcome, &self.settings);
        Ok(())
    }
}
