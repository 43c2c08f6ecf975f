//! The bound on the work of one contract tactic, or else of one simplification.
//! It must not know which tactic is at work.
//!
//! A few lines can define a predicate with more cases than any machine holds. One inference on the terms
//! that result takes as long as they are large, so here their parts count as well as the effort.

use crate::errors::Exceeded;
use crate::limits;
use crate::limits::EFFORT;
use std::cell::Cell;

/// The limit is the effort of the whole proof divided by this, and no less than by default.
const SHARE: u64 = 10;

/// Going through this many parts of a term takes about as long as one inference, or one look in a table.
pub const PARTS_PER_STEP: u64 = 32;

/// How many times larger the limit is under [`generous`].
const GENEROSITY: u64 = 5;

/// Under [`discounted`], this many parts count as one.
const DISCOUNT: u64 = 8;

#[derive(Clone, Copy)]
struct Meter {
    limit: u64,
    /// The thread's effort when the work began.
    start: u64,
    parts: u64,
    divisor: u64,
}

thread_local!(static METER: Cell<Option<Meter>> = const { Cell::new(None) });

/// Runs `work` so that [`check`] fails once it has done too much. An inner call shares the outer's limit.
pub fn bounded<T>(work: impl FnOnce() -> T) -> T {
    metered(1, work)
}

/// Likewise for work that goes through a model's text once. It is slow only if the model is long,
/// and then the user expects to wait.
pub fn discounted<T>(work: impl FnOnce() -> T) -> T {
    metered(DISCOUNT, work)
}

/// Likewise, but as a part of any bounded work that is under way it counts just as that does.
pub fn included<T>(work: impl FnOnce() -> T) -> T {
    metered(METER.get().map_or(1, |outer| outer.divisor), work)
}

/// Runs `work` under a larger limit of its own, which leaves the outer's untouched. It is for proving what
/// a calculation has left: an action that explodes has been refused by then, and a short one may have many cases.
pub fn generous<T>(work: impl FnOnce() -> T) -> T {
    let (outer, start) = (METER.take(), limits::spent());
    let result = bounded(|| {
        METER.set(METER.get().map(|meter| Meter { limit: meter.limit.saturating_mul(GENEROSITY), ..meter }));
        work()
    });
    METER.set(outer.map(|meter| Meter { start: meter.start + limits::spent().saturating_sub(start), ..meter }));
    result
}

fn metered<T>(divisor: u64, work: impl FnOnce() -> T) -> T {
    /// Puts the outer divisor back, or stops the meter, also if the work panics.
    struct Restore(Option<u64>);
    impl Drop for Restore {
        fn drop(&mut self) {
            METER.set(METER.get().zip(self.0).map(|(meter, divisor)| Meter { divisor, ..meter }));
        }
    }
    let _restore = Restore(METER.get().map(|outer| outer.divisor));
    let new = || Meter { limit: limits::effort().max(EFFORT) / SHARE, start: limits::spent(), parts: 0, divisor };
    METER.set(Some(Meter { divisor, ..METER.get().unwrap_or_else(new) }));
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
    METER.set(METER.get().map(|meter| Meter { parts: meter.parts + parts.into() / meter.divisor, ..meter }));
    check()
}
