//! What a tactic that is written in Rust is given: the goal, and its arguments read at that goal.

use super::arguments::Value;
use super::bindings::{Bindings, Closure};
use super::facts::Instances;
use super::tactic::Call;
use super::{OnGoal, then};
use crate::{Context, Mistake, Result};
use peri_kernel::{Name, Term};
use peri_syntax::ast::Expr;
use peri_tactics::{Fact, Goal, Knowledge, Progress};

/// One use of a tactic on one goal. Arguments are asked for by their key, or by `""` if they have none.
pub struct Use<'a> {
    pub context: &'a Context,
    pub knowledge: &'a Knowledge,
    pub goal: &'a Goal,
    call: &'a Call,
    bindings: &'a Bindings,
}

impl<'a> Use<'a> {
    pub(super) fn new(context: &'a Context, goal: &'a Goal, call: &'a Call, bindings: &'a Bindings) -> Use<'a> {
        Use { context, knowledge: &context.knowledge, goal, call, bindings }
    }

    fn values(&self, wanted: &'static str) -> impl Iterator<Item = &Value> {
        self.call.arguments.iter().filter(move |(key, _)| *key == wanted).map(|(_, value)| value)
    }

    pub fn facts(&self, key: &'static str) -> Result<Vec<Fact>> {
        let mut facts = Vec::new();
        for value in self.values(key) {
            let Value::Fact(written) = value else { continue };
            for fact in written.bound(self.bindings) {
                facts.extend(fact.resolve(self.context, self.goal)?);
            }
        }
        Ok(facts)
    }

    /// For each fact that is written, all its forms: one for each of its `instances` at which its values can be read.
    pub(super) fn laws(&self, key: &'static str, instances: &Instances<'_>) -> Result<Vec<Vec<Fact>>> {
        let written =
            self.values(key).filter_map(|value| if let Value::Fact(fact) = value { Some(fact) } else { None });
        let bound = written.flat_map(|fact| fact.bound(self.bindings));
        bound.map(|fact| fact.resolve_at(self.context, self.goal, instances)).collect()
    }

    pub(super) fn written_terms(&self, key: &'static str) -> impl Iterator<Item = Expr> {
        self.values(key)
            .filter_map(|value| if let Value::Term(term) = value { Some(self.bindings.term(term)) } else { None })
    }

    pub fn terms(&self, key: &'static str) -> Result<Vec<Term>> {
        self.written_terms(key).map(|term| self.context.term_in(self.goal, &term, None)).collect()
    }

    pub fn names(&self, key: &'static str) -> Vec<Name> {
        let name = |value: &Value| if let Value::Name(name) = value { Some(self.bindings.name(*name)) } else { None };
        self.values(key).filter_map(name).collect()
    }

    pub fn tactics(&self) -> impl Iterator<Item = Closure> {
        self.values("").filter_map(|value| {
            if let Value::Tactic(tactic) = value { Some(self.bindings.close(tactic)) } else { None }
        })
    }

    /// The one item that the tactic needs.
    pub fn single<T>(&self, items: impl IntoIterator<Item = T>) -> Result<T> {
        let mut items = items.into_iter();
        items
            .next()
            .filter(|_| items.next().is_none())
            .ok_or_else(|| self.refuse("this tactic takes exactly one argument"))
    }

    /// A wrong use, which `first` and `try` do not pass over.
    pub fn refuse(&self, reason: &'static str) -> crate::Error {
        Mistake::Refused(reason, None).at(self.call.span)
    }

    /// Places the outcome of the tactic itself.
    pub fn placed<T>(&self, outcome: peri_tactics::Result<T>) -> Result<T> {
        outcome.on(self.goal, self.call.span)
    }

    /// Applies `step` once for each item, each time to all goals that are left.
    pub fn for_each<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        step: impl Fn(&T, &Goal) -> peri_tactics::Result<Progress>,
    ) -> Result<Progress> {
        let start = Progress::unchanged(self.goal.clone());
        items
            .into_iter()
            .try_fold(start, |progress, item| then(progress, |_, goal| step(&item, goal).on(goal, self.call.span)))
    }
}
