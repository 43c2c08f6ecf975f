//! Infix and prefix operators, and binders.

use super::Parser;
use super::actions::{assignment, prefix};
use crate::ast::{Expr, ExprKind, Param, Pattern};
use crate::lexer::TokenKind;
use crate::notation::{Form, Grouping, Piece, level};
use crate::{ErrorKind, Result, Span};
use peri_kernel::Name;

type Build = fn(Span, Expr, Expr) -> Expr;

fn negated(span: Span, name: &'static str, a: Expr, b: Expr) -> Expr {
    Expr::library(span, "neg", [Expr::library(span, name, [a, b])])
}

/// The infix operators that no template can describe, or that exist before any theory does.
fn built_in(symbol: &str) -> Option<(u16, Grouping, Build)> {
    use Grouping::{Neither, Right};
    Some(match symbol {
        "⟺" => (level::STATEMENT_IFF, Right, |at, a, b| Expr::library(at, "iff", [a, b])),
        "⟹" => (level::STATEMENT_IMPLIES, Right, |at, a, b| Expr::library(at, "implies", [a, b])),
        "≡" => (level::JUDGEMENT, Neither, |at, a, b| Expr::new(at, ExprKind::Equiv(Box::new(a), Box::new(b)))),
        "♯" => (level::JUDGEMENT, Neither, |at, a, b| Expr::library(at, "unrest", [a, b])),
        "→" => (level::PREFIX, Right, prefix),
        ":=" => (level::ASSIGN, Neither, assignment),
        "⇔" => (level::IFF, Right, |at, a, b| Expr::library(at, "iff", [a, b])),
        "⇒" => (level::IMPLIES, Right, |at, a, b| Expr::library(at, "implies", [a, b])),
        "∨" => (level::OR, Right, |at, a, b| Expr::library(at, "disj", [a, b])),
        "∧" => (level::AND, Right, |at, a, b| Expr::library(at, "conj", [a, b])),
        "=" => (level::COMPARE, Neither, |at, a, b| Expr::library(at, "eq", [a, b])),
        "≠" => (level::COMPARE, Neither, |at, a, b| negated(at, "eq", a, b)),
        "∈" => (level::COMPARE, Neither, |at, a, b| Expr::library(at, "member", [a, b])),
        "∉" => (level::COMPARE, Neither, |at, a, b| negated(at, "member", a, b)),
        ">" => (level::COMPARE, Neither, |at, a, b| Expr::library(at, "lt", [b, a])),
        "≥" => (level::COMPARE, Neither, |at, a, b| Expr::library(at, "le", [b, a])),
        _ => return None,
    })
}

pub(super) fn is_built_in_infix(symbol: Name) -> bool {
    built_in(symbol.as_str()).is_some()
}

/// What a binder binds, each with its range if it has one.
type Bindings = Vec<(Pattern, Option<Expr>)>;

