//! The triples that follow from a statement about programs. It must not know how one is refuted.

use crate::names::{constant, theorem};
use peri_hol::logic::*;
use peri_hol::{Knowledge, Result};
use peri_kernel::{Term, Thm};

/// `statement, premises ⊢ claim`
#[derive(Clone)]
pub struct Consequence {
    pub thm: Thm,
    pub premises: Vec<Term>,
    /// The statement's own variables, and after them any that a law has added.
    pub variables: Vec<Term>,
    pub parameters: usize,
}

impl Consequence {
    /// The precondition, the program and the postcondition.
    pub fn parts(&self) -> [&Term; 3] {
        arguments(self.thm.concl()).try_into().unwrap_or([self.thm.concl(); 3])
    }

    fn with(&self, thm: Thm) -> Consequence {
        Consequence { thm, ..self.clone() }
    }

    fn fixed(&self, predicate: &Term, is_parameter: bool) -> Result<Consequence> {
        let x = fresh_argument(predicate, &Vec::from_iter(&self.variables))?;
        let mut next = self.with(spec(&self.thm, &x)?);
        next.variables.push(x);
        next.parameters += usize::from(is_parameter);
        Ok(next)
    }
}

pub fn is_triple(knowledge: &Knowledge, claim: &Term) -> bool {
    [constant::Hoare, constant::Hoare_D].iter().any(|name| knowledge.signature.has_head(claim, name))
}

pub fn of(knowledge: &Knowledge, statement: &Term) -> Result<Vec<Consequence>> {
    let (premises, variables) = Default::default();
    let mut pending = vec![Consequence { thm: Thm::assume(statement)?, premises, variables, parameters: 0 }];
    let mut triples = Vec::new();
    while let Some(mut next) = pending.pop() {
        let claim = next.thm.concl().clone();
        if is_triple(knowledge, &claim) {
            triples.push(next);
        } else if let Some(predicate) = as_forall(&claim) {
            pending.push(next.fixed(predicate, true)?);
        } else if let Some((premise, _)) = as_imp(&claim) {
            next.premises.push(premise.clone());
            pending.push(next.with(undisch(&next.thm)?));
        } else if as_conj(&claim).is_some() {
            pending.extend([next.with(conjunct2(&next.thm)?), next.with(conjunct1(&next.thm)?)]);
        } else {
            pending.extend(restated(knowledge, &next)?);
        }
    }
    Ok(triples)
}

/// What the named law, whose variables are the operands of the claim, concludes from it.
fn by_law(knowledge: &Knowledge, law: &str, thm: &Thm) -> Result<Option<Thm>> {
    let instance = spec_at(&knowledge.theorem(law)?, arguments(thm.concl())).ok();
    Ok(instance.and_then(|instance| mp(&instance, thm).ok()))
}

fn restated(knowledge: &Knowledge, from: &Consequence) -> Result<Vec<Consequence>> {
    let claim = from.thm.concl();
    if let Some(equation) = peri_programs::as_triple(knowledge, claim)? {
        return Ok(vec![from.with(equation.eq_mp(&from.thm)?)]);
    } else if claim.as_equation().is_some() {
        let [forth, back] = [&from.thm, &from.thm.sym()?].map(|it| by_law(knowledge, theorem::equal_refines, it));
        let back = back?.map(|thm| from.with(thm));
        return Ok(back.into_iter().chain(forth?.map(|thm| from.with(thm))).collect());
    } else if knowledge.signature.has_head(claim, constant::refines) {
        for law in [theorem::refines_Hoare_D, theorem::refines_Hoare] {
            if let Some(thm) = by_law(knowledge, law, &from.thm)?
                && let Some(predicate) = as_forall(thm.concl())
            {
                return Ok(vec![from.with(thm.clone()).fixed(predicate, false)?]);
            }
        }
    }
    Ok(Vec::new())
}
