//! Terms and types as they are written, before names are resolved.

use crate::Span;
use num_bigint::BigUint;
use peri_kernel::{Constant, Name, Term};

#[derive(Clone, Debug)]
pub struct TypeExpr {
    pub span: Span,
    pub kind: TypeExprKind,
}

#[derive(Clone, Debug)]
pub enum TypeExprKind {
    Hole,
    Var(Name),
    /// With no arguments at all, any that it needs are inferred.
    Named(Name, Vec<TypeExpr>),
    /// An infix operator of the library, by its original name.
    Infix(&'static str, Box<[TypeExpr; 2]>),
}

/// A name that is being bound, perhaps with its type.
#[derive(Clone, Debug)]
pub struct Param {
    pub name: Name,
    pub span: Span,
    pub ty: Option<TypeExpr>,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Var(Param),
    Pair(Box<[Pattern; 2]>),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Name(Name),
    /// `@c`: exactly this constant, with its dictionaries written out.
    Exact(Name),
    /// `@(t)`: names, calls and abstractions, with nothing overloaded, lifted or filled in.
    Verbatim(Box<Expr>),
    /// The constant behind a built-in form, by its original name.
    Library(&'static str),
    /// The constant behind declared notation.
    Notation(Constant),
    Number(BigUint),
    /// A finished term: a string, a character, or one that a tactic has matched.
    Value(Term),
    Call(Box<Expr>, Vec<Expr>),
    /// An event `c.e`, a field `r.x`, or a variable `0.tr` of a nested alphabet.
    Dot(Box<Expr>, Box<Expr>),
    Lambda(Pattern, Box<Expr>),
    /// Over a new variable, or over a variable of the alphabet if the parameter names one.
    Quantifier {
        universal: bool,
        param: Param,
        body: Box<Expr>,
    },
    Typed(Box<Expr>, TypeExpr),
    /// `a ≡ b`
    Equiv(Box<Expr>, Box<Expr>),
    /// `{a ↦ b, …}`: a partial function, or a function on states where one is expected.
    Maplets(Vec<(Expr, Expr)>),
    /// `{e | condition}`, where `e` is not a pattern: its unknown names are bound.
    Image(Box<Expr>, Box<Expr>),
}

/// In place of a library constant, these head the items of `⦃c, d⦄`, and both sides of each in `⦃c ← d⦄`.
pub(crate) const CHANNELS: &str = "⦃";
pub(crate) const RENAMINGS: &str = "←";

/// Likewise, these head a subject and its arms. An arm is a pattern and a body, under a `λ` for each variable.
pub(crate) const MATCH: &str = "match";
pub(crate) const LET: &str = "let";
pub(crate) const ARM: &str = "⇒";

impl Expr {
    pub fn new(span: Span, kind: ExprKind) -> Expr {
        Expr { span, kind }
    }

    pub fn call(span: Span, head: ExprKind, args: Vec<Expr>) -> Expr {
        let head = Expr::new(span, head);
        if args.is_empty() { head } else { Expr::new(span, ExprKind::Call(Box::new(head), args)) }
    }

    /// A library constant, applied.
    pub fn library(span: Span, name: &'static str, args: impl Into<Vec<Expr>>) -> Expr {
        Expr::call(span, ExprKind::Library(name), args.into())
    }

    /// The arguments, if this applies the library constant `name`.
    pub(crate) fn library_arguments(&self, name: &str) -> Option<&[Expr]> {
        match &self.kind {
            ExprKind::Call(head, args) if matches!(head.kind, ExprKind::Library(own) if own == name) => Some(args),
            _ => None,
        }
    }

    pub fn lambda(pattern: Pattern, body: Expr) -> Expr {
        Expr::new(body.span, ExprKind::Lambda(pattern, Box::new(body)))
    }

