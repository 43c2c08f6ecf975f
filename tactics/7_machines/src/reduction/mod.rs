//! Making a large network small. Its parts are composed a few at a time, the events that are then theirs alone are
//! hidden or overlooked, and the smallest machine that behaves alike takes their place. It must not know the claim.
//!
//! `planner` follows the network as it is written, `tree`, `region` and `cluster` choose an order for its parallel
//! parts, `circuit` composes machines and `summary` minimises them. `expansion` leads from the small machine back to a path.

mod circuit;
mod cluster;
mod expansion;
mod groups;
mod plan;
mod planner;
mod region;
mod summary;
mod tree;

pub use circuit::{Loss, Piece};
pub use expansion::Excursion;
pub use plan::{Bracketing, Order, Plan, Reduction, Unit};
pub use planner::{Aim, is_network, reduction};
