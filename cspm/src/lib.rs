//! Reads CSPm scripts, checks their types, and evaluates their processes to trees of operators.
//!
//! It must not know terms or theorems, nor what a process operator does.

mod assertions;
mod errors;
mod processes;
mod sources;

pub use assertions::{Assertion, Claim, Expression, Model, Print, Property};
pub use errors::{Error, Fault};
pub use processes::{Call, Event, EventSet, Operator, Process, Relation};
pub use sources::{FileId, Files, NoFiles, Source, Span};
