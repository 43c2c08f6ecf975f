//! Replays the part of a refutation that was needed through the kernel.
//! It must not know how the refutation was found.

use crate::logic::*;
use crate::search::clausal::{Problem, deny};
use crate::search::theory::LazyProof;
use crate::{Error, Result};
use peri_budgets::limits::tick;
use peri_kernel::{Term, Thm};
use peri_solvers::first_order::bank::{Bank, FALSE, Symbol, TRUE};
use peri_solvers::first_order::graph::{Graph, Lit, NodeId, Why};
use peri_solvers::first_order::learning::{ClauseId, Origin, Solver};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Lemma {
    /// `false`, from the denials of the clause's literals.
    Clause(ClauseId),
    /// One literal of a clause, from the denials of the others.
    Implied(Lit, ClauseId),
    /// A literal that holds without any decision.
    Unit(Lit),
    /// `false`, since the clause's literals are all refuted without any decision.
    Absurd(ClauseId),
}

/// Proves `false` from the premises and the witnesses' definitions.
pub fn replay(
    solver: &mut Solver,
    problem: &mut Problem,
    conflicts: &mut [Option<LazyProof>],
    conflict: ClauseId,
) -> Result<Thm> {
    let mut proved: FxHashMap<Lemma, Thm> = FxHashMap::default();
    let mut pending = vec![Lemma::Absurd(conflict)];
    while let Some(&lemma) = pending.last() {
        tick()?;
        if proved.contains_key(&lemma) {
            pending.pop();
            continue;
        }
        let needed = premises(solver, lemma);
        let waiting = pending.len();
        pending.extend(needed.iter().filter(|premise| !proved.contains_key(premise)));
        if pending.len() > waiting {
            continue;
        }
        let cut = needed.iter().map(|premise| proved[premise].clone()).reduce(|user, next| next.prove_hyp(&user));
        let thm = match (lemma, cut) {
            (Lemma::Implied(lit, _), Some(absurd)) => {
                let atom = problem.bank.term(solver.graph.nodes[lit.node()].term)?;
                if lit.positive() { by_contradiction(&atom, &absurd)? } else { deny(&atom, &absurd)? }
            }
            (_, Some(thm)) => thm,
            (Lemma::Clause(clause) | Lemma::Absurd(clause) | Lemma::Implied(_, clause), None) => {
                given(solver, problem, conflicts, clause)?
            }
            (Lemma::Unit(_), None) => return Err(broken()),
        };
        proved.insert(lemma, thm);
    }
    proved.remove(&Lemma::Absurd(conflict)).ok_or_else(broken)
}

fn broken() -> Error {
    Error::Inapplicable { tactic: "auto", reason: "the proof that was found does not replay".into() }
}

/// The lemmas that `lemma` is made from: the first, with each of the others cut into it in turn.
fn premises(solver: &mut Solver, lemma: Lemma) -> Vec<Lemma> {
    let with_units = |solver: &Solver, first, clause: ClauseId, except| {
        let others = solver.clauses[clause].lits.iter().filter(|lit| Some(**lit) != except);
        std::iter::once(first).chain(others.map(|lit| Lemma::Unit(!*lit))).collect()
    };
    match lemma {
        Lemma::Implied(_, clause) => vec![Lemma::Clause(clause)],
        Lemma::Absurd(clause) => with_units(solver, Lemma::Clause(clause), clause, None),
        Lemma::Unit(lit) => {
            let reason = solver.reason(lit);
            with_units(solver, Lemma::Implied(lit, reason), reason, Some(lit))
        }
        Lemma::Clause(clause) => match &solver.clauses[clause].origin {
            Origin::Resolvent { start, chain, units } => std::iter::once(Lemma::Clause(*start))
                .chain(chain.iter().map(|(lit, reason)| Lemma::Implied(*lit, *reason)))
                .chain(units.iter().map(|lit| Lemma::Unit(*lit)))
                .collect(),
            _ => Vec::new(),
        },
    }
}

