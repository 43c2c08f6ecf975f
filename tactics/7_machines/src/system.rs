//! The moves of each operator, found from the top so that a part is explored only as far as the whole lets it go.
//! It must not know what is claimed of the system.

use crate::model::{Halt, Model};
use crate::nodes::{Between, Event, Move, Node, Operator, State, Table, only_operand};
use peri_budgets::limits;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::iter::successors;
use std::rc::Rc;

/// So many hidings, renamings and sequences, one straight inside another, are taken for a recursion that adds more.
const MAX_WRAPPINGS: usize = 1_000;

/// A transition system. `Chaos` and the states that have ended have no moves.
pub struct System<M> {
    pub table: Table,
    pub model: M,
    /// How many states the latest search has met, whether or not it came to an end.
    pub reached: usize,
    most_states: usize,
    /// The hidings that are being searched for cycles.
    scanning: Vec<State>,
    is_past_limit: Cell<bool>,
    moves: Vec<Option<Rc<[Move]>>>,
    /// The hidings that have been searched for cycles of hidden events, and a cycle through some of them.
    pub(crate) scanned: FxHashSet<State>,
    pub(crate) cycles: FxHashMap<State, Vec<Move>>,
    pub(crate) strides: FxHashMap<(State, State), Between>,
}

impl<M: Model> System<M> {
    pub fn new(model: M, most_states: usize) -> Self {
        let (table, reached, is_past_limit, moves, scanned, cycles, strides, scanning) = Default::default();
        System { table, model, reached, most_states, is_past_limit, moves, scanned, cycles, strides, scanning }
    }

    pub(crate) fn most_states(&self) -> usize {
        self.most_states
    }

    /// None if the work would take more than so many new states, or half of the room that is left.
    pub(crate) fn briefly<T>(
        &mut self,
        states: usize,
        work: impl FnOnce(&mut Self) -> Result<T, M::Error>,
    ) -> Result<Option<T>, M::Error> {
        let most_states = self.most_states;
        self.most_states = self.table.count() + states.min(most_states.saturating_sub(self.table.count()) / 2);
        self.is_past_limit.set(false);
        let outcome = work(self);
        self.most_states = most_states;
        if self.is_past_limit.get() { Ok(None) } else { outcome.map(Some) }
    }

    /// In order, and each once. So the silent ones come first.
    pub fn moves(&mut self, state: State) -> Result<Rc<[Move]>, M::Error> {
        let index = state.0 as usize;
        if let Some(Some(known)) = self.moves.get(index) {
            return Ok(known.clone());
        }
        self.check_size(self.table.count())?;
        if self.wrapped(state).nth(MAX_WRAPPINGS).is_some() {
            return Err(Halt::Nesting.into());
        }
        let mut moves = match self.collapse(state)? {
            Some(simpler) => vec![Move::silent(simpler)],
            None => self.operator_moves(state)?,
        };
        moves.sort_unstable();
        moves.dedup();
        let moves: Rc<[Move]> = moves.into();
        self.moves.resize(self.table.count(), None);
        self.moves[index] = Some(moves.clone());
        Ok(moves)
    }

    /// The moves of a state that has been explored.
    pub(crate) fn known_moves(&self, state: State) -> Option<&[Move]> {
        self.moves.get(state.0 as usize)?.as_deref()
    }

    /// Counts a step of a search that holds so many states.
    pub(crate) fn check_size(&self, states: usize) -> Result<(), Halt> {
        limits::tick()?;
        self.is_past_limit.set(states > self.most_states);
        if states > self.most_states { Err(Halt::States(self.most_states)) } else { Ok(()) }
    }

