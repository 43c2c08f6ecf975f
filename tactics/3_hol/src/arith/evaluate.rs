//! The value of a number or a formula in a model, to see which instance of a quantifier it needs.
//! It must not know theorems.

use super::points::{Part, Quantifier, TestPoints, as_quantified};
use super::shape::{Piecewise, Relation, Shape, Sort};
use crate::Result;
use crate::logic::{as_conj, as_disj, as_iff, as_imp, as_not, is_false, is_true};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Euclid, Signed, Zero};
use peri_budgets::errors::MAX_PRODUCT_BITS;
use peri_budgets::limits::tick;
use peri_kernel::Term;
use peri_solvers::linear::Linear;

impl Piecewise {
    pub fn value(self, a: BigInt, b: BigInt) -> BigInt {
        match self {
            Piecewise::Monus => (a - b).max(BigInt::zero()),
            Piecewise::Max => a.max(b),
            Piecewise::Min => a.min(b),
            Piecewise::Div if b.is_zero() => b,
            Piecewise::Div => a.div_euclid(&b),
            Piecewise::Mod if b.is_zero() => a,
            Piecewise::Mod => a.rem_euclid(&b),
            Piecewise::Abs => a.abs(),
            Piecewise::Clamp => a.max(BigInt::zero()),
        }
    }
}

/// Every answer is `None` where the model does not decide it, or once the steps have run out.
pub struct Evaluator<'a> {
    pub points: &'a mut TestPoints,
    pub model: &'a dyn Fn(&Term) -> Option<BigInt>,
    /// The values of the quantified variables that are in scope.
    pub bound: Vec<(Term, BigInt)>,
    pub steps: &'a mut usize,
}

impl Evaluator<'_> {
    /// Whether the point is a witness, or for `∀` a counterexample.
    pub fn is_witness(&mut self, quantifier: &Quantifier, point: &Linear) -> Result<Option<bool>> {
        let Some(value) = self.point(point)? else { return Ok(None) };
        if value.is_negative() && self.points.numbers.sort(quantifier.variable.ty()) == Some(Sort::Nat) {
            return Ok(Some(false));
        }
        self.bound.push((quantifier.variable.clone(), value));
        let holds = self.truth(&quantifier.body);
        self.bound.pop();
        Ok(holds?.map(|holds| holds != quantifier.universal))
    }

    fn point(&mut self, point: &Linear) -> Result<Option<BigInt>> {
        tick()?;
        let mut sum = point.constant.clone();
        for (x, c) in &point.terms {
            let value = match self.points.parts[*x].clone() {
                Part::Term(term) => self.number(&term)?,
                Part::Quotient(form, divisor) => self.point(&form)?.map(|value| value.div_floor(&divisor)),
            };
            let Some(value) = value else { return Ok(None) };
            sum += c * value;
        }
        Ok(Some(sum))
    }

    fn may_continue(&mut self) -> Result<bool> {
        tick()?;
        *self.steps = self.steps.saturating_sub(1);
        Ok(*self.steps > 0)
    }

    fn both(&mut self, a: &Term, b: &Term) -> Result<Option<(BigInt, BigInt)>> {
        let Some(first) = self.number(a)? else { return Ok(None) };
        Ok(if a == b { Some((first.clone(), first)) } else { self.number(b)?.map(|second| (first, second)) })
    }

    fn number(&mut self, term: &Term) -> Result<Option<BigInt>> {
        let bound = self.bound.iter().find(|(variable, _)| variable == term).map(|(_, value)| value.clone());
        if let Some(value) = bound.or_else(|| (self.model)(term)) {
            return Ok(Some(value));
        }
        Ok(match self.points.numbers.shape(term) {
            _ if !self.may_continue()? => None,
            Shape::Number(number) => Some(number),
            Shape::Sum(a, b) => self.both(a, b)?.map(|(a, b)| a + b),
            Shape::Difference(a, b) => self.both(a, b)?.map(|(a, b)| a - b),
            Shape::Product(a, b) => {
                self.both(a, b)?.filter(|(a, b)| a.bits() + b.bits() <= MAX_PRODUCT_BITS).map(|(a, b)| a * b)
            }
            Shape::Negation(a) => self.number(a)?.map(|a| -a),
            Shape::Affine { n, factor, offset, .. } => self.number(n)?.map(|n| n * factor + offset),
            Shape::Coercion(n) => self.number(n)?,
            Shape::Piecewise(operator, a, b) => self.both(a, b)?.map(|(a, b)| operator.value(a, b)),
            Shape::Conditional(condition, a, b) => match self.truth(condition)? {
                Some(holds) => self.number(if holds { a } else { b })?,
                None => None,
            },
            Shape::Other => None,
        })
    }

    fn truth(&mut self, formula: &Term) -> Result<Option<bool>> {
        Ok(if !self.may_continue()? {
            None
        } else if let Some(p) = as_not(formula) {
            self.truth(p)?.map(|holds| !holds)
        } else if let Some((p, q)) = as_conj(formula) {
            self.either([(p, false), (q, false)])?.map(|fails| !fails)
        } else if let Some((p, q)) = as_disj(formula) {
            self.either([(p, true), (q, true)])?
        } else if let Some((p, q)) = as_imp(formula) {
            self.either([(p, false), (q, true)])?
        } else if let Some((p, q)) = as_iff(formula) {
            self.truth(p)?.zip(self.truth(q)?).map(|(p, q)| p == q)
        } else if let Some(comparison) = self.points.numbers.comparison(formula) {
            self.both(comparison.left, comparison.right)?.map(|(a, b)| match comparison.relation {
                Relation::AtMost => a <= b,
                Relation::Below => a < b,
                Relation::Equal => a == b,
            })
        } else if as_quantified(formula).is_some()
            && let Some(quantifier) = self.points.of(formula)?
        {
            any(&quantifier.points, |point| self.is_witness(&quantifier, point))?
                .map(|found| found != quantifier.universal)
        } else {
            (is_true(formula) || is_false(formula)).then(|| is_true(formula))
        })
    }

    /// Whether one of the formulas has the value beside it.
    fn either(&mut self, parts: [(&Term, bool); 2]) -> Result<Option<bool>> {
        any(parts, |(part, wanted)| Ok(self.truth(part)?.map(|holds| holds == wanted)))
    }
}

/// Whether some item passes the test, where an answer may be unknown.
pub fn any<T>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Result<Option<bool>>,
) -> Result<Option<bool>> {
    let mut answer = Some(false);
    for item in items {
        match test(item)? {
            Some(true) => return Ok(Some(true)),
            Some(false) => {}
            None => answer = None,
        }
    }
    Ok(answer)
}
