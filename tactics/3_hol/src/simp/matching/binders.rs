//! Splitting into cases under a quantifier, where a pattern waits for the form of a value that depends on its variable.
//! It must not know how the cases are then decided.

use super::fit::operands;
use super::names::{rules, theorem};
use super::patterns::{PATTERN_CONSTANTS, Question};
use crate::logic::*;
use crate::rewrite::{replace_once, rewrite_once};
use crate::simp::settings::Settings;
use crate::simp::simplifier::Simplifier;
use crate::{Knowledge, Result};
use peri_kernel::{Kind, Term, Thm, Type};

/// The procedure for `∀` and `∃`. It makes a formula harder to read, so it waits for the bolder steps of `auto`.
pub fn split(simplifier: &mut Simplifier<'_>, formula: &Term) -> Result<Option<Thm>> {
    let knowledge = simplifier.knowledge;
    let is_matching = |it: &Term| PATTERN_CONSTANTS.iter().any(|name| knowledge.signature.has_head(it, name));
    let Some((quantifier, predicate)) = formula.as_app().filter(|_| simplifier.settings.conjunctions) else {
        return Ok(None);
    };
    if !matches!(predicate.kind(), Kind::Abs(..))
        || !any_part(predicate, |it| as_constant(it).is_some() && is_matching(it))
    {
        return Ok(None);
    }
    let hint = fresh_argument(predicate, &[])?;
    let name = as_var(&hint).and_then(|hint| name_variants(hint).find(|name| !simplifier.taken.contains(name)));
    let x = name.map_or(hint.clone(), |name| Term::var(name, hint.ty()));
    let (body, mut tests) = (predicate.open(&x)?, Vec::new());
    body.visit(&mut |part| {
        if part.dangling() == 0 && is_matching(part) && arguments(part).len() == 2 && part.has_free(&x) {
            tests.push(part.clone());
        }
        true
    });
    for test in &tests {
        let [subject, pattern] = operands(test)?;
        if let Some(Question::Form(part)) = simplifier.question_at_pattern(subject, pattern)?
            && let Some(cases) = by_forms(knowledge, &part, &body, as_forall(formula).is_some())?
        {
            return Ok(Some(ap_term(quantifier, &cases.abs(&x)?)?));
        }
    }
    Ok(None)
}

/// `⊢ q(e) = (∀ y • e = C(y) ⇒ q(C(y))) ∧ …`, or else `⊢ q(e) = (∃ y • e = C(y) ∧ q(C(y))) ∨ …`
fn by_forms(knowledge: &Knowledge, value: &Term, formula: &Term, is_universal: bool) -> Result<Option<Thm>> {
    let Some(datatype) = as_type_app(value.ty()).and_then(|(op, _)| knowledge.datatype(op)) else { return Ok(None) };
    let (hole, q) = (Term::var("%value", value.ty()), Term::var("%formula", Type::fun(value.ty(), Type::bool())));
    let holed = replace_once(&Thm::assume(&mk_eq(value, &hole)?)?, formula)?;
    if !rhs(&holed)?.has_free(&hole) {
        return Ok(None);
    }
    let (forms, claim) = (spec_at(&datatype.cases, [&hole])?, Term::app(&q, &hole)?);
    let half = if is_universal { conjunct1 } else { conjunct2 };
    let guarded = half(&mp(&spec_at(&knowledge.theorem(theorem::known_guards)?, [forms.concl(), &claim])?, &forms)?)?;
    let mut spreader = Simplifier::new(knowledge, &[rules::spreading_cases], Settings::default());
    let spread = and_then(guarded, |it| or_refl(spreader.simplify(it)?, it))?;
    let substitute = &mut |case: &Term, _: &[Term]| match as_imp(case).or(as_conj(case)) {
        Some((form, own)) if *own == claim => {
            half(&spec_at(&knowledge.theorem(theorem::known_form)?, [&q, &hole, operands::<2>(form)?[1]])?).map(Some)
        }
        _ => Ok(None),
    };
    let cases = and_then(spread, |it| or_refl(rewrite_once(it, &[], substitute)?, it))?;
    let instance = inst(&cases, &[(&q, &Term::lambda(&hole, rhs(&holed)?)?), (&hole, value)])?;
    Ok(Some(Thm::beta(instance.sides()?.0)?.sym()?.trans(&instance)?))
}
