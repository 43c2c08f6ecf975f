//! The ground prover: finds an assignment for the ground clauses, then adds the theory lemmas and
//! the instances of quantified clauses that speak against it, until there is none. It must not know superposition.

mod combine;
mod replay;

use super::clausal::Problem;
use super::theory::Decider;
use crate::Result;
use combine::Combination;
use peri_budgets::limits::{tick, watch_clock};
use peri_kernel::Thm;
use peri_solvers::first_order::bank::Id;
use peri_solvers::first_order::clauses::{Instance, Literal};
use peri_solvers::first_order::graph::{Lit, NodeId};
use peri_solvers::first_order::learning::{Origin, Solver, Status};
use peri_solvers::first_order::matching::{Candidate, Matcher, Pattern};
use peri_solvers::first_order::model::Model;
use rustc_hash::{FxHashMap, FxHashSet};

/// On the cost of instances.
const FIRST_BOUND: usize = 2;
const MOST_INSTANCES_IN_A_ROUND: usize = 150;
/// Beyond this many, each doubling of a clause's instances raises their price by one.
const FREE_INSTANCES: usize = 8;
/// The steps that matching one clause may take in a round, for each unit of the cost bound.
const STEPS_PER_CLAUSE: usize = 4_000;
const STEPS_PER_INSTANCE: usize = 40;

pub enum Outcome {
    Refuted(Thm),
    /// Nothing is left to try.
    Satisfiable,
    /// The steps have run out.
    Paused,
}

pub struct Ground<'a> {
    solver: Solver,
    theory: Option<Combination<'a>>,
    /// How many of the problem's clauses have been taken in.
    loaded: usize,
    patterns: Vec<Pattern>,
    added: FxHashSet<Instance>,
    /// How many instances matching has found of each clause.
    yields: FxHashMap<usize, usize>,
    /// By node: the cost of the instance that brought it in.
    generations: Vec<usize>,
    /// No instance that costs more is added until all the cheaper ones have been.
    bound: usize,
    /// By node: whether the problem itself mentions it.
    original: Vec<bool>,
    /// What the latest assignment says of the problem's own atoms.
    case: Option<Vec<Literal>>,
}

