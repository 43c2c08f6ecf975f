//! Searching the states of a process for something that a demand forbids. Nothing here is trusted.
//! It must not know terms or theorems.

mod demands;
mod normal;
mod pairs;

pub(crate) use demands::{Demand, Demands, Observation};
pub(crate) use normal::{Closure, Group, Normal};
pub(crate) use pairs::{Comparison, Fault, Pairs, compare};
