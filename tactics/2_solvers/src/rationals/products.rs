//! Refutes polynomial inequalities by a sum of their consequences. It must not know theorems.
//!
//! The consequences are squares, products of two or three bounds, and multiples of equations, up to a degree. Each
//! monomial is then an unknown of a linear problem, which takes in a consequence only once its solution breaks it.

use super::bounds::{Bound, Outcome, vertex};
use super::fraction::{Rational, value};
use super::monomials::Monomials;
use crate::linear::{Linear, Var};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use peri_budgets::errors::Exceeded;
use peri_budgets::limits::tick;
use rustc_hash::FxHashSet;

/// No more bounds than this are multiplied, and no more unknowns are squared in pairs.
const MOST_BOUNDS: usize = 30;
const MOST_PAIRED: usize = 8;
/// How many products there may be, and how many multiples of equations.
const MOST_CONSEQUENCES: usize = 1500;
const MOST_TERMS: usize = 200;
/// At least this many broken consequences are taken in at a time.
const LEAST_INTAKE: usize = 12;

/// Each step shows a bound.
#[derive(Clone, Debug)]
pub enum Step {
    Given(usize),
    Square(Linear),
    /// Of earlier steps. It is strict if both are.
    Product(usize, usize),
    /// Two earlier steps bound a form and its negation. This is the first of them, times any factor.
    Multiple {
        equation: [usize; 2],
        factor: Linear,
    },
}

pub struct Refutation {
    pub steps: Vec<Step>,
    /// Positive factors under which steps add up to a false bound without unknowns.
    pub sum: Vec<(BigInt, usize)>,
    /// The factors of each unknown that the steps may mention.
    pub monomials: Vec<Vec<Var>>,
}

impl Refutation {
    /// The positions of the given bounds that the sum rests on, in ascending order.
    pub fn support(&self) -> Vec<usize> {
        let (mut pending, mut given) = (Vec::from_iter(self.sum.iter().map(|(_, step)| *step)), Vec::new());
        while let Some(step) = pending.pop() {
            match self.steps[step] {
                Step::Given(position) => given.push(position),
                Step::Square(_) => {}
                Step::Product(i, j) | Step::Multiple { equation: [i, j], .. } => pending.extend([i, j]),
            }
        }
        given.sort_unstable();
        given.dedup();
        given
    }
}

/// `monomials` gives the factors of each unknown. Consequences may exceed the problem's degree by `excess`.
pub fn refute(
    bounds: &[Bound],
    monomials: &[Vec<Var>],
    excess: usize,
    steps: &mut usize,
) -> Result<Option<Refutation>, Exceeded> {
    let equations = equations(bounds);
    // Equations alone often do, and their multiples are far fewer without those of the products.
    for multiplies_bounds in [false, true].into_iter().skip(usize::from(equations.is_empty())) {
        let mut pool = Pool::new(bounds, Monomials::new(monomials.to_vec()), excess);
        if multiplies_bounds {
            pool.add_products(bounds, &equations)?;
        }
        pool.add_multiples(&equations)?;
        *steps = steps.saturating_sub(pool.work);
        if let Some(sum) = pool.search(bounds.len(), steps)? {
            return Ok(Some(Refutation { steps: pool.steps, sum, monomials: pool.monomials.factors }));
        }
    }
    Ok(None)
}

/// The positions of each two bounds that say a form is zero.
fn equations(bounds: &[Bound]) -> Vec<[usize; 2]> {
    let with_opposite = |(i, bound): (usize, &Bound)| {
        let opposite = Bound { form: bound.form.negated(), is_strict: false };
        let j = bounds[..i].iter().position(|other| *other == opposite).filter(|_| !bound.is_strict)?;
        Some([j, i])
    };
    bounds.iter().enumerate().filter_map(with_opposite).collect()
}

/// The given bounds, and then their consequences.
struct Pool {
    bounds: Vec<Bound>,
    steps: Vec<Step>,
    known: FxHashSet<Bound>,
    monomials: Monomials,
    degree: usize,
    /// In coefficients computed.
    work: usize,
}

