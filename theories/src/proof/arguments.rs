//! Reading the arguments of a tactic, each by its sort.

use super::facts::FactExpr;
use super::scope::Scope;
use super::statement::key;
use super::tactic::Tactic;
use super::tactics::RustTactic;
use peri_kernel::Name;
use peri_syntax::ast::Expr;
use peri_syntax::{ErrorKind, Parser};
use std::sync::Arc;

/// What a tactic's arguments are. Where a parameter is used in two ways, the later sort serves both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    Terms,
    Facts,
    Names,
    Tactics,
}

pub(super) enum Value {
    Fact(FactExpr),
    Term(Expr),
    Name(Name),
    Tactic(Arc<Tactic>),
    /// A parameter that a definition passes to itself before its sort is known.
    Param(Name),
}

impl Value {
    fn parse(parser: &mut Parser<'_>, scope: &mut Scope<'_>, sort: Sort) -> peri_syntax::Result<Value> {
        Ok(match sort {
            Sort::Facts => Value::Fact(FactExpr::parse(parser).inspect(|fact| fact.note_names(scope))?),
            Sort::Terms => Value::Term(parser.term().inspect(|term| scope.note_term(term))?),
            Sort::Names => Value::Name(parser.name().inspect(|(name, span)| scope.note_name(*name, *span))?.0),
            Sort::Tactics => Value::Tactic(Arc::new(Tactic::parse(parser, scope)?)),
        })
    }
}

/// `(a, b, key: c)`
pub(super) fn keyed_arguments(
    parser: &mut Parser<'_>,
    scope: &mut Scope<'_>,
    entry: &RustTactic,
) -> peri_syntax::Result<Vec<(&'static str, Value)>> {
    let mut current = entry.takes.iter().find(|(key, _)| key.is_empty());
    parser.expect("(")?;
    parser.list_until(")", |parser| {
        let at = parser.peek().span;
        if let Some(name) = key(parser) {
            let near = entry.takes.iter().filter(|(key, _)| !key.is_empty()).map(|(key, _)| Name::new(key)).collect();
            let keyed = entry.takes.iter().find(|(key, _)| *key == name.as_str());
            current = Some(keyed.ok_or_else(|| ErrorKind::Unknown { what: "option", name, near }.at(at))?);
        }
        let (key, sort) = current.ok_or_else(|| parser.unexpected("no argument"))?;
        Ok((*key, Value::parse(parser, scope, *sort)?))
    })
}

/// One argument for each parameter, except that a last one for facts takes any number.
pub(super) fn ordered_arguments(
    parser: &mut Parser<'_>,
    scope: &mut Scope<'_>,
    params: &[(Name, Option<Sort>)],
    has_arguments: bool,
) -> peri_syntax::Result<Vec<(&'static str, Value)>> {
    let rest = params.last().filter(|(_, sort)| *sort == Some(Sort::Facts));
    let mut arguments = Vec::new();
    if has_arguments {
        parser.expect("(")?;
        while !parser.at(")") && (arguments.is_empty() || parser.eat(",")) {
            let (name, sort) =
                params.get(arguments.len()).or(rest).ok_or_else(|| parser.unexpected("no more arguments"))?;
            let passed =
                parser.name_at(0).filter(|it| scope.is_param(*it) && (parser.is_at(1, ",") || parser.is_at(1, ")")));
            let value = match (sort, passed) {
                (Some(sort), _) => Value::parse(parser, scope, *sort)?,
                (None, Some(_)) => Value::Param(parser.name()?.0),
                (None, None) => return Err(parser.unexpected(&format!("a parameter, unless `{name}` is given a sort"))),
            };
            arguments.push(("", value));
        }
    }
    if let Some((missing, _)) = params[..params.len() - usize::from(rest.is_some())].get(arguments.len()) {
        return Err(parser.unexpected(&format!("an argument for `{missing}`")));
    } else if has_arguments {
        parser.expect(")")?;
    }
    Ok(arguments)
}
