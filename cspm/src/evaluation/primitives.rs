//! What the built-in names stand for.

use super::machine::Machine;
use super::printing::Printer;
use super::sets::{Form, Set};
use super::values::{Closure, Code, Env, Row, Value};
use crate::builtins::{Builtin, Primitive};
use crate::errors::{Error, Fault, Result};
use crate::processes::{Operator, Process};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

fn partial(what: impl Into<String>) -> Error {
    Fault::Partial(what.into()).unplaced()
}

fn key(entry: &Value) -> &Value {
    if let Value::Tuple(parts) = entry { &parts[0] } else { entry }
}

impl Machine<'_> {
    pub fn builtin(&mut self, builtin: &'static Builtin) -> Result<Value> {
        if builtin.lists()? > 0 {
            return Ok(Value::Closure(Rc::new(Closure::new(Code::Builtin(builtin), Env::default()))));
        }
        self.primitive(builtin, &[])
    }

    /// The arguments are evaluated as far as their outermost forms.
    pub fn primitive(&mut self, builtin: &'static Builtin, arguments: &[Value]) -> Result<Value> {
        use Primitive::*;
        Ok(match (builtin.primitive, arguments) {
            (True | False, []) => Value::Bool(builtin.primitive == True),
            (Member, [value, set]) => {
                let (value, set) = (self.normal(value)?, self.as_set(set)?);
                Value::Bool(self.contains(&set, value.atoms())?)
            }
            (Card, [set]) => Value::Int(self.members_of(set)?.len() as i64),
            (Empty, [set]) => Value::Bool(self.as_set(set).and_then(|it| self.is_empty(&it))?),
            (SeqOf, [set]) => Value::Sequence(self.members_of(set)?, 0),
            (Length, [sequence]) => self.length(sequence)?,
            (Null, [sequence]) => Value::Bool(self.uncons(sequence)?.is_none()),
            (Head | Tail, [sequence]) => {
                let (head, tail) = self.uncons(sequence)?.ok_or_else(|| partial(format!("`{}(<>)`", builtin.name)))?;
                self.force(if builtin.primitive == Head { &head } else { &tail })?
            }
            (Concat, [sequences]) => self.concat(sequences)?,
            (Elem, [value, sequence]) => Value::Bool(self.occurs(value, sequence.clone())?),
            (Show, [value]) => Value::sequence(self.text(value)?.chars().map(Value::Char).collect()),
            (Error, [message]) => {
                let items = self.items(message).and_then(|it| self.all_normal(&it))?;
                let text = items.iter().filter_map(|it| if let Value::Char(letter) = it { Some(letter) } else { None });
                return Err(Fault::Raised(text.collect()).unplaced());
            }
            (EmptyMap, []) => Value::Map(Row::new(Vec::new())),
            (MapFromList, [entries]) => self.items(entries).and_then(|it| self.map(it))?,
            (
                MapDelete | MapLookup | MapMember | MapToList | MapUpdate | MapUpdateMultiple,
                [Value::Map(map), more @ ..],
            ) => self.on_map(builtin.primitive, map, more)?,
            (Compression, [process]) => process.clone(),
            (Stop | Skip | Div | Chaos | Run | Loop | Buffer, _) => {
                Value::Process(self.basic_process(builtin, arguments)?)
            }
            _ => Value::Set(self.set_primitive(builtin, arguments)?),
        })
    }

    pub fn text(&mut self, value: &Value) -> Result<String> {
        let value = self.normal(value)?;
        let text = Printer::whole(self.program, self.state).complete(|it| it.value(&value))?;
        self.spend(text.len()).map(|()| text)
    }

    pub fn members_of(&mut self, set: &Value) -> Result<Rc<Row>> {
        self.as_set(set).and_then(|set| self.members(&set))
    }

    fn occurs(&mut self, value: &Value, mut sequence: Value) -> Result<bool> {
        while let Some((first, rest)) = self.uncons(&sequence)? {
            if self.equal(value, &first)? {
                return Ok(true);
            }
            sequence = rest;
        }
        Ok(false)
    }

    fn misapplied(&self, arguments: &[Value]) -> Error {
        self.unexpected("other arguments", &Value::Tuple(Row::new(arguments.into())))
    }

    fn set_primitive(&mut self, builtin: &Builtin, arguments: &[Value]) -> Result<Rc<Set>> {
        use Primitive::*;
        match (builtin.primitive, arguments) {
            (Bools, []) => Ok(Set::sorted(vec![Value::Bool(false), Value::Bool(true)])),
            (Ints, []) => Ok(Set::new(Form::Integers { low: None, high: None })),
            (Chars | Procs, []) => Ok(Set::new(Form::All(builtin.name))),
            (Events, []) => self.all_events(),
            (Union, [Value::Set(a), Value::Set(b)]) => self.union(vec![a.clone(), b.clone()]),
            (Inter, [Value::Set(a), Value::Set(b)]) => self.intersection(a.clone(), b.clone()),
            (Diff, [Value::Set(a), Value::Set(b)]) => self.difference(a.clone(), b.clone()),
            (UnionAll | InterAll, [sets]) => {
                let mut sets = self.members_of(sets)?.iter().map(|it| self.as_set(it)).collect::<Result<Vec<_>>>()?;
                if builtin.primitive == UnionAll {
                    return self.union(sets);
                }
                let last = sets.pop().ok_or_else(|| partial("`Inter({})`"))?;
                sets.into_iter().try_fold(last, |a, b| self.intersection(a, b))
            }
            (SetOf, [sequence]) => {
                self.items(sequence).and_then(|it| self.all_normal(&it)).and_then(|it| self.set_of(it))
            }
            (Subsets, [Value::Set(set)]) => Ok(Set::new(Form::Subsets(set.clone()))),
            (Sequences, [Value::Set(set)]) => Ok(Set::new(Form::Sequences(set.clone()))),
            (Maps, [Value::Set(keys), Value::Set(values)]) => Ok(Set::new(Form::Maps(keys.clone(), values.clone()))),
            (Productions, [start]) => self.completions(start),
            (Extensions, [start]) => self.extensions(start).and_then(|it| self.set_of(it)),
            (Transpose | Image | InverseImage | Representatives, [relation, more @ ..]) => {
                let (relation, more) = (self.members_of(relation)?, self.all_normal(more)?);
                self.on_relation(builtin.primitive, &relation, &more).and_then(|it| self.set_of(it))
            }
            _ => Err(self.misapplied(arguments)),
        }
    }

    fn on_relation(&mut self, primitive: Primitive, relation: &[Value], more: &[Value]) -> Result<Vec<Value>> {
        let relation = match (primitive, more) {
            (Primitive::Image, [from]) => {
                let later = &relation[relation.partition_point(|it| key(it) < from)..];
                &later[..later.partition_point(|it| key(it) == from)]
            }
            _ => relation,
        };
        self.spend(relation.len())?;
        let pairs = relation.iter().map(|it| self.as_pair(it)).collect::<Result<Vec<_>>>()?.into_iter();
        Ok(match (primitive, more) {
            (Primitive::Transpose, []) => pairs.map(|(a, b)| Value::pair(b.clone(), a.clone())).collect(),
            (Primitive::Image, [_]) => pairs.map(|(_, b)| b.clone()).collect(),
            (Primitive::InverseImage, [to]) => pairs.filter(|(_, b)| *b == to).map(|(a, _)| a.clone()).collect(),
            (Primitive::Representatives, [among]) => representatives(pairs, &self.members_of(among)?),
            _ => return Err(self.misapplied(more)),
        })
    }

    /// Of two entries with one key, the later holds.
    #[expect(clippy::mutable_key_type, reason = "the cells of a normal value only cache")]
    pub fn map(&mut self, entries: Vec<Value>) -> Result<Value> {
        let mut map = BTreeMap::new();
        for entry in self.all_normal(&entries)? {
            map.insert(self.as_pair(&entry)?.0.clone(), entry);
        }
        self.normal(&Value::Map(Row::new(map.into_values().collect())))
    }

    fn on_map(&mut self, primitive: Primitive, map: &Rc<Row>, more: &[Value]) -> Result<Value> {
        let more = self.all_normal(more)?;
        let place = more.first().map_or(Err(0), |wanted| map.binary_search_by(|it| key(it).cmp(wanted)));
        let (Ok(at) | Err(at)) = place;
        let mut replaced = |entry: &[Value]| {
            let entries = [&map[..at], entry, &map[at + usize::from(place.is_ok())..]].concat();
            self.spend(map.len() / 2).and_then(|()| self.normal(&Value::Map(Row::new(entries))))
        };
        match (primitive, &more[..]) {
            (Primitive::MapToList, []) => Ok(Value::Sequence(map.clone(), 0)),
            (Primitive::MapMember, [_]) => Ok(Value::Bool(place.is_ok())),
            (Primitive::MapDelete, [_]) => replaced(&[]),
            (Primitive::MapUpdate, [key, value]) => replaced(&[Value::pair(key.clone(), value.clone())]),
            (Primitive::MapLookup, [_]) if place.is_ok() => Ok(self.as_pair(&map[at])?.1.clone()),
            (Primitive::MapLookup, [key]) => Err(partial(format!("the value of this map at `{}`", self.brief(key)))),
            (Primitive::MapUpdateMultiple, [Value::Sequence(entries, _)]) => self.map([&map[..], entries].concat()),
            _ => Err(self.misapplied(&more)),
        }
    }

    fn basic_process(&mut self, builtin: &'static Builtin, arguments: &[Value]) -> Result<Process> {
        let operator = match (builtin.primitive, arguments) {
            (Primitive::Stop, []) => Operator::Stop,
            (Primitive::Skip, []) => Operator::Skip,
            (Primitive::Div, []) => Operator::Div,
            (Primitive::Chaos, [set]) => Operator::Chaos(self.listed_event_set(set)?),
            (Primitive::Run, [set]) => Operator::Run(self.listed_event_set(set)?),
            (Primitive::Loop, [_]) => return self.call_builtin(builtin, arguments.into()),
            (Primitive::Buffer, [Value::Int(..=0), _]) => return Err(partial("a buffer without room")),
            (Primitive::Buffer, [room, pairs]) => {
                let empty = vec![room.clone(), pairs.clone(), Value::sequence(Vec::new())];
                // Now, so that a fault in the pairs is reported here.
                return self.unfold_builtin(builtin, &empty);
            }
            _ => return Err(self.misapplied(arguments)),
        };
        Ok(self.process(operator))
    }

    fn call_builtin(&mut self, builtin: &'static Builtin, arguments: Vec<Value>) -> Result<Process> {
        self.call(Closure { code: Code::Builtin(builtin), env: Env::default(), lists: 1, arguments })
    }

    /// One round of `loop`, or of a buffer whose last argument is what it has yet to put out.
    pub fn unfold_builtin(&mut self, builtin: &'static Builtin, arguments: &[Value]) -> Result<Process> {
        let operator = match arguments {
            [Value::Process(body)] => Operator::Sequence(*body, self.call_builtin(builtin, arguments.into())?),
            [Value::Int(room), pairs, Value::Sequence(held, 0)] => {
                let mut moves: Vec<_> = held.first().map(|out| (out.clone(), held[1..].to_vec())).into_iter().collect();
                for pair in self.members_of(pairs)?.iter().filter(|_| (held.len() as i64) < *room) {
                    let (input, output) = self.as_pair(pair)?;
                    moves.push((input.clone(), [held, std::slice::from_ref(output)].concat()));
                }
                let mut prefix = |(event, held): (Value, _)| {
                    let next = vec![Value::Int(*room), pairs.clone(), Value::sequence(held)];
                    Ok((self.event(&event)?, self.call_builtin(builtin, next)?))
                };
                let prefixes = moves.into_iter().map(&mut prefix).collect::<Result<_>>()?;
                return Ok(self.prefixes(prefixes));
            }
            _ => return Err(self.misapplied(arguments)),
        };
        Ok(self.process(operator))
    }
}

/// `mtransclose`: the least of each class of the equivalence that the pairs generate, paired with each other one.
#[expect(clippy::mutable_key_type, reason = "the cells of a normal value only cache")]
fn representatives<'v>(pairs: impl Iterator<Item = (&'v Value, &'v Value)>, among: &[Value]) -> Vec<Value> {
    let mut neighbours: FxHashMap<&Value, Vec<&Value>> = FxHashMap::default();
    for (a, b) in pairs {
        neighbours.entry(a).or_default().push(b);
        neighbours.entry(b).or_default().push(a);
    }
    let mut found = Vec::new();
    for least in among {
        let mut waiting = neighbours.remove(least).unwrap_or_default();
        while let Some(value) = waiting.pop() {
            if let Some(more) = neighbours.remove(value) {
                waiting.extend(more);
                found.extend(among.binary_search(value).ok().map(|_| Value::pair(least.clone(), value.clone())));
            }
        }
    }
    found
}
