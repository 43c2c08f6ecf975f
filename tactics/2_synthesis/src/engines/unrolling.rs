//! Runs with symbolic states, shortest first. A step that adds constants is taken any number of times at once.
//! It must not know invariants.

use crate::decide::{Budget, Search, model};
use crate::formula::Formula;
use crate::linear::{Int, Linear, Var};
use crate::system::Leg;
use crate::transitions::{Program, Transition};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::rc::Rc;

/// A run of which the inputs are not yet chosen. They are its variables.
pub struct Path<'p> {
    before: Option<Rc<Path<'p>>>,
    last: &'p Transition,
    /// Those of the variables of `last`, when it is first taken.
    values: Vec<Linear>,
    /// If it is taken again and again, the variable that counts how often, and what it adds to the state.
    leap: Option<(Var, Vec<Int>)>,
    guard: Formula,
    state: Vec<Linear>,
    width: usize,
}

impl<'p> Path<'p> {
    pub fn extended(before: Option<Rc<Path<'p>>>, last: &'p Transition) -> Path<'p> {
        let (state, used) = before.as_ref().map_or((&[][..], 0), |path| (&path.state, path.width));
        let width = used + last.width - last.arity;
        let values = Vec::from_iter(state.iter().cloned().chain((used..width).map(Linear::var)));
        let (guard, state) = (last.guard.at(&values), last.next_forms(&values));
        Path { before, last, values, leap: None, guard, state, width }
    }

    /// The same with its last step taken once or more, if that adds the same constants each time.
    fn repeated(&self) -> Option<Path<'p>> {
        let Path { last, values, state, width, .. } = self;
        let changes = |from: &[Linear], to: &[Linear]| -> Option<Vec<Int>> {
            from.iter().zip(to).map(|(from, to)| to.minus(from).as_number()).collect()
        };
        let added = changes(values, state).filter(|it| last.from == last.to() && it.iter().any(|c| *c != 0))?;
        let second = [state, &values[last.arity..]].concat();
        changes(state, &last.next_forms(&second)).filter(|again| *again == added)?;
        let after = |rounds: &Linear| {
            let added = added.iter().chain(std::iter::repeat(&0));
            Vec::from_iter(values.iter().zip(added).map(|(value, c)| value.plus_times(*c, rounds)))
        };
        let (count, mut guard) = (Linear::var(*width), Vec::new());
        let at_ends = |it: &Formula| Formula::all([it.at(values), it.at(&after(&count.shifted(-1)))]);
        let is_steady = |atom: &Formula| match (atom, atom.form().map(|form| form.with_constant(0).value(&added))) {
            (Formula::Multiple(modulus, _) | Formula::NonMultiple(modulus, _), Some(change)) => change % modulus == 0,
            (_, change) => change == Some(0),
        };
        for part in last.guard.conjuncts() {
            guard.push(match (part, part.sides()) {
                _ if part.atoms().into_iter().all(is_steady) => part.at(values),
                (Formula::NonNegative(_) | Formula::Zero(_), _) => at_ends(part),
                (_, sides) => Formula::any(sides?.iter().map(at_ends)),
            });
        }
        guard.push(Formula::non_negative(count.shifted(-1)));
        Some(Path {
            before: self.before.clone(),
            last,
            values: values.clone(),
            guard: Formula::all(guard),
            state: after(&count)[..last.arity].to_vec(),
            leap: Some((*width, added)),
            width: width + 1,
        })
    }

    /// From the last step to the first.
    fn steps(&self) -> impl Iterator<Item = &Path<'p>> {
        std::iter::successors(Some(self), |path| path.before.as_deref())
    }

    /// Inputs under which every guard holds.
    pub fn inputs(&self, budget: &mut Budget) -> Search<Option<Vec<Int>>> {
        let guards = Vec::from_iter(self.steps().map(|path| &path.guard));
        budget.spend(20 * guards.len())?;
        model(self.width, &guards, budget)
    }

    pub fn legs(&self, inputs: &[Int]) -> Vec<Leg> {
        let leg = |path: &Path<'_>| {
            let (rounds, added) = path.leap.as_ref().map_or((1, &[][..]), |(count, added)| (inputs[*count], added));
            let added = added.iter().chain(std::iter::repeat(&0));
            let value = |(first, c): (&Linear, &Int)| Linear::var(0).scaled(*c).shifted(first.value(inputs));
            Leg { steps: vec![path.last.step(&Vec::from_iter(path.values.iter().zip(added).map(value)))], rounds }
        };
        let mut legs = Vec::from_iter(self.steps().map(leg));
        legs.reverse();
        legs
    }
}

pub struct Unrolling<'p> {
    program: &'p Program<'p>,
    pending: VecDeque<Option<Rc<Path<'p>>>>,
    /// The states without variables that have been reached.
    seen: FxHashSet<(Option<usize>, Vec<Linear>)>,
}

impl<'p> Unrolling<'p> {
    pub fn new(program: &'p Program<'p>) -> Unrolling<'p> {
        Unrolling { program, pending: VecDeque::from([None]), seen: FxHashSet::default() }
    }

    /// Goes on from where the last turn ended. `None` once every run has been seen.
    pub fn search(&mut self, budget: &mut Budget) -> Search<Option<Vec<Leg>>> {
        while let Some(before) = self.pending.front().cloned() {
            let leapt = before.as_ref().filter(|path| path.leap.is_some()).map(|path| path.last);
            let mut longer = Vec::new();
            for (_, transition) in self.program.leaving(before.as_ref().and_then(|path| path.last.to())) {
                if leapt.is_some_and(|it| std::ptr::eq(it, transition) && it.width == it.arity) {
                    continue;
                }
                budget.spend(150 * (transition.width + transition.guard.size()))?;
                let path = Path::extended(before.clone(), transition);
                match path.inputs(budget)? {
                    Some(inputs) if transition.is_fault() => return Ok(Some(path.legs(&inputs))),
                    Some(_) => longer.push(path.repeated().unwrap_or(path)),
                    None => {}
                }
            }
            self.pending.pop_front();
            for path in longer {
                let is_concrete = path.state.iter().all(|value| value.as_number().is_some());
                if !is_concrete || self.seen.insert((path.last.to(), path.state.clone())) {
                    self.pending.push_back(Some(Rc::new(path)));
                }
            }
        }
        Ok(None)
    }
}

/// A long path is let go of step by step, since the stack would not hold it.
impl Drop for Path<'_> {
    fn drop(&mut self) {
        let mut before = self.before.take();
        while let Some(mut path) = before.and_then(Rc::into_inner) {
            before = path.before.take();
        }
    }
}
