//! `datatype name('a) = C(T, U) | D`, and `channels`, whose constructors are written as events.

use super::construction::{Alternative, construct};
use super::freeness::FreeType;
use super::header::{Header, all_different, derived, find_part, within_limit};
use super::shape::Names;
use super::shape::Shape;
use crate::commands::Command;
use crate::context::Space;
use crate::error::Located;
use crate::{Context, Mistake, Origin, Result};
use peri_kernel::{Constant, Name, Type};
use peri_syntax::ast::{TypeExpr, TypeExprKind};
use peri_syntax::{Declaration, Parser, Signature, Span};
use peri_tactics::logic::{as_constant, as_type_app};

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
    let header = Header::parse(command)?;
    command.parser.expect("=")?;
    command.parser.eat("|");
    let written = command.parser.separated("|", constructor)?;
    within_limit("the number of constructors", written.iter().map(|one| one.span))?;
    command.names.extend(written.iter().map(|one| one.name));
    all_different("constructor", written.iter().map(|one| (one.name, one.span)))?;
    written.iter().try_for_each(|one| command.context.claim(Space::Constant, one.name, one.span))?;
    if command.parser.at("and") {
        return Err(Mistake::Refused("datatypes cannot be mutually recursive", None).at(command.parser.peek().span));
    }
    command.parser.expect_end()?;

    let alternatives = written.iter().map(|one| alternative(&header, command.context.signature(), one));
    let alternatives = alternatives.collect::<Result<Vec<_>>>()?;
    if alternatives.iter().all(Alternative::is_recursive) {
        let reason = "this type would be empty: it needs a constructor with no argument of the type itself";
        return Err(Mistake::Refused(reason, None).at(header.span));
    }
    let made = construct(&command.context.knowledge, header.name, &header.params, &alternatives).at(header.span)?;
    made.free.introduce(header.name, &mut command.context, &command.origin).at(header.span)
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

fn alternative(header: &Header, signature: &Signature, written: &Written) -> Result<Alternative> {
    within_limit("the number of arguments", written.args.iter().map(|(_, ty)| ty.span))?;
    all_different("argument", written.args.iter().filter_map(|(label, _)| *label))?;
    let (mut names, mut args) = (Names::default(), Vec::new());
    for (position, (label, ty)) in (1..).zip(&written.args) {
        let numbered = || if written.args.len() == 1 { "x".into() } else { Name::new(&format!("x{position}")) };
        args.push((names.fresh(label.map_or_else(numbered, |(name, _)| name)), argument_type(header, signature, ty)?));
    }
    Ok(Alternative { name: written.name, args })
}

/// `None` for the type being declared.
fn argument_type(header: &Header, signature: &Signature, written: &TypeExpr) -> Result<Option<Type>> {
    let is_own = |part: &TypeExpr| header.is_named_by(part);
    let is_param = |(arg, param): (&TypeExpr, &Name)| matches!(arg.kind, TypeExprKind::Var(var) if var == *param);
    let are_params =
        |args: &[TypeExpr]| args.len() == header.params.len() && args.iter().zip(&header.params).all(is_param);
    let (reason, span) = match (find_part(written, &is_own), &written.kind) {
        (None, _) => return header.ty(signature, written).map(Some),
        (_, TypeExprKind::Named(_, args)) if is_own(written) && (args.is_empty() || are_params(args)) => {
            return Ok(None);
        }
        _ if is_own(written) => ("a datatype can hold itself only with the same parameters", written.span),
        (Some(own), _) => ("a datatype can hold itself only directly, not nested in another type", own.span),
    };
    Err(Mistake::Refused(reason, None).at(span))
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
