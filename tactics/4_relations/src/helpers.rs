//! What this floor hands to the tactics of the floor below. It must not know when they call on it.

use crate::claims::concerns;
use crate::closure;
use crate::names::{constant, types};
use crate::splitting::{split_quantifier, split_traces};
use crate::unfolding::unfold_predicate;
use peri_hol::knowledge::LazyTypes;
use peri_hol::logic::*;
use peri_hol::simp::{Evaluation, PremiseProver};
use peri_hol::{Knowledge, Result};
use peri_kernel::{Term, Thm};

/// Lets `simp`, `auto` and `rule` evaluate predicates, and prove premises by `closure`.
pub fn hand_in(knowledge: &mut Knowledge) {
    knowledge.hand_in(&PremiseProver(prove_premise));
    knowledge.hand_in(&LazyTypes(|signature, ty| signature.type_arguments(ty, types::expr).is_some()));
    knowledge.hand_in(&Evaluation {
        is_call: is_evaluation,
        unfold: unfold_predicate,
        split_quantifier,
        split_goal: split_traces,
    });
}

fn prove_premise(knowledge: &Knowledge, facts: &[Thm], premise: &Term) -> Result<Option<Thm>> {
    if concerns(knowledge, premise) { closure::prove(knowledge, facts, &[], premise) } else { Ok(None) }
}

/// Whether the term is `eval(P, s)`.
fn is_evaluation(knowledge: &Knowledge, term: &Term) -> bool {
    knowledge.signature.has_head(term, constant::eval) && arguments(term).len() == 2
}
