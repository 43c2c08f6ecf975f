//! The stored form of names, types, terms and definitions: a list of nodes, each stored once, that
//! refer to earlier nodes by position.

use peri_kernel::{Constant, TypeOp};
use peri_tactics::logic::logic;
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

pub(super) type Id = usize;

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Node {
    Name(String),
    TypeVar {
        name: Id,
    },
    TypeApp {
        op: Id,
        args: Vec<Id>,
    },
    Var {
        name: Id,
        ty: Id,
    },
    Const {
        constant: Id,
        ty: Id,
    },
    App {
        function: Id,
        argument: Id,
    },
    /// The kernel makes abstractions only from closed terms, so bodies are stored opened.
    Abs {
        variable: Id,
        body: Id,
    },
    /// An abstraction whose own variable, `hint`, is also free in it, so another stands in.
    Shadowing {
        hint: Id,
        variable: Id,
        body: Id,
    },
    /// Table 0 holds the [`primitives`], and the others the symbols of the theory's ancestors.
    Imported {
        table: usize,
        index: usize,
    },
    DefineConstant {
        name: Id,
        body: Id,
    },
    DefineType {
        name: Id,
        abs: Id,
        rep: Id,
        params: Vec<Id>,
        witness: Sequent,
    },
    AbsOf {
        op: Id,
    },
    RepOf {
        op: Id,
    },
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Sequent {
    pub hyps: Vec<Id>,
    pub concl: Id,
    /// Without the cache's own, so that the bytes do not depend on where the imports came from.
    pub tags: Vec<Id>,
}

/// What is known by its identity, and so must be made once only.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Constant(Constant),
    Op(TypeOp),
}

/// The symbols that belong to no theory. Any that Rust code defines once for the whole process must
/// be here, or each theory that mentions it would come back with a copy of its own.
pub(super) fn primitives() -> &'static [Symbol] {
    static PRIMITIVES: LazyLock<Vec<Symbol>> = LazyLock::new(|| {
        let connectives = logic().connectives().map(|connective| connective.constant);
        let constants = [Constant::equality(), Constant::select()].into_iter().chain(connectives);
        TypeOp::primitives().into_iter().map(Symbol::Op).chain(constants.map(Symbol::Constant)).collect()
    });
    &PRIMITIVES
}

/// `None` if a graph that has this many nodes so far should be given up for want of memory.
pub(super) fn has_room(nodes: usize) -> Option<()> {
    const NODES_PER_LOOK: usize = 1 << 14;
    (!(nodes + 1).is_multiple_of(NODES_PER_LOOK) || peri_tactics::limits::admit_work().is_ok()).then_some(())
}
