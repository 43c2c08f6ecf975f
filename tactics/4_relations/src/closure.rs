//! Proves `P is H`, `x ♯ P` and the like by working backwards through the `closure` rules.
//! It must not know contracts.

use crate::claims::{concerns, core_of, unrestricted};
use crate::formulas::{hides_compound, is_plain_formula};
use crate::names::{constant, rules, theorem, types};
use crate::tactic::{at_length, decide};
use crate::unrestriction;
use peri_budgets::limits;
use peri_hol::auto::{Auto, auto};
use peri_hol::logic::*;
use peri_hol::rewrite::{Rule, RuleSet, replace_once};
use peri_hol::search::Effort;
use peri_hol::simp::{Settings, Simplifier};
use peri_hol::{Error, Fact, Goal, Knowledge, Progress, Result, unless_fatal};
use peri_kernel::{Constant, Term, Thm};
use rustc_hash::FxHashMap;

/// Claims that one search may try.
const MAX_STEPS: usize = 200_000;

/// Proves a side condition, from the assumptions, the `extra` rules and the library's.
pub fn prove(knowledge: &Knowledge, assumptions: &[Thm], extra: &[Fact], claim: &Term) -> Result<Option<Thm>> {
    Prover::new(knowledge, assumptions, extra, Diligence::Brief)?.prove(claim)
}

/// The tactic. Unlike a side condition, it may fall back on `rel_auto` for a plain formula. If it
/// fails, it shows the innermost claim that it could not prove.
pub fn closure(knowledge: &Knowledge, extra: &[Fact], goal: &Goal) -> Result<Progress> {
    if let Some(thm) = prove(knowledge, &goal.facts()?, extra, &goal.claim)? {
        return Ok(Progress::solved(thm));
    }
    let mut prover = Prover::new(knowledge, &goal.facts()?, extra, Diligence::Full)?;
    if let Ok(law) = knowledge.theorem(theorem::Monotonic_by_rules) {
        prover.local.add_fact(Fact::generic(theorem::Monotonic_by_rules.into(), law));
    }
    match prover.prove(&goal.claim)? {
        Some(thm) => Ok(Progress::solved(thm)),
        None => Err(Error::Unsolved {
            tactic: "closure",
            goals: vec![goal.with_claim(readable(knowledge, prover.stuck.unwrap_or_else(|| goal.claim.clone()))?)],
        }),
    }
}

/// A side condition on an argument that reads the state, in terms of that state rather than an observation.
fn readable(knowledge: &Knowledge, claim: Term) -> Result<Term> {
    if concerns(knowledge, &claim)
        || !any_part(&claim, |part| knowledge.signature.has_head(part, constant::starting_in))
    {
        return Ok(claim);
    }
    let simpler =
        unless_fatal(Simplifier::new(knowledge, &[rules::simp], Settings::STANDARD).simplify(&claim))?.flatten();
    simpler.map_or(Ok(claim), |equation| rhs(&equation).cloned())
}

/// To be handed in: rewrites a claim by a rule that has a variable in its premises alone, if it can work
/// that out from these facts.
pub struct ResultFinder(pub FindResult);

type FindResult = fn(&Knowledge, &[Thm], &Rule, &Term) -> Result<Option<Thm>>;

/// To be handed in: proves a claim about a predicate that has no rule, from these facts, if it knows how.
pub struct LastResort(pub fn(&Knowledge, &[Thm], &Term) -> Result<Option<Thm>>);

/// What is tried where no rule applies.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Diligence {
    /// Simplification.
    Brief,
    /// Also `auto` for a side condition, and the [`LastResort`].
    Structural,
    /// Also `rel_auto` for a plain formula.
    Full,
}

/// The search of `closure`, for those who have many claims to prove from the same facts.
pub struct Prover<'k> {
    pub(crate) knowledge: &'k Knowledge,
    library: RuleSet,
    /// The rules for refinement, while they are in force.
    pub(crate) monotone: Option<RuleSet>,
    /// The recursive definitions that are being looked into.
    pub(crate) unfolding: Vec<Constant>,
    /// The rules that were given or assumed.
    local: RuleSet,
    pub(crate) facts: Vec<Thm>,
    /// A claim that is being tried counts as failed, which cuts cycles.
    done: FxHashMap<Term, Option<Thm>>,
    /// The hypotheses that are in force for the time being, and the theorems that needed none of them.
    supposed: Vec<Term>,
    lasting: FxHashMap<Term, Thm>,
    /// The smallest claim that has failed.
    stuck: Option<Term>,
    diligence: Diligence,
    steps: usize,
}

