//! `recursive`: functions defined by equations. Primitive recursion on one argument needs only its datatype; any other
//! is justified by a measure that falls at each call.

mod equation;
mod existence;
pub(crate) mod measured;
mod primitive;

use crate::commands::{Command, definition_name};
use crate::error::Located;
use crate::{Context, Result};
use equation::Written;
use peri_kernel::{Constant, Name, Term, Thm};
use peri_syntax::ast::Expr;
use peri_syntax::{Elaborator, MAX_PARTS, Span};
use peri_tactics::logic::*;

/// One function as it is written.
struct Declared {
    name: Name,
    span: Span,
    attributes: Vec<Name>,
    /// It stands for the function in the equations.
    variable: Term,
    equations: Vec<Written>,
    variant: Option<Expr>,
}

pub(crate) fn recursive(command: &mut Command<'_>) -> Result<()> {
    let mut functions = vec![Declared::parse(command)?];
    while command.parser.eat("and") {
        command.parser.at_most(MAX_PARTS, "the number of functions", functions.len() + 1)?;
        functions.push(Declared::parse(command)?);
    }
    let has_variant = functions.iter().any(|function| function.variant.is_some());
    if !has_variant {
        command.parser.expect_end()?;
    }
    if let ([function], false) = (&functions[..], has_variant) {
        match primitive::prove(&command.context.knowledge, function) {
            Ok(proved) => return primitive::define(command, function, proved),
            // The library's first theories have nothing else.
            Err(error) if error.is_at_limit() || !measured::is_available(&command.context.knowledge) => {
                return Err(error);
            }
            Err(_) => {}
        }
    }
    measured::define(command, &functions)
}

impl Declared {
    fn parse(command: &mut Command<'_>) -> Result<Declared> {
        let (name, span) = command.new_name()?;
        command.names.push(definition_name(name));
        let attributes = command.attributes()?;
        command.parser.expect(":")?;
        let ty = command.parser.ty()?;
        command.parser.expect("|")?;
        let equations = command.parser.separated("|", Written::parse)?;
        command.names.extend(equations.iter().filter_map(|equation| equation.label));
        let variant = command.parser.eat("variant").then(|| command.parser.term()).transpose()?;
        let variable = Term::var(name, Elaborator::new(command.context.signature(), &[]).closed_type(&ty)?);
        Ok(Declared { name, span, attributes, variable, equations, variant })
    }

    /// From `∃ f • p(f)`, declares the function as such an `f`. Gives its constant, that with its dictionaries,
    /// and `p` of it.
    fn choose(&self, context: &mut Context, exists: &Thm) -> Result<(Constant, Term, Thm)> {
        let (span, chosen) = (self.span, select_rule(exists).at(self.span)?);
        let specification = exists.concl().as_app().map_or(exists.concl(), |(_, predicate)| predicate);
        let (constant, definition) = context.new_constant(self.name, span, &mk_select(specification).at(span)?)?;
        let laws = satisfied_by(&definition, specification, &chosen).at(span)?;
        Ok((constant, definition.sides().at(span)?.0.clone(), laws))
    }

    /// Records the `laws`, each with the label of the equation that it comes from, as the definition.
    fn name_laws(&self, command: &mut Command<'_>, constant: Constant, laws: &[(Option<Name>, Thm)]) -> Result<()> {
        let (context, origin) = (&mut command.context, &command.origin);
        let together = |wanted: Option<Name>| {
            let own = laws.iter().filter(|(label, _)| wanted.is_none() || *label == wanted);
            conj_all(&Vec::from_iter(own.map(|(_, law)| law.clone()))).at(self.span)
        };
        for (label, start) in self.equations.iter().filter_map(|equation| Some((equation.label?, equation.start))) {
            context.claim_theorem(label, start, origin)?;
            context.add_theorem(label, together(Some(label))?, &[], origin);
        }
        context.add_definition(constant, together(None)?, &self.attributes, origin);
        Ok(())
    }
}

/// From `c = select(p)` and what `p` says of `select(p)`, gives what it says of `c`.
fn satisfied_by(definition: &Thm, specification: &Term, chosen: &Thm) -> peri_tactics::Result<Thm> {
    let same = ap_term(specification, &definition.sym()?)?;
    reduce_top(same.eq_mp(&expand_top(same.sides()?.0, chosen)?)?)
}
