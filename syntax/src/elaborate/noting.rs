//! Telling [`crate::mentions`] what names mean: at once, so that a mistake loses nothing, and again when the types are known.

use super::{Draft, Elaborator, Ty};
use crate::Span;
use crate::ast::{Expr, ExprKind, Param};
use crate::mentions::{self, Meaning};
use peri_kernel::Name;

/// Empty unless mentions are wanted.
#[derive(Default)]
pub(super) struct Noting {
    /// Where each of the elaborator's locals is bound.
    binders: Vec<Option<Span>>,
    /// The mentions of locals, which still lack their types.
    untyped: Vec<(Span, Name, Ty)>,
}

impl Elaborator<'_> {
    /// For the newest local.
    pub(super) fn note_binder(&mut self, param: &Param) {
        if mentions::are_wanted() {
            self.noting.binders.resize(self.locals.len() - 1, None);
            self.noting.binders.push(Some(param.span));
            self.note_local(param.span, param.name);
        }
    }

    /// For a name or a piece of notation that is about to be read.
    pub(super) fn note_head(&mut self, head: &Expr) {
        match head.kind {
            _ if !mentions::are_wanted() => {}
            ExprKind::Notation(constant) => mentions::note_constant(head.span, constant),
            ExprKind::Name(name) if self.local(name).is_some() => self.note_local(head.span, name),
            ExprKind::Name(name) if let Some((_, true)) = self.variable_named(name) => {
                let unprimed = name.as_str().strip_suffix('\'').map_or(name, Name::new);
                self.note_head(&Expr::new(head.span, ExprKind::Name(unprimed)));
            }
            ExprKind::Name(name) | ExprKind::Exact(name) if let Some(constant) = self.signature.constant(name) => {
                mentions::note_constant(head.span, constant);
            }
            _ => {}
        }
    }

    fn note_local(&mut self, span: Span, name: Name) {
        let Some((index, ty)) = self.local(name) else { return };
        let binder = self.noting.binders.get(index).copied().flatten();
        mentions::note(span, name, Meaning::Local { binder, ty: None });
        self.noting.untyped.push((span, name, ty));
    }

    /// What only the types could tell.
    pub(super) fn note_choices(&self) {
        if !mentions::are_wanted() {
            return;
        }
        for (span, name, inferred) in &self.noting.untyped {
            mentions::amend(*span, *name, |meaning| {
                if let Meaning::Local { ty, .. } = meaning {
                    *ty = Some(self.resolve(inferred));
                }
            });
        }
        for overload in &self.overloads {
            let chosen = Meaning::Constant { written: overload.base, chosen: overload.chosen.unwrap_or(overload.base) };
            mentions::amend(overload.span, overload.base.name(), |meaning| *meaning = chosen);
        }
        for place in &self.places {
            for lens in &place.path {
                if let Draft::Const { constant, span, .. } = lens
                    && place.names().contains(&constant.name())
                {
                    mentions::note(*span, constant.name(), Meaning::Field(*constant));
                }
            }
        }
    }
}
