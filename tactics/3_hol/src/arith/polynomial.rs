//! Proves a number equal to its polynomial: the term `c * x + (d * y + k)` that spells its linear form.
//! It must not know inequalities.

use super::names::{constant, theorem};
use super::shape::{Numbers, Shape, Sort};
use super::unknowns::Unknowns;
use crate::logic::{ap_term, ap_thm, head, rhs};
use crate::{Error, Result};
use num_bigint::BigInt;
use peri_budgets::limits::tick;
use peri_kernel::{Term, Thm};
use peri_solvers::linear::{Linear, Var};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

pub struct Normaliser {
    pub unknowns: Unknowns,
    normal_forms: FxHashMap<Term, Thm>,
    /// Of numerals.
    sums: FxHashMap<(Term, Term), Thm>,
    products: FxHashMap<(Term, Term), Thm>,
}

/// The two arguments of a binary operator.
pub fn operands(term: &Term) -> Option<(&Term, &Term)> {
    let (partial, right) = term.as_app()?;
    Some((partial.as_app()?.1, right))
}

/// `c`, `x` and `p` in the polynomial `c * x + p`; nothing for a numeral.
fn leading(polynomial: &Term) -> Option<(&Term, &Term, &Term)> {
    let (first, rest) = operands(polynomial)?;
    operands(first).map(|(c, x)| (c, x, rest))
}

impl Normaliser {
    pub fn new(numbers: Numbers) -> Normaliser {
        let (normal_forms, sums, products) = Default::default();
        Normaliser { unknowns: Unknowns::new(numbers), normal_forms, sums, products }
    }

    pub fn numbers(&self) -> &Numbers {
        &self.unknowns.numbers
    }

    pub fn numeral(&self, value: &BigInt) -> Result<Term> {
        self.numbers().numeral(Sort::Int, value)
    }

    fn is_number(&self, term: &Term, value: u8) -> bool {
        self.numbers().as_number(term).is_some_and(|number| number == value.into())
    }

    fn var(&self, unknown: &Term) -> Result<Var> {
        self.unknowns.find(unknown).ok_or_else(|| Error::shape("an unknown of the problem", unknown))
    }

    pub fn polynomial(&self, form: &Linear) -> Result<Term> {
        form.terms.iter().rev().try_fold(self.numeral(&form.constant)?, |rest, (x, c)| {
            let first = self.numbers().call(constant::int_mul, &[&self.numeral(c)?, &self.unknowns.all[*x].term])?;
            self.numbers().call(constant::int_add, &[&first, &rest])
        })
    }

    /// `⊢ a = b`, for two naturals or two integers with the same linear form.
    pub fn equate(&mut self, a: &Term, b: &Term) -> Result<Thm> {
        let (i, j) = (self.numbers().as_integer(a)?, self.numbers().as_integer(b)?);
        let equal = self.normalise(&i)?.trans(&self.normalise(&j)?.sym()?)?;
        if i == *a { Ok(equal) } else { Ok(self.numbers().law(theorem::int_eq_iff, &[a, b])?.eq_mp(&equal)?) }
    }

    /// `⊢ integer = its polynomial`
    pub fn normalise(&mut self, integer: &Term) -> Result<Thm> {
        if let Some(known) = self.normal_forms.get(integer) {
            return Ok(known.clone());
        }
        self.unknowns.form(integer)?;
        let numbers = self.numbers();
        let is_opaque = self.unknowns.find(integer).is_some_and(|x| self.unknowns.all[x].factors.len() == 1);
        let equation = match numbers.shape(integer) {
            _ if is_opaque => numbers.law(theorem::linear_unknown, &[integer])?,
            Shape::Sum(a, b) => self.by_operands(integer, a, b, Self::add)?,
            Shape::Product(a, b) => self.by_operands(integer, a, b, Self::multiply)?,
            Shape::Difference(a, b) => self.then_normalise(numbers.law(theorem::linear_sub, &[a, b])?)?,
            Shape::Negation(a) => self.then_normalise(numbers.law(theorem::linear_negate, &[a])?)?,
            Shape::Coercion(n) => self.then_normalise(match numbers.shape(n) {
                Shape::Sum(a, b) => numbers.law(theorem::int_of_add, &[a, b])?,
                Shape::Product(a, b) => numbers.law(theorem::int_of_mul, &[a, b])?,
                Shape::Affine { n, lemma, .. } => numbers.law(lemma, &[n])?,
                _ => return Err(Error::shape("a linear term", n)),
            })?,
            _ => Thm::refl(integer)?,
        };
        self.normal_forms.insert(integer.clone(), equation.clone());
        Ok(equation)
    }

    fn then_normalise(&mut self, equation: Thm) -> Result<Thm> {
        Ok(equation.trans(&self.normalise(rhs(&equation)?)?)?)
    }

    fn by_operands(
        &mut self,
        whole: &Term,
        a: &Term,
        b: &Term,
        combine: fn(&mut Self, &Term, &Term) -> Result<Thm>,
    ) -> Result<Thm> {
        let (a, b) = (self.normalise(a)?, self.normalise(b)?);
        Ok(ap_term(head(whole), &a)?.app(&b)?.trans(&combine(self, rhs(&a)?, rhs(&b)?)?)?)
    }

