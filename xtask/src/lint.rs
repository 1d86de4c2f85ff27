//! `cargo xtask lint-scripts`: lints what is not Rust or C, type-checks the Python and TypeScript,
//! and changes nothing.

use std::process::Command;

use anyhow::{Context, Result};

use crate::{peers, shell, web};

const WORKFLOW: &str = ".github/workflows/ci.yml";

pub fn run() -> Result<()> {
    shell::install_packages(&["shellcheck"])?;
    shell::run(Command::new("shellcheck").arg(shell::root().join(".ci/run")))?;
    let python = peers::python()?;
    for check in ["ruff format --check", "ruff check", "mypy"] {
        let mut command = Command::new(&python);
        command
            .arg("-m")
            .args(check.split(' '))
            .arg(".")
            .current_dir(peers::folder());
        command
            .env("RUFF_NO_CACHE", "true")
            .env("MYPY_CACHE_DIR", shell::target_dir().join("mypy"));
        shell::run(&mut command)?;
    }
    web::lint()?;
    shell::run(actionlint()?.current_dir(shell::root()).arg(WORKFLOW))
}

/// The one on the path, or else conda-forge's.
fn actionlint() -> Result<Command> {
    if shell::has_program("actionlint") {
        return Ok(Command::new("actionlint"));
    }
    let bin = shell::conda_bin("actionlint", "actionlint=1.7")
        .context("actionlint is not on the path, and micromamba cannot install it")?;
    Ok(Command::new(bin.join("actionlint")))
}
