//! Functions with any patterns, whose calls of one another lower a measure.
//!
//! The equations of each become one `match` (`body`), which is split into cases that do not overlap (`cases`). Each
//! case has its recursive calls (`calls`). A rank is found or given that falls at them all (`ranks`), and from that
//! follow the functions (`solution`) and their rule of induction (`induction`).

mod body;
mod bounds;
mod calls;
mod cases;
mod descent;
mod induction;
mod leaf;
mod measures;
pub(crate) mod names;
mod ranks;
mod sizes;
mod solution;
mod variants;

use super::Declared;
use crate::commands::Command;
use crate::error::Located;
use crate::packages::header::{all_different, derived};
use crate::{Entry, Mistake, Result};
use body::Function;
use descent::Descent;
use names::constant;
use peri_kernel::{Subst, Term, Thm};
use peri_tactics::Knowledge;
use peri_tactics::knowledge::MEASURED;
use peri_tactics::logic::*;
use std::collections::BTreeSet;

pub(super) fn is_available(knowledge: &Knowledge) -> bool {
    knowledge.constant(constant::Well_founded).is_ok()
}

pub(super) fn define(command: &mut Command<'_>, declared: &[Declared]) -> Result<()> {
    let (knowledge, span) = (&command.context.knowledge.clone(), declared[0].span);
    knowledge.constant(constant::Well_founded).at(span)?;
    all_different("function", declared.iter().map(|it| (it.name, it.span)))?;
    let type_variables = |it: &Declared| BTreeSet::from_iter(it.variable.ty().vars().iter().copied());
    if let Some(odd) = declared.iter().find(|it| type_variables(it) != type_variables(&declared[0])) {
        let reason = "functions that are defined together must have the same type variables";
        return Err(Mistake::Refused(reason, None).at(odd.span));
    }
    let variables = Vec::from_iter(declared.iter().map(|it| it.variable.clone()));
    let functions = declared.iter().map(|it| Function::new(knowledge, it, &variables, &mut command.warnings));
    let functions = functions.collect::<Result<Vec<_>>>()?;
    if let [only] = &functions[..]
        && only.is_plain()
    {
        return Err(Mistake::Refused("this has no pattern and no recursive call; use `def`", None).at(span));
    }
    let cases =
        functions.iter().zip(declared).map(|(it, written)| cases::split(knowledge, &functions, it).at(written.span));
    let cases = cases.collect::<Result<Vec<_>>>()?;
    let ranks = match declared.iter().any(|it| it.variant.is_some()) {
        true => variants::given(command, declared, &functions, &cases)?,
        false => ranks::find(knowledge, &functions, &cases)?,
    };
    let descent = Descent::new(knowledge, &functions, &cases, ranks).at(span)?;
    let (mut laws, induction) = (descent.solution().at(span)?, descent.induction().at(span)?);

    let (mut constants, mut defined) = (Vec::new(), Subst { types: Vec::new(), terms: Vec::new() });
    for function in declared {
        let (constant, applied, rest) = function.choose(&mut command.context, &laws)?;
        constants.push(constant);
        defined.terms.push((function.variable.clone(), applied));
        laws = rest;
    }
    let induction = induction.subst(&defined).at(span)?;
    for (position, whole) in conjuncts(&laws).at(span)?.iter().enumerate() {
        let (function, mut equations) = (&declared[position], Vec::new());
        for (number, leaf) in &cases[position].equations {
            equations.push((function.equations[*number].label, leaf.equation(whole, &defined).at(span)?));
        }
        function.name_laws(command, constants[position], &equations)?;
        command.context.add_derived_theorem(derived(function.name, "induct"), induction.clone(), &command.origin);
    }
    command.context.add(Entry::Rule { set: MEASURED.into(), name: declared[0].name, thm: laws });
    Ok(())
}

/// The library's constant of that name, applied.
fn call(knowledge: &Knowledge, name: &str, args: &[&Term]) -> peri_tactics::Result<Term> {
    Ok(apply_constant(knowledge.constant(name)?, args.iter().copied())?)
}

/// `(a, b, c)`, or the one part itself.
fn tuple(knowledge: &Knowledge, parts: &[Term]) -> peri_tactics::Result<Term> {
    match parts {
        [] => Ok(mk_true()),
        [only] => Ok(only.clone()),
        [first, rest @ ..] => call(knowledge, constant::Pair, &[first, &tuple(knowledge, rest)?]),
    }
}

fn numeral(knowledge: &Knowledge, value: u8) -> peri_tactics::Result<Term> {
    knowledge.signature.nat_numeral(&value.into()).ok_or(peri_tactics::Error::Missing(names::types::nat.into()))
}

fn replacing(variables: &[Term], values: &[Term]) -> Subst {
    Subst { types: Vec::new(), terms: variables.iter().cloned().zip(values.iter().cloned()).collect() }
}

fn assume_all(formulas: &[Term]) -> peri_kernel::Result<Vec<Thm>> {
    formulas.iter().map(Thm::assume).collect()
}
