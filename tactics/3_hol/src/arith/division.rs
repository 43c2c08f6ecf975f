//! `div` and `mod` by a divisor that is no numeral. It must not know the search.
//!
//! Each division gives an equation `a = d * q + r`. Adding such equations and the comparisons of the goal until
//! little but remainders is left gives `d * k = small`, and then `k` is small too. Linear arithmetic sees that
//! once it is told how `d * k` lies for each small `k`. So the work here is to guess `k`.

use super::names::{constant, theorem};
use super::polynomial::Normaliser;
use super::shape::{Numbers, Piecewise, Shape, Sort};
use crate::logic::*;
use crate::search::Effort;
use crate::{Result, last_resorts};
use num_integer::Integer;
use num_traits::{Signed, Zero};
use peri_budgets::limits::tick;
use peri_kernel::{Term, Thm};
use peri_solvers::linear::{Linear, Var};

const BUDGET: u64 = 400_000;
/// Equations that are multiplied by a term.
const MOST_MULTIPLIED: usize = 12;
/// Sums of equations and comparisons that are looked at, for one divisor.
const MOST_SUMS: usize = 300;
/// How many guesses at `k` each attempt takes, and with what effort.
const ATTEMPTS: [(usize, Effort); 3] = [(3, Effort::Low), (10, Effort::Low), (5, Effort::Normal)];

/// Proves a claim by arithmetic from these facts.
type Decide<'a> = &'a dyn Fn(&[&Thm], &Term, Effort) -> Result<Option<Thm>>;

/// Proves the claim from the facts, if there is such a division in them.
pub fn prove(numbers: &Numbers, facts: &[&Thm], claim: &Term, decide: Decide<'_>) -> Result<Option<Thm>> {
    if let Some(predicate) = as_forall(claim) {
        let taken: Vec<&Term> = facts.iter().flat_map(|fact| fact.hyps().iter().chain([fact.concl()])).collect();
        let x = fresh_argument(predicate, &taken)?;
        let general = prove(numbers, facts, &body_at(predicate, &x)?, decide)?.map(|thm| generalize(&x, &thm));
        return Ok(general.transpose()?.filter(|thm| thm.concl() == claim));
    }
    last_resorts::attempt(BUDGET, || {
        let mut problem = Divisions::of(numbers, std::iter::once(claim).chain(facts.iter().map(|fact| fact.concl())))?;
        if problem.divisors.is_empty() {
            return Ok(None);
        }
        let (multiplied, guesses) = (problem.multiply_equations()?, problem.guesses()?);
        for (most, effort) in ATTEMPTS {
            let mut lemmas = multiplied.clone();
            for (divisor, factor) in guesses.iter().take(most) {
                lemmas.extend(problem.small_multiples(divisor, factor)?);
            }
            if let Some(thm) = decide(&facts.iter().copied().chain(&lemmas).collect::<Vec<_>>(), claim, effort)? {
                return Ok(Some(thm));
            }
        }
        Ok(None)
    })
}

struct Divisions {
    normaliser: Normaliser,
    divisors: Vec<Linear>,
    remainders: Vec<Var>,
    /// The differences between the sides of the comparisons, and of the equations of division.
    differences: Vec<Linear>,
    /// Those that are equations. They need not hold.
    equations: Vec<(Term, Linear)>,
}

