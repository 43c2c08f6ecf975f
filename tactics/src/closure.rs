//! Proves `P is H`, `x ♯ P` and the like by working backwards through the `closure` rules.

use crate::logic::*;
use crate::rewrite::{Rule, RuleSet};
use crate::simp::{Settings, Simplifier};
use crate::{Error, Fact, Goal, Knowledge, Progress, Result, rdes, relational};
use peri_kernel::{Kind, Term, Thm};
use rustc_hash::FxHashMap;

/// Claims that one search may try.
const MAX_STEPS: usize = 200_000;

/// Whether there are closure rules for claims like this one.
pub fn concerns(knowledge: &Knowledge, claim: &Term) -> bool {
    knowledge.rule_set("closure").concerns(core_of(claim))
}

/// What a claim ends in, past its quantifiers, premises and earlier conjuncts. It may have dangling variables.
pub(crate) fn core_of(mut claim: &Term) -> &Term {
    loop {
        claim = match (as_forall(claim).map(Term::kind), as_imp(claim).or(as_conj(claim))) {
            (Some(Kind::Abs(_, body)), _) => body,
            (_, Some((_, last))) => last,
            _ => return claim,
        };
    }
}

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
            (knowledge.rule_set("closure"), RuleSet::default(), Vec::new(), FxHashMap::default());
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
        crate::limits::tick()?;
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
        match self.knowledge.constant("unrest").ok().and_then(|unrest| as_binary(claim, unrest)) {
            Some((_, subject)) if relational::is_plain_formula(self.knowledge, subject) => {
                relational::decide(self.knowledge, claim, false)
            }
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
                match rdes::by_recursion_law(self.knowledge, &self.facts, &rule, claim)? {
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
        let is_predicate = |term: &Term| self.knowledge.signature.type_arguments(term.ty(), "expr").is_some();
        let Some(subject) = arguments(claim).into_iter().find(|arg| is_predicate(arg)).cloned() else {
            return self.by_simp(claim);
        };
        if let Some(unfolded) = relational::unfold_unruled(self.knowledge, &subject)? {
            return self.through(&crate::basic::replace_once(&unfolded, claim)?);
        }
        // Brief simplification would spend all its steps on an action, to no end.
        let is_hopeless = || !self.thorough && relational::hides_compound(self.knowledge, &subject);
        if relational::is_plain_formula(self.knowledge, &subject) && !is_hopeless() {
            return relational::decide(self.knowledge, claim, self.thorough);
        }
        Ok(None)
    }

    fn by_simp(&mut self, claim: &Term) -> Result<Option<Thm>> {
        let mut simplifier = Simplifier::new(self.knowledge, &["simp"], Settings::STANDARD).without_closure();
        self.facts.iter().try_for_each(|fact| simplifier.assume(fact))?;
        simplifier.prove(claim)
    }
}
