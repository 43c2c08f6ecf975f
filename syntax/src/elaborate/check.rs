//! Checking each form of term against the type that is expected of it.

use super::coerce::Mode;

use super::{Draft, Elaborator, Ty};
use crate::ast::{CHANNELS, Expr, ExprKind, LET, MATCH, Pattern, RENAMINGS};
use crate::terms::split_function;
use crate::{Result, Span};
use peri_kernel::{Constant, Name, Type};

impl Elaborator<'_> {
    pub(super) fn check_form(&mut self, expr: &Expr, expected: &Ty) -> Result<Draft> {
        if let ExprKind::Verbatim(inner) = &expr.kind {
            let (draft, ty) = self.verbatim(inner)?;
            return self.require(&ty, expected, expr.span).map(|()| draft);
        }
        // Nothing can be lifted until the library has said how to evaluate an expression.
        if let Some((alphabet, value)) = self.parts_of("expr", expected)
            && self.signature.original_constant("eval").is_some()
        {
            return self.check_lifted(expr, alphabet, &value);
        }
        if let Some(lens) = self.check_lens(expr, expected)? {
            return Ok(lens);
        } else if let Some(meaning) = self.as_variables(expr, expected)? {
            return self.check_call(&meaning, expected);
        } else if let Some(program) = self.as_program(expr) {
            return self.check_call(&program, expected);
        }
        let span = expr.span;
        match &expr.kind {
            _ if let Some(items) = expr.library_arguments(CHANNELS) => self.channel_set(items, false, expected, span),
            _ if let Some(items) = expr.library_arguments(RENAMINGS) => self.channel_set(items, true, expected, span),
            _ if let Some(parts) = expr.library_arguments(MATCH) => self.check_match(expr, parts, false, expected),
            _ if let Some(parts) = expr.library_arguments(LET) => self.check_match(expr, parts, true, expected),
            ExprKind::Number(value) => {
                self.numerals.push((expected.clone(), span));
                Ok(Draft::Number(value.clone(), expected.clone(), span))
            }
            ExprKind::Lambda(pattern, body) => self.check_lambda(pattern, body, expected, span),
            ExprKind::Quantifier { universal, param, body } => {
                let variable = Expr::new(param.span, ExprKind::Name(param.name));
                let body = (**body).clone();
                let hides = self.observation.is_some() && param.ty.is_none() && self.is_variable(&variable);
                let spelt = match (hides, universal) {
                    (true, true) => Expr::library(span, "var_all", [variable, body]),
                    (true, false) => Expr::library(span, "var_ex", [variable, body]),
                    (false, _) => {
                        let quantifier = if *universal { "All" } else { "Ex" };
                        Expr::library(span, quantifier, [Expr::lambda(Pattern::Var(param.clone()), body)])
                    }
                };
                self.check(&spelt, expected)
            }
            ExprKind::Equiv(left, right) => {
                self.require(&Ty::bool(), expected, span)?;
                Ok(Draft::Applied(Constant::equality(), self.check_alike(&[left, right])?.0))
            }
            ExprKind::Maplets(pairs) => {
                let assigns = pairs.first().is_some_and(|(key, _)| self.is_variable(key));
                let on_states = self.types.as_fun(expected).is_some() || (assigns && self.types.is_unknown(expected));
                let (start, link) = if on_states { ("id", "upd") } else { ("empty_map", "update") };
                let add =
                    |rest, (key, value): &(Expr, Expr)| Expr::library(span, link, [rest, key.clone(), value.clone()]);
                self.check(&pairs.iter().fold(Expr::library(span, start, []), add), expected)
            }
            ExprKind::Image(element, condition) => self.check(&self.image(element, condition, span), expected),
            ExprKind::Call(..) if receives(expr) => {
                self.received.push(self.locals.len());
                let checked = self.check_call(expr, expected);
                self.received.pop();
                checked
            }
            _ => self.check_call(expr, expected),
        }
    }

    /// Infers a type. The result is a predicate or an expression if it reads an alphabet.
    pub fn infer(&mut self, expr: &Expr) -> Result<(Draft, Ty)> {
        let (mut drafts, ty) = self.check_alike(&[expr])?;
        Ok((drafts.remove(0), ty))
    }

    fn check_lambda(&mut self, pattern: &Pattern, body: &Expr, expected: &Ty, span: Span) -> Result<Draft> {
        let param = match pattern {
            Pattern::Var(param) => param,
            Pattern::Pair(parts) => {
                let curried = Expr::lambda(parts[0].clone(), Expr::lambda(parts[1].clone(), body.clone()));
                return self.check(&Expr::library(span, "uncurry", [curried]), expected);
            }
        };
        let ((_, domain), range) = (self.declare(param)?, self.unknown());
        self.require(&Ty::fun(domain.clone(), range.clone()), expected, span)?;
        // A function whose result is not yet known may well return a predicate.
        let outer = self.observation.clone();
        if let Some(observation) = self.observation.as_mut().filter(|_| self.types.is_unknown(&range)) {
            observation.mode = Mode::Dormant;
        }
        let body = self.check(body, &range)?;
        self.observation = outer;
        self.forget(1);
        Ok(Draft::Lambda(param.name, domain, Box::new(body)))
    }

    /// Whether the name, or the variable that it primes, is a local or a constant.
    pub fn is_known(&self, name: Name) -> bool {
        self.local(name).is_some() || self.signature.constant(name).is_some() || self.variable_named(name).is_some()
    }

    /// Whether the text is plainly a boolean: a connective, a comparison or a quantifier.
    pub(super) fn is_formula(&self, expr: &Expr) -> bool {
        let (head, count) = match &expr.kind {
            ExprKind::Quantifier { .. } | ExprKind::Equiv(..) => return true,
            ExprKind::Call(head, args) => (&**head, args.len()),
            _ => (expr, 0),
        };
        let constant = match head.kind {
            ExprKind::Library("iff") => return true,
            ExprKind::Library(name) => self.signature.original_constant(name),
            ExprKind::Notation(constant) => Some(constant),
            ExprKind::Name(name) if self.local(name).is_none() => self.signature.constant(name),
            _ => None,
        };
        let signature = constant.map(|constant| split_function(self.signature.visible_type(constant)));
        signature.is_some_and(|(params, result)| result == Type::bool() && params.len() == count)
    }
}

/// The variable and the body of an indexed operator, such as `□ v ∈ S • P`.
fn indexed(expr: &Expr) -> Option<(Name, &Expr)> {
    let ExprKind::Call(head, args) = &expr.kind else { return None };
    let is_operator = matches!(head.kind, ExprKind::Library(_) | ExprKind::Notation(_));
    match args.as_slice() {
        [_, Expr { kind: ExprKind::Lambda(Pattern::Var(param), body), .. }] if is_operator => Some((param.name, body)),
        _ => None,
    }
}

/// Whether it is `c?v → P`, or another operator whose index is a field of the first event of its body.
fn receives(expr: &Expr) -> bool {
    let Some((name, mut body)) = indexed(expr) else { return false };
    while let Some(inner) = indexed(body).map(|it| it.1).or_else(|| body.library_arguments("guard")?.last()) {
        body = inner;
    }
    let mut event = body.library_arguments("prefix").and_then(<[Expr]>::first);
    while let Some(ExprKind::Dot(channel, field)) = event.map(|it| &it.kind) {
        if matches!(field.kind, ExprKind::Name(own) if own == name) {
            return true;
        }
        event = Some(channel);
    }
    false
}
