//! Evaluated processes: first-order trees of operators. It must not know what the operators do.
//!
//! Every number here belongs to one evaluator, which gives equal things the same number, from 0 up.

use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Event(pub u32);

/// A set of events. One with very many members may have several numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EventSet(pub u32);

/// A finite set of pairs of events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Relation(pub u32);

/// A process that is not evaluated yet: a piece of the script, with the values of its variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Call(pub u32);

/// An [`Operator`] with its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Process(pub u32);

/// Guards, conditionals, projections and compression functions are evaluated away. A list of operands
/// has two or more, unless its operator says otherwise.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Stop,
    Skip,
    Div,
    Chaos(EventSet),
    Run(EventSet),
    /// The external choice of one or more prefixes.
    Prefixes(Rc<[(Event, Process)]>),
    External(Rc<[Process]>),
    Internal(Rc<[Process]>),
    Sequence(Process, Process),
    /// All synchronise on the set, which is empty for `|||`.
    Parallel(EventSet, Rc<[Process]>),
    /// Each of one or more is confined to its alphabet, and takes part in every event of it.
    Alphabetised(Rc<[(EventSet, Process)]>),
    /// `P [a <-> b] Q`: the two events of a pair happen together, and are hidden.
    Linked(Process, Relation, Process),
    Hide(Process, EventSet),
    /// An event that is first in no pair stays as it is.
    Rename(Process, Relation),
    /// `P /\ Q`
    Interrupt(Process, Process),
    /// `P [> Q`
    Timeout(Process, Process),
    /// `P [| A |> Q`
    Exception(Process, EventSet, Process),
    /// `P [+ A +] Q`
    SynchronisingExternal(Process, EventSet, Process),
    /// `P /+ A +\ Q`
    SynchronisingInterrupt(Process, EventSet, Process),
    /// A named process, or what follows a prefix, a `;` or an exception.
    Call(Call),
}

impl Operator {
    /// From left to right. A call has none.
    pub fn operands(&self) -> Vec<Process> {
        use Operator::*;
        match *self {
            Stop | Skip | Div | Chaos(_) | Run(_) | Call(_) => Vec::new(),
            Prefixes(ref prefixes) => prefixes.iter().map(|(_, then)| *then).collect(),
            External(ref operands) | Internal(ref operands) | Parallel(_, ref operands) => operands.to_vec(),
            Alphabetised(ref operands) => operands.iter().map(|(_, operand)| *operand).collect(),
            Hide(only, _) | Rename(only, _) => vec![only],
            Sequence(a, b) | Interrupt(a, b) | Timeout(a, b) | Linked(a, _, b) | Exception(a, _, b) => vec![a, b],
            SynchronisingExternal(a, _, b) | SynchronisingInterrupt(a, _, b) => vec![a, b],
        }
    }
}
