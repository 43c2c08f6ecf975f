//! Comparisons of reals as bounds, and sums and products of those as theorems `⊢ 0 ≤ p` or `⊢ 0 < p`.
//! It must not know how a refutation is found.

use super::fractions::{Cleared, Fractions};
use super::names::theorem;
use crate::arith::names::theorem as ring_law;
use crate::arith::replay::{Source, bounded};
use crate::arith::shape::{Comparison, Relation};
use crate::logic::ap_term;
use crate::search::Assertion;
use crate::{Error, Result};
use num_bigint::BigInt;
use num_traits::One;
use peri_kernel::{Term, Thm};
use peri_solvers::linear::{Linear, Var};
use peri_solvers::rationals::{Refutation, Step};
use rustc_hash::FxHashMap;

impl Fractions {
    /// A positive multiple of the right side less the left.
    pub fn slack(&mut self, comparison: Comparison) -> Result<Linear> {
        let ((left, c), (right, d)) = (self.form(comparison.left)?, self.form(comparison.right)?);
        let common = num_integer::lcm(c.clone(), d.clone());
        Ok(right.scaled(&(&common / d)).plus_times(&-(common / c), &left))
    }

    /// The bound that the sum of the refutation comes to, under the assertions that it uses.
    pub fn replay(&mut self, refutation: &Refutation, sources: &[Source]) -> Result<Thm> {
        let (mut proved, mut total) = (FxHashMap::default(), None);
        for (factor, step) in &refutation.sum {
            let bound = self.step(*step, refutation, sources, &mut proved)?;
            let bound = self.scaled(factor, bound)?;
            total = Some(match total {
                Some(earlier) => self.bound_sum(&earlier, &bound)?,
                None => bound,
            });
        }
        total.ok_or(Error::Inapplicable { tactic: "arith", reason: "nothing is refuted".into() })
    }

    /// `⊢ false`, from a false bound without unknowns.
    pub fn absurd(&mut self, bound: &Thm) -> Result<Thm> {
        let number =
            self.reals.ring.as_number(bounded(bound)?).ok_or_else(|| Error::shape("a numeral", bound.concl()))?;
        let bound = match number.bits() {
            0 => bound.clone(),
            _ => self.positive(&-number).and_then(|gap| self.bound_sum(bound, &gap))?,
        };
        self.reals.ring.infer(theorem::real_linear_absurd, &[&bound], &[])
    }

    pub fn is_strict(&self, bound: &Thm) -> bool {
        self.reals.comparison(bound.concl()).is_some_and(|comparison| comparison.relation == Relation::Below)
    }

    fn step(
        &mut self,
        id: usize,
        refutation: &Refutation,
        sources: &[Source],
        proved: &mut FxHashMap<usize, Thm>,
    ) -> Result<Thm> {
        if let Some(known) = proved.get(&id) {
            return Ok(known.clone());
        }
        let mut both = |this: &mut Self, i, j| -> Result<[Thm; 2]> {
            Ok([this.step(i, refutation, sources, proved)?, this.step(j, refutation, sources, proved)?])
        };
        let bound = match &refutation.steps[id] {
            Step::Given(index) => self.given(&sources[*index])?,
            Step::Square(form) => {
                let base = self.polynomial(form, &refutation.monomials)?;
                let square = self.normaliser.multiply(&base, &base)?;
                restated(&self.reals.ring.law(ring_law::int_square_nonneg, &[&base])?, &square)?
            }
            Step::Product(i, j) => both(self, *i, *j).and_then(|[p, q]| self.bound_product(&p, &q))?,
            Step::Multiple { equation: [i, j], factor } => {
                let ([p, q], factor) = (both(self, *i, *j)?, self.polynomial(factor, &refutation.monomials)?);
                let zero = self.normaliser.add(bounded(&p)?, bounded(&q)?)?;
                let multiple = self.reals.ring.infer(theorem::real_linear_zero, &[&p, &q, &zero], &[&factor])?;
                restated(&multiple, &self.normaliser.multiply(&factor, bounded(&p)?)?)?
            }
        };
        proved.insert(id, bound.clone());
        Ok(bound)
    }

