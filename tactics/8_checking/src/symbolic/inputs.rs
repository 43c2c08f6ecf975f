//! A move for each constructor of an input that some `match` takes apart. The search keeps the shapes of data, so the
//! patterns are then decided, and the solver is left with numbers. It must not know any operator.

use super::machine::Machine;
use crate::obstacle::Outcome;
use peri_budgets::limits;
use peri_hol::logic::*;
use peri_hol::{Error, Result};
use peri_kernel::{Term, Thm, Type};

/// A type with more is not gone through.
const MAX_CONSTRUCTORS: usize = 16;

impl Machine<'_> {
    /// `⊢ formula = other`, in which no `∀` is over such a type, apart from those that it is `within`.
    pub fn split_inputs(&self, formula: &Term, within: &[Type]) -> Outcome<Thm> {
        limits::tick()?;
        if self.laws.data.matched_types.is_empty() {
            return Ok(Thm::refl(formula)?);
        } else if let Some((left, right)) = as_conj(formula) {
            return Ok(ap_terms(
                head(formula),
                &[self.split_inputs(left, within)?, self.split_inputs(right, within)?],
            )?);
        } else if let Some((guard, rest)) = as_imp(formula) {
            return Ok(ap_terms(head(formula), &[Thm::refl(guard)?, self.split_inputs(rest, within)?])?);
        }
        let Some(predicate) = as_forall(formula) else { return Ok(Thm::refl(formula)?) };
        let x = fresh_argument(predicate, &[])?;
        let is_matched = self.laws.data.matched_types.contains(&x.ty()) && !within.contains(&x.ty());
        let datatype = as_type_app(x.ty()).and_then(|(op, _)| self.knowledge.datatype(op));
        let Some(datatype) = datatype.filter(|it| is_matched && it.constructors.len() <= MAX_CONSTRUCTORS) else {
            return Ok(ap_term(head(formula), &self.split_inputs(&body_at(predicate, &x)?, within)?.abs(&x)?)?);
        };
        let forms = spec_at(&datatype.cases, [&x])?;
        let each = instances(forms.concl(), &Thm::assume(formula)?, &x)?;
        let all = generalize(&x, &from_instances(&forms, &Thm::assume(each.concl())?, predicate)?)?;
        let equation = iff_intro(&disch(formula, &each)?, &disch(each.concl(), &all)?)?;
        Ok(equation.trans(&self.split_inputs(each.concl(), &[within, &[x.ty()]].concat())?)?)
    }
}

/// From `∀ x • p(x)` gives `(∀ y • p(C(y))) ∧ …`, for the `forms` `(∃ y • x = C(y)) ∨ …`.
fn instances(forms: &Term, all: &Thm, x: &Term) -> Result<Thm> {
    if let Some((first, others)) = as_disj(forms) {
        conj(&instances(first, all, x)?, &instances(others, all, x)?)
    } else if let Some(predicate) = as_exists(forms) {
        let y = fresh_argument(predicate, &[all.concl(), x])?;
        generalize(&y, &instances(&body_at(predicate, &y)?, all, x)?)
    } else {
        spec(all, forms.as_equation().ok_or_else(|| Error::shape("an equation", forms))?.1)
    }
}

/// The converse, for that `x`.
fn from_instances(forms: &Thm, each: &Thm, predicate: &Term) -> Result<Thm> {
    if let Some((first, others)) = as_disj(forms.concl()) {
        let first = from_instances(&Thm::assume(first)?, &conjunct1(each)?, predicate)?;
        disj_cases(forms, &first, &from_instances(&Thm::assume(others)?, &conjunct2(each)?, predicate)?)
    } else if let Some(witnessed) = as_exists(forms.concl()) {
        let y = fresh_argument(witnessed, &[each.concl(), predicate])?;
        let inner = from_instances(&Thm::assume(&body_at(witnessed, &y)?)?, &spec(each, &y)?, predicate)?;
        exists_elim(forms, &y, &inner)
    } else {
        let same = ap_term(predicate, forms)?;
        reduce_top(same.sym()?.eq_mp(&expand_top(rhs(&same)?, each)?)?)
    }
}
