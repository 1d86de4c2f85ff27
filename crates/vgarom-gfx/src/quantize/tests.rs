use vgarom_core::{Dac, Rgb, Size};
use vgarom_picture::{Canvas, Picture, light};

use super::frames::srgb;
use super::*;

const DITHERS: [Dither; 5] = [
    Dither::Auto,
    Dither::None,
    Dither::Ordered,
    Dither::Diffusion,
    Dither::Best,
];
const SIZE: Size = Size {
    width: 48,
    height: 40,
};

fn canvas(colour: impl FnMut(u32, u32) -> Rgb) -> Canvas {
    Canvas::from_picture(&Picture::from_fn(SIZE, colour))
}

fn shading(x: u32, y: u32) -> Rgb {
    [x * 5, y * 6, 240 - x * 2 - y * 3].map(|level| level as u8)
}

fn dac(name: &str) -> Dac {
    name.parse().unwrap()
}

fn gamuts() -> Vec<Gamut> {
    let dacs = [
        "8", "16", "64", "256", "rgb565", "rgb888", "mono", "grey2", "RRGG",
    ]
    .map(|name| Gamut::Dac(dac(name)));
    let tables = [
        vec![[90, 20, 20], [250, 240, 10], [90, 20, 20], [40, 90, 200]],
        (0..40).map(|n| shading(n, 39 - n)).collect(),
    ];
    dacs.into_iter().chain(tables.map(Gamut::Table)).collect()
}

fn with(dither: Dither, reserved: Option<u32>) -> QuantizeOptions {
    QuantizeOptions {
        dither,
        reserved,
        grain: None,
        ..QuantizeOptions::default()
    }
}

fn shown(canvas: &Canvas, gamut: &Gamut, options: &QuantizeOptions) -> Vec<Rgb> {
    quantize(std::slice::from_ref(canvas), gamut, options)[0]
        .iter()
        .map(|&code| gamut.colour(code))
        .collect()
}

fn each_case(mut check: impl FnMut(&Gamut, Dither)) {
    gamuts()
        .iter()
        .for_each(|gamut| DITHERS.into_iter().for_each(|dither| check(gamut, dither)));
}

#[test]
fn the_gamuts_own_colours_pass_through() {
    each_case(|gamut, dither| {
        let own = canvas(|x, y| gamut.colour((x * 7 + y * y) % 4));
        assert_eq!(
            shown(&own, gamut, &with(dither, None)),
            srgb(&own),
            "{gamut:?} {dither}"
        );
    });
}

#[test]
fn the_lowest_free_code_stands_for_duplicates() {
    let gamut = Gamut::Table(vec![[1, 2, 3], [9, 9, 9], [9, 9, 9], [9, 9, 9]]);
    let code = |reserved| {
        quantize(
            &[canvas(|_, _| [9; 3])],
            &gamut,
            &with(Dither::Best, reserved),
        )[0][0]
    };
    assert_eq!([code(None), code(Some(1)), code(Some(2))], [1, 2, 1]);
}

#[test]
fn only_transparent_pixels_get_the_reserved_code_and_their_colour_is_ignored() {
    let mask: Vec<bool> = (0..SIZE.area()).map(|index| index % 48 / 8 == 2).collect();
    let hiding = |hidden: Rgb| {
        let colour = |x, y| {
            if x / 8 == 2 {
                hidden
            } else if y < 4 {
                [0; 3]
            } else {
                shading(x, y)
            }
        };
        [canvas(colour).with_transparency(mask.clone())]
    };
    each_case(|gamut, dither| {
        let codes = quantize(&hiding([255, 0, 255]), gamut, &with(dither, Some(0)));
        assert_eq!(
            codes[0].iter().map(|&code| code == 0).collect::<Vec<_>>(),
            mask,
            "{gamut:?} {dither}"
        );
        assert_eq!(
            codes,
            quantize(&hiding([0, 200, 0]), gamut, &with(dither, Some(0))),
            "{gamut:?} {dither}"
        );
    });
}

