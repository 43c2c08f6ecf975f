//! Writing out a quantifier over the naturals whose recursive calls are all at its first few values.
//! It must not know how a call is unfolded.

use super::names::{theorem, types};
use crate::logic::*;
use crate::{Knowledge, Result};
use peri_kernel::{Kind, Term, Thm};

/// The numbers of values that are tried, in turn, for all that matter.
pub const COUNTS: [u8; 4] = [4, 12, 32, 100];

/// The abstraction of `∀` or `∃`, if it is over the naturals.
pub fn over_naturals<'t>(knowledge: &Knowledge, formula: &'t Term) -> Option<&'t Term> {
    let predicate = as_forall(formula).or(as_exists(formula)).filter(|it| matches!(it.kind(), Kind::Abs(..)))?;
    knowledge.signature.type_arguments(predicate.ty().as_fun()?.0, types::nat).map(|_| predicate)
}

/// `⊢ (∀ k • p(k)) = (p(0) ∧ … ∧ ∀ k • p(k + count))`, and likewise for `∃`. `rest` rewrites the last part.
pub fn peeled(
    knowledge: &Knowledge,
    formula: &Term,
    count: u8,
    rest: &mut dyn FnMut(&Term) -> Result<Thm>,
) -> Result<Thm> {
    let Some(predicate) = over_naturals(knowledge, formula).filter(|_| count > 0) else { return rest(formula) };
    let half = if as_forall(formula).is_some() { conjunct1 } else { conjunct2 };
    let law = beta_rule(half(&spec(&knowledge.theorem(theorem::first_natural)?, predicate)?)?)?;
    let normal = or_refl(beta_normal(formula)?, formula)?.trans(&law)?;
    let Some((first, others)) = rhs(&law)?.as_app() else { return Ok(normal) };
    Ok(normal.trans(&ap_term(first, &peeled(knowledge, others, count - 1, rest)?)?)?)
}
