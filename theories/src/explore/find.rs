//! Finding theorems by a constant, a part of their name, or a pattern.

use super::{LONGEST_VARIABLE, Scope};
use crate::{Result, Theorem};
use peri_kernel::{Constant, Kind, Name, Term};
use peri_syntax::lexer::{TokenKind, tokens};
use peri_syntax::lifting::COUNTERPARTS;
use peri_syntax::{Error, ErrorKind, Parser, Signature, Span};
use peri_tactics::logic::*;

/// Stands for each `_` of a pattern. It is as long as `_`, so that places in the text stay right.
const HOLE_LETTERS: &str = "ZYXWVUKJ";

enum Criterion {
    /// A part of the theorem's name, in lower case, or constants of which the statement mentions one.
    Word(String, Vec<Constant>),
    Pattern(Term, Vec<Name>),
}

impl<'a> Scope<'a> {
    /// The theorems that meet all the criteria in `source[range]`, the shortest first and the machinery last.
    pub fn find(&self, source: &str, range: Span) -> Result<Vec<&'a Theorem>> {
        let signature = self.context.signature();
        let (text, holes) = with_named_holes(signature, source, range)?;
        let (mut parser, mut criteria) = (Parser::new(signature, &text, range), Vec::new());
        loop {
            criteria.push(self.criterion(&mut parser, &holes)?);
            if !parser.eat(",") {
                break;
            }
        }
        parser.expect_end()?;
        let meets = |theorem: &&Theorem| criteria.iter().all(|criterion| criterion.holds(signature, theorem));
        let mut found: Vec<&Theorem> = self.context.theorems().filter(meets).collect();
        found.sort_by_cached_key(|theorem| {
            (self.context.is_internal(theorem), theorem.thm.concl().size(), theorem.name)
        });
        Ok(found)
    }

    fn criterion(&self, parser: &mut Parser<'_>, holes: &[Name]) -> Result<Criterion> {
        let signature = self.context.signature();
        if let Some(part) = parser.quoted() {
            return Ok(Criterion::Word(part.to_lowercase(), Vec::new()));
        } else if let Some(symbol) = parser.lone_symbol() {
            return Ok(Criterion::Word(symbol.to_string(), signature.constants_written(symbol)));
        }
        let alone = parser.is_at(1, ",") || parser.peek_at(1).kind == TokenKind::End;
        if let TokenKind::Name(word) | TokenKind::Symbol(word) = parser.peek().kind
            && alone
            && !holes.contains(&word)
        {
            parser.advance();
            return Ok(Criterion::Word(word.as_str().to_lowercase(), signature.constants_written(word)));
        }
        let pattern =
            self.elaborate(&parser.term()?, None, |name| name.as_str().chars().count() <= LONGEST_VARIABLE)?;
        Ok(Criterion::Pattern(pattern, holes.to_vec()))
    }
}

/// `source` with an unused letter for each `_` in `range`, and those letters.
fn with_named_holes(signature: &Signature, source: &str, range: Span) -> Result<(String, Vec<Name>)> {
    let (words, mut text, mut holes) = (tokens(signature, source, range), source.to_owned(), Vec::new());
    let is_free =
        |name: &Name| signature.constant(*name).is_none() && words.iter().all(|it| it.kind != TokenKind::Name(*name));
    let mut letters =
        HOLE_LETTERS.chars().chain('a'..='z').map(|letter| Name::new(&letter.to_string())).filter(is_free);
    // The underscore of `/_\` is no hole.
    let is_in_symbol = |span: Span| {
        let mut halves = signature.symbols().filter_map(|(_, ascii)| ascii.as_str().split_once('_'));
        halves.any(|(a, b)| !a.is_empty() && source[..span.start].ends_with(a) && source[span.end..].starts_with(b))
    };
    for word in words.iter().filter(|word| word.kind == TokenKind::Symbol("_".into()) && !is_in_symbol(word.span)) {
        let too_many =
            Error { span: word.span, kind: ErrorKind::Limit { what: "the number of holes", limit: holes.len() } };
        let letter = letters.next().ok_or(too_many)?;
        text.replace_range(word.span.start..word.span.end, letter.as_str());
        holes.push(letter);
    }
    Ok((text, holes))
}

impl Criterion {
    fn holds(&self, signature: &Signature, theorem: &Theorem) -> bool {
        let statement = theorem.thm.concl();
        match self {
            Criterion::Word(part, constants) => {
                let is_it = |sub: &Term| {
                    as_constant(sub).is_some_and(|c| constants.contains(&c) || constants.contains(&signature.base(c)))
                };
                theorem.name.as_str().to_lowercase().contains(part)
                    || (!constants.is_empty() && any_part(statement, is_it))
            }
            Criterion::Pattern(pattern, holes) => {
                any_part(statement, |sub| Matcher { signature, holes, values: Vec::new() }.fits(pattern, sub))
            }
        }
    }
}

/// Matches terms as they are written: whatever their types, and whichever meaning an operator has.
struct Matcher<'a> {
    signature: &'a Signature,
    holes: &'a [Name],
    values: Vec<(Name, Term)>,
}

impl Matcher<'_> {
    fn fits(&mut self, pattern: &Term, term: &Term) -> bool {
        let (pattern, term) = (self.unlifted(pattern), self.unlifted(term));
        match (head(pattern).kind(), head(term).kind()) {
            (Kind::Var(name), _) if self.holes.contains(name) => true,
            (Kind::Var(name), _) if pattern.as_app().is_none() => {
                let earlier = self.values.iter().find(|(other, _)| other == name).map(|(_, value)| value == term);
                self.values.push((*name, term.clone()));
                earlier.unwrap_or(true)
            }
            (Kind::Var(_), _) => true,
            (Kind::Const(a), Kind::Const(b)) if self.written(*a) == self.written(*b) => {
                let visible =
                    |constant, term| arguments(term).into_iter().skip(self.signature.implicit_count(constant));
                let (wanted, given): (Vec<&Term>, Vec<&Term>) =
                    (visible(*a, pattern).collect(), visible(*b, term).collect());
                wanted.len() == given.len() && wanted.iter().zip(given).all(|(pattern, term)| self.fits(pattern, term))
            }
            (Kind::Abs(_, pattern), Kind::Abs(_, term)) => self.fits(pattern, term),
            (Kind::Bound(a), Kind::Bound(b)) => a == b,
            _ => false,
        }
    }

    /// The formula of `Expr(λ s • formula)`, and the predicate of `eval(P, s)` at such an `s`.
    fn unlifted<'t>(&self, term: &'t Term) -> &'t Term {
        let is = |name| self.signature.has_head(term, name);
        match arguments(term)[..] {
            [function]
                if is("Expr")
                    && let Kind::Abs(_, body) = function.kind() =>
            {
                self.unlifted(body)
            }
            [subject, at] if is("eval") && matches!(at.kind(), Kind::Bound(_)) => subject,
            _ => term,
        }
    }

    fn written(&self, constant: Constant) -> &'static str {
        let name = self.signature.base(constant).name().as_str();
        COUNTERPARTS.iter().find(|row| row.1 == name).map_or(name, |row| row.0)
    }
}
