//! A set of inequalities, and the steps that remove unknowns from it. It must not know which step to take.

use super::certificate::{Step, StepId};
use super::state::{Halt, Solver};
use crate::linear::{Linear, Var};
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

/// `0 ≤ form`, as shown by `step`.
#[derive(Debug)]
pub struct Row {
    pub form: Linear,
    pub step: StepId,
}

/// How to get the value of an unknown back from those of the unknowns that outlived it.
#[derive(Clone)]
enum Removal {
    Between(Var, Vec<Rc<Row>>),
    /// The old unknown is this form, in which its number stands for the new one.
    Changed(Var, Linear),
}

/// Rows have coprime coefficients, and of parallel rows only the strongest is kept.
///
/// Unknowns may be changed for others that range over the same integer points. Sums and common
/// factors are the same before and after, so a certificate never mentions the change.
#[derive(Clone, Default)]
pub struct System {
    rows: Vec<Option<Rc<Row>>>,
    by_direction: FxHashMap<Vec<(Var, BigInt)>, usize>,
    /// The positions of the rows that mention each unknown.
    occurrences: BTreeMap<Var, Vec<usize>>,
    /// Positions of rows that their opposites make equations.
    equations: Vec<(usize, usize)>,
    removals: rpds::List<Removal>,
    /// The changed unknowns, in terms of the problem's own.
    meanings: FxHashMap<Var, Linear>,
}

impl System {
    pub fn rows(&self) -> impl Iterator<Item = &Rc<Row>> {
        self.rows.iter().flatten()
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.occurrences.keys().copied()
    }

    /// The rows that mention `x`, each with its coefficient there.
    pub fn bounds(&self, x: Var) -> impl Iterator<Item = (&BigInt, &Rc<Row>)> + Clone {
        let rows = self.occurrences.get(&x).into_iter().flatten().filter_map(|position| self.rows[*position].as_ref());
        rows.filter_map(move |row| Some((row.form.coefficient(x)?, row)))
    }

    /// The largest value that the row opposite to `form` allows it.
    pub fn width(&self, form: &Linear) -> Option<BigInt> {
        Some(&self.opposite(form)?.1.form.constant + &form.constant)
    }

    fn opposite(&self, form: &Linear) -> Option<(usize, &Rc<Row>)> {
        let position = *self.by_direction.get(&form.negated().terms)?;
        Some((position, self.rows[position].as_ref()?))
    }

    /// `form` in the problem's own unknowns.
    pub fn meaning(&self, form: &Linear) -> Linear {
        form.terms.iter().fold(Linear::number(form.constant.clone()), |sum, (x, c)| match self.meanings.get(x) {
            Some(meaning) => sum.plus_times(c, meaning),
            None => sum.plus_times(c, &Linear::var(*x)),
        })
    }

    /// Halts with a refutation if the row is absurd, alone or with its opposite.
    pub fn add(&mut self, Row { mut form, mut step }: Row, solver: &mut Solver) -> Result<(), Halt> {
        solver.budget.spend(form.terms.len() + 1)?;
        if let Some(number) = form.as_number() {
            return if number.is_negative() { Err(Halt::Refuted(step)) } else { Ok(()) };
        }
        let content = form.content();
        if !content.is_one() {
            (form, step) = (form.quotient(&content), solver.certificate.add(Step::Divide(step, content)));
        }
        if let Some(&parallel) = self.by_direction.get(&form.terms) {
            if self.rows[parallel].as_ref().is_some_and(|row| row.form.constant <= form.constant) {
                return Ok(());
            }
            self.remove(parallel);
        }
        let position = self.rows.len();
        if let Some((other, opposite)) = self.opposite(&form) {
            let width = &opposite.form.constant + &form.constant;
            if width.is_negative() {
                let both = vec![(BigInt::one(), step), (BigInt::one(), opposite.step)];
                return Err(Halt::Refuted(solver.certificate.add(Step::Sum(both))));
            }
            self.equations.extend(width.is_zero().then_some((position, other)));
        }
        form.vars().for_each(|x| self.occurrences.entry(x).or_default().push(position));
        self.by_direction.insert(form.terms.clone(), position);
        self.rows.push(Some(Rc::new(Row { form, step })));
        Ok(())
    }

    fn remove(&mut self, position: usize) -> Option<Rc<Row>> {
        let row = self.rows[position].take()?;
        self.by_direction.remove(&row.form.terms);
        for x in row.form.vars() {
            if let Some(positions) = self.occurrences.get_mut(&x) {
                positions.retain(|other| *other != position);
                if positions.is_empty() {
                    self.occurrences.remove(&x);
                }
            }
        }
        Some(row)
    }

    fn remove_all(&mut self, x: Var) -> Vec<Rc<Row>> {
        let positions = self.occurrences.remove(&x).unwrap_or_default();
        positions.into_iter().filter_map(|position| self.remove(position)).collect()
    }

