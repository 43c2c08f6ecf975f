//! Turns formulas into clauses, and proves a clause only when it turns out to be needed.
//! It must not know the provers.
//!
//! Where multiplying out would be costly, a subformula becomes an atom that stands for itself.
//! Witnesses are new variables, whose definitions are assumed until the proof is complete.

mod encode;
mod expand;
mod functions;
mod miniscope;
mod rules;

pub use rules::deny;

use super::theory::Theory;
use crate::Result;
use crate::logic::*;
use miniscope::LawProver;
use peri_budgets::limits::tick;
use peri_kernel::{Subst, Term, Thm, Type};
use peri_solvers::first_order::bank::{Bank, FALSE, Id, MOST_VARIABLES, TRUE};
use peri_solvers::first_order::clauses::{Clause, Instance, Literal};
use rules::{Operator, branch_rule, clash, quantifier_rule, rewrite_rule};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Terms with variables are walked as trees, so a clause with a larger one is left out of the search.
const LARGEST_OPEN_TERM: usize = 10_000;

/// How a clause is proved.
struct Derivation {
    /// What each kernel variable in the proof stands for.
    meanings: Vec<(Term, Id)>,
    step: usize,
}

/// How a sequent follows from the sequent of an earlier step.
enum Step {
    Premise(Thm),
    Tautology(Term),
    Branch { operator: Operator, positive: bool, branch: usize, operands: [Term; 2] },
    Open { universal: bool, positive: bool, predicate: Term, value: Term, definition: Option<Term> },
    Narrow { formula: Term, positive: bool },
}

pub struct Problem {
    pub bank: Bank,
    pub clauses: Vec<Clause>,
    /// For each premise, how many clauses there were once it had been added.
    pub premise_ends: Vec<usize>,
    /// By clause.
    derivations: Vec<Derivation>,
    /// Each with the step that it follows from.
    steps: Vec<(Option<usize>, Step)>,
    proved: FxHashMap<usize, Thm>,
    pending: Vec<Partial>,
    /// The kernel variables that stand for universally quantified ones.
    variables: FxHashSet<Term>,
    /// The variable that opens each quantified formula in each sign.
    openers: FxHashMap<(Term, bool), Term>,
    /// The witness that names each choice function, with its definition.
    witnesses: FxHashMap<Term, (Term, Term)>,
    /// `w = λ x • select(…)` for each witness, oldest first.
    definitions: Vec<Term>,
    /// The types of the functions that are passed around, equated or quantified over.
    function_types: FxHashSet<Type>,
    encoded: FxHashMap<Term, Id>,
    /// The λ-terms that nothing has been said about yet.
    abstractions: Vec<Term>,
    /// The names whose meaning has been added, with the sign.
    named: FxHashSet<(Term, bool)>,
    /// The conjunctions that have been split, with the guard and the sign.
    split: FxHashSet<(Option<Literal>, Term, bool)>,
    /// The equations between functions that extensionality has been stated for.
    extended: FxHashSet<Id>,
    /// Whether [`Problem::compare_functions`] has been called.
    compared: bool,
    /// How many clauses each formula gives in each sign.
    costs: FxHashMap<(Term, bool), usize>,
    theory: Option<Arc<dyn Theory>>,
    /// For each quantified formula: whether the theory instantiates it.
    delegated: FxHashMap<Term, bool>,
    prove_law: LawProver,
}

impl Problem {
    pub fn new(premises: &[Thm], theory: Option<Arc<dyn Theory>>, prove_law: LawProver) -> Result<Problem> {
        let mut problem = Problem {
            bank: Bank::new(mk_true(), mk_false()),
            clauses: Default::default(),
            premise_ends: Default::default(),
            derivations: Default::default(),
            steps: Default::default(),
            proved: Default::default(),
            pending: Default::default(),
            variables: Default::default(),
            openers: Default::default(),
            witnesses: Default::default(),
            definitions: Default::default(),
            function_types: Default::default(),
            encoded: Default::default(),
            abstractions: Default::default(),
            named: Default::default(),
            split: Default::default(),
            extended: Default::default(),
            compared: false,
            costs: Default::default(),
            theory,
            delegated: Default::default(),
            prove_law,
        };
        premises.iter().for_each(|premise| problem.note_function_types(premise.concl()));
        for premise in premises {
            problem.add(premise.clone())?;
            problem.premise_ends.push(problem.clauses.len());
        }
        Ok(problem)
    }

    pub fn add(&mut self, premise: Thm) -> Result<()> {
        self.assert(premise, false);
        self.expand_pending()
    }

    fn expand_pending(&mut self) -> Result<()> {
        while !self.pending.is_empty() {
            while let Some(partial) = self.pending.pop() {
                self.expand(partial)?;
            }
            self.explain_abstractions()?;
        }
        Ok(())
    }

    /// The kernel term for `id`, which a later formula may mention.
    pub fn export(&mut self, id: Id) -> Result<Term> {
        let term = self.bank.term(id)?;
        if self.bank.as_equation(id).is_none() {
            self.encoded.entry(term.clone()).or_insert(id);
        }
        Ok(term)
    }

    fn record(&mut self, earlier: Option<usize>, step: Step) -> usize {
        self.steps.push((earlier, step));
        self.steps.len() - 1
    }

