//! Values for the unknowns of a circuit, and what its formulas come to under them.
//! It must not know how they are found.

use super::circuit::{Bit, Circuit, Node, Operation};
use crate::linear::{Linear, Var};
use crate::rationals::Rational;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

/// Any unknown that it does not mention is false or zero.
#[derive(Default)]
pub struct Assignment {
    pub(super) bits: FxHashSet<Var>,
    pub(super) numbers: FxHashMap<Var, BigInt>,
    pub(super) reals: FxHashMap<Var, Rational>,
    pub(super) known: FxHashMap<Bit, bool>,
}

impl Assignment {
    pub fn number(&self, circuit: &Circuit, form: &Linear) -> BigInt {
        if circuit.meets_reals(form) {
            return self.fraction(circuit, form).to_integer();
        }
        let value = |x: Var| match circuit.derivation(x) {
            Some((operation, a, b)) => operation.compute(&self.number(circuit, a), &self.number(circuit, b)),
            None => self.numbers.get(&x).cloned().unwrap_or_default(),
        };
        form.terms.iter().fold(form.constant.clone(), |sum, (x, coefficient)| sum + coefficient * value(*x))
    }

    pub fn fraction(&self, circuit: &Circuit, form: &Linear) -> Rational {
        let value = |x: Var| {
            let Some((operation, a, b)) = circuit.derivation(x) else {
                let whole = || self.numbers.get(&x).cloned().unwrap_or_default().into();
                return self.reals.get(&x).cloned().unwrap_or_else(whole);
            };
            let (a, b) = (self.fraction(circuit, a), self.fraction(circuit, b));
            match operation {
                Operation::Product => a * b,
                Operation::Ratio if !b.is_zero() => a / b,
                _ => operation.compute(&a.floor().to_integer(), &b.to_integer()).into(),
            }
        };
        form.terms.iter().fold(form.constant.clone().into(), |sum: Rational, (x, c)| sum + value(*x) * c)
    }

    pub fn holds(&mut self, circuit: &Circuit, bit: Bit) -> bool {
        let value = self.known.get(&bit.positive()).copied().unwrap_or_else(|| match circuit.node(bit) {
            Node::True => true,
            Node::Input(x) => self.bits.contains(x),
            Node::And(a, b) => self.holds(circuit, *a) && self.holds(circuit, *b),
            Node::AtLeastZero(form) if circuit.is_real(form) => !self.fraction(circuit, form).is_negative(),
            Node::Zero(form) if circuit.is_real(form) => self.fraction(circuit, form).is_zero(),
            Node::AtLeastZero(form) => !self.number(circuit, form).is_negative(),
            Node::Zero(form) => self.number(circuit, form).bits() == 0,
        });
        self.known.insert(bit.positive(), value);
        value != bit.is_negated()
    }
}
