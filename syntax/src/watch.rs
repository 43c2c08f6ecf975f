//! Lets the caller stop the reading of a long text, as at a time limit. It does not know why.

use crate::ErrorKind;
use std::cell::Cell;

/// Asking may cost a look at the clock, so it is done once in this many steps.
const STEPS_PER_QUESTION: u32 = 256;

#[derive(Clone, Copy)]
struct Watch {
    must_stop: fn() -> bool,
    steps: u32,
}

thread_local!(static WATCH: Cell<Option<Watch>> = const { Cell::new(None) });

/// Runs `work` so that reading fails with [`ErrorKind::Stopped`] soon after `must_stop` says so.
pub fn during<T>(must_stop: fn() -> bool, work: impl FnOnce() -> T) -> T {
    let outer = WATCH.replace(Some(Watch { must_stop, steps: 0 }));
    let result = work();
    WATCH.set(outer);
    result
}

/// Counts one step of a recursion, which the stack may stop too.
pub(crate) fn step() -> Result<(), ErrorKind> {
    match () {
        () if crate::stack::is_low() => Err(ErrorKind::Stack),
        () if must_stop() => Err(ErrorKind::Stopped),
        () => Ok(()),
    }
}

/// Counts one step of reading.
pub(crate) fn must_stop() -> bool {
    let Some(watch) = WATCH.get() else { return false };
    let steps = (watch.steps + 1) % STEPS_PER_QUESTION;
    WATCH.set(Some(Watch { steps, ..watch }));
    steps == 0 && (watch.must_stop)()
}
