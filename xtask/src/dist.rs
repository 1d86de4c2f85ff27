//! `cargo xtask dist`: what a release offers for download.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::{shell, toolchain, web};

const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "vgarom.bash"),
    ("zsh", "_vgarom"),
    ("fish", "vgarom.fish"),
    ("powershell", "_vgarom.ps1"),
];
const DOCUMENTS: [&str; 6] = [
    "README.md",
    "ARCHITECTURE.md",
    "LICENSE-*",
    "docs",
    "samples",
    "crates/vgarom-gfx/fonts/*.md",
];

/// A download.
#[derive(Clone, Copy, ValueEnum)]
pub enum Part {
    /// The program for this system
    Native,
    /// The program for Windows, built on Linux
    Windows,
    /// The web page
    Web,
}

/// With no parts, it makes all that this system can.
pub fn run(parts: &[Part]) -> Result<()> {
    let parts = match parts {
        [] if OS == "linux" => Part::value_variants(),
        [] => &[Part::Native],
        named => named,
    };
    let dist = shell::target_dir().join("dist");
    fs::create_dir_all(&dist)?;
    for part in parts {
        let made = match part {
            Part::Native => {
                let program = shell::release_program()?;
                archive(&program, &format!("{ARCH}-{OS}"), EXE_SUFFIX, &dist)?
            }
            Part::Windows => {
                let program = toolchain::build_windows_program()?;
                archive(&program, "x86_64-windows", ".exe", &dist)?
            }
            Part::Web => {
                let page = dist.join("vgarom.html");
                fs::copy(web::build()?, &page).map(|_| page)?
            }
        };
        println!("{}", made.display());
    }
    Ok(())
}

/// Packs a program for a `system` with the manual, in the form that the system opens by itself.
fn archive(program: &Path, system: &str, suffix: &str, dist: &Path) -> Result<PathBuf> {
    let native = shell::release_program()?;
    let ask = |arguments: &[&str]| shell::output(Command::new(&native).args(arguments));
    let name = format!("{}-{system}", ask(&["--version"])?.trim().replace(' ', "-"));
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path().join(&name);

    fs::create_dir_all(folder.join("completions"))?;
    fs::copy(program, folder.join(format!("vgarom{suffix}")))?;
    fs::write(folder.join("vgarom.1"), ask(&["man"])?)?;
    for (shell_name, file) in COMPLETIONS {
        let script = ask(&["completions", shell_name])?;
        fs::write(folder.join("completions").join(file), script)?;
    }
    for path in shell::output(shell::git().arg("ls-files").args(DOCUMENTS))?.lines() {
        let copy = folder.join(path);
        fs::create_dir_all(copy.parent().context("a file has a folder")?)?;
        fs::copy(shell::root().join(path), copy)?;
    }

    let (extension, packer, flags) = match (suffix, OS) {
        (".exe", "windows") => ("zip", "tar", "-acf"),
        (".exe", _) => {
            shell::install_packages(&["zip"])?;
            ("zip", "zip", "-qr")
        }
        _ => ("tar.gz", "tar", "-czf"),
    };
    // `zip` would add to an archive that is there already.
    let file = format!("{name}.{extension}");
    shell::run(
        Command::new(packer)
            .current_dir(&scratch)
            .args([flags, &file, &name]),
    )?;
    fs::copy(scratch.path().join(&file), dist.join(&file))?;
    Ok(dist.join(file))
}
