//! Several variables at once: the name set `{x, y}` of a parallel, and the `(x, y)` of a multiple assignment.

use super::places::spelling;
use super::{Elaborator, Ty};
use crate::ast::{Expr, ExprKind};
use crate::{ErrorKind, Result, Span};
use peri_kernel::Name;

/// A variable as it is written: `bank.fee` is a part of `bank`.
struct Path {
    names: Vec<Name>,
    primed: bool,
    span: Span,
}

impl Elaborator<'_> {
    /// What a set or a tuple stands for, if a name set or a lens is expected of it.
    pub(super) fn as_variables(&self, expr: &Expr, expected: &Ty) -> Result<Option<Expr>> {
        let Ty::App(op, _) = self.types.shallow(expected) else { return Ok(None) };
        let (name, parts) = self.set_or_tuple(expr);
        let meaning = match name {
            "Pair" if self.signature.is_original_type(op, "lens") => "lens_pair",
            _ if !self.signature.is_original_type(op, "names") => return Ok(None),
            "empty" => "no_names",
            "insert" => "with_name",
            "set_union" => "names_union",
            _ => return Ok(None),
        };
        let listed = if matches!(name, "Pair" | "insert") { parts.first() } else { None };
        let last = parts.last().filter(|last| name == "Pair" && self.set_or_tuple(last).0 != "Pair");
        listed.into_iter().chain(last).try_for_each(|part| self.require_variable(part))?;
        if let ("Pair", [first, rest]) = (name, parts)
            && let Some((name, span)) = self.shared(first, rest)
        {
            return Err(ErrorKind::AssignedTwice(name).at(span));
        }
        Ok(Some(Expr::library(expr.span, meaning, parts)))
    }

    /// Refuses `P ⟦{x} | A | {x}⟧ Q`.
    pub(super) fn require_separate(&self, left: &Expr, right: &Expr) -> Result<()> {
        self.shared(left, right).map_or(Ok(()), |(name, span)| Err(ErrorKind::SharedName(name).at(span)))
    }

    /// The built-in form or the library's notation that `expr` is, and its parts.
    fn set_or_tuple<'e>(&self, expr: &'e Expr) -> (&'static str, &'e [Expr]) {
        let (head, parts) = match &expr.kind {
            ExprKind::Call(head, parts) => (&**head, parts.as_slice()),
            _ => (expr, &[][..]),
        };
        let name = match head.kind {
            ExprKind::Library(name) => name,
            ExprKind::Notation(it) if self.signature.is_original(it, it.name().as_str()) => it.name().as_str(),
            _ => "",
        };
        (name, parts)
    }

    /// Refuses what is plainly a value: a numeral, an operator, or an element such as `x(i)` of a variable.
    fn require_variable(&self, part: &Expr) -> Result<()> {
        let is_value = match &part.kind {
            ExprKind::Number(_) => true,
            ExprKind::Call(head, _) => matches!(head.kind, ExprKind::Notation(_)) || self.is_variable(head),
            _ => false,
        };
        let (expected, found) = ("a whole variable".into(), "an expression".into());
        if is_value { Err(ErrorKind::Expected { expected, found }.at(part.span)) } else { Ok(()) }
    }

    /// A variable of `right` that is, holds or lies in a variable of `left`.
    fn shared(&self, left: &Expr, right: &Expr) -> Option<(String, Span)> {
        let earlier = self.paths(left);
        self.paths(right).into_iter().find_map(|later| {
            let overlaps =
                |it: &&Path| it.primed == later.primed && it.names.iter().zip(&later.names).all(|(a, b)| a == b);
            let other = earlier.iter().find(overlaps)?;
            let common = if other.names.len() > later.names.len() { other } else { &later };
            Some((spelling(&common.names, common.primed), later.span))
        })
    }

    fn paths(&self, expr: &Expr) -> Vec<Path> {
        let (mut found, mut waiting) = (Vec::new(), vec![expr]);
        while let Some(expr) = waiting.pop() {
            match (self.set_or_tuple(expr), self.field_path(expr), &expr.kind) {
                (("Pair" | "insert" | "set_union", parts), ..) => waiting.extend(parts.iter().rev()),
                (_, Some((names, primed)), _) => found.push(Path { names, primed, span: expr.span }),
                (_, _, ExprKind::Name(name)) if self.is_variable(expr) => {
                    found.push(Path { names: vec![*name], primed: false, span: expr.span })
                }
                _ => {}
            }
        }
        found
    }
}