impl Pool {
    fn new(given: &[Bound], monomials: Monomials, excess: usize) -> Pool {
        let degree = excess + given.iter().map(|bound| monomials.degree(&bound.form)).max().unwrap_or(0);
        let (steps, known) = ((0..given.len()).map(Step::Given).collect(), given.iter().cloned().collect());
        Pool { bounds: given.to_vec(), steps, known, monomials, degree, work: 0 }
    }

    fn add_products(&mut self, given: &[Bound], equations: &[[usize; 2]]) -> Result<(), Exceeded> {
        let factors_of = |bound: &Bound| Vec::from_iter(bound.form.vars().map(|x| &self.monomials.factors[x]));
        let products = given.iter().flat_map(factors_of).filter(|factors| factors.len() > 1);
        let mut factors: Vec<Var> = products.flatten().copied().collect();
        factors.sort_unstable();
        factors.dedup();

        let mut chosen: Vec<usize> = (0..given.len()).filter(|i| !equations.as_flattened().contains(i)).collect();
        chosen.retain(|i| given[*i].form.as_number().is_none());
        chosen.sort_by_key(|i| factors_of(&given[*i]).into_iter().flatten().filter(|x| !factors.contains(x)).count());
        chosen.truncate(MOST_BOUNDS);

        for form in self.worth_squaring(given, &factors) {
            let step = Step::Square(form.clone());
            self.add(&form, &form, false, step)?;
        }
        for (position, i) in chosen.iter().enumerate() {
            chosen[position..].iter().try_for_each(|j| self.multiply(*i, *j))?;
        }
        for i in given.len()..self.bounds.len() {
            if self.bounds.len() < MOST_CONSEQUENCES {
                chosen.iter().try_for_each(|j| self.multiply(i, *j))?;
            }
        }
        Ok(())
    }

    fn worth_squaring(&mut self, given: &[Bound], factors: &[Var]) -> Vec<Linear> {
        let mut forms = Vec::new();
        for form in given.iter().map(|bound| &bound.form) {
            forms.extend(self.monomials.squares_in(&form.negated()));
            let roots: Vec<Vec<Var>> = form.vars().filter_map(|x| self.monomials.root(x)).collect();
            forms.extend(roots.into_iter().map(|root| self.monomials.form(root)));
            // The direction across a line, which a circle touches.
            if let [(x, a), (y, b)] = &form.terms[..] {
                forms.push(Linear::var(*x).scaled(b).plus_times(&-a, &Linear::var(*y)));
            }
        }
        for (position, x) in factors.iter().map(|x| Linear::var(*x)).enumerate().take(MOST_PAIRED) {
            let others = factors[..position].iter().map(|y| Linear::var(*y)).chain([Linear::number(1)]);
            forms.extend(others.flat_map(|y| [x.minus(&y), x.plus(&y)]));
            forms.push(x);
        }
        forms
    }

    fn multiply(&mut self, i: usize, j: usize) -> Result<(), Exceeded> {
        if self.monomials.degree(&self.bounds[i].form) + self.monomials.degree(&self.bounds[j].form) > self.degree {
            return Ok(());
        }
        let (p, q) = (self.bounds[i].clone(), self.bounds[j].clone());
        self.add(&p.form, &q.form, p.is_strict && q.is_strict, Step::Product(i, j))
    }

    /// Adds the bound on `p * q`, if it is new and not too large.
    fn add(&mut self, p: &Linear, q: &Linear, is_strict: bool, step: Step) -> Result<(), Exceeded> {
        tick()?;
        let size = (p.terms.len() + 1) * (q.terms.len() + 1);
        if size <= MOST_TERMS && self.monomials.degree(p) + self.monomials.degree(q) <= self.degree {
            self.work += size;
            let bound = Bound { form: self.monomials.product(p, q), is_strict };
            if self.known.insert(bound.clone()) {
                self.bounds.push(bound);
                self.steps.push(step);
            }
        }
        Ok(())
    }

