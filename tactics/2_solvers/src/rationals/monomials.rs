//! Polynomials, as linear forms whose unknowns are products. It must not know inequalities.

use crate::linear::{Linear, Var};
use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashMap;

pub struct Monomials {
    /// By unknown, in ascending order. One that is no product is its own only factor.
    pub factors: Vec<Vec<Var>>,
    numbering: FxHashMap<Vec<Var>, Var>,
}

impl Monomials {
    pub fn new(factors: Vec<Vec<Var>>) -> Monomials {
        let numbering = factors.iter().cloned().zip(0..).collect();
        Monomials { factors, numbering }
    }

    /// The product of the factors, which is one if there are none.
    pub fn form(&mut self, mut factors: Vec<Var>) -> Linear {
        if factors.is_empty() {
            return Linear::number(1);
        }
        factors.sort_unstable();
        Linear::var(*self.numbering.entry(factors).or_insert_with_key(|factors| {
            self.factors.push(factors.clone());
            self.factors.len() - 1
        }))
    }

    pub fn degree(&self, form: &Linear) -> usize {
        form.vars().map(|x| self.factors[x].len()).max().unwrap_or(0)
    }

    pub fn product(&mut self, p: &Linear, q: &Linear) -> Linear {
        let mut product = q.scaled(&p.constant).plus_times(&q.constant, &p.clone().shifted(-&p.constant));
        for (x, c) in &p.terms {
            for (y, d) in &q.terms {
                let monomial = self.form([&self.factors[*x][..], &self.factors[*y][..]].concat());
                product = product.plus_times(&(c * d), &monomial);
            }
        }
        product
    }

    /// The factors that `whole` has beyond those of `part`, if it has all those.
    pub fn quotient(&self, whole: Var, part: Var) -> Option<Vec<Var>> {
        let mut rest = self.factors[whole].clone();
        for factor in &self.factors[part] {
            rest.remove(rest.iter().position(|x| x == factor)?);
        }
        Some(rest)
    }

    /// The factors of the monomial whose square this is.
    pub fn root(&self, x: Var) -> Option<Vec<Var>> {
        self.factors[x].chunks(2).map(|pair| (pair.len() == 2 && pair[0] == pair[1]).then_some(pair[0])).collect()
    }

    /// The forms that completing the square finds, one after another. A polynomial of degree two that is never
    /// negative is a sum of multiples of their squares, and a constant.
    pub fn squares_in(&mut self, polynomial: &Linear) -> Vec<Linear> {
        let mut roots: Vec<Vec<Var>> = polynomial.vars().filter_map(|x| self.root(x)).collect();
        roots.sort_by_key(|root| std::cmp::Reverse(root.len()));
        let (mut rest, mut found) = (polynomial.clone(), Vec::new());
        for (position, root) in roots.iter().enumerate() {
            let own = self.coefficient(&rest, root, root);
            if !own.is_positive() {
                continue;
            }
            let mut base = self.form(root.clone()).scaled(&(&own * 2u8));
            for other in roots[position + 1..].iter().chain([&Vec::new()]) {
                base = base.plus_times(&self.coefficient(&rest, root, other), &self.form(other.clone()));
            }
            rest = rest.scaled(&(own * 4u8)).minus(&self.product(&base, &base)).in_lowest_terms();
            found.push(base.in_lowest_terms());
        }
        found
    }

    fn coefficient(&mut self, polynomial: &Linear, a: &[Var], b: &[Var]) -> BigInt {
        let monomial = self.form([a, b].concat());
        monomial.vars().find_map(|x| polynomial.coefficient(x).cloned()).unwrap_or_default()
    }
}
