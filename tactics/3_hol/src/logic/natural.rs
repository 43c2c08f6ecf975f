//! Introduction and elimination rules. Each instantiates a lemma that is proved once.
//! It must not know the axiom of choice.

use super::constants::*;
use super::equality::*;
use super::lemmas::lemma;
use super::terms::*;
use crate::error::{Error, Result};
use peri_budgets::limits;
use peri_kernel::{Subst, Term, Thm, Type};

fn assume(p: &Term) -> Result<Thm> {
    Ok(Thm::assume(p)?)
}

/// `⊢ true`
pub fn truth() -> Result<Thm> {
    lemma!({
        let p = &logic().p;
        Ok(logic().truth.definition.sym()?.eq_mp(&Thm::refl(&Term::lambda(p, p)?)?)?)
    })
    .cloned()
}

/// From `p`, gives `p = true`.
pub fn eqt_intro(thm: &Thm) -> Result<Thm> {
    Ok(thm.deduct_antisym(&truth()?)?)
}

/// From `p = true`, gives `p`.
pub fn eqt_elim(equation: &Thm) -> Result<Thm> {
    Ok(equation.sym()?.eq_mp(&truth()?)?)
}

/// From `¬p`, gives `p = false`.
pub fn eqf_intro(negation: &Thm) -> Result<Thm> {
    let p = as_not(negation.concl()).ok_or_else(|| Error::shape("a negation", negation.concl()))?;
    let rule = lemma!({
        let p = &logic().p;
        let absurd = contradiction(&assume(&mk_not(p)?)?, &assume(p)?)?;
        Ok(ex_falso(&assume(&mk_false())?, p)?.deduct_antisym(&absurd)?)
    })?;
    Ok(negation.prove_hyp(&inst_pqr(rule, &[p])?))
}

/// From `p = false`, gives `¬p`.
pub fn eqf_elim(equation: &Thm) -> Result<Thm> {
    let p = equation.sides()?.0;
    not_intro(p, &equation.eq_mp(&assume(p)?)?)
}

/// From `p` and `q`, gives `p ∧ q`.
pub fn conj(left: &Thm, right: &Thm) -> Result<Thm> {
    // `p ⊢ q = (p ∧ q)`: with one hypothesis only, no step can discharge the wrong one.
    let rule = lemma!({
        let Logic { p, q, .. } = logic();
        let g = Term::var("g", logic().conj.term.ty());
        let pairs = ap_term(&g, &eqt_intro(&assume(p)?)?)?.app(&eqt_intro(&assume(q)?)?)?.abs(&g)?;
        let both = unfold_at(&logic().conj.definition, &[p, q])?.sym()?.eq_mp(&pairs)?;
        Ok(conjunct2(&assume(both.concl())?)?.deduct_antisym(&both)?)
    })?;
    Ok(left.prove_hyp(&inst_pqr(rule, &[left.concl(), right.concl()])?).eq_mp(right)?)
}

/// `p ∧ q ⊢ part`, where `part` is `p` or `q`.
fn projection(part: &Term) -> Result<Thm> {
    let Logic { p, q, .. } = logic();
    let pairs = unfold_at(&logic().conj.definition, &[p, q])?.eq_mp(&assume(&mk_conj(p, q)?)?)?;
    eqt_elim(&beta_rule(ap_thm(&pairs, &Term::lambda(p, &Term::lambda(q, part)?)?)?)?)
}

fn project(rule: &Thm, both: &Thm) -> Result<Thm> {
    let (p, q) = as_conj(both.concl()).ok_or_else(|| Error::shape("a conjunction", both.concl()))?;
    Ok(both.prove_hyp(&inst_pqr(rule, &[p, q])?))
}

/// From `p ∧ q`, gives `p`.
pub fn conjunct1(both: &Thm) -> Result<Thm> {
    project(lemma!(projection(&logic().p))?, both)
}

/// From `p ∧ q`, gives `q`.
pub fn conjunct2(both: &Thm) -> Result<Thm> {
    project(lemma!(projection(&logic().q))?, both)
}

/// The leaves of a nested conjunction, left to right.
pub fn conjuncts(thm: &Thm) -> Result<Vec<Thm>> {
    let (mut leaves, mut pending) = (Vec::new(), vec![thm.clone()]);
    while let Some(thm) = pending.pop() {
        limits::charge(1)?;
        match as_conj(thm.concl()) {
            Some(_) => pending.extend([conjunct2(&thm)?, conjunct1(&thm)?]),
            None => leaves.push(thm),
        }
    }
    Ok(leaves)
}

