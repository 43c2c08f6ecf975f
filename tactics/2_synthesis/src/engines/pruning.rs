//! The strongest invariants that fit some templates. It must not know how those were chosen.
//!
//! Each phase of each location starts as the summary of its sampled states. Whenever a step leads out of the summaries,
//! they admit the state that it leads to. They can be weakened only so often, so in the end every step keeps them.

use super::summary::Summary;
use super::templates::Template;
use crate::decide::{Budget, Search, model};
use crate::formula::Formula;
use crate::linear::Int;
use crate::transitions::{Invariants, Program, Transition};
use std::collections::VecDeque;

/// How many concrete steps are taken from a state that had to be admitted. They cost far less than questions do.
const FOLLOW_UP: usize = 24;

struct Guess<'t> {
    template: &'t Template,
    /// For each phase, unless no state of it has been seen.
    summaries: Vec<Option<Summary>>,
    /// For each phase, what its summary says, unless that has changed since.
    formulas: Vec<Option<Formula>>,
}

impl Guess<'_> {
    fn admit(&mut self, state: &[Int], budget: &mut Budget) -> Search<bool> {
        let (template, mut has_changed, mut is_all_stale) = (self.template, false, false);
        for (index, (phase, summary)) in template.phases.iter().zip(&mut self.summaries).enumerate() {
            let is_weakened = phase.holds(state) && {
                budget.spend(8 * (template.directions.len() + template.claims.len() + template.numbers.len()))?;
                match summary {
                    Some(summary) => summary.admit(template, state),
                    None => summary.replace(Summary::of(template, state)).is_none(),
                }
            };
            // The other phases leave out what the first says.
            is_all_stale |= is_weakened && index == 0;
            has_changed |= is_weakened;
            if is_weakened || is_all_stale {
                self.formulas[index] = None;
            }
        }
        Ok(has_changed)
    }

    fn conjuncts(&self, phase: usize) -> Vec<Formula> {
        let more = self.summaries[0].as_ref().filter(|_| phase > 0);
        let condition = self.template.phases[phase].conjuncts();
        match &self.summaries[phase] {
            Some(it) => it.conjuncts(self.template, more).into_iter().filter(|it| !condition.contains(it)).collect(),
            None => vec![Formula::truth(false)],
        }
    }

    fn formula(&mut self, phase: usize, budget: &mut Budget) -> Search<Formula> {
        if let Some(formula) = &self.formulas[phase] {
            return Ok(formula.clone());
        }
        budget.spend(60 * (self.template.directions.len() + self.template.claims.len()))?;
        let formula = self.template.phases[phase].implies(Formula::all(self.conjuncts(phase)));
        Ok(self.formulas[phase].insert(formula).clone())
    }
}

struct Pruning<'p> {
    program: &'p Program<'p>,
    known: &'p Invariants,
    guesses: Vec<Guess<'p>>,
    /// The transitions that may not keep the guesses.
    pending: VecDeque<usize>,
}

/// Further invariants, given those that are `known`.
pub fn strongest(
    program: &Program<'_>,
    known: &Invariants,
    templates: &[Template],
    samples: &[Vec<Vec<Int>>],
    budget: &mut Budget,
) -> Search<Invariants> {
    let mut guesses = Vec::new();
    for (template, states) in templates.iter().zip(samples) {
        let count = template.phases.len();
        let mut guess = Guess { template, summaries: vec![None; count], formulas: vec![None; count] };
        states.iter().try_for_each(|state| guess.admit(state, budget).map(drop))?;
        guesses.push(guess);
    }
    let mut pruning = Pruning { program, known, guesses, pending: (0..program.transitions.len()).collect() };
    while let Some(index) = pruning.pending.pop_front() {
        pruning.make_kept(&program.transitions[index], budget)?;
    }
    let invariant = |guess: &Guess<'_>| {
        let phases = guess.template.phases.iter().enumerate();
        phases.flat_map(|(index, phase)| guess.conjuncts(index).into_iter().map(|it| phase.implies(it))).collect()
    };
    Ok(pruning.guesses.iter().map(invariant).collect())
}

impl Pruning<'_> {
    fn make_kept(&mut self, transition: &Transition, budget: &mut Budget) -> Search<()> {
        let Some(to) = transition.to() else { return Ok(()) };
        let mut phase = 0;
        while phase < self.guesses[to].summaries.len() {
            let mut premises = Vec::new();
            if let Some(guess) = transition.from.map(|from| &mut self.guesses[from]) {
                premises = (0..guess.summaries.len()).map(|it| guess.formula(it, budget)).collect::<Search<_>>()?;
            }
            let claim = self.guesses[to].formula(phase, budget)?;
            budget.spend(80 * claim.size())?;
            let denial = claim.at(&transition.arguments).negated();
            let given = [&transition.guard, &denial].into_iter().chain(transition.premises(self.known));
            match model(transition.width, &Vec::from_iter(given.chain(&premises)), budget)? {
                Some(values) => self.follow(to, transition.next(&values), budget)?,
                None => phase += 1,
            }
        }
        Ok(())
    }

    /// Admits the state, and some that it leads to.
    fn follow(&mut self, location: usize, state: Vec<Int>, budget: &mut Budget) -> Search<()> {
        let mut states = VecDeque::from([(location, state)]);
        for _ in 0..FOLLOW_UP {
            let Some((location, state)) = states.pop_front() else { break };
            if !self.guesses[location].admit(&state, budget)? {
                continue;
            }
            budget.spend(30 * self.program.transitions.len())?;
            for (index, transition) in self.program.leaving(Some(location)) {
                if !self.pending.contains(&index) {
                    self.pending.push_back(index);
                }
                if let Some(to) = transition.to().filter(|_| transition.guard.holds(&state)) {
                    states.push_back((to, transition.next(&state)));
                }
            }
        }
        Ok(())
    }
}
