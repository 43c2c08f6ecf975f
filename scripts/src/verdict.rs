//! Deciding one assertion: what it states, and which laws prove that or its negation.
//! It must not know how a search or a replay goes.

use crate::error::{Result, astray};
use crate::inquiry::{Finding, Inquiry, Question};
use crate::names::{constant, theorem};
use crate::replay::{Replay, result_of};
use crate::search::{Demand, Observation};
use crate::story::Counterexample;
use crate::system::System;
use peri_budgets::errors::Exceeded;
use peri_budgets::exploration::TRUSTED_SEARCH;
use peri_budgets::limits;
use peri_cspm::{Assertion, Claim, Evaluator, Model, Property, Script};
use peri_hol::Knowledge;
use peri_hol::logic::{apply_constant, eqf_elim, mk_false, mk_not, mk_true, truth};
use peri_kernel::{Term, Thm};

/// The effort of a proof, for each move of an operand, each move of a pair, and each pair.
const EFFORT_PER_WORK: u64 = 4;
const EFFORT_PER_MOVE: u64 = 8;
const EFFORT_PER_PAIR: u64 = 40;

pub struct Verdict {
    /// What the assertion says, without its `not`.
    pub claim: Term,
    pub holds: bool,
    /// The claim if it holds, and otherwise its negation.
    pub thm: Thm,
    /// Those of the tables that the claim mentions.
    pub definitions: Vec<Thm>,
    /// Given if a claim about a process does not hold.
    pub counterexample: Option<Counterexample>,
}

struct Judge<'k> {
    knowledge: &'k Knowledge,
    inquiry: Inquiry,
    line: usize,
    /// The effort of the thread before the search.
    spent: u64,
}

/// `knowledge` must have the theory `Scripts`.
pub fn decide(knowledge: &Knowledge, script: &Script, assertion: &Assertion) -> Result<Verdict> {
    let (mut system, spent) = (System::new(Evaluator::new(script), assertion.span), limits::spent());
    let (question, model, process) = match assertion.claim.clone()? {
        Claim::Holds(condition) => return evaluated(system.evaluator().truth(condition)?),
        Claim::Refines { specification, model, implementation } => {
            (Question::Refines { specification: system.start(specification)? }, model, implementation)
        }
        Claim::HasTrace { process, trace, model } => {
            (Question::HasTrace(system.evaluator().trace(trace)?), model, process)
        }
        // A property is taken in the coarsest model that sees it, unless the script names a finer one.
        Claim::Is { process, property, model } => {
            let with_refusals = if model == Model::Traces { Model::Failures } else { model };
            match property {
                Property::DeadlockFree => (Question::Always(Demand::NoDeadlock), with_refusals, process),
                Property::Deterministic => (Question::Deterministic, with_refusals, process),
                Property::DivergenceFree => {
                    (Question::Always(Demand::NoDivergence), Model::FailuresDivergences, process)
                }
            }
        }
    };
    let inquiry = Inquiry { question, model, process: system.start(process)?, exploration: knowledge.exploration };
    let finding = inquiry.settle(&mut system)?;
    let counterexample = inquiry.counterexample(&mut system, &finding)?;
    Judge { knowledge, inquiry, line: assertion.line, spent }.prove(&mut system, finding, counterexample)
}

/// For a condition that the evaluator has worked out.
fn evaluated(holds: bool) -> Result<Verdict> {
    let (claim, thm) = if holds { (mk_true(), truth()?) } else { (mk_false(), eqf_elim(&Thm::refl(&mk_false())?)?) };
    Ok(Verdict { claim, holds, thm, definitions: Vec::new(), counterexample: None })
}

