//! Removing existential quantifiers from a circuit, by trying the few values that Cooper's method names.
//!
//! That is exact, unless the unknown is multiplied by another, or divided by more than a small number.
//! Then likely values are tried, and the circuit notes that. It must not know where the formula came from.

use super::circuit::{Bit, Circuit, Node, Operation};
use super::halt::Outcome;
use super::reals::Start;
use crate::cooper::{self, Elimination, Quotients, Thresholds};
use crate::linear::{Linear, Var};
use num_traits::Signed;
use rustc_hash::{FxHashMap, FxHashSet};

/// How far to either side of its points an unknown is tried where they are not exact.
const SPREAD: i32 = 3;

/// An unknown whose divisions have more residue classes than this is not tried in each.
const MAX_PERIOD: u8 = 12;

/// What a formula asks of one unknown.
#[derive(Default)]
struct Demands {
    /// The values that it is asked to have, if it is a bit.
    bits: Vec<Point>,
    /// The formula can only become true as more of these are at least zero.
    conditions: Vec<Linear>,
    /// The forms that are asked to be zero.
    equations: Vec<Linear>,
    is_bounded_below: bool,
    is_bounded_above: bool,
}

/// A value for an unknown.
#[derive(PartialEq)]
enum Point {
    Bit(Bit),
    Number(Linear),
    VerySmall,
    VeryLarge,
    AmongReals(Start),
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
        if self.has_reals
            && let Some(starts) = self.starts(x, conjuncts)?
        {
            return Ok(starts.into_iter().map(Point::AmongReals).collect());
        }
        for part in conjuncts.iter().filter(|part| !part.is_negated()) {
            if let Node::Zero(form) = self.node(*part).clone()
                && !self.hides(x, &form)
            {
                return Ok(cooper::edge(self, x, &form).map(Point::Number).into_iter().collect());
            }
        }
        let demands = self.demands(x, conjuncts)?;
        let Demands { conditions, equations, .. } = &demands;
        if !demands.bits.is_empty() {
            return Ok(demands.bits);
        } else if conditions.iter().any(|form| self.hides(x, form)) {
            return Ok(self.points_under_operations(x, conditions)?.into_iter().map(Point::Number).collect());
        }
        // Where only equations and bounds on one side matter, a value far out on the other side does for
        // all that no equation asks for.
        let far = if demands.is_bounded_above { Point::VerySmall } else { Point::VeryLarge };
        let near = match demands.is_bounded_above && demands.is_bounded_below {
            true => self.by_cooper(x, conditions)?.starts,
            false => {
                cooper::distinct(equations.clone()).iter().filter_map(|form| cooper::edge(self, x, form)).collect()
            }
        };
        Ok([far].into_iter().chain(near.into_iter().map(Point::Number)).collect())
    }

    fn demands(&mut self, x: Var, conjuncts: &[Bit]) -> Outcome<Demands> {
        let (mut demands, mut seen, mut pending) = (Demands::default(), FxHashSet::default(), conjuncts.to_vec());
        while let Some(part) = pending.pop() {
            if self.newest(part) != Some(x) || !seen.insert(part) {
                continue;
            }
            self.spend(1)?;
            let holds = !part.is_negated();
            match self.node(part) {
                Node::True | Node::Input(_) => demands.bits.push(Point::Bit(Bit::TRUE.signed(holds))),
                Node::And(a, b) => pending.extend([a.signed(holds), b.signed(holds)]),
                Node::Zero(form) if holds => {
                    demands.conditions.extend([form.clone(), form.negated()]);
                    demands.equations.push(form.clone());
                }
                Node::Zero(form) => demands.conditions.extend([form.complement(), form.negated().complement()]),
                Node::AtLeastZero(form) => {
                    let form = if holds { form.clone() } else { form.complement() };
                    let is_lower = form.coefficient(x).is_some_and(Signed::is_positive);
                    *(if is_lower { &mut demands.is_bounded_below } else { &mut demands.is_bounded_above }) = true;
                    demands.conditions.push(form);
                }
            }
        }
        Ok(demands)
    }

    fn by_cooper(&mut self, x: Var, conditions: &[Linear]) -> Outcome<Elimination> {
        let found = cooper::eliminate(self, x, conditions, Thresholds::Unwanted)?;
        self.has_guessed |= found.is_truncated;
        Ok(found)
    }

    /// The values to try where `x` is an operand of a product or a quotient.
    fn points_under_operations(&mut self, x: Var, conditions: &[Linear]) -> Outcome<Vec<Linear>> {
        if self.is_linear_in(x, conditions)? && cooper::period(self, x, conditions)? <= MAX_PERIOD.into() {
            let Elimination { starts, ends, .. } = self.by_cooper(x, conditions)?;
            return Ok([starts, ends].concat());
        }
        self.has_guessed = true;
        let mut likely = Vec::new();
        for form in conditions.iter().filter(|form| form.coefficient(x).is_some_and(Signed::is_positive)) {
            likely.extend(cooper::edge(self, x, form));
        }
        likely.push(Linear::number(0));
        for form in conditions {
            likely.extend(form.vars().filter_map(|y| self.quotient_point(x, y, form)));
        }
        let around = |number: Linear| (-SPREAD..=SPREAD).map(move |by| number.clone().shifted(by));
        let (usable, mut seen) = (likely.into_iter().filter(|it| self.newest_in(it) != Some(x)), FxHashSet::default());
        Ok(usable.flat_map(around).filter(|point| seen.insert(point.clone())).collect())
    }

    /// If `y` is a quotient of `x` by a number: where it takes the value that `form` compares it with.
    fn quotient_point(&mut self, x: Var, y: Var, form: &Linear) -> Option<Linear> {
        let (Operation::Quotient, dividend, divisor) = self.derivation(y)?.clone() else { return None };
        let multiple = cooper::edge(self, y, form)?.scaled(divisor.as_number()?);
        cooper::edge(self, x, &dividend.minus(&multiple))
    }

    /// Whether the only operations on `x` in the forms are divisions by positive numbers.
    fn is_linear_in(&mut self, x: Var, forms: &[Linear]) -> Outcome<bool> {
        let mut pending: Vec<Var> = forms.iter().flat_map(Linear::vars).collect();
        while let Some(y) = pending.pop() {
            self.spend(1)?;
            match self.as_quotient(y) {
                Some((dividend, _)) => pending.extend(dividend.vars()),
                None if self.hides(x, &Linear::var(y)) => return Ok(false),
                None => {}
            }
        }
        Ok(true)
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
            (atom, Point::AmongReals(start)) => self.atom_at(x, start, &atom)?,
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
