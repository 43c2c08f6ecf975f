//! What the parameters of a defined tactic, and the names of a `match`, stand for while it runs.

use super::arguments::Value;
use super::facts::FactExpr;
use super::script::Script;
use super::tactic::Tactic;
use crate::{Context, Mistake, Result};
use peri_kernel::{Name, Thm};
use peri_syntax::Span;
use peri_syntax::ast::{Expr, ExprKind};
use peri_tactics::{Goal, Progress};
use rpds::HashTrieMapSync;
use std::sync::Arc;

/// How deep the calls of defined tactics may nest.
const MAX_DEPTH: usize = 1_000;
/// A recursion may double an argument at each call, and would run out of memory before that depth.
const MAX_ARGUMENT_SIZE: usize = 100_000;

/// Terms and facts stay as they are written, and are read at the goal where they are used.
#[derive(Clone)]
pub(super) enum Binding {
    Term(Expr),
    Facts(Vec<FactExpr>),
    Name(Name),
    Tactic(Closure),
}

#[derive(Clone, Default)]
pub(super) struct Bindings {
    values: HashTrieMapSync<Name, Binding>,
    /// The definition whose body is running.
    script: Option<Arc<Script>>,
    depth: usize,
}

/// A tactic that is an argument of another.
#[derive(Clone)]
pub struct Closure {
    tactic: Arc<Tactic>,
    bindings: Bindings,
}

impl Closure {
    pub fn run(&self, context: &Context, goal: &Goal) -> Result<Progress> {
        self.tactic.run_on(context, &self.bindings, Progress::unchanged(goal.clone()))
    }

    /// The inner error is a failure that another tactic may make up for. The outer one ends the proof.
    pub fn attempt(&self, context: &Context, goal: &Goal) -> Result<Result<Progress>> {
        match self.run(context, goal) {
            Err(error) if !matches!(&*error.mistake, Mistake::Tactic(cause, _) if !cause.is_fatal()) => Err(error),
            outcome => Ok(outcome),
        }
    }

    pub(super) fn last_name(&self) -> &'static str {
        self.tactic.last_name()
    }
}

impl Bindings {
    pub fn get(&self, name: Name) -> Option<&Binding> {
        self.values.get(&name)
    }

    pub fn with(&self, name: Name, binding: Binding) -> Bindings {
        Bindings { values: self.values.insert(name, binding), ..self.clone() }
    }

    pub fn without(&self, name: Name) -> Bindings {
        Bindings { values: self.values.remove(&name), ..self.clone() }
    }

    pub fn close(&self, tactic: &Arc<Tactic>) -> Closure {
        Closure { tactic: tactic.clone(), bindings: self.clone() }
    }

    pub fn is_in_definition(&self) -> bool {
        self.script.is_some()
    }

    pub fn script(&self, span: Span) -> Result<&Arc<Script>> {
        self.script.as_ref().ok_or_else(|| Mistake::Internal("a tactic calls itself outside its body".into()).at(span))
    }

    /// The theorem that the name meant where the running tactic was defined.
    pub fn theorem(&self, name: Name) -> Option<&Thm> {
        self.script.as_ref()?.source.facts.iter().find(|fact| fact.name == name).map(|fact| &fact.thm)
    }

    pub fn tactic(&self, name: Name, span: Span) -> Result<&Closure> {
        match self.get(name) {
            Some(Binding::Tactic(closure)) => Ok(closure),
            _ => Err(Mistake::Refused("this parameter was not given a tactic", None).at(span)),
        }
    }

    pub fn name(&self, name: Name) -> Name {
        self.get(name).and_then(Binding::as_name).unwrap_or(name)
    }

    pub fn term(&self, written: &Expr) -> Expr {
        written.substituted(&|name| match self.get(name)? {
            Binding::Term(term) => Some(term.clone()),
            other => other.as_name().map(|name| Expr::new(written.span, ExprKind::Name(name))),
        })
    }

    /// The bindings for the body of `script`, when it is called from here with these arguments.
    pub fn enter(&self, script: &Arc<Script>, arguments: &[(&str, Value)], span: Span) -> Result<Bindings> {
        let exceeded = |what, limit| Err(Mistake::TacticLimit { name: script.source.name, what, limit }.at(span));
        if self.depth >= MAX_DEPTH {
            return exceeded("the depth of its calls", MAX_DEPTH);
        }
        let mut inner = Bindings { values: Default::default(), script: Some(script.clone()), depth: self.depth + 1 };
        let mut given = arguments.iter().map(|(_, value)| self.argument(value));
        for (position, (name, _)) in script.params.iter().enumerate() {
            let binding = match given.next() {
                Some(Binding::Facts(first)) if position + 1 == script.params.len() => {
                    let others =
                        given.by_ref().flat_map(|it| if let Binding::Facts(facts) = it { facts } else { Vec::new() });
                    Binding::Facts(first.into_iter().chain(others).collect())
                }
                other => other.unwrap_or(Binding::Facts(Vec::new())),
            };
            if binding.size() > MAX_ARGUMENT_SIZE {
                return exceeded("the size of an argument", MAX_ARGUMENT_SIZE);
            }
            inner.values.insert_mut(*name, binding);
        }
        Ok(inner)
    }

    fn argument(&self, value: &Value) -> Binding {
        match value {
            Value::Fact(fact) => Binding::Facts(fact.bound(self)),
            Value::Term(term) => Binding::Term(self.term(term)),
            Value::Name(name) => Binding::Name(self.name(*name)),
            Value::Tactic(tactic) => Binding::Tactic(self.close(tactic)),
            Value::Param(name) => self.get(*name).cloned().unwrap_or(Binding::Name(*name)),
        }
    }
}

impl Binding {
    /// The name, if the argument was no more than that.
    pub fn as_name(&self) -> Option<Name> {
        match self {
            Binding::Name(name) | Binding::Term(Expr { kind: ExprKind::Name(name), .. }) => Some(*name),
            Binding::Term(Expr { kind: ExprKind::Value(term), .. }) => peri_syntax::terms::as_var(term),
            Binding::Facts(facts) if facts.len() == 1 => facts[0].as_name(),
            _ => None,
        }
    }

    fn size(&self) -> usize {
        match self {
            Binding::Term(term) => term.size(),
            Binding::Facts(facts) => facts.iter().map(FactExpr::size).sum(),
            Binding::Name(_) | Binding::Tactic(_) => 1,
        }
    }
}