impl<'k> Prover<'k> {
    fn new(knowledge: &'k Knowledge, assumptions: &[Thm], extra: &[Fact], diligence: Diligence) -> Result<Prover<'k>> {
        let library = knowledge.rule_set(rules::closure);
        let (monotone, unfolding, local, facts, done, supposed, lasting, stuck, steps) = Default::default();
        let mut prover = Prover {
            knowledge,
            library,
            monotone,
            unfolding,
            local,
            facts,
            done,
            supposed,
            lasting,
            stuck,
            diligence,
            steps,
        };
        extra.iter().for_each(|fact| prover.local.add_fact(fact.clone()));
        assumptions.iter().try_for_each(|thm| prover.assume(thm))?;
        Ok(prover)
    }

    /// With the `monotone` rules in force. Unlike the tactic, it never falls back on `rel_auto`.
    pub fn comparing(knowledge: &'k Knowledge, assumptions: &[Thm]) -> Result<Prover<'k>> {
        let mut prover = Prover::new(knowledge, &[], &[], Diligence::Structural)?;
        prover.monotone = Some(knowledge.rule_set(rules::monotone));
        assumptions.iter().try_for_each(|thm| prover.assume(thm))?;
        Ok(prover)
    }

    /// The theorem, or else the smallest claim that could not be proved.
    pub fn attempt(&mut self, claim: &Term) -> Result<std::result::Result<Thm, Term>> {
        self.steps = 0;
        let proof = self.prove(claim)?;
        Ok(proof.ok_or(self.stuck.take().unwrap_or_else(|| claim.clone())))
    }

    /// Adds a fact, by which claims that have failed may now hold.
    pub fn learn(&mut self, fact: &Thm) -> Result<()> {
        self.done.retain(|_, proof| proof.is_some());
        self.assume(fact)
    }

    /// Runs `work` with more facts, which are assumed.
    pub(crate) fn supposing<T>(&mut self, facts: &[Thm], work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = (self.local.clone(), self.facts.clone(), self.supposed.clone(), std::mem::take(&mut self.done));
        self.supposed.extend(facts.iter().flat_map(Thm::hyps).cloned());
        facts.iter().try_for_each(|fact| self.assume(fact))?;
        let result = work(self);
        (self.local, self.facts, self.supposed, self.done) = outer;
        result
    }

    fn concerns(&self, claim: &Term) -> bool {
        self.is_monotonicity(core_of(claim)) || concerns(self.knowledge, claim)
    }

    fn assume(&mut self, thm: &Thm) -> Result<()> {
        for part in conjuncts(thm)? {
            if (as_forall(part.concl()).is_some() || as_imp(part.concl()).is_some()) && self.concerns(part.concl()) {
                self.local.add_fact(Fact::local("assumption".into(), part.clone()));
            }
            self.facts.push(part);
        }
        Ok(())
    }

    pub(crate) fn prove(&mut self, claim: &Term) -> Result<Option<Thm>> {
        limits::tick()?;
        self.steps += 1;
        if let Some(fact) = self.facts.iter().find(|fact| fact.concl() == claim).or_else(|| self.lasting.get(claim)) {
            return Ok(Some(fact.clone()));
        } else if let Some(done) = self.done.get(claim) {
            return Ok(done.clone());
        } else if self.steps > MAX_STEPS {
            return Ok(None);
        }
        self.done.insert(claim.clone(), None);
        let result = self.by_structure(claim)?;
        match &result {
            Some(thm) if !thm.hyps().iter().any(|it| self.supposed.contains(it)) => {
                self.lasting.insert(claim.clone(), thm.clone());
            }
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
        } else if !self.concerns(claim) && !self.local.concerns(claim) {
            self.by_simp(claim)
        } else if let Some(predicate) = as_forall(claim) {
            let taken: Vec<&Term> =
                self.facts.iter().flat_map(|fact| fact.hyps().iter().chain([fact.concl()])).collect();
            let x = fresh_argument(predicate, &taken)?;
            self.prove(&predicate.open(&x)?)?.map(|thm| generalize(&x, &thm)).transpose()
        } else if let Some((premise, rest)) = as_imp(claim) {
            let proof = self.supposing(&[Thm::assume(premise)?], |prover| prover.prove(rest))?;
            proof.map(|thm| disch(premise, &thm)).transpose()
        } else if let Some(reflexivity) = self.reflexivity_for(claim) {
            self.by_congruence(claim, reflexivity)
        } else if self.knowledge.signature.has_head(claim, constant::monotone_by_rules) {
            self.with_monotonicity(|prover| prover.by_rules(claim))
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
        match unrestricted(self.knowledge, claim) {
            Some(subject) if is_plain_formula(self.knowledge, subject) => decide(self.knowledge, claim, false),
            _ => Ok(None),
        }
    }

    pub(crate) fn by_rules(&mut self, claim: &Term) -> Result<Option<Thm>> {
        let mut rules = Vec::new();
        self.local.candidates(claim, &mut rules);
        let library = self.monotone.as_ref().filter(|_| self.is_monotonicity(claim)).unwrap_or(&self.library);
        library.candidates(claim, &mut rules);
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
                // That an action is no process is not why it is no action.
                let blamed = (rule.name.as_str() == theorem::Process_NCSP).then(|| self.stuck.clone());
                let proof = self.prove(premise)?;
                self.stuck = blamed.unwrap_or(self.stuck.take());
                let Some(proof) = proof else { continue 'rules };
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
    pub(crate) fn through(&mut self, equation: &Thm) -> Result<Option<Thm>> {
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
        if let Some(LastResort(prove)) = self.knowledge.handed_in().filter(|_| self.diligence != Diligence::Brief)
            && let Some(thm) = prove(self.knowledge, &self.facts, claim)?
        {
            return Ok(Some(thm));
        } else if let Some(unfolded) = self.opened(&subject)? {
            return self.through(&replace_once(&unfolded, claim)?);
        } else if let Some(thm) = self.by_recursion(claim, &subject)? {
            return Ok(Some(thm));
        }
        // Brief simplification would spend all its steps on an action, to no end. No evaluation knows `Process`.
        let thorough = self.diligence == Diligence::Full;
        if thorough && let Some(thm) = unrestriction::from_facts(self.knowledge, &self.facts, claim)? {
            return Ok(Some(thm));
        }
        let is_hopeless =
            || self.is_about(claim, constant::Process) || !thorough && hides_compound(self.knowledge, &subject);
        if is_plain_formula(self.knowledge, &subject) && !is_hopeless() {
            return decide(self.knowledge, claim, thorough);
        }
        Ok(None)
    }

    fn by_simp(&mut self, claim: &Term) -> Result<Option<Thm>> {
        let mut simplifier =
            Simplifier::new(self.knowledge, &[rules::simp], Settings::STANDARD).without_premise_prover();
        self.facts.iter().try_for_each(|fact| simplifier.assume(fact))?;
        match simplifier.prove(claim)? {
            None if self.diligence != Diligence::Brief => self.by_auto(claim),
            found => Ok(found),
        }
    }

    /// For a side condition such as `{0..n} ≠ ∅`, from the facts that are not for `closure` itself.
    fn by_auto(&self, claim: &Term) -> Result<Option<Thm>> {
        let plain = self.facts.iter().filter(|fact| !self.concerns(fact.concl()));
        let goal = plain.fold(Goal::new(claim.clone()), |goal, fact| goal.assuming(None, fact.clone()));
        let progress = unless_fatal(auto(self.knowledge, &Auto { effort: Effort::Low, ..Auto::standard() }, &goal))?;
        match progress.map_or(Ok(None), |progress| progress.proof())? {
            None if self.diligence == Diligence::Full => at_length(self.knowledge, &goal),
            proof => Ok(proof),
        }
    }
}
