//! What the components of a network did on the way to a fault. It is not proved, and must not know how it is shown.

use peri_kernel::{Name, Term};

#[derive(Clone, Debug)]
pub struct Story {
    /// In the order in which they are written.
    pub components: Vec<Component>,
    pub deeds: Vec<Deed>,
    /// The hidden events that can then go round for ever.
    pub cycle: Vec<Deed>,
    /// Against determinism: what the system can also do after the same trace.
    pub rival: Option<Rival>,
}

#[derive(Clone, Debug)]
pub enum Rival {
    Doing(Term),
    /// With the variables of the final state.
    Ending(Vec<(Name, Term)>),
}

#[derive(Clone, Debug)]
pub struct Component {
    /// The call that started it, unless it is written in place.
    pub name: Option<Term>,
    /// Given if the fault is a wait, and the component is still a part of the network.
    pub standing: Option<Standing>,
}

#[derive(Clone, Debug)]
pub enum Standing {
    Offers(Vec<Term>),
    Ended,
}

/// One event, seen or hidden.
#[derive(Clone, Debug)]
pub struct Deed {
    pub event: Term,
    pub is_hidden: bool,
    /// The positions of the components that took part, each with its own name for the event.
    pub doers: Vec<(usize, Term)>,
}
