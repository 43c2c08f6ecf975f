//! `rdes_refine`, `rdes_eq` and `refute`, with the choice between calculating contracts and exploring machines.
//! It must not know how either works.
//!
//! Machines come first for a claim about a `process`, whose contract cannot be calculated. For a claim about loops
//! they come second, so that what calculation does with it stays as it is.

use crate::claims::Recursion;
use crate::obstacle::{Obstacle, Outcome};
use crate::verdict::Checker;
use peri_budgets::errors::Exceeded;
use peri_counterexamples::{self as counterexamples, Counterexample, Witness};
use peri_hol::auto::Auto;
use peri_hol::error::with_budget;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::steps::{intro, is_conditional, split};
use peri_hol::{Error, Fact, Goal, Knowledge, Progress, Result};
use peri_kernel::{Term, Thm};

/// The ticks for a calculation where machines have failed. It takes a process for an unknown action, which seldom does.
const AFTER_OBSTACLE: u64 = 300_000;

/// Proves `P ⊑ Q`, `P ⊑T Q` or `Deterministic(P)`. What it cannot prove it leaves.
///
/// The `invariants` are for the loops of `Q`, and are written like postconditions.
pub fn rdes_refine(knowledge: &Knowledge, how: &Auto, invariants: &[Term], goal: &Goal) -> Result<Progress> {
    let calculate = |goal: &Goal| peri_contracts::rdes_refine(knowledge, how, invariants, goal);
    by_either(knowledge, how, "rdes_refine", goal, &calculate)
}

/// Likewise for `P ≡ Q`.
pub fn rdes_eq(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    by_either(knowledge, how, "rdes_eq", goal, &|goal| peri_contracts::rdes_eq(knowledge, how, goal))
}

/// Whether another method may be tried after this error of a calculation.
fn leaves_room(error: &Error) -> bool {
    !error.is_fatal() || matches!(error, Error::Limit(Exceeded::Workload(_)))
}

fn by_either(
    knowledge: &Knowledge,
    how: &Auto,
    tactic: &'static str,
    goal: &Goal,
    calculate: &dyn Fn(&Goal) -> Result<Progress>,
) -> Result<Progress> {
    if Recursion::in_claim(knowledge, &goal.claim) != Recursion::Processes {
        return match calculate(goal) {
            Err(error) if leaves_room(&error) => by_machines(knowledge, goal)?.map(Progress::solved).ok_or(error),
            outcome => outcome,
        };
    } else if let Some(parts) = taken_apart(goal)? {
        return parts.then(|part| by_either(knowledge, how, tactic, part, calculate));
    }
    match explore(knowledge, &how.simp.added, goal) {
        Ok(Explored::Proved(thm)) => Ok(Progress::solved(thm)),
        Ok(Explored::False) => Ok(Progress::unchanged(goal.clone())),
        Ok(Explored::OtherClaim) => calculate(goal),
        Err(obstacle) => {
            // With unknowns about, the goals that a calculation leaves may be of use to a later step.
            let is_general = !goal.assumptions.is_empty() || !free_vars(&goal.claim).is_empty();
            after_obstacle(obstacle, tactic, || {
                Ok(Some(calculate(goal)?).filter(|it| is_general || it.goals.is_empty()))
            })
        }
    }
}

/// If the other method fails too, the obstacle is what the user needs to hear of.
fn after_obstacle<T>(obstacle: Obstacle, tactic: &'static str, other: impl FnOnce() -> Result<Option<T>>) -> Result<T> {
    if obstacle.is_fatal() {
        return Err(obstacle.into_error(tactic));
    }
    match with_budget(AFTER_OBSTACLE, other).map(Option::flatten) {
        Ok(Some(outcome)) => Ok(outcome),
        Err(error) if !leaves_room(&error) => Err(error),
        _ => Err(obstacle.into_error(tactic)),
    }
}

fn taken_apart(goal: &Goal) -> Result<Option<Progress>> {
    if is_conditional(&goal.claim) {
        return intro(goal, None).map(Some);
    }
    as_conj(&goal.claim).map(|_| split(goal)).transpose()
}

enum Explored {
    Proved(Thm),
    False,
    OtherClaim,
}

