//! Proves `P is H`, `x ♯ P` and the like by working backwards through the `closure` rules.
//! It must not know contracts.

use crate::claims::concerns;
use crate::formulas::{hides_compound, is_plain_formula};
use crate::names::{constant, rules, types};
use crate::tactic::decide;
use crate::unfolding::unfold_unruled;
use peri_budgets::limits;
use peri_hol::logic::*;
use peri_hol::rewrite::{Rule, RuleSet, replace_once};
use peri_hol::simp::{Settings, Simplifier};
use peri_hol::{Error, Fact, Goal, Knowledge, Progress, Result};
use peri_kernel::{Term, Thm};
use rustc_hash::FxHashMap;

/// Claims that one search may try.
const MAX_STEPS: usize = 200_000;

/// Proves a side condition, from the assumptions, the `extra` rules and the library's.
pub fn prove(knowledge: &Knowledge, assumptions: &[Thm], extra: &[Fact], claim: &Term) -> Result<Option<Thm>> {
    Prover::new(knowledge, assumptions, extra, false)?.prove(claim)
}

/// The tactic. Unlike a side condition, it may fall back on `rel_auto` for a plain formula. If it
/// fails, it shows the innermost claim that it could not prove.
pub fn closure(knowledge: &Knowledge, extra: &[Fact], goal: &Goal) -> Result<Progress> {
    if let Some(thm) = prove(knowledge, &goal.facts()?, extra, &goal.claim)? {
        return Ok(Progress::solved(thm));
    }
    let mut prover = Prover::new(knowledge, &goal.facts()?, extra, true)?;
    match prover.prove(&goal.claim)? {
        Some(thm) => Ok(Progress::solved(thm)),
        None => Err(Error::Unsolved {
            tactic: "closure",
            goals: vec![goal.with_claim(prover.stuck.unwrap_or_else(|| goal.claim.clone()))],
        }),
    }
}

/// To be handed in: rewrites a claim by a rule that has a variable in its premises alone, if it can work
/// that out from these facts.
pub struct ResultFinder(pub FindResult);

type FindResult = fn(&Knowledge, &[Thm], &Rule, &Term) -> Result<Option<Thm>>;

struct Prover<'k> {
    knowledge: &'k Knowledge,
    library: RuleSet,
    /// The rules that were given or assumed.
    local: RuleSet,
    facts: Vec<Thm>,
    /// A claim that is being tried counts as failed, which cuts cycles.
    done: FxHashMap<Term, Option<Thm>>,
    /// The smallest claim that has failed.
    stuck: Option<Term>,
    /// Whether a plain formula gets `rel_auto`, and not just simplification.
    thorough: bool,
    steps: usize,
}

