//! Numerals. A natural is `zero` under `bit0` and `bit1`, lowest bit outermost and with no leading
//! zero; an integer is `int` of a natural, under `negate` if it is negative.

use crate::Signature;
use crate::terms::as_constant;
use num_bigint::{BigInt, BigUint, Sign};
use peri_kernel::Term;

impl Signature {
    /// `None` before the library has the naturals.
    pub fn nat_numeral(&self, value: &BigUint) -> Option<Term> {
        let [zero, bit0, bit1] = ["zero", "bit0", "bit1"].map(|name| Some(self.original_constant(name)?.term()));
        let add_bit = |high, position| Term::app(if value.bit(position) { &bit1 } else { &bit0 }.as_ref()?, &high).ok();
        (0..value.bits()).rev().try_fold(zero?, add_bit)
    }

    /// `None` before the library has the integers.
    pub fn int_numeral(&self, value: &BigInt) -> Option<Term> {
        let size = Term::app(&self.original_constant("int")?.term(), &self.nat_numeral(value.magnitude())?).ok()?;
        match value.sign() {
            Sign::Minus => Term::app(&self.original_constant("negate")?.term(), &size).ok(),
            _ => Some(size),
        }
    }

    pub fn as_nat_numeral(&self, mut term: &Term) -> Option<BigUint> {
        let mut bits = Vec::new();
        while let Some((function, high)) = term.as_app() {
            let bit = as_constant(function)?;
            bits.push(["bit0", "bit1"].iter().position(|name| self.is_original(bit, name))? as u8);
            term = high;
        }
        let canonical = self.is_original(as_constant(term)?, "zero") && bits.last() != Some(&0);
        canonical.then(|| BigUint::from_radix_le(&bits, 2))?
    }

    pub fn as_int_numeral(&self, term: &Term) -> Option<BigInt> {
        let under = |name, term| self.operand_of(name, term);
        match under("negate", term) {
            Some(size) => Some(-BigInt::from(self.as_nat_numeral(under("int", size)?).filter(|n| n.bits() > 0)?)),
            None => Some(self.as_nat_numeral(under("int", term)?)?.into()),
        }
    }
}

/// A real is `real` of a natural, under `real_negate` if it is negative. A decimal is a quotient by a power of ten.
impl Signature {
    /// `None` before the library has the reals.
    pub fn whole_real_numeral(&self, value: &BigInt) -> Option<Term> {
        let negate = self.original_constant("real_negate")?.term();
        let size = Term::app(&self.original_constant("real")?.term(), &self.nat_numeral(value.magnitude())?).ok()?;
        if value.sign() == Sign::Minus { Term::app(&negate, &size).ok() } else { Some(size) }
    }

    pub fn as_whole_real_numeral(&self, term: &Term) -> Option<BigInt> {
        let size = |term| self.as_nat_numeral(self.operand_of("real", term)?);
        match self.operand_of("real_negate", term) {
            Some(positive) => Some(-BigInt::from(size(positive).filter(|n| n.bits() > 0)?)),
            // Without the library's reals, `real` may be anybody's function.
            None => size(term).filter(|_| self.original_constant("real_negate").is_some()).map(BigInt::from),
        }
    }

    /// The digits of a decimal such as `0.25`, which is `25 / 100`. Its last digit is not zero.
    pub fn as_decimal(&self, term: &Term) -> Option<String> {
        let (partial, divisor) = term.as_app()?;
        let digits = self.as_whole_real_numeral(self.operand_of("real_div", partial)?)?.to_biguint()?.to_string();
        let scale = self.as_whole_real_numeral(divisor)?.to_string();
        let places = scale.strip_prefix('1').filter(|zeros| zeros.bytes().all(|digit| digit == b'0'))?.len();
        let padded = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = padded.split_at(padded.len() - places);
        (places > 0 && !digits.ends_with('0')).then(|| format!("{whole}.{fraction}"))
    }

    fn operand_of<'t>(&self, name: &str, term: &'t Term) -> Option<&'t Term> {
        let (function, argument) = term.as_app()?;
        self.is_original(as_constant(function)?, name).then_some(argument)
    }
}
