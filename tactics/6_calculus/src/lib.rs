//! Floor 6 of the prover: stepwise refinement. `refine` applies laws to parts of a term, and `simulate`
//! carries a simulation through two actions of the same form.
//!
//! Both go down two terms together, by rule sets. This floor must not know any law of the calculus, nor text or files.

mod chains;
mod comparison;
mod instances;
mod laws;
pub mod names;
mod provisos;
mod recursions;
mod refine;
mod sides;
mod simulate;

pub use instances::instances;
pub use refine::refine;
pub use simulate::simulate;
