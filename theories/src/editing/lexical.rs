//! The names that an item binds, and how far each reaches. It must not know what other names mean.
//!
//! A goal has variables and assumptions, but not the places that gave them their names. And what comes after a
//! failed step has been read, but not run. Both are settled here, by the text.

use peri_kernel::Name;
use peri_syntax::Span;

/// `x` for `x'` and `x#1`.
pub(super) fn stem(name: Name) -> Name {
    let written = name.as_str();
    written.split_once('#').map(|(plain, _)| plain).or(written.strip_suffix('\'')).map_or(name, Name::new)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binds {
    Variable,
    Assumption,
    /// As `intro` and the parameters of a tactic do.
    Either,
    /// A variable of a term. A goal has it only once a tactic has taken its binder off.
    WithinTerm,
}

#[derive(Clone, Copy)]
pub(super) struct Binder {
    pub name: Name,
    pub at: usize,
    pub binds: Binds,
    /// Where its scope ends.
    until: usize,
}

/// Binders are added, and names looked up, in the order of the text.
pub(super) struct Scopes {
    extents: Vec<Span>,
    binders: Vec<Binder>,
    /// The terms before this offset have ended.
    term_start: usize,
}

impl Scopes {
    pub fn new(extents: Vec<Span>) -> Scopes {
        Scopes { extents, binders: Vec::new(), term_start: 0 }
    }

    pub fn bind(&mut self, name: Name, at: usize, binds: Binds) -> Binder {
        let around = self.extents.iter().filter(|it| (it.start..it.end).contains(&at));
        let binder = Binder { name, at, binds, until: around.map(|it| it.end).min().unwrap_or(usize::MAX) };
        self.binders.push(binder);
        binder
    }

    pub fn end_terms(&mut self, at: usize) {
        self.term_start = at;
    }

    /// The innermost binder of one of these kinds.
    pub fn find(&self, name: Name, at: usize, kinds: &[Binds]) -> Option<Binder> {
        self.binders.iter().rfind(|it| it.name == name && at < it.until && kinds.contains(&it.binds)).copied()
    }

    /// One in the term that `at` is in.
    pub fn find_in_term(&self, name: Name, at: usize) -> Option<Binder> {
        self.find(name, at, &[Binds::WithinTerm]).filter(|it| it.at >= self.term_start)
    }
}
