//! The state of one simplifier, and how it applies a rule. It must not know goals.

use super::helpers::{Evaluation, PremiseProver};
use super::keys::{Key, Keys};
use super::names::rules;
use super::settings::Settings;
use crate::logic::*;
use crate::rewrite::{Rule, RuleSet};
use crate::{Error, Fact, Knowledge, Result, arith};
use peri_budgets::workload;
use peri_kernel::{Kind, Name, Term, Thm};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Ordering;

/// The target of the `tracing` events that name each `rule` applied, and each `law` that a caller asks for.
pub const RULES_TARGET: &str = "peri_rules";

/// Rewrites by one simplifier.
const MAX_REWRITES: usize = 2_000_000;
/// The same, under [`Settings::brief`].
const BRIEF_REWRITES: usize = 3_000;
/// Rewrites of which each works on the result of the one before.
pub(super) const MAX_CHAIN: usize = 5_000;
/// Results that are kept from one term for the next, unless single terms need more.
const REMEMBERED: usize = 100_000;
/// How deep the premises of rules may nest.
const MAX_PREMISE_DEPTH: usize = 3;

/// What is assumed at one point of a term.
#[derive(Clone, Default)]
pub struct Scope {
    pub(super) rules: RuleSet,
    pub(super) facts: Vec<Thm>,
}

pub struct Simplifier<'k> {
    pub knowledge: &'k Knowledge,
    pub settings: Settings,
    /// Tried in order, after the assumptions.
    sets: Vec<RuleSet>,
    given: RuleSet,
    pub(super) removed: Vec<Name>,
    pub(super) scope: Scope,
    /// The results so far, under the assumptions of `scope`.
    pub(super) done: FxHashMap<Key, Option<Thm>>,
    pub(super) keys: Keys,
    /// How many results may be kept.
    capacity: usize,
    /// Names that a variable must not be given when a binder is opened.
    pub(super) taken: FxHashSet<Name>,
    /// The variables of the binders passed.
    pub(super) bound: Vec<Term>,
    rewrites: usize,
    /// The rules of the chain of rewrites in progress.
    pub(super) chain: Vec<Name>,
    pub(super) premise_depth: usize,
    premise_prover: Option<&'static PremiseProver>,
    pub(super) evaluation: Option<&'static Evaluation>,
}

