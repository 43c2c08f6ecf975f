//! Strings and characters in a term. It must not know how they are encoded.

use super::{MAX_NESTING, Parser};
use crate::ast::ExprKind;
use crate::lexer::TokenKind;
use crate::strings::{CODE_POINT, unescaped};
use crate::{ErrorKind, Result, Span};

const ESCAPES: &str = r#"one of the escapes `\n`, `\t`, `\r`, `\0`, `\\`, `\"`, `\'` and `\u{1f600}`"#;

impl Parser<'_> {
    /// Whether a literal is next, or the start of one. To the lexer, `'a'` is a type variable with a prime.
    pub(super) fn at_literal(&self) -> bool {
        match self.peek().kind {
            TokenKind::Text | TokenKind::Stray('"') => true,
            TokenKind::TypeVar(name) => name.as_str().strip_suffix('\'').is_some_and(|it| it.chars().count() == 1),
            _ => false,
        }
    }

    pub(super) fn literal(&mut self) -> Result<ExprKind> {
        let span = self.advance().span;
        let expected = |wanted: &str, found: String| ErrorKind::Expected { expected: wanted.to_owned(), found };
        let written = self.text(span);
        let Some(inside) = written.get(1..written.len().saturating_sub(1)) else {
            return Err(expected("a `\"` to end this string", "the end of the line".to_owned()).at(span));
        };
        let characters = unescaped(inside).map_err(|wrong| {
            let place = Span { start: span.start + 1 + wrong.start, end: span.start + 1 + wrong.end };
            let is_as_written = self.source[span.start..span.end] == *written;
            expected(ESCAPES, format!("`{}`", &inside[wrong])).at(if is_as_written { place } else { span })
        })?;
        let term = match characters[..] {
            [c] if written.starts_with('\'') => self.signature.character(c),
            _ if characters.len() > MAX_NESTING => {
                return Err(ErrorKind::Limit { what: "the length of this string", limit: MAX_NESTING }.at(span));
            }
            _ => self.signature.string(&characters),
        };
        term.map(ExprKind::Value).ok_or_else(|| ErrorKind::NotImported(CODE_POINT.into()).at(span))
    }
}
