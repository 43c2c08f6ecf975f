//! The REPL. From the bottom up, its modules are: text and requests (`document`, `request`); the
//! `session`; what acts on it (`saving`, `queries`, `scripts`, `animation`, `dispatch`, `imports`, `file`, `entering`); the table
//! of `commands`; and the two sources of input. None uses one above it.

mod animation;
mod commands;
mod contract;
mod conversation;
mod dispatch;
mod document;
mod editor;
mod entering;
mod file;
mod goals;
mod help;
mod imports;
mod interrupts;
mod navigation;
mod piped;
mod programs;
mod queries;
mod request;
mod saving;
mod scripts;
mod session;
mod tracing;

use crate::terminal::{complain, say};
use crate::verdict::Verdict;
use peri_theories::loader::Loader;
use session::Session;
use std::io::{self, IsTerminal};
use std::path::Path;

pub fn run(loader: &mut Loader, file: Option<&Path>) -> Verdict {
    let on_terminal = io::stdin().is_terminal();
    if on_terminal {
        say(concat!("Peri ", env!("CARGO_PKG_VERSION"), ". Type :help for help."));
    }
    let mut session = match Session::start(loader, commands::COMMANDS, file) {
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
