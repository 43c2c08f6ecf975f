//! What a script asks for: its assertions and `print`s. It must not know how they are answered.

use crate::errors::Result;
use crate::sources::Span;
use crate::tree::Id;

/// An expression of a script that an evaluator can be asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expression {
    pub span: Span,
    pub(crate) id: Id,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Model {
    Traces,
    Failures,
    FailuresDivergences,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    DeadlockFree,
    /// Also written `livelock free`.
    DivergenceFree,
    Deterministic,
}

/// Where the script names no model, it is that of failures and divergences.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    Refines {
        specification: Expression,
        model: Model,
        implementation: Expression,
    },
    Is {
        process: Expression,
        property: Property,
        model: Model,
    },
    HasTrace {
        process: Expression,
        trace: Expression,
        model: Model,
    },
    /// `assert 1 + 1 == 2`
    Holds(Expression),
}

impl Claim {
    pub(crate) fn map(self, mut change: impl FnMut(Expression) -> Result<Expression>) -> Result<Claim> {
        Ok(match self {
            Claim::Refines { specification, model, implementation } => {
                Claim::Refines { specification: change(specification)?, model, implementation: change(implementation)? }
            }
            Claim::Is { process, property, model } => Claim::Is { process: change(process)?, property, model },
            Claim::HasTrace { process, trace, model } => {
                Claim::HasTrace { process: change(process)?, trace: change(trace)?, model }
            }
            Claim::Holds(condition) => Claim::Holds(change(condition)?),
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assertion {
    /// From the word `assert` to the end of the last option.
    pub span: Span,
    /// The line of the word `assert` in its file, from 1.
    pub line: usize,
    /// What follows `assert`, on one line and without comments.
    pub text: String,
    pub negated: bool,
    /// Hints that change no verdict, such as `partial order reduce`.
    pub options: Vec<String>,
    /// An error if the assertion is ill formed, or asks for a model or option that is not supported.
    pub claim: Result<Claim>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Print {
    pub span: Span,
    pub line: usize,
    pub text: String,
    pub expression: Result<Expression>,
}
