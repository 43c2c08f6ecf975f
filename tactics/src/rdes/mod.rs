//! Calculating contracts, and proving refinement and equality by their three parts.
//!
//! The laws are theorems of the library's `NormalForms` and of whatever language is in use. Nothing
//! here knows the operators of a language by name.

mod assumptions;
mod backwards;
mod blame;
mod calculate;
mod compare;
mod display;
mod invariants;
mod premises;
mod rounds;
mod verify;
mod written;

pub use calculate::Calculator;
pub use display::as_contract;
pub(crate) use premises::by_recursion_law;

use crate::auto::Auto;
use crate::basic::{can_intro, intro, rewrite_once, split, trivial};
use crate::logic::*;
use crate::relational::rel_auto;
use crate::rewrite::Rule;
use crate::search::Effort;
use crate::{Error, Fact, Goal, Knowledge, Progress, Result, workload};
use compare::Comparison;
use peri_kernel::{Term, Thm, Type};

const PARTS: [&str; 3] = ["pre", "peri", "post"];

/// Replaces each action in the claim by its contract.
pub fn rdes_simp(knowledge: &Knowledge, laws: &[Fact], goal: &Goal) -> Result<Progress> {
    let mut calculator = Calculator::new(knowledge, laws, goal)?;
    let step = &mut |term: &Term, _: &[Term]| {
        if !is_action(knowledge, term)? {
            return Ok(None);
        }
        and_then(calculator.specification(term)?, |calculated| as_contract(knowledge, calculated)).map(Some)
    };
    let equation = workload::bounded(|| rewrite_once(&goal.claim, &goal.terms(), step))?;
    let equation = equation
        .ok_or_else(|| Error::Inapplicable { tactic: "rdes_simp", reason: "the claim has no action".into() })?;
    Progress::rewritten(goal, &equation)?
        .then(|next| Ok(trivial(next)?.map_or_else(|| Progress::unchanged(next.clone()), Progress::solved)))
}

/// Proves `P ⊑ Q`. What it cannot prove it leaves, labelled `pre`, `peri` or `post`.
///
/// The `invariants` are for the loops of `Q`, and are written like postconditions.
pub fn rdes_refine(knowledge: &Knowledge, how: &Auto, invariants: &[Term], goal: &Goal) -> Result<Progress> {
    by_parts(knowledge, how, goal, &|goal| match verify::verify(knowledge, how, invariants, goal)? {
        Some(progress) => Ok(progress),
        None => Comparison::REFINEMENT.prove(knowledge, how, goal),
    })
}

/// Likewise for `P ≡ Q`.
pub fn rdes_eq(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    by_parts(knowledge, how, goal, &|goal| Comparison::EQUATION.prove(knowledge, how, goal))
}

/// What `rdes_refine` and `rdes_eq` do before and after their own `method`.
fn by_parts(
    knowledge: &Knowledge,
    how: &Auto,
    goal: &Goal,
    method: &dyn Fn(&Goal) -> Result<Progress>,
) -> Result<Progress> {
    if can_intro(&goal.claim) && as_not(&goal.claim).is_none() {
        return intro(goal, None)?.then(|next| by_parts(knowledge, how, next, method));
    } else if as_conj(&goal.claim).is_some() {
        return split(goal)?.then(|next| by_parts(knowledge, how, next, method));
    }
    let laws = &how.simp.added;
    let informed = |goal: &Goal| method(&assumptions::by_parts(knowledge, laws, goal)?);
    workload::bounded(|| {
        let progress = match assumptions::as_choices(knowledge, laws, goal)?.map(|progress| progress.then(informed)) {
            // `P ⊓ Q` may fail a side condition that `P` meets.
            None | Some(Err(Error::Premise { .. } | Error::Recursion { .. })) => informed(goal),
            Some(outcome) => outcome,
        };
        noting_flaws(knowledge, how, goal, progress?)
    })
}

/// An ill-formed contract may be refined or equated, but is the likely cause if that fails. Then the
/// first goal's label says so.
fn noting_flaws(knowledge: &Knowledge, how: &Auto, goal: &Goal, mut progress: Progress) -> Result<Progress> {
    let Some(first) = progress.goals.first_mut() else { return Ok(progress) };
    let mut calculator = Calculator::new(knowledge, &how.simp.added, goal)?;
    for side in arguments(&goal.claim) {
        if let (Some(flaw), Some(label)) = (calculator.flaw(side)?, first.label) {
            first.label = Some(format!("{label}; a contract is ill-formed: {flaw}").as_str().into());
            break;
        }
    }
    Ok(progress)
}

/// `rel_auto`, with the model's own functions unfolded.
fn discharge(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    let (how, goal) = for_obligation(knowledge, how, goal)?;
    rel_auto(knowledge, &how, &goal)
}

/// `how` with the model's functions, and `goal` without what the calculation has used of unknown actions.
fn for_obligation(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<(Auto, Goal)> {
    let (mut how, mut goal) = (how.clone(), goal.clone());
    how.simp.added.extend(knowledge.transparent_functions(&goal.terms()));
    for fact in knowledge.rule_set("rdes_unknown").facts() {
        for law in Rule::equations(fact)? {
            let is_used = |claim: &Term| law.premises.iter().any(|premise| law.unmatched().extend(premise, claim));
            goal.assumptions.retain(|it| !spec_all(&it.thm, &[]).is_ok_and(|(_, body)| is_used(body.concl())));
        }
    }
    Ok((how, goal))
}

/// The theorem, if [`discharge`] leaves nothing.
fn proved(knowledge: &Knowledge, effort: Effort, goal: &Goal) -> Result<Option<Thm>> {
    discharge(knowledge, &Auto { effort, ..Auto::relational() }, goal)?.proof()
}

/// Continues `⊢ a = b` by a step from `b`.
fn and_then(equation: Thm, step: impl FnOnce(&Term) -> Result<Thm>) -> Result<Thm> {
    let next = step(rhs(&equation)?)?;
    Ok(equation.trans(&next)?)
}

/// Whether the type is that of a reactive relation. It is an error if contracts are not imported.
pub(crate) fn is_action_type(knowledge: &Knowledge, ty: Type) -> Result<bool> {
    Ok(split_function(knowledge.constant("contract")?.ty()).1.matches(ty, &mut Vec::new()))
}

fn is_action(knowledge: &Knowledge, term: &Term) -> Result<bool> {
    is_action_type(knowledge, term.ty())
}

fn library_fact(knowledge: &Knowledge, name: &str) -> Result<Fact> {
    Ok(Fact::generic(name.into(), knowledge.theorem(name)?))
}

fn library_rule(knowledge: &Knowledge, name: &str) -> Result<Rule> {
    Rule::equations(&library_fact(knowledge, name)?)?.into_iter().next().ok_or_else(|| Error::Missing(name.into()))
}
