//! Enters the definitions of one scope in the program, with their bodies still as they were parsed.

use super::scopes::{Meaning, ScopeId, Scopes};
use crate::builtins::Builtin;
use crate::errors::{Error, Fault};
use crate::program::{Body, Program};
use crate::tree::{Annotation, Clause, Declaration, Defined, Id, Name, Pattern, Shape};

/// A declaration, with the sections that it stands in.
#[derive(Clone, Copy)]
pub struct Placed<'a> {
    pub declaration: &'a Declaration,
    pub is_exported: bool,
    pub is_timed: bool,
}

/// The declarations in a row, with timed sections opened.
pub fn placed(declarations: &[Declaration], is_exported: bool, is_timed: bool) -> Vec<Placed<'_>> {
    let opened = declarations.iter().flat_map(|declaration| match declaration {
        Declaration::Timed(inner) => placed(inner, is_exported, true),
        _ => vec![Placed { declaration, is_exported, is_timed }],
    });
    opened.collect()
}

/// The channel or constructor that a meaning is, or may have been meant to be.
pub fn head(program: &Program, meaning: Option<Meaning>) -> Option<Defined> {
    match meaning {
        Some(Meaning::Defined(it)) if matches!(program[it].body, Body::Head { .. } | Body::Missing) => Some(it),
        _ => None,
    }
}

pub struct Declarer<'a> {
    pub program: &'a mut Program,
    pub scopes: &'a mut Scopes,
    pub scope: ScopeId,
    pub errors: &'a mut Vec<Error>,
}