/// Proves a clause that was not learnt.
fn given(
    solver: &mut Solver,
    problem: &mut Problem,
    conflicts: &mut [Option<LazyProof>],
    clause: ClauseId,
) -> Result<Thm> {
    let clause = &mut solver.clauses[clause];
    match &mut clause.origin {
        Origin::Instance(instance) => problem.prove(instance),
        Origin::Theory(number) => conflicts.get_mut(*number).and_then(Option::take).ok_or_else(broken)?(),
        Origin::Resolvent { .. } => Err(broken()),
        Origin::Congruence => {
            // The graph has moved on, so a small one finds the contradiction again.
            let bank = &mut problem.bank;
            let mut graph = Graph::new(bank);
            let copy = |lit: &Lit| Lit::new(graph.add(bank, solver.graph.nodes[lit.node()].term), !lit.positive());
            let denials: Vec<Lit> = clause.lits.iter().map(copy).collect();
            if graph.close() && denials.into_iter().all(|lit| graph.assert(lit)) {
                return Err(broken());
            }
            let mut equalities = Equalities { graph: &graph, bank, proved: FxHashMap::default() };
            Ok(equalities.between(TRUE, FALSE)?.eq_mp(&truth()?)?)
        }
    }
}

/// Proves the equalities of a graph from its asserted literals.
struct Equalities<'a> {
    graph: &'a Graph,
    bank: &'a mut Bank,
    proved: FxHashMap<(NodeId, NodeId), Thm>,
}

impl Equalities<'_> {
    fn term(&mut self, node: NodeId) -> Result<Term> {
        Ok(self.bank.term(self.graph.nodes[node].term)?)
    }

    fn between(&mut self, a: NodeId, b: NodeId) -> Result<Thm> {
        if let Some(thm) = self.proved.get(&(a, b)) {
            return Ok(thm.clone());
        }
        tick()?;
        let mut chain: Option<Thm> = None;
        for (from, to, why) in self.graph.path(a, b) {
            let edge = self.edge(from, to, why)?;
            let edge = if *edge.sides()?.0 == self.term(from)? { edge } else { edge.sym()? };
            chain = Some(chain.map_or(Ok(edge.clone()), |chain| chain.trans(&edge))?);
        }
        let thm = or_refl(chain, &self.term(a)?)?;
        self.proved.insert((a, b), thm.clone());
        Ok(thm)
    }

    /// The equation between the ends of an edge, either way round.
    fn edge(&mut self, from: NodeId, to: NodeId, why: Why) -> Result<Thm> {
        let graph = self.graph;
        match why {
            Why::Assigned(lit) if lit.positive() => eqt_intro(&Thm::assume(&self.term(lit.node())?)?),
            Why::Assigned(lit) => eqf_intro(&Thm::assume(&mk_not(&self.term(lit.node())?)?)?),
            Why::Equated(equation) => Ok(Thm::assume(&self.term(equation)?)?),
            Why::Reflexive(node) => eqt_intro(&self.between(graph.nodes[node].args[0], graph.nodes[node].args[1])?),
            Why::Congruent { crossed } => {
                let args = graph.paired(from, to, crossed).map(|(a, b)| self.between(a, b));
                let args = args.collect::<Result<Vec<_>>>()?;
                let equal = self.congruence(from, &args)?;
                if !crossed {
                    return Ok(equal);
                }
                let turned = |equation: &Term| Thm::assume(equation)?.sym();
                Ok(equal.trans(&turned(&self.term(to)?)?.deduct_antisym(&turned(rhs(&equal)?)?)?)?)
            }
        }
    }

    fn congruence(&mut self, node: NodeId, args: &[Thm]) -> Result<Thm> {
        let applied = |function: &Term| args.iter().try_fold(Thm::refl(function)?, |thm, arg| thm.app(arg));
        let term = self.term(node)?;
        match self.bank.symbol(self.graph.nodes[node].term) {
            Symbol::Apply(_) => Ok(args[0].app(&args[1])?),
            Symbol::Template(template, _) => {
                let sides = args.iter().map(|arg| arg.sides()).collect::<peri_kernel::Result<Vec<_>>>()?;
                let (lefts, rights): (Vec<&Term>, Vec<&Term>) = sides.into_iter().unzip();
                let opened = |values| unfold_at(&Thm::refl(template)?, values);
                Ok(opened(&lefts)?.sym()?.trans(&applied(template)?)?.trans(&opened(&rights)?)?)
            }
            _ => Ok(applied(head(&term))?),
        }
    }
}
