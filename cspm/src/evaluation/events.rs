//! Numbers for events, and for sets and relations of them.

use super::machine::Machine;
use super::sets::{Form, Set};
use super::values::{Code, Env, Value};
use crate::errors::Result;
use crate::processes::{Event, EventSet, Relation};
use crate::tree::{Id, Pairs};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub struct NumberedSet {
    pub set: Rc<Set>,
    pub events: Option<Rc<[Event]>>,
    /// What has been asked of it.
    pub answers: FxHashMap<Event, bool>,
}

type Related = Rc<[(Event, Event)]>;

#[derive(Default)]
pub struct Events {
    all: Option<Rc<Set>>,
    numbers: FxHashMap<Value, Event>,
    pub values: Vec<Value>,
    set_numbers: FxHashMap<Value, EventSet>,
    /// Of the expressions that have no variables.
    constant_sets: FxHashMap<Id, EventSet>,
    pub sets: Vec<NumberedSet>,
    relation_numbers: FxHashMap<Related, Relation>,
    pub relations: Vec<Related>,
}

impl Machine<'_> {
    pub fn all_events(&mut self) -> Result<Rc<Set>> {
        self.program.lost_channels.clone().map_or(Ok(()), Err)?;
        if let Some(all) = &self.state.events.all {
            return Ok(all.clone());
        }
        let channels = self.program.all().filter(|it| self.program.is_channel(*it));
        let parts = channels.map(|it| self.completions(&Value::Head(it))).collect::<Result<_>>()?;
        Ok(self.state.events.all.insert(Set::new(Form::Union(parts))).clone())
    }

    pub fn event(&mut self, value: &Value) -> Result<Event> {
        let value = self.normal(value)?;
        if let Some(event) = self.state.events.numbers.get(&value) {
            return Ok(*event);
        }
        let atoms = value.atoms();
        let is_whole = self.length_of_fields(atoms, 1) == Some(atoms.len());
        if !is_whole || !matches!(atoms[0], Value::Head(head) if self.program.is_channel(head)) {
            return Err(self.unexpected("an event", &value));
        }
        self.checked(atoms)?;
        let Events { numbers, values, .. } = &mut self.state.events;
        let event = Event(values.len() as u32);
        numbers.insert(value.clone(), event);
        values.push(value);
        Ok(event)
    }

    /// A large set is not listed, so it may get several numbers.
    pub fn event_set(&mut self, value: &Value) -> Result<EventSet> {
        let set = self.as_set(value)?;
        if let Some(number) = set.number.get() {
            return Ok(number);
        }
        let key = if self.is_small(&set)? { Some(self.normal(value)?) } else { None };
        let Events { set_numbers, sets, .. } = &mut self.state.events;
        let next = EventSet(sets.len() as u32);
        let number = key.map_or(next, |key| *set_numbers.entry(key).or_insert(next));
        set.number.set(Some(number));
        if number == next {
            sets.push(NumberedSet { set, events: None, answers: FxHashMap::default() });
        }
        Ok(number)
    }

    pub fn eval_event_set(&mut self, id: Id, env: &Env) -> Result<EventSet> {
        if let Some(number) = self.state.events.constant_sets.get(&id) {
            return Ok(*number);
        }
        let number = self.with(id, env, Self::event_set)?;
        if self.free_variables(Code::Expression(id))?.is_empty() {
            self.state.events.constant_sets.insert(id, number);
        }
        Ok(number)
    }

    /// For an operator that needs each member.
    pub fn listed_event_set(&mut self, value: &Value) -> Result<EventSet> {
        let number = self.event_set(value)?;
        self.events_of(number).map(|_| number)
    }

    pub fn events_of(&mut self, number: EventSet) -> Result<Rc<[Event]>> {
        let NumberedSet { set, events, .. } = &self.state.events.sets[number.0 as usize];
        if let Some(events) = events {
            return Ok(events.clone());
        }
        let members = self.members(&set.clone())?;
        let mut events = members.iter().map(|it| self.event(it)).collect::<Result<Vec<_>>>()?;
        events.sort_unstable();
        Ok(self.state.events.sets[number.0 as usize].events.insert(events.into()).clone())
    }

    /// A pair of channels stands for the pairs of their events that have the same fields.
    pub fn relation(&mut self, Pairs { pairs, statements }: &Pairs, env: &Env) -> Result<Relation> {
        let mut related = Vec::new();
        self.each(statements, env, &mut |it, env| {
            pairs.iter().try_for_each(|&(left, right)| {
                let (given, members) = it.with(left, env, |it, from| {
                    Ok((from.atoms().len(), it.completions(from).and_then(|set| it.members(&set))?))
                })?;
                it.spend(members.len() * 4)?;
                it.with(right, env, |it, to| {
                    members.iter().try_for_each(|member| {
                        let image = Value::dotted(&[to.atoms(), &member.atoms()[given..]].concat());
                        related.push((it.event(member)?, it.event(&image)?));
                        Ok(())
                    })
                })
            })
        })?;
        related.sort_unstable();
        related.dedup();
        let Events { relation_numbers, relations, .. } = &mut self.state.events;
        Ok(*relation_numbers.entry(related.into()).or_insert_with_key(|related| {
            relations.push(related.clone());
            Relation(relations.len() as u32 - 1)
        }))
    }
}
