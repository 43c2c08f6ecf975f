//! Sets of states that a loop need never leave. It must not know whether they can be reached.

use crate::decide::{Budget, Search, model};
use crate::formula::Formula;
use crate::linear::{Linear, numbers};
use crate::projection::project;
use crate::system::System;
use crate::transitions::{Program, Transition};
use peri_budgets::errors::Exceeded;

/// For each set that is tried.
const STEPS: u64 = 5_000_000;
/// How often a set is narrowed before it is given up.
const NARROWINGS: usize = 8;
const MAX_PATHS: usize = 12;

/// For a system with one location, sets from each state of which some clause leads back into the set.
pub fn traps(system: &System) -> Result<Vec<Formula>, Exceeded> {
    let mut budget = Budget { left: STEPS * 4 * MAX_PATHS as u64 };
    let Some(program) = budget.turn(STEPS, |budget| Program::of(system, budget))? else { return Ok(Vec::new()) };
    let all = Vec::from_iter(&program.transitions);
    let mut found = Vec::from_iter(budget.turn(STEPS, |budget| largest(&all, Formula::truth(true), budget))?.flatten());
    if found.is_empty() {
        for path in all.iter().take(MAX_PATHS) {
            found.extend(budget.turn(STEPS, |budget| drifting(path, budget))?.flatten());
            found.extend(budget.turn(STEPS, |budget| circling(path, &all, budget))?.flatten());
        }
    }
    found.retain(|set| set.as_truth() != Some(false));
    Ok(found)
}

/// The states from which one of the paths leads into `set`.
fn before(paths: &[&Transition], set: &Formula, budget: &mut Budget) -> Search<Formula> {
    let mut cases = Formula::truth(false);
    for path in paths {
        budget.spend(100 * set.size())?;
        let enters = Formula::all([path.guard.clone(), set.at(&path.arguments)]);
        while let Some(values) = model(path.width, &[&enters, &cases.negated()], budget)? {
            budget.spend(100 * (cases.size() + enters.size()))?;
            cases = Formula::any([cases, Formula::all(project(&enters, path.arity, &values))]);
        }
    }
    Ok(cases)
}

/// Narrows `set` to the states from which the paths can stay in it, if that comes to an end.
fn largest(paths: &[&Transition], mut set: Formula, budget: &mut Budget) -> Search<Option<Formula>> {
    let arity = paths.first().map_or(0, |path| path.arity);
    for _ in 0..NARROWINGS {
        let stays = before(paths, &set, budget)?;
        if model(arity, &[&set, &stays.negated()], budget)?.is_none() {
            return Ok(model(arity, &[&set], budget)?.map(|_| set));
        }
        set = Formula::all([set, stays]);
    }
    Ok(None)
}

/// Where the path moves no nearer to any bound of its guard, and no faster towards one.
fn drifting(path: &Transition, budget: &mut Budget) -> Search<Option<Formula>> {
    let Some(values) = model(path.width, &[&path.guard], budget)? else { return Ok(None) };
    let inputs = Vec::from_iter((0..path.arity).map(Linear::var).chain(numbers(&values[path.arity..])));
    let (mut atoms, next) = (project(&path.guard, path.arity, &values), path.next_forms(&inputs));
    let mut newest = atoms.clone();
    for _ in 0..NARROWINGS {
        let change = |form: &Linear| form.at(&next).minus(form);
        let away = |atom: &Formula| match atom {
            Formula::NonNegative(form) => Formula::non_negative(change(form)),
            Formula::Zero(form) => Formula::zero(change(form)),
            _ => Formula::any(
                atom.sides()
                    .into_iter()
                    .flatten()
                    .filter_map(|side| Some(Formula::all([Formula::non_negative(change(side.form()?)), side]))),
            ),
        };
        let set = Formula::all(atoms.clone());
        let mut unkept = Vec::new();
        for atom in &newest {
            unkept.extend(model(path.arity, &[&set, &atom.at(&next).negated()], budget)?.map(|_| away(atom)));
        }
        if unkept.is_empty() {
            break;
        }
        atoms.extend(unkept.iter().cloned());
        newest = unkept.into_iter().filter(|it| it.form().is_some()).collect();
    }
    largest(&[path], Formula::all(atoms), budget)
}

/// The states that the path leaves as they are, or that it and a second lead back to.
fn circling(path: &Transition, all: &[&Transition], budget: &mut Budget) -> Search<Option<Formula>> {
    let mut sets = Vec::new();
    for second in all.iter().take(MAX_PATHS) {
        let width = path.width + second.width - second.arity;
        let middle = Vec::from_iter(path.arguments.iter().cloned().chain((path.width..width).map(Linear::var)));
        let is_back =
            second.next_forms(&middle).into_iter().enumerate().map(|(x, it)| Formula::zero(it.minus(&Linear::var(x))));
        let circle = Formula::all(is_back.chain([path.guard.clone(), second.guard.at(&middle)]));
        if let Some(values) = model(width, &[&circle], budget)? {
            let start = Formula::all(project(&circle, path.arity, &values));
            sets.extend([before(&[second], &start, budget)?, start]);
        }
    }
    largest(all, Formula::any(sets), budget)
}
