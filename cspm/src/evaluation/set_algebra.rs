//! The ways in which a script makes and compares sets.

use super::machine::{MAX_MEMBERS, Machine, too_large};
use super::sets::{Field, Form, Set};
use super::values::{Env, Value};
use crate::errors::Result;
use crate::tree::{Collection, Id, Items, Product, Statement};
use std::rc::Rc;

impl Machine<'_> {
    /// `{…}` or `{| … |}`.
    pub fn set(
        &mut self,
        collection: Collection,
        items: &Items,
        statements: &[Statement],
        env: &Env,
    ) -> Result<Rc<Set>> {
        let (mut members, mut parts) = (Vec::new(), Vec::new());
        self.each(statements, env, &mut |it, env| {
            match items {
                Items::Range(low, high) => {
                    let (low, high) = it.bounds(*low, *high, env)?;
                    parts.push(Set::new(Form::Integers { low: Some(low), high }));
                }
                Items::Listed(listed) if collection == Collection::Productions => {
                    listed.iter().try_for_each(|id| it.with(*id, env, Self::completions).map(|set| parts.push(set)))?;
                }
                Items::Listed(listed) => {
                    listed.iter().try_for_each(|id| it.eval_normal(*id, env).map(|member| members.push(member)))?;
                }
            }
            if members.len() + parts.len() > MAX_MEMBERS { Err(too_large("this set")) } else { Ok(()) }
        })?;
        if parts.is_empty() { self.set_of(members) } else { self.union(parts) }
    }

    pub fn union(&mut self, mut parts: Vec<Rc<Set>>) -> Result<Rc<Set>> {
        parts.retain(|it| it.listed().is_none_or(|members| !members.is_empty()));
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        let are_listed = parts.iter().all(|it| it.listed().is_some());
        let union = Set::new(Form::Union(parts));
        if are_listed && self.is_listable(&union)? || self.is_small(&union)? {
            // Without its parts, so that a set that grows in a loop does not keep all that it has been.
            return self.members(&union).map(Set::of_row);
        }
        Ok(union)
    }

    pub fn intersection(&mut self, a: Rc<Set>, b: Rc<Set>) -> Result<Rc<Set>> {
        let (a, b) = if b.listed().is_some_and(|few| a.listed().is_none_or(|it| few.len() < it.len())) {
            (b, a)
        } else {
            (a, b)
        };
        if self.is_small(&a)? {
            self.sifted(&a, &b, true).map(Set::sorted)
        } else {
            Ok(Set::new(Form::Intersection(a, b)))
        }
    }

    pub fn difference(&mut self, a: Rc<Set>, b: Rc<Set>) -> Result<Rc<Set>> {
        Ok(match (&a.form, &b.form) {
            _ if self.is_small(&a)? => Set::sorted(self.sifted(&a, &b, false)?),
            (&Form::Integers { low, high }, &Form::Integers { low: cut, high: None }) => {
                match cut.and_then(|it| it.checked_sub(1)) {
                    Some(last) => Set::new(Form::Integers { low, high: Some(high.map_or(last, |it| it.min(last))) }),
                    None => Set::sorted(Vec::new()),
                }
            }
            _ => Set::new(Form::Difference(a, b)),
        })
    }

    pub fn is_empty(&mut self, set: &Rc<Set>) -> Result<bool> {
        match set.form {
            Form::Integers { .. } | Form::Completions(_) => {
                Ok(self.size(set)? == 0.0 || self.is_small(set)? && self.members(set)?.is_empty())
            }
            Form::All(_) | Form::Subsets(_) | Form::Sequences(_) | Form::Maps(..) => Ok(false),
            _ => Ok(self.members(set)?.is_empty()),
        }
    }

    pub fn is_subset(&mut self, a: &Rc<Set>, b: &Rc<Set>) -> Result<bool> {
        match (&a.form, &b.form) {
            _ if Rc::ptr_eq(a, b) || self.size(a)? == 0.0 => Ok(true),
            (Form::Integers { low, high }, Form::Integers { low: least, high: most }) => {
                Ok(least <= low && most.is_none_or(|most| high.is_some_and(|it| it <= most)))
            }
            (Form::Integers { .. }, _) if self.size(a)? > self.size(b)? => Ok(false),
            _ => self.members(a).and_then(|members| self.contains_all(members.iter().map(|it| (b, it)))),
        }
    }

    pub fn same_set(&mut self, a: &Rc<Set>, b: &Rc<Set>) -> Result<bool> {
        let (first, second) = (self.normal(&Value::Set(a.clone()))?, self.normal(&Value::Set(b.clone()))?);
        self.spend(first.weight().min(second.weight()) / 8)?;
        let (a, b) = if a.listed().is_some() { (a, b) } else { (b, a) };
        Ok(first == second || b.listed().is_none() && self.is_subset(a, b)? && self.is_subset(b, a)?)
    }

    /// A set, or the product that dots or a tuple make of some sets.
    pub fn as_type(&mut self, value: &Value) -> Result<Rc<Set>> {
        let (product, parts) = match self.force(value)? {
            Value::Dot(parts) => (Product::Dotted, parts),
            Value::Tuple(parts) => (Product::Tupled, parts),
            other => return self.as_set(&other),
        };
        let sets = parts.iter().map(|part| self.nested(|it| it.as_type(part))).collect::<Result<_>>()?;
        Ok(self.product(product, sets))
    }

    pub fn product(&mut self, product: Product, sets: Vec<Rc<Set>>) -> Rc<Set> {
        Set::new(if product == Product::Tupled {
            Form::Tuples(sets)
        } else {
            Form::Dotted(Vec::new(), self.fields(sets))
        })
    }

    /// The fields that some sets make, with each dotted product opened.
    pub fn fields(&self, sets: Vec<Rc<Set>>) -> Vec<Field> {
        let opened = sets.into_iter().flat_map(|set| match &set.form {
            Form::Dotted(prefix, fields) if prefix.is_empty() && fields.len() < 100 => fields.clone(),
            _ => vec![Field { width: set.width(|member| self.split(member.atoms()).count()), set }],
        });
        opened.collect()
    }

    pub fn subtype(&mut self, alternatives: &[(Id, Vec<Id>)], env: &Env) -> Result<Rc<Set>> {
        let mut parts = Vec::new();
        for (head, sets) in alternatives {
            let sets = sets.iter().map(|it| self.with(*it, env, Self::as_set)).collect::<Result<_>>()?;
            let mut fields = self.fields(sets);
            parts.push(self.with(*head, env, |it, value| {
                let Value::Head(head) = *value else { return Err(it.unexpected("a constructor", value)) };
                let mut given: usize = fields.iter().map(|field| field.width).sum();
                if given < it.program[head].arity {
                    let is_given = |field: &&Field| given.checked_sub(field.width).map(|left| given = left).is_some();
                    fields.extend(it.layout(head)?.iter().skip_while(is_given).cloned());
                }
                Ok(Set::new(Form::Dotted(vec![value.clone()], fields)))
            })?);
        }
        Ok(Set::new(Form::Union(parts)))
    }
}
