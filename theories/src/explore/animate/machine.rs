//! Running a process until it needs an event. It must not know what the user is shown.
//!
//! The operators of Circus are run by their structure. Any other action is
//! run by its calculated contract, so a user's own operators and contracts need nothing more.

use super::alphabet::{at, parts_of};
use super::names::{constant, rules, theorem};
use super::process::{Branch, Offer, Outcome, Process};
use peri_kernel::Term;
use peri_tactics::evaluation::Values;
use peri_tactics::logic::*;
use peri_tactics::rdes::Calculator;
use peri_tactics::relational::unfold;
use peri_tactics::rewrite::Rule;
use peri_tactics::simp::Simp;
use peri_tactics::{Error, Fact, Goal, Knowledge, Result, limits};

/// The limits between two events: on how often recursions unfold, on how many guards depend on unknown
/// values, and on how many ways the action can go.
const MAX_UNFOLDINGS: usize = 2_000;
const MAX_DOUBTS: usize = 200;
const MAX_BRANCHES: usize = 2_000;

const STRUCTURAL: &[&str] = &[
    constant::seq,
    constant::choice,
    constant::Inf,
    constant::cond,
    constant::ite,
    constant::extchoice,
    constant::ExtChoice,
    constant::action_mu,
    constant::theory_mu,
    constant::interleave,
    constant::sync_with,
    constant::parallel,
    constant::Interleave,
    constant::Sync,
    constant::Parallel,
    constant::hide,
    constant::rename,
    constant::interrupt,
    constant::scoped,
    constant::outer_action,
    constant::at_state,
    constant::Expr,
];

pub(super) struct Machine<'k> {
    pub values: Values<'k>,
    calculator: Calculator<'k>,
    /// The recursions that are being unfolded, each with its state.
    path: Vec<(Term, Term)>,
    unfoldings: usize,
    doubts: usize,
    internal_choices: usize,
}

pub(super) fn refusal(reason: &str) -> Error {
    Error::Inapplicable { tactic: ":animate", reason: reason.to_owned() }
}

impl<'k> Machine<'k> {
    pub fn new(knowledge: &'k Knowledge, terms: &[&Term]) -> Result<Machine<'k>> {
        let (values, calculator) =
            (Values::new(knowledge, terms), Calculator::new(knowledge, &[], &Goal::new(mk_true()))?);
        Ok(Machine { values, calculator, path: Vec::new(), unfoldings: 0, doubts: 0, internal_choices: 0 })
    }

    pub fn settle(&mut self, process: &Process) -> Result<Vec<Branch>> {
        limits::tick()?;
        let branches = match process {
            Process::Start { action, state } => self.start(action, state)?,
            Process::Within { behaviour, state, trace } => self.within(behaviour, state, trace)?,
            Process::Then(first, second) => self.sequence(first, second)?,
            Process::Parallel(sides, wiring) => self.in_parallel(sides, wiring.as_deref())?,
            Process::Interrupted(sides) => {
                let [main, handler] = &**sides;
                let interruptible = |next| Process::Interrupted(Box::new([next, handler.clone()]));
                let mains = self.settle(main)?.into_iter().map(|branch| branch.within(interruptible)).collect();
                either_offer(mains, self.settle(handler)?, None)
            }
            Process::Hidden(inner, events) => self.hiding(inner, events)?,
            Process::Renamed(inner, relation) => self.renaming(inner, relation)?,
            Process::Viewed(inner, view) => self.viewing(inner, view)?,
            Process::Settled(branch) => vec![(**branch).clone()],
        };
        if branches.len() > MAX_BRANCHES { Err(refusal("the action can go too many ways")) } else { Ok(branches) }
    }

    fn run(&mut self, action: &Term, state: &Term) -> Result<Vec<Branch>> {
        self.settle(&Process::Start { action: action.clone(), state: state.clone() })
    }

    fn operator(&self, action: &Term) -> Option<&'static str> {
        STRUCTURAL.iter().copied().find(|name| self.values.knowledge.signature.has_head(action, name))
    }

