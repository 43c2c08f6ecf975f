//! The arguments of a law that are not actions, and that its pattern marks as `evaluated` or `listed`.
//! It must not know which operators take them.

use crate::calculate::Calculator;
use crate::names::{constant, rules};
use peri_hol::definitions::unfold;
use peri_hol::logic::*;
use peri_hol::simp::Simp;
use peri_hol::{Error, Fact, Goal, Knowledge, Result, auto};
use peri_kernel::{Constant, Term, Thm, Type};

/// How a law wants an argument.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    constant: Constant,
    /// As a set that is written out, and not just with the model's definitions unfolded.
    is_listed: bool,
}

impl Calculator<'_> {
    /// The mark around this part of a law's pattern.
    pub(super) fn mark(&self, pattern: &Term) -> Option<Mark> {
        let (signature, constant) = (&self.knowledge.signature, as_constant(pattern.as_app()?.0)?);
        let is_listed = signature.is_original(constant, constant::listed);
        (is_listed || signature.is_original(constant, constant::evaluated)).then_some(Mark { constant, is_listed })
    }

    /// `⊢ argument = mark(value)`
    pub(super) fn marked(&mut self, mark: Mark, argument: &Term) -> Result<Thm> {
        let mut how = Simp::relational();
        how.settings.keeps_states = true;
        how.sets.insert(0, if mark.is_listed { rules::listing } else { rules::evaluation });
        how.added.extend(self.knowledge.transparent_functions(&[argument]));
        if mark.is_listed {
            how.added.extend(whole_enumeration(self.knowledge, argument.ty())?);
        }
        let mut simplifier = how.simplifier(self.knowledge);
        self.goal.facts()?.iter().try_for_each(|fact| simplifier.assume(fact))?;
        let equation = or_refl(simplifier.simplify(argument)?, argument)?;
        let value = rhs(&equation)?;
        if mark.is_listed && !self.is_written_out(value) {
            return Err(Error::shape("a finite index set whose members are known", argument));
        }
        self.keep_unfolding(value);
        let marked = Term::app(&Term::constant(mark.constant, Type::fun(value.ty(), value.ty()))?, value)?;
        let unmarked = unfold(self.knowledge, &marked)?.ok_or_else(|| Error::shape("a marked argument", &marked))?;
        Ok(equation.trans(&unmarked.sym()?)?)
    }

    fn is_written_out(&self, mut set: &Term) -> bool {
        let signature = &self.knowledge.signature;
        while let Some((_, rest)) = set.as_app().filter(|_| signature.has_head(set, constant::insert)) {
            set = rest;
        }
        signature.has_head(set, constant::empty)
    }

    /// A recursive function of the model can only be evaluated once the law has given it its traces.
    fn keep_unfolding(&mut self, value: &Term) {
        for function in self.knowledge.transparent_functions(&[value]) {
            if self.unfolding.insert(function.name) {
                self.plain.add(&function);
            }
        }
    }
}

/// `⊢ UNIV = {A, B, …}`, if the members of a `set` of this type are those of an enumeration.
fn whole_enumeration(knowledge: &Knowledge, set: Type) -> Result<Option<Fact>> {
    let Some((_, &[member])) = as_type_app(set) else { return Ok(None) };
    let constructors = auto::enumeration(knowledge, member);
    if constructors.is_empty() {
        return Ok(None);
    }
    let insert = Term::constant(knowledge.constant(constant::insert)?, Type::fun(member, Type::fun(set, set)))?;
    let mut members = Term::constant(knowledge.constant(constant::empty)?, set)?;
    for constructor in constructors.iter().rev() {
        members = apply(&insert, [&Term::constant(*constructor, member)?, &members])?;
    }
    let claim = mk_eq(&Term::constant(knowledge.constant(constant::UNIV)?, set)?, &members)?;
    let proof = auto::auto(knowledge, &auto::Auto::standard(), &Goal::new(claim))?.proof()?;
    Ok(proof.map(|thm| Fact::local("enumeration".into(), thm)))
}
