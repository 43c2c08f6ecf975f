//! One run of one item: what it needed, what it added, and what it went through. It must not know other items.

use super::ledger::{Key, Ledger, Mark, Needs};
use crate::commands::Scrutiny;
use crate::context::LocalChanges;
use crate::proof::trail::Trail;
use crate::source::Item;
use crate::{Context, Entry, Mistake, Options, Origin, Report, TacticSource, Theorem, library, names};
use peri_kernel::{Kind, Name, Term, Thm};
use peri_syntax::lexer::{TokenKind, tokens};
use peri_syntax::mentions::{self, Mention};
use peri_syntax::{Declaration, Signature, Span};
use peri_tactics::lookups::Lookups;
use rustc_hash::FxHashSet;
use std::sync::{Arc, LazyLock};

/// The commands whose rules are about the constant that they define, and apply only where that is.
const DEFINITIONS: [&str; 3] = ["def", "recursive", "process"];
/// The rule sets that go by the form of a goal. Others are tried on any.
const MATCHED_SETS: [&str; 3] = ["simp", "auto", "closure"];
/// With no names, these are about all that comes before them.
const SWEEPING: [&str; 2] = ["opaque", "attribute"];

/// Its spans are those of the text in which it was run.
pub(super) struct Record {
    pub span: Span,
    pub reports: Vec<Report>,
    pub added: Vec<Entry>,
    pub mentions: Vec<Mention>,
    pub trail: Trail,
    /// For printing its goals and types.
    pub signature: Signature,
    pub mark: Mark,
    locals: LocalChanges,
    needs: Needs,
    basis: u64,
}

impl Record {
    /// Goes the way that `peri check` does, and gives the next context too.
    pub fn run(
        before: &Context,
        ledger: &Ledger,
        text: &str,
        item: &Item,
        how: (Scrutiny, &Options),
    ) -> (Record, Context) {
        let run = || before.run_under(how.0, text, item, how.1);
        let ((((after, reports), lookups), mentions), trail) = Trail::of(|| mentions::gather(|| Lookups::of(run)));
        let (added, locals) = (after.entries_from(before.entry_count()), before.local_changes(&after));
        let needs = needs(before, text, item, &reports, &lookups);
        let keys = added.iter().map(|entry| keys(before, item, entry)).collect::<Option<Vec<_>>>();
        let mark = Mark::new(keys.filter(|_| !locals.sets_variables()).map(|keys| keys.concat()));
        let (span, signature, basis) = (item.span, after.signature().clone(), ledger.basis(&needs));
        (Record { span, reports, added, mentions, trail, signature, mark, locals, needs, basis }, after)
    }

    pub fn holds_in(&self, ledger: &Ledger) -> bool {
        self.basis == ledger.basis(&self.needs)
    }

    /// The context that running it again as `item` would give.
    pub fn replay(&self, before: &Context, item: &Item) -> Context {
        let origin = Origin { theory: before.name().to_string(), line: item.line, doc: item.doc.clone() };
        let mut after = before.clone();
        self.added.iter().for_each(|entry| after.adopt(moved(entry, &origin)));
        after.change_locals(&self.locals);
        after
    }

    /// Whether no later item could tell the two apart, as with two proofs of one statement.
    pub fn has_effect_of(&self, other: &Record) -> bool {
        self.added.len() == other.added.len()
            && self.added.iter().zip(&other.added).all(|(one, other)| is_same(one, other))
            && !self.locals.sets_variables()
            && !other.locals.sets_variables()
    }
}

fn needs(before: &Context, text: &str, item: &Item, reports: &[Report], lookups: &Lookups) -> Needs {
    // Any new name may mend such a mistake, or be suggested for it.
    let is_unread = |it: &Report| it.error.as_ref().is_some_and(|it| matches!(*it.mistake, Mistake::Syntax(_)));
    let is_sweeping = SWEEPING.contains(&item.keyword.as_str()) || reports.iter().any(is_unread);
    let Some(facts) = lookups.names().filter(|_| !is_sweeping) else { return Needs::Everything };
    let mut keys = Vec::from_iter(facts.map(Key::Fact));
    for token in tokens(before.signature(), text, item.span) {
        let word = match token.kind {
            TokenKind::Name(name) => name,
            TokenKind::Symbol(_) => Name::new(&text[token.span.start..token.span.end]),
            _ => continue,
        };
        keys.extend([word, super::lexical::stem(word)].map(Key::Word));
    }
    keys.sort_unstable();
    keys.dedup();
    Needs::Keys(keys)
}

