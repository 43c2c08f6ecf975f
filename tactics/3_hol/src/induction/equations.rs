//! Solving the equations between what a rule concludes and what is assumed. It must not know where they come from.

use crate::goal::Assumption;
use crate::logic::*;
use crate::simp::Simp;
use crate::steps::{as_binding, substitute};
use crate::{Goal, Knowledge, Progress, Result};

/// The name of the assumptions that are still to be solved. No text can spell it.
pub const UNSOLVED: &str = "%equation";

/// Closes the goal if an equation is impossible, and else removes the variables that they determine. One that does
/// neither stays as an assumption.
pub fn solve(knowledge: &Knowledge, goal: &Goal) -> Result<Progress> {
    let Some(position) = goal.assumptions.iter().position(|it| it.name == Some(UNSOLVED.into())) else {
        return Ok(Progress::unchanged(goal.clone()));
    };
    let mut next = goal.clone();
    let mut equation = next.assumptions.remove(position).thm;
    if as_binding(goal, &equation)?.is_none() {
        equation = Simp::standard().simplifier(knowledge).simplify_thm(&equation)?;
    }
    if is_false(equation.concl()) {
        return Ok(Progress::solved(ex_falso(&equation, &goal.claim)?));
    } else if let Some(binding) = as_binding(goal, &equation)? {
        return substitute(&next, &binding)?.then(|goal| solve(knowledge, goal));
    } else if !is_true(equation.concl()) {
        let name = as_conj(equation.concl()).map(|_| UNSOLVED.into());
        next.assumptions
            .splice(position..position, conjuncts(&equation)?.into_iter().map(|thm| Assumption { name, thm }));
    }
    solve(knowledge, &next)
}
