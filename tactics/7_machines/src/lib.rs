//! Floor 7 of the prover: exploring networks of machines, and searching them for a fault.
//!
//! A [`Model`] says what the sequential parts do, a [`System`] finds the moves of a network as they are asked
//! for, and [`compare`] follows them against a demand. [`sweep`] does the same for a large network, much faster, and
//! [`survey`] chooses between them. [`reduction()`] finds a smaller network to search in place of one that is too large.
//! Nothing here is trusted. This floor must not know terms or theorems.

mod demands;
mod divergence;
mod explicit;
mod extent;
mod gauge;
mod matching;
mod minimal;
mod model;
mod nodes;
mod normal;
mod numbering;
mod packed;
mod partition;
mod parts;
mod reduction;
mod refinement;
mod story;
mod strides;
mod survey;
mod system;

pub use demands::{Demand, Demands, Observation, Spec};
pub use explicit::{Edge, Machine, Stage};
pub use extent::Extent;
pub use matching::{Matching, matching};
pub use minimal::minimal;
pub use model::{Halt, Model, Roles};
pub use nodes::{Behind, Event, Move, Node, Operator, State, Table, Value, Written, only_operand};
pub use normal::{Closure, Origin, halves};
pub use numbering::Numbering;
pub use packed::sweep;
pub use parts::Parts;
pub use reduction::{Aim, Bracketing, Excursion, Loss, Order, Piece, Plan, Reduction, Unit, is_network, reduction};
pub use refinement::{Comparison, Fault, Refusals, Survey, compare};
pub use story::{Account, Act, Player, account};
pub use survey::{glance, survey};
pub use system::System;
