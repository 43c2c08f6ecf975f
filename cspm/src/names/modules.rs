//! A whole script: its modules and instances, and then the bodies of all that they declare.

use super::declare::{Declarer, Placed, placed};
use super::resolve::Resolver;
use super::scopes::{Meaning, ScopeId, Scopes};
use crate::assertions::{Assertion, Print};
use crate::errors::{Error, Fault, Result};
use crate::program::Program;
use crate::stack::deeper;
use crate::tree::{Declaration, Defined, Id, Module, Name, Pattern, Tree};
use std::sync::Arc;

const MAX_INSTANCES: usize = 10_000;
const MAX_DEPTH: usize = 200;

#[derive(Default)]
pub struct Resolved {
    pub program: Program,
    pub scopes: Scopes,
    pub assertions: Vec<Assertion>,
    pub prints: Vec<Print>,
    pub errors: Vec<Error>,
}

pub fn resolve_script(syntax: &Tree, declarations: &[Declaration]) -> Resolved {
    let mut builder = Builder::default();
    builder.fill(Scopes::SCRIPT, &placed(declarations, true, false), &[], &[]);
    builder.instances();
    let Builder { mut resolved, bodies, requests, .. } = builder;
    let mut resolver = Resolver::new(syntax, &mut resolved.program, &mut resolved.scopes);
    for Unresolved { defined, scope, value_scope } in bodies {
        resolved.errors.extend(resolver.global(defined, scope, value_scope).err());
    }
    for (request, scope) in requests {
        match request {
            Declaration::Assertion(mut assertion) => {
                assertion.claim = assertion.claim.and_then(|it| it.map(|part| resolver.request(part, scope)));
                resolved.assertions.push(assertion);
            }
            Declaration::Print(mut print) => {
                print.expression = print.expression.and_then(|it| resolver.request(it, scope));
                resolved.prints.push(print);
            }
            _ => {}
        }
    }
    resolved
}

struct Unresolved {
    defined: Defined,
    scope: ScopeId,
    /// An argument of an instance is written outside it, and is matched inside.
    value_scope: ScopeId,
}

struct Instance {
    name: Name,
    module: Name,
    arguments: Vec<Id>,
    scope: ScopeId,
    is_exported: bool,
    /// The modules in whose copies it stands.
    within: Vec<Arc<Module>>,
}

/// A parameter of a module, its argument, and the scope of the argument.
type Argument<'a> = (&'a Pattern, Id, ScopeId);

#[derive(Default)]
struct Builder {
    resolved: Resolved,
    bodies: Vec<Unresolved>,
    requests: Vec<(Declaration, ScopeId)>,
    waiting: Vec<Instance>,
}

impl Builder {
    fn declarer(&mut self, scope: ScopeId) -> Declarer<'_> {
        let Resolved { program, scopes, errors, .. } = &mut self.resolved;
        Declarer { program, scopes, scope, errors }
    }

    fn fill(&mut self, scope: ScopeId, declarations: &[Placed], arguments: &[Argument], within: &[Arc<Module>]) {
        let first = self.resolved.program.entries.len();
        let mut declarer = self.declarer(scope);
        declarer.heads(declarations);
        let matched: Vec<_> =
            arguments.iter().map(|(it, value, outer)| (declarer.pattern(it, *value, false), *outer)).collect();
        declarer.definitions(declarations);
        for defined in self.resolved.program.all().skip(first) {
            let value_scope = matched.iter().find(|(it, _)| *it == defined).map_or(scope, |(_, outer)| *outer);
            self.bodies.push(Unresolved { defined, scope, value_scope });
        }
        for &Placed { declaration, is_exported, .. } in declarations {
            match declaration {
                Declaration::Assertion(_) | Declaration::Print(_) => self.requests.push((declaration.clone(), scope)),
                Declaration::Module(module) => {
                    let inside = module.parameters.is_empty().then(|| self.open(scope, scope, &module.name));
                    let meaning =
                        Meaning::Module { named_at: module.name.span, module: module.clone(), home: scope, inside };
                    self.declarer(scope).bind(&module.name, meaning, is_exported);
                    inside.into_iter().for_each(|inside| self.copy(module, inside, &[], within));
                }
                Declaration::Instance { name, module, arguments } => {
                    let (name, module, arguments) = (name.clone(), module.clone(), arguments.clone());
                    self.waiting.push(Instance { name, module, arguments, scope, is_exported, within: within.into() });
                }
                _ => {}
            }
        }
    }

    /// The scope of a module that sees `home`, and has a name in `named_in`.
    fn open(&mut self, home: ScopeId, named_in: ScopeId, name: &Name) -> ScopeId {
        let prefix = format!("{}{}::", self.resolved.scopes.get(named_in).prefix, name.text);
        self.resolved.scopes.open(home, prefix)
    }

    fn copy(&mut self, module: &Arc<Module>, inside: ScopeId, arguments: &[Argument], within: &[Arc<Module>]) {
        let declarations = [placed(&module.private, false, false), placed(&module.exported, true, false)].concat();
        let within = [within, std::slice::from_ref(module)].concat();
        deeper(|| self.fill(inside, &declarations, arguments, &within));
    }

    /// An instance may name a module of another instance, so they are made as their modules turn up.
    fn instances(&mut self) {
        while !self.waiting.is_empty() {
            let is_known = |it: &Instance| self.resolved.scopes.find(it.scope, &it.module.text, it.module.span).is_ok();
            let instance = self.waiting.remove(self.waiting.iter().position(is_known).unwrap_or(0));
            let meaning = self.instance(&instance).unwrap_or_else(|error| {
                self.resolved.errors.push(error.clone());
                self.resolved.program.lost_channels.get_or_insert(error.clone());
                Meaning::Lost(error)
            });
            self.declarer(instance.scope).bind(&instance.name, meaning, instance.is_exported);
        }
    }

    fn instance(&mut self, instance: &Instance) -> Result<Meaning> {
        let (name, span) = (instance.module.text.clone(), instance.module.span);
        self.resolved.scopes.note(&mut self.resolved.program, instance.scope, &name, span);
        let Meaning::Module { module, home, .. } = self.resolved.scopes.find(instance.scope, &name, span)? else {
            return Err(Fault::Misused { name, expected: "a module" }.at(span));
        };
        let (expected, found) = (module.parameters.len(), instance.arguments.len());
        if expected != found {
            return Err(Fault::Arguments { name, expected, found }.at(span));
        } else if instance.within.len() > MAX_DEPTH || instance.within.iter().any(|it| Arc::ptr_eq(it, &module)) {
            return Err(Fault::Malformed("a module cannot hold an instance of itself").at(span));
        } else if self.resolved.scopes.len() > MAX_INSTANCES {
            return Err(Fault::TooLarge { what: "the list of instances", limit: MAX_INSTANCES }.at(span));
        }
        let inside = self.open(home, instance.scope, &instance.name);
        let arguments =
            module.parameters.iter().zip(&instance.arguments).map(|(it, value)| (it, *value, instance.scope));
        self.copy(&module, inside, &arguments.collect::<Vec<_>>(), &instance.within);
        Ok(Meaning::Module { named_at: instance.name.span, module, home, inside: Some(inside) })
    }
}
