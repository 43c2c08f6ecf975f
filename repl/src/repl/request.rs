//! What a command of the REPL is given, and how it fails. It must not know the commands or the session.

use peri_syntax::Span;

/// The line that was typed, and the part of it after the command's name.
#[derive(Clone, Copy)]
pub struct Argument<'a> {
    pub line: &'a str,
    pub range: Span,
}

impl<'a> Argument<'a> {
    pub fn text(self) -> &'a str {
        &self.line[self.range.start..self.range.end]
    }
}

pub enum Problem {
    Placed(peri_theories::Error),
    Plain(String),
}

pub type Outcome = Result<(), Problem>;

impl From<peri_theories::Error> for Problem {
    fn from(error: peri_theories::Error) -> Problem {
        Problem::Placed(error)
    }
}

impl From<&str> for Problem {
    fn from(message: &str) -> Problem {
        Problem::Plain(message.to_owned())
    }
}

pub const HOW_TO_GO_ON: &str = "Type an event or its number; :undo goes back, and :abort stops.";
pub const NO_PROOF: &str = "no proof is open; start one with `theorem name : claim`";

pub fn is_command(line: &str) -> bool {
    let line = line.trim();
    line == "try" || line == ":?" || line.strip_prefix(':').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}
