//! Sets. One that is large or infinite stays a description, whose members are listed only if they are needed.

use super::machine::{MAX_MEMBERS, Machine, too_large, unless_circular};
use super::printing::Printer;
use super::values::{Measure, Row, Value, hash_of};
use crate::errors::{Fault, Result};
use crate::processes::EventSet;
use crate::stack::release;
use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::rc::Rc;

/// Sets up to this size are listed before they are combined.
const SMALL: f64 = 20_000.0;

pub enum Form {
    Listed,
    Integers {
        low: Option<i64>,
        high: Option<i64>,
    },
    /// Every value of its type, by the name of that.
    All(&'static str),
    /// The values that a channel or constructor with some of its fields can become.
    Completions(Value),
    /// Some atoms, and then a member of each field.
    Dotted(Vec<Value>, Vec<Field>),
    Tuples(Vec<Rc<Set>>),
    Subsets(Rc<Set>),
    Sequences(Rc<Set>),
    Maps(Rc<Set>, Rc<Set>),
    Union(Vec<Rc<Set>>),
    Intersection(Rc<Set>, Rc<Set>),
    Difference(Rc<Set>, Rc<Set>),
}

#[derive(Clone)]
pub struct Field {
    pub set: Rc<Set>,
    /// How many whole values each member has between its dots.
    pub width: usize,
}

pub struct Set {
    pub form: Form,
    /// In order, and normal.
    pub members: OnceCell<Rc<Row>>,
    /// What stands for the members in the normal form of a set that cannot be listed.
    name: OnceCell<String>,
    size: Cell<Option<f64>>,
    pub number: Cell<Option<EventSet>>,
}

impl Drop for Set {
    fn drop(&mut self) {
        if !matches!(self.form, Form::Listed) {
            release(std::mem::replace(&mut self.form, Form::Listed));
        }
    }
}

impl Set {
    pub fn new(form: Form) -> Rc<Set> {
        Rc::new(Set {
            form,
            members: OnceCell::new(),
            name: OnceCell::new(),
            size: Cell::new(None),
            number: Cell::new(None),
        })
    }

    /// Of normal values that are in order, each once.
    pub fn sorted(members: Vec<Value>) -> Rc<Set> {
        Set::of_row(Row::new(members))
    }

    pub fn of_row(members: Rc<Row>) -> Rc<Set> {
        let set = Set::new(Form::Listed);
        set.members.get_or_init(|| members);
        set
    }

    pub fn listed(&self) -> Option<&[Value]> {
        self.members.get().map(|it| &***it)
    }

    pub fn measure(&self) -> Option<Measure> {
        let named = |name: &String| Measure { hash: hash_of(name), weight: name.len() as u32, depth: 1 };
        self.members.get().map_or_else(|| self.name.get().map(named), |it| it.measure)
    }

    pub fn compare(&self, other: &Set) -> Ordering {
        if std::ptr::eq(self, other) {
            return Ordering::Equal;
        }
        (self.name.get(), self.listed()).cmp(&(other.name.get(), other.listed()))
    }

    pub fn width(&self, of_member: impl Fn(&Value) -> usize) -> usize {
        let mut set = self;
        loop {
            set = match (set.listed(), &set.form) {
                (Some(members), _) => return members.first().map_or(1, of_member),
                (_, Form::Dotted(prefix, fields)) if prefix.is_empty() => {
                    return fields.iter().map(|it| it.width).sum();
                }
                (_, Form::Intersection(first, _) | Form::Difference(first, _)) => first,
                (_, Form::Union(parts)) => match parts.iter().find(|it| it.listed().is_none_or(|it| !it.is_empty())) {
                    Some(part) => part,
                    None => return 1,
                },
                _ => return 1,
            }
        }
    }
}

impl Machine<'_> {
    pub fn as_set(&mut self, value: &Value) -> Result<Rc<Set>> {
        match self.force(value)? {
            Value::Set(set) => Ok(set),
            other => Err(self.unexpected("a set", &other)),
        }
    }

    /// Of normal values.
    pub fn set_of(&mut self, members: Vec<Value>) -> Result<Rc<Set>> {
        self.in_order(members).map(Set::of_row)
    }

    fn in_order(&mut self, mut members: Vec<Value>) -> Result<Rc<Row>> {
        self.spend(members.iter().map(|it| 1 + it.weight() / 8).sum())?;
        members.sort();
        members.dedup();
        Ok(Row::new(members))
    }

    /// A bound on the number of members, which is infinite for a recursive datatype.
    pub fn size(&mut self, set: &Set) -> Result<f64> {
        if let Some(size) = set.listed().map(|it| it.len() as f64).or(set.size.get()) {
            return Ok(size);
        }
        // Its fields come first, since evaluating them may ask for sizes.
        let expanded = if let Form::Completions(start) = &set.form { Some(self.expansion(start)?) } else { None };
        set.size.set(Some(f64::INFINITY));
        let size = self.nested(|it| it.size_of(expanded.as_deref().unwrap_or(set)));
        set.size.set(size.as_ref().ok().copied());
        size
    }

