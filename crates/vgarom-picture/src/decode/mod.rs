//! From a file's bytes to upright sRGB rasters.

mod format;
mod indexed;
mod jpeg;
mod orient;
mod profile;

use std::io::Cursor;

use image::codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder};
use image::metadata::Orientation;
use image::{AnimationDecoder, DynamicImage, Frames, ImageDecoder, ImageError, ImageReader, ImageResult};
use vgarom_core::text::grouped;
use vgarom_core::{Error, Result, Rgb, Size};

pub(crate) use self::format::Format;
use self::profile::Profile;
use crate::raster::Raster;

/// The most pixels in a picture: twice those of a full-frame camera.
const MAX_PIXELS: usize = 128_000_000;
/// The most pixels in all the frames of an animation, which bounds the time that it takes.
const MAX_ANIMATION_PIXELS: u64 = 2_000_000_000;

/// A picture file whose header has been read.
#[derive(Clone)]
pub(crate) struct File {
    bytes: Vec<u8>,
    format: Format,
    stored: Size,
    orientation: Orientation,
    icc: Option<Vec<u8>>,
}

impl File {
    pub(crate) fn open(bytes: Vec<u8>) -> Result<Self> {
        let format = Format::of(&bytes).ok_or_else(|| format::not_a_picture(&bytes))?;
        let mut header = decoder(&bytes, format).map_err(|error| explain(format, error))?;
        let (width, height) = header.dimensions();
        let stored = Size::new(width, height);
        check_size(format, stored)?;
        // Viewers show a picture whose metadata is damaged, and so does vgarom.
        let orientation = header.orientation().unwrap_or(Orientation::NoTransforms);
        let icc = header.icc_profile().ok().flatten();
        drop(header);
        Ok(Self { bytes, format, stored, orientation, icc })
    }

    pub(crate) fn size(&self) -> Size {
        orient::size(self.stored, self.orientation)
    }

    /// Decodes each frame in turn. They may come reduced, if `spare_detail` pixels each way go to make one.
    pub(crate) fn each_frame(
        &self,
        _spare_detail: f64,
        visit: &mut dyn FnMut(&Raster) -> Result<()>,
    ) -> Result<()> {
        self.check_whole()?;
        let profile = self.icc.as_deref().and_then(Profile::new);
        let mut finish = |image: DynamicImage| {
            let mut raster = Raster::from_image(image);
            if let Some(profile) = &profile {
                profile.to_srgb(&mut raster);
            }
            visit(&orient::upright(raster, self.stored, self.orientation))
        };
        let explain = |error| explain(self.format, error);
        let Some(frames) = self.animation().map_err(explain)? else {
            let still = decoder(&self.bytes, self.format).and_then(DynamicImage::from_decoder);
            return finish(still.map_err(explain)?);
        };
        let mut count = 0;
        for frame in frames {
            count += 1;
            self.check_length(count)?;
            finish(frame.map_err(explain)?.into_buffer().into())?;
        }
        if count == 0 { Err(self.format.damaged("it has no frames")) } else { Ok(()) }
    }

    /// Decodes each frame with its index in place of red, and gives the palette, if there is one.
    pub(crate) fn each_indexed_frame(
        &self,
        visit: &mut dyn FnMut(&Raster, &[Rgb]) -> Result<()>,
    ) -> Result<Option<Vec<Rgb>>> {
        self.check_whole()?;
        let mut count = 0;
        indexed::each_frame(&self.bytes, self.format, self.stored, &mut |raster, palette| {
            count += 1;
            self.check_length(count)?;
            visit(&orient::upright(raster.clone(), self.stored, self.orientation), palette)
        })
    }

    fn animation(&self) -> ImageResult<Option<Frames<'_>>> {
        let bytes = Cursor::new(self.bytes.as_slice());
        Ok(match self.format {
            Format::Gif => {
                let mut gif = GifDecoder::new(bytes)?;
                gif.set_limits(limits())?;
                Some(gif.into_frames())
            }
            Format::Png => {
                let png = PngDecoder::with_limits(bytes, limits())?;
                if png.is_apng()? { Some(png.apng()?.into_frames()) } else { None }
            }
            Format::WebP => {
                Some(WebPDecoder::new(bytes)?).filter(WebPDecoder::has_animation).map(|w| w.into_frames())
            }
            _ => None,
        })
    }

    /// Refuses a cut file of the formats whose decoders would make do with what there is.
    fn check_whole(&self) -> Result<()> {
        let whole = match (self.format, self.bytes.as_slice()) {
            (Format::Jpeg, bytes) => jpeg::is_whole(bytes),
            (Format::Png, bytes) => memchr::memmem::rfind(bytes, b"IEND\xAE\x42\x60\x82").is_some(),
            (Format::WebP, [_, _, _, _, a, b, c, d, rest @ ..]) => {
                rest.len() >= u32::from_le_bytes([*a, *b, *c, *d]) as usize
            }
            _ => true,
        };
        if whole { Ok(()) } else { Err(self.format.damaged("its end is missing")) }
    }

    fn check_length(&self, frames: u64) -> Result<()> {
        if frames * self.stored.area() as u64 <= MAX_ANIMATION_PIXELS {
            return Ok(());
        }
        Err(Error::too_large(format!(
            "the animation is too large: {frames} frames of {} are over the limit of {} pixels",
            self.stored,
            grouped(MAX_ANIMATION_PIXELS)
        ))
        .advise("shorten or reduce it in a picture editor"))
    }
}

fn limits() -> image::Limits {
    let mut limits = image::Limits::no_limits();
    // Four channels of sixteen bits.
    limits.max_alloc = Some(MAX_PIXELS as u64 * 8);
    limits
}

fn decoder(bytes: &[u8], format: Format) -> ImageResult<impl ImageDecoder> {
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format.codec());
    reader.limits(limits());
    reader.into_decoder()
}

fn check_size(format: Format, size: Size) -> Result<()> {
    match size.area() {
        0 => Err(format.damaged(format!("its size is {size}"))),
        1..=MAX_PIXELS => Ok(()),
        _ => Err(too_large(&format!("{size} is"))),
    }
}

fn too_large(subject: &str) -> Error {
    Error::too_large(format!(
        "the picture is too large: {subject} over the limit of {} pixels",
        grouped(MAX_PIXELS)
    ))
    .advise("reduce it in a picture editor first")
}

fn explain(format: Format, error: ImageError) -> Error {
    match error {
        ImageError::Limits(_) => too_large("it is"),
        ImageError::Unsupported(error) => {
            Error::malformed(format!("vgarom cannot read this kind of {} file ({error})", format.name()))
                .advise("save it as a PNG from a picture editor")
        }
        ImageError::IoError(_) => format.damaged("it ends too soon"),
        error => match std::error::Error::source(&error) {
            Some(cause) => format.damaged(cause),
            None => format.damaged(error),
        },
    }
}
