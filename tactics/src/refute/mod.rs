//! Refutation: finding a counterexample to a statement, and proving the statement's negation from it.
//!
//! The statement is specialised (`instances`) and taken apart (`cases`), by the kernel. Values that
//! break a case are then sought without it (`model`), and only those are checked (`confirm`). A wrong
//! guess can therefore cost time, but never gives a counterexample.

mod cases;
mod confirm;
mod counterexample;
mod instances;
mod model;
mod refuter;

pub use counterexample::{Actor, Counterexample, Ending, Part, Run, Witness};
pub use model::Limit;

use crate::logic::*;
use crate::search::Effort;
use crate::{Goal, Knowledge, Result};
use peri_kernel::{Subst, Term};
use refuter::Refuter;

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
    let premises: Vec<Term> = goal.assumptions.iter().map(|assumption| assumption.thm.concl().clone()).collect();
    let body = mk_imps(&premises, goal.claim.clone())?;
    let mut free = free_vars(&body);
    free.retain(|x| !knowledge.signature.is_dictionary(x.ty()));
    free.sort_by_key(|x| goal.variables.iter().position(|fixed| fixed == x));
    refute(knowledge, &mk_foralls(&free, body)?, effort)
}

fn assignment(variables: &[Term], values: &[Term]) -> Subst {
    Subst { types: Vec::new(), terms: variables.iter().cloned().zip(values.iter().cloned()).collect() }
}
