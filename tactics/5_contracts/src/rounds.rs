//! Obligations in which a calculated loop stands, as `rounds` of its body. It must not know weakest preconditions.

use crate::library::library_fact;
use crate::names::{constant, rules, theorem};
use crate::obligations;
use crate::obligations::for_obligation;
use peri_budgets::limits;
use peri_hol::auto::{Auto, clarify};
use peri_hol::goal::Assumption;
use peri_hol::logic::*;
use peri_hol::rewrite::{Rule, RuleSet, rewrite_once};
use peri_hol::search::Effort;
use peri_hol::{Goal, Knowledge, Progress, Result};
use peri_kernel::{Term, Thm};
use peri_relations::use_shapes;

/// How many rounds to take off the loops in the assumptions and off those in the claim, in the order tried.
const UNROLLINGS: [(usize, usize); 7] = [(0, 0), (0, 1), (1, 0), (1, 1), (0, 2), (2, 0), (2, 2)];

/// [`super::discharge`], which also compares the bodies of loops, and takes off their first rounds.
pub fn discharge(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    if loops(knowledge, &goal.claim, |_| true).is_empty() {
        return obligations::discharge(knowledge, how, goal);
    }
    let (unfolding, plain) = for_obligation(knowledge, how, goal)?;
    let cases = use_shapes(knowledge, &plain)?.then(|goal| clarify(knowledge, &unfolding.simp, goal))?;
    let mut has_failed = false;
    cases.then(|case| {
        if has_failed {
            return obligations::discharge(knowledge, &Auto { effort: Effort::Low, ..how.clone() }, case);
        }
        let progress = match by_unrolling(knowledge, how, case)? {
            Some(thm) => Progress::solved(thm),
            None => obligations::discharge(knowledge, how, case)?,
        };
        has_failed = !progress.goals.is_empty();
        Ok(progress)
    })
}

fn by_unrolling(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Option<Thm>> {
    let (laws, briefly) = (knowledge.rule_set(rules::unroll), Auto { effort: Effort::Low, ..how.clone() });
    let inclusions = inclusions(knowledge, &briefly, goal)?;
    for (behind, ahead) in UNROLLINGS {
        let mut next = goal.clone();
        for Assumption { thm, .. } in &goal.assumptions {
            let longer = unrolled(knowledge, &laws, thm.concl(), behind)?.eq_mp(thm)?;
            if longer.concl() != thm.concl() {
                next = next.assuming(None, longer);
            }
        }
        let next = inclusions.iter().fold(next, |next, inclusion| next.assuming(None, inclusion.clone()));
        let progress = Progress::rewritten(&next, &unrolled(knowledge, &laws, &goal.claim, ahead)?)?
            .then(|next| obligations::discharge(knowledge, &briefly, next))?;
        if let Some(thm) = progress.proof()? {
            return Ok(Some(thm));
        }
    }
    Ok(None)
}

/// `⊢ formula = other`, with so many rounds taken off each loop.
fn unrolled(knowledge: &Knowledge, laws: &RuleSet, formula: &Term, count: usize) -> Result<Thm> {
    (0..count).try_fold(Thm::refl(formula)?, |equation, _| {
        and_then(equation, |formula| {
            or_refl(rewrite_once(formula, &[], &mut |term, _| laws.rewrite(&knowledge.signature, term))?, formula)
        })
    })
}

/// For each two loops of the goal, that the rounds of one are rounds of the other, if that holds of a single round.
fn inclusions(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Vec<Thm>> {
    let mut all: Vec<Term> = Vec::new();
    for found in goal.terms().into_iter().flat_map(|term| loops(knowledge, term, |it| it.dangling() == 0)) {
        all.extend((!all.contains(&found)).then_some(found));
    }
    let Some(law) = Rule::rewrites(&library_fact(knowledge, theorem::rounds_mono)?)?.pop() else {
        return Ok(Vec::new());
    };
    let Some(premise) = law.premises.last() else { return Ok(Vec::new()) };
    let mut inclusions = Vec::new();
    for (smaller, larger) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))).filter(|(a, b)| a != b) {
        limits::tick()?;
        let mut found = law.unmatched();
        let fits = [(premise, smaller), (&law.pattern, larger)]
            .into_iter()
            .all(|(pattern, it)| loops(knowledge, pattern, |_| true).iter().all(|pattern| found.extend(pattern, it)));
        if !fits {
            continue;
        }
        let instance = law.instance(&knowledge.signature, &mut found)?;
        let Some((one_round, _)) = as_imp(instance.concl()) else { continue };
        if let Some(proof) = obligations::discharge(knowledge, how, &goal.with_claim(one_round.clone()))?.proof()? {
            let general = mp(&instance, &proof)?;
            let Some((run, _)) = as_imp(general.concl()) else { continue };
            inclusions.push(generalize_all(&found.missing(), &disch(run, &eqt_elim(&undisch(&general)?)?)?)?);
        }
    }
    Ok(inclusions)
}

/// Each `rounds(body)` in `formula` that is `wanted`.
fn loops(knowledge: &Knowledge, formula: &Term, wanted: fn(&Term) -> bool) -> Vec<Term> {
    let Ok(rounds) = knowledge.constant(constant::rounds) else { return Vec::new() };
    let (count, mut found) = (knowledge.signature.implicit_count(rounds) + 1, Vec::new());
    formula.visit(&mut |sub| {
        let is_loop = as_constant(head(sub)) == Some(rounds) && arguments(sub).len() == count;
        found.extend((is_loop && wanted(sub)).then(|| sub.clone()));
        !is_loop
    });
    found
}
