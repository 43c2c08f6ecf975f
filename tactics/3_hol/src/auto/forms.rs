//! The terms of a goal that are worth splitting into the constructors of their types.
//! It must not know when they are split.

use crate::arith::is_number;
use crate::logic::*;
use crate::{Goal, Knowledge, Result};
use peri_kernel::{Constant, Term, Type};

/// A type with more values is not gone through one by one.
const MAX_ENUMERATION: usize = 32;

pub fn constructors(knowledge: &Knowledge, ty: Type) -> &[Constant] {
    as_type_app(ty).and_then(|(op, _)| knowledge.datatype(op)).map_or(&[], |datatype| &datatype.constructors)
}

/// The values of a small datatype whose constructors take no arguments; otherwise none.
pub fn enumeration(knowledge: &Knowledge, ty: Type) -> &[Constant] {
    let all = constructors(knowledge, ty);
    if all.len() <= MAX_ENUMERATION && all.iter().all(|c| c.ty().as_fun().is_none()) { all } else { &[] }
}

/// The terms whose form may matter, smallest first: values of a datatype that are given to a defined
/// function, such as `s` in `tail(s)`, and records and values of enumerations that are compared.
pub fn scrutinised(knowledge: &Knowledge, goal: &Goal) -> Vec<Term> {
    let is_record = |ty| as_type_app(ty).is_some_and(|(op, _)| knowledge.signature.record(op).is_some());
    let has_cases = |ty| constructors(knowledge, ty).len() > 1 && !is_number(knowledge, ty);
    let is_defined = |function: &Term| as_constant(head(function)).is_some_and(|c| knowledge.definition(c).is_some());
    let is_built = |term: &Term| as_constant(head(term)).is_some_and(|c| knowledge.is_constructor(c));
    let mut found = Vec::new();
    for formula in std::iter::once(&goal.claim).chain(goal.assumptions.iter().map(|it| it.thm.concl())) {
        formula.visit(&mut |sub| {
            let terms = match (sub.as_equation(), sub.as_app()) {
                (Some((a, b)), _) if is_record(a.ty()) || !enumeration(knowledge, a.ty()).is_empty() => vec![a, b],
                (_, Some((function, argument))) if is_defined(function) && has_cases(argument.ty()) => vec![argument],
                _ => Vec::new(),
            };
            for term in terms {
                if term.dangling() == 0 && term.free_mask() != 0 && !is_built(term) && !found.contains(term) {
                    found.push(term.clone());
                }
            }
            sub.free_mask() != 0
        });
    }
    found.sort_by_key(Term::size);
    found
}

/// The constructor at the type `ty`, applied to variables that are new to `avoid`, and those variables.
pub fn built(constructor: Constant, ty: Type, avoid: &[&Term]) -> Result<Option<(Vec<Term>, Term)>> {
    let ((parameters, result), mut types) = (split_function(constructor.ty()), Vec::new());
    if !result.matches(ty, &mut types) {
        return Ok(None);
    }
    let mut variables: Vec<Term> = Vec::new();
    for parameter in parameters {
        let taken: Vec<&Term> = avoid.iter().copied().chain(&variables).collect();
        variables.push(fresh_var("part".into(), parameter.subst(&types), &taken));
    }
    let value = apply(&Term::constant(constructor, constructor.ty().subst(&types))?, &variables)?;
    Ok(Some((variables, value)))
}
