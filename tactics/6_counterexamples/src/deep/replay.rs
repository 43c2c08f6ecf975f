//! Chaining the theorems of the rules along a run. It must not know how the run was found.

use super::rules::{Rule, Rules, parts};
use super::trace::Trace;
use super::ways::instance;
use crate::names::{constant, theorem};
use crate::refuter::Refuter;
use peri_budgets::limits::tick;
use peri_hol::arith::{Numbers, Sort, arith};
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::{Error, Goal, Result, unless_fatal};
use peri_horn::{Leg, Step, Value};
use peri_kernel::{Subst, Term, Thm, Type};

/// A leg of no more steps than this is gone through step by step.
const FEW_STEPS: i64 = 40;

/// Which round of a leg it is.
#[derive(Clone, Copy)]
enum Round<'t> {
    Number(i64),
    Any(&'t Term),
}

pub struct Replay<'r, 'k> {
    rules: &'r mut Rules<'k>,
    numbers: Numbers,
    /// What may be assumed: in a leap, that the round is one of it.
    scope: Goal,
    pub trace: Trace,
    /// The values of the variables of the last rule.
    pub values: Subst,
}

impl<'r, 'k> Replay<'r, 'k> {
    pub fn new(rules: &'r mut Rules<'k>, trace_type: Type) -> Result<Replay<'r, 'k>> {
        let (numbers, scope, values) = (Numbers::of(rules.unfolder.knowledge)?, Goal::new(mk_true()), Subst::default());
        Ok(Replay { rules, trace: Trace::new(numbers.clone(), trace_type), numbers, scope, values })
    }

    /// `false`, from the statement that the rules rest on.
    pub fn run(&mut self, legs: &[Leg]) -> Result<Thm> {
        legs.iter().try_fold(truth()?, |fact, leg| match leg.rounds {
            2.. if length(leg) > FEW_STEPS && leg.rounds > 8 => self.leap(fact, leg),
            _ => (0..leg.rounds).try_fold(fact, |fact, round| self.round(fact, leg, Round::Number(round))),
        })
    }

    fn rule(&self, step: &Step) -> &Rule {
        &self.rules.rules[step.obligation]
    }

    fn values(&self, step: &Step, round: Round<'_>) -> Result<Subst> {
        let term = |(x, value): (&Term, &Option<Value>)| {
            let (value, knowledge) =
                (value.unwrap_or(Value { first: 0, change: 0, scale: 1 }), &self.numbers.knowledge);
            Ok(match round {
                Round::Number(round) => (x.clone(), value.after(knowledge, x.ty(), round)?),
                Round::Any(round) => (x.clone(), value.after_term(knowledge, x.ty(), round)?),
            })
        };
        let terms = self.rule(step).variables.iter().zip(&step.values).map(term).collect::<Result<_>>()?;
        Ok(Subst { types: Vec::new(), terms })
    }

    fn round(&mut self, fact: Thm, leg: &Leg, round: Round<'_>) -> Result<Thm> {
        leg.steps.iter().try_fold(fact, |fact, step| {
            tick()?;
            self.values = self.values(step, round)?;
            let thm = self.rule(step).thm.subst(&self.values)?;
            let [guard, choice, source, _] = parts(thm.concl())?;
            let chosen = self.rule(step).chosen.clone();
            let premises = [self.prove(guard)?, self.choose(choice, &chosen)?, self.restate(&fact, source)?];
            for event in self.rule(step).events.clone() {
                self.trace.events.push(self.rules.unfolder.simplifier.normal_form(&event.subst(&self.values)?)?);
            }
            mp_all(thm.clone(), &premises)
        })
    }

