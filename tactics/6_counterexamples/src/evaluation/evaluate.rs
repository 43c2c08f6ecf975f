//! Evaluating terms to symbolic values, by the definitions of their constants.
//! It must not know what the values are wanted for.

use super::bounds::{Bounds, Limit, Limited};
use super::meaning::{How, Meaning};
use super::stop::Outcome;
use super::value::{Function, Scope, Slot, Value};
use crate::names::constant;
use peri_hol::Knowledge;
use peri_hol::logic::as_constant;
use peri_kernel::{Constant, Kind, Term, Type};
use peri_solvers::circuits::{Bit, Circuit, Truth};
use peri_solvers::linear::Linear;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Calls nested deeper than this have an open value.
const MAX_DEPTH: usize = 2_000;
/// The limits on depth and on intervals are so many times as high for a [patient](Memory::is_patient) evaluation.
const PATIENCE: usize = 100;

/// What is worth keeping from one evaluation to the next.
#[derive(Default)]
pub struct Memory {
    meanings: FxHashMap<Term, Rc<Meaning>>,
    /// See [`Evaluator::loose`].
    loose: FxHashMap<Term, Rc<[u32]>>,
    /// The definitions of those built-in constants that need them.
    pub bodies: FxHashMap<Term, Term>,
    /// Whether closed atoms of inductive predicates hold, where that has been asked.
    pub verdicts: FxHashMap<Term, Option<bool>>,
    /// The user has asked for just this value, so that it is worth going far for.
    pub is_patient: bool,
    /// A limit that has kept something from being looked at.
    pub limit: Option<Limit>,
}

impl Memory {
    pub fn stretched(&self, limit: usize) -> usize {
        if self.is_patient { PATIENCE * limit } else { limit }
    }
}

/// A quantified variable, with its value if it has one yet.
pub struct Hole {
    pub ty: Type,
    pub value: Option<Value>,
}

pub struct Evaluator<'k> {
    pub knowledge: &'k Knowledge,
    pub memory: &'k mut Memory,
    pub circuit: Circuit,
    pub bounds: Bounds,
    pub limited: Limited,
    /// Of the search in progress.
    pub holes: Vec<Hole>,
    /// The holes that have been filled, in order.
    pub trail: Vec<usize>,
    /// How many quantifiers are being evaluated, each inside the last.
    pub nesting: usize,
    /// How often a loop, or recursion on an unknown number, was unrolled on the way here.
    pub unrollings: usize,
    /// The hole of a list, and a length at which the list is no longer of interest.
    pub too_long: Option<(usize, usize)>,
    /// In a lean attempt, and only then: the states of a loop that have been met so far.
    pub visited: Option<Visited>,
    /// The values of recursive functions, by their arguments and the rounds that were left.
    calls: FxHashMap<(Term, Vec<Linear>, usize), Value>,
    /// The calls in progress of functions with a measure, whose arguments are known.
    pub known_calls: Vec<(Term, Vec<Value>)>,
    depth: usize,
}

/// A function and its arguments.
#[derive(Clone)]
pub struct Call {
    pub head: Slot,
    pub args: Vec<Slot>,
}

impl Call {
    pub fn of(head: &Slot) -> Call {
        Call { head: head.clone(), args: Vec::new() }
    }

    pub fn closed(term: &Term, args: Vec<Slot>) -> Call {
        Call { head: Slot::Term(term.clone(), Scope::new()), args }
    }

    pub fn constant(&self) -> Option<&Term> {
        match &self.head {
            Slot::Term(term, _) if as_constant(term).is_some() => Some(term),
            _ => None,
        }
    }
}

