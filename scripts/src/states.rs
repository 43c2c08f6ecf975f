//! The states of a script's processes, as the library's `script_state` has them. It must not know how they move.

use peri_cspm::Event;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct State(pub u32);

/// A state whose moves are simply listed: prefixes, an internal choice, or a constant such as `SKIP`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Line(pub u32);

/// Gives each event of an operand its labels in the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Relabelling(pub u32);

/// Gives each event of a left operand the events of the right that it meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pairing(pub u32);

/// The number of a [`Roles`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Parallel(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Roles {
    pub left_alone: Relabelling,
    pub together: Pairing,
    pub right_alone: Relabelling,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Line(Line),
    Choosing(State, State),
    Interrupted(State, State),
    TimingOut(State, State),
    Followed(State, State),
    Throwing { kept: Relabelling, caught: Relabelling, body: State, handler: State },
    Relabelled(Relabelling, State),
    Network(Parallel, State, State),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Label {
    Tau,
    Tick,
    Event(Event),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Move {
    pub label: Label,
    pub target: State,
}

impl Move {
    pub(crate) fn silent(target: State) -> Move {
        Move { label: Label::Tau, target }
    }

    pub fn event(&self) -> Option<Event> {
        if let Label::Event(event) = self.label { Some(event) } else { None }
    }
}

/// Those with the label, of moves that are in order.
pub(crate) fn labelled(moves: &[Move], label: Label) -> &[Move] {
    let rest = &moves[moves.partition_point(|step| step.label < label)..];
    &rest[..rest.iter().take_while(|step| step.label == label).count()]
}

/// Whether moves that are in order are all events.
pub(crate) fn waits(moves: &[Move]) -> bool {
    moves.first().is_none_or(|step| step.event().is_some())
}

pub(crate) fn offers(moves: &[Move], event: Event) -> bool {
    moves.binary_search_by_key(&Label::Event(event), |step| step.label).is_ok()
}

/// The events of moves that are in order, each once.
pub(crate) fn offered(moves: &[Move]) -> Vec<Event> {
    let mut events: Vec<Event> = moves.iter().filter_map(Move::event).collect();
    events.dedup();
    events
}
