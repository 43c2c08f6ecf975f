//! The rules that take a formula in a clause apart, and their proofs. It must not know first-order terms.
//!
//! A clause is proved as a sequent that denies each literal: `a ∨ ¬b` is `¬a, b ⊢ false`. A rule
//! derives the denial of a formula from the denials of its parts, so using it is a single cut.

use crate::logic::*;
use crate::{Error, Result, lemma};
use peri_kernel::{Subst, Term, Thm, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    True,
    False,
    Not,
    And,
    Or,
    Implies,
    Iff,
}

pub enum Shape<'a> {
    Atom,
    /// An operator with fewer than two operands repeats what it has.
    Compound(Operator, [&'a Term; 2]),
    Quantified {
        universal: bool,
        predicate: &'a Term,
    },
}

pub fn shape(formula: &Term) -> Shape<'_> {
    let binary = |operator, operands: Option<_>| operands.map(|(p, q)| Shape::Compound(operator, [p, q]));
    (as_not(formula).map(|p| Shape::Compound(Operator::Not, [p, p])))
        .or_else(|| binary(Operator::And, as_conj(formula)))
        .or_else(|| binary(Operator::Or, as_disj(formula)))
        .or_else(|| binary(Operator::Implies, as_imp(formula)))
        .or_else(|| binary(Operator::Iff, as_iff(formula)))
        .or_else(|| as_forall(formula).map(|predicate| Shape::Quantified { universal: true, predicate }))
        .or_else(|| as_exists(formula).map(|predicate| Shape::Quantified { universal: false, predicate }))
        .or_else(|| is_true(formula).then_some(Shape::Compound(Operator::True, [formula; 2])))
        .or_else(|| is_false(formula).then_some(Shape::Compound(Operator::False, [formula; 2])))
        .unwrap_or(Shape::Atom)
}

/// The clauses that a signed formula amounts to, as lists of operand positions and signs.
pub fn branches(operator: Operator, positive: bool) -> &'static [&'static [(usize, bool)]] {
    match (operator, positive) {
        (Operator::True, true) | (Operator::False, false) => &[],
        (Operator::True, false) | (Operator::False, true) => &[&[]],
        (Operator::Not, true) => &[&[(0, false)]],
        (Operator::Not, false) => &[&[(0, true)]],
        (Operator::And, true) => &[&[(0, true)], &[(1, true)]],
        (Operator::And, false) => &[&[(0, false), (1, false)]],
        (Operator::Or, true) => &[&[(0, true), (1, true)]],
        (Operator::Or, false) => &[&[(0, false)], &[(1, false)]],
        (Operator::Implies, true) => &[&[(0, false), (1, true)]],
        (Operator::Implies, false) => &[&[(0, true)], &[(1, false)]],
        (Operator::Iff, true) => &[&[(0, false), (1, true)], &[(0, true), (1, false)]],
        (Operator::Iff, false) => &[&[(0, true), (1, true)], &[(0, false), (1, false)]],
    }
}

/// The rule for one of the [`branches`].
pub fn branch_rule(operator: Operator, positive: bool, branch: usize, operands: [&Term; 2]) -> Result<Thm> {
    let Logic { p, q, .. } = logic();
    let assume = |formula: &Term| Ok::<_, Error>(Thm::assume(formula)?);
    // From a proof of `formula`, gives `false` under `¬formula`.
    let against = |thm: Thm| contradiction(&assume(&mk_not(thm.concl())?)?, &thm);
    let refute = |formula: Term, absurd: &dyn Fn(Thm) -> Result<Thm>| not_intro(&formula, &absurd(assume(&formula)?)?);
    let rule = match (operator, positive, branch) {
        (Operator::True, ..) => return truth(),
        (Operator::False, ..) => lemma!(refute(mk_false(), &Ok)),
        (Operator::Not, true, _) => lemma!(not_intro(&mk_not(p)?, &against(assume(p)?)?)),
        (Operator::Not, false, _) => lemma!(assume(&mk_not(p)?)),
        (Operator::And, true, 0) => lemma!(refute(mk_conj(p, q)?, &|both| against(conjunct1(&both)?))),
        (Operator::And, true, _) => lemma!(refute(mk_conj(p, q)?, &|both| against(conjunct2(&both)?))),
        (Operator::And, false, _) => lemma!(conj(&assume(p)?, &assume(q)?)),
        (Operator::Or, true, _) => {
            lemma!(refute(mk_disj(p, q)?, &|either| disj_cases(&either, &against(assume(p)?)?, &against(assume(q)?)?)))
        }
        (Operator::Or, false, 0) => lemma!(disj1(&assume(p)?, q)),
        (Operator::Or, false, _) => lemma!(disj2(p, &assume(q)?)),
        (Operator::Implies, true, _) => lemma!(refute(mk_imp(p, q)?, &|implication| against(undisch(&implication)?))),
        (Operator::Implies, false, 0) => lemma!(disch(p, &ex_falso(&against(assume(p)?)?, q)?)),
        (Operator::Implies, false, _) => lemma!(disch(p, &assume(q)?)),
        (Operator::Iff, true, 0) => lemma!(refute(mk_eq(p, q)?, &|same| against(same.eq_mp(&assume(p)?)?))),
        (Operator::Iff, true, _) => lemma!(refute(mk_eq(p, q)?, &|same| against(same.sym()?.eq_mp(&assume(q)?)?))),
        (Operator::Iff, false, 0) => {
            lemma!(Ok(eqf_intro(&assume(&mk_not(p)?)?)?.trans(&eqf_intro(&assume(&mk_not(q)?)?)?.sym()?)?))
        }
        (Operator::Iff, false, _) => lemma!(Ok(assume(p)?.deduct_antisym(&assume(q)?)?)),
    };
    inst_pqr(rule?, &operands)
}

