//! `recursive`: a function defined by primitive recursion on one of its arguments.

mod equation;
mod existence;

use crate::commands::{Command, definition_name};
use crate::error::Located;
use crate::{Mistake, Result};
use equation::{Clause, Equation, Written};
use peri_kernel::{Term, Thm};
use peri_syntax::{Elaborator, Span};
use peri_tactics::Knowledge;
use peri_tactics::knowledge::Datatype;
use peri_tactics::logic::*;

pub(crate) fn recursive(command: &mut Command<'_>) -> Result<()> {
    let (name, span) = command.new_name()?;
    command.names.push(definition_name(name));
    let attributes = command.attributes()?;
    command.parser.expect(":")?;
    let ty = command.parser.ty()?;
    command.parser.expect("|")?;
    let written = command.parser.separated("|", Written::parse)?;
    command.names.extend(written.iter().filter_map(|equation| equation.label));
    command.parser.expect_end()?;

    let (context, origin) = (&mut command.context, &command.origin);
    let function = Term::var(name, Elaborator::new(context.signature(), &[]).closed_type(&ty)?);
    let knowledge = &context.knowledge;
    let mut equations = Vec::new();
    for written in &written {
        let equation = written.elaborate(knowledge, &function)?;
        command.warnings.extend(written.slips(knowledge, &equation));
        equations.push(equation);
    }
    let (position, datatype) = recursive_argument(knowledge, &equations, span)?;
    let mut clauses: Vec<Clause> = Vec::new();
    for equation in &equations {
        clauses.extend(equation.clauses(knowledge, datatype, position, &clauses)?);
    }
    let exists = existence::prove(&function, position, datatype, &clauses)?;

    let chosen = select_rule(&exists).at(span)?;
    let specification = exists.concl().as_app().map_or(exists.concl(), |(_, predicate)| predicate);
    let (constant, definition) = context.new_constant(name, span, &mk_select(specification).at(span)?)?;
    let laws = satisfied_by(&definition, specification, &chosen).at(span)?;
    let each = conjuncts(&laws).at(span)?;
    for (label, start) in written.iter().filter_map(|equation| Some((equation.label?, equation.start))) {
        context.claim_theorem(label, start, origin)?;
        let own = clauses.iter().zip(&each).filter(|(clause, _)| clause.label == Some(label));
        let own: Vec<Thm> = own.map(|(_, law)| law.clone()).collect();
        context.add_theorem(label, conj_all(&own).at(span)?, &[], origin);
    }
    context.add_definition(constant, laws, &attributes, origin);
    Ok(())
}

/// From `c = select(p)` and what `p` says of `select(p)`, gives what it says of `c`.
fn satisfied_by(definition: &Thm, specification: &Term, chosen: &Thm) -> peri_tactics::Result<Thm> {
    let same = ap_term(specification, &definition.sym()?)?;
    reduce_top(same.eq_mp(&expand_top(same.sides()?.0, chosen)?)?)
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
