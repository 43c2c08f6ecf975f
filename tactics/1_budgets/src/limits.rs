//! The bounds on a whole proof, a safety net under searches that each count their own steps.
//! It must not know what the steps are spent on.

use crate::attempts::spend_tick;
use crate::errors::Exceeded;
use crate::memo::own_inferences;
use crate::memory;
use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Inferences and ticks together, unless the user says otherwise.
pub const EFFORT: u64 = 50_000_000;

/// Each addition of two bits takes several inferences, so one product gets only this share of the effort.
const EFFORT_PER_ADDITION: u64 = 50;

/// Reading the clock costs as much as several inferences.
const TICKS_PER_LOOK: u64 = 32;
/// By the clock, since one tick on a large term may take much memory.
const BETWEEN_WEIGHINGS: Duration = Duration::from_millis(10);

#[derive(Clone, Copy)]
struct Allowance {
    deadline: Option<Instant>,
    effort: u64,
    /// The thread's effort before the proof.
    spent: u64,
}

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
thread_local! {
    static ALLOWANCE: Cell<Option<Allowance>> = const { Cell::new(None) };
    static TICKS: Cell<u64> = const { Cell::new(0) };
    /// When this proof last looked at the memory in use, and the most that it has seen.
    static WEIGHED: Cell<Option<(Instant, usize)>> = const { Cell::new(None) };
}

/// Runs `work` so that [`tick`] fails once `limit` has passed, or the effort in force is spent anew.
/// A time limit that is already in force still holds.
pub fn with_timeout<T>(limit: Option<Duration>, work: impl FnOnce() -> T) -> T {
    with_limits(limit, ALLOWANCE.get().map(|outer| outer.effort), work)
}

/// Like [`with_timeout`], with another effort than [`EFFORT`] if one is given.
pub fn with_limits<T>(timeout: Option<Duration>, effort: Option<u64>, work: impl FnOnce() -> T) -> T {
    let own = timeout.and_then(|limit| Instant::now().checked_add(limit));
    let deadline = own.into_iter().chain(ALLOWANCE.get().and_then(|outer| outer.deadline)).min();
    let allowance = Allowance { deadline, effort: effort.unwrap_or(EFFORT), spent: spent() };
    let outer = ALLOWANCE.replace(Some(allowance));
    WEIGHED.set(None);
    let result = work();
    ALLOWANCE.set(outer);
    result
}

/// The limit on the effort of the proof that is under way.
pub fn effort() -> u64 {
    ALLOWANCE.get().map_or(EFFORT, |allowance| allowance.effort)
}

/// How much of that it has taken so far.
pub fn used() -> u64 {
    ALLOWANCE.get().map_or(0, |allowance| spent().saturating_sub(allowance.spent))
}

pub fn spent() -> u64 {
    own_inferences() + TICKS.get()
}

/// Sets whether running proofs should stop.
pub fn set_interrupted(interrupted: bool) {
    INTERRUPTED.store(interrupted, Ordering::Relaxed);
}

/// Lets another thread interrupt one piece of work, where [`set_interrupted`] stops them all.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

thread_local!(static CANCELLATION: RefCell<Option<Cancellation>> = const { RefCell::new(None) });

impl Cancellation {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Runs `work` so that [`tick`] fails once this is cancelled.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> T {
        let outer = CANCELLATION.replace(Some(self.clone()));
        let result = work();
        CANCELLATION.set(outer);
        result
    }
}

/// Every loop that can run long calls this.
pub fn tick() -> Result<(), Exceeded> {
    spend_tick()?;
    charge(1)
}

/// Counts work towards the effort of the proof, but not towards the budget of an attempt.
pub fn charge(steps: u64) -> Result<(), Exceeded> {
    let before = TICKS.replace(TICKS.get() + steps);
    let allowance = ALLOWANCE.get();
    // Looked at every time, so that the verdict does not depend on what the thread did before.
    if let Some(allowance) = allowance.filter(|allowance| spent().saturating_sub(allowance.spent) > allowance.effort) {
        return Err(Exceeded::Effort(allowance.effort));
    } else if peri_syntax::stack::is_low() {
        return Err(Exceeded::Stack);
    } else if before % TICKS_PER_LOOK + steps < TICKS_PER_LOOK {
        return Ok(());
    }
    watch()
}

/// Obeys the time limit and an interrupt at once, where [`tick`] does so only now and then, and gives
/// the time. It is for steps that can be slow, and counts for nothing.
pub fn watch_clock() -> Result<Instant, Exceeded> {
    let now = Instant::now();
    match ALLOWANCE.get().and_then(|allowance| allowance.deadline) {
        _ if INTERRUPTED.load(Ordering::Relaxed) => Err(Exceeded::Interrupt),
        _ if CANCELLATION.with_borrow(|it| it.as_ref().is_some_and(Cancellation::is_cancelled)) => {
            Err(Exceeded::Interrupt)
        }
        Some(deadline) if now > deadline => Err(Exceeded::Time),
        _ => Ok(now),
    }
}

/// Obeys the time limit, an interrupt and the limit on memory at once, and counts for nothing.
pub fn watch() -> Result<(), Exceeded> {
    if outgrows_memory(watch_clock()?) { Err(Exceeded::Memory) } else { Ok(()) }
}

/// Refuses to begin more work once what earlier work has left fills the memory.
pub fn admit_work() -> Result<(), Exceeded> {
    thread_local!(static LAST: Cell<Option<(Instant, bool)>> = const { Cell::new(None) });
    let recent = LAST.get().filter(|(then, _)| then.elapsed() < BETWEEN_WEIGHINGS);
    let (then, is_full) = recent.unwrap_or_else(|| (Instant::now(), memory::is_exhausted()));
    LAST.set(Some((then, is_full)));
    if is_full { Err(Exceeded::Memory) } else { Ok(()) }
}

/// Refuses, before it starts, a multiplication of numerals that takes too many additions of bits.
pub fn admit_multiplication(additions: u64) -> Result<(), Exceeded> {
    let most = effort().max(EFFORT) / EFFORT_PER_ADDITION;
    if additions > most { Err(Exceeded::Multiplication(most)) } else { Ok(()) }
}

/// Only a proof that still grows is stopped, since the allocator keeps what an earlier one has freed.
fn outgrows_memory(now: Instant) -> bool {
    let (last, peak) = WEIGHED.get().unwrap_or((now, 0));
    if now - last < BETWEEN_WEIGHINGS {
        WEIGHED.set(Some((last, peak)));
        return false;
    }
    let used = memory::in_use();
    WEIGHED.set(Some((now, peak.max(used))));
    peak > 0 && used > peak && memory::must_stop_at(used)
}
