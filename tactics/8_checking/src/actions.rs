//! From what the user wrote to the states of a machine, each with the theorem that they are equal.
//! It must not know how states move.

use crate::laws::{Laws, operand};
use crate::names::{constant, theorem};
use crate::obstacle::{Growth, Obstacle, Outcome};
use crate::unrolling::{Unroller, in_arguments};
use peri_budgets::limits;
use peri_hol::Fact;
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_kernel::{Kind, Term, Thm};
use peri_machines::{Event, Node, Numbering, Operator, Roles, State, Table, Value, Written};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The law by which `started(s, …)` goes into each operator.
pub const STARTS: &[(&str, &str)] = &[
    (constant::Skip, theorem::started_Skip),
    (constant::Stop, theorem::started_Stop),
    (constant::Chaos, theorem::started_Chaos),
    (constant::assigns_C, theorem::started_assigns),
    (constant::at_state, theorem::started_at_state),
    (constant::choice, theorem::started_choice),
    (constant::extchoice, theorem::started_extchoice),
    (constant::seq, theorem::started_seq),
    (constant::hide, theorem::started_hide),
    (constant::rename, theorem::started_rename),
    (constant::interrupt, theorem::started_interrupt),
    (constant::interleave, theorem::started_interleave),
    (constant::sync, theorem::started_sync),
    (constant::sync_with, theorem::started_sync_with),
    (constant::parallel, theorem::started_parallel),
];

/// The operators that have a condition, with the laws for where it holds and where it does not.
const CONDITIONS: &[(&str, &str, &str)] = &[
    (constant::cond, theorem::started_then, theorem::started_else),
    (constant::guard, theorem::started_open, theorem::started_shut),
];

/// A state, and `⊢ started(s, action) = its term`.
#[derive(Clone)]
pub struct Start {
    pub state: State,
    pub equation: Thm,
}

/// What it takes to notice a loop with no event.
#[derive(Default)]
pub struct Loops {
    /// The terms `started(s, action)` that are being worked out, outermost first.
    pub path: Vec<Term>,
    /// `⊢ started(s, action) = Chaos`, for some of those.
    pub diverging: Vec<Thm>,
    pub endings: FxHashMap<State, Rc<[Value]>>,
    pub depth: usize,
}

/// The model that floor 7 searches. Its events, values, written parts and operators are numbered terms.
pub struct Actions<'k> {
    pub laws: Laws<'k>,
    pub terms: Numbering<Term>,
    /// The call that a state began as, if any.
    pub names: FxHashMap<State, Term>,
    unroller: Unroller,
    pub most_parts: usize,
    /// None while it is being worked out.
    starts: FxHashMap<Term, Option<Start>>,
    pub loops: Loops,
    states: FxHashMap<State, Term>,
    pub(crate) hidden: FxHashMap<(Operator, Event), bool>,
    pub(crate) roles: FxHashMap<(Operator, Event), Roles>,
    pub(crate) renamings: FxHashMap<(Operator, Event), (Vec<Event>, Thm)>,
}

impl<'k> Actions<'k> {
    pub fn new(laws: Laws<'k>, most_parts: usize) -> Self {
        let (terms, names, unroller, starts, loops, states, hidden, roles, renamings) = Default::default();
        Actions { laws, terms, names, unroller, most_parts, starts, loops, states, hidden, roles, renamings }
    }

    pub fn item(&self, number: u32) -> Term {
        self.terms.item(number).clone()
    }

    fn is(&self, term: &Term, name: &str) -> bool {
        self.laws.knowledge.signature.has_head(term, name)
    }

    /// For a term `started(s, action)`.
    pub fn start(&mut self, table: &mut Table, started: &Term) -> Outcome<Start> {
        limits::tick()?;
        if let Some(known) = self.starts.get(started) {
            return known.clone().ok_or_else(|| self.come_round(started));
        } else if self.starts.len() > self.most_parts {
            return Err(self.growing_parameter(0).map_or(Obstacle::Parts(self.most_parts), Obstacle::Growing));
        }
        self.starts.insert(started.clone(), None);
        self.loops.path.push(started.clone());
        let opened = self.open(table, started);
        self.loops.path.pop();
        let start = opened.or_else(|obstacle| {
            self.starts.remove(started);
            self.diverging(table, started, obstacle)
        })?;
        self.states.entry(start.state).or_insert(rhs(&start.equation)?.clone());
        self.starts.insert(started.clone(), Some(start.clone()));
        Ok(start)
    }

