//! Deciding one claim: from each initial state it searches first, and proves only what the caller can use.
//! It must not know which tactic is at work.

use crate::actions::{Actions, Start};
use crate::claims::{Claim, Recursion, spawns};
use crate::evaluator::Evaluator;
use crate::finite_types::{constructors, split_all};
use crate::forecast::Forecast;
use crate::laws::{Laws, action_types, operand};
use crate::names::{constant, theorem};
use crate::obstacle::{Obstacle, Outcome};
use crate::reading::{rival_of, run_of};
use crate::replay::Replay;
use crate::structure::{Question, Side};
use crate::unrolling::in_arguments;
use crate::whole;
use peri_budgets::limits;
use peri_counterexamples::{Actor, Run};
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::steps::cases;
use peri_hol::{Fact, Goal, Knowledge, Progress};
use peri_kernel::{Term, Thm};
use peri_machines::{Demand, Extent, Fault, Refusals, State, Survey, System, Value};

/// One state of a network, and one of a sequential part, is allowed for so many steps of the limit on effort.
const EFFORT_PER_STATE: u64 = 25;
const EFFORT_PER_PART: u64 = 2_000;
/// A search at low effort gets this much less.
const BRIEF: u64 = 5;
/// Loops get this many times fewer sequential states: most are over unbounded data, and their error should come soon.
const LOOP_SHARE: usize = 10;
/// Likewise for all states, where a recursion may add a component with each call.
const NESTING_SHARE: usize = 10;

/// The claim about the actions that start in one state, and what the search says of it.
struct Case {
    claim: Claim,
    initial: Term,
    question: Question,
}

/// A proof that is still to be replayed.
enum Plan {
    Case(Box<Case>, Extent),
    Split(Progress, Vec<Plan>),
}

impl Plan {
    fn extents(&self) -> Vec<&Extent> {
        match self {
            Plan::Case(_, extent) => vec![extent],
            Plan::Split(_, plans) => plans.iter().flat_map(Plan::extents).collect(),
        }
    }
}

/// What the theorem of each case is made from.
#[derive(Clone, Copy)]
enum Basis {
    Replay,
    Trust,
}

enum Found {
    Holds(Plan),
    Fails(Box<Case>, Fault),
}

pub struct Checker<'k> {
    knowledge: &'k Knowledge,
    replay: Replay<'k>,
    claim: Claim,
    /// The variable for the initial state, and those that the goal has.
    initial: Term,
    fixed: Vec<Term>,
    /// Whether a recursion calls itself inside a parallel composition.
    is_nested: bool,
}

/// What the search has found.
pub struct Verdict(Vec<Found>);

impl<'k> Checker<'k> {
    /// None unless the claim is of a kind that machines decide. The `given` facts help to evaluate data.
    pub fn new(knowledge: &'k Knowledge, given: &[Fact], goal: &Goal, effort: Effort) -> Outcome<Option<Self>> {
        let Some(claim) = Claim::of(knowledge, &goal.claim) else { return Ok(None) };
        let Some(types) = action_types(knowledge, operand(&goal.claim, 0)?.ty()) else { return Ok(None) };
        let mut laws = Laws::new(Evaluator::new(knowledge, given, goal)?, types);
        let initial = fresh_var("st".into(), laws.state_type()?, &goal.terms());
        let allowance = limits::effort().max(limits::EFFORT) / if effort == Effort::Low { BRIEF } else { 1 };
        let most = |cost| usize::try_from(allowance / cost).unwrap_or(usize::MAX).min(u32::MAX as usize / 2);
        let share = if Recursion::in_claim(knowledge, &goal.claim) == Recursion::Processes { 1 } else { LOOP_SHARE };
        let is_nested = spawns(knowledge, &goal.claim);
        let most_states = most(EFFORT_PER_STATE) / if is_nested { NESTING_SHARE } else { 1 };
        let system = System::new(Actions::new(laws, most(EFFORT_PER_PART) / share), most_states);
        let refusals = if let Claim::Refines { refusals, .. } = claim { refusals } else { Refusals::Compared };
        let fixed = goal.terms().into_iter().flat_map(free_vars).collect();
        Ok(Some(Checker { knowledge, replay: Replay::new(system, refusals), claim, initial, fixed, is_nested }))
    }

