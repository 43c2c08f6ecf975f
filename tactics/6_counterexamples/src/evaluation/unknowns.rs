//! The most general value of a type, within a size: any number, a list up to some length, a function
//! that is constant or a line apart from a few points. It is simplest where all its bits are false.
//! It must not know which values will be chosen.

use super::evaluate::{Call, Evaluator};
use super::stop::Outcome;
use super::value::{Function, Row, Slot, Value};
use crate::names::{constant, types};
use crate::real_names;
use peri_hol::Knowledge;
use peri_hol::arith::real::is_real;
use peri_hol::logic::{apply, as_constant, as_type_app, lambdas, split_function};
use peri_kernel::{Term, Type};
use peri_solvers::circuits::Bit;

impl Evaluator<'_> {
    /// With what must hold of its unknowns: that naturals are not negative.
    pub fn unknown(&mut self, ty: Type, size: usize) -> Outcome<(Value, Bit)> {
        let mut builder = Builder { evaluator: self, valid: Bit::TRUE };
        Ok((builder.any(ty, size)?, builder.valid))
    }
}

/// The constructors of a datatype, at that type.
pub fn constructors(knowledge: &Knowledge, ty: Type) -> Vec<Term> {
    knowledge.constructors_at(ty)
}

/// The constructor of a record or a pair.
pub fn record_constructor(knowledge: &Knowledge, ty: Type) -> Option<Term> {
    let (op, _) = as_type_app(ty)?;
    let is_record = knowledge.signature.record(op).is_some() || knowledge.signature.is_original_type(op, types::pair);
    constructors(knowledge, ty).pop().filter(|_| is_record)
}

/// Whether the type, or one that it is made from, is `wanted`.
pub fn contains(ty: Type, wanted: &dyn Fn(Type) -> bool) -> bool {
    wanted(ty) || as_type_app(ty).is_some_and(|(_, parts)| parts.iter().any(|part| contains(*part, wanted)))
}

/// Whether the type is made from a function, a predicate, a set or a partial function.
fn has_function(knowledge: &Knowledge, ty: Type) -> bool {
    let is_collection = |ty| {
        [types::expr, types::set, types::pfun].iter().any(|name| knowledge.signature.type_arguments(ty, name).is_some())
    };
    contains(ty, &|part| part.as_fun().is_some() || is_collection(part))
}

/// `λ c x • c - x` and `λ c x • x + c`, as far as the type has them. A function that must be injective
/// or increasing cannot be constant nearly everywhere.
fn lines(knowledge: &Knowledge, ty: Type) -> Outcome<Vec<Term>> {
    let (c, x) = (Term::var("c", ty), Term::var("x", ty));
    let mut lines = Vec::new();
    let sums = [constant::int_add, constant::add, real_names::constant::real_add].map(|name| (name, [&x, &c]));
    for (name, operands) in [(constant::int_sub, [&c, &x])].into_iter().chain(sums) {
        if let Some(body) = knowledge.constant(name).ok().and_then(|operator| apply(&operator.term(), operands).ok()) {
            lines.push(lambdas(&[c.clone(), x.clone()], &body)?);
        }
    }
    Ok(lines)
}

/// The constructors that need the fewest levels of the types that lead back to their own.
fn shallowest(knowledge: &Knowledge, choices: &[Term], leads_back: &dyn Fn(Type) -> bool) -> Vec<Term> {
    let fields = |constructor: &Term| split_function(constructor.ty()).0.into_iter().filter(|field| leads_back(*field));
    let (mut types, mut pending, mut built) = (Vec::new(), Vec::from_iter(choices.iter().flat_map(fields)), Vec::new());
    while let Some(ty) = pending.pop() {
        if !types.contains(&ty) {
            types.push(ty);
            pending.extend(constructors(knowledge, ty).iter().flat_map(fields));
        }
    }
    for _ in 0..=types.len() {
        let is_ready = |constructor: &&Term| fields(constructor).all(|field| built.contains(&field));
        let ready = Vec::from_iter(choices.iter().filter(is_ready).cloned());
        if !ready.is_empty() {
            return ready;
        }
        built =
            types.iter().copied().filter(|ty| constructors(knowledge, *ty).iter().any(|it| is_ready(&it))).collect();
    }
    Vec::new()
}

struct Builder<'e, 'k> {
    evaluator: &'e mut Evaluator<'k>,
    valid: Bit,
}