/// From `p ⇒ q` and `p`, gives `q`.
pub fn mp(implication: &Thm, premise: &Thm) -> Result<Thm> {
    let (p, q) = as_imp(implication.concl()).ok_or_else(|| Error::shape("an implication", implication.concl()))?;
    // `p ⇒ q ⊢ p = (p ∧ q)`
    let rule = lemma!({
        let Logic { p, q, .. } = logic();
        Ok(unfold_at(&logic().implies.definition, &[p, q])?.eq_mp(&assume(&mk_imp(p, q)?)?)?.sym()?)
    })?;
    conjunct2(&implication.prove_hyp(&inst_pqr(rule, &[p, q])?).eq_mp(premise)?)
}

/// From `Γ ⊢ q`, gives `Γ − {p} ⊢ p ⇒ q`.
pub fn disch(p: &Term, thm: &Thm) -> Result<Thm> {
    let fold = lemma!(Ok(unfold_at(&logic().implies.definition, &[&logic().p, &logic().q])?.sym()?))?;
    let both = conj(&assume(p)?, thm)?;
    let equation = both.deduct_antisym(&conjunct1(&assume(both.concl())?)?)?;
    Ok(inst_pqr(fold, &[p, thm.concl()])?.eq_mp(&equation)?)
}

/// From `Γ ⊢ p ⇒ q`, gives `Γ, p ⊢ q`.
pub fn undisch(implication: &Thm) -> Result<Thm> {
    let (p, _) = as_imp(implication.concl()).ok_or_else(|| Error::shape("an implication", implication.concl()))?;
    mp(implication, &assume(p)?)
}

/// Instantiates a lemma over `P : 'a → bool`, and `x : 'a` if a value is given.
pub fn inst_predicate(rule: &Thm, predicate: &Term, value: Option<&Term>) -> Result<Thm> {
    let (domain, _) = predicate.ty().as_fun().ok_or_else(|| Error::shape("a predicate", predicate))?;
    let mut terms = vec![(Term::var("P", predicate.ty()), predicate.clone())];
    terms.extend(value.map(|value| (Term::var("x", domain), value.clone())));
    Ok(rule.subst(&Subst { types: vec![("a".into(), domain)], terms })?)
}

/// The variables `P` and `x` of such a lemma.
pub fn schematic_predicate() -> (Term, Term) {
    let a = Type::var("a");
    (Term::var("P", Type::fun(a, Type::bool())), Term::var("x", a))
}

/// From `∀ x • p`, gives `p[value/x]`. Redexes that the value makes inside `p` are kept.
pub fn spec(thm: &Thm, value: &Term) -> Result<Thm> {
    before_rebuilding(thm.concl())?;
    let predicate = as_forall(thm.concl()).ok_or_else(|| Error::shape("a universal statement", thm.concl()))?;
    let rule = lemma!({
        let (property, x) = schematic_predicate();
        let unfolded = unfold_at(&logic().forall.definition, &[&property])?;
        eqt_elim(&unfold_at(&unfolded.eq_mp(&assume(unfolded.sides()?.0)?)?, &[&x])?)
    })?;
    reduce_top(thm.prove_hyp(&inst_predicate(rule, predicate, Some(value))?))
}

/// Strips every outer `∀`, with variables that are new to the theorem and to `avoid`.
pub fn spec_all(thm: &Thm, avoid: &[&Term]) -> Result<(Vec<Term>, Thm)> {
    let (mut variables, mut thm) = (Vec::new(), thm.clone());
    while let Some(predicate) = as_forall(thm.concl()) {
        let taken: Vec<&Term> = avoid.iter().copied().chain(thm.hyps()).chain(&variables).collect();
        let x = fresh_argument(predicate, &taken)?;
        thm = spec(&thm, &x)?;
        variables.push(x);
    }
    Ok((variables, thm))
}

/// From `Γ ⊢ p`, gives `Γ ⊢ ∀ x • p`, if `x` is not free in `Γ`.
pub fn generalize(x: &Term, thm: &Thm) -> Result<Thm> {
    before_rebuilding(thm.concl())?;
    let fold = lemma!(Ok(unfold_at(&logic().forall.definition, &[&schematic_predicate().0])?.sym()?))?;
    let equation = eqt_intro(thm)?.abs(x)?;
    Ok(inst_predicate(fold, equation.sides()?.0, None)?.eq_mp(&equation)?)
}

/// [`generalize`] over each variable, the first outermost.
pub fn generalize_all(variables: &[Term], thm: &Thm) -> Result<Thm> {
    variables.iter().rev().try_fold(thm.clone(), |thm, x| generalize(x, &thm))
}

