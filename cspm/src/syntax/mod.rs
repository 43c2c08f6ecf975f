//! Text to declarations. It must not know what a name means.

mod annotations;
mod assertions;
mod declarations;
mod expressions;
mod lexer;
mod parser;
mod patterns;
mod processes;

pub use lexer::{Token, lexemes};
pub use parser::{Parser, Reading};