    /// Lowers the limit on sequential states.
    pub fn cap_parts(&mut self, most: usize) {
        let limit = &mut self.replay.system.model.most_parts;
        *limit = most.min(*limit);
    }

    /// An equation is two refinements.
    fn parts(&self) -> Vec<Claim> {
        let Claim::Equal(left, right) = &self.claim else { return vec![self.claim.clone()] };
        let refinement = |(specification, implementation): (&Term, &Term)| Claim::Refines {
            specification: specification.clone(),
            implementation: implementation.clone(),
            refusals: Refusals::Compared,
        };
        [(left, right), (right, left)].map(refinement).into()
    }

    pub fn search(&mut self) -> Outcome<Verdict> {
        let mut found = Vec::new();
        for claim in self.parts() {
            let mut goal = Goal::new(self.statement(&claim, &self.initial.clone())?);
            goal.variables.extend(self.fixed.iter().chain([&self.initial]).cloned());
            found.push(self.search_from(&claim, &goal).map_err(|obstacle| match obstacle {
                Obstacle::States(most) if self.is_nested => Obstacle::NestedStates(most),
                other => other,
            })?);
        }
        Ok(Verdict(found))
    }

    /// With these limits on sequential states and on all states, for a checker that has not searched yet.
    pub fn within(self, most_parts: usize, most_states: usize) -> Self {
        let system = System::new(Actions::new(self.replay.system.model.laws, most_parts), most_states);
        Checker { replay: Replay::new(system, self.replay.refusals), ..self }
    }

    /// The system of an action, its state when it starts with unknown values of the variables, and those values.
    pub fn into_system(mut self, action: &Term) -> Outcome<(System<Actions<'k>>, State, Value)> {
        let mut goal = Goal::new(self.statement(&Claim::Deterministic(action.clone()), &self.initial.clone())?);
        goal.variables.extend(self.fixed.iter().chain([&self.initial]).cloned());
        let opened = split_all(self.knowledge, &goal, &|goal| self.unknown_in(&goal.claim, |count| count == 1))?;
        let initial = operand(operand(&opened.goals.first().unwrap_or(&goal).claim, 0)?, 1)?;
        let start = self.start(initial, action)?;
        let initial = Value(self.replay.system.model.terms.number(initial.clone()));
        Ok((self.replay.system, start.state, initial))
    }

    fn started(&mut self, initial: &Term, action: &Term) -> Outcome<Term> {
        self.replay.system.model.laws.term(constant::started, &[initial, action])
    }

    /// The claim, about the actions that start in one state.
    fn statement(&mut self, claim: &Claim, initial: &Term) -> Outcome<Term> {
        let (name, operands) = match claim {
            Claim::Refines { specification, implementation, .. } => {
                let sides = [self.started(initial, specification)?, self.started(initial, implementation)?];
                (constant::conforms, [self.replay.strictness()].into_iter().chain(sides).collect())
            }
            Claim::Equal(action, _) | Claim::Deterministic(action) => {
                (constant::Deterministic, vec![self.started(initial, action)?])
            }
        };
        self.replay.system.model.laws.term(name, &Vec::from_iter(&operands))
    }

    /// A variable of the initial state in the term, with so many constructors.
    fn unknown_in(&self, term: &Term, count: impl Fn(usize) -> bool) -> Option<Term> {
        let is_wanted = |x: &Term| constructors(self.knowledge, x.ty()).is_some_and(|all| count(all.len()));
        free_vars(term).into_iter().find(|x| !self.fixed.contains(x) && is_wanted(x))
    }

