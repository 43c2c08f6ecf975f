//! Tuples and alternatives as balanced trees of pairs and of `either`, so that any part is a
//! logarithmic number of steps from the whole.

use super::names::{constant, theorem, types};
use peri_kernel::{Term, Thm, Type};
use peri_tactics::logic::*;
use peri_tactics::{Error, Knowledge, Result};

/// The two halves of a tree with at least two leaves.
fn halves<T>(leaves: &[T]) -> (&[T], &[T]) {
    leaves.split_at(leaves.len() / 2)
}

pub(super) struct Encoding<'a>(pub &'a Knowledge);

impl Encoding<'_> {
    /// The library's constant of that name, applied.
    pub fn call(&self, name: &str, args: &[&Term]) -> Result<Term> {
        Ok(apply_constant(self.0.constant(name)?, args.iter().copied())?)
    }

    /// An instance of the library's theorem of that name.
    pub fn law(&self, name: &str, values: &[&Term]) -> Result<Thm> {
        spec_at(&self.0.theorem(name)?, values.iter().copied())
    }

    pub fn tuple(&self, parts: &[Term]) -> Result<Term> {
        match parts {
            [] => self.call(constant::Unit, &[]),
            [only] => Ok(only.clone()),
            _ => self.call(constant::Pair, &[&self.tuple(halves(parts).0)?, &self.tuple(halves(parts).1)?]),
        }
    }

    /// The `count` parts of any term of a tuple's type, by `fst` and `snd`.
    pub fn parts(&self, whole: &Term, count: usize) -> Result<Vec<Term>> {
        if count < 2 {
            return Ok(vec![whole.clone(); count]);
        }
        let left = self.parts(&self.call(constant::fst, &[whole])?, count / 2)?;
        Ok([left, self.parts(&self.call(constant::snd, &[whole])?, count - count / 2)?].concat())
    }

    /// From `whole = tuple(values)`, gives `part = value` for each of the `count` parts.
    pub fn project(&self, equation: &Thm, count: usize) -> Result<Vec<Thm>> {
        if count < 2 {
            return Ok(vec![equation.clone(); count]);
        }
        let half = |law: &str, count: usize| {
            let law = self.law(law, &arguments(rhs(equation)?))?;
            self.project(&ap_term(head(law.sides()?.0), equation)?.trans(&law)?, count)
        };
        Ok([half(theorem::fst_Pair, count / 2)?, half(theorem::snd_Pair, count - count / 2)?].concat())
    }

    /// `⊢ tuple(parts(whole)) = whole`
    pub fn reassemble(&self, whole: &Term, count: usize) -> Result<Thm> {
        match count {
            0 => Ok(self.law(theorem::unit_unique, &[whole])?.sym()?),
            1 => Ok(Thm::refl(whole)?),
            _ => {
                let law = self.law(theorem::Pair_fst_snd, &[whole])?;
                let left = self.reassemble(&self.call(constant::fst, &[whole])?, count / 2)?;
                let right = self.reassemble(&self.call(constant::snd, &[whole])?, count - count / 2)?;
                Ok(ap_terms(head(law.sides()?.0), [&left, &right])?.trans(&law)?)
            }
        }
    }

    /// Each value under the `Left`s and `Right`s of its position, so that all have one type.
    pub fn inject(&self, values: &[Term]) -> Result<Vec<Term>> {
        if values.len() < 2 {
            return Ok(values.to_vec());
        }
        let (left, right) = (self.inject(halves(values).0)?, self.inject(halves(values).1)?);
        let either = self.0.signature.original_type(types::either).ok_or(Error::Missing(types::either.into()))?;
        let both = Type::app(either, &[left[0].ty(), right[0].ty()])?;
        let under = |name: &str, values: &[Term]| -> Result<Vec<Term>> {
            let side = Term::constant(self.0.constant(name)?, Type::fun(values[0].ty(), both))?;
            Ok(values.iter().map(|value| Term::app(&side, value)).collect::<peri_kernel::Result<_>>()?)
        };
        Ok([under(constant::Left, &left)?, under(constant::Right, &right)?].concat())
    }

    /// A function that takes the branch at its argument's position, and for each of the values
    /// `⊢ function(injected value) = branch(value)`.
    pub fn dispatch(&self, branches: &[Term], values: &[Term]) -> Result<(Term, Vec<Thm>)> {
        if let ([branch], [value]) = (branches, values) {
            return Ok((branch.clone(), vec![Thm::refl(&Term::app(branch, value)?)?]));
        }
        let (left, on_left) = self.dispatch(halves(branches).0, halves(values).0)?;
        let (right, on_right) = self.dispatch(halves(branches).1, halves(values).1)?;
        let mut equations = Vec::new();
        for (law, inner) in [(theorem::either_case_Left, on_left), (theorem::either_case_Right, on_right)] {
            let law = self.law(law, &[&left, &right])?;
            for equation in inner {
                let call = equation.sides()?.0;
                let (_, value) = call.as_app().ok_or_else(|| Error::shape("an application", call))?;
                equations.push(spec(&law, value)?.trans(&equation)?);
            }
        }
        Ok((self.call(constant::either_case, &[&left, &right])?, equations))
    }

    /// The function on `nat` that lists the items, and goes on with anything.
    pub fn stream(&self, items: &[Term], stream_type: Type) -> Result<Term> {
        let end = super::subtype::any_value(stream_type)?;
        items.iter().rev().try_fold(end, |rest, item| self.call(constant::stream_cons, &[item, &rest]))
    }

    /// The first `count` naturals, by `Suc`.
    pub fn positions(&self, count: usize) -> Result<Vec<Term>> {
        let mut positions: Vec<Term> = Vec::new();
        for _ in 0..count {
            positions.push(
                positions
                    .last()
                    .map_or_else(|| self.call(constant::zero, &[]), |last| self.call(constant::Suc, &[last]))?,
            );
        }
        Ok(positions)
    }

    /// `⊢ stream(position) = item`
    pub fn look_up(&self, stream: &Term, position: &Term) -> Result<Thm> {
        let args = arguments(stream);
        match (args.as_slice(), position.as_app()) {
            ([first, rest], Some((_, earlier))) => {
                Ok(self.law(theorem::stream_cons_Suc, &[first, rest, earlier])?.trans(&self.look_up(rest, earlier)?)?)
            }
            _ => self.law(theorem::stream_cons_zero, &args),
        }
    }
}
