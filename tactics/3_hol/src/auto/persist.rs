//! The last resort of `auto`: steps that are too costly, or too seldom of use, to be tried on every goal.
//! It must not know how each step is found.

use super::clarify::Clarifier;
use super::constructors::freeness;
use super::finish::{has_collection_equation, search_goal};
use super::forms::scrutinised;
use super::names::{rules, types};
use super::options::Auto;
use super::{finite_types, lenses, predecessors, witnesses};
use crate::logic::*;
use crate::search::Effort;
use crate::simp::Simp;
use crate::{Fact, Goal, Knowledge, Progress, Result, arith, last_resorts, steps};
use peri_kernel::{Term, Thm};

/// The ticks for one goal, at the normal effort.
const BUDGET: u64 = 400_000;
/// How many steps may be taken on the way to one case.
const MAX_DEPTH: usize = 6;

/// Proves a goal that `auto` has left, if it can. `facts` are for the search.
pub fn persist(knowledge: &Knowledge, how: &Auto, facts: &[Fact], goal: &Goal) -> Result<Option<Thm>> {
    let budget = if how.effort == Effort::High { 20 * BUDGET } else { BUDGET };
    last_resorts::attempt(budget, || {
        let mut simp = how.simp.clone();
        simp.settings.conjunctions = true;
        simp.sets.push(rules::last_resort);
        simp.added.extend(finite_types::expansions(knowledge, goal)?);
        let laws = lenses::laws(knowledge, goal)?;
        let effort = if laws.is_empty() { Effort::Low } else { Effort::Normal };
        Persister { knowledge, facts: [facts, &laws].concat(), effort }.prove(&simp, goal, MAX_DEPTH)
    })
}

/// Whether the goal is of a kind on which the search is slow to fail, and these steps are likely to do better:
/// it assumes an equation between sets over a few values, or the laws of a lens.
pub fn is_promising(knowledge: &Knowledge, goal: &Goal) -> bool {
    let is_finite_set = |term: &Term| {
        let members = knowledge.signature.type_arguments(term.ty(), types::set);
        members.is_some_and(|members| finite_types::is_small(knowledge, members[0]))
    };
    let promises = |fact: &Term| {
        lenses::is_law(knowledge, fact) || fact.as_equation().is_some_and(|(left, _)| is_finite_set(left))
    };
    goal.assumptions.iter().any(|assumption| promises(assumption.thm.concl()))
}

struct Persister<'a> {
    knowledge: &'a Knowledge,
    facts: Vec<Fact>,
    effort: Effort,
}

impl Persister<'_> {
    fn prove(&self, simp: &Simp, goal: &Goal, depth: usize) -> Result<Option<Thm>> {
        Clarifier::new(self.knowledge, simp, true).run(goal)?.proof_by(|leaf| match self.search(leaf)? {
            None if depth > 0 => self.by_a_step(simp, leaf, depth - 1),
            proof => Ok(proof),
        })
    }

    fn search(&self, goal: &Goal) -> Result<Option<Thm>> {
        let facts = [&self.facts[..], &freeness(self.knowledge, goal)?].concat();
        match search_goal(self.knowledge, &facts, self.effort, goal)? {
            None => arith::by_division(self.knowledge, &goal.facts()?.iter().collect::<Vec<_>>(), &goal.claim),
            proof => Ok(proof),
        }
    }

    /// A split loses nothing, so no other step is tried in its place.
    fn by_a_step(&self, simp: &Simp, goal: &Goal, depth: usize) -> Result<Option<Thm>> {
        let go_on = |progress: Progress| progress.proof_by(|next| self.prove(simp, next, depth));
        if let Some(condition) = condition_of_binding(goal) {
            return go_on(steps::cases(self.knowledge, condition, goal)?);
        } else if let Some(progress) = witnesses::tried(self.knowledge, simp, goal)?
            && let Some(thm) = go_on(progress)?
        {
            return Ok(Some(thm));
        } else if !simp.sets.contains(&rules::ext) && has_collection_equation(self.knowledge, goal) {
            let pointwise = Simp { sets: [&simp.sets[..], &[rules::ext]].concat(), ..simp.clone() };
            if let Some(thm) = self.prove(&pointwise, goal, depth)? {
                return Ok(Some(thm));
            }
        }
        if let Some(progress) = predecessors::split(self.knowledge, goal)? {
            return go_on(progress);
        }
        let clarifier = Clarifier::new(self.knowledge, simp, true);
        let may_split = |term: &Term| as_var(term).is_none() || !clarifier.is_in_a_rule(term);
        let term = scrutinised(self.knowledge, goal).into_iter().find(may_split);
        term.map_or(Ok(None), |term| go_on(steps::cases(self.knowledge, &term, goal)?))
    }
}

/// The `p` of an assumption `p ⇒ x = e`. Where it holds, `e` can be put for `x` and simplified.
fn condition_of_binding(goal: &Goal) -> Option<&Term> {
    let binds = |formula: &&Term| formula.as_equation().is_some_and(|(a, b)| as_var(a).or(as_var(b)).is_some());
    let mut implications = goal.assumptions.iter().filter_map(|assumption| as_imp(assumption.thm.concl()));
    implications.find(|(_, rest)| conjunct_terms(rest).iter().any(binds)).map(|(condition, _)| condition)
}
