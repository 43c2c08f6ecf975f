//! Following a network as it is written, and making each part smaller before its surroundings.
//! It must not know in what order parallel parts are composed.

use super::circuit::{Circuit, Loss, Piece, Source};
use super::plan::{Plan, Reduction};
use super::summary::summary;
use crate::model::Model;
use crate::nodes::{Event, Node, Operator, State, Table, Value};
use crate::system::System;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The limits on the size of one composition, in the order in which they are tried.
const SIZES: [usize; 3] = [3_000, 24_000, 190_000];
/// A part with more states than this may be endless where nothing holds it back.
const LEAF_STATES: usize = 1_500;

/// What has to be kept of the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aim {
    Everything,
    Deadlock,
    Determinism,
}

/// Why a plan was given up.
pub(super) enum Setback<E> {
    TooLarge,
    /// No larger limit would help.
    Hopeless,
    Error(E),
}

impl<E> From<E> for Setback<E> {
    fn from(error: E) -> Self {
        Setback::Error(error)
    }
}

pub(super) type Attempt<T, M> = Result<T, Setback<<M as Model>::Error>>;

pub(super) struct Planner<'s, M> {
    pub system: &'s mut System<M>,
    pub ending: Value,
    pub most: usize,
    /// Whether the whole may stay large. Parts are then composed only where that makes them no larger.
    pub is_modest: bool,
    pub work: usize,
    pub event_pairs: u64,
    pub unseen: BTreeSet<Event>,
    leaves: usize,
}

/// A plan, and the machines that it leaves.
pub(super) struct Draft {
    pub plan: Plan,
    pub circuit: Circuit,
}

/// Whether there is a parallel composition under the hidings and renamings on top of the state.
pub fn is_network(table: &Table, state: State) -> bool {
    match table.node(state) {
        Node::Hidden(inner, _) | Node::Renamed(inner, _) => is_network(table, inner),
        node => matches!(node, Node::Joint(..)),
    }
}

/// A smaller network in place of the state, if one is found. `ending` is the values that the variables start with.
pub fn reduction<M: Model>(
    system: &mut System<M>,
    state: State,
    aim: Aim,
    ending: Value,
) -> Result<Option<Reduction>, M::Error> {
    if !is_network(&system.table, state) {
        return Ok(None);
    }
    let thorough = SIZES.map(|most| (most, false));
    for (most, is_modest) in thorough.into_iter().chain([(SIZES[0], true)]) {
        let mut planner =
            Planner { system, ending, most, is_modest, work: 0, event_pairs: 0, unseen: BTreeSet::new(), leaves: 0 };
        match planner.whole(state, aim) {
            Ok(Draft { plan, circuit }) => {
                let Planner { work, event_pairs, unseen, .. } = planner;
                return Ok((work > 0).then_some(Reduction {
                    state,
                    plan,
                    ending,
                    work,
                    event_pairs,
                    unseen,
                    root: circuit,
                }));
            }
            Err(Setback::TooLarge) => {}
            Err(Setback::Hopeless) => break,
            Err(Setback::Error(error)) => return Err(error),
        }
    }
    Ok(None)
}

impl<M: Model> Planner<'_, M> {
    fn whole(&mut self, state: State, aim: Aim) -> Attempt<Draft, M> {
        let draft = self.draft(state, aim)?;
        let is_settled = self.is_modest || matches!(draft.plan, Plan::Deterministic(..));
        if is_settled || self.fits(&draft.circuit)? { Ok(draft) } else { Err(Setback::TooLarge) }
    }

    pub fn fits(&mut self, circuit: &Circuit) -> Attempt<bool, M> {
        Ok(circuit.product(&mut self.system.model, self.most)?.is_some())
    }

    fn draft(&mut self, state: State, aim: Aim) -> Attempt<Draft, M> {
        if !is_network(&self.system.table, state) {
            return Ok(Draft { plan: Plan::Same(state), circuit: Circuit::of(self.leaf(state)?) });
        }
        let (mut hidings, mut inner) = (Vec::new(), state);
        while let Node::Hidden(operand, hiding) = self.system.table.node(inner) {
            hidings.insert(0, hiding);
            inner = operand;
        }
        let Node::Renamed(operand, renaming) = self.system.table.node(inner) else {
            return self.region(state, inner, hidings, aim);
        };
        let Draft { plan, circuit } = self.draft(operand, Aim::Everything)?;
        let circuit = circuit.renamed(&mut self.system.model, renaming)?;
        self.hidden_up_to(state, Draft { plan: Plan::Within(inner, vec![plan]), circuit })
    }

    /// Puts the hidings on top of `outer` round the draft for what is under them.
    pub fn hidden_up_to(&mut self, outer: State, draft: Draft) -> Attempt<Draft, M> {
        let Node::Hidden(operand, hiding) = self.system.table.node(outer) else { return Ok(draft) };
        let Draft { plan, circuit } = self.hidden_up_to(operand, draft)?;
        let hidden = self.hidden_among(&circuit.events(), &[hiding])?;
        Ok(Draft { plan: Plan::Within(outer, vec![plan]), circuit: circuit.losing(&hidden, Loss::Hidden) })
    }

    pub fn hidden_among(&mut self, events: &BTreeSet<Event>, hidings: &[Operator]) -> Attempt<BTreeSet<Event>, M> {
        let mut hidden = BTreeSet::new();
        for (&event, &hiding) in events.iter().flat_map(|event| hidings.iter().map(move |hiding| (event, hiding))) {
            if !hidden.contains(&event) && self.system.model.hides(hiding, event)? {
                hidden.insert(event);
            }
        }
        Ok(hidden)
    }

    fn leaf(&mut self, state: State) -> Attempt<Rc<Piece>, M> {
        let (machine, states) = self.system.written_out(state, LEAF_STATES)?.ok_or(Setback::Hopeless)?;
        self.leaves += 1;
        Ok(Piece::new(machine, Source::Leaf { place: self.leaves - 1, states }))
    }

    /// One machine that equals the state.
    pub fn single(&mut self, state: State) -> Attempt<(Plan, Rc<Piece>), M> {
        let draft = self.draft(state, Aim::Everything)?;
        self.closed(draft)
    }

    pub fn closed(&mut self, Draft { plan, circuit }: Draft) -> Attempt<(Plan, Rc<Piece>), M> {
        if let Some(piece) = circuit.only_piece() {
            return Ok((plan, piece.clone()));
        }
        let piece = self.summarised(circuit)?;
        Ok((Plan::Summary(Box::new(plan), piece.clone()), piece))
    }

    pub fn summarised(&mut self, circuit: Circuit) -> Attempt<Rc<Piece>, M> {
        let found = summary(&mut self.system.model, circuit, self.most)?.ok_or(Setback::TooLarge)?;
        self.work += found.work;
        Ok(found.piece)
    }
}
