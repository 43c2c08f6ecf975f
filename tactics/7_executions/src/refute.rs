//! Refuting a statement about programs. Short runs are found by unrolling each loop in the search of floor 6, and the
//! rest by `long_runs`. It must not know how a counterexample is shown.

use crate::long_runs::{self, witness};
use crate::names::{constant, theorem, types};
use crate::run::call;
use crate::triples::{self, Consequence};
use peri_counterexamples::{Counterexample, Outcome, Witness};
use peri_hol::definitions::unfold;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::simp::Simp;
use peri_hol::{Error, Fact, Knowledge, Result, unless_fatal};
use peri_kernel::{Subst, Term};
use peri_programs::{has_loop, state_of_claim};

/// Nothing, unless the statement is a triple or has a loop of a sequential program.
pub fn search(knowledge: &Knowledge, statement: &Term, effort: Effort) -> Result<Option<Outcome>> {
    let is_about_programs =
        knowledge.theorem(theorem::while_R_runs).is_ok() && state_of_claim(knowledge, statement).is_some();
    if !(is_about_programs
        && (any_part(statement, |it| triples::is_triple(knowledge, it)) || has_loop(knowledge, statement)))
    {
        return Ok(None);
    }
    let (triples, mut limit) = (triples::of(knowledge, statement)?, None);
    let mut unrolled = |effort| {
        for triple in &triples {
            match unless_fatal(by_unrolling(knowledge, statement, triple, effort))? {
                Some(Outcome::Refuted(found)) => return Ok::<_, Error>(Some(found)),
                Some(Outcome::NothingFound(reason)) => limit = reason,
                None => {}
            }
        }
        Ok(None)
    };
    // A loop that does not end would use up all the steps of a full search.
    let mut found = unrolled(Effort::Low)?;
    for triple in triples.iter().filter(|it| has_loop(knowledge, it.parts()[1])) {
        if found.is_none() {
            found = unless_fatal(long_runs::search(knowledge, statement, triple, effort))?.flatten().map(Box::new);
        }
    }
    if found.is_none() && effort > Effort::Low {
        found = unrolled(effort)?;
    }
    if let Some(found) = found {
        return Ok(Some(Outcome::Refuted(found)));
    }
    // A claim that is no triple, or a recursion that is no `while` loop, may yet fail in some other way.
    Ok((!triples.is_empty() && limit.is_some()).then_some(Outcome::NothingFound(limit)))
}

/// The definitions of the programs with loops that the term calls, and the laws by which the search can unroll those.
fn unrolling_laws(knowledge: &Knowledge, term: &Term) -> Result<Vec<Fact>> {
    let laws =
        [theorem::while_R_runs, theorem::while_D_runs].map(|it| Ok(Fact::generic(it.into(), knowledge.theorem(it)?)));
    let (mut laws, mut pending) = (laws.into_iter().collect::<Result<Vec<_>>>()?, vec![term.clone()]);
    while let Some(term) = pending.pop() {
        term.visit(&mut |part| {
            if let Some(constant) = as_constant(part).filter(|it| laws.iter().all(|law| law.name != it.name()))
                && let Some(definition) = knowledge.definition(constant)
                && ![constant::while_R, constant::while_D, constant::mu, constant::nu]
                    .contains(&constant.name().as_str())
                && has_loop(knowledge, part)
            {
                pending.push(definition.concl().clone());
                laws.push(Fact::generic(constant.name(), definition.clone()));
            }
            true
        });
    }
    Ok(laws)
}

fn by_unrolling(knowledge: &Knowledge, statement: &Term, triple: &Consequence, effort: Effort) -> Result<Outcome> {
    let claim = triple.thm.concl();
    let meaning = unfold(knowledge, claim)?.ok_or_else(|| Error::shape("a triple", claim))?.eq_mp(&triple.thm)?;
    let meaning = Simp::only(unrolling_laws(knowledge, claim)?).simplifier(knowledge).simplify_thm(&meaning)?;
    let general = generalize_all(&triple.variables, &disch_all(&triple.premises, meaning)?)?;
    let mut found = match peri_counterexamples::search(knowledge, general.concl(), effort)? {
        Outcome::Refuted(found) => *found,
        nothing => return Ok(nothing),
    };
    let at_types = Subst { types: found.types.clone(), terms: Vec::new() };
    found.negation =
        not_intro(&statement.subst(&at_types)?, &contradiction(&found.negation, &general.subst(&at_types)?)?)?;
    if let [.., (_, first), (_, last)] = &found.parameters[triple.variables.len().min(found.parameters.len())..] {
        let is_design = knowledge.signature.has_head(claim, constant::Hoare_D);
        found.witness = match arguments(last)[..] {
            [ok, _] if is_design && is_false(ok) => witness(knowledge, first, None),
            [_, last] if is_design => witness(knowledge, first, Some(last)),
            _ => witness(knowledge, first, Some(last)),
        };
    }
    found.parameters.truncate(triple.parameters);
    Ok(Outcome::Refuted(Box::new(found)))
}

/// For a counterexample that [`search`] has found: the program that goes wrong, and the condition that fixes its first state.
pub fn run_of(knowledge: &Knowledge, found: &Counterexample) -> Result<Option<(Term, Term)>> {
    let (Some(statement), Witness::Observation(values)) = (as_not(found.negation.concl()), &found.witness) else {
        return Ok(None);
    };
    let triples = triples::of(knowledge, statement)?;
    let Some(triple) = triples.iter().find(|it| has_loop(knowledge, it.parts()[1])).or(triples.first()) else {
        return Ok(None);
    };
    let parameters = triple.variables.iter().cloned().zip(found.parameters.iter().map(|(_, value)| value.clone()));
    let [pre, program, _] = triple.parts();
    let Some([state, _]) = knowledge.signature.type_arguments(pre.ty(), types::expr) else { return Ok(None) };
    let (state, mut equations) = (Term::var("s", *state), Vec::new());
    for field in peri_programs::states::fields(knowledge, &[], ("s".into(), &state))? {
        equations.extend(values.iter().find(|it| it.0 == field.name).map(|it| mk_eq(&field.value, &it.1)).transpose()?);
    }
    let start = call(knowledge, constant::Expr, &[&Term::lambda(&state, &mk_conjs(&equations)?)?])?;
    Ok(Some((program.subst(&Subst { types: Vec::new(), terms: parameters.collect() })?, start)))
}
