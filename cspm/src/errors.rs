//! What can be wrong with a script, and where. It must not know how a report is laid out.

use crate::sources::{FileId, Span};
use peri_budgets::errors::Exceeded;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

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
    /// Text that parses, but breaks a rule of the language.
    #[error("{0}")]
    Malformed(&'static str),
    #[error("cannot read `{path}`: {reason}")]
    Unreadable { path: String, reason: String },
    #[error("`{0}` includes itself")]
    CyclicInclude(String),

    #[error("`{name}` is not defined{}", similar.as_ref().map_or(String::new(), |it| format!("; did you mean `{it}`?")))]
    Undefined { name: String, similar: Option<String> },
    #[error("`{0}` is defined twice")]
    Duplicate(String),
    #[error("`{0}` is not exported by its module")]
    Private(String),
    #[error("`{name}` is not {expected}")]
    Misused { name: String, expected: &'static str },

    #[error("expected a value of type `{expected}`, found one of type `{found}`")]
    Mismatch { expected: String, found: String },
    #[error("`{name}` takes {expected} argument{}, but is given {found}", if *expected == 1 { "" } else { "s" })]
    Arguments { name: String, expected: usize, found: usize },
    #[error("values of type `{ty}` cannot be {use_}")]
    Constraint { ty: String, use_: &'static str },
    #[error("a field of type `{0}` is missing here")]
    MissingField(String),
    #[error("this is one field too many for a value of type `{0}`")]
    ExtraField(String),
    #[error("the annotation is more general than the definition, whose type is `{0}`")]
    TooGeneral(String),

    #[error("`{value}` is outside the type of `{head}`")]
    OutsideType { value: String, head: String },
    #[error("the set `{0}` is infinite, and its members are needed here")]
    Infinite(String),
    #[error("{what} has more than {limit} members")]
    TooLarge { what: &'static str, limit: usize },
    #[error("the evaluation does not end within {0} steps; `--effort` raises the limit")]
    Endless(u64),
    #[error("the evaluation does not end within {0} nested steps")]
    TooDeep(usize),
    #[error("{0} is defined in terms of itself, so its evaluation does not end")]
    Circular(String),
    #[error("no pattern matches `{0}`")]
    NoMatch(String),
    /// Such as the head of an empty sequence, or a division by zero.
    #[error("{0} is undefined")]
    Partial(String),
    /// What the checker of types leaves to the evaluator.
    #[error("expected {expected}, found `{found}`")]
    Unexpected { expected: &'static str, found: String },
    /// From the function `error`.
    #[error("the script says: {0}")]
    Raised(String),

    #[error("Peri does not support {0}")]
    Unsupported(String),
    /// A limit that the caller set: time, effort, memory or an interrupt.
    #[error(transparent)]
    Exceeded(Exceeded),
}

/// The place of an error until the expression around it is known.
const NOWHERE: Span = Span { file: FileId(u32::MAX), start: 0, end: 0 };

impl Fault {
    pub fn at(self, span: Span) -> Error {
        Error { span, fault: Box::new(self) }
    }

    /// For [`Error::or_at`] to place.
    pub(crate) fn unplaced(self) -> Error {
        self.at(NOWHERE)
    }
}

impl Error {
    pub(crate) fn or_at(mut self, span: Span) -> Error {
        if self.span == NOWHERE {
            self.span = span;
        }
        self
    }
}
