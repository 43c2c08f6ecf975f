//! From a symbolic value and an assignment to a closed term, written as a user would write it.
//! It must not know how the assignment was found.

use super::collections::has_wildcard;
use super::evaluate::Evaluator;
use super::stop::Outcome;
use super::unknowns::{constructors, record_constructor};
use super::value::{Function, Row, Scope, Slot, Value};
use crate::names::{constant, types};
use num_bigint::BigInt;
use peri_hol::Knowledge;
use peri_hol::logic::*;
use peri_kernel::{Constant, Kind, Term, Type};
use peri_solvers::circuits::{Assignment, Bit};
use peri_syntax::Signature;

pub struct Reader<'e, 'k> {
    pub(super) evaluator: &'e mut Evaluator<'k>,
    pub(super) assignment: Assignment,
    /// How many functions are being written, each as the result of the last.
    binders: usize,
}

impl<'e, 'k> Reader<'e, 'k> {
    pub fn new(evaluator: &'e mut Evaluator<'k>, assignment: Assignment) -> Self {
        Reader { evaluator, assignment, binders: 0 }
    }

    fn holds(&mut self, bit: Bit) -> bool {
        self.assignment.holds(&self.evaluator.circuit, bit)
    }

    /// The case that holds.
    pub(super) fn resolve(&mut self, value: &Value) -> Value {
        value.cases().into_iter().find(|(guard, _)| self.holds(*guard)).map_or(Value::Open, |(_, case)| case)
    }

    fn constant(&self, name: &str, ty: Type) -> Outcome<Term> {
        Ok(Term::constant(self.evaluator.knowledge.constant(name)?, ty)?)
    }

    fn call(&self, name: &str, args: &[&Term]) -> Outcome<Term> {
        Ok(apply_constant(self.evaluator.knowledge.constant(name)?, args.iter().copied())?)
    }

    pub fn term(&mut self, value: &Value, ty: Type) -> Outcome<Term> {
        self.evaluator.circuit.spend(1)?;
        let signature = &self.evaluator.knowledge.signature;
        match self.resolve(value) {
            Value::Truth(truth) => Ok(if self.holds(truth.surely) { mk_true() } else { mk_false() }),
            Value::Number(form) => {
                let number = self.assignment.number(&self.evaluator.circuit, &form);
                let is_int = signature.type_arguments(ty, types::int).is_some();
                let numeral =
                    if is_int { signature.int_numeral(&number) } else { signature.nat_numeral(number.magnitude()) };
                numeral.map_or_else(|| self.constant(constant::arbitrary, ty), Ok)
            }
            Value::Real(fraction) => self.real(&fraction),
            Value::Data(constructor, _) if self.evaluator.is_trajectory(&constructor) => self.trajectory(value, ty),
            Value::Data(constructor, fields) => {
                let built = self.applied(&constructor, &fields)?;
                match (signature.type_arguments(ty, types::expr), as_constant(&constructor), built.as_app()) {
                    (Some([alphabet, _]), Some(wrap), Some((_, function)))
                        if has_variables(signature, *alphabet) || is_constant(function) =>
                    {
                        let observation = fresh_argument(function, &[])?;
                        Ok(signature.lift(wrap, &observation, &body_at(function, &observation)?)?)
                    }
                    _ => Ok(built),
                }
            }
            function @ Value::Function(..) => {
                match (signature.type_arguments(ty, types::set), signature.type_arguments(ty, types::pfun)) {
                    (Some([element]), _) => self.set(&function, *element, ty),
                    (_, Some([domain, range])) => self.map(&function, *domain, *range, ty),
                    _ => self.function(&function, ty),
                }
            }
            _ => self.constant(constant::arbitrary, ty),
        }
    }

    fn applied(&mut self, constant: &Term, args: &[Value]) -> Outcome<Term> {
        let mut typed = args.iter().zip(split_function(constant.ty()).0);
        typed.try_fold(constant.clone(), |call, (value, ty)| Ok(Term::app(&call, &self.term(value, ty)?)?))
    }

