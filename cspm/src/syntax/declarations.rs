//! Declarations, `include`, and going on after one that cannot be read.

use super::expressions::Level;
use super::lexer::Token;
use super::parser::{Parser, Reading};
use crate::errors::{Error, Fault, Result};
use crate::sources::{FileId, Source, Span};
use crate::tree::{Clause, Declaration, Id, Kind, Module, Name};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MAX_FILES: usize = 10_000;

#[rustfmt::skip]
const OPENERS: &[&str] = &[
    "channel", "datatype", "subtype", "nametype", "assert", "print", "include", "transparent", "external", "module",
    "instance", "Timed",
];

impl Reading<'_> {
    /// The declarations of a file, with those of the files that it includes in their places.
    pub fn file(&mut self, path: PathBuf, text: &str, included_at: Option<Span>) -> Vec<Declaration> {
        let file = FileId(self.sources.len() as u32);
        self.open.push(self.files.identity(&path));
        self.sources.push(Source { path, text: text.into(), included_at });
        let declarations = Parser::new(self, file, text).declarations(&[]);
        self.open.pop();
        declarations
    }

    fn include(&mut self, written: &str, span: Span) -> Result<Vec<Declaration>> {
        let path = self.sources[span.file.0 as usize].path.parent().unwrap_or(Path::new("")).join(written);
        let identity = self.files.identity(&path);
        if self.open.contains(&identity) {
            // All that the file declares is declared once, so the rest of the script still has a meaning.
            self.errors.push(Fault::CyclicInclude(written.into()).at(span));
            return Ok(Vec::new());
        } else if self.included.contains(&identity) {
            return Ok(Vec::new());
        } else if self.sources.len() >= MAX_FILES {
            return Err(Fault::TooLarge { what: "the list of included files", limit: MAX_FILES }.at(span));
        }
        let text =
            self.files.read(&path).map_err(|reason| Fault::Unreadable { path: written.into(), reason }.at(span))?;
        self.included.push(identity);
        Ok(self.file(path, &text, Some(span)))
    }
}

impl Parser<'_, '_> {
    fn declarations(&mut self, closers: &[&str]) -> Vec<Declaration> {
        let is_over = |it: &Self| it.ahead(0).token == Token::End || closers.contains(&it.fixed(0));
        let mut declarations = Vec::new();
        while !is_over(self) {
            let first = self.at;
            match self.declaration() {
                Ok(parsed) if is_over(self) || self.ahead(0).indent.is_some() => declarations.extend(parsed),
                Ok(_) => declarations.push(self.recover(first, self.unexpected("an operator or a new line"), closers)),
                Err(error) => declarations.push(self.recover(first, error, closers)),
            }
        }
        declarations
    }

    /// Skips to the next declaration, and stands in for the one that began at `first`.
    fn recover(&mut self, first: usize, error: Error, closers: &[&str]) -> Declaration {
        let indent = self.lexemes[first].indent.unwrap_or(usize::MAX);
        let line_start = (first..=self.at).rfind(|at| self.lexemes[*at].indent.is_some());
        self.at = line_start.unwrap_or(first).max(first + 1);
        while self.ahead(0).token != Token::End {
            let opens = OPENERS.contains(&self.fixed(0)) || closers.contains(&self.fixed(0));
            if self.ahead(0).indent.is_some_and(|it| opens || it <= indent && self.begins_definition()) {
                break;
            }
            self.advance();
        }
        let opener = if let Token::Fixed(word) = self.lexemes[first].token { word } else { "" };
        match opener {
            "assert" => Declaration::Assertion(self.assertion_from(first, Err(error))),
            "print" => Declaration::Print(self.print_from(first, Err(error))),
            _ => {
                self.reading.errors.push(error.clone());
                let may_have_channels = matches!(opener, "channel" | "include" | "module" | "instance" | "Timed");
                Declaration::Broken { names: self.names_defined(first, opener), error, may_have_channels }
            }
        }
    }

    /// A guess at what the tokens from `first` to here define, so that no use of it is reported as well.
    fn names_defined(&self, first: usize, opener: &str) -> Vec<Name> {
        let lexemes = &self.lexemes[first..self.at];
        let follows =
            |at: usize, symbols: &[&str]| at > 0 && symbols.iter().any(|it| self.text_of(lexemes[at - 1].span) == *it);
        let fields = lexemes.iter().position(|it| it.token == Token::Fixed(":")).unwrap_or(lexemes.len());
        let is_defined = |at: &usize| match opener {
            "" => *at == 0,
            "channel" => *at < fields,
            "datatype" => follows(*at, &["datatype", "=", "|"]),
            _ => follows(*at, &["subtype", "nametype", "module", "instance"]),
        };
        let names = (0..lexemes.len()).filter(is_defined).map(|at| &lexemes[at]).filter(|it| it.token == Token::Name);
        names.map(|it| Name { span: it.span, text: self.text_of(it.span).into() }).collect()
    }

