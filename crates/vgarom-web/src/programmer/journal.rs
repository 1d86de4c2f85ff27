//! A journal that the browser stores.
//!
//! The library's journal is synchronous and the browser's storage is not. So changes wait here, and
//! the serial line has them stored before it sends another byte.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use vgarom::Result;
use vgarom_flash::Journal;

pub(super) type Entries = BTreeMap<String, String>;

/// An entry's name, and its text unless it has been removed.
pub(super) type Change = (String, Option<String>);

#[derive(Default)]
struct State {
    entries: Entries,
    unsaved: Vec<Change>,
}

/// Its clones are the same journal.
#[derive(Clone, Default)]
pub(super) struct PageJournal(Arc<Mutex<State>>);

impl PageJournal {
    pub(super) fn new(entries: Entries) -> Self {
        let unsaved = Vec::new();
        Self(Arc::new(Mutex::new(State { entries, unsaved })))
    }

    pub(super) fn take_changes(&self) -> Vec<Change> {
        std::mem::take(&mut self.state().unsaved)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Journal for PageJournal {
    fn entries(&mut self) -> Result<Entries> {
        Ok(self.state().entries.clone())
    }

    fn add(&mut self, text: &str) -> Result<String> {
        // By chance, since another tab may be adding one too.
        let number = (js_sys::Math::random() * f64::from(u32::MAX)) as u32;
        let name = format!("journal-{number:08x}.mem");
        let mut state = self.state();
        state.entries.insert(name.clone(), text.to_owned());
        state.unsaved.push((name.clone(), Some(text.to_owned())));
        Ok(name)
    }

    fn remove(&mut self, name: &str) -> Result<()> {
        let mut state = self.state();
        state.entries.remove(name);
        state.unsaved.push((name.to_owned(), None));
        Ok(())
    }
}
