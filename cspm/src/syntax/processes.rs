//! The operators on processes.

use super::expressions::Level;
use super::parser::Parser;
use crate::errors::{Fault, Result};
use crate::tree::{Combinator, Field, Id, Kind, Pairs, Shape};

/// The level of an infix operator, and that of its right operand.
fn levels(symbol: &str) -> Option<(Level, Level)> {
    Some(match symbol {
        // A set cannot go on with a process operator, so `P \ A ||| Q` hides in `P`.
        "\\" | "|\\" => (Level::Hide, Level::Dot),
        "|||" => (Level::Interleave, Level::Parallel),
        "[|" | "[" => (Level::Parallel, Level::Internal),
        "|~|" => (Level::Internal, Level::External),
        "[]" | "[+" => (Level::External, Level::Interrupt),
        "/\\" | "/+" => (Level::Interrupt, Level::Timeout),
        "[>" => (Level::Timeout, Level::Sequence),
        ";" => (Level::Sequence, Level::Prefix),
        "&" | "->" | "?" | "!" | "$" => (Level::Prefix, Level::Prefix),
        "[[" => (Level::Application, Level::Application),
        _ => return None,
    })
}

/// An operator of which a whole chain makes one node.
fn associative(symbol: &str) -> Option<Combinator> {
    match symbol {
        "[]" => Some(Combinator::External),
        "|~|" => Some(Combinator::Internal),
        "|||" => Some(Combinator::Interleave),
        ";" => Some(Combinator::Sequence),
        _ => None,
    }
}

impl Parser<'_, '_> {
    pub(super) fn process_operator(&mut self, left: Id, level: Level) -> Result<Option<Kind>> {
        let symbol = self.fixed(0);
        let Some((_, right)) = levels(symbol).filter(|(own, _)| *own >= level) else { return Ok(None) };
        if matches!(symbol, "->" | "?" | "!" | "$") {
            let fields = self.until("->", Self::fields)?;
            return Ok(Some(Kind::Prefix { event: left, fields, then: self.operand(right)? }));
        }
        self.advance();
        Ok(Some(match (symbol, associative(symbol)) {
            (_, Some(combinator)) => {
                Kind::Combined(combinator, [vec![left], self.separated(symbol, |it| it.operand(right))?].concat())
            }
            ("&", _) => Kind::Guard(left, self.operand(right)?),
            ("\\", _) => Kind::Hide(left, self.operand(right)?),
            ("|\\", _) => Kind::Project(left, self.operand(right)?),
            ("[[", _) => {
                let pairs = self.until("]", |it| match it.fixed(0) {
                    "]" => Ok(Pairs { pairs: Vec::new(), statements: Vec::new() }),
                    _ => it.expression().and_then(|first| it.pairs(first, "<-")),
                })?;
                self.expect("]")?;
                Kind::Rename(left, pairs)
            }
            _ => Kind::Combined(self.combinator(symbol)?, vec![left, self.operand(right)?]),
        }))
    }

    /// The rest of an operator that `symbol` has opened.
    fn combinator(&mut self, symbol: &str) -> Result<Combinator> {
        Ok(match symbol {
            "/\\" => Combinator::Interrupt,
            "[>" => Combinator::Timeout,
            "[+" => Combinator::SynchronisingExternal(self.until("+]", Self::expression)?),
            "/+" => Combinator::SynchronisingInterrupt(self.until("+\\", Self::expression)?),
            "[|" => match self.expression()? {
                set if self.eat("|>") => Combinator::Exception(set),
                set => self.expect("|]").map(|()| Combinator::Parallel(set))?,
            },
            _ => self.until("]", |it| match it.expression()? {
                first if it.eat("||") => Ok(Combinator::Alphabetised(vec![first, it.expression()?])),
                first if it.fixed(0) == "<->" => Ok(Combinator::Linked(it.pairs(first, "<->")?)),
                _ => Err(it.unexpected("`||` or `<->`")),
            })?,
        })
    }

    fn pairs(&mut self, first: Id, arrow: &str) -> Result<Pairs> {
        self.expect(arrow)?;
        let mut pairs = vec![(first, self.expression()?)];
        while self.eat(",") {
            pairs.push((self.until(arrow, Self::expression)?, self.expression()?));
        }
        Ok(Pairs { pairs, statements: self.comprehension()? })
    }

    fn fields(&mut self) -> Result<Vec<Field>> {
        let mut fields = Vec::new();
        let mut has_offered = false;
        loop {
            let (symbol, span) = (self.fixed(0), self.span());
            if self.eat("!") || self.eat(".") {
                fields.push(Field::Output(self.operand(Level::Dot)?));
            } else if self.eat("?") || self.eat("$") {
                let internal = symbol == "$";
                if internal && has_offered {
                    return Err(Fault::Malformed("a field with `$` cannot follow one with `?`").at(span));
                }
                has_offered |= !internal;
                let pattern = self.pattern(Level::Dot)?;
                let among = if self.eat(":") { Some(self.operand(Level::Or)?) } else { None };
                // `?x.y` is `?x?y`, unless a set constrains both.
                let patterns = match pattern.shape {
                    Shape::Dot(parts) if among.is_none() => parts,
                    _ => vec![pattern],
                };
                fields.extend(patterns.into_iter().map(|pattern| Field::Input { pattern, among, internal }));
            } else {
                return Ok(fields);
            }
        }
    }

    pub(super) fn replicated(&mut self) -> Result<Kind> {
        let symbol = self.fixed(0);
        if associative(symbol).is_none() && !matches!(symbol, "||" | "[|" | "[+" | "[") {
            return Err(self.unexpected("an expression"));
        }
        self.advance();
        let combinator = match symbol {
            "[|" => Some(Combinator::Parallel(self.until("|]", Self::expression)?)),
            "[+" => Some(self.combinator(symbol)?),
            "[" => Some(Combinator::Linked(self.until("]", |it| it.expression().and_then(|a| it.pairs(a, "<->")))?)),
            _ => associative(symbol),
        };
        let statements = self.until("@", Self::statements)?;
        let combinator = match combinator {
            Some(combinator) => combinator,
            None => {
                self.expect("[")?;
                Combinator::Alphabetised(vec![self.until("]", Self::expression)?])
            }
        };
        Ok(Kind::Replicated(combinator, statements, self.expression()?))
    }
}
