//! The patterns of `match`, `let` and `recursive`: which names they bind, and which values they cover.
//! It must not know what is done with a value that fits.

use crate::ast::{Expr, ExprKind, Param};
use crate::terms::{apply_constant, arguments, as_constant, as_type_app, as_var, head, split_function};
use crate::{ErrorKind, Result, Signature, Span, nearest};
use num_bigint::{BigInt, BigUint};
use peri_kernel::{Constant, Name, Term, Type};

/// The library's constants for the test of a pattern, and for a term in the scope of its variables.
pub const FITS: &str = "fits_pattern";
pub const LET: &str = "let_pattern";

/// The parser makes each `_` a variable, with a name that cannot be written.
pub fn is_wildcard(name: Name) -> bool {
    name.as_str().starts_with('_')
}

/// A pattern without the names of its variables.
#[derive(Clone, PartialEq)]
pub(crate) enum Shape {
    Any,
    Built(Constant, Vec<Shape>),
    Natural(BigUint),
    /// `n + k`
    AtLeast(BigUint),
    Integer(BigInt),
}

impl Signature {
    /// Whether patterns take values apart by this constant. The truth values count.
    pub fn builds_patterns(&self, constant: Constant) -> bool {
        self.constructors_of(split_function(constant.ty()).1).contains(&constant)
    }

    pub(crate) fn constructors_of(&self, ty: Type) -> Vec<Constant> {
        if ty == Type::bool() {
            return ["true", "false"].iter().filter_map(|name| self.original_constant(name)).collect();
        }
        as_type_app(ty).and_then(|(op, _)| self.constructors.get(&op)).cloned().unwrap_or_default()
    }

    pub(crate) fn is_constructor_name(&self, name: Name) -> bool {
        self.constant(name).is_some_and(|constant| self.builds_patterns(constant))
    }

    pub(crate) fn nearest_constructors(&self, name: Name) -> Vec<Name> {
        nearest(name, self.constant_names().filter(|other| self.is_constructor_name(*other)))
    }

    /// Adds the variables of `pattern` to those `found`, from left to right.
    pub fn pattern_variables(&self, pattern: &Expr, found: &mut Vec<Param>) -> Result<()> {
        let (function, parts) = match &pattern.kind {
            ExprKind::Name(name) if self.is_constructor_name(*name) => return Ok(()),
            ExprKind::Name(name) if found.iter().any(|earlier| earlier.name == *name) => {
                return Err(ErrorKind::BoundTwice(*name).at(pattern.span));
            }
            ExprKind::Name(name) => {
                found.push(Param { name: *name, span: pattern.span, ty: None });
                return Ok(());
            }
            ExprKind::Typed(inner, _) => return self.pattern_variables(inner, found),
            ExprKind::Call(function, args) => (function, args.as_slice()),
            ExprKind::Dot(channel, value) => (channel, std::slice::from_ref(&**value)),
            _ => return Ok(()),
        };
        match function.kind {
            ExprKind::Name(name) if !self.is_constructor_name(name) => {
                let near = self.nearest_constructors(name);
                return Err(ErrorKind::Unknown { what: "constructor", name, near }.at(function.span));
            }
            _ => self.pattern_variables(function, found)?,
        }
        parts.iter().try_for_each(|part| self.pattern_variables(part, found))
    }

    /// `n` and `k`, for the natural `n + k` with a numeral `k`, or for `Suc(n)`.
    pub fn as_offset<'t>(&self, term: &'t Term) -> Option<(&'t Term, BigUint)> {
        match arguments(term)[..] {
            [base] if self.has_head(term, "Suc") => Some((base, 1_u8.into())),
            [base, offset] if self.has_head(term, "add") => Some((base, self.as_nat_numeral(offset)?)),
            _ => None,
        }
    }

    /// `None` if the term is no pattern.
    pub(crate) fn shape(&self, pattern: &Term) -> Option<Shape> {
        if as_var(pattern).is_some() {
            return Some(Shape::Any);
        } else if let Some(value) = self.as_nat_numeral(pattern) {
            return Some(Shape::Natural(value));
        } else if let Some(value) = self.as_int_numeral(pattern) {
            return Some(Shape::Integer(value));
        } else if let Some((base, offset)) = self.as_offset(pattern) {
            return Some(match self.shape(base)? {
                Shape::Natural(value) => Shape::Natural(value + offset),
                Shape::AtLeast(least) => Shape::AtLeast(least + offset),
                _ => Shape::AtLeast(offset),
            });
        }
        let constructor = as_constant(head(pattern)).filter(|it| self.constructors_of(pattern.ty()).contains(it))?;
        let parts = arguments(pattern).into_iter().map(|part| self.shape(part));
        Some(Shape::Built(constructor, parts.collect::<Option<_>>()?))
    }

    /// A case that none of the patterns fits, as text. It refuses a term that is no pattern, and a pattern
    /// that leaves nothing to those before it.
    pub fn missing_case(&self, patterns: &[(Term, Span)]) -> Result<Option<String>> {
        let mut earlier = Vec::new();
        for (pattern, span) in patterns {
            let shape = self.shape(pattern).ok_or_else(|| ErrorKind::NotAPattern.at(*span))?;
            if self.uncovered(&earlier, &shape).map_err(|kind| kind.at(*span))?.is_none() {
                return Err(ErrorKind::UnreachableCase.at(*span));
            }
            earlier.push(shape);
        }
        let last = patterns.last().map(|(_, span)| *span).unwrap_or_default();
        let missing = self.uncovered(&earlier, &Shape::Any).map_err(|kind| kind.at(last))?;
        Ok(missing.map(|shape| self.spell(&shape)))
    }

    /// `λ (x, y) • body`, which is `λ _ : unit • body` if there are no variables.
    pub fn over_tuple(&self, variables: &[Term], body: &Term) -> std::result::Result<Term, ErrorKind> {
        let library = |name: &str| self.original_constant(name).ok_or_else(|| ErrorKind::NotImported(name.into()));
        Ok(match variables {
            [] => Term::lambda(&Term::var("_", library("Unit")?.ty()), body)?,
            [only] => Term::lambda(only, body)?,
            [first, rest @ ..] => {
                apply_constant(library("uncurry")?, [&Term::lambda(first, &self.over_tuple(rest, body)?)?])?
            }
        })
    }

    /// The abstraction over the first variable of `λ (x, y) • …`, and whether more follow.
    pub fn first_of_tuple<'t>(&self, function: &'t Term) -> (&'t Term, bool) {
        match function.as_app() {
            Some((uncurry, curried)) if as_constant(uncurry).is_some_and(|it| self.is_original(it, "uncurry")) => {
                (curried, true)
            }
            _ => (function, false),
        }
    }

    /// The body of `λ (x, y) • …`, with its variables dangling, and their number.
    pub fn under_tuple<'t>(&self, function: &'t Term) -> Option<(&'t Term, usize)> {
        let (first, has_more) = self.first_of_tuple(function);
        let peri_kernel::Kind::Abs(_, body) = first.kind() else { return None };
        if has_more { self.under_tuple(body).map(|(body, count)| (body, count + 1)) } else { Some((body, 1)) }
    }

    /// The arguments of `term`, if it applies the library's constant `name` to `N` of them.
    pub fn call_of<'t, const N: usize>(&self, term: &'t Term, name: &str) -> Option<[&'t Term; N]> {
        self.has_head(term, name).then(|| arguments(term).try_into().ok())?
    }
}
