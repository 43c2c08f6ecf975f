//! Operations on the reals of a circuit, and the values that decide a quantifier which meets them.
//! It must not know the terms that they stand for.

use super::circuit::{Bit, Circuit, Node, Operation};
use super::halt::Outcome;
use crate::linear::{Linear, Var};
use crate::rationals::{Fraction, Rational};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashSet;

/// Tried for an unknown under a product, a division or a floor, as numerators and denominators.
const LIKELY: [(i8, i8); 7] = [(0, 1), (1, 1), (-1, 1), (2, 1), (-2, 1), (1, 2), (-1, 2)];

/// Where an interval of values may start.
#[derive(PartialEq)]
pub enum Start {
    At(Fraction),
    /// Closer above this than anything else in the formula.
    Above(Fraction),
    VerySmall,
}

impl Circuit {
    pub fn times(&mut self, a: &Fraction, b: &Fraction) -> Fraction {
        let scale = Rational::new(1.into(), &a.denominator * &b.denominator);
        Fraction::from(self.operate(Operation::Product, &a.numerator, &b.numerator)).scaled(&scale)
    }

    /// Dividing by zero gives zero.
    pub fn over(&mut self, a: &Fraction, b: &Fraction) -> Fraction {
        match b.as_number() {
            Some(divisor) => a.scaled(&if divisor.is_zero() { divisor } else { divisor.recip() }),
            None => {
                let ratio = Linear::var(self.derive((Operation::Ratio, a.numerator.clone(), b.numerator.clone())));
                Fraction::from(ratio).scaled(&Rational::new(b.denominator.clone(), a.denominator.clone()))
            }
        }
    }

    pub fn floor(&mut self, a: &Fraction) -> Linear {
        self.operate(Operation::Quotient, &a.numerator, &Linear::number(a.denominator.clone()))
    }

    /// `form = numerator / denominator`
    pub(super) fn is_fraction(&mut self, form: &Linear, numerator: BigInt, denominator: i32) -> Bit {
        self.zero(&form.scaled(&denominator.into()).shifted(-numerator))
    }

    /// That the number is within `size` of zero, and if it is real, a fraction with this denominator.
    pub(super) fn is_small(&mut self, number: &Linear, size: i32, denominator: i32) -> Bit {
        if !self.is_real(number) {
            return self.between(-size, number, size);
        }
        (-size * denominator..=size * denominator).fold(Bit::FALSE, |others, numerator| {
            let here = self.is_fraction(number, numerator.into(), denominator);
            self.or(others, here)
        })
    }

    /// What is linear about a product or a ratio of reals, near these values of its operands.
    pub(super) fn corrections(&mut self, x: Var, [a_value, b_value]: [Rational; 2]) -> Vec<Bit> {
        let Some((operation, a, b)) = self.derivation(x).cloned() else { return Vec::new() };
        let [result, a, b] = [Linear::var(x), a, b].map(Fraction::from);
        let (a_excess, b_excess) = (a.minus(&(&a_value).into()), b.minus(&(&b_value).into()));
        if operation == Operation::Ratio {
            let quotient = self.over(&a, &(&b_value).into());
            let (here, law) = (self.zero(&b_excess.numerator), self.zero(&result.minus(&quotient).numerator));
            return vec![self.or(!here, law)];
        }
        // This is `a_excess * b_excess`, whose sign follows from theirs.
        let product = result.minus(&a.scaled(&b_value)).minus(&b_excess.scaled(&a_value));
        let correction = |(i, j): (i8, i8)| {
            let [p, q, pq] = [(&a_excess, i), (&b_excess, j), (&product, i * j)]
                .map(|(form, sign)| self.at_least_zero(&form.numerator.scaled(&sign.into())));
            let both = self.and(p, q);
            self.or(!both, pq)
        };
        [(1, 1), (1, -1), (-1, 1), (-1, -1)].map(correction).into()
    }

