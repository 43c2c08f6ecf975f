//! `{e | p}`, and which of its names are bound.

use super::Elaborator;
use crate::Span;
use crate::ast::{Expr, ExprKind, Param, Pattern};
use crate::parse::quantify;
use peri_kernel::Name;

/// The operators of which no function is an operand.
const ON_VALUES: [&str; 7] = ["le", "lt", "add", "sub", "mul", "div", "mod"];

impl Elaborator<'_> {
    /// `{e | p}` is `{y | ∃ names • y = e ∧ p}`, for the names in `e` that mean nothing yet. So that a library can gain a
    /// function `gcd`, that includes the name of a function which stands where none can, as in `{gcd + 1 | gcd < 3}`.
    pub(super) fn image(&self, element: &Expr, condition: &Expr, span: Span) -> Expr {
        let (mut names, mut bound) = (Vec::new(), Vec::<Param>::new());
        element.names(&mut names);
        let is_misplaced =
            |name| self.is_function(name) && [element, condition].iter().any(|it| self.has_value(it, name));
        for (name, span) in names.iter().copied() {
            if (!self.is_known(name) || is_misplaced(name)) && bound.iter().all(|param| param.name != name) {
                bound.push(Param { name, span, ty: None });
            }
        }
        condition.names(&mut names);
        let free = crate::terms::name_variants("y".into()).find(|y| names.iter().all(|(name, _)| name != y));
        let member = Pattern::Var(Param { name: free.unwrap_or("y".into()), span, ty: None });
        let equal = Expr::library(element.span, "eq", [member.to_expr(), element.clone()]);
        let body = quantify(false, bound, Expr::library(span, "conj", [equal, condition.clone()]), span);
        Expr::library(span, "Collect", [Expr::lambda(member, body)])
    }

    fn is_function(&self, name: Name) -> bool {
        let constant = self.signature.constant(name).filter(|_| self.local(name).is_none());
        constant.is_some_and(|it| self.signature.visible_type(it).as_fun().is_some())
            && self.variable_named(name).is_none()
    }

    /// Whether the name is compared, computed with, or said to be a member, outside any binder.
    fn has_value(&self, expr: &Expr, name: Name) -> bool {
        let ExprKind::Call(head, args) = &expr.kind else { return false };
        let is = |operator: &str| match head.kind {
            ExprKind::Library(own) => own == operator,
            ExprKind::Notation(constant) => self.signature.is_original(constant, operator),
            _ => false,
        };
        let operands = if ON_VALUES.iter().any(|it| is(it)) { args.len() } else { usize::from(is("member")) };
        args.iter().take(operands).any(|it| matches!(it.kind, ExprKind::Name(own) if own == name))
            || args.iter().any(|it| self.has_value(it, name))
    }
}
