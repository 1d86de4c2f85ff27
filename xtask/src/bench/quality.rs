//! The perceptual error and the shapes of what `scan` shows, beside those of other converters.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use anyhow::{Context, Result};
use vgarom_core::{Dac, Size};
use vgarom_gfx::font::draw_label;
use vgarom_gfx::{Gamut, QuantizeOptions, Quantizer, Tone, choose_palette, quantize};
use vgarom_picture::{Canvas, Picture, Placement, Source, perceptual_error};

use super::{Bench, shapes};
use crate::{peers, shell};

#[derive(Clone, Copy)]
pub(super) struct Case {
    pub(super) flags: &'static str,
    /// The size that the flags give.
    pub(super) size: Size,
    /// The palette's name for the peers.
    palette: &'static str,
}

const SMALL: Size = Size::new(100, 75);
pub(super) const MEDIUM: Size = Size::new(320, 240);
const LARGE: Size = Size::new(640, 480);
pub(super) const CASES: [Case; 5] = [
    Case {
        flags: "--res 100x75 --palette 8",
        size: SMALL,
        palette: "8",
    },
    Case {
        flags: "--res 100x75 --palette 16",
        size: SMALL,
        palette: "16",
    },
    Case {
        flags: "--res 100x75 --palette 64",
        size: SMALL,
        palette: "64",
    },
    Case {
        flags: "--res 320x240 --palette 256",
        size: MEDIUM,
        palette: "256",
    },
    Case {
        flags: "--board de2-115",
        size: LARGE,
        palette: "auto:256",
    },
];
const DEFAULT: &str = "vgarom";
const FAITHFUL: &str = "vgarom faithful";
const PILLOW: &str = "Pillow";

pub(super) fn run(bench: &Bench) -> Result<()> {
    shell::install_packages(&["pngquant"])?;
    shell::run(
        bench
            .tool(peers::python()?, "")
            .arg(peers::folder().join("pictures.py"))
            .arg("samples"),
    )?;
    println!("\n## Picture quality\n");
    println!("Mean perceptual error, with its near and far parts in brackets. Lower is better.");
    let kodak = shell::root().join("../shared/pictures");
    if kodak.is_dir() {
        table(
            bench,
            "Six Kodak photographs and two KDE wallpapers",
            &kodak,
        )?;
        quantizers(&kodak)?;
    }
    table(
        bench,
        "Eight of scikit-image's sample photographs",
        &bench.path("samples"),
    )?;
    quantizers(&bench.path("samples"))
}

/// The error with each way to choose a palette, the default dither and the faithful tone.
fn quantizers(folder: &Path) -> Result<()> {
    println!(
        "\nTheir adaptive palettes, at {MEDIUM}:\n\n| Colours | Default | `neuquant` |\n|---|---|---|"
    );
    let pictures = pictures_in(folder)?;
    let dac: Dac = "rgb888".parse()?;
    for entries in [16, 64, 256] {
        print!("| {entries} |");
        for quantizer in [Quantizer::Auto, Quantizer::NeuQuant] {
            let mut options = QuantizeOptions::default();
            options.quantizer = quantizer;
            options.tone = Tone::Faithful;
            let mut total = 0.0;
            for picture in &pictures {
                let wanted = [load(picture, MEDIUM)?];
                let codes = choose_palette(&wanted, entries, &dac, &[], &options);
                let palette = Gamut::Table(codes.iter().map(|&code| dac.colour(code)).collect());
                let indices = quantize(&wanted, &palette, &options).concat();
                let shown = Picture::from_fn(MEDIUM, |x, y| {
                    palette.colour(indices[(y * MEDIUM.width + x) as usize])
                });
                total += perceptual_error(&wanted[0], &shown).score();
            }
            print!(" {:.3} |", total / pictures.len() as f64);
        }
        println!();
    }
    Ok(())
}

/// A converter's mean perceptual error.
#[derive(Clone, Copy, Default)]
struct MeanError {
    near: f64,
    far: f64,
}

impl MeanError {
    fn score(self) -> f64 {
        (self.near + self.far) / 2.0
    }
}

impl fmt::Display for MeanError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.3} ({:.2}, {:.2})", self.score(), self.near, self.far)
    }
}