impl Divisions {
    fn of<'t>(numbers: &Numbers, formulas: impl Iterator<Item = &'t Term>) -> Result<Divisions> {
        let mut parts: Vec<Term> = Vec::new();
        for formula in formulas {
            formula.visit(&mut |part| {
                let is_wanted =
                    numbers.comparison(part).is_some() || matches!(numbers.shape(part), Shape::Piecewise(..));
                parts.extend((is_wanted && part.dangling() == 0).then(|| part.clone()));
                true
            });
        }
        let (divisors, remainders, differences, equations) = Default::default();
        let normaliser = Normaliser::new(numbers.clone());
        let mut problem = Divisions { normaliser, divisors, remainders, differences, equations };
        if parts.iter().any(|part| as_division(numbers, part).is_some()) {
            // The inner ones first, so that what is guessed of a quotient is known where it is a divisor.
            parts.sort_by_key(Term::size);
            parts.iter().try_for_each(|part| problem.read(numbers, part))?;
        }
        Ok(problem)
    }

    fn read(&mut self, numbers: &Numbers, part: &Term) -> Result<()> {
        if let Some((sort, dividend, divisor)) = as_division(numbers, part) {
            let law =
                numbers.law(sort.pick(theorem::division_bounds, theorem::int_division_bounds), &[dividend, divisor])?;
            self.compare(numbers, conjunct_terms(law.concl())[0])?;
            let remainder = numbers.call(sort.pick(constant::modulo, constant::int_mod), &[dividend, divisor])?;
            let (remainder, form) = (self.form(&remainder)?, self.form(divisor)?);
            self.remainders.extend(remainder.vars());
            self.add_divisor(form);
            if let Shape::Piecewise(Piecewise::Div, ..) = numbers.shape(divisor) {
                self.guess_quotient(numbers, divisor)?;
            }
        } else if let Shape::Piecewise(Piecewise::Monus, a, b) = numbers.shape(part) {
            let difference = self.form(a)?.minus(&self.form(b)?).minus(&self.form(part)?);
            self.differences.push(difference);
        } else {
            self.compare(numbers, part)?;
        }
        Ok(())
    }

    /// A divisor that is `a * b div b` is likely to be `a`.
    fn guess_quotient(&mut self, numbers: &Numbers, quotient: &Term) -> Result<()> {
        let Some((_, dividend, divisor)) = as_division(numbers, quotient) else { return Ok(()) };
        let (dividend, divisor) = (self.form(dividend)?, self.form(divisor)?);
        let (value, _) = self.divide(&dividend, &divisor)?;
        self.compare(numbers, &mk_eq(&numbers.as_integer(quotient)?, &self.normaliser.polynomial(&value)?)?)?;
        self.add_divisor(value);
        Ok(())
    }

    fn add_divisor(&mut self, divisor: Linear) {
        if divisor.as_number().is_none() && !self.divisors.contains(&divisor) {
            self.divisors.push(divisor);
        }
    }

    fn compare(&mut self, numbers: &Numbers, atom: &Term) -> Result<()> {
        let Some(comparison) = numbers.comparison(atom).filter(|it| is_whole(it.sort)) else { return Ok(()) };
        let difference = self.form(comparison.left)?.minus(&self.form(comparison.right)?);
        if !self.differences.contains(&difference) {
            self.equations.extend(atom.as_equation().map(|_| (atom.clone(), difference.clone())));
            self.differences.push(difference);
        }
        Ok(())
    }

    fn form(&mut self, term: &Term) -> Result<Linear> {
        self.normaliser.unknowns.form(term)
    }

    fn factors(&self, x: Var) -> &[Var] {
        &self.normaliser.unknowns.all[x].factors
    }

    fn times(&mut self, p: &Linear, q: &Linear) -> Result<Linear> {
        let (p, q) = (self.normaliser.polynomial(p)?, self.normaliser.polynomial(q)?);
        let product = self.normaliser.numbers().call(constant::int_mul, &[&p, &q])?;
        self.form(&product)
    }

    /// The product `whole` without the factors of `part`, if it has them.
    fn cofactor(&mut self, whole: Var, part: Var) -> Result<Option<Linear>> {
        let mut rest = self.factors(whole).to_vec();
        for factor in self.factors(part) {
            let Some(position) = rest.iter().position(|x| x == factor) else { return Ok(None) };
            rest.remove(position);
        }
        Ok(Some(if rest.is_empty() {
            Linear::number(1)
        } else {
            Linear::var(self.normaliser.unknowns.monomial(&rest)?)
        }))
    }

    /// `q` and `r` with `p = divisor * q + r`, where `r` has as few multiples of the divisor's highest term as can be.
    fn divide(&mut self, p: &Linear, divisor: &Linear) -> Result<(Linear, Linear)> {
        let (mut quotient, mut rest) = (Linear::default(), p.clone());
        let highest = divisor.terms.iter().max_by_key(|(x, _)| (self.factors(*x).len(), self.factors(*x).to_vec()));
        let Some((highest, scale)) = highest else { return Ok((quotient, rest)) };
        loop {
            tick()?;
            let mut step = Linear::default();
            for (x, c) in rest.terms.iter().filter(|(_, c)| c.is_multiple_of(scale)) {
                if let Some(cofactor) = self.cofactor(*x, *highest)? {
                    step = step.plus_times(&(c / scale), &cofactor);
                }
            }
            if step == Linear::default() {
                return Ok((quotient, rest));
            }
            (quotient, rest) = (quotient.plus(&step), rest.minus(&self.times(divisor, &step)?));
        }
    }

    /// `l = r ⇒ m * l = m * r`, where the equation has an `x` and the problem has `m * x`.
    fn multiply_equations(&mut self) -> Result<Vec<Thm>> {
        let (numbers, mut lemmas) = (self.normaliser.numbers().clone(), Vec::new());
        let mut position = 0;
        while let Some(difference) = self.differences.get(position).cloned() {
            position += 1;
            for (product, (atom, equation)) in pairs(&difference.vars().collect::<Vec<_>>(), &self.equations.clone()) {
                for x in equation.vars().filter(|x| *x != product) {
                    let Some(factor) = self.cofactor(product, x)? else { continue };
                    let multiple = self.times(&factor, &equation)?;
                    if lemmas.len() < MOST_MULTIPLIED && !self.differences.contains(&multiple) {
                        self.differences.push(multiple);
                        lemmas.push(multiplied(&numbers, &self.normaliser.polynomial(&factor)?, &atom)?);
                    }
                }
            }
        }
        Ok(lemmas)
    }

    /// Each divisor `d` with a `k`, first those for which `d * k` comes to the least beside remainders.
    fn guesses(&mut self) -> Result<Vec<(Linear, Linear)>> {
        let mut guesses = Vec::new();
        for divisor in self.divisors.clone() {
            let mut divided = Vec::new();
            for difference in self.differences.clone() {
                divided.push(self.divide(&difference, &divisor)?);
            }
            for (factor, rest) in self.sums(&divided)? {
                guesses.push((self.unbounded(&rest).count(), (divisor.clone(), factor)));
            }
        }
        guesses.sort_by_key(|(unbounded, _)| *unbounded);
        let mut distinct = Vec::new();
        for (_, guess) in guesses {
            distinct.extend((!distinct.contains(&guess)).then_some(guess));
        }
        Ok(distinct)
    }

    fn unbounded(&self, form: &Linear) -> impl Iterator<Item = Var> {
        form.vars().filter(|x| !self.remainders.contains(x))
    }

    /// The sums of these quotients and rests in which a term of the rests cancels, the shortest first.
    fn sums(&self, divided: &[(Linear, Linear)]) -> Result<Vec<(Linear, Linear)>> {
        let mut sums: Vec<(Linear, Linear)> = Vec::new();
        let add = |sums: &mut Vec<_>, (factor, rest): (Linear, Linear)| {
            let Some((_, first)) = factor.terms.first() else { return };
            let sum = if first.is_negative() { (factor.negated(), rest.negated()) } else { (factor, rest) };
            sums.extend((sums.len() < MOST_SUMS && !sums.contains(&sum)).then_some(sum));
        };
        divided.iter().for_each(|part| add(&mut sums, part.clone()));
        let mut position = 0;
        while let Some((factor, rest)) = sums.get(position).cloned() {
            tick()?;
            position += 1;
            for ((x, c), (other_factor, other_rest)) in pairs(&rest.terms, divided) {
                let Some((times, left)) = other_rest.coefficient(x).map(|d| (-&c).div_rem(d)) else { continue };
                if left.is_zero() {
                    add(&mut sums, (factor.plus_times(&times, &other_factor), rest.plus_times(&times, &other_rest)));
                }
            }
        }
        Ok(sums)
    }

    /// How `divisor * factor` lies, for either sign of the divisor.
    fn small_multiples(&self, divisor: &Linear, factor: &Linear) -> Result<Vec<Thm>> {
        let is_natural =
            |(x, c): &(Var, num_bigint::BigInt)| c.is_positive() && self.normaliser.unknowns.all[*x].is_nonnegative;
        let may_be_negative = divisor.constant.is_negative() || !divisor.terms.iter().all(is_natural);
        let law = |divisor: Linear| {
            let values = [self.normaliser.polynomial(&divisor)?, self.normaliser.polynomial(factor)?];
            spec_at(&self.normaliser.numbers().knowledge.theorem(theorem::small_multiples)?, &values)
        };
        std::iter::once(divisor.clone()).chain(may_be_negative.then(|| divisor.negated())).map(law).collect()
    }
}

