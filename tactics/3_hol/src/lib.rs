//! Floor 3 of the prover: general higher-order logic. Derived rules, goals, rewriting, `simp`, `auto` and `arith`.
//!
//! It must not know predicates, healthiness or contracts. What it can use of those is handed in: see
//! [`Knowledge::hand_in`].

pub mod apply;
pub mod arith;
pub mod auto;
pub mod definitions;
pub mod error;
pub mod fact;
pub mod families;
pub mod goal;
pub mod induction;
pub mod inductive;
pub mod knowledge;
pub mod last_resorts;
pub mod logic;
pub mod names;
pub mod progress;
pub mod records;
pub mod rewrite;
pub mod search;
pub mod simp;
pub mod steps;

pub use error::{Error, Result, unless_fatal};
pub use fact::Fact;
pub use goal::Goal;
pub use knowledge::Knowledge;
pub use progress::Progress;
