//! Whether a tactic may take the steps that it tries only where its usual ones fail. It must not know those steps.
//!
//! A proof may go on by hand with a goal that a last resort has made away with. So their use is noted, and
//! a proof that then fails is run once more without them.

use crate::error::{Error, Result, with_budget};
use peri_budgets::attempts::outside_budget;
use peri_budgets::errors::Exceeded;
use peri_budgets::workload;
use std::cell::Cell;
use std::thread::LocalKey;

thread_local! {
    static HAVE_HELPED: Cell<bool> = const { Cell::new(false) };
    static ARE_WITHHELD: Cell<bool> = const { Cell::new(false) };
    static IS_UNDER_WAY: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` with the flag at this value, and puts the old one back, also if the work panics.
fn with_flag<T>(flag: &'static LocalKey<Cell<bool>>, value: bool, work: impl FnOnce() -> T) -> T {
    struct Restore(&'static LocalKey<Cell<bool>>, bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            self.0.set(self.1);
        }
    }
    let _restore = Restore(flag, flag.replace(value));
    work()
}

/// Runs `work`, and says whether a last resort helped it. An outer call does not hear of that.
pub fn watching<T>(work: impl FnOnce() -> T) -> (T, bool) {
    with_flag(&HAVE_HELPED, false, || (work(), HAVE_HELPED.get()))
}

/// Runs `work` without last resorts.
pub fn withholding<T>(work: impl FnOnce() -> T) -> T {
    with_flag(&ARE_WITHHELD, true, work)
}

/// Takes one step that is too small to need a budget, unless last resorts are withheld.
pub fn step<T>(work: impl FnOnce() -> Result<Option<T>>) -> Result<Option<T>> {
    if ARE_WITHHELD.get() { Ok(None) } else { Ok(work()?.inspect(|_| HAVE_HELPED.set(true))) }
}

/// Likewise for a search, which is given up after so many ticks, or if it fails in a way that need not stop the
/// proof. One within another has no budget but that of the outer.
pub fn attempt<T>(ticks: u64, work: impl FnOnce() -> Result<Option<T>>) -> Result<Option<T>> {
    step(|| {
        if IS_UNDER_WAY.get() {
            return Ok(crate::unless_fatal(work())?.flatten());
        }
        let bounded = || workload::generous(|| outside_budget(|| with_budget(ticks, work)));
        match with_flag(&IS_UNDER_WAY, true, bounded) {
            Err(Error::Limit(Exceeded::Workload(_))) => Ok(None),
            outcome => Ok(crate::unless_fatal(outcome)?.flatten().flatten()),
        }
    })
}
