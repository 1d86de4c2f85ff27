//! `vgarom scan`.

use std::path::PathBuf;

use vgarom_core::Result;
use vgarom_core::text::counted;
use vgarom_picture::Picture;
use vgarom_sim::on_screen;

use crate::cli::show::Show;
use crate::cli::{Context, summary};
use crate::load::{Loader, RomFlags};
use crate::{Target, files};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  vgarom scan image.hex -o screen.png
  vgarom scan image.mif --board de2-115-terasic --rom palette=index.mif -o screen.png")]
pub(in crate::cli) struct Args {
    /// A memory file of any format
    #[arg(id = "file", value_name = "ROM")]
    rom: PathBuf,
    /// The picture to write; a .gif plays every bank
    #[arg(short, long, value_name = "PNG")]
    output: Option<PathBuf>,
    /// Draw at the monitor's size and shape, not one pixel for each stored
    #[arg(long)]
    screen: bool,
    /// How long a .gif shows each bank
    #[arg(long, value_name = "MS", default_value_t = summary::FRAME_DELAY_MS)]
    delay: u32,
    #[command(flatten)]
    show: Show,
    #[command(flatten)]
    reading: RomFlags,
    #[command(flatten)]
    target: Target,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<()> {
        let is_gif = self.output.as_ref().is_some_and(|path| files::extension(path) == "gif");
        let plays_banks = is_gif && self.target.bank.is_none();
        let mut loader = Loader::new(&self.target, &self.reading);
        loader.finds_banks = plays_banks;
        let set = loader.load(&self.rom, &mut context.files)?;
        context.warn_of(&set.warnings);

        let frame = set.frame(self.target.first_bank())?;
        self.show.picture(&frame.picture, set.board.pixel_aspect(), context);
        let mut pictures = vec![frame.picture];
        for bank in (1..set.board.banks()).filter(|_| plays_banks) {
            context.progress.advanced("scanning", bank.into(), set.board.banks().into());
            pictures.push(set.scan(bank)?);
        }
        // A chip has room for banks that were never used.
        let is_blank = |picture: &Picture| picture.pixels().iter().all(|pixel| *pixel == picture.pixels()[0]);
        while set.record.is_none()
            && set.board.memories()[0].chip.is_some()
            && pictures[1..].last().is_some_and(is_blank)
        {
            pictures.pop();
        }
        if self.screen {
            pictures = pictures.iter().map(|picture| on_screen(&set.board, picture)).collect();
        }

        let report = &mut context.report;
        report.card(&set);
        report.row(
            "timing",
            format_args!("{}, {} lines", summary::rates(&frame.measured), frame.measured.lines),
        );
        report.fact("timing", summary::timing_json(&frame.measured));
        if let Some(path) = &self.output {
            summary::stage_pictures(&pictures, path, self.delay, &mut context.files)?;
            report.row(
                "wrote",
                format_args!(
                    "{}: {} of {}",
                    path.display(),
                    counted(pictures.len(), "frame"),
                    pictures[0].size()
                ),
            );
        }
        Ok(())
    }
}
