//! Introducing and eliminating connectives, quantifiers and equations. It must not know the simplifier.

use super::names::rules;
use crate::error::inapplicable;
use crate::goal::Assumption;
use crate::logic::*;
use crate::rewrite::align;
use crate::{Error, Goal, Knowledge, Progress, Result};
use peri_kernel::{Name, Term, Thm};

/// Proves a claim that is `true`, an assumption, or an equation between equal sides.
pub fn trivial(goal: &Goal) -> Result<Option<Thm>> {
    if let Some(assumption) = goal.assumptions.iter().find(|assumption| *assumption.thm.concl() == goal.claim) {
        return Ok(Some(assumption.thm.clone()));
    }
    match goal.claim.as_equation() {
        Some((left, right)) if left == right || left.ty() != peri_kernel::Type::bool() => align(left, right),
        _ => is_true(&goal.claim).then(truth).transpose(),
    }
}

/// Whether [`intro`] applies.
pub fn can_intro(claim: &Term) -> bool {
    is_conditional(claim) || as_not(claim).is_some()
}

/// Whether [`intro`] applies, and leaves a part of the claim to be proved rather than `false`.
pub fn is_conditional(claim: &Term) -> bool {
    as_forall(claim).is_some() || as_imp(claim).is_some()
}

/// Fixes the variable of `∀`, or assumes the premise of `⇒` or what `¬` denies.
pub fn intro(goal: &Goal, name: Option<Name>) -> Result<Progress> {
    let claim = goal.claim.clone();
    if let Some(predicate) = as_forall(&claim).cloned() {
        let (mut next, bound) = (goal.clone(), fresh_argument(&predicate, &[])?);
        let x = next.fix(name.or(as_var(&bound)).unwrap_or("x".into()), bound.ty());
        if name.is_some_and(|name| Some(name) != as_var(&x)) {
            return Err(inapplicable("intro", "that name is already in use"));
        }
        next.claim = body_at(&predicate, &x)?;
        return Ok(Progress::one(next, move |thm| {
            let general = generalize(&x, thm)?;
            if *general.concl() == claim {
                Ok(general)
            } else {
                Ok(ap_term(head(&claim), &eta(&predicate)?)?.eq_mp(&general)?)
            }
        }));
    }
    let (assumed, rest) = match (as_imp(&claim), as_not(&claim)) {
        (Some((premise, rest)), _) => (premise.clone(), rest.clone()),
        (_, Some(denied)) => (denied.clone(), mk_false()),
        _ => return Err(inapplicable("intro", "the claim is not a `∀`, an implication or a negation")),
    };
    let next = goal.with_claim(rest).assuming(name, Thm::assume(&assumed)?);
    let conclude = if as_not(&claim).is_some() { not_intro } else { disch };
    Ok(Progress::one(next, move |thm| conclude(&assumed, thm)))
}

/// Proves each part of a conjunction, or each direction of an equivalence.
pub fn split(goal: &Goal) -> Result<Progress> {
    if let Some((p, q)) = as_conj(&goal.claim) {
        let both = Progress::new(vec![goal.with_claim(p.clone()), goal.with_claim(q.clone())], |thms| {
            conj(&thms[0], &thms[1])
        });
        return both.then(|part| {
            if as_conj(&part.claim).is_some() { split(part) } else { Ok(Progress::unchanged(part.clone())) }
        });
    }
    let (p, q) =
        as_iff(&goal.claim).ok_or_else(|| inapplicable("split", "the claim is not a conjunction or an equivalence"))?;
    let directions = vec![goal.with_claim(mk_imp(p, q)?), goal.with_claim(mk_imp(q, p)?)];
    Ok(Progress::new(directions, |thms| iff_intro(&thms[0], &thms[1])))
}

/// Proves an `∃` at `witness`.
pub fn exists(goal: &Goal, witness: &Term) -> Result<Progress> {
    let predicate = as_exists(&goal.claim).ok_or_else(|| inapplicable("exists", "the claim is not an `∃`"))?;
    let (claim, witness, body) = (goal.claim.clone(), witness.clone(), body_at(predicate, witness)?);
    let reduced = or_refl(beta_normal(&body)?, &body)?;
    let step = Progress::one(goal.with_claim(body), move |thm| exists_intro(&claim, &witness, thm));
    step.then(|goal| Progress::rewritten(goal, &reduced))
}

/// Assumes that the claim fails, and asks for `false`.
pub fn suppose_not(goal: &Goal, name: Option<Name>) -> Result<Progress> {
    let claim = goal.claim.clone();
    let next = goal.with_claim(mk_false()).assuming(name, Thm::assume(&mk_not(&claim)?)?);
    Ok(Progress::one(next, move |absurd| by_contradiction(&claim, absurd)))
}

