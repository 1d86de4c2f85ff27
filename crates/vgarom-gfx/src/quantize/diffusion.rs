//! Error diffusion in linear light (Floyd and Steinberg, 1976), in alternate directions.

use wide::f32x4;

use super::plan::Plan;

/// The slot of each pixel. `kept` is the share of each error that is passed on.
pub(super) fn diffuse(plan: &Plan, kept: f32) -> Vec<u8> {
    let width = plan.width;
    let mut slots = vec![0; plan.area()];
    // The errors owed to this row and the next, with a spare place at each end.
    let (mut this, mut next) = (vec![f32x4::ZERO; width + 2], vec![f32x4::ZERO; width + 2]);
    for (y, row) in slots.chunks_mut(width).enumerate() {
        for step in 0..width {
            let x = if y % 2 == 0 { step } else { width - 1 - step };
            let (ahead, behind) = if y % 2 == 0 { (x + 2, x) } else { (x, x + 2) };
            let menu = plan.menu(y * width + x);
            if menu.count == 1 {
                continue;
            }
            let wanted = plan.aim(y * width + x) + this[x + 1];
            let slot = menu.nearest(wanted);
            row[x] = slot as u8;
            let error = (wanted - menu.lights[slot]) * (kept / 16.0);
            this[ahead] += error * 7.0;
            next[behind] += error * 3.0;
            next[x + 1] += error * 5.0;
            next[ahead] += error;
        }
        std::mem::swap(&mut this, &mut next);
        next.fill(f32x4::ZERO);
    }
    slots
}