fn pairs<A: Clone, B: Clone>(left: &[A], right: &[B]) -> Vec<(A, B)> {
    left.iter().flat_map(|a| right.iter().map(move |b| (a.clone(), b.clone()))).collect()
}

fn is_whole(sort: Sort) -> bool {
    [Sort::Nat, Sort::Int].contains(&sort)
}

/// The dividend and the divisor, if that is no numeral.
fn as_division<'t>(numbers: &Numbers, term: &'t Term) -> Option<(Sort, &'t Term, &'t Term)> {
    let Shape::Piecewise(Piecewise::Div | Piecewise::Mod, dividend, divisor) = numbers.shape(term) else { return None };
    let sort = numbers.sort(term.ty()).filter(|sort| is_whole(*sort) && numbers.as_number(divisor).is_none())?;
    Some((sort, dividend, divisor))
}

/// `⊢ l = r ⇒ factor * l = factor * r`, over the integers.
fn multiplied(numbers: &Numbers, factor: &Term, equation: &Term) -> Result<Thm> {
    let mut thm = Thm::assume(equation)?;
    if numbers.sort(rhs(&thm)?.ty()) == Some(Sort::Nat) {
        thm = ap_term(&numbers.call(constant::int, &[])?, &thm)?;
    }
    disch(equation, &ap_term(&numbers.call(constant::int_mul, &[factor])?, &thm)?)
}