    fn size_of(&mut self, set: &Set) -> Result<f64> {
        let times = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let power = |base: f64, n: f64| {
            if base.is_finite() && n.is_finite() { base.powf(n).min(f64::MAX) } else { base.powf(n) }
        };
        Ok(match &set.form {
            Form::Listed | Form::Completions(_) => self.size(set)?,
            Form::Integers { low: Some(low), high: Some(high) } => {
                (i128::from(*high) - i128::from(*low) + 1).max(0) as f64
            }
            Form::Integers { .. } | Form::All(_) => f64::INFINITY,
            Form::Dotted(_, fields) => {
                fields.iter().try_fold(1.0, |size, it| self.size(&it.set).map(|it| times(size, it)))?
            }
            Form::Tuples(parts) => parts.iter().try_fold(1.0, |size, it| self.size(it).map(|it| times(size, it)))?,
            Form::Subsets(inner) => power(2.0, self.size(inner)?),
            Form::Sequences(inner) => times(self.size(inner)?, f64::INFINITY).max(1.0),
            Form::Maps(keys, values) => power(self.size(values)? + 1.0, self.size(keys)?),
            Form::Union(parts) => parts.iter().map(|it| self.size(it)).sum::<Result<_>>()?,
            Form::Intersection(a, b) => self.size(a)?.min(self.size(b)?),
            Form::Difference(a, _) => self.size(a)?,
        })
    }

    pub fn is_small(&mut self, set: &Set) -> Result<bool> {
        Ok(set.listed().is_some() || unless_circular(self.size(set))?.is_some_and(|size| size <= SMALL))
    }

    pub fn is_listable(&mut self, set: &Set) -> Result<bool> {
        Ok(set.listed().is_some() || self.size(set)? <= MAX_MEMBERS as f64)
    }

    /// Makes a set normal.
    pub fn settle(&mut self, set: &Rc<Set>) -> Result<()> {
        if self.is_listable(set)? {
            return self.members(set).map(drop);
        }
        let name = Printer::whole(self.program, self.state).complete(|it| it.set(set))?;
        self.spend(name.len())?;
        set.name.get_or_init(|| name);
        Ok(())
    }

    pub fn members(&mut self, set: &Rc<Set>) -> Result<Rc<Row>> {
        if let Some(members) = set.members.get() {
            return Ok(members.clone());
        } else if self.size(set)?.is_infinite() {
            return Err(Fault::Infinite(self.brief(&Value::Set(set.clone()))).unplaced());
        } else if !self.is_listable(set)? {
            return Err(too_large("this set"));
        }
        let members = self.nested(|it| it.list(set))?;
        let members = self.in_order(members)?;
        // A set that has a name keeps it, since normal values may hold it.
        Ok(if set.name.get().is_some() { members } else { set.members.get_or_init(|| members).clone() })
    }

    /// The members in any order, some perhaps twice.
    fn list(&mut self, set: &Rc<Set>) -> Result<Vec<Value>> {
        if self.size(set)? == 0.0 {
            return Ok(Vec::new());
        }
        match &set.form {
            Form::Integers { low: Some(low), high: Some(high) } => Ok((*low..=*high).map(Value::Int).collect()),
            Form::Listed | Form::Integers { .. } | Form::All(_) => Ok(Vec::new()),
            Form::Completions(start) => self.expansion(start).and_then(|it| self.members(&it)).map(|it| it.to_vec()),
            Form::Dotted(prefix, fields) => {
                let columns = fields.iter().map(|it| self.members(&it.set)).collect::<Result<Vec<_>>>()?;
                self.combinations(&columns, |row| {
                    Value::dotted(
                        &prefix.iter().chain(row.iter().flat_map(|it| it.atoms())).cloned().collect::<Vec<_>>(),
                    )
                })
            }
            Form::Tuples(parts) => {
                let columns = parts.iter().map(|it| self.members(it)).collect::<Result<Vec<_>>>()?;
                self.combinations(&columns, |row| Value::Tuple(Row::new(row.iter().copied().cloned().collect())))
            }
            Form::Subsets(inner) => {
                let options: Vec<_> = self.members(inner)?.iter().map(|it| vec![it.clone()]).collect();
                self.selections(options, |chosen| Value::Set(Set::sorted(chosen)))
            }
            Form::Maps(_, values) if self.size(values)? == 0.0 => Ok(vec![Value::Map(Row::new(Vec::new()))]),
            Form::Maps(keys, _) if self.size(keys)? == 0.0 => Ok(vec![Value::Map(Row::new(Vec::new()))]),
            Form::Maps(keys, values) => {
                let (keys, values) = (self.members(keys)?, self.members(values)?);
                let pairs = |key: &Value| values.iter().map(|value| Value::pair(key.clone(), value.clone())).collect();
                self.selections(keys.iter().map(pairs).collect(), |chosen| Value::Map(Row::new(chosen)))
            }
            Form::Sequences(_) => Ok(vec![Value::sequence(Vec::new())]),
            Form::Union(parts) => parts.iter().try_fold(Vec::new(), |mut all, part| {
                all.extend_from_slice(&self.members(part)?);
                Ok(all)
            }),
            Form::Intersection(a, b) if self.size(b)? < self.size(a)? => self.sifted(b, a, true),
            Form::Intersection(a, b) => self.sifted(a, b, true),
            Form::Difference(a, b) => self.sifted(a, b, false),
        }
    }

