//! Bringing a recursion into the form that the laws of simulation are about. It must not know those laws.

use crate::laws::by_theorem;
use crate::names::{constant, theorem};
use crate::provisos::side_condition;
use crate::sides::{replaced, then_all};
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_hol::{Fact, Goal, Knowledge, Result};
use peri_kernel::{Term, Thm};
use peri_relations::ResultFinder;

/// `⊢ call = μ X • body`, for a guarded process that calls only itself, and that with the same arguments.
pub fn as_mu(knowledge: &Knowledge, goal: &Goal, call: &Term) -> Result<Option<Thm>> {
    let Some(process) = as_constant(head(call)) else { return Ok(None) };
    let Some(group) = knowledge.recursion(process) else { return Ok(None) };
    let Some(equations) = group.equation(process) else { return Ok(None) };
    let readings = Rule::rewrites(&Fact::generic(process.name(), equations.clone()))?;
    let unfolded = readings.iter().find_map(|rule| rule.rewrite(&knowledge.signature, call).transpose());
    let Some(equation) = unfolded.transpose()? else { return Ok(None) };

    let unknown = fresh_var("X".into(), call.ty(), &[equation.concl()]);
    let body = replaced(rhs(&equation)?, &mut |part| Ok((part == call).then(|| unknown.clone())))?;
    let is_of_group = |part: &Term| as_constant(part).is_some_and(|it| group.constants.contains(&it));
    let Some(body) = body.filter(|body| !any_part(body, is_of_group)) else { return Ok(None) };

    let recursion = apply_constant(knowledge.constant(constant::action_mu)?, [&Term::lambda(&unknown, &body)?])?;
    let claim = goal.with_claim(mk_eq(call, &recursion)?).assuming(None, equation);
    let Some(premises) = by_theorem(knowledge, theorem::recursion_as_mu, &claim)? else { return Ok(None) };
    then_all(premises, |premise| side_condition(knowledge, premise))?.map_or(Ok(None), |progress| progress.proof())
}

/// `⊢ Calls(body, round)`, if the body of a `μ` is a tail recursion.
pub fn round_of(knowledge: &Knowledge, goal: &Goal, body: &Term) -> Result<Option<Thm>> {
    let Some(ResultFinder(find)) = knowledge.handed_in() else { return Ok(None) };
    let (law, same) = (knowledge.theorem(theorem::Calls_found)?, Thm::refl(body)?);
    for rule in Rule::rewrites(&Fact::generic(theorem::Calls_found.into(), law))? {
        if let Some(equation) = find(knowledge, &goal.facts()?, &rule, same.concl())? {
            return Ok(Some(equation.eq_mp(&same)?));
        }
    }
    Ok(None)
}
