//! Removing variables from a conjunction, near one of its solutions. It must not know why.
//!
//! The result holds at that solution, and wherever it holds the removed variables have values that satisfy the
//! conjunction. Choosing by a solution avoids the case splits of a full elimination.

use crate::formula::Formula;
use crate::linear::{Int, Linear, Var};
use std::collections::BTreeSet;

/// With more pairs of a lower and an upper bound than this, only the nearest bound is compared with the others.
const MAX_PAIRS: usize = 4;

/// Atoms in the first `kept` variables alone.
pub fn project(formula: &Formula, kept: usize, values: &[Int]) -> Vec<Formula> {
    let mut atoms = (kept..values.len()).rev().fold(formula.implicant(values), |atoms, x| without(atoms, x, values));
    atoms.retain(|atom| atom.as_truth().is_none());
    atoms.sort();
    atoms.dedup();
    atoms
}

fn without(atoms: Vec<Formula>, x: Var, values: &[Int]) -> Vec<Formula> {
    let weight = |atom: &Formula| atom.form().map_or(0, |form| form.coefficient(x));
    let (about, mut rest): (Vec<_>, Vec<_>) = atoms.into_iter().partition(|atom| weight(atom) != 0);
    let equations = about.iter().filter(|atom| matches!(atom, Formula::Zero(_)));
    if let Some(form) = equations.min_by_key(|atom| weight(atom).abs()).and_then(Formula::form) {
        rest.extend(solved(&about, x, form));
        return rest;
    }
    let side = |atom: &Formula| atom.sides().into_iter().flatten().find(|it| it.holds(values));
    let about = BTreeSet::from_iter(about.iter().map(|atom| side(atom).unwrap_or_else(|| atom.clone())));
    let about = Vec::from_iter(about);
    let are_bounds = about.iter().all(|atom| matches!(atom, Formula::NonNegative(_)));
    let bounds = |sign: Int| {
        about.iter().filter(move |atom| matches!(atom, Formula::NonNegative(_)) && weight(atom).signum() == sign)
    };
    if are_bounds && bounds(1).count() * bounds(-1).count() <= MAX_PAIRS {
        let pairs = bounds(1).flat_map(|lower| bounds(-1).filter_map(|upper| Some((lower.form()?, upper.form()?))));
        let room = Vec::from_iter(pairs.map(|(lower, upper)| room_between(lower, upper, x)));
        if room.iter().all(|atom| atom.holds(values)) {
            return [rest, room].concat();
        }
    }
    // The variable keeps its distance from the nearest bound, or moves up to it where nothing is against that.
    let sign = if bounds(-1).all(|atom| weight(atom) == -1) && bounds(-1).next().is_some() { -1 } else { 1 };
    let nearest = bounds(sign).filter_map(Formula::form).min_by_key(|it| it.value(values) / it.coefficient(x).abs());
    let equation = match nearest {
        Some(form) if are_bounds => form.shifted(-(form.value(values) % form.coefficient(x).abs())),
        Some(form) => form.shifted(-form.value(values)),
        None => Linear::var(x).shifted(-values[x]),
    };
    rest.extend(solved(&about, x, &equation));
    rest
}

/// That the bounds on `x` are far enough apart to have an integer between them: Pugh's dark shadow.
fn room_between(lower: &Linear, upper: &Linear, x: Var) -> Formula {
    let (a, b) = (lower.coefficient(x), -upper.coefficient(x));
    Formula::non_negative(lower.scaled(b).plus_times(a, upper).shifted(-(a - 1).saturating_mul(b - 1)))
}

/// What the atoms say where `equation` is zero.
fn solved(atoms: &[Formula], x: Var, equation: &Linear) -> Vec<Formula> {
    let equation = equation.scaled(equation.coefficient(x).signum());
    let factor = equation.coefficient(x);
    let cancelled = |form: &Linear| form.scaled(factor).plus_times(-form.coefficient(x), &equation);
    let widened = |atom: &Formula| match atom {
        Formula::Multiple(modulus, form) => Formula::multiple(modulus.saturating_mul(factor), cancelled(form)),
        Formula::NonMultiple(modulus, form) => {
            Formula::multiple(modulus.saturating_mul(factor), cancelled(form)).negated()
        }
        other => other.map(&cancelled),
    };
    atoms.iter().map(widened).chain([Formula::multiple(factor, equation.clone())]).collect()
}