impl Declarer<'_> {
    /// Channels and constructors come first, since patterns depend on them. Modules are left to the caller.
    pub fn heads(&mut self, declarations: &[Placed]) {
        for place in declarations {
            match place.declaration {
                Declaration::Channels(names, fields) => {
                    for name in names {
                        self.define(name, Body::Head { fields: fields.clone(), datatype: None }, place.is_exported);
                    }
                }
                Declaration::Datatype(name, constructors) => {
                    let datatype = self.define(name, Body::Missing, place.is_exported);
                    let constructors = constructors.iter().map(|(name, fields)| {
                        let body = Body::Head { fields: fields.clone(), datatype: Some(datatype) };
                        self.define(name, body, place.is_exported)
                    });
                    let constructors = constructors.collect();
                    self.program[datatype].body = Body::Datatype(constructors);
                }
                _ => {}
            }
        }
    }

    pub fn definitions(&mut self, declarations: &[Placed]) {
        let mut last_function = None;
        for &Placed { declaration, is_exported, is_timed } in declarations {
            let first = self.program.entries.len();
            match declaration {
                Declaration::Value(name, value) => drop(self.define(name, Body::Value(*value), is_exported)),
                Declaration::Type(name, set) => drop(self.define(name, Body::Type(*set), is_exported)),
                Declaration::Pattern(pattern, value) => drop(self.pattern(pattern, *value, is_exported)),
                Declaration::Builtins(names) => names.iter().for_each(|name| self.builtin(name, is_exported)),
                Declaration::Clause { name, lists, clause } => {
                    last_function = Some(self.clause(name, lists, clause, last_function, is_exported));
                }
                _ => {}
            }
            if self.program.entries.len() > first && !matches!(declaration, Declaration::Clause { .. }) {
                last_function = None;
            }
            self.program.entries[first..].iter_mut().for_each(|entry| entry.is_timed = is_timed);
        }
        for place in declarations {
            if let Declaration::Broken { names, error, may_have_channels } = place.declaration {
                names.iter().for_each(|name| self.broken(name, error, place.is_exported));
                if *may_have_channels {
                    self.program.lost_channels.get_or_insert(error.clone());
                }
            }
        }
        for place in declarations {
            if let Declaration::Annotation(names, annotation) = place.declaration {
                names.iter().for_each(|name| self.annotate(name, annotation));
            }
        }
    }

    fn note(&mut self, name: &Name) {
        self.scopes.note(self.program, self.scope, &name.text, name.span);
    }

    fn own(&self, name: &Name) -> Option<Defined> {
        match self.scopes.get(self.scope).names.get(&name.text)?.meaning {
            Meaning::Defined(defined) => Some(defined),
            _ => None,
        }
    }

    /// A name that is taken keeps no meaning, since either might be the one that was meant.
    pub fn bind(&mut self, name: &Name, meaning: Meaning, is_exported: bool) {
        if !self.scopes.get(self.scope).names.contains_key(&name.text) {
            self.scopes.bind(self.scope, &name.text, meaning, is_exported);
            return self.note(name);
        }
        let error = Fault::Duplicate(name.text.clone()).at(name.span);
        if let Some(earlier) = self.own(name) {
            self.program[earlier].fault.get_or_insert(error.clone());
        }
        self.errors.push(error);
    }

    fn define(&mut self, name: &Name, body: Body, is_exported: bool) -> Defined {
        let qualified = format!("{}{}", self.scopes.get(self.scope).prefix, name.text);
        let defined = self.program.define(qualified, name.span, body);
        self.bind(name, Meaning::Defined(defined), is_exported);
        defined
    }

    /// Adds a clause to the function that was declared last, or begins another.
    fn clause(
        &mut self,
        name: &Name,
        shape: &[usize],
        clause: &Clause,
        last: Option<Defined>,
        public: bool,
    ) -> Defined {
        let Some(function) = self.own(name).filter(|it| Some(*it) == last) else {
            return self.define(name, Body::Function { lists: shape.into(), clauses: vec![clause.clone()] }, public);
        };
        self.note(name);
        match &mut self.program[function].body {
            Body::Function { lists, clauses } if lists == shape => clauses.push(clause.clone()),
            _ => {
                let error = Fault::Malformed("this clause has other arguments than the first").at(name.span);
                self.program[function].fault.get_or_insert(error.clone());
                self.errors.push(error);
            }
        }
        function
    }

    /// Defines each variable of a pattern as a part of one value, which has no name.
    pub fn pattern(&mut self, pattern: &Pattern, value: Id, is_exported: bool) -> Defined {
        let body = Body::Matched { pattern: pattern.clone(), value, variables: Vec::new() };
        let whole = self.program.define(String::new(), pattern.span, body);
        let mut binders = Vec::new();
        self.binders(pattern, &mut binders);
        for (index, name) in binders.iter().enumerate() {
            self.define(name, Body::Part { whole, index }, is_exported);
        }
        whole
    }

    fn binders(&self, pattern: &Pattern, found: &mut Vec<Name>) {
        match &pattern.shape {
            Shape::Name(text) if is_binder(self.program, self.scopes, self.scope, text) => {
                found.push(Name { span: pattern.span, text: text.clone() });
            }
            Shape::Tuple(parts)
            | Shape::Sequence { parts, .. }
            | Shape::Set(parts)
            | Shape::Dot(parts)
            | Shape::Both(parts) => {
                parts.iter().for_each(|part| self.binders(part, found));
            }
            _ => {}
        }
    }

    fn builtin(&mut self, name: &Name, is_exported: bool) {
        let earlier = self.scopes.get(self.scope).names.get(&name.text);
        match Builtin::named(&name.text) {
            _ if earlier.is_some_and(|it| matches!(it.meaning, Meaning::Builtin(_))) => {}
            Some(builtin) => self.bind(name, Meaning::Builtin(builtin), is_exported),
            None => {
                let error = Fault::Misused { name: name.text.clone(), expected: "a function of FDR" }.at(name.span);
                self.broken(name, &error, is_exported);
                self.errors.push(error);
            }
        }
    }

    fn broken(&mut self, name: &Name, error: &Error, is_exported: bool) {
        let defined = self.own(name).unwrap_or_else(|| self.define(name, Body::Missing, is_exported));
        self.program[defined].fault.get_or_insert(error.clone());
    }

    fn annotate(&mut self, name: &Name, annotation: &Annotation) {
        self.note(name);
        let fault = match self.own(name).map(|it| self.program[it].annotation.replace(annotation.clone())) {
            Some(None) => return,
            Some(Some(_)) => Fault::Malformed("this name is annotated twice"),
            None => Fault::Misused { name: name.text.clone(), expected: "defined beside its annotation" },
        };
        self.errors.push(fault.at(name.span));
    }
}

/// Whether a name in a pattern is a variable, and no constant.
pub fn is_binder(program: &Program, scopes: &Scopes, scope: ScopeId, name: &str) -> bool {
    !name.contains("::") && !matches!(name, "True" | "False") && head(program, scopes.plain(scope, name)).is_none()
}