    /// Records are opened at once. Other values are gone through only if the action turns out to read them.
    fn search_from(&mut self, claim: &Claim, goal: &Goal) -> Outcome<Found> {
        let record_in = |goal: &Goal| self.unknown_in(&goal.claim, |count| count == 1);
        let split = if record_in(goal).is_some() {
            split_all(self.knowledge, goal, &record_in)?
        } else {
            match self.search_case(claim, operand(operand(&goal.claim, 0)?, 1)?) {
                Err(Obstacle::Unknown(term)) => match self.unknown_in(&term, |_| true) {
                    Some(variable) => cases(self.knowledge, &variable, goal)?,
                    None => self.by_values(&term, goal)?.ok_or(Obstacle::Unknown(term))?,
                },
                outcome => return outcome,
            }
        };
        let (mut plans, mut shortest) = (Vec::new(), None);
        for case in &split.goals {
            match self.search_from(claim, case)? {
                Found::Holds(plan) => plans.push(plan),
                fault => shortest = shortest.into_iter().chain([fault]).min_by_key(length),
            }
        }
        Ok(shortest.unwrap_or(Found::Holds(Plan::Split(split, plans))))
    }

    /// Goes through the values of a variable of the initial state in the term, such as a set over a finite type.
    fn by_values(&mut self, term: &Term, goal: &Goal) -> Outcome<Option<Progress>> {
        for variable in free_vars(term).iter().filter(|x| !self.fixed.contains(x) && goal.claim.has_free(x)) {
            if let Some(split) = self.replay.system.model.laws.data.by_values(variable, goal)? {
                return Ok(Some(split));
            }
        }
        Ok(None)
    }

    fn start(&mut self, initial: &Term, action: &Term) -> Outcome<Start> {
        let started = self.started(initial, action)?;
        self.replay.system.model.start(&mut self.replay.system.table, &started)
    }

    fn search_case(&mut self, claim: &Claim, initial: &Term) -> Outcome<Found> {
        let (specification, implementation, demand): (_, _, fn(State) -> Demand) = match claim {
            Claim::Refines { specification, implementation, refusals: Refusals::Compared }
                if self.knowledge.signature.has_head(specification, constant::CDF) =>
            {
                (None, implementation, |_| Demand::DeadlockFree)
            }
            Claim::Refines { specification, implementation, .. } => (Some(specification), implementation, Demand::Like),
            Claim::Equal(action, _) | Claim::Deterministic(action) => (None, action, Demand::Agreeing),
        };
        let mut side = |action| self.start(initial, action).and_then(|start| Side::new(&mut self.replay, start));
        let (specification, implementation) = (specification.map(&mut side).transpose()?, side(implementation)?);
        let mut question = Question { specification, implementation, demand };
        let survey = question.search(&mut self.replay, initial)?;
        let case = Box::new(Case { claim: claim.clone(), initial: initial.clone(), question });
        Ok(match survey {
            Survey::Holds(extent) => Found::Holds(Plan::Case(case, extent)),
            Survey::Fails(fault) => Found::Fails(case, fault),
        })
    }

    /// `⊢ statement = the same about the states of machines`
    fn as_states(&mut self, case: &Case) -> Outcome<Thm> {
        let statement = self.statement(&case.claim, &case.initial)?;
        in_arguments(&statement, &mut |place, _| {
            Ok(match (place, &case.question.specification) {
                (0, _) => Some(case.question.implementation.equation(&mut self.replay)?),
                (1, Some(specification)) => Some(specification.equation(&mut self.replay)?),
                (1, None) => Some(self.replay.by(theorem::started_CDF, &[&case.initial], &[])?),
                _ => None,
            })
        })
    }

    fn carry_out(&mut self, plan: &Plan, basis: Basis) -> Outcome<Thm> {
        match (plan, basis) {
            (Plan::Split(split, plans), _) => {
                let proofs = plans.iter().map(|plan| self.carry_out(plan, basis)).collect::<Outcome<Vec<_>>>()?;
                Ok(split.justify(&proofs)?)
            }
            (Plan::Case(case, extent), Basis::Replay) => {
                let thm = case.question.prove(&mut self.replay, extent)?;
                Ok(self.as_states(case)?.sym()?.eq_mp(&thm)?)
            }
            (Plan::Case(case, extent), Basis::Trust) => {
                let statement = self.statement(&case.claim, &case.initial)?;
                let pair = (case.question.spec(&mut self.replay), case.question.implementation.state);
                whole::trusted(&mut self.replay, pair, extent, &statement)
            }
        }
    }

