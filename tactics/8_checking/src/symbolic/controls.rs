//! Control states: states with a variable in each place that holds data. They are finitely many, and the moves of
//! each are proved once. It must not know how, nor which values the variables can have.

use super::terms::{congruence, each_with, giving, plain};
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_kernel::{Subst, Term, Thm};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Started,
    Ended,
    Stop,
    Chaos,
    Internal,
    External,
    Interrupt,
    Joint,
    Sequence,
    Hidden,
    Renamed,
    /// No state, but a specification: `CDF`.
    Other,
}

/// A place for data, which is the same in all control states that have it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    /// The turns taken at the parallel compositions on the way.
    pub component: u64,
    /// Which call or written part of that, or zero for its state variables.
    pub part: u64,
    pub position: usize,
}

pub struct Control {
    pub number: usize,
    pub term: Term,
    pub form: Form,
    pub slots: Vec<Term>,
    pub places: Vec<Place>,
}

/// A control state, with a term for each of its variables.
#[derive(Clone)]
pub struct State {
    pub control: Rc<Control>,
    pub data: Vec<Term>,
}

/// A family of moves, one for each value of the variables at which the guard holds.
pub struct Move {
    pub variables: Vec<Term>,
    pub guard: Term,
    pub event: Option<Term>,
    pub next: State,
    /// `⊢ guard ⇒ Reaches(control, ⟨event⟩, next)`
    pub reaches: Thm,
}

pub struct Behaviour {
    /// `⊢ Unfolds(control, m, ∅)`
    pub unfolds: Thm,
    /// `⊢ every(m, p) = formula`, with a leaf for each of the moves.
    pub formula: Thm,
    pub moves: Vec<Move>,
}

/// A move of a state, with values for its variables.
pub struct Taken {
    pub number: usize,
    pub values: Vec<Term>,
    pub event: Option<Term>,
    /// Its data are as the move leaves them, and not simplified.
    pub next: State,
}

impl PartialEq for State {
    fn eq(&self, other: &State) -> bool {
        self.control.number == other.control.number && self.data == other.data
    }
}

impl State {
    pub fn values(&self) -> Subst {
        giving(&self.control.slots, &self.data)
    }

    pub fn term(&self) -> Outcome<Term> {
        Ok(self.control.term.subst(&self.values())?)
    }

    pub fn with(&self, values: &Subst) -> Outcome<State> {
        Ok(State { control: self.control.clone(), data: each_with(&self.data, values)? })
    }

    /// The state with the right sides of these equations for its data, and `⊢ it = that state`.
    pub fn rewritten(&self, equations: &[Thm]) -> Outcome<(State, Thm)> {
        let data = equations.iter().map(|equation| Ok(rhs(equation)?.clone())).collect::<Outcome<_>>()?;
        let equation = congruence(&self.control.term, &self.control.slots, equations)?;
        Ok((State { control: self.control.clone(), data }, equation))
    }
}

impl Move {
    pub fn at(&self, state: &State, values: &[Term]) -> Subst {
        giving(state.control.slots.iter().chain(&self.variables), state.data.iter().chain(values))
    }
}

impl Control {
    /// What the user calls the value in a slot.
    pub fn name_of(&self, slot: usize) -> &'static str {
        as_var(&self.slots[slot]).map_or("", plain)
    }
}
