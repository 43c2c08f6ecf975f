//! Values that depend on conditions: merging them, and comparing them. It must not know terms.

use super::evaluate::Evaluator;
use super::stop::Outcome;
use super::value::Value;
use peri_hol::logic::as_constant;
use peri_kernel::Type;
use peri_solvers::circuits::{Bit, Truth};
use std::rc::Rc;

impl Evaluator<'_> {
    /// `if condition then yes else no`
    pub fn merge(&mut self, condition: Bit, yes: &Value, no: &Value) -> Outcome<Value> {
        self.circuit.spend(1)?;
        if condition.positive() == Bit::TRUE {
            return Ok(if condition == Bit::TRUE { yes } else { no }.clone());
        } else if let Some(merged) = self.merge_alike(condition, yes, no)? {
            return Ok(merged);
        }
        let mut cases: Vec<(Bit, Value)> = Vec::new();
        for (side, value) in [(condition, yes), (!condition, no)] {
            'cases: for (inner, case) in value.cases() {
                let guard = self.circuit.and(side, inner);
                if guard == Bit::FALSE {
                    continue;
                }
                self.circuit.spend(cases.len())?;
                for earlier in cases.iter_mut().filter(|_| side != condition) {
                    if let Some(merged) = self.merge_alike(condition, &earlier.1, &case)? {
                        *earlier = (self.circuit.or(earlier.0, guard), merged);
                        continue 'cases;
                    }
                }
                cases.push((guard, case));
            }
        }
        Ok(if let [(_, only)] = &cases[..] { only.clone() } else { Value::Cases(cases.into()) })
    }

    /// Merges two values that need no cases at the top.
    fn merge_alike(&mut self, condition: Bit, yes: &Value, no: &Value) -> Outcome<Option<Value>> {
        Ok(Some(match (yes, no) {
            (Value::Truth(_), Value::Truth(_) | Value::Open) | (Value::Open, Value::Truth(_)) => Value::Truth(Truth {
                surely: self.circuit.choose(condition, yes.truth().surely, no.truth().surely),
                maybe: self.circuit.choose(condition, yes.truth().maybe, no.truth().maybe),
            }),
            (Value::Number(a), Value::Number(b)) if a == b => yes.clone(),
            (Value::Real(a), Value::Real(b)) if a == b => yes.clone(),
            (Value::Function(_, f), Value::Function(_, g)) if Rc::ptr_eq(f, g) => yes.clone(),
            (Value::Open, Value::Open) => Value::Open,
            (Value::Data(_, xs), Value::Data(_, ys)) if !xs.is_empty() && Rc::ptr_eq(xs, ys) => yes.clone(),
            (Value::Data(c, xs), Value::Data(d, ys)) if as_constant(c) == as_constant(d) => {
                let fields = xs.iter().zip(ys.iter()).map(|(x, y)| self.merge(condition, x, y));
                Value::Data(c.clone(), fields.collect::<Outcome<_>>()?)
            }
            _ => return Ok(None),
        }))
    }

    /// Applies `each` to every case of the value, and merges the results.
    pub fn split(
        &mut self,
        value: &Value,
        each: &mut dyn FnMut(&mut Self, &Value) -> Outcome<Value>,
    ) -> Outcome<Value> {
        let Value::Cases(cases) = value else { return each(self, value) };
        let mut merged = None;
        for (guard, case) in cases.iter().rev() {
            let result = each(self, case)?;
            merged = Some(match merged {
                Some(others) => self.merge(*guard, &result, &others)?,
                None => result,
            });
        }
        Ok(merged.unwrap_or(Value::Open))
    }

    /// `if condition then yes else no`, where the condition may be open.
    pub fn branch(&mut self, condition: Truth, yes: &Value, no: &Value) -> Outcome<Value> {
        let otherwise = match condition.surely == condition.maybe {
            true => no.clone(),
            false => self.merge(condition.maybe, &Value::Open, no)?,
        };
        self.merge(condition.surely, yes, &otherwise)
    }

    pub fn equal(&mut self, a: &Value, b: &Value) -> Outcome<Truth> {
        self.circuit.spend(1)?;
        Ok(match (a, b) {
            (Value::Wildcard, _) | (_, Value::Wildcard) => Truth::TRUE,
            (Value::Cases(cases), other) | (other, Value::Cases(cases)) => {
                let mut any = Truth::FALSE;
                for (guard, case) in cases.iter() {
                    let here = self.equal(case, other)?.and(Truth::of(*guard), &mut self.circuit);
                    any = any.or(here, &mut self.circuit);
                }
                any
            }
            (Value::Truth(p), Value::Truth(q)) => {
                let neither = p.or(*q, &mut self.circuit).signed(false);
                p.and(*q, &mut self.circuit).or(neither, &mut self.circuit)
            }
            (Value::Number(m), Value::Number(n)) => Truth::of(self.circuit.zero(&m.minus(n))),
            (Value::Real(x), Value::Real(y)) => Truth::of(self.circuit.zero(&x.minus(y).numerator)),
            (Value::Data(c, _), Value::Data(..)) if self.is_trajectory(c) => self.equal_trajectories(a, b)?,
            (Value::Data(c, _), Value::Data(d, _)) if as_constant(c) != as_constant(d) => Truth::FALSE,
            (Value::Data(_, xs), Value::Data(_, ys)) if Rc::ptr_eq(xs, ys) => Truth::TRUE,
            (Value::Data(_, xs), Value::Data(_, ys)) => {
                let mut all = Truth::TRUE;
                for (x, y) in xs.iter().zip(ys.iter()) {
                    if all != Truth::FALSE {
                        all = self.equal(x, y)?.and(all, &mut self.circuit);
                    }
                }
                all
            }
            (Value::Function(_, f), Value::Function(_, g)) if Rc::ptr_eq(f, g) => Truth::TRUE,
            (Value::Function(domain, _), Value::Function(..)) => self.equal_functions(*domain, a, b)?,
            _ => Truth::OPEN,
        })
    }

    fn equal_functions(&mut self, domain: Type, f: &Value, g: &Value) -> Outcome<Truth> {
        let agree_at = |this: &mut Self, x: &Value| {
            let (left, right) = (this.apply(f, x)?, this.apply(g, x)?);
            this.equal(&left, &right)
        };
        if let (Some(some), Some(more)) = (self.all_keys(f)?, self.all_keys(g)?) {
            let mut keys = some.iter().chain(&more);
            return keys.try_fold(Truth::TRUE, |all, key| Ok(agree_at(self, key)?.and(all, &mut self.circuit)));
        }
        let first = self.circuit.next_unknown();
        let (x, valid) = self.unknown(domain, self.bounds.size + 1)?;
        let differ = agree_at(self, &x)?.signed(false).and(Truth::of(valid), &mut self.circuit);
        Ok(self.project(first, differ)?.signed(false))
    }

    /// `∃ … • truth`, over the unknowns from `first` on.
    pub fn project(&mut self, first: usize, truth: Truth) -> Outcome<Truth> {
        let surely = self.circuit.project(first, truth.surely)?;
        let maybe = if truth.maybe == truth.surely { surely } else { self.circuit.project(first, truth.maybe)? };
        Ok(Truth { surely, maybe })
    }
}
