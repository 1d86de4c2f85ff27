//! Faults in a command line.

use std::process::ExitCode;

use super::context::{Context, Wording};
use crate::frontend::terminal;
use crate::frontend::usage::{explain, own_cause};

/// Answers a command line that is faulty, or only asks for help.
pub(super) fn refuse(error: &clap::Error) -> ExitCode {
    let wording = Wording {
        json: std::env::args_os().any(|word| word == "--json"),
        quiet: false,
    };
    // Clap quotes an argument as it is, control characters and all.
    let is_plain = std::env::args_os().all(|word| terminal::is_plain(&word.to_string_lossy()));
    if !error.use_stderr() || (own_cause(error).is_none() && !wording.json && is_plain) {
        let _ = error.print();
        return ExitCode::from(error.exit_code() as u8);
    }
    Context::new(wording).conclude(Err(explain(error))).into()
}
