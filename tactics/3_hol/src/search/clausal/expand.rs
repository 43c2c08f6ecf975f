//! Takes the formulas of a clause apart until only literals are left. It must not know the provers.

use super::miniscope::narrow;
use super::rules::{Operator, Shape, branches, choice, shape};
use super::{Partial, Problem, Step};
use crate::logic::*;
use crate::{Error, Result};
use peri_budgets::limits::tick;
use peri_kernel::{Kind, Term, Thm, Type};
use peri_solvers::first_order::bank::{Id, Symbol};
use peri_solvers::first_order::clauses::Literal;

/// How many clauses a clause with variables may be multiplied out into. Matching sees through the
/// result better than through names.
const MOST_PRODUCTS: usize = 24;

impl Partial {
    fn include(&mut self, formula: &Term, positive: bool) {
        if !self.formulas.iter().any(|(other, sign)| *sign == positive && other == formula) {
            self.formulas.push((formula.clone(), positive));
        }
    }

    /// Returns false if the clause has become a tautology.
    fn include_literal(&mut self, atom: Id, positive: bool) -> bool {
        match self.literals.iter().find(|literal| literal.atom == atom) {
            Some(earlier) => earlier.positive == positive,
            None => {
                self.literals.push(Literal { atom, positive });
                true
            }
        }
    }
}

impl Problem {
    pub(super) fn assert(&mut self, premise: Thm, open: bool) {
        let formulas = vec![(premise.concl().clone(), true)];
        let step = self.record(None, Step::Premise(premise));
        self.pending.push(Partial { literals: Vec::new(), formulas, guarded: false, open, step });
    }

    /// The atom that stands for `formula`, whose meaning in this sign is added to the clauses.
    pub(super) fn name(&mut self, formula: &Term, positive: bool) -> Result<Id> {
        let parameters = self.parameters(formula);
        let template = lambdas(&parameters, formula)?;
        let args = self.encode_all(&parameters)?;
        let atom = self.bank.make(Symbol::Template(template.clone(), args.len()), &args, Type::bool());
        // A theory's lemma must reach the very atom that the theory was shown.
        let shown = self.encoded.get(formula).copied();
        let atom = if self.is_delegated(formula, None)? { shown.unwrap_or(atom) } else { atom };
        if !self.is_delegated(formula, Some(positive))? && self.named.insert((template, positive)) {
            let step = self.record(None, Step::Tautology(formula.clone()));
            let literals = vec![Literal { atom, positive: !positive }];
            let mut meaning = Partial { literals, formulas: Vec::new(), guarded: true, open: !args.is_empty(), step };
            self.open_quantifiers(&mut meaning, formula.clone(), positive)?;
            self.pending.push(meaning);
        }
        Ok(atom)
    }

    /// Whether the formula is quantified, speaks of all values in the given sign, and is the theory's to instantiate.
    fn is_delegated(&mut self, formula: &Term, sign: Option<bool>) -> Result<bool> {
        let (Some(theory), Shape::Quantified { universal, .. }) = (&self.theory, shape(formula)) else {
            return Ok(false);
        };
        if sign.is_some_and(|positive| positive != universal) {
            return Ok(false);
        }
        if !self.delegated.contains_key(formula) {
            self.delegated.insert(formula.clone(), theory.instantiates(formula)?);
        }
        Ok(self.delegated[formula])
    }

    pub(super) fn expand(&mut self, mut clause: Partial) -> Result<()> {
        let mut branching: Vec<(Term, bool)> = Vec::new();
        // Largest first, so that a shared subformula is taken apart once.
        while let Some(largest) = (0..clause.formulas.len()).max_by_key(|i| clause.formulas[*i].0.size()) {
            tick()?;
            let (formula, positive) = clause.formulas.remove(largest);
            let atom = match shape(&formula) {
                Shape::Atom => {
                    let atom = self.encode_atom(&formula)?;
                    if !positive {
                        self.state_extensionality(atom)?;
                    }
                    atom
                }
                // The ground prover can then leave it alone until it is known to hold.
                Shape::Quantified { .. }
                    if !clause.open
                        || self.parameters(&formula).is_empty()
                        || self.is_delegated(&formula, Some(positive))? =>
                {
                    self.name(&formula, positive)?
                }
                Shape::Quantified { .. } => {
                    self.open_quantifiers(&mut clause, formula, positive)?;
                    continue;
                }
                Shape::Compound(operator, operands) => {
                    match branches(operator, positive).len() {
                        0 => return Ok(()),
                        1 => self.take_branch(&mut clause, operator, positive, 0, operands),
                        _ => branching.push((formula, positive)),
                    }
                    continue;
                }
            };
            if !clause.include_literal(atom, positive) {
                return Ok(());
            }
        }
        self.multiply_out(clause, branching)
    }

