//! The REPL.

mod animation;
mod commands;
mod contract;
mod conversation;
mod document;
mod editor;
mod entering;
mod file;
mod goals;
mod help;
mod imports;
mod navigation;
mod piped;
mod queries;
mod saving;
mod session;
mod words;

use crate::Verdict;
use crate::terminal::{complain, say};
use peri_theories::loader::Loader;
use session::Session;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::atomic::AtomicBool;

/// Set while theories load: one that was cut short would stay broken until the program ends.
static IGNORES_INTERRUPTS: AtomicBool = AtomicBool::new(false);

pub fn run(loader: &mut Loader, file: Option<&Path>) -> Verdict {
    let on_terminal = io::stdin().is_terminal();
    if on_terminal {
        say(concat!("Peri ", env!("CARGO_PKG_VERSION"), ". Type :help for help."));
    }
    let mut session = match Session::start(loader, file) {
        Ok(session) => session,
        Err(error) => {
            complain(error);
            return Verdict::Unusable;
        }
    };
    let verdict = if on_terminal { conversation::converse(&mut session) } else { piped::read(&mut session) };
    verdict.unwrap_or_else(|error| {
        complain(format!("cannot read the input: {error}"));
        Verdict::Unusable
    })
}
