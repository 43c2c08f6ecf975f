//! Telling the notation of the reals from what looks like it: `0.5` from the fields of `c.0.5`, and a division from
//! the stroke of `P[e/x]`.

use super::Parser;
use super::brackets::MAX_DIGITS;
use crate::ast::{Expr, ExprKind};
use crate::lexer::TokenKind;
use crate::terms::split_function;
use crate::{ErrorKind, Result};
use num_bigint::BigUint;

impl Parser<'_> {
    /// A decimal numeral if one is next, and otherwise what `other` reads.
    pub(super) fn decimal_or(&mut self, other: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let [whole, point, fraction] = [0, 1, 2].map(|ahead| self.peek_at(ahead));
        let has_digits = whole.kind == TokenKind::Number && fraction.kind == TokenKind::Number;
        if !(has_digits && self.is_at(1, ".") && point.touches && fraction.touches) {
            return other(self);
        }
        self.position += 3;
        let (span, fraction) = (self.since(whole.span), self.text(fraction.span).trim_end_matches('0'));
        if self.signature.original_constant("real_div").is_none() {
            return Err(ErrorKind::NotImported("real".into()).at(span));
        }
        let number = |digits: String| {
            let value = Some(digits).filter(|it| it.len() <= MAX_DIGITS).and_then(|it| it.parse::<BigUint>().ok());
            let too_long = || ErrorKind::Limit { what: "the number of digits", limit: MAX_DIGITS }.at(span);
            Ok(Expr::new(span, ExprKind::Number(value.ok_or_else(too_long)?)))
        };
        let digits = number([self.text(whole.span), fraction].concat())?;
        Ok(match fraction.len() {
            0 => Expr::library(span, "real", [digits]),
            places => Expr::library(span, "real_div", [digits, number(format!("1{}", "0".repeat(places)))?]),
        })
    }

    /// Whether the next field of this channel, which may have some already, is a real.
    pub(super) fn takes_real(&self, mut channel: &Expr) -> bool {
        let mut given = 0;
        while let ExprKind::Dot(earlier, _) = &channel.kind {
            (channel, given) = (earlier, given + 1);
        }
        let (ExprKind::Name(name), Some(division)) = (&channel.kind, self.signature.original_constant("real_div"))
        else {
            return false;
        };
        let field = self.signature.constant(*name).and_then(|it| split_function(it.ty()).0.get(given).copied());
        field == Some(split_function(division.ty()).1)
    }

    /// Within a substitution, the position of its last `/`. Only where `/` is an operator can there be others.
    pub(super) fn last_stroke(&self) -> Option<usize> {
        self.signature.notations.get(&("/".into(), true))?;
        let (mut depth, mut found) = (0_usize, None);
        for (position, token) in self.tokens.iter().enumerate().skip(self.position) {
            let TokenKind::Symbol(symbol) = token.kind else { continue };
            match symbol.as_str() {
                "/" if depth == 0 => found = Some(position),
                "]" if depth == 0 => break,
                "]" => depth -= 1,
                other => depth += usize::from(other.ends_with('[')),
            }
        }
        found
    }
}
