//! What can be wrong with a script, and where. It must not know how a report is laid out.

use crate::sources::Span;
use peri_budgets::errors::Exceeded;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{fault}")]
pub struct Error {
    pub span: Span,
    pub fault: Box<Fault>,
}

/// Values and types stand in these as CSPm writes them.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    #[error("expected {expected}, found {found}")]
    Syntax { expected: String, found: String },
    #[error("cannot read `{path}`: {reason}")]
    Unreadable { path: String, reason: String },
    #[error("`{0}` includes itself")]
    CyclicInclude(String),
    #[error("Peri does not support {0}")]
    Unsupported(String),
    /// A limit that the caller set: time, effort, memory or an interrupt.
    #[error(transparent)]
    Exceeded(Exceeded),
}

impl Fault {
    pub fn at(self, span: Span) -> Error {
        Error { span, fault: Box::new(self) }
    }
}
