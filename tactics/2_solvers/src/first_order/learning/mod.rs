//! Clause learning over the congruence graph. It must not know quantifiers, or any theory.
//!
//! The solver decides only what it must to satisfy the clauses that matter, so the assignment that
//! it ends with is partial, and quantifiers and theories are spared the irrelevant atoms.

mod decide;
mod learn;

use super::bank::{Bank, FALSE, Id, TRUE};
use super::clauses::Instance;
use super::graph::{Graph, Lit, NodeId};
use peri_budgets::errors::Exceeded;
use peri_budgets::limits::tick;

pub type ClauseId = usize;

/// How many clauses are learnt before the first restart.
const FIRST_RESTART: usize = 100;

pub enum Origin {
    Instance(Instance),
    Congruence,
    /// The conflict of a theory that has this number.
    Theory(usize),
    /// `start`, resolved in turn with the clause that implied each literal, then with the `units`.
    Resolvent {
        start: ClauseId,
        chain: Vec<(Lit, ClauseId)>,
        units: Vec<Lit>,
    },
}

pub struct Clause {
    pub lits: Vec<Lit>,
    pub origin: Origin,
}

pub enum Status {
    /// This clause is false without any decision.
    Refuted(ClauseId),
    Satisfied,
    Paused,
}

#[derive(Clone, Default)]
struct Atom {
    level: usize,
    position: usize,
    /// The graph's implications get a clause only when someone asks.
    reason: Option<ClauseId>,
    activity: f64,
    /// The value that it last had.
    phase: Option<bool>,
    /// Set only while a clause is being learnt.
    seen: bool,
}

/// What to go back to when a decision is taken back.
struct Level {
    trail: usize,
    graph: usize,
    cursor: Cursor,
}

pub struct Solver {
    pub graph: Graph,
    pub clauses: Vec<Clause>,
    pub trail: Vec<Lit>,
    atoms: Vec<Atom>,
    /// By literal: whether it holds, who watches it, and the clauses that matter once it holds.
    holds: Vec<bool>,
    watches: Vec<Vec<(ClauseId, Lit)>>,
    guarded: Vec<Vec<ClauseId>>,
    required: Vec<ClauseId>,
    /// Literals that must get a value, and preferably this one.
    splits: Vec<Lit>,
    learnt: Vec<ClauseId>,
    levels: Vec<Level>,
    cursor: Cursor,
    /// How much of the trail the watchers have been told of, and how much the graph.
    propagated: usize,
    asserted: usize,
    refuted: Option<ClauseId>,
    /// What a conflict adds to the activity of its atoms.
    bump: f64,
    next_restart: usize,
}

impl Solver {
    pub fn new(bank: &Bank) -> Solver {
        let (clauses, trail, atoms, holds, watches, guarded, required, splits, learnt, levels) = Default::default();
        let mut solver = Solver {
            graph: Graph::new(bank),
            clauses,
            trail,
            atoms,
            holds,
            watches,
            guarded,
            required,
            splits,
            learnt,
            levels,
            cursor: Cursor::default(),
            propagated: 0,
            asserted: 0,
            refuted: None,
            bump: 1.0,
            next_restart: FIRST_RESTART,
        };
        solver.node(bank, TRUE);
        solver.take_implied();
        solver
    }

    /// The literals that hold whatever is decided.
    pub fn settled(&self) -> &[Lit] {
        &self.trail[..self.levels.first().map_or(self.trail.len(), |level| level.trail)]
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.holds[lit.index()]
    }

    fn is_open(&self, lit: Lit) -> bool {
        !self.holds(lit) && !self.holds(!lit)
    }

    /// The node of a ground term. Takes back all decisions.
    pub fn node(&mut self, bank: &Bank, term: Id) -> NodeId {
        self.backtrack(0);
        let node = self.graph.add(bank, term);
        let count = self.graph.nodes.len();
        // The graph does not know that there are only two truth values.
        for parent in &self.graph.nodes[self.atoms.len()..] {
            let booleans = parent.args.iter().filter(|arg| self.graph.nodes[**arg].is_boolean && **arg > FALSE);
            self.splits.extend(booleans.map(|arg| Lit::new(*arg, false)));
        }
        self.atoms.resize_with(count, Atom::default);
        self.holds.resize(2 * count, false);
        self.watches.resize_with(2 * count, Vec::new);
        self.guarded.resize_with(2 * count, Vec::new);
        node
    }

    /// Asks for a decision on the literal, in its favour if all else is equal.
    pub fn split(&mut self, lit: Lit) {
        self.splits.push(lit);
    }

