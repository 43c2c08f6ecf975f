//! `constructors C, D with induction, recursion`, and making any free type known to the tactics.

use super::construction::hidden;
use super::freeness::FreeType;
use super::header::{all_different, derived};
use super::shape::{Case, Names, Shape};
use crate::commands::Command;
use crate::error::Located;
use crate::{Context, Entry, Mistake, Origin, Result};
use peri_kernel::{Constant, Kind, Name, Subst, Term, Thm, Type};
use peri_syntax::{Declaration, Span};
use peri_tactics::knowledge::Datatype;
use peri_tactics::logic::*;

pub(crate) fn constructors(command: &mut Command<'_>) -> Result<()> {
    let mut written = vec![command.constant()?];
    while command.parser.eat(",") {
        written.push(command.constant()?);
    }
    all_different("constructor", written.iter().map(|(constant, span)| (constant.name(), *span)))?;
    command.parser.expect("with")?;
    let (induct, induct_span) = theorem(command)?;
    command.parser.expect(",")?;
    let (recursion, recursion_span) = theorem(command)?;
    command.parser.expect_end()?;

    let refused = |reason, span: Span| Mistake::Refused(reason, None).at(span);
    let ty = subject(induct.concl()).ok_or_else(|| refused("this is not an induction rule", induct_span))?;
    let is_general =
        |args: &[Type]| args.len() == ty.vars().len() && args.iter().all(|arg| as_type_app(*arg).is_none());
    let Some((op, _)) = as_type_app(ty).filter(|(_, args)| is_general(args)) else {
        return Err(refused(
            "the induction rule must be about a type applied to different type variables",
            induct_span,
        ));
    };
    if command.context.knowledge.datatype(op).is_some() {
        return Err(refused("this type already has its constructors", induct_span));
    }
    let (mut cases, mut steps) = (Vec::new(), premises(induct.concl()).into_iter());
    for (constant, span) in written {
        let case = case_of(constant, ty, steps.next()).at(span)?;
        cases.push(case.ok_or_else(|| refused("this does not build the type of the induction rule", span))?);
    }
    let shape = Shape { ty, cases };
    let expected = shape.induction_statement().at(induct_span)?;
    let induct = stating(&induct, &expected).ok_or_else(|| Mistake::MustState(expected).at(induct_span))?;
    let expected = shape.recursion_claim().and_then(|claim| mk_foralls(&shape.recursion_steps(), claim));
    let expected = expected.at(recursion_span)?;
    let recursion = stating(&recursion, &expected).ok_or_else(|| Mistake::MustState(expected).at(recursion_span))?;
    FreeType { shape, induct, recursion }.register(op.name(), &mut command.context, &command.origin).at(induct_span)
}

fn theorem(command: &mut Command<'_>) -> Result<(Thm, Span)> {
    let (name, span) = command.parser.name()?;
    match &command.context.facts_named(name, span)?[..] {
        [fact] => Ok((fact.thm.clone(), span)),
        _ => Err(Mistake::Refused("one theorem is needed, not a set of them", None).at(span)),
    }
}

/// The type that `p` is about in `∀ p • …`.
fn subject(induct: &Term) -> Option<Type> {
    let (property, _) = as_forall(induct)?.ty().as_fun()?;
    Some(property.as_fun()?.0)
}

/// The steps of an induction rule. They are only read for the names that they bind.
fn premises(induct: &Term) -> Vec<&Term> {
    let first = binder(induct).and_then(|(_, body)| as_imp(body));
    std::iter::successors(first, |(_, rest)| as_imp(rest)).map(|(step, _)| step).collect()
}

fn binder(universal: &Term) -> Option<(Name, &Term)> {
    match as_forall(universal)?.kind() {
        Kind::Abs(name, body) => Some((*name, body)),
        _ => None,
    }
}

/// `constant` as a constructor of `ty`, with its arguments named as in the induction's `step`.
fn case_of(constant: Constant, ty: Type, step: Option<&Term>) -> peri_tactics::Result<Option<Case>> {
    let ((params, result), mut types) = (split_function(constant.ty()), Vec::new());
    if as_type_app(result).is_none() || !result.matches(ty, &mut types) || constant.ty().vars().len() != types.len() {
        return Ok(None);
    }
    let bound = std::iter::successors(step.and_then(binder), |(_, body)| binder(body)).map(|(name, _)| name);
    let (hints, mut names) = (bound.chain(std::iter::repeat("x".into())), Names::default());
    let args = params.iter().zip(hints).map(|(param, hint)| names.variable(hint, param.subst(&types))).collect();
    Case::new(Term::constant(constant, constant.ty().subst(&types))?, args).map(Some)
}

/// The theorem, with its type variables renamed so that it says `expected`.
fn stating(thm: &Thm, expected: &Term) -> Option<Thm> {
    let (own, wanted) = (thm.concl().type_vars(), expected.type_vars());
    let types = own.into_iter().zip(wanted.into_iter().map(Type::var)).collect();
    thm.subst(&Subst { types, terms: Vec::new() }).ok().filter(|thm| thm.concl() == expected && thm.hyps().is_empty())
}

impl FreeType {
    /// Derives what the tactics need, under names that start with `name` or with a constructor's.
    pub(super) fn register(self, name: Name, context: &mut Context, origin: &Origin) -> peri_tactics::Result<()> {
        let ty = self.shape.ty;
        let (op, _) =
            as_type_app(ty).ok_or_else(|| peri_tactics::Error::shape("an induction rule", self.induct.concl()))?;
        let constructors: Vec<Constant> =
            self.shape.cases.iter().filter_map(|case| as_constant(&case.constructor)).collect();
        let (cases, tags) = (self.cases()?, self.tags(hidden(name, "tag"))?);
        context.add_theorem(derived(name, "cases"), cases.clone(), &[], origin);
        for (constructor, law) in constructors.iter().zip(self.injectivity()?) {
            if let Some(law) = law {
                context.add_theorem(derived(constructor.name(), "inject"), law, &["simp".into()], origin);
            }
        }
        for (role, law) in ["forall", "exists"].into_iter().zip(self.splits()?.into_iter().flatten()) {
            context.add_theorem(derived(name, role), law, &["split".into()], origin);
        }
        let FreeType { induct, recursion, .. } = self;
        context.declare(Declaration::Constructors(constructors.clone()));
        context.add(Entry::Datatype(Datatype { op, constructors, cases, induct, recursion, tags }));
        Ok(())
    }
}
