//! The text of an `inductive` command, and the rules that it means. It must not know how they are given a solution.

use super::rules::{Rule, is_monotone, predicate_variables};
use crate::commands::Command;
use crate::error::Located;
use crate::packages::header::{all_different, within_limit};
use crate::proof::label;
use crate::warnings::misspelt_constructor;
use crate::{Context, Mistake, Result, Warning};
use peri_kernel::{Name, Subst, Term, Type};
use peri_syntax::ast::{Expr, Param, TypeExpr};
use peri_syntax::{Elaborator, ErrorKind, Span};
use peri_tactics::logic::*;

/// `name [attributes] (parameters) : type`
pub(super) struct Heading {
    pub name: Name,
    pub span: Span,
    pub attributes: Vec<Name>,
    params: Vec<Param>,
    ty: TypeExpr,
}

pub(super) struct WrittenRule {
    pub label: Option<(Name, Span)>,
    formula: Expr,
}

/// A rule may follow any heading, so all the headings can come first.
pub(super) fn parse(command: &mut Command<'_>) -> Result<(Vec<Heading>, Vec<WrittenRule>)> {
    let (mut headings, mut rules) = (Vec::new(), Vec::new());
    while headings.is_empty() || command.parser.eat("and") {
        let (name, span) = command.new_name()?;
        let (attributes, params) = (command.attributes()?, command.parser.params()?);
        command.parser.expect(":")?;
        headings.push(Heading { name, span, attributes, params, ty: command.parser.ty()? });
        while command.parser.eat("|") {
            let start = command.parser.peek().span;
            let label = label(&mut command.parser).map(|name| (name, start));
            command.names.extend(label.map(|(name, _)| name));
            rules.push(WrittenRule { label, formula: command.parser.term()? });
        }
    }
    if rules.is_empty() || !command.parser.at_end() {
        return Err(command.parser.unexpected("`|` and a rule").into());
    }
    within_limit("the number of rules", rules.iter().map(|rule| rule.formula.span))?;
    within_limit("the number of predicates", headings.iter().map(|heading| heading.span))?;
    all_different("predicate", headings.iter().map(|heading| (heading.name, heading.span)))?;
    let names = headings.iter().map(|heading| (heading.name, heading.span));
    all_different("name", names.chain(rules.iter().filter_map(|rule| rule.label)))?;
    Ok((headings, rules))
}

fn refuse(reason: &'static str, span: Span) -> crate::Error {
    Mistake::Refused(reason, None).at(span)
}

/// What the rules are read with.
pub(super) struct Reader<'c> {
    context: &'c Context,
    pub parameters: Vec<Term>,
    /// The predicates as they are written, with their parameters.
    named: Vec<Term>,
    /// And as the rules speak of them, without.
    pub predicates: Vec<Term>,
}

