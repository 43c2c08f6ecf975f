//! A theorem as tactics are given it. It must not know how they use it.

use peri_kernel::{Name, Thm};

/// A theorem handed to a tactic.
///
/// Its outer `∀` variables may always be instantiated. So may the type variables and free
/// variables of a `generic` fact, such as a library theorem `trace_algebra(T) ⊢ ∀ s • …`, whose
/// hypotheses are instantiated along with it and discharged when the proof ends.
#[derive(Clone, Debug)]
pub struct Fact {
    pub name: Name,
    pub thm: Thm,
    pub generic: bool,
}

impl Fact {
    pub fn generic(name: Name, thm: Thm) -> Fact {
        Fact { name, thm, generic: true }
    }

    pub fn local(name: Name, thm: Thm) -> Fact {
        Fact { name, thm, generic: false }
    }
}