    /// Names the costliest of the conjunctive formulas in a clause, and splits one of the rest.
    fn multiply_out(&mut self, mut clause: Partial, formulas: Vec<(Term, bool)>) -> Result<()> {
        let alone = formulas.len() == 1 && clause.literals.len() <= 1;
        let mut costed = Vec::new();
        for (formula, positive) in formulas {
            let open = !alone && clause.open && !self.parameters(&formula).is_empty();
            costed.push((if open { self.cost(&formula, positive) } else { usize::MAX }, formula, positive));
        }
        costed.sort_by_key(|entry| entry.0);
        let mut product: usize = 1;
        for (cost, formula, positive) in costed {
            product = product.saturating_mul(cost);
            if alone || product <= MOST_PRODUCTS {
                clause.formulas.push((formula, positive));
            } else if !clause.include_literal(self.name(&formula, positive)?, positive) {
                return Ok(());
            }
        }
        let Some((formula, positive)) = clause.formulas.pop() else {
            return self.finish(clause.literals, clause.guarded, clause.step);
        };
        if let Shape::Compound(operator, operands) = shape(&formula)
            && (!alone || self.split.insert((clause.literals.first().copied(), formula.clone(), positive)))
        {
            for branch in (0..branches(operator, positive).len()).rev() {
                let mut part = clause.clone();
                self.take_branch(&mut part, operator, positive, branch, operands);
                if !part.open && !part.literals.is_empty() && !self.name_disjunction(&mut part)? {
                    continue;
                }
                self.pending.push(part);
            }
        }
        Ok(())
    }

    /// Names a disjunctive conjunct, so that the solver knows it wherever else it occurs. Returns
    /// false if the clause has become a tautology.
    fn name_disjunction(&mut self, clause: &mut Partial) -> Result<bool> {
        if let [(formula, positive)] = &clause.formulas[..]
            && let Shape::Compound(operator, _) = shape(formula)
            && matches!(branches(operator, *positive), [[_, _]])
        {
            let (atom, positive) = (self.name(formula, *positive)?, *positive);
            clause.formulas.clear();
            return Ok(clause.include_literal(atom, positive));
        }
        Ok(true)
    }

    /// How many clauses the formula gives if nothing in it is named.
    fn cost(&mut self, formula: &Term, positive: bool) -> usize {
        let (operator, operands) = match shape(formula) {
            Shape::Compound(operator, operands) => (operator, operands),
            Shape::Quantified { predicate, .. } => match predicate.kind() {
                Kind::Abs(_, body) => return self.cost(body, positive),
                _ => return 1,
            },
            Shape::Atom => return 1,
        };
        let key = (formula.clone(), positive);
        if let Some(cost) = self.costs.get(&key) {
            return *cost;
        }
        let products = branches(operator, positive).iter().map(|parts| {
            parts.iter().map(|(operand, sign)| self.cost(operands[*operand], *sign)).fold(1, usize::saturating_mul)
        });
        let cost = products.fold(0, usize::saturating_add).max(1);
        self.costs.insert(key, cost);
        cost
    }

    fn take_branch(&mut self, clause: &mut Partial, operator: Operator, positive: bool, branch: usize, of: [&Term; 2]) {
        for (operand, sign) in branches(operator, positive)[branch] {
            clause.include(of[*operand], *sign);
        }
        let step = Step::Branch { operator, positive, branch, operands: of.map(Term::clone) };
        clause.step = self.record(Some(clause.step), step);
    }

    /// Adds `formula` to the clause, without its outer quantifiers.
    fn open_quantifiers(&mut self, clause: &mut Partial, mut formula: Term, positive: bool) -> Result<()> {
        while let Shape::Quantified { universal, predicate } = shape(&formula)
            && !self.is_delegated(&formula, Some(positive))?
        {
            tick()?;
            let parameters = if clause.open { self.parameters(&formula) } else { Vec::new() };
            let (value, definition) = if universal == positive {
                clause.open = true;
                (self.variable_for(&formula, positive, predicate)?, None)
            } else if !parameters.is_empty()
                && let Some(narrower) = narrow(&formula)?
            {
                clause.step = self.record(Some(clause.step), Step::Narrow { formula, positive });
                formula = narrower;
                break;
            } else {
                let (witness, definition) = self.witness_for(&choice(universal, predicate)?, &parameters)?;
                (apply(&witness, &parameters)?, Some(definition))
            };
            let body = body_at(predicate, &value)?;
            let step = Step::Open { universal, positive, predicate: predicate.clone(), value, definition };
            clause.step = self.record(Some(clause.step), step);
            formula = body;
        }
        clause.include(&formula, positive);
        Ok(())
    }

    fn variable_for(&mut self, formula: &Term, positive: bool, predicate: &Term) -> Result<Term> {
        let key = (formula.clone(), positive);
        if let Some(variable) = self.openers.get(&key) {
            return Ok(variable.clone());
        }
        let (domain, _) = predicate.ty().as_fun().ok_or_else(|| Error::shape("a predicate", predicate))?;
        let id = self.bank.variable(self.variables.len(), domain);
        let variable = self.bank.term(id)?;
        self.variables.insert(variable.clone());
        self.encoded.insert(variable.clone(), id);
        self.openers.insert(key, variable.clone());
        Ok(variable)
    }

    /// A new function of the `parameters` that gives `chosen`, and its definition.
    fn witness_for(&mut self, chosen: &Term, parameters: &[Term]) -> Result<(Term, Term)> {
        let function = lambdas(parameters, chosen)?;
        if let Some(known) = self.witnesses.get(&function) {
            return Ok(known.clone());
        }
        let witness = Term::var(format!("witness {}", self.definitions.len()).as_str(), function.ty());
        let definition = mk_eq(&witness, &function)?;
        self.definitions.push(definition.clone());
        self.witnesses.insert(function, (witness.clone(), definition.clone()));
        Ok((witness, definition))
    }
}
