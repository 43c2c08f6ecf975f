//! Making and taking apart formulas. It must not know theorems.

pub use peri_syntax::terms::*;

use super::constants::logic;
use crate::error::{Error, Result};
use peri_budgets::limits;
use peri_kernel::{Constant, Name, Term, Type};

pub fn mk_true() -> Term {
    logic().truth.term.clone()
}

pub fn mk_false() -> Term {
    logic().falsity.term.clone()
}

pub fn mk_eq(left: &Term, right: &Term) -> Result<Term> {
    Ok(Term::equation(left, right)?)
}

pub fn mk_not(p: &Term) -> Result<Term> {
    Ok(Term::app(&logic().neg.term, p)?)
}

pub fn mk_conj(p: &Term, q: &Term) -> Result<Term> {
    Ok(apply(&logic().conj.term, [p, q])?)
}

pub fn mk_disj(p: &Term, q: &Term) -> Result<Term> {
    Ok(apply(&logic().disj.term, [p, q])?)
}

pub fn mk_imp(p: &Term, q: &Term) -> Result<Term> {
    Ok(apply(&logic().implies.term, [p, q])?)
}

pub fn mk_forall(x: &Term, body: &Term) -> Result<Term> {
    quantify(logic().forall.constant, x, body)
}

pub fn mk_exists(x: &Term, body: &Term) -> Result<Term> {
    quantify(logic().exists.constant, x, body)
}

/// `select(predicate)`
pub fn mk_select(predicate: &Term) -> Result<Term> {
    Ok(apply_constant(Constant::select(), [predicate])?)
}

fn quantify(quantifier: Constant, x: &Term, body: &Term) -> Result<Term> {
    before_rebuilding(body)?;
    let lambda = Term::lambda(x, body)?;
    Ok(Term::app(&Term::constant(quantifier, Type::fun(lambda.ty(), Type::bool()))?, &lambda)?)
}

pub fn is_true(term: &Term) -> bool {
    as_constant(term) == Some(logic().truth.constant)
}

pub fn is_false(term: &Term) -> bool {
    as_constant(term) == Some(logic().falsity.constant)
}

pub fn as_not(term: &Term) -> Option<&Term> {
    as_unary(term, logic().neg.constant)
}

pub fn as_conj(term: &Term) -> Option<(&Term, &Term)> {
    as_binary(term, logic().conj.constant)
}

pub fn as_disj(term: &Term) -> Option<(&Term, &Term)> {
    as_binary(term, logic().disj.constant)
}

pub fn as_imp(term: &Term) -> Option<(&Term, &Term)> {
    as_binary(term, logic().implies.constant)
}

/// The two sides of an equation between booleans.
pub fn as_iff(term: &Term) -> Option<(&Term, &Term)> {
    term.as_equation().filter(|(left, _)| left.ty() == Type::bool())
}

/// The predicate under `∀`: nearly always an abstraction.
pub fn as_forall(term: &Term) -> Option<&Term> {
    as_unary(term, logic().forall.constant)
}

/// The predicate under `∃`: nearly always an abstraction.
pub fn as_exists(term: &Term) -> Option<&Term> {
    as_unary(term, logic().exists.constant)
}

/// A variable for the argument of `function`, named after its binder and new to it and to `avoid`.
pub fn fresh_argument(function: &Term, avoid: &[&Term]) -> Result<Term> {
    let (domain, _) = function.ty().as_fun().ok_or_else(|| Error::shape("a function", function))?;
    let hint = match function.kind() {
        peri_kernel::Kind::Abs(name, _) if name.as_str().starts_with(char::is_alphabetic) => *name,
        _ => Name::new("x"),
    };
    Ok(fresh_var(hint, domain, &[avoid, &[function]].concat()))
}

/// The leaves of a nested conjunction, left to right.
pub fn conjunct_terms(term: &Term) -> Vec<&Term> {
    leaves(term, logic().conj.constant)
}

/// Likewise of a disjunction.
pub fn disjunct_terms(term: &Term) -> Vec<&Term> {
    leaves(term, logic().disj.constant)
}

fn leaves(term: &Term, connective: Constant) -> Vec<&Term> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(next) = pending.pop() {
        match as_binary(next, connective) {
            Some((left, right)) => pending.extend([right, left]),
            None => found.push(next),
        }
    }
    found
}

/// The function at `argument`, reduced if it is an abstraction.
pub fn body_at(function: &Term, argument: &Term) -> Result<Term> {
    Ok(function.open(argument).or_else(|_| Term::app(function, argument))?)
}

/// The same term with other names for its bound variables. `rename` is given the number of binders
/// passed and the old name; where it declines, nothing further inside is renamed either.
pub fn rename_bound(term: &Term, depth: usize, rename: &dyn Fn(usize, Name) -> Option<Name>) -> Result<Term> {
    limits::charge(1)?;
    Ok(match (term.kind(), term.ty().as_fun()) {
        (peri_kernel::Kind::App(f, x), _) => {
            Term::app(&rename_bound(f, depth, rename)?, &rename_bound(x, depth, rename)?)?
        }
        (peri_kernel::Kind::Abs(old, _), Some((domain, _))) => match rename(depth, *old) {
            Some(new) => {
                let x = fresh_var(new, domain, &[term]);
                Term::lambda(&x, &rename_bound(&term.open(&x)?, depth + 1, rename)?)?
            }
            None => term.clone(),
        },
        _ => term.clone(),
    })
}

/// Binding or replacing one variable of a large term is slow, and many are done in a row with no tick between.
pub(super) fn before_rebuilding(term: &Term) -> Result<()> {
    const LARGE: u32 = 2_000;
    if term.size() > LARGE { Ok(limits::watch()?) } else { Ok(()) }
}