impl Judge<'_> {
    fn prove(&self, system: &mut System, finding: Finding, counterexample: Option<Counterexample>) -> Result<Verdict> {
        let holds = counterexample.is_none();
        let extent =
            if let Finding::Holds(swept) = &finding { Some((swept.pairs.all.len(), swept.pairs.moves)) } else { None };
        let is_trusted = extent.map(|(pairs, moves)| self.is_too_long(system, pairs, moves)).transpose()? == Some(true);
        let mut replay = Replay::new(self.knowledge, system, self.line)?;
        let claim = self.claim(&mut replay)?;
        let may_trust = extent.is_some() && self.knowledge.exploration.trusts_search;
        let thm = match (!is_trusted).then(|| self.theorem(&mut replay, finding)) {
            Some(Ok(thm)) => thm,
            // The estimate of the effort may have been too low.
            Some(Err(error)) if !(may_trust && matches!(error.limit(), Some(Exceeded::Effort(_)))) => {
                return Err(extent.iter().fold(error, |error, (pairs, _)| error.after(*pairs, true)));
            }
            _ => Thm::oracle(TRUSTED_SEARCH.into(), &[], &claim)?,
        };
        let wanted = if holds { claim.clone() } else { mk_not(&claim)? };
        if *thm.concl() != wanted || !thm.hyps().is_empty() {
            return Err(peri_hol::Error::shape("a theorem that settles the assertion", thm.concl()).into());
        }
        Ok(Verdict { claim, holds, thm, definitions: replay.into_definitions(), counterexample })
    }

    /// Whether the proof would pass the limit on effort. That is an error, unless the search is trusted.
    fn is_too_long(&self, system: &System, pairs: usize, moves: u64) -> Result<bool> {
        let proof = EFFORT_PER_WORK * system.work + EFFORT_PER_MOVE * moves + EFFORT_PER_PAIR * pairs as u64;
        let effort = limits::spent() - self.spent + proof;
        match (effort > limits::effort(), self.knowledge.exploration.trusts_search) {
            (true, false) => Err(peri_hol::Error::Unproved { states: pairs, effort: 2 * effort }.into()),
            (is_too_long, _) => Ok(is_too_long),
        }
    }

    /// `[model, T, process]`
    fn subjects(&self, replay: &mut Replay<'_>) -> Result<[Term; 3]> {
        Ok([replay.model(self.inquiry.model)?, replay.machine.clone(), replay.state(self.inquiry.process)?])
    }

    /// The demand that a fault must break, if the claim has one.
    fn demand(&self, replay: &mut Replay<'_>) -> Result<Term> {
        match &self.inquiry.question {
            Question::Always(Demand::NoDeadlock) => replay.term(constant::no_deadlock, &[]),
            Question::HasTrace(trace) => {
                replay.trace(trace).and_then(|trace| replay.term(constant::insisting, &[&trace]))
            }
            _ => replay.term(constant::no_divergence, &[]),
        }
    }

    /// What the assertion states.
    fn claim(&self, replay: &mut Replay<'_>) -> Result<Term> {
        let [model, machine, process] = &self.subjects(replay)?;
        match &self.inquiry.question {
            Question::Refines { specification } if self.inquiry.model == Model::FailuresDivergences => {
                let specification = replay.state(*specification)?;
                let left = replay.term(constant::contract_of, &[machine, &specification])?;
                let right = replay.term(constant::contract_of, &[machine, process])?;
                Ok(apply_constant(self.knowledge.constant(constant::refines)?, [&left, &right])?)
            }
            Question::Refines { specification } => {
                let specification = replay.state(*specification)?;
                replay.term(constant::RefinedIn, &[model, machine, &specification, machine, process])
            }
            Question::Always(_) => {
                let demand = self.demand(replay)?;
                replay.term(constant::Always, &[model, machine, &demand, process])
            }
            Question::Deterministic => replay.term(constant::DeterministicIn, &[model, machine, process]),
            Question::HasTrace(trace) => {
                let trace = replay.trace(trace)?;
                replay.term(constant::HasTraceIn, &[model, machine, process, &trace])
            }
        }
    }

    fn theorem(&self, replay: &mut Replay<'_>, finding: Finding) -> Result<Thm> {
        let [model, machine, process] = &self.subjects(replay)?;
        let as_contracts = |replay: &mut Replay<'_>, law, thm: Thm| match self.inquiry.model {
            Model::FailuresDivergences => replay.by(law, &[], &[&thm]),
            _ => Ok(thm),
        };
        match finding {
            Finding::Holds(swept) => {
                let met = replay.always(swept, None)?;
                match self.inquiry.question {
                    Question::Refines { .. } => {
                        let refined = replay.by(theorem::RefinedIn_holds, &[], &[&met])?;
                        as_contracts(replay, theorem::contract_of_holds, refined)
                    }
                    Question::Deterministic => replay.by(theorem::DeterministicIn_holds, &[], &[&met]),
                    _ => Ok(met),
                }
            }
            Finding::Forbidden(fault) => {
                let (seen, demand) = (replay.seen(&fault)?, self.demand(replay)?);
                let unmet = replay.by(theorem::Always_fails, &[model, machine, &demand], &[&seen])?;
                match self.inquiry.question {
                    Question::Deterministic => replay.by(theorem::DeterministicIn_diverges, &[], &[&unmet]),
                    Question::HasTrace(_) => replay.by(theorem::HasTraceIn_refused, &[], &[&unmet]),
                    _ => Ok(unmet),
                }
            }
            Finding::Unpermitted(fault, avoids) => {
                let seen = replay.seen(&fault)?;
                let avoids = replay.always(avoids, Some(result_of(&seen).clone()))?;
                let unrefined = replay.by(theorem::RefinedIn_fails, &[], &[&seen, &avoids])?;
                as_contracts(replay, theorem::contract_of_fails, unrefined)
            }
            Finding::Clash(fault, other) => {
                // The law has an event before an end, and either before a refusal.
                let runs = if let Observation::Does(_) = fault.seen { [fault, other] } else { [other, fault] };
                let seen = [replay.seen(&runs[0])?, replay.seen(&runs[1])?];
                replay.by(theorem::DeterministicIn_fails, &[model], &seen.each_ref())
            }
            Finding::HasTrace(path, insists) => {
                let run = replay.run(self.inquiry.process, &path)?;
                match insists.map(|swept| replay.always(swept, None)).transpose()? {
                    Some(insists) => replay.by(theorem::HasTraceIn_holds, &[], &[&run, &insists]),
                    None => replay.by(theorem::HasTraceIn_traces, &[], &[&run]),
                }
            }
            Finding::LacksTrace(avoids) => {
                let Observation::Does(last) = avoids.demands.shunned else { return Err(astray()) };
                let (trace, last) = (replay.trace(&[&avoids.demands.trace[..], &[last]].concat())?, replay.does(last)?);
                let avoids = replay.always(avoids, Some(last))?;
                replay.by(theorem::HasTraceIn_missing, &[model, machine, process, &trace], &[&avoids])
            }
        }
    }
}
