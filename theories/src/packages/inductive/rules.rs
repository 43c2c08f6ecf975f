//! Rules for predicates, and whether they are monotone. It must not know how they are written, or solved.

use crate::packages::shape::numbered;
use peri_kernel::{Term, Thm, Type};
use peri_tactics::inductive::{Way, replace_atoms};
use peri_tactics::logic::*;
use peri_tactics::{Knowledge, Result};

/// `∀ variables • premises ⟹ predicate(arguments)`. No premise is a conjunction.
pub(in crate::packages) struct Rule {
    pub variables: Vec<Term>,
    pub premises: Vec<Term>,
    pub predicate: usize,
    pub arguments: Vec<Term>,
}

impl Rule {
    /// That the point is this rule's conclusion, and its premises hold.
    pub(super) fn conditions(&self, point: &[Term]) -> Result<Term> {
        let equations = point.iter().zip(&self.arguments).map(|(x, value)| mk_eq(x, value));
        mk_conjs(&equations.chain(self.premises.iter().cloned().map(Ok)).collect::<Result<Vec<_>>>()?)
    }

    pub(super) fn case(&self, point: &[Term]) -> Result<Term> {
        mk_existses(&self.variables, self.conditions(point)?)
    }
}

pub(in crate::packages) struct Rules<'a> {
    pub knowledge: &'a Knowledge,
    /// They stay the same in all the rules.
    pub parameters: Vec<Term>,
    /// The variables by which the rules speak of the predicates, without their parameters.
    pub predicates: Vec<Term>,
    /// Those for one predicate stand together, in the order of the predicates.
    pub rules: Vec<Rule>,
}

/// Gives the implication between two predicates at some arguments, for the predicate at a position.
pub(super) type Pointwise<'p> = dyn Fn(usize, &[Term]) -> Result<Thm> + 'p;

/// Whether the formula stays true if the predicates are made to hold more often, by its form.
pub(super) fn is_monotone(knowledge: &Knowledge, predicates: &[Term], formula: &Term) -> Result<bool> {
    let to_truth = |position: usize, values: &[Term]| disch(&apply(&predicates[position], values)?, &truth()?);
    let replaced = replaced(knowledge, predicates, formula, Way::Weaker, &[], &to_truth)?;
    let rest = Way::Weaker.result(&replaced)?;
    Ok(!predicates.iter().any(|predicate| rest.has_free(predicate)))
}

/// The implication between the formula and the one in which `step` has replaced the positive atoms of the `predicates`.
pub(super) fn replaced(
    knowledge: &Knowledge,
    predicates: &[Term],
    formula: &Term,
    way: Way,
    avoid: &[Term],
    step: &Pointwise<'_>,
) -> Result<Thm> {
    let changed = replace_atoms(knowledge, formula, way, avoid, &mut |atom, needed| {
        let values: Vec<Term> = arguments(atom).into_iter().cloned().collect();
        let is_plain = values.iter().all(|value| !predicates.iter().any(|predicate| value.has_free(predicate)));
        let position = predicates.iter().position(|predicate| predicate == head(atom));
        position.filter(|_| needed == way && is_plain).map(|position| step(position, &values)).transpose()
    })?;
    changed.map_or_else(|| disch(formula, &Thm::assume(formula)?), Ok)
}

/// Variables for predicates of these types, under names that no text can spell.
pub(in crate::packages) fn predicate_variables(types: impl IntoIterator<Item = Type>) -> Vec<Term> {
    types.into_iter().zip(0..).map(|(ty, n)| numbered("%q", n, ty)).collect()
}
