//! Telling `P ^ n` from the power of a number. It must be done before the operand is read, since inside a
//! predicate an operand of open type is read as a value.

use super::{Draft, Elaborator, Ty};
use crate::ast::{Expr, ExprKind};
use crate::terms::split_function;
use peri_kernel::{Constant, Type};

impl Elaborator<'_> {
    /// The relations' operator, if that is what `head` names and the call is plainly about a relation.
    pub(super) fn relation_power(&mut self, head: &Expr, args: &[&Expr], expected: &Ty) -> Option<(Draft, Ty)> {
        let power = self.constant_at(head).filter(|it| self.signature.is_original(*it, "power"))?;
        let operand = args.first()?;
        let is_relation = self.is_truth(self.resolve(expected))
            || self.is_formula(operand)
            || self.result_of(operand).is_some_and(|ty| self.is_truth(ty));
        // A user's own meaning, for other predicates, is still chosen by the types.
        let others = self.signature.variants(power)?.iter().filter(|it| **it != power);
        let is_alone = others.map(|it| split_function(it.ty()).1).all(|ty| !self.is_truth(ty));
        (is_relation && is_alone).then(|| {
            self.note_head(head);
            self.constant(power, 0, head.span)
        })
    }

    fn constant_at(&self, head: &Expr) -> Option<Constant> {
        match head.kind {
            ExprKind::Notation(constant) => Some(constant),
            ExprKind::Library(name) => self.signature.original_constant(name),
            ExprKind::Name(name) if self.local(name).is_none() => self.signature.constant(name),
            _ => None,
        }
    }

    /// The type that a name gives in the end, with or without its arguments. A power has that of its operand.
    fn result_of(&self, expr: &Expr) -> Option<Type> {
        match (&expr.kind, self.constant_at(expr)) {
            (ExprKind::Call(head, args), _) => match self.constant_at(head) {
                Some(constant) if self.signature.is_original(constant, "power") => self.result_of(args.first()?),
                _ => self.result_of(head),
            },
            (_, Some(constant)) => Some(split_function(constant.ty()).1),
            (ExprKind::Name(name), _) => Some(split_function(self.resolve(&self.local(*name)?.1)).1),
            _ => None,
        }
    }

    /// Whether the type is `bool`, or that of a predicate.
    fn is_truth(&self, ty: Type) -> bool {
        self.signature.type_arguments(ty, "expr").and_then(<[Type]>::last).unwrap_or(&ty) == &Type::bool()
    }
}
