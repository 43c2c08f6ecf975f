//! `rdes_refine`, `rdes_eq` and `refute`, with the choice between calculating contracts, exploring machines and
//! fixed-point induction. It must not know how any of them works.
//!
//! Machines come first for a claim about a `process`, whose contract cannot be calculated. For a claim about loops
//! they come second, so that what calculation does with it stays as it is.

use crate::claims::Recursion;
use crate::obstacle::Obstacle;
use crate::parts;
use crate::searches::{Explored, Searches, find_fault, taken_apart};
use crate::symbolic::{FixedPoints, has_nesting, in_name_of};
use peri_budgets::errors::Exceeded;
use peri_counterexamples::{self as counterexamples, Counterexample};
use peri_hol::auto::Auto;
use peri_hol::error::with_budget;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::{Error, Goal, Knowledge, Progress, Result, unless_fatal};
use peri_horn::findings::{Finding, are_wanted, note};
use peri_kernel::{Term, Thm};

/// The ticks for a calculation where machines have failed. It takes a process for an unknown action, which seldom does.
const AFTER_OBSTACLE: u64 = 300_000;

/// Proves `P ⊑ Q`, `P ⊑T Q` or `Deterministic(P)`. What it cannot prove it leaves.
///
/// The `invariants` are for the loops of `Q`, and are written like postconditions.
pub fn rdes_refine(knowledge: &Knowledge, how: &Auto, invariants: &[Term], goal: &Goal) -> Result<Progress> {
    let calculate = |goal: &Goal| peri_contracts::rdes_refine(knowledge, how, invariants, goal);
    Methods { knowledge, how, hints: invariants, tactic: "rdes_refine", calculate: &calculate }.apply(goal)
}

/// Likewise for `P ≡ Q`.
pub fn rdes_eq(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    rdes_eq_given(knowledge, how, &[], goal)
}

/// Likewise, with guesses at the relation between the two sides.
pub fn rdes_eq_given(knowledge: &Knowledge, how: &Auto, hints: &[Term], goal: &Goal) -> Result<Progress> {
    let calculate = |goal: &Goal| peri_contracts::rdes_eq(knowledge, how, goal);
    Methods { knowledge, how, hints, tactic: "rdes_eq", calculate: &calculate }.apply(goal)
}

/// Whether another method may be tried after this error of a calculation.
fn leaves_room(error: &Error) -> bool {
    !error.is_fatal() || matches!(error, Error::Limit(Exceeded::Workload(_)))
}

/// One call of a tactic.
struct Methods<'a> {
    knowledge: &'a Knowledge,
    how: &'a Auto,
    hints: &'a [Term],
    tactic: &'static str,
    calculate: &'a dyn Fn(&Goal) -> Result<Progress>,
}

