//! What the search asks of a model. It must not know how the model answers.

use crate::nodes::{Event, Operator, State, Table, Value, Written};
use peri_budgets::errors::Exceeded;

/// Why a search stopped without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    #[error(transparent)]
    Limit(#[from] Exceeded),
    #[error("the search is past the limit of {0} states")]
    States(usize),
    #[error("the system can go round a loop that has no event, not even a hidden one")]
    SilentLoop,
    #[error("the system nests an operator within itself without end")]
    Nesting,
}

/// Who may do an event in a parallel composition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Roles {
    pub left_alone: bool,
    pub together: bool,
    pub right_alone: bool,
}

/// The sequential parts of a system, and its data. The same question must always get the same answer.
pub trait Model {
    type Error: From<Halt>;

    /// The event of a prefix, and the state after it.
    fn prefix(&mut self, table: &mut Table, prefix: Written) -> Result<(Event, State), Self::Error>;

    /// The first state of the second part of a sequence, if the first has ended with these values.
    fn resumed(&mut self, table: &mut Table, second: Written, values: Value) -> Result<State, Self::Error>;

    fn hides(&mut self, hiding: Operator, event: Event) -> Result<bool, Self::Error>;

    fn new_names(&mut self, renaming: Operator, event: Event) -> Result<Vec<Event>, Self::Error>;

    fn roles(&mut self, parallel: Operator, event: Event) -> Result<Roles, Self::Error>;

    /// The final values of a parallel composition, from those of its sides.
    fn merged(&mut self, parallel: Operator, left: Value, right: Value) -> Result<Value, Self::Error>;

    /// Whether it is known to end with these values, whatever those of its sides are. It can then be regrouped.
    fn always_ends_in(&mut self, _parallel: Operator, _values: Value) -> Result<bool, Self::Error> {
        Ok(false)
    }
}
