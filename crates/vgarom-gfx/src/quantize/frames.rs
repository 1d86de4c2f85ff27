//! Choosing a dither, and running it over each frame.

use rayon::prelude::*;
use vgarom_core::{Dac, Rgb, Size};
use vgarom_picture::{Canvas, light};

use super::colour_set::{ColourId, ColourSet};
use super::options::{DEFAULT_GRAIN, Dither, Gamut, QuantizeOptions, Tone};
use super::plan::Plan;
use super::rules::ColourRules;
use super::{artwork, best, calm, diffusion, grounds, ordered, truncate};

/// With more levels than this in every channel, a DAC's steps are too small to see.
const MAX_DITHERED_LEVELS: u32 = 64;

/// The code of each pixel of each frame, in reading order.
///
/// A pixel that is as it was in the frame before keeps its code, so still areas do not flicker. A
/// frame that has only the gamut's colours passes through exactly, whatever the dither; of codes
/// with one colour, the lowest is used. The result does not depend on the number of threads.
pub fn quantize(frames: &[Canvas], gamut: &Gamut, options: &QuantizeOptions) -> Vec<Vec<u32>> {
    let mut ditherer = Ditherer::new(frames, gamut, options);
    frames.iter().map(|own| ditherer.codes(own)).collect()
}

/// Does what [`quantize`] does, a frame at a time.
pub struct Ditherer {
    rules: ColourRules,
    dither: Dither,
    options: QuantizeOptions,
    /// The DAC, if each colour is to keep its top bits.
    truncated: Option<Dac>,
    is_animated: bool,
    /// How calm a dither is to be, from 0 to 1.
    calm: f32,
    /// The colours that are mixed even with no dither.
    grounds: Vec<Rgb>,
    before: Option<Previous>,
}

impl Ditherer {
    /// Chooses the method that suits these frames, which may be only a sample of an animation.
    pub fn new(frames: &[Canvas], gamut: &Gamut, options: &QuantizeOptions) -> Self {
        let rules = ColourRules::new(gamut, options.reserved);
        let dither = if is_too_fine_to_dither(&rules.set) {
            Dither::None
        } else {
            resolve(frames, options)
        };
        let is_free = (options.dither, options.tone) == (Dither::Auto, Tone::Auto);
        Self {
            calm: match dither {
                Dither::None => 0.0,
                // It is no artwork, or it would have no dither.
                _ if is_free => calm::pixel_visibility(frames),
                _ => calm::strength(frames, options),
            },
            grounds: match dither {
                Dither::None if is_free && options.grain() > 0.0 => {
                    grounds::tinted_greys(frames, &rules)
                }
                _ => Vec::new(),
            },
            truncated: match gamut {
                Gamut::Dac(dac) if options.dither == Dither::Truncate => Some(dac.clone()),
                _ => None,
            },
            rules,
            dither,
            options: options.clone(),
            is_animated: frames.len() > 1,
            before: None,
        }
    }

    /// The code of each pixel of the next frame.
    pub fn codes(&mut self, canvas: &Canvas) -> Vec<u32> {
        let (colours, reserved) = (srgb(canvas), self.options.reserved);
        let frame = Frame {
            canvas,
            colours: &colours,
            rules: &self.rules,
            before: (self.before.as_ref()).filter(|own| own.canvas.size() == canvas.size()),
            is_animated: self.is_animated,
            calm: self.calm,
            grounds: &self.grounds,
        };
        let mut ids = frame.dither(self.dither, self.options.grain());
        self.before = self.is_animated.then(|| Previous {
            canvas: canvas.clone(),
            ids: ids.clone(),
        });
        let truncated = |colour| {
            truncate::code(self.truncated.as_ref()?, colour).filter(|&code| Some(code) != reserved)
        };
        for (index, id) in ids.iter_mut().enumerate() {
            let clear = reserved.filter(|_| canvas.is_transparent(index));
            *id = clear
                .or_else(|| truncated(colours[index]))
                .unwrap_or_else(|| self.rules.set.code(*id));
        }
        ids
    }
}

impl QuantizeOptions {
    /// Whether `other` is sure to give these frames the same bitmap, so that one conversion serves
    /// for both.
    pub fn is_alike(&self, other: &Self, frames: &[Canvas]) -> bool {
        let is_best = |own| resolve(frames, own) == Dither::Best;
        (self.grain(), self.reserved, self.quantizer)
            == (other.grain(), other.reserved, other.quantizer)
            && (self.dither == other.dither || is_best(self) && is_best(other))
            && (self.tone == other.tone || !self.heeds_tone(frames))
    }

    /// Whether the [`Tone`] can make any difference to these frames as a bitmap. If not, there is
    /// no need to convert them in each.
    pub fn heeds_tone(&self, frames: &[Canvas]) -> bool {
        match resolve(frames, self) {
            Dither::None => self.dither == Dither::Auto,
            _ => calm::pixel_visibility(frames) > 0.0,
        }
    }
}

