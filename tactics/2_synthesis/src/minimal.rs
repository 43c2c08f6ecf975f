//! Keeping only the conjuncts that a proof needs, since they are shown and replayed.
//! It must not know how they were found.

use crate::decide::{Answer, Budget, Halt, Search, satisfy};
use crate::formula::Formula;
use crate::transitions::{Invariants, Program, Transition};
use peri_budgets::errors::Exceeded;

/// For one call of [`needed`].
const STEPS: u64 = 20_000_000;

/// Roughly how hard a formula is to read and to prove.
fn cost(formula: &Formula) -> usize {
    let of_atom = |atom: &Formula| match atom {
        Formula::Multiple(..) | Formula::NonMultiple(..) => 8 + 3 * atom.size(),
        Formula::NonZero(_) => 4 + atom.size(),
        _ => 2 + atom.size(),
    };
    formula.atoms().into_iter().map(of_atom).sum()
}

/// The positions of cheap `optional` formulas that contradict the `given` ones, of which none can be spared.
fn core(width: usize, given: &[&Formula], optional: &[&Formula], budget: &mut Budget) -> Search<Option<Vec<usize>>> {
    let among = |chosen: &[usize], budget: &mut Budget| -> Search<Option<Vec<usize>>> {
        let formulas = Vec::from_iter(given.iter().copied().chain(chosen.iter().map(|index| optional[*index])));
        let Answer::Core(core) = satisfy(width, &formulas, budget)? else { return Ok(None) };
        Ok(Some(core.into_iter().filter_map(|index| Some(chosen[index.checked_sub(given.len())?])).collect()))
    };
    let mut order = Vec::from_iter(0..optional.len());
    budget.spend(40 * order.len())?;
    order.sort_by_cached_key(|index| cost(optional[*index]));
    let mut count = 0;
    let mut core = loop {
        match among(&order[..count], budget)? {
            Some(core) => break core,
            None if count == order.len() => return Ok(None),
            None => count = order.len().min(count + 2 + count / 2),
        }
    };
    for index in core.clone().into_iter().rev() {
        let rest = Vec::from_iter(core.iter().copied().filter(|it| *it != index));
        if rest.len() < core.len()
            && let Some(smaller) = among(&rest, budget)?
        {
            core = smaller;
        }
    }
    Ok(Some(core))
}

/// The positions of some of the `premises`, in so many variables, that contradict `denial`, if it finds any.
pub fn needed(width: usize, denial: &Formula, premises: &[&Formula]) -> Result<Option<Vec<usize>>, Exceeded> {
    let search = |budget: &mut Budget| {
        let Answer::Core(first) = satisfy(width, &[premises, &[denial]].concat(), budget)? else { return Ok(None) };
        let first = Vec::from_iter(first.into_iter().filter(|index| *index < premises.len()));
        let smaller = core(width, &[denial], &Vec::from_iter(first.iter().map(|index| premises[*index])), budget)?;
        Ok(smaller.map(|core| core.into_iter().map(|index| first[index]).collect()))
    };
    Ok(Budget { left: STEPS }.turn(STEPS, search)?.flatten())
}

/// A transition, and what must not hold when it is taken.
pub type Duty<'p> = (&'p Transition, Formula);

/// The conjuncts that the duties need, with those that it takes to keep them.
pub fn support<'p>(
    program: &'p Program<'p>,
    all: &Invariants,
    duties: &[Duty<'p>],
    budget: &mut Budget,
) -> Search<Invariants> {
    let (mut chosen, mut pending) = (vec![Vec::new(); all.len()], duties.to_vec());
    while let Some((transition, denial)) = pending.pop() {
        let given = Vec::from_iter([&transition.guard, &denial].into_iter().chain(transition.premises(&chosen)));
        let optional = Vec::from_iter(transition.premises(all));
        for index in core(transition.width, &given, &optional, budget)?.ok_or(Halt::Spent)? {
            let Some(from) = transition.from else { break };
            chosen[from].push(optional[index].clone());
            pending.extend(program.entering(from).map(|(_, it)| (it, optional[index].at(&it.arguments).negated())));
        }
    }
    Ok(chosen)
}

/// Tries to do without each conjunct in turn, and without those that are then no longer kept.
pub fn trim(
    program: &Program<'_>,
    invariants: &mut Invariants,
    duties: &[Duty<'_>],
    budget: &mut Budget,
) -> Search<()> {
    for location in program.locations() {
        invariants[location].sort_by_cached_key(cost);
        for conjunct in invariants[location].clone().iter().rev() {
            let mut fewer = invariants.clone();
            fewer[location].retain(|it| it != conjunct);
            if fewer != *invariants && suffices(program, &mut fewer, duties, budget)? {
                *invariants = fewer;
            }
        }
    }
    Ok(())
}

/// Drops the conjuncts that some step does not keep, as long as the rest meet the duties.
fn suffices(
    program: &Program<'_>,
    invariants: &mut Invariants,
    duties: &[Duty<'_>],
    budget: &mut Budget,
) -> Search<bool> {
    'again: loop {
        for (transition, denial) in duties {
            if transition.witness(invariants, denial, budget)?.is_some() {
                return Ok(false);
            }
        }
        for (transition, to) in program.transitions.iter().filter_map(|it| Some((it, it.to()?))) {
            let denial = Formula::any(invariants[to].iter().map(|it| it.at(&transition.arguments).negated()));
            budget.spend(80 * denial.size())?;
            if let Some(values) = transition.witness(invariants, &denial, budget)? {
                invariants[to].retain(|it| it.holds(&transition.next(&values)));
                continue 'again;
            }
        }
        return Ok(true);
    }
}

/// Drops each conjunct that follows from the others.
pub fn drop_implied(program: &Program<'_>, invariants: &mut Invariants, budget: &mut Budget) -> Search<()> {
    for (location, conjuncts) in invariants.iter_mut().enumerate() {
        conjuncts.sort_by_cached_key(cost);
        for index in (0..conjuncts.len()).rev() {
            let denial = conjuncts[index].negated();
            let others = conjuncts.iter().enumerate().map(|(other, it)| if other == index { &denial } else { it });
            if let Answer::Core(_) = satisfy(program.sorts(location).len(), &Vec::from_iter(others), budget)? {
                conjuncts.remove(index);
            }
        }
    }
    Ok(())
}