    /// The values of `x` to try in the conjunction, unless no real has a part in its atoms. They are exact where `x`
    /// is not an operand of a product, a division or a floor.
    pub(super) fn starts(&mut self, x: Var, conjuncts: &[Bit]) -> Outcome<Option<Vec<Start>>> {
        let (mut seen, mut pending) = (FxHashSet::default(), conjuncts.to_vec());
        let (mut starts, mut meets_reals, mut is_hidden, mut solved) = (Vec::new(), false, false, None);
        while let Some(part) = pending.pop() {
            if self.newest(part) != Some(x) || !seen.insert(part) {
                continue;
            }
            self.spend(1)?;
            let holds = !part.is_negated();
            let (form, is_equation) = match self.node(part) {
                Node::True | Node::Input(_) => return Ok(None),
                Node::And(a, b) => {
                    pending.extend([a.signed(holds), b.signed(holds)]);
                    continue;
                }
                Node::Zero(form) => (form, true),
                Node::AtLeastZero(form) => (form, false),
            };
            meets_reals |= self.meets_reals(form);
            is_hidden |= self.hides(x, form);
            let Some(root) = Fraction::root(form, x).filter(|_| !self.hides(x, form)) else { continue };
            if is_equation && holds && conjuncts.contains(&part) {
                solved = Some(root);
            } else if is_equation || form.coefficient(x).is_some_and(Signed::is_positive) == holds {
                starts.push(if holds { Start::At(root) } else { Start::Above(root) });
            }
        }
        if !meets_reals {
            return Ok(None);
        } else if let Some(root) = solved {
            starts = vec![Start::At(root)];
        } else if is_hidden {
            self.has_guessed = true;
            let near = |start: &Start| match start {
                Start::At(root) | Start::Above(root) => root.clone(),
                Start::VerySmall => Linear::default().into(),
            };
            let roots: Vec<Fraction> = starts.iter().chain([&Start::VerySmall]).map(near).collect();
            let offsets = LIKELY.map(|(above, below)| Fraction::from(&Rational::new(above.into(), below.into())));
            starts = roots.iter().flat_map(|root| offsets.iter().map(|by| Start::At(root.plus(by)))).collect();
        } else {
            starts.push(Start::VerySmall);
        }
        let is_real = self.is_real(&Linear::var(x));
        let rounded = |start| match start {
            Start::At(root) if !is_real => Start::At(self.floor(&root.negated()).negated().into()),
            Start::Above(root) if !is_real => Start::At(self.floor(&root).shifted(1).into()),
            other => other,
        };
        Ok(Some(starts.into_iter().map(rounded).collect()))
    }

    /// The atom, with `x` at the start.
    pub(super) fn atom_at(&mut self, x: Var, start: &Start, atom: &Node) -> Outcome<Bit> {
        let falls = |form: &Linear| form.coefficient(x).is_some_and(Signed::is_negative);
        Ok(match (atom, start) {
            (Node::AtLeastZero(form), Start::VerySmall) => Bit::TRUE.signed(falls(form)),
            (Node::AtLeastZero(form), Start::Above(root)) if falls(form) => {
                let value = self.with_fraction(x, root, form)?;
                !self.at_least_zero(&value.numerator.negated())
            }
            (Node::AtLeastZero(form), Start::At(root) | Start::Above(root)) => {
                let value = self.with_fraction(x, root, form)?;
                self.at_least_zero(&value.numerator)
            }
            (Node::Zero(form), Start::At(root)) => {
                let value = self.with_fraction(x, root, form)?;
                self.zero(&value.numerator)
            }
            _ => Bit::FALSE,
        })
    }

    fn with_fraction(&mut self, x: Var, value: &Fraction, form: &Linear) -> Outcome<Fraction> {
        let mut result = Fraction::from(Linear::number(form.constant.clone()));
        for (y, coefficient) in &form.terms {
            let part = match self.derivation(*y).cloned() {
                Some((operation, a, b)) => {
                    self.spend(1 + self.operations_in(&value.numerator))?;
                    let (a, b) = (self.with_fraction(x, value, &a)?, self.with_fraction(x, value, &b)?);
                    match operation {
                        Operation::Product => self.times(&a, &b),
                        Operation::Ratio => self.over(&a, &b),
                        Operation::Quotient => {
                            let (dividend, divisor) =
                                (a.numerator.scaled(&b.denominator), b.numerator.scaled(&a.denominator));
                            self.operate(operation, &dividend, &divisor).into()
                        }
                    }
                }
                None if *y == x => value.clone(),
                None => Linear::var(*y).into(),
            };
            result = result.plus(&part.scaled(&coefficient.clone().into()));
        }
        Ok(result)
    }
}
