//! Learning a clause from a conflict, and forgetting it again. It must not know how decisions are made.

use super::{Clause, ClauseId, Origin, Solver};
use crate::first_order::graph::{Lit, truth_value};

/// How many of the latest learnt clauses are kept, and up to what length the others are.
const KEPT: usize = 1_000;
const SHORT: usize = 8;
const ACTIVITY_GROWTH: f64 = 1.05;

impl Solver {
    /// The clause that implied a literal which holds and was not decided.
    pub fn reason(&mut self, lit: Lit) -> ClauseId {
        if let Some(clause) = self.atoms[lit.node()].reason {
            return clause;
        }
        let because = self.graph.explain(lit.node(), truth_value(lit.positive()));
        let lits = std::iter::once(lit).chain(because.into_iter().map(|lit| !lit)).collect();
        let clause = self.store(lits, Origin::Congruence);
        self.atoms[lit.node()].reason = Some(clause);
        clause
    }

    /// Resolves a conflict back to its first unique implication point, and jumps back.
    pub(super) fn learn(&mut self, start: ClauseId) {
        let level = self.levels.len();
        let (mut chain, mut earlier, mut marked) = (Vec::new(), Vec::new(), Vec::new());
        let (mut clause, mut position, mut open) = (start, self.trail.len(), 0);
        let pivot = loop {
            self.graph.steps += self.clauses[clause].lits.len();
            for &lit in &self.clauses[clause].lits {
                let atom = &mut self.atoms[lit.node()];
                if !std::mem::replace(&mut atom.seen, true) {
                    marked.push(!lit);
                    atom.activity += self.bump;
                    match atom.level {
                        0 => {}
                        at if at == level => open += 1,
                        _ => earlier.push(!lit),
                    }
                }
            }
            position = self.trail[..position].iter().rposition(|lit| self.atoms[lit.node()].seen).unwrap_or(0);
            let lit = self.trail[position];
            open -= 1;
            if open == 0 {
                break lit;
            }
            clause = self.reason(lit);
            chain.push((lit, clause));
        };
        earlier.sort_by_key(|lit| std::cmp::Reverse(self.atoms[lit.node()].position));
        let mut lits = vec![!pivot];
        for lit in earlier {
            let covered = |reason: &ClauseId| self.clauses[*reason].lits.iter().all(|l| self.atoms[l.node()].seen);
            match self.atoms[lit.node()].reason.filter(covered) {
                Some(reason) => chain.push((lit, reason)),
                None => lits.push(!lit),
            }
        }
        marked.iter().for_each(|lit| self.atoms[lit.node()].seen = false);
        marked.retain(|lit| self.atoms[lit.node()].level == 0);
        self.backtrack(lits.get(1).map_or(0, |lit| self.atoms[lit.node()].level));
        let learnt = self.store(lits, Origin::Resolvent { start, chain, units: marked });
        self.learnt.push(learnt);
        self.watch(learnt);
        self.assign(!pivot, Some(learnt));
        self.age_activities();
    }

    fn age_activities(&mut self) {
        self.bump *= ACTIVITY_GROWTH;
        if self.bump > 1e100 {
            self.atoms.iter_mut().for_each(|atom| atom.activity /= self.bump);
            self.bump = 1.0;
        }
    }

    /// Stops watching the old, long learnt clauses. They stay for the sake of proofs.
    pub(super) fn forget(&mut self) {
        let kept = KEPT + self.learnt.len() / 8;
        let Some(&oldest) = self.learnt.iter().rev().nth(kept) else { return };
        let is_long_lemma =
            |clause: &Clause| clause.lits.len() > SHORT && matches!(clause.origin, Origin::Resolvent { .. });
        for watchers in &mut self.watches {
            watchers.retain(|(clause, _)| *clause > oldest || !is_long_lemma(&self.clauses[*clause]));
        }
    }
}
