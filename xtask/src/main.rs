//! The project's chores. Run `cargo xtask --help`.

mod bench;
mod firmware;
mod fonts;
mod shell;
mod test;

use anyhow::Result;
use clap::Parser;

/// The project's chores.
#[derive(Parser)]
enum Task {
    /// Install the outside tools, then run every test
    Test,
    /// Measure speed, memory and quality beside the peers
    Bench {
        /// The parts to run, if not all
        parts: Vec<String>,
    },
    /// Make the built-in fonts again
    Fonts,
    /// Build the programmer's firmware again
    Firmware {
        /// Only fail if the committed build is stale
        #[arg(long)]
        check: bool,
    },
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Test => test::run(),
        Task::Bench { parts } => bench::run(&parts),
        Task::Firmware { check } => firmware::run(check),
        Task::Fonts => fonts::run(false),
    }
}
