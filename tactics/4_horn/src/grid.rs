//! Reals as whole numbers of small units, which is all that the solver can count in. It must not know clauses.
//!
//! Every numeral of the problem lies on the grid, with many points between two of them. So one unit can stand for the
//! gap of a strict inequality. What holds only on the grid is caught when it is replayed.

use num_bigint::BigInt;
use peri_hol::arith::real::{Form, Reals};
use peri_hol::arith::{Numbers, Shape};
use peri_kernel::Term;
use peri_synthesis::Int;

/// There are at least this many units between two numerals. Small numbers divide it.
const LEAST_FINENESS: Int = 720;
/// Neither factor of the scale grows past this, lest the solver's numbers overflow.
const LARGEST_FACTOR: Int = 100_000;
/// A constant this near to a rounder number is taken for that, and the rest for the gaps of strict inequalities.
const MOST_GAPS: Int = 3;

#[derive(Clone)]
pub struct Grid {
    pub reals: Reals,
    /// A common denominator of the numerals.
    pub steps: Int,
    /// The units in one of those steps.
    pub fineness: Int,
}

pub fn gcd(a: Int, b: Int) -> Int {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Grid {
    /// Nothing in a context without reals.
    pub fn of<'t>(numbers: &Numbers, formulas: impl IntoIterator<Item = &'t Term>) -> Option<Grid> {
        let (reals, mut steps, mut fineness) = (Reals::of(numbers)?, 1, LEAST_FINENESS);
        let include = |multiple: &mut Int, factor: &BigInt| {
            let factor = Int::try_from(factor).ok().map(Int::abs).filter(|it| (1..=LARGEST_FACTOR).contains(it));
            let larger = factor.map(|factor| *multiple / gcd(*multiple, factor) * factor);
            *multiple = larger.filter(|it| *it <= LARGEST_FACTOR).unwrap_or(*multiple);
        };
        for formula in formulas {
            formula.visit(&mut |term| {
                match reals.form(term) {
                    _ if !reals.is_real(term.ty()) => {}
                    _ if let Some(number) = reals.as_numeral(term) => {
                        include(&mut steps, number.denom());
                        return false;
                    }
                    Form::Quotient(_, b) => reals.as_numeral(b).iter().for_each(|it| include(&mut steps, it.numer())),
                    // An equation may have to be divided by a coefficient.
                    Form::Ring(Shape::Product(a, b)) => {
                        let factors = [a, b].into_iter().filter_map(|it| reals.as_numeral(it));
                        factors.for_each(|it| include(&mut fineness, it.numer()));
                    }
                    _ => {}
                }
                true
            });
        }
        Some(Grid { reals, steps, fineness })
    }

    /// The units in one.
    pub fn scale(&self) -> Int {
        self.steps * self.fineness
    }

    /// The roundest number near this one.
    pub fn snapped(&self, constant: Int) -> Int {
        (constant - 1..=constant + MOST_GAPS).max_by_key(|near| gcd(*near, self.scale())).unwrap_or(constant)
    }
}