impl<'c> Reader<'c> {
    pub fn new(context: &'c Context, headings: &[Heading]) -> Result<Reader<'c>> {
        let mut elaborator = Elaborator::new(context.signature(), &[]);
        let first = &headings[0].params;
        let (drafts, mut types) = (context.declare_params(&mut elaborator, first)?, Vec::new());
        for heading in headings {
            if !heading.params.iter().map(|param| param.name).eq(first.iter().map(|param| param.name)) {
                return Err(refuse(
                    "predicates that are declared together must have the same parameters",
                    heading.span,
                ));
            }
            for (param, draft) in heading.params.iter().zip(&drafts) {
                if let (Some(written), peri_syntax::Draft::Var(_, ty)) = (&param.ty, draft) {
                    let own = elaborator.written_type(written)?;
                    elaborator.require(&own, ty, param.span)?;
                }
            }
            types.push(elaborator.written_type(&heading.ty)?);
        }
        elaborator.finish()?;
        let parameters = drafts.iter().map(|draft| elaborator.build(draft)).collect::<peri_syntax::Result<Vec<_>>>()?;
        let (types, mut named) = (Vec::from_iter(types.iter().map(|ty| elaborator.resolve(ty))), Vec::<Term>::new());
        for (heading, ty) in headings.iter().zip(&types) {
            let whole = function_type(&Vec::from_iter(parameters.iter().map(Term::ty)), *ty);
            let (own, others) = (whole.vars(), named.first().map_or(whole, Term::ty).vars());
            if ty.as_fun().is_none() || split_function(*ty).1 != Type::bool() {
                return Err(refuse("an inductive predicate needs a type such as `nat → bool`", heading.ty.span));
            } else if own.len() != others.len() || own.iter().any(|var| !others.contains(var)) {
                let reason = "predicates that are declared together must have the same type variables";
                return Err(refuse(reason, heading.ty.span));
            }
            named.push(Term::var(heading.name, whole));
        }
        Ok(Reader { context, parameters, named, predicates: predicate_variables(types) })
    }

    /// With a warning for each variable that was probably meant as a constructor.
    pub fn rule(&self, written: &WrittenRule, warnings: &mut Vec<Warning>) -> Result<Rule> {
        let (span, knowledge) = (written.formula.span, &self.context.knowledge);
        let (formula, variables) = self.elaborated(&written.formula)?;
        let rule = self.taken_apart(&self.without_parameters(&formula, span)?, span)?;
        for premise in &rule.premises {
            if !is_monotone(knowledge, &self.predicates, premise).at(span)? {
                let reason = "this rule is not plainly monotone: in a premise, the predicate may stand only under \
                              `∧`, `∨`, `∀`, `∃`, to the right of `⇒` and in the branches of `if`";
                return Err(refuse(reason, span));
            }
        }
        let known = self.named[0].ty().vars();
        if formula.type_vars().iter().any(|var| !known.contains(var)) {
            let reason = "this rule has a type that the predicate's own type does not determine; write it in";
            return Err(refuse(reason, span));
        }
        for variable in &rule.variables {
            let place = variables.iter().find(|param| Some(param.name) == as_var(variable));
            warnings.extend(place.and_then(|param| misspelt_constructor(knowledge, variable, true, param.span)));
        }
        Ok(rule)
    }

    /// Each name that means nothing here is a variable of the rule, unless it is only ever applied.
    fn elaborated(&self, written: &Expr) -> Result<(Term, Vec<Param>)> {
        let scope = [&self.context.variables[..], &self.parameters, &self.named].concat();
        let (mut variables, mut errors) = (Vec::<Param>::new(), Vec::new());
        let formula = loop {
            let mut elaborator =
                Elaborator::new(self.context.signature(), &scope).in_context_of(&Vec::from_iter(&self.named));
            variables.iter().try_for_each(|variable| elaborator.declare(variable).map(drop))?;
            let error = match elaborator.term(written, Some(Type::bool())) {
                Ok(formula) => break formula,
                Err(error) => error,
            };
            let name = match &error.kind {
                ErrorKind::Unknown { what: "name", name, .. } if !self.context.is_broken(*name) => *name,
                ErrorKind::OutsidePredicate(name) => Name::new(name),
                _ => return Err(error.into()),
            };
            if variables.iter().any(|variable| variable.name == name) {
                return Err(error.into());
            }
            variables.push(Param { name, span: error.span, ty: None });
            errors.push(error);
        };
        let is_argument =
            |name: Name| any_part(&formula, |part| part.as_app().is_some_and(|(_, x)| as_var(x) == Some(name)));
        let is_function =
            |name: Name| any_part(&formula, |part| as_var(part) == Some(name) && part.ty().as_fun().is_some());
        match variables.iter().position(|variable| is_function(variable.name) && !is_argument(variable.name)) {
            Some(position) => Err(errors.swap_remove(position).into()),
            None => Ok((formula, variables)),
        }
    }

    fn without_parameters(&self, formula: &Term, span: Span) -> Result<Term> {
        let calls = self
            .named
            .iter()
            .map(|it| apply(it, &self.parameters))
            .collect::<peri_kernel::Result<Vec<_>>>()
            .at(span)?;
        let mut is_fixed = true;
        formula.visit(&mut |part| {
            is_fixed &= calls.contains(part) || !self.named.contains(part);
            !calls.contains(part)
        });
        if !is_fixed {
            return Err(refuse(
                "each use of the predicate must start with its parameters, just as they are named",
                span,
            ));
        }
        let ignoring = |(named, predicate): (&Term, &Term)| Ok((named.clone(), lambdas(&self.parameters, predicate)?));
        let terms =
            self.named.iter().zip(&self.predicates).map(ignoring).collect::<peri_kernel::Result<_>>().at(span)?;
        let replaced = formula.subst(&Subst { types: Vec::new(), terms }).at(span)?;
        beta_normal(&replaced).and_then(|it| Ok(rhs(&or_refl(it, &replaced)?)?.clone())).at(span)
    }

    fn taken_apart(&self, formula: &Term, span: Span) -> Result<Rule> {
        let is_own = |x: &Term| !self.parameters.contains(x) && !self.predicates.contains(x);
        let mut variables: Vec<Term> = free_vars(formula).into_iter().filter(is_own).collect();
        if variables.iter().any(|x| self.context.signature().is_dictionary(x.ty())) {
            return Err(refuse("a rule cannot use the operations of a class at a type variable", span));
        }
        let (mut premises, mut rest) = (Vec::new(), formula.clone());
        loop {
            rest = if let Some(body) = as_forall(&rest) {
                let x = fresh_argument(body, &Vec::from_iter(variables.iter().chain(&self.parameters))).at(span)?;
                variables.push(x.clone());
                body_at(body, &x).at(span)?
            } else if let Some((premise, conclusion)) = as_imp(&rest) {
                premises.extend(conjunct_terms(premise).into_iter().cloned());
                conclusion.clone()
            } else {
                break;
            };
        }
        let values: Vec<Term> = arguments(&rest).into_iter().cloned().collect();
        let Some(predicate) = self.predicates.iter().position(|predicate| predicate == head(&rest)) else {
            return Err(refuse("a rule must conclude one of the predicates that are being defined", span));
        };
        if values.iter().any(|value| self.predicates.iter().any(|predicate| value.has_free(predicate))) {
            return Err(refuse("the predicate cannot stand in an argument of the conclusion", span));
        }
        // In the order in which the conclusion has them, since `case` names them by position.
        let order = free_vars(&rest);
        variables.sort_by_key(|x| order.iter().position(|other| other == x).unwrap_or(order.len()));
        Ok(Rule { variables, premises, predicate, arguments: values })
    }
}