    fn start(&mut self, action: &Term, state: &Term) -> Result<Vec<Branch>> {
        let started = |action: &Term| Process::Start { action: action.clone(), state: state.clone() };
        match (self.operator(action).unwrap_or_default(), &arguments(action)[..]) {
            (constant::seq, [.., first, second]) => self.sequence(&started(first), second),
            (constant::interleave, [.., left, right]) => self.in_parallel(&[started(left), started(right)], None),
            (name @ (constant::sync_with | constant::parallel), parts) => {
                let network = self.pair(name, parts, state)?;
                self.settle(&network)
            }
            (name @ (constant::Interleave | constant::Sync | constant::Parallel), parts) => {
                let network = self.family(name, parts, state)?;
                self.settle(&network)
            }
            (constant::hide, [inner, events]) => self.hiding(&started(inner), events),
            (constant::rename, [inner, relation]) => self.renaming(&started(inner), relation),
            (constant::interrupt, [main, handler]) => {
                self.settle(&Process::Interrupted(Box::new([started(main), started(handler)])))
            }
            (constant::scoped, [body]) => self.enter_scope(body, state),
            (constant::at_state, [.., family]) => self.run(&body_at(family, state)?, state),
            (constant::outer_action, [outer]) => self.leave_scope(outer, state),
            (constant::extchoice, [.., left, right]) => {
                Ok(either_offer(self.run(left, state)?, self.run(right, state)?, Some(state)))
            }
            (constant::ExtChoice, [.., range, family]) => self.input(range, family, state),
            (constant::action_mu | constant::theory_mu, [.., body]) => {
                self.recursion(action, &body_at(body, action)?, state)
            }
            (constant::choice, [left, right]) => {
                self.internal_choices += 1;
                Ok([self.run(left, state)?, self.run(right, state)?].concat())
            }
            (constant::Inf, [range, family]) => {
                self.internal_choices += 1;
                Ok(self.members(range, family, state)?.into_iter().flat_map(|(_, branches)| branches).collect())
            }
            (constant::ite, [condition, yes, no]) => self.conditional(condition, [yes, no], state),
            (constant::cond, [yes, guard, no]) => {
                let (knowledge, guard_at) =
                    (self.values.knowledge, self.values.knowledge.constant(constant::guard_at)?);
                let class = split_function(guard_at.ty()).0[0];
                let trace = parts_of(knowledge, action.ty()).map(|[trace, ..]| trace);
                let dictionary = trace.and_then(|trace| knowledge.signature.dictionary(at(class, trace)));
                self.conditional(&apply_constant(guard_at, dictionary.iter().chain([*guard, state]))?, [yes, no], state)
            }
            (constant::Expr, _) if let Some(by_state) = self.by_first_state(action)? => self.run(&by_state, state),
            _ => match self.process_call(action)? {
                Some((call, body)) => self.recursion(&call, &body, state),
                None => self.other(action, state),
            },
        }
    }

    /// A call whose arguments read the state, as a function of the state in which it starts.
    fn by_first_state(&self, action: &Term) -> Result<Option<Term>> {
        let (knowledge, law) = (self.values.knowledge, theorem::of_state_at_state);
        let Ok(thm) = knowledge.theorem(law) else { return Ok(None) };
        let Some(rule) = Rule::equations(&Fact::generic(law.into(), thm))?.pop() else { return Ok(None) };
        let equation = Simp::relational().simplifier(knowledge).rewrite(&rule, action)?;
        equation.map(|equation| rhs(&equation).cloned()).transpose()
    }

    /// If the action calls a `process`: the call with values for its arguments, and the body there.
    fn process_call(&mut self, action: &Term) -> Result<Option<(Term, Term)>> {
        let knowledge = self.values.knowledge;
        let Some(process) = as_constant(head(action)) else { return Ok(None) };
        let Some(equation) = knowledge.recursion(process).and_then(|it| it.equation(process)) else { return Ok(None) };
        let mut call = head(action).clone();
        for argument in arguments(action) {
            let is_action = parts_of(knowledge, argument.ty()).is_some();
            call = Term::app(&call, &if is_action { argument.clone() } else { self.values.value(argument)? })?;
        }
        for rule in Rule::equations(&Fact::generic(process.name(), equation.clone()))? {
            if let Some(found) = rule.matches(&call) {
                let body = rule.replacement.subst(&found.subst())?;
                return Ok(Some((call, body)));
            }
        }
        Ok(None)
    }

    /// An action whose operator has a definition or a contract law.
    fn other(&mut self, action: &Term, state: &Term) -> Result<Vec<Branch>> {
        let knowledge = self.values.knowledge;
        let is_primitive = [constant::contract, constant::behaviour]
            .iter()
            .any(|name| self.values.knowledge.signature.has_head(action, name));
        let has_law = !knowledge.rule_set(rules::rdes).with_head_of(action).is_empty();
        let step = match reduce_head(action)? {
            None if !is_primitive => unfold(knowledge, action)?,
            reduced => reduced,
        };
        if let Some(next) = step.as_ref().map(rhs).transpose()?.filter(|next| !has_law || self.operator(next).is_some())
        {
            return self.run(next, state);
        } else if !has_law && !is_primitive {
            // A recursive function unfolds only once its arguments are values.
            let values = arguments(action).into_iter().map(|it| self.values.value(it)).collect::<Result<Vec<_>>>()?;
            let computed = apply(head(action), &values)?;
            if computed != *action {
                return self.run(&computed, state);
            }
        }
        let calculated = self.calculator.behaviour(action)?;
        self.within(rhs(&calculated)?, state, &[])
    }

