//! Every kind of file, against ImageMagick's reading of it.

use moxcms::ColorProfile;
use vgarom_picture::{perceptual_error, to_gif};

use crate::magick::{KINDS, Magick};
use crate::*;

/// The mean difference in levels, once `theirs` has the same all-or-nothing transparency.
fn difference(ours: &[Picture], theirs: &[[u8; 4]]) -> f64 {
    let ours: Vec<u8> = ours
        .iter()
        .flat_map(|frame| frame.pixels().as_flattened().to_vec())
        .collect();
    assert_eq!(ours.len(), theirs.len() * 4);
    let theirs = theirs
        .iter()
        .flat_map(|&[r, g, b, alpha]| if alpha < 128 { [0; 4] } else { [r, g, b, 255] });
    ours.iter()
        .zip(theirs)
        .map(|(a, b)| f64::from(a.abs_diff(b)))
        .sum::<f64>()
        / ours.len() as f64
}

/// A profile's file, padded to whole words as libpng insists.
fn icc(profile: &ColorProfile) -> Vec<u8> {
    let mut file = profile.encode().unwrap();
    let length = file.len().next_multiple_of(4);
    file.resize(length, 0);
    file[..4].copy_from_slice(&(length as u32).to_be_bytes());
    file
}

/// The JPEG with an EXIF segment that holds only an orientation.
fn oriented(jpeg: &[u8], orientation: u8) -> Vec<u8> {
    let exif = b"\xFF\xE1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0";
    [
        &jpeg[..2],
        exif,
        &[orientation, 0, 0, 0, 0, 0, 0],
        &jpeg[2..],
    ]
    .concat()
}

#[test]
#[ignore = "needs ImageMagick: run cargo xtask test"]
fn every_kind_of_file_is_read_as_imagemagick_reads_it() {
    let magick = Magick::new();
    for kind in KINDS {
        let file = magick.run(kind);
        assert!(Source::recognises(&file), "{kind}");
        let rounded = ["JPEG", "CMYK", "16 "]
            .iter()
            .any(|word| kind.contains(word));
        let difference = difference(
            &frames(&file).expect(kind),
            &magick.read(&file, "-coalesce"),
        );
        assert!(
            difference <= if rounded { 0.5 } else { 0.0 },
            "{kind}: {difference}"
        );
    }
}

#[test]
#[ignore = "needs ImageMagick: run cargo xtask test"]
fn indices_look_up_the_colours_that_the_picture_shows() {
    let magick = Magick::new();
    let mut indexed_files = 0;
    for kind in KINDS {
        let file = magick.run(kind);
        let source = Source::from_bytes(file.clone()).unwrap();
        let Ok(indexed) = source.indexed(&placement("35x23", |p| p.keep_transparency = true))
        else {
            continue;
        };
        let colour = |index: &Option<u8>| index.map(|index| indexed.palette[usize::from(index)]);
        let pixels = indexed
            .frames
            .iter()
            .flatten()
            .map(|index| colour(index).map_or([0; 4], |[r, g, b]| [r, g, b, 255]));
        assert_eq!(
            difference(&frames(&file).unwrap(), &pixels.collect::<Vec<_>>()),
            0.0,
            "{kind}"
        );
        indexed_files += 1;
    }
    assert_eq!(indexed_files, 7);
}

#[test]
#[ignore = "needs ImageMagick: run cargo xtask test"]
fn all_eight_orientations_are_turned_upright() {
    let magick = Magick::new();
    let jpeg = magick.run("rgb.png JPEG:-");
    let tiff = magick.run("rgb.png -orient RightTop TIFF:-");
    for (number, file) in (1..=8)
        .map(|orientation| oriented(&jpeg, orientation))
        .chain([tiff])
        .enumerate()
    {
        let ours = frames(&file).unwrap();
        assert_eq!(
            ours[0].size(),
            size(if number < 4 { "35x23" } else { "23x35" })
        );
        assert!(
            difference(&ours, &magick.read(&file, "-auto-orient")) < 0.5,
            "{number}"
        );
    }
}

#[test]
#[ignore = "needs ImageMagick: run cargo xtask test"]
fn colour_profiles_are_applied_and_srgb_changes_nothing() {
    let magick = Magick::new();
    magick.put("srgb.icc", &icc(&ColorProfile::new_srgb()));
    for profile in [
        ColorProfile::new_display_p3(),
        ColorProfile::new_adobe_rgb(),
        ColorProfile::new_pro_photo_rgb(),
    ] {
        magick.put("wide.icc", &icc(&profile));
        for format in ["JPEG", "PNG", "TIFF", "WEBP"] {
            let file = magick.run(&format!("rgb.png -profile wide.icc {format}:-"));
            let ours = frames(&file).unwrap();
            let applied = difference(&ours, &magick.read(&file, "-profile srgb.icc"));
            let ignored = difference(&ours, &magick.read(&file, "-strip"));
            assert!(
                applied < 0.7 && ignored > 2.0,
                "{format}: {applied}, {ignored}"
            );
        }
    }
    let tagged = magick.run("rgb.png -profile srgb.icc TIFF:-");
    assert_eq!(frames(&tagged), frames(&magick.run("rgb.png PNG:-")));
}