    /// The distinct keys of a finite collection and its values there, in their natural order.
    fn entries(&mut self, collection: &Value, domain: Type, is_set: bool) -> Outcome<Option<Vec<(Term, Value)>>> {
        let Some(support) = self.evaluator.support(collection)?.filter(|support| self.holds(support.complete)) else {
            return Ok(None);
        };
        let listed = if is_set { self.evaluator.elements(collection)? } else { None };
        let points: Vec<(Value, Value)> = match listed {
            Some(elements) => elements
                .into_iter()
                .filter(|(member, _)| self.holds(member.surely))
                .map(|(_, key)| (key, Value::bit(Bit::TRUE)))
                .collect(),
            None => support
                .keys
                .into_iter()
                .map(|key| Ok((key.clone(), self.evaluator.apply(collection, &key)?)))
                .collect::<Outcome<_>>()?,
        };
        let mut entries: Vec<(Term, Value)> = Vec::new();
        for (key, value) in points {
            let term = self.term(&key, domain)?;
            if entries.iter().all(|(earlier, _)| *earlier != term) {
                entries.push((term, self.resolve(&value)));
            }
        }
        entries.sort_by_cached_key(|(key, _)| rank(self.evaluator.knowledge, key));
        Ok(Some(entries))
    }

    /// The rows that make a difference, the innermost first, and the function under them.
    fn rows(&mut self, function: &Value) -> Outcome<(Vec<Row>, Value)> {
        let function = self.resolve(function);
        let Value::Function(_, kind) = &function else { return Ok((Vec::new(), function)) };
        let (row, rest) = match &**kind {
            Function::Override(row, rest) => (row, rest),
            Function::Within(_, inner) => return self.rows(inner),
            _ => return Ok((Vec::new(), function)),
        };
        let (mut rows, base) = self.rows(rest)?;
        if !self.holds(row.present) {
            return Ok((rows, base));
        }
        let mut matters = match as_constant_function(&base) {
            Some(usual) => !self.agree(usual, &row.value)?,
            None => true,
        };
        for earlier in &rows {
            matters |= self.agree(&earlier.key, &row.key)?;
        }
        rows.extend(matters.then(|| row.clone()));
        Ok((rows, base))
    }

    fn agree(&mut self, a: &Value, b: &Value) -> Outcome<bool> {
        let equal = self.evaluator.equal(a, b)?;
        Ok(self.holds(equal.surely))
    }

    /// A set that is not finite is `UNIV ∖ others` if it can be.
    fn set(&mut self, set: &Value, element: Type, ty: Type) -> Outcome<Term> {
        let empty = self.constant(constant::empty, ty)?;
        if let Some(mut entries) = self.entries(set, element, true)? {
            entries.retain(|(_, member)| self.holds(member.truth().surely));
            return entries.iter().rev().try_fold(empty, |rest, (key, _)| self.call(constant::insert, &[key, &rest]));
        }
        let (mut rows, base) = self.rows(set)?;
        let Some(full) = as_constant_function(&base).map(|usual| self.holds(usual.truth().surely)) else {
            let predicate = self.function(set, Type::fun(element, Type::bool()))?;
            return self.call(constant::Collect, &[&predicate]);
        };
        let (mut others, x) = (empty.clone(), Term::var("e", element));
        if rows.iter().all(|row| self.holds(row.value.truth().surely) != full) {
            // No row takes back what another adds, so the order is free. Each key goes in front of the last.
            let mut ranked = Vec::new();
            for row in rows {
                let single = if has_wildcard(&row.key) { None } else { Some(self.term(&row.key, element)?) };
                ranked.push((single.map(|key| rank(self.evaluator.knowledge, &key)), row));
            }
            ranked.sort_by(|a, b| b.0.cmp(&a.0));
            rows = ranked.into_iter().map(|(_, row)| row).collect();
        }
        for row in rows {
            let adds = self.holds(row.value.truth().surely) != full;
            let single = if has_wildcard(&row.key) { None } else { Some(self.term(&row.key, element)?) };
            let part = match &single {
                Some(key) => self.call(constant::insert, &[key, if adds { &others } else { &empty }])?,
                None => {
                    let predicate = Term::lambda(&x, &self.matches(&row.key, &x)?)?;
                    self.call(constant::Collect, &[&predicate])?
                }
            };
            others = match adds {
                true if single.is_some() || others == empty => part,
                true => self.call(constant::set_union, &[&others, &part])?,
                false => self.call(constant::set_diff, &[&others, &part])?,
            };
        }
        match (full, self.constant(constant::UNIV, ty)?) {
            (false, _) => Ok(others),
            (true, all) if others == empty => Ok(all),
            (true, all) => self.call(constant::set_diff, &[&all, &others]),
        }
    }

