//! Threads for work on terms, which may be deep.

use peri_theories::stacks::on_deep_stack;
use std::sync::Mutex;

pub fn spawn(work: impl FnOnce() + Send + 'static) {
    std::thread::spawn(move || {
        // Each size of stack is tried with a copy of the closure.
        let work = Mutex::new(Some(work));
        on_deep_stack(|| work.lock().ok().and_then(|mut it| it.take()).map(|work| work()));
    });
}
