//! The search of a large network whole, on all cores. It must not know what is done with its result.
//!
//! The operators at the top of a network stay as they are while its leaves move. So `frame` takes them off, `rules`
//! compiles them, and `network` finds the moves of a vector of small numbers, one for each leaf. `watcher` makes a
//! demand deterministic. `layout` packs a vector into a few words, `store` keeps those, and `post` lets threads share
//! the work. `sweep` is the search. `trail` turns its fault into a path of the system, and `sample` sizes up a proof.

mod frame;
mod layout;
mod network;
mod post;
mod rules;
mod sample;
mod store;
mod sweep;
mod trail;
mod visitor;
mod watcher;

pub use sweep::sweep;
