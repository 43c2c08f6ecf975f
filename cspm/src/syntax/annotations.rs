//! Types as an annotation writes them.

use super::lexer::Token;
use super::parser::Parser;
use crate::errors::Result;
use crate::tree::{Annotation, Written};

impl Parser<'_, '_> {
    pub fn annotation(&mut self) -> Result<Annotation> {
        let start = self.span();
        let bracketed = self.fixed(0) == "(";
        let first = usize::from(bracketed);
        let two_names = (first..first + 2).all(|count| self.ahead(count).token == Token::Name);
        let mut constraints = Vec::new();
        if two_names && self.ahead(first + 1).indent.is_none() {
            self.eat("(");
            constraints = self.separated(",", |it| Ok((it.name()?, it.name()?)))?;
            if bracketed {
                self.expect(")")?;
            }
            self.expect("=>")?;
        }
        let ty = self.written()?;
        Ok(Annotation { span: self.since(start), constraints, ty })
    }

    fn written(&mut self) -> Result<Written> {
        self.nested(|it| {
            let left = it.dotted()?;
            Ok(if it.eat("=>") {
                Written::Needs(Box::new([left, it.written()?]))
            } else if it.eat("=>*") {
                Written::Yields(Box::new([left, it.written()?]))
            } else {
                left
            })
        })
    }

    fn dotted(&mut self) -> Result<Written> {
        let mut parts = self.separated(".", |it| it.nested(Self::written_atom))?;
        Ok(if parts.len() == 1 { parts.remove(0) } else { Written::Dot(parts) })
    }

    fn written_atom(&mut self) -> Result<Written> {
        Ok(if self.eat("{") {
            Written::Set(Box::new(self.until("}", Self::written)?))
        } else if self.eat("<") {
            Written::Sequence(Box::new(self.until(">", Self::written)?))
        } else if self.eat("(|") {
            Written::Map(Box::new([self.until("=>", Self::dotted)?, self.until("|)", Self::written)?]))
        } else if self.eat("(") {
            let listed =
                |it: &mut Self| if it.fixed(0) == ")" { Ok(Vec::new()) } else { it.separated(",", Self::written) };
            match self.until(")", listed)? {
                parts if self.eat("->") => Written::Function(parts, Box::new(self.written()?)),
                parts if parts.is_empty() => return Err(self.unexpected("`->`")),
                mut parts if parts.len() == 1 => parts.remove(0),
                parts => Written::Tuple(parts),
            }
        } else if self.ahead(0).token == Token::Name {
            Written::Name(self.qualified_name()?)
        } else {
            return Err(self.unexpected("a type"));
        })
    }
}
