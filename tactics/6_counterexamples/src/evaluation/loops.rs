//! Unrolling a loop in the search for values, and when not to. It must not know any loop by name.
//!
//! A loop that branches has far more paths than states. Where the paths are too many, the search
//! therefore starts again, and goes on from each state only if it has not been there as early before.
//! That misses a fault which depends on the way that a state was reached.

use super::choices::Choice;
use super::evaluate::{Call, Evaluator};
use super::goals::{Form, Goal};
use super::paths::Leaf;
use super::stop::Outcome;
use super::value::{Function, Slot, Value};
use peri_solvers::circuits::{Bit, Solver, Truth};
use peri_solvers::rationals::Fraction;
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::{Hash, Hasher};

impl<'k> Evaluator<'k> {
    /// Whether this is a [lean attempt](super::Finder::lean_attempt).
    pub fn is_lean(&self) -> bool {
        self.visited.is_some()
    }

    /// Goes on with one more round of the loop, if that can be of use.
    pub fn unroll(&mut self, goals: &[Goal], round: Choice, path: Truth, leaf: &mut Leaf<'_, 'k>) -> Outcome<bool> {
        let state = self.loop_state(&goals[round.position..])?;
        let earliest = state.and_then(|state| self.visited.as_ref()?.get(&state));
        let is_old = self.unrollings > 0 && earliest.is_some_and(|rounds| *rounds <= self.unrollings);
        if is_old || self.will_be_too_long(goals)? || !self.is_feasible(path)? {
            return Ok(false);
        }
        if let (Some(visited), Some(state)) = (&mut self.visited, state) {
            if self.unrollings == 0 {
                visited.clear();
            }
            visited.insert(state, self.unrollings);
        }
        let deeper = self.unrolled(|this| this.follow(goals, round.position, round.alternatives, path, leaf))?;
        deeper.map_or_else(|| leaf(self, Truth { surely: Bit::FALSE, ..path }), Ok)
    }

    fn is_feasible(&mut self, path: Truth) -> Outcome<bool> {
        Ok(path.maybe == Bit::TRUE || Solver::new(&mut self.circuit, path.maybe).any()?.is_some())
    }

    /// Whether the equations that wait among the goals already make the trace too long.
    fn will_be_too_long(&mut self, goals: &[Goal]) -> Outcome<bool> {
        let Some((trace, limit)) = self.too_long.filter(|(_, limit)| self.nesting == 0 && *limit < usize::MAX) else {
            return Ok(false);
        };
        let mut equations = FxHashMap::default();
        for goal in goals {
            if let Goal::Claim(mut call, mut holds) = goal.clone()
                && let Form::Equation(_, Slot::Hole(hole), other) | Form::Equation(_, other, Slot::Hole(hole)) =
                    self.form(&mut call, &mut holds)?
            {
                equations.insert(hole, other);
            }
        }
        let (mut length, mut parts) = (0, vec![Slot::Hole(trace)]);
        while let Some(part) = parts.pop() {
            let call = self.reduce(Call::of(&part))?;
            match (&call.head, &call.args[..]) {
                (Slot::Hole(hole), []) => parts.extend(equations.remove(hole)),
                (Slot::Value(list), []) => length += list.sure_length(),
                (_, [.., front, back]) if self.joined_lists(&call).is_some() => {
                    parts.extend([front.clone(), back.clone()])
                }
                (_, [_, tail]) if self.is_construction(&call) => {
                    length += 1;
                    parts.push(tail.clone());
                }
                _ => {}
            }
        }
        Ok(length >= limit)
    }

    /// A digest of the known arguments of the first goal, which is a loop, and of the text of the
    /// goals after it. Nothing if every path is to be followed, as it must be under a quantifier.
    fn loop_state(&mut self, goals: &[Goal]) -> Outcome<Option<u64>> {
        if !self.is_lean() || self.nesting > 0 {
            return Ok(None);
        }
        let mut digest = FxHasher::default();
        for (position, goal) in goals.iter().enumerate() {
            let Goal::Claim(call, _) = goal else { continue };
            for slot in &call.args {
                match slot {
                    _ if position == 0 && self.is_ready(slot) => {
                        let value = self.force(slot)?;
                        self.outline(&value, &mut digest)?;
                    }
                    Slot::Term(term, _) if position > 0 => term.hash(&mut digest),
                    _ => {}
                }
            }
        }
        Ok(Some(digest.finish()))
    }

    /// Digests a value without telling its unknowns apart, since each path makes its own.
    fn outline(&mut self, value: &Value, digest: &mut FxHasher) -> Outcome<()> {
        self.circuit.spend(1)?;
        let parts: Vec<&Value> = match value {
            Value::Truth(truth) => {
                [Truth::TRUE, Truth::FALSE].iter().position(|known| known == truth).hash(digest);
                Vec::new()
            }
            Value::Number(form) | Value::Real(Fraction { numerator: form, .. }) => {
                (form.terms.iter().map(|(_, c)| c).collect::<Vec<_>>(), &form.constant).hash(digest);
                Vec::new()
            }
            Value::Data(constructor, fields) => {
                constructor.hash(digest);
                fields.iter().collect()
            }
            Value::Function(_, function) => match &**function {
                Function::Closure(term, _) | Function::Partial(term, _) => {
                    term.hash(digest);
                    Vec::new()
                }
                Function::Constant(inner) | Function::Within(_, inner) => vec![inner],
                Function::Override(row, rest) => vec![&row.key, &row.value, rest],
            },
            Value::Cases(cases) => cases.iter().map(|(_, case)| case).collect(),
            Value::Wildcard | Value::Open => Vec::new(),
        };
        parts.len().hash(digest);
        parts.into_iter().try_for_each(|part| self.outline(part, digest))
    }
}