    /// The members of a set that are in another, or else those that are not.
    pub fn sifted(&mut self, set: &Rc<Set>, other: &Set, keep: bool) -> Result<Vec<Value>> {
        let mut kept = Vec::new();
        for member in self.members(set)?.iter() {
            if self.contains(other, member.atoms())? == keep {
                kept.push(member.clone());
            }
        }
        Ok(kept)
    }

    /// What `make` makes of each choice of one value from every column.
    fn combinations(&mut self, columns: &[Rc<Row>], make: impl Fn(&[&Value]) -> Value) -> Result<Vec<Value>> {
        let count: usize = columns.iter().map(|it| it.len()).fold(1, usize::saturating_mul);
        self.spend(count.saturating_mul(columns.len()).min(u32::MAX as usize))?;
        let mut row = Vec::new();
        let mut nth = |mut number: usize| {
            row.clear();
            for column in columns.iter().rev() {
                row.push(&column[number % column.len()]);
                number /= column.len();
            }
            row.reverse();
            make(&row)
        };
        Ok((0..count).map(&mut nth).collect())
    }

    /// What `make` makes of each choice of at most one value from every list.
    fn selections(&mut self, options: Vec<Vec<Value>>, make: impl Fn(Vec<Value>) -> Value) -> Result<Vec<Value>> {
        let mut all = vec![Vec::new()];
        for (at, values) in options.iter().enumerate() {
            self.spend(all.len() * values.len() * (at + 8))?;
            let extended =
                all.iter().flat_map(|chosen| values.iter().map(|it| [chosen, std::slice::from_ref(it)].concat()));
            all.extend(extended.collect::<Vec<_>>());
        }
        Ok(all.into_iter().map(make).collect())
    }

    /// Whether the normal value with these atoms is a member.
    pub fn contains(&mut self, set: &Set, atoms: &[Value]) -> Result<bool> {
        match set.listed() {
            Some(members) => {
                self.spend(1 + atoms.first().map_or(0, Value::weight) / 8)?;
                Ok(members.binary_search_by(|it| it.atoms().cmp(atoms)).is_ok())
            }
            None => self.nested(|it| it.describes(&set.form, atoms)),
        }
    }

    pub fn contains_all<'s>(&mut self, pairs: impl IntoIterator<Item = (&'s Rc<Set>, &'s Value)>) -> Result<bool> {
        for (set, value) in pairs {
            if !self.contains(set, value.atoms())? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn describes(&mut self, form: &Form, atoms: &[Value]) -> Result<bool> {
        match (form, atoms) {
            (Form::All(_), _) => Ok(true),
            (Form::Integers { low, high }, [Value::Int(n)]) => {
                Ok(low.is_none_or(|it| it <= *n) && high.is_none_or(|it| *n <= it))
            }
            (Form::Completions(start), [Value::Head(head), ..]) if atoms.starts_with(start.atoms()) => {
                self.layout(*head).and_then(|fields| self.fills(&fields, &atoms[1..]))
            }
            (Form::Dotted(prefix, fields), _) if atoms.starts_with(prefix) => {
                self.fills(fields, &atoms[prefix.len()..])
            }
            (Form::Tuples(sets), [Value::Tuple(parts)]) => self.contains_all(sets.iter().zip(parts.iter())),
            (Form::Subsets(inner), [Value::Set(subset)]) => self.is_subset(subset, inner),
            (Form::Sequences(inner), [Value::Sequence(items, _)]) => {
                self.contains_all(items.iter().map(|it| (inner, it)))
            }
            (Form::Maps(keys, values), [Value::Map(entries)]) => {
                let entries = entries.iter().map(|it| self.as_pair(it)).collect::<Result<Vec<_>>>()?;
                self.contains_all(entries.into_iter().flat_map(|(key, value)| [(keys, key), (values, value)]))
            }
            (Form::Union(parts), _) => parts.iter().try_fold(false, |found, it| Ok(found || self.contains(it, atoms)?)),
            (Form::Intersection(a, b), _) => Ok(self.contains(a, atoms)? && self.contains(b, atoms)?),
            (Form::Difference(a, b), _) => Ok(self.contains(a, atoms)? && !self.contains(b, atoms)?),
            _ => Ok(false),
        }
    }
}
