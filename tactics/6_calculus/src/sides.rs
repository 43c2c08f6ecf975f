//! Claims whose last two arguments are compared, and rewriting those. It must not know what the claims mean.

use peri_hol::definitions::unfold;
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_hol::steps::{intro, is_conditional};
use peri_hol::{Error, Fact, Goal, Knowledge, Progress, Result};
use peri_kernel::{Constant, Kind, Term, Thm};

/// `relation(left, right)`
pub struct Sides<'t> {
    relation: &'t Term,
    pub left: &'t Term,
    pub right: &'t Term,
}

impl<'t> Sides<'t> {
    pub fn of(claim: &'t Term) -> Result<Sides<'t>> {
        let parts = claim.as_app().and_then(|(half, right)| Some((half.as_app()?, right)));
        let ((relation, left), right) = parts.ok_or_else(|| Error::shape("a comparison", claim))?;
        Ok(Sides { relation, left, right })
    }

    /// The same claim about two other terms.
    pub fn between(&self, left: &Term, right: &Term) -> Result<Term> {
        Ok(apply(self.relation, [left, right])?)
    }

    /// Rewrites each side of the goal that has an equation. `None` if neither has.
    pub fn rewritten(&self, goal: &Goal, left: Option<Thm>, right: Option<Thm>) -> Result<Option<Progress>> {
        if left.is_none() && right.is_none() {
            return Ok(None);
        }
        let equations = [or_refl(left, self.left)?, or_refl(right, self.right)?];
        Progress::rewritten(goal, &ap_terms(self.relation, &equations)?).map(Some)
    }
}

/// Takes every `∀` and `⟹` off the front of the claim.
pub fn introduced(goal: &Goal) -> Result<Progress> {
    if is_conditional(&goal.claim) {
        intro(goal, None)?.then(introduced)
    } else {
        Ok(Progress::unchanged(goal.clone()))
    }
}

/// `⊢ term = body`, if the term calls a definition of the model's own that is not recursive.
pub fn opened(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    match as_constant(head(term)) {
        Some(constant) if !knowledge.is_opaque(constant) && !is_recursive(knowledge, constant)? => {
            unfold(knowledge, term)
        }
        Some(_) => Ok(None),
        None => reduce_head(term),
    }
}

/// Functions that call one another share their equations.
fn is_recursive(knowledge: &Knowledge, constant: Constant) -> Result<bool> {
    let Some(equations) = knowledge.definition(constant) else { return Ok(false) };
    let is_of_group = |part: &Term| {
        as_constant(part).and_then(|it| knowledge.definition(it)).is_some_and(|own| own.concl() == equations.concl())
    };
    let cases = Rule::rewrites(&Fact::generic(constant.name(), equations.clone()))?;
    Ok(cases.iter().any(|case| any_part(&case.replacement, is_of_group)))
}

/// `⊢ term = other`, with the model's definitions opened wherever `pattern` asks for another operator.
pub fn exposed(knowledge: &Knowledge, pattern: &Term, term: &Term) -> Result<Option<Thm>> {
    if let (Kind::Abs(_, inner), Kind::Abs(..)) = (pattern.kind(), term.kind()) {
        let x = fresh_argument(term, &[])?;
        return Ok(exposed(knowledge, inner, &term.open(&x)?)?.map(|body| body.abs(&x)).transpose()?);
    }
    let Some(wanted) = as_constant(head(pattern)) else { return Ok(None) };
    if as_constant(head(term)) != Some(wanted) {
        let Some(step) = opened(knowledge, term)? else { return Ok(None) };
        return and_then(step, |body| or_refl(exposed(knowledge, pattern, body)?, body)).map(Some);
    }
    let (Kind::App(f, x), Kind::App(g, y)) = (pattern.kind(), term.kind()) else { return Ok(None) };
    Ok(match (exposed(knowledge, f, g)?, exposed(knowledge, x, y)?) {
        (None, None) => None,
        (function, argument) => Some(or_refl(function, g)?.app(&or_refl(argument, y)?)?),
    })
}

/// Gives each goal of `progress` to `step`. `None` as soon as that declines one.
pub fn then_all(
    progress: Progress,
    mut step: impl FnMut(&Goal) -> Result<Option<Progress>>,
) -> Result<Option<Progress>> {
    let mut parts = Vec::new();
    for goal in &progress.goals {
        let Some(part) = step(goal)? else { return Ok(None) };
        parts.push(part);
    }
    let mut parts = parts.into_iter();
    progress.then(|goal| Ok(parts.next().unwrap_or_else(|| Progress::unchanged(goal.clone())))).map(Some)
}

/// The term with its outermost parts replaced that `step` has a replacement for. `None` if there is no such part.
pub fn replaced(term: &Term, step: &mut dyn FnMut(&Term) -> Result<Option<Term>>) -> Result<Option<Term>> {
    fn walk(
        term: &Term,
        whole: &Term,
        bound: &mut Vec<Term>,
        step: &mut dyn FnMut(&Term) -> Result<Option<Term>>,
    ) -> Result<Option<Term>> {
        peri_budgets::limits::tick()?;
        if let Some(other) = step(term)? {
            return Ok(Some(other));
        }
        match term.kind() {
            Kind::App(f, x) => Ok(match (walk(f, whole, bound, step)?, walk(x, whole, bound, step)?) {
                (None, None) => None,
                (g, y) => Some(Term::app(g.as_ref().unwrap_or(f), y.as_ref().unwrap_or(x))?),
            }),
            Kind::Abs(..) => {
                let x = fresh_argument(term, &bound.iter().chain([whole]).collect::<Vec<_>>())?;
                bound.push(x.clone());
                let body = walk(&term.open(&x)?, whole, bound, step);
                bound.pop();
                Ok(body?.map(|body| Term::lambda(&x, &body)).transpose()?)
            }
            _ => Ok(None),
        }
    }
    walk(term, term, &mut Vec::new(), step)
}
