//! Which components took part in each event of a path, hidden events included. It must not know their names.
//!
//! A component is an operand of a parallel composition that is none itself, or else the whole system.

use crate::model::Model;
use crate::nodes::{Behind, Event, Move, Node, State, only_operand};
use crate::system::System;
use std::collections::BTreeMap;

/// A component, known by where it stands and how it began. They are ordered as they are written.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Player {
    place: Place,
    pub first: State,
}

/// The way down through the parallel compositions.
type Place = Vec<Side>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Left,
    Right,
}

#[derive(Clone, Debug)]
pub struct Act {
    pub event: Event,
    pub is_hidden: bool,
    /// Each with its own name for the event.
    pub doers: Vec<(Player, Event)>,
}

#[derive(Default)]
pub struct Account {
    pub acts: Vec<Act>,
    /// The hidden events that can then go round for ever.
    pub cycle: Vec<Act>,
    /// The components of the last state, each with its own state.
    pub last: Vec<(Player, State)>,
}

struct Teller<'a, M> {
    system: &'a mut System<M>,
    /// The first state and the latest of what stands at each place.
    seats: BTreeMap<Place, (State, State)>,
    cycle: Vec<Act>,
}

/// The account of a path from `start`, and of the silent moves that lead round from its end, if any are known.
/// It stops where the system diverges.
pub fn account<M: Model>(
    system: &mut System<M>,
    start: State,
    path: &[Move],
    cycle: &[Move],
) -> Result<Account, M::Error> {
    let mut teller = Teller { system, seats: BTreeMap::new(), cycle: Vec::new() };
    let (mut account, mut state) = (Account::default(), start);
    for (steps, acts) in [(path, &mut account.acts), (cycle, &mut account.cycle)] {
        for step in steps {
            if teller.cycle.is_empty() {
                acts.extend(teller.seated(&[], state, *step)?);
                state = if teller.cycle.is_empty() { step.target } else { state };
            }
        }
    }
    teller.players(&[], state, state, &mut account.last);
    account.cycle.append(&mut teller.cycle);
    Ok(account)
}

impl<M: Model> Teller<'_, M> {
    /// Whoever was left at the place in this state, or else a newcomer.
    fn player(&self, place: &[Side], state: State) -> Player {
        let first = self.seats.get(place).filter(|(_, latest)| *latest == state).map_or(state, |(first, _)| *first);
        Player { place: place.to_vec(), first }
    }

    /// The components within `state`, which is an operand of `whole`, or that itself.
    fn players(&self, place: &[Side], whole: State, state: State, found: &mut Vec<(Player, State)>) {
        match self.system.table.node(state) {
            Node::Joint(_, left, right) => {
                self.players(&[place, &[Side::Left]].concat(), left, left, found);
                self.players(&[place, &[Side::Right]].concat(), right, right, found);
            }
            node => match only_operand(node) {
                Some(inner) => self.players(place, whole, inner, found),
                None => found.push((self.player(place, whole), whole)),
            },
        }
    }

    /// The move of all that stands at a place.
    fn seated(&mut self, place: &[Side], state: State, step: Move) -> Result<Option<Act>, M::Error> {
        let player = self.player(place, state);
        self.seats.insert(place.to_vec(), (player.first, step.target));
        let mut act = self.explain(&player, state, step)?;
        // A component is known by the events that it shows, after its own renamings.
        if let Some(Act { event, doers, .. }) = &mut act
            && let [(doer, own)] = &mut doers[..]
            && *doer == player
        {
            *own = *event;
        }
        Ok(act)
    }

    /// The event behind a move, if there is one.
    fn explain(&mut self, player: &Player, state: State, step: Move) -> Result<Option<Act>, M::Error> {
        let (node, next) = (self.system.table.node(state), self.system.table.node(step.target));
        if let Some(behind) = self.system.behind(state, step)? {
            return self.through(player, node, step, behind);
        } else if self.system.collapse(state)?.is_some() {
            return self.note_cycle(player, state).map(|()| None);
        }
        let towards = |target| Move { target, ..step };
        let operands = match (node, next) {
            (Node::Prefix(_), _) => {
                return Ok(step.event.map(|event| Act {
                    event,
                    is_hidden: false,
                    doers: vec![(player.clone(), event)],
                }));
            }
            (Node::External(left, right) | Node::Interrupt(left, right), _) => {
                let mut ways = vec![(right, step)];
                if let Node::External(new_left, new_right) | Node::Interrupt(new_left, new_right) = next {
                    ways.extend((new_right == right).then_some((left, towards(new_left))));
                    ways.extend((new_left == left).then_some((right, towards(new_right))));
                }
                [ways, vec![(left, step)]].concat()
            }
            _ => Vec::from_iter(only_operand(node).zip(only_operand(next).map(towards))),
        };
        for (operand, step) in operands {
            if self.system.moves(operand)?.contains(&step) {
                return self.explain(player, operand, step);
            }
        }
        Ok(None)
    }

    /// For the move of a parallel composition, a hiding or a renaming.
    fn through(&mut self, player: &Player, node: Node, step: Move, behind: Behind) -> Result<Option<Act>, M::Error> {
        let Node::Joint(_, left, right) = node else {
            let Some((inner, own)) = only_operand(node).zip(behind.left) else { return Ok(None) };
            let shown = |act: Act| Act { event: step.event.unwrap_or(act.event), is_hidden: step.is_silent(), ..act };
            return Ok(self.explain(player, inner, own)?.map(shown));
        };
        let mut acts = Vec::new();
        for (side, operand, own) in [(Side::Left, left, behind.left), (Side::Right, right, behind.right)] {
            let Some(own) = own else { continue };
            acts.extend(self.seated(&[&player.place[..], &[side]].concat(), operand, own)?);
        }
        Ok(acts.into_iter().reduce(|first, second| Act { doers: [first.doers, second.doers].concat(), ..first }))
    }

    fn note_cycle(&mut self, player: &Player, hiding: State) -> Result<(), M::Error> {
        let cycle = self.system.hidden_cycle(hiding).map(<[Move]>::to_vec).unwrap_or_default();
        let Some(mut state) = only_operand(self.system.table.node(hiding)) else { return Ok(()) };
        let mut acts = Vec::new();
        for step in cycle {
            acts.extend(self.explain(player, state, step)?.map(|act| Act { is_hidden: true, ..act }));
            state = step.target;
        }
        self.cycle = acts;
        Ok(())
    }
}
