//! Unification and matching. Both respect types. It must not know clauses.

use crate::first_order::bank::{Bank, Id, MOST_VARIABLES};

/// Pairs of a variable and its value.
pub type Substitution = Vec<(Id, Id)>;

pub fn value_of(substitution: &[(Id, Id)], variable: Id) -> Option<Id> {
    substitution.iter().find(|pair| pair.0 == variable).map(|pair| pair.1)
}

/// Extends `found` so that it takes `pattern` to `target`. After a failure it may hold more.
pub fn matches(bank: &Bank, pattern: Id, target: Id, found: &mut Substitution) -> bool {
    if bank.is_ground(pattern) {
        return pattern == target;
    }
    if bank.as_variable(pattern).is_none() {
        return bank.head(pattern) == bank.head(target)
            && bank.size(pattern) <= bank.size(target)
            && bank.args(pattern).iter().zip(bank.args(target)).all(|(p, t)| matches(bank, *p, *t, found));
    }
    match value_of(found, pattern) {
        Some(value) => value == target,
        None => {
            found.push((pattern, target));
            bank.ty(pattern) == bank.ty(target)
        }
    }
}

/// A term, and which of the two premises its variables belong to.
pub type Sided = (Id, usize);

/// Unifiers can be exponentially large, so the work on one is bounded.
const MOST_STEPS: usize = 4_000;

pub struct Unifier {
    pub steps: usize,
    last_step: usize,
    bindings: Vec<Option<Sided>>,
    /// The variable of the conclusion that each unbound variable becomes.
    renamed: Vec<Option<Id>>,
    touched: Vec<usize>,
    fresh: usize,
}

impl Default for Unifier {
    fn default() -> Unifier {
        let (bindings, renamed) = (vec![None; 2 * MOST_VARIABLES], vec![None; 2 * MOST_VARIABLES]);
        Unifier { steps: 0, last_step: 0, bindings, renamed, touched: Vec::new(), fresh: 0 }
    }
}

impl Unifier {
    /// Forgets the last unifier and looks for one of `a` and `b`.
    pub fn start(&mut self, bank: &Bank, a: Sided, b: Sided) -> bool {
        for slot in self.touched.drain(..) {
            (self.bindings[slot], self.renamed[slot]) = (None, None);
        }
        (self.fresh, self.last_step) = (0, self.steps + MOST_STEPS);
        bank.ty(a.0) == bank.ty(b.0) && self.unify(bank, a, b)
    }

    /// Whether the terms made since the start are too large to use, and may be wrong.
    pub fn overflowed(&self) -> bool {
        self.steps >= self.last_step || self.fresh >= MOST_VARIABLES
    }

    fn slot(bank: &Bank, (term, side): Sided) -> Option<usize> {
        bank.as_variable(term).map(|number| 2 * number + side)
    }

    fn resolve(&mut self, bank: &Bank, mut term: Sided) -> Sided {
        self.steps += 1;
        while let Some(value) = Unifier::slot(bank, term).and_then(|slot| self.bindings[slot]) {
            term = value;
        }
        term
    }

    fn unify(&mut self, bank: &Bank, a: Sided, b: Sided) -> bool {
        let (a, b) = (self.resolve(bank, a), self.resolve(bank, b));
        if bank.is_ground(a.0) && bank.is_ground(b.0) {
            return a.0 == b.0;
        }
        match (Unifier::slot(bank, a), Unifier::slot(bank, b)) {
            _ if a == b => true,
            (Some(slot), _) => self.bind(bank, slot, b),
            (_, Some(slot)) => self.bind(bank, slot, a),
            _ => {
                let mut pairs = bank.args(a.0).iter().zip(bank.args(b.0));
                bank.head(a.0) == bank.head(b.0)
                    && !self.overflowed()
                    && pairs.all(|(x, y)| self.unify(bank, (*x, a.1), (*y, b.1)))
            }
        }
    }

    fn bind(&mut self, bank: &Bank, slot: usize, value: Sided) -> bool {
        let acyclic = !self.occurs(bank, slot, value);
        if acyclic {
            self.bindings[slot] = Some(value);
            self.touched.push(slot);
        }
        acyclic
    }

    fn occurs(&mut self, bank: &Bank, slot: usize, term: Sided) -> bool {
        let (term, side) = self.resolve(bank, term);
        !bank.is_ground(term)
            && (Unifier::slot(bank, (term, side)) == Some(slot)
                || self.overflowed()
                || bank.args(term).iter().any(|arg| self.occurs(bank, slot, (*arg, side))))
    }

    /// The instance of a term, over the variables of the conclusion.
    pub fn apply(&mut self, bank: &mut Bank, term: Sided) -> Id {
        let (term, side) = self.resolve(bank, term);
        if bank.is_ground(term) || self.overflowed() {
            return term;
        }
        self.steps += 1;
        let Some(slot) = Unifier::slot(bank, (term, side)) else {
            return bank.map_args(term, |bank, arg| self.apply(bank, (arg, side)));
        };
        *self.renamed[slot].get_or_insert_with(|| {
            self.touched.push(slot);
            self.fresh += 1;
            bank.variable(self.fresh - 1, bank.ty(term))
        })
    }

    /// Like [`Unifier::apply`], with `new` for each occurrence of `old`.
    pub fn apply_replacing(&mut self, bank: &mut Bank, (term, side): Sided, old: Id, new: Id) -> Id {
        if term == old {
            new
        } else if bank.size(term) <= bank.size(old) {
            self.apply(bank, (term, side))
        } else {
            self.steps += 2;
            bank.map_args(term, |bank, arg| self.apply_replacing(bank, (arg, side), old, new))
        }
    }
}
