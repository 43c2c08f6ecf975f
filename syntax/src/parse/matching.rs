//! `match e with | p ⇒ b … end` and `let p = e • b`. Their words are names wherever the rest does not follow.

use super::{MAX_PARTS, Parser};
use crate::ast::{ARM, Expr, ExprKind, LET, MATCH, Param, Pattern};
use crate::lexer::TokenKind;
use crate::notation::level;
use crate::{ErrorKind, Result};
use peri_kernel::Name;

/// Any shorter name is near too many constructors.
const SHORTEST_SLIP: usize = 3;

#[derive(Clone, Default)]
pub(super) struct Patterns {
    is_reading: bool,
    wildcards: usize,
    /// The positions of the words that have turned out to be names, so that nothing is read twice over and over.
    plain_names: Vec<usize>,
}

impl Parser<'_> {
    /// A term in which `_` may stand for a variable.
    pub fn pattern(&mut self) -> Result<Expr> {
        let outer = std::mem::replace(&mut self.patterns.is_reading, true);
        let pattern = self.term_from(level::COMPARE + 1);
        self.patterns.is_reading = outer;
        pattern
    }

    /// A `match` or a wildcard, if one is next.
    pub(super) fn matching(&mut self) -> Result<Option<Expr>> {
        let start = self.peek().span;
        if self.patterns.is_reading && self.eat("_") {
            self.patterns.wildcards += 1;
            let name = Name::new(&format!("_{}", self.patterns.wildcards));
            return Ok(Some(Expr::new(start, ExprKind::Name(name))));
        }
        let Some(subject) = self.after_keyword(MATCH, Self::subject)? else { return Ok(None) };
        let mut parts = vec![subject];
        self.eat("|");
        while parts.len() == 1 || self.eat("|") {
            self.at_most(MAX_PARTS, "the number of cases", parts.len())?;
            self.deepen()?;
            let pattern = self.pattern()?;
            self.expect("⇒")?;
            let body = self.term()?;
            parts.push(self.case(pattern, body)?);
        }
        if !self.eat("end") {
            return Err(self.unexpected("`|` or `end`"));
        }
        Ok(Some(Expr::library(self.since(start), MATCH, parts)))
    }

    /// `let p = e, q = f • body`, if that is next. Each value may use the names before it.
    pub(super) fn local_values(&mut self) -> Result<Option<Expr>> {
        let start = self.peek().span;
        let Some(bindings) = self.after_keyword(LET, Self::values)? else { return Ok(None) };
        let body = self.term_from(level::BINDER)?;
        let span = self.since(start);
        let bind = |body, (pattern, value)| {
            let (pattern, value) = self.as_local_function(pattern, value);
            let arm = match pattern.as_pattern() {
                // As under `λ`, a name here is new even if a constructor has it.
                Some(names) => {
                    let variables = distinct(names.params())?;
                    arm(variables, pattern, body)
                }
                None => self.case(pattern, body)?,
            };
            Ok(Expr::library(span, LET, [value, arm]))
        };
        bindings.into_iter().rev().try_fold(body, bind).map(Some)
    }

    /// Reads the word and what `heading` finds after it. If that finds nothing, the word is a name and is left.
    fn after_keyword<T>(&mut self, word: &str, heading: fn(&mut Self) -> Result<Option<T>>) -> Result<Option<T>> {
        let before = (self.position, self.depth, self.deepest, self.copied);
        if !matches!(self.peek().kind, TokenKind::Name(name) if name.as_str() == word)
            || self.patterns.plain_names.contains(&self.position)
        {
            return Ok(None);
        }
        self.advance();
        let found = heading(self)?;
        if found.is_none() {
            (self.position, self.depth, self.deepest, self.copied) = before;
            self.patterns.plain_names.push(self.position);
        }
        Ok(found)
    }

    /// `e with`
    fn subject(&mut self) -> Result<Option<Expr>> {
        // Before a bracket it may be a function, as in `{match(x) | p}`.
        let is_before_name = matches!(self.peek().kind, TokenKind::Name(_));
        match self.term() {
            // In `typedef t = match(x) with Abs, Rep`, it is a function.
            Ok(subject) if self.at("with") && !self.is_at(2, ",") => {
                self.advance();
                Ok(Some(subject))
            }
            Ok(_) if self.at("of") || (self.at("|") && is_before_name) => Err(self.unexpected("`with`")),
            Err(error) if is_limit(&error.kind) => Err(error),
            _ => Ok(None),
        }
    }

    /// `p = e, q = f •`
    fn values(&mut self) -> Result<Option<Vec<(Expr, Expr)>>> {
        // Anything else may be a call, as in `let (x) = y`, or a term that ends at the name.
        let is_certain = self.name_at(0).is_some() && self.is_at(1, "=");
        let binding = |parser: &mut Self| {
            parser.deepen()?;
            let mut pattern = parser.pattern()?;
            if parser.eat(":") {
                let ty = parser.ty()?;
                pattern = Expr::new(parser.since(pattern.span), ExprKind::Typed(Box::new(pattern), ty));
            }
            parser.expect("=")?;
            Ok((pattern, parser.term()?))
        };
        match self.separated(",", binding).and_then(|bindings| self.expect("•").map(|()| bindings)) {
            Err(error) if !is_certain && !is_limit(&error.kind) => Ok(None),
            bindings => bindings.map(Some),
        }
    }

    /// `let f(x) = e` is `let f = λ x • e`.
    fn as_local_function(&self, pattern: Expr, value: Expr) -> (Expr, Expr) {
        if let ExprKind::Call(function, args) = &pattern.kind
            && let ExprKind::Name(name) = function.kind
            && !self.signature.is_constructor_name(name)
            && !name.as_str().starts_with(char::is_uppercase)
            && let Some(parameters) = args.iter().map(Expr::as_pattern).collect::<Option<Vec<_>>>()
        {
            return ((**function).clone(), parameters.into_iter().rev().fold(value, |body, it| Expr::lambda(it, body)));
        }
        (pattern, value)
    }

    /// An arm whose pattern may name constructors.
    fn case(&self, pattern: Expr, body: Expr) -> Result<Expr> {
        let mut variables = Vec::new();
        self.signature.pattern_variables(&pattern, &mut variables)?;
        for &Param { name, span, .. } in &variables {
            if name.as_str().starts_with(char::is_uppercase)
                && name.as_str().chars().count() >= SHORTEST_SLIP
                && let near = self.signature.nearest_constructors(name)
                && !near.is_empty()
            {
                return Err(ErrorKind::Unknown { what: "constructor", name, near }.at(span));
            }
        }
        let pattern = exact_constructors(pattern, &variables);
        Ok(arm(variables, pattern, body))
    }
}

