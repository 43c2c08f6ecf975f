//! Rules and formulas with any number of parts. It must not know goals.

use super::equality::*;
use super::natural::*;
use super::terms::*;
use crate::error::{Error, Result};
use peri_kernel::{Kind, Subst, Term, Thm};

/// `∀ x, y • body`
pub fn mk_foralls(variables: &[Term], body: Term) -> Result<Term> {
    variables.iter().rev().try_fold(body, |body, x| mk_forall(x, &body))
}

/// `∃ x, y • body`
pub fn mk_existses(variables: &[Term], body: Term) -> Result<Term> {
    variables.iter().rev().try_fold(body, |body, x| mk_exists(x, &body))
}

/// `p ⟹ q ⟹ claim`
pub fn mk_imps(premises: &[Term], claim: Term) -> Result<Term> {
    premises.iter().rev().try_fold(claim, |claim, premise| mk_imp(premise, &claim))
}

/// `p ∧ q ∧ r`, or `true` if there are no parts.
pub fn mk_conjs(parts: &[Term]) -> Result<Term> {
    let Some((last, others)) = parts.split_last() else { return Ok(mk_true()) };
    others.iter().rev().try_fold(last.clone(), |rest, part| mk_conj(part, &rest))
}

/// `p ∨ q ∨ r`, or `false` if there are no parts.
pub fn mk_disjs(parts: &[Term]) -> Result<Term> {
    let Some((last, others)) = parts.split_last() else { return Ok(mk_false()) };
    others.iter().rev().try_fold(last.clone(), |rest, part| mk_disj(part, &rest))
}

/// From `p`, `q` and `r`, gives `p ∧ q ∧ r`.
pub fn conj_all(parts: &[Thm]) -> Result<Thm> {
    let Some((last, others)) = parts.split_last() else { return truth() };
    others.iter().rev().try_fold(last.clone(), |rest, part| conj(part, &rest))
}

/// From `Γ ⊢ claim`, gives `p ⟹ q ⟹ claim` without those hypotheses.
pub fn disch_all(premises: &[Term], thm: Thm) -> Result<Thm> {
    premises.iter().rev().try_fold(thm, |thm, premise| disch(premise, &thm))
}

/// From `p ⟹ q ⟹ claim`, `p` and `q`, gives `claim`.
pub fn mp_all<'a>(implication: Thm, premises: impl IntoIterator<Item = &'a Thm>) -> Result<Thm> {
    premises.into_iter().try_fold(implication, |rest, premise| mp(&rest, premise))
}

/// From `x = a` and `y = b`, gives `f(x, y) = f(a, b)`.
pub fn ap_terms<'a>(f: &Term, equations: impl IntoIterator<Item = &'a Thm>) -> Result<Thm> {
    Ok(equations.into_iter().try_fold(Thm::refl(f)?, |applied, equation| applied.app(equation))?)
}

/// From `∀ x, y • p`, gives `p[a, b/x, y]`, at the types that the values call for.
pub fn spec_at<'a>(thm: &Thm, values: impl IntoIterator<Item = &'a Term>) -> Result<Thm> {
    let values: Vec<&Term> = values.into_iter().collect();
    let (mut rest, mut types) = (thm.concl(), Vec::new());
    for value in &values {
        let predicate = as_forall(rest).ok_or_else(|| Error::shape("a universal statement", thm.concl()))?;
        if let (Kind::Abs(_, body), Some((domain, _))) = (predicate.kind(), predicate.ty().as_fun()) {
            domain.matches(value.ty(), &mut types);
            rest = body;
        }
    }
    types.retain(|(name, ty)| ty.kind() != peri_kernel::TypeKind::Var(*name));
    let typed = if types.is_empty() { thm.clone() } else { thm.subst(&Subst { types, terms: Vec::new() })? };
    values.into_iter().try_fold(typed, |thm, value| spec(&thm, value))
}

/// From `p[a, b/x, y]`, gives `claim`, which is `∃ x, y • p`.
pub fn exists_intro_all(claim: &Term, witnesses: &[Term], thm: &Thm) -> Result<Thm> {
    let mut claims = vec![claim.clone()];
    for (index, witness) in witnesses.iter().enumerate() {
        let predicate = as_exists(&claims[index]).ok_or_else(|| Error::shape("an existential statement", claim))?;
        before_rebuilding(predicate)?;
        claims.push(predicate.open(witness)?);
    }
    claims.iter().zip(witnesses).rev().try_fold(thm.clone(), |thm, (claim, witness)| exists_intro(claim, witness, &thm))
}

/// `⊢ (λ x, y • body)(a, b) = body[a, b/x, y]`. It looks into neither the body nor the arguments.
pub fn beta_head(call: &Term) -> Result<Thm> {
    unfold_at(&Thm::refl(head(call))?, &arguments(call))
}
