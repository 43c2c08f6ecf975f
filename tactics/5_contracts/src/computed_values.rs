//! Giving a name to each computed value under a quantifier. It must not know what a goal is about.
//!
//! The search cannot match `out(v + 1)` with `out(w)`. In `∃ z v • z = v + 1 ∧ out(z) ∉ X` it matches `z`,
//! and leaves `v` to arithmetic. Such formulas come from an input that is hidden, or from `⨅`.

use crate::library::library_rule;
use crate::names::theorem;
use peri_budgets::limits;
use peri_hol::arith::is_number;
use peri_hol::logic::*;
use peri_hol::rewrite::{replace_once, rewrite_once};
use peri_hol::{Error, Goal, Knowledge, Progress, Result};
use peri_kernel::{Kind, Term, Thm};

/// The goal with its computed values named, unless it has none.
pub fn named(knowledge: &Knowledge, goal: &Goal) -> Result<Option<Progress>> {
    let mut next = goal.clone();
    for assumption in &mut next.assumptions {
        assumption.thm = all_named(knowledge, assumption.thm.concl())?.eq_mp(&assumption.thm)?;
    }
    let claim = all_named(knowledge, &goal.claim)?;
    let is_same = rhs(&claim)? == &goal.claim && next.terms() == goal.terms();
    (!is_same).then(|| Progress::rewritten(&next, &claim)).transpose()
}

/// `⊢ formula = other`, in which no constructor is given a number computed from a bound variable.
fn all_named(knowledge: &Knowledge, formula: &Term) -> Result<Thm> {
    let mut equation = Thm::refl(formula)?;
    loop {
        limits::tick()?;
        let step = &mut |term: &Term, _: &[Term]| match Quantifier::of(term) {
            Some((quantifier, _)) => quantifier.name_one(knowledge, term, &mut Vec::new()),
            None => Ok(None),
        };
        let Some(next) = rewrite_once(rhs(&equation)?, &[formula], step)? else { return Ok(equation) };
        equation = equation.trans(&next)?;
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Quantifier {
    All,
    Some,
}

impl Quantifier {
    /// With the `λ` that it is applied to.
    fn of(formula: &Term) -> Option<(Quantifier, &Term)> {
        let all = as_forall(formula).map(|function| (Quantifier::All, function));
        let either = all.or(as_exists(formula).map(|function| (Quantifier::Some, function)));
        either.filter(|(_, function)| matches!(function.kind(), Kind::Abs(..)))
    }

    /// `⊢ (∃ u v • p(e)) = (∃ z u v • z = e ∧ p(z))`, and likewise for `∀`. The variables `passed` are those of
    /// the quantifiers directly above.
    fn name_one(self, knowledge: &Knowledge, formula: &Term, passed: &mut Vec<Term>) -> Result<Option<Thm>> {
        let Some((_, function)) = Quantifier::of(formula).filter(|(kind, _)| *kind == self) else {
            return computed_from(knowledge, passed, formula)
                .map(|value| self.naming(&value, formula, passed))
                .transpose();
        };
        let x = fresh_argument(function, &passed.iter().collect::<Vec<_>>())?;
        passed.push(x.clone());
        let Some(inner) = self.name_one(knowledge, &function.open(&x)?, passed)? else { return Ok(None) };
        let swap =
            library_rule(knowledge, if self == Quantifier::All { theorem::forall_swap } else { theorem::exists_swap })?;
        let swapped = and_then(ap_term(head(formula), &inner.abs(&x)?)?, |both| {
            swap.rewrite(&knowledge.signature, both)?.ok_or_else(|| Error::shape("two quantifiers", both))
        })?;
        and_then(swapped, |result| or_refl(beta_normal(result)?, result)).map(Some)
    }

    /// `⊢ p(value) = (∃ z • z = value ∧ p(z))`, or `⊢ p(value) = (∀ z • z = value ⇒ p(z))`
    fn naming(self, value: &Term, formula: &Term, passed: &[Term]) -> Result<Thm> {
        let z = fresh_var("z".into(), value.ty(), &passed.iter().chain([formula]).collect::<Vec<_>>());
        let (definition, given) = (mk_eq(&z, value)?, Thm::assume(formula)?);
        let replaced = replace_once(&Thm::assume(&definition)?.sym()?, formula)?;
        let (named, forwards, backwards);
        if self == Quantifier::All {
            named = mk_forall(&z, &mk_imp(&definition, rhs(&replaced)?)?)?;
            forwards = generalize(&z, &disch(&definition, &replaced.eq_mp(&given)?)?)?;
            backwards = mp(&spec(&Thm::assume(&named)?, value)?, &Thm::refl(value)?)?;
        } else {
            let both = Thm::assume(&mk_conj(&definition, rhs(&replaced)?)?)?;
            named = mk_exists(&z, both.concl())?;
            forwards = exists_intro(&named, value, &conj(&Thm::refl(value)?, &given)?)?;
            let restored = conjunct1(&both)?.prove_hyp(&replaced).sym()?.eq_mp(&conjunct2(&both)?)?;
            backwards = exists_elim(&Thm::assume(&named)?, &z, &restored)?;
        }
        iff_intro(&disch(formula, &forwards)?, &disch(&named, &backwards)?)
    }
}

/// A number in `formula` that a constructor is given, and that is computed from one of the `variables`.
fn computed_from(knowledge: &Knowledge, variables: &[Term], formula: &Term) -> Option<Term> {
    let is_computed = |value: &&Term| {
        is_number(knowledge, value.ty())
            && value.dangling() == 0
            && as_var(value).is_none()
            && variables.iter().any(|x| is_number(knowledge, x.ty()) && value.has_free(x))
    };
    let mut found = None;
    formula.visit(&mut |part| {
        if found.is_none() && as_constant(head(part)).is_some_and(|it| knowledge.is_constructor(it)) {
            found = arguments(part).into_iter().find(is_computed).cloned();
        }
        found.is_none()
    });
    found
}
