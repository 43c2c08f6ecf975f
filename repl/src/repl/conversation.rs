//! Input from a terminal, a line at a time.

use super::request::is_command;
use super::session::Session;
use super::{editor, interrupts};
use crate::terminal::{Stream, complain};
use crate::verdict::Verdict;
use etcetera::BaseStrategy;
use peri_tactics::limits;
use peri_theories::loader::encoding::decode;
use rustyline::error::ReadlineError;
use std::io;
use std::path::PathBuf;

/// Where the history and the latest work are kept between runs.
fn state_file(name: &str) -> Option<PathBuf> {
    let folders = etcetera::choose_base_strategy().ok()?;
    let folder = folders.state_dir().unwrap_or_else(|| folders.data_dir()).join("peri");
    std::fs::create_dir_all(&folder).ok()?;
    // It holds the user's work, and may be left from a release that did not close it.
    #[cfg(unix)]
    std::fs::set_permissions(&folder, std::os::unix::fs::PermissionsExt::from_mode(0o700)).ok()?;
    Some(folder.join(name))
}

/// An item or a step is run as soon as it is whole, or at an empty line.
pub fn converse(session: &mut Session<'_>) -> rustyline::Result<Verdict> {
    if let Err(error) = interrupts::catch() {
        complain(format!("Ctrl-C will end the program, not just a proof: {error}"));
    }
    session.is_interactive = true;
    let (history, spare) = (state_file("history"), state_file("Unsaved.utp"));
    let (mut editor, mut pending) = (editor::new(history.as_deref())?, String::new());
    session.guarded(Session::run_ahead);
    while !session.has_quit {
        editor.set_helper(Some(editor::Assistant::new(session)));
        let line = match editor.readline(if pending.is_empty() { session.prompt() } else { "  ... " }) {
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Interrupted) => {
                pending.clear();
                session.question = None;
                continue;
            }
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                complain("the input is not UTF-8");
                continue;
            }
            line => line?,
        };
        let Ok(line) = decode(line.as_bytes(), 1).inspect_err(|flaw| complain(flaw)) else { continue };
        limits::set_interrupted(false);
        editor::measure(&mut editor);
        let whole = format!("{pending}{line}");
        // A pasted text comes all at once, and may hold commands.
        let mut lines = line.split('\n').peekable();
        while let Some(first) = lines.next().filter(|_| !session.has_quit) {
            if session.takes_line(first) {
                session.guarded(|session| session.line(first.trim_end(), 1));
                continue;
            }
            let later = std::iter::from_fn(|| lines.next_if(|line| !is_command(line)));
            let piece = [first].into_iter().chain(later).collect::<Vec<_>>().join("\n");
            let text = session.amended(std::mem::take(&mut pending) + piece.trim_end() + "\n");
            session.guarded(|session| {
                let done = session.enter(&text, 1, !piece.trim().is_empty());
                pending = done.map_or(String::new(), |done| text[done..].to_owned());
            });
        }
        if pending.is_empty() && editor.add_history_entry(whole.trim_end())? {
            // Losing the history is no reason to stop.
            let _ = history.as_ref().map(|path| editor.append_history(path));
        }
        session.keep_spare(spare.as_deref());
    }
    if let Some(spare) = spare.filter(|spare| session.has_unsaved_work() && spare.exists()) {
        Stream::Out
            .line(&format!("The work that was not saved is in {}, until the next work replaces it.", spare.display()));
    }
    Ok(Verdict::Holds)
}
