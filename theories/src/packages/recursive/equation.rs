//! The equations of a `recursive` definition, from their text to one clause for each constructor.

use crate::error::Located;
use crate::packages::names::theorem;
use crate::proof::label;
use crate::warnings::misspelt_constructor;
use crate::{Mistake, Result, Warning};
use peri_kernel::{Constant, Name, Subst, Term, Thm};
use peri_syntax::ast::{Expr, ExprKind, Param};
use peri_syntax::patterns::is_wildcard;
use peri_syntax::{Draft, Elaborator, ErrorKind, Parser, Span};
use peri_tactics::Knowledge;
use peri_tactics::knowledge::Datatype;
use peri_tactics::logic::*;

pub(super) struct Written {
    pub label: Option<Name>,
    pub start: Span,
    pub left: Expr,
    right: Expr,
}

pub(super) struct Equation {
    pub label: Option<Name>,
    pub arguments: Vec<(Term, Span)>,
    pub right: (Term, Span),
}

/// What `true` and `false` are in a pattern.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Truths {
    Values,
    Variables,
}

/// An equation whose recursive argument is a constructor applied to variables.
pub(super) struct Clause {
    pub label: Option<Name>,
    pub constructor: Constant,
    /// `⊢ the argument as it was written = C(x, y)`
    pub pattern: Thm,
    pub arguments: Vec<Term>,
    pub right: Term,
    pub right_span: Span,
}

fn refuse(reason: &'static str, span: Span) -> crate::Error {
    Mistake::Refused(reason, None).at(span)
}

impl Written {
    pub fn parse(parser: &mut Parser<'_>) -> peri_syntax::Result<Written> {
        let start = parser.peek().span;
        let (label, left) = (label(parser), parser.pattern()?);
        if !["=", "≡", "⟺", "⇔"].iter().any(|symbol| parser.eat(symbol)) {
            return Err(parser.unexpected("`=`"));
        }
        Ok(Written { label, start, left, right: parser.term()? })
    }

    pub fn has_wildcard(&self) -> bool {
        let mut names = Vec::new();
        self.left.names(&mut names);
        names.iter().any(|(name, _)| is_wildcard(*name))
    }

    /// The right side may call the `others` too.
    pub fn elaborate(
        &self,
        knowledge: &Knowledge,
        function: &Term,
        others: &[Term],
        truths: Truths,
    ) -> Result<Equation> {
        let patterns = match &self.left.kind {
            ExprKind::Call(head, patterns) if matches!(head.kind, ExprKind::Name(name) if Some(name) == as_var(function)) => {
                patterns
            }
            _ => return Err(refuse("the left side must apply the function that is being defined", self.left.span)),
        };
        let (signature, mut variables) = (&knowledge.signature, Vec::new());
        variables.extend(as_var(function).map(|name| Param { name, span: self.left.span, ty: None }));
        patterns.iter().try_for_each(|pattern| signature.pattern_variables(pattern, &mut variables))?;
        if truths == Truths::Variables {
            let mut names = Vec::new();
            self.left.names(&mut names);
            for (name, span) in names.into_iter().filter(|(name, _)| ["true", "false"].contains(&name.as_str())) {
                if variables.iter().any(|earlier| earlier.name == name && earlier.span != span) {
                    return Err(ErrorKind::BoundTwice(name).at(span).into());
                } else if !signature.constant(name).is_some_and(|it| knowledge.is_constructor(it)) {
                    variables.push(Param { name, span, ty: None });
                }
            }
        }
        let mut elaborator = Elaborator::new(signature, &[others, std::slice::from_ref(function)].concat());
        variables.iter().skip(1).try_for_each(|variable| elaborator.declare(variable).map(drop))?;
        let (mut result, mut drafts) = (function.ty(), Vec::new());
        for pattern in patterns {
            let (domain, range) =
                result.as_fun().ok_or_else(|| refuse("the function has no place for this argument", pattern.span))?;
            drafts.push((elaborator.check(pattern, &domain.into())?, pattern.span));
            result = range;
        }
        let right = (elaborator.check(&self.right, &result.into())?, self.right.span);
        elaborator.finish()?;
        let build = |(draft, span): &(Draft, Span)| Ok((elaborator.build(draft)?, *span));
        Ok(Equation {
            label: self.label,
            arguments: drafts.iter().map(build).collect::<Result<_>>()?,
            right: build(&right)?,
        })
    }

