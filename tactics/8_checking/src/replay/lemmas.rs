//! The state of a replay: the system, and the lemmas about it so far. It must not know how they are proved.

use super::moves::Listed;
use crate::actions::Actions;
use crate::laws::mk_truth;
use crate::names::constant;
use crate::obstacle::{Obstacle, Outcome};
use peri_kernel::{Term, Thm};
use peri_machines::{Aim, Demands, Event, Move, Node, Piece, Reduction, Refusals, Spec, State, System, Unit, Value};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What a unit comes to.
#[derive(Clone)]
pub struct Outline {
    pub state: State,
    pub alphabet: Term,
    pub may_end: bool,
}

/// What is known of a member of a region.
#[derive(Clone)]
pub struct Member {
    pub outline: Outline,
    /// `Confined(smaller, …)`
    pub confined: Thm,
    /// `written = smaller`
    pub same: Thm,
}

#[derive(Default)]
pub struct Lemmas {
    /// `Steps(state, moves)`
    pub steps: FxHashMap<State, Listed>,
    /// `spread(only_event(event), moves of the state) = moves`
    pub with_event: FxHashMap<(State, Event), Listed>,
    /// `{move} ⊆ moves of the state`
    pub members: FxHashMap<(State, Move), Thm>,
    /// `Reaches(state, ⟨⟩, member of its closure)`
    pub silently: FxHashMap<(State, State), Thm>,
    /// `Reaches(spec, ⟨event⟩, next spec)`
    pub after: FxHashMap<(Spec, Event), Thm>,
    pub specs: FxHashMap<Spec, Term>,
    /// `Process(state)`, for a network whose steps are not needed.
    pub processes: FxHashMap<State, Thm>,
    /// By the state that was written.
    pub parts: FxHashMap<State, Member>,
    /// These three are known by their addresses. `Replay::reductions` keeps them alive.
    pub tables: FxHashMap<*const Piece, State>,
    pub outlines: FxHashMap<*const Unit, Outline>,
    pub justified: FxHashMap<*const Reduction, Thm>,
}

pub struct Replay<'k> {
    pub system: System<Actions<'k>>,
    pub demands: Demands,
    pub refusals: Refusals,
    pub reductions: FxHashMap<(State, Aim, Value), Option<Rc<Reduction>>>,
    pub(super) lemmas: Lemmas,
}

impl<'k> Replay<'k> {
    pub fn new(system: System<Actions<'k>>, refusals: Refusals) -> Self {
        Replay {
            system,
            demands: Demands::default(),
            refusals,
            reductions: FxHashMap::default(),
            lemmas: Lemmas::default(),
        }
    }

    pub fn by(&mut self, law: &'static str, subjects: &[&Term], given: &[&Thm]) -> Outcome<Thm> {
        self.system.model.laws.apply(law, subjects, given)
    }

    pub(super) fn make(&mut self, constant: &'static str, args: &[&Term]) -> Outcome<Term> {
        self.system.model.laws.term(constant, args)
    }

    pub fn node(&self, state: State) -> Node {
        self.system.table.node(state)
    }

    pub(super) fn term(&mut self, state: State) -> Outcome<Term> {
        self.system.model.term(&self.system.table, state)
    }

    /// The term of an event, a value, a written part or an operator.
    pub fn item(&self, number: u32) -> Term {
        self.system.model.item(number)
    }

    pub(super) fn no_moves(&mut self) -> Outcome<Term> {
        let stop = self.system.table.state(Node::Stop);
        let stop = self.term(stop)?;
        let move_type = self.make(constant::Silent, &[&stop])?.ty();
        self.system.model.laws.set(move_type, &[])
    }

    /// Whether refusals are compared, as the laws take it.
    pub fn strictness(&self) -> Term {
        mk_truth(self.refusals == Refusals::Compared)
    }

    /// For where the replay does not find what the search did.
    pub(super) fn astray(&mut self, state: State) -> Obstacle {
        self.term(state)
            .map_or_else(|error| error, |term| Obstacle::Expected("a state that moves as the search found", term))
    }
}
