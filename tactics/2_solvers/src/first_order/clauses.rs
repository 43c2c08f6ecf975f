//! Clauses and their instances, which the provers share. They must not know how a clause is proved.

use super::bank::{Bank, FALSE, Id, TRUE};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    pub atom: Id,
    pub positive: bool,
}

impl Literal {
    pub fn negated(self) -> Literal {
        Literal { positive: !self.positive, ..self }
    }

    /// Whether it is plainly false, such as `t ≠ t`.
    pub fn is_void(self, bank: &Bank) -> bool {
        let reflexive = || bank.as_equation(self.atom).is_some_and(|(left, right)| left == right);
        if self.positive { self.atom == FALSE } else { self.atom == TRUE || reflexive() }
    }
}

pub struct Clause {
    pub literals: Vec<Literal>,
    /// Whether the clause is part of the meaning of a name, which its first literal denies.
    pub guarded: bool,
    /// The variables, at their numbers.
    pub variables: Vec<Id>,
}

/// A clause, by its position, with a ground value for each of its variables.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Instance {
    pub clause: usize,
    pub values: Vec<Id>,
}
