//! Lazy evaluation of a checked program. It must not know text, nor what a process operator does.

mod calls;
mod dots;
mod evaluator;
mod events;
mod expressions;
mod machine;
mod operators;
mod patterns;
mod primitives;
mod printing;
mod sequences;
mod set_algebra;
mod sets;
mod values;

pub use evaluator::Evaluator;
pub use machine::{Machine, State};
pub use printing::Printer;
pub use sets::{Form, Set};
pub use values::{Code, Env, Value};