#[test]
fn still_areas_do_not_flicker() {
    let is_moving = |x: u32, y: u32| x < 20 && y < 9;
    let frame = |at| {
        canvas(|x, y| {
            if is_moving(x, y) && x / 10 == at {
                [200, 90, 30]
            } else {
                shading(x, y)
            }
        })
    };
    each_case(|gamut, dither| {
        let codes = quantize(&[frame(0), frame(1)], gamut, &with(dither, None));
        for index in
            (0..SIZE.area()).filter(|&index| !is_moving(index as u32 % 48, index as u32 / 48))
        {
            assert_eq!(codes[0][index], codes[1][index], "{gamut:?} {dither}");
        }
    });
}

#[test]
fn a_palette_holds_few_colours_exactly_around_its_pins() {
    let (first, second) = (
        canvas(|x, _| [x as u8 % 3, 9, 9]),
        canvas(|_, y| [7, y as u8 % 2, 200]),
    );
    let dac = dac("rgb888");
    let codes = choose_palette(
        &[first, second],
        6,
        &dac,
        &[(3, [7, 0, 200])],
        &with(Dither::Auto, Some(1)),
    );
    let colours: Vec<Rgb> = codes.iter().map(|&code| dac.colour(code)).collect();
    assert_eq!(
        colours,
        [
            [0, 9, 9],
            [0; 3],
            [1, 9, 9],
            [7, 0, 200],
            [2, 9, 9],
            [7, 1, 200]
        ]
    );
}

#[test]
fn neuquant_honours_pins_a_reserved_entry_and_a_coarse_dac() {
    let picture = [canvas(shading)];
    let dac = dac("rgb444");
    let mut options = with(Dither::Auto, Some(0));
    let ours = choose_palette(&picture, 16, &dac, &[(5, [255, 0, 255])], &options);
    options.quantizer = "neuquant".parse().unwrap();
    let codes = choose_palette(&picture, 16, &dac, &[(5, [255, 0, 255])], &options);
    assert_ne!(codes, ours);
    assert_eq!([codes[0], codes[5]], [0, 0xF0F]);
    assert!(codes.iter().all(|&code| code <= 0xFFF));
    let distinct: std::collections::BTreeSet<u32> = codes[1..].iter().copied().collect();
    assert_eq!(distinct.len(), 15);
    for entries in 0..4 {
        assert_eq!(
            choose_palette(&picture, entries, &dac, &[], &options).len(),
            entries
        );
    }
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    // Large enough for several bands and blocks, and for colours to share anchors.
    let size = Size {
        width: 270,
        height: 400,
    };
    let large = [Canvas::from_picture(&Picture::from_fn(size, |x, y| {
        shading(x % 48, (x * y / 500 + y) % 40)
    }))];
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            let (dac, options) = (dac("rgb666"), QuantizeOptions::default());
            let palette = choose_palette(&large, 200, &dac, &[], &options);
            let table = Gamut::Table(palette.iter().map(|&code| dac.colour(code)).collect());
            (
                quantize(&large, &table, &options),
                quantize(&large, &gamuts()[1], &options),
                palette,
            )
        })
    };
    assert!(on(1) == on(5));
}

#[test]
fn any_shape_and_any_palette_size_works() {
    // The last are about the sizes at which a search is cut into blocks.
    let small = [(1, 1), (1, 23), (23, 1), (2, 2), (3, 9), (9, 17)];
    let long = [(64, 2), (65, 3), (128, 1), (131, 2), (1, 65), (5, 129)];
    for (width, height) in small.into_iter().chain(long) {
        let picture = Picture::from_fn(Size { width, height }, |x, y| {
            shading(x % 24 * 2, y % 24 + 1)
        });
        let opaque = Canvas::from_picture(&picture);
        let hidden = opaque
            .clone()
            .with_transparency(vec![true; opaque.light().len()]);
        let frames = [opaque, hidden];
        each_case(|gamut, dither| {
            let codes = quantize(&frames, gamut, &with(dither, Some(1)));
            assert!(
                codes[0].len() == (width * height) as usize && !codes[0].contains(&1),
                "{gamut:?} {dither}"
            );
            assert!(codes[1].iter().all(|&code| code == 1));
        });
        for (entries, name) in [
            (0, "8"),
            (1, "rgb444"),
            (2, "16"),
            (5, "grey4"),
            (7, "8"),
            (300, "64"),
        ] {
            for canvases in [&frames[..], &frames[1..], &[]] {
                let palette = choose_palette(
                    canvases,
                    entries,
                    &dac(name),
                    &[],
                    &with(Dither::Best, Some(0)),
                );
                assert_eq!(palette.len(), entries);
            }
        }
    }
}