/// `p, ¬p ⊢ false`
pub fn clash(p: &Term) -> Result<Thm> {
    let rule = lemma!(contradiction(&Thm::assume(&mk_not(&logic().p)?)?, &Thm::assume(&logic().p)?))?;
    inst_pqr(rule, &[p])
}

/// From `Γ, p ⊢ false`, gives `Γ ⊢ ¬p`, in fewer steps than `not_intro`.
pub fn deny(p: &Term, absurd: &Thm) -> Result<Thm> {
    let anything = lemma!(ex_falso(&Thm::assume(&mk_false())?, &logic().p))?;
    // `⊢ (p = false) = ¬p`
    let rule = lemma!({
        let p = &logic().p;
        let refuted = eqf_intro(&Thm::assume(&mk_not(p)?)?)?;
        Ok(refuted.deduct_antisym(&eqf_elim(&Thm::assume(refuted.concl())?)?)?)
    })?;
    Ok(inst_pqr(rule, &[p])?.eq_mp(&inst_pqr(anything, &[p])?.deduct_antisym(absurd)?)?)
}

/// From `old = new`, derives the denial of `old` from the denial of `new`.
pub fn rewrite_rule(equation: &Thm, positive: bool) -> Result<Thm> {
    let denials = if positive { ap_term(&logic().neg.term, equation)? } else { equation.clone() };
    Ok(denials.sym()?.eq_mp(&Thm::assume(rhs(&denials)?)?)?)
}

/// A witness for `∃ predicate`, or a counterexample to `∀ predicate`, if there is any.
pub fn choice(universal: bool, predicate: &Term) -> Result<Term> {
    if !universal {
        return mk_select(predicate);
    }
    let x = fresh_argument(predicate, &[])?;
    mk_select(&Term::lambda(&x, &mk_not(&Term::app(predicate, &x)?)?)?)
}

/// The rule that replaces a quantified formula by its body at `value`. Where `value` has to be a
/// witness, the rule assumes that it equals the [`choice`].
pub fn quantifier_rule(universal: bool, positive: bool, predicate: &Term, value: &Term) -> Result<Thm> {
    let schematic = |ty| (Term::var("P", Type::fun(ty, Type::bool())), Term::var("x", ty));
    let rule = match (universal, positive) {
        (true, true) => lemma!(prove_quantifier_rule(true, true, schematic(Type::var("a")))),
        (true, false) => lemma!(prove_quantifier_rule(true, false, schematic(Type::var("a")))),
        (false, true) => lemma!(prove_quantifier_rule(false, true, schematic(Type::var("a")))),
        (false, false) => lemma!(prove_quantifier_rule(false, false, schematic(Type::var("a")))),
    }?;
    let (property, x) = schematic(value.ty());
    let terms = vec![(property, predicate.clone()), (x, value.clone())];
    let rule = rule.subst(&Subst { types: vec![("a".into(), value.ty())], terms })?;
    let applied = Term::app(predicate, value)?;
    Ok(if is_redex(&applied) { rewrite_rule(&Thm::beta(&applied)?, positive)?.prove_hyp(&rule) } else { rule })
}

fn prove_quantifier_rule(universal: bool, positive: bool, (property, x): (Term, Term)) -> Result<Thm> {
    let quantifier = if universal { &logic().forall } else { &logic().exists };
    let (formula, holds) = (Term::app(&quantifier.term, &property)?, Term::app(&property, &x)?);
    let (given, is_chosen) = (Thm::assume(&formula)?, Thm::assume(&mk_eq(&x, &choice(universal, &property)?)?)?);
    let as_chosen = ap_term(&property, &is_chosen)?;
    match (universal, positive) {
        (true, true) => not_intro(&formula, &spec(&given, &x)?.prove_hyp(&clash(&holds)?)),
        (false, false) => exists_intro(&formula, &x, &Thm::assume(&holds)?),
        (false, true) => {
            not_intro(&formula, &as_chosen.sym()?.eq_mp(&select_rule(&given)?)?.prove_hyp(&clash(&holds)?))
        }
        (true, false) => {
            let y = Term::var("y", x.ty());
            let other = Term::app(&property, &y)?;
            let fails = Thm::assume(&mk_not(&other)?)?;
            let chosen_fails = select_rule(&exists_intro(&mk_exists(&y, fails.concl())?, &y, &fails)?)?;
            let absurd = contradiction(&chosen_fails, &as_chosen.eq_mp(&Thm::assume(&holds)?)?)?;
            let everywhere = generalize(&y, &by_contradiction(&other, &absurd)?)?;
            Ok(ap_term(&quantifier.term, &eta(&property)?)?.eq_mp(&everywhere)?)
        }
    }
}
