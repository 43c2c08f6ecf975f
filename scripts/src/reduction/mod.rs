//! Making a large network smaller, by minimising its parts from the inside out. Nothing here is trusted.
//! It must not know what is claimed, or any theorem.
//!
//! A part is worth minimising where the script hides events, which is where its author would call a compression function.

mod classes;
mod lifting;
mod plan;

pub(crate) use classes::Classes;
pub(crate) use plan::Reduced;