/// Abstractions over the variables show their scope to whatever walks the tree.
fn arm(variables: Vec<Param>, pattern: Expr, body: Expr) -> Expr {
    let both = Expr::library(pattern.span.to(body.span), ARM, [pattern, body]);
    variables.into_iter().rev().fold(both, |inner, variable| Expr::lambda(Pattern::Var(variable), inner))
}

/// A constructor in a pattern is never a variable of that name from further out.
fn exact_constructors(pattern: Expr, variables: &[Param]) -> Expr {
    let inner = |part: Expr| exact_constructors(part, variables);
    let kind = match pattern.kind {
        ExprKind::Name(name) if variables.iter().all(|it| it.name != name) => ExprKind::Exact(name),
        ExprKind::Call(function, args) => ExprKind::Call(function, args.into_iter().map(inner).collect()),
        other => other,
    };
    Expr::new(pattern.span, kind)
}

fn distinct(variables: Vec<Param>) -> Result<Vec<Param>> {
    let repeats = |(at, it): &(usize, &Param)| variables[..*at].iter().any(|earlier| earlier.name == it.name);
    if let Some((_, again)) = variables.iter().enumerate().find(repeats) {
        return Err(ErrorKind::BoundTwice(again.name).at(again.span));
    }
    Ok(variables)
}

fn is_limit(kind: &ErrorKind) -> bool {
    matches!(kind, ErrorKind::Limit { .. } | ErrorKind::Stack | ErrorKind::Stopped)
}
