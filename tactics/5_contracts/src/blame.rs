//! Showing where an invariant is not established or not kept. It must not know how goals are printed.
//!
//! The weakest precondition of a wrong invariant may simplify to `false`, which tells nothing. So the
//! action is gone through once more with a placeholder for each loop's invariant. Each case then ends
//! in one placeholder, at the state and the trace with which that loop is entered.

use crate::backwards::{Loop, Verifier};
use crate::obligations::{discharge, for_obligation};
use peri_hol::auto::{Auto, clarify};
use peri_hol::logic::*;
use peri_hol::simp::Simp;
use peri_hol::{Goal, Knowledge, Result};
use peri_kernel::{Name, Subst, Term, Thm};

/// No more goals than this are shown.
const MAX_GOALS: usize = 3;

/// The claims about invariants that cannot be proved. They are for reading, and prove nothing.
pub fn wrong_invariants(verifier: &mut Verifier<'_>, how: &Auto, goal: &Goal) -> Result<Vec<Goal>> {
    verifier.check_invariants()?;
    let (knowledge, loops) = (verifier.knowledge, &verifier.loops);
    let meanings = Subst { types: Vec::new(), terms: loops.iter().filter_map(|it| it.placeholder.clone()).collect() };
    let (_, goal) = for_obligation(knowledge, how, goal)?;
    let mut whole_cases = Simp::relational();
    whole_cases.settings.split_ifs = false;
    let mut wrong = Vec::new();
    // Loops are met from last to first.
    for obligation in verifier.obligations.iter().rev() {
        let left = discharge(knowledge, how, &goal.with_claim(normal(&obligation.claim.subst(&meanings)?)?))?.goals;
        if left.is_empty() {
            continue;
        }
        let before = wrong.len();
        for case in clarify(knowledge, &whole_cases, &goal.with_claim(obligation.claim.clone()))?.goals {
            let is_entered = |it: &Loop| it.placeholder.as_ref().is_some_and(|(mark, _)| mark == head(&case.claim));
            let Some(entered) = loops.iter().position(is_entered) else { continue };
            let fault = if obligation.within.contains(&entered) { "kept" } else { "established" };
            for shown in on_entry(knowledge, &goal, &case, &meanings)? {
                if wrong.len() < MAX_GOALS && !discharge(knowledge, how, &shown)?.goals.is_empty() {
                    wrong.push(shown.labelled(format!("{} is not {fault}", loops[entered].invariant_name()).as_str()));
                }
            }
        }
        if wrong.len() >= MAX_GOALS {
            break;
        } else if wrong.len() == before {
            let fault = if obligation.within.is_empty() { "established" } else { "kept" };
            wrong.extend(left.into_iter().map(|it| it.labelled(format!("the invariant is not {fault}").as_str())));
        }
    }
    Ok(wrong)
}

/// A goal for each conjunct of the invariant that `case` claims, as it was written. Equations among the
/// assumptions give `x'` and `tt`; their values before the round are called `x0` and `tt0`.
fn on_entry(knowledge: &Knowledge, outer: &Goal, case: &Goal, meanings: &Subst) -> Result<Vec<Goal>> {
    let mut simplifier = Simp::relational().simplifier(knowledge);
    simplifier.settings.implications = false;
    let earlier = earlier_values(outer, case);
    let meant = |term: &Term| normal(&term.subst(meanings)?.subst(&earlier)?);
    let mut known = Vec::new();
    for assumption in &case.assumptions {
        known.push(simplifier.normal_form(&meant(assumption.thm.concl())?)?);
    }
    let claim = meant(&case.claim)?;
    let all = arguments(&claim);
    let [invariant @ .., state, rest, trace] = &all[..] else { return Ok(Vec::new()) };

    let (mut values, taken) = (Vec::new(), known.iter().chain([&claim]).collect::<Vec<_>>());
    let mut named = |name: String, value: &Term| {
        let variable = fresh_var(Name::new(&name), value.ty(), &taken);
        values.push((variable.clone(), value.clone()));
        variable
    };
    let trace = named("tt".into(), trace);
    let state = with_named_variables(knowledge, state, "st", &mut named)?;
    let entered = apply(head(&claim), invariant.iter().copied().chain([&state, *rest, &trace]))?;
    let mut written = simplifier.normal_form(&entered)?;
    while let Some((premise, conclusion)) = as_imp(&written) {
        known.push(premise.clone());
        written = conclusion.clone();
    }

    let mut goals = Vec::new();
    for conjunct in conjunct_terms(&written) {
        let mut facts: Vec<Term> = Vec::new();
        for fact in known.iter().flat_map(conjunct_terms).filter(|fact| !is_true(fact)) {
            facts.extend((!facts.contains(fact)).then(|| fact.clone()));
        }
        for (variable, value) in &values {
            if known.iter().chain([conjunct]).any(|term| term.has_free(variable)) {
                facts.push(mk_eq(variable, value)?);
            }
        }
        let mut shown = Goal { variables: outer.variables.clone(), ..Goal::new(conjunct.clone()) };
        for fact in &facts {
            shown = shown.assuming(None, Thm::assume(fact)?);
        }
        for variable in facts.iter().chain([conjunct]).flat_map(free_vars) {
            let is_new = !shown.variables.contains(&variable) && !knowledge.signature.is_dictionary(variable.ty());
            shown.variables.extend(is_new.then_some(variable));
        }
        goals.push(shown);
    }
    Ok(goals)
}

/// `state` with the primed names of its variables for their values, also in the rest of a record.
fn with_named_variables(
    knowledge: &Knowledge,
    state: &Term,
    name: &str,
    named: &mut impl FnMut(String, &Term) -> Term,
) -> Result<Term> {
    let record = as_type_app(state.ty()).and_then(|(op, _)| knowledge.signature.record(op));
    let Some(record) = record.filter(|_| as_constant(head(state)).is_some_and(|c| knowledge.is_constructor(c))) else {
        return Ok(named(format!("{name}'"), state));
    };
    let values = arguments(state);
    let mut parts =
        Vec::from_iter(record.fields.iter().zip(&values).map(|(it, value)| named(format!("{}'", it.name()), value)));
    if let Some((rest, value)) = record.rest.zip(values.last()) {
        parts.push(with_named_variables(knowledge, value, rest.name().as_str(), named)?);
    }
    Ok(apply(head(state), &parts)?)
}

/// Renames the variables `x'` and `tt` that `case` has beyond those of `outer`.
fn earlier_values(outer: &Goal, case: &Goal) -> Subst {
    let mut terms: Vec<(Term, Term)> = Vec::new();
    for variable in case.variables.iter().filter(|variable| !outer.variables.contains(variable)) {
        let name = as_var(variable).map_or("", Name::as_str);
        if let Some(stem) = name.strip_suffix('\'').or((name == "tt").then_some(name)) {
            let taken: Vec<&Term> = case.variables.iter().chain(terms.iter().map(|(_, renamed)| renamed)).collect();
            let renamed = fresh_var(Name::new(&format!("{stem}0")), variable.ty(), &taken);
            terms.push((variable.clone(), renamed));
        }
    }
    Subst { types: Vec::new(), terms }
}

fn normal(term: &Term) -> Result<Term> {
    Ok(rhs(&or_refl(beta_normal(term)?, term)?)?.clone())
}
