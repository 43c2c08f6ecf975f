//! The limits under which an item runs, from reading its text to checking its theorem.

use peri_tactics::limits::{self, Exceeded};
use std::cell::Cell;
use std::time::Duration;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// For each item.
    pub timeout: Option<Duration>,
    /// The counted steps that each proof may take, if not [`limits::EFFORT`].
    pub effort: Option<u64>,
}

thread_local!(static STOPPED_BY: Cell<Option<Exceeded>> = const { Cell::new(None) });

impl Options {
    /// Runs `work` under these limits, and those on memory.
    pub fn bound<T>(&self, work: impl FnOnce() -> T) -> T {
        let must_stop = || limits::watch().inspect_err(|limit| STOPPED_BY.set(Some(*limit))).is_err();
        STOPPED_BY.set(None);
        limits::with_limits(self.timeout, self.effort, || peri_syntax::watch::during(must_stop, work))
    }
}

/// What stopped the reading of a text in the latest work of this thread. The lexer also stops if it is refused memory.
pub(crate) fn reason_for_stopping() -> Exceeded {
    STOPPED_BY.get().unwrap_or(Exceeded::Memory)
}
