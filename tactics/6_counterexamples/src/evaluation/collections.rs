//! Sets and partial functions. They are functions that, if they can, also list their elements.
//! It must not know how quantifiers are searched.

use super::evaluate::{Call, Evaluator};
use super::stop::Outcome;
use super::value::{Function, Row, Slot, Support, Value};
use crate::names::constant;
use peri_hol::definitions::unfold;
use peri_hol::logic::{arguments, as_constant, as_type_app, lambdas, split_function};
use peri_kernel::{Term, Type};
use peri_solvers::circuits::{Bit, Truth};
use peri_solvers::linear::Linear;

/// A longer interval is not listed.
const MAX_INTERVAL: usize = 64;
/// Copying so many keys counts as one step.
const KEYS_PER_STEP: usize = 16;

impl Evaluator<'_> {
    pub fn collection(&mut self, name: &str, constant: &Term, args: &[Value]) -> Outcome<Value> {
        let parts = as_type_app(split_function(constant.ty()).1).map_or(&[][..], |(_, parts)| parts);
        let point = |domain: Type, key: &Value, value, rest: &Value| {
            Value::function(
                domain,
                Function::Override(Row { present: Bit::TRUE, key: key.clone(), value }, rest.clone()),
            )
        };
        Ok(match (name, args, parts) {
            (constant::member, [x, set], _) => self.apply(set, x)?,
            (constant::finite, [set], _) => Value::Truth(Truth {
                surely: self.support(set)?.map_or(Bit::FALSE, |it| it.complete),
                maybe: Bit::TRUE,
            }),
            (constant::set_sum, [set, summand], _) => self.sum(set, summand)?,
            (constant::empty, _, [domain]) => Value::function(*domain, Function::Constant(Value::bit(Bit::FALSE))),
            (constant::insert, [x, set], [domain]) => point(*domain, x, Value::bit(Bit::TRUE), set),
            (constant::empty_map, _, [domain, range]) => {
                Value::function(*domain, Function::Constant(self.option(*range, None)?))
            }
            (constant::update, [f, key, value], [domain, range]) => {
                point(*domain, key, self.option(*range, Some(value))?, f)
            }
            (constant::remove, [f, key], [domain, range]) => point(*domain, key, self.option(*range, None)?, f),
            (_, [_, ..], [domain]) => {
                let set = self.by_definition(constant, args)?;
                match self.support_of_result(name, args)? {
                    Some(support) => match self.listed(*domain, &support, &set)? {
                        Some(listed) => listed,
                        None => Value::function(*domain, Function::Within(support, set)),
                    },
                    None => set,
                }
            }
            _ => Value::Open,
        })
    }

    /// `None` or `Some(value)`, for values of this type.
    pub fn option(&self, ty: Type, value: Option<&Value>) -> Outcome<Value> {
        let some = Term::app(&self.instance(constant::Some, ty)?, &Term::var("x", ty))?;
        let constructor = match value {
            Some(_) => self.instance(constant::Some, ty)?,
            None => Term::constant(self.knowledge.constant(constant::None)?, some.ty())?,
        };
        Ok(Value::Data(constructor, value.into_iter().cloned().collect()))
    }

    /// The library's constant, with `ty` for its type variables.
    fn instance(&self, name: &str, ty: Type) -> Outcome<Term> {
        let constant = self.knowledge.constant(name)?;
        let types: Vec<_> = constant.ty().vars().iter().map(|variable| (*variable, ty)).collect();
        Ok(Term::constant(constant, constant.ty().subst(&types))?)
    }

    fn by_definition(&mut self, constant: &Term, args: &[Value]) -> Outcome<Value> {
        let body = match self.memory.bodies.get(constant) {
            Some(body) => body.clone(),
            None => {
                let types = split_function(constant.ty()).0.into_iter().enumerate();
                let call = types.map(|(i, ty)| Term::var(format!("x{i}").as_str(), ty));
                let call = call.into_iter().try_fold(constant.clone(), |call, x| Term::app(&call, &x))?;
                let Some(equation) = unfold(self.knowledge, &call)? else { return Ok(Value::Open) };
                let body = lambdas(&arguments(&call).into_iter().cloned().collect::<Vec<_>>(), equation.sides()?.1)?;
                self.memory.bodies.entry(constant.clone()).or_insert(body).clone()
            }
        };
        self.run(Call::closed(&body, args.iter().cloned().map(Slot::Value).collect()))
    }

    fn support_of_result(&mut self, name: &str, args: &[Value]) -> Outcome<Option<Support>> {
        Ok(match (name, args) {
            (constant::dom | constant::set_diff, [whole, ..]) => self.support(whole)?,
            (constant::set_inter, [a, b]) => self.support(a)?.or(self.support(b)?),
            (constant::set_union, [a, b]) => self.support(a)?.zip(self.support(b)?).map(|(a, b)| Support {
                complete: self.circuit.and(a.complete, b.complete),
                keys: [a.keys, b.keys].concat(),
            }),
            (constant::image, [f, set]) => match self.support(set)? {
                Some(Support { complete, keys }) => {
                    Some(Support { complete, keys: keys.iter().map(|key| self.apply(f, key)).collect::<Outcome<_>>()? })
                }
                None => None,
            },
            (constant::interval | constant::int_interval, [Value::Number(low), Value::Number(high)]) => {
                let width = high.minus(low);
                self.limited.size |= width.as_number().is_none();
                let most = self.memory.stretched(MAX_INTERVAL);
                let count = width
                    .as_number()
                    .map_or(2 * self.bounds.size, |width| usize::try_from(width + 1u8).unwrap_or(0).min(most));
                Some(Support {
                    complete: !self.circuit.at_least_zero(&width.minus(&Linear::number(count))),
                    keys: (0..count).map(|offset| Value::Number(low.clone().shifted(offset))).collect(),
                })
            }
            _ => None,
        })
    }

    /// The set as a table, if it is sure to lie within the keys and it is determined which of them it has.
    fn listed(&mut self, domain: Type, support: &Support, set: &Value) -> Outcome<Option<Value>> {
        if support.complete != Bit::TRUE {
            return Ok(None);
        }
        let mut listed = Value::function(domain, Function::Constant(Value::bit(Bit::FALSE)));
        for key in support.keys.iter().rev() {
            let member = self.apply(set, key)?.truth();
            if member.surely != member.maybe {
                return Ok(None);
            } else if member.surely != Bit::FALSE {
                let row = Row { present: member.surely, key: key.clone(), value: Value::bit(Bit::TRUE) };
                listed = Value::function(domain, Function::Override(row, listed));
            }
        }
        Ok(Some(listed))
    }

    /// When the value is false or `None`.
    fn is_absent(&self, value: &Value) -> Bit {
        match value {
            Value::Truth(truth) => !truth.maybe,
            Value::Data(constructor, _) => Bit::TRUE.signed(
                as_constant(constructor).is_some_and(|c| self.knowledge.signature.is_original(c, constant::None)),
            ),
            _ => Bit::FALSE,
        }
    }

    /// Nothing if the collection is given by a formula.
    pub fn support(&mut self, collection: &Value) -> Outcome<Option<Support>> {
        let mut all = Support { complete: Bit::TRUE, keys: Vec::new() };
        for (guard, case) in collection.cases() {
            let Value::Function(_, function) = case else { return Ok(None) };
            let Support { complete, keys } = match &*function {
                Function::Within(support, _) => support.clone(),
                Function::Constant(value) => Support { complete: self.is_absent(value), keys: Vec::new() },
                Function::Override(row, rest) => {
                    let Some(mut support) = self.support(rest)? else { return Ok(None) };
                    if has_wildcard(&row.key) {
                        let harmless = self.circuit.or(!row.present, self.is_absent(&row.value));
                        support.complete = self.circuit.and(support.complete, harmless);
                    } else {
                        support.keys.insert(0, row.key.clone());
                    }
                    support
                }
                Function::Closure(..) | Function::Partial(..) => return Ok(None),
            };
            let complete = self.circuit.or(!guard, complete);
            all.complete = self.circuit.and(all.complete, complete);
            self.circuit.spend(1 + keys.len() / KEYS_PER_STEP)?;
            all.keys.extend(keys);
        }
        Ok(Some(all))
    }

    /// The elements of a set that is sure to be finite, each with the condition that it is one.
    pub fn elements(&mut self, set: &Value) -> Outcome<Option<Vec<(Truth, Value)>>> {
        let Some(keys) = self.all_keys(set)? else { return Ok(None) };
        // Rows that only add need no comparison with one another, which for predicates is dear.
        let (mut added, mut rest) = (Vec::new(), set);
        while let Value::Function(_, function) = rest
            && let Function::Override(row, earlier) = &**function
            && row.value.truth() == Truth::TRUE
        {
            added.push((Truth::of(row.present), row.key.clone()));
            rest = earlier;
        }
        if added.len() == keys.len() {
            return Ok(Some(added));
        }
        keys.into_iter().map(|key| Ok((self.apply(set, &key)?.truth(), key))).collect::<Outcome<_>>().map(Some)
    }

    /// Keys that are sure to include every element.
    pub fn all_keys(&mut self, collection: &Value) -> Outcome<Option<Vec<Value>>> {
        Ok(self.support(collection)?.filter(|support| support.complete == Bit::TRUE).map(|support| support.keys))
    }

    fn sum(&mut self, set: &Value, summand: &Value) -> Outcome<Value> {
        let Some(Support { complete, keys }) = self.support(set)? else { return Ok(Value::Open) };
        let zero = Value::Number(Linear::number(0));
        let mut total = zero.clone();
        for (position, key) in keys.iter().enumerate() {
            let mut counts = self.apply(set, key)?.truth();
            for earlier in &keys[..position] {
                counts = self.equal(key, earlier)?.signed(false).and(counts, &mut self.circuit);
            }
            let part = self.apply(summand, key)?;
            let part = self.branch(counts, &part, &zero)?;
            total = self.calculate(constant::add, &total, &part)?;
        }
        self.merge(complete, &total, &Value::Open)
    }
}

pub fn has_wildcard(key: &Value) -> bool {
    match key {
        Value::Wildcard => true,
        Value::Data(_, fields) => fields.iter().any(has_wildcard),
        Value::Cases(cases) => cases.iter().any(|(_, case)| has_wildcard(case)),
        _ => false,
    }
}