#[test]
fn opaque_black_stays_nearly_black_when_black_is_reserved() {
    let colours = shown(
        &canvas(|_, _| [0; 3]),
        &Gamut::Dac(dac("rgb444")),
        &with(Dither::Auto, Some(0)),
    );
    assert_eq!(
        colours[0]
            .iter()
            .map(|&level| u32::from(level))
            .sum::<u32>(),
        17
    );
}

#[test]
fn every_dither_keeps_the_light_of_a_mid_tone() {
    let wanted = [120, 140, 190];
    let uneven = dac("64")
        .with_levels([(); 3].map(|()| vec![0, 60, 200, 230]))
        .unwrap();
    for gamut in [dac("8"), dac("16"), dac("64"), uneven].map(Gamut::Dac) {
        for dither in [Dither::Ordered, Dither::Diffusion, Dither::Best] {
            let options = QuantizeOptions {
                grain: Some(1.0),
                ..with(dither, None)
            };
            let colours = shown(&canvas(|_, _| wanted), &gamut, &options);
            let sum = |c: usize| {
                colours
                    .iter()
                    .map(|&colour| light::from_rgb(colour)[c])
                    .sum::<f32>()
            };
            let mean = light::to_rgb([0, 1, 2].map(|channel| sum(channel) / SIZE.area() as f32));
            assert!(
                (0..3).all(|c| mean[c].abs_diff(wanted[c]) <= 10),
                "{gamut:?} {dither}: {mean:?}"
            );
        }
    }
}

#[test]
fn no_seam_shows_between_the_blocks_of_a_search() {
    const SIDE: usize = 256;
    /// A diffusion takes some lines to settle.
    const RUN_UP: usize = 24;
    let size = Size::new(SIDE as u32, SIDE as u32);
    for (name, colour) in [
        ("8", [150, 120, 190]),
        ("64", [120, 140, 200]),
        ("256", [200, 160, 120]),
    ] {
        let flat = Canvas::from_picture(&Picture::from_fn(size, |_, _| colour));
        let colours = shown(&flat, &Gamut::Dac(dac(name)), &with(Dither::Best, None));
        let lights = Vec::from_iter(
            colours
                .into_iter()
                .map(|own| light::luminance(light::from_rgb(own))),
        );
        let mean = lights.iter().sum::<f32>() / lights.len() as f32;
        for [along, across] in [[1, SIDE], [SIDE, 1]] {
            // The light and the grain of each strip of four lines, clear of the picture's edges.
            let strip = |first: usize| {
                let square = |step: usize| {
                    let places =
                        (0..16).map(|at| (step + at % 4) * along + (first + at / 4) * across);
                    places.map(|at| lights[at] - mean).sum::<f32>() / 16.0
                };
                let squares = Vec::from_iter((4..SIDE - 8).map(square));
                let count = squares.len() as f32;
                let grain = squares.iter().map(|own| own * own).sum::<f32>() / count;
                [squares.iter().sum::<f32>().abs() / count, grain.sqrt()]
            };
            let strips = Vec::from_iter((RUN_UP..SIDE - 8).map(strip));
            let usual = strips.iter().map(|own| own[1]).sum::<f32>() / strips.len() as f32;
            for (first, [shift, grain]) in (RUN_UP..).zip(strips) {
                assert!(
                    shift < 0.45 * usual && grain < 1.2 * usual,
                    "{name}, line {first}: {shift} {grain} {usual}"
                );
            }
        }
    }
}

