//! Tactics as they are written: a name with arguments, and `t1 ; t2` for `t2` on all that `t1` leaves.

use super::arguments::{Sort, Value, keyed_arguments, ordered_arguments};
use super::bindings::Bindings;
use super::matching::Matching;
use super::scope::Scope;
use super::script::Script;

use super::tactics::{RustTactic, TACTICS, YIELDING};
use super::trail::{self, Role};
use super::usage::Use;
use super::{OnGoal, then};
use crate::{Context, Mistake, Result};
use peri_kernel::Name;

use peri_syntax::{ErrorKind, Parser, Span, nearest};
use peri_tactics::{Goal, Progress, limits};
use std::sync::Arc;

/// A tactic that a context has under a name.
#[derive(Clone)]
pub(crate) enum Named {
    Rust(RustTactic),
    Script(Arc<Script>),
}

enum Callee {
    Named(Named),
    /// The tactic that is being defined.
    Own,
    Param,
    Match(Matching),
}

pub(super) struct Call {
    name: Name,
    callee: Callee,
    pub span: Span,
    /// Each under the key that came last before it, or under `""`.
    pub arguments: Vec<(&'static str, Value)>,
}

pub(super) struct Tactic {
    pub span: Span,
    calls: Vec<Call>,
}

impl Tactic {
    pub fn parse(parser: &mut Parser<'_>, scope: &mut Scope<'_>) -> peri_syntax::Result<Tactic> {
        let start = parser.peek().span;
        let part = |parser: &mut Parser<'_>| {
            let calls = match parser.eat("(") {
                true => Tactic::parse(parser, scope).and_then(|inner| parser.expect(")").map(|()| inner.calls)),
                false => Call::parse(parser, scope).map(|call| vec![call]),
            };
            scope.recovered(parser, calls).map(Option::unwrap_or_default)
        };
        let calls = parser.nested(|parser| parser.separated(";", part))?.into_iter().flatten().collect();
        Ok(Tactic { span: parser.since(start), calls })
    }

    pub fn run(&self, context: &Context, goal: &Goal) -> Result<Progress> {
        self.run_on(context, &Bindings::default(), Progress::unchanged(goal.clone()))
    }

    /// On all the goals of `start`.
    pub fn run_on(&self, context: &Context, bindings: &Bindings, start: Progress) -> Result<Progress> {
        self.calls.iter().try_fold(start, |progress, call| {
            let next = match call.name.as_str() {
                "each" => call.run_each(context, bindings, progress)?,
                _ => then(progress, |_, goal| call.run(context, bindings, goal))?,
            };
            if !bindings.is_in_definition() {
                trail::stage(self.span, call.span.end, &next.goals);
            }
            Ok(next)
        })
    }

    /// Whether, as a step of a block, it works on all goals rather than on the first.
    pub fn takes_all_goals(&self) -> bool {
        self.calls.first().is_some_and(|call| ["all", "each"].contains(&call.name.as_str()))
    }

    /// Whether it is one call of one of these tactics, with no arguments.
    pub fn is_only(&self, names: &[&str]) -> bool {
        matches!(&self.calls[..], [call] if call.arguments.is_empty() && names.contains(&call.name.as_str()))
    }

    pub fn last_name(&self) -> &'static str {
        self.calls.last().map_or("by", |call| call.name.as_str())
    }
}

/// No theory may give a built-in word to a tactic as its name.
pub(crate) fn refuse_reserved(name: Name, span: Span) -> Result<()> {
    let words = TACTICS.iter().map(|entry| entry.name).chain(super::steps::KEYWORDS.iter().copied());
    if words.chain(super::matching::KEYWORDS.iter().copied()).any(|word| word == name.as_str()) {
        return Err(Mistake::Refused("this name is built in, and keeps its meaning", None).at(span));
    }
    Ok(())
}

fn yielding(name: Name) -> Option<Named> {
    YIELDING.iter().find(|entry| entry.name == name.as_str()).copied().map(Named::Rust)
}

