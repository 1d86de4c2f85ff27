//! `cargo xtask bench`: speed, memory and quality beside the peers, in one run, as Markdown.

mod commands;
mod diagnosis;
mod formats;
mod glyphs;
mod hdl;
mod hex;
mod long_jobs;
mod measure;
mod photo;
mod programmer;
mod quality;
mod release;
mod scaling;
mod scores;
mod shapes;
mod sources;
mod speed;
mod tiles;
mod web;

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::{peers, shell};

type Part = fn(&Bench) -> Result<()>;

const PARTS: &[(&str, Part)] = &[
    ("formats", formats::run),
    ("hex", hex::run),
    ("glyphs", glyphs::run),
    ("quality", quality::run),
    ("scores", scores::run),
    ("speed", speed::run),
    ("long", long_jobs::run),
    ("sheet", quality::draw_sheet),
    ("scaling", scaling::run),
    ("tiles", tiles::run),
    ("hdl", hdl::run),
    ("diagnosis", diagnosis::run),
    ("photo", photo::run),
    ("commands", commands::run),
    ("programmer", programmer::run),
    ("web", web::run),
];

/// The optimised program, and a folder to run it in.
struct Bench {
    program: PathBuf,
    scratch: tempfile::TempDir,
}

impl Bench {
    /// The program in the scratch folder, with arguments that are split at spaces.
    fn vgarom(&self, arguments: &str) -> Command {
        self.tool(&self.program, arguments)
    }

    /// The same for the latest release.
    fn released(&self, arguments: &str) -> Result<Command> {
        Ok(self.tool(release::program()?, arguments))
    }

    /// The same for any other program.
    fn tool(&self, program: impl AsRef<std::ffi::OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.scratch.path())
            .args(arguments.split_whitespace());
        command
    }

    /// The same for a Python script among the peers.
    fn script(&self, name: &str, arguments: &str) -> Result<Command> {
        let mut command = self.tool(peers::python()?, "");
        (command.arg(peers::folder().join(name))).args(arguments.split_whitespace());
        Ok(command)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }
}

/// Runs the named parts, or all of them.
pub fn run(only: &[String]) -> Result<()> {
    let names: Vec<&str> = PARTS.iter().map(|(name, _)| *name).collect();
    ensure!(
        only.iter().all(|name| names.contains(&name.as_str())),
        "the parts are: {}",
        names.join(", ")
    );
    shell::install_packages(&["time"])?;
    let program = shell::release_program()?;
    for (_, part) in PARTS
        .iter()
        .filter(|(name, _)| only.is_empty() || only.iter().any(|wanted| wanted == name))
    {
        part(&Bench {
            program: program.clone(),
            scratch: tempfile::tempdir()?,
        })?;
    }
    Ok(())
}
