//! The attribute `internal`, which marks machinery. It changes no proof: searches and pages leave it out unless asked.

use crate::{Context, Entry, Theorem};
use peri_kernel::{Constant, Kind, Name, Term, Thm};
use peri_tactics::logic::{as_conj, as_constant, as_forall, head};
use rpds::{HashTrieMapSync, HashTrieSetSync};

pub(crate) const INTERNAL: &str = "internal";

#[derive(Clone, Default)]
pub(crate) struct Machinery {
    constants: HashTrieSetSync<Constant>,
    /// With its statement, since another theorem may take the name.
    theorems: HashTrieMapSync<Name, Term>,
}

impl Context {
    pub fn is_internal_constant(&self, constant: Constant) -> bool {
        self.machinery.constants.contains(&constant)
    }

    /// Whether the theorem is marked, or speaks of a constant that is.
    pub fn is_internal(&self, theorem: &Theorem) -> bool {
        let is_marked = |part: &Term| as_constant(part).is_some_and(|it| self.is_internal_constant(it));
        self.machinery.theorems.get(&theorem.name) == Some(theorem.thm.concl())
            || peri_syntax::terms::any_part(theorem.thm.concl(), is_marked)
    }

    /// Marks the theorems and the definitions of the theory so far.
    pub(crate) fn mark_all_internal(&mut self) {
        for entry in self.entries_from(0) {
            if let Entry::Theorem(theorem) = entry {
                self.add(Entry::Rule { set: INTERNAL.into(), name: theorem.name, thm: theorem.thm.clone() });
            }
        }
    }

    /// A constant is marked by its definition.
    pub(crate) fn mark_internal(&mut self, name: Name, thm: &Thm) {
        let defines = |it: &Constant| self.knowledge.equations(*it).is_some_and(|own| own.concl() == thm.concl());
        match subject(thm.concl()).filter(defines) {
            Some(constant) => self.machinery.constants.insert_mut(constant),
            None => self.machinery.theorems.insert_mut(name, thm.concl().clone()),
        }
    }
}

/// `f` in `(∀ x • f(x) = …) ∧ …`.
fn subject(equations: &Term) -> Option<Constant> {
    match (as_forall(equations).map(Term::kind), as_conj(equations)) {
        (Some(Kind::Abs(_, body)), _) | (_, Some((body, _))) => subject(body),
        _ => as_constant(head(equations.as_equation()?.0)),
    }
}
