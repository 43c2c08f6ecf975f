//! Puts the solver's assignment to a theory, and brings back what the theory has to say.
//! It must not know which theory it is.

use crate::Result;
use crate::logic::beta_rule;
use crate::search::clausal::Problem;
use crate::search::theory::{Assertion, Decider, LazyProof, Verdict};
use num_bigint::BigInt;
use peri_budgets::limits::tick;
use peri_solvers::first_order::bank::Id;
use peri_solvers::first_order::graph::{Lit, NodeId, Why};
use peri_solvers::first_order::learning::{Origin, Solver};
use rustc_hash::FxHashMap;

/// What a check is charged for each assertion, so that a theory's work counts towards the effort.
const STEPS_PER_ASSERTION: usize = 20;
const STEPS_PER_LEMMA: usize = 200;
/// After each run of this many conflicts, the theory is asked whether the decisions matter at all.
const CONFLICTS_BEFORE_DOUBT: usize = 8;

pub struct Combination<'a> {
    decider: Box<dyn Decider + 'a>,
    /// By node, for those that the theory has been shown.
    owned: Vec<bool>,
    interpreted: Vec<bool>,
    /// How many settled literals there were when the theory last saw them alone.
    settled: usize,
    conflicts: usize,
    /// Of the conflicts, by their numbers. Replay takes them.
    pub proofs: Vec<Option<LazyProof>>,
}

