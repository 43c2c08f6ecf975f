//! Making new facts from old ones. It must not know goals.

use super::align::align;
use super::matching::Match;
use crate::error::{Error, Result};
use crate::fact::Fact;
use crate::logic::*;
use peri_kernel::{Subst, Term, Thm};
use peri_syntax::Signature;

/// Discharges the first premises of `fact` by `premises`, if they match. An equivalence counts as an
/// implication from left to right. The variables that they leave open stay general.
pub fn chain(signature: &Signature, fact: &Fact, premises: &[Thm]) -> Result<Option<Fact>> {
    let taken: Vec<&Term> =
        premises.iter().flat_map(|premise| premise.hyps().iter().chain([premise.concl()])).collect();
    let (bound, opened) = spec_all(&fact.thm, &taken)?;
    let mut variables = bound.clone();
    for free in fact.thm.hyps().iter().chain([fact.thm.concl()]).flat_map(free_vars) {
        variables.extend((fact.generic && !variables.contains(&free)).then_some(free));
    }
    let (mut found, mut rest) = (Match::new(&variables, fact.generic), opened.concl());
    for premise in premises {
        match as_imp(rest).or(as_iff(rest)) {
            Some((pattern, later)) if found.extend(pattern, premise.concl()) => rest = later,
            _ => return Ok(None),
        }
    }
    found.fill_dictionaries(signature);
    let subst = found.subst();
    let mut result = beta_rule(opened.subst(&subst)?)?;
    for premise in premises {
        let Some((wanted, _)) = as_imp(result.concl()).or(as_iff(result.concl())) else { return Ok(None) };
        let Some(same) = align(premise.concl(), wanted)? else { return Ok(None) };
        let premise = same.eq_mp(premise)?;
        result = if as_imp(result.concl()).is_some() { mp(&result, &premise)? } else { result.eq_mp(&premise)? };
    }
    let retype = Subst { types: subst.types, terms: Vec::new() };
    let bound = bound.iter().map(|x| x.subst(&retype)).collect::<peri_kernel::Result<Vec<Term>>>()?;
    let open: Vec<Term> = found.missing().into_iter().filter(|x| bound.contains(x)).collect();
    Ok(Some(Fact::local(fact.name, generalize_all(&open, &result)?)))
}

/// The fact with each equation that it concludes turned round.
pub fn reversed(thm: &Thm) -> Result<Thm> {
    let claim = thm.concl();
    if as_forall(claim).is_some() {
        let (variables, body) = spec_all(thm, &[])?;
        generalize_all(&variables, &reversed(&body)?)
    } else if let Some((premise, _)) = as_imp(claim) {
        disch(premise, &reversed(&undisch(thm)?)?)
    } else if as_conj(claim).is_some() {
        conj(&reversed(&conjunct1(thm)?)?, &reversed(&conjunct2(thm)?)?)
    } else {
        thm.sym().map_err(|_| Error::shape("an equation to turn round", claim))
    }
}