impl<'a> Ground<'a> {
    pub fn new(problem: &Problem, decider: Option<Box<dyn Decider + 'a>>) -> Ground<'a> {
        let (patterns, added, yields, generations) = Default::default();
        let (solver, theory) = (Solver::new(&problem.bank), decider.map(Combination::new));
        Ground {
            solver,
            theory,
            loaded: 0,
            patterns,
            added,
            yields,
            generations,
            bound: FIRST_BOUND,
            original: Vec::new(),
            case: None,
        }
    }

    pub fn steps(&self) -> usize {
        self.solver.graph.steps
    }

    /// The case that is being worked on, if an assignment has been found since the last call.
    pub fn take_case(&mut self) -> Option<Vec<Literal>> {
        self.case.take()
    }

    /// Whether the theory has a say in the problem.
    pub fn involves_theory(&self) -> bool {
        self.theory.as_ref().is_some_and(Combination::is_involved)
    }

    /// Adds instances that were found elsewhere.
    pub fn adopt(&mut self, problem: &mut Problem, instances: Vec<Instance>) {
        for instance in instances {
            self.added.insert(instance.clone());
            self.add(problem, instance, false, 1);
        }
    }

    /// Goes on until it has taken `limit` steps in all.
    pub fn run(&mut self, problem: &mut Problem, limit: usize) -> Result<Outcome> {
        loop {
            watch_clock()?;
            if !self.load(problem, limit)? {
                return Ok(Outcome::Paused);
            }
            match self.solver.solve(limit)? {
                Status::Refuted(conflict) => {
                    let proofs = self.theory.as_mut().map_or(&mut [][..], |theory| &mut theory.proofs);
                    return replay::replay(&mut self.solver, problem, proofs, conflict).map(Outcome::Refuted);
                }
                Status::Paused => return Ok(Outcome::Paused),
                Status::Satisfied => {}
            }
            let relevant = self.relevant();
            if let Some(theory) = &mut self.theory
                && !theory.accepts(&mut self.solver, problem, &relevant)?
            {
                continue;
            }
            let own = self.solver.trail.iter().filter(|lit| self.original[lit.node()]);
            let literal =
                |lit: &Lit| Literal { atom: self.solver.graph.nodes[lit.node()].term, positive: lit.positive() };
            self.case.insert(own.map(literal).collect()).sort_unstable();
            if !self.instantiate(problem, &relevant, limit)? {
                return Ok(Outcome::Satisfiable);
            }
        }
    }

    /// Takes in new clauses and the theory's lemmas about them. Returns false if the steps run out.
    fn load(&mut self, problem: &mut Problem, limit: usize) -> Result<bool> {
        loop {
            self.original.resize(self.generations.len(), false);
            for clause in self.loaded..problem.clauses.len() {
                tick()?;
                if problem.clauses[clause].variables.is_empty() {
                    let guarded = problem.clauses[clause].guarded;
                    self.add(problem, Instance { clause, values: Vec::new() }, guarded, 0);
                } else {
                    self.patterns.push(Pattern::new(&problem.bank, &problem.clauses, clause, &mut self.solver));
                }
            }
            self.loaded = problem.clauses.len();
            self.generations.resize(self.solver.graph.nodes.len(), 0);
            self.original.resize(self.generations.len(), true);
            if let Some(theory) = &mut self.theory {
                theory.introduce(&mut self.solver, problem)?;
            }
            if self.loaded == problem.clauses.len() || self.solver.graph.steps >= limit {
                return Ok(self.loaded == problem.clauses.len());
            }
        }
    }

    fn add(&mut self, problem: &mut Problem, instance: Instance, guarded: bool, generation: usize) {
        let Problem { bank, clauses, .. } = problem;
        let lits: Vec<Lit> = (clauses[instance.clause].literals.iter())
            .map(|literal| {
                let atom = bank.instantiate(literal.atom, &instance.values);
                Lit::new(self.solver.node(bank, atom), literal.positive)
            })
            .collect();
        let guard = lits.first().filter(|_| guarded).map(|lit| !*lit);
        self.solver.add_clause(lits, guard, Origin::Instance(instance));
        self.generations.resize(self.solver.graph.nodes.len(), generation);
    }

    /// A clause that has given many instances must find cheaper ones, or it would drown the others.
    fn handicap(&self, clause: usize) -> usize {
        let given = self.yields.get(&clause).copied().unwrap_or(0);
        (1 + given / FREE_INSTANCES).ilog2() as usize
    }

    /// By node: whether it is part of an assigned atom or of a quantified clause that is in force.
    fn relevant(&mut self) -> Vec<bool> {
        let nodes = &self.solver.graph.nodes;
        let mut relevant = vec![false; nodes.len()];
        let in_force = self.patterns.iter().filter(|pattern| pattern.is_in_force(&self.solver));
        let mentioned = in_force.flat_map(|pattern| pattern.ground_parts.iter().copied());
        self.solver.trail.iter().map(|lit| lit.node()).chain(mentioned).for_each(|node| relevant[node] = true);
        for node in (0..nodes.len()).rev() {
            if relevant[node] {
                nodes[node].args.iter().for_each(|arg| relevant[*arg] = true);
            }
        }
        self.solver.graph.steps += nodes.len();
        relevant
    }

    /// Adds the instances that the assignment falsifies, or else the cheapest ones that it does not
    /// satisfy. Returns false if it satisfies them all.
    fn instantiate(&mut self, problem: &mut Problem, relevant: &[bool], limit: usize) -> Result<bool> {
        let model = Model::new(&self.solver.graph, &problem.bank, relevant, &self.generations);
        let mut matcher = Matcher::new(&model, &self.added);
        let in_force: Vec<&Pattern> =
            self.patterns.iter().filter(|pattern| pattern.is_in_force(&self.solver)).collect();
        let mut bound = None;
        let mut candidates: Vec<Candidate> = loop {
            for pattern in &in_force {
                tick()?;
                watch_clock()?;
                let handicap = self.handicap(pattern.clause);
                matcher.search(
                    pattern,
                    bound.map(|bound: usize| bound.saturating_sub(handicap)),
                    STEPS_PER_CLAUSE * self.bound,
                );
            }
            if !matcher.found.is_empty() {
                break std::mem::take(&mut matcher.found);
            }
            if bound.is_some() {
                if !std::mem::take(&mut matcher.held_back) {
                    return Ok(false);
                }
                self.bound += 1;
                if self.solver.graph.steps + matcher.steps >= limit {
                    break Vec::new();
                }
            }
            bound = Some(self.bound);
        };
        let steps = matcher.steps + 3 * relevant.iter().filter(|relevant| **relevant).count();
        candidates.sort_by_key(|candidate| candidate.cost);
        candidates.truncate(MOST_INSTANCES_IN_A_ROUND);
        self.solver.graph.steps += steps + STEPS_PER_INSTANCE * candidates.len();
        for Candidate { clause, values, cost, guarded } in candidates {
            let value = |(node, variable): (&Option<NodeId>, &Id)| match node {
                Some(node) => self.solver.graph.nodes[*node].term,
                None => problem.bank.anything(problem.bank.ty(*variable)),
            };
            let values = values.iter().zip(&problem.clauses[clause].variables).map(value).collect();
            let instance = Instance { clause, values };
            if self.added.insert(instance.clone()) {
                *self.yields.entry(clause).or_default() += 1;
                self.add(problem, instance, guarded, cost);
            }
        }
        Ok(true)
    }
}
