//! Several variables at once: the name set `{x, y}` of a parallel, and the `(x, y)` of a multiple assignment.

use super::{Elaborator, Ty};
use crate::ast::{Expr, ExprKind};
use crate::{ErrorKind, Result};

impl Elaborator<'_> {
    /// What a set or a tuple stands for, if a name set or a lens is expected of it.
    pub(super) fn as_variables(&self, expr: &Expr, expected: &Ty) -> Result<Option<Expr>> {
        let Ty::App(op, _) = self.types.shallow(expected) else { return Ok(None) };
        let (head, parts) = match &expr.kind {
            ExprKind::Call(head, parts) => (&**head, parts.as_slice()),
            _ => (expr, &[][..]),
        };
        let is = |name| match head.kind {
            ExprKind::Library(own) => own == name,
            ExprKind::Notation(own) => self.signature.is_original(own, name),
            _ => false,
        };
        let (meaning, variables) = match op {
            _ if self.signature.is_original_type(op, "lens") && is("Pair") => ("lens_pair", 2),
            _ if !self.signature.is_original_type(op, "names") => return Ok(None),
            _ if is("empty") => ("no_names", 0),
            _ if is("insert") => ("with_name", 1),
            _ if is("set_union") => ("names_union", 0),
            _ => return Ok(None),
        };
        parts.iter().take(variables).try_for_each(|part| self.require_variable(part))?;
        Ok(Some(Expr::library(expr.span, meaning, parts)))
    }

    /// Refuses what is plainly a value: a numeral, an operator, an event, or an element `x(i)` of a variable.
    fn require_variable(&self, part: &Expr) -> Result<()> {
        let found = match &part.kind {
            ExprKind::Number(_) => "a number",
            ExprKind::Call(head, _) if matches!(head.kind, ExprKind::Notation(_)) => "an expression",
            ExprKind::Call(head, _) if self.is_variable(head) => "an element of one",
            ExprKind::Name(name)
                if self.local(*name).is_none()
                    && self.signature.constant(*name).is_some_and(|it| self.signature.is_channel(it)) =>
            {
                "a channel"
            }
            _ => return Ok(()),
        };
        Err(ErrorKind::Expected { expected: "a variable".into(), found: found.into() }.at(part.span))
    }
}
