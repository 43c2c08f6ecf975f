//! Questions that a user asks of a context, which leave it as it is.

mod advice;
pub(crate) mod animate;
mod find;
mod programs;

pub use advice::{Advice, Outsider};
pub use animate::{Animation, Choice, Stop};
pub use peri_tactics::computing::Computed;
pub use peri_tactics::programs::{Calculated, Ending, Path, Step};

use crate::error::Located;
use crate::{Context, Mistake, Result};
use peri_kernel::{Kind, Name, Term, Type};
use peri_syntax::ast::{Expr, ExprKind, Param};
use peri_syntax::{ErrorKind, Parser, Span};
use peri_tactics::Goal;
use peri_tactics::computing::compute;
use peri_tactics::logic::*;
use peri_tactics::machines::{Vertex, diagram};
use peri_tactics::rdes::{Calculator, NamedLoops, as_contract};

/// A name that means nothing is read as a variable if it is this short, and else as a slip.
const LONGEST_VARIABLE: usize = 2;

/// The types that an action is tried at, when no goal or abbreviation gives one.
const ACTION_TYPES: [&str; 2] = ["action(_, _)", "reactive(_, _, _)"];

/// Where the terms of a question are read: in a context, and perhaps in a goal.
pub struct Scope<'a> {
    context: &'a Context,
    goal: Goal,
}

impl<'a> Scope<'a> {
    pub fn new(context: &'a Context, goal: Option<&Goal>) -> Scope<'a> {
        let outside = || Goal { variables: context.variables.clone(), ..Goal::new(mk_true()) };
        Scope { context, goal: goal.cloned().unwrap_or_else(outside) }
    }

    pub fn context(&self) -> &'a Context {
        self.context
    }

    /// The term in `source[range]`, read as an expression over an alphabet if it must be.
    pub fn term(&self, source: &str, range: Span) -> Result<Term> {
        let written = self.parse(source, range)?;
        let plain = self.elaborate(&written, None, |_| false);
        plain.or_else(|error| self.at_written_type(&written, "expr(_, _)", |_| false).map_err(|_| error))
    }

    /// What the term in `source[range]` comes to.
    pub fn value(&self, source: &str, range: Span) -> Result<Computed> {
        compute(&self.context.knowledge, &self.term(source, range)?).at(range)
    }

    fn at_written_type(&self, written: &Expr, ty: &str, is_variable: impl Fn(Name) -> bool) -> Result<Term> {
        let ty = Parser::of(self.context.signature(), ty).ty()?;
        self.elaborate(&Expr::new(written.span, ExprKind::Typed(Box::new(written.clone()), ty)), None, is_variable)
    }

    /// The action in `source[range]`. Short names that mean nothing are variables, and a function
    /// is applied to its own parameters.
    pub fn action(&self, source: &str, range: Span) -> Result<Term> {
        let written = self.parse(source, range)?;
        let is_variable = |name: Name| name.as_str().chars().count() <= LONGEST_VARIABLE;
        let plain = self.elaborate(&written, None, is_variable).and_then(|term| self.saturated(term).at(range));
        let general = split_function(self.context.knowledge.constant("contract").at(range)?.ty()).1;
        let is_action = |ty: Type| general.matches(ty, &mut Vec::new());
        if plain.as_ref().is_ok_and(|term| is_action(term.ty()) && term.ty().vars().is_empty()) {
            return plain;
        }
        let mut known = Vec::new();
        for term in self.goal.terms() {
            term.visit(&mut |sub| {
                known.extend((is_action(sub.ty()) && !known.contains(&sub.ty())).then_some(sub.ty()));
                true
            });
        }
        known.extend(self.abbreviations().into_iter().filter(|ty| is_action(*ty)));
        let at_known = known.into_iter().map(|ty| self.elaborate(&written, Some(ty), is_variable));
        let at_open = ACTION_TYPES.iter().map(|ty| self.at_written_type(&written, ty, is_variable));
        match at_known.chain(at_open).find(Result::is_ok).unwrap_or(plain)? {
            term if is_action(term.ty()) => Ok(term),
            term => Err(Mistake::Refused("this is not an action", Some(term)).at(written.span)),
        }
    }

