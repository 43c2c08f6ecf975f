//! The library's programs and loops, as against a model's own constants of the same names.

use super::Signature;
use crate::terms::arguments;
use peri_kernel::{Constant, Term};

/// Invariants and variants, as predicates and expressions over a state.
#[derive(Clone, Debug, Default)]
pub struct Annotations {
    pub invariants: Vec<Term>,
    pub variants: Vec<Term>,
}

impl Signature {
    /// Whether the library's sequential programs are imported.
    pub fn has_programs(&self) -> bool {
        ["while_R", "outer_D"].iter().all(|name| self.original_constant(name).is_some())
    }

    /// Whether this is one of their constants that have an everyday name.
    pub fn is_word_of_programs(&self, constant: Constant) -> bool {
        let words = ["Hoare", "wp", "wlp", "sp", "spec", "frame", "assert", "assume"];
        self.has_programs() && words.iter().any(|word| self.is_original(constant, word))
    }

    /// Those that are written after the guard of a loop.
    pub fn annotations(&self, guard: &Term) -> Annotations {
        let is_invariant = self.has_head(guard, "with_invariant");
        match arguments(guard)[..] {
            [inner, term] if is_invariant || self.has_head(guard, "with_variant") => {
                let mut all = self.annotations(inner);
                let own = if is_invariant { &mut all.invariants } else { &mut all.variants };
                own.push(term.clone());
                all
            }
            _ => Annotations::default(),
        }
    }

    /// Whether this is the library's `while` of actions.
    pub(crate) fn is_action_loop(&self, constant: Constant) -> bool {
        self.is_original(constant, "while_do") && self.original_constant("action_mu").is_some()
    }
}
