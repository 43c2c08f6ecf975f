//! Floor 7 of the prover: running sequential programs, for `:animate`, `:calc` and `refute`.
//!
//! A run proves nothing. `refute` uses runs only to choose the state from which it then proves a fault.
//! This floor must not know text or files.

mod calculate;
mod long_runs;
pub mod names;
mod refute;
mod run;
mod triples;

pub use calculate::{Calculated, calculate};
pub use refute::{run_of, search};
pub use run::{Ending, Path, Step, animate};
