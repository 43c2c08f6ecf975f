//! Terms: well typed by construction, shared, with de Bruijn indices for bound variables.
//!
//! The body of an abstraction can be read, but its dangling indices can never be bound again or
//! enter a theorem: [`Term::lambda`] and every rule refuse them.

use crate::name::mix;
use crate::{Constant, Error, Name, Result, Type};
use rustc_hash::FxHashSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// Equality and hashing ignore the names of bound variables.
#[derive(Clone)]
pub struct Term(Arc<Node>);

pub enum Kind {
    Var(Name),
    Const(Constant),
    Bound(u32),
    App(Term, Term),
    /// The name is a hint for printing. The variable's type is the domain of the term's type.
    Abs(Name, Term),
}

struct Node {
    kind: Kind,
    ty: Type,
    hash: u64,
    free: u64,
    dangling: u32,
    size: u32,
    polymorphic: bool,
}

/// Below this size, visiting a shared subterm twice is cheaper than remembering it.
pub(crate) const WORTH_REMEMBERING: u32 = 48;

impl Term {
    pub fn var(name: impl Into<Name>, ty: Type) -> Term {
        Term::make(Kind::Var(name.into()), ty)
    }

    pub fn constant(constant: Constant, ty: Type) -> Result<Term> {
        if !constant.ty().matches(ty, &mut Vec::new()) {
            return Err(Error::NotAnInstance { constant: constant.name(), ty });
        }
        Ok(Term::instance(constant, ty))
    }

    pub fn app(function: &Term, argument: &Term) -> Result<Term> {
        function.clone().applied_to(argument.clone())
    }

    /// Takes its operands, since counting references to them would cost as much as the rest.
    #[inline(always)]
    pub(crate) fn applied_to(self, argument: Term) -> Result<Term> {
        match self.ty().as_fun() {
            Some((domain, range)) if domain == argument.ty() => Ok(Term::make(Kind::App(self, argument), range)),
            _ => Err(Error::BadApplication { function: self, argument }),
        }
    }

    /// `λ variable • body`
    pub fn lambda(variable: &Term, body: &Term) -> Result<Term> {
        let Kind::Var(name) = variable.kind() else {
            return Err(Error::NotAVariable(variable.clone()));
        };
        let bound = body.closed()?.bind(variable);
        Ok(Term::make(Kind::Abs(*name, bound), Type::fun(variable.ty(), body.ty())))
    }

    /// `left = right`
    pub fn equation(left: &Term, right: &Term) -> Result<Term> {
        left.clone().equal_to(right.clone())
    }

    #[inline]
    pub(crate) fn equal_to(self, right: Term) -> Result<Term> {
        if self.ty() != right.ty() {
            return Err(Error::TypesDiffer(self, right));
        }
        self.ty().equality().clone().applied_to(self)?.applied_to(right)
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn ty(&self) -> Type {
        self.0.ty
    }

    /// A hash that is the same in every run.
    pub fn digest(&self) -> u64 {
        self.0.hash
    }

    /// The number of nodes in the term as a tree, at most `u32::MAX`.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// How many enclosing binders the term needs: zero unless it was cut out of an abstraction.
    pub fn dangling(&self) -> u32 {
        self.0.dangling
    }

    /// One bit for each free variable's name. Terms with disjoint masks share no free variable.
    pub fn free_mask(&self) -> u64 {
        self.0.free
    }

    /// Whether a type variable occurs anywhere in the term.
    pub fn is_polymorphic(&self) -> bool {
        self.0.polymorphic
    }

    /// Identifies this node for as long as it lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub fn as_app(&self) -> Option<(&Term, &Term)> {
        match self.kind() {
            Kind::App(function, argument) => Some((function, argument)),
            _ => None,
        }
    }

    pub fn as_equation(&self) -> Option<(&Term, &Term)> {
        let (partial, right) = self.as_app()?;
        let (head, left) = partial.as_app()?;
        matches!(head.kind(), Kind::Const(c) if *c == Constant::equality()).then_some((left, right))
    }

    pub fn has_free(&self, variable: &Term) -> bool {
        let mut found = false;
        self.visit(&mut |term| {
            found |= term == variable;
            !found && term.free_mask() & variable.free_mask() != 0
        });
        found
    }

