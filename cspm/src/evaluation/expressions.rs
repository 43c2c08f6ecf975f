//! The value of each form of the functional language.

use super::machine::Machine;
use super::sets::{Form, Set};
use super::values::{Closure, Code, Env, Progress, Row, Suspension, Value};
use crate::errors::{Fault, Result};
use crate::program::Body;
use crate::tree::{Binary, Collection, Defined, Id, Items, Kind, Unary};
use std::cmp::Ordering;
use std::rc::Rc;

/// What is put off may be kept for long, so it costs more than a step.
const STEPS_PER_THUNK: usize = 6;

/// A value, or the expression that is left to give it. Calls in last place take no stack.
pub enum Next {
    Done(Value),
    Go(Id, Env),
}

/// Division rounds down. There is no value on an overflow, or for another kind of operator.
fn arithmetic(operator: Binary, a: i64, b: i64) -> Option<i64> {
    let rounds_up = || a.checked_rem(b).map(|rest| rest != 0 && (rest < 0) != (b < 0));
    match operator {
        Binary::Add => a.checked_add(b),
        Binary::Subtract => a.checked_sub(b),
        Binary::Multiply => a.checked_mul(b),
        Binary::Divide => rounds_up().map(|it| a / b - i64::from(it)),
        Binary::Modulo => rounds_up().map(|it| a % b + if it { b } else { 0 }),
        _ => None,
    }
}