impl<'k> Prover<'k> {
    fn new(knowledge: &'k Knowledge, assumptions: &[Thm], extra: &[Fact], thorough: bool) -> Result<Prover<'k>> {
        let (library, local, facts, done) =
            (knowledge.rule_set(rules::closure), RuleSet::default(), Vec::new(), FxHashMap::default());
        let mut prover = Prover { knowledge, library, local, facts, done, stuck: None, thorough, steps: 0 };
        extra.iter().for_each(|fact| prover.local.add_fact(fact.clone()));
        assumptions.iter().try_for_each(|thm| prover.assume(thm))?;
        Ok(prover)
    }

    fn assume(&mut self, thm: &Thm) -> Result<()> {
        for part in conjuncts(thm)? {
            if (as_forall(part.concl()).is_some() || as_imp(part.concl()).is_some())
                && concerns(self.knowledge, part.concl())
            {
                self.local.add_fact(Fact::local("assumption".into(), part.clone()));
            }
            self.facts.push(part);
        }
        Ok(())
    }

    fn prove(&mut self, claim: &Term) -> Result<Option<Thm>> {
        limits::tick()?;
        self.steps += 1;
        if let Some(fact) = self.facts.iter().find(|fact| fact.concl() == claim) {
            return Ok(Some(fact.clone()));
        } else if let Some(done) = self.done.get(claim) {
            return Ok(done.clone());
        } else if self.steps > MAX_STEPS {
            return Ok(None);
        }
        self.done.insert(claim.clone(), None);
        let result = self.by_structure(claim)?;
        match &result {
            Some(_) => drop(self.done.insert(claim.clone(), result.clone())),
            None if self.stuck.as_ref().is_none_or(|stuck| claim.size() < stuck.size()) => {
                self.stuck = Some(claim.clone())
            }
            None => {}
        }
        Ok(result)
    }

    fn by_structure(&mut self, claim: &Term) -> Result<Option<Thm>> {
        if let Some((p, q)) = as_conj(claim) {
            let Some(left) = self.prove(p)? else { return Ok(None) };
            self.prove(q)?.map(|right| conj(&left, &right)).transpose()
        } else if !concerns(self.knowledge, claim) && !self.local.concerns(claim) {
            self.by_simp(claim)
        } else if let Some(predicate) = as_forall(claim) {
            let taken: Vec<&Term> =
                self.facts.iter().flat_map(|fact| fact.hyps().iter().chain([fact.concl()])).collect();
            let x = fresh_argument(predicate, &taken)?;
            self.prove(&predicate.open(&x)?)?.map(|thm| generalize(&x, &thm)).transpose()
        } else if let Some((premise, rest)) = as_imp(claim) {
            let outer = (self.local.clone(), self.facts.clone(), std::mem::take(&mut self.done));
            self.assume(&Thm::assume(premise)?)?;
            let result = self.prove(rest);
            (self.local, self.facts, self.done) = outer;
            result?.map(|thm| disch(premise, &thm)).transpose()
        } else if let Some(thm) = self.by_inspection(claim)? {
            Ok(Some(thm))
        } else {
            match self.by_rules(claim)? {
                None => self.by_definition(claim),
                found => Ok(found),
            }
        }
    }

    /// That a formula does not mention a variable is seen faster than it is derived.
    fn by_inspection(&self, claim: &Term) -> Result<Option<Thm>> {
        match self.knowledge.constant(constant::unrest).ok().and_then(|unrest| as_binary(claim, unrest)) {
            Some((_, subject)) if is_plain_formula(self.knowledge, subject) => decide(self.knowledge, claim, false),
            _ => Ok(None),
        }
    }

    fn by_rules(&mut self, claim: &Term) -> Result<Option<Thm>> {
        let mut rules = Vec::new();
        self.local.candidates(claim, &mut rules);
        self.library.candidates(claim, &mut rules);
        'rules: for rule in rules {
            let Some(found) = rule.matches(claim) else { continue };
            let mut found = rule.fill_from(found, &self.facts);
            let mut thm = rule.instance(&self.knowledge.signature, &mut found)?;
            if !found.missing().is_empty() {
                let by_finder = |ResultFinder(find): &ResultFinder| find(self.knowledge, &self.facts, &rule, claim);
                match self.knowledge.handed_in().map_or(Ok(None), by_finder)? {
                    Some(equation) => return self.through(&equation),
                    None => continue,
                }
            }
            for _ in &rule.premises {
                let Some((premise, _)) = as_imp(thm.concl()) else { continue 'rules };
                let Some(proof) = self.prove(premise)? else { continue 'rules };
                thm = mp(&thm, &proof)?;
            }
            if let Some(proof) =
                Rule::aimed_at(claim, thm)?.map(|equation| self.through(&equation)).transpose()?.flatten()
            {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }

    /// Proves the left side of an equivalence by proving the right.
    fn through(&mut self, equation: &Thm) -> Result<Option<Thm>> {
        let other = rhs(equation)?;
        let proof = if is_true(other) { Some(truth()?) } else { self.prove(other)? };
        Ok(proof.map(|proof| equation.sym()?.eq_mp(&proof)).transpose()?)
    }

    /// No rule applies: look inside the predicate that the claim is about.
    fn by_definition(&mut self, claim: &Term) -> Result<Option<Thm>> {
        let is_predicate = |term: &Term| self.knowledge.signature.type_arguments(term.ty(), types::expr).is_some();
        let Some(subject) = arguments(claim).into_iter().find(|arg| is_predicate(arg)).cloned() else {
            return self.by_simp(claim);
        };
        if let Some(unfolded) = unfold_unruled(self.knowledge, &subject)? {
            return self.through(&replace_once(&unfolded, claim)?);
        }
        // Brief simplification would spend all its steps on an action, to no end.
        let is_hopeless = || !self.thorough && hides_compound(self.knowledge, &subject);
        if is_plain_formula(self.knowledge, &subject) && !is_hopeless() {
            return decide(self.knowledge, claim, self.thorough);
        }
        Ok(None)
    }

    fn by_simp(&mut self, claim: &Term) -> Result<Option<Thm>> {
        let mut simplifier =
            Simplifier::new(self.knowledge, &[rules::simp], Settings::STANDARD).without_premise_prover();
        self.facts.iter().try_for_each(|fact| simplifier.assume(fact))?;
        simplifier.prove(claim)
    }
}
