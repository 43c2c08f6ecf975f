//! Asking the solver, and putting its answer into terms. It must not know how the solver works.

use crate::clauses::{Frame, Translation};
use crate::grid::Grid;
use crate::problem::{Inference, Leg, Problem, Step, Value};
use crate::write::Writer;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::{Knowledge, Result};
use peri_kernel::Term;
use peri_synthesis::{self as synthesis, Conclusion, Formula, Linear, Outcome};

/// In the solver's steps, of which a few hundred million take a second.
fn steps(effort: Effort) -> u64 {
    match effort {
        Effort::Low => 100_000_000,
        Effort::Normal => 1_000_000_000,
        Effort::High => 8_000_000_000,
    }
}

/// Looks for the unknowns and the ranks. It may come upon a fault.
pub fn infer(knowledge: &Knowledge, problem: &Problem, effort: Effort) -> Result<Inference> {
    let translation = Translation::of(knowledge, problem)?;
    translation.inference(synthesis::solve(&translation.system, steps(effort))?)
}

/// Likewise, but spends most of its steps on looking for a fault.
pub fn find_fault(knowledge: &Knowledge, problem: &Problem, effort: Effort) -> Result<Inference> {
    let translation = Translation::of(knowledge, problem)?;
    translation.inference(synthesis::find_fault(&translation.system, steps(effort))?)
}

/// For a problem that may have been broken only by what arithmetic cannot express: the strongest plain invariants, and
/// enough for the conclusions that it can. `None` if it can express them all.
pub fn guess(knowledge: &Knowledge, problem: &Problem, effort: Effort) -> Result<Option<Inference>> {
    let mut translation = Translation::of(knowledge, problem)?;
    let (system, origins) = (&mut translation.system, &translation.origins);
    if origins.iter().all(|origin| origin.is_exact) {
        return Ok(None);
    }
    let kept = synthesis::kept(system, steps(Effort::Low))?;
    for (clause, _) in system.clauses.iter_mut().zip(origins).filter(|(_, origin)| !origin.is_exact) {
        if clause.conclusion == Conclusion::Fault {
            clause.guard = Formula::truth(false);
        }
    }
    let mut outcome = synthesis::solve(system, steps(effort))?;
    if let Outcome::Solved(solution) = &mut outcome {
        for (needed, mut kept) in solution.invariants.iter_mut().zip(kept) {
            kept.retain(|conjunct| !needed.contains(conjunct));
            needed.extend(kept);
        }
    }
    translation.inference(outcome).map(Some)
}

/// The strongest plain invariants that every obligation keeps, whether or not they are enough.
pub fn kept(knowledge: &Knowledge, problem: &Problem) -> Result<Vec<Term>> {
    let translation = Translation::of(knowledge, problem)?;
    translation.predicates(&synthesis::kept(&translation.system, steps(Effort::Low))?)
}

/// For a problem with one unknown, which each obligation assumes and concludes: values of it under which some
/// obligation can always be used once more.
pub fn traps(knowledge: &Knowledge, problem: &Problem) -> Result<Vec<Term>> {
    let translation = Translation::of(knowledge, problem)?;
    let Some(frame) = translation.locations.first() else { return Ok(Vec::new()) };
    synthesis::traps(&translation.system)?.iter().map(|set| translation.predicate(frame, set.conjuncts())).collect()
}

impl Translation<'_> {
    fn writer<'w>(&'w self, frame: &'w Frame) -> Writer<'w> {
        Writer { numbers: &self.reader.numbers, grid: self.reader.grid.as_ref(), terms: &frame.terms }
    }

    fn predicate(&self, frame: &Frame, conjuncts: &[Formula]) -> Result<Term> {
        Ok(lambdas(&frame.variables, &self.writer(frame).conjunction(conjuncts)?)?)
    }

    fn predicates(&self, invariants: &[Vec<Formula>]) -> Result<Vec<Term>> {
        self.locations.iter().zip(invariants).map(|(frame, conjuncts)| self.predicate(frame, conjuncts)).collect()
    }

    fn inference(&self, outcome: Outcome) -> Result<Inference> {
        Ok(match outcome {
            Outcome::Solved(solution) => {
                let rank = |(frame, forms): (&Frame, &Vec<Linear>)| {
                    forms.iter().map(|it| Ok(lambdas(&frame.variables, &self.writer(frame).rank(it)?)?)).collect()
                };
                let ranks = self.points.iter().zip(&solution.ranks).map(rank).collect::<Result<_>>()?;
                Inference::Found { invariants: self.predicates(&solution.invariants)?, ranks }
            }
            Outcome::Broken(legs) => {
                let steps = |leg: &synthesis::Leg| leg.steps.iter().map(|step| self.step(step)).collect();
                Inference::Broken(legs.iter().map(|leg| Leg { steps: steps(leg), rounds: leg.rounds }).collect())
            }
            Outcome::Stuck { limit, best, clause } => {
                let obligation = self.origins.get(clause).map_or(0, |origin| origin.obligation);
                Inference::Stuck { limit, best: self.predicates(&best)?, obligation }
            }
        })
    }

    fn step(&self, step: &synthesis::Step) -> Step {
        let origin = &self.origins[step.clause];
        let scale = self.reader.grid.as_ref().map_or(1, Grid::scale);
        let value = |form: Linear| Value { first: form.constant, change: form.coefficient(0), scale };
        let values = origin.bound.iter().map(|form| Some(value(form.as_ref()?.at(&step.values)))).collect();
        let conclusion = self.system.clauses[step.clause].conclusion;
        let reaches = if let Conclusion::Location(location) = conclusion { Some(location) } else { None };
        Step { obligation: origin.obligation, reaches, values }
    }
}