    /// The law that leads from the states to the claim, and the one that leads to its negation.
    fn laws_of(claim: &Claim) -> (&'static str, &'static str) {
        match claim {
            Claim::Refines { refusals: Refusals::Compared, .. } => (theorem::refines_by_states, theorem::refines_fails),
            Claim::Refines { .. } => (theorem::trace_refines_by_states, theorem::trace_refines_fails),
            _ => (theorem::Deterministic_by_states, theorem::Deterministic_fails),
        }
    }

    /// The claim, if it holds.
    pub fn prove(&mut self, verdict: &Verdict) -> Outcome<Option<Thm>> {
        let plans = verdict.0.iter().map(|found| if let Found::Holds(plan) = found { Some(plan) } else { None });
        let Some(plans) = plans.collect::<Option<Vec<_>>>() else { return Ok(None) };
        let forecast = Forecast::of(plans.iter().flat_map(|plan| plan.extents()));
        match forecast.attempt(self.knowledge.exploration.trusts_search, || self.conclude(&plans, Basis::Replay))? {
            Some(proof) => Ok(proof),
            None => self.conclude(&plans, Basis::Trust),
        }
    }

    /// The claim, from a plan for each of its parts.
    fn conclude(&mut self, plans: &[&Plan], basis: Basis) -> Outcome<Option<Thm>> {
        let mut proofs = Vec::new();
        for (claim, plan) in self.parts().iter().zip(plans) {
            let from_each_state = generalize(&self.initial.clone(), &self.carry_out(plan, basis)?)?;
            proofs.push(self.replay.by(Self::laws_of(claim).0, &[], &[&from_each_state])?);
        }
        match &proofs[..] {
            [one_way, other_way] => self.replay.by(theorem::equal_by_refinement, &[], &[one_way, other_way]).map(Some),
            _ => Ok(proofs.pop()),
        }
    }

    /// The negation of the claim and a shortest run that shows it, if it fails.
    pub fn refute(&mut self, verdict: Verdict) -> Outcome<Option<(Thm, Run)>> {
        let shortest = verdict.0.into_iter().enumerate().min_by_key(|(_, found)| length(found));
        let Some((part, Found::Fails(case, fault))) = shortest else { return Ok(None) };
        let (denial, fault, rival) = match (&case.claim, &case.question.specification) {
            (Claim::Deterministic(_), _) => self.replay.is_not_deterministic(fault)?,
            (_, Some(specification)) => (self.replay.does_not_refine(specification.state, &fault)?, fault, None),
            (_, None) => (self.replay.is_not_deadlock_free(&fault)?, fault, None),
        };
        let denial = eqf_elim(&self.as_states(&case)?.trans(&eqf_intro(&denial)?)?)?;
        let denial = self.replay.by(Self::laws_of(&case.claim).1, &[], &[&denial])?;
        let reduction = case.question.implementation.reduction.as_deref();
        let mut run = run_of(&mut self.replay, &fault, &case.initial, reduction)?;
        if let Some(story) = &mut run.story {
            story.rival = rival.and_then(|seen| rival_of(&self.replay, seen));
        }
        let (law, actor) = match (&self.claim, part) {
            (Claim::Equal(..), 0) => (theorem::equal_fails_right, Actor::Right),
            (Claim::Equal(..), _) => (theorem::equal_fails_left, Actor::Left),
            _ => return Ok(Some((denial, run))),
        };
        Ok(Some((self.replay.by(law, &[], &[&denial])?, Run { actor, ..run })))
    }
}

/// The number of events in the counterexample.
fn length(found: &Found) -> usize {
    match found {
        Found::Holds(_) => usize::MAX,
        Found::Fails(_, fault) => fault.length(),
    }
}
