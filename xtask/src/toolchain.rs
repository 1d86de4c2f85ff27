//! Compilers for other targets: rustup's if it can get them, or else conda-forge's.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell;

const WASM: &str = "wasm32-unknown-unknown";
const WINDOWS: &str = "x86_64-pc-windows-gnu";
/// The C compiler for Windows, which is also the linker.
pub const MINGW: &str = "x86_64-w64-mingw32-gcc";
/// The version that conda-forge has both a compiler and WebAssembly's library for.
const CONDA_RUST: &str = "1.96";

/// Builds the page's bindings and the probe together, so that the library is compiled once. Returns
/// the folder of the modules.
pub fn build_wasm() -> Result<PathBuf> {
    let mut cargo = match has_rustup_target(WASM) {
        true => shell::cargo(),
        false => conda_cargo(&format!("rust-std-{WASM}"), WASM)?,
    };
    let folder = shell::target_dir().join("wasm");
    shell::run(
        cargo
            .args([
                "build",
                "--quiet",
                "--locked",
                "--profile",
                "web",
                "--target",
                WASM,
            ])
            .args(["--package", "vgarom-web", "--package", "wasm-probe"])
            .env("CARGO_TARGET_DIR", &folder)
            .env(
                "CARGO_ENCODED_RUSTFLAGS",
                flags(&["-Ctarget-feature=+simd128"]),
            ),
    )?;
    Ok(folder.join(WASM).join("web"))
}

/// Builds the program for Windows, on Linux, and returns its path.
pub fn build_windows_program() -> Result<PathBuf> {
    if !shell::has_program(MINGW) {
        shell::install_packages(&["gcc-mingw-w64-x86-64"])?;
    }
    let mut cargo = shell::cargo();
    if !has_rustup_target(WINDOWS) {
        // conda-forge lacks the standard library for this target, so it is built from its source.
        cargo = conda_cargo("rust-src", "src")?;
        cargo.arg("-Zbuild-std").env("RUSTC_BOOTSTRAP", "1");
    }
    let folder = shell::target_dir().join("windows");
    shell::run(
        cargo
            .args(["build", "--quiet", "--locked", "--release"])
            .args(["--package", "vgarom", "--target", WINDOWS])
            .env("CARGO_TARGET_DIR", &folder)
            .env("CARGO_ENCODED_RUSTFLAGS", flags(&["-Cstrip=symbols"])),
    )?;
    Ok(folder.join(WINDOWS).join("release/vgarom.exe"))
}

/// These flags, and others that keep the builder's own folders out of what is published.
fn flags(own: &[&str]) -> String {
    let folders = std::env::home_dir()
        .into_iter()
        .chain([shell::root().to_owned()]);
    let remaps = folders.map(|folder| format!("--remap-path-prefix={}=", folder.display()));
    Vec::from_iter(own.iter().map(|&flag| flag.to_owned()).chain(remaps)).join("\x1f")
}

fn conda_prefix() -> PathBuf {
    shell::target_dir().join("conda-rust")
}

/// Once conda-forge's compiler is here, rustup is known to be of no use.
fn has_rustup_target(target: &str) -> bool {
    !conda_prefix().exists()
        && shell::output(Command::new("rustup").args(["target", "add", target])).is_ok()
}

/// A cargo that has conda-forge's `package`, which makes this `folder` in `rustlib`.
fn conda_cargo(package: &str, folder: &str) -> Result<Command> {
    let prefix = conda_prefix();
    if !prefix.join("lib/rustlib").join(folder).is_dir() {
        let packages = ["rust", package].map(|name| format!("{name}={CONDA_RUST}"));
        shell::install_from_conda(&prefix, &packages)
            .with_context(|| format!("neither rustup nor micromamba can install {package}"))?;
    }
    let mut cargo = Command::new(prefix.join("bin/cargo"));
    cargo
        .current_dir(shell::root())
        .env("RUSTC", prefix.join("bin/rustc"));
    Ok(cargo)
}
