//! Copies expressions into the program, with a meaning in place of each name.

use super::declare::{Declarer, head, is_binder, placed};
use super::scopes::{Meaning, ScopeId, Scopes};
use crate::assertions::Expression;
use crate::errors::{Fault, Result};
use crate::program::{Body, Mention, Program};
use crate::sources::Span;
use crate::stack::deeper;
use crate::tree::{Clause, Combinator, Declaration, Defined, Expr, Field, Id, Items, Kind, Literal, Pairs, Pattern};
use crate::tree::{Shape, Statement, Tree, Uses, Variable, Written};

pub struct Resolver<'a> {
    syntax: &'a Tree,
    program: &'a mut Program,
    scopes: &'a mut Scopes,
    scope: ScopeId,
}

impl<'a> Resolver<'a> {
    pub fn new(syntax: &'a Tree, program: &'a mut Program, scopes: &'a mut Scopes) -> Self {
        Resolver { syntax, program, scopes, scope: Scopes::SCRIPT }
    }

    pub fn request(&mut self, mut expression: Expression, scope: ScopeId) -> Result<Expression> {
        self.scope = scope;
        self.expression(&mut expression.id).map(|()| expression)
    }

    /// A definition of a script or module. If that fails, it keeps the error in place of its body.
    pub(super) fn global(&mut self, defined: Defined, scope: ScopeId, value_scope: ScopeId) -> Result<()> {
        self.scope = scope;
        self.definition(defined, value_scope).inspect_err(|error| {
            self.program[defined].fault.get_or_insert(error.clone());
        })
    }

    /// Runs `work`, forgets the variables that it binds, and says what it has mentioned.
    fn scoped(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<Uses> {
        let (scope, scopes) = (self.scope, self.scopes.len());
        let (first, first_bound) = (self.program.mentions.len(), Variable(self.program.variables));
        let outcome = deeper(|| work(self));
        self.scope = scope;
        self.scopes.truncate(scopes);
        outcome.map(|()| Uses { mentions: first..self.program.mentions.len(), first_bound })
    }

    fn open(&mut self) {
        self.scope = self.scopes.open(self.scope, String::new());
    }

    fn fresh(&mut self) -> Variable {
        self.program.variables += 1;
        Variable(self.program.variables - 1)
    }

    fn mention(&mut self, defined: Defined) -> Defined {
        self.program.mentions.push(Mention::Defined(defined));
        defined
    }

    fn definition(&mut self, defined: Defined, value_scope: ScopeId) -> Result<()> {
        let (mut body, mut annotation) = (self.program[defined].body.clone(), self.program[defined].annotation.take());
        let uses = self.scoped(|it| {
            annotation.iter_mut().try_for_each(|annotation| it.written(&mut annotation.ty))?;
            it.body(&mut body, value_scope)
        })?;
        let entry = &mut self.program[defined];
        (entry.body, entry.annotation, entry.uses) = (body, annotation, uses);
        Ok(())
    }

    fn body(&mut self, body: &mut Body, value_scope: ScopeId) -> Result<()> {
        match body {
            Body::Value(value) | Body::Type(value) => self.expression(value),
            Body::Function { clauses, .. } => clauses.iter_mut().try_for_each(|clause| self.clause(clause)),
            Body::Matched { pattern, value, variables } => {
                let own = std::mem::replace(&mut self.scope, value_scope);
                self.expression(value)?;
                self.scope = own;
                let first = self.program.variables;
                self.patterns([pattern])?;
                *variables = (first..self.program.variables).map(Variable).collect();
                Ok(())
            }
            Body::Part { whole, .. } => {
                self.mention(*whole);
                Ok(())
            }
            Body::Head { fields, .. } => self.all(fields),
            Body::Datatype(_) | Body::Missing => Ok(()),
        }
    }

    fn clause(&mut self, Clause { patterns, body }: &mut Clause) -> Result<()> {
        self.scoped(|it| it.patterns(patterns).and_then(|()| it.expression(body))).map(drop)
    }

    fn all<'i>(&mut self, ids: impl IntoIterator<Item = &'i mut Id>) -> Result<()> {
        ids.into_iter().try_for_each(|id| self.expression(id))
    }

