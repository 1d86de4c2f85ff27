//! `cargo xtask semver`: no crate has lost anything that a release made public.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::shell::{self, git};

/// The commit of each release.
const RELEASES: [&str; 1] = ["8a1464d"];
const CHECKER: &str = "cargo-semver-checks";
const CHECKER_VERSION: &str = "0.51.0";
const CRATES: [&str; 9] = [
    "vgarom",
    "vgarom-core",
    "vgarom-firmware",
    "vgarom-flash",
    "vgarom-formats",
    "vgarom-gfx",
    "vgarom-hdl",
    "vgarom-picture",
    "vgarom-sim",
];
/// The form in which the checker reads an interface.
const AS_JSON: &str = "-Z unstable-options --output-format json --document-private-items \
                       --document-hidden-items --cap-lints allow";
/// Nothing here is run for long, so optimising it would take far longer than it saves.
const UNOPTIMISED: [&str; 4] = [
    "--config",
    "profile.dev.debug=false",
    "--config",
    r#"profile.dev.package."*".opt-level=0"#,
];

pub fn run() -> Result<()> {
    let has = |release| shell::output(git().args(["cat-file", "-e", release])).is_ok();
    if let Some(release) = RELEASES.into_iter().find(|release| !has(release)) {
        println!("skipped: this copy's history lacks the release {release}");
        return Ok(());
    }
    let checker = checker()?;
    let current = interfaces(shell::root(), "current")?;
    for release in RELEASES {
        let released = interfaces(&sources_of(release)?, release)?;
        for name in CRATES {
            println!("{name}, against {release}");
            let file = format!("{}.json", name.replace('-', "_"));
            // Whatever the version numbers say, no break is allowed.
            shell::run(
                Command::new(&checker)
                    .args(["semver-checks", "--release-type", "minor"])
                    .arg("--baseline-rustdoc")
                    .arg(released.join(&file))
                    .arg("--current-rustdoc")
                    .arg(current.join(&file)),
            )?;
        }
    }
    Ok(())
}

fn home() -> PathBuf {
    shell::target_dir().join("semver")
}

fn sources_of(release: &str) -> Result<PathBuf> {
    let (folder, archive) = (home().join(release), home().join("release.tar"));
    fs::create_dir_all(&folder)?;
    shell::run(git().args(["archive", release, "--output"]).arg(&archive))?;
    shell::run(
        Command::new("tar")
            .arg("-xf")
            .arg(archive)
            .current_dir(&folder),
    )?;
    Ok(folder)
}

/// A folder with the interface of each crate in `sources`. The checker could make these itself, but
/// it would build the dependencies again for every crate.
fn interfaces(sources: &Path, name: &str) -> Result<PathBuf> {
    let (build, folder) = (home().join("build"), home().join(format!("{name}-json")));
    shell::run(
        shell::cargo()
            .current_dir(sources)
            .args(UNOPTIMISED)
            .args(["doc", "--quiet", "--locked", "--lib", "--no-deps"])
            .args(CRATES.iter().flat_map(|name| ["--package", name]))
            .env("CARGO_TARGET_DIR", &build)
            .env("RUSTC_BOOTSTRAP", "1")
            .env("RUSTDOCFLAGS", AS_JSON),
    )?;
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::rename(build.join("doc"), &folder)?;
    Ok(folder)
}

/// The checker on the path if it is the right one, and otherwise one that is built under `target`.
fn checker() -> Result<PathBuf> {
    let version = shell::output(Command::new(CHECKER).arg("--version")).unwrap_or_default();
    if version
        .split_whitespace()
        .any(|word| word == CHECKER_VERSION)
    {
        return Ok(CHECKER.into());
    }
    let home = shell::target_dir().join("tools");
    let mut install = shell::cargo();
    install.args(UNOPTIMISED);
    install.args(["install", "--quiet", "--locked", "--debug", CHECKER]);
    shell::run(
        install
            .args(["--version", CHECKER_VERSION, "--root"])
            .arg(&home),
    )?;
    Ok(home.join("bin").join(CHECKER))
}
