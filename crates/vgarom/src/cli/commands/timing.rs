//! `vgarom timing`.

use vgarom_core::Result;

use crate::cli::context::Context;
use crate::jobs::timing::{self, Settings};

#[derive(clap::Args)]
#[command(after_help = "\
The board file says which line is on which data pin:

  [control]
  clear = \"sync\"        # a 74163; \"async\" for a 74161 or a 4040
  [control.rom.sync]
  address = \"v*128 + h\"
  data = [\"!hsync\", \"!vsync\", \"blank\", \"!hreset\", \"!vreset\"]

Examples:
  vgarom timing --board my-card.toml -o control.bin
  vgarom verify control.bin --board my-card.toml")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    pub(super) settings: Settings,
}

impl Args {
    pub(super) fn run(&self, context: &mut Context) -> Result<()> {
        context.progress.working("running the counters");
        let made = timing::run(&self.settings, &mut context.files)?;
        let report = &mut context.report;
        report.timing_alone(&made.check);
        report.files(&made.files);
        if let Some(path) = &self.settings.preview {
            report.row("preview", path.display());
        }
        report.row(
            "scan",
            "verified: run from these words, the counters make the board's timing",
        );
        report.fact("verdict", "verified");
        Ok(())
    }
}
