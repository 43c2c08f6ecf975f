//! The type that each form of expression and pattern has.

use super::checker::Checker;
use super::dots::{Role, Rule};
use super::store::{Class, Former, Ty};
use crate::errors::{Fault, Result};
use crate::sources::Span;
use crate::stack::deeper;
use crate::tree::{Binary, Clause, Collection, Combinator, Expr, Field, Id, Items, Kind, Literal, Pairs, Pattern};
use crate::tree::{Product, Shape, Statement, Unary};

fn literal_former(literal: Literal) -> Former {
    match literal {
        Literal::Int(_) => Former::Int,
        Literal::Bool(_) => Former::Bool,
        Literal::Char(_) => Former::Char,
    }
}

fn collection_former(collection: Collection) -> Former {
    if collection == Collection::Sequence { Former::Sequence } else { Former::Set }
}

fn role(pattern: &Pattern, is_last: bool) -> Role {
    match pattern.shape {
        Shape::Head(_) => Role::Given,
        _ if is_last && matches!(pattern.shape, Shape::Bind(_) | Shape::Any | Shape::Both(_)) => Role::Rest,
        _ => Role::One,
    }
}

impl Checker<'_> {
    fn span(&self, id: Id) -> Span {
        self.program.tree[id].span
    }

    fn fresh(&mut self, count: usize) -> Vec<Ty> {
        (0..count).map(|_| self.types.store.fresh()).collect()
    }

    pub(super) fn infer(&mut self, id: Id) -> Result<Ty> {
        let ty = self.types.store.fresh();
        self.check(id, ty).map(|()| ty)
    }

    fn check_basic(&mut self, id: Id, former: Former) -> Result<()> {
        let ty = self.make(former, &[]);
        self.check(id, ty)
    }

    /// The type of the members of a set.
    pub(super) fn member_of(&mut self, set: Id) -> Result<Ty> {
        let member = self.types.store.fresh();
        let ty = self.make(Former::Set, &[member]);
        self.check(set, ty).map(|()| member)
    }

    fn check_events(&mut self, set: Id) -> Result<()> {
        let event = self.make(Former::Event, &[]);
        let ty = self.make(Former::Set, &[event]);
        self.check(set, ty)
    }

    /// Unknown parts for something that `former` makes, with what is expected of them filled in.
    fn parts(&mut self, expected: Ty, former: Former, count: usize, span: Span) -> Result<Vec<Ty>> {
        let parts = self.fresh(count);
        self.shaped(expected, former, &parts, span).map(|()| parts)
    }

    pub(super) fn check(&mut self, id: Id, expected: Ty) -> Result<()> {
        deeper(|| self.check_expr(&self.program.tree[id], expected))
    }

    fn check_expr(&mut self, Expr { span, kind, .. }: &Expr, expected: Ty) -> Result<()> {
        let span = *span;
        match kind {
            Kind::Name(_) | Kind::Wildcard | Kind::Both(..) | Kind::Let(..) => Ok(()),
            Kind::Variable(variable) => self.expect(expected, self.types.variables[variable], span),
            Kind::Defined(defined) => self.defined(*defined, span).and_then(|ty| self.expect(expected, ty, span)),
            Kind::Builtin(builtin) => self.builtin(builtin, span).and_then(|ty| self.expect(expected, ty, span)),
            Kind::Literal(literal) => self.shaped(expected, literal_former(*literal), &[], span),
            Kind::Local { definitions, body, .. } => {
                self.program.groups(definitions).iter().try_for_each(|group| self.local_group(group))?;
                self.check(*body, expected)
            }
            Kind::Unary(operator, operand) => {
                let result = if *operator == Unary::Not { Former::Bool } else { Former::Int };
                let member = self.fresh(usize::from(*operator == Unary::Length));
                let ty = self.make(if member.is_empty() { result } else { Former::Sequence }, &member);
                self.check(*operand, ty)?;
                self.shaped(expected, result, &[], span)
            }
            Kind::Binary(operator, left, right) => self.binary(*operator, [*left, *right], expected, span),
            Kind::If(condition, yes, no) => {
                self.check_basic(*condition, Former::Bool)?;
                [yes, no].into_iter().try_for_each(|branch| self.check(*branch, expected))
            }
            Kind::Lambda(clause) => {
                self.function(&[clause.patterns.len()], std::slice::from_ref(clause), expected, span)
            }
            Kind::Apply(function, arguments) => self.application(*function, arguments, expected, span),
            Kind::Tuple(parts) => {
                let types = parts.iter().map(|it| self.infer(*it)).collect::<Result<Vec<_>>>()?;
                self.shaped(expected, Former::Tuple, &types, span)
            }
            Kind::Dot(parts) => {
                let pieces = self.given(parts)?;
                self.joined(pieces, expected, span)
            }
            Kind::Collection(collection, items, statements) => {
                let former = collection_former(*collection);
                self.statements(statements, former)?;
                let member = self.items(*collection, items, span)?;
                self.shaped(expected, former, &[member], span)
            }
            Kind::Map(entries) => {
                let parts = self.parts(expected, Former::Map, 2, span)?;
                entries
                    .iter()
                    .try_for_each(|(key, value)| self.check(*key, parts[0]).and(self.check(*value, parts[1])))?;
                self.require(parts[0], Class::Set, span)
            }
            Kind::Product(product, sets) => {
                let members = sets.iter().map(|it| self.member_of(*it)).collect::<Result<Vec<_>>>()?;
                let member = self.make(if *product == Product::Dotted { Former::Dot } else { Former::Tuple }, &members);
                self.shaped(expected, Former::Set, &[member], span)
            }
            Kind::AsType(set) => {
                let (ty, member) = (self.infer(*set)?, self.parts(expected, Former::Set, 1, span)?[0]);
                self.constrain(Rule::Member, vec![ty, member], span)
            }
            Kind::Subtype(alternatives) => {
                let member = self.parts(expected, Former::Set, 1, span)?[0];
                alternatives.iter().try_for_each(|(head, sets)| {
                    let (mut pieces, partial) = (self.given(&[*head])?, self.types.store.fresh());
                    for set in sets {
                        pieces.push((self.member_of(*set)?, (Role::Given, self.span(*set))));
                    }
                    self.joined(pieces, partial, span)?;
                    self.constrain(Rule::Yields, vec![partial, member], self.span(*head))
                })
            }
            _ => self.shaped(expected, Former::Proc, &[], span).and_then(|()| self.process(kind)),
        }
    }

    fn binary(&mut self, operator: Binary, operands: [Id; 2], expected: Ty, span: Span) -> Result<()> {
        use Binary::*;
        let (unknown, truth) = (self.types.store.fresh(), self.make(Former::Bool, &[]));
        let (operand, class) = match operator {
            Add | Subtract | Multiply | Divide | Modulo => (self.make(Former::Int, &[]), Class::Any),
            And | Or => (truth, Class::Any),
            Append => (self.make(Former::Sequence, &[unknown]), Class::Any),
            Equal | Unequal => (unknown, Class::Eq),
            Less | AtMost | Greater | AtLeast => (unknown, Class::Ord),
        };
        operands.iter().try_for_each(|it| self.check(*it, operand))?;
        self.require(operand, class, span)?;
        self.expect(expected, if class == Class::Any { operand } else { truth }, span)
    }

    pub(super) fn function(&mut self, lists: &[usize], clauses: &[Clause], expected: Ty, span: Span) -> Result<()> {
        let (mut parameters, mut result) = (Vec::new(), expected);
        for count in lists {
            parameters.extend(self.parts(result, Former::Function, count + 1, span)?);
            result = parameters.pop().unwrap_or(result);
        }
        clauses.iter().try_for_each(|Clause { patterns, body }| {
            patterns.iter().zip(&parameters).try_for_each(|(pattern, ty)| self.pattern(pattern, *ty))?;
            self.check(*body, result)
        })
    }

    fn application(&mut self, function: Id, arguments: &[Id], expected: Ty, span: Span) -> Result<()> {
        let ty = self.infer(function)?;
        if let Some((Former::Function, parts)) = self.types.store.known(ty)
            && parts.len() != arguments.len() + 1
        {
            let name = match self.program.tree[function].kind {
                Kind::Defined(defined) => self.program[defined].name.clone(),
                Kind::Builtin(builtin) => builtin.name.into(),
                _ => self.text(ty),
            };
            return Err(Fault::Arguments { name, expected: parts.len() - 1, found: arguments.len() }.at(span));
        }
        let parts = self.fresh(arguments.len() + 1);
        let wanted = self.make(Former::Function, &parts);
        self.expect(wanted, ty, self.span(function))?;
        arguments.iter().zip(&parts).try_for_each(|(argument, ty)| self.check(*argument, *ty))?;
        self.expect(expected, parts[arguments.len()], span)
    }

    fn given(&mut self, parts: &[Id]) -> Result<Vec<(Ty, (Role, Span))>> {
        parts.iter().map(|it| Ok((self.infer(*it)?, (Role::Given, self.span(*it))))).collect()
    }

    fn joined(&mut self, pieces: Vec<(Ty, (Role, Span))>, whole: Ty, span: Span) -> Result<()> {
        let (mut types, roles): (Vec<_>, _) = pieces.into_iter().unzip();
        types.push(whole);
        self.constrain(Rule::Join(roles), types, span)
    }

    /// The type of the members that some items make.
    fn items(&mut self, collection: Collection, items: &Items, span: Span) -> Result<Ty> {
        let member = self.types.store.fresh();
        match items {
            Items::Range(low, high) => {
                self.shaped(member, Former::Int, &[], span)?;
                [low].into_iter().chain(high).try_for_each(|it| self.check(*it, member))?;
            }
            Items::Listed(listed) if collection == Collection::Productions => {
                for item in listed {
                    let ty = self.infer(*item)?;
                    self.constrain(Rule::Yields, vec![ty, member], self.span(*item))?;
                }
            }
            Items::Listed(listed) => listed.iter().try_for_each(|it| self.check(*it, member))?,
        }
        self.require(member, if collection == Collection::Set { Class::Set } else { Class::Any }, span).map(|()| member)
    }

    fn statements(&mut self, statements: &[Statement], former: Former) -> Result<()> {
        statements.iter().try_for_each(|statement| match statement {
            Statement::Condition(condition) => self.check_basic(*condition, Former::Bool),
            Statement::Generator(pattern, source) => {
                let member = self.types.store.fresh();
                let ty = self.make(former, &[member]);
                self.check(*source, ty)?;
                self.pattern(pattern, member)
            }
        })
    }

    pub(super) fn pattern(&mut self, Pattern { span, shape }: &Pattern, expected: Ty) -> Result<()> {
        let span = *span;
        match shape {
            Shape::Name(_) | Shape::Any => Ok(()),
            Shape::Bind(variable) => {
                self.types.variables.insert(*variable, expected);
                Ok(())
            }
            Shape::Head(head) => self.defined(*head, span).and_then(|ty| self.expect(expected, ty, span)),
            Shape::Literal(literal) => self.shaped(expected, literal_former(*literal), &[], span),
            Shape::Both(parts) => parts.iter().try_for_each(|part| self.pattern(part, expected)),
            Shape::Tuple(parts) => {
                let types = self.parts(expected, Former::Tuple, parts.len(), span)?;
                parts.iter().zip(types).try_for_each(|(part, ty)| self.pattern(part, ty))
            }
            Shape::Sequence { parts, middle } => {
                let member = self.parts(expected, Former::Sequence, 1, span)?[0];
                let ty = |at| if Some(at) == *middle { expected } else { member };
                parts.iter().enumerate().try_for_each(|(at, part)| self.pattern(part, ty(at)))
            }
            Shape::Set(parts) => {
                let member = self.parts(expected, Former::Set, 1, span)?[0];
                parts.iter().try_for_each(|part| self.pattern(part, member).and(self.require(member, Class::Eq, span)))
            }
            Shape::Dot(parts) => {
                let types = self.fresh(parts.len());
                parts.iter().zip(&types).try_for_each(|(part, ty)| self.pattern(part, *ty))?;
                let roles = parts.iter().enumerate().map(|(at, part)| (role(part, at + 1 == parts.len()), part.span));
                self.joined(types.into_iter().zip(roles).collect(), expected, span)
            }
        }
    }

    fn process(&mut self, kind: &Kind) -> Result<()> {
        let operands = match kind {
            Kind::Prefix { event, fields, then } => {
                self.communication(*event, fields).map(|()| std::slice::from_ref(then))?
            }
            Kind::Guard(condition, then) => {
                self.check_basic(*condition, Former::Bool).map(|()| std::slice::from_ref(then))?
            }
            Kind::Hide(process, set) | Kind::Project(process, set) => {
                self.check_events(*set).map(|()| std::slice::from_ref(process))?
            }
            Kind::Rename(process, pairs) => self.pairs(pairs).map(|()| std::slice::from_ref(process))?,
            Kind::Combined(combinator, operands) => self.combinator(combinator).map(|()| operands)?,
            Kind::Replicated(combinator, statements, body) => {
                self.statements(statements, collection_former(combinator.source()))?;
                self.combinator(combinator).map(|()| std::slice::from_ref(body))?
            }
            _ => &[],
        };
        operands.iter().try_for_each(|it| self.check_basic(*it, Former::Proc))
    }

    fn communication(&mut self, event: Id, fields: &[Field]) -> Result<()> {
        let whole = self.make(Former::Event, &[]);
        if fields.is_empty() && matches!(self.program.tree[event].kind, Kind::Variable(_) | Kind::Dot(_)) {
            return self.check(event, whole);
        }
        let mut pieces = self.dotted_pieces(event)?;
        for (at, field) in fields.iter().enumerate() {
            match field {
                Field::Output(value) => pieces.extend(self.dotted_pieces(*value)?),
                Field::Input { pattern, among, .. } => {
                    let (ty, role) = match among {
                        Some(set) => (self.member_of(*set)?, Role::Given),
                        None => (self.types.store.fresh(), role(pattern, at + 1 == fields.len())),
                    };
                    self.pattern(pattern, ty)?;
                    pieces.push((ty, (role, pattern.span)));
                }
            }
        }
        let span = pieces.iter().fold(self.span(event), |span, (_, (_, last))| span.to(*last));
        self.joined(pieces, whole, span)
    }

    fn dotted_pieces(&mut self, id: Id) -> Result<Vec<(Ty, (Role, Span))>> {
        if let Kind::Dot(parts) = &self.program.tree[id].kind { self.given(parts) } else { self.given(&[id]) }
    }

    fn pairs(&mut self, Pairs { pairs, statements }: &Pairs) -> Result<()> {
        self.statements(statements, Former::Set)?;
        pairs.iter().try_for_each(|(left, right)| {
            let (ty, other, event) = (self.infer(*left)?, self.infer(*right)?, self.make(Former::Event, &[]));
            self.expect(ty, other, self.span(*right))?;
            self.constrain(Rule::Yields, vec![ty, event], self.span(*left))
        })
    }

    fn combinator(&mut self, combinator: &Combinator) -> Result<()> {
        use Combinator::*;
        match combinator {
            External | Internal | Interleave | Sequence | Interrupt | Timeout => Ok(()),
            Parallel(set) | Exception(set) | SynchronisingExternal(set) | SynchronisingInterrupt(set) => {
                self.check_events(*set)
            }
            Alphabetised(sets) => sets.iter().try_for_each(|set| self.check_events(*set)),
            Linked(pairs) => self.pairs(pairs),
        }
    }
}
