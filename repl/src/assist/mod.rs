//! What the REPL, the pages and an editor all need to know of names and symbols. It returns values, and must
//! not know terminals, the command line or anything else in this crate.

pub mod completion;
pub mod contract;
pub mod declarations;
pub mod describe;
pub mod habits;
pub mod layout;
pub mod symbols;
pub mod words;
