//! Turns a certificate into a theorem. Each step becomes `⊢ 0 ≤ p` for a polynomial `p`.
//! It must not know how the certificate was found.

use super::names::{constant, theorem};
use super::polynomial::{Normaliser, operands};
use super::shape::{Comparison, Relation, Shape, Sort};
use crate::logic::{ap_term, disj_cases, is_false, logic, rhs};
use crate::search::Assertion;
use crate::{Error, Result};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use peri_kernel::{Term, Thm};
use peri_solvers::integers::{Step, StepId};
use peri_solvers::linear::{Linear, Var};
use rustc_hash::FxHashMap;

/// Where an inequality of a problem comes from.
#[derive(Clone)]
pub enum Source {
    /// An equation gives two inequalities, the second of them reversed.
    Asserted {
        assertion: Assertion,
        reversed: bool,
    },
    Nonnegative(Var),
}

/// `p` in `⊢ 0 ≤ p`.
pub fn bounded(inequality: &Thm) -> Result<&Term> {
    Ok(operands(inequality.concl()).ok_or_else(|| Error::shape("an inequality", inequality.concl()))?.1)
}

impl Relation {
    /// The lemma that moves everything to one side of a comparison which holds, or does not.
    pub fn as_bound(self, holds: bool) -> &'static str {
        match (self, holds) {
            (Relation::AtMost, true) => theorem::linear_le,
            (Relation::AtMost, false) => theorem::linear_not_le,
            (Relation::Below, true) => theorem::linear_lt,
            (Relation::Below, false) => theorem::linear_not_lt,
            (Relation::Equal, _) => theorem::linear_eq,
        }
    }
}

impl Normaliser {
    /// `⊢ false`, under the assertions that the steps use. The last step is the refutation.
    pub fn replay(&mut self, steps: &[(StepId, Step)], sources: &FxHashMap<usize, Source>) -> Result<Thm> {
        let mut proved: FxHashMap<StepId, Thm> = FxHashMap::default();
        for (id, step) in steps {
            let thm = match step {
                Step::Given(index) => self.given(&sources[index])?,
                Step::Supposed(form) => self.suppose(form)?,
                Step::Sum(parts) => {
                    let mut sum = self.scale(&parts[0].0, &proved[&parts[0].1])?;
                    for (factor, part) in &parts[1..] {
                        let scaled = self.scale(factor, &proved[part])?;
                        let total = self.add(bounded(&sum)?, bounded(&scaled)?)?;
                        sum = self.numbers().infer(theorem::linear_sum, &[&sum, &scaled, &total], &[])?;
                    }
                    sum
                }
                Step::Divide(part, divisor) => self.divide(&proved[part], divisor)?,
                Step::Cases { form, holds, fails } => {
                    let total = self.add(&self.polynomial(form)?, &self.polynomial(&form.complement())?)?;
                    let either = self.numbers().infer(theorem::linear_cases, &[&total], &[])?;
                    disj_cases(&either, &self.absurd(&proved[holds])?, &self.absurd(&proved[fails])?)?
                }
            };
            proved.insert(*id, thm);
        }
        let (conclusion, _) =
            steps.last().ok_or(Error::Inapplicable { tactic: "arith", reason: "nothing is refuted".into() })?;
        self.absurd(&proved[conclusion])
    }

    /// `0 ≤ p ⊢ 0 ≤ p`, for the polynomial of the form.
    pub fn suppose(&self, form: &Linear) -> Result<Thm> {
        Ok(Thm::assume(&self.numbers().call(constant::int_le, &[&self.numeral(&0.into())?, &self.polynomial(form)?])?)?)
    }

    /// From `⊢ 0 ≤ t`, gives `⊢ 0 ≤ p` for the polynomial of `t`.
    pub fn multiplied_out(&mut self, inequality: &Thm) -> Result<Thm> {
        let (at_least_zero, integer) =
            inequality.concl().as_app().ok_or_else(|| Error::shape("an inequality", inequality.concl()))?;
        Ok(ap_term(at_least_zero, &self.normalise(integer)?)?.eq_mp(inequality)?)
    }

