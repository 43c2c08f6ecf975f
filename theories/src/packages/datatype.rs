//! `datatype name('a) = C(T, U) | D and …`, and `channels`, whose constructors are written as events.

use super::construction::{Alternative, construct};
use super::family::{self, Declared, placeholder};
use super::freeness::FreeType;
use super::header::{Header, all_different, derived, within_limit};
use super::shape::Names;
use super::shape::Shape;
use crate::commands::Command;
use crate::context::Space;
use crate::error::Located;
use crate::{Context, Mistake, Origin, Result};
use peri_kernel::{Constant, Name, Term, Type};
use peri_syntax::ast::{TypeExpr, TypeExprKind};
use peri_syntax::{Declaration, Parser, Signature, Span};
use peri_tactics::logic::{as_constant, as_type_app, as_var};

/// A constructor as it is written. An argument may be given a name, as in `Cons(x : 'a, s : list('a))`.
struct Written {
    name: Name,
    span: Span,
    args: Vec<(Option<(Name, Span)>, TypeExpr)>,
}

pub(crate) fn datatype(command: &mut Command<'_>) -> Result<()> {
    declare(command).map(drop)
}

pub(crate) fn channels(command: &mut Command<'_>) -> Result<()> {
    declare(command)?.into_iter().for_each(|channel| command.context.declare(Declaration::Channel(channel)));
    Ok(())
}

fn declare(command: &mut Command<'_>) -> Result<Vec<Constant>> {
    let mut parsed = vec![one_type(command)?];
    while command.parser.eat("and") {
        parsed.push(one_type(command)?);
    }
    command.parser.expect_end()?;
    let (headers, written): (Vec<Header>, Vec<Vec<Written>>) = parsed.into_iter().unzip();
    within_limit("the number of constructors", written.iter().flatten().map(|one| one.span))?;
    all_different("constructor", written.iter().flatten().map(|one| (one.name, one.span)))?;
    written.iter().flatten().try_for_each(|one| command.context.claim(Space::Constant, one.name, one.span))?;
    let first = &headers[0];
    if let Some(other) = headers.iter().find(|other| other.params != first.params) {
        return Err(
            Mistake::Refused("datatypes that are declared together must have the same parameters", None).at(other.span)
        );
    }

    let mut declared = Vec::new();
    for (header, written) in headers.iter().zip(&written) {
        let read = |one: &Written| Ok((one.name, arguments(header, &headers, command.context.signature(), one)?));
        declared.push(Declared {
            name: header.name,
            span: header.span,
            constructors: written.iter().map(read).collect::<Result<_>>()?,
        });
    }
    let Some(alternatives) = plain_alternatives(&declared) else {
        return family::declare(command, &declared, &first.params);
    };
    if alternatives.iter().all(Alternative::is_recursive) {
        let reason = "this type would be empty: it needs a constructor with no argument of the type itself";
        return Err(Mistake::Refused(reason, None).at(first.span));
    }
    let made = construct(&command.context.knowledge, first.name, &first.params, &alternatives).at(first.span)?;
    made.free.introduce(first.name, &mut command.context, &command.origin).at(first.span)
}

fn one_type(command: &mut Command<'_>) -> Result<(Header, Vec<Written>)> {
    let header = Header::parse(command)?;
    command.parser.expect("=")?;
    command.parser.eat("|");
    let written = command.parser.separated("|", constructor)?;
    command.names.extend(written.iter().map(|one| one.name));
    Ok((header, written))
}

fn constructor(parser: &mut Parser<'_>) -> peri_syntax::Result<Written> {
    let (name, span) = parser.name()?;
    let argument = |parser: &mut Parser<'_>| {
        let label = parser.is_at(1, ":").then(|| parser.name()).transpose()?;
        parser.eat(":");
        Ok((label, parser.ty()?))
    };
    let args = if parser.eat("(") { parser.list_until(")", argument)? } else { Vec::new() };
    Ok(Written { name, span, args })
}

