//! Which claims are about healthiness and the like. It must not know how to prove them.

use crate::names::{constant, rules};
use peri_hol::Knowledge;
use peri_hol::logic::*;
use peri_kernel::{Kind, Term};

/// Whether there are closure rules for claims like this one, or it says that a variable is not mentioned.
pub fn concerns(knowledge: &Knowledge, claim: &Term) -> bool {
    knowledge.rule_set(rules::closure).concerns(core_of(claim)) || unrestricted(knowledge, core_of(claim)).is_some()
}

/// The `e` of `x ♯ e`.
pub fn unrestricted<'t>(knowledge: &Knowledge, claim: &'t Term) -> Option<&'t Term> {
    let is_claim = [constant::unrest, constant::unrest_value].iter().any(|it| knowledge.signature.has_head(claim, it));
    arguments(claim).get(1).copied().filter(|_| is_claim)
}

/// What a claim ends in, past its quantifiers, premises and earlier conjuncts. It may have dangling variables.
pub fn core_of(mut claim: &Term) -> &Term {
    loop {
        claim = match (as_forall(claim).map(Term::kind), as_imp(claim).or(as_conj(claim))) {
            (Some(Kind::Abs(_, body)), _) => body,
            (_, Some((_, last))) => last,
            _ => return claim,
        };
    }
}