    /// `⊢ atom = the same comparison of integers`
    fn between_integers(&self, atom: &Term, comparison: Comparison) -> Result<Thm> {
        if comparison.sort == Sort::Int {
            return Ok(Thm::refl(atom)?);
        }
        let lemma = match comparison.relation {
            Relation::AtMost => theorem::int_le_iff,
            Relation::Below => theorem::int_lt_iff,
            Relation::Equal => theorem::int_eq_iff,
        };
        Ok(self.numbers().law(lemma, &[comparison.left, comparison.right])?.sym()?)
    }

    pub fn given(&mut self, source: &Source) -> Result<Thm> {
        let inequality = match source {
            Source::Nonnegative(x) => self.nonnegative(*x)?,
            Source::Asserted { assertion, reversed } => {
                let Assertion { atom, holds } = assertion;
                let comparison = self.numbers().comparison(atom).ok_or_else(|| Error::shape("a comparison", atom))?;
                let lifted = self.between_integers(atom, comparison)?;
                let lifted = if *holds { lifted } else { ap_term(&logic().neg.term, &lifted)? };
                let fact = lifted.eq_mp(&Thm::assume(&assertion.formula()?)?)?;
                let lemma = comparison.relation.as_bound(*holds);
                self.numbers().infer(lemma, &[&if *reversed { fact.sym()? } else { fact }], &[])?
            }
        };
        self.multiplied_out(&inequality)
    }

    /// `⊢ 0 ≤ x`, for a product of naturals and squares.
    pub fn nonnegative(&mut self, x: Var) -> Result<Thm> {
        let factors = self.unknowns.all[x].factors.clone();
        let first = self.unknowns.all[factors[0]].term.clone();
        let (own, rest) = match self.numbers().shape(&first) {
            Shape::Coercion(n) => (self.numbers().law(theorem::int_nonneg, &[n])?, &factors[1..]),
            _ => (self.numbers().law(theorem::int_square_nonneg, &[&first])?, factors.get(2..).unwrap_or_default()),
        };
        if rest.is_empty() {
            return Ok(own);
        }
        let rest = self.unknowns.monomial(rest).and_then(|rest| self.nonnegative(rest))?;
        self.numbers().infer(theorem::int_mul_nonneg, &[&own, &rest], &[])
    }

    fn scale(&mut self, factor: &BigInt, inequality: &Thm) -> Result<Thm> {
        if factor.is_one() {
            return Ok(inequality.clone());
        }
        let product = self.multiply(&self.numeral(factor)?, bounded(inequality)?)?;
        self.numbers().infer(theorem::linear_multiple, &[inequality, &product], &[])
    }

    fn divide(&mut self, inequality: &Thm, divisor: &BigInt) -> Result<Thm> {
        let form: Linear = self.unknowns.form(bounded(inequality)?)?;
        let (quotient, remainder) = (self.polynomial(&form.quotient(divisor))?, form.constant.mod_floor(divisor));
        let product = self.multiply(&self.numeral(divisor)?, &quotient)?;
        let whole = self.add(rhs(&product)?, &self.numeral(&remainder)?)?;
        let next = self.add(&self.numeral(&remainder)?, &self.numeral(&BigInt::one())?)?;
        let below = self.add(rhs(&next)?, &self.numeral(&(divisor - remainder - 1u8))?)?;
        self.numbers().infer(theorem::linear_round, &[inequality, &product, &whole, &next, &below], &[])
    }

    /// `⊢ false`, from itself or from `⊢ 0 ≤ k` for a negative numeral.
    fn absurd(&mut self, thm: &Thm) -> Result<Thm> {
        if is_false(thm.concl()) {
            return Ok(thm.clone());
        }
        let negative = bounded(thm)?;
        let value = self.numbers().as_number(negative).ok_or_else(|| Error::shape("a numeral", negative))?;
        let gap = self.add(negative, &self.numeral(&(-value - 1u8))?)?;
        self.numbers().infer(theorem::linear_absurd, &[thm, &gap], &[])
    }
}
