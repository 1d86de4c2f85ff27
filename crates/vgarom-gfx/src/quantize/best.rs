//! The default dither: error diffusion, and then as much of a search as would show.

use super::colour_set::ColourSet;
use super::diffusion::{diffuse, kept_error};
use super::options::DEFAULT_GRAIN;
use super::plan::Plan;
use super::{calm, search};

/// The weight of the far view against the near one at the default grain, tuned on photographs.
const FAR_WEIGHT: f32 = 1.1;
/// Up to this many pixels, each is plain to see, and a search does its best.
const FEW_PIXELS: usize = 40_000;
/// How many moves a search tries, and how many where harsh pixels are plain to see.
const HOPEFUL: f32 = 0.27;
const HOPEFUL_IF_PLAIN: f32 = 1.6;
/// Below this luminance, the harshest colours draw a picture in lone dots.
const DARK: f32 = 0.1;
/// Among the harshest colours, a quick search ends better if its start goes more by lightness.
const HARSH_COLOUR_WEIGHT: f32 = 0.6;
/// With a palette, it ends better if its start leaves it a little of each error. Harsh colours would
/// lose lone dots that way, which no search puts back.
const KEPT_WITH_PALETTE: f32 = 0.97;

/// The slot of each pixel. The smaller the pixels, the finer the colours and the sooner a picture is
/// gone, the less a search shows.
pub(super) fn dither(plan: &Plan, grain: f32, calm: f32, is_animated: bool) -> Vec<u8> {
    let passes = match (plan.area(), plan.is_coarse) {
        (..=FEW_PIXELS, true) if !is_animated => 6,
        (..=FEW_PIXELS, true) => 4,
        (..=FEW_PIXELS, false) | (..=500_000, true) => 2,
        (..=100_000, false) | (..=2_100_000, true) => 1,
        _ => return diffuse(plan, kept_error(plan, grain), 1.0),
    };
    let specks = calm::speck_visibility(plan);
    let is_harsh = specks == 1.0;
    let is_plain = is_harsh && plan.area() <= FEW_PIXELS;
    let is_thorough = is_plain || is_harsh && plan.mean_luminance() < DARK;

    // The search is better at taking grain away than at adding it.
    let relative = grain / DEFAULT_GRAIN;
    let kept = match plan.rules.set {
        _ if !plan.is_coarse => kept_error(plan, grain),
        ColourSet::List(_) if !is_harsh => relative.sqrt().min(KEPT_WITH_PALETTE),
        _ => relative.sqrt().min(1.0),
    };
    let colour_weight = if is_harsh && !is_thorough {
        HARSH_COLOUR_WEIGHT
    } else {
        1.0
    };
    let mut slots = diffuse(plan, kept, colour_weight);
    let settings = search::Settings {
        passes: passes + u8::from(is_harsh && !is_plain),
        hopeful: if is_plain { HOPEFUL_IF_PLAIN } else { HOPEFUL },
        far_weight: FAR_WEIGHT * relative * relative,
        calm: calm * specks,
        is_thorough,
    };
    search::improve(plan, &mut slots, settings);
    slots
}