impl Builder<'_, '_> {
    fn bit(&mut self) -> Bit {
        self.evaluator.circuit.new_bit()
    }

    fn any(&mut self, ty: Type, size: usize) -> Outcome<Value> {
        self.evaluator.circuit.spend(1)?;
        let signature = &self.evaluator.knowledge.signature;
        let parts = |name| signature.type_arguments(ty, name);
        if ty == Type::bool() {
            Ok(Value::bit(self.bit()))
        } else if parts(types::int).or(parts(types::nat)).is_some() {
            let circuit = &mut self.evaluator.circuit;
            let number = circuit.new_number();
            let sign = if parts(types::nat).is_some() { circuit.at_least_zero(&number) } else { Bit::TRUE };
            self.valid = circuit.and(self.valid, sign);
            Ok(Value::Number(number))
        } else if self.evaluator.has_reals() && is_real(self.evaluator.knowledge, ty) {
            Ok(Value::Real(self.evaluator.circuit.new_real().into()))
        } else if parts(real_names::types::trajectory).is_some() && self.evaluator.has_reals() {
            // One segment, so a bound on size has mattered.
            self.evaluator.limited.size = true;
            let segment = self.evaluator.segment_at(ty)?;
            let fields = split_function(segment.ty()).0.into_iter().map(|field| self.any(field, size));
            let fields = fields.collect::<Outcome<Vec<Value>>>()?;
            self.evaluator.signal(real_names::constant::segment, &segment, &fields)
        } else if let Some(code_point) = signature.character_constructor().filter(|it| split_function(it.ty()).1 == ty)
        {
            // The simplest characters are letters.
            let code = self.evaluator.circuit.new_number().shifted(b'a');
            let sign = self.evaluator.circuit.at_least_zero(&code);
            self.valid = self.evaluator.circuit.and(self.valid, sign);
            Ok(Value::Data(code_point, [Value::Number(code)].into()))
        } else if let Some((domain, range)) = ty.as_fun() {
            self.function(domain, range, size, Self::any)
        } else if let Some([element]) = parts(types::set) {
            self.set(*element, size)
        } else if let Some([domain, range]) = parts(types::pfun) {
            let empty = Value::function(*domain, Function::Constant(self.evaluator.option(*range, None)?));
            self.table(*domain, size, empty, &mut |this| {
                let (key, value) = (this.any(*domain, size)?, this.any(*range, size)?);
                Ok((key, this.evaluator.option(*range, Some(&value))?))
            })
        } else if let (Some([alphabet, range]), [wrap]) =
            (parts(types::expr), &constructors(self.evaluator.knowledge, ty)[..])
        {
            Ok(Value::Data(wrap.clone(), [self.function(*alphabet, *range, size, Self::observations)?].into()))
        } else {
            self.data(ty, constructors(self.evaluator.knowledge, ty), size)
        }
    }

    /// A value that is built by one of these constructors.
    fn data(&mut self, ty: Type, mut choices: Vec<Term>, size: usize) -> Outcome<Value> {
        let fields = |constructor: &Term| split_function(constructor.ty()).0;
        let knowledge = self.evaluator.knowledge;
        let is_in_family = !knowledge.families_of(ty).is_empty();
        let leads_back =
            |field: Type| contains(field, &|part| part == ty) || is_in_family && knowledge.can_hold(field, ty);
        let recursions =
            |constructor: &Term| fields(constructor).into_iter().filter(|field| leads_back(*field)).count();
        choices.sort_by_key(recursions);
        let is_recursive = choices.last().is_some_and(|last| recursions(last) > 0);
        self.evaluator.limited.size |= is_recursive;
        let is_choice = choices.len() > 1;
        if size == 0 && is_recursive {
            choices = shallowest(knowledge, &choices, &leads_back);
        }
        let passed: Vec<Bit> = choices.iter().skip(1).map(|_| self.bit()).collect();
        let mut values = Vec::new();
        for constructor in &choices {
            // A tree shares out its size, so that it has about as many nodes as a list.
            let inner = if is_recursive && is_choice {
                size.saturating_sub(1).div_ceil(recursions(constructor).max(1))
            } else {
                size
            };
            let part = |field| self.any(field, if leads_back(field) { inner } else { inner.max(1) });
            values.push(Value::Data(
                constructor.clone(),
                fields(constructor).into_iter().map(part).collect::<Outcome<_>>()?,
            ));
        }
        let last = values.pop().unwrap_or(Value::Open);
        values
            .iter()
            .zip(passed)
            .rev()
            .try_fold(last, |later, (value, passed)| self.evaluator.merge(passed, &later, value))
    }