    fn map(&mut self, map: &Value, domain: Type, range: Type, ty: Type) -> Outcome<Term> {
        let Some(entries) = self.entries(map, domain, false)? else {
            let optional = self.call(constant::Some, &[&Term::var("x", range)])?.ty();
            let table = self.function(map, Type::fun(domain, optional))?;
            return self.call(constant::tabulate, &[&table]);
        };
        let mut term = self.constant(constant::empty_map, ty)?;
        for (key, entry) in entries {
            if let Value::Data(_, fields) = entry
                && let [value] = &fields[..]
            {
                let value = self.term(value, range)?;
                term = self.call(constant::update, &[&term, &key, &value])?;
            }
        }
        Ok(term)
    }

    fn function(&mut self, function: &Value, ty: Type) -> Outcome<Term> {
        let (rows, base) = self.rows(function)?;
        let (Some((domain, range)), Value::Function(_, kind)) = (ty.as_fun(), &base) else {
            return self.constant(constant::arbitrary, ty);
        };
        let name = match record_constructor(self.evaluator.knowledge, domain) {
            Some(_) => "s",
            None => ["x", "y", "z"][self.binders % 3],
        };
        let x = Term::var(name, domain);
        let whole = match &**kind {
            Function::Closure(term, scope) => self.closure(term, scope, &mut Vec::new())?,
            Function::Partial(constant, args) => self.applied(constant, args)?,
            _ => Term::lambda(&x, &self.result(as_constant_function(&base).unwrap_or(&Value::Open), range)?)?,
        };
        if rows.is_empty() {
            return Ok(whole);
        }
        let mut body = body_at(&whole, &x)?;
        for row in rows {
            let (hit, value) = (self.matches(&row.key, &x)?, self.result(&row.value, range)?);
            body = match (is_true(&value), is_false(&value)) {
                _ if is_true(&hit) => value,
                (true, _) if is_false(&body) => hit,
                (true, _) => mk_disj(&hit, &body)?,
                (_, true) if is_true(&body) => as_not(&hit).map_or_else(|| mk_not(&hit), |p| Ok(p.clone()))?,
                (_, true) => mk_conj(&mk_not(&hit)?, &body)?,
                _ => self.call(constant::ite, &[&hit, &value, &body])?,
            };
        }
        Ok(Term::lambda(&x, &body)?)
    }

    fn result(&mut self, value: &Value, ty: Type) -> Outcome<Term> {
        self.binders += 1;
        let term = self.term(value, ty);
        self.binders -= 1;
        term
    }

    /// The formula that says that `subject` fits the key.
    fn matches(&mut self, key: &Value, subject: &Term) -> Outcome<Term> {
        let knowledge = self.evaluator.knowledge;
        match self.resolve(key) {
            Value::Wildcard => Ok(mk_true()),
            Value::Truth(truth) => Ok(if self.holds(truth.surely) { subject.clone() } else { mk_not(subject)? }),
            Value::Data(_, fields) if has_wildcard(key) && record_constructor(knowledge, subject.ty()).is_some() => {
                let mut parts = Vec::new();
                for (position, (field, lens)) in fields.iter().zip(lenses(knowledge, subject.ty())?).enumerate() {
                    let part = match has_variables(&knowledge.signature, subject.ty()) {
                        true => self.call(constant::get, &[&lens, subject])?,
                        false => self.call(if position == 0 { constant::fst } else { constant::snd }, &[subject])?,
                    };
                    parts.extend(
                        conjunct_terms(&self.matches(field, &part)?).into_iter().filter(|p| !is_true(p)).cloned(),
                    );
                }
                Ok(mk_conjs(&parts)?)
            }
            Value::Data(channel, fields) if fields.iter().any(|field| matches!(field, Value::Wildcard)) => {
                let names = name_variants("v".into()).zip(split_function(channel.ty()).0);
                let values: Vec<Term> = names.map(|(name, ty)| Term::var(name, ty)).collect();
                Ok(mk_existses(&values, mk_eq(subject, &apply(&channel, &values)?)?)?)
            }
            key => Ok(mk_eq(subject, &self.term(&key, subject.ty())?)?),
        }
    }

