//! Node.js, and the tools that the page's `package.json` lists.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell;

/// The oldest that the linter and the tests run on.
const OLDEST_NODE: (u32, u32) = (20, 19);
const CONDA_NODE: &str = "nodejs=22";
const SCRIPT: &str = if cfg!(windows) { ".cmd" } else { "" };

/// The page's source.
pub fn folder() -> PathBuf {
    shell::root().join("crates/vgarom-web")
}

/// Node.js, in that folder.
pub fn node() -> Result<Command> {
    command("node")
}

/// One of the tools, in that folder. They are installed if they are missing or stale.
pub fn tool(name: &str) -> Result<Command> {
    let modules = folder().join("node_modules");
    let lock = fs::read(folder().join("package-lock.json"))?;
    let stamp = modules.join("installed-lock.json");
    if !fs::read(&stamp).is_ok_and(|installed| installed == lock) {
        shell::run(command(format!("npm{SCRIPT}"))?.args([
            "ci",
            "--ignore-scripts",
            "--no-fund",
            "--no-audit",
            "--loglevel=error",
        ]))?;
        fs::write(stamp, lock)?;
    }
    command(modules.join(".bin").join(format!("{name}{SCRIPT}")))
}

/// With conda-forge's Node.js first on the path, if the system has none that is new enough.
fn command(program: impl AsRef<std::ffi::OsStr>) -> Result<Command> {
    let mut command = Command::new(program);
    command.current_dir(folder());
    if system_version().is_none_or(|version| version < OLDEST_NODE) {
        let (major, minor) = OLDEST_NODE;
        let bin = shell::conda_bin("node", CONDA_NODE)
            .with_context(|| format!("the web page needs Node.js {major}.{minor} or later"))?;
        let path = std::env::var_os("PATH").unwrap_or_default();
        let folders = std::iter::once(bin).chain(std::env::split_paths(&path));
        command.env("PATH", std::env::join_paths(folders)?);
    }
    Ok(command)
}

fn system_version() -> Option<(u32, u32)> {
    let version = shell::output(Command::new("node").arg("--version")).ok()?;
    let mut parts = version.trim_start_matches('v').split('.');
    Some((parts.next()?.parse().ok()?, parts.next()?.parse().ok()?))
}