    fn function(
        &mut self,
        domain: Type,
        range: Type,
        size: usize,
        key: fn(&mut Self, Type, usize) -> Outcome<Value>,
    ) -> Outcome<Value> {
        let usual = self.any(range, size)?;
        let mut rest = Value::function(domain, Function::Constant(usual.clone()));
        if domain == range && size > 1 {
            for line in lines(self.evaluator.knowledge, domain)? {
                let (is_chosen, line) = (self.bit(), Call::closed(&line, vec![Slot::Value(usual.clone())]));
                let line = self.evaluator.run(line)?;
                rest = self.evaluator.merge(is_chosen, &line, &rest)?;
            }
        }
        self.table(domain, size, rest, &mut |this| Ok((key(this, domain, size)?, this.any(range, size)?)))
    }

    /// `rest` under as many as `count` rows.
    fn table(
        &mut self,
        domain: Type,
        count: usize,
        mut rest: Value,
        row: &mut dyn FnMut(&mut Self) -> Outcome<(Value, Value)>,
    ) -> Outcome<Value> {
        let count = count.clamp(1, if domain == Type::bool() { 2 } else { usize::MAX });
        self.evaluator.limited.size = true;
        let mut present = Bit::TRUE;
        for more in (0..count).map(|_| self.bit()).collect::<Vec<_>>() {
            present = self.evaluator.circuit.and(present, more);
            let (key, value) = row(self)?;
            rest = Value::function(domain, Function::Override(Row { present, key, value }, rest));
        }
        Ok(rest)
    }

    fn set(&mut self, element: Type, size: usize) -> Outcome<Value> {
        let knowledge = self.evaluator.knowledge;
        let channels = constructors(knowledge, element);
        if channels.first().and_then(as_constant).is_some_and(|first| knowledge.signature.is_channel(first)) {
            return self.events(element, &channels, size);
        }
        // A set of functions must list its elements, since a quantifier could not try them all.
        let full = if has_function(knowledge, element) { Bit::FALSE } else { self.bit() };
        let constant = Value::function(element, Function::Constant(Value::bit(full)));
        self.table(element, size, constant, &mut |this| Ok((this.any(element, size)?, Value::bit(!full))))
    }

    /// Whole channels, and a few exceptions. It is as large as it can be, so that as a set of
    /// refusals it leaves just the events that are offered.
    fn events(&mut self, event: Type, channels: &[Term], size: usize) -> Outcome<Value> {
        let mut set = Value::function(event, Function::Constant(Value::bit(Bit::TRUE)));
        for channel in channels.iter().rev() {
            let fields: Vec<Value> = split_function(channel.ty()).0.iter().map(|_| Value::Wildcard).collect();
            let key = Value::Data(channel.clone(), fields.into());
            set = Value::function(
                event,
                Function::Override(Row { present: self.bit(), key, value: Value::bit(Bit::FALSE) }, set),
            );
        }
        let (mut exceptional, mut count) = (channels.to_vec(), 2 * size.max(1) + 1);
        if self.evaluator.is_lean() {
            // Comparing sets under a quantifier over events is what costs most.
            let is_plain = |field: &Type| !has_function(self.evaluator.knowledge, *field);
            exceptional.retain(|channel| split_function(channel.ty()).0.iter().all(is_plain));
            count = 1;
        }
        if exceptional.iter().all(|channel| channel.ty() == event) {
            return Ok(set);
        }
        self.table(event, count, set, &mut |this| {
            Ok((this.data(event, exceptional.clone(), size)?, Value::bit(this.bit())))
        })
    }

    /// Values for some of the variables of an alphabet, and wildcards for the others.
    fn observations(&mut self, ty: Type, size: usize) -> Outcome<Value> {
        let Some(constructor) = record_constructor(self.evaluator.knowledge, ty) else {
            let (matters, value) = (self.bit(), self.any(ty, size)?);
            return self.evaluator.merge(matters, &value, &Value::Wildcard);
        };
        let fields = split_function(constructor.ty()).0.into_iter().map(|field| self.observations(field, size));
        Ok(Value::Data(constructor.clone(), fields.collect::<Outcome<_>>()?))
    }
}
