//! The ground literals that the clauses force, such as the names of quantified facts. It must not know equations.

use crate::Result;
use crate::logic::{by_contradiction, not_intro};
use crate::search::clausal::Problem;
use peri_budgets::limits::tick;
use peri_kernel::Thm;
use peri_solvers::first_order::clauses::{Clause, Instance, Literal};
use rustc_hash::FxHashMap;

/// Each forced literal, with the clause that forces it.
#[derive(Default)]
pub(super) struct Units(FxHashMap<Literal, usize>);

impl Units {
    pub fn new(clauses: &[Clause]) -> Result<Units> {
        let mut units = Units::default();
        loop {
            let known = units.0.len();
            for (position, clause) in clauses.iter().enumerate().filter(|(_, clause)| clause.variables.is_empty()) {
                tick()?;
                if let [only] = units.open_literals(clause)[..] {
                    units.0.entry(only).or_insert(position);
                }
            }
            if units.0.len() == known {
                return Ok(units);
            }
        }
    }

    /// The literals that are not forced to be false, each once.
    pub fn open_literals(&self, clause: &Clause) -> Vec<Literal> {
        let mut open = Vec::new();
        for literal in &clause.literals {
            open.extend((!self.0.contains_key(&literal.negated()) && !open.contains(literal)).then_some(*literal));
        }
        open
    }

    /// Whether another clause forces one of its literals.
    pub fn satisfies(&self, clause: &Clause, position: usize) -> bool {
        clause.literals.iter().any(|literal| self.0.get(literal).is_some_and(|source| *source != position))
    }

    /// `false`, from the denials of the clause's open literals. `proved` keeps the forced literals that were needed.
    pub fn prove(&self, problem: &mut Problem, clause: usize, proved: &mut FxHashMap<Literal, Thm>) -> Result<Thm> {
        tick()?;
        let mut absurd = problem.prove(&Instance { clause, values: problem.clauses[clause].variables.clone() })?;
        for forced in problem.clauses[clause].literals.clone().into_iter().map(Literal::negated) {
            let Some(source) = self.0.get(&forced) else { continue };
            if !proved.contains_key(&forced) {
                let (atom, denied) = (problem.bank.term(forced.atom)?, self.prove(problem, *source, proved)?);
                let thm = if forced.positive { by_contradiction(&atom, &denied) } else { not_intro(&atom, &denied) };
                proved.insert(forced, thm?);
            }
            absurd = proved[&forced].prove_hyp(&absurd);
        }
        Ok(absurd)
    }
}