    /// The polynomial of a form whose unknowns have these factors.
    fn polynomial(&mut self, form: &Linear, monomials: &[Vec<Var>]) -> Result<Term> {
        let mut own = Linear::number(form.constant.clone());
        for (x, c) in &form.terms {
            own = own.plus_times(c, &Linear::var(self.normaliser.unknowns.monomial(&monomials[*x])?));
        }
        self.normaliser.polynomial(&own)
    }

    fn given(&mut self, source: &Source) -> Result<Thm> {
        let Source::Asserted { assertion, reversed } = source else { return self.normaliser.given(source) };
        let Assertion { atom, holds } = assertion;
        let comparison = self.reals.comparison(atom).ok_or_else(|| Error::shape("a comparison", atom))?;
        let fact = Thm::assume(&assertion.formula()?)?;
        let fact = if *reversed { fact.sym()? } else { fact };
        let bound = self.reals.ring.infer(comparison.relation.as_bound(*holds), &[&fact], &[])?;
        let Cleared { denominator, equation } = self.normalised(bounded(&bound)?)?;
        let positive = self.positive(&denominator)?;
        restated(&self.unexpanded_product(&positive, &bound)?, &equation)
    }

    fn scaled(&mut self, factor: &BigInt, bound: Thm) -> Result<Thm> {
        if factor.is_one() { Ok(bound) } else { self.positive(factor).and_then(|it| self.bound_product(&it, &bound)) }
    }

    fn weakened(&self, bound: &Thm) -> Result<Thm> {
        if self.is_strict(bound) {
            self.reals.ring.infer(theorem::real_lt_imp_le, &[bound], &[])
        } else {
            Ok(bound.clone())
        }
    }

    fn bound_sum(&mut self, p: &Thm, q: &Thm) -> Result<Thm> {
        let (lemma, second) = match (self.is_strict(p), self.is_strict(q)) {
            (true, _) => (theorem::real_lt_add_le, self.weakened(q)?),
            (false, true) => (theorem::real_le_add_lt, q.clone()),
            (false, false) => (theorem::real_le_add_le, q.clone()),
        };
        let sum = self.normaliser.add(bounded(p)?, bounded(q)?)?;
        restated(&self.reals.ring.infer(lemma, &[p, &second], &[])?, &sum)
    }

    fn unexpanded_product(&self, p: &Thm, q: &Thm) -> Result<Thm> {
        match self.is_strict(p) && self.is_strict(q) {
            true => self.reals.ring.infer(theorem::real_mul_pos, &[p, q], &[]),
            false => self.reals.ring.infer(ring_law::int_mul_nonneg, &[&self.weakened(p)?, &self.weakened(q)?], &[]),
        }
    }

    fn bound_product(&mut self, p: &Thm, q: &Thm) -> Result<Thm> {
        let product = self.normaliser.multiply(bounded(p)?, bounded(q)?)?;
        restated(&self.unexpanded_product(p, q)?, &product)
    }

    /// `⊢ t = 0 ∨ t < 0 ∨ 0 < t`
    pub fn sign_cases(&self, term: &Term) -> Result<Thm> {
        self.reals.ring.law(ring_law::int_eq_or_lt, &[term, &self.normaliser.numeral(&0.into())?])
    }
}

/// The bound on `t` as one on `u`, by `⊢ t = u`.
pub fn restated(bound: &Thm, equation: &Thm) -> Result<Thm> {
    let (above_zero, _) = bound.concl().as_app().ok_or_else(|| Error::shape("an inequality", bound.concl()))?;
    Ok(ap_term(above_zero, equation)?.eq_mp(bound)?)
}
