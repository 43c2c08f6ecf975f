//! An inductive predicate with all its arguments. It must not know goals.

use crate::families::Inductive;
use crate::logic::*;
use crate::{Knowledge, Result};
use peri_kernel::{Subst, Term, Thm, Type};

pub struct Atom<'k> {
    pub inductive: &'k Inductive,
    /// Of its predicate, among those that were declared together.
    pub position: usize,
    pub parameters: Vec<Term>,
    pub arguments: Vec<Term>,
    types: Subst,
}

impl<'k> Atom<'k> {
    pub fn of(knowledge: &'k Knowledge, term: &Term) -> Option<Atom<'k>> {
        let constant = as_constant(head(term)).filter(|_| term.ty() == Type::bool())?;
        let inductive = knowledge.inductive(constant)?;
        let mut types = Subst { types: Vec::new(), terms: Vec::new() };
        constant.ty().matches(head(term).ty(), &mut types.types);
        let mut parameters: Vec<Term> = arguments(term).into_iter().cloned().collect();
        let arguments = parameters.split_off(inductive.parameters.min(parameters.len()));
        Some(Atom { inductive, position: inductive.position(constant)?, parameters, arguments, types })
    }

    /// One of the theorems of the predicates, at these types and parameters.
    pub fn specialised(&self, thm: &Thm) -> Result<Thm> {
        spec_at(&thm.subst(&self.types)?, &self.parameters)
    }

    /// `⊢ atom = cases`
    pub fn unfolded(&self) -> Result<Thm> {
        spec_at(&self.specialised(&self.inductive.unfoldings[self.position])?, &self.arguments)
    }

    /// Each of the predicates that were declared together, applied to these parameters.
    pub fn predicates(&self) -> Result<Vec<Term>> {
        let applied = |constant: &peri_kernel::Constant| apply(&constant.term().subst(&self.types)?, &self.parameters);
        Ok(self.inductive.constants.iter().map(applied).collect::<peri_kernel::Result<_>>()?)
    }
}
