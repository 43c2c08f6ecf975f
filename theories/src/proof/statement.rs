//! What `theorem` and `have` state: parameters, assumptions and a claim.

use super::trail::{self, Role};
use crate::error::Located;
use crate::{Context, Result};
use peri_kernel::{Name, Term};
use peri_syntax::ast::{Expr, Param};
use peri_syntax::{Elaborator, MAX_PARTS, Parser, Span, Ty};
use peri_tactics::basic::intro;
use peri_tactics::logic::{as_var, mk_foralls, mk_imp};
use peri_tactics::{Goal, Progress};

pub(crate) struct Statement {
    params: Vec<Param>,
    assumptions: Vec<(Option<Name>, Expr)>,
    pub claim: Expr,
}

pub(crate) struct Opened {
    pub statement: Term,
    /// The goal, with the statement's parameters fixed and its assumptions made.
    pub progress: Progress,
    pub guessed_subtraction: Option<Span>,
}

/// `name :` before a term, if it is there. After `assumes` it is a label only if another `:`
/// follows, since `assumes p : q` assumes the variable `p`.
pub(crate) fn label(parser: &mut Parser<'_>) -> Option<Name> {
    before_colon(parser, Role::Binder)
}

/// `name :` before an argument, if it is there.
pub(super) fn key(parser: &mut Parser<'_>) -> Option<Name> {
    before_colon(parser, Role::Key)
}

fn before_colon(parser: &mut Parser<'_>, role: Role) -> Option<Name> {
    let name = parser.name_at(0).filter(|_| parser.is_at(1, ":"))?;
    trail::role(parser.advance().span, name, role);
    parser.advance();
    Some(name)
}

/// Tells the trail that the proof which follows has these variables.
pub(super) fn bound(params: Vec<Param>) -> Vec<Param> {
    params.iter().for_each(|param| trail::role(param.span, param.name, Role::Binder));
    params
}

impl Statement {
    /// `(params) assumes h : A, B : claim`
    pub fn parse(parser: &mut Parser<'_>) -> peri_syntax::Result<Statement> {
        let (params, mut assumptions) = (bound(parser.params()?), Vec::new());
        if parser.eat("assumes") {
            loop {
                parser.at_most(MAX_PARTS, "the number of assumptions", assumptions.len() + 1)?;
                let start = parser.peek().span;
                let (name, term) = (label(parser), parser.term()?);
                if let Some(name) = name.filter(|_| !parser.at(",") && !parser.at(":")) {
                    assumptions.push((None, Expr::new(start, peri_syntax::ast::ExprKind::Name(name))));
                    return Ok(Statement { params, assumptions, claim: term });
                }
                assumptions.push((name, term));
                if !parser.eat(",") {
                    break;
                }
            }
        }
        parser.expect(":")?;
        Ok(Statement { params, assumptions, claim: parser.term()? })
    }

    pub(super) fn plain(claim: Expr) -> Statement {
        Statement { params: Vec::new(), assumptions: Vec::new(), claim }
    }

    pub fn assumptions_span(&self) -> Option<Span> {
        self.assumptions.iter().map(|(_, term)| term.span).reduce(Span::to)
    }

    /// The declared variables that the statement uses are parameters too, after its own.
    pub fn open_theorem(&self, context: &Context) -> Result<Opened> {
        let elaborator = Elaborator::new(context.signature(), &context.variables);
        self.open(context, elaborator, &context.variables, &Goal::new(peri_tactics::logic::mk_true()))
    }

    pub(super) fn open_within(&self, context: &Context, goal: &Goal) -> Result<(Term, Progress)> {
        self.open(context, context.elaborator(goal, &[]), &[], goal).map(|it| (it.statement, it.progress))
    }

    fn open(
        &self,
        context: &Context,
        mut elaborator: Elaborator<'_>,
        implicit: &[Term],
        scope: &Goal,
    ) -> Result<Opened> {
        let span = self.claim.span;
        let params = context.declare_params(&mut elaborator, &self.params)?;
        let written = self.assumptions.iter().map(|(_, term)| term).chain([&self.claim]);
        let drafts =
            written.map(|term| elaborator.check(term, &Ty::bool())).collect::<peri_syntax::Result<Vec<_>>>()?;
        elaborator.finish()?;
        let build = |drafts: &[peri_syntax::Draft]| {
            drafts.iter().map(|draft| elaborator.build(draft)).collect::<peri_syntax::Result<Vec<_>>>()
        };
        let (mut variables, mut parts) = (build(&params)?, build(&drafts)?);
        let claim = parts.pop().unwrap_or_else(peri_tactics::logic::mk_true);
        let body = parts.iter().rev().try_fold(claim, |body, premise| mk_imp(premise, &body)).at(span)?;
        let used: Vec<Term> = implicit.iter().filter(|v| body.has_free(v) && !variables.contains(v)).cloned().collect();
        variables.extend(used);
        let statement = mk_foralls(&variables, body).at(span)?;

        let start = Progress::unchanged(scope.with_claim(statement.clone()));
        let mut names = variables.iter().map(as_var).chain(self.assumptions.iter().map(|(name, _)| *name));
        let progress = names.try_fold(start, |progress, name| progress.then(|goal| intro(goal, name))).at(span)?;
        Ok(Opened { statement, progress, guessed_subtraction: elaborator.guessed_subtraction() })
    }
}
