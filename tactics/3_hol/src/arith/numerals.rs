//! Sums and products of numerals, proved bit by bit. It must not know unknowns.

use super::names::{constant, theorem};
use super::shape::{Numbers, Sort};
use crate::logic::{as_constant, rhs};
use crate::{Error, Result};
use num_bigint::{BigInt, Sign};
use peri_budgets::errors::{Exceeded, MAX_PRODUCT_BITS};
use peri_budgets::limits::{admit_multiplication, tick};
use peri_kernel::{Term, Thm};

/// The lowest bit of a natural numeral and the numeral above it, unless it is zero.
fn lowest_bit(numeral: &Term) -> Option<(bool, &Term)> {
    let (bit, high) = numeral.as_app()?;
    Some((as_constant(bit)?.name().as_str() == constant::bit1, high))
}

impl Numbers {
    /// `⊢ Suc(n) = k`
    fn successor(&self, n: &Term) -> Result<Thm> {
        match lowest_bit(n) {
            None => self.law(theorem::numeral_Suc_zero, &[]),
            Some((false, high)) => self.law(theorem::numeral_Suc_even, &[high]),
            Some((true, high)) => self.infer(theorem::numeral_Suc_odd, &[&self.successor(high)?], &[]),
        }
    }

    /// `⊢ m + n = k`
    fn add_naturals(&self, m: &Term, n: &Term) -> Result<Thm> {
        tick()?;
        let Some((m_is_odd, high_m)) = lowest_bit(m) else { return self.law(theorem::zero_add, &[n]) };
        let Some((n_is_odd, high_n)) = lowest_bit(n) else { return self.law(theorem::add_zero, &[m]) };
        let high = self.add_naturals(high_m, high_n)?;
        match (m_is_odd, n_is_odd) {
            (false, false) => self.infer(theorem::numeral_add_even_even, &[&high], &[]),
            (false, true) => self.infer(theorem::numeral_add_even_odd, &[&high], &[]),
            (true, false) => self.infer(theorem::numeral_add_odd_even, &[&high], &[]),
            (true, true) => self.infer(theorem::numeral_add_odd_odd, &[&high, &self.successor(rhs(&high)?)?], &[]),
        }
    }

    /// `⊢ m * n = k`, where neither is zero.
    fn multiply_naturals(&self, m: &Term, n: &Term) -> Result<Thm> {
        let Some((is_odd, high)) = lowest_bit(m).filter(|(_, high)| lowest_bit(high).is_some()) else {
            return self.law(theorem::one_mul, &[n]);
        };
        let product = self.multiply_naturals(high, n)?;
        if !is_odd {
            return self.infer(theorem::numeral_mul_even, &[&product], &[]);
        }
        let sum = self.add_naturals(&self.call(constant::bit0, &[rhs(&product)?])?, n)?;
        self.infer(theorem::numeral_mul_odd, &[&product, &sum], &[])
    }

    /// The value of an integer numeral, and the natural numeral of its magnitude.
    fn parts<'t>(&self, numeral: &'t Term) -> Result<(BigInt, &'t Term)> {
        let parts = self.as_number(numeral).and_then(|value| {
            let inner = numeral.as_app()?.1;
            let magnitude = if value.sign() == Sign::Minus { inner.as_app()?.1 } else { inner };
            Some((value, magnitude))
        });
        parts.ok_or_else(|| Error::shape("a numeral", numeral))
    }

    /// `⊢ a + b = c`, for integer numerals.
    pub fn add_numerals(&self, a: &Term, b: &Term) -> Result<Thm> {
        let ((i, m), (j, n)) = (self.parts(a)?, self.parts(b)?);
        let (lemma, m, n) = match (i.sign(), j.sign()) {
            (Sign::NoSign, _) => return self.law(theorem::int_zero_add, &[b]),
            (_, Sign::NoSign) => return self.law(theorem::int_add_zero, &[a]),
            (Sign::Minus, Sign::Plus) => {
                return Ok(self.law(theorem::int_add_comm, &[a, b])?.trans(&self.add_numerals(b, a)?)?);
            }
            (Sign::Plus, Sign::Plus) => (theorem::numeral_add_positives, m, n.clone()),
            (Sign::Minus, Sign::Minus) => (theorem::numeral_add_negatives, m, n.clone()),
            _ if i.magnitude() >= j.magnitude() => {
                (theorem::numeral_add_to_positive, n, self.numeral(Sort::Nat, &(i + j))?)
            }
            _ => (theorem::numeral_add_to_negative, m, self.numeral(Sort::Nat, &(i + j))?),
        };
        self.infer(lemma, &[&self.add_naturals(m, &n)?], &[])
    }

    /// `⊢ a * b = c`, for integer numerals.
    pub fn multiply_numerals(&self, a: &Term, b: &Term) -> Result<Thm> {
        let ((i, m), (j, n)) = (self.parts(a)?, self.parts(b)?);
        let lemma = match (i.sign(), j.sign()) {
            (Sign::NoSign, _) => return self.law(theorem::int_zero_mul, &[b]),
            (_, Sign::NoSign) => return self.law(theorem::int_mul_zero, &[a]),
            _ if i.bits() + j.bits() > MAX_PRODUCT_BITS => return Err(Exceeded::NumberSize.into()),
            (Sign::Plus, Sign::Plus) => theorem::numeral_mul_positives,
            (Sign::Minus, Sign::Minus) => theorem::numeral_mul_negatives,
            (Sign::Plus, Sign::Minus) => theorem::numeral_mul_positive_negative,
            (Sign::Minus, Sign::Plus) => theorem::numeral_mul_negative_positive,
        };
        // The longer factor is added once for each bit that is set in the shorter one.
        let (shorter, longer) = if i.bits() <= j.bits() { (&i, &j) } else { (&j, &i) };
        admit_multiplication(shorter.magnitude().count_ones() * longer.bits())?;
        let product = match i.bits() <= j.bits() {
            true => self.multiply_naturals(m, n)?,
            false => self.law(theorem::mul_comm, &[m, n])?.trans(&self.multiply_naturals(n, m)?)?,
        };
        self.infer(lemma, &[&product], &[])
    }
}
