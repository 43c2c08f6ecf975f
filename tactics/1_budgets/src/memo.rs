//! Work that is done once, by whichever proof needs it first. It must not know what the work is.
//!
//! Which proof that is depends on the cache and on thread timing, so the work is charged to none.

use crate::attempts::outside_budget;
use peri_kernel::inferences;
use std::cell::Cell;

thread_local!(static SHARED: Cell<u64> = const { Cell::new(0) });

/// Runs work whose result is kept for other proofs.
pub fn shared<T>(work: impl FnOnce() -> T) -> T {
    let own = own_inferences();
    let result = outside_budget(work);
    SHARED.set(inferences() - own);
    result
}

/// How many theorems this thread has made outside [`shared`].
pub fn own_inferences() -> u64 {
    inferences() - SHARED.get()
}
