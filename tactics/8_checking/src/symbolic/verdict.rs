//! A claim as one or two refinements, each proved or refuted symbolically. It must not know how.

use super::comparison::{Comparison, Failure};
use super::machine::Machine;
use super::names::theorem;
use super::paths::Path;
use crate::claims::Claim;
use crate::laws::{action_types, mk_truth, operand};
use crate::obstacle::{Obstacle, Outcome};
use peri_counterexamples::{Actor, Counterexample, Witness};
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::{Fact, Goal, Knowledge};
use peri_horn::findings::{Finding, note};
use peri_kernel::{Term, Thm};
use peri_machines::Refusals;

/// `specification ⊑ implementation`, as a part of a claim.
struct Part {
    sides: [Term; 2],
    strictness: Term,
    actor: Actor,
}

/// The machine and the refinements of the goal's claim.
fn parts<'k>(knowledge: &'k Knowledge, given: &[Fact], goal: &Goal) -> Outcome<(Machine<'k>, Vec<Part>)> {
    let other = || Obstacle::Expected("a refinement or an equation between actions", goal.claim.clone());
    let part =
        |left: &Term, right: &Term, strictness, actor| Part { sides: [left.clone(), right.clone()], strictness, actor };
    let parts = match Claim::of(knowledge, &goal.claim).ok_or_else(other)? {
        Claim::Refines { specification, implementation, refusals } => {
            let strictness = mk_truth(refusals == Refusals::Compared);
            vec![part(&specification, &implementation, strictness, Actor::Implementation)]
        }
        Claim::Equal(left, right) => {
            vec![part(&left, &right, mk_true(), Actor::Right), part(&right, &left, mk_true(), Actor::Left)]
        }
        Claim::Deterministic(_) => return Err(other()),
    };
    let types = action_types(knowledge, operand(&goal.claim, 0)?.ty()).ok_or_else(other)?;
    Ok((Machine::new(knowledge, given, goal, types)?, parts))
}

/// The claim, or None if it is false. The `given` facts help to evaluate data, and the `hints` to find the relation.
pub fn prove(
    knowledge: &Knowledge,
    given: &[Fact],
    hints: &[Term],
    goal: &Goal,
    effort: Effort,
) -> Outcome<Option<Thm>> {
    let ((mut machine, parts), mut proofs) = (parts(knowledge, given, goal)?, Vec::new());
    for part in &parts {
        machine.is_reversed = part.actor == Actor::Left;
        let mut comparison =
            Comparison::search(&mut machine, goal, part.strictness.clone(), part.sides.each_ref(), effort)?;
        let Ok(relation) = comparison.relate(hints)? else {
            note(Finding::new("", []));
            return Ok(None);
        };
        proofs.push(comparison.prove(&relation)?);
        comparison.machine.show(&comparison.graph, &relation)?;
    }
    match &proofs[..] {
        [one_way, other_way] => machine.by(theorem::equal_by_refinement, &[], &[one_way, other_way]).map(Some),
        _ => Ok(proofs.pop()),
    }
}

/// A counterexample to a statement, which may have `∀` and premises before its claim.
pub fn refute(knowledge: &Knowledge, statement: &Term, effort: Effort) -> Outcome<Option<Counterexample>> {
    let (mut claimed, mut goal) = (Thm::assume(statement)?, Goal::new(statement.clone()));
    loop {
        if let Some(predicate) = as_forall(claimed.concl()) {
            goal.variables.push(fresh_argument(predicate, &Vec::from_iter(goal.variables.iter().chain([statement])))?);
            claimed = spec(&claimed, &goal.variables[goal.variables.len() - 1])?;
        } else if let Some((premise, _)) = as_imp(claimed.concl()) {
            goal = goal.assuming(None, Thm::assume(premise)?);
            claimed = undisch(&claimed)?;
        } else {
            break;
        }
    }
    let goal = goal.with_claim(claimed.concl().clone());
    let ((mut machine, parts), mut failures, mut obstacle) = (parts(knowledge, &[], &goal)?, Vec::new(), None);
    for part in &parts {
        machine.is_reversed = part.actor == Actor::Left;
        let comparison =
            Comparison::search(&mut machine, &goal, part.strictness.clone(), part.sides.each_ref(), effort);
        match comparison.and_then(|mut it| it.find_fault()) {
            Ok(failure) => failures.extend(failure.map(|it| (it, part.actor))),
            Err(error) if error.is_fatal() => return Err(error),
            Err(error) => obstacle = obstacle.or(Some(error)),
        }
    }
    match failures.into_iter().min_by_key(|(failure, _)| failure.walk.length()) {
        Some((failure, actor)) => counterexample(&mut machine, (statement, &goal, &claimed), &failure, actor).map(Some),
        None => obstacle.map_or(Ok(None), Err),
    }
}

/// `claimed` is the goal's claim, from the statement and the goal's assumptions.
fn counterexample(
    machine: &mut Machine<'_>,
    (statement, goal, claimed): (&Term, &Goal, &Thm),
    failure: &Failure,
    actor: Actor,
) -> Outcome<Counterexample> {
    let denial = match actor {
        Actor::Implementation => failure.denial.clone(),
        Actor::Right => machine.by(theorem::equal_fails_right, &[], &[&failure.denial])?,
        Actor::Left => machine.by(theorem::equal_fails_left, &[], &[&failure.denial])?,
    };
    let mut values = failure.values.clone();
    let unused =
        Vec::from_iter(goal.variables.iter().filter(|x| values.terms.iter().all(|(other, _)| other != *x)).cloned());
    values.terms.extend(machine.plain_values(&unused)?.terms);
    let mut absurd = contradiction(&denial, &claimed.subst(&values)?)?;
    for assumption in &goal.assumptions {
        absurd = machine.prove(&Path::default(), &assumption.thm.concl().subst(&values)?)?.prove_hyp(&absurd);
    }
    let parameters = goal.variables.iter().filter_map(|x| Some((as_var(x)?, x.subst(&values).ok()?))).collect();
    let witness = Witness::Run(machine.run_of(failure, actor)?);
    Ok(Counterexample { negation: not_intro(statement, &absurd)?, types: Vec::new(), parameters, witness })
}
