//! The invariants and variants that are written after the guard of a `while`. It must not know how they are used.

use crate::library::call;
use crate::names::constant;
use peri_hol::logic::*;
use peri_hol::{Knowledge, Result};
use peri_kernel::Term;

/// The guard of the last of these actions, if that is a `while` loop or a law's restatement of one.
fn guard<'p>(knowledge: &Knowledge, path: &'p [Term]) -> Option<&'p Term> {
    let is = |action: &Term, name| knowledge.signature.has_head(action, name);
    let action = match path {
        [.., whole, rounds] if is(rounds, constant::repeat_then) && is(whole, constant::while_do) => whole,
        _ => path.last().filter(|action| is(action, constant::while_do))?,
    };
    arguments(action).first().copied()
}

/// `invariant`, a predicate of a state, further variables and a trace, with those of the loop at the end of the path.
pub fn strengthened(knowledge: &Knowledge, path: &[Term], invariant: Term) -> Result<Term> {
    let written = guard(knowledge, path).map(|it| knowledge.signature.annotations(it).invariants).unwrap_or_default();
    if written.is_empty() {
        return Ok(invariant);
    }
    let named = ["%s", "%r", "%t"].into_iter().zip(split_function(invariant.ty()).0);
    let parameters = Vec::from_iter(named.map(|(name, ty)| Term::var(name, ty)));
    let mut parts = vec![apply(&invariant, &parameters)?];
    for own in &written {
        parts.push(call(knowledge, constant::eval, &[own, &parameters[0]])?);
    }
    Ok(lambdas(&parameters, &mk_conjs(&parts)?)?)
}

/// The values in `state` of that loop's variants.
pub fn variants(knowledge: &Knowledge, path: &[Term], state: &Term) -> Result<Vec<Term>> {
    let written = guard(knowledge, path).map(|it| knowledge.signature.annotations(it).variants).unwrap_or_default();
    written.iter().map(|variant| call(knowledge, constant::eval, &[variant, state])).collect()
}
