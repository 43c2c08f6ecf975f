//! Superposition, by the given-clause method.
//!
//! A derived clause remembers only which instances of its premises it follows from. A refutation is
//! thereby a set of ground instances of the problem's clauses, for the ground prover to refute.

mod infer;
mod order;
mod simplify;
mod unify;

use super::bank::{Bank, FALSE, Id, SymbolId, TRUE};
use super::clausal::{Instance, Literal, Problem};
use crate::Result;
use crate::limits::tick;
use infer::Site;
use peri_kernel::Type;
use rustc_hash::{FxHashMap, FxHashSet};
use simplify::{Rule, Summary};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use unify::{Substitution, Unifier, value_of};

/// One given clause in this many is the oldest rather than the lightest.
const AGE_RATIO: usize = 6;
/// Terms are walked as trees here, so larger ones are left to the ground prover.
const LARGEST_TERM: usize = 1_000;
const MOST_INSTANCES: usize = 20_000;

/// An atom `p` is the equation `p = true`. The left side has the greater number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Equation {
    left: Id,
    right: Id,
    positive: bool,
}

impl Equation {
    fn new(a: Id, b: Id, positive: bool) -> Equation {
        Equation { left: a.max(b), right: a.min(b), positive }
    }

    /// `x` and `t`, if this is `x ≠ t` and `x` is not in `t`.
    fn solution(self, bank: &Bank) -> Option<(Id, Id)> {
        let solves = |&(x, value): &(Id, Id)| bank.as_variable(x).is_some() && bank.mask(x) & bank.mask(value) == 0;
        self.both_ways().into_iter().filter(|_| !self.positive).find(solves)
    }

    fn both_ways(self) -> [(Id, Id); 2] {
        [(self.left, self.right), (self.right, self.left)]
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Passive,
    Active,
    Retired,
}

#[derive(Default)]
struct Clause {
    literals: Vec<Equation>,
    /// The clause of the problem that it started as.
    input: Option<usize>,
    /// The instances of other clauses that it follows from, over its own variables.
    uses: Vec<(usize, Substitution)>,
    /// Whether it depends on the case, rather than on general facts alone.
    focused: bool,
    stage: Stage,
    /// Filled in when the clause becomes active.
    variables: Vec<Id>,
}

impl Clause {
    fn sides(&self) -> impl Iterator<Item = Id> {
        self.literals.iter().flat_map(|literal| [literal.left, literal.right])
    }
}

#[derive(Default)]
pub struct Saturation {
    /// The ground literals that are assumed, in order.
    pub case: Vec<Literal>,
    clauses: Vec<Clause>,
    known: FxHashSet<Vec<Equation>>,
    lightest: BinaryHeap<Reverse<(usize, usize)>>,
    /// No clause before this one is passive.
    oldest: usize,
    /// How many clauses have been selected.
    given: usize,
    active: Vec<Summary>,
    /// The sides of active equations that can replace something, by symbol; `None` for variables.
    sources: FxHashMap<Option<SymbolId>, Vec<Site>>,
    /// The subterms of active clauses that can be replaced, by symbol.
    targets: Vec<Vec<Site>>,
    /// The active unit clauses, by symbol and sign.
    rules: FxHashMap<(SymbolId, bool), Vec<Rule>>,
    /// Terms that the present rules do not rewrite.
    normal: FxHashSet<Id>,
    unifier: Unifier,
    steps: usize,
    /// The empty clause, once it is derived.
    empty: Option<usize>,
    finished: bool,
    /// Whether there were clauses, and all their inferences have been made.
    pub saturated: bool,
}

impl Saturation {
    pub fn new(problem: &mut Problem, case: Vec<Literal>) -> Saturation {
        let mut saturation = Saturation::default();
        let clauses = open_clauses(problem, &case);
        // Without quantifiers, the ground prover does better alone.
        if clauses.iter().any(|clause| !problem.clauses[*clause].variables.is_empty()) {
            case.iter().for_each(|literal| saturation.admit(&mut problem.bank, &[*literal], None));
            for clause in clauses {
                saturation.admit(&mut problem.bank, &problem.clauses[clause].literals, Some(clause));
            }
        }
        Saturation { case, ..saturation }
    }

    fn admit(&mut self, bank: &mut Bank, literals: &[Literal], input: Option<usize>) {
        let atoms = literals.iter().filter(|literal| !literal.is_void(bank));
        if atoms.clone().any(|literal| bank.size(literal.atom) > LARGEST_TERM) {
            return;
        }
        let equation = |literal: &Literal| {
            let (left, right) = bank.as_equation(literal.atom).unwrap_or((literal.atom, TRUE));
            Equation::new(left, right, literal.positive)
        };
        let literals = atoms.clone().map(equation).collect();
        let arguments = bank.subterms(atoms.flat_map(|literal| bank.args(literal.atom)).copied(), |_| true);
        self.offer(bank, Clause { literals, input, focused: input.is_none(), ..Clause::default() });
        for term in arguments {
            if bank.ty(term) == Type::bool() && bank.as_variable(term).is_none() {
                let literals = [TRUE, FALSE].map(|value| Equation::new(term, value, true)).into();
                self.offer(bank, Clause { literals, ..Clause::default() });
            }
        }
    }

    pub fn steps(&self) -> usize {
        self.steps + self.unifier.steps
    }

