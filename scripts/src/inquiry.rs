//! The searches that a claim about a process takes, and what they find. Nothing here is trusted.
//! It must not know terms or theorems.

use crate::error::{Result, astray, attempt};
use crate::reduction::Reduced;
use crate::search::{Comparison, Demand, Demands, Fault, Group, Observation, Pairs, compare};
use crate::states::{Label, Move, State, labelled, offers};
use crate::story::{self, Counterexample, Flaw, Story};
use crate::system::System;
use peri_budgets::exploration::Exploration;
use peri_cspm::{Event, Model};
use rustc_hash::FxHashMap;

/// About as many states of parts, and pairs.
const STEPS_BEFORE_REDUCING: u64 = 20_000;

/// A claim about processes, with its parts evaluated.
#[derive(Clone)]
pub(crate) enum Question {
    Refines { specification: State },
    Always(Demand),
    Deterministic,
    HasTrace(Vec<Event>),
}

/// A search that found no fault.
pub(crate) struct Swept {
    pub demands: Demands,
    pub pairs: Pairs,
    /// For [`Demand::InStep`], the line that stands for each group.
    pub lines: FxHashMap<Group, State>,
    /// Given if the pairs are those of a smaller network.
    pub reduced: Option<Reduced>,
}

/// What the searches found.
pub(crate) enum Finding {
    Holds(Swept),
    /// The process has the trace by this path, and does not refuse it if that counts.
    HasTrace(Vec<Move>, Option<Swept>),
    /// The process has no run that ends with the last event of the trace.
    LacksTrace(Swept),
    Forbidden(Fault),
    /// The specification avoids what the fault shows.
    Unpermitted(Fault, Swept),
    /// Two runs with one trace, whose ends contradict each other.
    Clash(Fault, Fault),
}

/// No fault, or one with the demands that it breaks.
type Outcome = std::result::Result<Swept, (Fault, Demands)>;

#[derive(Clone)]
pub(crate) struct Inquiry {
    pub question: Question,
    pub model: Model,
    pub process: State,
    pub exploration: Exploration,
}

impl Inquiry {
    fn sweep(&self, system: &mut System, mut demands: Demands, first: (Demand, State)) -> Result<Outcome> {
        Ok(match compare(system, &mut demands, first, self.exploration.listener)? {
            Comparison::Holds(pairs) => Ok(Swept { demands, pairs, lines: FxHashMap::default(), reduced: None }),
            Comparison::Fails(fault) => Err((fault, demands)),
        })
    }

    /// A run of the process to this observation, which is no refusal or divergence, or else the proof that there is none.
    fn seek(&self, system: &mut System, trace: &[Event], seen: Observation) -> Result<Outcome> {
        self.sweep(system, Demands::avoiding(Model::Traces, trace, seen), (Demand::Avoiding(0), self.process))
    }

    /// A process that is not settled soon is made smaller, if it can be.
    pub fn settle(&self, system: &mut System) -> Result<Finding> {
        if !self.exploration.reductions || matches!(self.question, Question::HasTrace(_)) {
            return self.search(system);
        } else if let Some(finding) = attempt(STEPS_BEFORE_REDUCING, || self.search(system))? {
            return Ok(finding);
        }
        let Some(reduced) = Reduced::of(system, self.process)? else { return self.search(system) };
        let small = Inquiry { process: reduced.small(system), ..self.clone() };
        let finding = small.search(system)?;
        let mut lift = |fault| reduced.clone().lift(system, fault);
        Ok(match finding {
            Finding::Forbidden(fault) => Finding::Forbidden(lift(fault)?),
            Finding::Unpermitted(fault, avoids) => Finding::Unpermitted(lift(fault)?, avoids),
            Finding::Clash(fault, other) => Finding::Clash(lift(fault)?, lift(other)?),
            Finding::Holds(swept) => Finding::Holds(Swept { reduced: Some(reduced), ..swept }),
            Finding::HasTrace(..) | Finding::LacksTrace(_) => return Err(astray()),
        })
    }

