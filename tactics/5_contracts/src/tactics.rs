//! `rdes_simp`, `rdes_refine` and `rdes_eq`, and what they do before and after their methods.
//! It must not know how those methods work.

use crate::calculate::Calculator;
use crate::compare::Comparison;
use crate::display::as_contract;
use crate::library::is_action;
use crate::names::{constant, rules};
use crate::{assumptions, parts, unhealthy, verify};
use peri_budgets::workload;
use peri_hol::auto::Auto;
use peri_hol::logic::*;
use peri_hol::rewrite::rewrite_once;
use peri_hol::search::Effort;
use peri_hol::simp::Simp;
use peri_hol::steps::{intro, is_conditional, split, trivial};
use peri_hol::{Error, Fact, Goal, Knowledge, Progress, Result, unless_fatal};
use peri_kernel::{Term, Thm};
use peri_relations::{concerns, prove, unfolded};

/// Replaces each action in the claim by its contract.
pub fn rdes_simp(knowledge: &Knowledge, laws: &[Fact], goal: &Goal) -> Result<Progress> {
    let how = Auto { simp: Simp { added: laws.to_vec(), ..Simp::relational() }, ..Auto::relational() };
    let has_parts = parts::compares_parts(knowledge, &goal.claim);
    if has_parts && let Some(thm) = workload::bounded(|| parts::prove(knowledge, &how, goal))?.proof()? {
        return Ok(Progress::solved(thm));
    }
    or_if_unhealthy(knowledge, &how, &|goal| rdes_simp(knowledge, laws, goal), goal, || {
        as_contracts(knowledge, laws, has_parts, goal)
    })
}

/// If the claim `has_parts`, its actions are those in `preR(P)` and the like.
fn as_contracts(knowledge: &Knowledge, laws: &[Fact], has_parts: bool, goal: &Goal) -> Result<Progress> {
    let mut calculator = Calculator::new(knowledge, laws, goal)?;
    let mut calculate =
        |action: &Term| and_then(calculator.specification(action)?, |calculated| as_contract(knowledge, calculated));
    let step = &mut |term: &Term, _: &[Term]| match term.as_app() {
        Some((part, action)) if has_parts && parts::is_part(knowledge, term) => {
            ap_term(part, &calculate(action)?).map(Some)
        }
        _ if !has_parts && is_action(knowledge, term)? => calculate(term).map(Some),
        _ => Ok(None),
    };
    let equation = workload::bounded(|| rewrite_once(&goal.claim, &goal.terms(), step))?;
    let equation = equation
        .ok_or_else(|| Error::Inapplicable { tactic: "rdes_simp", reason: "the claim has no action".into() })?;
    Progress::rewritten(goal, &equation)?
        .then(|next| Ok(trivial(next)?.map_or_else(|| Progress::unchanged(next.clone()), Progress::solved)))
}

/// Proves `P ⊑ Q`. What it cannot prove it leaves, labelled `pre`, `peri` or `post`.
///
/// The `invariants` are for the loops of `Q`, and are written like postconditions. Any that is a number is a variant.
pub fn rdes_refine(knowledge: &Knowledge, how: &Auto, invariants: &[Term], goal: &Goal) -> Result<Progress> {
    by_parts(knowledge, how, goal, &|goal| {
        if let Some(progress) = by_restating(knowledge, how, goal)? {
            return progress.then(|next| rdes_refine(knowledge, how, invariants, next));
        }
        match verify::verify(knowledge, how, invariants, goal)? {
            Some(progress) => Ok(progress),
            None => Comparison::REFINEMENT.prove(knowledge, how, goal),
        }
    })
}

