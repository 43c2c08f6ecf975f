//! Cooper's elimination of a quantifier over the integers, as a choice of the values to try.
//!
//! If a linear formula holds of some `x`, then within one residue class it holds at the point where
//! one of its inequalities starts to hold, or else all the way down. So `∃ x • p(x)` is equivalent to
//! a finite disjunction of instances. This module is given the inequalities alone. It must not know
//! how the formula is written, nor what is done with the instances.

use crate::linear::{Linear, Var};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use peri_budgets::errors::Exceeded;
use peri_budgets::limits::tick;
use rustc_hash::FxHashSet;

/// Once one quantifier has made this many forms, its other test points are left out.
const MOST_FORMS: usize = 20_000;

/// A numbering of unknowns, some of which are quotients of forms in unknowns with lower numbers.
pub trait Quotients {
    /// The dividend and the positive divisor, if the unknown is a quotient. It is rounded down.
    fn as_quotient(&self, unknown: Var) -> Option<(&Linear, &BigInt)>;

    /// The unknown for this quotient.
    fn name_quotient(&mut self, dividend: Linear, divisor: BigInt) -> Var;
}

/// The values of `x` that matter. If any value satisfies the formula, one of `starts` and `ends` does.
#[derive(Default)]
pub struct Elimination {
    /// Where an inequality starts to hold.
    pub starts: Vec<Linear>,
    /// These stand in for the values below all of `starts`.
    pub ends: Vec<Linear>,
    /// If some value satisfies the formula, one still does when more of these forms are at least zero.
    pub thresholds: Vec<Linear>,
    /// Whether there were too many points to list.
    pub is_truncated: bool,
}

/// Whether the [`Elimination::thresholds`] are wanted, as they are for the next quantifier further out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Thresholds {
    Wanted,
    Unwanted,
}

/// Eliminates `x` from a formula that can only become true as more of `conditions` are at least zero.
pub fn eliminate(
    names: &mut impl Quotients,
    x: Var,
    conditions: &[Linear],
    thresholds: Thresholds,
) -> Result<Elimination, Exceeded> {
    let (period, mut found, mut made) = (period(names, x, conditions)?, Elimination::default(), 0);
    for residue in (0usize..).take_while(|residue| period > (*residue).into()) {
        if made > MOST_FORMS {
            found.is_truncated = true;
            break;
        }
        made += conditions.len() + 1;
        // From here on `x` counts periods, and occurs under no division.
        let original = Linear::var(x).scaled(&period).shifted(residue);
        let forms = conditions.iter().map(|form| substitute(names, form, x, &original));
        let forms = distinct(forms.collect::<Result<_, _>>()?);
        for form in &forms {
            tick()?;
            let Some(edge) = edge(names, x, form) else {
                found.thresholds.push(form.clone());
                continue;
            };
            let is_lower = form.coefficient(x).is_some_and(Signed::is_positive);
            if is_lower { &mut found.starts } else { &mut found.ends }.push(original.replaced(x, &edge));
            if is_lower && thresholds == Thresholds::Wanted {
                let others = forms.iter().filter(|other| *other != form && other.coefficient(x).is_some());
                made += forms.len();
                found.is_truncated |= made > MOST_FORMS;
                found.thresholds.extend(others.filter(|_| made <= MOST_FORMS).map(|other| other.replaced(x, &edge)));
            }
        }
        if forms.iter().all(|form| !form.coefficient(x).is_some_and(BigInt::is_negative)) {
            found.ends.push(Linear::number(residue));
        }
    }
    let mut seen = FxHashSet::default();
    for points in [&mut found.starts, &mut found.ends] {
        points.retain(|point| seen.insert(point.clone()));
    }
    Ok(Elimination { thresholds: distinct(found.thresholds), ..found })
}

/// The least or the greatest `x` for which `0 ≤ form`; nothing if `x` is not a summand of the form.
pub fn edge(names: &mut impl Quotients, x: Var, form: &Linear) -> Option<Linear> {
    let coefficient = form.coefficient(x)?;
    Some(quotient(names, &form.without(x), &coefficient.abs()).scaled(&-coefficient.signum()))
}

/// `form div divisor` for a divisor that is not negative, with as little as possible left under the division.
pub fn quotient(names: &mut impl Quotients, form: &Linear, divisor: &BigInt) -> Linear {
    if divisor.is_zero() {
        return Linear::default();
    }
    let whole = form.quotient(divisor);
    let rest = form.plus_times(&-divisor, &whole);
    let common = rest.content().gcd(divisor);
    if common == *divisor {
        return whole;
    }
    whole.plus(&Linear::var(names.name_quotient(rest.quotient(&common), divisor / common)))
}

/// A step of `x` that every division in the forms takes without remainder: the number of residue classes.
pub fn period(names: &impl Quotients, x: Var, forms: &[Linear]) -> Result<BigInt, Exceeded> {
    let widen = |all: BigInt, form| Ok(all.lcm(&period_in(names, x, form)?.unwrap_or_else(BigInt::one)));
    forms.iter().try_fold(BigInt::one(), widen)
}

/// Nothing if `x` is absent.
fn period_in(names: &impl Quotients, x: Var, form: &Linear) -> Result<Option<BigInt>, Exceeded> {
    tick()?;
    let mut periods = Vec::new();
    for y in form.vars() {
        periods.extend(match names.as_quotient(y) {
            _ if y == x => Some(BigInt::one()),
            Some((inner, divisor)) if y > x => period_in(names, x, inner)?.map(|period| period * divisor),
            _ => None,
        });
    }
    Ok(periods.into_iter().reduce(|a, b| a.lcm(&b)))
}

fn substitute(names: &mut impl Quotients, form: &Linear, x: Var, value: &Linear) -> Result<Linear, Exceeded> {
    tick()?;
    let mut result = Linear::number(form.constant.clone());
    for (y, c) in &form.terms {
        let part = match names.as_quotient(*y) {
            _ if *y == x => value.clone(),
            Some((inner, divisor)) if *y > x => {
                let (inner, divisor) = (inner.clone(), divisor.clone());
                let inner = substitute(names, &inner, x, value)?;
                quotient(names, &inner, &divisor)
            }
            _ => Linear::var(*y),
        };
        result = result.plus_times(c, &part);
    }
    Ok(result)
}

/// The forms that are not numbers, each in lowest terms and once.
pub fn distinct(forms: Vec<Linear>) -> Vec<Linear> {
    let mut seen = FxHashSet::default();
    let lowest = forms.into_iter().filter(|form| form.as_number().is_none()).map(|form| form.quotient(&form.content()));
    lowest.filter(|form| seen.insert(form.clone())).collect()
}
