//! A store that needs no disk.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use vgarom_core::Result;

use super::{Entry, Output, Store};

type Contents = BTreeMap<PathBuf, Arc<[u8]>>;

/// Files that are kept in memory. Folders need not be made.
#[derive(Debug, Default)]
pub struct Memory(Mutex<Contents>);

impl Memory {
    /// A store with no files.
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    /// Adds a file, or replaces it.
    pub fn insert(&self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) {
        self.contents()
            .insert(self.identity(path.as_ref()), bytes.into().into());
    }

    /// Removes a file, if it is there.
    pub fn remove(&self, path: impl AsRef<Path>) {
        self.contents().remove(&self.identity(path.as_ref()));
    }

    /// A file's bytes.
    pub fn get(&self, path: impl AsRef<Path>) -> Option<Arc<[u8]>> {
        self.contents().get(&self.identity(path.as_ref())).cloned()
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Store for Memory {
    fn entry(&self, path: &Path) -> Option<Entry> {
        self.get(path).map(|bytes| Entry::File(bytes.len() as u64))
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        let bytes = self.get(path).ok_or(io::ErrorKind::NotFound)?;
        Ok(Box::new(Cursor::new(bytes)))
    }

    fn write(&self, outputs: &[Output]) -> Result<()> {
        let mut ready = Contents::new();
        for output in outputs {
            ready.insert(self.identity(output.path()), output.to_bytes()?.into());
        }
        self.contents().append(&mut ready);
        Ok(())
    }
}
