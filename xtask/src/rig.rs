//! `cargo xtask rig`: the simulated programmer, for tests that are not written in Rust.

use std::path::PathBuf;
use std::{fs, io};

use anyhow::{Context, Result};
use serde_json::json;
use vgarom_firmware::Wiring;
use vgarom_rig::Setup;

/// It prints its port. For each line of its input, it then saves the chip and prints its counts.
#[derive(clap::Args)]
pub struct Args {
    /// The chip's contents, whose size tells its kind
    chip: PathBuf,
    /// Faults and other changes, as `Setup::with` takes them
    #[arg(value_name = "NAME=NUMBER")]
    changes: Vec<String>,
    /// The circuit
    #[arg(long, default_value = Wiring::EATER.name)]
    wiring: String,
    /// Leave another sketch in place of the firmware
    #[arg(long)]
    without_firmware: bool,
    /// Fit the older Nano's bootloader
    #[arg(long)]
    old_bootloader: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let wiring = Wiring::ALL.iter().find(|wiring| wiring.name == args.wiring);
    let mut setup = Setup::new(&fs::read(&args.chip)?).wired(wiring.context("no such wiring")?);
    for change in &args.changes {
        let (name, value) = change.split_once('=').context("write NAME=NUMBER")?;
        setup = setup.with(name, value.parse()?);
    }
    if args.without_firmware {
        setup = setup.without_firmware();
    }
    if args.old_bootloader {
        setup = setup.with_old_bootloader();
    }
    let mut rig = setup.start();
    println!("{}", rig.port());
    for _ in io::stdin().lines().map_while(Result::ok) {
        let report = rig.report();
        fs::write(&args.chip, &report.contents)?;
        let counts = json!({
            "locked": report.is_locked,
            "breaches": report.breaches + report.contentions + report.stray_writes + report.overruns,
        });
        println!("{counts}");
    }
    Ok(())
}
