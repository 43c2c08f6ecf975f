//! What some notation asks beyond types: variables that are apart, and finitely many indices.
//!
//! Only what is plainly wrong is refused. An unknown set is left to the premises of the laws.

use super::{Draft, Elaborator};
use crate::ast::{Expr, ExprKind};
use crate::{ErrorKind, Result, Span};
use peri_kernel::Constant;

/// To be checked once the types are known.
pub(super) enum Demand {
    /// The range of an indexed parallel.
    Finite(Draft),
    /// The name sets of a parallel.
    Separate(Draft, Draft),
    /// The tuple of a multiple assignment.
    Distinct(Draft),
    /// The patterns of a `match`, which must be total, or of a `let`.
    Cases { patterns: Vec<(Draft, Span)>, is_total: bool },
}

impl Elaborator<'_> {
    /// `call` is the checked form of `head(args)`. A constant that is called by its name asks nothing.
    pub(super) fn note_demand(&mut self, head: &Expr, args: &[&Expr], call: &Draft) {
        // A user's own operator may have one of these names, but the library's notation is weak.
        let is_librarys = |it: Constant| {
            self.signature.is_original(it, it.name().as_str())
                && self.signature.weak_notations.iter().any(|notation| notation.target == it)
        };
        let name = match head.kind {
            ExprKind::Library(name) => name,
            ExprKind::Notation(it) if is_librarys(it) => it.name().as_str(),
            _ => return,
        };
        let argument = |position: usize| {
            let partial = (position + 1..args.len()).fold(call, |call, _| call.parts().map_or(call, |parts| parts.0));
            partial.parts().map_or(partial, |parts| parts.1).clone()
        };
        let demand = match (name, args) {
            ("Interleave", [range, _]) | ("Parallel", [range, _, _]) => (Demand::Finite(argument(0)), range.span),
            ("Sync", [_, range, _]) => (Demand::Finite(argument(1)), range.span),
            ("sync_with", [_, left, _, right, _]) => {
                (Demand::Separate(argument(1), argument(3)), left.span.to(right.span))
            }
            ("lens_pair", [_, _]) => {
                // The rest of a long tuple is a tuple too.
                self.demands.pop_if(|(demand, span)| matches!(demand, Demand::Distinct(_)) && *span == head.span);
                (Demand::Distinct(call.clone()), head.span)
            }
            _ => return,
        };
        self.demands.push(demand);
    }

    pub(super) fn check_demands(&self) -> Result<()> {
        for (demand, span) in &self.demands {
            let mistake = match demand {
                Demand::Finite(set) => {
                    self.signature.is_infinite_set(&self.build(set)?).then_some(ErrorKind::InfiniteIndices)
                }
                Demand::Separate(left, right) => {
                    self.signature.shared_variable(&self.build(left)?, &self.build(right)?).map(ErrorKind::SharedName)
                }
                Demand::Distinct(tuple) => {
                    self.signature.repeated_variable(&self.build(tuple)?).map(ErrorKind::AssignedTwice)
                }
                Demand::Cases { patterns, is_total } => self.check_cases(patterns, *is_total)?,
            };
            mistake.map_or(Ok(()), |mistake| Err(mistake.at(*span)))?;
        }
        Ok(())
    }
}
