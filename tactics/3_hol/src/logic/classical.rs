//! What follows from the axiom of choice, excluded middle first. It must not know the library.

use super::constants::*;
use super::equality::*;
use super::lemmas::lemma;
use super::natural::*;
use super::terms::*;
use crate::error::{Error, Result};
use peri_kernel::{Term, Thm, axiom};

/// From `∃ x • p`, gives `p[select(λ x • p)/x]`.
pub fn select_rule(existence: &Thm) -> Result<Thm> {
    let claim = existence.concl();
    let predicate = as_exists(claim).ok_or_else(|| Error::shape("an existential statement", claim))?;
    let rule = lemma!({
        let (property, x) = schematic_predicate();
        let chosen = inst(&axiom::choice()?, &[(&Term::var("p", property.ty()), &property)])?;
        exists_elim(&Thm::assume(&Term::app(&logic().exists.term, &property)?)?, &x, &chosen)
    })?;
    reduce_top(existence.prove_hyp(&inst_predicate(rule, predicate, None)?))
}

/// `⊢ p ∨ ¬p`, by Diaconescu's argument.
pub fn excluded_middle(p: &Term) -> Result<Thm> {
    let rule = lemma!({
        let Logic { p, q, .. } = logic();
        // `⊢ select(λ q • q = value ∨ p) = value ∨ p`
        let chosen = |value: Term| {
            let claim = mk_exists(q, &mk_disj(&mk_eq(q, &value)?, p)?)?;
            select_rule(&exists_intro(&claim, &value, &disj1(&Thm::refl(&value)?, p)?)?)
        };
        let left_case = |thm: &Thm| -> Result<Thm> {
            let (equation, _) = as_disj(thm.concl()).ok_or_else(|| Error::shape("a disjunction", thm.concl()))?;
            Ok(Thm::assume(equation)?)
        };
        let (high, low) = (chosen(mk_true())?, chosen(mk_false())?);
        // Given `p`, the two predicates are equal, and so are the values chosen from them.
        let (is_high, is_low) = (mk_eq(q, &mk_true())?, mk_eq(q, &mk_false())?);
        let given = Thm::assume(p)?;
        let predicates = disj2(&is_high, &given)?.deduct_antisym(&disj2(&is_low, &given)?)?.abs(q)?;
        let select = mk_select(predicates.sides()?.0)?;
        let values = ap_term(head(&select), &predicates)?;
        let absurd = left_case(&high)?.sym()?.trans(&values)?.trans(&left_case(&low)?)?.eq_mp(&truth()?)?;
        let (holds, fails) = (disj1(&given, &mk_not(p)?)?, disj2(p, &not_intro(p, &absurd)?)?);
        disj_cases(&high, &disj_cases(&low, &fails, &holds)?, &holds)
    })?;
    inst_pqr(rule, &[p])
}

/// From `Γ, ¬p ⊢ false`, gives `Γ ⊢ p`.
pub fn by_contradiction(p: &Term, absurd: &Thm) -> Result<Thm> {
    // `⊢ (¬p = false) = p`
    let rule = lemma!({
        let p = &logic().p;
        let (given, denied) = (Thm::assume(p)?, Thm::assume(&mk_not(p)?)?);
        let refuted = eqf_intro(&not_intro(denied.concl(), &contradiction(&denied, &given)?)?)?;
        let absurd = Thm::assume(refuted.concl())?.eq_mp(&denied)?;
        Ok(refuted.deduct_antisym(&disj_cases(&excluded_middle(p)?, &given, &ex_falso(&absurd, p)?)?)?)
    })?;
    let anything = lemma!(ex_falso(&Thm::assume(&mk_false())?, &logic().p))?;
    let refuted = inst_pqr(anything, &[&mk_not(p)?])?.deduct_antisym(absurd)?;
    Ok(inst_pqr(rule, &[p])?.eq_mp(&refuted)?)
}

/// From `Γ, p ⊢ r` and `Δ, ¬p ⊢ r`, gives `Γ ∪ Δ ⊢ r`.
pub fn bool_cases(p: &Term, holds: &Thm, fails: &Thm) -> Result<Thm> {
    disj_cases(&excluded_middle(p)?, holds, fails)
}
