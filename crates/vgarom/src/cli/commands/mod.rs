//! One file for each command: its flags, and what it does with them.

mod boards;
mod convert;
mod scan;
mod verify;

use vgarom_core::Result;

use super::Context;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Turn pictures into ROM files, and check them by scanning
    Convert(convert::Args),
    /// Draw what the monitor will show for a ROM
    Scan(scan::Args),
    /// Check a ROM against a picture, and say why it differs
    Verify(verify::Args),
    /// List the boards, or print one's file
    Boards(boards::Args),
}

impl Command {
    pub(super) fn run(&self, context: &mut Context) -> Result<()> {
        match self {
            Self::Convert(args) => args.run(context),
            Self::Scan(args) => args.run(context),
            Self::Verify(args) => args.run(context),
            Self::Boards(args) => args.run(context),
        }
    }
}