    /// `⊢ p + q = r`, for polynomials.
    pub fn add(&mut self, p: &Term, q: &Term) -> Result<Thm> {
        tick()?;
        let (first, second) = (leading(p), leading(q));
        let rank = |lead: Option<(&Term, &Term, &Term)>| lead.map(|(_, x, _)| self.var(x)).transpose();
        let (lemma, premise, others) = match (rank(first)?.cmp(&rank(second)?), first, second) {
            _ if self.is_number(q, 0) => return self.numbers().law(theorem::int_add_zero, &[p]),
            _ if self.is_number(p, 0) => return self.numbers().law(theorem::int_zero_add, &[q]),
            (Ordering::Equal, Some((c, x, p)), Some((d, _, q))) => {
                let (coefficient, rest) = (self.add(c, d)?, self.add(p, q)?);
                let lemma = if self.is_number(rhs(&coefficient)?, 0) {
                    theorem::linear_add_cancel
                } else {
                    theorem::linear_add_both
                };
                return self.numbers().infer(lemma, &[&coefficient, &rest], &[x]);
            }
            (Ordering::Greater, Some((c, x, p)), _) => (theorem::linear_add_left, self.add(p, q)?, [c, x]),
            (_, _, Some((c, x, q))) => (theorem::linear_add_right, self.add(p, q)?, [c, x]),
            _ => return remembered(&mut self.sums, p, q, || self.unknowns.numbers.add_numerals(p, q)),
        };
        self.numbers().infer(lemma, &[&premise], &others)
    }

    /// `⊢ p * q = r`, for polynomials.
    pub fn multiply(&mut self, p: &Term, q: &Term) -> Result<Thm> {
        tick()?;
        match (leading(p), leading(q)) {
            _ if self.is_number(p, 1) => self.numbers().law(theorem::int_one_mul, &[q]),
            _ if self.is_number(p, 0) => self.numbers().law(theorem::int_zero_mul, &[q]),
            (None, None) => remembered(&mut self.products, p, q, || self.unknowns.numbers.multiply_numerals(p, q)),
            (None, Some((c, x, rest))) => {
                let (coefficient, rest) = (self.multiply(p, c)?, self.multiply(p, rest)?);
                self.numbers().infer(theorem::linear_scale, &[&coefficient, &rest], &[x])
            }
            (Some(_), None) => Ok(self.numbers().law(theorem::int_mul_comm, &[p, q])?.trans(&self.multiply(q, p)?)?),
            (Some((c, x, rest)), Some(_)) => {
                let raised = self.raise(x, q)?;
                let (first, rest) = (self.multiply(c, rhs(&raised)?)?, self.multiply(rest, q)?);
                let sum = self.add(rhs(&first)?, rhs(&rest)?)?;
                self.numbers().infer(theorem::linear_mul, &[&raised, &first, &rest, &sum], &[])
            }
        }
    }

    /// `⊢ x * p = q`, for an unknown `x` and polynomials.
    fn raise(&mut self, x: &Term, p: &Term) -> Result<Thm> {
        let Some((c, y, rest)) = leading(p) else {
            let single = self.numbers().law(theorem::linear_unknown, &[x])?;
            let times = self.numbers().call(constant::int_mul, &[])?;
            return Ok(ap_thm(&ap_term(&times, &single)?, p)?.trans(&self.multiply(rhs(&single)?, p)?)?);
        };
        let (monomial, rest) = (self.merge(x, y)?, self.raise(x, rest)?);
        let form = Linear::var(self.var(rhs(&monomial)?)?).scaled(&self.numbers().as_number(c).unwrap_or_default());
        let sum = self.add(&self.polynomial(&form)?, rhs(&rest)?)?;
        self.numbers().infer(theorem::linear_raise, &[&monomial, &rest, &sum], &[])
    }

    /// `⊢ x * y = z`, for unknowns.
    fn merge(&mut self, x: &Term, y: &Term) -> Result<Thm> {
        let (i, j) = (self.var(x)?, self.var(y)?);
        let [first, second] = [i, j].map(|x| self.unknowns.all[x].factors.clone());
        self.unknowns.monomial(&self.unknowns.factors_of_product(i, j))?;
        match (operands(x).filter(|_| first.len() > 1), operands(y).filter(|_| second.len() > 1)) {
            (_, Some((a, rest))) if second[0] < first[0] => {
                let rest = self.merge(x, rest)?;
                self.numbers().infer(theorem::linear_merge, &[&rest], &[a])
            }
            (None, _) if first[0] <= second[0] => Ok(Thm::refl(&self.numbers().call(constant::int_mul, &[x, y])?)?),
            (Some((a, rest)), _) if first[0] == second[0] => {
                let (grouped, rest) =
                    (self.numbers().law(theorem::int_mul_assoc, &[a, rest, y])?, self.merge(rest, y)?);
                Ok(grouped.trans(&ap_term(&self.numbers().call(constant::int_mul, &[a])?, &rest)?)?)
            }
            _ => Ok(self.numbers().law(theorem::int_mul_comm, &[x, y])?.trans(&self.merge(y, x)?)?),
        }
    }
}

fn remembered(
    known: &mut FxHashMap<(Term, Term), Thm>,
    a: &Term,
    b: &Term,
    prove: impl FnOnce() -> Result<Thm>,
) -> Result<Thm> {
    let key = (a.clone(), b.clone());
    if !known.contains_key(&key) {
        known.insert(key.clone(), prove()?);
    }
    Ok(known[&key].clone())
}
