//! What each written name resolved to, for an editor and for linked pages. It must not know who asks.
//!
//! Reading returns only terms, so the mentions are gathered beside it, for the thread that reads.

use crate::Span;
use peri_kernel::{Constant, Name, Type};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The types choose `chosen`, which differs only if `written` is overloaded.
    Constant {
        written: Constant,
        chosen: Constant,
    },
    /// A variable of an alphabet. Its span may be a whole path, such as `st.x`.
    Field(Constant),
    Type,
    /// `binder` is missing if the variable was in scope before the term began.
    Local {
        binder: Option<Span>,
        ty: Option<Type>,
    },
    /// It stands where a variable is bound, in a term whose types have not been inferred.
    Binder,
}

/// A span starts with the name, or with the notation of the constant that has it. Built-in forms
/// and printed text are read too, so a mention counts only where the text agrees.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub span: Span,
    pub name: Name,
    pub meaning: Meaning,
}

/// A text may be read many times over, and the last reading counts.
type Noted = FxHashMap<(usize, usize, Name), Meaning>;

thread_local!(static NOTED: RefCell<Option<Noted>> = const { RefCell::new(None) });

/// Runs `work`, and gives the mentions in what it read, in the order of their places.
pub fn gather<T>(work: impl FnOnce() -> T) -> (T, Vec<Mention>) {
    let outer = NOTED.replace(Some(Noted::default()));
    let result = work();
    let mention = |((start, end, name), meaning)| Mention { span: Span { start, end }, name, meaning };
    let mut mentions = Vec::from_iter(NOTED.replace(outer).unwrap_or_default().into_iter().map(mention));
    mentions.sort_by_key(|it| (it.span.start, it.span.end, it.name));
    (result, mentions)
}

pub fn are_wanted() -> bool {
    NOTED.with_borrow(Option::is_some)
}

pub fn note(span: Span, name: Name, meaning: Meaning) {
    NOTED.with_borrow_mut(|noted| noted.iter_mut().for_each(|it| _ = it.insert((span.start, span.end, name), meaning)));
}

pub fn note_constant(span: Span, constant: Constant) {
    note(span, constant.name(), Meaning::Constant { written: constant, chosen: constant });
}

/// Changes what has been noted of a name, if anything has.
pub(crate) fn amend(span: Span, name: Name, change: impl FnOnce(&mut Meaning)) {
    NOTED.with_borrow_mut(|noted| noted.as_mut().and_then(|it| it.get_mut(&(span.start, span.end, name))).map(change));
}
