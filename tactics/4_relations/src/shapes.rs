//! Using what is assumed of an unknown predicate, by rewriting it into a form that has the property.
//! It must not know any particular healthiness condition.

use crate::claims::concerns;
use crate::names::rules;
use peri_hol::goal::Assumption;
use peri_hol::logic::*;
use peri_hol::rewrite::{Rule, replace_once};
use peri_hol::steps::intro;
use peri_hol::{Goal, Knowledge, Progress, Result};
use peri_kernel::{Kind, Term, Thm};

/// An assumption such as `P is H` or `x ♯ P` gives an equation `P ≡ shape(P)` by a `shape` rule.
/// Rewriting once by it puts the assumption to use, where unfolding it would give a loop.
pub fn use_shapes(knowledge: &Knowledge, goal: &Goal) -> Result<Progress> {
    let mut body = &goal.claim;
    while let Some(Kind::Abs(_, inner)) = as_forall(body).map(Term::kind) {
        body = inner;
    }
    if as_imp(body).is_some_and(|(premise, _)| concerns(knowledge, premise)) {
        return intro(goal, None)?.then(|next| use_shapes(knowledge, next));
    }
    let (mut next, mut equations) = (Goal { assumptions: Vec::new(), ..goal.clone() }, Vec::new());
    let mut rules = Vec::new();
    for fact in knowledge.rule_set(rules::shape).facts() {
        rules.extend(Rule::equations(fact)?.into_iter().filter(|rule| rule.premises.len() == 1));
    }
    for assumption in &goal.assumptions {
        for part in conjuncts(&assumption.thm)? {
            match shape_of(knowledge, &rules, &part)? {
                Some(ranked) => equations.push(ranked),
                None => next.assumptions.push(Assumption { name: assumption.name, thm: part }),
            }
        }
    }
    // Later rules give the more special shapes, which hide the predicate, so they go innermost.
    equations.sort_by_key(|(rank, _)| *rank);
    let mut whole = Thm::refl(&goal.claim)?;
    for (_, equation) in &equations {
        whole = whole.trans(&replace_once(equation, rhs(&whole)?)?)?;
        for assumption in &mut next.assumptions {
            assumption.thm = replace_once(equation, assumption.thm.concl())?.eq_mp(&assumption.thm)?;
        }
    }
    Progress::rewritten(&next, &whole)
}

/// The equation that the newest fitting rule gives, with that rule's position.
fn shape_of(knowledge: &Knowledge, rules: &[Rule], assumption: &Thm) -> Result<Option<(usize, Thm)>> {
    for (rank, rule) in rules.iter().enumerate().rev() {
        let mut found = rule.unmatched();
        if found.extend(&rule.premises[0], assumption.concl()) {
            return Ok(Some((rank, mp(&rule.instance(&knowledge.signature, &mut found)?, assumption)?)));
        }
    }
    Ok(None)
}
