//! Finds instances of a clause that an assignment does not satisfy.
//! It must not know which of them the caller will add.
//!
//! Variables get values, in order of preference, by making a literal false, by matching a subterm
//! against the terms at hand, and by trying every class of their type. An instance costs the age of
//! the terms that it is built on, plus a price for each guess and each literal left open.

use super::bank::{Bank, FALSE, Id, Mask, TRUE};
use super::clauses::{Clause, Instance, Literal};
use super::graph::{Lit, NodeId, signature, truth_value};
use super::learning::Solver;
use super::model::Model;
use peri_kernel::Type;
use rustc_hash::FxHashSet;

const PRICE_OF_PARTIAL_TRIGGER: usize = 1;
const PRICE_OF_ENUMERATION: usize = 3;
/// Literals left open beyond this many cost nothing more.
const MOST_PRICED_LITERALS: usize = 3;
const MOST_CONFLICTS_OF_A_CLAUSE: usize = 8;
const MOST_CANDIDATES_OF_A_CLAUSE: usize = 40;

/// A quantified clause, ready for matching.
pub struct Pattern {
    pub clause: usize,
    literals: Vec<Literal>,
    variables: Vec<Id>,
    /// The subterms with variables that are neither atoms nor variables.
    triggers: Vec<Id>,
    guard: Option<Literal>,
    /// What must hold for the clause to matter.
    switch: Option<Lit>,
    pub ground_parts: Vec<NodeId>,
}

impl Pattern {
    pub fn new(bank: &Bank, clauses: &[Clause], position: usize, solver: &mut Solver) -> Pattern {
        let clause = &clauses[position];
        let literals: Vec<Literal> = clause.literals.iter().copied().filter(|literal| !literal.is_void(bank)).collect();
        let parts = bank.subterms(literals.iter().map(|literal| literal.atom), |id| !bank.is_ground(id));
        let (ground, mut triggers): (Vec<Id>, Vec<Id>) = parts.into_iter().partition(|id| bank.is_ground(*id));
        triggers.retain(|id| bank.as_variable(*id).is_none() && literals.iter().all(|literal| literal.atom != *id));
        let guard = clause.literals.first().copied().filter(|_| clause.guarded);
        let switch = guard.filter(|guard| bank.is_ground(guard.atom));
        let switch = switch.map(|guard| Lit::new(solver.node(bank, guard.atom), !guard.positive));
        let ground_parts = ground.into_iter().map(|id| solver.node(bank, id)).collect();
        Pattern {
            clause: position,
            literals,
            variables: clause.variables.clone(),
            triggers,
            guard,
            switch,
            ground_parts,
        }
    }

    pub fn is_in_force(&self, solver: &Solver) -> bool {
        self.switch.is_none_or(|lit| solver.holds(lit))
    }
}

pub struct Candidate {
    pub clause: usize,
    /// `None` where any value will do.
    pub values: Vec<Option<NodeId>>,
    pub cost: usize,
    pub guarded: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    /// Not to be matched, but still to be evaluated once its variables have values.
    Passed,
    Settled,
}

/// What the choices so far add up to.
#[derive(Clone, Copy, Default)]
struct Progress {
    bound: Mask,
    generation: usize,
    /// Literals that are not false, or are not going to be.
    open: usize,
    guesses: usize,
    /// Triggers are tried in order, so that each set of them is tried once.
    next_trigger: usize,
}

impl Progress {
    fn cost(self) -> usize {
        self.generation + self.open.min(MOST_PRICED_LITERALS) + self.guesses
    }
}

pub struct Matcher<'a> {
    pub found: Vec<Candidate>,
    pub steps: usize,
    /// Whether a bound kept something from being looked at.
    pub held_back: bool,
    model: &'a Model<'a>,
    added: &'a FxHashSet<Instance>,
    /// `None` asks only for instances that are false.
    bound: Option<usize>,
    last_step: usize,
    values: Vec<Option<NodeId>>,
    states: Vec<State>,
    /// Patterns that must equal these nodes.
    goals: Vec<(Id, NodeId)>,
    seen: FxHashSet<Vec<Option<NodeId>>>,
}