    /// By induction on the number of rounds.
    fn leap(&mut self, fact: Thm, leg: &Leg) -> Result<Thm> {
        let numeral = |value: i64| self.numbers.numeral(Sort::Nat, &value.into());
        let (count, k) = (numeral(leg.rounds)?, Term::var("k", numeral(0)?.ty()));
        let (zero, next) = (numeral(0)?, self.numbers.call(constant::add, &[&k, &numeral(1)?])?);
        let first = self.rule(&leg.steps[0]).thm.concl().subst(&self.values(&leg.steps[0], Round::Any(&k))?)?;
        let reached = Term::lambda(&k, parts(&first)?[2])?;
        let at = |round: &Term| Ok::<_, Error>(Thm::beta(&Term::app(&reached, round)?)?);
        let (now, then, within) = (at(&k)?, at(&next)?, self.numbers.call(constant::lt, &[&k, &count])?);

        self.trace.end_list()?;
        self.scope = Goal::new(mk_true()).assuming(None, Thm::assume(&within)?);
        let after = self.round(now.eq_mp(&Thm::assume(now.sides()?.0)?)?, leg, Round::Any(&k))?;
        let after = then.sym()?.eq_mp(&self.restate(&after, rhs(&then)?)?)?;
        self.scope.assumptions.clear();
        let events = std::mem::take(&mut self.trace.events);
        self.trace.add_rounds(&count, &k, &events)?;

        let kept = generalize(&k, &disch_all(&[within, now.sides()?.0.clone()], after)?)?;
        let start = at(&zero)?.sym()?.eq_mp(&self.restate(&fact, rhs(&at(&zero)?)?)?)?;
        let rule = instance(&self.numbers.knowledge, theorem::leap, &[&reached, &count])?;
        Ok(at(&count)?.eq_mp(&mp_all(rule, [&kept, &start])?)?)
    }

    /// The same fact, with its arguments written as in `wanted`.
    fn restate(&mut self, fact: &Thm, wanted: &Term) -> Result<Thm> {
        let same =
            |(old, new): (&Term, &Term)| if old == new { Ok(Thm::refl(old)?) } else { self.prove(&mk_eq(old, new)?) };
        let equations =
            arguments(fact.concl()).into_iter().zip(arguments(wanted)).map(same).collect::<Result<Vec<_>>>()?;
        Ok(ap_terms(head(wanted), &equations)?.eq_mp(fact)?)
    }

    fn attempt(&mut self, claim: &Term) -> Result<Option<Thm>> {
        let equation = or_refl(self.rules.unfolder.simplifier.simplify(claim)?, claim)?;
        if is_true(rhs(&equation)?) {
            return eqt_elim(&equation).map(Some);
        }
        let goal = self.scope.with_claim(claim.clone());
        match unless_fatal(arith(&self.numbers.knowledge, &[], Effort::Normal, &goal))? {
            Some(progress) => progress.proof(),
            None => self.rules.unfolder.by_auto(&goal),
        }
    }

    fn prove(&mut self, claim: &Term) -> Result<Thm> {
        self.attempt(claim)?.ok_or_else(|| Error::shape("a step that holds", claim))
    }

    /// Proves `∃ variables • …`. Outside a leap the bounded search finds the values, and they are kept for the report.
    fn choose(&mut self, choice: &Term, variables: &[Term]) -> Result<Thm> {
        if variables.is_empty() || !self.scope.assumptions.is_empty() {
            return self.prove(choice);
        }
        let open = |body: Term, x: &Term| as_exists(&body).map_or(Ok(body.clone()), |predicate| body_at(predicate, x));
        let body = variables.iter().try_fold(choice.clone(), open)?;
        let exists = exists_intro_all(choice, variables, &Thm::assume(&body)?)?;
        let never =
            generalize_all(variables, &not_intro(&body, &contradiction(&Thm::assume(&mk_not(choice)?)?, &exists)?)?)?;
        let Some(found) = Refuter::new(self.rules.unfolder.knowledge, Effort::Low).run(never.concl())? else {
            return self.prove(choice);
        };
        self.values.terms.extend(variables.iter().cloned().zip(found.parameters.into_iter().map(|(_, value)| value)));
        by_contradiction(choice, &contradiction(&found.negation, &never)?)
    }
}

/// How many steps the leg stands for.
pub fn length(leg: &Leg) -> i64 {
    leg.rounds.saturating_mul(leg.steps.len().try_into().unwrap_or(i64::MAX))
}
