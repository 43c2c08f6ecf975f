//! A condition, and the statement of each of its parts. It must not know how a part is proved.

use super::Part;
use super::names::constant;
use crate::error::Located;
use crate::{Context, Error, Mistake, Result};
use peri_kernel::{Name, Term, Thm, Type};
use peri_syntax::ast::{Expr, ExprKind};
use peri_syntax::{Elaborator, Span};
use peri_tactics::basic::intro;
use peri_tactics::logic::*;
use peri_tactics::{Fact, Goal, Knowledge, Progress, closure};

pub(super) struct Condition {
    pub name: Name,
    pub span: Span,
    /// The parameters before the predicate. Every theorem holds for all their values.
    pub params: Vec<Term>,
    /// The constant, applied to `params`.
    pub function: Term,
    pub argument: Term,
    /// `⊢ function(argument) = body`
    pub unfolded: Thm,
    pub definition: Fact,
}

/// `∀ variables • premises ⟹ conclusion`, about one value of the condition's parameters.
#[derive(Clone)]
pub(super) struct Claim {
    pub variables: Vec<Term>,
    pub premises: Vec<Term>,
    pub conclusion: Term,
}

pub(super) fn not_a_condition(span: Span) -> Error {
    Mistake::Refused("a healthiness condition takes a predicate last, and gives one of the same type", None).at(span)
}

/// A constant of the library, applied.
pub(super) fn call(knowledge: &Knowledge, name: &str, args: &[&Term]) -> peri_tactics::Result<Term> {
    Ok(apply_constant(knowledge.constant(name)?, args.iter().copied())?)
}

impl Claim {
    pub fn plain(conclusion: Term) -> Claim {
        Claim { variables: Vec::new(), premises: Vec::new(), conclusion }
    }

    pub fn body(&self) -> peri_tactics::Result<Term> {
        mk_imps(&self.premises, self.conclusion.clone())
    }

    pub fn statement(&self) -> peri_tactics::Result<Term> {
        mk_foralls(&self.variables, self.body()?)
    }

    /// The goal, with the variables fixed and the premises assumed.
    pub fn open(&self, condition: &Condition) -> peri_tactics::Result<Progress> {
        let goal = Goal { variables: condition.params.clone(), ..Goal::new(self.statement()?) };
        let mut names = self.variables.iter().map(as_var).chain(self.premises.iter().map(|_| None));
        names.try_fold(Progress::unchanged(goal), |progress, name| progress.then(|goal| intro(goal, name)))
    }
}

impl Condition {
    pub fn new(name: Name, span: Span, definition: &Thm) -> Result<Condition> {
        let (mut params, unfolded) = spec_all(definition, &[]).at(span)?;
        let (applied, _) = unfolded.concl().as_equation().ok_or_else(|| not_a_condition(span))?;
        let (function, argument) = applied.as_app().ok_or_else(|| not_a_condition(span))?;
        if params.pop().as_ref() != Some(argument) || argument.ty() != applied.ty() {
            return Err(not_a_condition(span));
        }
        let (function, argument) = (function.clone(), argument.clone());
        let definition = Fact::generic(name, definition.clone());
        Ok(Condition { name, span, params, function, argument, unfolded, definition })
    }

    /// A predicate variable that is not a parameter.
    pub fn unknown(&self, hint: &str) -> Term {
        fresh_var(hint.into(), self.argument.ty(), &self.params.iter().collect::<Vec<_>>())
    }

    /// `predicate is H`
    pub fn holds_of(&self, knowledge: &Knowledge, predicate: &Term) -> peri_tactics::Result<Term> {
        call(knowledge, constant::healthy, &[predicate, &self.function])
    }

    /// The constant predicate of this name, if it has an instance at the condition's type.
    pub fn constant(&self, knowledge: &Knowledge, name: &str) -> peri_tactics::Result<Term> {
        Ok(Term::constant(knowledge.constant(name)?, self.argument.ty())?)
    }

    /// `F` and `G`, if the body is `F(G(P))` and both are known to be idempotent.
    pub fn components(&self, knowledge: &Knowledge) -> peri_tactics::Result<Vec<Term>> {
        let (mut body, mut found) = (rhs(&self.unfolded)?, Vec::new());
        while *body != self.argument {
            let Some((function, inner)) = body.as_app() else { return Ok(Vec::new()) };
            let fits = function.ty() == self.function.ty() && !function.has_free(&self.argument);
            if !fits || idempotence(knowledge, function)?.is_none() {
                return Ok(Vec::new());
            }
            found.push(function.clone());
            body = inner;
        }
        Ok(if found.len() > 1 { found } else { Vec::new() })
    }