    /// The multiples of equations that have a monomial in common with an earlier bound, each beside its negation.
    fn add_multiples(&mut self, equations: &[[usize; 2]]) -> Result<(), Exceeded> {
        let (most, mut seen, mut tried) =
            (self.bounds.len() + MOST_CONSEQUENCES, FxHashSet::default(), FxHashSet::default());
        let mut position = 0;
        while position < self.bounds.len() && self.bounds.len() < most {
            let new: Vec<Var> = self.bounds[position].form.vars().filter(|x| seen.insert(*x)).collect();
            for (x, &equation) in new.iter().flat_map(|x| equations.iter().map(move |equation| (*x, equation))) {
                let zero = self.bounds[equation[0]].form.clone();
                let quotients: Vec<Vec<Var>> = zero.vars().filter_map(|y| self.monomials.quotient(x, y)).collect();
                for quotient in
                    quotients.into_iter().filter(|it| !it.is_empty() && tried.insert((equation, it.clone())))
                {
                    let monomial = self.monomials.form(quotient);
                    for factor in [monomial.negated(), monomial] {
                        self.add(&zero, &factor.clone(), false, Step::Multiple { equation, factor })?;
                    }
                }
            }
            position += 1;
        }
        Ok(())
    }

    /// The positions of the bounds that may be part of a sum: each of their monomials can be cancelled by another.
    fn useful(&self) -> Vec<usize> {
        let mut useful: Vec<usize> = (0..self.bounds.len()).collect();
        loop {
            let mut counts = vec![[0, 0]; self.monomials.factors.len()];
            let terms = |i: &usize| self.bounds[*i].form.terms.iter();
            useful.iter().flat_map(terms).for_each(|(x, c)| counts[*x][usize::from(c.is_positive())] += 1);
            let before = useful.clone();
            useful.retain(|i| {
                // A multiple of an equation gains nothing by cancelling against its own negation.
                let own = usize::from(self.negation(*i).is_some_and(|j| before.binary_search(&j).is_ok()));
                terms(i).all(|(x, c)| counts[*x][usize::from(c.is_negative())] > own)
            });
            if useful == before {
                return useful;
            }
        }
    }

    /// The position of the negation of a multiple of an equation.
    fn negation(&self, i: usize) -> Option<usize> {
        let Step::Multiple { .. } = self.steps[i] else { return None };
        let negation = self.bounds[i].form.negated();
        [i - 1, i + 1].into_iter().find(|j| self.bounds.get(*j).is_some_and(|other| other.form == negation))
    }

    fn search(&self, given: usize, steps: &mut usize) -> Result<Option<Vec<(BigInt, usize)>>, Exceeded> {
        let (mut taken, mut waiting): (Vec<usize>, Vec<usize>) = self.useful().into_iter().partition(|i| *i < given);
        waiting.sort_by_key(|i| (self.monomials.degree(&self.bounds[*i].form), self.bounds[*i].form.terms.len()));
        loop {
            let bounds: Vec<&Bound> = taken.iter().map(|i| &self.bounds[*i]).collect();
            let values = match vertex(&bounds, self.monomials.factors.len(), steps)? {
                Outcome::Refuted(sum) => return Ok(Some(sum.into_iter().map(|(c, i)| (c, taken[i])).collect())),
                Outcome::OutOfSteps => return Ok(None),
                Outcome::Solved(values) => self.completed(values, &bounds),
            };
            *steps = steps.saturating_sub(waiting.len());
            let is_broken = |i: &&usize| match self.steps[**i] {
                Step::Multiple { .. } => !value(&self.bounds[**i].form, &values).is_zero(),
                _ => !self.bounds[**i].holds(&values),
            };
            let broken: Vec<usize> =
                waiting.iter().filter(is_broken).take(LEAST_INTAKE + taken.len() / 2).copied().collect();
            if broken.is_empty() {
                return Ok(None);
            }
            waiting.retain(|i| !broken.contains(i));
            taken.extend(broken);
        }
    }

    /// A monomial that the bounds do not mention gets its true value.
    fn completed(&self, mut values: Vec<Rational>, bounds: &[&Bound]) -> Vec<Rational> {
        let mentioned: FxHashSet<Var> = bounds.iter().flat_map(|bound| bound.form.vars()).collect();
        for (x, factors) in self.monomials.factors.iter().enumerate().filter(|(x, _)| !mentioned.contains(x)) {
            values[x] = factors.iter().map(|y| &values[*y]).product();
        }
        values
    }
}