    fn expression(&mut self, id: &mut Id) -> Result<()> {
        let Expr { span, mut kind, .. } = self.syntax[*id].clone();
        let uses = self.scoped(|it| it.kind(&mut kind, span))?;
        *id = self.program.tree.add(span, kind, uses);
        Ok(())
    }

    fn kind(&mut self, kind: &mut Kind, span: Span) -> Result<()> {
        match kind {
            Kind::Name(name) => *kind = self.name(name, span)?,
            Kind::Wildcard | Kind::Both(..) => return Err(Fault::Malformed("this can only be a pattern").at(span)),
            Kind::Let(declarations, body) => *kind = self.local(declarations, *body)?,
            Kind::Variable(_) | Kind::Defined(_) | Kind::Builtin(_) | Kind::Local { .. } | Kind::Literal(_) => {}
            Kind::Unary(_, a) | Kind::AsType(a) => self.expression(a)?,
            Kind::Binary(_, a, b) | Kind::Guard(a, b) | Kind::Hide(a, b) | Kind::Project(a, b) => self.all([a, b])?,
            Kind::If(a, b, c) => self.all([a, b, c])?,
            Kind::Lambda(clause) => self.clause(clause)?,
            Kind::Apply(function, arguments) => self.all([function].into_iter().chain(arguments))?,
            Kind::Tuple(parts) | Kind::Dot(parts) | Kind::Product(_, parts) => self.all(parts)?,
            Kind::Map(entries) => self.all(entries.iter_mut().flat_map(|(key, value)| [key, value]))?,
            Kind::Subtype(cases) => {
                self.all(cases.iter_mut().flat_map(|(head, sets)| [head].into_iter().chain(sets)))?
            }
            Kind::Collection(_, items, statements) => {
                self.statements(statements)?;
                match items {
                    Items::Listed(listed) => self.all(listed)?,
                    Items::Range(low, high) => self.all([low].into_iter().chain(high))?,
                }
            }
            Kind::Prefix { event, fields, then } => {
                self.expression(event)?;
                for field in fields {
                    match field {
                        Field::Output(value) => self.expression(value)?,
                        Field::Input { pattern, among, .. } => {
                            self.all(among).and_then(|()| self.patterns([pattern]))?
                        }
                    }
                }
                self.expression(then)?;
            }
            Kind::Rename(process, pairs) => self.expression(process).and_then(|()| self.pairs(pairs))?,
            Kind::Combined(combinator, operands) => self.combinator(combinator).and_then(|()| self.all(operands))?,
            Kind::Replicated(combinator, statements, body) => {
                if !combinator.sees_generators() {
                    self.combinator(combinator)?;
                }
                self.statements(statements)?;
                if combinator.sees_generators() {
                    self.combinator(combinator)?;
                }
                self.expression(body)?;
            }
        }
        Ok(())
    }

    fn name(&mut self, name: &str, span: Span) -> Result<Kind> {
        self.scopes.note(self.program, self.scope, name, span);
        match self.scopes.find(self.scope, name, span)? {
            Meaning::Variable(variable) => {
                self.program.mentions.push(Mention::Variable(variable));
                Ok(Kind::Variable(variable))
            }
            Meaning::Defined(defined) => Ok(Kind::Defined(self.mention(defined))),
            Meaning::Builtin(builtin) => Ok(Kind::Builtin(builtin)),
            Meaning::Module { .. } => Err(Fault::Misused { name: name.into(), expected: "a value" }.at(span)),
            Meaning::Lost(error) => Err(error),
        }
    }

    fn local(&mut self, declarations: &[Declaration], mut body: Id) -> Result<Kind> {
        self.open();
        let (frame, first, mut errors) = (self.fresh(), self.program.entries.len(), Vec::new());
        let mut declarer =
            Declarer { program: self.program, scopes: self.scopes, scope: self.scope, errors: &mut errors };
        declarer.definitions(&placed(declarations, false, false));
        let definitions: Vec<_> = (first as u32..self.program.entries.len() as u32).map(Defined).collect();
        for (place, defined) in definitions.iter().enumerate() {
            self.program[*defined].home = Some((frame, place));
        }
        errors.into_iter().next().map_or(Ok(()), Err)?;
        definitions.iter().try_for_each(|defined| self.definition(*defined, self.scope))?;
        self.expression(&mut body)?;
        Ok(Kind::Local { frame, definitions, body })
    }

