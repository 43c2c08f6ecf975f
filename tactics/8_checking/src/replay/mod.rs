//! Proving what the search has found, by the laws of machines. It must not know the claim that the user wrote.
//!
//! `steps` proves the moves of a state from those of its operands, by way of `spreading`. `paths` strings moves together,
//! `conformance` proves that a state meets a demand, by the laws in `demands`, and `faults` that it does not.
//! For a reduction, `smaller` and `tables` make the state that is searched, and `summaries`, `regrouping` and
//! `partwise` justify it.

mod conformance;
mod demands;
mod faults;
mod lemmas;
mod moves;
mod partwise;
mod paths;
mod regrouping;
mod smaller;
mod spreading;
mod steps;
mod strides;
mod summaries;
mod tables;

pub use lemmas::Replay;
