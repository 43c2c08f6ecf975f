//! The bound on the work of one contract tactic.
//!
//! A few lines can define an action with more paths than any machine holds. One inference on the terms
//! that result takes as long as they are large, so here their parts count as well as the effort.

use crate::limits::{self, EFFORT, Exceeded};
use std::cell::Cell;

/// The limit is the effort of the whole proof divided by this, and no less than by default.
const SHARE: u64 = 5;

/// Going through this many parts of a term takes about as long as one inference, or one look in a table.
pub const PARTS_PER_STEP: u64 = 32;

#[derive(Clone, Copy)]
struct Meter {
    limit: u64,
    /// The thread's effort when the work began.
    start: u64,
    parts: u64,
}

thread_local!(static METER: Cell<Option<Meter>> = const { Cell::new(None) });

/// Runs `work` so that [`check`] fails once it has done too much. An inner call shares the outer's limit.
pub fn bounded<T>(work: impl FnOnce() -> T) -> T {
    /// Also if the work panics.
    struct Stop;
    impl Drop for Stop {
        fn drop(&mut self) {
            METER.set(None);
        }
    }
    if METER.get().is_some() {
        return work();
    }
    let _stop = Stop;
    METER.set(Some(Meter { limit: limits::effort().max(EFFORT) / SHARE, start: limits::spent(), parts: 0 }));
    work()
}

/// Fails if the work is past its limit.
pub fn check() -> Result<(), Exceeded> {
    match METER.get() {
        Some(meter) if limits::spent().saturating_sub(meter.start) + meter.parts / PARTS_PER_STEP > meter.limit => {
            Err(Exceeded::Workload(meter.limit))
        }
        _ => Ok(()),
    }
}

/// Notes that a step has gone through so many parts of terms.
pub fn charge(parts: impl Into<u64>) -> Result<(), Exceeded> {
    METER.set(METER.get().map(|meter| Meter { parts: meter.parts + parts.into(), ..meter }));
    check()
}
