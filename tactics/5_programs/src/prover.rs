//! Proving a plain condition, with the model's own functions unfolded. It must not know where conditions come from.

use crate::conditions::Condition;
use crate::names::{constant, rules, types};
use crate::states::simplifier;
use peri_hol::auto::Auto;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::simp::Simplifier;
use peri_hol::steps::cases;
use peri_hol::{Goal, Knowledge, Progress, Result, unless_fatal};
use peri_kernel::{Subst, Term, Thm};
use peri_relations::rel_auto;
use rustc_hash::FxHashMap;

pub struct Prover<'k> {
    pub knowledge: &'k Knowledge,
    pub goal: &'k Goal,
    pub how: Auto,
    unfolder: Simplifier<'k>,
    /// For the statements that were tried: the proof, or the effort that was not enough.
    tried: FxHashMap<Vec<Term>, std::result::Result<Thm, Effort>>,
}

impl<'k> Prover<'k> {
    /// For conditions whose functions are among those of the goal and of `others`.
    pub fn new(knowledge: &'k Knowledge, how: &Auto, goal: &'k Goal, others: &[&Term]) -> Prover<'k> {
        let mut how = how.clone();
        how.simp.sets.push(rules::condition_rules);
        how.simp.added.extend(knowledge.transparent_functions(&[&goal.terms(), others].concat()));
        Prover { knowledge, goal, unfolder: simplifier(knowledge, &how.simp), how, tried: FxHashMap::default() }
    }

    /// With the model's functions unfolded.
    pub fn unfolded(&mut self, term: &Term) -> Result<Term> {
        self.unfolder.normal_form(term)
    }

    /// The assumptions of the goal, apart from those about predicates that none of `terms` mentions.
    pub fn scope(&self, terms: &[&Term]) -> Goal {
        let is_predicate = |it: &Term| self.knowledge.signature.type_arguments(it.ty(), types::expr).is_some();
        let mut goal = self.goal.clone();
        goal.assumptions.retain(|assumption| {
            let claim = assumption.thm.concl();
            let is_shared = |x: &Term| is_predicate(x) && terms.iter().any(|term| term.has_free(x));
            !any_part(claim, is_predicate) || free_vars(claim).iter().any(is_shared)
        });
        goal
    }

    /// The condition as a goal, once its unknowns have these values. Its claim still has their redexes.
    pub fn goal_of(&self, condition: &Condition, values: &Subst) -> Result<Goal> {
        let mut goal = self.scope(&Vec::from_iter(condition.premises.iter().chain([&condition.claim])));
        goal.claim = condition.claim.subst(values)?;
        goal.variables.extend(condition.variables.iter().cloned());
        for premise in &condition.premises {
            for part in conjuncts(&beta_rule(Thm::assume(&premise.subst(values)?)?)?)? {
                let is_new = goal.assumptions.iter().all(|it| it.thm.concl() != part.concl());
                goal = if is_new && !is_true(part.concl()) { goal.assuming(None, part) } else { goal };
            }
        }
        Ok(goal)
    }

    pub fn prove(&mut self, goal: &Goal, effort: Effort) -> Result<Option<Thm>> {
        let key = Vec::from_iter(goal.terms().into_iter().cloned());
        let assumed = |thm: &Thm| goal.assumptions.iter().rev().fold(thm.clone(), |thm, it| it.thm.prove_hyp(&thm));
        match self.tried.get(&key) {
            Some(Ok(thm)) => return Ok(Some(assumed(thm))),
            Some(Err(failed)) if *failed >= effort => return Ok(None),
            _ => {}
        }
        // The proof is to rest on the statements of the assumptions, however those were derived.
        let mut plain = goal.clone();
        for assumption in &mut plain.assumptions {
            assumption.thm = Thm::assume(assumption.thm.concl())?;
        }
        let proof = unless_fatal(self.prove_anew(plain, effort))?.flatten();
        self.tried.insert(key, proof.clone().ok_or(effort));
        Ok(proof.as_ref().map(assumed))
    }

    fn prove_anew(&mut self, mut goal: Goal, effort: Effort) -> Result<Option<Thm>> {
        for assumption in &mut goal.assumptions {
            let is_rule = self.how.simp.added.iter().any(|fact| fact.thm.concl() == assumption.thm.concl());
            if !is_rule {
                assumption.thm = self.unfolder.simplify_thm(&assumption.thm)?;
            }
        }
        let equation = or_refl(self.unfolder.simplify(&goal.claim)?, &goal.claim)?;
        let how = Auto { effort, ..self.how.clone() };
        let search =
            |goal: &Goal| taken_apart(self.knowledge, goal)?.proof_by(|it| rel_auto(self.knowledge, &how, it)?.proof());
        let proof = peri_horn::prove(self.knowledge, &goal.with_claim(rhs(&equation)?.clone()), &search)?.ok();
        Ok(proof.map(|thm| equation.sym()?.eq_mp(&thm)).transpose()?)
    }
}

/// The cases of the variables that the goal takes something from, as in `x - 1` and `tail(s)`, and of the lists that
/// are not empty. Recursive equations and the laws of rings then apply, since no subtraction can stop at zero.
fn taken_apart(knowledge: &Knowledge, goal: &Goal) -> Result<Progress> {
    const MOST: usize = 2;
    let (signature, mut subjects) = (&knowledge.signature, Vec::new());
    goal.claim.visit(&mut |part| {
        let is = |name| signature.has_head(part, name);
        let subject = match arguments(part)[..] {
            [x, one] if is(constant::sub) && signature.as_nat_numeral(one) == Some(1_u8.into()) => Some(x),
            [s] if is(constant::head) || is(constant::tail) => Some(s),
            _ => None,
        };
        subjects.extend(subject.filter(|it| goal.variables.contains(it) && !subjects.contains(*it)).cloned());
        true
    });
    for denied in goal.assumptions.iter().filter_map(|it| as_not(it.thm.concl())?.as_equation()) {
        let is_list = signature.has_head(denied.1, constant::Nil) && goal.variables.contains(denied.0);
        subjects.extend((is_list && !subjects.contains(denied.0)).then(|| denied.0.clone()));
    }
    let split = |progress: Progress, subject: &Term| progress.then(|goal| cases(knowledge, subject, goal));
    subjects.iter().take(MOST).try_fold(Progress::unchanged(goal.clone()), split)
}

/// The statement of the condition with these values, from a proof of its goal.
pub fn close(condition: &Condition, values: &Subst, thm: &Thm) -> Result<Thm> {
    let premises = condition.premises.iter().map(|it| it.subst(values)).collect::<peri_kernel::Result<Vec<_>>>()?;
    generalize_all(&condition.variables, &disch_all(&premises, thm.clone())?)
}