/// Restates a claim such as `Process(P)` as refinements, unless the `closure` rules prove it.
fn by_restating(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Option<Progress>> {
    if !knowledge.rule_set(rules::rdes_claim).concerns(&goal.claim) {
        return Ok(None);
    } else if concerns(knowledge, &goal.claim)
        && let Some(thm) = prove(knowledge, &goal.facts()?, &[], &goal.claim)?
    {
        return Ok(Some(Progress::solved(thm)));
    }
    let restated = Calculator::new(knowledge, &how.simp.added, goal)?.as_refinements(&goal.claim)?;
    restated.map(|equation| Progress::rewritten(goal, &equation)).transpose()
}

/// For `closure`: proves that a contract is an action or a process, by calculation.
pub(crate) fn by_calculation(knowledge: &Knowledge, facts: &[Thm], claim: &Term) -> Result<Option<Thm>> {
    let is_about_contract = arguments(claim).iter().any(|it| knowledge.signature.has_head(it, constant::contract));
    if !is_about_contract || !knowledge.rule_set(rules::rdes_claim).concerns(claim) {
        return Ok(None);
    }
    let how = Auto { effort: Effort::Low, ..Auto::relational() };
    let goal = facts.iter().fold(Goal::new(claim.clone()), |goal, fact| goal.assuming(None, fact.clone()));
    let calculated = || {
        by_restating(knowledge, &how, &goal)?
            .map(|progress| progress.then(|next| rdes_refine(knowledge, &how, &[], next)))
            .transpose()
    };
    unless_fatal(calculated())?.flatten().map_or(Ok(None), |progress| progress.proof())
}

/// Likewise for `P ≡ Q`.
pub fn rdes_eq(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    let compare = |how: &Auto| by_parts(knowledge, how, goal, &|goal| Comparison::EQUATION.prove(knowledge, how, goal));
    match compare(how) {
        // What would be left of a loop that is not productive is of no use to a later step.
        Err(refusal @ Error::Recursion { .. }) => {
            let mut how = how.clone();
            how.simp.added.extend(knowledge.rule_set(rules::rdes_silent).facts().cloned());
            unless_fatal(compare(&how))?.filter(|progress| progress.goals.is_empty()).ok_or(refusal)
        }
        outcome => outcome,
    }
}

/// What `rdes_refine` and `rdes_eq` do before and after their own `method`.
fn by_parts(
    knowledge: &Knowledge,
    how: &Auto,
    goal: &Goal,
    method: &dyn Fn(&Goal) -> Result<Progress>,
) -> Result<Progress> {
    if is_conditional(&goal.claim) {
        return intro(goal, None)?.then(|next| by_parts(knowledge, how, next, method));
    } else if as_conj(&goal.claim).is_some() {
        return split(goal)?.then(|next| by_parts(knowledge, how, next, method));
    }
    let again = |goal: &Goal| by_parts(knowledge, how, goal, method);
    if parts::compares_parts(knowledge, &goal.claim) {
        return workload::bounded(|| parts::prove(knowledge, how, goal));
    }
    match or_if_unhealthy(knowledge, how, &again, goal, || with_assumptions(knowledge, how, goal, method)) {
        // The claim is no comparison, but may be a judgement that the model defines as one.
        Err(Error::Shape { expected, found }) if found == goal.claim => match unfolded(knowledge, &how.simp, goal)? {
            Some((_, plain)) if plain.goals.iter().all(|next| head(&next.claim) != head(&found)) => plain.then(again),
            _ => Err(Error::Shape { expected, found }),
        },
        outcome => outcome,
    }
}

/// Runs `calculate`. If that stops at an unknown action, the claim may still hold whatever that action is.
fn or_if_unhealthy(
    knowledge: &Knowledge,
    how: &Auto,
    tactic: &dyn Fn(&Goal) -> Result<Progress>,
    goal: &Goal,
    calculate: impl FnOnce() -> Result<Progress>,
) -> Result<Progress> {
    match calculate() {
        Err(error) if unhealthy::is_blamed(&error) && how.effort > Effort::Low => {
            unhealthy::prove(knowledge, how, tactic, goal)?.map(Progress::solved).ok_or(error)
        }
        outcome => outcome,
    }
}

fn with_assumptions(
    knowledge: &Knowledge,
    how: &Auto,
    goal: &Goal,
    method: &dyn Fn(&Goal) -> Result<Progress>,
) -> Result<Progress> {
    let laws = &how.simp.added;
    let informed = |goal: &Goal| method(&assumptions::by_parts(knowledge, laws, goal)?);
    workload::bounded(|| {
        let progress = match assumptions::as_choices(knowledge, laws, goal)?.map(|progress| progress.then(informed)) {
            // `P ⊓ Q` may fail a side condition that `P` meets.
            None | Some(Err(Error::Premise { .. } | Error::Recursion { .. })) => informed(goal),
            Some(outcome) => outcome,
        };
        noting_flaws(knowledge, how, goal, progress?)
    })
}

/// An ill-formed contract may be refined or equated, but is the likely cause if that fails. Then the
/// first goal's label says so.
fn noting_flaws(knowledge: &Knowledge, how: &Auto, goal: &Goal, mut progress: Progress) -> Result<Progress> {
    let Some(first) = progress.goals.first_mut() else { return Ok(progress) };
    let mut calculator = Calculator::new(knowledge, &how.simp.added, goal)?;
    for side in arguments(&goal.claim) {
        if let (Some(flaw), Some(label)) = (calculator.flaw(side)?, first.label) {
            first.label = Some(format!("{label}; a contract is ill-formed: {flaw}").as_str().into());
            break;
        }
    }
    Ok(progress)
}
