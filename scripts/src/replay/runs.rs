//! The theorems about single runs of a machine, and what is seen at their ends. It must not know demands.

use super::solver::Solver;
use super::terms::Terms;
use crate::error::Result;
use crate::names::{constant, theorem};
use crate::search::{Fault, Observation};
use crate::states::{Label, Move, State};
use crate::system::System;
use peri_cspm::{Event, Model};
use peri_hol::Knowledge;
use peri_kernel::{Term, Thm};

pub(crate) struct Replay<'a> {
    pub(super) system: &'a mut System,
    pub(super) terms: Terms<'a>,
    /// `transitions(lines)`
    pub machine: Term,
}

impl<'a> Replay<'a> {
    /// All searching must be over. The names of the tables end with `line`.
    pub fn new(knowledge: &'a Knowledge, system: &'a mut System, line: usize) -> Result<Replay<'a>> {
        let mut terms = Terms::new(Solver::new(knowledge)?, line);
        let machine = terms.machine(&system.script)?;
        Ok(Replay { system, terms, machine })
    }

    /// Those of the tables that the theorems mention.
    pub fn into_definitions(self) -> Vec<Thm> {
        self.terms.definitions
    }

    pub fn state(&mut self, state: State) -> Result<Term> {
        self.terms.state(&self.system.script, state)
    }

    pub fn model(&mut self, model: Model) -> Result<Term> {
        self.terms.model(model)
    }

    pub fn trace(&mut self, events: &[Event]) -> Result<Term> {
        self.terms.trace(events)
    }

    pub fn term(&mut self, name: &'static str, args: &[&Term]) -> Result<Term> {
        self.terms.solver.term(name, args)
    }

    pub fn by(&mut self, law: &'static str, subjects: &[&Term], given: &[&Thm]) -> Result<Thm> {
        self.terms.solver.by(law, subjects, given)
    }

    /// `⊢ Step(T, source, label, target)`
    pub(super) fn step(&mut self, source: State, Move { label, target }: Move) -> Result<Thm> {
        let parts = [self.machine.clone(), self.state(source)?, self.terms.label(label)?, self.state(target)?];
        let goal = self.term(constant::Step, &parts.each_ref())?;
        self.terms.solver.prove(&goal)
    }

    /// `⊢ Runs(T, start, trace, last)`
    pub fn run(&mut self, start: State, path: &[Move]) -> Result<Thm> {
        let sources = Vec::from_iter([start].into_iter().chain(path.iter().map(|step| step.target)));
        let last = [self.machine.clone(), self.state(sources[path.len()])?];
        let mut thm = self.by(theorem::Runs_self, &last.each_ref(), &[])?;
        for (source, step) in sources.iter().zip(path).rev() {
            let law = if step.label == Label::Tau { theorem::Runs_silent } else { theorem::Runs_event };
            let first = self.step(*source, *step)?;
            thm = self.by(law, &[], &[&first, &thm])?;
        }
        Ok(thm)
    }

    pub fn does(&mut self, event: Event) -> Result<Term> {
        self.terms.code(event.0).and_then(|event| self.term(constant::Does, &[&event]))
    }

    /// `⊢ ShowsNow(T, state, seen)`. A divergence needs its cycle.
    pub(super) fn exhibits(&mut self, state: State, seen: Observation, cycle: &[Move]) -> Result<Thm> {
        let (machine, term) = (self.machine.clone(), self.state(state)?);
        match seen {
            Observation::Does(event) => {
                let does = self.does(event)?;
                self.by(theorem::ShowsNow_Does, &[&machine, &term, &does], &[])
            }
            Observation::Ends => self.by(theorem::ShowsNow_Ends, &[&machine, &term], &[]),
            Observation::Refuses(_) => self.by(theorem::ShowsNow_Refuses, &[&machine, &term], &[]),
            Observation::Diverges => {
                let round = [self.step(state, cycle[0])?, self.run(cycle[0].target, &cycle[1..])?];
                self.by(theorem::ShowsNow_Diverges, &[], &round.each_ref())
            }
        }
    }

    /// `⊢ Seen(T, start, trace, seen)`
    pub fn seen(&mut self, fault: &Fault) -> Result<Thm> {
        let parts = [self.run(fault.start, &fault.path)?, self.exhibits(fault.last(), fault.seen, &fault.cycle)?];
        self.by(theorem::Seen_at, &[], &parts.each_ref())
    }
}
