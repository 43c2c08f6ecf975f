//! Floor 5 of the prover: `hoare`, which verifies sequential programs.
//!
//! The laws in the rule set `hoare` compute a precondition (`backwards`), which is taken apart into plain conditions
//! (`conditions`). Each loop has an unknown invariant and perhaps an unknown variant (`loops`), for which `solve` finds
//! values. This floor must not know contracts or counterexamples.

mod backwards;
mod claims;
mod conditions;
mod frames;
mod guesses;
mod judgement;
mod known;
mod loops;
pub mod names;
mod prover;
mod report;
mod solve;
pub mod states;
mod verify;

pub use claims::{as_triple, by_fixed_points, hoare, is_about_action, state_of_claim};
pub use frames::{has_loop, is_open, reading_call, text_of};
pub use verify::has_run;
