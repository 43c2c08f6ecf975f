//! Reads numbers as linear forms, whose unknowns are products of terms that are not arithmetic.
//! It must not know how anything is proved.

use super::names::constant;
use super::shape::{Comparison, Numbers, Relation, Shape};
use crate::Result;
use peri_budgets::errors::{Exceeded, MAX_PRODUCT_BITS};
use peri_budgets::limits::tick;
use peri_kernel::Term;
use peri_solvers::linear::{Linear, Var};
use rustc_hash::FxHashMap;

/// A product that would multiply out to more terms, or to a higher degree, is left as an unknown.
const MOST_PRODUCT_TERMS: usize = 400;
const HIGHEST_DEGREE: usize = 32;

pub struct Unknown {
    /// An integer: `int(n)` for a natural `n`, and `x * (y * z)` for a product.
    pub term: Term,
    /// In ascending order. An unknown that is not a product is its own only factor.
    pub factors: Vec<Var>,
    /// Whether it is a product of naturals and squares.
    pub is_nonnegative: bool,
}

pub struct Unknowns {
    pub numbers: Numbers,
    pub all: Vec<Unknown>,
    /// By integer term, and by the natural under `int` too.
    by_term: FxHashMap<Term, Var>,
    forms: FxHashMap<Term, Linear>,
}

impl Unknowns {
    pub fn new(numbers: Numbers) -> Unknowns {
        Unknowns { numbers, all: Vec::new(), by_term: FxHashMap::default(), forms: FxHashMap::default() }
    }

    /// The unknown that stands for exactly this term.
    pub fn find(&self, term: &Term) -> Option<Var> {
        self.by_term.get(term).copied()
    }

    /// The value of a natural or an integer.
    pub fn form(&mut self, term: &Term) -> Result<Linear> {
        if let Some(form) = self.forms.get(term) {
            return Ok(form.clone());
        }
        tick()?;
        let form = match self.numbers.shape(term) {
            Shape::Number(number) => Linear::number(number),
            Shape::Sum(a, b) => self.form(a)?.plus(&self.form(b)?),
            Shape::Difference(a, b) => self.form(a)?.minus(&self.form(b)?),
            Shape::Negation(a) => self.form(a)?.negated(),
            Shape::Affine { n, factor, offset, .. } => self.form(n)?.scaled(&factor.into()).shifted(offset),
            Shape::Coercion(n) => self.form(n)?,
            Shape::Product(a, b) => {
                let (a, b) = (self.form(a)?, self.form(b)?);
                if self.is_worth_multiplying(&a, &b) { self.product(&a, &b)? } else { self.opaque(term)? }
            }
            Shape::Piecewise(..) | Shape::Conditional(..) | Shape::Other => self.opaque(term)?,
        };
        self.forms.insert(term.clone(), form.clone());
        Ok(form)
    }

    /// The form that the comparison says is at least zero, or for an equation is zero.
    pub fn slack(&mut self, comparison: Comparison) -> Result<Linear> {
        let left = self.form(comparison.left)?;
        let difference = self.form(comparison.right)?.minus(&left);
        Ok(if comparison.relation == Relation::Below { difference.shifted(-1) } else { difference })
    }

    /// A new unknown for the term.
    fn opaque(&mut self, term: &Term) -> Result<Linear> {
        let (x, integer) = (self.all.len(), self.numbers.as_integer(term)?);
        self.by_term.extend([(term.clone(), x), (integer.clone(), x)]);
        self.all.push(Unknown { is_nonnegative: integer != *term, term: integer, factors: vec![x] });
        Ok(Linear::var(x))
    }

    fn is_worth_multiplying(&self, a: &Linear, b: &Linear) -> bool {
        let degree = |form: &Linear| form.vars().map(|x| self.all[x].factors.len()).max().unwrap_or(0);
        let size = a.terms.len() * b.terms.len();
        size == 0 || (size <= MOST_PRODUCT_TERMS && degree(a) + degree(b) <= HIGHEST_DEGREE)
    }

    fn product(&mut self, a: &Linear, b: &Linear) -> Result<Linear> {
        if a.bits() + b.bits() > MAX_PRODUCT_BITS {
            return Err(Exceeded::NumberSize.into());
        }
        let mut product = b.scaled(&a.constant).plus(&a.clone().shifted(-&a.constant).scaled(&b.constant));
        for (x, c) in &a.terms {
            for (y, d) in &b.terms {
                let factors = self.factors_of_product(*x, *y);
                product = product.plus_times(&(c * d), &Linear::var(self.monomial(&factors)?));
            }
        }
        Ok(product)
    }

    /// The factors of `x * y`, in ascending order.
    pub fn factors_of_product(&self, x: Var, y: Var) -> Vec<Var> {
        let mut factors = [&self.all[x].factors[..], &self.all[y].factors[..]].concat();
        factors.sort_unstable();
        factors
    }

    /// The unknown for a product of one or more factors, which are in ascending order.
    pub fn monomial(&mut self, factors: &[Var]) -> Result<Var> {
        let (first, rest) = (factors[0], &factors[1..]);
        if rest.is_empty() {
            return Ok(first);
        }
        let rest = self.monomial(rest)?;
        let term = self.numbers.call(constant::int_mul, &[&self.all[first].term, &self.all[rest].term])?;
        Ok(*self.by_term.entry(term.clone()).or_insert_with(|| {
            let mut powers = factors.chunk_by(|x, y| x == y);
            let is_nonnegative = powers.all(|power| power.len() % 2 == 0 || self.all[power[0]].is_nonnegative);
            self.all.push(Unknown { term, factors: factors.to_vec(), is_nonnegative });
            self.all.len() - 1
        }))
    }
}
