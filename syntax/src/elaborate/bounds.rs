//! The limits on type inference, so that it ends on any text.

use super::unify::MAX_TYPE_SIZE;
use super::{Draft, Elaborator, Ty};
use crate::ast::{Expr, ExprKind, TypeExpr};
use crate::{ErrorKind, Result, Span};
use peri_kernel::Term;

const MAX_STEPS: usize = 5_000_000;
/// A quantifier copies its body, at about one step for this much text.
const BYTES_PER_STEP: usize = 4;

impl Elaborator<'_> {
    pub fn check(&mut self, expr: &Expr, expected: &Ty) -> Result<Draft> {
        let copies = matches!(expr.kind, ExprKind::Quantifier { .. });
        self.steps += 1 + if copies { (expr.span.end - expr.span.start) / BYTES_PER_STEP } else { 0 };
        if self.steps > MAX_STEPS {
            return Err(
                ErrorKind::Limit { what: "the number of steps of type inference", limit: MAX_STEPS }.at(expr.span)
            );
        }
        crate::watch::step().map_err(|kind| kind.at(expr.span))?;
        let draft = self.check_form(expr, expected);
        self.unless_overgrown(draft, expr.span)
    }

    pub fn written_type(&mut self, written: &TypeExpr) -> Result<Ty> {
        crate::watch::step().map_err(|kind| kind.at(written.span))?;
        let ty = self.type_form(written)?;
        // Walking the type measures it.
        self.resolve(&ty);
        self.unless_overgrown(Ok(ty), written.span)
    }

    /// Settles every choice that the text leaves open.
    pub fn finish(&mut self) -> Result<()> {
        let settled = self.settle_all().and_then(|()| self.check_demands());
        settled.iter().for_each(|()| self.note_choices());
        self.unless_overgrown(settled, Span::default())
    }

    /// The kernel's term. Call [`Elaborator::finish`] first.
    pub fn build(&self, draft: &Draft) -> Result<Term> {
        crate::watch::step().map_err(|kind| kind.at(Span::default()))?;
        self.unless_overgrown(self.build_form(draft), Span::default())
    }

    /// After a type has passed its limit, neither a result nor another error means anything.
    pub(super) fn unless_overgrown<T>(&self, result: Result<T>, span: Span) -> Result<T> {
        match result {
            Err(error) if matches!(error.kind, ErrorKind::Limit { .. }) => Err(error),
            _ if self.types.is_overgrown() => {
                Err(ErrorKind::Limit { what: "the size of a type here", limit: MAX_TYPE_SIZE }.at(span))
            }
            result => result,
        }
    }
}
