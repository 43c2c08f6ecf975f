//! Sequences, whose tails are evaluated only when they are needed.

use super::machine::{MAX_MEMBERS, Machine, too_large};
use super::values::{Cursor, Env, Row, Suspension, Value};
use crate::errors::Result;
use crate::tree::{Id, Items, Kind, Statement};
use std::cmp::Ordering;

/// Up to this length, copying is cheaper than joining.
const CHUNK: usize = 64;

/// What has been evaluated at the front of a sequence, and what follows it, if anything may.
fn front(sequence: &Value) -> Option<(&[Value], Option<&Value>)> {
    match sequence {
        Value::Sequence(row, from) => Some((&row[*from as usize..], None)),
        Value::Joined(parts) => Some((front(&parts[0])?.0, Some(&parts[1]))),
        _ => None,
    }
}

fn joined(front: Value, rest: Value) -> Value {
    Value::Joined(Row::new(vec![front, rest]))
}

/// A sequence that is not empty, without its first item.
fn tail(sequence: &Value) -> Value {
    match sequence {
        Value::Sequence(row, from) => Value::Sequence(row.clone(), from + 1),
        Value::Joined(parts) if front(&parts[0]).is_some_and(|(items, _)| items.len() == 1) => parts[1].clone(),
        Value::Joined(parts) => joined(tail(&parts[0]), parts[1].clone()),
        _ => sequence.clone(),
    }
}

impl Machine<'_> {
    fn front<'v>(&self, sequence: &'v Value) -> Result<(&'v [Value], Option<&'v Value>)> {
        front(sequence).ok_or_else(|| self.unexpected("a sequence", sequence))
    }

    /// The first item and the rest, neither of them evaluated.
    pub fn uncons(&mut self, sequence: &Value) -> Result<Option<(Value, Value)>> {
        self.spend(1)?;
        let sequence = self.force(sequence)?;
        Ok(self.front(&sequence)?.0.first().map(|first| (first.clone(), tail(&sequence))))
    }

    /// Gives the items of a finite sequence to `take`, a few at a time, and counts them.
    fn walk(&mut self, sequence: &Value, mut take: impl FnMut(&[Value])) -> Result<usize> {
        let (mut next, mut count) = (Some(sequence.clone()), 0);
        while let Some(sequence) = next {
            let sequence = self.force(&sequence)?;
            let (items, rest) = self.front(&sequence)?;
            count += items.len();
            if count > MAX_MEMBERS {
                return Err(too_large("this sequence, which may be infinite,"));
            }
            self.spend(1)?;
            take(items);
            next = rest.cloned();
        }
        Ok(count)
    }

    pub fn items(&mut self, sequence: &Value) -> Result<Vec<Value>> {
        let mut all = Vec::new();
        let count = self.walk(sequence, |items| all.extend_from_slice(items))?;
        self.spend(count / 2).map(|()| all)
    }

    pub fn length(&mut self, sequence: &Value) -> Result<Value> {
        self.walk(sequence, |_| {}).map(|count| Value::Int(count as i64))
    }

    pub fn append(&mut self, first: Value, second: Value) -> Result<Value> {
        let ready = second.ready();
        Ok(match (&first, self.front(&first)?.0, ready.as_ref().and_then(front)) {
            (_, [], _) => self.force(&second)?,
            (_, _, Some(([], _))) => first,
            (Value::Joined(parts), ..) => {
                self.spend(8)?;
                joined(parts[0].clone(), Value::suspended(Suspension::Append(parts[1].clone(), second)))
            }
            (_, a, Some((b, None))) if a.len() + b.len() <= CHUNK => {
                self.spend((a.len() + b.len()) / 2)?;
                Value::sequence([a, b].concat())
            }
            _ => joined(first, second),
        })
    }

    pub fn concat(&mut self, sequences: &Value) -> Result<Value> {
        let mut sequences = sequences.clone();
        while let Some((first, rest)) = self.uncons(&sequences)? {
            let first = self.force(&first)?;
            if !self.front(&first)?.0.is_empty() {
                return self.append(first, Value::suspended(Suspension::Concat(rest)));
            }
            sequences = rest;
        }
        Ok(Value::sequence(Vec::new()))
    }

    pub fn range(&mut self, low: i64, high: Option<i64>) -> Result<Value> {
        let end = high.unwrap_or(i64::MAX);
        let last = end.min(low.saturating_add(CHUNK as i64 - 1));
        let items: Vec<_> = (low..=last).map(Value::Int).collect();
        self.spend(items.len())?;
        let items = Value::sequence(items);
        Ok(if last < end { joined(items, Value::suspended(Suspension::Range(last + 1, high))) } else { items })
    }

    pub fn bounds(&mut self, low: Id, high: Option<Id>, env: &Env) -> Result<(i64, Option<i64>)> {
        Ok((self.eval_int(low, env)?, high.map(|it| self.eval_int(it, env)).transpose()?))
    }

    pub fn sequence(&mut self, items: &Items, env: &Env) -> Result<Value> {
        match items {
            Items::Listed(listed) => self.delay_all(listed, env).map(Value::sequence),
            Items::Range(low, high) => self.bounds(*low, *high, env).and_then(|(low, high)| self.range(low, high)),
        }
    }

    /// Runs a comprehension, from its `start` or from some cursors, until it has made an item.
    pub fn generate(&mut self, id: Id, start: Option<Env>, mut cursors: Vec<Cursor>) -> Result<Value> {
        let Kind::Collection(_, items, statements) = &self.program.tree[id].kind else {
            unreachable!("no comprehension")
        };
        let mut place = start.map(|env| (0, env));
        loop {
            let Some((at, env)) = place.take() else {
                let Some(Cursor { statement, mut env, rest }) = cursors.pop() else {
                    return Ok(Value::sequence(Vec::new()));
                };
                let next = self.uncons(&rest).map_err(|it| it.or_at(self.program.tree[id].span))?;
                if let (Some((first, rest)), Statement::Generator(pattern, _)) = (next, &statements[statement]) {
                    cursors.push(Cursor { statement, env: env.clone(), rest });
                    place = self.matches(pattern, &first, &mut env)?.then_some((statement + 1, env));
                }
                continue;
            };
            match statements.get(at) {
                Some(Statement::Condition(condition)) => {
                    place = self.eval_bool(*condition, &env)?.then_some((at + 1, env))
                }
                Some(Statement::Generator(_, source)) => {
                    cursors.push(Cursor { statement: at, rest: self.eval(*source, &env)?, env })
                }
                None => {
                    let made = self.sequence(items, &env)?;
                    if !self.front(&made)?.0.is_empty() {
                        self.spend(8)?;
                        return self.append(made, Value::suspended(Suspension::Generate(id, cursors)));
                    }
                }
            }
        }
    }

    /// A sequence is below those of which it is a prefix.
    pub fn prefix_order(&mut self, a: &Value, b: &Value) -> Result<Option<Ordering>> {
        let (mut a, mut b) = (a.clone(), b.clone());
        loop {
            match (self.uncons(&a)?, self.uncons(&b)?) {
                (Some((x, xs)), Some((y, ys))) if self.nested(|it| it.equal(&x, &y))? => (a, b) = (xs, ys),
                (Some(_), Some(_)) => return Ok(None),
                (a, b) => return Ok(Some(a.is_some().cmp(&b.is_some()))),
            }
        }
    }
}
