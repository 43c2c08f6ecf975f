//! Carries bounds between the integers and the reals that equal them. It must not know how bounds are found.

use super::bounds::restated;
use super::fractions::Fractions;
use super::names::theorem;
use super::shape::{Form, Reals};
use crate::Result;
use crate::arith::names::constant;
use crate::arith::replay::bounded;
use crate::arith::shape::{Shape, Sort};
use crate::logic::{ap_terms, head};
use peri_kernel::{Term, Thm};

impl Reals {
    /// The integer that a real plainly is, as a polynomial in `real(n)` and `real(i)` is.
    pub fn integer(&self, term: &Term) -> Result<Option<Term>> {
        let Some((_, operator, operands)) = self.whole_parts(term) else { return Ok(None) };
        let Some(operator) = operator else { return self.integers.as_integer(operands[0]).map(Some) };
        let integers: Option<Vec<Term>> = operands.iter().map(|it| self.integer(it)).collect::<Result<_>>()?;
        integers.map(|integers| self.integers.call(operator, &Vec::from_iter(&integers))).transpose()
    }

    /// The lemma that embeds the outermost operator, that operator of the integers, and its real operands. For an
    /// embedding there is no operator, and the operand is a natural or an integer.
    fn whole_parts<'t>(&self, term: &'t Term) -> Option<(&'static str, Option<&'static str>, Vec<&'t Term>)> {
        let (_, last) = term.as_app()?;
        Some(match self.form(term) {
            Form::Ring(Shape::Sum(a, b)) => (theorem::real_of_int_add, Some(constant::int_add), vec![a, b]),
            Form::Ring(Shape::Product(a, b)) => (theorem::real_of_int_mul, Some(constant::int_mul), vec![a, b]),
            Form::Ring(Shape::Number(_)) if self.is_real(last.ty()) => {
                (theorem::real_of_int_negate, Some(constant::negate), vec![last])
            }
            Form::Ring(Shape::Number(_) | Shape::Coercion(_)) | Form::Embedding(_) => {
                (theorem::real_of_int_nat, None, vec![last])
            }
            _ => return None,
        })
    }

    /// `⊢ real(i) = term`, for the integer that the term plainly is.
    fn embedding(&self, term: &Term) -> Result<Thm> {
        match self.whole_parts(term) {
            Some((lemma, Some(_), operands)) => {
                let parts = operands.iter().map(|it| self.embedding(it)).collect::<Result<Vec<Thm>>>()?;
                let integers = parts.iter().filter_map(|part| Some(part.concl().as_equation()?.0.as_app()?.1));
                Ok(self.ring.law(lemma, &Vec::from_iter(integers))?.trans(&ap_terms(head(term), &parts)?)?)
            }
            Some((lemma, None, operands)) if self.ring.sort(operands[0].ty()) == Some(Sort::Nat) => {
                self.ring.law(lemma, &operands)
            }
            _ => Ok(Thm::refl(term)?),
        }
    }

    /// From `⊢ 0 ≤ i`, gives `⊢ 0 ≤ real(i)`.
    pub fn lifted(&self, bound: &Thm) -> Result<Thm> {
        Ok(self.ring.law(theorem::real_of_int_nonneg, &[bounded(bound)?])?.sym()?.eq_mp(bound)?)
    }
}

impl Fractions {
    /// The bound on a real that is plainly an integer, as one on that integer.
    pub fn lowered(&self, bound: &Thm) -> Result<Thm> {
        let embedded = restated(bound, &self.reals.embedding(bounded(bound)?)?.sym()?)?;
        let lemma = if self.is_strict(bound) { theorem::real_of_int_pos } else { theorem::real_of_int_nonneg };
        let integer = bounded(&embedded)?.as_app().map(|(_, integer)| integer);
        Ok(self.reals.ring.law(lemma, &Vec::from_iter(integer))?.eq_mp(&embedded)?)
    }
}
