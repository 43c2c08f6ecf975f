//! Unfolding a model's own judgements and functions in a goal that is left. It must not know what is then tried.

use peri_hol::logic::or_refl;
use peri_hol::simp::Simp;
use peri_hol::{Goal, Knowledge, Progress, Result};

/// The goal without the functions that are not `opaque`, and `how` with their definitions. Nothing if `how`
/// has them all, or was told to do without.
pub fn unfolded(knowledge: &Knowledge, how: &Simp, goal: &Goal) -> Result<Option<(Simp, Progress)>> {
    let mut definitions = knowledge.transparent_functions(&goal.terms());
    let is_given = |name| how.added.iter().any(|fact| fact.name == name);
    definitions.retain(|definition| !is_given(definition.name) && !how.removed.contains(&definition.name));
    if definitions.is_empty() {
        return Ok(None);
    }
    let unfolding = Simp { added: [&how.added[..], &definitions].concat(), ..how.clone() };
    // Assumptions must not rewrite one another yet: `P is H` is put to use by its shape.
    let mut simplifier = Simp::only(definitions).simplifier(knowledge);
    let mut next = goal.clone();
    for assumption in &mut next.assumptions {
        assumption.thm = simplifier.simplify_thm(&assumption.thm)?;
    }
    let claim = or_refl(simplifier.simplify(&goal.claim)?, &goal.claim)?;
    Ok(Some((unfolding, Progress::rewritten(&next, &claim)?)))
}
