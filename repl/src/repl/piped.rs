//! Input from a pipe or a file.

use super::session::Session;
use crate::verdict::Verdict;
use peri_theories::loader::encoding::{self, decode};
use std::io::{self, BufRead, Read};

/// The lines of standard input, decoded as a file is. UTF-8 is passed on as it arrives.
fn lines() -> impl Iterator<Item = io::Result<String>> {
    let (mut input, mut ready, mut count) = (io::stdin().lock(), std::collections::VecDeque::new(), 0);
    let mut next = move || {
        if ready.is_empty() {
            let (is_wide, mut bytes) = (count == 0 && encoding::is_wide(input.fill_buf()?), Vec::new());
            let mut bounded = input.by_ref().take(encoding::MAX_BYTES as u64 + 1);
            if is_wide { bounded.read_to_end(&mut bytes) } else { bounded.read_until(b'\n', &mut bytes) }?;
            ready.extend(decode(&bytes, count + 1).map_err(io::Error::other)?.lines().map(str::to_owned));
            count += ready.len();
        }
        Ok(ready.pop_front())
    };
    std::iter::from_fn(move || next().transpose())
}

/// The text between commands is read as a file would be.
pub fn read(session: &mut Session<'_>) -> rustyline::Result<Verdict> {
    let (mut pending, mut first_line) = (String::new(), 1);
    let flush = |session: &mut Session<'_>, pending: &mut String, first_line| {
        session.guarded(|session| {
            session.enter(&std::mem::take(pending), first_line, false);
        });
    };
    session.guarded(Session::run_ahead);
    for (index, line) in lines().enumerate() {
        let line = line?;
        if !session.takes_line(&line) {
            pending.extend([&line, "\n"]);
            continue;
        }
        flush(session, &mut pending, first_line);
        first_line = index + 2;
        session.guarded(|session| session.line(line.trim_end(), index + 1));
        if session.has_quit {
            break;
        }
    }
    flush(session, &mut pending, first_line);
    session.require_finished();
    Ok(if session.holds { Verdict::Holds } else { Verdict::Fails })
}