    fn open(&mut self, table: &mut Table, started: &Term) -> Outcome<Start> {
        let (values, action) = (operand(started, 1)?, operand(started, 0)?);
        if self.is(action, constant::prefix) {
            let state = table.state(Node::Prefix(Written(self.terms.number(started.clone()))));
            return Ok(Start { state, equation: Thm::refl(started)? });
        }
        let step = if let Some((_, law)) = STARTS.iter().find(|(name, _)| self.is(action, name)) {
            self.laws.apply(law, &[values, action], &[])?
        } else if let Some((_, holding, failing)) = CONDITIONS.iter().find(|(name, ..)| self.is(action, name)) {
            let law = if self.laws.fits(holding, &[values, action])? { holding } else { failing };
            self.laws.apply(law, &[values, action], &[])?
        } else if let Some(step) = self.restricted_input(started)? {
            step
        } else {
            ap_term(&self.laws.term(constant::started, &[values])?, &self.unroller.step(&mut self.laws, action)?)?
        };
        let known = table.count();
        let Start { state, equation } = self.with_operands(table, rhs(&step)?)?;
        // A state that is made here takes the outermost name, and keeps it.
        if self.is_unfolded_call(action, rhs(&step)?) && (table.count() > known || !self.names.contains_key(&state)) {
            self.names.insert(state, action.clone());
        }
        Ok(Start { state, equation: step.trans(&equation)? })
    }

    /// Whether the action calls one of the model's own, with arguments that are values.
    fn is_unfolded_call(&self, action: &Term, next: &Term) -> bool {
        let knowledge = self.laws.knowledge;
        as_constant(head(action)).is_some_and(|it| knowledge.recursion(it).is_some() || !knowledge.is_opaque(it))
            && operand(next, 0).is_ok_and(|body| head(body) != head(action))
    }

    /// Moves the condition of `c?v : (p) → P` into the set of its values, which may then be finite.
    fn restricted_input(&mut self, started: &Term) -> Outcome<Option<Thm>> {
        let (knowledge, action) = (self.laws.knowledge, operand(started, 0)?);
        let is_restricted = self.is(action, constant::ExtChoice)
            && matches!(operand(action, 0)?.kind(), Kind::Abs(_, branch) if self.is(branch, constant::guard));
        if !is_restricted {
            return Ok(None);
        }
        let law = Fact::generic(theorem::started_restricted.into(), knowledge.theorem(theorem::started_restricted)?);
        let Some(rule) = Rule::rewrites(&law)?.pop() else { return Ok(None) };
        Ok(self.laws.data.simplifier.rewrite(&rule, started)?)
    }

    /// For what a law of `STARTS` gives: an operator of machines whose operands are still to be started.
    fn with_operands(&mut self, table: &mut Table, term: &Term) -> Outcome<Start> {
        if self.is(term, constant::started) {
            return self.start(table, term);
        }
        let (is_ended, is_sequence) = (self.is(term, constant::ended_in), self.is(term, constant::seq));
        let mut operands = Vec::new();
        let equation = in_arguments(term, &mut |place, argument| {
            if is_ended {
                return Ok(Some(self.laws.data.normal(argument)?));
            } else if !self.is(argument, constant::started) || (is_sequence && place == 0) {
                return Ok(None);
            }
            let start = self.start(table, argument)?;
            operands.push(start.state);
            Ok(Some(start.equation))
        })?;
        let whole = rhs(&equation)?;
        let node = match operands[..] {
            [] if self.is(whole, constant::Stop) => Node::Stop,
            [] if self.is(whole, constant::Chaos) => Node::Chaos,
            [] => Node::Ended(Value(self.number_of(whole, 0)?)),
            [first] if is_sequence => Node::Sequence(first, Written(self.number_of(whole, 0)?)),
            [inner] if self.is(whole, constant::hide) => Node::Hidden(inner, Operator(self.number_of(whole, 0)?)),
            [inner] => Node::Renamed(inner, Operator(self.number_of(whole, 0)?)),
            [left, right] if self.is(whole, constant::choice) => Node::Internal(left, right),
            [left, right] if self.is(whole, constant::extchoice) => Node::External(left, right),
            [left, right] if self.is(whole, constant::interrupt) => Node::Interrupt(left, right),
            [left, right, ..] => {
                let operator = self.laws.term(constant::side_by_side, &[operand(whole, 3)?, operand(whole, 2)?])?;
                Node::Joint(Operator(self.terms.number(operator)), left, right)
            }
        };
        let state = table.state(node);
        if is_sequence {
            self.silent_endings(table, state)?;
        }
        Ok(Start { state, equation })
    }

