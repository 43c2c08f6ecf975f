//! Type inference, with let-polymorphism. It must not know values.
//!
//! What `x.y` is depends on what `x` and `y` are, so a dot makes a constraint. One that a definition cannot
//! settle becomes a part of its type, and is settled at each use.

mod annotations;
mod checker;
mod dots;
mod expressions;
mod printing;
mod store;

pub use checker::{Checker, Types};
pub use store::{Former, Store, Ty};
