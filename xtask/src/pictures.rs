//! `cargo xtask pictures`: the manual's pictures, drawn by the program itself.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::{shell, web};

const BYTES: &str = "--res 100x75 --board generic --palette 256";
const WORDS: &str = "--res 100x75 --board generic --palette rgb565";
const PACKED: &str = "--res 96x72 --board generic --palette mono --pack 8";
const GLYPHS: &str = "--mode glyph --cells 12x9 --cell 8x8";
const LEVEL: &str = "--mode tiles --cells 96x15 --palette auto:16 --flips";
const TEXT: &str = "READY.      10 PRINT 42 20 GOTO 10              The quick   brown fox   jumps \
                    over  the lazy dog";

/// A picture's name, the flags of a card, and those of `scan`.
const SCREENS: &[(&str, &str, &str)] = &[
    ("breadboard", "", "--screen"),
    ("stripes", "", "--realistic"),
    (
        "sixteen-colours",
        "--res 320x240 --palette auto:16",
        "--screen",
    ),
];

/// The flags of a card, and a wiring fault, which gives the picture its name.
const MISWIRED: &[(&str, &str)] = &[
    ("", "stride:129"),
    ("", "offset:54"),
    ("", "flip:v"),
    ("", "transpose"),
    ("", "address-swap:A3,A5"),
    ("", "address-stuck:A4=0"),
    ("", "channel-order:bgr"),
    ("", "data-swap:D2,D3"),
    ("", "data-invert:all"),
    ("", "data-stuck:D5=1"),
    (WORDS, "byte-order"),
    (PACKED, "pixel-order"),
    (GLYPHS, "glyph-mirror"),
    (GLYPHS, "glyph-order"),
];

type Damage = fn(&[u8]) -> Vec<u8>;

/// The flags of a card, a picture's name, and what happens to the file.
const DAMAGED: &[(&str, &str, Damage)] = &[
    ("", "correct", <[u8]>::to_vec),
    ("", "indices", as_indices),
    ("", "truncated", |rom| rom[..6000].to_vec()),
    // In this order the photograph has a colour that is 0x0A.
    ("--palette BBGGGRRR", "crlf", |rom| {
        rom.iter()
            .flat_map(|&byte| {
                if byte == b'\n' {
                    vec![b'\r', byte]
                } else {
                    vec![byte]
                }
            })
            .collect()
    }),
    (BYTES, "utf8", |rom| {
        rom.iter()
            .copied()
            .map(char::from)
            .collect::<String>()
            .into_bytes()
    }),
    (WORDS, "hex-addressing", |rom| {
        rom.chunks(16)
            .flat_map(|record| [record, &[0; 16]].concat())
            .collect()
    }),
];

/// Numbers the colours in the order in which they first appear, as a paint program might.
fn as_indices(rom: &[u8]) -> Vec<u8> {
    let mut seen = Vec::new();
    let index = |byte: &u8| {
        if !seen.contains(byte) {
            seen.push(*byte);
        }
        seen.iter().take_while(|other| *other != byte).count() as u8
    };
    rom.iter().map(index).collect()
}

/// ImageMagick packs a picture of few colours into far fewer bytes.
fn pack(picture: &Path) -> Result<()> {
    shell::run(
        Command::new("mogrify")
            .args(["-strip", "-quality", "90"])
            .arg(picture),
    )
}

fn program() -> PathBuf {
    shell::target_dir().join("debug/vgarom")
}

fn vgarom(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(program());
    command
        .current_dir(folder)
        .args(arguments.split_whitespace());
    command
}

/// Leaves a correct `rom.bin` for the card in `folder`.
fn make_rom(folder: &Path, flags: &str) -> Result<()> {
    if flags == GLYPHS {
        fs::write(folder.join("rom.bin"), format!("{TEXT:108}"))?;
        fs::copy(
            shell::root().join("crates/vgarom-gfx/fonts/cp437-8x8.bin"),
            folder.join("rom_font.bin"),
        )?;
    } else {
        let photo = shell::root().join("samples/photo.jpg");
        shell::output(vgarom(folder, &format!("convert {flags} -o rom.bin")).arg(photo))?;
    }
    Ok(())
}

pub fn run() -> Result<()> {
    shell::install_packages(&["imagemagick"])?;
    shell::run(shell::cargo().args(["build", "--quiet", "--package", "vgarom"]))?;
    let (scratch, pictures) = (tempfile::tempdir()?, shell::root().join("docs/images"));
    let folder = scratch.path();
    fs::create_dir_all(pictures.join("symptoms"))?;
    let scan = |name: &str, flags: &str| {
        let path = pictures.join(format!("{name}.png"));
        shell::output(vgarom(folder, &format!("scan rom.bin {flags} -o")).arg(&path))?;
        pack(&path)
    };
    for (name, flags, look) in SCREENS {
        make_rom(folder, flags)?;
        scan(name, &format!("{flags} {look}"))?;
    }
    let level = shell::root().join("samples/level.tmx");
    shell::output(vgarom(folder, &format!("convert {LEVEL} -o rom.bin")).arg(level))?;
    scan("level", LEVEL)?;
    for (flags, fault) in MISWIRED {
        make_rom(folder, flags)?;
        let kind = fault.split(':').next().unwrap_or(fault);
        scan(
            &format!("symptoms/{kind}"),
            &format!("{flags} --wiring-fault {fault}"),
        )?;
    }
    for (flags, name, damage) in DAMAGED {
        make_rom(folder, flags)?;
        fs::write(
            folder.join("rom.bin"),
            damage(&fs::read(folder.join("rom.bin"))?),
        )?;
        scan(&format!("symptoms/{name}"), flags)?;
    }
    let page = pictures.join("web.png");
    shell::run(web::script("screenshot", &program())?.arg(&page))?;
    pack(&page)
}