/// From `p[witness/x]`, gives `claim`, which is `∃ x • p`.
pub fn exists_intro(claim: &Term, witness: &Term, thm: &Thm) -> Result<Thm> {
    before_rebuilding(claim)?;
    let predicate = as_exists(claim).ok_or_else(|| Error::shape("an existential statement", claim))?;
    let rule = lemma!({
        let ((property, x), q) = (schematic_predicate(), &logic().q);
        let holds = Term::app(&property, &x)?;
        let suffices = mk_forall(&x, &mk_imp(&holds, q)?)?;
        let used = mp(&spec(&assume(&suffices)?, &x)?, &assume(&holds)?)?;
        let body = generalize(q, &disch(&suffices, &used)?)?;
        Ok(unfold_at(&logic().exists.definition, &[&property])?.sym()?.eq_mp(&body)?)
    })?;
    let holds = expand_top(&Term::app(predicate, witness)?, thm)?;
    Ok(holds.prove_hyp(&inst_predicate(rule, predicate, Some(witness))?))
}

/// From `Γ ⊢ ∃ x • p` and `Δ, p[y/x] ⊢ q`, gives `Γ ∪ Δ ⊢ q`, if `y` is free in none of `Δ`, `p`
/// and `q`.
pub fn exists_elim(existence: &Thm, y: &Term, user: &Thm) -> Result<Thm> {
    let claim = existence.concl();
    let predicate = as_exists(claim).ok_or_else(|| Error::shape("an existential statement", claim))?;
    let unfold = lemma!(unfold_at(&logic().exists.definition, &[&schematic_predicate().0]))?;
    let holds = Term::app(predicate, y)?;
    let suffices = generalize(y, &disch(&holds, &reduce_top(assume(&holds)?)?.prove_hyp(user))?)?;
    mp(&spec(&inst_predicate(unfold, predicate, None)?.eq_mp(existence)?, user.concl())?, &suffices)
}

/// `part ⊢ p ∨ q`, where `part` is `p` or `q`.
fn injection(part: &Term) -> Result<Thm> {
    let Logic { p, q, r, .. } = logic();
    let reached = mp(&assume(&mk_imp(part, r)?)?, &assume(part)?)?;
    let body = generalize(r, &disch(&mk_imp(p, r)?, &disch(&mk_imp(q, r)?, &reached)?)?)?;
    Ok(unfold_at(&logic().disj.definition, &[p, q])?.sym()?.eq_mp(&body)?)
}

/// From `p`, gives `p ∨ q`.
pub fn disj1(left: &Thm, q: &Term) -> Result<Thm> {
    Ok(left.prove_hyp(&inst_pqr(lemma!(injection(&logic().p))?, &[left.concl(), q])?))
}

/// From `q`, gives `p ∨ q`.
pub fn disj2(p: &Term, right: &Thm) -> Result<Thm> {
    Ok(right.prove_hyp(&inst_pqr(lemma!(injection(&logic().q))?, &[p, right.concl()])?))
}

/// From `Γ ⊢ p ∨ q`, `Δ, p ⊢ r` and `Θ, q ⊢ r`, gives `Γ ∪ Δ ∪ Θ ⊢ r`.
pub fn disj_cases(either: &Thm, left: &Thm, right: &Thm) -> Result<Thm> {
    let (p, q) = as_disj(either.concl()).ok_or_else(|| Error::shape("a disjunction", either.concl()))?;
    let rule = lemma!({
        let Logic { p, q, r, .. } = logic();
        spec(&unfold_at(&logic().disj.definition, &[p, q])?.eq_mp(&assume(&mk_disj(p, q)?)?)?, r)
    })?;
    let rule = either.prove_hyp(&inst_pqr(rule, &[p, q, left.concl()])?);
    mp(&mp(&rule, &disch(p, left)?)?, &disch(q, right)?)
}

/// From `false`, gives `p`.
pub fn ex_falso(absurd: &Thm, p: &Term) -> Result<Thm> {
    let everything = logic().falsity.definition.eq_mp(absurd)?;
    spec(&everything, p)
}

fn unfold_not(p: &Term) -> Result<Thm> {
    inst_pqr(lemma!(unfold_at(&logic().neg.definition, &[&logic().p]))?, &[p])
}

/// From `Γ, p ⊢ false`, gives `Γ ⊢ ¬p`.
pub fn not_intro(p: &Term, absurd: &Thm) -> Result<Thm> {
    Ok(unfold_not(p)?.sym()?.eq_mp(&disch(p, absurd)?)?)
}

/// From `¬p` and `p`, gives `false`.
pub fn contradiction(negation: &Thm, thm: &Thm) -> Result<Thm> {
    mp(&unfold_not(thm.concl())?.eq_mp(negation)?, thm)
}

/// From `p ⇒ q` and `q ⇒ p`, gives `p = q`.
pub fn iff_intro(forwards: &Thm, backwards: &Thm) -> Result<Thm> {
    Ok(undisch(backwards)?.deduct_antisym(&undisch(forwards)?)?)
}