impl Methods<'_> {
    fn searches(&self) -> Searches<'_> {
        Searches { knowledge: self.knowledge, given: &self.how.simp.added, hints: self.hints }
    }

    fn apply(&self, goal: &Goal) -> Result<Progress> {
        let recursion = Recursion::in_claim(self.knowledge, &goal.claim);
        if recursion == Recursion::None {
            return (self.calculate)(goal);
        }
        if peri_contracts::compares_parts(self.knowledge, &goal.claim) {
            return self.for_parts(goal);
        }
        let has_nesting = has_nesting(self.knowledge, &goal.claim);
        if (has_nesting || recursion == Recursion::Processes)
            && let Some(parts) = taken_apart(goal)?
        {
            return parts.then(|part| self.apply(part));
        } else if has_nesting && let Some(thm) = self.by_induction(goal)? {
            return Ok(Progress::solved(thm));
        }
        if recursion == Recursion::Processes { self.for_processes(goal, has_nesting) } else { self.for_loops(goal) }
    }

    fn for_parts(&self, goal: &Goal) -> Result<Progress> {
        let refine = |goal: &Goal| match rdes_refine(self.knowledge, self.how, self.hints, goal)?.proof()? {
            None => by_machines(self.knowledge, goal),
            proof => Ok(proof),
        };
        match parts::by_refinement(self.knowledge, self.how, &refine, goal)? {
            Some(thm) => Ok(Progress::solved(thm)),
            None => (self.calculate)(goal),
        }
    }

    fn for_loops(&self, goal: &Goal) -> Result<Progress> {
        match (self.calculate)(goal) {
            Err(error) if leaves_room(&error) => {
                let proof = self.searches().of_loops(goal).map_err(|stuck| in_name_of(self.tactic, stuck))?;
                proof.map(Progress::solved).ok_or(error)
            }
            // The hints would be lost by the time that the goals turn out to be an error.
            Ok(left) if !left.goals.is_empty() && !self.hints.is_empty() && are_wanted() => {
                Ok(unless_fatal(self.searches().of_loops(goal))?.flatten().map_or(left, Progress::solved))
            }
            outcome => outcome,
        }
    }

    fn for_processes(&self, goal: &Goal, has_tried_induction: bool) -> Result<Progress> {
        let obstacle = match self.searches().explore(goal) {
            Ok(Explored::Proved(thm)) => return Ok(Progress::solved(thm)),
            Ok(Explored::False) => return Ok(Progress::unchanged(goal.clone())),
            Ok(Explored::OtherClaim) => return (self.calculate)(goal),
            Err(obstacle) => obstacle,
        };
        // A contract is no machine, but a process may be shown to meet it.
        if matches!(obstacle, Obstacle::Expected(..))
            && !has_tried_induction
            && let Some(thm) = self.by_induction(goal)?
        {
            return Ok(Progress::solved(thm));
        }
        // With unknowns about, the goals that a calculation leaves may be of use to a later step.
        let is_general = !goal.assumptions.is_empty() || !free_vars(&goal.claim).is_empty();
        after_obstacle(obstacle, self.tactic, || {
            Ok(Some((self.calculate)(goal)?).filter(|it| is_general || it.goals.is_empty()))
        })
    }

    fn by_induction(&self, goal: &Goal) -> Result<Option<Thm>> {
        let calculate = |goal: &Goal| peri_contracts::rdes_refine(self.knowledge, self.how, &[], goal);
        let verify = |goal: &Goal| {
            // A calculation compares two bodies best, since it takes the calls in them for unknown actions.
            let by_calculation = match has_nesting(self.knowledge, &goal.claim) {
                true => unless_fatal(with_budget(AFTER_OBSTACLE, || calculate(goal)?.proof()))?.flatten().flatten(),
                false => None,
            };
            if by_calculation.is_some() {
                return Ok(by_calculation);
            }
            let progress = unless_fatal(Methods { calculate: &calculate, ..*self }.apply(goal))?;
            progress
                .map(|it| it.proof())
                .transpose()?
                .flatten()
                .map_or_else(|| by_machines(self.knowledge, goal), |it| Ok(Some(it)))
        };
        let induction = FixedPoints { knowledge: self.knowledge, hints: self.hints, verify: &verify };
        Ok(are_wanted().then(|| induction.prove(goal)).transpose()?.flatten().inspect(|_| note(Finding::new("", []))))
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
        _ => Err(in_name_of(tactic, obstacle.into_error(tactic))),
    }
}

/// Proves a claim about loops that a calculation has failed on, if a search of its states can.
pub fn by_machines(knowledge: &Knowledge, goal: &Goal) -> Result<Option<Thm>> {
    Ok(unless_fatal(Searches { knowledge, given: &[], hints: &[] }.of_loops(goal))?.flatten())
}

/// Looks for a counterexample to a statement whose only free variables are dictionaries. It is an error if the statement
/// is about actions that can be neither calculated nor explored.
pub fn search(knowledge: &Knowledge, statement: &Term, effort: Effort) -> Result<counterexamples::Outcome> {
    use counterexamples::Outcome::{NothingFound, Refuted};
    if let Some(outcome) = peri_executions::search(knowledge, statement, effort)? {
        return Ok(outcome);
    } else if let Some(found) = crate::glance::refute_at_a_glance(knowledge, statement)? {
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
    match peri_executions::search(knowledge, &counterexamples::statement_of(knowledge, goal)?, effort)? {
        Some(counterexamples::Outcome::Refuted(found)) => Ok(Some(*found)),
        Some(counterexamples::Outcome::NothingFound(_)) => Ok(None),
        None => counterexamples::refute_goal(knowledge, goal, effort),
    }
}