    fn declaration(&mut self) -> Result<Vec<Declaration>> {
        let start = self.span();
        Ok(vec![if self.eat("include") {
            let Token::Text(path) = self.ahead(0).token.clone() else { return Err(self.unexpected("a quoted path")) };
            self.advance();
            let span = self.since(start);
            return self.nested(|it| it.reading.include(&path, span));
        } else if self.eat("channel") {
            let names = self.separated(",", Self::name)?;
            Declaration::Channels(names, if self.eat(":") { self.field_types()? } else { Vec::new() })
        } else if self.eat("datatype") {
            let name = self.until("=", Self::name)?;
            Declaration::Datatype(name, self.alternatives(Self::name)?)
        } else if self.eat("subtype") {
            let name = self.until("=", Self::name)?;
            let alternatives = self.alternatives(|it| it.operand(Level::Application))?;
            Declaration::Type(name, self.node(start, Kind::Subtype(alternatives)))
        } else if self.eat("nametype") {
            let (name, set) = (self.until("=", Self::name)?, self.expression()?);
            Declaration::Type(name, self.as_type(set)?)
        } else if self.eat("module") {
            self.nested(Self::module)?
        } else if self.eat("instance") {
            let (name, module) = (self.until("=", Self::name)?, self.qualified_name()?);
            Declaration::Instance { name, module, arguments: self.arguments_on_line()? }
        } else if self.eat("Timed") {
            self.timed(|it| Ok(it.declarations(&["}"])))?
        } else if self.fixed(0) == "assert" {
            Declaration::Assertion(self.assertion()?)
        } else if self.fixed(0) == "print" {
            Declaration::Print(self.print()?)
        } else {
            self.definition()?
        }])
    }

    fn alternatives<T>(&mut self, head: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<(T, Vec<Id>)>> {
        self.separated("|", |it| Ok((head(it)?, if it.eat(".") { it.field_types()? } else { Vec::new() })))
    }

    fn arguments_on_line(&mut self) -> Result<Vec<Id>> {
        if self.fixed(0) == "(" && self.ahead(0).indent.is_none() { self.arguments() } else { Ok(Vec::new()) }
    }

    fn module(&mut self) -> Result<Declaration> {
        let (name, parameters) = (self.name()?, self.arguments_on_line()?);
        let parameters = self.as_patterns(&parameters)?;
        let outer = std::mem::take(&mut self.reading.included);
        let private = self.declarations(&["exports", "endmodule"]);
        let exported = if self.eat("exports") { self.declarations(&["endmodule"]) } else { Vec::new() };
        self.reading.included = outer;
        if !self.eat("endmodule") {
            self.reading.errors.push(Fault::Malformed("this module has no `endmodule`").at(name.span));
        }
        Ok(Declaration::Module(Arc::new(Module { name, parameters, private, exported })))
    }

    pub(super) fn local_declarations(&mut self) -> Result<Vec<Declaration>> {
        let goes_on = |it: &Self| {
            it.ahead(0).token != Token::End
                && matches!(it.fixed(0), "" | "(" | "<" | "{" | "transparent" | "external" | "Timed")
        };
        let mut declarations = Vec::new();
        while declarations.is_empty() || goes_on(self) {
            declarations.push(if self.eat("Timed") {
                self.timed(Self::local_declarations)?
            } else {
                self.definition()?
            });
        }
        Ok(declarations)
    }

    fn timed(&mut self, inside: impl FnOnce(&mut Self) -> Result<Vec<Declaration>>) -> Result<Declaration> {
        self.arguments_on_line()?;
        self.expect("{")?;
        self.nested(|it| it.until("}", inside)).map(Declaration::Timed)
    }

    /// A declaration that may also stand in a `let`.
    fn definition(&mut self) -> Result<Declaration> {
        if self.eat("transparent") || self.eat("external") {
            return Ok(Declaration::Builtins(self.separated(",", Self::name)?));
        } else if self.ahead(0).token == Token::Name && matches!(self.fixed(1), "::" | ",") {
            let names = self.until("::", |it| it.separated(",", Self::name))?;
            return Ok(Declaration::Annotation(names, self.annotation()?));
        } else if !matches!(self.fixed(0), "" | "(" | "<" | "{") {
            return Err(self.unexpected("a declaration"));
        }
        let left = self.until("=", Self::expression)?;
        let (mut head, mut lists) = (left, Vec::new());
        while let Kind::Apply(function, arguments) = &self.reading.tree[head].kind {
            lists.push(arguments.clone());
            head = *function;
        }
        lists.reverse();
        let Kind::Name(text) = self.reading.tree[head].kind.clone() else {
            return Ok(Declaration::Pattern(self.as_pattern(left)?, self.expression()?));
        };
        let name = Name { span: self.reading.tree[head].span, text };
        if lists.is_empty() {
            return Ok(Declaration::Value(name, self.expression()?));
        }
        let clause = Clause { patterns: self.as_patterns(&lists.concat())?, body: self.expression()? };
        Ok(Declaration::Clause { name, lists: lists.iter().map(Vec::len).collect(), clause })
    }
}
