//! Why a command failed, and where.

use peri_kernel::{Name, Term};
use peri_syntax::{ErrorKind, Span};
use peri_tactics::Goal;
use peri_tactics::refute::{Counterexample, Limit};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, thiserror::Error)]
#[error("{mistake}")]
pub struct Error {
    pub span: Span,
    pub mistake: Box<Mistake>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Mistake {
    #[error(transparent)]
    Syntax(#[from] ErrorKind),
    /// With the goal that the tactic was given, if there was one.
    #[error("{0}")]
    Tactic(peri_tactics::Error, Option<Goal>),
    /// What a contract tactic left at the end of a proof, and why that is false if it is known to be.
    #[error("`{tactic}` did not finish the proof: {}", match .counterexample {
        Some(_) => "the claim is false, and here is why",
        None => "the claim is not proved, and here is what remains",
    })]
    Obligations { tactic: &'static str, goals: Vec<Goal>, counterexample: Option<Box<Counterexample>> },
    #[error("no counterexample was found; the statement may be true")]
    NotRefuted(Option<Limit>),
    /// A declaration that parses but cannot be accepted, with the term at fault if there is one.
    #[error("{0}")]
    Refused(&'static str, Option<Term>),
    /// With the reason why the theorem may not keep it as a hypothesis.
    #[error("the proof rests on a law that no instance gives: {0}")]
    UnmetLaw(String),
    #[error("`{0}` is already declared in this theory")]
    Duplicate(Name),
    #[error("the {what} `{name}` is declared twice")]
    Repeated { what: &'static str, name: Name },
    #[error("the type variable `'{variable}` is not a parameter of `{owner}`")]
    UnboundTypeVariable { variable: Name, owner: Name },
    #[error("this theorem does not have the form that is needed")]
    MustState(Term),
    #[error("`{0}` is not idempotent, so it is not a healthiness condition")]
    NotIdempotent(Name),
    #[error("the tactic `{name}` was stopped: {what} is past the limit of {limit}")]
    TacticLimit { name: Name, what: &'static str, limit: usize },
    #[error("`{0}` cannot be used, because its own declaration failed")]
    UsesBroken(Name),
    #[error(transparent)]
    Import(#[from] crate::loader::ImportError),
    /// What the reader, the type checker or the evaluator of a CSPm script found.
    #[error(transparent)]
    Script(peri_cspm::Fault),
    /// Such a fault, in another file than the assertion that met it.
    #[error("{within}: {cause}")]
    Elsewhere { within: String, cause: String },
    /// An assertion of a script whose opposite is proved.
    #[error(transparent)]
    Assertion(Box<crate::scripts::Refutation>),
    /// Where warnings are denied.
    #[error(transparent)]
    Warning(crate::Warning),
    #[error("internal error: {0}")]
    Internal(String),
}

impl Error {
    /// Whether the text ended too soon. The end of an item is the one token that has no width.
    pub fn stops_short(&self) -> bool {
        self.span.start == self.span.end && matches!(*self.mistake, Mistake::Syntax(ErrorKind::Expected { .. }))
    }

    pub(crate) fn is_at_limit(&self) -> bool {
        self.is_fatal() || matches!(*self.mistake, Mistake::Syntax(ErrorKind::Limit { .. } | ErrorKind::Stack))
    }

    /// Whether the whole proof must stop, rather than try something else.
    pub fn is_fatal(&self) -> bool {
        matches!(&*self.mistake, Mistake::Tactic(cause, _) if cause.is_fatal())
    }
}

impl Mistake {
    pub fn at(self, span: Span) -> Error {
        Error { span, mistake: Box::new(self) }
    }
}

impl From<peri_syntax::Error> for Error {
    fn from(error: peri_syntax::Error) -> Error {
        match error.kind {
            ErrorKind::Stopped => Mistake::Tactic(crate::commands::reason_for_stopping().into(), None).at(error.span),
            kind => Mistake::Syntax(kind).at(error.span),
        }
    }
}

/// Gives a place to the errors of the kernel and of tactics.
pub(crate) trait Located<T> {
    fn at(self, span: Span) -> Result<T>;
}

impl<T, E: Into<peri_tactics::Error>> Located<T> for std::result::Result<T, E> {
    fn at(self, span: Span) -> Result<T> {
        self.map_err(|error| Mistake::Tactic(error.into(), None).at(span))
    }
}
