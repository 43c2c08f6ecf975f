//! Looking for a short proof of a goal, or for a counterexample.

mod attempt;
mod plan;
mod precedents;
mod provers;
mod relevance;

pub use provers::Outsider;

use super::Scope;
use crate::Result;
use attempt::{Attempt, Trial, must_go_on};
use peri_kernel::Name;
use peri_tactics::limits;
use peri_tactics::refute::{Counterexample, refute_goal};
use peri_tactics::search::Effort;
use plan::Plan;

/// In counted steps, so that the advice is the same on every machine. Most proofs that are found at all are
/// found soon, so every attempt gets a little, and then those that ran out get more.
const EFFORTS_FOR_EACH: [u64; 3] = [30_000, 300_000, 2_000_000];
const EFFORT_FOR_ALL: u64 = 12_000_000;
const EFFORT_TO_REFUTE: u64 = 8_000_000;

const SHOWN: usize = 6;

pub enum Advice {
    /// A tactic that closes the goal.
    Proof(String),
    Counterexample(Box<Counterexample>),
    /// Neither was found. These lemmas look relevant.
    Lemmas(Vec<Name>),
}

impl Scope<'_> {
    /// Tries the automatic tactics on the goal, alone and then with relevant lemmas. It asks any other provers
    /// that are installed which lemmas matter.
    pub fn advise(&self) -> Result<Advice> {
        self.advise_with(&Outsider::installed())
    }

    /// Likewise, with these other provers only.
    pub fn advise_with(&self, outsiders: &[Outsider]) -> Result<Advice> {
        let plan = Plan::new(self.context, &self.goal);
        if let Some(proof) = self.first_proof(plan.quick())? {
            return Ok(proof);
        } else if let Some(found) = self.counterexample(Effort::Low)? {
            return Ok(found);
        } else if let Some(proof) = self.first_proof(plan.thorough())? {
            return Ok(proof);
        }
        for outsider in outsiders {
            for offered in plan.offers() {
                let Some(needed) = outsider.needed(self.context, &self.goal, &offered)? else { continue };
                if let Some(proof) = self.first_proof(plan.with_lemmas(&needed))? {
                    return Ok(proof);
                }
            }
        }
        let lemmas = || Advice::Lemmas(plan.lemmas.iter().take(SHOWN).copied().collect());
        Ok(self.counterexample(Effort::Normal)?.unwrap_or_else(lemmas))
    }

    fn first_proof(&self, mut attempts: Vec<Attempt>) -> Result<Option<Advice>> {
        let started = limits::spent();
        for effort in EFFORTS_FOR_EACH {
            for attempt in std::mem::take(&mut attempts) {
                if limits::spent() - started >= EFFORT_FOR_ALL {
                    return Ok(None);
                }
                match attempt.run(self.context, &self.goal, effort)? {
                    Trial::Closed => {
                        return Ok(Some(Advice::Proof(attempt.shortened(self.context, &self.goal, effort)?)));
                    }
                    Trial::OutOfEffort => attempts.push(attempt),
                    Trial::Failed => {}
                }
            }
        }
        Ok(None)
    }

    fn counterexample(&self, effort: Effort) -> Result<Option<Advice>> {
        let search = || refute_goal(&self.context.knowledge, &self.goal, effort);
        match limits::with_limits(None, Some(EFFORT_TO_REFUTE), search) {
            Ok(Some(found)) => Ok(Some(Advice::Counterexample(Box::new(found)))),
            _ => must_go_on().map(|()| None),
        }
    }
}
