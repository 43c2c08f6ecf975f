//! The budget of one attempt within a proof. It must not know the limits of the whole proof.

use crate::errors::Exceeded;
use std::cell::Cell;

thread_local!(static BUDGET: Cell<u64> = const { Cell::new(u64::MAX) });

/// Runs `work` so that it fails with [`Exceeded::Budget`] after so many ticks. Budgets do not nest.
pub fn within_budget<T>(ticks: u64, work: impl FnOnce() -> T) -> T {
    /// Also if the attempt panics.
    struct Restore;
    impl Drop for Restore {
        fn drop(&mut self) {
            BUDGET.set(u64::MAX);
        }
    }
    let _restore = Restore;
    BUDGET.set(ticks);
    work()
}

pub fn spend_tick() -> Result<(), Exceeded> {
    BUDGET.set(BUDGET.get().checked_sub(1).ok_or(Exceeded::Budget)?);
    Ok(())
}

/// Runs `work` without charging its ticks to the attempt that is under way.
pub fn outside_budget<T>(work: impl FnOnce() -> T) -> T {
    let left = BUDGET.replace(u64::MAX);
    let result = work();
    BUDGET.set(left);
    result
}
