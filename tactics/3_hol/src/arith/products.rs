//! A few facts about products, for when linear arithmetic has given one a value that it cannot have.
//! It must not know the search.
//!
//! Two forms that are at least zero have a product that is too, and so has any square. Such a fact is
//! offered if the values break it, and first if it brings no new product. Failing that, the search is
//! made to decide the sign of a factor, or of a difference that is not zero, which gives more bounds.

use super::names::theorem;
use super::polynomial::Normaliser;
use super::unknowns::Unknowns;
use crate::Result;
use crate::logic::disch_all;
use crate::search::Effort;
use num_bigint::BigInt;
use num_traits::Signed;
use peri_budgets::limits::tick;
use peri_kernel::Thm;
use peri_solvers::linear::{Linear, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// No more bounds than this are multiplied with one another.
const MOST_BOUNDS: usize = 40;
const MOST_LEMMAS_AT_ONCE: usize = 4;

/// A solution of a problem in which each product is an unknown of its own.
pub struct Situation<'a> {
    /// The forms that are at least zero.
    pub bounds: &'a [Linear],
    /// The forms that are not zero.
    pub nonzero: Vec<&'a Linear>,
    /// By unknown: whether the problem mentions it.
    pub mentioned: &'a [bool],
    pub values: &'a [BigInt],
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Lemma {
    /// If both forms are at least zero, so is their product.
    Product(Linear, Linear),
    Square(Linear),
    /// The form is zero, negative or positive.
    Sign(Linear),
}

pub struct Products {
    given: FxHashSet<Lemma>,
    most: usize,
}

impl Products {
    pub fn new(effort: Effort) -> Products {
        let most = match effort {
            Effort::Low => 0,
            Effort::Normal => 40,
            Effort::High => 400,
        };
        Products { given: FxHashSet::default(), most }
    }

    /// New theorems that speak against the situation.
    pub fn lemmas(&mut self, normaliser: &mut Normaliser, situation: &Situation<'_>) -> Result<Vec<Thm>> {
        if self.given.len() >= self.most {
            return Ok(Vec::new());
        }
        let factors = situation.doubtful_factors(&normaliser.unknowns);
        let mut lemmas = Vec::new();
        for allows_new in [false, true] {
            if lemmas.is_empty() {
                lemmas = situation.broken_lemmas(&normaliser.unknowns, &factors, allows_new)?;
                lemmas.retain(|lemma| !self.given.contains(lemma));
            }
        }
        if lemmas.is_empty() {
            let differences = situation.nonzero.iter().filter(|form| is_about(&normaliser.unknowns, &factors, form));
            let forms = differences.map(|form| (*form).clone()).chain(factors.iter().map(|x| Linear::var(*x)));
            lemmas.extend(forms.map(Lemma::Sign).find(|lemma| !self.given.contains(lemma)));
        }
        lemmas.truncate(MOST_LEMMAS_AT_ONCE);
        self.given.extend(lemmas.iter().cloned());
        lemmas.iter().map(|lemma| lemma.prove(normaliser)).collect()
    }
}

impl Situation<'_> {
    fn products<'u>(&self, unknowns: &'u Unknowns) -> impl Iterator<Item = (&'u [Var], &BigInt)> {
        let all = unknowns.all.iter().zip(self.values).zip(self.mentioned);
        all.filter(|((unknown, _), mentioned)| **mentioned && unknown.factors.len() > 1)
            .map(|((unknown, value), _)| (&unknown.factors[..], value))
    }

    fn true_value(&self, factors: &[Var]) -> BigInt {
        factors.iter().map(|x| &self.values[*x]).product()
    }

    /// The factors of all products, in ascending order, if some product has the wrong value.
    fn doubtful_factors(&self, unknowns: &Unknowns) -> Vec<Var> {
        if self.products(unknowns).all(|(factors, value)| self.true_value(factors) == *value) {
            return Vec::new();
        }
        let mut found: Vec<Var> = self.products(unknowns).flat_map(|(factors, _)| factors).copied().collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The lemmas about these factors that are false here, the most false first. A product
    /// that the problem does not mention has its true value, if it is allowed and no higher in degree.
    fn broken_lemmas(&self, unknowns: &Unknowns, factors: &[Var], allows_new: bool) -> Result<Vec<Lemma>> {
        if factors.is_empty() {
            return Ok(Vec::new());
        }
        let variables = || factors.iter().map(|x| Linear::var(*x));
        let signs = factors.iter().filter(|x| unknowns.all[**x].is_nonnegative && !self.mentioned[**x]);
        let signs: Vec<Linear> = signs.map(|x| Linear::var(*x)).collect();
        let bounds = self.bounds.iter().chain(&signs).filter(|form| is_about(unknowns, factors, form));
        let bounds: Vec<&Linear> = bounds.take(MOST_BOUNDS).collect();

        let products: FxHashMap<&[Var], &BigInt> = self.products(unknowns).collect();
        let degree = products.keys().map(|factors| factors.len()).max().filter(|_| allows_new).unwrap_or(0);
        let value = |x: Var, y: Var| {
            let factors = unknowns.factors_of_product(x, y);
            let known = products.get(&factors[..]).map(|value| (*value).clone());
            known.or_else(|| (factors.len() <= degree).then(|| self.true_value(&factors)))
        };
        let negative = |p: &Linear, q: &Linear| self.multiplied_out(p, q, &value).filter(BigInt::is_negative);
        let mut broken = Vec::new();
        for (position, p) in bounds.iter().enumerate() {
            tick()?;
            for q in &bounds[position..] {
                broken.extend(negative(p, q).map(|value| (value, Lemma::Product((*p).clone(), (*q).clone()))));
            }
        }
        for (position, x) in variables().enumerate().take(MOST_BOUNDS) {
            tick()?;
            for form in variables().take(position).flat_map(|y| [x.minus(&y), x.plus(&y)]) {
                broken.extend(negative(&form, &form).map(|value| (value, Lemma::Square(form))));
            }
        }
        broken.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(broken.into_iter().map(|(_, lemma)| lemma).collect())
    }

    /// The value of `p * q`, given those of the products of two unknowns.
    fn multiplied_out(&self, p: &Linear, q: &Linear, value: &impl Fn(Var, Var) -> Option<BigInt>) -> Option<BigInt> {
        let mut sum = &p.constant * q.value(self.values) + &q.constant * (p.value(self.values) - &p.constant);
        for (x, c) in &p.terms {
            for (y, d) in &q.terms {
                sum += c * d * value(*x, *y)?;
            }
        }
        Some(sum)
    }
}

/// Whether the form has unknowns, and they are made of these factors alone.
fn is_about(unknowns: &Unknowns, factors: &[Var], form: &Linear) -> bool {
    form.as_number().is_none() && form.vars().flat_map(|x| &unknowns.all[x].factors).all(|x| factors.contains(x))
}

impl Lemma {
    fn prove(&self, normaliser: &mut Normaliser) -> Result<Thm> {
        let numbers = normaliser.numbers().clone();
        match self {
            Lemma::Product(p, q) => {
                let (p, q) = (normaliser.suppose(p)?, normaliser.suppose(q)?);
                let product = normaliser.multiplied_out(&numbers.infer(theorem::int_mul_nonneg, &[&p, &q], &[])?)?;
                disch_all(&[p.concl().clone(), q.concl().clone()], product)
            }
            Lemma::Square(form) => {
                normaliser.multiplied_out(&numbers.law(theorem::int_square_nonneg, &[&normaliser.polynomial(form)?])?)
            }
            Lemma::Sign(form) => {
                numbers.law(theorem::int_eq_or_lt, &[&normaliser.polynomial(form)?, &normaliser.numeral(&0.into())?])
            }
        }
    }
}
