//! The one progress bar that may be on the screen. It must not know what the bar counts.

use indicatif::ProgressBar;
use std::sync::{Mutex, MutexGuard, PoisonError};

static CURRENT: Mutex<Option<ProgressBar>> = Mutex::new(None);

pub fn current() -> MutexGuard<'static, Option<ProgressBar>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes the bar off the screen while `print` runs.
pub fn aside<T>(print: impl FnOnce() -> T) -> T {
    match &*current() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}
