//! ICC colour profiles.

use std::sync::Arc;

use moxcms::{ColorProfile, DataColorSpace, Layout, Transform8BitExecutor, TransformOptions};
use rayon::prelude::*;

use crate::raster::Raster;

/// The way from a picture's colours to sRGB.
pub(super) struct Profile {
    transform: Arc<Transform8BitExecutor>,
    channels: usize,
}

impl Profile {
    /// `None` if the profile is damaged, or so near to sRGB that applying it would only spoil exact colours.
    pub(super) fn new(icc: &[u8]) -> Option<Self> {
        let profile = ColorProfile::new_from_slice(icc).ok()?;
        let (layout, channels) = match profile.color_space {
            DataColorSpace::Rgb => (Layout::Rgb, 3),
            DataColorSpace::Gray => (Layout::Gray, 1),
            _ => return None,
        };
        let srgb = ColorProfile::new_srgb();
        let transform =
            profile.create_transform_8bit(layout, &srgb, Layout::Rgb, TransformOptions::default());
        Some(Self { transform: transform.ok()?, channels }).filter(|profile| !profile.is_srgb())
    }

    fn is_srgb(&self) -> bool {
        const LEVELS: [u8; 6] = [16, 48, 96, 144, 200, 255];
        let colours =
            (0..216).map(|n| if self.channels == 1 { [n % 6; 3] } else { [n / 36, n / 6 % 6, n % 6] });
        let before: Vec<u8> = colours.flatten().map(|level| LEVELS[level]).collect();
        let mut after = before.clone();
        self.convert(&mut after, 3);
        before.iter().zip(after).all(|(before, after)| before.abs_diff(after) <= 3)
    }

    pub(super) fn to_srgb(&self, raster: &mut Raster) {
        let stride = raster.channels();
        raster.bytes.par_chunks_mut(stride * 16_384).for_each(|pixels| self.convert(pixels, stride));
    }

    fn convert(&self, pixels: &mut [u8], stride: usize) {
        let before: Vec<u8> =
            pixels.chunks_exact(stride).flat_map(|p| &p[..self.channels]).copied().collect();
        let mut after = vec![[0; 3]; pixels.len() / stride];
        if self.transform.transform(&before, after.as_flattened_mut()).is_ok() {
            for (pixel, colour) in pixels.chunks_exact_mut(stride).zip(after) {
                pixel[..3].copy_from_slice(&colour);
            }
        }
    }
}
