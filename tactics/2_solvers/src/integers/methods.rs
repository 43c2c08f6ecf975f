//! The methods that take turns on one system: branch and bound, and the Omega test.
//! It must not know what the unknowns stand for.

use super::certificate::{Certificate, Step, StepId};
use super::simplex;
use super::simplex::Relaxation;
use super::state::{Budget, Halt, Solver};
use super::system::{Row, System, scatter};
use crate::linear::{Linear, Var};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use peri_budgets::errors::Exceeded;
use peri_budgets::limits;
use std::rc::Rc;

/// What each method may spend on its first turn, in coefficients computed.
const FIRST_ALLOWANCE: usize = 20_000;
/// A projection that adds no more rows than this is made without asking the simplex method first.
const CHEAP_GROWTH: usize = 4;

pub enum Outcome {
    /// The step shows that a negative number is at least zero.
    Refuted(Certificate, StepId),
    /// A value for each unknown.
    Solved(Vec<BigInt>),
    OutOfSteps,
}

type Search = Result<Vec<BigInt>, Halt>;

#[derive(Clone, Copy)]
pub enum Method {
    /// With the number of times that it may still branch on the way to one leaf.
    BranchAndBound(usize),
    Omega,
}

/// Solves `0 ≤ form` for all `forms`, in that many unknowns. What the search spends is taken from `steps`.
pub fn solve(forms: &[Linear], unknowns: usize, steps: &mut usize) -> Result<Outcome, Exceeded> {
    let mut solver = Solver { certificate: Certificate::default(), budget: Budget(*steps), unknowns };
    let found = solver.run(forms);
    *steps = solver.budget.0;
    match found {
        Ok(values) => Ok(Outcome::Solved(values)),
        Err(Halt::Refuted(step)) => Ok(Outcome::Refuted(solver.certificate, step)),
        Err(Halt::OutOfSteps) => Ok(Outcome::OutOfSteps),
        Err(Halt::Limit(exceeded)) => Err(exceeded),
    }
}

impl Solver {
    pub fn system(&mut self, forms: &[Linear]) -> Result<System, Halt> {
        let mut system = System::default();
        for (index, form) in forms.iter().enumerate() {
            let step = self.certificate.add(Step::Given(index));
            system.add(Row { form: form.clone(), step }, self)?;
        }
        Ok(system)
    }

    fn run(&mut self, forms: &[Linear]) -> Search {
        let mut system = self.system(forms)?;
        self.simplify(&mut system)?;
        if let Some(values) = self.roomy_solution(&system)? {
            return Ok(values);
        }
        let (mut allowance, mut depth) = (FIRST_ALLOWANCE, 8 + 2 * system.vars().count());
        loop {
            for method in [Method::BranchAndBound(depth), Method::Omega] {
                let (reserve, kept) = (self.budget.0.saturating_sub(allowance), self.certificate.steps.len());
                self.budget.0 -= reserve;
                let found = self.search(system.clone(), method);
                self.budget.0 += reserve;
                if reserve == 0 || !matches!(found, Err(Halt::OutOfSteps)) {
                    return found;
                }
                self.certificate.steps.truncate(kept);
            }
            (allowance, depth) = (allowance.saturating_mul(4), depth + 16);
        }
    }

