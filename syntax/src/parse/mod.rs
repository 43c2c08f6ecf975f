//! A cursor over tokens. Terms and types are parsed here; commands build on the same cursor.
//!
//! The grammar grows with each `notation` command, so operators are read by precedence climbing.

mod actions;
mod brackets;
mod choices;
mod decimals;
mod declared;
mod literals;
mod matching;
mod operators;
mod programs;
mod types;
mod weak;

pub(crate) use brackets::tuple;
pub use choices::MixedChoice;
pub(crate) use operators::quantify;
pub(crate) use programs::ANNOTATIONS;

use crate::characters::Plain;
use crate::lexer::{Token, TokenKind, tokens};
use crate::{Error, ErrorKind, Result, Signature, Span};
use peri_kernel::Name;
use std::borrow::Cow;

/// How deep brackets and operators may nest.
const MAX_NESTING: usize = 10_000;
/// How many parameters, assumptions, variables or constructors an item may have. Its theorems bind
/// them one by one, which takes quadratic time and space.
pub const MAX_PARTS: usize = 2_000;
/// How many tokens of one item may be repeated, as `A` is in `∀ x y ∈ A`.
const MAX_COPIED: usize = 1_000_000;

#[derive(Clone)]
pub struct Parser<'a> {
    signature: &'a Signature,
    source: &'a str,
    tokens: Vec<Token>,
    position: usize,
    /// How many levels of the tree are above the part being read.
    depth: usize,
    /// The level of the deepest leaf that the innermost rule has read.
    deepest: usize,
    copied: usize,
    /// Inside `[`, where `⊢` ends the precondition rather than making a design.
    in_precondition: bool,
    patterns: matching::Patterns,
    /// The position of the `/` that ends the values of the innermost substitution, and so divides nothing.
    stroke: Option<usize>,
    mixed_choices: Vec<MixedChoice>,
}