impl<'k> Evaluator<'k> {
    pub fn new(knowledge: &'k Knowledge, memory: &'k mut Memory, bounds: Bounds, steps: usize) -> Evaluator<'k> {
        let (circuit, (limited, holes, trail)) = (Circuit::new(steps), Default::default());
        Evaluator {
            knowledge,
            memory,
            circuit,
            bounds,
            limited,
            holes,
            trail,
            nesting: 0,
            unrollings: 0,
            too_long: None,
            visited: None,
            calls: FxHashMap::default(),
            known_calls: Vec::new(),
            depth: 0,
        }
    }

    pub fn meaning(&mut self, term: &Term) -> Outcome<Rc<Meaning>> {
        if let Some(meaning) = self.memory.meanings.get(term) {
            return Ok(meaning.clone());
        }
        let meaning = Rc::new(match as_constant(term) {
            Some(constant) => Meaning::of(self.knowledge, constant, term)?,
            None => Meaning { arity: 0, how: How::Unknown },
        });
        self.memory.meanings.insert(term.clone(), meaning.clone());
        Ok(meaning)
    }

    /// The indices of the variables that are bound outside the term.
    pub fn loose(&mut self, term: &Term) -> Rc<[u32]> {
        if let Some(known) = self.memory.loose.get(term) {
            return known.clone();
        }
        let mut found = match term.kind() {
            _ if term.dangling() == 0 => Vec::new(),
            Kind::App(f, x) => [self.loose(f), self.loose(x)].concat(),
            Kind::Abs(_, body) => self.loose(body).iter().filter_map(|index| index.checked_sub(1)).collect(),
            _ => vec![term.dangling() - 1],
        };
        found.sort_unstable_by(|a, b| b.cmp(a));
        found.dedup();
        self.memory.loose.entry(term.clone()).or_insert(found.into()).clone()
    }

    /// The first empty hole of the slot that is `wanted`.
    pub fn find_hole(&mut self, slot: &Slot, wanted: &dyn Fn(usize, Type) -> bool) -> Option<usize> {
        match slot {
            Slot::Hole(hole) => {
                matches!(self.holes[*hole], Hole { ty, value: None } if wanted(*hole, ty)).then_some(*hole)
            }
            Slot::Term(term, scope) if term.dangling() > 0 => {
                self.loose(term).iter().find_map(|index| self.find_hole(scope.iter().nth(*index as usize)?, wanted))
            }
            _ => None,
        }
    }

    pub fn is_ready(&mut self, slot: &Slot) -> bool {
        self.find_hole(slot, &|_, _| true).is_none()
    }

    /// Substitutes and β-reduces at the head, until that is a constant, an empty hole, an abstraction
    /// without arguments, or a value that is not a closure with arguments.
    pub fn reduce(&mut self, call: Call) -> Outcome<Call> {
        let Call { mut head, mut args } = call;
        args.reverse();
        loop {
            self.circuit.spend(1)?;
            head = match &head {
                Slot::Hole(hole) => match &self.holes[*hole].value {
                    Some(value) => Slot::Value(value.clone()),
                    None => break,
                },
                Slot::Value(Value::Function(_, function)) if !args.is_empty() => match &**function {
                    Function::Closure(term, scope) => Slot::Term(term.clone(), scope.clone()),
                    _ => break,
                },
                Slot::Value(_) => break,
                Slot::Term(term, scope) => match term.kind() {
                    Kind::App(function, argument) => {
                        args.push(slot_for(argument, scope));
                        Slot::Term(function.clone(), scope.clone())
                    }
                    Kind::Abs(_, body) => {
                        let Some(argument) = args.pop() else { break };
                        let settled =
                            if self.is_ready(&argument) { Slot::Value(self.force(&argument)?) } else { argument };
                        Slot::Term(body.clone(), scope.push_front(settled))
                    }
                    Kind::Bound(_) => slot_for(term, scope),
                    Kind::Var(_) => Slot::Value(Value::Open),
                    Kind::Const(_) => break,
                },
            };
        }
        args.reverse();
        Ok(Call { head, args })
    }

    /// The value of a slot that is ready.
    pub fn force(&mut self, slot: &Slot) -> Outcome<Value> {
        match slot {
            Slot::Value(value) => Ok(value.clone()),
            _ => self.run(Call::of(slot)),
        }
    }

    pub fn run(&mut self, call: Call) -> Outcome<Value> {
        if self.depth >= self.memory.stretched(MAX_DEPTH) {
            return Ok(Value::Open);
        }
        self.depth += 1;
        let value = self.reduce(call).and_then(|Call { head, args }| match head {
            Slot::Term(term, _) if as_constant(&term).is_some() => self.call(&term, &args),
            Slot::Term(term, scope) => Ok(function_like(term.ty(), Function::Closure(term, scope))),
            Slot::Value(function) => self.apply_all(function, &args),
            Slot::Hole(_) => Ok(Value::Open),
        });
        self.depth -= 1;
        value
    }

    fn apply_all(&mut self, function: Value, args: &[Slot]) -> Outcome<Value> {
        args.iter().try_fold(function, |function, slot| self.force(slot).and_then(|x| self.apply(&function, &x)))
    }

    pub fn force_all(&mut self, slots: &[Slot]) -> Outcome<Vec<Value>> {
        slots.iter().map(|slot| self.force(slot)).collect()
    }

    pub fn apply(&mut self, function: &Value, argument: &Value) -> Outcome<Value> {
        self.split(function, &mut |this, function| {
            let Value::Function(_, kind) = function else { return Ok(Value::Open) };
            match &**kind {
                Function::Closure(..) => {
                    this.run(Call { head: Slot::Value(function.clone()), args: vec![Slot::Value(argument.clone())] })
                }
                Function::Partial(constant, earlier) => this
                    .run(Call::closed(constant, earlier.iter().chain([argument]).cloned().map(Slot::Value).collect())),
                Function::Constant(value) => Ok(value.clone()),
                Function::Within(_, inner) => this.apply(inner, argument),
                Function::Override(row, rest) => {
                    let hit = this.equal(&row.key, argument)?.and(Truth::of(row.present), &mut this.circuit);
                    let otherwise = if hit.surely == Bit::TRUE { Value::Open } else { this.apply(rest, argument)? };
                    this.branch(hit, &row.value, &otherwise)
                }
            }
        })
    }

    fn call(&mut self, constant: &Term, args: &[Slot]) -> Outcome<Value> {
        let meaning = self.meaning(constant)?;
        let Some((own, extra)) = args.split_at_checked(meaning.arity) else {
            let rest = args.iter().fold(constant.ty(), |ty, _| ty.as_fun().map_or(ty, |(_, range)| range));
            return Ok(function_like(rest, Function::Partial(constant.clone(), self.force_all(args)?)));
        };
        let value = match &meaning.how {
            How::Builtin(name) => self.builtin(name, constant, own)?,
            How::Real(name) => match &self.force_all(own)?[..] {
                [a] => self.calculate_real(name, a, a)?,
                [a, b] => self.calculate_real(name, a, b)?,
                _ => Value::Open,
            },
            How::Signal(name) => {
                let values = self.force_all(own)?;
                self.signal(name, constant, &values)?
            }
            How::Constructor | How::Field(_) => Value::Data(constant.clone(), self.force_all(own)?.into()),
            How::Defined(body) => self.run(Call::closed(body, own.to_vec()))?,
            How::Unrolled(body) => {
                self.unrolled(|this| this.run(Call::closed(body, own.to_vec())))?.unwrap_or(Value::Open)
            }
            How::Inductive(cases) => {
                let values = self.force_all(own)?;
                self.derived(constant, &values, &mut |this, values| {
                    let once = Call::closed(cases, values.iter().cloned().map(Slot::Value).collect());
                    Ok(this.unrolled(|this| this.run(once))?.unwrap_or(Value::Open))
                })?
            }
            How::Recursive(position, arms) => {
                let values = self.force_all(own)?;
                self.remembered(constant, &values, |this| {
                    this.split(&values[*position], &mut |this, subject| this.recurse(arms, &values, *position, subject))
                })?
            }
            How::Measured(body) => {
                let values = self.force_all(own)?;
                self.remembered(constant, &values, |this| this.measured(constant, body, &values))?
            }
            How::Unknown => Value::Open,
        };
        self.apply_all(value, extra)
    }

    /// Evaluates a call on numbers only once, since a recursion may make it many times over.
    fn remembered(
        &mut self,
        function: &Term,
        args: &[Value],
        work: impl FnOnce(&mut Self) -> Outcome<Value>,
    ) -> Outcome<Value> {
        let number = |arg: &Value| if let Value::Number(form) = arg { Some(form.clone()) } else { None };
        let Some(numbers) = args.iter().map(number).collect() else { return work(self) };
        let key = (function.clone(), numbers, self.rounds_left());
        if let Some(known) = self.calls.get(&key) {
            return Ok(known.clone());
        }
        let value = work(self)?;
        self.calls.insert(key, value.clone());
        Ok(value)
    }

    /// Under a quantifier there are more, since a specification must be able to keep up with the implementation.
    pub fn rounds_left(&self) -> usize {
        let most = if self.nesting == 0 { self.bounds.rounds } else { 3 * self.bounds.rounds + 3 };
        most.saturating_sub(self.unrollings)
    }

    /// Does `work` one unrolling deeper, if the bounds allow it.
    pub fn unrolled<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<Option<T>> {
        if self.rounds_left() == 0 {
            self.limited.rounds = true;
            return Ok(None);
        }
        self.unrollings += 1;
        let result = work(self);
        self.unrollings -= 1;
        result.map(Some)
    }

    /// A recursive function at one case of the argument that it takes apart.
    fn recurse(
        &mut self,
        arms: &[(Constant, Term)],
        args: &[Value],
        position: usize,
        subject: &Value,
    ) -> Outcome<Value> {
        let enter = |this: &mut Self, name: &str, fields: &[Value]| {
            let Some((_, arm)) = arms.iter().find(|(c, _)| c.name().as_str() == name) else { return Ok(Value::Open) };
            let values = args[..position].iter().chain(fields).chain(&args[position + 1..]);
            this.run(Call::closed(arm, values.cloned().map(Slot::Value).collect()))
        };
        match subject {
            Value::Data(constructor, fields) => {
                enter(self, as_constant(constructor).map_or("", |c| c.name().as_str()), fields)
            }
            Value::Number(n) => {
                let before = n.clone().shifted(-1);
                let (positive, before) = (self.circuit.at_least_zero(&before), [Value::Number(before)]);
                match positive {
                    Bit::FALSE => enter(self, constant::zero, &[]),
                    Bit::TRUE => enter(self, constant::Suc, &before),
                    _ => {
                        let step = self.unrolled(|this| enter(this, constant::Suc, &before))?.unwrap_or(Value::Open);
                        let base = enter(self, constant::zero, &[])?;
                        self.merge(positive, &step, &base)
                    }
                }
            }
            _ => Ok(Value::Open),
        }
    }
}

fn slot_for(term: &Term, scope: &Scope) -> Slot {
    match term.kind() {
        Kind::Bound(index) => scope.iter().nth(*index as usize).cloned().unwrap_or(Slot::Value(Value::Open)),
        _ => Slot::Term(term.clone(), scope.clone()),
    }
}

fn function_like(ty: Type, function: Function) -> Value {
    ty.as_fun().map_or(Value::Open, |(domain, _)| Value::function(domain, function))
}

/// By the digest of a state: the fewest rounds after which it has been reached.
pub type Visited = FxHashMap<u64, usize>;
