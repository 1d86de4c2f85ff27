//! The project's chores. Run `cargo xtask --help`.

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
    /// Make the built-in fonts again
    Fonts,
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Test => test::run(),
        Task::Fonts => fonts::run(false),
    }
}