    /// The term with the values of its scope written in. `local` are the variables bound inside it.
    fn closure(&mut self, term: &Term, scope: &Scope, local: &mut Vec<Term>) -> Outcome<Term> {
        self.evaluator.circuit.spend(1)?;
        match (term.kind(), term.ty().as_fun()) {
            _ if term.dangling() == 0 => Ok(term.clone()),
            (Kind::App(f, x), _) => {
                let call = body_at(&self.closure(f, scope, local)?, &self.closure(x, scope, local)?)?;
                Ok(without_zero(self.evaluator.knowledge, &call).clone())
            }
            (Kind::Abs(name, body), Some((domain, _))) => {
                let x = fresh_var(*name, domain, &local.iter().collect::<Vec<_>>());
                local.push(x.clone());
                let body = self.closure(body, scope, local);
                local.pop();
                Ok(Term::lambda(&x, &body?)?)
            }
            _ => {
                let index = term.dangling() as usize - 1;
                let Some(outer) = index.checked_sub(local.len()) else {
                    return Ok(local[local.len() - 1 - index].clone());
                };
                let value = self.evaluator.force(scope.iter().nth(outer).unwrap_or(&Slot::Value(Value::Open)))?;
                self.term(&value, term.ty())
            }
        }
    }
}

/// `a` for `a + 0`, and any other term as it is.
fn without_zero<'t>(knowledge: &Knowledge, term: &'t Term) -> &'t Term {
    let sum =
        [constant::add, constant::int_add].iter().find_map(|name| as_binary(term, knowledge.constant(name).ok()?));
    sum.filter(|(_, b)| as_number(knowledge, b) == Some(BigInt::ZERO)).map_or(term, |(a, _)| a)
}

fn as_number(knowledge: &Knowledge, term: &Term) -> Option<BigInt> {
    knowledge.signature.as_int_numeral(term).or_else(|| knowledge.signature.as_nat_numeral(term).map(Into::into))
}

/// Sorts numbers by size, and data by their constructors as declared and then by their parts.
fn rank(knowledge: &Knowledge, value: &Term) -> Vec<BigInt> {
    if let Some(number) = as_number(knowledge, value) {
        return vec![number];
    }
    let Some(position) = constructors(knowledge, value.ty()).iter().position(|it| it == head(value)) else {
        return vec![value.digest().into()];
    };
    let parts = arguments(value).into_iter().flat_map(|part| rank(knowledge, part));
    std::iter::once(position.into()).chain(parts).collect()
}

/// Whether the type is a record, or a pair with one in it.
fn has_variables(signature: &Signature, ty: Type) -> bool {
    match signature.type_arguments(ty, types::pair) {
        Some(halves) => halves.iter().any(|half| has_variables(signature, *half)),
        None => as_type_app(ty).is_some_and(|(op, _)| signature.record(op).is_some()),
    }
}

fn is_constant(function: &Term) -> bool {
    matches!(function.kind(), Kind::Abs(_, body) if body.dangling() == 0)
}

fn as_constant_function(function: &Value) -> Option<&Value> {
    let Value::Function(_, kind) = function else { return None };
    if let Function::Constant(value) = &**kind { Some(value) } else { None }
}

/// The variables of a record, or the two halves of a pair, in the order of its constructor.
fn lenses(knowledge: &Knowledge, ty: Type) -> Outcome<Vec<Term>> {
    let constants = match as_type_app(ty).and_then(|(op, _)| knowledge.signature.record(op)) {
        Some(record) => record.fields.iter().chain(&record.rest).copied().collect(),
        None => vec![knowledge.constant(constant::unprimed)?, knowledge.constant(constant::primed)?],
    };
    let at_type = |lens: Constant| {
        let mut types = Vec::new();
        if let Some((_, [_, whole])) = as_type_app(lens.ty()) {
            whole.matches(ty, &mut types);
        }
        Ok(Term::constant(lens, lens.ty().subst(&types))?)
    };
    constants.into_iter().map(at_type).collect()
}
