//! A cursor over the tokens of one file, and the rule by which a line begins a new declaration.
//! It must not know the forms of expressions.

use super::lexer::{Lexeme, Token, lexemes};
use crate::errors::{Error, Fault, Result};
use crate::sources::{FileId, Files, Source, Span};
use crate::tree::{Id, Kind, Name, Tree, Uses};
use std::path::PathBuf;

/// Of patterns, annotations, modules and includes. Expressions may nest without bound.
pub(super) const MAX_NESTING: usize = 100;

/// How far to look for the `=` of a definition.
const LONGEST_LEFT_SIDE: usize = 400;

/// What the parsers of a script's files build together.
pub struct Reading<'a> {
    pub files: &'a dyn Files,
    pub sources: Vec<Source>,
    pub tree: Tree,
    pub errors: Vec<Error>,
    /// The files that are being read, outermost first.
    pub(super) open: Vec<PathBuf>,
    /// Those that the innermost module has included.
    pub(super) included: Vec<PathBuf>,
    pub(super) nesting: usize,
}

impl<'a> Reading<'a> {
    pub fn new(files: &'a dyn Files) -> Self {
        let (sources, errors, open, included) = Default::default();
        Reading { files, sources, tree: Tree::default(), errors, open, included, nesting: 0 }
    }
}

pub struct Parser<'a, 'f> {
    pub(super) reading: &'a mut Reading<'f>,
    text: &'a str,
    pub(super) lexemes: Vec<Lexeme>,
    pub(super) at: usize,
    /// Whether the innermost bracket is a `<`, which a `>` may close.
    pub(super) in_sequence: bool,
}

impl<'a, 'f> Parser<'a, 'f> {
    pub fn new(reading: &'a mut Reading<'f>, file: FileId, text: &'a str) -> Self {
        Parser { reading, text, lexemes: lexemes(file, text), at: 0, in_sequence: false }
    }

    /// Parses all of the text by one rule.
    pub fn whole<T>(mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let parsed = rule(&mut self)?;
        if self.ahead(0).token == Token::End { Ok(parsed) } else { Err(self.unexpected("an operator or the end")) }
    }

    pub(super) fn ahead(&self, count: usize) -> &Lexeme {
        &self.lexemes[(self.at + count).min(self.lexemes.len() - 1)]
    }

    /// The keyword or operator so far ahead, or `""`.
    pub(super) fn fixed(&self, count: usize) -> &'static str {
        if let Token::Fixed(text) = self.ahead(count).token { text } else { "" }
    }

    pub(super) fn span(&self) -> Span {
        self.ahead(0).span
    }

    pub(super) fn text_of(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// From `start` to the last token that was taken.
    pub(super) fn since(&self, start: Span) -> Span {
        start.to(self.lexemes[self.at.saturating_sub(1)].span)
    }

    pub(super) fn advance(&mut self) {
        self.at = (self.at + 1).min(self.lexemes.len() - 1);
    }

    pub(super) fn eat(&mut self, fixed: &str) -> bool {
        let found = self.fixed(0) == fixed;
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn expect(&mut self, fixed: &str) -> Result<()> {
        if self.eat(fixed) { Ok(()) } else { Err(self.unexpected(&format!("`{fixed}`"))) }
    }

    pub(super) fn unexpected(&self, expected: &str) -> Error {
        let Lexeme { token, span, .. } = self.ahead(0);
        let (found, span) = match token {
            Token::Invalid(reason) => return Fault::Malformed(reason).at(*span),
            Token::End => ("the end of the text".into(), self.lexemes[self.at.saturating_sub(1)].span),
            _ => (format!("`{}`", self.text_of(*span)), *span),
        };
        Fault::Syntax { expected: expected.into(), found }.at(span)
    }

    pub(super) fn name(&mut self) -> Result<Name> {
        if self.ahead(0).token != Token::Name {
            return Err(self.unexpected("a name"));
        }
        let span = self.span();
        self.advance();
        Ok(Name { span, text: self.text_of(span).into() })
    }

    /// A name such as `M::x`, which has no spaces.
    pub(super) fn qualified_name(&mut self) -> Result<Name> {
        let mut span = self.name()?.span;
        while self.fixed(0) == "::" && self.ahead(1).token == Token::Name && self.ahead(1).span.start == span.end + 2 {
            self.advance();
            span = span.to(self.name()?.span);
        }
        Ok(Name { span, text: self.text_of(span).into() })
    }

    pub(super) fn separated<T>(&mut self, by: &str, mut rule: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut parsed = vec![rule(self)?];
        while self.eat(by) {
            parsed.push(rule(self)?);
        }
        Ok(parsed)
    }

    /// Parses what follows an opening bracket, and the closing one.
    pub(super) fn until<T>(&mut self, closer: &str, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.in_sequence, closer == ">");
        let parsed = rule(self);
        self.in_sequence = outer;
        let parsed = parsed?;
        self.expect(closer)?;
        Ok(parsed)
    }

    /// One more level of something whose depth is bounded.
    pub(super) fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.reading.nesting >= MAX_NESTING {
            return Err(Fault::Malformed("this is nested too deeply").at(self.span()));
        }
        self.reading.nesting += 1;
        let parsed = crate::stack::deeper(|| rule(self));
        self.reading.nesting -= 1;
        parsed
    }

    pub(super) fn node(&mut self, start: Span, kind: Kind) -> Id {
        let span = self.since(start);
        self.reading.tree.add(span, kind, Uses::default())
    }

    /// Whether the next token is the first of a line that reads as the left side of a definition.
    /// Any other line goes on with the one before it, if it can.
    pub(super) fn begins_definition(&self) -> bool {
        if self.ahead(0).indent.is_none() {
            return false;
        }
        let mut depth = 0;
        for count in 0..LONGEST_LEFT_SIDE {
            match self.fixed(count) {
                "=" | "::" if depth == 0 => return self.fixed(count) == "=" || self.ahead(0).token == Token::Name,
                _ if depth == 0 && count > 0 && self.ahead(count).indent.is_some() => return false,
                "(" | "{" => depth += 1,
                ")" | "}" if depth > 0 => depth -= 1,
                "" | "<" | ">" | "," | "." | "^" | "@@" | "-" | "::" | "true" | "false" => {}
                _ => return false,
            }
        }
        false
    }
}