    /// Stores a clause, with its variables numbered from zero and those that it fixes replaced.
    fn finish(&mut self, mut literals: Vec<Literal>, guarded: bool, step: usize) -> Result<()> {
        let found = self.bank.variables(literals.iter().map(|literal| literal.atom));
        let mut meanings = found.iter().map(|id| Ok((self.bank.term(*id)?, *id))).collect::<Result<Vec<_>>>()?;
        let mut replace = |bank: &mut Bank, literals: &mut Vec<Literal>, pairs: &[(Id, Id)]| {
            let mut value = |_: &mut Bank, x| pairs.iter().find(|pair| pair.0 == x).map_or(x, |pair| pair.1);
            let atoms = literals.iter_mut().map(|literal| &mut literal.atom);
            for id in atoms.chain(meanings.iter_mut().map(|pair| &mut pair.1)) {
                *id = bank.substitute(*id, &mut value);
            }
        };
        loop {
            tick()?;
            if literals.iter().any(|literal| self.bank.open_size(literal.atom) > LARGEST_OPEN_TERM) {
                return Ok(());
            }
            let Some(pair) = literals.iter().find_map(|literal| fixed_variable(&self.bank, *literal)) else { break };
            replace(&mut self.bank, &mut literals, &[pair]);
        }
        let found = self.bank.variables(literals.iter().map(|literal| literal.atom));
        let variables: Vec<Id> =
            found.iter().enumerate().map(|(i, x)| self.bank.variable(i, self.bank.ty(*x))).collect();
        replace(&mut self.bank, &mut literals, &found.into_iter().zip(variables.iter().copied()).collect::<Vec<_>>());
        let holds = |literal: &Literal| literal.negated().is_void(&self.bank);
        if variables.len() < MOST_VARIABLES && !literals.iter().any(holds) {
            self.clauses.push(Clause { literals, guarded, variables });
            self.derivations.push(Derivation { meanings, step });
        }
        Ok(())
    }

    /// Proves `false` from the denials of the literals of an instance.
    pub fn prove(&mut self, instance: &Instance) -> Result<Thm> {
        let derivation = &self.derivations[instance.clause];
        let mut terms = Vec::new();
        for (variable, meaning) in &derivation.meanings {
            let value = self.bank.instantiate(*meaning, &instance.values);
            terms.push((variable.clone(), self.bank.term(value)?));
        }
        let general = self.prove_step(derivation.step)?;
        Ok(if terms.is_empty() { general } else { general.subst(&Subst { types: Vec::new(), terms })? })
    }

    fn prove_step(&mut self, last: usize) -> Result<Thm> {
        let ancestry = std::iter::successors(Some(last), |step| self.steps[*step].0);
        let unproved: Vec<usize> = ancestry.take_while(|step| !self.proved.contains_key(step)).collect();
        for position in unproved.into_iter().rev() {
            tick()?;
            let (earlier, step) = &self.steps[position];
            let rule = step.rule(self.prove_law)?;
            let sequent = earlier.map_or(rule.clone(), |earlier| rule.prove_hyp(&self.proved[&earlier]));
            self.proved.insert(position, sequent);
        }
        Ok(self.proved[&last].clone())
    }

    /// Removes the witnesses' definitions, newest first, so that none is ever unfolded in another.
    pub fn discharge_witnesses(&self, mut absurd: Thm) -> Result<Thm> {
        for definition in self.definitions.iter().rev() {
            if let Some((witness, value)) = definition.as_equation().filter(|_| absurd.hyps().contains(definition)) {
                absurd = Thm::refl(value)?.prove_hyp(&inst(&absurd, &[(witness, value)])?);
            }
        }
        Ok(absurd)
    }
}

/// A variable, and the only value of it that can make the literal false.
fn fixed_variable(bank: &Bank, literal: Literal) -> Option<(Id, Id)> {
    if bank.as_variable(literal.atom).is_some() {
        return Some((literal.atom, if literal.positive { FALSE } else { TRUE }));
    }
    let (left, right) = bank.as_equation(literal.atom).filter(|_| !literal.positive)?;
    let solved = |&(x, value): &(Id, Id)| bank.as_variable(x).is_some() && !bank.variables([value]).contains(&x);
    [(left, right), (right, left)].into_iter().find(solved)
}

impl Step {
    fn rule(&self, prove_law: LawProver) -> Result<Thm> {
        match self {
            Step::Premise(thm) => Ok(thm.prove_hyp(&clash(thm.concl())?)),
            Step::Tautology(formula) => clash(formula),
            Step::Branch { operator, positive, branch, operands: [p, q] } => {
                branch_rule(*operator, *positive, *branch, [p, q])
            }
            Step::Narrow { formula, positive } => rewrite_rule(&miniscope::narrowing(formula, prove_law)?, *positive),
            Step::Open { universal, positive, predicate, value, definition } => {
                let rule = quantifier_rule(*universal, *positive, predicate, value)?;
                match definition {
                    Some(definition) => Ok(unfold_at(&Thm::assume(definition)?, &arguments(value))?.prove_hyp(&rule)),
                    None => Ok(rule),
                }
            }
        }
    }
}

/// A clause on its way.
#[derive(Clone)]
pub struct Partial {
    literals: Vec<Literal>,
    formulas: Vec<(Term, bool)>,
    guarded: bool,
    /// Whether there may be variables in it.
    open: bool,
    step: usize,
}