    /// The names written in the expression, bound ones included, from left to right.
    pub fn names(&self, found: &mut Vec<(Name, Span)>) {
        match &self.kind {
            ExprKind::Name(name) => found.push((*name, self.span)),
            ExprKind::Exact(_) | ExprKind::Library(_) | ExprKind::Notation(_) | ExprKind::Number(_) => {}
            ExprKind::Value(_) => {}
            ExprKind::Call(head, args) => std::iter::once(&**head).chain(args).for_each(|e| e.names(found)),
            ExprKind::Dot(a, b) | ExprKind::Equiv(a, b) | ExprKind::Image(a, b) => {
                a.names(found);
                b.names(found);
            }
            ExprKind::Lambda(_, body) | ExprKind::Quantifier { body, .. } | ExprKind::Typed(body, _) => {
                body.names(found)
            }
            ExprKind::Verbatim(inner) => inner.names(found),
            ExprKind::Maplets(pairs) => pairs.iter().flat_map(|(a, b)| [a, b]).for_each(|e| e.names(found)),
        }
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        1 + match &self.kind {
            ExprKind::Call(head, args) => head.size() + args.iter().map(Expr::size).sum::<usize>(),
            ExprKind::Dot(a, b) | ExprKind::Equiv(a, b) | ExprKind::Image(a, b) => a.size() + b.size(),
            ExprKind::Lambda(_, body) | ExprKind::Quantifier { body, .. } | ExprKind::Typed(body, _) => body.size(),
            ExprKind::Verbatim(inner) => inner.size(),
            ExprKind::Maplets(pairs) => pairs.iter().map(|(a, b)| a.size() + b.size()).sum(),
            _ => 0,
        }
    }

    /// With what `value` gives in place of each name that no binder here hides.
    pub fn substituted(&self, value: &dyn Fn(Name) -> Option<Expr>) -> Expr {
        let inner = |expr: &Expr| Box::new(expr.substituted(value));
        let under = |bound: &[Param], body: &Expr| {
            Box::new(body.substituted(&|name| bound.iter().all(|it| it.name != name).then(|| value(name))?))
        };
        let kind = match &self.kind {
            ExprKind::Name(name) => return value(*name).unwrap_or_else(|| self.clone()),
            ExprKind::Call(head, args) => ExprKind::Call(inner(head), args.iter().map(|arg| *inner(arg)).collect()),
            ExprKind::Dot(a, b) => ExprKind::Dot(inner(a), inner(b)),
            ExprKind::Equiv(a, b) => ExprKind::Equiv(inner(a), inner(b)),
            ExprKind::Image(a, b) => ExprKind::Image(inner(a), inner(b)),
            ExprKind::Lambda(pattern, body) => ExprKind::Lambda(pattern.clone(), under(&pattern.params(), body)),
            ExprKind::Quantifier { universal, param, body } => {
                let body = under(std::slice::from_ref(param), body);
                ExprKind::Quantifier { universal: *universal, param: param.clone(), body }
            }
            ExprKind::Typed(body, ty) => ExprKind::Typed(inner(body), ty.clone()),
            ExprKind::Maplets(pairs) => ExprKind::Maplets(pairs.iter().map(|(a, b)| (*inner(a), *inner(b))).collect()),
            other => other.clone(),
        };
        Expr::new(self.span, kind)
    }

    /// The pattern that this expression spells, if it is a name or a tuple of names.
    pub fn as_pattern(&self) -> Option<Pattern> {
        match &self.kind {
            ExprKind::Name(name) => Some(Pattern::Var(Param { name: *name, span: self.span, ty: None })),
            ExprKind::Typed(inner, ty) => match inner.as_pattern()? {
                Pattern::Var(param) => Some(Pattern::Var(Param { ty: Some(ty.clone()), ..param })),
                Pattern::Pair(_) => None,
            },
            ExprKind::Call(head, args) => match (&head.kind, args.as_slice()) {
                (ExprKind::Library("Pair"), [a, b]) => {
                    Some(Pattern::Pair(Box::new([a.as_pattern()?, b.as_pattern()?])))
                }
                _ => None,
            },
            _ => None,
        }
    }
}

impl Pattern {
    /// The value that the pattern takes apart.
    pub fn to_expr(&self) -> Expr {
        match self {
            Pattern::Var(param) => Expr::new(param.span, ExprKind::Name(param.name)),
            Pattern::Pair(parts) => {
                let [a, b] = [parts[0].to_expr(), parts[1].to_expr()];
                Expr::library(a.span.to(b.span), "Pair", [a, b])
            }
        }
    }

    pub fn params(&self) -> Vec<Param> {
        match self {
            Pattern::Var(param) => vec![param.clone()],
            Pattern::Pair(parts) => parts.iter().flat_map(Pattern::params).collect(),
        }
    }
}