    /// Uses each equation to remove an unknown.
    pub fn solve_equations(&mut self, solver: &mut Solver) -> Result<(), Halt> {
        while let Some((first, second)) = self.equations.pop() {
            let (Some(up), Some(down)) = (self.rows[first].clone(), self.rows[second].clone()) else { continue };
            let cost = |(x, c): &&(Var, BigInt)| (c.abs(), self.occurrences.get(x).map(Vec::len));
            let Some((x, least)) = up.form.terms.iter().min_by_key(cost).cloned() else { continue };
            if !least.magnitude().is_one() {
                self.reduce_coefficients(&up.form, x, &least, solver)?;
                continue;
            }
            let (lower, upper) = if least.is_positive() { (up, down) } else { (down, up) };
            for row in self.remove_all(x) {
                let is_lower = row.form.coefficient(x).is_some_and(BigInt::is_positive);
                self.add(
                    if is_lower { cancel(x, &row, &upper, solver) } else { cancel(x, &lower, &row, solver) },
                    solver,
                )?;
            }
            self.removals.push_front_mut(Removal::Between(x, vec![lower, upper]));
        }
        Ok(())
    }

    /// A step of Euclid's algorithm: changes `x` so that the other coefficients of `equation`
    /// become smaller than `least`, which is its own.
    fn reduce_coefficients(
        &mut self,
        equation: &Linear,
        x: Var,
        least: &BigInt,
        solver: &mut Solver,
    ) -> Result<(), Halt> {
        let shift = equation.without(x).quotient(least);
        let shift = Linear { constant: BigInt::zero(), ..shift };
        let old = Linear::var(x).minus(&shift);
        self.meanings.insert(x, self.meaning(&Linear::var(x).plus(&shift)));
        for row in self.remove_all(x) {
            self.add(Row { form: row.form.replaced(x, &old), step: row.step }, solver)?;
        }
        self.removals.push_front_mut(Removal::Changed(x, old));
        Ok(())
    }

    /// Replaces the rows that mention `x` by the sums of its lower and upper bounds. The caller
    /// vouches that whatever satisfies those leaves room for an integer `x` within `bounds`.
    pub fn project(&mut self, x: Var, bounds: Vec<Rc<Row>>, solver: &mut Solver) -> Result<(), Halt> {
        let is_lower = |row: &Rc<Row>| row.form.coefficient(x).is_some_and(BigInt::is_positive);
        let (lowers, uppers): (Vec<_>, Vec<_>) = self.remove_all(x).into_iter().partition(is_lower);
        for lower in &lowers {
            for upper in &uppers {
                self.add(cancel(x, lower, upper, solver), solver)?;
            }
        }
        self.removals.push_front_mut(Removal::Between(x, bounds));
        Ok(())
    }

    /// Extends a solution of the rows that are left to one of the problem.
    pub fn solution(&self, mut values: Vec<BigInt>) -> Vec<BigInt> {
        for removal in &self.removals {
            match removal {
                Removal::Changed(x, old) => values[*x] = old.value(&values),
                Removal::Between(x, bounds) => values[*x] = between(*x, bounds, &values),
            }
        }
        values
    }
}

/// The least sum of a lower and an upper bound of `x` in which it does not occur.
fn cancel(x: Var, lower: &Row, upper: &Row, solver: &mut Solver) -> Row {
    let size = |row: &Row| row.form.coefficient(x).map(BigInt::abs).unwrap_or_default();
    let common = size(lower).gcd(&size(upper));
    let (a, b) = (size(upper) / &common, size(lower) / &common);
    let form = lower.form.scaled(&a).plus_times(&b, &upper.form);
    Row { form, step: solver.certificate.add(Step::Sum(vec![(a, lower.step), (b, upper.step)])) }
}

/// A value for an unknown that is free to take any. Values that coincide without need would make
/// the search split on equations.
pub fn scatter(x: Var) -> BigInt {
    BigInt::from(x + 1) * (x + 100)
}

/// A value of `x` within its bounds.
fn between(x: Var, bounds: &[Rc<Row>], values: &[BigInt]) -> BigInt {
    let limits = |sign: Sign| {
        bounds.iter().filter_map(move |row| {
            let c = row.form.coefficient(x).filter(|c| c.sign() == sign)?;
            Some((row.form.value(values) - c * &values[x]).div_floor(&c.abs()))
        })
    };
    match (limits(Sign::Plus).min().map(|least| -least), limits(Sign::Minus).min()) {
        (Some(low), Some(high)) => scatter(x) % ((high - &low).abs() + 1u8) + low,
        (Some(low), None) => low + scatter(x),
        (None, high) => high.unwrap_or_default() - scatter(x),
    }
}
