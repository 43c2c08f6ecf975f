//! `match`, `let`, and the functions that `recursive` defines by a measure. Each is entered only where it is known
//! which way it goes. It must not know goals.

mod binders;
mod fit;
pub mod names;
mod patterns;
mod ranges;
mod recursion;

pub(super) use binders::split;
pub use patterns::{Entered, PATTERN_CONSTANTS, Question};
pub(super) use patterns::{bind, is_match, test};
pub use recursion::as_if;
pub(super) use recursion::unfold;
