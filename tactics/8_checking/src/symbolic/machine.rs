//! What is known so far of the machines of one claim. It must not know how any of it is found.

use super::controls::{Behaviour, Control};
use super::names::{constant, theorem};
use crate::evaluator::Evaluator;
use crate::laws::{Laws, operand};
use crate::obstacle::Outcome;
use crate::unrolling::Unroller;
use peri_hol::arith::Numbers;
use peri_hol::logic::*;
use peri_hol::rewrite::RuleSet;
use peri_hol::{Fact, Goal, Knowledge};
use peri_kernel::{Name, Subst, Term, Thm, Type};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The equations by which a claim about every move becomes a formula about data.
const EXPANSIONS: &[&str] = &[
    theorem::every_parts,
    theorem::via_sequential,
    theorem::via_hiding,
    theorem::via_joint,
    theorem::move_properties,
    theorem::formula_units,
    theorem::lacking_at_rest,
    theorem::lacking_at_last,
    theorem::lower_steps,
];

pub struct Machine<'k> {
    pub knowledge: &'k Knowledge,
    pub laws: Laws<'k>,
    pub numbers: Numbers,
    pub unroller: Unroller,
    pub expansions: RuleSet,
    /// The right side of the claim is the specification, for now.
    pub is_reversed: bool,
    /// The variable `p` of the formulas for `every(m, p)`.
    pub property: Term,
    /// `⊢ term = simpler`, for data.
    pub values: FxHashMap<Term, Thm>,
    /// `⊢ state = settled state`
    pub settled: FxHashMap<Term, Thm>,
    /// `⊢ Unfolds(state, m, ∅)`
    pub unfolded: FxHashMap<Term, Thm>,
    /// `⊢ every(m, p) = formula`, by `m`.
    pub formulas: FxHashMap<Term, Thm>,
    /// `⊢ Lone(family)`
    pub families: FxHashMap<Term, Thm>,
    pub controls: FxHashMap<Term, Rc<Control>>,
    pub behaviours: FxHashMap<usize, Rc<Behaviour>>,
}

impl<'k> Machine<'k> {
    /// For actions at these `types`. The `given` facts help to evaluate data.
    pub fn new(knowledge: &'k Knowledge, given: &[Fact], goal: &Goal, types: Vec<(Name, Type)>) -> Outcome<Self> {
        let fact = |name: &'static str| knowledge.theorem(name).map(|thm| Fact::generic(name.into(), thm));
        // The goal's variables are renamed in each state, so what is assumed of them is left to the relation.
        let mut goal = goal.clone();
        goal.assumptions.retain(|it| it.thm.hyps().iter().chain([it.thm.concl()]).all(|term| term.free_mask() == 0));
        let given = [given, &[fact(theorem::each_name_cases)?]].concat();
        let mut laws = Laws::new(Evaluator::new(knowledge, &given, &goal)?, types);
        let mut expansions = RuleSet::default();
        for name in EXPANSIONS {
            expansions.add_fact(fact(name)?);
        }
        let property = Term::var("°p", laws.term(constant::is_visible, &[])?.ty());
        let (unroller, values, settled, unfolded, formulas, families, controls, behaviours) = Default::default();
        Ok(Machine {
            knowledge,
            laws,
            numbers: Numbers::of(knowledge)?,
            unroller,
            expansions,
            is_reversed: false,
            property,
            values,
            settled,
            unfolded,
            formulas,
            families,
            controls,
            behaviours,
        })
    }

    pub fn is(&self, term: &Term, name: &str) -> bool {
        self.knowledge.signature.has_head(term, name)
    }

    pub fn by(&mut self, law: &'static str, subjects: &[&Term], given: &[&Thm]) -> Outcome<Thm> {
        self.laws.apply(law, subjects, given)
    }

    pub fn make(&mut self, constant: &'static str, args: &[&Term]) -> Outcome<Term> {
        self.laws.term(constant, args)
    }

    /// A constant at the type that its arguments call for.
    pub fn call(&self, constant: &str, args: &[&Term]) -> Outcome<Term> {
        Ok(apply_constant(self.knowledge.constant(constant)?, args.iter().copied())?)
    }

    /// For a law about functions, or about more types than those of the actions: its instance at the named values.
    /// The `given` theorems are its first premises. The others are side conditions, and are proved here.
    pub fn by_instance(&mut self, law: &str, values: &[(&str, &Term)], given: &[&Thm]) -> Outcome<Thm> {
        let (mut types, open) = (Vec::new(), spec_all(&self.knowledge.theorem(law)?, &[])?.1);
        let variables = free_vars(open.concl());
        let premises = std::iter::successors(as_imp(open.concl()), |(_, rest)| as_imp(rest)).count();
        let mut terms = Vec::new();
        for (name, value) in values {
            let variable = variables.iter().find(|it| as_var(it).is_some_and(|own| own.as_str() == *name));
            if let Some(variable) = variable.filter(|variable| variable.ty().matches(value.ty(), &mut types)) {
                terms.push((Term::var(as_var(variable).unwrap_or((*name).into()), value.ty()), (*value).clone()));
            }
        }
        let typed = open.subst(&Subst { types, terms: Vec::new() })?;
        let instance = beta_rule(typed.subst(&Subst { types: Vec::new(), terms })?)?;
        let mut thm = mp_all(instance, given.iter().copied())?;
        for _ in given.len()..premises {
            thm = mp(&thm, &self.laws.data.establish(operand(thm.concl(), 1)?)?)?;
        }
        Ok(thm)
    }

    /// `⊢ term = simpler`, for data.
    pub fn value(&mut self, term: &Term) -> Outcome<Thm> {
        if let Some(known) = self.values.get(term) {
            return Ok(known.clone());
        }
        let value = self.laws.data.value(term)?;
        self.values.insert(term.clone(), value.clone());
        Ok(value)
    }

    pub fn simplified(&mut self, term: &Term) -> Outcome<Term> {
        Ok(rhs(&self.value(term)?)?.clone())
    }
}