#[test]
#[ignore = "needs ImageMagick: run cargo xtask test"]
fn a_large_jpeg_decoded_small_looks_like_one_decoded_whole() {
    let magick = Magick::new();
    // The sides are not multiples of the reduction, so the last pixels are only partly there.
    for options in ["-interlace None", "-interlace JPEG"] {
        let file = oriented(
            &magick.run(&format!("rgb.png -scale 2001x1503! {options} JPEG:-")),
            7,
        );
        let cropped = placement("30x40", |p| p.crop = "1200x1600+101+201".parse().ok());
        let quick = Source::from_bytes(file.clone())
            .unwrap()
            .canvases(&cropped)
            .unwrap();
        let whole = Source::from_picture(frames(&file).unwrap().remove(0))
            .canvases(&cropped)
            .unwrap();
        let error = perceptual_error(&whole[0], &quick[0].to_picture());
        assert!(quick != whole && error.near < 0.25, "{options}: {error:?}");
    }
}

#[test]
#[ignore = "needs ImageMagick: run cargo xtask test"]
fn kept_pixels_give_the_same_canvases_at_every_level_of_detail() {
    let magick = Magick::new();
    let jpeg = magick.run("rgb.png -scale 2001x1503! -interlace JPEG JPEG:-");
    for file in [oriented(&jpeg, 7), magick.run("rgba.png PNG:-")] {
        let plain = Source::from_bytes(file).unwrap();
        let mut keeping = plain.clone();
        keeping.keep_pixels();
        for card in ["30x40", "150x200", "300x400", "30x40"] {
            let placement = placement(card, |_| {});
            assert!(
                keeping.canvases(&placement) == plain.canvases(&placement),
                "{card}"
            );
        }
    }
}

/// An indexed PNG of two frames, whose palette has red twice and whose entry 0 is transparent.
pub(crate) fn animated_png() -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 3, 1);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette([WHITE, RED, RED, BLUE].concat());
    encoder.set_trns(vec![0]);
    encoder.set_animated(2, 0).unwrap();
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(&[2, 1, 0]).unwrap();
    writer.set_frame_dimension(2, 1).unwrap();
    writer.set_frame_position(1, 0).unwrap();
    writer.set_blend_op(png::BlendOp::Over).unwrap();
    writer.write_image_data(&[0, 3]).unwrap();
    writer.finish().unwrap();
    file
}

#[test]
fn an_animated_png_gives_each_frame_with_its_own_indices() {
    assert_eq!(
        frames(&animated_png()).unwrap(),
        [drawing(&["rr."]), drawing(&["rrb"])]
    );
    let source = Source::from_bytes(animated_png()).unwrap();
    let kept = source
        .indexed(&placement("3x1", |p| p.keep_transparency = true))
        .unwrap();
    assert_eq!(kept.palette, [WHITE, RED, RED, BLUE]);
    assert_eq!(
        kept.frames,
        [[Some(2), Some(1), None], [Some(2), Some(1), Some(3)]]
    );
    let bordered = source
        .indexed(&placement("5x1", |p| p.background = [0, 0, 99]))
        .unwrap();
    assert_eq!(bordered.frames[0], [3, 2, 1, 0, 3].map(Some));
}

#[test]
fn a_picture_without_one_palette_has_no_indices() {
    let changing = to_gif(&[drawing(&["rw"]), drawing(&["bk"])], 100).unwrap();
    for (file, reason) in [
        (drawing(&["rw"]).to_png().unwrap(), "no palette"),
        (changing, "different palettes"),
    ] {
        let error = Source::from_bytes(file)
            .unwrap()
            .indexed(&placement("2x1", |_| {}))
            .unwrap_err();
        assert!(error.message().contains(reason), "{error}");
    }
}

#[test]
fn roms_and_memory_files_are_not_taken_for_pictures() {
    let rom = |start: &[u8]| [start, noise(size("128x64")).pixels().as_flattened()].concat();
    for start in [
        &b"BM"[..],
        b"\xFF\xD8\xFF\xE0",
        b"P1\n",
        b"P6 ",
        b"II*\0",
        b"MM\0*",
        b"\x89PNG",
        b":10000000",
        b"",
    ] {
        assert!(!Source::recognises(&rom(start)), "{start:?}");
    }
}