    fn statements(&mut self, statements: &mut [Statement]) -> Result<()> {
        statements.iter_mut().try_for_each(|statement| match statement {
            Statement::Generator(pattern, source) => self.expression(source).and_then(|()| self.patterns([pattern])),
            Statement::Condition(condition) => self.expression(condition),
        })
    }

    fn pairs(&mut self, Pairs { pairs, statements }: &mut Pairs) -> Result<()> {
        let sides = pairs.iter_mut().flat_map(|(left, right)| [left, right]);
        self.scoped(|it| it.statements(statements).and_then(|()| it.all(sides))).map(drop)
    }

    fn combinator(&mut self, combinator: &mut Combinator) -> Result<()> {
        use Combinator::*;
        match combinator {
            External | Internal | Interleave | Sequence | Interrupt | Timeout => Ok(()),
            Parallel(set) | Exception(set) | SynchronisingExternal(set) | SynchronisingInterrupt(set) => {
                self.expression(set)
            }
            Alphabetised(sets) => self.all(sets),
            Linked(pairs) => self.pairs(pairs),
        }
    }

    /// Binds the variables of some patterns, which must all differ.
    fn patterns<'p>(&mut self, patterns: impl IntoIterator<Item = &'p mut Pattern>) -> Result<()> {
        self.open();
        patterns.into_iter().try_for_each(|pattern| self.pattern(pattern))
    }

    fn pattern(&mut self, Pattern { span, shape }: &mut Pattern) -> Result<()> {
        match shape {
            Shape::Name(name) if is_binder(self.program, self.scopes, self.scope, name) => {
                if self.scopes.get(self.scope).names.contains_key(name) {
                    return Err(Fault::Duplicate(name.clone()).at(*span));
                }
                let variable = self.fresh();
                self.scopes.bind(self.scope, name, Meaning::Variable(variable), false);
                self.program.binders.insert(variable, *span);
                self.scopes.note(self.program, self.scope, name, *span);
                *shape = Shape::Bind(variable);
            }
            Shape::Name(name) => match head(self.program, Some(self.scopes.find(self.scope, name, *span)?)) {
                Some(head) => {
                    self.scopes.note(self.program, self.scope, name, *span);
                    *shape = Shape::Head(self.mention(head));
                }
                None if !name.contains("::") => *shape = Shape::Literal(Literal::Bool(name == "True")),
                None => {
                    return Err(Fault::Misused { name: name.clone(), expected: "a channel or constructor" }.at(*span));
                }
            },
            Shape::Tuple(parts)
            | Shape::Sequence { parts, .. }
            | Shape::Set(parts)
            | Shape::Dot(parts)
            | Shape::Both(parts) => {
                parts.iter_mut().try_for_each(|part| self.pattern(part))?;
            }
            Shape::Bind(_) | Shape::Head(_) | Shape::Any | Shape::Literal(_) => {}
        }
        Ok(())
    }

    /// A name that is left is a basic type or a variable.
    fn written(&mut self, written: &mut Written) -> Result<()> {
        let parts: Vec<&mut Written> = match written {
            Written::Name(name) => {
                let found = self.scopes.find(self.scope, &name.text, name.span);
                let found = if name.text.contains("::") { Some(found?) } else { found.ok() };
                if let Some(Meaning::Defined(defined)) = found {
                    let is_type = match self.program[defined].body {
                        Body::Datatype(_) | Body::Type(_) | Body::Missing => true,
                        Body::Value(_) => name.text.starts_with(char::is_uppercase) && !Written::is_basic(&name.text),
                        _ => false,
                    };
                    if is_type {
                        self.scopes.note(self.program, self.scope, &name.text, name.span);
                        *written = Written::Defined(self.mention(defined));
                    }
                }
                return Ok(());
            }
            Written::Defined(_) => Vec::new(),
            Written::Set(inner) | Written::Sequence(inner) => vec![inner],
            Written::Map(pair) | Written::Needs(pair) | Written::Yields(pair) => pair.iter_mut().collect(),
            Written::Tuple(parts) | Written::Dot(parts) => parts.iter_mut().collect(),
            Written::Function(arguments, result) => arguments.iter_mut().chain([&mut **result]).collect(),
        };
        parts.into_iter().try_for_each(|part| self.written(part))
    }
}
