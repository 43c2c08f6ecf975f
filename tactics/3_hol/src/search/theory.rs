//! How a decision procedure, such as linear arithmetic, joins the search. It must not know clauses.
//!
//! A theory sees only closed kernel terms. Their free variables include the search's own witnesses.

use crate::Result;
use crate::logic::mk_not;
use num_bigint::BigInt;
use peri_kernel::{Term, Thm, Type};

pub trait Theory: Send + Sync {
    /// Called once for each search, so that the decider may keep caches.
    fn start(&self) -> Box<dyn Decider + '_>;

    /// Whether the decider itself gives the instances of this quantified formula, as lemmas. The
    /// formula then reaches it as an atom, and the search looks for no instances of its own.
    fn instantiates(&self, _quantified: &Term) -> Result<bool> {
        Ok(false)
    }
}

pub trait Decider {
    /// Whether equations and disequations at this type are the theory's business.
    fn owns(&self, ty: Type) -> bool;

    /// Whether the theory knows the meaning of the outermost operator of this term or atom, as in
    /// `a + b` or `a ≤ b`. It is never asked about an equation.
    fn interprets(&self, term: &Term) -> bool;

    /// Formulas of any shape that hold of a term, such as the two cases of `max(a, b)`. Called once
    /// for each term that is interpreted or has an owned type, those in earlier lemmas included.
    fn lemmas(&mut self, _term: &Term) -> Result<Vec<Thm>> {
        Ok(Vec::new())
    }

    /// Decides a conjunction of interpreted atoms and of equations at owned types, whether assumed
    /// or derived by congruence. `shared` are the owned terms that are arguments of other functions.
    fn check(&mut self, assertions: &[Assertion], shared: &[Term]) -> Result<Verdict>;
}

#[derive(Clone, Debug)]
pub struct Assertion {
    pub atom: Term,
    pub holds: bool,
}

impl Assertion {
    /// `atom` or `¬atom`.
    pub fn formula(&self) -> Result<Term> {
        if self.holds { Ok(self.atom.clone()) } else { mk_not(&self.atom) }
    }
}

/// Run at most once, and only if the final proof needs it.
pub type LazyProof = Box<dyn FnOnce() -> Result<Thm>>;

pub enum Verdict {
    /// A value for each shared term, in order, under which the assertions hold. The search splits
    /// on the equality of terms with the same value, so values should differ where they can. A
    /// theory that gives up answers with no values.
    Consistent(Vec<BigInt>),
    /// The assertions at the positions `used` contradict each other. `proof` gives `false` from
    /// their [formulas](Assertion::formula) as hypotheses.
    Conflict { used: Vec<usize>, proof: LazyProof },
    /// New formulas to take into account first, such as the branch `x ≤ 2 ∨ 3 ≤ x`.
    Lemmas(Vec<Thm>),
}
