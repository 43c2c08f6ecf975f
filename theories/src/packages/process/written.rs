//! The equations of a `process` command, from their text to terms. It must not know how they are solved.

use super::names::constant;
use crate::commands::{Command, definition_name};
use crate::error::Located;
use crate::{Mistake, Result};
use peri_kernel::{Name, Term};
use peri_syntax::ast::{Expr, Param, TypeExpr};
use peri_syntax::{Draft, Elaborator, Span, Ty};
use peri_tactics::logic::*;

/// `name [attributes] (params) : type = body`
pub(super) struct Written {
    pub name: Name,
    pub span: Span,
    pub attributes: Vec<Name>,
    params: Vec<Param>,
    result: Option<TypeExpr>,
    pub body: Expr,
}

/// `variable(params) = body`. The body calls each process of the command by its variable.
pub(super) struct Equation {
    pub variable: Term,
    pub params: Vec<Term>,
    pub body: Term,
}

/// Reads the rest of the item.
pub(super) fn parse(command: &mut Command<'_>) -> Result<Vec<Written>> {
    let mut all = vec![parse_one(command)?];
    while command.parser.eat("and") {
        all.push(parse_one(command)?);
    }
    command.parser.expect_end()?;
    Ok(all)
}

fn parse_one(command: &mut Command<'_>) -> Result<Written> {
    let (name, span) = command.new_name()?;
    command.names.push(definition_name(name));
    let (attributes, parser) = (command.attributes()?, &mut command.parser);
    let params = parser.params()?;
    let result = if parser.eat(":") { Some(parser.ty()?) } else { None };
    if !["=", "≡"].iter().any(|symbol| parser.eat(symbol)) {
        return Err(parser.unexpected("`=`").into());
    }
    Ok(Written { name, span, attributes, params, result, body: parser.term()? })
}

pub(super) fn elaborate(command: &Command<'_>, all: &[Written]) -> Result<Vec<Equation>> {
    check_names(all)?;
    let context = &command.context;
    let mut elaborator = Elaborator::new(context.signature(), &[]);
    let any_action = context.knowledge.constant(constant::Skip).at(all[0].span)?.ty();
    let action = elaborator.instance(any_action, &mut Vec::new());

    // Every heading comes first, since what a call means depends on its type.
    let mut headings = Vec::new();
    for written in all {
        if let Some(result) = &written.result {
            let ty = elaborator.written_type(result)?;
            elaborator.require(&ty, &action, result.span).map_err(|_| {
                let reason = "the processes of one command must be actions, with the same state and events";
                Mistake::Refused(reason, None).at(result.span)
            })?;
        }
        let params = context.declare_params(&mut elaborator, &written.params)?;
        elaborator.forget(params.len());
        let (variable, ty) = elaborator.declare(&Param { name: written.name, span: written.span, ty: None })?;
        let function = types_of(&params).rfold(action.clone(), |range, domain| Ty::fun(domain.clone(), range));
        elaborator.require(&ty, &function, written.span)?;
        headings.push((variable, params));
    }
    let mut bodies = Vec::new();
    for (written, (_, params)) in all.iter().zip(&headings) {
        for (param, ty) in written.params.iter().zip(types_of(params)) {
            let (_, again) = elaborator.declare(param)?;
            elaborator.require(&again, ty, param.span)?;
        }
        bodies.push(elaborator.check(&written.body, &action)?);
        elaborator.forget(params.len());
    }
    elaborator.finish()?;

    let build = |((variable, params), body): (&(Draft, Vec<Draft>), &Draft)| {
        let params = params.iter().map(|param| elaborator.build(param)).collect::<peri_syntax::Result<_>>()?;
        Ok(Equation { variable: elaborator.build(variable)?, params, body: elaborator.build(body)? })
    };
    let equations = headings.iter().zip(&bodies).map(build).collect::<Result<Vec<_>>>()?;
    check_type_variables(all, &equations)?;
    Ok(equations)
}

fn types_of(params: &[Draft]) -> impl DoubleEndedIterator<Item = &Ty> {
    params.iter().filter_map(|param| if let Draft::Var(_, ty) = param { Some(ty) } else { None })
}

fn check_names(all: &[Written]) -> Result<()> {
    let mut names = rustc_hash::FxHashSet::default();
    if let Some(again) = all.iter().find(|written| !names.insert(written.name)) {
        return Err(Mistake::Repeated { what: "process", name: again.name }.at(again.span));
    }
    match all.iter().flat_map(|written| &written.params).find(|param| names.contains(&param.name)) {
        Some(param) => Err(Mistake::Refused("this parameter has the name of a process", None).at(param.span)),
        None => Ok(()),
    }
}

/// Each constant is defined by all the equations, so its type must fix every type in them.
fn check_type_variables(all: &[Written], equations: &[Equation]) -> Result<()> {
    let mut used: Vec<Name> = Vec::new();
    for Equation { variable, body, .. } in equations {
        used.extend(variable.ty().vars().iter().copied().chain(body.type_vars()));
    }
    for (written, equation) in all.iter().zip(equations) {
        if let Some(variable) = used.iter().find(|name| !equation.variable.ty().vars().contains(name)) {
            return Err(Mistake::UnboundTypeVariable { variable: *variable, owner: written.name }.at(written.span));
        }
    }
    Ok(())
}

impl Written {
    /// Where the body writes the operator of `part` as a name, or else the whole body.
    pub fn place_of(&self, part: &Term) -> Span {
        let (operator, mut names) = (as_constant(head(part)).map(|constant| constant.name()), Vec::new());
        self.body.names(&mut names);
        names.into_iter().find(|(name, _)| Some(*name) == operator).map_or(self.body.span, |(_, span)| span)
    }
}
