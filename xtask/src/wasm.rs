//! `cargo xtask wasm`: the library builds for WebAssembly, and gives the same ROMs there.

use anyhow::{Result, ensure};

use crate::{shell, toolchain, web};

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
    // With the page's bindings, the library is built once for both.
    let folder = toolchain::build_wasm(&web::WASM_PACKAGES)?;
    let mut node = web::node()?;
    let in_wasm = shell::output(
        node.args(["--print", RUN_PROBE])
            .arg(folder.join("wasm_probe.wasm")),
    )?;
    let native = wasm_probe::digests();
    ensure!(!native.contains("error"), "a conversion failed:\n{native}");
    ensure!(
        in_wasm.trim_end() == native.trim_end(),
        "the ROMs differ.\nOn this machine:\n{native}In WebAssembly:\n{in_wasm}"
    );
    println!("{native}WebAssembly gives the same ROMs as this machine");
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
