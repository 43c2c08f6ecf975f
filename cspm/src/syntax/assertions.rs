//! Assertions and `print`.

use super::lexer::Token;
use super::parser::Parser;
use crate::assertions::{Assertion, Claim, Expression, Model, Print, Property};
use crate::errors::{Error, Fault, Result};
use crate::sources::Span;

/// The outer error is one of syntax. The inner one refuses what was read.
type Refusable<T> = Result<Result<T>>;

fn model(letters: &str, span: Span) -> Result<Model> {
    let refused = match letters {
        "T" => return Ok(Model::Traces),
        "F" => return Ok(Model::Failures),
        "FD" => return Ok(Model::FailuresDivergences),
        "V" | "VD" => "the revivals model",
        "R" | "RD" => "the refusal testing model",
        _ => "the model",
    };
    Err(Fault::Unsupported(format!("{refused} `{letters}`")).at(span))
}

impl Parser<'_, '_> {
    pub(super) fn assertion(&mut self) -> Result<Assertion> {
        let first = self.at;
        self.advance();
        let mut negated = self.eat("not");
        let mut claim = self.claim()?;
        if negated && matches!(claim, Ok(Claim::Holds(_))) {
            // In `assert not a and b`, the `not` belongs to `a`.
            (self.at, negated) = (first + 1, false);
            claim = self.claim()?;
        }
        let mut options = Vec::new();
        while self.fixed(0) == ":[" {
            match self.option()? {
                Ok(option) => options.push(option),
                Err(refusal) => claim = claim.and(Err(refusal)),
            }
        }
        Ok(Assertion { negated, options, ..self.assertion_from(first, claim) })
    }

    /// The assertion whose tokens run from `first` to here.
    pub(super) fn assertion_from(&self, first: usize, claim: Result<Claim>) -> Assertion {
        let (span, line, text) = self.request_from(first);
        Assertion { span, line, text, negated: false, options: Vec::new(), claim }
    }

    pub(super) fn print(&mut self) -> Result<Print> {
        let first = self.at;
        self.advance();
        let expression = self.requested()?;
        Ok(self.print_from(first, Ok(expression)))
    }

    pub(super) fn print_from(&self, first: usize, expression: Result<Expression>) -> Print {
        let (span, line, text) = self.request_from(first);
        Print { span, line, text, expression }
    }

    fn request_from(&self, first: usize) -> (Span, usize, String) {
        let mut text = String::new();
        for pair in self.lexemes[first..self.at].windows(2) {
            if !text.is_empty() && pair[0].span.end < pair[1].span.start {
                text.push(' ');
            }
            text.push_str(self.text_of(pair[1].span));
        }
        (self.since(self.lexemes[first].span), self.lexemes[first].line, text)
    }

    pub fn requested(&mut self) -> Result<Expression> {
        let start = self.span();
        let id = self.expression()?;
        Ok(Expression { span: self.since(start), id })
    }

    fn claim(&mut self) -> Refusable<Claim> {
        let left = self.requested()?;
        let (symbol, span) = (self.fixed(0), self.span());
        if let Some(letters) = symbol.strip_prefix('[').and_then(|it| it.strip_suffix('=')) {
            self.advance();
            let implementation = self.requested()?;
            Ok(model(letters, span).map(|model| Claim::Refines { specification: left, model, implementation }))
        } else if symbol == ":[" {
            self.property(left)
        } else if symbol == "|" && self.fixed(1) == "=" {
            Err(Fault::Unsupported("assertions in temporal logic".into()).at(span))
        } else {
            Ok(Ok(Claim::Holds(left)))
        }
    }

    fn property(&mut self, process: Expression) -> Refusable<Claim> {
        let (span, words, letters) = self.bracket()?;
        let model = model(letters.as_deref().unwrap_or("FD"), span);
        self.eat(":");
        let property = match words.as_str() {
            "deadlock free" => Property::DeadlockFree,
            "divergence free" | "livelock free" => Property::DivergenceFree,
            "deterministic" => Property::Deterministic,
            "has trace" => {
                let trace = self.requested()?;
                return Ok(model.map(|model| Claim::HasTrace { process, trace, model }));
            }
            _ => {
                return Err(unknown(
                    "`deadlock free`, `divergence free`, `deterministic` or `has trace`",
                    &words,
                    span,
                ));
            }
        };
        Ok(model.map(|model| Claim::Is { process, property, model }))
    }

    fn option(&mut self) -> Refusable<String> {
        let (span, words, _) = self.bracket()?;
        match words.as_str() {
            "partial order reduce" => Ok(Ok(words)),
            "symmetry reduce" => {
                if self.eat(":") && self.ahead(0).token == Token::Name && self.ahead(0).indent.is_none() {
                    self.separated(",", Self::expression)?;
                }
                Ok(Ok(words))
            }
            "tau priority" | "tau priority over" => {
                self.eat(":");
                self.expression()?;
                Ok(Err(Fault::Unsupported("priority (`tau priority`)".into()).at(span)))
            }
            _ => Err(unknown("`partial order reduce`, `symmetry reduce` or `tau priority`", &words, span)),
        }
    }

    /// `:[some words [word]]`
    fn bracket(&mut self) -> Result<(Span, String, Option<String>)> {
        let start = self.span();
        self.expect(":[")?;
        let mut words = vec![self.name()?.text];
        while self.eat("-") || self.ahead(0).token == Token::Name {
            words.push(self.name()?.text);
        }
        let inner = if self.eat("[") { Some(self.until("]", Self::name)?.text) } else { None };
        self.expect("]")?;
        Ok((self.since(start), words.join(" "), inner))
    }
}

fn unknown(expected: &str, words: &str, span: Span) -> Error {
    Fault::Syntax { expected: expected.into(), found: format!("`{words}`") }.at(span)
}