    fn number_of(&mut self, term: &Term, before_last: usize) -> Outcome<u32> {
        Ok(self.terms.number(operand(term, before_last)?.clone()))
    }

    /// The action that a state is.
    pub fn term(&mut self, table: &Table, state: State) -> Outcome<Term> {
        if let Some(known) = self.states.get(&state) {
            return Ok(known.clone());
        }
        limits::tick()?;
        let (name, left, right) = match table.node(state) {
            Node::Stop => return self.laws.term(constant::Stop, &[]),
            Node::Chaos => return self.chaos(),
            Node::Ended(values) => return self.laws.term(constant::ended_in, &[self.terms.item(values.0)]),
            Node::Prefix(prefix) => return Ok(self.item(prefix.0)),
            Node::Listed(_) => return Err(Obstacle::Expected("a state whose table is known", self.chaos()?)),
            Node::Internal(left, right) => (constant::choice, left, self.term(table, right)?),
            Node::External(left, right) => (constant::extchoice, left, self.term(table, right)?),
            Node::Interrupt(left, right) => (constant::interrupt, left, self.term(table, right)?),
            Node::Joint(_, left, right) => (constant::side_by_side, left, self.term(table, right)?),
            Node::Sequence(first, second) => (constant::seq, first, self.item(second.0)),
            Node::Hidden(inner, hiding) => (constant::hide, inner, self.item(hiding.0)),
            Node::Renamed(inner, renaming) => (constant::rename, inner, self.item(renaming.0)),
        };
        let left = self.term(table, left)?;
        let term = match table.node(state) {
            Node::Joint(parallel, ..) => apply(self.terms.item(parallel.0), [&left, &right])?,
            _ => self.laws.binary(name, &left, &right)?,
        };
        self.states.insert(state, term.clone());
        Ok(term)
    }

    /// Gives the action that a listed state is.
    pub fn identify(&mut self, state: State, action: Term) {
        self.states.insert(state, action);
    }

    pub fn part_count(&self) -> usize {
        self.starts.len()
    }

    /// So many parts were explored for another purpose, and do not count towards the limit.
    pub fn allow_parts(&mut self, more: usize) {
        self.most_parts += more;
    }

    pub fn chaos(&mut self) -> Outcome<Term> {
        Ok(rhs(&self.laws.apply(theorem::started_Chaos, &[], &[])?)?.clone())
    }

    /// `⊢ eval(e, s) = event` and the start of `P`, for `started(s, e → P)`.
    pub fn prefix_parts(&mut self, table: &mut Table, prefix: Written) -> Outcome<(Thm, Start)> {
        let started = self.item(prefix.0);
        let (values, action) = (operand(&started, 1)?, operand(&started, 0)?);
        let event = apply_constant(self.laws.knowledge.constant(constant::eval)?, [operand(action, 1)?, values])?;
        let rest = self.laws.term(constant::started, &[values, operand(action, 0)?])?;
        Ok((self.laws.data.normal(&event)?, self.start(table, &rest)?))
    }

    /// Theorems that have between them every hypothesis and oracle tag under what this model has said.
    pub fn grounds(&self) -> impl Iterator<Item = &Thm> {
        let starts = self.starts.values().flatten().map(|start| &start.equation);
        starts.chain(self.renamings.values().map(|(_, thm)| thm)).chain(self.laws.data.grounds())
    }

    pub fn call_count(&self) -> usize {
        self.unroller.calls.len()
    }

    /// The parameter that has taken the most values after so many calls, if that accounts for many of the later ones.
    pub fn growing_parameter(&self, earlier: usize) -> Option<Growth> {
        let mut values: FxHashMap<_, FxHashSet<&Term>> = FxHashMap::default();
        for call in &self.unroller.calls[earlier..] {
            for (position, argument) in arguments(call).into_iter().enumerate() {
                values.entry((as_constant(head(call))?, position)).or_default().insert(argument);
            }
        }
        let counted = values.into_iter().map(|((process, position), values)| (values.len(), process, position));
        let (calls, process, position) = counted.max_by_key(|(calls, process, at)| (*calls, process.name(), *at))?;
        let equation = spec_all(self.laws.knowledge.equations(process)?, &[]).ok()?.1;
        let left = peri_relations::core_of(equation.concl()).as_equation()?.0;
        let parameter = as_var(arguments(left).get(position)?)?.as_str();
        (calls * calls > self.call_count() - earlier).then(|| Growth {
            process: process.name().as_str(),
            parameter,
            calls,
        })
    }
}
