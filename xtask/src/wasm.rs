//! `cargo xtask wasm`: the library builds for WebAssembly, and gives the same ROMs there.

use anyhow::{Result, ensure};

use crate::{shell, toolchain, web};

/// The probe's own test holds this machine to the same digests.
const PINNED: &str = include_str!("../wasm-probe/digests.txt");
/// What only the command line may depend on.
const FOR_THE_PROGRAM: [&str; 4] = ["clap", "indicatif", "serialport", "tempfile"];
/// An expression for Node that gives the text which the probe leaves in its memory.
const RUN_PROBE: &str = "\
    const code = new WebAssembly.Module(fs.readFileSync(process.argv[1]));
    const probe = new WebAssembly.Instance(code).exports;
    const start = probe.digests_in_memory();
    const bytes = Buffer.from(probe.memory.buffer, start);
    bytes.toString('utf8', 0, bytes.indexOf(0))";

pub fn run() -> Result<()> {
    check_dependencies()?;
    let folder = toolchain::build_wasm()?;
    let mut node = web::node()?;
    let in_wasm = shell::output(
        node.args(["--print", RUN_PROBE])
            .arg(folder.join("wasm_probe.wasm")),
    )?;
    ensure!(
        in_wasm.trim_end().lines().eq(PINNED.lines()),
        "the ROMs differ.\nPinned:\n{PINNED}In WebAssembly:\n{in_wasm}"
    );
    println!("{PINNED}WebAssembly gives the pinned ROMs");
    Ok(())
}

fn check_dependencies() -> Result<()> {
    let tree = shell::output(
        shell::cargo()
            .args([
                "tree",
                "--locked",
                "--package",
                "vgarom",
                "--no-default-features",
            ])
            .args(["--edges", "no-dev", "--prefix", "none"]),
    )?;
    for name in tree.lines().filter_map(|line| line.split(' ').next()) {
        ensure!(
            !FOR_THE_PROGRAM.contains(&name),
            "vgarom depends on {name} even without its default features"
        );
    }
    Ok(())
}
