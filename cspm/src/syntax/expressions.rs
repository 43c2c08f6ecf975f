//! The functional part of expressions, and the precedence of all operators.

use super::lexer::Token;
use super::parser::Parser;
use crate::errors::Result;
use crate::sources::Span;
use crate::stack::deeper;
use crate::tree::{Binary, Clause, Collection, Id, Items, Kind, Literal, Statement, Unary};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Both,
    Hide,
    Interleave,
    Parallel,
    Internal,
    External,
    Interrupt,
    Timeout,
    Sequence,
    Prefix,
    Dot,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Length,
    Append,
    Application,
}

/// An operator on values, with its own level and that of its right operand.
fn binary(symbol: &str) -> Option<(Binary, Level, Level)> {
    let comparison = |operator| (operator, Level::Comparison, Level::Sum);
    Some(match symbol {
        "or" => (Binary::Or, Level::Or, Level::And),
        "and" => (Binary::And, Level::And, Level::Not),
        "==" => comparison(Binary::Equal),
        "!=" => comparison(Binary::Unequal),
        "<" => comparison(Binary::Less),
        "<=" => comparison(Binary::AtMost),
        ">" => comparison(Binary::Greater),
        ">=" => comparison(Binary::AtLeast),
        "+" => (Binary::Add, Level::Sum, Level::Product),
        "-" => (Binary::Subtract, Level::Sum, Level::Product),
        "*" => (Binary::Multiply, Level::Product, Level::Length),
        "/" => (Binary::Divide, Level::Product, Level::Length),
        "%" => (Binary::Modulo, Level::Product, Level::Length),
        // It is associative, and cheaper from the right.
        "^" => (Binary::Append, Level::Append, Level::Append),
        _ => return None,
    })
}

impl Parser<'_, '_> {
    pub fn expression(&mut self) -> Result<Id> {
        self.operand(Level::Both)
    }

    /// An expression whose outermost operators bind at least as tightly as `level`.
    pub(super) fn operand(&mut self, level: Level) -> Result<Id> {
        deeper(|| {
            let start = self.span();
            let mut left = self.primary()?;
            while let Some(kind) = self.continuation(left, level)? {
                left = self.node(start, kind);
            }
            Ok(left)
        })
    }

    /// Takes an operator and what follows it, if it binds tightly enough.
    fn continuation(&mut self, left: Id, level: Level) -> Result<Option<Kind>> {
        let symbol = self.fixed(0);
        if matches!(symbol, "(" | "<") && self.begins_definition() || symbol == ">" && self.closes_sequence() {
            return Ok(None);
        }
        if let Some((operator, _, right)) = binary(symbol).filter(|(_, own, _)| *own >= level) {
            self.advance();
            return Ok(Some(Kind::Binary(operator, left, self.operand(right)?)));
        }
        Ok(Some(match symbol {
            "(" => Kind::Apply(left, self.arguments()?),
            "." if level <= Level::Dot => {
                self.advance();
                Kind::Dot([vec![left], self.separated(".", |it| it.operand(Level::Or))?].concat())
            }
            "@@" if level == Level::Both => {
                self.advance();
                Kind::Both(left, self.operand(Level::Hide)?)
            }
            _ => return self.process_operator(left, level),
        }))
    }

    /// Inside `<…>`, a `>` compares only if an operand follows it on the same line.
    fn closes_sequence(&self) -> bool {
        let (this, next) = (self.ahead(0), self.ahead(1));
        let operand_follows = match next.token {
            Token::Name => self.fixed(2) != "=",
            Token::Int(_) | Token::Char(_) | Token::Fixed("(" | "#" | "{" | "{|" | "if") => true,
            Token::Fixed("-") => this.span.end < next.span.start && next.span.end == self.ahead(2).span.start,
            _ => false,
        };
        self.in_sequence && !(operand_follows && next.indent.is_none())
    }

    pub(super) fn arguments(&mut self) -> Result<Vec<Id>> {
        self.expect("(")?;
        self.until(")", |it| if it.fixed(0) == ")" { Ok(Vec::new()) } else { it.separated(",", Self::expression) })
    }

