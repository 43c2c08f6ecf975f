//! The commands that make new types, recursive functions and inductive predicates. All work by definition, and prove what
//! they claim through the kernel.

mod construction;
mod constructors;
mod datatype;
mod encoding;
mod family;
mod freeness;
mod header;
mod inductive;
pub(crate) mod names;
mod principles;
pub(crate) mod process;
mod record;
pub(crate) mod recursive;
mod shape;
mod subtype;
mod typedef;
mod wide;

pub(crate) use constructors::constructors;
pub(crate) use datatype::{channels, datatype};
pub(crate) use inductive::inductive;
pub(crate) use record::{alphabet, state};
pub(crate) use recursive::recursive;
pub(crate) use typedef::typedef;
pub(crate) use wide::WideRecord;
