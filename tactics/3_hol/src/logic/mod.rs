//! The connectives and quantifiers, by definition, and natural deduction for them.
//! It must not know goals, or the library.

mod classical;
mod constants;
mod equality;
mod infinity;
mod lemmas;
mod natural;
mod several;
mod terms;

pub use classical::*;
pub use constants::{Connective, Logic, logic};
pub use equality::*;
pub use infinity::infinity;
pub use lemmas::once;
pub use natural::*;
pub use several::*;
pub use terms::*;
