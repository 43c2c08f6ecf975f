//! Mistakes in source text, each with its place.

use peri_kernel::Name;

pub type Result<T> = std::result::Result<T, Error>;

/// A range of bytes in a source file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}")]
pub struct Error {
    pub span: Span,
    pub kind: ErrorKind,
}

/// Types are held as text, since they may still have unknown parts.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ErrorKind {
    #[error("unexpected character `{}` (U+{:04X})", .0.escape_debug(), u32::from(*.0))]
    Character(char),
    #[error("unexpected quotation mark `{0}`; drop the quotes, since terms and types are written without them")]
    Quoted(char),
    #[error("expected {expected}, found {found}")]
    Expected { expected: String, found: String },
    #[error("`{0}` does not chain; add brackets")]
    Chained(Name),
    #[error("{what} is past the limit of {limit}")]
    Limit { what: &'static str, limit: usize },
    #[error("the nesting here is past the limit of the stack that the system allows")]
    Stack,
    /// See [`crate::watch`]. It also stands for a text that there is no room to read.
    #[error("reading this was stopped by a limit")]
    Stopped,
    #[error("unknown {what} `{name}`{}", suggestion(.near))]
    Unknown { what: &'static str, name: Name, near: Vec<Name> },
    #[error("this needs `{0}` from the library, which is not imported")]
    NotImported(Name),
    #[error("the type `{name}` takes {expected} arguments, not {found}")]
    TypeArity { name: Name, expected: usize, found: usize },
    #[error("type mismatch: expected `{expected}`, found `{found}`")]
    Mismatch { expected: String, found: String },
    #[error("this has type `{0}`, so it takes no further argument")]
    NotAFunction(String),
    #[error("a number cannot have type `{0}`")]
    NotANumber(String),
    #[error("`{name}` has no meaning at type `{ty}`")]
    NoVariant { name: String, ty: String },
    #[error("`{ty}` is not an instance of `{class}`")]
    NoInstance { class: Name, ty: String },
    #[error("`{name}` is not a variable of the alphabet `{alphabet}`")]
    NotInAlphabet { name: String, alphabet: String },
    #[error("this is over the alphabet `{own}`, which is not part of `{alphabet}`")]
    ForeignAlphabet { own: String, alphabet: String },
    #[error("this is a relation over `{0}`, not an action or a design; write it as one, with `:=` or as a contract")]
    RelationAsPart(String),
    #[error("the variable `{0}` has a value only inside a predicate or an action")]
    OutsidePredicate(String),
    #[error("this is a predicate, not a statement; `[P]` says that `P` always holds")]
    PredicateAsStatement,
    #[error("the name sets overlap: `{0}` is in both, and only one side of a parallel can keep its changes to it")]
    SharedName(String),
    #[error("this index set is infinite, and a parallel composition needs a finite one, such as `{{0..n}}`")]
    InfiniteIndices,
    #[error("a renaming needs channels of the same type, but the first carries {from} and the second {to}")]
    RenamingTypes { from: String, to: String },
    #[error("the variable `{0}` is assigned twice in one multiple assignment")]
    AssignedTwice(String),
    #[error("a local variable cannot be used here, since this place is over the state outside its `var`")]
    OutsideBlock,
    #[error("this is no pattern: one is built from constructors, tuples, literals, `n + 2`, variables and `_`")]
    NotAPattern,
    #[error("the name `{0}` occurs twice in this pattern")]
    BoundTwice(Name),
    #[error("this `match` has no case for `{0}`; add one, or end with `| _ ⇒ …`")]
    MissingCase(String),
    #[error("this can never apply: what comes before it already covers this case")]
    UnreachableCase,
    #[error("bad notation: {0}")]
    Template(&'static str),
    #[error("the kernel refused this term: {0}")]
    Kernel(#[from] peri_kernel::Error),
}

impl ErrorKind {
    pub fn at(self, span: Span) -> Error {
        Error { span, kind: self }
    }
}

fn suggestion(near: &[Name]) -> String {
    let quoted: Vec<String> = near.iter().map(|name| format!("`{name}`")).collect();
    if near.is_empty() { String::new() } else { format!("; did you mean {}?", quoted.join(" or ")) }
}

/// Up to three of `known` that `name` could be a slip for.
pub fn nearest(name: Name, known: impl IntoIterator<Item = Name>) -> Vec<Name> {
    let typed = name.as_str().to_lowercase();
    let length = typed.chars().count();
    let tolerance = (length / 3).min(3);
    let known = known.into_iter().filter(|other| other.as_str().chars().count().abs_diff(length) <= tolerance);
    let distance = |other: Name| strsim::osa_distance(&typed, &other.as_str().to_lowercase());
    let mut close: Vec<(usize, Name)> = known.map(|other| (distance(other), other)).collect();
    close.retain(|(distance, _)| *distance <= tolerance);
    close.sort();
    close.dedup();
    close.into_iter().take(3).map(|(_, other)| other).collect()
}