    fn conditional(&mut self, condition: &Term, actions: [&Term; 2], state: &Term) -> Result<Vec<Branch>> {
        let mut branches = Vec::new();
        for (condition, action) in [condition.clone(), mk_not(condition)?].into_iter().zip(actions) {
            for case in self.values.solve(&[condition], &[])? {
                self.doubts += usize::from(!case.conditions.is_empty());
                if self.doubts > MAX_DOUBTS {
                    return Err(refusal("too much depends on values that are not known; give them with `from`"));
                }
                branches.extend(self.run(action, state)?.into_iter().map(|branch| branch.given(&case.conditions)));
            }
        }
        Ok(branches)
    }

    /// Coming back to the same place in the same state, with no event between, is divergence.
    fn recursion(&mut self, action: &Term, unfolded: &Term, state: &Term) -> Result<Vec<Branch>> {
        let place = (action.clone(), state.clone());
        if self.path.contains(&place) {
            return Ok(vec![Branch::new(state, Outcome::Diverges)]);
        }
        self.count_round()?;
        self.path.push(place);
        let branches = self.run(unfolded, state);
        self.path.pop();
        branches
    }

    pub fn count_round(&mut self) -> Result<()> {
        self.unfoldings += 1;
        if self.unfoldings > MAX_UNFOLDINGS {
            return Err(refusal("a loop has gone round 2,000 times without an event, so it may diverge"));
        }
        Ok(())
    }

    fn sequence(&mut self, first: &Process, second: &Term) -> Result<Vec<Branch>> {
        let mut branches = Vec::new();
        for branch in self.settle(first)? {
            match branch.outcome {
                Outcome::Ends => {
                    branches.extend(
                        self.run(second, &branch.state)?.into_iter().map(|next| next.given(&branch.conditions)),
                    );
                }
                _ => branches.push(branch.within(|next| Process::Then(Box::new(next), second.clone()))),
            }
        }
        Ok(branches)
    }

    /// The branches of `family` at each member of `range`, or at an unknown one, with its unknowns.
    fn members(&mut self, range: &Term, family: &Term, state: &Term) -> Result<Vec<(Vec<Term>, Vec<Branch>)>> {
        let index = self.values.argument(family)?;
        let membership = self.is_member(&index, range)?;
        let mut members = Vec::new();
        for case in self.values.solve(&[membership], &free_vars(&index))? {
            let index = case.apply(&index)?;
            let branches = self.run(&Term::app(family, &index)?, state)?;
            let unknowns = free_vars(&index).into_iter().filter(|x| !range.has_free(x)).collect();
            members.push((unknowns, branches.into_iter().map(|branch| branch.given(&case.conditions)).collect()));
        }
        Ok(members)
    }

    /// `□ v ∈ range • family(v)`: what was a condition of a branch becomes one of its offers.
    fn input(&mut self, range: &Term, family: &Term, state: &Term) -> Result<Vec<Branch>> {
        let (choices_before, members) = (self.internal_choices, self.members(range, family, state)?);
        let (is_chosen, mut all, mut branches) = (self.internal_choices > choices_before, Vec::new(), Vec::new());
        let is_stable = members.iter().all(|(_, own)| own.iter().any(Branch::is_stable));
        if is_chosen && members.iter().all(|(_, own)| own.iter().any(|it| it.is_stable() && it.offers().is_empty())) {
            branches.push(Branch::new(state, Outcome::Waits { offers: Vec::new(), is_stable }));
        }
        for (inputs, branch) in members.iter().flat_map(|(inputs, own)| own.iter().map(move |branch| (inputs, branch)))
        {
            branches.extend(matches!(branch.outcome, Outcome::Ends | Outcome::Diverges).then(|| branch.clone()));
            all.extend(branch.offers().iter().cloned().map(|offer| Offer {
                inputs: [&inputs[..], &offer.inputs].concat(),
                conditions: [&branch.conditions[..], &offer.conditions].concat(),
                may_be_refused: offer.may_be_refused || is_chosen,
                ..offer
            }));
        }
        branches.push(Branch::new(state, Outcome::Waits { offers: all, is_stable }));
        Ok(branches)
    }
}

/// The first event of either side decides between them. They wait in `state`, or else in that of the left.
fn either_offer(lefts: Vec<Branch>, rights: Vec<Branch>, state: Option<&Term>) -> Vec<Branch> {
    let is_over = |branch: &&Branch| !matches!(branch.outcome, Outcome::Waits { .. });
    let mut branches: Vec<Branch> = lefts.iter().chain(&rights).filter(is_over).cloned().collect();
    for (left, right) in lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right))) {
        let (offers, is_stable) = ([left.offers(), right.offers()].concat(), left.is_stable() && right.is_stable());
        if left.outcome != Outcome::Diverges && right.outcome != Outcome::Diverges {
            let both = Branch::new(state.unwrap_or(&left.state), Outcome::Waits { offers, is_stable });
            branches.push(both.given(&right.conditions).given(&left.conditions));
        }
    }
    branches
}
