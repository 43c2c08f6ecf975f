//! Writing to the standard streams.

use crate::assist::layout::Layout;
use crate::assist::symbols::to_ascii;
use peri_syntax::{Printer, Signature};
use std::borrow::Cow;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// Terms are broken into lines of at most this many columns, and fewer on a narrow terminal.
const WIDEST: usize = 100;
/// Room for what is put before a term's lines.
const MARGIN: usize = 8;

static ASCII: AtomicBool = AtomicBool::new(false);
static LOST_OUTPUT: AtomicBool = AtomicBool::new(false);
static WIDTH: AtomicUsize = AtomicUsize::new(WIDEST);

pub fn set_ascii(ascii: bool) {
    ASCII.store(ascii, Ordering::Relaxed);
}

pub fn set_columns(columns: usize) {
    WIDTH.store(columns.saturating_sub(MARGIN).clamp(WIDEST / 4, WIDEST), Ordering::Relaxed);
}

pub fn width() -> usize {
    WIDTH.load(Ordering::Relaxed)
}

/// As the user has asked.
pub fn layout() -> Layout {
    Layout { is_ascii: ASCII.load(Ordering::Relaxed), width: width() }
}

pub fn printer(signature: &Signature) -> Printer<'_> {
    layout().printer(signature)
}

/// `text` in the characters that the user has asked for.
pub fn spelt(text: &str) -> Cow<'_, str> {
    if ASCII.load(Ordering::Relaxed) { to_ascii(text).into() } else { text.into() }
}

#[derive(Clone, Copy)]
pub enum Style {
    Heading = 1,
    Comment = 90,
    Keyword = 35,
    Tactic = 34,
    Symbol = 36,
}

impl Style {
    pub fn on(self, text: &str) -> String {
        if Stream::Out.has_colour() { format!("\x1b[{}m{text}\x1b[0m", self as u8) } else { text.to_owned() }
    }
}

#[derive(Clone, Copy)]
pub enum Stream {
    Out,
    Err,
}

impl Stream {
    pub fn line(self, text: &str) {
        self.verbatim(&spelt(text));
    }

    /// Writes `text` and a line end. If nobody reads it, the exit status still tells the result.
    pub fn verbatim(self, text: &str) {
        let line = format!("{text}\n");
        let written = crate::bar::aside(|| match self {
            Stream::Out => io::stdout().write_all(line.as_bytes()),
            Stream::Err => io::stderr().write_all(line.as_bytes()),
        });
        if let (Stream::Out, Err(error)) = (self, written)
            && error.kind() != io::ErrorKind::BrokenPipe
            && !LOST_OUTPUT.swap(true, Ordering::Relaxed)
        {
            complain(format!("cannot write the output: {error}"));
        }
    }

    pub fn has_colour(self) -> bool {
        let is_terminal = match self {
            Stream::Out => io::stdout().is_terminal(),
            Stream::Err => io::stderr().is_terminal(),
        };
        is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
    }
}

/// Whether results went missing that somebody wanted, as on a full disk.
pub fn has_lost_output() -> bool {
    LOST_OUTPUT.load(Ordering::Relaxed)
}

pub fn say(text: &str) {
    Stream::Out.line(&harmless(text));
}

/// Reports a mistake that has no place in a file.
pub fn complain(message: impl std::fmt::Display) {
    Stream::Err.line(&format!("error: {}", harmless(&message.to_string())));
}

/// `text` without the control characters that would act on a terminal.
pub fn harmless(text: &str) -> String {
    text.replace(acts_on_terminal, "\u{fffd}")
}

pub fn acts_on_terminal(c: char) -> bool {
    (c.is_control() && c != '\n' && c != '\t') || peri_syntax::characters::reorders(c)
}
