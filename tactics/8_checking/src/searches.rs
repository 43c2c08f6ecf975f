//! The choice between going through the states of a system one by one and running it symbolically.
//! It must not know how either is done.
//!
//! The first decides, and gives the shortest fault, so it comes first. But it learns only at its limit that the states
//! are endless, so the second gets a brief turn once there are many.

use crate::claims::Recursion;
use crate::obstacle::{Obstacle, Outcome};
use crate::symbolic;
use crate::verdict::Checker;
use peri_counterexamples::{Counterexample, Witness};
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::steps::{intro, is_conditional, split};
use peri_hol::{Error, Fact, Goal, Knowledge, Progress, Result};
use peri_horn::findings::are_wanted;
use peri_kernel::{Term, Thm};

/// The sequential states after which the symbolic search has its brief turn.
const MANY_PARTS: usize = 2_000;

pub enum Explored {
    Proved(Thm),
    False,
    OtherClaim,
}

pub struct Searches<'a> {
    pub knowledge: &'a Knowledge,
    /// They help to evaluate data.
    pub given: &'a [Fact],
    /// Guesses at the relation between the two sides.
    pub hints: &'a [Term],
}

pub fn taken_apart(goal: &Goal) -> Result<Option<Progress>> {
    if is_conditional(&goal.claim) {
        return intro(goal, None).map(Some);
    }
    as_conj(&goal.claim).map(|_| split(goal)).transpose()
}

/// Whether unknown data may get round the obstacle. A system that is only too large or too deep stays so.
fn is_about_data(obstacle: &Obstacle) -> bool {
    !obstacle.is_fatal()
        && !matches!(obstacle, Obstacle::States(_) | Obstacle::NestedStates(_) | Obstacle::Nesting)
        && are_wanted()
}

/// The symbolic search's own obstacle is the one to tell of, unless the claim is not of its kind.
fn or_else<T>(symbolic: Outcome<T>, claim: &Term, finite: Obstacle) -> Outcome<T> {
    symbolic.map_err(
        |obstacle| if matches!(&obstacle, Obstacle::Expected(_, term) if term == claim) { finite } else { obstacle },
    )
}

impl Searches<'_> {
    fn one_by_one(&self, goal: &Goal, most_parts: usize) -> Outcome<Explored> {
        let Some(mut checker) = Checker::new(self.knowledge, self.given, goal, Effort::Normal)? else {
            return Ok(Explored::OtherClaim);
        };
        checker.cap_parts(most_parts);
        let verdict = checker.search()?;
        Ok(checker.prove(&verdict)?.map_or(Explored::False, Explored::Proved))
    }

    fn symbolically(&self, goal: &Goal, effort: Effort) -> Outcome<Explored> {
        Ok(symbolic::prove(self.knowledge, self.given, self.hints, goal, effort)?
            .map_or(Explored::False, Explored::Proved))
    }

    pub fn explore(&self, goal: &Goal) -> Outcome<Explored> {
        let mut outcome = self.one_by_one(goal, if are_wanted() { MANY_PARTS } else { usize::MAX });
        if are_wanted() && matches!(outcome, Err(Obstacle::Growing(_) | Obstacle::Parts(_))) {
            outcome = match self.symbolically(goal, Effort::Low) {
                Err(obstacle) if !obstacle.is_fatal() => self.one_by_one(goal, usize::MAX),
                settled => return settled,
            };
        }
        match outcome {
            Err(obstacle) if is_about_data(&obstacle) => {
                or_else(self.symbolically(goal, Effort::Normal), &goal.claim, obstacle)
            }
            outcome => outcome,
        }
    }

    /// For a claim about loops. Short of a limit, it is an error only if the symbolic search is left with a goal.
    pub fn of_loops(&self, goal: &Goal) -> Result<Option<Thm>> {
        if Recursion::in_claim(self.knowledge, &goal.claim) != Recursion::Loops {
            return Ok(None);
        } else if let Some(parts) = taken_apart(goal)? {
            return parts.proof_by(|part| self.of_loops(part));
        }
        match self.explore(goal) {
            Ok(Explored::Proved(thm)) => Ok(Some(thm)),
            Err(obstacle) if obstacle.is_fatal() => Err(obstacle.into_error("rdes_refine")),
            Err(Obstacle::Proof(stuck @ Error::Unsolved { .. })) => Err(stuck),
            _ => Ok(None),
        }
    }
}

fn fault_among_states(
    knowledge: &Knowledge,
    statement: &Term,
    effort: Effort,
) -> Outcome<Option<Option<Counterexample>>> {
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

/// None if the statement is of another kind, and `Some(None)` if no fault can be reached.
pub fn find_fault(knowledge: &Knowledge, statement: &Term, effort: Effort) -> Outcome<Option<Option<Counterexample>>> {
    let symbolically = || symbolic::refute(knowledge, statement, effort);
    match fault_among_states(knowledge, statement, effort) {
        Err(obstacle) if is_about_data(&obstacle) => or_else(symbolically(), statement, obstacle).map(Some),
        // It has parameters or premises.
        Ok(None) if is_conditional(statement) => match symbolically() {
            Err(obstacle) if obstacle.is_fatal() => Err(obstacle),
            found => Ok(found.ok().flatten().map(Some)),
        },
        outcome => outcome,
    }
}
