//! The library's laws of all theories, made laws of one. It must not know when each law holds.

use super::condition::Condition;
use super::names::theorem;
use peri_kernel::{Name, Subst, Term, Thm, Type};
use peri_tactics::logic::*;
use peri_tactics::{Error, Knowledge, Result};

/// The end of a new theorem's name, the library's theorem about any `H`, and the attributes.
pub(super) type Law = (&'static str, &'static str, &'static [&'static str]);

pub(super) const OF_IDEMPOTENT: &[Law] = &[
    ("twice", theorem::Idempotent_twice, &["simp"]),
    ("healthy", theorem::Idempotent_healthy, &["closure", "simp"]),
    ("fixed", theorem::healthy_fixed, &["healthy"]),
];

/// The last two need continuity.
pub(super) const OF_LATTICE: &[Law] = &[
    ("mu_unfold", theorem::theory_mu_unfold, &[]),
    ("mu_weakest", theorem::theory_mu_weakest, &[]),
    ("mu_healthy", theorem::theory_mu_healthy, &["closure"]),
    ("mu_eq", theorem::theory_mu_eq, &[]),
    ("nu_unfold", theorem::theory_nu_unfold, &[]),
    ("nu_strongest", theorem::theory_nu_strongest, &[]),
    ("nu_healthy", theorem::theory_nu_healthy, &["closure"]),
    ("nu_eq", theorem::theory_nu_eq, &[]),
    ("top_healthy", theorem::theory_top_healthy, &["closure"]),
    ("bot_healthy", theorem::theory_bot_healthy, &["closure"]),
    ("inf_healthy", theorem::theory_inf_healthy, &["closure"]),
    ("inf_glb", theorem::theory_inf_glb, &[]),
    ("sup_healthy", theorem::theory_sup_healthy, &["closure"]),
    ("sup_lub", theorem::theory_sup_lub, &[]),
    ("inf_eq", theorem::theory_inf_eq, &[]),
    ("nonempty_Inf_closed", theorem::Continuous_Inf_closed, &["closure"]),
];

/// The law at `condition`, with what it assumes of the condition itself discharged by `known`.
/// There is none if `known` falls short.
pub(super) fn specialised(
    knowledge: &Knowledge,
    law: &str,
    condition: &Condition,
    known: &[Thm],
) -> Result<Option<Thm>> {
    let general = knowledge.theorem(law)?;
    let position = spec_all(&general, &[])?.0.iter().position(|x| as_var(x) == Some("H".into()));
    let position = position.ok_or_else(|| Error::shape("a law about a condition `H`", general.concl()))?;
    let retyped = general.subst(&Subst { types: types_for(&general, position, condition)?, terms: Vec::new() })?;
    let (mut variables, opened) = spec_all(&retyped, &[&condition.function])?;
    let mut thm = inst(&opened, &[(&variables.remove(position), &condition.function)])?;
    while let Some((premise, _)) = as_imp(thm.concl()).filter(|(it, _)| arguments(it) == [&condition.function]) {
        let Some(proof) = known.iter().find(|fact| fact.concl() == premise) else { return Ok(None) };
        thm = mp(&thm, proof)?;
    }
    Ok(Some(generalize_all(&variables, &thm)?))
}

/// The law's other type variables, such as that of an index, stay apart from the condition's.
fn types_for(law: &Thm, position: usize, condition: &Condition) -> Result<Vec<(Name, Type)>> {
    let (mut types, function): (_, &Term) = (Vec::new(), &condition.function);
    if !spec_all(law, &[])?.0[position].ty().matches(function.ty(), &mut types) {
        return Err(Error::shape("a function on predicates", function));
    }
    let taken = function.type_vars();
    for var in law.concl().type_vars() {
        if types.iter().all(|(bound, _)| *bound != var) {
            let fresh = peri_syntax::terms::name_variants(var).find(|name| !taken.contains(name));
            types.push((var, Type::var(fresh.unwrap_or(var))));
        }
    }
    Ok(types)
}
