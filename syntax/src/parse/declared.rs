//! Declared notation, read piece by piece as its template has it.

use super::Parser;
use crate::ast::{Expr, ExprKind};
use crate::notation::{Form, Notation, Piece, level};
use crate::{ErrorKind, Result};
use peri_kernel::Name;

impl Parser<'_> {
    /// Reads one of `candidates`, which start alike. `left` fills the first piece if that is a hole.
    /// Where they part, the longest symbol that is next decides.
    pub(super) fn mixfix(&mut self, mut candidates: Vec<&Notation>, left: Option<Expr>) -> Result<Expr> {
        let start = left.as_ref().map_or(self.peek().span, |left| left.span);
        let (mut symbol, mut args) = (None, Vec::from_iter(left));
        let mut position = args.len();
        while let Some(notation) = candidates.first().copied() {
            match notation.solid().nth(position) {
                Some(Piece::Hole) => {
                    candidates.retain(|other| other.solid().nth(position) == Some(Piece::Hole));
                    let is_last = notation.solid().nth(position + 1).is_none();
                    let operand = if is_last { self.term_from(notation.last_level())? } else { self.term()? };
                    let is_guard = args.is_empty() && self.signature.is_action_loop(notation.target);
                    args.push(if is_guard { self.annotations(operand)? } else { operand });
                }
                Some(_) => {
                    let before = self.peek().span;
                    self.symbol_of(&mut candidates, position)?;
                    symbol.get_or_insert(self.since(before));
                }
                None => {
                    let head = Expr::new(symbol.unwrap_or(start), ExprKind::Notation(notation.target));
                    let span = self.since(start);
                    return Ok(if args.is_empty() { head } else { Expr::new(span, ExprKind::Call(head.into(), args)) });
                }
            }
            position += 1;
        }
        Err(self.unexpected("a term"))
    }

    /// Reads a symbol that some of `candidates` have at this position, and keeps those.
    fn symbol_of(&mut self, candidates: &mut Vec<&Notation>, position: usize) -> Result<()> {
        let length = |notation: &Notation| match notation.spellings(position)?.map(Name::as_str) {
            spellings if notation.is_weak => self.spelt(spellings),
            [symbol, _] => self.at(symbol).then_some(1),
        };
        let Some(longest) = candidates.iter().filter_map(|notation| length(notation)).max() else {
            let wanted = candidates.iter().filter_map(|it| Some(format!("`{}`", it.spellings(position)?[0])));
            return Err(self.unexpected(&Vec::from_iter(wanted).join(" or ")));
        };
        candidates.retain(|notation| length(notation) == Some(longest));
        self.position += longest;
        Ok(())
    }

    /// The holes before the bound names are plain arguments, and those after them are functions of the names.
    pub(super) fn declared_binder(&mut self, notation: &Notation) -> Result<Expr> {
        let (start, ranged) = (self.peek().span, notation.form == Form::RangedBinder);
        let (mut indices, mut bound, mut bodies) = (Vec::new(), Vec::new(), Vec::new());
        let (index_count, body_count) = notation.holes_around_binding();
        for (position, piece) in notation.solid().enumerate() {
            match piece {
                // An index is copied for each bound name, and those are not known yet.
                Piece::Hole if indices.len() < index_count => indices.push(self.repeated(2, Self::term)?),
                Piece::Hole if bound.is_empty() => bound = self.bindings(ranged)?,
                Piece::Hole if bodies.len() + 1 < body_count => bodies.push(self.term()?),
                Piece::Hole => {
                    bodies.push(self.term_from(level::BINDER)?);
                    break;
                }
                _ => self.symbol_of(&mut vec![notation], position)?,
            }
        }
        if let (Some((second, _)), 2..) = (bound.get(1), body_count) {
            let (expected, found) = ("one name or one tuple to bind".into(), "more".into());
            return Err(ErrorKind::Expected { expected, found }.at(second.to_expr().span));
        }
        let span = self.since(start);
        for (pattern, range) in bound.into_iter().rev() {
            let range = range.or_else(|| ranged.then(|| Expr::library(pattern.to_expr().span, "UNIV", [])));
            let functions = bodies.drain(..).map(|body| Expr::lambda(pattern.clone(), body));
            let args = indices.iter().cloned().chain(range).chain(functions).collect();
            bodies = vec![Expr::call(span, ExprKind::Notation(notation.target), args)];
        }
        bodies.pop().ok_or_else(|| self.unexpected("a term"))
    }
}
