//! The value of a formula over the reals in a model, to see which instance of a quantifier it needs.
//! It must not know theorems.

use super::shape::Form;
use super::witnesses::{Quantifier, Witnesses};
use crate::Result;
use crate::arith::evaluate::any;
use crate::arith::points::as_quantified;
use crate::arith::shape::{Relation, Shape, Sort};
use crate::logic::{as_conj, as_disj, as_iff, as_imp, as_not, is_false, is_true};
use num_bigint::BigInt;
use num_traits::Zero;
use peri_budgets::errors::MAX_PRODUCT_BITS;
use peri_budgets::limits::tick;
use peri_kernel::Term;
use peri_solvers::rationals::{Fraction, Rational};

/// Every answer is `None` where the model does not decide it, or once the steps have run out.
pub struct Evaluator<'a> {
    witnesses: &'a mut Witnesses,
    model: &'a dyn Fn(&Term) -> Option<Rational>,
    /// The values of the quantified variables that are in scope.
    bound: Vec<(Term, Rational)>,
    steps: &'a mut usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        witnesses: &'a mut Witnesses,
        model: &'a dyn Fn(&Term) -> Option<Rational>,
        steps: &'a mut usize,
    ) -> Self {
        Evaluator { witnesses, model, bound: Vec::new(), steps }
    }

    /// Whether the candidate is a witness, or for `∀` a counterexample.
    pub fn is_witness(&mut self, quantifier: &Quantifier, candidate: &Fraction) -> Result<Option<bool>> {
        let mut value = candidate.constant();
        for (x, c) in candidate.terms() {
            let Some(part) = self.number(&self.witnesses.parts[x].clone())? else { return Ok(None) };
            value += c * part;
        }
        let value = match self.witnesses.reals.integers.sort(quantifier.variable.ty()) {
            Some(Sort::Nat) => value.floor().max(Rational::zero()),
            Some(Sort::Int) => value.floor(),
            None => value,
        };
        self.bound.push((quantifier.variable.clone(), value));
        let holds = self.truth(&quantifier.body);
        self.bound.pop();
        Ok(holds?.map(|holds| holds != quantifier.universal))
    }

    fn may_continue(&mut self) -> Result<bool> {
        tick()?;
        *self.steps = self.steps.saturating_sub(1);
        Ok(*self.steps > 0)
    }

    fn both(&mut self, a: &Term, b: &Term) -> Result<Option<(Rational, Rational)>> {
        let Some(first) = self.number(a)? else { return Ok(None) };
        let second = if a == b { Some(first.clone()) } else { self.number(b)? };
        let size = |it: &Rational| it.numer().bits() + it.denom().bits();
        Ok(second.filter(|second| size(&first) + size(second) <= MAX_PRODUCT_BITS).map(|second| (first, second)))
    }

    fn number(&mut self, term: &Term) -> Result<Option<Rational>> {
        let bound = self.bound.iter().rfind(|(variable, _)| variable == term).map(|(_, value)| value.clone());
        if let Some(value) = bound.or_else(|| (self.model)(term)) {
            return Ok(Some(value));
        }
        Ok(match self.witnesses.reals.form(term) {
            _ if !self.may_continue()? => None,
            Form::Ring(Shape::Number(number)) => Some(number.into()),
            Form::Ring(Shape::Sum(a, b)) => self.both(a, b)?.map(|(a, b)| a + b),
            Form::Ring(Shape::Difference(a, b)) => self.both(a, b)?.map(|(a, b)| a - b),
            Form::Ring(Shape::Product(a, b)) => self.both(a, b)?.map(|(a, b)| a * b),
            Form::Quotient(a, b) => self.both(a, b)?.map(|(a, b)| if b.is_zero() { b } else { a / b }),
            Form::Ring(Shape::Negation(a)) => self.number(a)?.map(|a| -a),
            Form::Ring(Shape::Affine { n, factor, offset, .. }) => {
                self.number(n)?.map(|n| n * BigInt::from(factor) + BigInt::from(offset))
            }
            Form::Ring(Shape::Coercion(n)) | Form::Embedding(n) => self.number(n)?,
            Form::Floor(x) => self.number(x)?.map(|x| x.floor()),
            Form::Ceiling(x) => self.number(x)?.map(|x| x.ceil()),
            Form::Ring(Shape::Piecewise(operator, a, b)) => self.both(a, b)?.map(|(a, b)| operator.of_fractions(a, b)),
            Form::Ring(Shape::Conditional(condition, a, b)) => match self.truth(condition)? {
                Some(holds) => self.number(if holds { a } else { b })?,
                None => None,
            },
            Form::Ring(Shape::Other) => None,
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
        } else if let Some(comparison) = self.witnesses.reals.any_comparison(formula) {
            self.both(comparison.left, comparison.right)?.map(|(a, b)| match comparison.relation {
                Relation::AtMost => a <= b,
                Relation::Below => a < b,
                Relation::Equal => a == b,
            })
        } else if as_quantified(formula).is_some()
            && let Some(quantifier) = self.witnesses.of(formula)?
        {
            let found = any(&quantifier.candidates, |candidate| self.is_witness(&quantifier, candidate))?;
            found.filter(|found| *found || quantifier.is_complete).map(|found| found != quantifier.universal)
        } else {
            (is_true(formula) || is_false(formula)).then(|| is_true(formula))
        })
    }

    /// Whether one of the formulas has the value beside it.
    fn either(&mut self, parts: [(&Term, bool); 2]) -> Result<Option<bool>> {
        any(parts, |(part, wanted)| Ok(self.truth(part)?.map(|holds| holds == wanted)))
    }
}