/// The code nearest to each colour.
pub(crate) fn nearest_codes(colours: &[Rgb], gamut: &Gamut) -> Vec<u32> {
    let lights = colours
        .iter()
        .map(|&colour| light::from_rgb(colour))
        .collect();
    let canvas = Canvas::new(Size::new(colours.len() as u32, 1), lights);
    quantize(
        &[canvas],
        gamut,
        &QuantizeOptions {
            dither: Dither::None,
            ..Default::default()
        },
    )
    .concat()
}

/// The codes of the colours nearest to black and to white.
pub(crate) fn paper_and_ink(gamut: &Gamut) -> [u32; 2] {
    let codes = nearest_codes(&[[0; 3], [255; 3]], gamut);
    [codes[0], codes[1]]
}

/// Whether these options mix colours in these canvases at all.
pub(crate) fn is_dithered(frames: &[Canvas], options: &QuantizeOptions) -> bool {
    resolve(frames, options) != Dither::None
}

/// A canvas's colours, with black for transparent pixels.
pub(super) fn srgb(canvas: &Canvas) -> Vec<Rgb> {
    let colour = |(index, &light)| {
        if canvas.is_transparent(index) {
            [0; 3]
        } else {
            light::to_rgb(light)
        }
    };
    canvas
        .light()
        .par_iter()
        .with_min_len(16_384)
        .enumerate()
        .map(colour)
        .collect()
}

/// The dither that the options come to for these canvases: never `Auto` or `Truncate`.
fn resolve(canvases: &[Canvas], options: &QuantizeOptions) -> Dither {
    match options.dither {
        _ if options.grain() == 0.0 => Dither::None,
        Dither::Auto if artwork::is_artwork(canvases) => Dither::None,
        Dither::Auto => Dither::Best,
        Dither::Truncate => Dither::None,
        chosen => chosen,
    }
}

fn is_too_fine_to_dither(set: &ColourSet) -> bool {
    matches!(set, ColourSet::Lattice(lattice) if lattice.shape().iter().all(|&levels| levels > MAX_DITHERED_LEVELS))
}

/// The frame before, and the colours that it got.
struct Previous {
    canvas: Canvas,
    ids: Vec<ColourId>,
}

struct Frame<'a> {
    canvas: &'a Canvas,
    colours: &'a [Rgb],
    rules: &'a ColourRules,
    before: Option<&'a Previous>,
    is_animated: bool,
    calm: f32,
    grounds: &'a [Rgb],
}

impl Frame<'_> {
    fn dither(&self, dither: Dither, grain: f32) -> Vec<ColourId> {
        if dither == Dither::None || self.is_in_gamut() {
            return self.undithered();
        }
        let calmed = calm::without_faint_tints(self.canvas, self.colours, self.rules, self.calm);
        let calmed_colours = calmed.as_ref().map(srgb);
        let plan = Plan::new(
            calmed.as_ref().unwrap_or(self.canvas),
            calmed_colours.as_deref().unwrap_or(self.colours),
            self.rules,
            |index| self.settled(index),
        );
        plan.ids(&match dither {
            Dither::Ordered => ordered::order(&plan, (grain / DEFAULT_GRAIN).min(1.0)),
            Dither::Best => best::dither(&plan, grain, self.calm, self.is_animated),
            _ => diffusion::diffuse(&plan, diffusion::kept_error(&plan, grain), 1.0),
        })
    }

    fn is_in_gamut(&self) -> bool {
        let fits = |(index, &colour)| {
            self.canvas.is_transparent(index) || self.rules.set.exact(colour).is_some()
        };
        self.colours.iter().enumerate().all(fits)
    }

    fn undithered(&self) -> Vec<ColourId> {
        let nearest: Vec<ColourId> = (self.colours.par_iter().with_min_len(4096))
            .map(|&colour| self.rules.nearest(colour))
            .collect();
        if self.grounds.is_empty() {
            return nearest;
        }
        let plan = Plan::new(self.canvas, self.colours, self.rules, |index| {
            (!self.grounds.contains(&self.colours[index])).then_some(nearest[index])
        });
        // A regular pattern looks flat, and holds still in an animation.
        plan.ids(&ordered::order(&plan, 1.0))
    }

    /// The colour of a pixel that must not be dithered: one that is transparent, still, or flat in
    /// a colour of the gamut.
    #[inline]
    fn settled(&self, index: usize) -> Option<ColourId> {
        if self.canvas.is_transparent(index) {
            return Some(0);
        }
        if let Some(before) = self.before
            && !before.canvas.is_transparent(index)
            && before.canvas.light()[index] == self.canvas.light()[index]
        {
            return Some(before.ids[index]);
        }
        let (colour, width) = (self.colours[index], self.canvas.size().width as usize);
        let neighbours = [
            index.wrapping_sub(1),
            index + 1,
            index.wrapping_sub(width),
            index + width,
        ];
        let is_flat = neighbours
            .iter()
            .any(|&other| self.colours.get(other) == Some(&colour));
        // The next frame may pass through exactly, and a lone pixel must not flicker when it does.
        if is_flat || self.is_animated {
            self.rules.set.exact(colour)
        } else {
            None
        }
    }
}
