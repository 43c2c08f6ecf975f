//! From an action to one contract, operands first. It must not know any operator by name.
//!
//! A contract in normal form is `behaviour(diverges, waits, ends)`, whose arguments are plain
//! relations between states and traces. The `rdes` laws give the behaviour of an operator from those
//! of its operands, and `simp` eliminates the intermediate states and traces.

use crate::library::library_rule;
use crate::names::{constant, rules, theorem};
use peri_budgets::{limits, workload};
use peri_hol::definitions::unfold;
use peri_hol::logic::*;
use peri_hol::rewrite::{Rule, RuleSet};
use peri_hol::search::Effort;
use peri_hol::simp::{Simp, Simplifier};
use peri_hol::{Error, Fact, Goal, Knowledge, Result, unless_fatal};
use peri_kernel::{Constant, Kind, Name, Term, Thm};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many definitions and laws may be applied to one term, each to the result of the last.
const MAX_STEPS: usize = 1_000;

/// What was expected where a calculation comes to an action that it knows nothing of.
pub(super) const UNKNOWN_ACTION: &str = "an action that has a contract law, or that is assumed to be healthy";

pub struct Calculator<'k> {
    pub(super) knowledge: &'k Knowledge,
    /// Its assumptions are in force.
    pub(super) goal: Goal,
    pub(super) laws: RuleSet,
    /// For a loop that is not productive.
    pub(super) silent: RuleSet,
    /// The claims `Productive(P)` that have failed while those laws were in force.
    pub(super) unproductive: FxHashSet<Term>,
    /// Laws such as `P is NSRD ⟹ P ≡ behaviour(…)`, newest first.
    for_unknowns: Vec<Rule>,
    /// For the parts of a behaviour.
    pub(super) plain: Simplifier<'k>,
    /// The model's functions that `plain` has been given.
    pub(super) unfolding: FxHashSet<Name>,
    /// For the parts of a contract as it is written, and for the premises of laws.
    pub(super) relational: Simplifier<'k>,
    behaviour: Constant,
    contract: Constant,
    /// The variables of the binders passed.
    pub(super) bound: Vec<Term>,
    pub(super) done: FxHashMap<Term, Thm>,
}

