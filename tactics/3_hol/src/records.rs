//! What the declaration of a record proves, and a store for the laws of its fields.
//! It must not know how those are derived.

use crate::logic::*;
use peri_kernel::{Constant, Term, Thm};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex};

/// What the declaration of a record proves.
#[derive(Clone, Debug)]
pub struct RecordLaws {
    /// `⊢ field = path`, in order. A path is `root`, or `lens_comp` of a path and `unprimed` or `primed`.
    pub paths: Vec<Thm>,
    /// `⊢ Variable(root)`
    pub variable: Thm,
    /// `⊢ get(root, C(x, y, z)) = (x, (y, z))`
    pub read: Thm,
    /// `⊢ put(root, s, (x, (y, z))) = C(x, y, z)`
    pub write: Thm,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Law {
    Get,
    Put,
    Variable,
    IndependentOf(usize),
}

pub(crate) struct Record {
    pub laws: RecordLaws,
    /// By the field or the path that each is about.
    pub proved: Mutex<FxHashMap<(Term, Law), Thm>>,
}

/// A field of a record, or the lens to its rest.
#[derive(Clone)]
pub(crate) struct Field {
    pub record: Arc<Record>,
    pub position: usize,
}

impl RecordLaws {
    pub(crate) fn fields(&self) -> Vec<(Constant, Field)> {
        let record = Arc::new(Record { laws: self.clone(), proved: Mutex::default() });
        let field = |(position, path): (usize, &Thm)| {
            Some((as_constant(path.sides().ok()?.0)?, Field { record: record.clone(), position }))
        };
        self.paths.iter().enumerate().filter_map(field).collect()
    }
}
