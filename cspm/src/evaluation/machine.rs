//! One request to an evaluator: its limits, and the forcing of what was put off.

use super::calls::Calls;
use super::dots::Layouts;
use super::events::Events;
use super::printing::Printer;
use super::values::{Env, MAX_DEPTH, Progress, Row, Suspension, Thunk, Value};
use crate::errors::{Error, Fault, Result};
use crate::program::Program;
use crate::stack::deeper;
use crate::tree::Defined;
use peri_budgets::limits;
use rustc_hash::FxHashMap;

/// Of a set or a sequence that is written out.
pub const MAX_MEMBERS: usize = 1 << 22;
const MAX_WEIGHT: u32 = 1 << 26;
const MAX_NESTING: usize = 250_000;
const STEPS_PER_LOOK: u64 = 1 << 12;
/// A step costs far less than an inference, by which the effort of a proof is counted.
const STEPS_PER_CHARGE: u64 = 16;

/// What an evaluator keeps between requests.
#[derive(Default)]
pub struct State {
    pub globals: FxHashMap<Defined, Value>,
    pub layouts: Layouts,
    pub events: Events,
    pub calls: Calls,
}

pub struct Machine<'a> {
    pub program: &'a Program,
    pub state: &'a mut State,
    steps: u64,
    next_look: u64,
    nesting: usize,
}

pub fn too_large(what: &'static str) -> Error {
    Fault::TooLarge { what, limit: MAX_MEMBERS }.unplaced()
}

/// Takes a definition that needs itself as no answer, where there is a way to do without one.
pub fn unless_circular<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if matches!(*error.fault, Fault::Circular(_)) => Ok(None),
        _ => outcome.map(Some),
    }
}

impl<'a> Machine<'a> {
    pub fn run<T>(program: &'a Program, state: &'a mut State, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut machine = Machine { program, state, steps: 0, next_look: STEPS_PER_LOOK, nesting: 0 };
        let outcome = deeper(|| work(&mut machine))?;
        limits::charge(machine.steps.div_ceil(STEPS_PER_CHARGE)).map_err(|it| Fault::Exceeded(it).unplaced())?;
        Ok(outcome)
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps as u64;
        if self.steps < self.next_look { Ok(()) } else { self.look() }
    }

    #[cold]
    fn look(&mut self) -> Result<()> {
        if self.steps > limits::effort() {
            return Err(Fault::Endless(limits::effort()).unplaced());
        }
        self.next_look = self.steps + STEPS_PER_LOOK;
        limits::watch().map_err(|it| Fault::Exceeded(it).unplaced())
    }

    /// One level of any recursion.
    #[inline]
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting >= MAX_NESTING {
            return Err(Fault::TooDeep(MAX_NESTING).unplaced());
        }
        self.spend(1)?;
        self.nesting += 1;
        let outcome = deeper(|| work(self));
        self.nesting -= 1;
        outcome
    }

    /// Evaluates a value as far as its outermost form.
    #[inline]
    pub fn force(&mut self, value: &Value) -> Result<Value> {
        self.force_in(value, &Env::default())
    }

    /// For a value that may be a definition, with the variables that it sees.
    #[inline]
    pub fn force_in(&mut self, value: &Value, env: &Env) -> Result<Value> {
        match value {
            Value::Thunk(thunk) => self.resume(thunk, env),
            _ => Ok(value.clone()),
        }
    }

    fn resume(&mut self, Thunk(progress): &Thunk, home: &Env) -> Result<Value> {
        if let Progress::Done(value) = &*progress.borrow() {
            return Ok(value.clone());
        }
        let Progress::Waiting(suspension) = progress.take() else {
            return Err(Fault::Circular("this value".into()).unplaced());
        };
        let outcome = self.nested(|it| match &suspension {
            Suspension::Expression(id, env) => it.eval(*id, env),
            Suspension::Definition(defined) => it.constant(*defined, home),
            Suspension::Append(front, back) => it.force(front).and_then(|front| it.append(front, back.clone())),
            Suspension::Concat(sequences) => it.concat(sequences),
            Suspension::Range(low, high) => it.range(*low, *high),
            Suspension::Generate(id, cursors) => it.generate(*id, None, cursors.clone()),
        });
        // A failure is not kept: another request may have the effort that this one lacked.
        progress.replace(outcome.clone().map_or(Progress::Waiting(suspension), Progress::Done));
        outcome
    }

    /// Evaluates every part of a value.
    #[inline]
    pub fn normal(&mut self, value: &Value) -> Result<Value> {
        match value.measure() {
            Some(measure) if measure.weight <= MAX_WEIGHT => Ok(value.clone()),
            Some(_) => Err(Fault::TooLarge { what: "this value", limit: MAX_WEIGHT as usize }.unplaced()),
            None => self.nested(|it| it.normalise(value)),
        }
    }

    pub fn all_normal(&mut self, values: &[Value]) -> Result<Vec<Value>> {
        self.spend(values.len())?;
        values.iter().map(|it| self.normal(it)).collect()
    }

    fn normalise(&mut self, value: &Value) -> Result<Value> {
        let normal = match value {
            Value::Thunk(thunk) => {
                let forced = self.force(value)?;
                let normal = self.normal(&forced)?;
                thunk.0.replace(Progress::Done(normal.clone()));
                normal
            }
            Value::Tuple(parts) => Value::Tuple(Row::new(self.all_normal(parts)?)),
            Value::Sequence(..) | Value::Joined(_) => {
                let items = self.items(value)?;
                Value::sequence(self.all_normal(&items)?)
            }
            Value::Closure(closure) => self.function(closure)?,
            Value::Set(set) => self.settle(set).map(|()| value.clone())?,
            _ => value.clone(),
        };
        if normal.measure().is_some() { self.normal(&normal) } else { Err(too_deep()) }
    }

    /// A value for a message: as much as is evaluated, and not too much.
    pub fn brief(&self, value: &Value) -> String {
        Printer::brief(self.program, self.state).written(|it| it.value(value))
    }

    pub fn unexpected(&self, expected: &'static str, found: &Value) -> Error {
        Fault::Unexpected { expected, found: self.brief(found) }.unplaced()
    }

    pub fn as_int(&self, value: &Value) -> Result<i64> {
        if let Value::Int(number) = value { Ok(*number) } else { Err(self.unexpected("an integer", value)) }
    }

    pub fn as_bool(&self, value: &Value) -> Result<bool> {
        if let Value::Bool(truth) = value { Ok(*truth) } else { Err(self.unexpected("a truth value", value)) }
    }

    pub fn as_pair<'v>(&self, value: &'v Value) -> Result<(&'v Value, &'v Value)> {
        match value {
            Value::Tuple(parts) if parts.len() == 2 => Ok((&parts[0], &parts[1])),
            _ => Err(self.unexpected("a pair", value)),
        }
    }
}

fn too_deep() -> Error {
    Fault::TooLarge { what: "the nesting of this value", limit: MAX_DEPTH as usize }.unplaced()
}
