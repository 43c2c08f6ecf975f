//! Atoms and ranks that count reals in units of a grid, as terms. It must not know connectives.

use crate::grid::{Grid, gcd};
use crate::names::constant;
use num_bigint::BigInt;
use peri_hol::Result;
use peri_hol::arith::Sort;
use peri_hol::arith::real::Rational;
use peri_hol::logic::mk_eq;
use peri_kernel::Term;
use peri_synthesis::{Int, Linear};

pub struct RealWriter<'w> {
    pub grid: &'w Grid,
    /// What each variable stands for.
    pub terms: &'w [Term],
}

impl RealWriter<'_> {
    fn is_real(&self, x: usize) -> bool {
        self.grid.reals.is_real(self.terms[x].ty())
    }

    /// The form as a real, over `divisor`.
    fn sum(&self, form: &Linear, divisor: Int) -> Result<Term> {
        let share = |c: Int, unit: Int| Rational::new(BigInt::from(c) * unit, divisor.into());
        let part = |&(x, c): &(usize, Int)| {
            let unit = if self.is_real(x) { self.grid.scale() } else { 1 };
            Ok((self.grid.reals.as_real(&self.terms[x])?, share(c, unit)))
        };
        let terms = form.terms.iter().map(part).collect::<Result<Vec<_>>>()?;
        self.grid.reals.ring.weighted_sum(Sort::Int, &terms, &share(form.constant, 1))
    }

    /// Two sums whose difference has the sign of the form.
    fn sides(&self, form: &Linear) -> Result<[Term; 2]> {
        let part = |sign: Int| Linear {
            terms: form.terms.iter().map(|&(x, c)| (x, c * sign)).filter(|(_, c)| *c > 0).collect(),
            constant: 0,
        };
        let (mut more, mut less) = (part(1), part(-1));
        match more.terms.is_empty() || (form.constant > 0 && !less.terms.is_empty()) {
            true => more.constant = form.constant,
            false => less.constant = -form.constant,
        }
        let common = form.terms.iter().filter(|(x, _)| self.is_real(*x)).fold(0, |common, (_, c)| gcd(common, *c));
        let divisor = self.grid.scale().saturating_mul(common.max(1));
        Ok([self.sum(&more, divisor)?, self.sum(&less, divisor)?])
    }

    /// `0 ≤ form`, which is strict if it falls just short of a round number.
    pub fn non_negative(&self, form: &Linear) -> Result<Term> {
        let constant = self.grid.snapped(form.constant);
        let [larger, smaller] = self.sides(&form.with_constant(constant))?;
        let name = if constant > form.constant { constant::int_lt } else { constant::int_le };
        self.grid.reals.ring.call(name, &[&smaller, &larger])
    }

    pub fn zero(&self, form: &Linear) -> Result<Term> {
        self.sides(form).and_then(|[left, right]| mk_eq(&left, &right))
    }

    /// That the form, over the modulus, is its own floor.
    pub fn multiple(&self, modulus: Int, form: &Linear) -> Result<Term> {
        let (reals, ratio) = (&self.grid.reals, self.sum(form, modulus)?);
        mk_eq(&reals.as_real(&reals.floor(&ratio)?)?, &ratio)
    }

    /// A whole number that falls whenever the form falls by a step of the numerals.
    pub fn rank(&self, form: &Linear) -> Result<Term> {
        let fineness = self.grid.fineness;
        let is_coarse = form.terms.iter().all(|&(x, c)| self.is_real(x) || c % fineness == 0);
        let divisor = if is_coarse { fineness } else { 1 };
        let constant = form.constant + (-form.constant).rem_euclid(divisor);
        self.grid.reals.floor(&self.sum(&form.with_constant(constant), divisor)?)
    }
}
