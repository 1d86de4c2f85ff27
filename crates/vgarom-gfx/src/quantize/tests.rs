use vgarom_core::{Dac, Size};
use vgarom_picture::Picture;

use super::*;

const DITHERS: [Dither; 5] = [Dither::Auto, Dither::None, Dither::Ordered, Dither::Diffusion, Dither::Best];
const SIZE: Size = Size { width: 48, height: 40 };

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
    let dacs = ["8", "16", "64", "256", "rgb565", "rgb888", "mono", "grey2", "RRGG"]
        .map(|name| Gamut::Dac(dac(name)));
    let tables = [
        vec![[90, 20, 20], [250, 240, 10], [90, 20, 20], [40, 90, 200]],
        (0..40).map(|n| shading(n, 39 - n)).collect(),
    ];
    dacs.into_iter().chain(tables.map(Gamut::Table)).collect()
}

fn with(dither: Dither, reserved: Option<u32>) -> QuantizeOptions {
    QuantizeOptions { dither, reserved, grain: None }
}

fn shown(canvas: &Canvas, gamut: &Gamut, options: &QuantizeOptions) -> Vec<Rgb> {
    quantize(std::slice::from_ref(canvas), gamut, options)[0].iter().map(|&code| gamut.colour(code)).collect()
}

fn each_case(mut check: impl FnMut(&Gamut, Dither)) {
    gamuts().iter().for_each(|gamut| DITHERS.into_iter().for_each(|dither| check(gamut, dither)));
}

#[test]
fn the_gamuts_own_colours_pass_through() {
    each_case(|gamut, dither| {
        let own = canvas(|x, y| gamut.colour((x * 7 + y * y) % 4));
        assert_eq!(shown(&own, gamut, &with(dither, None)), srgb(&own), "{gamut:?} {dither}");
    });
}

#[test]
fn the_lowest_free_code_stands_for_duplicates() {
    let gamut = Gamut::Table(vec![[1, 2, 3], [9, 9, 9], [9, 9, 9], [9, 9, 9]]);
    let code = |reserved| quantize(&[canvas(|_, _| [9; 3])], &gamut, &with(Dither::Best, reserved))[0][0];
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
        assert_eq!(codes[0].iter().map(|&code| code == 0).collect::<Vec<_>>(), mask, "{gamut:?} {dither}");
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
    let frame =
        |at| canvas(|x, y| if is_moving(x, y) && x / 10 == at { [200, 90, 30] } else { shading(x, y) });
    each_case(|gamut, dither| {
        let codes = quantize(&[frame(0), frame(1)], gamut, &with(dither, None));
        for index in (0..SIZE.area()).filter(|&index| !is_moving(index as u32 % 48, index as u32 / 48)) {
            assert_eq!(codes[0][index], codes[1][index], "{gamut:?} {dither}");
        }
    });
}

#[test]
fn a_palette_holds_few_colours_exactly_around_its_pins() {
    let (first, second) = (canvas(|x, _| [x as u8 % 3, 9, 9]), canvas(|_, y| [7, y as u8 % 2, 200]));
    let dac = dac("rgb888");
    let codes = choose_palette(&[first, second], 6, &dac, &[(3, [7, 0, 200])], &with(Dither::Auto, Some(1)));
    let colours: Vec<Rgb> = codes.iter().map(|&code| dac.colour(code)).collect();
    assert_eq!(colours, [[0, 9, 9], [0; 3], [1, 9, 9], [7, 0, 200], [2, 9, 9], [7, 1, 200]]);
}
