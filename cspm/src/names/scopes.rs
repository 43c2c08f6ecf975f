//! Which names can be seen where. It must not know expressions.

use crate::builtins::{BUILTINS, Builtin};
use crate::errors::{Error, Fault, Result};
use crate::occurrences::parts;
use crate::program::{Program, Referent};
use crate::sources::Span;
use crate::tree::{Defined, Module, Variable};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScopeId(usize);

#[derive(Clone, Debug)]
pub enum Meaning {
    Variable(Variable),
    Defined(Defined),
    Builtin(&'static Builtin),
    /// `inside` is missing if the module has parameters.
    Module {
        /// That of its own name, or of the name of the instance.
        named_at: Span,
        module: Arc<Module>,
        home: ScopeId,
        inside: Option<ScopeId>,
    },
    /// An instance that could not be made.
    Lost(Error),
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub meaning: Meaning,
    pub is_exported: bool,
}

/// The script, a module, or what a `let` or a pattern binds.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    parent: Option<ScopeId>,
    /// What qualifies its names, such as `M::`.
    pub prefix: String,
    pub names: FxHashMap<String, Binding>,
}

#[derive(Clone, Debug)]
pub struct Scopes(Vec<Scope>);

impl Default for Scopes {
    fn default() -> Self {
        Scopes(vec![Scope::default()])
    }
}

impl Scopes {
    pub const SCRIPT: ScopeId = ScopeId(0);

    pub fn open(&mut self, parent: ScopeId, prefix: String) -> ScopeId {
        self.0.push(Scope { parent: Some(parent), prefix, names: FxHashMap::default() });
        ScopeId(self.0.len() - 1)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Forgets the scopes that were opened after there were so many.
    pub fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }

    pub fn get(&self, scope: ScopeId) -> &Scope {
        &self.0[scope.0]
    }

    pub fn bind(&mut self, scope: ScopeId, name: &str, meaning: Meaning, is_exported: bool) {
        self.0[scope.0].names.insert(name.into(), Binding { meaning, is_exported });
    }

    fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |it| self.get(*it).parent)
    }

    /// The meaning of a name that has no `::`.
    pub fn plain(&self, scope: ScopeId, name: &str) -> Option<Meaning> {
        let declared = self.outwards(scope).find_map(|it| self.get(it).names.get(name));
        declared.map(|it| it.meaning.clone()).or_else(|| Builtin::named(name).map(Meaning::Builtin))
    }

    pub fn find(&self, scope: ScopeId, name: &str, span: Span) -> Result<Meaning> {
        let undefined = |similar| Fault::Undefined { name: name.into(), similar }.at(span);
        let mut parts = name.split("::");
        let mut last = parts.next().unwrap_or(name);
        let mut meaning = self.plain(scope, last).ok_or_else(|| undefined(self.similar(scope, name)))?;
        for part in parts {
            let inside = match meaning {
                Meaning::Module { inside: Some(inside), .. } => inside,
                Meaning::Lost(error) => return Err(error),
                _ => {
                    let expected = "an instance, or a module without parameters";
                    return Err(Fault::Misused { name: last.into(), expected }.at(span));
                }
            };
            let binding = self.get(inside).names.get(part).ok_or_else(|| undefined(None))?;
            if !binding.is_exported && !self.outwards(scope).any(|it| it == inside) {
                return Err(Fault::Private(name.into()).at(span));
            }
            (meaning, last) = (binding.meaning.clone(), part);
        }
        Ok(meaning)
    }

    /// Notes what each part of a written name stands for.
    pub fn note(&self, program: &mut Program, scope: ScopeId, name: &str, span: Span) {
        for (part, so_far) in parts(name, span) {
            let meaning =
                if so_far.contains("::") { self.find(scope, so_far, span).ok() } else { self.plain(scope, so_far) };
            program.referents.push(match meaning {
                Some(Meaning::Variable(variable)) => (part, Referent::Variable(variable)),
                Some(Meaning::Defined(defined)) => (part, Referent::Defined(defined)),
                Some(Meaning::Builtin(builtin)) => (part, Referent::Builtin(builtin)),
                Some(Meaning::Module { named_at, .. }) => (part, Referent::Module(named_at)),
                Some(Meaning::Lost(_)) | None => return,
            });
        }
    }

    /// A name in scope that differs in case alone, or by one slip if it is long enough to tell.
    fn similar(&self, scope: ScopeId, name: &str) -> Option<String> {
        let declared = self.outwards(scope).flat_map(|it| self.get(it).names.keys().map(String::as_str));
        let is_near = |it: &&str| {
            it.eq_ignore_ascii_case(name)
                || name.len() > 3 && it.len().abs_diff(name.len()) <= 1 && strsim::osa_distance(it, name) == 1
        };
        let near = declared.chain(BUILTINS.iter().map(|it| it.name)).filter(is_near);
        near.min_by_key(|it| (!it.eq_ignore_ascii_case(name), *it)).map(String::from)
    }
}
