//! The built-in forms of actions: prefixes, assignments, local variables, channel sets and renamings.

use super::Parser;
use crate::ast::{CHANNELS, Expr, ExprKind, Param, Pattern, RENAMINGS, TypeExpr, TypeExprKind};
use crate::lexer::TokenKind;
use crate::mentions::{self, Meaning};
use crate::notation::{CHANNEL_BRACKETS, RENAMING_BRACKETS, level};
use crate::{Result, Span};

/// Marks the `v` of `c?v`, and any restriction on it, until [`prefix`] binds it.
const INPUT: &str = "?";

/// `c?v → P` offers `c.v → P` for every `v`, and `c?v : (p) → P` guards each offer by `p`.
pub(super) fn prefix(span: Span, mut event: Expr, then: Expr) -> Expr {
    let (mut inputs, mut part) = (Vec::new(), &mut event);
    while let ExprKind::Dot(channel, value) = &mut part.kind {
        if let Some([name, restriction @ ..]) = value.library_arguments(INPUT) {
            inputs.extend(name.as_pattern().map(|pattern| (pattern, restriction.first().cloned())));
            **value = name.clone();
        }
        part = channel;
    }
    inputs.into_iter().fold(Expr::library(span, "prefix", [event, then]), |offer, (input, restriction)| {
        let offer = restriction.into_iter().fold(offer, |offer, guard| Expr::library(span, "guard", [guard, offer]));
        Expr::library(span, "ExtChoice", [Expr::library(span, "UNIV", []), Expr::lambda(input, offer)])
    })
}

pub(super) fn assignment(span: Span, target: Expr, value: Expr) -> Expr {
    match target.kind {
        ExprKind::Call(variable, index) if index.len() == 1 => {
            Expr::library(span, "indexed_assign", [vec![*variable], index, vec![value]].concat())
        }
        _ => Expr::library(span, "assign", [target, value]),
    }
}

impl Parser<'_> {
    /// What follows the `?` of an input: `v`, or `v : (p)`.
    pub(super) fn input(&mut self) -> Result<Expr> {
        let (name, span) = self.name()?;
        mentions::note(span, name, Meaning::Binder);
        let mut parts = vec![Expr::new(span, ExprKind::Name(name))];
        if self.at(":") && self.is_at(1, "(") {
            self.position += 2;
            parts.push(self.term()?);
            self.expect(")")?;
        }
        match ["→", ".", "!", "?"].iter().any(|symbol| self.at(symbol)) {
            true => Ok(Expr::library(span, INPUT, parts)),
            false => Err(self.unexpected("`→` after an input")),
        }
    }

    /// `⦃c, d.1⦄`, or the relation `⦃a ← b⦄`, if one is next.
    pub(super) fn channel_set(&mut self) -> Result<Option<Expr>> {
        let (start, [open, close]) = (self.peek().span, CHANNEL_BRACKETS);
        (self.at_weak(open, false) && self.eat_spelt(open)).then(|| self.channels(start, close, false)).transpose()
    }

    pub(super) fn at_renaming(&mut self) -> bool {
        self.at_weak(RENAMING_BRACKETS[0], true)
    }

    /// `P[[a ← b, c ← d]]`
    pub(super) fn renaming(&mut self, subject: Expr) -> Result<Expr> {
        let (start, [open, close]) = (self.peek().span, RENAMING_BRACKETS);
        self.eat_spelt(open);
        let relation = self.channels(start, close, true)?;
        Ok(Expr::library(self.since(subject.span), "rename", [subject, relation]))
    }

    /// Channels up to `close`; or pairs of them, if that is asked for or the first is one.
    fn channels(&mut self, start: Span, close: [&str; 2], mut are_pairs: bool) -> Result<Expr> {
        let mut items = Vec::new();
        while !self.eat_spelt(close) {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.unexpected(&format!("`,` or `{}`", close[0])));
            }
            self.deepen()?;
            items.push(self.term()?);
            are_pairs |= items.len() == 1 && self.at("←");
            if are_pairs {
                self.expect("←")?;
                items.push(self.term()?);
            }
        }
        let form = [(items.is_empty(), "empty"), (are_pairs, RENAMINGS)].into_iter().find(|row| row.0);
        Ok(Expr::library(self.since(start), form.map_or(CHANNELS, |row| row.1), items))
    }

    /// `var` is a name, unless the heading of a block follows on its line.
    pub(super) fn at_local_variables(&mut self) -> bool {
        let is_named = matches!(self.peek_at(1).kind, TokenKind::Name(_)) && !self.peek_at(1).starts_line;
        let is_heading = |parser: &mut Self| parser.is_at(1, ":") || (parser.local_names().is_ok() && parser.at("•"));
        self.peek().kind == TokenKind::Name("var".into()) && is_named && self.looking_ahead(1, is_heading)
    }

    fn local_names(&mut self) -> Result<Vec<Param>> {
        Ok(self.separated(",", |parser| parser.param_group(&[]))?.concat())
    }

    /// `var x y : T • P` binds each name to a lens into the state of `P`.
    pub(super) fn local_variables(&mut self) -> Result<Expr> {
        let start = self.advance().span;
        let variables = self.local_names()?;
        variables.iter().try_for_each(|_| self.deepen())?;
        self.expect("•")?;
        let body = self.term_from(level::BINDER)?;
        let span = self.since(start);
        Ok(variables.into_iter().rev().fold(body, |body, variable| {
            let open = TypeExpr { span: variable.span, kind: TypeExprKind::Hole };
            let kind = TypeExprKind::Infix("lens", Box::new([variable.ty.unwrap_or(open.clone()), open]));
            let lens = Param { ty: Some(TypeExpr { span: variable.span, kind }), ..variable };
            Expr::library(span, "var_block", [Expr::lambda(Pattern::Var(lens), body)])
        }))
    }
}
