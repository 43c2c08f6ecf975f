//! What a checked theory consists of.

use crate::TacticSource;
use peri_kernel::{Constant, Name, Thm};
use peri_syntax::Declaration;
use peri_tactics::knowledge::{Datatype, Family, Inductive, Recursion};
use peri_tactics::records::RecordLaws;
use std::sync::Arc;

/// Where something was declared, and the comment above it.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Origin {
    pub theory: String,
    pub line: usize,
    pub doc: String,
}

#[derive(Clone, Debug)]
pub struct Theorem {
    pub name: Name,
    pub thm: Thm,
    pub origin: Origin,
}

/// One addition to a context. A theory is the list of its entries, so importing it, from memory or
/// from the cache, is adding them again.
#[derive(Clone, Debug)]
pub enum Entry {
    Declare(Declaration),
    Theorem(Arc<Theorem>),
    /// A theorem joins the rule set of an attribute such as `simp`.
    Rule {
        set: Name,
        name: Name,
        thm: Thm,
    },
    Datatype(Datatype),
    Record(RecordLaws),
    /// The equations that `peri show` prints and that tactics unfold.
    Definition {
        constant: Constant,
        equations: Thm,
        origin: Origin,
    },
    /// The processes of one `process` command.
    Recursion(Arc<Recursion>, Origin),
    /// Where a type or an abbreviation was declared.
    TypeOrigin(Name, Origin),
    /// Definitions that the contract tactics leave folded.
    Opaque(Vec<Constant>),
    Tactic(Arc<TacticSource>),
    /// A name whose declaration failed. What uses it is unfinished rather than wrong.
    Broken(Name),
    /// What mutual or nested datatypes have in common.
    Family(Arc<Family>),
    /// The predicates of one `inductive` command.
    Inductive(Arc<Inductive>),
}

impl Entry {
    /// The theorem, if this is a named theorem or a rule.
    pub fn thm(&self) -> Option<&Thm> {
        match self {
            Entry::Theorem(theorem) => Some(&theorem.thm),
            Entry::Rule { thm, .. } => Some(thm),
            _ => None,
        }
    }
}

/// A checked theory.
#[derive(Debug)]
pub struct Theory {
    pub name: Name,
    pub imports: Vec<Arc<Theory>>,
    pub entries: Vec<Entry>,
}
