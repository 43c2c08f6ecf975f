//! The terms of a goal that are worth splitting into the constructors of their types.

use crate::logic::*;
use crate::{Goal, Knowledge, arith};
use peri_kernel::{Constant, Kind, Term, Type};

/// A type with more values is not gone through one by one.
const MAX_ENUMERATION: usize = 32;

/// The values of a small datatype whose constructors take no arguments; otherwise none.
pub(super) fn enumeration(knowledge: &Knowledge, ty: Type) -> &[Constant] {
    let all = as_type_app(ty).and_then(|(op, _)| knowledge.datatype(op)).map_or(&[][..], |it| &it.constructors);
    if all.len() <= MAX_ENUMERATION && all.iter().all(|c| c.ty().as_fun().is_none()) { all } else { &[] }
}

/// The terms whose form matters, smallest first: those that a function is defined by cases on, such
/// as `s` in `tail(s)`, and records and values of enumerations that are compared.
pub(super) fn scrutinised(knowledge: &Knowledge, goal: &Goal) -> Vec<Term> {
    let is_record = |ty| as_type_app(ty).is_some_and(|(op, _)| knowledge.signature.record(op).is_some());
    let mut found = Vec::new();
    for formula in std::iter::once(&goal.claim).chain(goal.assumptions.iter().map(|it| it.thm.concl())) {
        formula.visit(&mut |sub| {
            let terms = match (sub.as_equation(), sub.as_app()) {
                (Some((a, b)), _) if is_record(a.ty()) || !enumeration(knowledge, a.ty()).is_empty() => vec![a, b],
                (_, Some((function, argument))) if takes_apart_next(knowledge, function) => vec![argument],
                _ => Vec::new(),
            };
            for term in terms {
                let is_open = term.dangling() == 0 && term.free_mask() != 0 && !is_built(knowledge, term);
                if is_open && !arith::is_number(knowledge, term.ty()) && !found.contains(term) {
                    found.push(term.clone());
                }
            }
            sub.free_mask() != 0
        });
    }
    found.sort_by_key(Term::size);
    found
}

fn is_built(knowledge: &Knowledge, term: &Term) -> bool {
    as_constant(head(term)).is_some_and(|c| knowledge.is_constructor(c))
}

/// Whether the function's equations have a constructor in the place of its next argument.
fn takes_apart_next(knowledge: &Knowledge, function: &Term) -> bool {
    let equations = as_constant(head(function)).and_then(|c| knowledge.definition(c));
    let Some((mut first, _)) = equations.and_then(|equations| as_conj(equations.concl())) else { return false };
    while let Some(Kind::Abs(_, body)) = as_forall(first).map(Term::kind) {
        first = body;
    }
    let pattern = first.as_equation().and_then(|(call, _)| arguments(call).get(arguments(function).len()).copied());
    pattern.is_some_and(|pattern| is_built(knowledge, pattern))
}