impl Parser<'_> {
    pub fn term(&mut self) -> Result<Expr> {
        let outer = std::mem::replace(&mut self.in_precondition, false);
        let result = self.term_from(level::BINDER);
        self.in_precondition = outer;
        result
    }

    /// A term whose operators all bind at least as tightly as `least`.
    pub fn term_from(&mut self, least: u16) -> Result<Expr> {
        self.nested(|parser| {
            let first = match parser.unrestricted_list(least)? {
                Some(list) => list,
                None => parser.operand().and_then(|operand| parser.specification(operand))?,
            };
            parser.continue_term(first, least)
        })
    }

    /// Reads the operators that follow `left`.
    pub fn continue_term(&mut self, mut left: Expr, least: u16) -> Result<Expr> {
        let (mut reached, mut previous) = (level::ATOM, None);
        while let TokenKind::Symbol(symbol) = self.peek().kind {
            let mut declared = self.weak_notations(true);
            let fixed = built_in(symbol.as_str()).filter(|_| declared.is_empty());
            let symbol = declared.first().and_then(|weak| weak.first_symbol()).unwrap_or(symbol);
            if declared.is_empty() {
                declared.extend(self.signature.notations.get(&(symbol, true)).map(|notation| &**notation));
            }
            let Some((own, grouping)) = fixed.map(|f| (f.0, f.1)).or(declared.first().map(|n| (n.level, n.grouping)))
            else {
                break;
            };
            if own < least || (self.in_precondition && self.at("⊢")) || self.stroke == Some(self.position) {
                break;
            }
            let (left_level, right_level) = grouping.operand_levels(own);
            if reached < left_level {
                return Err(ErrorKind::Chained(symbol).at(self.peek().span));
            }
            self.sink()?;
            left = match fixed {
                None => self.mixfix(declared, Some(left))?,
                Some((.., build)) => {
                    self.advance();
                    let right = self.term_from(right_level)?;
                    build(self.since(left.span), left, right)
                }
            };
            if let Some(previous) = previous.replace(symbol) {
                self.note_neighbours(previous, symbol, &left);
            }
            reached = own;
        }
        Ok(left)
    }

    /// `ok, ok' ♯ P`, which says it of each variable.
    fn unrestricted_list(&mut self, least: u16) -> Result<Option<Expr>> {
        let is_variable = |ahead| match self.peek_at(ahead).kind {
            TokenKind::Name(name) => !self.signature.fields(name.as_str().trim_end_matches('\'').into()).is_empty(),
            _ => false,
        };
        let commas = (0..).take_while(|i| self.is_at(2 * i + 1, ",") && is_variable(2 * i)).count();
        if commas == 0 || least > level::JUDGEMENT || !self.is_at(2 * commas + 1, "♯") {
            return Ok(None);
        }
        let start = self.peek().span;
        let variables = self.separated(",", Self::name)?;
        self.advance();
        let subject = self.repeated(variables.len(), |parser| parser.term_from(level::JUDGEMENT + 1))?;
        let span = self.since(start);
        let each = |(name, at)| Expr::library(span, "unrest", [Expr::new(at, ExprKind::Name(name)), subject.clone()]);
        Ok(variables.into_iter().map(each).rev().reduce(|rest, first| Expr::library(span, "conj", [first, rest])))
    }

    fn operand(&mut self) -> Result<Expr> {
        if self.at_local_variables() {
            return self.local_variables();
        } else if self.at_loop() {
            return self.program_loop();
        }
        let token = self.peek();
        let TokenKind::Symbol(symbol) = token.kind else {
            return self.local_values()?.map_or_else(|| self.postfixed(), Ok);
        };
        match self.weak_notations(false) {
            weak if weak.is_empty() => {}
            weak if weak[0].form != Form::Mixfix => return self.declared_binder(weak[0]),
            weak if weak[0].pieces.last() == Some(&Piece::Hole) => return self.mixfix(weak, None),
            _ => return self.postfixed(),
        }
        // `Inf(I, P)` applies the constant, although `Inf` also spells a binder.
        let called = self.is_at(1, "(") && self.peek_at(1).touches;
        if called && self.name_at(0).and_then(|name| self.signature.constant(name)).is_some() {
            return self.postfixed();
        }
        match (symbol.as_str(), self.signature.notations.get(&(symbol, false))) {
            ("¬", _) => {
                self.advance();
                let body = self.term_from(level::NOT)?;
                Ok(Expr::library(self.since(token.span), "neg", [body]))
            }
            ("∀", _) => self.quantifier(true),
            ("∃", _) => self.quantifier(false),
            ("λ", _) => {
                self.advance();
                self.binder(token.span, false, &|span, pattern, _, body| Expr { span, ..Expr::lambda(pattern, body) })
            }
            (_, Some(notation)) if notation.form != Form::Mixfix => self.declared_binder(notation),
            (_, Some(notation)) if notation.pieces.last() == Some(&Piece::Hole) => self.mixfix(vec![notation], None),
            _ => self.postfixed(),
        }
    }

    fn quantifier(&mut self, universal: bool) -> Result<Expr> {
        if self.hides_path() {
            return self.hiding(universal);
        }
        let start = self.advance().span;
        self.binder(start, true, &|span, pattern, range, mut body| {
            if let Some(range) = range {
                let inside = Expr::library(range.span, "member", [pattern.to_expr(), range]);
                body = Expr::library(span, if universal { "implies" } else { "conj" }, [inside, body]);
            }
            quantify(universal, pattern.params(), body, span)
        })
    }

    /// Whether the quantifier here lists a variable such as `0.tr`, which cannot be a new name.
    fn hides_path(&self) -> bool {
        let is_part = |ahead: &usize| {
            matches!(self.peek_at(*ahead).kind, TokenKind::Name(_) | TokenKind::Number) || self.is_at(*ahead, ",")
        };
        (1..).find(|ahead| !is_part(ahead)).is_some_and(|ahead| self.is_at(ahead, "."))
    }

    /// `∃ 0.ok, ok' • body`, where all are variables of the alphabet.
    fn hiding(&mut self, universal: bool) -> Result<Expr> {
        let start = self.advance().span;
        let variables = self.separated(",", |parser| {
            parser.deepen()?;
            parser.postfixed()
        })?;
        self.expect("•")?;
        let body = self.term_from(level::BINDER)?;
        let (span, name) = (self.since(start), if universal { "var_all" } else { "var_ex" });
        Ok(variables.into_iter().rev().fold(body, |body, variable| Expr::library(span, name, [variable, body])))
    }

    /// `x y : T, (a, b) ∈ A • body`. `bind` wraps the body once for each pattern.
    fn binder(
        &mut self,
        start: Span,
        ranged: bool,
        bind: &dyn Fn(Span, Pattern, Option<Expr>, Expr) -> Expr,
    ) -> Result<Expr> {
        let bound = self.bindings(ranged)?;
        self.expect("•")?;
        let body = self.term_from(level::BINDER)?;
        let span = self.since(start);
        Ok(bound.into_iter().rev().fold(body, |body, (pattern, range)| bind(span, pattern, range, body)))
    }

    pub(super) fn bindings(&mut self, ranged: bool) -> Result<Bindings> {
        let mut bound = Vec::new();
        while bound.is_empty() || self.eat(",") || self.at("(") {
            let patterns = self.pattern_group()?;
            let range = |parser: &mut Self| parser.term_from(level::COMPARE + 1);
            let range = if ranged && self.eat("∈") { Some(self.repeated(patterns.len(), range)?) } else { None };
            for pattern in patterns {
                self.deepen()?;
                bound.push((pattern, range.clone()));
            }
        }
        Ok(bound)
    }
}

pub(crate) fn quantify(universal: bool, params: Vec<Param>, body: Expr, span: Span) -> Expr {
    let wrap = |body, param| Expr::new(span, ExprKind::Quantifier { universal, param, body: Box::new(body) });
    params.into_iter().rev().fold(body, wrap)
}