/// Prints a table of errors, and one of shapes.
fn table(bench: &Bench, title: &str, folder: &Path) -> Result<()> {
    const HEADING: &str = "| Flags | Pillow | Best tuned peer | `--tone faithful` | Default |";
    println!("\n{title}:\n\n{HEADING} Gain of `faithful` |\n|---|---|---|---|---|---|");
    let pictures = pictures_in(folder)?;
    let mut shape_rows = Vec::new();
    for case in CASES {
        let mut means: BTreeMap<String, MeanError> = BTreeMap::new();
        let mut shapes = BTreeMap::new();
        for source in &pictures {
            let (wanted, results) = (load(source, case.size)?, tempfile::tempdir()?);
            for (name, shown) in convert_with_all(bench, source, case, results.path())? {
                let error = perceptual_error(&wanted, &shown);
                let mean = means.entry(name).or_default();
                mean.near += error.near / pictures.len() as f64;
                mean.far += error.far / pictures.len() as f64;
            }
            shapes::measure(bench, source, results.path(), &mut shapes)?;
        }
        let others = means.iter().filter(|(name, _)| is_peer(name));
        let (peer, best) = others
            .min_by(|a, b| a.1.score().total_cmp(&b.1.score()))
            .context("no peer ran")?;
        let (flags, package) = (case.flags, package(peer));
        let [pillow, faithful, default] = [PILLOW, FAITHFUL, DEFAULT].map(|name| means[name]);
        let gain = 100.0 * (1.0 - faithful.score() / best.score());
        println!(
            "| `{flags}` | {pillow} | {best}, {package} | {faithful} | {default} | {gain:.0}% |"
        );
        let cells = [PILLOW, peer, FAITHFUL, DEFAULT].map(|name| shapes[name].to_string());
        shape_rows.push(format!("| `{flags}` | {} |", cells.join(" | ")));
    }
    println!("\nTheir shadows and SSIM. Higher is better.\n\n{HEADING}\n|---|---|---|---|---|");
    println!("{}", shape_rows.join("\n"));
    Ok(())
}

fn is_peer(name: &str) -> bool {
    ![DEFAULT, FAITHFUL].contains(&name)
}

/// Draws `docs/images/dithers.png`: the sample photograph by Pillow, the best peer, and vgarom in
/// each tone.
pub(super) fn draw_sheet(bench: &Bench) -> Result<()> {
    const SCALE: u32 = 3;
    const MARGIN: u32 = 16;
    const COLUMNS: u32 = 4;
    let source = bench.path("photo.png");
    fs::write(
        &source,
        load(&shell::root().join("samples/photo.jpg"), LARGE)?
            .to_picture()
            .to_png()?,
    )?;
    let wanted = load(&source, SMALL)?;
    let mut tiles = Vec::new();
    for case in &CASES[..3] {
        let results = convert_with_all(bench, &source, *case, tempfile::tempdir()?.path())?;
        let score = |name: &str| perceptual_error(&wanted, &results[name]).score();
        let others = results.keys().filter(|name| is_peer(name));
        let best = others
            .min_by(|a, b| score(a).total_cmp(&score(b)))
            .context("no peer ran")?;
        let tile = |name: &str| {
            let label = if is_peer(name) { package(name) } else { name };
            (
                format!("{} colours: {label}", case.palette),
                results[name].clone(),
            )
        };
        tiles.extend([PILLOW, best, FAITHFUL, DEFAULT].map(tile));
    }

    let cell = Size::new(SMALL.width * SCALE + MARGIN, SMALL.height * SCALE + MARGIN);
    let mut sheet = Picture::from_fn(
        Size::new(COLUMNS * cell.width + MARGIN, 3 * cell.height + MARGIN),
        |x, y| {
            let (column, row) = (
                (x % cell.width).checked_sub(MARGIN),
                (y % cell.height).checked_sub(MARGIN),
            );
            let tile = || &tiles[(y / cell.height * COLUMNS + x / cell.width) as usize].1;
            column.zip(row).map_or([48; 3], |(column, row)| {
                tile().colour(column / SCALE, row / SCALE)
            })
        },
    );
    for (number, (label, _)) in (0..).zip(&tiles) {
        draw_label(
            &mut sheet,
            number % COLUMNS * cell.width + MARGIN,
            number / COLUMNS * cell.height + 6,
            label,
            [255; 3],
        );
    }
    let folder = shell::root().join("docs/images");
    fs::create_dir_all(&folder)?;
    Ok(fs::write(folder.join("dithers.png"), sheet.to_png()?)?)
}

/// What each converter shows for one picture, by its name and settings. Each is saved in `folder`
/// too.
fn convert_with_all(
    bench: &Bench,
    source: &Path,
    Case {
        flags,
        size,
        palette,
    }: Case,
    folder: &Path,
) -> Result<BTreeMap<String, Picture>> {
    fs::write(
        bench.path("reduced.png"),
        load(source, size)?.to_picture().to_png()?,
    )?;
    let mut script = bench.tool(peers::python()?, "");
    shell::run(
        script
            .arg(peers::folder().join("dither.py"))
            .arg(source)
            .args(["reduced.png", palette])
            .arg(folder),
    )?;
    for (name, tone) in [(DEFAULT, "auto"), (FAITHFUL, "faithful")] {
        let convert = format!("convert {flags} --tone {tone} -o image.mif");
        shell::output(bench.vgarom(&convert).arg(source))?;
        let shown = folder.join(name).with_extension("png");
        shell::output(bench.vgarom("scan image.mif -o").arg(shown))?;
    }
    let named = |path: PathBuf| {
        let name = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        Ok((name, load(&path, size)?.to_picture()))
    };
    pictures_in(folder)?.into_iter().map(named).collect()
}

/// A peer's name without its settings.
fn package(name: &str) -> &str {
    name.split(' ').next().unwrap_or(name)
}

pub(super) fn pictures_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "png"));
    paths.sort();
    Ok(paths)
}

pub(super) fn load(path: &Path, size: Size) -> Result<Canvas> {
    Ok(Source::from_bytes(fs::read(path)?)?
        .canvases(&Placement::new(size))?
        .remove(0))
}
