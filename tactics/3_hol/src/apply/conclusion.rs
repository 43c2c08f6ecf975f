//! Proving a claim by a fact whose conclusion matches it. It must not know what the premise prover proves.

use crate::error::inapplicable;
use crate::logic::*;
use crate::rewrite::Rule;
use crate::simp::{PremiseProver, Simp, simp};
use crate::{Error, Fact, Goal, Knowledge, Progress, Result};
use peri_kernel::{Term, Thm};

/// Leaves the fact's premises, except those that are assumed or that the [`PremiseProver`] proves. Variables
/// that only the premises have are taken from the assumptions, or left under `∃`.
pub fn rule(knowledge: &Knowledge, fact: &Fact, goal: &Goal) -> Result<Progress> {
    readings(knowledge, fact, goal)?.into_iter().next().ok_or_else(|| mismatch("rule", fact))
}

/// Like [`rule`], but the premises must follow from the assumptions by that prover or `simp`.
pub fn exact(knowledge: &Knowledge, fact: &Fact, goal: &Goal) -> Result<Progress> {
    let mut first_failure = None;
    for reading in readings(knowledge, fact, goal)? {
        let progress = reading.then(|goal| simp(knowledge, &Simp::standard(), goal))?;
        if progress.goals.is_empty() {
            return Ok(progress);
        }
        first_failure.get_or_insert(Error::Unsolved { tactic: "exact", goals: progress.goals });
    }
    Err(first_failure.unwrap_or_else(|| mismatch("exact", fact)))
}

fn mismatch(tactic: &'static str, fact: &Fact) -> Error {
    inapplicable(tactic, format!("the conclusion of `{}` does not match the claim", fact.name))
}

/// Each way in which the fact's conclusion matches the claim, the likeliest first.
fn readings(knowledge: &Knowledge, fact: &Fact, goal: &Goal) -> Result<Vec<Progress>> {
    let (mut found, facts) = (Vec::new(), goal.facts()?);
    let mut rules = Rule::conclusions(fact)?;
    // A conclusion such as `p(n)` matches anything, so it is the last resort.
    rules.sort_by_key(|rule| rule.variables.contains(head(&rule.pattern)));
    for rule in &rules {
        let Some(matched) = rule.matches(&goal.claim) else { continue };
        let mut matched = rule.fill_from(matched, &facts);
        let instance = rule.instance(&knowledge.signature, &mut matched)?;
        let assumed = rule.premises.iter().try_fold(instance.clone(), |thm, _| undisch(&thm))?;
        if let Some(equation) = Rule::aimed_at(&goal.claim, assumed)? {
            let premises = std::iter::successors(as_imp(instance.concl()), |(_, rest)| as_imp(rest))
                .map(|(premise, _)| premise.clone());
            let premises: Vec<Term> = premises.take(rule.premises.len()).collect();
            found.push(discharge_premises(knowledge, goal, eqt_elim(&equation)?, &premises, &matched.missing())?);
        }
    }
    Ok(found)
}

/// Proves `goal` by `thm`, which has `premises` as hypotheses and `unknowns` free in those.
pub fn discharge_premises(
    knowledge: &Knowledge,
    goal: &Goal,
    mut thm: Thm,
    premises: &[Term],
    unknowns: &[Term],
) -> Result<Progress> {
    let (facts, mut claims) = (goal.facts()?, Vec::new());
    let (open, closed): (Vec<Term>, Vec<Term>) =
        premises.iter().cloned().partition(|premise| unknowns.iter().any(|x| premise.has_free(x)));
    if !open.is_empty() {
        let mut claim = mk_conjs(&open)?;
        let mut rest = Thm::assume(&claim)?;
        for _ in 1..open.len() {
            (thm, rest) = (conjunct1(&rest)?.prove_hyp(&thm), conjunct2(&rest)?);
        }
        thm = rest.prove_hyp(&thm);
        for x in unknowns.iter().rev() {
            let name = as_var(x).map_or("x", |name| name.as_str().trim_start_matches('?'));
            let shown = fresh_var(name.into(), x.ty(), &[&claim]);
            let renamed = Term::lambda(x, &claim)?.open(&shown)?;
            claim = mk_exists(&shown, &renamed)?;
            thm = exists_elim(&Thm::assume(&claim)?, x, &thm)?;
        }
        claims.push(claim);
    }
    for premise in &closed {
        let assumed = facts.iter().find(|fact| fact.concl() == premise).cloned();
        let by_prover =
            || knowledge.handed_in().map_or(Ok(None), |PremiseProver(prove)| prove(knowledge, &facts, premise));
        match assumed.map_or_else(by_prover, |fact| Ok(Some(fact)))? {
            Some(proof) => thm = proof.prove_hyp(&thm),
            None => claims.push(premise.clone()),
        }
    }
    let goals = claims.into_iter().map(|claim| goal.with_claim(claim)).collect();
    Ok(Progress::new(goals, move |proofs| Ok(proofs.iter().fold(thm.clone(), |thm, proof| proof.prove_hyp(&thm)))))
}
