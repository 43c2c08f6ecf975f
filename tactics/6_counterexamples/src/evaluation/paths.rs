//! Finding values for quantified variables, as a logic program would. It must not know what is done with a path.
//!
//! A variable starts as a hole. Equations fill holes, and the search follows each case of a
//! disjunction that could fill one, so a path through a contract builds its own trace, of whatever
//! length. Only a hole that nothing fills becomes an unknown of the circuit.

use super::choices::Alternatives;
use super::evaluate::{Evaluator, Hole};
use super::goals::{Goal, Step, bound_type, claim_at, is_scalar};
use super::stop::Outcome;
use super::unknowns::constructors;
use super::value::{Slot, Value};
use peri_kernel::{Term, Type};
use peri_solvers::circuits::{Bit, Truth};

/// Is told the condition of each path while its holes are filled, and says whether to stop.
pub type Leaf<'l, 'k> = dyn FnMut(&mut Evaluator<'k>, Truth) -> Outcome<bool> + 'l;

impl<'k> Evaluator<'k> {
    /// Whether some value gives the predicate the truth value `holds`.
    pub fn exists(&mut self, quantifier: &Term, predicate: &Slot, holds: bool) -> Outcome<Truth> {
        let (first, mut any) = (self.circuit.next_unknown(), Truth::FALSE);
        self.witnesses(quantifier, predicate, holds, &mut |this, _, path| {
            any = this.project(first, path)?.or(any, &mut this.circuit);
            Ok(any == Truth::TRUE)
        })?;
        Ok(any)
    }

    /// The value that equations in the predicate determine.
    pub fn select(&mut self, constant: &Term, predicate: &Slot) -> Outcome<Value> {
        let (first, mut chosen) = (self.circuit.next_unknown(), Value::Open);
        self.witnesses(constant, predicate, true, &mut |this, witness, path| {
            if let Some(value) = witness.filter(|_| this.circuit.next_unknown() == first) {
                chosen = this.merge(path.surely, &value, &chosen)?;
            }
            Ok(false)
        })?;
        Ok(chosen)
    }

    fn witnesses(
        &mut self,
        quantifier: &Term,
        predicate: &Slot,
        holds: bool,
        leaf: &mut impl FnMut(&mut Self, Option<Value>, Truth) -> Outcome<bool>,
    ) -> Outcome<()> {
        let hole = self.new_hole(bound_type(quantifier));
        let goal = claim_at(predicate, Slot::Hole(hole), holds);
        self.nesting += 1;
        let outcome = self.explore(vec![goal], Truth::TRUE, &mut |this, path| {
            let witness = this.holes[hole].value.clone();
            leaf(this, witness, path)
        });
        self.nesting -= 1;
        self.holes.truncate(hole);
        outcome.map(drop)
    }

    pub fn new_hole(&mut self, ty: Type) -> usize {
        self.holes.push(Hole { ty, value: None });
        self.holes.len() - 1
    }

    pub fn fill(&mut self, hole: usize, value: Value) {
        self.holes[hole].value = Some(value);
        self.trail.push(hole);
    }

    /// Fills the hole with an unknown, and gives what must hold of that.
    pub fn guess(&mut self, hole: usize) -> Outcome<Truth> {
        let (value, valid) = self.unknown(self.holes[hole].ty, self.bounds.size + usize::from(self.nesting > 0))?;
        self.fill(hole, value);
        Ok(Truth::of(valid))
    }

    /// Calls `leaf` on each way of meeting the goals, until it says to stop.
    pub fn explore(&mut self, goals: Vec<Goal>, path: Truth, leaf: &mut Leaf<'_, 'k>) -> Outcome<bool> {
        let (holes, filled) = (self.holes.len(), self.trail.len());
        let stopped = self.pursue(goals, path, leaf);
        for hole in self.trail.split_off(filled) {
            self.holes[hole].value = None;
        }
        self.holes.truncate(holes);
        stopped
    }

    fn pursue(&mut self, mut goals: Vec<Goal>, mut path: Truth, leaf: &mut Leaf<'_, 'k>) -> Outcome<bool> {
        loop {
            let filled = self.trail.len();
            let mut pending: Vec<Goal> = goals.drain(..).rev().collect();
            while let Some(goal) = pending.pop().filter(|_| !self.is_dead(path)) {
                match self.advance(goal)? {
                    Step::Decided(truth) => path = path.and(truth, &mut self.circuit),
                    Step::Becomes(parts) => pending.extend(parts.into_iter().rev()),
                    Step::Waits(goal) => goals.push(goal),
                }
            }
            if self.is_dead(path) {
                return Ok(false);
            } else if goals.is_empty() {
                return leaf(self, path);
            } else if self.trail.len() > filled {
                continue;
            }
            if let Some(hole) = self.refusals_to_guess(&goals)? {
                path = self.guess(hole)?.and(path, &mut self.circuit);
                continue;
            }
            let choice = self.choose(&goals)?;
            let hole = self.hole_to_guess(&goals, choice.as_ref())?;
            match (hole, choice) {
                (Some(hole), _) if self.nesting > 0 && self.has_alternatives(self.holes[hole].ty) => {
                    // One constructor at a time leaves far less to eliminate.
                    let (value, valid) = self.unknown(self.holes[hole].ty, self.bounds.size + 1)?;
                    let way = |(_, case)| (Truth::of(valid), vec![Goal::Match(Slot::Hole(hole), case)]);
                    let ways = value.cases().into_iter().map(way).collect();
                    goals.insert(0, Goal::Match(Slot::Hole(hole), value));
                    return self.follow(&goals, 0, ways, path, leaf);
                }
                (Some(hole), _) => path = self.guess(hole)?.and(path, &mut self.circuit),
                (_, Some(choice)) if choice.unrolls => return self.unroll(&goals, choice, path, leaf),
                (_, Some(choice)) => return self.follow(&goals, choice.position, choice.alternatives, path, leaf),
                (None, None) => return leaf(self, Truth { surely: Bit::FALSE, ..path }),
            }
        }
    }

    fn has_alternatives(&self, ty: Type) -> bool {
        !is_scalar(self.knowledge, ty) && constructors(self.knowledge, ty).len() > 1
    }

    /// Outside all quantifiers, a path that is merely possible is of no use.
    fn is_dead(&self, path: Truth) -> bool {
        if self.nesting > 0 {
            return path.maybe == Bit::FALSE;
        }
        let is_too_long = |(hole, limit): (usize, usize)| {
            self.holes[hole].value.as_ref().is_some_and(|list| list.sure_length() >= limit)
        };
        path.surely == Bit::FALSE || self.too_long.is_some_and(is_too_long)
    }

    /// Explores the goals with each alternative in place of the one at `position`.
    pub fn follow(
        &mut self,
        goals: &[Goal],
        position: usize,
        alternatives: Alternatives,
        path: Truth,
        leaf: &mut Leaf<'_, 'k>,
    ) -> Outcome<bool> {
        for (condition, instead) in alternatives {
            let path = path.and(condition, &mut self.circuit);
            if self.explore([&goals[..position], &instead, &goals[position + 1..]].concat(), path, leaf)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
