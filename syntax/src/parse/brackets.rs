//! Atoms, bracketed forms, and what may follow them: arguments, events and substitutions.

use super::Parser;
use crate::ast::{Expr, ExprKind};
use crate::lexer::TokenKind;
use crate::mentions::{self, Meaning};
use crate::notation::{Form, level};
use crate::{ErrorKind, Result, Span};

pub(super) const MAX_DIGITS: usize = 1000;

/// A term, and what it is mapped to if `↦` follows.
type Entry = (Expr, Option<Expr>);

impl Parser<'_> {
    pub(super) fn postfixed(&mut self) -> Result<Expr> {
        let mut left = self.decimal_or(Self::atom)?;
        loop {
            let (start, next) = (left.span, self.peek());
            if ["(", "[", ".", "!", "?"].iter().any(|symbol| self.at(symbol)) {
                self.sink()?;
            }
            left = if !next.starts_line && self.eat("(") {
                self.arguments(left)?
            } else if self.at_renaming() {
                self.renaming(left)?
            } else if next.touches && self.at("[") && self.weak_notations(true).is_empty() {
                self.advance();
                self.substitution(left)?
            } else if self.eat(".") || self.eat("!") {
                let value = self.communicated(&left)?;
                Expr::new(self.since(start), ExprKind::Dot(Box::new(left), Box::new(value)))
            } else if self.eat("?") {
                let input = self.input()?;
                Expr::new(self.since(start), ExprKind::Dot(Box::new(left), Box::new(input)))
            } else {
                return Ok(left);
            };
        }
    }

    /// The `e` of `c.e`.
    fn communicated(&mut self, channel: &Expr) -> Result<Expr> {
        let is_real = self.takes_real(channel);
        let atom = |parser: &mut Self| if is_real { parser.decimal_or(Self::atom) } else { parser.atom() };
        let negative = self.peek().span;
        if self.eat("-") {
            let value = atom(self)?;
            return Ok(Expr::library(self.since(negative), "negate", [value]));
        }
        let value = atom(self)?;
        if self.peek().touches && self.eat("(") { self.arguments(value) } else { Ok(value) }
    }

    fn atom(&mut self) -> Result<Expr> {
        let (token, weak) = (self.peek(), self.weak_notations(false));
        if let Some(set) = self.channel_set()? {
            return Ok(set);
        } else if let Some(matching) = self.matching()? {
            return Ok(matching);
        } else if weak.first().is_some_and(|notation| notation.form == Form::Mixfix) {
            return self.mixfix(weak, None);
        }
        let declared = match token.kind {
            TokenKind::Symbol(symbol) => self.signature.notations.get(&(symbol, false)),
            _ => None,
        };
        let kind = match (token.kind, declared) {
            (TokenKind::Name(_), _) => ExprKind::Name(self.name()?.0),
            (TokenKind::Number, _) => self.number()?,
            _ if self.at_literal() => self.literal()?,
            (_, Some(notation)) if notation.form == Form::Mixfix && !self.names_call() => {
                return self.mixfix(vec![notation], None);
            }
            _ if self.names_call() => ExprKind::Name(self.name()?.0),
            _ if self.peek_at(1).touches && self.eat("•") => self.exact()?,
            _ if self.eat("(") => self.parenthesised(token.span)?.kind,
            _ if self.eat("⟨") => {
                let items = self.elements("⟩")?;
                chain(self.since(token.span), "Cons", "Nil", items).kind
            }
            _ if self.eat("{") => self.braces(token.span)?.kind,
            _ if self.eat("[") => self.square(token.span)?.kind,
            _ => return Err(self.unexpected("a term")),
        };
        Ok(Expr::new(self.since(token.span), kind))
    }

    /// What follows `@`: a constant's name, a term in brackets, or a variable's name in quotes.
    fn exact(&mut self) -> Result<ExprKind> {
        if let Some(name) = self.quoted() {
            return Ok(ExprKind::Name(name.into()));
        } else if self.peek().kind == TokenKind::Number {
            // The variables `0` and `1` of a merge.
            let digits = self.advance().span;
            return Ok(ExprKind::Exact(self.text(digits).into()));
        } else if !self.eat("(") {
            return Ok(ExprKind::Exact(self.name()?.0));
        }
        let inner = self.annotated()?;
        self.expect(")")?;
        Ok(ExprKind::Verbatim(Box::new(inner)))
    }

    fn names_call(&self) -> bool {
        self.name_at(0).is_some() && self.is_at(1, "(") && self.peek_at(1).touches
    }

    fn number(&mut self) -> Result<ExprKind> {
        let span = self.advance().span;
        let too_long = || ErrorKind::Limit { what: "the number of digits", limit: MAX_DIGITS }.at(span);
        let digits = Some(self.text(span)).filter(|digits| digits.len() <= MAX_DIGITS).ok_or_else(too_long)?;
        Ok(ExprKind::Number(digits.parse().map_err(|_| too_long())?))
    }

    /// Terms that will be nested one inside the other.
    fn elements(&mut self, close: &str) -> Result<Vec<Expr>> {
        self.list_until(close, |parser| parser.listed(Self::annotated))
    }

    /// An item of a list, which puts the next one a level further down.
    fn listed<T>(&mut self, item: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let item = item(self)?;
        if self.at(",") {
            self.deepen()?;
        }
        Ok(item)
    }

    fn annotated(&mut self) -> Result<Expr> {
        let term = self.term()?;
        if !self.eat(":") {
            return Ok(term);
        }
        let ty = self.ty()?;
        Ok(Expr::new(self.since(term.span), ExprKind::Typed(Box::new(term), ty)))
    }

    fn entry(&mut self) -> Result<Entry> {
        self.listed(|parser| Ok((parser.annotated()?, if parser.eat("↦") { Some(parser.term()?) } else { None })))
    }

    fn parenthesised(&mut self, start: Span) -> Result<Expr> {
        let items = self.elements(")")?;
        let span = self.since(start);
        Ok(tuple(span, items))
    }

    /// `f(a, b)`, or the update `f(a ↦ b, …)`.
    fn arguments(&mut self, function: Expr) -> Result<Expr> {
        let entries = self.separated(",", Self::entry)?;
        if !self.eat(")") {
            return Err(self.unexpected("`,` or `)`"));
        }
        let span = self.since(function.span);
        Ok(match uniform(entries)? {
            Entries::Terms(args) => Expr::new(span, ExprKind::Call(Box::new(function), args)),
            Entries::Maplets(maplets) => {
                maplets.into_iter().fold(function, |f, (key, value)| Expr::library(span, "update", [f, key, value]))
            }
        })
    }

    /// `P[e, f/x, y]`
    fn substitution(&mut self, subject: Expr) -> Result<Expr> {
        let stroke = self.last_stroke();
        let outer = std::mem::replace(&mut self.stroke, stroke);
        let values = self.elements("/");
        self.stroke = outer;
        let values = values?;
        let close = self.peek().span;
        let variables = self.elements("]")?;
        if variables.len() != values.len() {
            let (expected, found) = (format!("{} variables", values.len()), variables.len().to_string());
            return Err(ErrorKind::Expected { expected, found }.at(self.since(close)));
        }
        let span = self.since(subject.span);
        let maplets = Expr::new(span, ExprKind::Maplets(variables.into_iter().zip(values).collect()));
        Ok(Expr::library(span, "subst", [subject, maplets]))
    }

    /// Sets, ranges, comprehensions and partial functions.
    fn braces(&mut self, start: Span) -> Result<Expr> {
        if self.eat("}") {
            return Ok(Expr::library(start, "empty", []));
        } else if self.eat("↦") {
            self.expect("}")?;
            return Ok(Expr::new(start, ExprKind::Maplets(Vec::new())));
        }
        let entries = uniform(self.separated(",", Self::entry)?)?;
        let result = match entries {
            Entries::Maplets(maplets) => Expr::new(start, ExprKind::Maplets(maplets)),
            Entries::Terms(mut items) if items.len() == 1 && self.eat("..") => {
                items.push(self.term()?);
                Expr::library(self.since(start), "interval", items)
            }
            Entries::Terms(mut items) if items.len() == 1 && self.eat("|") => {
                let (element, condition) = (items.remove(0), self.term()?);
                match element.as_pattern() {
                    Some(pattern) => {
                        pattern.params().iter().for_each(|it| mentions::note(it.span, it.name, Meaning::Binder));
                        Expr::library(self.since(start), "Collect", [Expr::lambda(pattern, condition)])
                    }
                    None => Expr::new(start, ExprKind::Image(Box::new(element), Box::new(condition))),
                }
            }
            Entries::Terms(items) => chain(self.since(start), "insert", "empty", items),
        };
        self.expect("}")?;
        Ok(result)
    }

    /// The contract `[P ⊢ Q | R]`, or the universal closure `[P]`.
    fn square(&mut self, start: Span) -> Result<Expr> {
        let outer = std::mem::replace(&mut self.in_precondition, true);
        let first = self.term_from(level::BINDER);
        self.in_precondition = outer;
        let mut parts = vec![first?];
        for separator in ["⊢", "|"] {
            if !self.eat(separator) {
                break;
            }
            parts.push(self.term()?);
        }
        self.expect("]")?;
        let span = self.since(start);
        Ok(match parts.len() {
            3 => Expr::library(span, "contract", parts),
            2 => Expr::library(span, "universal_closure", [Expr::library(span, "design", parts)]),
            _ => Expr::library(span, "universal_closure", parts),
        })
    }
}

enum Entries {
    Terms(Vec<Expr>),
    Maplets(Vec<(Expr, Expr)>),
}

fn uniform(entries: Vec<Entry>) -> Result<Entries> {
    let mapped = entries.first().is_some_and(|(_, value)| value.is_some());
    if let Some((odd, _)) = entries.iter().find(|(_, value)| value.is_some() != mapped) {
        return Err(
            ErrorKind::Expected { expected: "`↦` in every item or in none".into(), found: "both".into() }.at(odd.span)
        );
    }
    Ok(match mapped {
        true => Entries::Maplets(entries.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()),
        false => Entries::Terms(entries.into_iter().map(|(term, _)| term).collect()),
    })
}

fn chain(span: Span, link: &'static str, end: &'static str, items: Vec<Expr>) -> Expr {
    items.into_iter().rev().fold(Expr::library(span, end, []), |rest, item| Expr::library(span, link, [item, rest]))
}

pub(crate) fn tuple(span: Span, items: Vec<Expr>) -> Expr {
    let pairs = items.into_iter().rev().reduce(|rest, item| Expr::library(span, "Pair", [item, rest]));
    pairs.unwrap_or_else(|| Expr::library(span, "Unit", []))
}
