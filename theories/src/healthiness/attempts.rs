//! The proofs that are tried for a part that is given none, and the search for a counterexample.
//! It must not know the order of the parts.

use super::Part;
use super::condition::{Claim, Condition, call};
use super::names::{constant, rules, theorem};
use peri_kernel::{Term, Thm};
use peri_tactics::auto::{Auto, search_goal};
use peri_tactics::logic::*;
use peri_tactics::refute::{Counterexample, refute};
use peri_tactics::search::Effort;
use peri_tactics::simp::{Simp, simp};
use peri_tactics::{Error, Fact, Goal, Knowledge, Progress, Result, basic, closure, relational, unless_fatal};

pub(super) struct Attempts<'a> {
    pub knowledge: &'a Knowledge,
    pub condition: &'a Condition,
}

impl Attempts<'_> {
    /// By the rules that are registered: those for the operators of the body, or for its components.
    pub fn by_rules(&self, goal: &Goal) -> Result<Option<Thm>> {
        let Some((property, _)) = goal.claim.as_app().filter(|(_, subject)| **subject == self.condition.function)
        else {
            return Ok(None);
        };
        if let Some(known) = unless_fatal(closure::prove(self.knowledge, &goal.facts()?, &[], &goal.claim))?.flatten() {
            return Ok(Some(known));
        }
        let Condition { function, argument, unfolded, .. } = self.condition;
        let as_lambda = ap_term(property, &eta(function)?.sym()?.trans(&unfolded.abs(argument)?)?)?;
        let proof = unless_fatal(closure::prove(self.knowledge, &goal.facts()?, &[], rhs(&as_lambda)?))?.flatten();
        Ok(proof.map(|proof| as_lambda.sym()?.eq_mp(&proof)).transpose()?)
    }

    /// By one fact, whose premises the goal assumes.
    pub fn by_fact(&self, fact: &Fact, goal: &Goal) -> Result<Option<Thm>> {
        unless_fatal(basic::rule(self.knowledge, fact, goal).and_then(|progress| progress.finish("rule")))
    }

    /// Proves `a ≡ c` from `⊢ a ≡ b`, by comparing the meanings of `b` and `c`.
    pub fn through(&self, equation: &Thm, goal: &Goal) -> Result<Option<Thm>> {
        let Some((_, value)) = goal.claim.as_equation().filter(|_| *equation.concl() != goal.claim) else {
            return Ok(Some(equation.clone()));
        };
        let rest =
            self.by_meaning(&goal.with_claim(mk_eq(rhs(equation)?, value)?), Effort::Normal)?.finish("rel_auto")?;
        Ok(Some(equation.trans(&rest)?))
    }

    /// By equations alone, from the definition, `facts` and the `healthiness_algebra` laws.
    pub fn by_algebra(&self, facts: &[Thm], goal: &Goal) -> Result<Option<Thm>> {
        let mut unfolding = vec![self.condition.definition.clone()];
        for name in [theorem::healthy_def, theorem::Idempotent_def] {
            unfolding.push(Fact::generic(name.into(), self.knowledge.theorem(name)?));
        }
        let goal = facts.iter().fold(goal.clone(), |goal, fact| goal.assuming(None, fact.clone()));
        let mut simplifier = Simp::only(unfolding.clone()).simplifier(self.knowledge);
        let mut plain = Goal { assumptions: Vec::new(), ..goal.clone() };
        for assumption in &goal.assumptions {
            plain = plain.assuming(None, simplifier.simplify_thm(&assumption.thm)?);
        }
        let laws: Vec<Fact> = self.knowledge.rule_set(rules::healthiness_algebra).facts().cloned().collect();
        simp(self.knowledge, &Simp::only(unfolding), &plain)?
            .proof_by(|goal| search_goal(self.knowledge, &laws, Effort::Low, goal))
    }

    /// By what the predicates mean, with the model's own functions unfolded. It may leave goals.
    pub fn by_meaning(&self, goal: &Goal, effort: Effort) -> Result<Progress> {
        let mut how = Auto { effort, ..Auto::relational() };
        how.simp.added = self.own_functions(goal);
        match relational::rel_auto(self.knowledge, &how, goal) {
            // An assumption such as `P is H` can be a rewrite that never ends. The search can still use it.
            Err(Error::Loop { .. }) => {
                let evaluated =
                    relational::use_shapes(self.knowledge, goal)?.then(|goal| simp(self.knowledge, &how.simp, goal))?;
                Ok(evaluated
                    .proof_by(|goal| search_goal(self.knowledge, &[], effort, goal))?
                    .map_or(evaluated, Progress::solved))
            }
            outcome => outcome,
        }
    }

    /// A counterexample to the claim. For a property of the condition it is one to the simplest
    /// consequence, which names its predicates.
    pub fn counterexample(&self, part: Part, claim: &Claim, effort: Effort) -> Result<Option<Counterexample>> {
        let (p, q) = (self.condition.unknown("P"), self.condition.unknown("Q"));
        let image = |predicate: &Term| Term::app(&self.condition.function, predicate);
        let binary = |name, left: &Term, right: &Term| call(self.knowledge, name, &[left, right]);
        let consequence = match part {
            Part::Idem => mk_forall(&p, &mk_eq(&image(&image(&p)?)?, &image(&p)?)?)?,
            Part::Mono => {
                let preserved =
                    mk_imp(&binary(constant::refines, &p, &q)?, &binary(constant::refines, &image(&p)?, &image(&q)?)?)?;
                mk_foralls(&[p, q], preserved)?
            }
            Part::Continuous => {
                let (whole, parts) =
                    (image(&binary(constant::choice, &p, &q)?)?, binary(constant::choice, &image(&p)?, &image(&q)?)?);
                mk_foralls(&[p, q], mk_eq(&whole, &parts)?)?
            }
            _ => claim.statement()?,
        };
        refute(self.knowledge, &mk_foralls(&self.condition.params, consequence)?, effort)
    }

    /// The definitions of the plain functions that the claim uses, apart from opaque ones.
    pub fn own_functions(&self, goal: &Goal) -> Vec<Fact> {
        self.knowledge.transparent_functions(&[&goal.claim])
    }
}
