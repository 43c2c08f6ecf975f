//! A function defined by primitive recursion on one of its arguments.

use super::equation::{Clause, Equation, Truths};
use super::{Declared, existence};
use crate::commands::Command;
use crate::error::Located;
use crate::{Mistake, Result, Warning};
use peri_kernel::Thm;
use peri_syntax::Span;
use peri_tactics::Knowledge;
use peri_tactics::knowledge::Datatype;
use peri_tactics::logic::*;

pub(super) struct Proved {
    clauses: Vec<Clause>,
    /// `⊢ ∃ function • the clauses`
    exists: Thm,
    warnings: Vec<Warning>,
}

pub(super) fn prove(knowledge: &Knowledge, function: &Declared) -> Result<Proved> {
    let (mut equations, mut warnings) = (Vec::new(), Vec::new());
    // Here `true` has always been a new variable, which no one who writes `_` for one can mean.
    let has_wildcard = function.equations.iter().any(|written| written.has_wildcard());
    let truths = if has_wildcard { Truths::Values } else { Truths::Variables };
    for written in &function.equations {
        let equation = written.elaborate(knowledge, &function.variable, &[], truths)?;
        warnings.extend(written.slips(knowledge, &equation));
        equations.push(equation);
    }
    let (position, datatype) = recursive_argument(knowledge, &equations, function.span)?;
    let mut clauses: Vec<Clause> = Vec::new();
    for equation in &equations {
        clauses.extend(equation.clauses(knowledge, datatype, position, &clauses)?);
    }
    let exists = existence::prove(&function.variable, position, datatype, &clauses)?;
    Ok(Proved { clauses, exists, warnings })
}

pub(super) fn define(command: &mut Command<'_>, function: &Declared, proved: Proved) -> Result<()> {
    command.warnings.extend(proved.warnings);
    let (constant, _, laws) = function.choose(&mut command.context, &proved.exists)?;
    let labels = proved.clauses.iter().map(|clause| clause.label);
    function.name_laws(command, constant, &Vec::from_iter(labels.zip(conjuncts(&laws).at(function.span)?)))
}

/// The position of the one argument that the equations take apart, and its type's constructors.
fn recursive_argument<'k>(
    knowledge: &'k Knowledge,
    equations: &[Equation],
    name: Span,
) -> Result<(usize, &'k Datatype)> {
    let mut patterns = equations.iter().flat_map(|equation| {
        equation.arguments.iter().enumerate().filter(|(_, (argument, _))| as_var(argument).is_none())
    });
    let Some((position, (pattern, span))) = patterns.next() else {
        return Err(Mistake::Refused("no equation has a constructor in an argument; use `def`", None).at(name));
    };
    if let Some((_, (_, span))) = patterns.find(|(other, _)| *other != position) {
        return Err(
            Mistake::Refused("only one argument may be taken apart; this one must be a variable", None).at(*span)
        );
    }
    let datatype = as_type_app(pattern.ty()).and_then(|(op, _)| knowledge.datatype(op));
    let refused = || Mistake::Refused("the type of this argument has no constructors", None).at(*span);
    Ok((position, datatype.ok_or_else(refused)?))
}