fn explore(knowledge: &Knowledge, given: &[Fact], goal: &Goal) -> Outcome<Explored> {
    let Some(mut checker) = Checker::new(knowledge, given, goal, Effort::Normal)? else {
        return Ok(Explored::OtherClaim);
    };
    let verdict = checker.search()?;
    Ok(checker.prove(&verdict)?.map_or(Explored::False, Explored::Proved))
}

/// Proves a claim about loops that a calculation has failed on, if it is true and has few enough states.
pub fn by_machines(knowledge: &Knowledge, goal: &Goal) -> Result<Option<Thm>> {
    if Recursion::in_claim(knowledge, &goal.claim) != Recursion::Loops {
        return Ok(None);
    } else if let Some(parts) = taken_apart(goal)? {
        return parts.proof_by(|part| by_machines(knowledge, part));
    }
    match explore(knowledge, &[], goal) {
        Ok(Explored::Proved(thm)) => Ok(Some(thm)),
        Err(obstacle) if obstacle.is_fatal() => Err(obstacle.into_error("rdes_refine")),
        _ => Ok(None),
    }
}

/// None if the statement is of another kind, and `Some(None)` if it is true.
fn find_fault(knowledge: &Knowledge, statement: &Term, effort: Effort) -> Outcome<Option<Option<Counterexample>>> {
    let Some(mut checker) = Checker::new(knowledge, &[], &Goal::new(statement.clone()), effort)? else {
        return Ok(None);
    };
    let verdict = checker.search()?;
    let counterexample = |(negation, run)| Counterexample {
        negation,
        types: Vec::new(),
        parameters: Vec::new(),
        witness: Witness::Run(run),
    };
    Ok(Some(checker.refute(verdict)?.map(counterexample)))
}

/// Looks for a counterexample to a statement whose only free variables are dictionaries. It is an error if the statement
/// is about actions that can be neither calculated nor explored.
pub fn search(knowledge: &Knowledge, statement: &Term, effort: Effort) -> Result<counterexamples::Outcome> {
    use counterexamples::Outcome::{NothingFound, Refuted};
    if let Some(found) = crate::glance::refute_at_a_glance(knowledge, statement)? {
        return Ok(Refuted(Box::new(found)));
    }
    let calculate = || counterexamples::search(knowledge, statement, effort);
    let calculated = match Recursion::in_claim(knowledge, statement) {
        Recursion::None => return calculate(),
        Recursion::Loops => match counterexamples::search_loops(knowledge, statement, effort) {
            Err(error) if !leaves_room(&error) => return Err(error),
            found @ Ok(Refuted(_)) => return found,
            nothing => Some(nothing),
        },
        Recursion::Processes => None,
    };
    match (find_fault(knowledge, statement, effort), calculated) {
        (Ok(Some(Some(found))), _) => Ok(Refuted(Box::new(found))),
        (Ok(Some(None)), _) => Ok(NothingFound(None)),
        (Ok(None), None) => calculate(),
        (Err(obstacle), None) => {
            after_obstacle(obstacle, "refute", || Ok(Some(calculate()?).filter(|it| matches!(it, Refuted(_)))))
        }
        (Err(obstacle), _) if obstacle.is_fatal() => Err(obstacle.into_error("refute")),
        (_, Some(calculated)) => calculated,
    }
}

/// The counterexample that [`search`] finds, if any.
pub fn refute(knowledge: &Knowledge, statement: &Term, effort: Effort) -> Result<Option<Counterexample>> {
    Ok(match search(knowledge, statement, effort)? {
        counterexamples::Outcome::Refuted(found) => Some(*found),
        counterexamples::Outcome::NothingFound(_) => None,
    })
}

/// Likewise for the statement that the goal's assumptions imply its claim, whatever its variables are.
pub fn refute_goal(knowledge: &Knowledge, goal: &Goal, effort: Effort) -> Result<Option<Counterexample>> {
    if goal.assumptions.is_empty() && free_vars(&goal.claim).is_empty() {
        return refute(knowledge, &goal.claim, effort);
    }
    counterexamples::refute_goal(knowledge, goal, effort)
}
