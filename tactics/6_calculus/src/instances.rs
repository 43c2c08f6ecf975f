//! The types at which a law can be of use in a claim. It must not know what is then done with the law.

use crate::laws::Law;
use crate::sides::{Sides, opened, replaced};
use peri_hol::rewrite::Match;
use peri_hol::{Fact, Goal, Knowledge, Result};
use peri_kernel::{Name, Subst, Term, Type};
use rustc_hash::FxHashSet;

/// The law at each choice of types for which its left side fits a part of the claim, and its right side another if it can.
///
/// Values for a law's variables are read at these types. The first alphabet of the goal need not be the one that is meant.
pub fn instances(knowledge: &Knowledge, fact: &Fact, goal: &Goal) -> Result<Vec<Fact>> {
    let Ok(claim) = Sides::of(&goal.claim) else { return Ok(Vec::new()) };
    let (old, new) = (parts(knowledge, claim.left)?, parts(knowledge, claim.right)?);
    let mut choices: Vec<Vec<(Name, Type)>> = Vec::new();
    for law in Law::all_of(knowledge, fact)? {
        let sides = Sides::of(&law.rule.pattern)?;
        for left in old.iter().filter_map(|part| extended(law.rule.unmatched(), sides.left, part)) {
            let mut both: Vec<Match<'_>> =
                new.iter().filter_map(|part| extended(left.clone(), sides.right, part)).collect();
            both.push(left);
            for types in both.iter().map(|found| found.subst().types) {
                if !choices.contains(&types) {
                    choices.push(types);
                }
            }
        }
    }
    let at = |types| Ok(Fact { thm: fact.thm.subst(&Subst { types, terms: Vec::new() })?, ..fact.clone() });
    choices.into_iter().map(at).collect()
}

fn extended<'r>(mut found: Match<'r>, pattern: &Term, part: &Term) -> Option<Match<'r>> {
    found.extend(pattern, part).then_some(found)
}

/// The parts of a term and of the model's definitions that it calls, outermost first.
fn parts(knowledge: &Knowledge, term: &Term) -> Result<Vec<Term>> {
    let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![term.clone()]);
    while let Some(next) = pending.pop() {
        replaced(&next, &mut |part| {
            if part.ty().as_fun().is_none() && seen.insert(part.clone()) {
                found.push(part.clone());
                pending.extend(opened(knowledge, part)?.map(|body| body.sides().map(|it| it.1.clone())).transpose()?);
            }
            Ok(None)
        })?;
    }
    Ok(found)
}
