//! The step that `simp` takes on a closed term with an inductive predicate. It must not know how rules are run.

use super::atom::Atom;
use super::names::constant;
use super::queries::Pattern;
use super::tabling::answer;
use crate::logic::*;
use crate::rewrite::rewrite_once;
use crate::simp::InductiveStep;
use crate::{Knowledge, Result, unless_fatal};
use peri_kernel::{Term, Thm};

/// Lets `simp` take this step.
pub fn hand_in(knowledge: &mut Knowledge) {
    knowledge.hand_in(&InductiveStep(decide));
}

/// `⊢ term = simpler`, for a closed atom. In a closed quantifier or comprehension, it replaces the first atom by its
/// answers, if some of its arguments are known.
pub fn decide(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let binds =
        || as_exists(term).or(as_forall(term)).is_some() || knowledge.signature.has_head(term, constant::Collect);
    let is_inductive = |part: &Term| as_constant(part).is_some_and(|it| knowledge.inductive(it).is_some());
    if term.free_mask() != 0 || !(Atom::of(knowledge, term).is_some() || binds() && any_part(term, is_inductive)) {
        return Ok(None);
    }
    let mut is_first = true;
    rewrite_once(term, &[], &mut |part, _| {
        let Some(atom) = Atom::of(knowledge, part).filter(|_| std::mem::take(&mut is_first)) else { return Ok(None) };
        let pattern = Pattern::of(knowledge, &atom.arguments)?;
        if !pattern.has_input || atom.parameters.iter().any(|parameter| parameter.free_mask() != 0) {
            return Ok(None);
        }
        unless_fatal(answer(knowledge, &atom, &pattern))?.map(|equation| pattern.instance(&equation)).transpose()
    })
}
