//! Everything that proves theorems without being trusted: derived rules, goals and tactics.

pub mod arith;
pub mod auto;
pub mod basic;
pub mod closure;
pub mod error;
pub mod goal;
pub mod knowledge;
pub mod limits;
pub mod logic;
pub mod lookups;
pub mod memo;
pub mod memory;
pub mod rdes;
pub mod records;
pub mod refute;
pub mod relational;
pub mod rewrite;
pub mod search;
pub mod simp;
mod workload;

pub use error::{Error, Result, unless_fatal};
pub use goal::{Goal, Progress};
pub use knowledge::{Fact, Knowledge};
