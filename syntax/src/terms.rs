//! Small helpers for reading and building kernel terms.

use peri_kernel::{Constant, Error, Kind, Name, Result, Term, Type, TypeKind, TypeOp};

pub fn as_constant(term: &Term) -> Option<Constant> {
    match term.kind() {
        Kind::Const(constant) => Some(*constant),
        _ => None,
    }
}

/// The name of a free variable.
pub fn as_var(term: &Term) -> Option<Name> {
    match term.kind() {
        Kind::Var(name) => Some(*name),
        _ => None,
    }
}

/// `f` in `f(a, b)`.
pub fn head(mut term: &Term) -> &Term {
    while let Some((function, _)) = term.as_app() {
        term = function;
    }
    term
}

/// `a` and `b` in `f(a, b)`.
pub fn arguments(mut term: &Term) -> Vec<&Term> {
    let mut args = Vec::new();
    while let Some((function, argument)) = term.as_app() {
        args.push(argument);
        term = function;
    }
    args.reverse();
    args
}

pub fn as_unary(term: &Term, constant: Constant) -> Option<&Term> {
    let (function, argument) = term.as_app()?;
    (as_constant(function)? == constant).then_some(argument)
}

pub fn as_binary(term: &Term, constant: Constant) -> Option<(&Term, &Term)> {
    let (partial, right) = term.as_app()?;
    Some((as_unary(partial, constant)?, right))
}

pub fn apply<'a>(function: &Term, args: impl IntoIterator<Item = &'a Term>) -> Result<Term> {
    args.into_iter().try_fold(function.clone(), |f, arg| Term::app(&f, arg))
}

/// Applies `constant` at the instance that the arguments' types call for.
pub fn apply_constant<'a>(constant: Constant, args: impl IntoIterator<Item = &'a Term>) -> Result<Term> {
    let args: Vec<&Term> = args.into_iter().collect();
    let (mut rest, mut types) = (constant.ty(), Vec::new());
    for arg in &args {
        match rest.as_fun() {
            Some((domain, range)) if domain.matches(arg.ty(), &mut types) => rest = range,
            Some(_) => return Err(Error::BadApplication { function: constant.term(), argument: (*arg).clone() }),
            None => break,
        }
    }
    apply(&Term::constant(constant, constant.ty().subst(&types))?, args)
}

/// `λ x, y • body`
pub fn lambdas(variables: &[Term], body: &Term) -> Result<Term> {
    variables.iter().rev().try_fold(body.clone(), |body, x| Term::lambda(x, &body))
}

/// The free variables, in order of first occurrence.
pub fn free_vars(term: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    term.visit(&mut |sub| {
        if as_var(sub).is_some() && !found.contains(sub) {
            found.push(sub.clone());
        }
        sub.free_mask() != 0
    });
    found
}

/// Whether `term` or some part of it passes the test. A part may have dangling variables.
pub fn any_part(term: &Term, test: impl Fn(&Term) -> bool) -> bool {
    let mut found = false;
    term.visit(&mut |sub| {
        found = found || test(sub);
        !found
    });
    found
}

/// Whether a free variable of any type has the name of `variable`.
pub fn mentions_name(term: &Term, variable: &Term) -> bool {
    let mut found = false;
    term.visit(&mut |sub| {
        found |= as_var(sub).is_some() && as_var(sub) == as_var(variable);
        !found && sub.free_mask() & variable.free_mask() != 0
    });
    found
}

/// `hint`, `hint1`, `hint2` and so on, with any primes kept last.
pub fn name_variants(hint: Name) -> impl Iterator<Item = Name> {
    let unprimed = hint.as_str().trim_end_matches('\'');
    let (stem, primes) = (unprimed.trim_end_matches(|c: char| c.is_ascii_digit()), &hint.as_str()[unprimed.len()..]);
    let stem = if stem.is_empty() { "v" } else { stem };
    std::iter::once(hint).chain((1u64..).map(move |n| Name::new(&format!("{stem}{n}{primes}"))))
}

/// A variable named like `hint`, whose name is free in none of `avoid`.
pub fn fresh_var(hint: Name, ty: Type, avoid: &[&Term]) -> Term {
    let mut candidates = name_variants(hint).map(|name| Term::var(name, ty));
    let fresh = candidates.find(|candidate| !avoid.iter().any(|term| mentions_name(term, candidate)));
    fresh.unwrap_or_else(|| Term::var(hint, ty))
}

/// The operator and arguments of a type that is not a variable.
pub fn as_type_app(ty: Type) -> Option<(TypeOp, &'static [Type])> {
    match ty.kind() {
        TypeKind::App(op, args) => Some((op, args)),
        TypeKind::Var(_) => None,
    }
}

/// Whether the operator occurs in the type.
pub fn mentions_type(ty: Type, op: TypeOp) -> bool {
    let (mut pending, mut seen) = (vec![ty], rustc_hash::FxHashSet::default());
    while let Some(ty) = pending.pop() {
        match as_type_app(ty) {
            Some((own, _)) if own == op => return true,
            Some((_, args)) => pending.extend(args.iter().filter(|arg| seen.insert(**arg))),
            None => {}
        }
    }
    false
}

/// The parameter types and the result type of a curried function.
pub fn split_function(mut ty: Type) -> (Vec<Type>, Type) {
    let mut params = Vec::new();
    while let Some((domain, range)) = ty.as_fun() {
        params.push(domain);
        ty = range;
    }
    (params, ty)
}

/// The type of a curried function.
pub fn function_type(params: &[Type], result: Type) -> Type {
    params.iter().rev().fold(result, |range, domain| Type::fun(*domain, range))
}
