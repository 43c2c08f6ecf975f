//! Splitting a natural into `0` and `k + 1` where a function recurses on it, so that its equations apply.
//! It must not know when that is tried.

use super::names::constant;
use crate::arith::{Numbers, Sort, side_condition};
use crate::logic::*;
use crate::rewrite::{Rule, replace_once};
use crate::{Fact, Goal, Knowledge, Progress, Result, steps};
use peri_kernel::{Term, Thm};

/// Other numbers are written as `k + c` for a `c` up to this.
const MAX_OFFSET: u32 = 3;

/// Splits the smallest such argument, if there is one. As the `x` of `f(x)` and `f(x - 1)`, one that is part of
/// another goes first.
pub fn split(knowledge: &Knowledge, goal: &Goal) -> Result<Option<Progress>> {
    let Ok(numbers) = Numbers::of(knowledge) else { return Ok(None) };
    let mut related = recursed_on(&numbers, goal)?;
    let is_part = |x: &Term| related.iter().any(|other| other != x && any_part(other, |part| part == x));
    let is_alone = |term: &Term| as_var(term).is_some() && !is_part(term);
    let Some(subject) = related.iter().min_by_key(|term| (is_alone(term), term.size())).cloned() else {
        return Ok(None);
    };
    let cases = steps::cases(knowledge, &subject, goal)?;
    if as_var(&subject).is_some() {
        return Ok(Some(cases));
    }
    related.extend(free_vars(&subject).into_iter().filter(|x| matches!(numbers.sort(x.ty()), Some(Sort::Int))));
    related.sort_by_key(|term| std::cmp::Reverse(term.size()));
    cases.then(|case| in_terms_of_last(&numbers, &related, case)).map(Some)
}

/// The open naturals that stand where the equations of a function have a pattern.
fn recursed_on(numbers: &Numbers, goal: &Goal) -> Result<Vec<Term>> {
    let is_open = |term: &Term| term.dangling() == 0 && term.free_mask() != 0;
    let is_subject = |term: &Term| numbers.sort(term.ty()) == Some(Sort::Nat) && is_open(term);
    let mut calls = Vec::new();
    for formula in goal.terms() {
        formula.visit(&mut |part| {
            let is_call = part.as_app().is_some_and(|(_, last)| is_subject(last)) && !numbers.is_operator(head(part));
            calls.extend(is_call.then(|| part.clone()));
            part.free_mask() != 0
        });
    }
    let mut found = Vec::new();
    for call in &calls {
        let Some(function) = as_constant(head(call)) else { continue };
        let (Some(equations), given) = (numbers.knowledge.definition(function), arguments(call)) else { continue };
        let position = given.len() - 1;
        let has_pattern = |rule: &Rule| arguments(&rule.pattern).get(position).is_some_and(|it| as_var(it).is_none());
        if !found.contains(given[position])
            && Rule::equations(&Fact::generic(function.name(), equations.clone()))?.iter().any(has_pattern)
        {
            found.push(given[position].clone());
        }
    }
    Ok(found)
}

/// The case's last assumption is `t = 0` or `t = Suc(k)`. Writes each of the `related` numbers as a numeral or as
/// `k + c`, if it is one. Their equations stay as two bounds, which simplification does not undo.
fn in_terms_of_last(numbers: &Numbers, related: &[Term], case: &Goal) -> Result<Progress> {
    let (facts, mut next) = (case.facts()?, case.clone());
    let Some(last) = next.assumptions.pop() else { return Ok(Progress::unchanged(case.clone())) };
    let predecessor = rhs(&last.thm)?.as_app().map(|(_, k)| k);
    let mut equations = Vec::new();
    for term in related {
        equations.extend(offset_from(numbers, predecessor, term, &facts)?);
    }
    let mut claim = Thm::refl(&case.claim)?;
    for equation in &equations {
        claim = claim.trans(&replace_once(equation, rhs(&claim)?)?)?;
        for assumption in &mut next.assumptions {
            assumption.thm = replace_once(equation, assumption.thm.concl())?.eq_mp(&assumption.thm)?;
        }
    }
    for equation in &equations {
        let (term, value) = equation.sides()?;
        let order = if numbers.sort(term.ty()) == Some(Sort::Int) { constant::int_le } else { constant::le };
        let at_most = |a, b| numbers.call(order, &[a, b]);
        let bounds = mk_conj(&at_most(term, value)?, &at_most(value, term)?)?;
        if let Some(bounds) = side_condition(&numbers.knowledge, std::slice::from_ref(equation), &bounds)? {
            next = next.assuming(None, bounds);
        }
    }
    Progress::rewritten(&next, &claim)
}

/// `⊢ term = base + c`, if that follows from the facts for a small `c`.
fn offset_from(numbers: &Numbers, base: Option<&Term>, term: &Term, facts: &[Thm]) -> Result<Option<Thm>> {
    let Some(sort) = numbers.sort(term.ty()) else { return Ok(None) };
    let summand = |k: &Term| Ok((if sort == Sort::Int { numbers.as_integer(k)? } else { k.clone() }, 1.into()));
    let summands = base.into_iter().map(summand).collect::<Result<Vec<_>>>()?;
    for offset in 0..=MAX_OFFSET {
        let claim = mk_eq(term, &numbers.sum(sort, &summands, &offset.into())?)?;
        if let Some(equation) = side_condition(&numbers.knowledge, facts, &claim)? {
            return Ok(Some(equation));
        }
    }
    Ok(None)
}
