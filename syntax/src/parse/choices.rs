//! Noting where two kinds of choice meet without brackets. They share a level here, but not in CSPm.

use super::Parser;
use crate::Span;
use crate::ast::{Expr, ExprKind};
use crate::notation::is_choice;
use peri_kernel::Name;

/// `a first b second c`, which is read as `(a first b) second c`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MixedChoice {
    pub first: Name,
    pub second: Name,
    pub operands: [Span; 3],
}

impl Parser<'_> {
    /// Those in the terms read so far.
    pub fn mixed_choices(&self) -> &[MixedChoice] {
        &self.mixed_choices
    }

    /// `whole` applies `second` to an operand that applies `first` and has no brackets.
    pub(super) fn note_neighbours(&mut self, first: Name, second: Name, whole: &Expr) {
        if first != second
            && is_choice(first)
            && is_choice(second)
            && let Some([left, c]) = operands(whole)
            && let Some([a, b]) = operands(left)
        {
            self.mixed_choices.push(MixedChoice { first, second, operands: [a.span, b.span, c.span] });
        }
    }
}

fn operands(expr: &Expr) -> Option<&[Expr; 2]> {
    let ExprKind::Call(_, args) = &expr.kind else { return None };
    args.as_slice().try_into().ok()
}
