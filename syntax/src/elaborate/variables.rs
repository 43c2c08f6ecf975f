//! The ways to write a variable of an alphabet: `x`, `x'`, `0.tr`, `r.x`, and a local lens.

use super::places::{Target, spelling};
use super::{Draft, Elaborator, Ty};
use crate::ast::{Expr, ExprKind};
use crate::{ErrorKind, Result};
use peri_kernel::Name;

/// What a name in a predicate may be, besides a plain value.
pub(super) enum Variable {
    Field(Name),
    /// A local lens or expression, with its type.
    Local(Name, Ty),
}

impl Elaborator<'_> {
    /// The variable that `name` is or primes, and whether it is primed.
    pub(super) fn variable_named(&self, name: Name) -> Option<(Variable, bool)> {
        let stem = name.as_str().strip_suffix('\'').filter(|_| self.local(name).is_none()).map(Name::new);
        let plain = stem.unwrap_or(name);
        let variable = match self.local(plain) {
            Some((_, ty)) if self.parts_of("lens", &ty).is_some() => Variable::Local(plain, ty),
            Some((_, ty)) if stem.is_some() && self.parts_of("expr", &ty).is_some() => Variable::Local(plain, ty),
            None if !self.signature.fields(plain).is_empty() => Variable::Field(plain),
            _ => return None,
        };
        Some((variable, stem.is_some()))
    }

    /// The names in `x`, `x'`, `st.x` or `0.tr`, and whether any is primed.
    pub(super) fn field_path(&self, expr: &Expr) -> Option<(Vec<Name>, bool)> {
        match &expr.kind {
            ExprKind::Name(name) => match self.variable_named(*name)? {
                (Variable::Field(field), primed) => Some((vec![field], primed)),
                _ => None,
            },
            ExprKind::Dot(outer, inner) => {
                let (mut names, primed) = match &outer.kind {
                    ExprKind::Number(n) => (vec![Name::new(&n.to_string())], false),
                    _ => self.field_path(outer)?,
                };
                let (more, also) = self.field_path(inner)?;
                names.extend(more);
                Some((names, primed || also))
            }
            _ => None,
        }
    }

    /// Whether the text is a field or a local lens.
    pub(super) fn is_variable(&self, expr: &Expr) -> bool {
        let ExprKind::Name(name) = expr.kind else { return self.field_path(expr).is_some() };
        self.variable_named(name).is_some_and(|(variable, _)| match variable {
            Variable::Field(_) => true,
            Variable::Local(_, ty) => self.parts_of("lens", &ty).is_some(),
        })
    }

    /// A variable where a lens is expected, as on the left of `:=`.
    pub(super) fn check_lens(&mut self, expr: &Expr, expected: &Ty) -> Result<Option<Draft>> {
        let Some((value, within)) = self.parts_of("lens", expected) else { return Ok(None) };
        self.note_head(expr);
        let (target, primed) = match (self.field_path(expr), &expr.kind) {
            (Some((names, primed)), _) => (Target::Fields(names, value), primed),
            (None, ExprKind::Name(name)) => {
                let Some((Variable::Local(name, ty), primed)) = self.variable_named(*name) else { return Ok(None) };
                let Some((own, about)) = self.parts_of("lens", &ty) else { return Ok(None) };
                self.require(&own, &value, expr.span)?;
                (Target::Alphabet(about, Some(Draft::Var(name, ty))), primed)
            }
            (None, ExprKind::Dot(..)) if let Some((about, lens)) = self.part_of_local(expr) => {
                let ty = self.library_type("lens", &[value, about.clone()], expr.span)?;
                (Target::Alphabet(about, Some(self.check(&lens, &ty)?)), false)
            }
            _ => return Ok(None),
        };
        Ok(Some(Draft::Lens(self.locate(target, primed, within, expr.span)?)))
    }

    /// For `r.x`, where `r` is a local lens: what that is a lens into, and the two composed.
    fn part_of_local(&self, path: &Expr) -> Option<(Ty, Expr)> {
        let ExprKind::Dot(whole, part) = &path.kind else { return None };
        self.field_path(part)?;
        match &whole.kind {
            ExprKind::Name(name) => {
                let (_, about) = self.parts_of("lens", &self.local(*name)?.1)?;
                Some((about, Expr::library(path.span, "lens_comp", [(**whole).clone(), (**part).clone()])))
            }
            ExprKind::Dot(outer, middle) => {
                let inner = Expr::new(middle.span.to(part.span), ExprKind::Dot(middle.clone(), part.clone()));
                self.part_of_local(&Expr::new(path.span, ExprKind::Dot(outer.clone(), Box::new(inner))))
            }
            _ => None,
        }
    }

    /// The value of an alphabet variable, of the variable of a block, or of a primed local, in the current observation.
    pub(super) fn read_variable(&mut self, expr: &Expr) -> Result<Option<(Draft, Ty)>> {
        let span = expr.span;
        if let Some((names, primed)) = self.field_path(expr) {
            let outside = || ErrorKind::OutsidePredicate(spelling(&names, primed)).at(span);
            let ((observation, alphabet), value) = (self.observe().ok_or_else(outside)?, self.unknown());
            let place = self.locate(Target::Fields(names, value.clone()), primed, alphabet, span)?;
            return Ok(Some((Draft::Read(place, Box::new(observation)), value)));
        }
        let ExprKind::Name(name) = expr.kind else { return Ok(None) };
        let Some((Variable::Local(plain, ty), primed)) = self.variable_named(name) else { return Ok(None) };
        if !primed && (self.observation.is_none() || !self.is_block_variable(&ty)) {
            return Ok(None);
        }
        let (observation, alphabet) =
            self.observe().ok_or_else(|| ErrorKind::OutsidePredicate(name.to_string()).at(span))?;
        let (function, about, value) = match (self.parts_of("lens", &ty), self.parts_of("expr", &ty)) {
            (Some((value, about)), _) => ("get", about, value),
            (_, Some((about, value))) => ("eval", about, value),
            _ => return Ok(None),
        };
        let part =
            Draft::Read(self.locate(Target::Alphabet(about, None), primed, alphabet, span)?, Box::new(observation));
        Ok(Some((Draft::Applied(self.library(function, span)?, vec![Draft::Var(plain, ty), part]), value)))
    }

    /// Whether `left.right` takes a field of a record, rather than giving a channel its value.
    pub(super) fn selects(&self, left: &Expr, right: &Expr) -> bool {
        let is_function = match &left.kind {
            ExprKind::Name(name) => match self.local(*name) {
                Some((_, ty)) => self.types.as_fun(&ty).is_some(),
                None => self.signature.constant(*name).is_some_and(|constant| constant.ty().as_fun().is_some()),
            },
            ExprKind::Dot(inner, field) => !self.selects(inner, field),
            _ => false,
        };
        !is_function && matches!(right.kind, ExprKind::Name(name) if !self.signature.fields(name).is_empty())
    }

    /// `record.field`
    pub(super) fn select(&mut self, record: &Expr, field: &Expr) -> Result<(Draft, Ty)> {
        let (within, value, mut names) = (self.unknown(), self.unknown(), Vec::new());
        field.names(&mut names);
        let whole = self.check(record, &within)?;
        let target = Target::Fields(names.into_iter().map(|(name, _)| name).collect(), value.clone());
        Ok((Draft::Read(self.locate(target, false, within, field.span)?, Box::new(whole)), value))
    }
}
