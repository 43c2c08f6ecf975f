//! A script that has been read and checked. It must not know values.

use crate::assertions::{Assertion, Expression, Print};
use crate::errors::{Error, Result};
use crate::names::{Resolved, Resolver, Scopes, resolve_script};
use crate::program::Program;
use crate::sources::{FileId, Files, NoFiles, Source, Span};
use crate::syntax::{Parser, Reading};
use crate::types::{Checker, Former, Types};
use std::path::Path;
use std::sync::Arc;

/// Cheap to clone, and to send to another thread.
#[derive(Clone, Debug)]
pub struct Script(Arc<Contents>);

#[derive(Clone, Debug)]
struct Contents {
    sources: Vec<Source>,
    program: Program,
    scopes: Scopes,
    types: Types,
    assertions: Vec<Assertion>,
    prints: Vec<Print>,
    errors: Vec<Error>,
    /// Those of the added expressions that are processes.
    processes: Vec<Expression>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    Channel,
    Constructor,
    Type,
    /// With or without parameters.
    Process,
    Value,
}

/// A name that a script or one of its modules defines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: String,
    pub span: Span,
    pub kind: DefinitionKind,
    /// As an annotation would write it.
    pub type_text: String,
}

impl Script {
    /// Reads a script whatever is wrong with it. A faulty definition spoils only what evaluates it.
    pub fn load(path: &Path, text: &str, files: &dyn Files) -> Script {
        let mut reading = Reading::new(files);
        let declarations = reading.file(path.into(), text, None);
        let Resolved { mut program, scopes, mut assertions, mut prints, mut errors } =
            resolve_script(&reading.tree, &declarations);
        let mut types = Types::default();
        let mut checker = Checker::new(&program, &mut types);
        let failures = checker.script();
        for assertion in &mut assertions {
            assertion.claim = assertion.claim.clone().and_then(|it| checker.claim(&it).map(|()| it));
        }
        for print in &mut prints {
            print.expression = print.expression.clone().and_then(|it| checker.request(it).map(|_| it));
        }
        for (defined, error) in failures {
            errors.push(program[defined].fault.insert(error).clone());
        }
        types.inform(&mut program, 0);
        errors.extend(reading.errors);
        errors.sort_by_key(|it| it.span);
        errors.dedup();
        let (sources, processes) = (reading.sources, Vec::new());
        Script(Arc::new(Contents { sources, program, scopes, types, assertions, prints, errors, processes }))
    }

    /// What is wrong outside the assertions and `print`s, which hold their own errors.
    pub fn errors(&self) -> &[Error] {
        &self.0.errors
    }

    pub fn assertions(&self) -> &[Assertion] {
        &self.0.assertions
    }

    pub fn prints(&self) -> &[Print] {
        &self.0.prints
    }

    pub fn sources(&self) -> &[Source] {
        &self.0.sources
    }

    pub fn source(&self, file: FileId) -> &Source {
        &self.0.sources[file.0 as usize]
    }

    /// Those that are well typed, in the order of the text.
    pub fn definitions(&self) -> Vec<Definition> {
        let Contents { program, types, .. } = &*self.0;
        let named = program.all().filter(|it| program[*it].home.is_none() && !program[*it].name.is_empty());
        let described = named.filter_map(|defined| {
            let entry = &program[defined];
            Some(Definition {
                name: entry.name.clone(),
                span: entry.span,
                kind: program.kind_of(defined),
                type_text: types.text(program, defined)?,
            })
        });
        let mut definitions: Vec<_> = described.collect();
        definitions.sort_by_key(|it| it.span);
        definitions
    }

    pub(crate) fn program(&self) -> &Program {
        &self.0.program
    }

    pub(crate) fn types(&self) -> &Types {
        &self.0.types
    }

    pub(crate) fn add_expression(&mut self, text: &str) -> Result<Expression> {
        let Contents { sources, program, scopes, types, processes, .. } = Arc::make_mut(&mut self.0);
        let (file, first) = (FileId(sources.len() as u32), program.entries.len());
        sources.push(Source { path: "<expression>".into(), text: text.into(), included_at: None });
        let mut reading = Reading::new(&NoFiles);
        let written = Parser::new(&mut reading, file, text).whole(|it| it.requested())?;
        let expression = Resolver::new(&reading.tree, program, scopes).request(written, Scopes::SCRIPT)?;
        if Checker::new(program, types).request(expression)? == Some(Former::Proc) {
            processes.push(expression);
        }
        types.inform(program, first);
        Ok(expression)
    }

    pub(crate) fn is_process(&self, expression: Expression) -> bool {
        self.0.processes.contains(&expression)
    }
}
