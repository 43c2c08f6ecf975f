//! Values for variables that nothing constrains, and those that the solver gives. It must not know actions.

use super::machine::Machine;
use super::names::constant;
use super::terms::giving;
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_kernel::{Subst, Term, Type};

/// A datatype's plainest value is looked for so many constructors deep.
const MAX_DEPTH: usize = 6;

impl Machine<'_> {
    /// A number, or the value at that position of an enumeration.
    pub fn scalar(&self, ty: Type, value: i64) -> Option<Term> {
        if let Some(sort) = self.numbers.sort(ty) {
            return self.numbers.numeral(sort, &value.into()).ok();
        } else if ty == Type::bool() {
            return Some(if value == 0 { mk_false() } else { mk_true() });
        }
        let constructors = &self.knowledge.datatype(as_type_app(ty)?.0)?.constructors;
        Term::constant(*constructors.get(usize::try_from(value).ok()?)?, ty).ok()
    }

    fn plainest(&self, ty: Type, depth: usize) -> Option<Term> {
        if let Some(first) = self.scalar(ty, 0) {
            return Some(first);
        } else if let Ok(empty) = Term::constant(self.knowledge.constant(constant::empty).ok()?, ty) {
            return Some(empty);
        }
        let constructors = &self.knowledge.datatype(as_type_app(ty)?.0).filter(|_| depth > 0)?.constructors;
        constructors.iter().find_map(|constructor| {
            let ((fields, result), mut types) = (split_function(constructor.ty()), Vec::new());
            result.matches(ty, &mut types).then_some(())?;
            let values = fields.iter().map(|field| self.plainest(field.subst(&types), depth - 1));
            apply(
                &Term::constant(*constructor, constructor.ty().subst(&types)).ok()?,
                &values.collect::<Option<Vec<_>>>()?,
            )
            .ok()
        })
    }

    /// Zero, false, the first constructor and the like.
    pub fn plain_value(&self, variable: &Term) -> Outcome<Term> {
        match self.plainest(variable.ty(), MAX_DEPTH) {
            Some(value) => Ok(value),
            None => Ok(Term::constant(self.knowledge.constant(constant::arbitrary)?, variable.ty())?),
        }
    }

    pub fn plain_values(&self, variables: &[Term]) -> Outcome<Subst> {
        Ok(giving(variables, &variables.iter().map(|it| self.plain_value(it)).collect::<Outcome<Vec<_>>>()?))
    }
}
