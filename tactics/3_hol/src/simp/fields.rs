//! The laws of a record's fields, each proved when it is first needed. It must not know how the record was defined.
//!
//! A record is in bijection with a balanced tree of pairs. Its `root` lens gives that tree, and a
//! field is a path from there, so any law takes a number of steps logarithmic in the record's size.

use super::names::{constant, theorem};
use crate::logic::*;
use crate::records::{Field, Law, RecordLaws};
use crate::{Error, Knowledge, Result};
use peri_budgets::memo;
use peri_kernel::{Subst, Term, Thm};
use std::sync::PoisonError;

/// `⊢ get(f, C(a, b)) = a`
pub fn get(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let Some([lens, whole]) = call(knowledge, constant::get, term) else { return Ok(None) };
    let Some(field) = Prover::of(knowledge, lens).filter(|field| field.is_explicit(whole)) else { return Ok(None) };
    field.at(Law::Get, lens, arguments(whole)).map(Some)
}

/// `⊢ put(f, C(a, b), v) = C(v, b)`. On other records it sorts the updates, the last field outermost,
/// so that two updates of one field meet.
pub fn put(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let Some([lens, whole, value]) = call(knowledge, constant::put, term) else { return Ok(None) };
    let Some(field) = Prover::of(knowledge, lens) else { return Ok(None) };
    if field.is_explicit(whole) {
        return field.at(Law::Put, lens, [arguments(whole), vec![value]].concat()).map(Some);
    }
    let Some([earlier, start, other]) = call(knowledge, constant::put, whole) else { return Ok(None) };
    match Prover::of(knowledge, earlier) {
        Some(later) if later.field.position > field.field.position => {
            let independent = field.at(Law::IndependentOf(later.field.position), lens, Vec::new())?;
            mp(&field.law(theorem::put_commute, &[lens, earlier, start, value, other])?, &independent).map(Some)
        }
        _ => Ok(None),
    }
}

/// `⊢ Variable(f) = true`
pub fn variable(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let Some([lens]) = call(knowledge, constant::Variable, term) else { return Ok(None) };
    Prover::of(knowledge, lens).map(|field| eqt_intro(&field.at(Law::Variable, lens, Vec::new())?)).transpose()
}

/// `⊢ Independent(f, g) = true`
pub fn independent(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let Some([lens, other]) = call(knowledge, constant::Independent, term) else { return Ok(None) };
    match (Prover::of(knowledge, lens), Prover::of(knowledge, other)) {
        (Some(field), Some(other)) if field.field.position != other.field.position => {
            eqt_intro(&field.at(Law::IndependentOf(other.field.position), lens, Vec::new())?).map(Some)
        }
        _ => Ok(None),
    }
}

/// The arguments, if `term` applies the library's constant of that name to so many.
fn call<'t, const N: usize>(knowledge: &Knowledge, name: &str, term: &'t Term) -> Option<[&'t Term; N]> {
    knowledge.signature.is_original(as_constant(head(term))?, name).then(|| arguments(term).try_into().ok())?
}

/// The library's theorems about the lens to one half of a pair.
struct HalfLaws {
    get: &'static str,
    put: &'static str,
    variable: &'static str,
    independent: &'static str,
}

const FIRST_HALF: HalfLaws = HalfLaws {
    get: theorem::get_unprimed,
    put: theorem::put_unprimed,
    variable: theorem::Variable_unprimed,
    independent: theorem::Independent_unprimed,
};
const SECOND_HALF: HalfLaws = HalfLaws {
    get: theorem::get_primed,
    put: theorem::put_primed,
    variable: theorem::Variable_primed,
    independent: theorem::Independent_primed,
};

/// Proves the laws of one field.
struct Prover<'a> {
    knowledge: &'a Knowledge,
    field: &'a Field,
    laws: &'a RecordLaws,
}

impl<'a> Prover<'a> {
    fn of(knowledge: &'a Knowledge, lens: &Term) -> Option<Prover<'a>> {
        knowledge.field(as_constant(lens)?).map(|field| Prover { knowledge, field, laws: &field.record.laws })
    }

    /// `C(x, y, z)`
    fn generic_record(&self) -> Result<&'a Term> {
        rhs(&self.laws.write)
    }

    fn is_explicit(&self, whole: &Term) -> bool {
        self.generic_record().is_ok_and(|generic| as_constant(head(generic)) == as_constant(head(whole)))
    }

    /// The variable for the field's new value.
    fn new_value(&self) -> Result<Term> {
        Ok(Term::var("%v", arguments(self.generic_record()?)[self.field.position].ty()))
    }

    /// The law at the type of `lens`, with `values` for the constructor's arguments and the new value.
    fn at(&self, law: Law, lens: &Term, values: Vec<&Term>) -> Result<Thm> {
        let (field, mut types) = (self.laws.paths[self.field.position].sides()?.0, Vec::new());
        let generic = self.once(field, law, || self.prove(law))?;
        field.ty().matches(lens.ty(), &mut types);
        let names = arguments(self.generic_record()?).into_iter().filter_map(as_var).chain(["%v".into()]);
        let terms = names.zip(values).map(|(name, value)| (Term::var(name, value.ty()), value.clone())).collect();
        Ok(generic.subst(&Subst { types, terms })?)
    }

    /// Proves a law the first time that it is asked for.
    fn once(&self, lens: &Term, law: Law, prove: impl FnOnce() -> Result<Thm>) -> Result<Thm> {
        let proved = || self.field.record.proved.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(thm) = proved().get(&(lens.clone(), law)) {
            return Ok(thm.clone());
        }
        let thm = memo::shared(prove)?;
        proved().insert((lens.clone(), law), thm.clone());
        Ok(thm)
    }

