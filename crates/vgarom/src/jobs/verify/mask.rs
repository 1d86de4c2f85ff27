//! The masks of two ROMs that should be equal.

use std::path::Path;

use vgarom_core::{Error, Result};

use super::{Settings, Verdict, Verification};
use crate::assets::rom_file::RomFile;
use crate::settings::InputFormat;
use crate::store::Files;

impl Settings {
    /// The verdict if the mask of `rom` is not that of the ROM at the path `reference`.
    pub(super) fn other_mask(
        &self,
        rom: &RomFile,
        reference: &Path,
        files: &mut Files,
    ) -> Result<Option<Verification>> {
        let own = self.reading.mask.clone().or(rom.recorded_mask());
        let Some(own) = own.filter(|_| self.memory.is_none()) else {
            return Ok(None);
        };
        let format = InputFormat::default();
        let good = RomFile::read(reference, &format, None, files)?.recorded_mask();
        let good = good.ok_or_else(|| {
            Error::settings("the mask cannot be compared, since the reference records none")
                .advise("give --memory image, and compare the two masks' files in the same way")
        })?;
        let mut words = |path: &Path, header| {
            let mut file = RomFile::read(path, &format, None, files)?;
            file.leave_out_header(header).map(|()| file.file.rom)
        };
        let (own, good) = (
            words(&own, self.reading.header.as_ref())?,
            words(&good, None)?,
        );
        let mut addresses = 0..own.depth().max(good.depth());
        let first = addresses.find(|&at| own.checked_word(at) != good.checked_word(at));
        Ok(first.map(|at| {
            let summary = format!("the mask is not the same: it first differs at address {at}");
            Verification::new(Verdict::Differs, summary)
        }))
    }
}
