//! Reads CSPm scripts, checks their types, and evaluates their processes to trees of operators.
//!
//! It must not know terms or theorems, nor what a process operator does.
//!
//! ```
//! use peri_cspm::{Evaluator, NoFiles, Script};
//!
//! let text = "channel c : {0..2}\nCount(n) = c!n -> Count((n + 1) % 3)";
//! let script = Script::load("count.csp".as_ref(), text, &NoFiles);
//! let mut evaluator = Evaluator::new(&script);
//! let expression = evaluator.parse("Count(1 + 1)")?;
//! let call = evaluator.process(expression)?;
//! let process = evaluator.resolve(call)?;
//! assert_eq!(evaluator.process_text(call), "Count(2)");
//! assert_eq!(evaluator.process_text(process), "c.2 -> ...");
//! # Ok::<(), peri_cspm::Error>(())
//! ```

mod assertions;
mod builtins;
mod dependence;
mod errors;
mod evaluation;
mod groups;
mod names;
mod occurrences;
mod processes;
mod program;
mod script;
mod sources;
mod stack;
mod syntax;
mod translation;
mod tree;
mod types;

pub use assertions::{Assertion, Claim, Expression, Model, Print, Property};
pub use dependence::Dependence;
pub use errors::{Error, Fault};
pub use evaluation::Evaluator;
pub use occurrences::{Word, WordKind, builtins, is_name};
pub use processes::{Call, Event, EventSet, Operator, Process, Relation};
pub use script::{Definition, DefinitionKind, Script};
pub use sources::{FileId, Files, NoFiles, Source, Span};
pub use translation::translate;