    /// The variables of the patterns that were probably meant as constructors.
    pub fn slips(&self, knowledge: &Knowledge, equation: &Equation) -> Vec<Warning> {
        let mut names = Vec::new();
        self.left.names(&mut names);
        let slip = |variable: Term| {
            let (_, span) = names.iter().find(|(name, _)| Some(*name) == as_var(&variable))?;
            misspelt_constructor(knowledge, &variable, equation.right.0.has_free(&variable), *span)
        };
        equation.arguments.iter().flat_map(|(pattern, _)| free_vars(pattern)).filter_map(slip).collect()
    }
}

impl Equation {
    /// A variable at `position` stands for each constructor that no `earlier` clause has.
    pub fn clauses(
        &self,
        knowledge: &Knowledge,
        datatype: &Datatype,
        position: usize,
        earlier: &[Clause],
    ) -> Result<Vec<Clause>> {
        let last = self.arguments.last().map_or(self.right.1, |(_, span)| *span);
        let (argument, span) =
            self.arguments.get(position).ok_or_else(|| refuse("this equation has too few arguments", last))?;
        let patterns = match as_var(argument) {
            Some(_) => {
                datatype.constructors.iter().map(|constructor| self.general_pattern(*constructor, argument)).collect()
            }
            None => as_constructor(knowledge, argument).map(|pattern| vec![pattern]),
        };
        let mut clauses = Vec::new();
        for pattern in patterns.at(*span)? {
            let (written, built) = pattern.sides().at(*span)?;
            let constructor = as_constant(head(built)).filter(|constant| datatype.constructors.contains(constant));
            let Some(constructor) =
                constructor.filter(|_| arguments(built).into_iter().all(|part| as_var(part).is_some()))
            else {
                return Err(refuse("a pattern must be one constructor applied to variables", *span));
            };
            if earlier.iter().all(|clause| clause.constructor != constructor) {
                let terms = as_var(argument).map(|_| (argument.clone(), written.clone())).into_iter().collect();
                let right = self.right.0.subst(&Subst { types: Vec::new(), terms }).at(*span)?;
                let mut arguments: Vec<Term> = self.arguments.iter().map(|(argument, _)| argument.clone()).collect();
                arguments[position] = written.clone();
                clauses.push(Clause {
                    label: self.label,
                    constructor,
                    pattern,
                    arguments,
                    right,
                    right_span: self.right.1,
                });
            }
        }
        if clauses.is_empty() {
            Err(refuse("this equation can never apply: an earlier one already covers this case", *span))
        } else {
            Ok(clauses)
        }
    }

    /// `⊢ C(x, y) = C(x, y)`, for new variables and at the type of `variable`.
    fn general_pattern(&self, constructor: Constant, variable: &Term) -> peri_tactics::Result<Thm> {
        let mut types = Vec::new();
        split_function(constructor.ty()).1.matches(variable.ty(), &mut types);
        let mut pattern = Term::constant(constructor, constructor.ty().subst(&types))?;
        while let Some((domain, _)) = pattern.ty().as_fun() {
            let taken: Vec<&Term> =
                self.arguments.iter().chain([&self.right]).map(|(term, _)| term).chain([&pattern]).collect();
            pattern = Term::app(&pattern, &fresh_var("x".into(), domain, &taken))?;
        }
        Ok(Thm::refl(&pattern)?)
    }
}

/// `⊢ n + 1 = Suc(n)`, or else `⊢ pattern = pattern`.
fn as_constructor(knowledge: &Knowledge, pattern: &Term) -> peri_tactics::Result<Thm> {
    if let ([n, _], Ok(law)) = (arguments(pattern).as_slice(), knowledge.theorem(theorem::Suc_eq))
        && let Ok(equation) = spec(&law, n)
        && rhs(&equation)? == pattern
    {
        return Ok(equation.sym()?);
    }
    Ok(Thm::refl(pattern)?)
}
