//! `@(t)`: plain type inference, in which each name stands for one variable or one constant.

use super::{Draft, Elaborator, Ty};
use crate::ast::{Expr, ExprKind, Pattern};
use crate::{ErrorKind, Result};

impl Elaborator<'_> {
    pub(super) fn verbatim(&mut self, expr: &Expr) -> Result<(Draft, Ty)> {
        let span = expr.span;
        self.note_head(expr);
        match &expr.kind {
            ExprKind::Name(name) if let Some((_, ty)) = self.local(*name) => Ok((Draft::Var(*name, ty.clone()), ty)),
            ExprKind::Name(name) | ExprKind::Exact(name) => {
                Ok(self.constant(self.named_constant(*name, span)?, 0, span))
            }
            ExprKind::Typed(inner, written) => {
                let ty = self.written_type(written)?;
                // Of several variables with one name, the type picks one.
                if let ExprKind::Name(name) = inner.kind
                    && self.locals.iter().any(|(other, own)| *other == name && self.resolve(own) == self.resolve(&ty))
                {
                    return Ok((Draft::Var(name, ty.clone()), ty));
                }
                let (draft, found) = self.verbatim(inner)?;
                self.require(&found, &ty, inner.span).map(|()| (draft, ty))
            }
            ExprKind::Call(function, args) => {
                let (mut draft, mut ty) = self.verbatim(function)?;
                for arg in args {
                    let ((argument, domain), range) = (self.verbatim(arg)?, self.unknown());
                    self.require(&ty, &Ty::fun(domain, range.clone()), span)?;
                    (draft, ty) = (Draft::app(draft, argument), range);
                }
                Ok((draft, ty))
            }
            ExprKind::Lambda(Pattern::Var(param), body) => {
                let ((_, domain), (body, range)) = (self.declare(param)?, self.verbatim(body)?);
                self.forget(1);
                Ok((Draft::Lambda(param.name, domain.clone(), Box::new(body)), Ty::fun(domain, range)))
            }
            _ => {
                let (expected, found) = ("a name, a call or `λ` inside `@(…)`".into(), "notation".into());
                Err(ErrorKind::Expected { expected, found }.at(span))
            }
        }
    }
}