    /// Proves the law for the field's path, then folds the path into the field.
    fn prove(&self, law: Law) -> Result<Thm> {
        let (definition, record) = (&self.laws.paths[self.field.position], self.generic_record()?);
        let (path, mut unfoldings) = (rhs(definition)?, vec![definition.clone()]);
        let thm = match law {
            Law::Get => self.read(path)?,
            Law::Put => self.write(path, &self.new_value()?)?,
            Law::Variable => self.variable(path)?,
            Law::IndependentOf(other) => {
                unfoldings.push(self.laws.paths[other].clone());
                self.independent(path, rhs(&self.laws.paths[other])?)?
            }
        };
        if matches!(law, Law::Variable | Law::IndependentOf(_)) {
            return Ok(ap_terms(head(thm.concl()), &unfoldings)?.sym()?.eq_mp(&thm)?);
        }
        unfoldings.push(Thm::refl(record)?);
        if law == Law::Put {
            unfoldings.push(Thm::refl(&self.new_value()?)?);
        }
        Ok(ap_terms(head(thm.sides()?.0), &unfoldings)?.trans(&thm)?)
    }

    fn law(&self, name: &str, values: &[&Term]) -> Result<Thm> {
        spec_at(&self.knowledge.theorem(name)?, values.iter().copied())
    }

    /// The path before the last step, that step, and its laws; `None` for the root.
    fn last_step<'t>(&self, path: &'t Term) -> Option<(&'t Term, &'t Term, HalfLaws)> {
        let (outer, side) = as_binary(path, self.knowledge.constant(constant::lens_comp).ok()?)?;
        Some((
            outer,
            side,
            if self.knowledge.signature.has_head(side, constant::unprimed) { FIRST_HALF } else { SECOND_HALF },
        ))
    }

    /// `⊢ get(path, C(x, y, z)) = the part of the tree at that path`
    fn read(&self, path: &Term) -> Result<Thm> {
        let Some((outer, side, laws)) = self.last_step(path) else { return Ok(self.laws.read.clone()) };
        self.once(path, Law::Get, || {
            let pair = self.read(outer)?;
            let half = self.law(laws.get, &arguments(rhs(&pair)?))?;
            let inner = ap_terms(head(half.sides()?.0), [&Thm::refl(side)?, &pair])?.trans(&half)?;
            Ok(self.law(theorem::get_lens_comp, &[outer, side, self.generic_record()?])?.trans(&inner)?)
        })
    }

    /// `⊢ put(path, C(x, y, z), part) = C(x, v, z)`, where `part` is the part of the tree at that path,
    /// with the new value `v` in the field's place.
    fn write(&self, path: &Term, part: &Term) -> Result<Thm> {
        let record = self.generic_record()?;
        let Some((outer, side, laws)) = self.last_step(path) else {
            let [_, any, _] = arguments(self.laws.write.sides()?.0)[..] else {
                return Err(Error::shape("an update", path));
            };
            return inst(
                &self.laws.write,
                &[(any, record), (arguments(record)[self.field.position], &self.new_value()?)],
            );
        };
        let pair = self.read(outer)?;
        let half = self.law(laws.put, &[arguments(rhs(&pair)?), vec![part]].concat())?;
        let inner = ap_terms(head(half.sides()?.0), [&Thm::refl(side)?, &pair, &Thm::refl(part)?])?.trans(&half)?;
        let composed = self.law(theorem::put_lens_comp, &[outer, side, record, part])?;
        let outside = ap_terms(head(rhs(&composed)?), [&Thm::refl(outer)?, &Thm::refl(record)?, &inner])?;
        Ok(composed.trans(&outside)?.trans(&self.write(outer, rhs(&inner)?)?)?)
    }

    /// `⊢ Variable(path)`
    fn variable(&self, path: &Term) -> Result<Thm> {
        let Some((outer, side, laws)) = self.last_step(path) else { return Ok(self.laws.variable.clone()) };
        self.once(path, Law::Variable, || {
            let closure = mp(&self.law(theorem::Variable_lens_comp, &[outer, side])?, &self.variable(outer)?)?;
            self.discharge(&closure, laws.variable)
        })
    }

    /// `⊢ Independent(path, other)`, for paths that part somewhere.
    fn independent(&self, path: &Term, other: &Term) -> Result<Thm> {
        let (Some((outer, side, laws)), Some((other_outer, other_side, _))) =
            (self.last_step(path), self.last_step(other))
        else {
            return Err(Error::shape("a path to another field", other));
        };
        if outer == other_outer {
            let closure =
                mp(&self.law(theorem::Independent_lens_comp, &[outer, side, other_side])?, &self.variable(outer)?)?;
            self.discharge(&closure, laws.independent)
        } else if path.size() >= other.size() {
            mp(&self.law(theorem::Independent_lens_comp_left, &[outer, side, other])?, &self.independent(outer, other)?)
        } else {
            let closure = self.law(theorem::Independent_lens_comp_right, &[path, other_outer, other_side])?;
            mp(&closure, &self.independent(path, other_outer)?)
        }
    }

    /// Proves the premise of `implication`, a fact about `unprimed` or `primed`, by the theorem `name`.
    fn discharge(&self, implication: &Thm, name: &str) -> Result<Thm> {
        let (fact, mut types) = (self.knowledge.theorem(name)?, Vec::new());
        let (premise, _) =
            as_imp(implication.concl()).ok_or_else(|| Error::shape("an implication", implication.concl()))?;
        head(fact.concl()).ty().matches(head(premise).ty(), &mut types);
        mp(implication, &fact.subst(&Subst { types, terms: Vec::new() })?)
    }
}
