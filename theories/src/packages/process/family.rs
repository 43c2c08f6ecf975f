//! Several functions with their own parameters, as one function of an index. It must not know that they are actions.
//!
//! An index is the tuple of one member's parameters, under the `Left`s and `Right`s of its position.

use super::names::theorem;
use crate::packages::encoding::Encoding;
use peri_kernel::{Term, Thm};
use peri_tactics::basic::rewrite_once;
use peri_tactics::logic::*;
use peri_tactics::{Error, Knowledge, Result, limits};
use std::ops::Range;

/// No user can write this name, so it is free in nothing of theirs.
const INDEX: &str = "_index";

/// A function of the index, with `⊢ term(index) = value` for each member.
pub(super) struct Family {
    pub term: Term,
    pub laws: Vec<Thm>,
}

pub(super) struct Indexing<'k> {
    encoding: Encoding<'k>,
    params: Vec<Vec<Term>>,
    tuples: Vec<Term>,
    indexes: Vec<Term>,
}

impl<'k> Indexing<'k> {
    /// For members with these parameters. There must be at least one.
    pub fn new(knowledge: &'k Knowledge, params: Vec<Vec<Term>>) -> Result<Indexing<'k>> {
        let encoding = Encoding(knowledge);
        let tuples = params.iter().map(|params| encoding.tuple(params)).collect::<Result<Vec<_>>>()?;
        Ok(Indexing { indexes: encoding.inject(&tuples)?, encoding, params, tuples })
    }

    /// A variable for a function from the index to values like `value`.
    pub fn variable(&self, name: &str, value: &Term) -> Term {
        Term::var(name, function_type(&[self.indexes[0].ty()], value.ty()))
    }

    /// The family with these values, in which the members' parameters are free.
    pub fn family(&self, values: &[Term]) -> Result<Family> {
        let (mut branches, mut results) = (Vec::new(), Vec::new());
        for ((params, tuple), value) in self.params.iter().zip(&self.tuples).zip(values) {
            limits::tick()?;
            let (curried, whole) = (lambdas(params, value)?, Term::var(INDEX, tuple.ty()));
            let branch = Term::lambda(&whole, &apply(&curried, &self.encoding.parts(&whole, params.len())?)?)?;
            let parts = ap_terms(&curried, &self.encoding.project(&Thm::refl(tuple)?, params.len())?)?;
            results.push(Thm::beta(&Term::app(&branch, tuple)?)?.trans(&parts)?.trans(&applied(&curried, params)?)?);
            branches.push(branch);
        }
        let (term, laws) = self.encoding.dispatch(&branches, &self.tuples)?;
        let laws = laws.iter().zip(&results).map(|(law, result)| law.trans(result));
        Ok(Family { term, laws: laws.collect::<peri_kernel::Result<_>>()? })
    }

    /// `λ params • function(index)`, for each member.
    pub fn members(&self, function: &Term) -> Result<Vec<Term>> {
        let member = |(params, index): (&Vec<Term>, &Term)| Ok(lambdas(params, &Term::app(function, index)?)?);
        self.params.iter().zip(&self.indexes).map(member).collect()
    }

    /// From `⊢ member = other` for each of the function's members, the family whose values are `other(params)`.
    pub fn named(&self, function: &Term, namings: &[Thm]) -> Result<Family> {
        let law = |(params, naming): (&Vec<Term>, &Thm)| Ok(unfold_at(&naming.sym()?, &Vec::from_iter(params))?.sym()?);
        let laws = self.params.iter().zip(namings).map(law);
        Ok(Family { term: function.clone(), laws: laws.collect::<Result<_>>()? })
    }

    /// For a family whose values are `other(params)`, gives `⊢ member = other` for each member.
    pub fn namings(&self, family: &Family) -> Result<Vec<Thm>> {
        let abstracted = |law: Thm, param: &Term| {
            let (function, _) = rhs(&law)?.as_app().ok_or_else(|| Error::shape("a call", law.concl()))?;
            Ok(law.abs(param)?.trans(&eta(function)?)?)
        };
        self.params
            .iter()
            .zip(&family.laws)
            .map(|(params, law)| params.iter().try_rfold(law.clone(), abstracted))
            .collect()
    }

    /// `⊢ function(index) = value` for each member, where `same` is `⊢ function = family`.
    pub fn renamed(&self, same: &Thm, family: &Family) -> Result<Family> {
        let laws = self.indexes.iter().zip(&family.laws).map(|(index, law)| Ok(ap_thm(same, index)?.trans(law)?));
        Ok(Family { term: same.sides()?.0.clone(), laws: laws.collect::<Result<_>>()? })
    }

    /// From `∀ i • p`, gives `p` for each member, with their values in place of the families at `i`.
    pub fn for_each(&self, thm: &Thm, families: &[&Family]) -> Result<Vec<Thm>> {
        let at = |(member, index): (usize, &Term)| {
            let instance = spec(thm, index)?;
            Ok(evaluated(instance.concl(), member, families)?.eq_mp(&instance)?)
        };
        self.indexes.iter().enumerate().map(at).collect()
    }

    /// The converse of [`Indexing::for_each`]: proves `claim`, which is `∀ i • p`.
    pub fn for_all(&self, claim: &Term, families: &[&Family], proofs: &[Thm]) -> Result<Thm> {
        let predicate = as_forall(claim).ok_or_else(|| Error::shape("a universal statement", claim))?;
        let at = |(member, (index, proof)): (usize, (&Term, &Thm))| {
            Ok(evaluated(&predicate.open(index)?, member, families)?.sym()?.eq_mp(proof)?)
        };
        let proofs = self.indexes.iter().zip(proofs).enumerate().map(at).collect::<Result<Vec<_>>>()?;
        self.by_cases(predicate, 0..proofs.len(), &proofs)
    }

    /// Proves `∀ i • predicate(i)` on the part of the index that holds these members.
    fn by_cases(&self, predicate: &Term, members: Range<usize>, proofs: &[Thm]) -> Result<Thm> {
        limits::tick()?;
        let variable = any_argument(predicate)?;
        if members.len() == 1 {
            let params = &self.params[members.start];
            let parts = self.encoding.parts(&variable, params.len())?;
            let at_parts = inst(&proofs[members.start], &Vec::from_iter(params.iter().zip(&parts)))?;
            let whole = ap_term(predicate, &self.encoding.reassemble(&variable, params.len())?)?;
            return generalize(&variable, &reduce_top(whole.eq_mp(&expand_top(whole.sides()?.0, &at_parts)?)?)?);
        }
        let middle = members.start + members.len() / 2;
        let mut law = self.encoding.law(theorem::either_induct, &[predicate])?;
        for half in [members.start..middle, middle..members.end] {
            let premise = as_imp(law.concl()).and_then(|(premise, _)| as_forall(premise));
            let premise = premise.ok_or_else(|| Error::shape("a rule of induction", law.concl()))?;
            let inner = any_argument(premise)?;
            let call = premise.open(&inner)?;
            let narrower = Term::lambda(&inner, rhs(&Thm::beta(&call)?)?)?;
            let proof = spec(&self.by_cases(&narrower, half, proofs)?, &inner)?;
            law = mp(&law, &generalize(&inner, &expand_top(&call, &proof)?)?)?;
        }
        generalize(&variable, &reduce_top(spec(&law, &variable)?)?)
    }
}

/// `⊢ (λ variables • body)(values) = body[values/variables]`
pub(super) fn applied(function: &Term, values: &[Term]) -> Result<Thm> {
    unfold_at(&Thm::refl(function)?, &Vec::from_iter(values))
}

fn any_argument(function: &Term) -> Result<Term> {
    let (domain, _) = function.ty().as_fun().ok_or_else(|| Error::shape("a function", function))?;
    Ok(Term::var(INDEX, domain))
}

/// `⊢ formula = other`, which has this member's values in place of the families at its index.
fn evaluated(formula: &Term, member: usize, families: &[&Family]) -> Result<Thm> {
    let step = &mut |part: &Term, _: &[Term]| {
        let mut laws = families.iter().map(|family| &family.laws[member]);
        Ok(laws.find(|law| law.sides().is_ok_and(|(call, _)| call == part)).cloned())
    };
    or_refl(rewrite_once(formula, &[], step)?, formula)
}