    fn search(&self, system: &mut System) -> Result<Finding> {
        let mut demands = Demands::new(self.model);
        match self.question {
            Question::Always(demand) => Ok(match self.sweep(system, demands, (demand, self.process))? {
                Ok(swept) => Finding::Holds(swept),
                Err((fault, _)) => Finding::Forbidden(fault),
            }),
            Question::Refines { specification } => {
                let first = (Demand::Like(demands.normal.group_of(specification)), self.process);
                let fault = match self.sweep(system, demands, first)? {
                    Ok(swept) => return Ok(Finding::Holds(swept)),
                    Err((fault, _)) => fault,
                };
                let avoiding = Demands::avoiding(self.model, &fault.trace(), fault.seen);
                let avoids = self.sweep(system, avoiding, (Demand::Avoiding(0), specification))?;
                Ok(Finding::Unpermitted(fault, avoids.map_err(|_| astray())?))
            }
            Question::Deterministic => {
                let first = (Demand::InStep(demands.normal.group_of(self.process)), self.process);
                match self.sweep(system, demands, first)? {
                    Ok(swept) => with_lines(system, swept).map(Finding::Holds),
                    Err((fault, demands)) => self.clash(system, fault, demands),
                }
            }
            Question::HasTrace(ref trace) => self.follow(system, trace),
        }
    }

    /// Finds what else the process can do after the trace of the fault.
    fn clash(&self, system: &mut System, fault: Fault, mut demands: Demands) -> Result<Finding> {
        let (Demand::InStep(group), false) = (fault.demand, fault.seen == Observation::Diverges) else {
            return Ok(Finding::Forbidden(fault));
        };
        let (closure, moves) = (demands.normal.closure(system, group)?, system.moves(fault.last())?);
        let refused = closure.after.keys().find(|event| closure.ending.is_none() && !offers(&moves, **event));
        let rival = refused.map_or(Observation::Ends, |event| Observation::Does(*event));
        let (other, _) = self.seek(system, &fault.trace(), rival)?.err().ok_or_else(astray)?;
        Ok(Finding::Clash(fault, other))
    }

    fn follow(&self, system: &mut System, trace: &[Event]) -> Result<Finding> {
        let mut path = Vec::new();
        if let Some((last, before)) = trace.split_last() {
            let fault = match self.seek(system, before, Observation::Does(*last))? {
                Ok(swept) => return Ok(Finding::LacksTrace(swept)),
                Err((fault, _)) => fault,
            };
            path = [&fault.path, &labelled(&system.moves(fault.last())?, Label::Event(*last))[..1]].concat();
        }
        if self.model == Model::Traces {
            return Ok(Finding::HasTrace(path, None));
        }
        Ok(match self.sweep(system, Demands::along(self.model, trace), (Demand::Insisting(0), self.process))? {
            Ok(swept) => Finding::HasTrace(path, Some(swept)),
            Err((fault, _)) => Finding::Forbidden(fault),
        })
    }

    /// `None` if the claim holds.
    pub fn counterexample(&self, system: &mut System, finding: &Finding) -> Result<Option<Counterexample>> {
        Ok(match (finding, &self.question) {
            (Finding::Forbidden(fault) | Finding::Unpermitted(fault, _), _) => {
                Some(story::counterexample(system, fault)?)
            }
            (Finding::Clash(fault, other), _) => {
                let rival = Some(story::flaw(system, other.seen)?);
                Some(Counterexample { rival, ..story::counterexample(system, fault)? })
            }
            (Finding::LacksTrace(swept), Question::HasTrace(trace)) => {
                let done = |(demand, _): &(Demand, State)| if let Demand::Avoiding(done) = demand { *done } else { 0 };
                let longest = swept.pairs.all.iter().map(done).max().unwrap_or(0) as usize;
                let flaw = Flaw::Lacks(system.evaluator().event_name(trace[longest]));
                let trace = story::names(system, &trace[..longest]);
                Some(Counterexample { trace, flaw, rival: None, story: Story::default() })
            }
            _ => None,
        })
    }
}

/// Adds to the table a machine with a line for each group, which a deterministic process keeps in step with.
fn with_lines(system: &mut System, mut swept: Swept) -> Result<Swept> {
    let (normal, lines, mut made) = (&mut swept.demands.normal, &mut swept.lines, Vec::new());
    for (demand, _) in &swept.pairs.all {
        if let Demand::InStep(group) = demand
            && !lines.contains_key(group)
        {
            let (line, state) = system.script.extra_line();
            lines.insert(*group, state);
            made.push((*group, line));
        }
    }
    for (group, line) in made {
        let closure = normal.closure(system, group)?;
        let mut moves = Vec::from_iter(closure.ending.map(|_| Move { label: Label::Tick, target: lines[&group] }));
        for &event in closure.after.keys() {
            let next = normal.successor(system, group, event)?;
            moves.extend(next.map(|next| Move { label: Label::Event(event), target: lines[&next] }));
        }
        system.script.listed.insert(line, moves.into());
    }
    Ok(swept)
}
