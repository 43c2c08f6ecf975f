//! Theory files: their commands, the packages that make definitions, imports and the library.
//!
//! A program starts from [`Prover`], and adds tactics as [`RustTactic`]s.

pub mod cache;
pub mod chart;
mod class_laws;
mod commands;
mod context;
mod counterexample;
pub mod editing;
mod error;
pub mod explore;
mod findings;
pub mod goals;
mod headings;
pub mod healthiness;
pub mod help;
mod internal;
pub mod library;
pub mod loader;
pub mod names;
mod packages;
mod proof;
mod prover;
mod report;
pub mod scripts;
pub mod signal;
pub mod source;
pub mod stacks;
mod theory;
mod warnings;
mod weak;

pub use commands::Options;
pub use context::Context;
pub use counterexample::show_counterexample;
pub use error::{Error, Mistake, Result};
pub use proof::{Closure, NamedFact, OpenProof, PROOF_WORDS, RustTactic, Sort, Stepped, TacticSource, Use};
pub use prover::{LoadError, Prover};
pub use report::{Report, Status};
pub use theory::{Entry, Origin, Theorem, Theory};
pub use warnings::{Concern, Warning, is_usually_tighter};
