//! A record of the theorem names that a piece of work depended on. It must not know why a name was asked for.
//!
//! Work that never asked for a name goes the same way whether or not a theorem of that name exists.

use peri_kernel::Name;
use rustc_hash::FxHashSet;
use std::cell::RefCell;

#[derive(Debug, Default)]
pub struct Lookups {
    names: FxHashSet<Name>,
    everything: bool,
}

thread_local!(static CURRENT: RefCell<Option<Lookups>> = const { RefCell::new(None) });

impl Lookups {
    /// Runs `work`, and tells what it looked up on this thread.
    pub fn of<T>(work: impl FnOnce() -> T) -> (T, Lookups) {
        let outer = CURRENT.replace(Some(Lookups::default()));
        let result = work();
        (result, CURRENT.replace(outer).unwrap_or_default())
    }

    pub fn include(&self, name: Name) -> bool {
        self.everything || self.names.contains(&name)
    }

    /// In no particular order. There are none to list if the work went through all the theorems.
    pub fn names(&self) -> Option<impl Iterator<Item = Name>> {
        (!self.everything).then(|| self.names.iter().copied())
    }
}

pub fn note(name: Name) {
    CURRENT.with_borrow_mut(|current| current.iter_mut().for_each(|it| _ = it.names.insert(name)));
}

/// For work that goes through all the theorems.
pub fn note_everything() {
    CURRENT.with_borrow_mut(|current| current.iter_mut().for_each(|it| it.everything = true));
}
