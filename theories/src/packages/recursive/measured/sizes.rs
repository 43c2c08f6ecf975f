//! The sizes of values. Mutual and nested datatypes have their own. Any other size appears in no theorem that is
//! kept, so it is only a variable with equations.

use super::names::{constant, types};
use super::{call, numeral};
use peri_kernel::{Subst, Term, Thm, Type};
use peri_tactics::logic::*;
use peri_tactics::{Error, Fact, Knowledge, Result};

struct Size {
    function: Term,
    /// `⊢ ∃ function • equations`
    exists: Thm,
    equations: Thm,
}

#[derive(Default)]
pub struct Sizes {
    /// The types met so far, with their size if they have one.
    known: Vec<(Type, Option<Term>)>,
    /// A later one may use an earlier one.
    assumed: Vec<Size>,
}

impl Sizes {
    /// A function from `ty` to the naturals that is larger at a value than at its parts, if there can be many.
    pub fn of(&mut self, knowledge: &Knowledge, ty: Type) -> Result<Option<Term>> {
        if let Some((_, size)) = self.known.iter().find(|(known, _)| *known == ty) {
            return Ok(size.clone());
        }
        let position = self.known.len();
        self.known.push((ty, None));
        self.known[position].1 = self.derive(knowledge, ty)?;
        Ok(self.known[position].1.clone())
    }

    fn derive(&mut self, knowledge: &Knowledge, ty: Type) -> Result<Option<Term>> {
        if let Some(size) = knowledge.size_function(ty) {
            return Ok(Some(size));
        }
        let datatype = as_type_app(ty).and_then(|(op, _)| knowledge.datatype(op));
        let Some(datatype) = datatype.filter(|_| knowledge.signature.type_arguments(ty, types::nat).is_none()) else {
            return Ok(None);
        };
        let (one, two) = (numeral(knowledge, 1)?, numeral(knowledge, 2)?);
        let (mut steps, mut can_grow) = (Vec::new(), false);
        for constructor in &datatype.constructors {
            let (mut instance, (parameters, result)) = (Vec::new(), split_function(constructor.ty()));
            result.matches(ty, &mut instance);
            let (mut parts, mut results, mut sum) = (Vec::new(), Vec::new(), one.clone());
            for (position, parameter) in parameters.into_iter().enumerate() {
                let part = Term::var(format!("part {position}").as_str(), parameter.subst(&instance));
                let size = if parameter == result {
                    results.push(Term::var(format!("size {position}").as_str(), one.ty()));
                    results.last().cloned()
                } else {
                    // Twice, so that a tree in a list outweighs its two halves in that list.
                    let inner = self.of(knowledge, part.ty())?.map(|size| Term::app(&size, &part)).transpose()?;
                    inner.map(|size| call(knowledge, constant::mul, &[&two, &size])).transpose()?
                };
                can_grow |= size.is_some();
                sum = size.map_or(Ok(sum.clone()), |size| call(knowledge, constant::add, &[&size, &sum]))?;
                parts.push(part);
            }
            steps.push(lambdas(&[parts, results].concat(), &sum)?);
        }
        if !can_grow {
            return Ok(None);
        }
        let function = Term::var(format!("%size {}", self.assumed.len()).as_str(), Type::fun(ty, one.ty()));
        let exists = beta_rule(at_steps(&datatype.recursion, function.ty(), &steps)?)?;
        let predicate = as_exists(exists.concl()).ok_or_else(|| Error::shape("a recursion theorem", exists.concl()))?;
        let equations = Thm::assume(&body_at(predicate, &function)?)?;
        self.assumed.push(Size { function: function.clone(), exists, equations });
        Ok(Some(function))
    }

    pub fn equations(&self) -> impl Iterator<Item = Fact> {
        self.assumed.iter().map(|size| Fact::local("size".into(), size.equations.clone()))
    }

    pub fn is_size(&self, function: &Term) -> bool {
        self.known.iter().any(|(_, size)| size.as_ref() == Some(function))
    }

    /// The theorem without the hypotheses about sizes.
    pub fn discharge(&self, thm: Thm) -> Result<Thm> {
        self.assumed.iter().rev().try_fold(thm, |thm, size| exists_elim(&size.exists, &size.function, &thm))
    }
}

/// The recursion theorem for a function of this type.
fn at_steps(recursion: &Thm, function: Type, steps: &[Term]) -> Result<Thm> {
    let (general, mut types) = (spec_all(recursion, &[])?.1, Vec::new());
    let predicate = as_exists(general.concl()).ok_or_else(|| Error::shape("a recursion theorem", general.concl()))?;
    fresh_argument(predicate, &[])?.ty().matches(function, &mut types);
    steps.iter().try_fold(recursion.subst(&Subst { types, terms: Vec::new() })?, |thm, step| spec(&thm, step))
}
