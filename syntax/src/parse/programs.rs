//! The built-in forms of sequential programs: loops with their annotations, and specification statements.

use super::Parser;
use crate::Result;
use crate::ast::{Expr, ExprKind};
use crate::lexer::TokenKind;
use crate::notation::level;

/// Each word that may follow a guard, and the constant that attaches its term.
pub(crate) const ANNOTATIONS: [(&str, &str); 2] = [("invariant", "with_invariant"), ("variant", "with_variant")];

impl Parser<'_> {
    /// Whether a loop is next, where no notation has taken the word `while`. It is a name unless a `do` follows a term.
    pub(super) fn at_loop(&self) -> bool {
        let ends_term = |kind: TokenKind| match kind {
            TokenKind::Symbol(symbol) => [")", "]", "}", "⟩"].contains(&symbol.as_str()),
            _ => true,
        };
        let has_body = |ahead: usize| self.is_at(ahead + 1, "do") && ends_term(self.peek_at(ahead).kind);
        self.peek().kind == TokenKind::Name("while".into())
            && self.signature.has_programs()
            && !self.continues_name()
            && (1..self.tokens.len() - self.position).any(has_body)
    }

    fn continues_name(&self) -> bool {
        self.continues_term(1) && !self.is_at(1, "-") || [")", ",", ":"].iter().any(|symbol| self.is_at(1, symbol))
    }

    /// `while b invariant I variant e do P od`
    pub(super) fn program_loop(&mut self) -> Result<Expr> {
        let start = self.advance().span;
        let guard = self.term()?;
        let guard = self.annotations(guard)?;
        self.expect("do")?;
        let body = self.term()?;
        self.expect("od")?;
        let head = Expr::library(start, "while_R", []);
        Ok(Expr::new(self.since(start), ExprKind::Call(head.into(), vec![guard, body])))
    }

    /// The guard of a loop, with any invariants and variants that follow it. Each word may have a list of terms.
    pub(super) fn annotations(&mut self, mut guard: Expr) -> Result<Expr> {
        while let Some((_, constant)) = ANNOTATIONS.into_iter().find(|(word, _)| self.at(word)) {
            self.advance();
            for term in self.separated(",", |parser| parser.deepen().and_then(|()| parser.term()))? {
                guard = Expr::library(guard.span.to(term.span), constant, [guard, term]);
            }
        }
        Ok(guard)
    }

    /// `frame:[p, Q]`, if that is what follows. Nothing else has a comma after the first term in square brackets.
    pub(super) fn specification(&mut self, frame: Expr) -> Result<Expr> {
        let has_two_parts = |parser: &mut Self| parser.term_from(level::BINDER).is_ok() && parser.at(",");
        let is_frame =
            matches!(frame.kind, ExprKind::Name(_) | ExprKind::Dot(..)) || frame.library_arguments("Pair").is_some();
        if !(is_frame
            && self.at(":")
            && self.is_at(1, "[")
            && self.signature.has_programs()
            && self.looking_ahead(2, has_two_parts))
        {
            return Ok(frame);
        }
        self.position += 2;
        let before = self.term()?;
        self.expect(",")?;
        let after = self.term()?;
        self.expect("]")?;
        Ok(Expr::library(self.since(frame.span), "spec", [frame, before, after]))
    }
}
