//! Simple types. Each distinct type is made once, so equality is a pointer comparison.

use crate::name::{compared_by_identity, mix};
use crate::term::WORTH_REMEMBERING;
use crate::{Constant, Error, Name, Result, Term, TypeDefinition};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::fmt;
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

/// A type operator, known by its identity.
#[derive(Clone, Copy)]
pub struct TypeOp(&'static OpNode);

struct OpNode {
    name: Name,
    arity: usize,
    definition: OnceLock<TypeDefinition>,
}

static BOOL: LazyLock<TypeOp> = LazyLock::new(|| TypeOp::fresh("bool".into(), 0));
static FUN: LazyLock<TypeOp> = LazyLock::new(|| TypeOp::fresh("->".into(), 2));
static IND: LazyLock<TypeOp> = LazyLock::new(|| TypeOp::fresh("ind".into(), 0));

impl TypeOp {
    pub(crate) fn fresh(name: Name, arity: usize) -> TypeOp {
        let definition = OnceLock::new();
        TypeOp(Box::leak(Box::new(OpNode { name, arity, definition })))
    }

    pub(crate) fn defined_by(self, definition: TypeDefinition) -> &'static TypeDefinition {
        self.0.definition.get_or_init(|| definition)
    }

    /// The operators `bool`, `→` and `ind`.
    pub fn primitives() -> [TypeOp; 3] {
        [*BOOL, *FUN, *IND]
    }

    pub fn name(self) -> Name {
        self.0.name
    }

    pub fn arity(self) -> usize {
        self.0.arity
    }

    /// How the operator was made, unless it is primitive.
    pub fn definition(self) -> Option<&'static TypeDefinition> {
        self.0.definition.get()
    }
}

