//! Types, and the lists of typed names that binders and declarations share.

use super::{MAX_PARTS, Parser};
use crate::ast::{Param, Pattern, TypeExpr, TypeExprKind};
use crate::lexer::TokenKind;
use crate::mentions::{self, Meaning};
use crate::{ErrorKind, Result};

/// Loosest first. All group to the right.
const INFIX_TYPES: [&[(&str, &str)]; 3] = [&[("→", "->"), ("⇸", "pfun")], &[("+", "either")], &[("×", "pair")]];

impl Parser<'_> {
    pub fn ty(&mut self) -> Result<TypeExpr> {
        self.type_from(0)
    }

    fn type_from(&mut self, level: usize) -> Result<TypeExpr> {
        let Some(operators) = INFIX_TYPES.get(level) else { return self.nested(Self::simple_type) };
        let left = self.type_from(level + 1)?;
        let Some((_, op)) = operators.iter().find(|(symbol, _)| self.eat(symbol)) else { return Ok(left) };
        let right = self.nested(|parser| parser.type_from(level))?;
        Ok(TypeExpr { span: left.span.to(right.span), kind: TypeExprKind::Infix(op, Box::new([left, right])) })
    }

    fn simple_type(&mut self) -> Result<TypeExpr> {
        let token = self.peek();
        let kind = match token.kind {
            TokenKind::TypeVar(name) => {
                self.advance();
                TypeExprKind::Var(name)
            }
            TokenKind::Name(name) => {
                self.advance();
                let applied = self.peek().touches && self.eat("(");
                TypeExprKind::Named(name, if applied { self.list_until(")", Self::ty)? } else { Vec::new() })
            }
            _ if self.eat("_") => TypeExprKind::Hole,
            _ if self.eat("(") => {
                let inner = self.ty()?;
                self.expect(")")?;
                inner.kind
            }
            _ => return Err(self.unexpected("a type")),
        };
        Ok(TypeExpr { span: self.since(token.span), kind })
    }

    /// `i j : nat`, or the names alone. `stop` lists the keywords that may follow.
    pub fn param_group(&mut self, stop: &[&str]) -> Result<Vec<Param>> {
        let mut params = Vec::new();
        while (matches!(self.peek().kind, TokenKind::Name(_)) || self.at("_")) && !stop.iter().any(|word| self.at(word))
        {
            // After `fix x`, a name on the next line is a tactic.
            if stop.contains(&"qed") && !params.is_empty() && self.peek().starts_line {
                break;
            }
            let span = self.advance().span;
            let name = self.text(span).into();
            mentions::note(span, name, Meaning::Binder);
            params.push(Param { name, span, ty: None });
        }
        if params.is_empty() {
            return Err(self.unexpected("a name"));
        }
        if self.eat(":") {
            let ty = self.repeated(params.len(), Self::ty)?;
            params.iter_mut().for_each(|param| param.ty = Some(ty.clone()));
        }
        Ok(params)
    }

    /// `(i j : nat, n : int)`, or nothing.
    pub fn params(&mut self) -> Result<Vec<Param>> {
        if !self.eat("(") {
            return Ok(Vec::new());
        }
        let params = self.list_until(")", |parser| parser.param_group(&[]))?.concat();
        let excess = params.get(MAX_PARTS).map(|param| param.span);
        excess.map_or(Ok(params), |at| {
            Err(ErrorKind::Limit { what: "the number of parameters", limit: MAX_PARTS }.at(at))
        })
    }

    /// What a binder binds before a comma or `∈`: typed names, or a tuple.
    pub(super) fn pattern_group(&mut self) -> Result<Vec<Pattern>> {
        if !self.eat("(") {
            return Ok(self.param_group(&[])?.into_iter().map(Pattern::Var).collect());
        }
        let mut groups = self.nested(|parser| parser.separated(",", Self::pattern_group))?;
        self.expect(")")?;
        if groups.len() == 1 {
            return Ok(groups.remove(0));
        }
        let tuple = groups.concat().into_iter().rev().reduce(|rest, first| Pattern::Pair(Box::new([first, rest])));
        Ok(tuple.into_iter().collect())
    }
}
