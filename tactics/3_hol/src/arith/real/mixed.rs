//! The reals and the integers together, as a theory of the search. It must not know how the search splits cases.
//!
//! The integers go first. If no reals fit their values, a sum of the real bounds mentions integers alone, and
//! comes back to them as a lemma. There are finitely many such sums, so mixed linear problems are decided.

use super::fractions::Fractions;
use super::names::theorem;
use super::problem::{Problem, linear_refutation};
use super::shape::{Form, Reals};
use super::witnesses::Witnesses;
use crate::arith::shape::Shape;
use crate::arith::theory::Procedure;
use crate::search::{Assertion, Decider, Effort, Verdict};
use crate::{Error, Result};
use num_bigint::BigInt;
use peri_kernel::{Term, Thm, Type};
use peri_solvers::linear::Var;
use peri_solvers::rationals::{self, Bound, Outcome, Refutation, value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

/// What one search may spend.
pub(super) struct Allowance {
    pub(super) linear_steps: usize,
    pub(super) product_steps: usize,
    /// How many lemmas may be offered to give products more bounds.
    pub(super) splits: usize,
    /// By how much the degree of a product may exceed that of the problem.
    pub(super) excess: usize,
}

pub struct Mixed {
    pub(super) reals: Reals,
    integers: Procedure,
    /// Asked only about the operators that the reals share with the integers.
    ring: Procedure,
    /// Shared with the proofs that are put off until the search needs them.
    pub(super) fractions: Rc<RefCell<Fractions>>,
    pub(super) witnesses: Witnesses,
    /// Each quantified formula, with the position of each candidate that has been used.
    pub(super) instantiated: FxHashSet<(Term, usize)>,
    /// The conclusions of the lemmas that have been offered for products.
    pub(super) offered: FxHashSet<Term>,
    pub(super) allowance: Allowance,
}

impl Decider for Mixed {
    fn owns(&self, ty: Type) -> bool {
        self.reals.is_number(ty)
    }

    fn interprets(&self, term: &Term) -> bool {
        let is_constant = |term| self.fractions.borrow_mut().form(term).is_ok_and(|it| it.0.as_number().is_some());
        match self.reals.form(term) {
            // The search must still see to it that equal operands give equal products and quotients.
            Form::Ring(Shape::Product(a, b)) if self.reals.is_real(term.ty()) => is_constant(a) || is_constant(b),
            Form::Quotient(_, divisor) => is_constant(divisor),
            Form::Embedding(_) | Form::Floor(_) | Form::Ceiling(_) => true,
            Form::Ring(_) => self.integers.interprets(term) || self.ring.interprets(term),
        }
    }

    fn lemmas(&mut self, term: &Term) -> Result<Vec<Thm>> {
        let (lemma, operands) = match self.reals.form(term) {
            Form::Floor(x) => (theorem::floor_bounds, vec![x]),
            Form::Ceiling(x) => (theorem::ceiling_bounds, vec![x]),
            Form::Quotient(a, b) if !self.interprets(term) => (theorem::real_div_bounds, vec![b, a]),
            _ if self.reals.is_real(term.ty()) => return self.ring.lemmas(term),
            _ => return self.integers.lemmas(term),
        };
        match self.reals.ring.law(lemma, &operands) {
            // An operator whose lemma comes later in the library is, until then, just an unknown.
            Err(Error::Missing(_)) => Ok(Vec::new()),
            lemma => Ok(vec![lemma?]),
        }
    }

    fn check(&mut self, assertions: &[Assertion], shared: &[Term]) -> Result<Verdict> {
        let (real, mut whole): (Vec<Term>, Vec<Term>) =
            shared.iter().cloned().partition(|it| self.reals.is_real(it.ty()));
        let forms = real.iter().map(|term| self.fractions.borrow_mut().form(term)).collect::<Result<Vec<_>>>()?;
        let problem = Problem::of(&mut self.fractions.borrow_mut(), assertions, forms.iter().map(|(form, _)| form))?;
        let (whole_count, mut embedded) = (whole.len(), Vec::new());
        for x in &problem.mentioned {
            if let Some(integer) = self.reals.integer(&self.fractions.borrow().normaliser.unknowns.all[*x].term)? {
                embedded.push(*x);
                whole.push(integer);
            }
        }
        let unknowns = self.fractions.borrow().normaliser.unknowns.all.len();
        let mut outcome = rationals::solve(&problem.bounds, unknowns, &mut self.allowance.linear_steps)?;
        if let Outcome::Refuted(sum) = outcome {
            return Ok(self.conflict(problem, linear_refutation(sum)));
        }
        let mut integers = match self.integers.check(assertions, &whole)? {
            Verdict::Consistent(values) if values.len() == whole.len() => values,
            other => return Ok(other),
        };
        let fixed: Vec<(Var, BigInt)> = embedded.into_iter().zip(integers.split_off(whole_count)).collect();
        if !fixed.is_empty() {
            let rest: Vec<Bound> = problem.bounds.iter().map(|bound| bound.with_values(&fixed)).collect();
            outcome = rationals::solve(&rest, unknowns, &mut self.allowance.linear_steps)?;
        }
        let mut values = match outcome {
            Outcome::Solved(values) => values,
            Outcome::Refuted(sum) => {
                return Ok(Verdict::Lemmas(vec![
                    problem.cut(&mut self.fractions.borrow_mut(), &linear_refutation(sum))?,
                ]));
            }
            Outcome::OutOfSteps => return Ok(Verdict::Consistent(Vec::new())),
        };
        fixed.into_iter().for_each(|(x, value)| values[x] = value.into());
        if let Some(verdict) = self.objection(problem, assertions, &values)? {
            return Ok(verdict);
        }
        // The search only compares values, so each real is given the number of the first that equals it.
        let (mut numbering, mut integers) = (FxHashMap::default(), integers.into_iter());
        let mut numbers = forms.iter().enumerate().map(|(position, (form, denominator))| {
            BigInt::from(*numbering.entry(value(form, &values) / denominator).or_insert(position))
        });
        let next = |term: &Term| if self.reals.is_real(term.ty()) { numbers.next() } else { integers.next() };
        Ok(Verdict::Consistent(shared.iter().filter_map(next).collect()))
    }
}

impl Mixed {
    pub fn new(reals: &Reals, effort: Effort) -> Mixed {
        Mixed {
            reals: reals.clone(),
            integers: Procedure::new(&reals.integers, effort),
            ring: Procedure::new(&reals.ring, effort),
            fractions: Rc::new(RefCell::new(Fractions::new(reals))),
            witnesses: Witnesses::new(reals.clone()),
            instantiated: FxHashSet::default(),
            offered: FxHashSet::default(),
            allowance: match effort {
                Effort::Low => Allowance { linear_steps: 300_000, product_steps: 20_000, splits: 2, excess: 0 },
                Effort::Normal => {
                    Allowance { linear_steps: 8_000_000, product_steps: 3_000_000, splits: 20, excess: 2 }
                }
                Effort::High => {
                    Allowance { linear_steps: 160_000_000, product_steps: 60_000_000, splits: 200, excess: 3 }
                }
            },
        }
    }

    pub(super) fn conflict(&self, problem: Problem, refutation: Refutation) -> Verdict {
        let used = refutation.support().into_iter().filter_map(|bound| problem.positions[bound]).collect();
        let fractions = self.fractions.clone();
        let proof = move || {
            let fractions = &mut *fractions.borrow_mut();
            fractions.replay(&refutation, &problem.sources).and_then(|bound| fractions.absurd(&bound))
        };
        Verdict::Conflict { used, proof: Box::new(proof) }
    }
}
