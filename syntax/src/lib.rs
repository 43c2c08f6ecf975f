//! Text to terms and back: the parser, type inference and the printer.
//!
//! Built-in forms such as `⟨a, b⟩` stand for library constants, which are found by the name that
//! they were first given. Nothing here is trusted: every term is built by the kernel.

pub mod ast;
pub mod characters;
mod coverage;
mod elaborate;
mod error;
mod infinite;
pub mod lexer;
pub mod lifting;
pub mod mentions;
pub mod notation;
pub mod numeral;
mod overlap;
mod parse;
pub mod patterns;
mod print;
mod signature;
pub mod stack;
mod strings;
pub mod terms;
pub mod watch;

pub use elaborate::{Draft, Elaborator, Ty};
pub use error::{Error, ErrorKind, Result, Span, nearest};
pub use parse::{MAX_PARTS, MixedChoice, Parser};
pub use print::Printer;
pub use signature::{Annotations, Declaration, Record, Signature, Usurpation};
