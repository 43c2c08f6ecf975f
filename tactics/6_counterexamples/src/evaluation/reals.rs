//! The constants of the reals, on exact fractions. It must not know how quantifiers are searched.

use super::bounds::{Limit, MAX_OPERATIONS};
use super::evaluate::Evaluator;
use super::stop::Outcome;
use super::value::Value;
use crate::real_names::constant;
use peri_budgets::errors::MAX_PRODUCT_BITS;
use peri_solvers::rationals::Fraction;

impl Evaluator<'_> {
    /// Whether the library's reals are imported. If not, a type called `real` is the model's own.
    pub fn has_reals(&self) -> bool {
        self.knowledge.signature.original_constant(constant::real_of_int).is_some()
    }

    /// The built-in operation of that name. A unary one has the same operand twice.
    pub fn calculate_real(&mut self, name: &str, a: &Value, b: &Value) -> Outcome<Value> {
        self.split(a, &mut |this, first| match (name, first) {
            (constant::real | constant::real_of_int, Value::Number(whole)) => Ok(Value::Real(whole.clone().into())),
            (constant::real_negate, Value::Real(a)) => Ok(Value::Real(a.negated())),
            (constant::floor, Value::Real(a)) => Ok(Value::Number(this.circuit.floor(a))),
            (_, Value::Real(a)) => this.split(b, &mut |this, second| {
                Ok(if let Value::Real(b) = second { this.combine(name, a, b) } else { Value::Open })
            }),
            _ => Ok(Value::Open),
        })
    }

    fn combine(&mut self, name: &str, a: &Fraction, b: &Fraction) -> Value {
        let bits = |it: &Fraction| it.numerator.bits() + it.denominator.bits();
        let operations = self.circuit.operations_in(&a.numerator) + self.circuit.operations_in(&b.numerator);
        match name {
            constant::real_le => Value::bit(self.circuit.at_least_zero(&b.minus(a).numerator)),
            _ if bits(a) + bits(b) > MAX_PRODUCT_BITS => self.give_up(Limit::Bits),
            constant::real_add => Value::Real(a.plus(b)),
            _ if operations >= MAX_OPERATIONS => self.give_up(Limit::Operations),
            constant::real_mul => Value::Real(self.circuit.times(a, b)),
            _ => Value::Real(self.circuit.over(a, b)),
        }
    }
}