impl<'a> Combination<'a> {
    pub fn new(decider: Box<dyn Decider + 'a>) -> Combination<'a> {
        Combination {
            decider,
            owned: Vec::new(),
            interpreted: Vec::new(),
            settled: 0,
            conflicts: 0,
            proofs: Vec::new(),
        }
    }

    pub fn is_involved(&self) -> bool {
        self.interpreted.contains(&true)
    }

    /// Shows the theory the terms that it has not seen, and adds its lemmas to the problem.
    pub fn introduce(&mut self, solver: &mut Solver, problem: &mut Problem) -> Result<()> {
        for node in &solver.graph.nodes[self.owned.len()..] {
            tick()?;
            let term = problem.export(node.term)?;
            let owned = self.decider.owns(term.ty());
            let interpreted = term.as_equation().is_none() && self.decider.interprets(&term);
            self.owned.push(owned);
            self.interpreted.push(interpreted);
            if owned || interpreted {
                for lemma in self.decider.lemmas(&term)? {
                    solver.graph.steps += STEPS_PER_LEMMA;
                    problem.add(beta_rule(lemma)?)?;
                }
            }
        }
        Ok(())
    }

    /// Returns whether the theory accepts the assignment. If not, the search has more to go on.
    pub fn accepts(&mut self, solver: &mut Solver, problem: &mut Problem, relevant: &[bool]) -> Result<bool> {
        if self.conflicts >= CONFLICTS_BEFORE_DOUBT && self.settled < solver.settled().len() {
            (self.conflicts, self.settled) = (0, solver.settled().len());
            let literals: Vec<_> = solver.settled().iter().filter_map(|lit| self.literal(solver, *lit)).collect();
            if self.check(solver, problem, &literals, &[])?.is_none() {
                return Ok(false);
            }
        }
        let literals = self.literals(solver, problem);
        let uses = self.shared_uses(solver, relevant);
        let mut shared: Vec<NodeId> = uses.iter().map(|(_, node)| *node).collect();
        shared.sort_unstable();
        shared.dedup();
        if literals.is_empty() && shared.is_empty() {
            return Ok(true);
        }
        let Some(values) = self.check(solver, problem, &literals, &shared)? else { return Ok(false) };
        let values: FxHashMap<NodeId, _> = shared.into_iter().zip(&values).collect();
        let (mut first, mut equations) = (FxHashMap::default(), Vec::new());
        for (slot, node) in uses {
            let Some(value) = values.get(&node) else { continue };
            let other = *first.entry((slot, value)).or_insert(node);
            if solver.graph.root(other) != solver.graph.root(node) {
                let [a, b] = [other.min(node), other.max(node)].map(|node| solver.graph.nodes[node].term);
                equations.push(problem.bank.equation(a, b));
            }
        }
        // One that is already denied shows only that the theory's values are loose.
        let denied = |atom| solver.graph.node_of(atom).is_some_and(|node| solver.holds(Lit::new(node, false)));
        equations.retain(|atom| !denied(*atom));
        for atom in &equations {
            let node = solver.node(&problem.bank, *atom);
            solver.split(Lit::new(node, true));
        }
        Ok(equations.is_empty())
    }

    /// The theory's values for the shared terms, unless it has added a clause.
    fn check(
        &mut self,
        solver: &mut Solver,
        problem: &mut Problem,
        literals: &[(Id, bool)],
        shared: &[NodeId],
    ) -> Result<Option<Vec<BigInt>>> {
        solver.graph.steps += STEPS_PER_ASSERTION * (1 + literals.len());
        let assertion = |&(atom, holds): &(Id, bool)| Ok(Assertion { atom: problem.bank.term(atom)?, holds });
        let assertions = literals.iter().map(assertion).collect::<Result<Vec<_>>>()?;
        let terms = shared.iter().map(|node| problem.bank.term(solver.graph.nodes[*node].term));
        match self.decider.check(&assertions, &terms.collect::<peri_kernel::Result<Vec<_>>>()?)? {
            Verdict::Conflict { used, proof } => {
                let used = used.iter().filter_map(|position| literals.get(*position));
                let lits = used.map(|(atom, holds)| Lit::new(solver.node(&problem.bank, *atom), !holds)).collect();
                solver.add_clause(lits, None, Origin::Theory(self.proofs.len()));
                self.proofs.push(Some(proof));
                self.conflicts += 1;
                Ok(None)
            }
            Verdict::Lemmas(lemmas) => {
                let known = problem.clauses.len();
                lemmas.into_iter().try_for_each(|lemma| problem.add(beta_rule(lemma)?))?;
                Ok((problem.clauses.len() == known).then(Vec::new))
            }
            Verdict::Consistent(values) => Ok(Some(values)),
        }
    }

    /// The literal as the theory takes it, if it is the theory's business.
    fn literal(&self, solver: &Solver, lit: Lit) -> Option<(Id, bool)> {
        let node = &solver.graph.nodes[lit.node()];
        (self.interpreted[lit.node()] || (node.is_equation && self.owned[node.args[0]]))
            .then_some((node.term, lit.positive()))
    }

    /// The theory's atoms and disequations, and enough equations to connect each class.
    fn literals(&self, solver: &Solver, problem: &mut Problem) -> Vec<(Id, bool)> {
        let nodes = &solver.graph.nodes;
        let not_merged = solver.trail.iter().filter(|lit| !(lit.positive() && nodes[lit.node()].is_equation));
        let mut literals: Vec<_> = not_merged.filter_map(|lit| self.literal(solver, *lit)).collect();
        for (node, _) in nodes.iter().zip(&self.owned).filter(|(_, owned)| **owned) {
            match node.edge {
                Some((_, Why::Equated(equation))) => literals.push((nodes[equation].term, true)),
                Some((other, _)) => {
                    let (a, b) = (node.term, nodes[other].term);
                    literals.push((problem.bank.equation(a.min(b), a.max(b)), true));
                }
                None => {}
            }
        }
        literals
    }

    /// The owned arguments of functions outside the theory, each with its function and position.
    /// Only arguments in the same place can make two applications congruent.
    fn shared_uses(&self, solver: &Solver, relevant: &[bool]) -> Vec<((usize, usize), NodeId)> {
        let mut uses = Vec::new();
        for (id, node) in solver.graph.nodes.iter().enumerate() {
            if relevant[id] && !node.is_equation && !self.interpreted[id] {
                let owned = node.args.iter().enumerate().filter(|(_, arg)| self.owned[**arg]);
                uses.extend(owned.map(|(position, arg)| ((node.symbol, position), *arg)));
            }
        }
        uses
    }
}
