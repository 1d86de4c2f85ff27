//! Decoded pixels that are kept, for a picture that is placed again and again.

use std::sync::{Arc, Mutex, PoisonError};

use vgarom_core::Result;

use super::jpeg::Detail;
use crate::raster::Raster;

/// A still at each of the few levels of detail that it has been needed at.
#[derive(Default)]
pub(super) struct Kept(Mutex<Vec<(Detail, Arc<Raster>)>>);

impl Kept {
    pub(super) fn get_or_decode(
        &self,
        detail: Detail,
        decode: impl FnOnce() -> Result<Raster>,
    ) -> Result<Arc<Raster>> {
        let mut rasters = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, raster)) = rasters.iter().find(|(own, _)| *own == detail) {
            return Ok(raster.clone());
        }
        let raster = Arc::new(decode()?);
        rasters.push((detail, raster.clone()));
        Ok(raster)
    }
}
