//! A theory as an editor sees it: items that are run again only when an edit can affect them, with the goals
//! along their proofs and the meaning of their names. It must not know files, or any protocol.
//!
//! [`crate::loader::Workspace`] makes an [`Analysis`] of a file, item by item.

mod atlas;
mod checked;
mod draft;
mod ledger;
mod lexical;
mod reader;
mod record;
mod words;

pub use atlas::{Atlas, Declared, Place, Sort, Target, declared_by};
pub use checked::{Checked, Gap, Goals, Inferred};
pub(crate) use draft::{Draft, Halted, Job};
pub(crate) use ledger::{Ledger, Mark};
pub use words::{Kind, Word};

use crate::commands::Scrutiny;
use crate::loader::Source;
use crate::scripts::ScriptFiles;
use crate::source::Item;
use crate::{Context, Options, Report, Theory};
use peri_kernel::Name;
use peri_syntax::Span;
use peri_tactics::limits::Cancellation;
use std::sync::Arc;

/// An imported theory, with its text.
#[derive(Clone)]
pub struct Volume {
    pub theory: Arc<Theory>,
    pub source: Arc<Source>,
}

/// An import in which, or under which, something does not hold.
pub struct FaultyImport {
    /// That of its name in the importing file.
    pub span: Span,
    pub source: Arc<Source>,
    /// The first line of each item of `source` that does not hold.
    pub lines: Vec<usize>,
}

/// What is known of a file once its imports are loaded.
pub struct Opening {
    pub source: Arc<Source>,
    /// All that it imports, directly or not, each after its own imports.
    pub volumes: Vec<Volume>,
    pub start: Context,
    /// The items to run. A script has none.
    pub body: Vec<Item>,
    pub script: Option<Arc<ScriptFiles>>,
    /// On the `theory` and `import` items.
    pub reports: Vec<Report>,
    pub faulty_imports: Vec<FaultyImport>,
    pub options: Options,
}

/// A file, as far as it has been checked.
#[derive(Clone)]
pub struct Analysis {
    pub opening: Arc<Opening>,
    pub items: Vec<Arc<Checked>>,
}

impl Analysis {
    /// The position in the body of the last item that starts at or before `offset`.
    pub fn index_at(&self, offset: usize) -> Option<usize> {
        self.opening.body.partition_point(|item| item.span.start <= offset).checked_sub(1)
    }

    /// That item, if it has been checked.
    pub fn item_at(&self, offset: usize) -> Option<&Arc<Checked>> {
        self.items.get(self.index_at(offset)?)
    }

    /// For a question that should not wait for a slow proof: goes on to the item at `offset`, with the theorems on the way
    /// only stated. Its reports are no verdicts.
    pub fn read_ahead(&mut self, offset: usize, runs_last_proof: bool) {
        let (opening, end) = (self.opening.clone(), self.index_at(offset).map_or(0, |index| index + 1));
        for (index, item) in opening.body.iter().enumerate().take(end).skip(self.items.len()) {
            let scrutiny = if runs_last_proof && index + 1 == end { Scrutiny::Full } else { Scrutiny::ReadOnly };
            let (before, how) = (self.context_at(usize::MAX).clone(), (scrutiny, &opening.options));
            let (record, after) = record::Record::run(&before, &Ledger::default(), &opening.source.text, item, how);
            self.items.push(Arc::new(Checked { item: item.clone(), before, after, record: Arc::new(record) }));
        }
    }

    /// What the items that have been checked and that end before `offset` have made known.
    pub fn context_at(&self, offset: usize) -> &Context {
        self.items.iter().rfind(|it| it.item.span.end < offset).map_or(&self.opening.start, |it| &it.after)
    }
}

/// An item that is about to be run.
pub struct Running {
    /// The file that is being checked, or one that it imports.
    pub source: Arc<Source>,
    pub span: Span,
    /// How many items of that file come before it, and how many there are.
    pub position: usize,
    pub count: usize,
    /// Stops the item, and with it the check.
    pub cancellation: Cancellation,
}

pub enum Event {
    /// A theory of the library is about to be read from the cache, or checked.
    Loading(Name),
    Opened(Arc<Opening>),
    Running(Running),
    /// The next item, with those of its reports that have something to complain of.
    Checked(Arc<Checked>, Vec<Report>),
    /// The next item of a script. The report's spans are those of [`ScriptFiles::span`].
    Decided(Box<Report>),
}

/// Follows a check.
pub trait Observer {
    fn tell(&mut self, event: Event);

    /// Asked before each piece of work that may take long. What has been done is kept for the next check.
    fn goes_on(&mut self) -> bool;
}

/// For one who only waits for the end.
impl Observer for () {
    fn tell(&mut self, _: Event) {}

    fn goes_on(&mut self) -> bool {
        true
    }
}