#[test]
fn bands_are_artwork_unless_they_fill_a_palette() {
    let is_artwork = |columns: u32, rows: u32| {
        // Their edges are ragged, or this would be a picture that was enlarged.
        let band = |x: u32, y: u32| {
            [
                40 + (x + y % 2) / 6 % columns * 12,
                30 + (y + x % 2) / 6 % rows * 12,
                90,
            ]
        };
        let picture = Picture::from_fn(Size::new(96, 90), |x, y| band(x, y).map(|own| own as u8));
        artwork::is_artwork(&[Canvas::from_picture(&picture)])
    };
    assert!(is_artwork(3, 3) && is_artwork(8, 8));
    assert!(!is_artwork(16, 15));
}

#[test]
fn a_colour_out_of_reach_does_not_smear() {
    // Red and green are each within the palette's range, but no mix gives both at once.
    let gamut = Gamut::Table(vec![[0; 3], [255, 0, 0], [0, 255, 0], [0, 0, 255]]);
    let picture = canvas(|x, y| {
        if y < 20 {
            [255, 255, 0]
        } else {
            [0, 0, 120 + (x + y) as u8 % 2]
        }
    });
    for dither in [Dither::Diffusion, Dither::Best] {
        let colours = shown(
            &picture,
            &gamut,
            &QuantizeOptions {
                grain: Some(1.0),
                ..with(dither, None)
            },
        );
        assert!(
            colours[22 * 48..].iter().all(|&[r, g, _]| r == 0 && g == 0),
            "{dither}"
        );
    }
}

#[test]
fn the_hull_moves_only_the_colours_outside_it() {
    // These mix any light whose channels add up to 1 at most.
    let gamut = Gamut::Table(vec![[0; 3], [255, 0, 0], [0, 255, 0], [0, 0, 255]]);
    let (picture, rules) = (canvas(shading), rules::ColourRules::new(&gamut, None));
    let plan = plan::Plan::new(&picture, &srgb(&picture), &rules, |_| None);
    let (mut outside, mut arrived) = (0, 0);
    for (index, light) in picture.light().iter().enumerate() {
        let (total, moved) = (light.iter().sum::<f32>(), plan.mixable(index));
        if total < 0.999 {
            assert_eq!(moved, plan.aim(index), "{light:?}");
        } else if total > 1.2 {
            outside += 1;
            arrived += usize::from((crate::vision::total(moved) - 1.0).abs() < 0.02);
        }
    }
    // The few steps that are taken do not find the nearest face for every colour.
    assert!(3 * arrived > 2 * outside, "{arrived} of {outside}");
}

#[test]
fn a_palette_wastes_no_entry_on_a_shallow_dac() {
    let dull = [canvas(|x, y| shading(x, y).map(|level| 70 + level / 3))];
    for (picture, entries, name) in [
        (&[canvas(shading)], 48, "rgb444"),
        (&dull, 6, "8"),
        (&dull, 7, "64"),
    ] {
        let mut codes = choose_palette(
            picture,
            entries,
            &dac(name),
            &[],
            &QuantizeOptions::default(),
        );
        codes.sort_unstable();
        codes.dedup();
        assert_eq!(codes.len(), entries, "{name}");
    }
}

#[test]
fn a_palette_holds_the_colours_of_borders_and_flat_areas() {
    let flat = [201, 77, 13];
    let picture = canvas(|x, y| match y {
        0..2 => [0; 3],
        2..10 => flat,
        _ => shading(x, y),
    });
    let dac = dac("rgb888");
    let codes = choose_palette(&[picture], 8, &dac, &[], &QuantizeOptions::default());
    assert!(
        [[0; 3], flat]
            .iter()
            .all(|&colour| codes.iter().any(|&code| dac.colour(code) == colour))
    );
}