/// Fixes a witness of `existence`, and assumes what is said of it.
pub fn obtain(goal: &Goal, existence: &Thm, variable: Option<Name>, name: Option<Name>) -> Result<Progress> {
    let predicate = as_exists(existence.concl()).ok_or_else(|| inapplicable("obtain", "the fact is not an `∃`"))?;
    let (mut next, bound) = (goal.clone().assuming(None, existence.clone()), fresh_argument(predicate, &[])?);
    let y = next.fix(variable.or(as_var(&bound)).unwrap_or("x".into()), bound.ty());
    if variable.is_some_and(|variable| Some(variable) != as_var(&y)) {
        return Err(inapplicable("obtain", "that name is already in use"));
    }
    next.assumptions.pop();
    let existence = existence.clone();
    let next = next.assuming(name, Thm::assume(&body_at(predicate, &y)?)?);
    Ok(Progress::one(next, move |thm| exists_elim(&existence, &y, thm)))
}

/// From `x = e`, gives `term = term[e/x]`.
fn replace_variable(equation: &Thm, term: &Term) -> Result<Thm> {
    let (x, value) = equation.sides()?;
    let context = Term::lambda(x, term)?;
    let before = Thm::beta(&Term::app(&context, x)?)?.sym()?;
    let replaced = before.trans(&ap_term(&context, equation)?)?.trans(&Thm::beta(&Term::app(&context, value)?)?)?;
    let reduced = if value.ty().as_fun().is_some() { beta_normal(rhs(&replaced)?)? } else { None };
    Ok(reduced.map_or(Ok(replaced.clone()), |reduced| replaced.trans(&reduced))?)
}

/// Uses `x = e` to remove the variable `x` from the goal.
pub fn substitute(goal: &Goal, equation: &Thm) -> Result<Progress> {
    let (x, mut next) = (equation.sides()?.0, goal.clone());
    next.variables.retain(|variable| variable != x);
    for assumption in next.assumptions.iter_mut().filter(|assumption| assumption.thm.concl().has_free(x)) {
        *assumption = Assumption {
            name: assumption.name,
            thm: replace_variable(equation, assumption.thm.concl())?.eq_mp(&assumption.thm)?,
        };
    }
    Progress::rewritten(&next, &replace_variable(equation, &goal.claim)?)
}

/// The fact as `x = e` for a variable `x` that is not in `e`, if it can be read so. Of two
/// variables, the one fixed later goes.
pub fn as_binding(goal: &Goal, thm: &Thm) -> Result<Option<Thm>> {
    let claim = thm.concl();
    let Some((left, right)) = claim.as_equation() else {
        return match as_not(claim) {
            Some(denied) => as_var(denied).map(|_| eqf_intro(thm)).transpose(),
            None => as_var(claim).map(|_| eqt_intro(thm)).transpose(),
        };
    };
    let binds = |x: &Term, value: &Term| as_var(x).is_some() && !value.has_free(x);
    let age = |x: &Term| goal.variables.iter().position(|variable| variable == x);
    Ok(match (binds(left, right), binds(right, left)) {
        (true, also) if !also || age(left) >= age(right) => Some(thm.clone()),
        (_, true) => Some(thm.sym()?),
        _ => None,
    })
}

/// Reduces an equation between functions, sets or the like to one between their values.
pub fn ext(knowledge: &Knowledge, goal: &Goal) -> Result<Progress> {
    if let Some(equation) = knowledge.rule_set(rules::ext).rewrite(&knowledge.signature, &goal.claim)? {
        return Progress::rewritten(goal, &equation);
    }
    let functions = goal.claim.as_equation().and_then(|(f, g)| Some((f, g, f.ty().as_fun()?)));
    let (f, g, _) = functions
        .ok_or_else(|| inapplicable("ext", "the claim is not an equation between functions or collections"))?;
    let x = fresh_argument(f, &[g])?;
    let pointwise = mk_forall(&x, &mk_eq(&Term::app(f, &x)?, &Term::app(g, &x)?)?)?;
    let reduced = or_refl(beta_normal(&pointwise)?, &pointwise)?;
    let step = Progress::one(goal.with_claim(pointwise), |thm| extensionality(&at_fresh_variable(thm)?));
    step.then(|goal| Progress::rewritten(goal, &reduced))
}

/// Strips one `∀`, with a variable that is new to the theorem.
fn at_fresh_variable(thm: &Thm) -> Result<Thm> {
    let predicate = as_forall(thm.concl()).ok_or_else(|| Error::shape("a universal statement", thm.concl()))?;
    spec(thm, &fresh_argument(predicate, &thm.hyps().iter().collect::<Vec<_>>())?)
}

/// Proves `p(select(p))`, reduced or not, from `∃ x • p(x)`: the axiom of choice.
pub fn choose(goal: &Goal) -> Result<Progress> {
    let mut choices = Vec::new();
    goal.claim.visit(&mut |sub| {
        choices.extend(as_unary(sub, peri_kernel::Constant::select()).filter(|p| p.dangling() == 0).cloned());
        true
    });
    for p in choices {
        let x = fresh_argument(&p, &[])?;
        let existence = mk_exists(&x, &body_at(&p, &x)?)?;
        if let Some(same) = align(select_rule(&Thm::assume(&existence)?)?.concl(), &goal.claim)? {
            return Ok(Progress::one(goal.with_claim(existence), move |thm| Ok(same.eq_mp(&select_rule(thm)?)?)));
        }
    }
    Err(inapplicable("choose", "the claim is not of the form `p(select(p))`"))
}