impl<'k> Simplifier<'k> {
    /// With the named rule sets, of which earlier ones are tried first.
    pub fn new(knowledge: &'k Knowledge, sets: &[&str], settings: Settings) -> Simplifier<'k> {
        Simplifier {
            knowledge,
            settings,
            sets: sets.iter().map(|set| knowledge.rule_set(*set)).collect(),
            given: RuleSet::default(),
            removed: Vec::new(),
            scope: Scope::default(),
            done: FxHashMap::default(),
            keys: Keys::default(),
            capacity: REMEMBERED,
            taken: FxHashSet::default(),
            bound: Vec::new(),
            rewrites: 0,
            chain: Vec::new(),
            premise_depth: 0,
            premise_prover: knowledge.handed_in(),
            evaluation: knowledge.handed_in(),
        }
    }

    /// Adds rules that are used just as they are stated, before all others.
    pub fn add(&mut self, fact: &Fact) {
        self.reserve(&fact.thm);
        self.given.add_fact(fact.clone());
        self.done.clear();
    }

    /// For the [`PremiseProver`] itself, which must not be called back.
    pub fn without_premise_prover(self) -> Self {
        Simplifier { premise_prover: None, ..self }
    }

    /// Leaves out the rules of this name.
    pub fn remove(&mut self, name: Name) {
        self.removed.push(name);
    }

    /// `⊢ term = simpler`, or `None` if nothing applies.
    pub fn simplify(&mut self, term: &Term) -> Result<Option<Thm>> {
        // The variables of one term should not make those that the next one binds change their names.
        let taken = self.scope.facts.is_empty().then(|| self.taken.clone());
        self.reserve_names(term);
        let known = self.done.len();
        let simpler = workload::included(|| self.convert(term));
        self.keys.release();
        self.capacity = self.capacity.max(4 * self.done.len().saturating_sub(known));
        if self.done.len() > self.capacity {
            (self.done, self.keys) = Default::default();
        }
        self.taken = taken.unwrap_or_else(|| std::mem::take(&mut self.taken));
        simpler
    }

    /// The theorem with its conclusion simplified.
    pub fn simplify_thm(&mut self, thm: &Thm) -> Result<Thm> {
        Ok(match self.simplify(thm.concl())? {
            Some(equation) => equation.eq_mp(thm)?,
            None => thm.clone(),
        })
    }

    /// What `term` simplifies to, for a caller that needs no proof.
    pub fn normal_form(&mut self, term: &Term) -> Result<Term> {
        Ok(rhs(&or_refl(self.simplify(term)?, term)?)?.clone())
    }

    /// Proves `claim` if it simplifies to `true`.
    pub fn prove(&mut self, claim: &Term) -> Result<Option<Thm>> {
        match self.simplify(claim)? {
            Some(equation) if is_true(rhs(&equation)?) => eqt_elim(&equation).map(Some),
            _ => is_true(claim).then(truth).transpose(),
        }
    }

    /// Keeps the names of the free variables from those of the binders that will be opened.
    pub(super) fn reserve(&mut self, thm: &Thm) {
        thm.hyps().iter().chain([thm.concl()]).for_each(|term| self.reserve_names(term));
    }

    pub(super) fn reserve_names(&mut self, term: &Term) {
        term.visit(&mut |sub| {
            self.taken.extend(as_var(sub));
            sub.free_mask() != 0
        });
    }

    /// Simplifies the result of `step`, which the rule `name` made.
    pub(super) fn continue_after(&mut self, name: Name, step: Thm) -> Result<Thm> {
        tracing::trace!(target: RULES_TARGET, rule = name.as_str());
        self.rewrites += 1;
        let most = if self.settings.brief { BRIEF_REWRITES } else { MAX_REWRITES };
        if self.rewrites > most || self.chain.len() >= MAX_CHAIN {
            let mut rules: Vec<Name> = self.chain.iter().rev().take(49).copied().chain([name]).collect();
            rules.sort();
            rules.dedup();
            return Err(Error::Loop { rules, limit: if self.rewrites > most { most } else { MAX_CHAIN } });
        }
        self.chain.push(name);
        let rest = self.convert(rhs(&step)?);
        self.chain.pop();
        Ok(match rest? {
            Some(rest) => step.trans(&rest)?,
            None => step,
        })
    }

    /// One step at the root of `term`, with the name of the rule that made it.
    pub(super) fn step(&mut self, term: &Term) -> Result<Option<(Name, Thm)>> {
        let mut rules = Vec::new();
        self.candidates(term, &mut rules);
        // Comparing point by point would hide the equation that eliminates a bound predicate.
        if term.as_equation().is_some_and(|(left, right)| self.bound.contains(left) || self.bound.contains(right)) {
            let pointwise = self.knowledge.rule_set(rules::pointwise).with_head_of(term);
            rules.retain(|rule| pointwise.iter().all(|other| other.theorem().concl() != rule.theorem().concl()));
        }
        for rule in rules {
            if let Some(equation) = self.apply(&rule, term)? {
                return Ok(Some((rule.name, equation)));
            }
        }
        Ok(None)
    }

    /// Adds the rules in force that might match `term`, in the order to try them.
    pub(super) fn candidates(&self, term: &Term, rules: &mut Vec<std::sync::Arc<Rule>>) {
        [&self.given, &self.scope.rules].into_iter().chain(&self.sets).for_each(|set| set.candidates(term, rules));
        rules.retain(|rule| !self.removed.contains(&rule.name));
    }

    /// Rewrites `term` itself by `rule`, if it matches and its premises can be proved.
    pub fn rewrite(&mut self, rule: &Rule, term: &Term) -> Result<Option<Thm>> {
        if !rule.premises.is_empty() {
            self.reserve_names(term);
        }
        let step = self.apply(rule, term)?;
        Ok(step.inspect(|_| tracing::trace!(target: RULES_TARGET, law = rule.name.as_str())))
    }

    pub(super) fn apply(&mut self, rule: &Rule, term: &Term) -> Result<Option<Thm>> {
        let Some(mut found) = rule.matches(term) else { return Ok(None) };
        if !rule.premises.is_empty() {
            if self.premise_depth >= MAX_PREMISE_DEPTH {
                return Ok(None);
            }
            found = rule.fill_from(found, &self.scope.facts);
        }
        let mut thm = rule.instance(&self.knowledge.signature, &mut found)?;
        if !found.missing().is_empty() {
            return Ok(None);
        }
        for _ in &rule.premises {
            let Some((premise, _)) = as_imp(thm.concl()) else { return Ok(None) };
            let Some(proof) = self.prove_premise(premise)? else { return Ok(None) };
            thm = mp(&thm, &proof)?;
        }
        let result = rhs(&thm)?;
        if result == term || (rule.permutes && order(result, term) != Ordering::Less) {
            return Ok(None);
        }
        let step = Rule::aimed_at(term, thm)?;
        step.map_or(Ok(None), |step| self.guarded(rule.name, term, step))
    }

    /// Proves a side condition from the assumptions, by the [`PremiseProver`] or by simplification.
    pub fn discharge(&mut self, premise: &Term) -> Result<Option<Thm>> {
        self.reserve_names(premise);
        self.prove_premise(premise)
    }

    fn prove_premise(&mut self, premise: &Term) -> Result<Option<Thm>> {
        if let Some(fact) = self.scope.facts.iter().find(|fact| fact.concl() == premise) {
            return Ok(Some(fact.clone()));
        }
        if let Some(PremiseProver(prove)) = self.premise_prover
            && let Some(thm) = prove(self.knowledge, &self.scope.facts, premise)?
        {
            return Ok(Some(thm));
        }
        self.premise_depth += 1;
        let simpler = self.convert(premise);
        self.premise_depth -= 1;
        let simpler = or_refl(simpler?, premise)?;
        let proof = match rhs(&simpler)? {
            rest if is_true(rest) => Some(truth()?),
            rest if self.settings.procedures => arith::side_condition(self.knowledge, &self.scope.facts, rest)?,
            _ => None,
        };
        proof.map(|proof| Ok(simpler.sym()?.eq_mp(&proof)?)).transpose()
    }
}

/// A total order under which commutativity and associativity sort a sum.
fn order(a: &Term, b: &Term) -> Ordering {
    let rank = |term: &Term| match term.kind() {
        Kind::Const(constant) => (0, Some(constant.name()), 0),
        Kind::Var(name) => (1, Some(*name), 0),
        Kind::Bound(index) => (2, None, *index),
        Kind::App(..) => (3, None, 0),
        Kind::Abs(..) => (4, None, 0),
    };
    match (a.kind(), b.kind()) {
        _ if a == b => Ordering::Equal,
        _ if a.size() != b.size() => a.size().cmp(&b.size()),
        (Kind::App(f, x), Kind::App(g, y)) => order(f, g).then_with(|| order(x, y)),
        (Kind::Abs(_, x), Kind::Abs(_, y)) => order(x, y),
        _ => rank(a).cmp(&rank(b)),
    }
}

/// Rewrites `term` by the first rule of a set that fits.
pub fn rewrite_by(simplifier: &Simplifier<'_>, set: &str, term: &Term) -> Result<Option<Thm>> {
    simplifier.knowledge.rule_set(set).rewrite(&simplifier.knowledge.signature, term)
}