    /// Adds a clause that must be satisfied whenever `guard` holds. Takes back all decisions.
    pub fn add_clause(&mut self, mut lits: Vec<Lit>, guard: Option<Lit>, origin: Origin) {
        self.backtrack(0);
        self.graph.steps += lits.len();
        let mut kept = 0;
        for i in 0..lits.len() {
            let lit = lits[i];
            if self.holds(lit) || lits[..kept].contains(&!lit) {
                return;
            }
            if !lits[..kept].contains(&lit) {
                lits[kept] = lit;
                kept += 1;
            }
        }
        lits.truncate(kept);
        lits.sort_by_key(|lit| self.holds(!*lit));
        let (open, first) = (lits.iter().filter(|lit| self.is_open(**lit)).count(), lits.first().copied());
        let clause = self.store(lits, origin);
        match (open, first) {
            (1, Some(lit)) => self.assign(lit, Some(clause)),
            (0, _) => self.refuted = Some(clause),
            _ => {
                self.watch(clause);
                match guard.filter(|guard| !self.holds(*guard)) {
                    Some(guard) => self.guarded[guard.index()].push(clause),
                    None => self.required.push(clause),
                }
            }
        }
    }

    fn store(&mut self, lits: Vec<Lit>, origin: Origin) -> ClauseId {
        self.clauses.push(Clause { lits, origin });
        self.clauses.len() - 1
    }

    fn watch(&mut self, clause: ClauseId) {
        if let [first, second, ..] = self.clauses[clause].lits[..] {
            self.watches[first.index()].push((clause, second));
            self.watches[second.index()].push((clause, first));
        }
    }

    fn assign(&mut self, lit: Lit, reason: Option<ClauseId>) {
        let atom = &mut self.atoms[lit.node()];
        (atom.level, atom.position, atom.reason) = (self.levels.len(), self.trail.len(), reason);
        atom.phase = Some(lit.positive());
        self.holds[lit.index()] = true;
        self.trail.push(lit);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&Level { trail, graph, cursor }) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        self.trail.drain(trail..).for_each(|lit| self.holds[lit.index()] = false);
        self.graph.undo(graph);
        (self.propagated, self.asserted, self.cursor) = (trail, trail, cursor.before_learnt());
    }

    /// Searches until the steps counted in the graph reach `limit`.
    pub fn solve(&mut self, limit: usize) -> Result<Status, Exceeded> {
        loop {
            tick()?;
            if let Some(conflict) = self.refuted.or_else(|| self.propagate()) {
                if self.levels.is_empty() {
                    return Ok(Status::Refuted(conflict));
                }
                self.learn(conflict);
            } else if self.graph.steps >= limit {
                return Ok(Status::Paused);
            } else if self.learnt.len() >= self.next_restart {
                self.next_restart += FIRST_RESTART + self.learnt.len() / 8;
                self.backtrack(0);
                self.forget();
            } else if let Some(lit) = self.choose() {
                let level = Level { trail: self.trail.len(), graph: self.graph.checkpoint(), cursor: self.cursor };
                self.levels.push(level);
                self.assign(lit, None);
            } else {
                return Ok(Status::Satisfied);
            }
        }
    }

    /// Returns a clause that has become false, if any.
    fn propagate(&mut self) -> Option<ClauseId> {
        let mut consistent = self.graph.close();
        while consistent {
            self.take_implied();
            while let Some(&lit) = self.trail.get(self.propagated) {
                self.propagated += 1;
                if let Some(conflict) = self.visit_watchers(!lit) {
                    return Some(conflict);
                }
            }
            let &lit = self.trail.get(self.asserted)?;
            self.asserted += 1;
            consistent = self.graph.assert(lit);
        }
        let lits = self.graph.explain(TRUE, FALSE).into_iter().map(|lit| !lit).collect();
        Some(self.store(lits, Origin::Congruence))
    }

    /// An implied literal that is already false clashes in the graph when its turn comes.
    fn take_implied(&mut self) {
        while let Some(lit) = self.graph.implied.pop() {
            if self.is_open(lit) {
                self.assign(lit, None);
            }
        }
    }

    fn visit_watchers(&mut self, falsified: Lit) -> Option<ClauseId> {
        let mut watchers = std::mem::take(&mut self.watches[falsified.index()]);
        self.graph.steps += 1 + watchers.len() / 4;
        let mut conflict = None;
        watchers.retain_mut(|(clause, blocker)| {
            if conflict.is_some() || self.holds[blocker.index()] {
                return true;
            }
            let lits = &mut self.clauses[*clause].lits;
            if lits[0] == falsified {
                lits.swap(0, 1);
            }
            *blocker = lits[0];
            if self.holds[blocker.index()] {
                return true;
            }
            if let Some(other) = (2..lits.len()).find(|i| !self.holds[(!lits[*i]).index()]) {
                lits.swap(1, other);
                self.watches[lits[1].index()].push((*clause, *blocker));
                return false;
            }
            if self.holds(!*blocker) {
                conflict = Some(*clause);
            } else {
                self.assign(*blocker, Some(*clause));
            }
            true
        });
        self.watches[falsified.index()] = watchers;
        conflict
    }
}

/// How far the search for something to decide has got in each list.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    learnt: usize,
    trail: usize,
    guarded: usize,
    required: usize,
    splits: usize,
}
