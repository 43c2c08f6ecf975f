//! A limit on nesting. The kernel recurses on terms and types, and one command can double a depth.

use super::{Fault, Result};
use peri_kernel::{Kind, Term, Thm, Type, TypeKind};
use rustc_hash::FxHashMap;

const LIMIT: u32 = 250_000;

/// Up to this size, a term's size serves as its depth.
const SMALL: u32 = 10_000;

#[derive(Default)]
pub struct Depths {
    /// By address. Holding the term keeps its address from being used again.
    terms: FxHashMap<usize, (u32, Term)>,
    types: FxHashMap<Type, u32>,
}

impl Depths {
    #[inline]
    pub fn check_term(&mut self, term: &Term) -> Result<()> {
        if term.size() <= LIMIT { Ok(()) } else { within_limit(self.term(term)) }
    }

    #[inline]
    pub fn check_thm(&mut self, thm: &Thm) -> Result<()> {
        thm.hyps().iter().try_for_each(|term| self.check_term(term))?;
        self.check_term(thm.concl())
    }

    pub fn check_type(&mut self, ty: Type) -> Result<()> {
        within_limit(self.ty(ty))
    }

    fn term(&mut self, term: &Term) -> u32 {
        if term.size() <= SMALL {
            return term.size();
        } else if let Some((depth, _)) = self.terms.get(&term.address()) {
            return *depth;
        }
        let depth = 1 + match term.kind() {
            Kind::App(function, argument) => self.term(function).max(self.term(argument)),
            Kind::Abs(_, body) => self.term(body),
            _ => 0,
        };
        self.terms.insert(term.address(), (depth, term.clone()));
        depth
    }

    fn ty(&mut self, ty: Type) -> u32 {
        let TypeKind::App(_, args) = ty.kind() else { return 1 };
        self.types.get(&ty).copied().unwrap_or_else(|| {
            let depth = 1 + args.iter().map(|arg| self.ty(*arg)).max().unwrap_or(0);
            *self.types.entry(ty).or_insert(depth)
        })
    }
}

fn within_limit(depth: u32) -> Result<()> {
    if depth <= LIMIT { Ok(()) } else { Err(Fault::Limit { what: "the depth of nesting", limit: LIMIT }) }
}
