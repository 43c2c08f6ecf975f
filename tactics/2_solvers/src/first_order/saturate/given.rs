//! The loop that selects one clause after another, and the instances that a refutation rests on.
//! It must not know the rules of inference.

use super::unify::{Substitution, value_of};
use super::{Clause, Equation, LARGEST_TERM, Saturation, Stage, weight};
use crate::first_order::bank::{Bank, FALSE, Id, SymbolId, TRUE};
use crate::first_order::clauses::{Clause as Input, Instance, Literal};
use peri_budgets::errors::Exceeded;
use peri_budgets::limits::tick;
use peri_kernel::Type;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// One given clause in this many is the oldest rather than the lightest.
const AGE_RATIO: usize = 6;

const MOST_INSTANCES: usize = 20_000;

impl Saturation {
    pub fn new(bank: &mut Bank, inputs: &[Input], case: Vec<Literal>) -> Saturation {
        let mut saturation = Saturation::default();
        let clauses = open_clauses(bank, inputs, &case);
        // Without quantifiers, the ground prover does better alone.
        if clauses.iter().any(|clause| !inputs[*clause].variables.is_empty()) {
            case.iter().for_each(|literal| saturation.admit(bank, &[*literal], None));
            for clause in clauses {
                saturation.admit(bank, &inputs[clause].literals, Some(clause));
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
    pub fn run(&mut self, bank: &mut Bank, inputs: &[Input], limit: usize) -> Result<Option<Vec<Instance>>, Exceeded> {
        while !self.finished && self.steps() < limit {
            tick()?;
            if let Some(empty) = self.empty {
                self.finished = true;
                return self.instances(bank, inputs, empty);
            }
            match self.select() {
                Some(given) => self.process(bank, given)?,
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

    fn process(&mut self, bank: &mut Bank, given: usize) -> Result<(), Exceeded> {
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
    pub(super) fn offer(&mut self, bank: &mut Bank, mut clause: Clause) {
        self.steps += 10;
        if clause.sides().all(|side| bank.size(side) <= LARGEST_TERM)
            && self.simplify(bank, &mut clause)
            && self.known.insert(clause.literals.clone())
        {
            self.enqueue(bank, clause);
        }
    }

    pub(super) fn enqueue(&mut self, bank: &Bank, mut clause: Clause) {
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
    fn instances(
        &self,
        bank: &mut Bank,
        inputs: &[Input],
        conclusion: usize,
    ) -> Result<Option<Vec<Instance>>, Exceeded> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![(conclusion, Substitution::new())];
        while let Some((position, values)) = pending.pop() {
            tick()?;
            if seen.len() > MOST_INSTANCES {
                return Ok(None);
            }
            let mut value = |bank: &mut Bank, x| value_of(&values, x).unwrap_or_else(|| bank.anything(bank.ty(x)));
            if let Some(clause) = self.clauses[position].input {
                let values = inputs[clause].variables.iter().map(|x| value(bank, *x)).collect();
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
fn open_clauses(bank: &Bank, inputs: &[Input], case: &[Literal]) -> Vec<usize> {
    let (mut open, mut waiting) = (Vec::new(), FxHashMap::<SymbolId, Vec<usize>>::default());
    for (position, clause) in inputs.iter().enumerate() {
        match clause.literals.first().filter(|_| clause.guarded) {
            _ if clause.literals.iter().any(|literal| case.binary_search(literal).is_ok()) => {}
            Some(guard) => waiting.entry(bank.head(guard.atom)).or_default().push(position),
            None => open.push(position),
        }
    }
    let (mut atoms, mut read): (Vec<Id>, _) = (case.iter().map(|literal| literal.atom).collect(), 0);
    while !atoms.is_empty() || read < open.len() {
        atoms.extend(open[read..].iter().flat_map(|clause| &inputs[*clause].literals).map(|l| l.atom));
        read = open.len();
        for term in bank.subterms(atoms.drain(..), |_| true) {
            open.extend(waiting.remove(&bank.head(term)).unwrap_or_default());
        }
    }
    open
}
