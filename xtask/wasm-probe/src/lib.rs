//! Sample conversions whose ROMs must have the same bytes on every machine.
//!
//! `digests.txt` pins them. A test runs them on the host, and `cargo xtask wasm` in WebAssembly.

use std::ffi::{CString, c_char};

use moxcms::{
    ColorProfile, DataColorSpace, LutDataType, LutStore, LutType, LutWarehouse, Matrix3d,
};
use sha2::{Digest, Sha256};
use vgarom::store::{Files, Memory};
use vgarom::{Result, Tone, jobs};

const PHOTO: &[u8] = include_bytes!("../../../samples/photo.jpg");

/// A name, and how the settings differ from the defaults.
struct Case {
    name: &'static str,
    board: &'static str,
    change: fn(&mut jobs::convert::Settings),
}

const CASES: &[Case] = &[
    Case {
        name: "eater",
        board: "eater",
        change: |_| {},
    },
    Case {
        name: "eater, faithful",
        board: "eater",
        change: |settings| settings.style.tone = Some(Tone::Faithful),
    },
    Case {
        name: "eater, 8 colours",
        board: "eater",
        change: |settings| settings.target.palette = "8".parse().ok(),
    },
    Case {
        name: "eater, with a gamma",
        board: "eater",
        change: |settings| settings.style.gamma = Some(1.8),
    },
    Case {
        name: "de2-115",
        board: "de2-115",
        change: |_| {},
    },
    Case {
        name: "basys3",
        board: "basys3",
        change: |_| {},
    },
    Case {
        name: "pic18 image",
        board: "pic18",
        change: |settings| settings.target.mode = Some("image".into()),
    },
    Case {
        name: "nexys3 tiles",
        board: "nexys3",
        change: |settings| settings.target.mode = Some("glyph".into()),
    },
    Case {
        name: "basys3, adjusted",
        board: "basys3",
        change: |settings| {
            settings.style.contrast = Some(20.0);
            settings.style.sharpen = Some(60.0);
        },
    },
    Case {
        name: "basys3, from Display P3",
        board: "basys3",
        change: |settings| settings.pictures = vec!["p3.jpg".into()],
    },
    Case {
        name: "basys3, from a profile with a table",
        board: "basys3",
        change: |settings| settings.pictures = vec!["table.jpg".into()],
    },
];

/// A line for each conversion: the start of the SHA-256 of its memories' words, and its name.
fn digests() -> String {
    let line = |case: &Case| {
        let digest = digest(case).unwrap_or_else(|error| format!("error: {error}"));
        format!("{digest}  {}\n", case.name)
    };
    CASES.iter().map(line).collect()
}

/// `digests` for JavaScript, ended by a zero.
#[unsafe(no_mangle)]
pub extern "C" fn digests_in_memory() -> *const c_char {
    CString::new(digests()).unwrap_or_default().into_raw()
}

fn digest(case: &Case) -> Result<String> {
    let store = Memory::default();
    store.insert("photo.jpg", PHOTO);
    store.insert("p3.jpg", with_profile(&ColorProfile::new_display_p3()));
    store.insert("table.jpg", with_profile(&table_profile()));
    let mut settings = jobs::convert::Settings::default();
    settings.pictures = vec!["photo.jpg".into()];
    settings.target.board = Some(case.board.into());
    settings.delivery.destination.outputs = vec!["image.mem".into()];
    (case.change)(&mut settings);

    let report = jobs::convert::run(&settings, &mut Files::new(&store))?;
    let delivered = report.delivered.expect("an output was asked for");
    let mut hasher = Sha256::new();
    for rom in delivered.conversion.rom_set().roms() {
        for word in rom.words() {
            hasher.update(word.to_le_bytes());
        }
    }
    let digest = hasher.finalize();
    Ok(digest[..12]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect())
}

/// The photograph with a colour profile.
fn with_profile(profile: &ColorProfile) -> Vec<u8> {
    const LABEL: &[u8] = b"ICC_PROFILE\0\x01\x01";
    let profile = profile.encode().expect("the profile is sound");
    let length = ((2 + LABEL.len() + profile.len()) as u16).to_be_bytes();
    [
        &PHOTO[..2],
        b"\xFF\xE2",
        &length,
        LABEL,
        &profile,
        &PHOTO[2..],
    ]
    .concat()
}

/// A profile that is a table of colours, as those of printers and scanners are.
fn table_profile() -> ColorProfile {
    let ramps = || LutStore::Store8((0..3).flat_map(|_| 0..=255).collect());
    let corners = (0..3 * 8).map(|index| (90 + index * 37 % 80) as u8);
    let mut profile = ColorProfile::default();
    profile.color_space = DataColorSpace::Rgb;
    profile.pcs = DataColorSpace::Lab;
    profile.lut_a_to_b_perceptual = Some(LutWarehouse::Lut(LutDataType {
        num_input_channels: 3,
        num_output_channels: 3,
        num_clut_grid_points: 2,
        matrix: Matrix3d::IDENTITY,
        num_input_table_entries: 256,
        num_output_table_entries: 256,
        input_table: ramps(),
        clut_table: LutStore::Store8(corners.collect()),
        output_table: ramps(),
        lut_type: LutType::Lut8,
    }));
    profile
}

#[cfg(test)]
mod tests {
    /// A better method may change these. Two machines must never disagree on them.
    #[test]
    fn every_machine_gives_these_roms() {
        let pinned = include_str!("../digests.txt");
        assert!(
            super::digests().lines().eq(pinned.lines()),
            "they are now:\n{}",
            super::digests()
        );
    }
}
