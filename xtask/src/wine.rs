//! `cargo xtask wine`: the Windows program makes the same files as this system's, and flashes the
//! simulated programmer.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use vgarom_rig::{Setup, random_bytes};

use crate::{shell, test, toolchain};

const CONVERSIONS: [&str; 7] = [
    "convert photo.jpg -o image.hex -o image.bin",
    "convert photo.jpg --board de2-115 -o de2.mif",
    "convert photo.jpg --board basys3 --contrast 20 --sharpen 60 -o basys.coe",
    "convert photo.jpg --board pic18 --mode image -o pic.h",
    "convert bounce.gif --res 100x75 --board basys3 -o ball.mem --preview ball.gif",
    "convert level.tmx -o level.bin",
    "text hello.txt --board nexys3 -o screen.bin",
];
const SAMPLES: [&str; 5] = [
    "photo.jpg",
    "bounce.gif",
    "level.tmx",
    "tiles.png",
    "hello.txt",
];
const PORT: &str = "COM9";
/// Rust's library needs this one function of `bcryptprimitives.dll`, which Wine 8 lacks.
const PROCESS_PRNG: &str = "\
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) {
    return RtlGenRandom(data, (ULONG)size);
}
";

pub fn run() -> Result<()> {
    test::install_tools()?;
    shell::install_packages(&["wine", "wine64"])?;
    let native = shell::release_program()?;
    let wine = Wine::with(&toolchain::build_windows_program()?)?;
    let [ours, theirs] = [with_samples()?, with_samples()?];

    for line in CONVERSIONS {
        shell::output(
            Command::new(&native)
                .current_dir(&ours)
                .args(line.split(' ')),
        )?;
        shell::output(wine.vgarom(line).current_dir(&theirs))?;
    }
    let made = contents(ours.path())?;
    ensure!(
        made == contents(theirs.path())?,
        "the two programs' files differ"
    );
    println!("{} files have the same bytes", made.len() - SAMPLES.len());

    let image = fs::read(ours.path().join("image.bin"))?;
    let mut rig = Setup::new(&random_bytes(image.len(), 1)).start();
    wine.attach(rig.port())?;
    shell::run(
        wine.vgarom(&format!("flash {PORT} image.hex"))
            .current_dir(&theirs),
    )?;
    // The port is now the terminal of Wine's server, which complains loudly if it goes first.
    drop(wine);
    let report = rig.report();
    report.assert_clean();
    ensure!(
        report.contents == image,
        "the chip does not hold the picture"
    );
    println!("the simulated chip holds the picture");
    Ok(())
}

fn with_samples() -> Result<tempfile::TempDir> {
    let folder = tempfile::tempdir()?;
    for name in SAMPLES {
        fs::copy(
            shell::root().join("samples").join(name),
            folder.path().join(name),
        )?;
    }
    Ok(folder)
}

/// Each file's name and bytes, in order.
fn contents(folder: &Path) -> Result<Vec<(std::ffi::OsString, Vec<u8>)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        files.push((entry.file_name(), fs::read(entry.path())?));
    }
    files.sort();
    Ok(files)
}

/// A Windows of our own, with the program in it. Its server is stopped when this is dropped.
struct Wine {
    home: tempfile::TempDir,
}

impl Wine {
    fn with(program: &Path) -> Result<Self> {
        let wine = Self {
            home: tempfile::tempdir()?,
        };
        let home = wine.home.path();
        fs::copy(program, home.join("vgarom.exe"))?;
        fs::write(home.join("prng.c"), PROCESS_PRNG)?;
        shell::run(
            Command::new(toolchain::MINGW)
                .current_dir(home)
                .args(["-Wall", "-Wextra", "-Werror", "-shared"])
                .args(["-o", "bcryptprimitives.dll", "prng.c", "-ladvapi32"]),
        )?;
        shell::output(wine.command("wineboot").arg("--init"))?;
        Ok(wine)
    }

    fn prefix(&self) -> PathBuf {
        self.home.path().join("prefix")
    }

    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(name);
        command
            .env("WINEPREFIX", self.prefix())
            .env("WINEDEBUG", "-all");
        command
    }

    fn vgarom(&self, arguments: &str) -> Command {
        let mut command = self.command("wine");
        command
            .arg(self.home.path().join("vgarom.exe"))
            .args(arguments.split(' '));
        command
    }

    /// Makes a pseudo-terminal the port that the program is given.
    fn attach(&self, terminal: &str) -> Result<()> {
        let link = self.prefix().join("dosdevices").join(PORT.to_lowercase());
        shell::run(Command::new("ln").args(["-sf", terminal]).arg(link))
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        // It has often left by itself.
        let _ = self.command("wineserver").arg("--kill").output();
    }
}
