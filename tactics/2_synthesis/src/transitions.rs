//! The clauses of a system as the engines want them: one for each path, without the variables that equations fix.
//! It must not know any engine.

use crate::decide::{Budget, Search, model};
use crate::formula::Formula;
use crate::linear::{Int, Linear, Var};
use crate::system::{Clause, Conclusion, Sort, Step, System};

/// A clause with more paths than this keeps the rest of its disjunctions.
const MAX_PATHS: usize = 200;

/// The conjuncts of a formula for each location.
pub type Invariants = Vec<Vec<Formula>>;

#[derive(Clone, Debug)]
pub struct Transition {
    pub clause: usize,
    pub from: Option<usize>,
    /// How many variables `from` has, and how many there are with the transition's own.
    pub arity: usize,
    pub width: usize,
    pub guard: Formula,
    pub conclusion: Conclusion,
    pub arguments: Vec<Linear>,
    /// The variables of the clause, in terms of those here.
    originals: Vec<Linear>,
}

impl Transition {
    pub fn to(&self) -> Option<usize> {
        if let Conclusion::Location(to) = self.conclusion { Some(to) } else { None }
    }

    pub fn is_fault(&self) -> bool {
        self.conclusion == Conclusion::Fault
    }

    /// What `invariants` say of the state that it starts in.
    pub fn premises<'i>(&self, invariants: &'i Invariants) -> &'i [Formula] {
        self.from.map_or(&[], |from| &invariants[from])
    }

    pub fn next(&self, values: &[Int]) -> Vec<Int> {
        self.arguments.iter().map(|argument| argument.value(values)).collect()
    }

    pub fn next_forms(&self, values: &[Linear]) -> Vec<Linear> {
        self.arguments.iter().map(|argument| argument.at(values)).collect()
    }

    pub fn step(&self, values: &[Linear]) -> Step {
        Step { clause: self.clause, values: self.originals.iter().map(|original| original.at(values)).collect() }
    }

    /// Values under which it is taken from a state within `invariants`, and `also` holds.
    pub fn witness(&self, invariants: &Invariants, also: &Formula, budget: &mut Budget) -> Search<Option<Vec<Int>>> {
        let formulas = Vec::from_iter([&self.guard, also].into_iter().chain(self.premises(invariants)));
        model(self.width, &formulas, budget)
    }

    fn change(&mut self, change: &impl Fn(&Linear) -> Linear) {
        self.guard = self.guard.map(change);
        self.arguments.iter_mut().chain(&mut self.originals).for_each(|form| *form = change(form));
    }

    /// One of its own variables, and the value that the guard gives it.
    fn definition(&self) -> Option<(Var, Linear)> {
        let parts = self.guard.conjuncts();
        parts.iter().find_map(|atom| {
            let form = match atom {
                Formula::Zero(form) => form,
                Formula::NonNegative(form) if parts.contains(&Formula::NonNegative(form.scaled(-1))) => form,
                _ => return None,
            };
            let &(x, sign) = form.terms.iter().rfind(|(x, c)| *x >= self.arity && c.abs() == 1)?;
            Some((x, Linear::var(x).plus_times(-sign, form)))
        })
    }

    fn eliminate(&mut self, budget: &mut Budget) -> Search<()> {
        while let Some((x, value)) = self.definition() {
            budget.spend(50 * (self.guard.size() + self.originals.len()))?;
            self.change(&|form| form.replaced(x, &value));
        }
        Ok(())
    }

    /// Numbers its own variables anew, without those that nothing depends on.
    fn compact(mut self) -> Transition {
        let is_used = |x| self.guard.mentions(&|y| y == x) || self.arguments.iter().any(|it| it.coefficient(x) != 0);
        let (mut renamed, mut width) = (Vec::new(), 0);
        for x in 0..self.width {
            let stays = x < self.arity || is_used(x);
            renamed.push(if stays { Linear::var(width) } else { Linear::number(0) });
            width += usize::from(stays);
        }
        self.change(&|form| form.at(&renamed));
        Transition { width, ..self }
    }

    /// One for each way to satisfy the guard, as far as [`MAX_PATHS`] allows.
    pub fn paths(self, budget: &mut Budget) -> Search<Vec<Transition>> {
        let (mut done, mut pending) = (Vec::new(), vec![self]);
        while let Some(mut next) = pending.pop() {
            next.eliminate(budget)?;
            let mut parts: Vec<Formula> = Vec::new();
            for part in next.guard.conjuncts() {
                parts.extend((!parts.contains(part)).then(|| part.clone()));
            }
            next.guard = Formula::all(parts.clone());
            budget.spend(100 * next.guard.size())?;
            if model(next.width, &[&next.guard], budget)?.is_none() {
                continue;
            }
            let position = parts.iter().position(|part| matches!(part, Formula::Any(_)));
            match position.filter(|_| done.len() + pending.len() < MAX_PATHS).map(|at| parts.remove(at)) {
                Some(Formula::Any(cases)) => pending.extend(cases.iter().rev().map(|case| Transition {
                    guard: Formula::all(parts.iter().chain([case]).cloned()),
                    ..next.clone()
                })),
                _ => done.push(next.compact()),
            }
        }
        Ok(done)
    }
}

pub struct Program<'s> {
    pub system: &'s System,
    pub transitions: Vec<Transition>,
}

impl<'s> Program<'s> {
    pub fn of(system: &'s System, budget: &mut Budget) -> Search<Program<'s>> {
        let mut transitions = Vec::new();
        for (clause, Clause { from, variables, guard, conclusion, arguments }) in system.clauses.iter().enumerate() {
            let whole = Transition {
                clause,
                from: *from,
                arity: from.map_or(0, |from| system.locations[from].sorts.len()),
                width: *variables,
                guard: guard.clone(),
                conclusion: *conclusion,
                arguments: arguments.clone(),
                originals: (0..*variables).map(Linear::var).collect(),
            };
            transitions.extend(whole.paths(budget)?);
        }
        Ok(Program { system, transitions })
    }

    pub fn locations(&self) -> std::ops::Range<usize> {
        0..self.system.locations.len()
    }

    pub fn sorts(&self, location: usize) -> &'s [Sort] {
        &self.system.locations[location].sorts
    }

    /// Those that lead to a location or a fault, each with its position.
    pub fn leaving(&self, from: Option<usize>) -> impl Iterator<Item = (usize, &Transition)> {
        self.transitions
            .iter()
            .enumerate()
            .filter(move |(_, it)| it.from == from && (it.is_fault() || it.to().is_some()))
    }

    pub fn entering(&self, to: usize) -> impl Iterator<Item = (usize, &Transition)> {
        self.transitions.iter().enumerate().filter(move |(_, it)| it.to() == Some(to))
    }

    /// A fault that `invariants` do not rule out.
    pub fn open_fault(&self, invariants: &Invariants, budget: &mut Budget) -> Search<Option<&Transition>> {
        for fault in self.transitions.iter().filter(|it| it.is_fault()) {
            if fault.witness(invariants, &Formula::truth(true), budget)?.is_some() {
                return Ok(Some(fault));
            }
        }
        Ok(None)
    }
}