    /// The simpler state that this one equals, because an operand has ended or diverges.
    pub fn collapse(&mut self, state: State) -> Result<Option<State>, M::Error> {
        let node = |state| self.table.node(state);
        let simpler = match node(state) {
            Node::Sequence(first, second) => match node(first) {
                Node::Ended(values) => return self.model.resumed(&mut self.table, second, values).map(Some),
                Node::Chaos => Node::Chaos,
                _ => return Ok(None),
            },
            Node::Hidden(inner, _) | Node::Renamed(inner, _) if matches!(node(inner), Node::Ended(_) | Node::Chaos) => {
                return Ok(Some(inner));
            }
            Node::Hidden(inner, hiding) if self.is_hidden_again(inner, hiding) => return Ok(Some(inner)),
            Node::Hidden(inner, hiding) => {
                // The search for cycles comes back here only if hidden events lead to this hiding within itself.
                if self.scanning.contains(&state) {
                    return Err(Halt::Nesting.into());
                }
                self.scanning.push(state);
                let found = self.find_hidden_cycles(inner, hiding);
                self.scanning.pop();
                found?;
                return Ok(self.cycles.contains_key(&state).then(|| self.table.state(Node::Chaos)));
            }
            whole @ (Node::External(left, right) | Node::Interrupt(left, right) | Node::Joint(_, left, right)) => {
                match (whole, node(left), node(right)) {
                    (_, Node::Chaos, _) | (_, _, Node::Chaos) => Node::Chaos,
                    (Node::Joint(parallel, ..), Node::Ended(left), Node::Ended(right)) => {
                        Node::Ended(self.model.merged(parallel, left, right)?)
                    }
                    (_, Node::Ended(_), Node::Ended(_)) => Node::Internal(left, right),
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        };
        Ok(Some(self.table.state(simpler)))
    }

    /// The state, and each that is the only operand of the one before.
    fn wrapped(&self, state: State) -> impl Iterator<Item = Node> {
        successors(Some(self.table.node(state)), |node| Some(self.table.node(only_operand(*node)?)))
    }

    /// As after a call of `P = (… P) \ A`. The operators of a network stay in place, since other searches rely on that.
    pub(crate) fn is_hidden_again(&self, inner: State, hiding: Operator) -> bool {
        matches!(self.table.node(inner), Node::Hidden(_, again) if again == hiding)
            && !matches!(self.wrapped(inner).last(), Some(Node::Joint(..) | Node::Listed(_)))
    }

    fn operator_moves(&mut self, state: State) -> Result<Vec<Move>, M::Error> {
        let mut found = Vec::new();
        match self.table.node(state) {
            Node::Stop | Node::Chaos | Node::Ended(_) => {}
            Node::Listed(number) => found.extend(self.table.listed(number)),
            Node::Prefix(prefix) => {
                let (event, target) = self.model.prefix(&mut self.table, prefix)?;
                found.push(Move { event: Some(event), target });
            }
            Node::Internal(left, right) => found.extend([Move::silent(left), Move::silent(right)]),
            Node::External(left, right) => {
                self.deciding(left, |left| Node::External(left, right), &mut found)?;
                self.deciding(right, |right| Node::External(left, right), &mut found)?;
            }
            Node::Interrupt(left, right) => {
                self.within(left, |left| Node::Interrupt(left, right), &mut found)?;
                found.extend(self.ending(left));
                self.deciding(right, |right| Node::Interrupt(left, right), &mut found)?;
            }
            Node::Sequence(first, second) => self.within(first, |first| Node::Sequence(first, second), &mut found)?,
            Node::Hidden(inner, hiding) => {
                for step in self.moves(inner)?.iter() {
                    let event = if self.is_unseen(hiding, *step)? { None } else { step.event };
                    found.push(Move { event, target: self.table.state(Node::Hidden(step.target, hiding)) });
                }
            }
            Node::Renamed(inner, renaming) => {
                for step in self.moves(inner)?.iter() {
                    let target = self.table.state(Node::Renamed(step.target, renaming));
                    let Some(event) = step.event else {
                        found.push(Move::silent(target));
                        continue;
                    };
                    let names = self.model.new_names(renaming, event)?;
                    found.extend(names.into_iter().map(|name| Move { event: Some(name), target }));
                }
            }
            Node::Joint(parallel, left, right) => self.jointly(parallel, left, right, &mut found)?,
        }
        Ok(found)
    }

    pub(crate) fn is_unseen(&mut self, hiding: Operator, step: Move) -> Result<bool, M::Error> {
        step.event.map_or(Ok(true), |event| self.model.hides(hiding, event))
    }

    /// An event of the moves that would be hidden.
    pub fn lost_event(&mut self, hiding: Operator, moves: &[Move]) -> Result<Option<Event>, M::Error> {
        for event in moves.iter().filter_map(|step| step.event) {
            if self.model.hides(hiding, event)? {
                return Ok(Some(event));
            }
        }
        Ok(None)
    }

    /// An operand that has ended may end the whole.
    fn ending(&self, operand: State) -> Option<Move> {
        matches!(self.table.node(operand), Node::Ended(_)).then_some(Move::silent(operand))
    }

    /// The moves of an operand that stays in its place.
    fn within(&mut self, operand: State, place: impl Fn(State) -> Node, found: &mut Vec<Move>) -> Result<(), M::Error> {
        let moves = self.moves(operand)?;
        found.extend(moves.iter().map(|step| Move { target: self.table.state(place(step.target)), ..*step }));
        Ok(())
    }

    /// The moves of an operand that takes over by an event, or by ending.
    fn deciding(
        &mut self,
        operand: State,
        place: impl Fn(State) -> Node,
        found: &mut Vec<Move>,
    ) -> Result<(), M::Error> {
        for step in self.moves(operand)?.iter() {
            found.push(if step.is_silent() { Move::silent(self.table.state(place(step.target))) } else { *step });
        }
        found.extend(self.ending(operand));
        Ok(())
    }

    fn jointly(
        &mut self,
        parallel: Operator,
        left: State,
        right: State,
        found: &mut Vec<Move>,
    ) -> Result<(), M::Error> {
        let (left_moves, right_moves) = (self.moves(left)?, self.moves(right)?);
        let mut add = |event, left, right| {
            found.push(Move { event, target: self.table.state(Node::Joint(parallel, left, right)) });
        };
        for step in left_moves.iter() {
            let roles = step.event.map(|event| self.model.roles(parallel, event)).transpose()?;
            if roles.is_none_or(|roles| roles.left_alone) {
                add(step.event, step.target, right);
            }
            if roles.is_some_and(|roles| roles.together) {
                let partners = right_moves.iter().filter(|partner| partner.event == step.event);
                partners.for_each(|partner| add(step.event, step.target, partner.target));
            }
        }
        for step in right_moves.iter() {
            let roles = step.event.map(|event| self.model.roles(parallel, event)).transpose()?;
            if roles.is_none_or(|roles| roles.right_alone) {
                add(step.event, left, step.target);
            }
        }
        Ok(())
    }
}
