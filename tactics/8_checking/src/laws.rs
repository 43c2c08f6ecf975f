//! Applying a law of machines forwards, in one substitution. It must not know what any law says.

use crate::evaluator::Evaluator;
use crate::event_sets::Memberships;
use crate::names::constant;
use crate::obstacle::{Obstacle, Outcome};
use peri_budgets::limits;
use peri_hol::logic::*;
use peri_hol::{Error, Knowledge};
use peri_kernel::{Kind, Name, Subst, Term, Thm, Type};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// `premises ⊢ conclusion`, at the types of the model.
struct Law {
    thm: Thm,
    premises: Vec<Term>,
    /// The arguments of the conclusion, or of its left side.
    subjects: Vec<Term>,
}

pub struct Laws<'k> {
    pub knowledge: &'k Knowledge,
    pub data: Evaluator<'k>,
    pub(crate) memberships: Memberships,
    /// The types of the state and of the events.
    types: Vec<(Name, Type)>,
    laws: FxHashMap<&'static str, Rc<Law>>,
    constants: FxHashMap<(&'static str, Option<Type>), Term>,
}

/// What the type variables of the laws stand for, if this is a type of actions.
pub fn action_types(knowledge: &Knowledge, action: Type) -> Option<Vec<(Name, Type)>> {
    let (general, mut types) = (split_function(knowledge.constant(constant::started).ok()?.ty()).1, Vec::new());
    general.matches(action, &mut types).then_some(types)
}

/// Gives the variables of the pattern the parts of the term that stand in their places. The kernel checks the rest.
fn bind(pattern: &Term, term: &Term, values: &mut Vec<(Term, Term)>) {
    match (pattern.kind(), term.kind()) {
        _ if pattern.free_mask() == 0 => {}
        (Kind::Var(_), _) if values.iter().all(|(variable, _)| variable != pattern) => {
            values.push((pattern.clone(), term.clone()));
        }
        (Kind::App(f, x), Kind::App(g, y)) => {
            bind(f, g, values);
            bind(x, y, values);
        }
        (Kind::Abs(_, pattern), Kind::Abs(_, term)) => bind(pattern, term, values),
        _ => {}
    }
}

impl<'k> Laws<'k> {
    pub fn new(data: Evaluator<'k>, types: Vec<(Name, Type)>) -> Self {
        let (memberships, laws, constants) = Default::default();
        Laws { knowledge: data.knowledge, data, memberships, types, laws, constants }
    }

    fn law(&mut self, name: &'static str) -> Outcome<Rc<Law>> {
        if let Some(known) = self.laws.get(name) {
            return Ok(known.clone());
        }
        let typed = self.knowledge.theorem(name)?.subst(&Subst { types: self.types.clone(), terms: Vec::new() })?;
        let (mut thm, mut premises) = (spec_all(&typed, &[])?.1, Vec::new());
        while let Some((premise, _)) = as_imp(thm.concl()) {
            premises.push(premise.clone());
            thm = undisch(&thm)?;
        }
        let claim = as_not(thm.concl()).unwrap_or(thm.concl());
        let subjects = arguments(claim.as_equation().map_or(claim, |(left, _)| left)).into_iter().cloned().collect();
        let law = Rc::new(Law { thm, premises, subjects });
        self.laws.insert(name, law.clone());
        Ok(law)
    }

    /// Whether the first premise of the law holds, where its conclusion starts with these `subjects`.
    pub fn fits(&mut self, name: &'static str, subjects: &[&Term]) -> Outcome<bool> {
        let (law, mut terms) = (self.law(name)?, Vec::new());
        law.subjects.iter().zip(subjects).for_each(|(pattern, term)| bind(pattern, term, &mut terms));
        let Some(premise) = law.premises.first() else { return Ok(true) };
        self.data.holds(&premise.subst(&Subst { types: Vec::new(), terms })?)
    }

    /// The instance of the law whose conclusion starts with these `subjects`, and which has the `given` theorems among
    /// its premises, in order. The other premises are side conditions, and are proved here.
    pub fn apply(&mut self, name: &'static str, subjects: &[&Term], given: &[&Thm]) -> Outcome<Thm> {
        limits::tick()?;
        let (law, mut terms) = (self.law(name)?, Vec::with_capacity(8));
        law.subjects.iter().zip(subjects).for_each(|(pattern, term)| bind(pattern, term, &mut terms));
        let mut premises = law.premises.iter();
        for claim in given.iter().map(|thm| thm.concl()) {
            let premise = premises.find(|premise| as_constant(head(premise)) == as_constant(head(claim)));
            bind(premise.ok_or_else(|| Error::Premise { law: name.into(), term: claim.clone() })?, claim, &mut terms);
        }
        let instance = law.thm.subst(&Subst { types: Vec::new(), terms })?;
        instance.hyps().iter().try_fold(instance.clone(), |thm, premise| {
            // The kernel compares them in full.
            Ok(match given.iter().find(|proof| proof.concl().digest() == premise.digest()) {
                Some(proof) => proof.prove_hyp(&thm),
                None => self.establish(premise)?.prove_hyp(&thm),
            })
        })
    }

    /// A constant whose type variables are those of the laws, applied to some of its arguments.
    pub fn term(&mut self, name: &'static str, args: &[&Term]) -> Outcome<Term> {
        if !self.constants.contains_key(&(name, None)) {
            let constant = self.knowledge.constant(name)?;
            self.constants.insert((name, None), Term::constant(constant, constant.ty().subst(&self.types))?);
        }
        Ok(apply(&self.constants[&(name, None)], args.iter().copied())?)
    }

    /// A constant of any type that its two operands determine, and of which the second determines the first.
    pub fn binary(&mut self, name: &'static str, left: &Term, right: &Term) -> Outcome<Term> {
        let key = (name, Some(right.ty()));
        if let Some(known) = self.constants.get(&key) {
            return Ok(apply(known, [left, right])?);
        }
        let term = apply_constant(self.knowledge.constant(name)?, [left, right])?;
        self.constants.insert(key, head(&term).clone());
        Ok(term)
    }

    pub fn event_type(&mut self) -> Outcome<Type> {
        Ok(split_function(self.term(constant::Doing, &[])?.ty()).0[0])
    }

    /// The type of the variables together.
    pub fn state_type(&mut self) -> Outcome<Type> {
        Ok(split_function(self.term(constant::Ending, &[])?.ty()).0[0])
    }

    /// `{a, b, …}`
    pub fn set(&mut self, member: Type, members: &[Term]) -> Outcome<Term> {
        let empty = self.of_members(constant::empty, member)?;
        members.iter().rev().try_fold(empty, |rest, member| self.binary(constant::insert, member, &rest))
    }

    /// A constant with one type variable, such as the empty set or list.
    pub fn of_members(&self, name: &'static str, member: Type) -> Outcome<Term> {
        let constant = self.knowledge.constant(name)?;
        let types: Vec<_> = constant.ty().vars().iter().map(|variable| (*variable, member)).collect();
        Ok(Term::constant(constant, constant.ty().subst(&types))?)
    }
}

pub fn mk_truth(holds: bool) -> Term {
    if holds { mk_true() } else { mk_false() }
}

/// The argument so many places before the last.
pub fn operand(term: &Term, before_last: usize) -> Outcome<&Term> {
    let mut applications = std::iter::successors(term.as_app(), |(function, _)| function.as_app());
    let found = applications.nth(before_last).map(|(_, argument)| argument);
    found.ok_or_else(|| Obstacle::Expected("an operator with its operands", term.clone()))
}
