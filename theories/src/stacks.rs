//! Threads with stacks deep enough for large terms.

use peri_tactics::memory::address_cap;
use std::io;
use std::thread::{self, Scope, ScopedJoinHandle};

/// Parsing, rewriting and printing recurse on terms. Only the part of a stack that is used costs
/// memory; the smaller sizes are for systems that limit the address space.
const STACK_SIZES: [usize; 4] = [1 << 30, 1 << 28, 1 << 26, 1 << 24];

/// Under a cap on the address space, the stacks must leave most of it to the heap.
const STACKS_PER_CAP: usize = 16;

/// Starts a thread whose stack is as deep as the system allows.
pub(crate) fn spawn_deep<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Clone + Send + 'scope,
) -> io::Result<ScopedJoinHandle<'scope, T>> {
    let most = address_cap().map_or(usize::MAX, |cap| cap / STACKS_PER_CAP);
    let spawn = |size: usize| thread::Builder::new().stack_size(size.min(most)).spawn_scoped(scope, work.clone());
    STACK_SIZES[1..].iter().fold(spawn(STACK_SIZES[0]), |spawned, size| spawned.or_else(|_| spawn(*size)))
}

/// Runs `work` on such a thread, since terms may be deeper than the caller's stack allows.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Clone + Send) -> T {
    thread::scope(|scope| match spawn_deep(scope, work.clone()) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => work(),
    })
}
