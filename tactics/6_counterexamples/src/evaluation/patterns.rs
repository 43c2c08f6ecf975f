//! Values against patterns, and the calls of functions that were defined by a measure.
//! It must not know what the values are wanted for.

use super::evaluate::{Call, Evaluator};
use super::stop::Outcome;
use super::value::{Function, Slot, Value};
use crate::names::{constant, types};
use peri_hol::logic::{arguments, as_constant, function_type, head};
use peri_kernel::{Kind, Term, Type};
use peri_solvers::circuits::Truth;
use peri_solvers::linear::Linear;

/// How often a recursion with several calls is unrolled on an unknown number.
const BRANCHING_ROUNDS: usize = 3;
/// How many smaller numbers are tried for an unknown argument, inside a call on a known one.
const MAX_SMALLER_CALLS: usize = 100;

impl Evaluator<'_> {
    /// `fits_pattern(subject, pattern)`, or else `pattern_parts`. Where the subject may or may not fit, the parts are
    /// those that it has if it does.
    pub fn matched(&mut self, name: &str, function: &Term, subject: &Value, pattern: &Value) -> Outcome<Value> {
        let Some((pattern, count)) = self.pattern_of(pattern) else { return Ok(Value::Open) };
        let mut values = vec![Value::Open; count];
        let fits = self.fit(subject, &pattern, &mut values)?;
        if name == constant::fits_pattern {
            return Ok(Value::Truth(fits));
        }
        let tuple = function.ty().as_fun().and_then(|(_, rest)| rest.as_fun()).map(|(_, tuple)| tuple);
        match tuple.filter(|_| fits != Truth::FALSE) {
            Some(ty) => self.tuple_of(ty, values),
            None => Ok(Value::Open),
        }
    }

    /// The body of `λ (x, y) • …`, and the number of its variables.
    fn pattern_of(&self, pattern: &Value) -> Option<(Term, usize)> {
        let Value::Function(_, function) = pattern else { return None };
        let under = |term| self.knowledge.signature.under_tuple(term);
        let (body, count) = match &**function {
            Function::Closure(term, _) => under(term)?,
            Function::Partial(_, curried) => match &curried[..] {
                [Value::Function(_, first)]
                    if let Function::Closure(term, _) = &**first
                        && let Kind::Abs(_, rest) = term.kind() =>
                {
                    under(rest).map(|(body, count)| (body, count + 1))?
                }
                _ => return None,
            },
            _ => return None,
        };
        (body.dangling() as usize <= count).then(|| (body.clone(), count))
    }

    /// Whether the value fits. It notes the `values` of the variables, innermost first.
    fn fit(&mut self, value: &Value, pattern: &Term, values: &mut [Value]) -> Outcome<Truth> {
        if let Kind::Bound(index) = pattern.kind() {
            values[*index as usize] = value.clone();
            return Ok(Truth::TRUE);
        } else if pattern.dangling() == 0 {
            let literal = self.run(Call::closed(pattern, Vec::new()))?;
            return self.equal(value, &literal);
        } else if let Some((base, offset)) = self.knowledge.signature.as_offset(pattern) {
            let offset = Linear::number(offset);
            let enough = self.calculate(constant::le, &Value::Number(offset.clone()), value)?.truth();
            let rest = self.calculate(constant::add, value, &Value::Number(offset.negated()))?;
            return Ok(self.fit(&rest, base, values)?.and(enough, &mut self.circuit));
        }
        let constructor = as_constant(head(pattern)).filter(|it| self.knowledge.is_constructor(*it));
        let (mut fits, mut found) = (Truth::FALSE, None);
        for (guard, case) in value.cases() {
            let here = match &case {
                Value::Data(own, _) if constructor.is_some() && as_constant(own) != constructor => continue,
                Value::Data(..) if constructor.is_some() => {
                    found = Some(match found {
                        Some(others) => self.merge(guard, &case, &others)?,
                        None => case.clone(),
                    });
                    Truth::TRUE
                }
                _ => Truth::OPEN,
            };
            fits = here.and(Truth::of(guard), &mut self.circuit).or(fits, &mut self.circuit);
        }
        if let Some(Value::Data(_, fields)) = found {
            for (field, part) in fields.iter().zip(arguments(pattern)) {
                fits = self.fit(field, part, values)?.and(fits, &mut self.circuit);
            }
        }
        Ok(fits)
    }

    /// The `values` are in the opposite order.
    fn tuple_of(&mut self, ty: Type, mut values: Vec<Value>) -> Outcome<Value> {
        let first = values.pop().unwrap_or(Value::Open);
        let Some(parts) = self.knowledge.signature.type_arguments(ty, types::pair).filter(|_| !values.is_empty())
        else {
            return Ok(first);
        };
        let pair = Term::constant(self.knowledge.constant(constant::Pair)?, function_type(parts, ty))?;
        let rest = self.tuple_of(parts[1], values)?;
        Ok(Value::Data(pair, [first, rest].into()))
    }

    /// The recursion ends on known values. On any others, each call uses up one of the rounds.
    pub fn measured(&mut self, function: &Term, body: &Term, args: &[Value]) -> Outcome<Value> {
        let run = |this: &mut Self| this.run(Call::closed(body, args.iter().cloned().map(Slot::Value).collect()));
        let unknown = Vec::from_iter((0..args.len()).filter(|position| !is_known(&args[*position])));
        let (position, number) = match unknown[..] {
            [] => {
                self.known_calls.push((function.clone(), args.to_vec()));
                let value = run(self);
                self.known_calls.pop();
                return value;
            }
            [only] if let Value::Number(number) = &args[only] => (only, number),
            _ => return Ok(self.unrolled(run)?.unwrap_or(Value::Open)),
        };
        let (mut value, count) = match self.known_argument(function, position) {
            // The number comes from a quantifier in the body, as in `∀ k • k < n ⇒ f(k)`.
            Some(own) => (Value::Open, own),
            // Unrolling several calls at each level would multiply their cases.
            None if branches(body, function) => {
                let (rounds, unrollings) = (self.rounds_left(), self.unrollings);
                self.unrollings += rounds.saturating_sub(BRANCHING_ROUNDS);
                let general = self.unrolled(run);
                self.unrollings = unrollings;
                (general?.unwrap_or(Value::Open), rounds + 1)
            }
            None => return Ok(self.unrolled(run)?.unwrap_or(Value::Open)),
        };
        for small in (0..count).map(Linear::number) {
            let (is_it, mut known) = (self.circuit.zero(&number.minus(&small)), args.to_vec());
            known[position] = Value::Number(small);
            let there = self.run(Call::closed(function, known.into_iter().map(Slot::Value).collect()))?;
            value = self.merge(is_it, &there, &value)?;
        }
        Ok(value)
    }

    /// The small number at this position, if the call in progress is of this function and on known values.
    fn known_argument(&self, function: &Term, position: usize) -> Option<usize> {
        let (_, args) = self.known_calls.last().filter(|(own, _)| own == function)?;
        let Value::Number(number) = &args[position] else { return None };
        usize::try_from(number.as_number()?).ok().filter(|own| *own <= MAX_SMALLER_CALLS)
    }
}

/// Whether the body has several recursive calls.
fn branches(body: &Term, function: &Term) -> bool {
    let mut calls = 0;
    body.visit(&mut |part| {
        calls += usize::from(part == function);
        true
    });
    calls > 1
}

fn is_known(value: &Value) -> bool {
    match value {
        Value::Truth(truth) => [Truth::TRUE, Truth::FALSE].contains(truth),
        Value::Number(number) => number.as_number().is_some(),
        Value::Data(_, fields) => fields.iter().all(is_known),
        Value::Function(..) => true,
        _ => false,
    }
}