impl Machine<'_> {
    /// Evaluates an expression as far as its outermost form.
    #[inline]
    pub fn eval(&mut self, id: Id, env: &Env) -> Result<Value> {
        let expr = &self.program.tree[id];
        match expr.kind {
            Kind::Literal(literal) => Ok(literal.into()),
            Kind::Variable(variable) => self.force(env.find(variable).0),
            _ => self.nested(|it| it.finish(Next::Go(id, env.clone()))),
        }
        .map_err(|error| error.or_at(expr.span))
    }

    /// Evaluates an expression, and goes on with its value. What fails is reported there.
    pub fn with<T>(&mut self, id: Id, env: &Env, then: impl FnOnce(&mut Self, &Value) -> Result<T>) -> Result<T> {
        let value = self.eval(id, env)?;
        then(self, &value).map_err(|error| error.or_at(self.program.tree[id].span))
    }

    pub fn eval_normal(&mut self, id: Id, env: &Env) -> Result<Value> {
        self.with(id, env, Self::normal)
    }

    pub fn eval_int(&mut self, id: Id, env: &Env) -> Result<i64> {
        self.with(id, env, |it, value| it.as_int(value))
    }

    pub fn eval_bool(&mut self, id: Id, env: &Env) -> Result<bool> {
        self.with(id, env, |it, value| it.as_bool(value))
    }

    pub fn finish(&mut self, mut next: Next) -> Result<Value> {
        loop {
            match next {
                Next::Done(value) => return Ok(value),
                Next::Go(id, env) => next = self.step(id, env).map_err(|it| it.or_at(self.program.tree[id].span))?,
            }
        }
    }

    fn step(&mut self, id: Id, mut env: Env) -> Result<Next> {
        self.spend(1)?;
        Ok(match &self.program.tree[id].kind {
            Kind::If(condition, yes, no) => Next::Go(if self.eval_bool(*condition, &env)? { *yes } else { *no }, env),
            Kind::Apply(function, arguments) => self.apply(*function, arguments, &env)?,
            Kind::Binary(operator @ (Binary::And | Binary::Or), left, right) => match self.eval_bool(*left, &env)? {
                truth if truth == (*operator == Binary::Or) => Next::Done(Value::Bool(truth)),
                _ => Next::Go(*right, env),
            },
            Kind::Binary(operator, left, right) => Next::Done(self.binary(*operator, *left, *right, &env)?),
            Kind::Local { frame, definitions, body } => {
                self.spend(definitions.len() * STEPS_PER_THUNK)?;
                let slots = definitions.iter().map(|it| Value::suspended(Suspension::Definition(*it)));
                env.bind(*frame, Value::Tuple(Row::new(slots.collect())));
                Next::Go(*body, env)
            }
            _ => Next::Done(self.form(id, &env)?),
        })
    }

    #[inline(never)]
    fn form(&mut self, id: Id, env: &Env) -> Result<Value> {
        match &self.program.tree[id].kind {
            Kind::Literal(_) | Kind::Variable(_) => self.eval(id, env),
            Kind::Defined(defined) => self.defined(*defined, env),
            Kind::Builtin(builtin) => self.builtin(builtin),
            Kind::Lambda(_) => Ok(Value::Closure(Rc::new(Closure::new(Code::Expression(id), env.clone())))),
            Kind::Unary(Unary::Not, operand) => Ok(Value::Bool(!self.eval_bool(*operand, env)?)),
            Kind::Unary(Unary::Length, operand) => self.with(*operand, env, Self::length),
            Kind::Unary(Unary::Negate, operand) => {
                self.eval_int(*operand, env).and_then(|number| calculated(Binary::Subtract, 0, number))
            }
            Kind::Tuple(parts) => Ok(Value::Tuple(Row::new(self.delay_all(parts, env)?))),
            Kind::Dot(parts) => self.dot(parts, env),
            Kind::Collection(Collection::Sequence, items, statements) if statements.is_empty() => {
                self.sequence(items, env)
            }
            Kind::Collection(Collection::Sequence, ..) => self.generate(id, Some(env.clone()), Vec::new()),
            Kind::Collection(collection, items, statements) => {
                self.set(*collection, items, statements, env).map(Value::Set)
            }
            Kind::Map(entries) => {
                let mut entry =
                    |&(key, value)| Ok(Value::pair(self.eval_normal(key, env)?, self.eval_normal(value, env)?));
                let entries = entries.iter().map(&mut entry).collect::<Result<_>>()?;
                self.map(entries)
            }
            Kind::Product(product, sets) => {
                let sets = sets.iter().map(|it| self.with(*it, env, Self::as_type)).collect::<Result<_>>()?;
                Ok(Value::Set(self.product(*product, sets)))
            }
            Kind::AsType(set) => self.with(*set, env, Self::as_type).map(Value::Set),
            Kind::Subtype(alternatives) => self.subtype(alternatives, env).map(Value::Set),
            kind => self.operator(kind, env).map(Value::Process),
        }
    }

    /// A value that is evaluated when it is needed, unless that costs no more than putting it off.
    pub fn delay(&mut self, id: Id, env: &Env) -> Result<Value> {
        if let Some(value) = self.at_hand(id, env, 3) {
            return Ok(value);
        }
        self.spend(STEPS_PER_THUNK)?;
        Ok(Value::suspended(Suspension::Expression(id, env.clone())))
    }

    pub fn delay_all(&mut self, ids: &[Id], env: &Env) -> Result<Vec<Value>> {
        self.spend(ids.len())?;
        ids.iter().map(|it| self.delay(*it, env)).collect()
    }

    fn at_hand(&self, id: Id, env: &Env, depth: usize) -> Option<Value> {
        match self.program.tree[id].kind {
            Kind::Literal(literal) => Some(literal.into()),
            Kind::Variable(variable) => Some(env.find(variable).0).map(|it| it.ready().unwrap_or_else(|| it.clone())),
            Kind::Defined(defined) => self.state.globals.get(&defined)?.ready(),
            Kind::Binary(operator, left, right) if depth > 0 => {
                match (self.at_hand(left, env, depth - 1)?, self.at_hand(right, env, depth - 1)?) {
                    (Value::Int(a), Value::Int(b)) => arithmetic(operator, a, b).map(Value::Int),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The variables that a definition sees, out of those of a place that mentions it.
    pub fn home(&self, defined: Defined, env: &Env) -> Env {
        self.program[defined].home.map_or_else(Env::default, |(frame, _)| env.find(frame).1.clone())
    }

    pub fn defined(&mut self, defined: Defined, env: &Env) -> Result<Value> {
        let (entry, home) = (&self.program[defined], self.home(defined, env));
        entry.fault.clone().map_or(Ok(()), Err)?;
        match entry.body {
            Body::Head { .. } => return Ok(Value::Head(defined)),
            Body::Function { .. } => return Ok(Value::Closure(Rc::new(Closure::new(Code::Definition(defined), home)))),
            _ if entry.is_process => {
                return self.call(Closure::new(Code::Definition(defined), home)).map(Value::Process);
            }
            _ => {}
        }
        let slot = match entry.home.map(|(frame, place)| (home.find(frame).0, place)) {
            Some((Value::Tuple(slots), place)) => slots[place].clone(),
            _ => self
                .state
                .globals
                .entry(defined)
                .or_insert_with(|| Value::suspended(Suspension::Definition(defined)))
                .clone(),
        };
        if matches!(&slot, Value::Thunk(it) if matches!(*it.0.borrow(), Progress::Busy)) && !entry.name.is_empty() {
            return Err(Fault::Circular(format!("`{}`", entry.name)).unplaced());
        }
        self.force_in(&slot, &home)
    }

    /// Evaluates the body of a definition that has no arguments.
    pub fn constant(&mut self, defined: Defined, home: &Env) -> Result<Value> {
        match &self.program[defined].body {
            Body::Value(value) | Body::Type(value) => self.eval(*value, home),
            Body::Matched { pattern, value, variables } => {
                let (value, mut env) = (self.delay(*value, home)?, home.clone());
                if !self.matches(pattern, &value, &mut env)? {
                    return Err(Fault::NoMatch(self.brief(&value)).at(pattern.span));
                }
                Ok(Value::Tuple(Row::new(variables.iter().map(|it| env.find(*it).0.clone()).collect())))
            }
            Body::Part { whole, index } => match self.defined(*whole, home)? {
                Value::Tuple(parts) if *index < parts.len() => self.force(&parts[*index]),
                other => Err(self.unexpected("a value for each variable", &other)),
            },
            Body::Datatype(constructors) => {
                let parts = constructors.iter().map(|it| self.completions(&Value::Head(*it))).collect::<Result<_>>()?;
                Ok(Value::Set(Set::new(Form::Union(parts))))
            }
            Body::Function { .. } | Body::Head { .. } | Body::Missing => self.defined(defined, home),
        }
    }

    fn binary(&mut self, operator: Binary, left: Id, right: Id, env: &Env) -> Result<Value> {
        let a = self.eval(left, env)?;
        if operator == Binary::Append {
            let is_listed =
                matches!(&self.program.tree[right].kind, Kind::Collection(_, Items::Listed(_), it) if it.is_empty());
            let b = if is_listed { self.eval(right, env)? } else { self.delay(right, env)? };
            return self.append(a, b);
        }
        let b = self.eval(right, env)?;
        Ok(Value::Bool(match operator {
            Binary::Equal => self.equal(&a, &b)?,
            Binary::Unequal => !self.equal(&a, &b)?,
            Binary::Less => self.order(&a, &b)?.is_some_and(Ordering::is_lt),
            Binary::AtMost => self.order(&a, &b)?.is_some_and(Ordering::is_le),
            Binary::Greater => self.order(&b, &a)?.is_some_and(Ordering::is_lt),
            Binary::AtLeast => self.order(&b, &a)?.is_some_and(Ordering::is_le),
            _ => return calculated(operator, self.as_int(&a)?, self.as_int(&b)?),
        }))
    }

    /// Looks no further into sequences and tuples than it must.
    pub fn equal(&mut self, a: &Value, b: &Value) -> Result<bool> {
        let (a, b) = (self.force(a)?, self.force(b)?);
        match (&a, &b) {
            (Value::Int(a), Value::Int(b)) => Ok(a == b),
            (Value::Set(a), Value::Set(b)) => self.same_set(a, b),
            _ if a.measure().is_some() && b.measure().is_some() => {
                self.spend(a.weight().min(b.weight()) / 8).map(|()| a == b)
            }
            (Value::Sequence(..) | Value::Joined(_), _) => Ok(self.prefix_order(&a, &b)? == Some(Ordering::Equal)),
            (Value::Tuple(a), Value::Tuple(b)) => {
                a.iter().zip(b.iter()).try_fold(true, |so_far, (a, b)| Ok(so_far && self.nested(|it| it.equal(a, b))?))
            }
            _ => Ok(self.normal(&a)? == self.normal(&b)?),
        }
    }

    /// Whether `a` is below `b` or equal to it. Where it is neither, the answer may be missing.
    fn order(&mut self, a: &Value, b: &Value) -> Result<Option<Ordering>> {
        let (a, b) = (self.force(a)?, self.force(b)?);
        match (&a, &b) {
            (Value::Sequence(..) | Value::Joined(_), _) => self.prefix_order(&a, &b),
            (Value::Set(a), Value::Set(b)) if !self.is_subset(a, b)? => Ok(None),
            (Value::Set(a), Value::Set(b)) => {
                Ok(Some(if self.same_set(a, b)? { Ordering::Equal } else { Ordering::Less }))
            }
            (Value::Tuple(a), Value::Tuple(b)) => {
                for (a, b) in a.iter().zip(b.iter()) {
                    if !self.equal(a, b)? {
                        return self.nested(|it| it.order(a, b));
                    }
                }
                Ok(Some(Ordering::Equal))
            }
            _ => Ok(Some(a.cmp(&b))),
        }
    }
}

fn calculated(operator: Binary, a: i64, b: i64) -> Result<Value> {
    let what = if b == 0 { "a division by zero" } else { "an integer of more than 64 bits" };
    arithmetic(operator, a, b).map(Value::Int).ok_or_else(|| Fault::Partial(what.into()).unplaced())
}
