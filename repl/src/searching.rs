//! The long searches that are under way: their line under the progress bar, and what Ctrl-C says of them.

use crate::terminal::complain;
use crate::{bar, progress};
use peri_tactics::exploration::Headway;
use peri_theories::loader::Loader;
use std::sync::{Mutex, MutexGuard, Once, OnceLock, PoisonError};
use std::thread::{self, ThreadId};

/// As a shell reports a program that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

#[derive(Clone, Copy)]
pub struct Display {
    pub has_bar: bool,
    /// Otherwise Ctrl-C is left to the REPL, where it stops one proof.
    pub ends_at_interrupt: bool,
}

struct Search {
    thread: ThreadId,
    states: usize,
    per_second: f64,
}

static DISPLAY: OnceLock<Display> = OnceLock::new();
static SEARCHES: Mutex<Vec<Search>> = Mutex::new(Vec::new());

fn searches() -> MutexGuard<'static, Vec<Search>> {
    SEARCHES.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn follow(loader: &mut Loader, display: Display) {
    DISPLAY.get_or_init(|| display);
    loader.exploration().listener = Some(update);
}

fn update(headway: Headway) {
    let (Some(display), thread, mut searches) = (DISPLAY.get(), thread::current().id(), searches()) else { return };
    searches.retain(|search| search.thread != thread);
    if let Headway::Searching { states, elapsed } = headway {
        searches.push(Search { thread, states, per_second: states as f64 / elapsed.as_secs_f64() });
    }
    if display.ends_at_interrupt {
        static CATCH: Once = Once::new();
        // This fails where Ctrl-C is ignored, which should stay so.
        CATCH.call_once(|| drop(ctrlc::try_set_handler(end)));
    }
    if display.has_bar {
        let states: usize = searches.iter().map(|search| search.states).sum();
        let per_second: f64 = searches.iter().map(|search| search.per_second).sum();
        progress::underline(
            (!searches.is_empty()).then(|| format!("searching: {states} states, {per_second:.0} a second")),
        );
    }
}

fn end() {
    let searches = searches();
    bar::current().take().iter().for_each(|bar| bar.finish_and_clear());
    for search in searches.iter() {
        complain(format!("interrupted; a search had found no fault in its first {} states", search.states));
    }
    std::process::exit(INTERRUPTED);
}
