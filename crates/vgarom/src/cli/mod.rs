//! The command line: the only code that prints or exits. It is no part of the library's interface.

mod commands;
mod programmer;
mod progress;
mod report;
mod show;
mod summary;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;
use serde_json::json;
use vgarom_core::{Error, ErrorKind, Result};

use self::commands::Command;
use self::progress::Progress;
use self::report::Report;
use crate::files::Files;

/// Turns pictures, text and fonts into verified ROMs for home-built VGA hardware.
#[derive(Parser)]
#[command(name = "vgarom", version, max_term_width = 110, args_override_self = true, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Report as JSON
    #[arg(long, global = true, help_heading = "Options")]
    json: bool,
    /// Report nothing but warnings and errors
    #[arg(long, short, global = true, help_heading = "Options")]
    quiet: bool,
}

const AFTER_HELP: &str = "\
Example:
  vgarom convert photo.png --res 100x75 --palette 64 -o image.hex
  vgarom flash auto

The exit code is 0 for success, 1 for \"checked, and it differs\", and 2 for trouble.";

/// What a command works with. Its staged files are written, and its report printed, once it has succeeded.
#[derive(Default)]
struct Context {
    files: Files,
    report: Report,
    progress: Progress,
    preview: Option<show::Preview>,
}

impl Context {
    /// Tells the user something at once, on standard error.
    fn tell(&self, text: impl std::fmt::Display) {
        // With standard error gone there is nowhere to complain.
        let _ = self.progress.suspend(|| writeln!(io::stderr(), "{text}"));
    }

    /// Gives a warning at once, and adds it to the JSON report.
    fn warn(&mut self, text: impl Into<String>) {
        let text = text.into();
        self.tell(format_args!("warning: {text}"));
        self.report.warnings.push(text);
    }

    fn warn_of(&mut self, warnings: &[String]) {
        warnings.iter().for_each(|warning| self.warn(warning));
    }
}

/// Runs the program.
pub fn main() -> ExitCode {
    let cli = Cli::try_parse().unwrap_or_else(|error| {
        let _ = error.print();
        let cause = std::error::Error::source(&error).and_then(|cause| cause.downcast_ref::<Error>());
        if let Some(advice) = cause.and_then(Error::advice) {
            Context::default().tell(format_args!("help: {advice}"));
        }
        std::process::exit(error.exit_code())
    });
    let mut context = Context { progress: Progress::after_a_second(), ..Context::default() };
    let outcome = cli.command.run(&mut context).and_then(|()| context.files.commit());
    context.progress.finish();
    let outcome = outcome.and_then(|data| {
        if let Some(preview) = &context.preview {
            preview.draw(cli.json || data.is_some())?;
        }
        let text = match (cli.json, cli.quiet) {
            (true, _) => context.report.to_json(),
            (false, true) => String::new(),
            (false, false) => context.report.to_text(),
        };
        let Some(data) = data else { return print(text.as_bytes()) };
        if !text.is_empty() {
            context.tell(text.trim_end());
        }
        print(&data)
    });
    match outcome {
        Ok(()) => ExitCode::from(u8::from(context.report.differs)),
        Err(error) => {
            context.tell(format_args!("error: {error:#}"));
            if cli.json {
                let _ = print(format!("{:#}\n", json!({ "error": report::error_json(&error) })).as_bytes());
            }
            ExitCode::from(if error.kind() == ErrorKind::Mismatch { 1 } else { 2 })
        }
    }
}

/// Writes to standard output. A reader that has seen enough, such as `head`, is no failure.
fn print(bytes: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io("write", "standard output".as_ref(), &cause))
        }
        _ => Ok(()),
    }
}