impl<'k> Calculator<'k> {
    /// With the registered laws, `extra` ones, and what `goal` assumes.
    pub fn new(knowledge: &'k Knowledge, extra: &[Fact], goal: &Goal) -> Result<Calculator<'k>> {
        let mut laws = knowledge.rule_set(rules::rdes);
        extra.iter().for_each(|fact| laws.add_fact(fact.clone()));
        let mut for_unknowns = Vec::new();
        for fact in knowledge.rule_set(rules::rdes_unknown).facts() {
            for_unknowns.splice(0..0, Rule::equations(fact)?);
        }
        let (mut plain, mut relational) =
            (Simp::standard().simplifier(knowledge), Simp::relational().simplifier(knowledge));
        plain.settings.implications = false;
        relational.settings.keeps_states = true;
        for fact in goal.facts()? {
            relational.assume(&fact)?;
            if fact.concl().as_equation().is_some_and(|(left, _)| as_var(head(left)).is_some()) {
                laws.add_fact(Fact::local("assumption".into(), fact));
            }
        }
        let (behaviour, contract) = (knowledge.constant(constant::behaviour)?, knowledge.constant(constant::contract)?);
        Ok(Calculator {
            knowledge,
            goal: goal.clone(),
            laws,
            silent: RuleSet::default(),
            unproductive: FxHashSet::default(),
            for_unknowns,
            plain,
            unfolding: FxHashSet::default(),
            relational,
            behaviour,
            contract,
            bound: Vec::new(),
            done: FxHashMap::default(),
        })
    }

    /// From now on, a loop that is not productive is calculated too. Its contract says where it `spins`, which is
    /// nothing to show to a user.
    pub fn allow_silent_loops(&mut self) {
        self.silent = self.knowledge.rule_set(rules::rdes_silent);
    }

    /// `⊢ action = specification(pre, peri, post)`. A contract here need not be well formed.
    pub fn specification(&mut self, action: &Term) -> Result<Thm> {
        workload::bounded(|| {
            let reduced = self.reduce(action)?;
            let current = rhs(&reduced)?;
            if self.is(self.contract, current) {
                return Ok(reduced.trans(&self.evaluate_parts(current)?)?);
            }
            let law = library_rule(self.knowledge, theorem::behaviour_specification)?;
            let step = law.rewrite(&self.knowledge.signature, current)?;
            self.simplified(reduced.trans(&step.ok_or_else(|| Error::shape("a behaviour", current))?)?)
        })
    }

    /// `⊢ action = behaviour(diverges, waits, ends)`
    pub fn behaviour(&mut self, action: &Term) -> Result<Thm> {
        if let Some(done) = self.done.get(action) {
            return Ok(done.clone());
        }
        let equation = workload::bounded(|| -> Result<Thm> {
            let reduced = self.reduce(action)?;
            match self.is(self.contract, rhs(&reduced)?) {
                true => Ok(reduced.trans(&self.normalise_contract(rhs(&reduced)?)?)?),
                false => Ok(reduced),
            }
        })?;
        self.done.insert(action.clone(), equation.clone());
        Ok(equation)
    }

    /// Whether the action is a contract or has a law of its own, so that it is not to be unfolded.
    pub(super) fn has_law(&self, action: &Term) -> bool {
        self.is_calculated(action) || !self.laws.with_head_of(action).is_empty()
    }

    /// `⊢ action = other`, by a definition or by a law that needs no operand calculated.
    pub(super) fn restate(&mut self, action: &Term) -> Result<Option<Thm>> {
        if !self.has_law(action) {
            return unfold(self.knowledge, action);
        }
        for law in self.laws.with_head_of(action) {
            let calculates = any_part(law.theorem().concl(), |sub| self.is_calculated(sub));
            if !calculates && let Some(step) = unless_fatal(self.rewrite(&law, action, Effort::Low))?.flatten() {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    /// Whether the action is a contract, under any number of definitions.
    pub(super) fn names_contract(&self, action: &Term) -> Result<bool> {
        let mut current = action.clone();
        for _ in 0..MAX_STEPS {
            limits::tick()?;
            let unfolded = if self.has_law(&current) { None } else { unfold(self.knowledge, &current)? };
            let Some(unfolded) = unfolded else { break };
            current = rhs(&unfolded)?.clone();
        }
        Ok(self.is(self.contract, &current))
    }

    fn is(&self, constant: Constant, term: &Term) -> bool {
        as_constant(head(term)) == Some(constant)
    }

    fn is_calculated(&self, action: &Term) -> bool {
        self.is(self.behaviour, action) || self.is(self.contract, action)
    }

    /// Continues `⊢ action = behaviour(…)` or the like by simplifying its plain relations.
    pub(super) fn simplified(&mut self, equation: Thm) -> Result<Thm> {
        and_then(equation, |right| or_refl(self.plain.simplify(right)?, right))
    }

    /// Applies laws and definitions until a behaviour or a contract is reached.
    fn reduce(&mut self, action: &Term) -> Result<Thm> {
        let mut equation = Thm::refl(action)?;
        for _ in 0..MAX_STEPS {
            limits::tick()?;
            let current = rhs(&equation)?.clone();
            workload::check()?;
            if self.is(self.behaviour, &current) {
                return self.simplified(equation);
            } else if self.is(self.contract, &current) {
                return Ok(equation);
            }
            equation = equation.trans(&self.step(&current)?)?;
        }
        Err(Error::shape("an action whose laws and definitions come to an end", action))
    }

    /// One step by a law, or else by a definition or by what is assumed of an unknown action.
    fn step(&mut self, action: &Term) -> Result<Thm> {
        if let Some(reduced) = reduce_head(action)? {
            return Ok(reduced);
        }
        let by_law = match self.by_laws(&self.laws.clone(), action) {
            Err(refusal @ Error::Recursion { .. }) => Some(self.by_laws(&self.silent.clone(), action)?.ok_or(refusal)?),
            outcome => outcome?,
        };
        if let Some(step) = by_law {
            return Ok(step);
        } else if let Some(unfolded) = unfold(self.knowledge, action)? {
            return Ok(unfolded);
        }
        // Nothing is healthy of which nothing is assumed, and simplification is slow to see that.
        let is_assumed = |unknown| self.goal.assumptions.iter().any(|it| it.thm.concl().has_free(unknown));
        let may_be_healthy = as_var(head(action)).is_none() || is_assumed(head(action));
        for law in self.for_unknowns.iter().filter(|_| may_be_healthy) {
            if let Some(step) = self.relational.rewrite(law, action)? {
                return Ok(step);
            }
        }
        Err(Error::shape(UNKNOWN_ACTION, action))
    }

    /// Rewrites `term` by the newest of `laws` that applies once the operands are calculated. If some
    /// fit but their premises fail, the error is that of the oldest, which is the most general.
    pub(super) fn by_laws(&mut self, laws: &RuleSet, term: &Term) -> Result<Option<Thm>> {
        let mut refusal = None;
        for law in laws.with_head_of(term) {
            if !self.may_fit(&law.pattern, term) {
                continue;
            }
            let operands = self.operands(&law.pattern, term)?;
            match self.rewrite(&law, rhs(&operands)?, Effort::Low) {
                Ok(Some(step)) => return Ok(Some(operands.trans(&step)?)),
                Ok(None) => {}
                Err(error) if error.is_fatal() => return Err(error),
                // The user knows the recursion as it was written.
                Err(Error::Recursion { expected, .. }) => {
                    refusal = Some(Error::Recursion { expected, found: term.clone() })
                }
                Err(error) => refusal = Some(error),
            }
        }
        refusal.map_or(Ok(None), Err)
    }

    /// Whether `term` has the constants of `pattern`, apart from the operands that are to be calculated.
    pub(super) fn may_fit(&self, pattern: &Term, term: &Term) -> bool {
        match (pattern.kind(), term.kind()) {
            _ if self.is_calculated(pattern) || self.mark(pattern).is_some() || as_var(head(pattern)).is_some() => true,
            (Kind::App(f, x), Kind::App(g, y)) => self.may_fit(f, g) && self.may_fit(x, y),
            (Kind::Abs(_, inner), Kind::Abs(_, body)) => self.may_fit(inner, body),
            (Kind::Const(a), Kind::Const(b)) => a == b,
            (Kind::Const(_), _) => false,
            _ => true,
        }
    }

    /// Calculates the operands of `term` where the law's `pattern` has a behaviour or a contract.
    fn operands(&mut self, pattern: &Term, term: &Term) -> Result<Thm> {
        if self.is(self.behaviour, pattern) {
            return self.behaviour(term);
        } else if let Some(mark) = self.mark(pattern) {
            return self.marked(mark, term);
        } else if self.is(self.contract, pattern) {
            let calculated = self.behaviour(term)?;
            return and_then(calculated, |normal| or_refl(unfold(self.knowledge, normal)?, normal));
        }
        match (pattern.kind(), term.kind()) {
            _ if as_var(head(pattern)).is_some() => Ok(Thm::refl(term)?),
            (Kind::App(f, x), Kind::App(g, y)) => Ok(self.operands(f, g)?.app(&self.operands(x, y)?)?),
            (Kind::Abs(_, body), _) if term.ty().as_fun().is_some() => {
                self.under_lambda(term, |calculator, inner| calculator.operands(body, inner))
            }
            _ => Ok(Thm::refl(term)?),
        }
    }

    /// `⊢ function = λ x • other`, where `step` rewrites `function(x)`.
    pub(super) fn under_lambda(
        &mut self,
        function: &Term,
        step: impl FnOnce(&mut Self, &Term) -> Result<Thm>,
    ) -> Result<Thm> {
        let whole = self.with_argument(function, |calculator, x, body| Ok(step(calculator, body)?.abs(x)?))?;
        Ok(if matches!(function.kind(), Kind::Abs(..)) { whole } else { eta(function)?.sym()?.trans(&whole)? })
    }

    /// Gives `work` a new variable, and the value of `function` there.
    pub(super) fn with_argument<T>(
        &mut self,
        function: &Term,
        work: impl FnOnce(&mut Self, &Term, &Term) -> Result<T>,
    ) -> Result<T> {
        let hypotheses = self.goal.assumptions.iter().flat_map(|assumption| assumption.thm.hyps());
        let taken: Vec<&Term> = self.goal.terms().into_iter().chain(hypotheses).chain(&self.bound).collect();
        let x = fresh_argument(function, &taken)?;
        let body = body_at(function, &x)?;
        self.bound.push(x.clone());
        let result = work(self, &x, &body);
        self.bound.pop();
        result
    }
}
