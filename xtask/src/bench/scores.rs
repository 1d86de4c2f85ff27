//! Each picture's perceptual error beside the latest release's, so that speed is not bought with it.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result};
use vgarom_picture::perceptual_error;

use super::Bench;
use super::quality::{CASES, MEDIUM, load, pictures_in};
use super::release::COMMIT;
use crate::shell;

/// Where Debian's `mate-backgrounds` has its photographs. No constant is tuned on them.
const UNSEEN: &str = "/usr/share/backgrounds/mate/nature";

pub(super) fn run(bench: &Bench) -> Result<()> {
    shell::install_packages(&["mate-backgrounds"])?;
    shell::run(&mut bench.script("pictures.py", "samples")?)?;
    let mut tuned = pictures_in(&bench.path("samples"))?;
    tuned.extend(pictures_in(&shell::root().join("../shared/pictures")).unwrap_or_default());
    let unseen = fs::read_dir(UNSEEN)?.map(|entry| Ok(entry?.path()));
    let sets = [tuned, unseen.collect::<Result<_>>()?];
    println!(
        "\n## Scores beside the release\n\nHow much each picture's error has grown since {COMMIT}, in both tones: the mean, and the \
         most.\n\n| Flags | The {} pictures of `quality` | {} of MATE's photographs |\n|---|---|---|",
        sets[0].len(),
        sets[1].len()
    );
    let fixed = CASES.map(|case| (case.flags.to_owned(), case.size));
    let chosen = [16, 64, 256].map(|own| (format!("--res {MEDIUM} --palette auto:{own}"), MEDIUM));
    for (flags, size) in fixed.into_iter().chain(chosen) {
        print!("| `{flags}` |");
        for pictures in &sets {
            let mut growths = Vec::new();
            for source in pictures {
                let wanted = load(source, size)?;
                let score = |program: &dyn Fn(&str) -> Result<Command>, tone| -> Result<f64> {
                    let convert = format!("convert {flags} --tone {tone} -o image.mif");
                    shell::output(program(&convert)?.arg(source))?;
                    shell::output(&mut program("scan image.mif -o shown.png")?)?;
                    let shown = load(&bench.path("shown.png"), size)?.to_picture();
                    Ok(perceptual_error(&wanted, &shown).score())
                };
                for tone in ["auto", "faithful"] {
                    let ours = score(&|line| Ok(bench.vgarom(line)), tone)?;
                    let released = score(&|line| bench.released(line), tone)?;
                    growths.push((100.0 * (ours / released - 1.0), source));
                }
            }
            let mean = growths.iter().map(|own| own.0).sum::<f64>() / growths.len() as f64;
            let worst = growths.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
            let (most, source) = worst.context("there are no pictures")?;
            let name = source.file_stem().unwrap_or_default().display();
            print!(" {mean:+.1}%, {most:+.1}% ({name}) |");
        }
        println!();
    }
    Ok(())
}