impl<'a> Matcher<'a> {
    pub fn new(model: &'a Model<'a>, added: &'a FxHashSet<Instance>) -> Matcher<'a> {
        let (found, values, states, goals, seen) = Default::default();
        Matcher {
            found,
            steps: 0,
            held_back: false,
            model,
            added,
            bound: None,
            last_step: 0,
            values,
            states,
            goals,
            seen,
        }
    }

    pub fn search(&mut self, pattern: &Pattern, bound: Option<usize>, steps: usize) {
        (self.bound, self.last_step) = (bound, self.steps + steps);
        self.values = vec![None; pattern.variables.len()];
        self.states = vec![State::Waiting; pattern.literals.len()];
        self.seen.clear();
        self.advance(pattern, Progress::default());
    }

    fn may_continue(&mut self, progress: Progress) -> bool {
        self.steps += 1;
        let Some(bound) = self.bound else { return progress.open == 0 && self.steps < self.last_step };
        let within = progress.cost() <= bound && self.steps < self.last_step;
        self.held_back |= !within;
        within
    }

    /// The class of a term whose variables have values, if there is such a term.
    fn evaluate(&mut self, term: Id) -> Option<NodeId> {
        let Model { bank, graph, .. } = *self.model;
        self.steps += 1;
        let node = match bank.as_variable(term) {
            Some(number) => self.values[number],
            None if bank.is_ground(term) => graph.node_of(term),
            None if let Some((left, right)) = bank.as_equation(term) => {
                let sides = [self.evaluate(left)?, self.evaluate(right)?];
                let equation = || graph.with_signature(signature(bank.head(term), true, sides.into_iter()));
                if sides[0] == sides[1] { Some(TRUE) } else { equation() }
            }
            None => {
                let mut args = bank.args(term).iter();
                let mut complete = true;
                let roots = std::iter::from_fn(|| {
                    let root = self.evaluate(*args.next()?);
                    complete = root.is_some();
                    root
                });
                let signature = signature(bank.head(term), false, roots);
                graph.with_signature(signature).filter(|_| complete)
            }
        };
        node.map(|node| graph.root(node))
    }

    fn is_bound(&self, term: Id, progress: Progress) -> bool {
        self.model.bank.mask(term) & !progress.bound == 0
    }

    /// Meets the goals in every way, and goes on from each.
    fn advance(&mut self, pattern: &Pattern, progress: Progress) {
        if !self.may_continue(progress) {
            return;
        }
        let Some((term, node)) = self.goals.pop() else { return self.next_literal(pattern, progress) };
        if self.is_bound(term, progress) {
            if self.evaluate(term) == Some(self.model.graph.root(node)) {
                self.advance(pattern, progress);
            }
        } else if let Some(number) = self.model.bank.as_variable(term) {
            self.bind(pattern, number, Some(node), progress);
        } else {
            self.match_term(pattern, term, Some(node), None, progress);
        }
        self.goals.push((term, node));
    }

    fn bind(&mut self, pattern: &Pattern, number: usize, value: Option<NodeId>, mut progress: Progress) {
        self.values[number] = value;
        progress.bound |= 1 << number;
        progress.generation = progress.generation.max(value.map_or(0, |node| self.model.generations[node]));
        self.advance(pattern, progress);
        self.values[number] = None;
    }

    /// Matches an application against the nodes of a class, or of any class. The pattern `also`
    /// must then equal the same node.
    fn match_term(&mut self, pattern: &Pattern, term: Id, class: Option<NodeId>, also: Option<Id>, progress: Progress) {
        let model = self.model;
        let candidates = model.applications(model.bank.head(term), class);
        if candidates.is_empty() {
            return;
        }
        let (mut known, mut unknown) = (Vec::new(), Vec::new());
        for (position, &arg) in model.bank.args(term).iter().enumerate() {
            if !self.is_bound(arg, progress) {
                unknown.push((position, arg));
            } else if let Some(root) = self.evaluate(arg) {
                known.push((position, root));
            } else {
                return;
            }
        }
        // Variables are bound first, which narrows the choices for the other arguments.
        unknown.sort_by_key(|(_, arg)| model.bank.as_variable(*arg).is_some());
        let depth = self.goals.len();
        self.steps += 2 + candidates.len() / 2;
        for &candidate in candidates {
            let node = &model.graph.nodes[candidate];
            for turn in 0..=usize::from(node.is_equation) {
                if known.iter().all(|(position, root)| model.graph.root(node.args[position ^ turn]) == *root) {
                    self.goals.extend(also.map(|other| (other, candidate)));
                    self.goals.extend(unknown.iter().map(|(position, arg)| (*arg, node.args[position ^ turn])));
                    let generation = progress.generation.max(model.generations[candidate]);
                    self.advance(pattern, Progress { generation, ..progress });
                    self.goals.truncate(depth);
                }
            }
            if self.steps >= self.last_step {
                self.held_back |= self.bound.is_some();
                return;
            }
        }
    }

    /// Evaluates a literal whose variables have values, or else works on the most promising one.
    fn next_literal(&mut self, pattern: &Pattern, progress: Progress) {
        let states = self.states.iter().zip(&pattern.literals);
        let ready = states.clone().position(|(state, l)| *state != State::Settled && self.is_bound(l.atom, progress));
        let waiting = states.enumerate().filter(|(_, (state, _))| **state == State::Waiting);
        let easiest = || waiting.min_by_key(|(_, (_, literal))| self.breadth(**literal, progress)).map(|pair| pair.0);
        let Some(position) = ready.or_else(easiest) else { return self.guess(pattern, progress) };
        let (literal, state) = (pattern.literals[position], self.states[position]);
        let with_open = Progress { open: progress.open + 1, ..progress };
        self.states[position] = State::Settled;
        if ready.is_none() {
            self.steps += pattern.literals.len();
            self.falsify(pattern, literal, progress);
            self.states[position] = State::Passed;
            self.advance(pattern, with_open);
        } else {
            let value = self.evaluate(literal.atom).filter(|root| *root <= FALSE);
            match (value, state) {
                (None, State::Waiting) => self.advance(pattern, with_open),
                (None, _) => self.advance(pattern, progress),
                // Had it been passed, matching it would have found this instance already.
                (Some(value), State::Waiting) if value != truth_value(literal.positive) => {
                    self.advance(pattern, progress);
                }
                (Some(_), _) => {}
            }
        }
        self.states[position] = state;
    }

    /// Roughly, in how many ways a literal can be made false.
    fn breadth(&self, literal: Literal, progress: Progress) -> usize {
        let bank = self.model.bank;
        let count = match self.equated(literal, progress) {
            Some((side, _)) => self.model.applications(bank.head(side), None).len(),
            None => self.model.applications(bank.head(literal.atom), Some(truth_value(!literal.positive))).len(),
        };
        if bank.mask(literal.atom) & progress.bound == 0 { 8 * count } else { count }
    }

    /// The sides of a disequation, the better one to match first.
    fn equated(&self, literal: Literal, progress: Progress) -> Option<(Id, Id)> {
        let bank = self.model.bank;
        let (left, right) = bank.as_equation(literal.atom).filter(|_| !literal.positive)?;
        let turn =
            self.is_bound(left, progress) || (bank.as_variable(left).is_some() && !self.is_bound(right, progress));
        Some(if turn { (right, left) } else { (left, right) })
    }

    fn falsify(&mut self, pattern: &Pattern, literal: Literal, progress: Progress) {
        match self.equated(literal, progress) {
            None => self.match_term(pattern, literal.atom, Some(truth_value(!literal.positive)), None, progress),
            Some((side, other)) if !self.is_bound(other, progress) => {
                self.match_term(pattern, side, None, Some(other), progress);
            }
            Some((side, other)) => {
                if let Some(class) = self.evaluate(other) {
                    self.goals.push((side, class));
                    self.advance(pattern, progress);
                    self.goals.pop();
                }
            }
        }
    }

    /// Finds values for the variables that no false literal gave one to.
    fn guess(&mut self, pattern: &Pattern, progress: Progress) {
        let model = self.model;
        let unbound = pattern.literals.iter().fold(0, |mask, l| mask | model.bank.mask(l.atom)) & !progress.bound;
        if unbound == 0 {
            return self.report(pattern, progress);
        }
        for (position, &trigger) in pattern.triggers.iter().enumerate().skip(progress.next_trigger) {
            let covered = model.bank.mask(trigger) & unbound;
            let guesses = progress.guesses + if covered == unbound { 0 } else { PRICE_OF_PARTIAL_TRIGGER };
            let further = Progress { guesses, next_trigger: position + 1, ..progress };
            if covered != 0 && self.may_continue(further) {
                self.match_term(pattern, trigger, None, None, further);
            }
        }
        let number = unbound.trailing_zeros() as usize;
        let ty = model.bank.ty(pattern.variables[number]);
        let guesses = progress.guesses + if ty == Type::bool() { 0 } else { PRICE_OF_ENUMERATION };
        let further = Progress { guesses, next_trigger: pattern.triggers.len(), ..progress };
        if self.may_continue(further) {
            model.values(ty).iter().for_each(|value| self.bind(pattern, number, Some(*value), further));
            if model.values(ty).is_empty() {
                self.bind(pattern, number, None, further);
            }
        }
    }

    fn report(&mut self, pattern: &Pattern, progress: Progress) {
        let graph = self.model.graph;
        self.steps += 4 + self.values.len();
        let terms = self.values.iter().map(|value| value.map(|node| graph.nodes[node].term)).collect::<Option<_>>();
        let classes = self.values.iter().map(|value| value.map(|node| graph.root(node))).collect();
        if terms.is_some_and(|values| self.added.contains(&Instance { clause: pattern.clause, values }))
            || !self.seen.insert(classes)
        {
            return;
        }
        let guarded =
            pattern.guard.is_some_and(|guard| self.evaluate(guard.atom) == Some(truth_value(!guard.positive)));
        self.found.push(Candidate {
            clause: pattern.clause,
            values: self.values.clone(),
            cost: progress.cost(),
            guarded,
        });
        if self.seen.len()
            >= if self.bound.is_some() { MOST_CANDIDATES_OF_A_CLAUSE } else { MOST_CONFLICTS_OF_A_CLAUSE }
        {
            self.last_step = self.steps;
        }
    }
}
