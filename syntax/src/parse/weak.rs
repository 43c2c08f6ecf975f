//! Weak notation, which is read only where the text has no other meaning.
//!
//! The lexer does not know a weak symbol such as `[|`. It is found here, as a run of tokens that touch,
//! so that `{|->}`, `P[[b]/x]` and `P ⊑Tx` are read as they would be without it.

use super::Parser;
use super::operators::is_built_in_infix;
use crate::ast::{Param, TypeExpr, TypeExprKind};
use crate::lexer::TokenKind;
use crate::notation::{CHANNEL_BRACKETS, Notation, RENAMING_BRACKETS};
use peri_kernel::Name;

/// The words that may follow a term, and so do not start one.
const AFTER_TERMS: [&str; 6] = ["by", "proof", "calc", "sorry", "qed", "end"];
/// How many uses of a name are looked at, to tell whether it is a function.
const MAX_USES: usize = 8;

impl<'a> Parser<'a> {
    /// The weak notations whose first symbol is next, after an operand or in place of one.
    pub(super) fn weak_notations(&mut self, infix: bool) -> Vec<&'a Notation> {
        let TokenKind::Symbol(_) = self.peek().kind else { return Vec::new() };
        let next = self.text(self.peek().span);
        let all = self.signature.weak_notations.iter().map(|notation| &**notation);
        let starts = |notation: &&Notation| {
            let spellings = notation.spellings(usize::from(infix)).filter(|_| notation.is_infix() == infix);
            let spellings = spellings.map(|it| it.map(Name::as_str));
            spellings.is_some_and(|both| both.iter().any(|it| it.starts_with(next)) && self.at_weak(both, infix))
        };
        all.filter(starts).collect()
    }

    /// Whether a weak infix operator of this level is next.
    pub fn at_weak_operator(&mut self, level: u16) -> bool {
        self.weak_notations(true).iter().any(|notation| notation.level == level)
    }

    /// Reads a weak symbol of several tokens that stands alone, before a comma or the end.
    pub fn lone_symbol(&mut self) -> Option<Name> {
        let firsts = self.signature.weak_notations.iter().filter_map(|it| it.spellings(usize::from(it.is_infix())));
        let all = firsts.map(|it| it.map(Name::as_str)).chain([CHANNEL_BRACKETS[0], RENAMING_BRACKETS[0]]);
        let is_last = |length| self.is_at(length, ",") || self.peek_at(length).kind == TokenKind::End;
        let spellings =
            all.into_iter().find(|it| self.spelt(*it).is_some_and(|length| length > 1 && is_last(length)))?;
        self.eat_spelt(spellings).then(|| spellings[0].into())
    }

    /// Whether the weak symbol with these spellings is next, and cannot be read in another way.
    pub(super) fn at_weak(&mut self, spellings: [&str; 2], infix: bool) -> bool {
        let TokenKind::Symbol(first) = self.peek().kind else { return false };
        let Some(length) = self.spelt(spellings) else { return false };
        match (infix, length) {
            (true, 1) => !self.continues_term(0) && !self.signature.inner_symbols.contains(&first),
            (true, _) if self.at("[") => !self.opens_substitution(),
            (true, _) => !self.continues_term(0) || !self.starts_term(1) || self.is_before_operand(length),
            (false, 1) => !self.starts_term(0),
            (false, _) => !self.starts_term(0) || !self.starts_term(1),
        }
    }

    /// How many of the next tokens make up one of these spellings.
    pub(super) fn spelt(&self, spellings: [&str; 2]) -> Option<usize> {
        spellings.into_iter().find_map(|mut rest| {
            let mut length = 0;
            while !rest.is_empty() {
                let token = self.peek_at(length);
                (token.kind != TokenKind::End && (length == 0 || token.touches)).then_some(())?;
                rest = rest.strip_prefix(self.text(token.span))?;
                length += 1;
            }
            Some(length)
        })
    }

    pub(super) fn eat_spelt(&mut self, spellings: [&str; 2]) -> bool {
        let length = self.spelt(spellings);
        self.position += length.unwrap_or(0);
        length.is_some()
    }

    pub(super) fn continues_term(&self, ahead: usize) -> bool {
        matches!(self.peek_at(ahead).kind, TokenKind::Symbol(symbol)
            if is_built_in_infix(symbol) || self.signature.notations.contains_key(&(symbol, true)))
    }

    /// Whether a term can start there without weak notation.
    fn starts_term(&self, ahead: usize) -> bool {
        match self.peek_at(ahead).kind {
            TokenKind::Name(word) => !AFTER_TERMS.contains(&word.as_str()),
            TokenKind::Number => true,
            TokenKind::Symbol(symbol) => {
                ["(", "[", "{", "⟨", "¬", "∀", "∃", "λ"].contains(&symbol.as_str())
                    || (symbol.as_str() == "•" && self.peek_at(ahead + 1).touches)
                    || self.signature.notations.contains_key(&(symbol, false))
            }
            _ => false,
        }
    }

    /// Whether the `[` here is that of `P[e/x]`.
    fn opens_substitution(&self) -> bool {
        if !self.peek().touches || !self.starts_term(1) {
            return false;
        }
        let (mut depth, mut has_stroke) = (0, false);
        for token in &self.tokens[self.position..] {
            let TokenKind::Symbol(symbol) = token.kind else { continue };
            match symbol.as_str() {
                "/" => has_stroke |= depth == 1,
                "]" if depth == 1 => return has_stroke,
                "]" => depth -= 1,
                other => depth += usize::from(other.ends_with('[')),
            }
        }
        false
    }

    /// In `P ⊑T Q` an operand follows the `length` tokens of the symbol; in `P ⊑T ⊓ Q` the last of them is one.
    fn is_before_operand(&mut self, length: usize) -> bool {
        let next = self.peek_at(length);
        let word = self.name_at(length - 1);
        if next.touches {
            false
        } else if self.continues_term(length) {
            self.looking_ahead(length + 1, |parser| parser.starts_binding())
        } else if self.is_at(length, "(") && !next.starts_line {
            !word.is_some_and(|word| self.is_function(word))
        } else {
            let is_operand = self.starts_term(length)
                || self.looking_ahead(length, |parser| !parser.weak_notations(false).is_empty());
            is_operand && !(next.starts_line && word.is_some_and(|word| self.is_in_use(word)))
        }
    }

    /// Whether what follows is the `i ∈` or `i : T •` of a binder.
    fn starts_binding(&mut self) -> bool {
        self.pattern_group().is_ok() && (self.at("∈") || self.at("•"))
    }

    /// The positions where `word` stands in this item, other than as the end of a symbol such as `⊑T`.
    fn uses(&self, word: Name) -> impl Iterator<Item = usize> {
        let is_glued = |position: usize| {
            let before = position.checked_sub(1).map(|before| self.tokens[before].kind);
            self.tokens[position].touches
                && matches!(before, Some(TokenKind::Symbol(symbol)) if self.signature.notations.contains_key(&(symbol, true)))
        };
        (0..self.tokens.len()).filter(move |at| self.tokens[*at].kind == TokenKind::Name(word) && !is_glued(*at))
    }

    fn is_in_use(&self, word: Name) -> bool {
        self.signature.constant(word).is_some() || self.uses(word).next().is_some()
    }

    /// Whether `word` is a constant that takes an argument, or has in this item been called or given a function's type.
    fn is_function(&mut self, word: Name) -> bool {
        let is_arrow = |param: &Param| matches!(&param.ty, Some(TypeExpr { kind: TypeExprKind::Infix("->", _), .. }));
        let (here, uses) = (self.position, Vec::from_iter(self.uses(word).take(MAX_USES)));
        let is_applied = |position| {
            self.looking_ahead(0, |parser| {
                parser.position = position;
                parser.is_at(1, "(") || parser.param_group(&[]).is_ok_and(|params| params.iter().any(is_arrow))
            })
        };
        uses.into_iter().filter(|position| *position < here).any(is_applied)
            || self.signature.constant(word).is_some_and(|constant| constant.ty().as_fun().is_some())
    }

    /// Runs `rule` that many tokens on, and takes back whatever it has read.
    pub(super) fn looking_ahead<T>(&mut self, ahead: usize, rule: impl FnOnce(&mut Self) -> T) -> T {
        let before = (self.position, self.depth, self.deepest, self.copied);
        self.position = (self.position + ahead).min(self.tokens.len() - 1);
        let result = rule(self);
        (self.position, self.depth, self.deepest, self.copied) = before;
        result
    }
}
