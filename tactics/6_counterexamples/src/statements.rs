//! The ways in: refuting a statement, or a goal. It must not know how the search goes.

use crate::counterexample::Counterexample;
use crate::evaluation::Limit;
use crate::refuter::Refuter;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::{Goal, Knowledge, Result};
use peri_kernel::Term;

/// How a search for a counterexample ended.
#[derive(Clone, Debug)]
pub enum Outcome {
    Refuted(Box<Counterexample>),
    /// With a limit that kept it from looking further, if there was one.
    NothingFound(Option<Limit>),
}

/// Looks for a counterexample to a statement whose only free variables are dictionaries. It is an
/// error if the statement is about actions whose contracts cannot be calculated.
pub fn search(knowledge: &Knowledge, statement: &Term, effort: Effort) -> Result<Outcome> {
    let mut refuter = Refuter::new(knowledge, effort);
    Ok(match refuter.run(statement)? {
        Some(found) => Outcome::Refuted(Box::new(found)),
        None => Outcome::NothingFound(refuter.limit(statement)),
    })
}

/// The counterexample that [`search`] finds, if any.
pub fn refute(knowledge: &Knowledge, statement: &Term, effort: Effort) -> Result<Option<Counterexample>> {
    Refuter::new(knowledge, effort).run(statement)
}

/// Likewise for the statement that the goal's assumptions imply its claim, whatever its variables are.
pub fn refute_goal(knowledge: &Knowledge, goal: &Goal, effort: Effort) -> Result<Option<Counterexample>> {
    refute(knowledge, &statement_of(knowledge, goal)?, effort)
}

/// That the goal's assumptions imply its claim, for all values of its variables.
pub fn statement_of(knowledge: &Knowledge, goal: &Goal) -> Result<Term> {
    let premises: Vec<Term> = goal.assumptions.iter().map(|assumption| assumption.thm.concl().clone()).collect();
    let body = mk_imps(&premises, goal.claim.clone())?;
    let mut free = free_vars(&body);
    free.retain(|x| !knowledge.signature.is_dictionary(x.ty()));
    free.sort_by_key(|x| goal.variables.iter().position(|fixed| fixed == x));
    mk_foralls(&free, body)
}