/// A variable for each argument of a constructor of `header`, with a placeholder for each type of its `group`.
fn arguments(header: &Header, group: &[Header], signature: &Signature, written: &Written) -> Result<Vec<(Term, Span)>> {
    within_limit("the number of arguments", written.args.iter().map(|(_, ty)| ty.span))?;
    all_different("argument", written.args.iter().filter_map(|(label, _)| *label))?;
    let params = header.params.iter().copied().chain(group.iter().map(|one| placeholder(one.name))).collect();
    let (open, mut names, mut args) = (Header { params, ..*header }, Names::default(), Vec::new());
    for (position, (label, ty)) in (1..).zip(&written.args) {
        let numbered = || if written.args.len() == 1 { "x".into() } else { Name::new(&format!("x{position}")) };
        let name = label.map_or_else(numbered, |(name, _)| name);
        args.push((names.variable(name, open.ty(signature, &with_placeholders(group, ty)?)?), ty.span));
    }
    Ok(args)
}

fn with_placeholders(group: &[Header], written: &TypeExpr) -> Result<TypeExpr> {
    let is_param = |(arg, param): (&TypeExpr, &Name)| matches!(arg.kind, TypeExprKind::Var(var) if var == *param);
    let inner = |part: &TypeExpr| with_placeholders(group, part);
    let kind = match (&written.kind, group.iter().find(|one| one.is_named_by(written))) {
        (TypeExprKind::Named(name, args), Some(Header { params, .. })) => {
            if !(args.is_empty() || args.len() == params.len() && args.iter().zip(params).all(is_param)) {
                return Err(
                    Mistake::Refused("a datatype can hold itself only with the same parameters", None).at(written.span)
                );
            }
            TypeExprKind::Var(placeholder(*name))
        }
        (TypeExprKind::Named(name, args), _) => {
            TypeExprKind::Named(*name, args.iter().map(inner).collect::<Result<_>>()?)
        }
        (TypeExprKind::Infix(operator, parts), _) => {
            TypeExprKind::Infix(operator, Box::new([inner(&parts[0])?, inner(&parts[1])?]))
        }
        (other, _) => other.clone(),
    };
    Ok(TypeExpr { kind, span: written.span })
}

/// The constructors of a type that is declared alone and holds itself directly, if at all.
fn plain_alternatives(declared: &[Declared]) -> Option<Vec<Alternative>> {
    let [Declared { name, constructors, .. }] = declared else { return None };
    let own = placeholder(*name);
    let argument = |(arg, _): &(Term, Span)| match arg.ty() {
        ty if ty == Type::var(own) => Some((as_var(arg)?, None)),
        ty => (!ty.vars().contains(&own)).then_some((as_var(arg)?, Some(ty))),
    };
    let alternative = |(name, args): &(Name, Vec<_>)| {
        Some(Alternative { name: *name, args: args.iter().map(argument).collect::<Option<_>>()? })
    };
    constructors.iter().map(alternative).collect()
}

impl FreeType {
    /// Declares a type that has just been made, with its constructors, which it returns, and its theorems.
    pub(super) fn introduce(
        self,
        name: Name,
        context: &mut Context,
        origin: &Origin,
    ) -> peri_tactics::Result<Vec<Constant>> {
        let constructors = self.shape.declare(context);
        self.name_laws(name, context, origin)?;
        Ok(constructors)
    }

    pub(super) fn name_laws(self, name: Name, context: &mut Context, origin: &Origin) -> peri_tactics::Result<()> {
        context.add_theorem(derived(name, "induct"), self.induct.clone(), &[], origin);
        context.add_theorem(derived(name, "recursion"), self.recursion.clone(), &[], origin);
        self.register(name, context, origin)
    }
}

impl Shape {
    /// Declares the type and its constructors, which it returns.
    pub(super) fn declare(&self, context: &mut Context) -> Vec<Constant> {
        let constructors: Vec<Constant> = self.cases.iter().filter_map(|case| as_constant(&case.constructor)).collect();
        let ty = as_type_app(self.ty).map(|(op, _)| Declaration::Type(op));
        ty.into_iter()
            .chain(constructors.iter().copied().map(Declaration::Constant))
            .for_each(|it| context.declare(it));
        constructors
    }
}
