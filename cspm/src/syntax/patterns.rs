//! Patterns and sets that stand for types. Both are parsed as expressions, and then read again.

use super::expressions::Level;
use super::parser::Parser;
use crate::errors::{Fault, Result};
use crate::tree::{Binary, Collection, Expr, Id, Items, Kind, Literal, Pattern, Product, Shape, Unary, Uses};

impl Parser<'_, '_> {
    pub(super) fn pattern(&mut self, level: Level) -> Result<Pattern> {
        let written = self.operand(level)?;
        self.as_pattern(written)
    }

    pub(super) fn as_patterns(&mut self, written: &[Id]) -> Result<Vec<Pattern>> {
        written.iter().map(|it| self.as_pattern(*it)).collect()
    }

    pub(super) fn as_pattern(&mut self, written: Id) -> Result<Pattern> {
        let span = self.reading.tree[written].span;
        let malformed = || Fault::Malformed("this cannot be a pattern").at(span);
        let shape = self.nested(|it| {
            Ok(match it.reading.tree[written].kind.clone() {
                Kind::Wildcard => Shape::Any,
                Kind::Name(name) => Shape::Name(name),
                Kind::Literal(literal) => Shape::Literal(literal),
                Kind::Unary(Unary::Negate, operand) => match it.reading.tree[operand].kind {
                    Kind::Literal(Literal::Int(number)) => Shape::Literal(Literal::Int(-number)),
                    _ => return Err(malformed()),
                },
                Kind::Tuple(parts) => Shape::Tuple(it.as_patterns(&parts)?),
                Kind::Both(left, right) => Shape::Both(it.as_patterns(&[left, right])?),
                Kind::Dot(parts) => Shape::Dot(it.as_patterns(&parts)?.into_iter().flat_map(undotted).collect()),
                Kind::Collection(collection, Items::Listed(parts), statements) if statements.is_empty() => {
                    match collection {
                        Collection::Sequence => Shape::Sequence { parts: it.as_patterns(&parts)?, middle: None },
                        Collection::Set if parts.len() <= 1 => Shape::Set(it.as_patterns(&parts)?),
                        _ => return Err(malformed()),
                    }
                }
                Kind::Binary(Binary::Append, left, right) => appended(it.as_pattern(left)?, it.as_pattern(right)?)?,
                _ => return Err(malformed()),
            })
        })?;
        Ok(Pattern { span, shape })
    }

    /// The sets, with dots between them, that give the fields of a channel or constructor.
    pub(super) fn field_types(&mut self) -> Result<Vec<Id>> {
        self.separated(".", |it| it.operand(Level::Or).and_then(|field| it.as_type(field)))
    }

    pub(super) fn as_type(&mut self, written: Id) -> Result<Id> {
        let Expr { span, kind, .. } = self.reading.tree[written].clone();
        let mut all =
            |parts: Vec<Id>| parts.iter().map(|part| self.nested(|it| it.as_type(*part))).collect::<Result<_>>();
        let kind = match kind {
            Kind::Dot(parts) => Kind::Product(Product::Dotted, all(parts)?),
            Kind::Tuple(parts) => Kind::Product(Product::Tupled, all(parts)?),
            _ => Kind::AsType(written),
        };
        Ok(self.reading.tree.add(span, kind, Uses::default()))
    }
}

fn undotted(pattern: Pattern) -> Vec<Pattern> {
    if let Shape::Dot(parts) = pattern.shape { parts } else { vec![pattern] }
}

fn appended(left: Pattern, right: Pattern) -> Result<Shape> {
    let span = left.span.to(right.span);
    let opened = |pattern: Pattern| match pattern.shape {
        Shape::Sequence { parts, middle } => (parts, middle),
        _ => (vec![pattern], Some(0)),
    };
    let ((mut parts, first), (more, second)) = (opened(left), opened(right));
    if first.is_some() && second.is_some() {
        return Err(Fault::Malformed("only one part of a pattern with `^` can be of unknown length").at(span));
    }
    let middle = first.or(second.map(|at| at + parts.len()));
    parts.extend(more);
    Ok(Shape::Sequence { parts, middle })
}