/// What an item must ask for to notice the entry, if there is such a thing.
fn keys(before: &Context, item: &Item, entry: &Entry) -> Option<Vec<Key>> {
    static BUILT_ON: LazyLock<FxHashSet<&str>> =
        LazyLock::new(|| names::tables().flat_map(|it| it.theorems.iter().chain(it.constants)).copied().collect());
    // Tactics and built-in notation reach the library's names unasked.
    let is_library = || library::find(before.name().as_str()).is_some();
    let word = |name: Name| (!is_library() && !BUILT_ON.contains(name.as_str())).then(|| vec![Key::Word(name)]);
    match entry {
        Entry::Theorem(it) => (!BUILT_ON.contains(it.name.as_str())).then(|| vec![Key::Fact(it.name)]),
        Entry::Broken(name) => Some(vec![Key::Word(*name), Key::Fact(*name)]),
        _ if !DEFINITIONS.contains(&item.keyword.as_str()) => None,
        Entry::Declare(Declaration::Constant(it) | Declaration::Implicit(it) | Declaration::Value(it, _))
        | Entry::Definition { constant: it, .. } => word(it.name()),
        Entry::Recursion(..) => Some(Vec::new()),
        Entry::Rule { set, .. } => MATCHED_SETS.contains(&set.as_str()).then(|| vec![Key::Fact(*set)]),
        _ => None,
    }
}

fn moved(entry: &Entry, origin: &Origin) -> Entry {
    let origin = || origin.clone();
    match entry.clone() {
        Entry::Theorem(it) => {
            Entry::Theorem(Arc::new(Theorem { name: it.name, thm: it.thm.clone(), origin: origin() }))
        }
        Entry::Definition { constant, equations, .. } => Entry::Definition { constant, equations, origin: origin() },
        Entry::Recursion(recursion, _) => Entry::Recursion(recursion, origin()),
        Entry::TypeOrigin(name, _) => Entry::TypeOrigin(name, origin()),
        Entry::Tactic(it) => Entry::Tactic(Arc::new(TacticSource { origin: origin(), ..TacticSource::clone(&it) })),
        placeless => placeless,
    }
}

/// A constant that is defined again is another constant, so most kinds never are.
fn is_same(one: &Entry, other: &Entry) -> bool {
    match (one, other) {
        (Entry::Theorem(a), Entry::Theorem(b)) => a.name == b.name && says_the_same(&a.thm, &b.thm),
        (Entry::Rule { set, name, thm }, Entry::Rule { set: its_set, name: its_name, thm: its_thm }) => {
            (set, name) == (its_set, its_name) && says_the_same(thm, its_thm)
        }
        (Entry::Broken(a), Entry::Broken(b)) => a == b,
        (Entry::Opaque(a), Entry::Opaque(b)) => a == b,
        _ => false,
    }
}

/// Proofs instantiate bound variables by name, so those count too.
fn says_the_same(a: &Thm, b: &Thm) -> bool {
    let bound = |term: &Term| {
        let mut names = Vec::new();
        term.visit(&mut |part| {
            names.extend(if let Kind::Abs(name, _) = part.kind() { Some(*name) } else { None });
            true
        });
        names
    };
    // Whether the cache was used changes no verdict.
    let tags = |thm: &Thm| Vec::from_iter(thm.tags().iter().copied().filter(|tag| tag.as_str() != crate::cache::TAG));
    (a.concl(), a.hyps()) == (b.concl(), b.hyps()) && tags(a) == tags(b) && bound(a.concl()) == bound(b.concl())
}
