//! CSPm scripts as units of checking: their files, a report for each assertion, and the wording of a refutation.
//! It must not know how an assertion is decided, or how theories are loaded.

mod files;
mod items;
mod wording;

pub use files::{SCRIPT_EXTENSIONS, ScriptFiles, is_script};
pub(crate) use items::{Task, tasks};
pub use peri_scripts::{Error as Failure, Stop, Vertex, Walk, diagram};
pub use wording::Refutation;
