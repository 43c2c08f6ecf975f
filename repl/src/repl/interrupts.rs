//! Ctrl-C, which stops a proof rather than the program.

use peri_tactics::limits;
use std::sync::atomic::{AtomicBool, Ordering};

static IS_IGNORED: AtomicBool = AtomicBool::new(false);

pub fn catch() -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(|| limits::set_interrupted(!IS_IGNORED.load(Ordering::Relaxed)))
}

/// For loading theories: one that was cut short would stay broken until the program ends.
pub fn ignored_during(work: impl FnOnce()) {
    IS_IGNORED.store(true, Ordering::Relaxed);
    work();
    IS_IGNORED.store(false, Ordering::Relaxed);
}