    /// Goes on until it has taken `limit` steps in all. Gives instances that refute the case, once.
    pub fn run(&mut self, problem: &mut Problem, limit: usize) -> Result<Option<Vec<Instance>>> {
        while !self.finished && self.steps() < limit {
            tick()?;
            if let Some(empty) = self.empty {
                self.finished = true;
                return self.instances(problem, empty);
            }
            match self.select() {
                Some(given) => self.process(&mut problem.bank, given)?,
                None => (self.finished, self.saturated) = (true, !self.clauses.is_empty()),
            }
        }
        Ok(None)
    }

    fn select(&mut self) -> Option<usize> {
        self.given += 1;
        let passive = |clause: &usize| self.clauses[*clause].stage == Stage::Passive;
        if self.given.is_multiple_of(AGE_RATIO) {
            self.oldest = (self.oldest..self.clauses.len()).find(passive)?;
            return Some(self.oldest);
        }
        std::iter::from_fn(|| self.lightest.pop()).map(|Reverse((_, clause))| clause).find(passive)
    }

    fn process(&mut self, bank: &mut Bank, given: usize) -> Result<()> {
        let mut clause = std::mem::take(&mut self.clauses[given]);
        let useful = self.simplify(bank, &mut clause) && self.reduce_by_active(bank, &mut clause);
        clause.stage = if useful { Stage::Active } else { Stage::Retired };
        clause.variables = bank.variables(clause.sides());
        self.clauses[given] = clause;
        if useful && self.clauses[given].literals.is_empty() {
            self.empty = Some(given);
        } else if useful {
            self.activate(bank, given);
            self.infer(bank, given)?;
        }
        Ok(())
    }

    /// Simplifies a new clause, and queues it unless it is of no use.
    fn offer(&mut self, bank: &mut Bank, mut clause: Clause) {
        self.steps += 10;
        if clause.sides().all(|side| bank.size(side) <= LARGEST_TERM)
            && self.simplify(bank, &mut clause)
            && self.known.insert(clause.literals.clone())
        {
            self.enqueue(bank, clause);
        }
    }

    fn enqueue(&mut self, bank: &Bank, mut clause: Clause) {
        if clause.literals.is_empty() {
            self.empty = Some(self.clauses.len());
        }
        clause.focused |= clause.uses.iter().any(|(premise, _)| self.clauses[*premise].focused);
        // What was given comes early, and what follows from general facts alone comes late.
        let given = clause.uses.is_empty() || clause.input.is_some();
        let factor = match (given, clause.focused) {
            (true, _) => 1,
            (false, true) => 4,
            (false, false) => 6,
        };
        let weight: usize = clause.sides().map(|side| weight(bank, side)).sum();
        self.steps += 10;
        self.lightest.push(Reverse((factor * weight, self.clauses.len())));
        self.clauses.push(clause);
    }

    /// The ground instances of the problem's clauses that a clause without variables rests on.
    fn instances(&self, problem: &mut Problem, conclusion: usize) -> Result<Option<Vec<Instance>>> {
        let Problem { bank, clauses, .. } = problem;
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![(conclusion, Substitution::new())];
        while let Some((position, values)) = pending.pop() {
            tick()?;
            if seen.len() > MOST_INSTANCES {
                return Ok(None);
            }
            let mut value = |bank: &mut Bank, x| value_of(&values, x).unwrap_or_else(|| bank.anything(bank.ty(x)));
            if let Some(clause) = self.clauses[position].input {
                let values = clauses[clause].variables.iter().map(|x| value(bank, *x)).collect();
                found.push(Instance { clause, values });
            }
            for (premise, substitution) in &self.clauses[position].uses {
                let ground = substitution.iter().map(|(x, term)| (*x, bank.substitute(*term, &mut value)));
                let used = (*premise, ground.collect::<Substitution>());
                if seen.insert(used.clone()) {
                    pending.push(used);
                }
            }
        }
        Ok(Some(found))
    }
}

/// The clauses that a case does not satisfy, without the meanings of names that nothing uses.
fn open_clauses(problem: &Problem, case: &[Literal]) -> Vec<usize> {
    let (mut open, mut waiting) = (Vec::new(), FxHashMap::<SymbolId, Vec<usize>>::default());
    for (position, clause) in problem.clauses.iter().enumerate() {
        match clause.literals.first().filter(|_| clause.guarded) {
            _ if clause.literals.iter().any(|literal| case.binary_search(literal).is_ok()) => {}
            Some(guard) => waiting.entry(problem.bank.head(guard.atom)).or_default().push(position),
            None => open.push(position),
        }
    }
    let (mut atoms, mut read): (Vec<Id>, _) = (case.iter().map(|literal| literal.atom).collect(), 0);
    while !atoms.is_empty() || read < open.len() {
        atoms.extend(open[read..].iter().flat_map(|clause| &problem.clauses[*clause].literals).map(|l| l.atom));
        read = open.len();
        for term in problem.bank.subterms(atoms.drain(..), |_| true) {
            open.extend(waiting.remove(&problem.bank.head(term)).unwrap_or_default());
        }
    }
    open
}

/// A symbol weighs twice as much as a variable.
fn weight(bank: &Bank, term: Id) -> usize {
    match bank.as_variable(term) {
        Some(_) => 1,
        None if bank.is_ground(term) => 2 * bank.size(term),
        None => 2 + bank.args(term).iter().map(|arg| weight(bank, *arg)).sum::<usize>(),
    }
}
