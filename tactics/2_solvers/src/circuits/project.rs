//! Removing existential quantifiers from a circuit, by trying the few values that can matter.
//! It must not know where the formula came from.
//!
//! If some integer satisfies a formula, then so do all very small ones, or one at which an atom
//! becomes true. That is exact, unless the unknown is multiplied by another or divided.

use super::circuit::{Bit, Circuit, Node, Operation};
use super::halt::Outcome;
use crate::linear::{Linear, Var};
use num_traits::{One, Signed};
use rustc_hash::{FxHashMap, FxHashSet};

/// How far to either side of its points an unknown is tried where they are not exact.
const SPREAD: i32 = 3;

/// A value for an unknown.
#[derive(PartialEq)]
enum Point {
    Bit(Bit),
    Number(Linear),
    VerySmall,
    VeryLarge,
}

impl Circuit {
    /// `∃ … • formula`, over the unknowns from `first` on.
    pub fn project(&mut self, first: Var, mut formula: Bit) -> Outcome<Bit> {
        while let Some(x) = self.newest(formula).filter(|x| *x >= first) {
            formula = self.eliminate(x, formula, &mut FxHashMap::default())?;
        }
        Ok(formula)
    }

    /// No unknown in the formula is newer than `x`.
    fn eliminate(&mut self, x: Var, formula: Bit, done: &mut FxHashMap<Bit, Bit>) -> Outcome<Bit> {
        if self.newest(formula) != Some(x) {
            return Ok(formula);
        } else if let Some(result) = done.get(&formula) {
            return Ok(*result);
        }
        self.spend(1)?;
        let (mut parts, mut others) = (Vec::new(), Bit::TRUE);
        self.conjuncts(x, formula, &mut parts, &mut others);
        let result = match (&parts[..], self.node(parts[0]).clone()) {
            ([only], Node::And(a, b)) if only.is_negated() => {
                let (a, b) = (self.eliminate(x, !a, done)?, self.eliminate(x, !b, done)?);
                self.or(a, b)
            }
            _ => {
                let whole = parts.iter().fold(Bit::TRUE, |whole, part| self.and(whole, *part));
                let mut result = Bit::FALSE;
                for point in self.points(x, &parts)? {
                    if result != Bit::TRUE {
                        let case = self.substitute(x, &point, whole, &mut FxHashMap::default())?;
                        result = self.or(result, case);
                    }
                }
                result
            }
        };
        let result = self.and(others, result);
        done.insert(formula, result);
        Ok(result)
    }