/// A name in which `-` may stand for `_`.
pub(super) fn tactic_name(parser: &mut Parser<'_>) -> peri_syntax::Result<(Name, Span)> {
    let (first, start) = parser.name().map_err(|_| parser.unexpected("a tactic"))?;
    let mut name = first.to_string();
    while parser.peek().touches && parser.peek_at(1).touches && parser.eat("-") {
        name = format!("{name}_{}", parser.name()?.0);
    }
    Ok((Name::new(&name), parser.since(start)))
}

impl Call {
    fn parse(parser: &mut Parser<'_>, scope: &mut Scope<'_>) -> peri_syntax::Result<Call> {
        let (name, span) = tactic_name(parser)?;
        trail::role(span, name, Role::Tactic);
        let callee = match TACTICS.iter().find(|entry| entry.name == name.as_str()) {
            _ if name.as_str() == "match" => Callee::Match(Matching::parse(parser, scope)?),
            Some(entry) => Callee::Named(Named::Rust(*entry)),
            None if scope.note(name, Sort::Tactics) => Callee::Param,
            None if scope.own == Some(name) => Callee::Own,
            None => Callee::Named(scope.context.tactic(name).cloned().or_else(|| yielding(name)).ok_or_else(|| {
                let built_in = TACTICS.iter().chain(YIELDING).map(|entry| entry.name.into());
                let known = built_in.chain(scope.context.tactic_names());
                ErrorKind::Unknown { what: "tactic", name, near: nearest(name, known) }.at(span)
            })?),
        };
        let has_arguments = !parser.peek().starts_line && parser.at("(");
        let arguments = match &callee {
            Callee::Named(Named::Rust(entry)) if has_arguments => keyed_arguments(parser, scope, entry)?,
            Callee::Named(Named::Script(script)) => {
                let params: Vec<_> = script.params.iter().map(|(name, sort)| (*name, Some(*sort))).collect();
                ordered_arguments(parser, scope, &params, has_arguments)?
            }
            Callee::Own => ordered_arguments(parser, scope, &scope.params(), has_arguments)?,
            _ => Vec::new(),
        };
        Ok(Call { name, callee, span: parser.since(span), arguments })
    }

    fn run(&self, context: &Context, bindings: &Bindings, goal: &Goal) -> Result<Progress> {
        limits::tick().on(goal, self.span)?;
        tracing::debug!(tactic = self.name.as_str());
        let script = match &self.callee {
            Callee::Named(Named::Rust(entry)) => {
                let accepts = |label: &str| !bindings.is_in_definition() && entry.takes.iter().any(|it| it.0 == label);
                return trail::inferring(self.span, accepts, || (entry.run)(&Use::new(context, goal, self, bindings)));
            }
            Callee::Match(matching) => return matching.run(context, bindings, goal, self.span),
            Callee::Param => return bindings.tactic(self.name, self.span)?.run(context, goal),
            Callee::Named(Named::Script(script)) => script,
            Callee::Own => bindings.script(self.span)?,
        };
        let inner = bindings.enter(script, &self.arguments, self.span)?;
        // The places in a definition are in a text that the reader of this one does not see.
        let outcome = script.body.run_on(context, &inner, Progress::unchanged(goal.clone()));
        outcome.map_err(|error| error.mistake.at(self.span))
    }

    /// `each(t1, t2)` gives the first goal to `t1` and the second to `t2`.
    fn run_each(&self, context: &Context, bindings: &Bindings, progress: Progress) -> Result<Progress> {
        if progress.goals.len() != self.arguments.len() {
            let reason = format!("it has {} tactics for {} goals", self.arguments.len(), progress.goals.len());
            let error = peri_tactics::Error::Inapplicable { tactic: "each", reason };
            return Err(Mistake::Tactic(error, progress.goals.first().cloned()).at(self.span));
        }
        then(progress, |position, goal| {
            let usage = Use::new(context, goal, self, bindings);
            usage.single(usage.tactics().nth(position))?.run(context, goal)
        })
    }
}