#[derive(Clone, Copy)]
pub struct Type(&'static TypeNode);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind<'a> {
    Var(Name),
    App(TypeOp, &'a [Type]),
}

struct TypeNode {
    kind: TypeKind<'static>,
    /// The domain and range, which every application asks for.
    function: Option<(Type, Type)>,
    hash: u64,
    vars: Vec<Name>,
    /// As a tree, at most `u32::MAX`.
    size: u32,
    equality: OnceLock<Term>,
}

type Table<'a> = FxHashMap<TypeKind<'a>, Type>;

impl Type {
    pub fn var(name: impl Into<Name>) -> Type {
        Type::intern(TypeKind::Var(name.into()))
    }

    pub fn app(op: TypeOp, args: &[Type]) -> Result<Type> {
        if args.len() != op.arity() {
            return Err(Error::Arity { op: op.name(), expected: op.arity(), found: args.len() });
        }
        Ok(Type::intern(TypeKind::App(op, args)))
    }

    pub fn bool() -> Type {
        static TYPE: LazyLock<Type> = LazyLock::new(|| Type::intern(TypeKind::App(*BOOL, &[])));
        *TYPE
    }

    pub fn ind() -> Type {
        Type::intern(TypeKind::App(*IND, &[]))
    }

    pub fn fun(domain: Type, range: Type) -> Type {
        Type::intern(TypeKind::App(*FUN, &[domain, range]))
    }

    pub fn kind(self) -> TypeKind<'static> {
        self.0.kind
    }

    /// The domain and range of a function type.
    pub fn as_fun(self) -> Option<(Type, Type)> {
        self.0.function
    }

    /// The type variables, in order of first occurrence.
    pub fn vars(self) -> &'static [Name] {
        &self.0.vars
    }

    /// Replaces type variables, all at once.
    pub fn subst(self, types: &[(Name, Type)]) -> Type {
        self.instance(types, &mut FxHashMap::default())
    }

    fn instance(self, types: &[(Name, Type)], done: &mut FxHashMap<Type, Type>) -> Type {
        match self.kind() {
            _ if !types.iter().any(|(var, _)| self.vars().contains(var)) => self,
            TypeKind::Var(name) => types.iter().find(|(var, _)| *var == name).map_or(self, |pair| pair.1),
            TypeKind::App(..) if done.contains_key(&self) => done[&self],
            TypeKind::App(op, args) => {
                let result = match args {
                    [a, b] => Type::intern(TypeKind::App(op, &[a.instance(types, done), b.instance(types, done)])),
                    _ => Type::intern(TypeKind::App(op, &Vec::from_iter(args.iter().map(|a| a.instance(types, done))))),
                };
                if self.0.size >= WORTH_REMEMBERING {
                    done.insert(self, result);
                }
                result
            }
        }
    }

    /// Extends `types` so that it takes this type to `target`, or returns false.
    pub fn matches(self, target: Type, types: &mut Vec<(Name, Type)>) -> bool {
        self.fits(target, types, &mut FxHashSet::default())
    }

    /// `matched` holds pairs already found to match; any failure ends it all.
    fn fits(self, target: Type, types: &mut Vec<(Name, Type)>, matched: &mut FxHashSet<(Type, Type)>) -> bool {
        match (self.kind(), target.kind()) {
            _ if self.vars().is_empty() => self == target,
            _ if self.0.size >= WORTH_REMEMBERING && !matched.insert((self, target)) => true,
            (TypeKind::Var(name), _) => match types.iter().find(|(var, _)| *var == name) {
                Some((_, earlier)) => *earlier == target,
                None => {
                    types.push((name, target));
                    true
                }
            },
            (TypeKind::App(op, args), TypeKind::App(other, targets)) => {
                op == other && args.iter().zip(targets).all(|(a, t)| a.fits(*t, types, matched))
            }
            _ => false,
        }
    }

    /// The constant `=` at this type, which nearly every rule needs.
    pub(crate) fn equality(self) -> &'static Term {
        let ty = || Type::fun(self, Type::fun(self, Type::bool()));
        self.0.equality.get_or_init(|| Term::instance(Constant::equality(), ty()))
    }

    pub(crate) fn digest(self) -> u64 {
        self.0.hash
    }

    /// The one node for `kind`. Each thread remembers what it has seen, to stay off the lock.
    pub(crate) fn intern(kind: TypeKind<'_>) -> Type {
        static ALL: LazyLock<Mutex<Table<'static>>> = LazyLock::new(Mutex::default);
        thread_local!(static SEEN: RefCell<Table<'static>> = RefCell::default());
        let find_or = |table: &mut Table<'static>, make: &dyn Fn() -> Type| {
            Table::get(table, &kind).copied().unwrap_or_else(|| {
                let ty = make();
                *table.entry(ty.kind()).or_insert(ty)
            })
        };
        let shared = || find_or(&mut ALL.lock().unwrap_or_else(PoisonError::into_inner), &|| Type::allocate(kind));
        SEEN.with_borrow_mut(|seen| find_or(seen, &shared))
    }

    fn allocate(kind: TypeKind<'_>) -> Type {
        let (kind, hash, vars, size) = match kind {
            TypeKind::Var(name) => (TypeKind::Var(name), mix(1, name.digest()), vec![name], 1),
            TypeKind::App(op, args) => {
                let mut vars = Vec::new();
                for var in args.iter().flat_map(|arg| arg.vars()) {
                    if !vars.contains(var) {
                        vars.push(*var);
                    }
                }
                let hash = args.iter().fold(op.name().digest(), |hash, arg| mix(hash, arg.digest()));
                let size = args.iter().fold(1, |size, arg| arg.0.size.saturating_add(size));
                (TypeKind::App(op, args.to_vec().leak()), hash, vars, size)
            }
        };
        let function = match kind {
            TypeKind::App(op, &[domain, range]) if op == *FUN => Some((domain, range)),
            _ => None,
        };
        Type(Box::leak(Box::new(TypeNode { kind, function, hash, vars, size, equality: OnceLock::new() })))
    }
}

compared_by_identity!(TypeOp, |op| op.name().digest());
compared_by_identity!(Type, |ty| ty.digest());

impl fmt::Debug for TypeOp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name().fmt(f)
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            TypeKind::Var(name) => write!(f, "'{name}"),
            TypeKind::App(op, args) => write!(f, "{op:?}{args:?}"),
        }
    }
}