    /// Sorts the conjuncts into those that mention `x`, and the `others`.
    fn conjuncts(&mut self, x: Var, formula: Bit, parts: &mut Vec<Bit>, others: &mut Bit) {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![formula]);
        while let Some(part) = pending.pop() {
            match *self.node(part) {
                _ if !seen.insert(part) => {}
                _ if self.newest(part) != Some(x) => *others = self.and(*others, part),
                Node::And(a, b) if !part.is_negated() => pending.extend([a, b]),
                _ => parts.push(part),
            }
        }
    }

    /// The values of `x` to try in the conjunction.
    fn points(&mut self, x: Var, conjuncts: &[Bit]) -> Outcome<Vec<Point>> {
        for part in conjuncts.iter().filter(|part| !part.is_negated()) {
            if let Node::Zero(form) = self.node(*part).clone()
                && !self.hides(x, &form)
            {
                return Ok(self.root(x, &form).map(Point::Number).into_iter().collect());
            }
        }
        let (mut seen, mut pending) = (FxHashSet::default(), conjuncts.to_vec());
        let (mut numbers, mut exact) = (Vec::new(), true);
        // Where only equations and bounds on one side matter, a value far out on the other side does for
        // all that no equation asks for.
        let (mut roots, mut bounded_below, mut bounded_above, mut bits) = (Vec::new(), false, false, Vec::new());
        while let Some(part) = pending.pop() {
            if self.newest(part) != Some(x) || !seen.insert(part) {
                continue;
            }
            self.spend(1)?;
            let (holds, node) = (!part.is_negated(), self.node(part).clone());
            exact &= !matches!(&node, Node::Zero(form) | Node::AtLeastZero(form) if self.hides(x, form));
            let least = match node {
                Node::True | Node::Input(_) => {
                    bits.push(Point::Bit(Bit::TRUE.signed(holds)));
                    None
                }
                Node::And(a, b) => {
                    pending.extend([a.signed(holds), b.signed(holds)]);
                    None
                }
                Node::Zero(form) => {
                    let root = self.root(x, &form);
                    roots.extend(root.clone().filter(|root| holds && !roots.contains(root)));
                    root.map(|root| root.shifted(u8::from(!holds)))
                }
                Node::AtLeastZero(form) => {
                    let form = if holds { form } else { form.complement() };
                    let is_lower = form.coefficient(x).is_some_and(Signed::is_positive);
                    *(if is_lower { &mut bounded_below } else { &mut bounded_above }) = true;
                    self.root(x, &form).filter(|_| is_lower)
                }
            };
            numbers.extend(least.filter(|least| self.newest_in(least) != Some(x) && !numbers.contains(least)));
        }
        if !bits.is_empty() {
            return Ok(bits);
        } else if exact {
            let far = if bounded_above { Point::VerySmall } else { Point::VeryLarge };
            let near = if bounded_above && bounded_below { numbers } else { roots };
            return Ok([far].into_iter().chain(near.into_iter().map(Point::Number)).collect());
        }
        numbers.extend(self.quotient_points(x, seen));
        let around = |number: Linear| (-SPREAD..=SPREAD).map(move |by| Point::Number(number.clone().shifted(by)));
        Ok(numbers.into_iter().flat_map(around).collect())
    }

    /// Zero, and where a quotient of `x` by a number takes the value that an atom compares it with.
    fn quotient_points(&mut self, x: Var, parts: FxHashSet<Bit>) -> Vec<Linear> {
        let (mut parts, mut points) = (Vec::from_iter(parts), vec![Linear::number(0)]);
        parts.sort();
        for part in parts {
            let (Node::Zero(form) | Node::AtLeastZero(form)) = self.node(part).clone() else { continue };
            for y in form.vars() {
                if let Some((Operation::Quotient, dividend, divisor)) = self.derivation(y).cloned()
                    && let (Some(divisor), Some(quotient)) = (divisor.as_number(), self.root(y, &form))
                {
                    let point = self.root(x, &dividend.minus(&quotient.scaled(divisor)));
                    points.extend(point.filter(|point| self.newest_in(point) != Some(x) && !points.contains(point)));
                }
            }
        }
        points
    }

    /// Whether `x` is an operand of a product or a quotient in the form.
    fn hides(&self, x: Var, form: &Linear) -> bool {
        self.newest_in(&form.without(x)) == Some(x)
    }

    /// The value of `x` that makes the form zero, rounded up.
    fn root(&mut self, x: Var, form: &Linear) -> Option<Linear> {
        let coefficient = form.coefficient(x)?;
        let rest = if coefficient.is_positive() { form.without(x) } else { form.without(x).negated() };
        let divisor = Linear::number(coefficient.abs());
        let exact = coefficient.magnitude().is_one();
        Some(if exact { rest } else { self.operate(Operation::Quotient, &rest, &divisor) }.negated())
    }

    fn substitute(&mut self, x: Var, point: &Point, formula: Bit, done: &mut FxHashMap<Bit, Bit>) -> Outcome<Bit> {
        let (node, holds) = (formula.positive(), !formula.is_negated());
        if self.newest(node) != Some(x) {
            return Ok(formula);
        } else if let Some(result) = done.get(&node) {
            return Ok(result.signed(holds));
        }
        self.spend(1)?;
        let result = match (self.node(node).clone(), point) {
            (Node::And(a, b), _) => match self.substitute(x, point, a, done)? {
                Bit::FALSE => Bit::FALSE,
                a => {
                    let b = self.substitute(x, point, b, done)?;
                    self.and(a, b)
                }
            },
            (_, Point::Bit(bit)) => *bit,
            (Node::AtLeastZero(form), Point::VerySmall | Point::VeryLarge) => {
                Bit::TRUE.signed(form.coefficient(x).is_some_and(Signed::is_negative) == (*point == Point::VerySmall))
            }
            (Node::AtLeastZero(form), Point::Number(value)) => {
                let form = self.replaced(x, value, &form)?;
                self.at_least_zero(&form)
            }
            (Node::Zero(form), Point::Number(value)) => {
                let form = self.replaced(x, value, &form)?;
                self.zero(&form)
            }
            _ => Bit::FALSE,
        };
        done.insert(node, result);
        Ok(result.signed(holds))
    }

    fn replaced(&mut self, x: Var, value: &Linear, form: &Linear) -> Outcome<Linear> {
        let mut result = Linear::number(form.constant.clone());
        for (y, coefficient) in &form.terms {
            let part = match self.derivation(*y).cloned() {
                Some((operation, a, b)) => {
                    self.spend(1 + self.operations_in(value))?;
                    let (a, b) = (self.replaced(x, value, &a)?, self.replaced(x, value, &b)?);
                    self.operate(operation, &a, &b)
                }
                None if *y == x => value.clone(),
                None => Linear::var(*y),
            };
            result = result.plus_times(coefficient, &part);
        }
        Ok(result)
    }
}
