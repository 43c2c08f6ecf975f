//! The names that a tactic may use while it is read, and what their uses reveal.

use super::arguments::Sort;
use super::trail::{self, Role};
use crate::Context;
use peri_kernel::Name;
use peri_syntax::ast::Expr;
use peri_syntax::{Parser, Span};

pub(super) struct Param {
    pub name: Name,
    /// As it is declared, or as its uses so far suggest.
    pub sort: Option<Sort>,
    pub is_declared: bool,
}

pub(crate) struct Scope<'c> {
    pub(super) context: &'c Context,
    /// The tactic that is being defined, and its parameters.
    pub(super) own: Option<Name>,
    pub(super) params: Vec<Param>,
    /// What the enclosing `match`es bind.
    pub(super) matched: Vec<Name>,
    /// Names that tactics such as `intro` may give to assumptions.
    pub(super) introduced: Vec<Name>,
    /// The other names that are used as facts.
    pub(super) facts: Vec<(Name, Span)>,
    /// Whether a proof ends at its first mistake, rather than being refused.
    pub(super) recovers: bool,
}

impl<'c> Scope<'c> {
    pub fn new(context: &'c Context) -> Scope<'c> {
        let (params, matched, introduced, facts) = Default::default();
        Scope { context, own: None, params, matched, introduced, facts, recovers: false }
    }

    /// What has been read, or nothing after a mistake that ends the proof.
    pub(super) fn recovered<T>(
        &self,
        parser: &mut Parser<'_>,
        read: peri_syntax::Result<T>,
    ) -> peri_syntax::Result<Option<T>> {
        if read.is_ok() || !self.recovers {
            return read.map(Some);
        }
        while !parser.at_end() {
            parser.advance();
        }
        Ok(None)
    }

    pub(super) fn params(&self) -> Vec<(Name, Option<Sort>)> {
        self.params.iter().map(|param| (param.name, param.sort)).collect()
    }

    pub(super) fn is_param(&self, name: Name) -> bool {
        !self.matched.contains(&name) && self.params.iter().any(|param| param.name == name)
    }

    /// Notes a use of the name. Says whether it is a parameter that can be used so.
    pub(super) fn note(&mut self, name: Name, used: Sort) -> bool {
        let is_param = self.is_param(name);
        let Some(param) = self.params.iter_mut().find(|param| is_param && param.name == name) else { return false };
        if !param.is_declared {
            param.sort = param.sort.max(Some(used));
        }
        param.sort == Some(used) || (param.sort, used) == (Some(Sort::Names), Sort::Facts)
    }

    pub(super) fn note_term(&mut self, term: &Expr) {
        let mut names = Vec::new();
        term.names(&mut names);
        for (name, _) in names {
            self.note(name, Sort::Terms);
        }
    }

    pub(super) fn note_name(&mut self, name: Name, span: Span) {
        trail::role(span, name, Role::Given);
        if !self.note(name, Sort::Names) {
            self.introduced.push(name);
        }
    }

    pub(super) fn note_fact(&mut self, name: Name, span: Span) {
        trail::role(span, name, Role::Fact);
        if !self.note(name, Sort::Facts) && !self.matched.contains(&name) {
            self.facts.push((name, span));
        }
    }
}
