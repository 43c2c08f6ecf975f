//! `tactic name(params) = body`: a tactic that a theory defines.

use super::arguments::Sort;
use super::scope::{Param, Scope};
use super::tactic::{Tactic, refuse_reserved, tactic_name};
use super::trail::{self, Role};
use crate::commands::Command;
use crate::context::Space;
use crate::{Context, Entry, Mistake, Origin, Result};
use peri_kernel::{Name, Thm};
use peri_syntax::{ErrorKind, Parser, Span, nearest};
use std::sync::Arc;

/// The assumptions that `induct` and `have` name by themselves.
pub(crate) const GIVEN_NAMES: [&str; 2] = ["ih", "this"];

const SORTS: [(&str, Sort); 6] = [
    ("tactic", Sort::Tactics),
    ("term", Sort::Terms),
    ("fact", Sort::Facts),
    ("facts", Sort::Facts),
    ("theorem", Sort::Facts),
    ("name", Sort::Names),
];

/// A definition as it is exported and stored. Each context that takes it in reads the text again.
#[derive(Clone, Debug)]
pub struct TacticSource {
    pub name: Name,
    /// All that follows the name.
    pub text: String,
    /// The theorems that the text names, so that shadowing them later does not change the tactic.
    pub facts: Vec<NamedFact>,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub struct NamedFact {
    pub name: Name,
    pub thm: Thm,
}

pub(crate) struct Script {
    pub source: Arc<TacticSource>,
    pub(super) params: Vec<(Name, Sort)>,
    pub(super) body: Tactic,
}

pub(crate) fn tactic(command: &mut Command<'_>) -> Result<()> {
    let (name, span) = tactic_name(&mut command.parser)?;
    refuse_reserved(name, span)?;
    command.names.push(name);
    command.context.claim(Space::Tactic, name, span)?;
    let (start, mut scope) = (command.parser.peek().span, Scope::new(&command.context));
    read(name, &mut command.parser, &mut scope)?;
    let (text, facts) = (command.parser.text(command.parser.since(start)).to_owned(), named_facts(&scope)?);
    command.context.add(Entry::Tactic(Arc::new(TacticSource { name, text, facts, origin: command.origin.clone() })));
    Ok(())
}

impl Script {
    pub fn read(context: &Context, source: &Arc<TacticSource>) -> Result<Script> {
        let mut scope = Scope::new(context);
        let body = read(source.name, &mut Parser::of(context.signature(), &source.text), &mut scope)?;
        let params = scope.params.iter().map(|param| (param.name, param.sort.unwrap_or(Sort::Terms))).collect();
        Ok(Script { source: source.clone(), params, body })
    }
}

/// `(t : tactic, x y) = body`. A parameter without a sort takes it from how the body uses it.
fn read(name: Name, parser: &mut Parser<'_>, scope: &mut Scope<'_>) -> Result<Tactic> {
    scope.own = Some(name);
    let groups = if parser.eat("(") { parser.list_until(")", param_group)? } else { Vec::new() };
    for (name, span, sort) in groups.into_iter().flatten() {
        if scope.is_param(name) {
            return Err(Mistake::Repeated { what: "parameter", name }.at(span));
        } else if sort == Some(Sort::Tactics) {
            refuse_reserved(name, span)?;
        }
        trail::role(span, name, Role::Binder);
        scope.params.push(Param { name, sort, is_declared: sort.is_some() });
    }
    parser.expect("=")?;
    let body = Tactic::parse(parser, scope)?;
    parser.expect_end()?;
    Ok(body)
}

fn param_group(parser: &mut Parser<'_>) -> peri_syntax::Result<Vec<(Name, Span, Option<Sort>)>> {
    let mut names = vec![parser.name()?];
    while parser.name_at(0).is_some() {
        names.push(parser.name()?);
    }
    let sort = parser.eat(":").then(|| {
        let found = SORTS.into_iter().find(|(word, _)| parser.eat(word));
        found.map(|(_, sort)| sort).ok_or_else(|| parser.unexpected("`term`, `fact`, `tactic` or `name`"))
    });
    let sort = sort.transpose()?;
    Ok(names.into_iter().map(|(name, span)| (name, span, sort)).collect())
}

/// Assumptions and rule sets are left to be looked up at each use, since they change.
fn named_facts(scope: &Scope<'_>) -> Result<Vec<NamedFact>> {
    let (context, mut facts) = (scope.context, Vec::<NamedFact>::new());
    for (name, span) in scope.facts.iter().copied() {
        let is_assumption = scope.introduced.contains(&name) || GIVEN_NAMES.contains(&name.as_str());
        if is_assumption || facts.iter().any(|fact| fact.name == name) {
            continue;
        }
        match context.theorem_named(name) {
            Some(thm) => facts.push(NamedFact { name, thm: thm.clone() }),
            None if context.knowledge.rule_set_names().any(|set| set == name) => {}
            None => {
                let near = nearest(name, context.theorems().map(|theorem| theorem.name));
                return Err(ErrorKind::Unknown { what: "theorem", name, near }.at(span).into());
            }
        }
    }
    Ok(facts)
}