impl<'a> Parser<'a> {
    /// Reads `source[range]`. Spans count from the start of `source`.
    pub fn new(signature: &'a Signature, source: &'a str, range: Span) -> Parser<'a> {
        let tokens = tokens(signature, source, range);
        Parser {
            signature,
            source,
            tokens,
            position: 0,
            depth: 0,
            deepest: 0,
            copied: 0,
            in_precondition: false,
            patterns: Default::default(),
            stroke: None,
            mixed_choices: Vec::new(),
        }
    }

    pub fn of(signature: &'a Signature, source: &'a str) -> Parser<'a> {
        Parser::new(signature, source, Span { start: 0, end: source.len() })
    }

    pub fn peek(&self) -> Token {
        self.peek_at(0)
    }

    pub fn peek_at(&self, ahead: usize) -> Token {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    pub fn advance(&mut self) -> Token {
        let token = self.peek();
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        token
    }

    /// Drops the tokens that far ahead, once they have been dealt with out of turn.
    pub fn discard(&mut self, ahead: std::ops::Range<usize>) {
        let within = |offset: usize| (self.position + offset).min(self.tokens.len() - 1);
        let range = within(ahead.start)..within(ahead.end.max(ahead.start));
        self.tokens.drain(range);
    }

    /// The text as the lexer saw it.
    pub fn text(&self, span: Span) -> &'a str {
        match Plain::of(&self.source[span.start..span.end]).text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => Name::new(&text).as_str(),
        }
    }

    /// From `start` to the last token read.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.saturating_sub(1)].span)
    }

    /// From the next token to the last.
    pub fn rest(&self) -> Span {
        self.peek().span.to(self.peek_at(self.tokens.len()).span)
    }

    pub fn at_end(&self) -> bool {
        self.peek().kind == TokenKind::End
    }

    /// Whether the token that far ahead is this keyword, or this symbol in either spelling.
    pub fn is_at(&self, ahead: usize, wanted: &str) -> bool {
        matches!(self.peek_at(ahead).kind, TokenKind::Symbol(found) | TokenKind::Name(found) if found.as_str() == wanted)
    }

    pub fn at(&self, wanted: &str) -> bool {
        self.is_at(0, wanted)
    }

    pub fn eat(&mut self, wanted: &str) -> bool {
        let found = self.at(wanted);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, wanted: &str) -> Result<()> {
        if self.eat(wanted) { Ok(()) } else { Err(self.unexpected(&format!("`{wanted}`"))) }
    }

    pub fn expect_end(&self) -> Result<()> {
        if self.at_end() { Ok(()) } else { Err(self.unexpected("the end of the item")) }
    }

    pub fn unexpected(&self, expected: &str) -> Error {
        self.peek().unexpected(self.source, expected)
    }

    /// The token that far ahead as a name. A word that notation has taken, such as `Inf`, counts.
    pub fn name_at(&self, ahead: usize) -> Option<Name> {
        let token = self.peek_at(ahead);
        match token.kind {
            TokenKind::Name(name) => Some(name),
            TokenKind::Symbol(_) => match crate::lexer::name(self.text(token.span)) {
                Ok(("", word)) => Some(word.into()),
                _ => None,
            },
            _ => None,
        }
    }

    pub fn name(&mut self) -> Result<(Name, Span)> {
        let name = self.name_at(0).ok_or_else(|| self.unexpected("a name"))?;
        Ok((name, self.advance().span))
    }

    /// The contents of a quoted text, if one is next.
    pub fn quoted(&mut self) -> Option<&'a str> {
        let text = (self.peek().kind == TokenKind::Text).then(|| self.text(self.peek().span))?;
        let inside = text.strip_prefix('"')?.strip_suffix('"')?;
        self.advance();
        Some(inside)
    }

    /// One or more of `item`, with `separator` between them.
    pub fn separated<T>(&mut self, separator: &str, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number of `item` with commas between them, then `close`.
    pub fn list_until<T>(&mut self, close: &str, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let items = if self.at(close) { Vec::new() } else { self.separated(",", item)? };
        if self.eat(close) { Ok(items) } else { Err(self.unexpected(&format!("`,` or `{close}`"))) }
    }

    /// Runs a rule that may call itself, within the limit on nesting.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (depth, deepest) = (self.depth, std::mem::take(&mut self.deepest));
        let result = self.deepen().and_then(|()| rule(self));
        (self.depth, self.deepest) = (depth, self.deepest.max(deepest));
        result
    }

    /// Counts one more level above what follows, until the enclosing rule returns.
    fn deepen(&mut self) -> Result<()> {
        self.depth += 1;
        self.reach(self.depth)
    }

    /// Counts one more level above what the enclosing rule has read, as for a left operand.
    fn sink(&mut self) -> Result<()> {
        self.reach(self.deepest + 1)
    }

    /// Refuses a list once it has `count` items and that is too many, with the place of the next token.
    pub fn at_most(&self, limit: usize, what: &'static str, count: usize) -> Result<()> {
        if count > limit { Err(ErrorKind::Limit { what, limit }.at(self.peek().span)) } else { Ok(()) }
    }

    fn reach(&mut self, level: usize) -> Result<()> {
        self.deepest = self.deepest.max(level);
        self.at_most(MAX_NESTING, "the nesting here", level)?;
        crate::watch::step().map_err(|kind| kind.at(self.peek().span))
    }

    /// Runs a rule whose result will stand in the tree `times` over. Nested, that is exponential.
    fn repeated<T>(&mut self, times: usize, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (start, before) = (self.peek().span, self.position + self.copied);
        let result = rule(self)?;
        self.copied += (self.position + self.copied - before) * times.saturating_sub(1);
        if self.copied > MAX_COPIED {
            return Err(ErrorKind::Limit { what: "the size of this term", limit: MAX_COPIED }.at(start));
        }
        Ok(result)
    }
}