    /// Calls `enter` on subterms, outermost and leftmost first, and descends where it says so.
    /// A large shared subterm is entered once.
    pub fn visit(&self, enter: &mut impl FnMut(&Term) -> bool) {
        fn walk(term: &Term, seen: &mut FxHashSet<usize>, enter: &mut impl FnMut(&Term) -> bool) {
            if (term.worth_remembering() && !seen.insert(term.address())) || !enter(term) {
                return;
            }
            match term.kind() {
                Kind::App(function, argument) => {
                    walk(function, seen, enter);
                    walk(argument, seen, enter);
                }
                Kind::Abs(_, body) => walk(body, seen, enter),
                _ => {}
            }
        }
        walk(self, &mut FxHashSet::default(), enter);
    }

    /// The type variables, in order of first occurrence.
    pub fn type_vars(&self) -> Vec<Name> {
        let mut vars = Vec::new();
        self.visit(&mut |term| {
            for var in term.ty().vars() {
                if !vars.contains(var) {
                    vars.push(*var);
                }
            }
            term.is_polymorphic()
        });
        vars
    }

    pub(crate) fn closed(&self) -> Result<&Term> {
        match self.dangling() {
            0 => Ok(self),
            _ => Err(Error::Dangling(self.clone())),
        }
    }

    pub(crate) fn worth_remembering(&self) -> bool {
        self.size() >= WORTH_REMEMBERING && Arc::strong_count(&self.0) > 1
    }

    pub(crate) fn instance(constant: Constant, ty: Type) -> Term {
        Term::make(Kind::Const(constant), ty)
    }

    /// The only place where a node's cached facts are computed. The caller vouches for `ty`.
    #[inline(always)]
    pub(crate) fn make(kind: Kind, ty: Type) -> Term {
        let generic = !ty.vars().is_empty();
        let (hash, free, dangling, below, polymorphic) = match &kind {
            Kind::Var(name) => (mix(name.digest(), ty.digest()), 1 << (name.digest() % 64), 0, 0, generic),
            Kind::Const(c) => (mix(!c.name().digest(), ty.digest()), 0, 0, 0, generic),
            Kind::Bound(index) => (mix(u64::from(*index), 2), 0, index + 1, 0, generic),
            Kind::App(Term(f), Term(x)) => (
                mix(f.hash, x.hash),
                f.free | x.free,
                f.dangling.max(x.dangling),
                f.size.saturating_add(x.size),
                f.polymorphic || x.polymorphic,
            ),
            Kind::Abs(_, Term(b)) => {
                (mix(ty.digest(), b.hash), b.free, b.dangling.saturating_sub(1), b.size, generic || b.polymorphic)
            }
        };
        let size = u32::saturating_add(below, 1);
        Term(Arc::new(Node { kind, ty, hash, free, dangling, size, polymorphic }))
    }

    /// `compared` holds pairs already found equal, or under comparison; any difference ends it all.
    /// Most comparisons end within the `grace` of steps for which nothing is remembered.
    fn same(&self, other: &Term, grace: &mut u32, compared: &mut FxHashSet<(usize, usize)>) -> bool {
        if self.digest() != other.digest() || self.ty() != other.ty() {
            return false;
        }
        *grace = grace.saturating_sub(1);
        let shared = *grace == 0 && (self.worth_remembering() || other.worth_remembering());
        if shared && !compared.insert((self.address(), other.address())) {
            return true;
        }
        let mut same = |a: &Term, b: &Term| a.address() == b.address() || a.same(b, grace, compared);
        match (self.kind(), other.kind()) {
            (Kind::Var(a), Kind::Var(b)) => a == b,
            (Kind::Const(a), Kind::Const(b)) => a == b,
            (Kind::Bound(a), Kind::Bound(b)) => a == b,
            (Kind::App(f, x), Kind::App(g, y)) => same(f, g) && same(x, y),
            (Kind::Abs(_, a), Kind::Abs(_, b)) => same(a, b),
            _ => false,
        }
    }
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        self.address() == other.address()
            || (self.digest() == other.digest()
                && self.same(other, &mut (4 * WORTH_REMEMBERING), &mut FxHashSet::default()))
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            Kind::Var(name) => name.fmt(f),
            Kind::Const(constant) => constant.fmt(f),
            Kind::Bound(index) => write!(f, "#{index}"),
            Kind::App(function, argument) => write!(f, "({function:?} {argument:?})"),
            Kind::Abs(name, body) => write!(f, "(λ{name}. {body:?})"),
        }
    }
}
