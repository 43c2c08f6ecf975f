//! Warnings: what is accepted as written, but was probably not meant. None changes a verdict or a context.

mod allow;
mod choices;
mod lookalikes;
pub(crate) mod names;
mod redefinitions;
mod vacuity;

pub(crate) use allow::take_allowances;
pub use choices::is_usually_tighter;
pub(crate) use lookalikes::misspelt_constructor;
pub(crate) use vacuity::Claim;

use crate::{Context, Entry};
use peri_kernel::{Term, Thm};
use peri_syntax::lexer::{Token, tokens};
use peri_syntax::{MixedChoice, Span};

/// What a warning is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Concern {
    ObservationField,
    MixedChoice,
    BoundConstructor,
    MisspeltConstructor,
    UnmetAssumptions,
    UnmetPrecondition,
    MiraculousImplementation,
    IdlePostcondition,
    IllFormedContract,
    Redefinition,
    NaturalSubtraction,
    EmptyFile,
    MissingCase,
}

impl Concern {
    /// Each with its name, which is stable: `allow` and JSON use it.
    pub const ALL: [(Concern, &str); 13] = [
        (Concern::ObservationField, "observation_field"),
        (Concern::MixedChoice, "mixed_choice"),
        (Concern::BoundConstructor, "bound_constructor"),
        (Concern::MisspeltConstructor, "misspelt_constructor"),
        (Concern::UnmetAssumptions, "unmet_assumptions"),
        (Concern::UnmetPrecondition, "unmet_precondition"),
        (Concern::MiraculousImplementation, "miraculous_implementation"),
        (Concern::IdlePostcondition, "idle_postcondition"),
        (Concern::IllFormedContract, "ill_formed_contract"),
        (Concern::Redefinition, "redefinition"),
        (Concern::NaturalSubtraction, "natural_subtraction"),
        (Concern::EmptyFile, "empty_file"),
        (Concern::MissingCase, "missing_case"),
    ];

    pub fn name(self) -> &'static str {
        Concern::ALL.iter().find(|(concern, _)| *concern == self).map_or("", |(_, name)| name)
    }

    pub(crate) fn at(self, span: Span, message: impl Into<String>, hint: impl Into<String>) -> Warning {
        Warning { concern: self, span, message: message.into(), hint: hint.into() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Warning {
    pub concern: Concern,
    pub span: Span,
    pub message: String,
    /// What was probably meant.
    pub hint: String,
}

impl Warning {
    /// What the hint would put in place of the text that is marked, if it is that simple.
    pub fn replacement(&self) -> Option<&str> {
        let opening = match self.concern {
            Concern::MisspeltConstructor => "did you mean `",
            Concern::ObservationField => "write `",
            _ => return None,
        };
        self.hint.strip_prefix(opening)?.split('`').next()
    }
}

/// At a `-` whose numbers have no type but the default.
pub(crate) fn natural_subtraction(span: Span) -> Warning {
    let message = "nothing gives these numbers a type, so they are naturals and this `-` stops at 0";
    Concern::NaturalSubtraction.at(
        span,
        message,
        "give one of them a type, as in `(1 : int)`, or `(1 : nat)` if that is meant",
    )
}

pub(crate) fn empty_file() -> Warning {
    let hint = "if it should state something, it may not have been saved";
    Concern::EmptyFile.at(Span::default(), "this file has nothing in it to check", hint)
}

/// An item that has been run, as the checks of its text see it.
pub(crate) struct Reading<'a> {
    before: &'a Context,
    source: &'a str,
    tokens: Vec<Token>,
    added: &'a [Entry],
    /// Its statement and the equations of what it defines.
    terms: Vec<&'a Term>,
}

impl<'a> Reading<'a> {
    pub fn new(before: &'a Context, source: &'a str, span: Span, added: &'a [Entry], claim: Option<&'a Term>) -> Self {
        let equations = added.iter().flat_map(|entry| match entry {
            Entry::Definition { equations, .. } => std::slice::from_ref(equations),
            Entry::Recursion(processes, _) => &processes.equations,
            _ => &[],
        });
        let equations = equations.map(Thm::concl);
        let (tokens, terms) = (tokens(before.signature(), source, span), claim.into_iter().chain(equations).collect());
        Reading { before, source, tokens, added, terms }
    }

    pub fn warnings(&self, mixed: &[MixedChoice]) -> Vec<Warning> {
        let choices = mixed.iter().map(|it| choices::mixed(self.source, it));
        choices.chain(self.observation_fields()).chain(self.bound_names()).chain(self.redefinitions()).collect()
    }
}