    /// Removes the unknowns that cost nothing to remove.
    fn simplify(&mut self, system: &mut System) -> Result<(), Halt> {
        for allowed in [0, CHEAP_GROWTH] {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                system.solve_equations(self)?;
                for x in system.vars().collect::<Vec<_>>() {
                    if growth(system, x) <= allowed && is_exact(system, x) && system.bounds(x).next().is_some() {
                        system.project(x, bounds(system, x), self)?;
                        system.solve_equations(self)?;
                        changed = true;
                    }
                }
            }
        }
        Ok(())
    }

    pub fn search(&mut self, mut system: System, method: Method) -> Search {
        limits::watch_clock().map_err(Halt::Limit)?;
        self.simplify(&mut system)?;
        let rows: Vec<&Rc<Row>> = system.rows().collect();
        let forms: Vec<&Linear> = rows.iter().map(|row| &row.form).collect();
        self.budget.spend(rows.len())?;
        let vertex = match simplex::relax(&forms, self.unknowns, &mut self.budget)? {
            Relaxation::Vertex(vertex) => vertex,
            Relaxation::Infeasible(factors) => {
                let parts = factors.into_iter().map(|(factor, index)| (factor, rows[index].step)).collect();
                return Err(Halt::Refuted(self.certificate.add(Step::Sum(parts))));
            }
        };
        let rounded = self.rounded(&system, &vertex);
        let fractional =
            vertex.iter().filter(|(_, above, below)| !above.is_multiple_of(below)).min_by_key(|(x, ..)| *x);
        let Some((x, above, below)) =
            fractional.filter(|_| forms.iter().any(|form| form.value(&rounded).is_negative()))
        else {
            return Ok(system.solution(rounded));
        };
        match method {
            Method::Omega => self.omega(system),
            Method::BranchAndBound(0) => Err(Halt::OutOfSteps),
            Method::BranchAndBound(depth) => {
                let (beyond, rest) =
                    (Linear::var(*x).shifted(-above.div_ceil(below)), Method::BranchAndBound(depth - 1));
                // The side nearer to zero goes first, lest the search run off to infinity.
                let near = if above.is_negative() { beyond } else { beyond.complement() };
                self.split(system, near, rest, |solver, system| solver.search(system, rest))
            }
        }
    }

    /// The nearest integer point. Unknowns that the system does not mention get scattered values.
    fn rounded(&self, system: &System, vertex: &[(Var, BigInt, BigInt)]) -> Vec<BigInt> {
        let mut values: Vec<BigInt> = (0..self.unknowns).map(scatter).collect();
        system.vars().for_each(|x| values[x].set_zero());
        vertex.iter().for_each(|(x, above, below)| values[*x] = (above + below / 2u8).div_floor(below));
        values
    }

    /// A solution, if some point is so far inside every row that rounding cannot take it out.
    fn roomy_solution(&mut self, system: &System) -> Result<Option<Vec<BigInt>>, Halt> {
        let reach = |form: &Linear| form.terms.iter().map(|(_, c)| c.abs()).sum::<BigInt>() / 2u8;
        let shrunk: Vec<Linear> = system.rows().map(|row| row.form.clone().shifted(-reach(&row.form))).collect();
        Ok(match simplex::relax(&shrunk.iter().collect::<Vec<_>>(), self.unknowns, &mut self.budget)? {
            Relaxation::Vertex(vertex) => Some(system.solution(self.rounded(system, &vertex))),
            Relaxation::Infeasible(_) => None,
        })
    }

    /// Removes one unknown, or halves the range of one form.
    fn omega(&mut self, system: System) -> Search {
        let plans = system.vars().flat_map(|x| [true, false].map(|lower| (x, margins(&system, x, lower))));
        let Some((x, (splinters, margins))) = plans.min_by_key(|(x, plan)| (plan.0.clone(), growth(&system, *x)))
        else {
            return self.search(system, Method::Omega);
        };
        let bands = system.rows().filter_map(|row| Some((system.width(&row.form)?, row)));
        if let Some((width, row)) = bands.min_by_key(|band| band.0.clone()).filter(|band| band.0 < splinters) {
            let upper_half = row.form.clone().shifted(-(width / 2u8 + 1u8));
            return self
                .split(system, upper_half, Method::Omega, |solver, system| solver.search(system, Method::Omega));
        }
        let bounds = bounds(&system, x);
        self.dark_shadow(system, x, &bounds, &margins)
    }

    /// Either every one of `margins` holds and `x` can be projected away, or some bound is nearly tight.
    fn dark_shadow(&mut self, mut system: System, x: Var, bounds: &[Rc<Row>], margins: &[Linear]) -> Search {
        let Some((margin, rest)) = margins.split_first() else {
            system.project(x, bounds.to_vec(), self)?;
            return self.search(system, Method::Omega);
        };
        self.split(system, margin.clone(), Method::Omega, |solver, system| solver.dark_shadow(system, x, bounds, rest))
    }

    /// Tries `0 ≤ form` by `first`, and then its complement by `method` if the refutation used it.
    fn split(
        &mut self,
        mut system: System,
        form: Linear,
        method: Method,
        first: impl FnOnce(&mut Solver, System) -> Search,
    ) -> Search {
        let (meaning, mut supposing) = (system.meaning(&form), system.clone());
        let (complement, step) = (form.complement(), self.certificate.add(Step::Supposed(meaning.clone())));
        let holds = match supposing.add(Row { form, step }, self).and_then(|()| first(self, supposing)) {
            Err(Halt::Refuted(holds)) if self.certificate.support(holds).contains(&step) => holds,
            other => return other,
        };
        let step = self.certificate.add(Step::Supposed(meaning.complement()));
        match system.add(Row { form: complement, step }, self).and_then(|()| self.search(system, method)) {
            Err(Halt::Refuted(fails)) if self.certificate.support(fails).contains(&step) => {
                Err(Halt::Refuted(self.certificate.add(Step::Cases { form: meaning, holds, fails })))
            }
            other => other,
        }
    }
}

fn bounds(system: &System, x: Var) -> Vec<Rc<Row>> {
    system.bounds(x).map(|(_, row)| row.clone()).collect()
}

/// How many more rows there are once `x` is projected away.
fn growth(system: &System, x: Var) -> usize {
    let lowers = system.bounds(x).filter(|(c, _)| c.is_positive()).count();
    let uppers = system.bounds(x).count() - lowers;
    (lowers * uppers).saturating_sub(lowers + uppers)
}

/// Whether projecting `x` away loses nothing over the integers.
fn is_exact(system: &System, x: Var) -> bool {
    [true, false].iter().any(|lower| system.bounds(x).all(|(c, _)| c.is_positive() != *lower || c.magnitude().is_one()))
}

/// The lower (or upper) bounds of `x`, each made stronger by just enough that an integer fits
/// between it and any bound on the other side; and the number of values that this excludes.
fn margins(system: &System, x: Var, lower: bool) -> (BigInt, Vec<Linear>) {
    let opposite = system.bounds(x).filter(|(c, _)| c.is_positive() != lower);
    let largest = opposite.map(|(c, _)| c.abs()).max().unwrap_or_else(BigInt::one);
    let (mut excluded, mut margins) = (BigInt::zero(), Vec::new());
    for (c, row) in system.bounds(x).filter(|(c, _)| c.is_positive() == lower) {
        let margin = ((c.abs() - 1u8) * (&largest - 1u8)).div_ceil(&largest);
        if !margin.is_zero() {
            excluded += &margin;
            margins.push(row.form.clone().shifted(-margin));
        }
    }
    (excluded, margins)
}
