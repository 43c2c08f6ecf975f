//! Which literal to decide next: one that satisfies a recent lemma, or else a clause that matters.
//! It must not know how clauses are learnt.

use super::{ClauseId, Cursor, Solver};
use crate::first_order::graph::Lit;

/// How many of the latest learnt clauses guide decisions.
const RECENT: usize = 96;

impl Cursor {
    /// The learnt clauses are read newest first, so their part starts again after each conflict.
    pub fn before_learnt(self) -> Cursor {
        Cursor { learnt: 0, ..self }
    }
}

impl Solver {
    /// Nothing once every clause that matters is satisfied.
    pub(super) fn choose(&mut self) -> Option<Lit> {
        while let Some(&clause) = self.learnt.iter().rev().take(RECENT).nth(self.cursor.learnt) {
            match self.satisfier(clause) {
                None => self.cursor.learnt += 1,
                Some(lit) => return Some(self.as_before(lit)),
            }
        }
        while let Some(guard) = self.trail.get(self.cursor.trail) {
            match self.guarded[guard.index()].get(self.cursor.guarded) {
                Some(&clause) => match self.satisfier(clause) {
                    None => self.cursor.guarded += 1,
                    found => return found,
                },
                None => (self.cursor.trail, self.cursor.guarded) = (self.cursor.trail + 1, 0),
            }
        }
        while let Some(&clause) = self.required.get(self.cursor.required) {
            match self.satisfier(clause) {
                None => self.cursor.required += 1,
                found => return found,
            }
        }
        while let Some(&lit) = self.splits.get(self.cursor.splits) {
            if self.is_open(lit) {
                return Some(self.as_before(lit));
            }
            self.cursor.splits += 1;
        }
        None
    }

    /// The literal with the sign that its atom last had.
    fn as_before(&self, lit: Lit) -> Lit {
        Lit::new(lit.node(), self.atoms[lit.node()].phase.unwrap_or(lit.positive()))
    }

    /// The best literal to satisfy a clause with, unless it is satisfied already.
    fn satisfier(&mut self, clause: ClauseId) -> Option<Lit> {
        self.graph.steps += 1;
        let lits = &self.clauses[clause].lits;
        if lits.iter().any(|lit| self.holds(*lit)) {
            return None;
        }
        // Among equals, keep to the last assignment, and then assume as little as possible.
        let merit = |lit: &Lit| {
            let atom = &self.atoms[lit.node()];
            (atom.activity.to_bits(), atom.phase == Some(lit.positive()), !lit.positive(), std::cmp::Reverse(*lit))
        };
        lits.iter().copied().filter(|lit| self.is_open(*lit)).max_by_key(merit)
    }
}