    /// The pre-, peri- and postcondition of `action`, as `rdes_simp` gives them.
    pub fn contract(&self, action: &Term, span: Span) -> Result<Vec<Term>> {
        let knowledge = &self.context.knowledge;
        let calculated = Calculator::new(knowledge, &[], &self.goal).and_then(|mut it| it.specification(action));
        let written = calculated.and_then(|thm| as_contract(knowledge, rhs(&thm)?)).at(span)?;
        let parts = arguments(rhs(&written).at(span)?);
        Ok(parts[parts.len().saturating_sub(3)..].iter().copied().cloned().collect())
    }

    /// Likewise, with `loop1`, `loop2`, … for its loops. One round of each follows the three parts, as a postcondition.
    pub fn contract_and_rounds(&self, action: &Term, span: Span) -> Result<Vec<Term>> {
        let knowledge = &self.context.knowledge;
        let mut calculator = Calculator::new(knowledge, &[], &self.goal).at(span)?;
        calculator.allow_silent_loops();
        let calculated = calculator.specification(action).and_then(|thm| NamedLoops::of(knowledge, rhs(&thm)?));
        let mut shown = Vec::new();
        for specification in calculated.at(span)? {
            let written = as_contract(knowledge, &specification).at(span)?;
            let (parts, wanted) = (arguments(rhs(&written).at(span)?), if shown.is_empty() { 3 } else { 1 });
            shown.extend(parts[parts.len().saturating_sub(wanted)..].iter().copied().cloned());
        }
        Ok(shown)
    }

    /// The minimised machine of the action in `source[range]`.
    pub fn diagram(&self, source: &str, range: Span) -> Result<Vec<Vertex>> {
        diagram(&self.context.knowledge, &self.action(source, range)?).at(range)
    }

    fn parse(&self, source: &str, range: Span) -> Result<Expr> {
        let mut parser = Parser::new(self.context.signature(), source, range);
        let written = parser.term()?;
        parser.expect_end()?;
        Ok(written)
    }

    /// The types without parameters that have a name, those of this theory first, the newest first.
    fn abbreviations(&self) -> Vec<Type> {
        let mut names: Vec<Name> = self.context.signature().type_names().collect();
        let place = |name: &Name| {
            self.context.type_origin(*name).map(|origin| (origin.theory == self.context.name().as_str(), origin.line))
        };
        names.sort_by_key(|name| std::cmp::Reverse((place(name), *name)));
        let types = names.into_iter().filter_map(|name| self.context.signature().named_type(name));
        types.filter(|(params, _)| params.is_empty()).map(|(_, ty)| ty).collect()
    }

    /// Each unknown name that `is_variable` accepts becomes a variable.
    fn elaborate(&self, written: &Expr, ty: Option<Type>, is_variable: impl Fn(Name) -> bool) -> Result<Term> {
        let mut variables: Vec<Param> = Vec::new();
        loop {
            let mut elaborator = self.context.elaborator(&self.goal, &[]);
            variables.iter().try_for_each(|variable| elaborator.declare(variable).map(drop))?;
            match elaborator.term(written, ty) {
                Err(peri_syntax::Error { span, kind: ErrorKind::Unknown { name, .. } })
                    if is_variable(name) && variables.iter().all(|old| old.name != name) =>
                {
                    variables.push(Param { name, span, ty: None });
                }
                outcome => return Ok(outcome?),
            }
        }
    }

    /// `term` applied to variables, named as in its definition, until it is no function.
    fn saturated(&self, mut term: Term) -> peri_tactics::Result<Term> {
        let definition = as_constant(head(&term)).and_then(|constant| self.context.knowledge.equations(constant));
        let (mut names, mut body) = (Vec::new(), definition.map(|thm| thm.concl()));
        while let Some(Kind::Abs(name, inner)) = body.and_then(as_forall).map(Term::kind) {
            names.push(*name);
            body = Some(inner);
        }
        let mut names = names.into_iter().rev().take(split_function(term.ty()).0.len()).rev();
        while let Some((domain, _)) = term.ty().as_fun() {
            term = Term::app(&term, &fresh_var(names.next().unwrap_or("v".into()), domain, &[&term]))?;
        }
        Ok(term)
    }
}