    fn primary(&mut self) -> Result<Id> {
        let start = self.span();
        let kind = match self.ahead(0).token.clone() {
            Token::Name => match self.qualified_name()?.text {
                name if name == "_" => Kind::Wildcard,
                name => Kind::Name(name),
            },
            Token::Int(number) => self.literal(Literal::Int(number)),
            Token::Char(character) => self.literal(Literal::Char(character)),
            Token::Fixed(word @ ("true" | "false")) => self.literal(Literal::Bool(word == "true")),
            Token::Text(text) => {
                self.advance();
                let characters = text.chars().map(|it| self.node(start, Kind::Literal(Literal::Char(it)))).collect();
                Kind::Collection(Collection::Sequence, Items::Listed(characters), Vec::new())
            }
            Token::Fixed("(") => {
                self.advance();
                match self.until(")", |it| it.separated(",", Self::expression))? {
                    parts if parts.len() == 1 => return Ok(parts[0]),
                    parts => Kind::Tuple(parts),
                }
            }
            Token::Fixed("<-") => {
                self.split_off_minus();
                return self.primary();
            }
            _ => self.opened()?,
        };
        Ok(self.node(start, kind))
    }

    fn literal(&mut self, literal: Literal) -> Kind {
        self.advance();
        Kind::Literal(literal)
    }

    /// `<-1, 0>` begins with `<` and `-`.
    fn split_off_minus(&mut self) {
        let mut minus = self.ahead(0).clone();
        (minus.token, minus.indent) = (Token::Fixed("-"), None);
        minus.span = Span { start: minus.span.start + 1, ..minus.span };
        self.lexemes[self.at].token = Token::Fixed("<");
        self.lexemes[self.at].span.end -= 1;
        self.lexemes.insert(self.at + 1, minus);
    }

    /// A form that a keyword or symbol opens.
    fn opened(&mut self) -> Result<Kind> {
        Ok(if self.eat("-") {
            Kind::Unary(Unary::Negate, self.operand(Level::Product)?)
        } else if self.eat("not") {
            Kind::Unary(Unary::Not, self.operand(Level::Not)?)
        } else if self.eat("#") {
            Kind::Unary(Unary::Length, self.operand(Level::Length)?)
        } else if self.eat("if") {
            Kind::If(self.until("then", Self::expression)?, self.until("else", Self::expression)?, self.expression()?)
        } else if self.eat("let") {
            Kind::Let(self.until("within", Self::local_declarations)?, self.expression()?)
        } else if self.eat("\\") {
            let patterns = self.until("@", |it| it.separated(",", |it| it.pattern(Level::Both)))?;
            Kind::Lambda(Clause { patterns, body: self.expression()? })
        } else if self.eat("{") {
            self.collection(Collection::Set, "}")?
        } else if self.eat("<") {
            self.collection(Collection::Sequence, ">")?
        } else if self.eat("{|") {
            self.collection(Collection::Productions, "|}")?
        } else if self.eat("(|") {
            let entry = |it: &mut Self| Ok((it.until("=>", Self::expression)?, it.expression()?));
            Kind::Map(
                self.until("|)", |it| if it.fixed(0) == "|)" { Ok(Vec::new()) } else { it.separated(",", entry) })?,
            )
        } else {
            self.replicated()?
        })
    }

    fn collection(&mut self, collection: Collection, closer: &str) -> Result<Kind> {
        self.until(closer, |it| {
            let listed = if it.fixed(0) == closer { Vec::new() } else { it.separated(",", Self::expression)? };
            let items = if listed.len() == 1 && collection != Collection::Productions && it.eat("..") {
                let is_open = [closer, "|"].contains(&it.fixed(0));
                Items::Range(listed[0], if is_open { None } else { Some(it.expression()?) })
            } else {
                Items::Listed(listed)
            };
            Ok(Kind::Collection(collection, items, it.comprehension()?))
        })
    }

    /// The statements after a `|`, if there is one.
    pub(super) fn comprehension(&mut self) -> Result<Vec<Statement>> {
        if self.eat("|") { self.statements() } else { Ok(Vec::new()) }
    }

    pub(super) fn statements(&mut self) -> Result<Vec<Statement>> {
        self.separated(",", |it| {
            let first = it.expression()?;
            Ok(if it.eat("<-") || it.eat(":") {
                Statement::Generator(it.as_pattern(first)?, it.expression()?)
            } else {
                Statement::Condition(first)
            })
        })
    }
}