    /// `Idempotent(H)`, `Monotonic(H)` or `Continuous(H)`
    pub fn property(&self, knowledge: &Knowledge, name: &str) -> Result<Claim> {
        call(knowledge, name, &[&self.function]).map(Claim::plain).at(self.span)
    }

    /// `top(H) ≡ value`, where the value is `H(false)` unless one is written. Likewise for `bot`.
    pub fn extreme(&self, context: &Context, part: Part, written: Option<&Expr>) -> Result<Claim> {
        let knowledge = &context.knowledge;
        let value = match written {
            Some(written) => self.elaborator(context, &[]).term(written, Some(self.argument.ty()))?,
            None => {
                let plain = self
                    .constant(knowledge, if part == Part::Top { constant::pred_false } else { constant::pred_true });
                Term::app(&self.function, &plain.at(self.span)?).at(self.span)?
            }
        };
        let extreme = call(knowledge, part.word(), &[&self.function]).at(self.span)?;
        mk_eq(&extreme, &value).map(Claim::plain).at(self.span)
    }

    /// `F(G(P)) ≡ G(F(P))`
    pub fn commutation(&self, outer: &Term, inner: &Term) -> peri_tactics::Result<Claim> {
        let p = self.unknown("P");
        let composed = |f, g| Term::app(f, &Term::app(g, &p)?);
        let conclusion = mk_eq(&composed(outer, inner)?, &composed(inner, outer)?)?;
        Ok(Claim { variables: vec![p], premises: Vec::new(), conclusion })
    }

    /// That the library's binary operator of this name keeps predicates healthy. It is an error if
    /// the operator does not fit their type.
    pub fn closure_under(&self, knowledge: &Knowledge, operator: &str) -> peri_tactics::Result<Claim> {
        let (p, q) = (self.unknown("P"), self.unknown("Q"));
        let conclusion = self.holds_of(knowledge, &call(knowledge, operator, &[&p, &q])?)?;
        let premises = vec![self.holds_of(knowledge, &p)?, self.holds_of(knowledge, &q)?];
        Ok(Claim { variables: vec![p, q], premises, conclusion })
    }

    /// Closure under `P ◁ b ▷ Q`, for the guards `b` that satisfy `restriction`.
    pub fn closure_under_cond(&self, context: &Context, restriction: Option<&Expr>) -> Result<Claim> {
        let (knowledge, [p, q, b]) = (&context.knowledge, ["P", "Q", "b"].map(|hint| self.unknown(hint)));
        let read = |written| self.elaborator(context, std::slice::from_ref(&b)).term(written, Some(Type::bool()));
        let mut premises: Vec<Term> =
            restriction.map(read).transpose()?.filter(|it| !is_true(it)).into_iter().collect();
        for operand in [&p, &q] {
            premises.push(self.holds_of(knowledge, operand).at(self.span)?);
        }
        let conclusion =
            call(knowledge, constant::cond, &[&p, &b, &q]).and_then(|cond| self.holds_of(knowledge, &cond));
        Ok(Claim { variables: vec![p, q, b], premises, conclusion: conclusion.at(self.span)? })
    }

    /// The statements of closure under the conditional that fit the type, the strongest first: for
    /// any guard, for one with no dashed variable, and for one that reads the state only.
    pub fn closures_under_cond(&self, context: &Context) -> Vec<Claim> {
        let span = self.span;
        let b = || Expr::new(span, ExprKind::Name(as_var(&self.unknown("b")).unwrap_or("b".into())));
        let undashed = Expr::library(span, constant::unrest, [Expr::library(span, constant::primed, []), b()]);
        let restrictions = [None, Some(undashed), Some(Expr::library(span, constant::ReadsState, [b()]))];
        let fitting = restrictions.iter().filter_map(|it| self.closure_under_cond(context, it.as_ref()).ok());
        // The elaborator may also place a restriction by narrowing it to a part of the alphabet.
        let is_direct = |claim: &Claim| {
            claim.premises.iter().all(|it| arguments(it).iter().any(|arg| claim.variables.contains(arg)))
        };
        fitting.filter(is_direct).collect()
    }

    fn elaborator<'c>(&self, context: &'c Context, extra: &[Term]) -> Elaborator<'c> {
        let scope = [&self.params[..], extra].concat();
        Elaborator::new(context.signature(), &scope).in_context_of(&[&self.argument])
    }
}

/// `⊢ Idempotent(function)`, if it is a declared condition.
pub(super) fn idempotence(knowledge: &Knowledge, function: &Term) -> peri_tactics::Result<Option<Thm>> {
    closure::prove(knowledge, &[], &[], &call(knowledge, constant::Idempotent, &[function])?)
}
