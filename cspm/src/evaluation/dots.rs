//! Dotted values: which fields a channel or constructor has, and how a value that lacks some can go on.

use super::machine::{Machine, unless_circular};
use super::sets::{Field, Form, Set};
use super::values::{Env, Value};
use crate::errors::{Fault, Result};
use crate::program::Body;
use crate::tree::{Defined, Id};
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Default)]
pub struct Layouts {
    /// An entry is empty while its sets are being evaluated.
    fields: FxHashMap<Defined, Option<Rc<[Field]>>>,
    completions: FxHashMap<Value, Rc<Set>>,
}

/// How far some atoms get through a list of fields.
struct Filling<'v> {
    /// How many fields they fill.
    filled: usize,
    /// The atoms after those.
    rest: &'v [Value],
}

impl Machine<'_> {
    pub fn layout(&mut self, head: Defined) -> Result<Rc<[Field]>> {
        let entry = &self.program[head];
        if let Some(known) = self.state.layouts.fields.get(&head) {
            return known
                .clone()
                .ok_or_else(|| Fault::Circular(format!("the type of `{}`", entry.name)).at(entry.span));
        }
        entry.fault.clone().map_or(Ok(()), Err)?;
        let sets = if let Body::Head { fields, .. } = &entry.body { &fields[..] } else { &[] };
        self.state.layouts.fields.insert(head, None);
        let sets = sets.iter().map(|it| self.with(*it, &Env::default(), Self::as_set)).collect::<Result<_>>();
        self.state.layouts.fields.remove(&head);
        let fields: Rc<[Field]> = self.fields(sets?).into();
        self.state.layouts.fields.insert(head, Some(fields.clone()));
        Ok(fields)
    }

    /// How many of the first atoms make `count` whole values, if there are enough.
    pub fn length_of_fields(&self, atoms: &[Value], mut count: usize) -> Option<usize> {
        let mut length = 0;
        while count > 0 {
            count = count - 1 + if let Value::Head(head) = atoms.get(length)? { self.program[*head].arity } else { 0 };
            length += 1;
        }
        Some(length)
    }

    /// The values between the outermost dots, of which the last may lack fields.
    pub fn split<'v>(&self, mut atoms: &'v [Value]) -> impl Iterator<Item = &'v [Value]> {
        std::iter::from_fn(move || {
            let length = self.length_of_fields(atoms, 1).unwrap_or(atoms.len());
            atoms.split_off(..length).filter(|it| !it.is_empty())
        })
    }

    /// There is no filling if a whole field is outside its set.
    fn filling<'v>(&mut self, fields: &[Field], mut rest: &'v [Value]) -> Result<Option<Filling<'v>>> {
        for (filled, Field { set, width }) in fields.iter().enumerate() {
            let Some(length) = self.length_of_fields(rest, *width) else { return Ok(Some(Filling { filled, rest })) };
            self.spend(length)?;
            if !self.contains(set, &rest[..length])? {
                return Ok(None);
            }
            rest = &rest[length..];
        }
        Ok(rest.is_empty().then_some(Filling { filled: fields.len(), rest }))
    }

    pub fn fills(&mut self, fields: &[Field], atoms: &[Value]) -> Result<bool> {
        Ok(self.filling(fields, atoms)?.is_some_and(|it| it.filled == fields.len()))
    }

    pub fn dot(&mut self, parts: &[Id], env: &Env) -> Result<Value> {
        let mut atoms = Vec::with_capacity(parts.len());
        for part in parts {
            atoms.extend_from_slice(self.eval_normal(*part, env)?.atoms());
        }
        self.checked(&atoms)
    }

    /// The value with these atoms, if each whole field in it is in its set.
    pub fn checked(&mut self, atoms: &[Value]) -> Result<Value> {
        self.spend(atoms.len())?;
        let mut rest = atoms;
        while let Some(first) = rest.first() {
            let (own, later) = rest.split_at(self.length_of_fields(rest, 1).unwrap_or(rest.len()));
            rest = later;
            let (Value::Head(head), true) = (first, own.len() > 1) else { continue };
            // A value that helps to define its own type cannot be checked against it.
            match unless_circular(self.layout(*head).and_then(|fields| self.filling(&fields, &own[1..])))? {
                Some(None) => {
                    let (value, head) = (self.brief(&Value::dotted(own)), self.program[*head].name.clone());
                    return Err(Fault::OutsideType { value, head }.unplaced());
                }
                Some(Some(filling)) if !filling.rest.is_empty() => rest = filling.rest,
                _ => {}
            }
            self.spend(rest.len())?;
        }
        Ok(Value::dotted(atoms))
    }

    /// `{| start |}`
    pub fn completions(&mut self, start: &Value) -> Result<Rc<Set>> {
        let start = self.normal(start)?;
        if !matches!(start.atoms(), [Value::Head(_), ..]) {
            return Err(self.unexpected("a channel or constructor", &start));
        }
        let known = self.state.layouts.completions.entry(start);
        Ok(known.or_insert_with_key(|start| Set::new(Form::Completions(start.clone()))).clone())
    }

    /// The fields that a value has not filled, and those of its atoms that begin the first of them.
    fn unfilled<'v>(&mut self, atoms: &'v [Value]) -> Result<Option<(Vec<Field>, &'v [Value])>> {
        let [Value::Head(head), given @ ..] = atoms else { return Ok(None) };
        let fields = self.layout(*head)?;
        Ok(self.filling(&fields, given)?.map(|Filling { filled, rest }| (fields[filled..].to_vec(), rest)))
    }

    /// The completions of a value, as a product.
    pub fn expansion(&mut self, start: &Value) -> Result<Rc<Set>> {
        let atoms = start.atoms();
        let Some((mut fields, begun)) = self.unfilled(atoms)? else { return Ok(Set::sorted(Vec::new())) };
        if let Some(first) = fields.first_mut().filter(|_| !begun.is_empty()) {
            first.set = self.beginning_with(&first.set, begun)?;
        }
        Ok(Set::new(Form::Dotted(atoms[..atoms.len() - begun.len()].to_vec(), fields)))
    }

    /// The members of a set that begin with some atoms.
    fn beginning_with(&mut self, set: &Rc<Set>, atoms: &[Value]) -> Result<Rc<Set>> {
        self.nested(|it| match &set.form {
            Form::Completions(start) if start.atoms().starts_with(atoms) => Ok(set.clone()),
            Form::Completions(start) if atoms.starts_with(start.atoms()) => it.completions(&Value::dotted(atoms)),
            Form::Completions(_) => Ok(Set::sorted(Vec::new())),
            Form::Union(parts) if set.listed().is_none() => Ok(Set::new(Form::Union(
                parts.iter().map(|part| it.beginning_with(part, atoms)).collect::<Result<_>>()?,
            ))),
            _ => {
                let members = it.members(set)?;
                let later = &members[members.partition_point(|member| member.atoms() < atoms)..];
                let count = later.partition_point(|member| member.atoms().starts_with(atoms));
                it.spend(count).map(|()| Set::sorted(later[..count].to_vec()))
            }
        })
    }

    /// All that can follow a value to make it whole.
    pub fn extensions(&mut self, start: &Value) -> Result<Vec<Value>> {
        let (set, given) = (self.completions(start)?, start.atoms().len());
        let members = self.members(&set)?;
        self.spend(members.len())?;
        Ok(members.iter().filter(|it| it.atoms().len() > given).map(|it| Value::dotted(&it.atoms()[given..])).collect())
    }

    /// The values that can fill the next field. Those after it may be infinite.
    pub fn next_fields(&mut self, start: &Value) -> Result<Vec<Value>> {
        let (set, mut found) = (self.completions(start)?, Vec::new());
        self.following(&set, start.atoms(), &mut found)?;
        found.sort();
        found.dedup();
        Ok(found)
    }

    fn following(&mut self, set: &Rc<Set>, begun: &[Value], found: &mut Vec<Value>) -> Result<()> {
        self.nested(|it| match &set.form {
            Form::Union(parts) if !begun.is_empty() => {
                parts.iter().try_for_each(|part| it.following(part, begun, found))
            }
            Form::Completions(start) if begun.starts_with(start.atoms()) => match it.unfilled(begun)? {
                Some((fields, begun)) if !fields.is_empty() => it.following(&fields[0].set, begun, found),
                _ => Ok(()),
            },
            _ => {
                let set = if begun.is_empty() { set.clone() } else { it.beginning_with(set, begun)? };
                let members = it.members(&set)?;
                found.extend(
                    members
                        .iter()
                        .filter_map(|member| it.split(&member.atoms()[begun.len()..]).next())
                        .map(Value::dotted),
                );
                it.spend(members.len())
            }
        })
    }
}
