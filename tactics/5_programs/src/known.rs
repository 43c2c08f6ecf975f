//! The laws of operators, and what is known of particular programs: triples, refinements and equations.
//! It must not know how a law is applied.

use crate::judgement::{Triple, by_law, call};
use crate::names::{constant, rules, theorem};
use peri_hol::logic::*;
use peri_hol::rewrite::{Rule, RuleSet};
use peri_hol::{Fact, Goal, Knowledge, Result};
use peri_kernel::{Kind, Term, Thm};
use std::sync::Arc;

pub struct Known<'k> {
    knowledge: &'k Knowledge,
    rules: RuleSet,
}

/// A premise `∀ xs • assumed ⟹ J(pre, program, post)`. Its parts may have loose bound variables.
pub struct Premise<'t> {
    pub assumed: Vec<&'t Term>,
    pub triple: Triple<'t>,
}

impl<'t> Premise<'t> {
    pub fn of(knowledge: &Knowledge, mut term: &'t Term) -> Option<Premise<'t>> {
        while let Some(Kind::Abs(_, body)) = as_forall(term).map(Term::kind) {
            term = body;
        }
        let mut assumed = Vec::new();
        while let Some((hypothesis, rest)) = as_imp(term).filter(|(it, _)| Triple::of(knowledge, it).is_some()) {
            assumed.push(hypothesis);
            term = rest;
        }
        Some(Premise { assumed, triple: Triple::of(knowledge, term)? })
    }
}

impl<'k> Known<'k> {
    /// The rule set, these facts and the goal's assumptions.
    pub fn new(knowledge: &'k Knowledge, facts: &[Fact], goal: &Goal) -> Known<'k> {
        let mut rules = knowledge.rule_set(rules::hoare);
        let assumptions =
            goal.assumptions.iter().map(|it| Fact::local(it.name.unwrap_or("this".into()), it.thm.clone()));
        assumptions.chain(facts.iter().rev().cloned()).for_each(|fact| rules.add_fact(fact));
        Known { knowledge, rules }
    }

    /// The rules that conclude the named constant, with the program as its second argument.
    fn about(&self, name: &str, program: &Term) -> Vec<Arc<Rule>> {
        let Ok(constant) = self.knowledge.constant(name) else { return Vec::new() };
        let fits = |rule: &Arc<Rule>| {
            let is_claim = as_constant(head(&rule.pattern)) == Some(constant) && is_true(&rule.replacement);
            is_claim && arguments(&rule.pattern).get(1).is_some_and(|own| rule.unmatched().extend(own, program))
        };
        let holes = split_function(constant.ty()).0.into_iter().map(|ty| Term::var("hole", ty));
        let claim = apply(&constant.term(), &Vec::from_iter(holes));
        claim.map_or(Vec::new(), |claim| self.rules.with_head_of(&claim).into_iter().filter(fits).collect())
    }

    /// A law has a premise about a program, or takes any postcondition. Any other rule is a triple.
    fn is_law(&self, rule: &Rule) -> bool {
        rule.premises.iter().any(|premise| Premise::of(self.knowledge, premise).is_some())
            || arguments(&rule.pattern).get(2).is_some_and(|post| rule.variables.contains(post))
    }

    /// Newest first.
    pub fn laws(&self, judgement: &str, program: &Term) -> Vec<Arc<Rule>> {
        self.about(judgement, program).into_iter().filter(|rule| self.is_law(rule)).collect()
    }

    /// The triples of the program, and what it refines.
    pub fn specifications(&self, judgement: &str, program: &Term) -> Vec<Arc<Rule>> {
        let triples = self.about(judgement, program).into_iter().filter(|rule| !self.is_law(rule));
        let is_particular = |rule: &Arc<Rule>| arguments(&rule.pattern).iter().all(|it| !rule.variables.contains(it));
        triples.chain(self.about(constant::refines, program).into_iter().filter(is_particular)).collect()
    }

    /// `⊢ program = other`
    pub fn equation(&self, program: &Term) -> Result<Option<Thm>> {
        self.rules.rewrite(&self.knowledge.signature, program)
    }

    /// `⊢ ∀ z • program(z) ⇒ allows(z)`, and `allows`: all that these specifications say of its observations.
    /// `observed` is the law that says so of a triple.
    pub fn observed(&self, program: &Term, specifications: &[Arc<Rule>], observed: &str) -> Result<(Term, Thm)> {
        let alphabet = as_type_app(program.ty()).and_then(|(_, args)| args.first().copied()).unwrap_or(program.ty());
        let observation = Term::var("%observation", alphabet);
        let seen = Thm::assume(&call(self.knowledge, constant::eval, &[program, &observation])?)?;
        let mut said = Vec::new();
        for rule in specifications {
            let mut found = rule.unmatched();
            if !arguments(&rule.pattern).get(1).is_some_and(|own| found.extend(own, program)) {
                continue;
            }
            let instance = rule.instance(&self.knowledge.signature, &mut found)?;
            let premises = std::iter::successors(as_imp(instance.concl()), |(_, rest)| as_imp(rest));
            let premises = Vec::from_iter(premises.take(rule.premises.len()).map(|(premise, _)| premise.clone()));
            let claim = eqt_elim(&premises.iter().try_fold(instance, |thm, _| undisch(&thm))?)?;
            let mut values = arguments(claim.concl());
            let law = if values.len() == 2 { theorem::refines_observed } else { observed };
            values.push(&observation);
            let thm = disch_all(&premises, by_law(self.knowledge, law, &values, &[&claim, &seen])?)?;
            said.push(with_plain_names(&found.missing(), thm)?);
        }
        let said = if said.is_empty() { seen.clone() } else { conj_all(&said)? };
        let allows = Term::lambda(&observation, said.concl())?;
        let applied = expand_top(&Term::app(&allows, &observation)?, &said)?;
        Ok((allows, generalize(&observation, &disch(seen.concl(), &applied)?)?))
    }
}

/// The theorem for all values of a rule's variables, under the names that its statement gave them.
fn with_plain_names(variables: &[Term], thm: Thm) -> Result<Thm> {
    variables.iter().rev().try_fold(thm, |thm, variable| {
        let name = as_var(variable).map_or("x", |name| name.as_str().trim_start_matches('?'));
        let plain = fresh_var(name.into(), variable.ty(), &Vec::from_iter(thm.hyps().iter().chain([thm.concl()])));
        generalize(&plain, &inst(&thm, &[(variable, &plain)])?)
    })
}
