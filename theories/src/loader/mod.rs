//! Loading theories: resolve the imports of all that is wanted, then check each theory once.
//!
//! ```no_run
//! use peri_theories::loader::{Loader, Role, Settings};
//!
//! let mut loader = Loader::new(Settings::default());
//! loader.add_file("Model.utp".as_ref(), Role::Named)?;
//! loader.load(|finding| println!("{}: {:?}", finding.source.label, finding.report.status));
//! # Ok::<(), peri_theories::loader::ReadError>(())
//! ```

mod again;
mod ahead;
mod body;
mod buffers;
mod check;
mod crew;
mod deferral;
pub mod encoding;
mod files;
mod graph;
mod header;
mod progress;
mod resolve;
mod schedule;
mod scripts;
mod selection;
mod sharing;
mod translated;
mod workspace;

pub(crate) use buffers::Buffers;
pub use deferral::DEFERRED;
pub use files::{EXTENSION, ReadError, Source, checkable_files, theory_files};
pub use graph::Node;
pub use header::Outline;
pub use progress::Progress;
pub use resolve::ImportError;
pub use selection::{Shard, Wanted};
pub use translated::translated_script;
pub use workspace::Workspace;

use crate::cache::{Cache, Seal};
use crate::{Context, Error, Options, Report, Theory};
use peri_kernel::Name;
use peri_tactics::exploration::Exploration;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

#[derive(Debug, Default)]
pub struct Settings {
    /// Folders that are searched for imports, with their subfolders.
    pub paths: Vec<PathBuf>,
    pub options: Options,
    /// How many theories, and how many proofs, are checked at once; by default, one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// Without one, everything is proved from the axioms.
    pub cache: Option<Cache>,
    /// Tactics that every theory may use. One with a built-in name is ignored.
    pub tactics: Vec<crate::RustTactic>,
}

/// Why a theory is loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The user asked for it, so it is always checked.
    Named,
    /// The user asked for the whole library.
    Library,
    /// Only its contents are wanted, so it may come from the cache.
    Imported,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TheoryId(usize);

/// A report, with the file that it is about.
#[derive(Clone, Copy)]
pub struct Finding<'a> {
    pub source: &'a Source,
    pub role: Role,
    pub report: &'a Report,
}

pub struct Loader {
    settings: Settings,
    /// Each comes after those that it imports.
    units: Vec<Unit>,
    search: resolve::Search,
    buffers: Buffers,
    /// The files of the scripts that have been imported.
    translated_paths: BTreeSet<PathBuf>,
    /// Started when a theory is first checked.
    crew: OnceLock<Option<crew::Crew>>,
    listener: Option<progress::Listener>,
    keeps_reports: bool,
    denies_warnings: bool,
    skips_proofs: bool,
    exploration: Exploration,
    deferral: Option<deferral::Deferral>,
}

/// A theory in the graph of imports.
struct Unit {
    name: Name,
    source: Arc<Source>,
    is_built_in: bool,
    imports: Vec<TheoryId>,
    /// All that it imports, directly or not, in the order in which a context takes them in.
    ancestors: Vec<TheoryId>,
    /// Some import, here or in an ancestor, was not found.
    lacks_import: bool,
    /// The mistakes in its `theory` and `import` items.
    errors: Vec<Error>,
    body: body::Body,
    /// Given for a CSPm script, whose body is empty.
    script: Option<scripts::Scripted>,
    /// It has neither items nor imports.
    is_empty: bool,
    /// The offsets of the items to report, if not all; and whether others have been taken out of the body.
    chosen: Option<FxHashSet<usize>>,
    is_partial: bool,
    /// The files under which the user asked for it.
    requests: Vec<(Arc<Source>, Role)>,
    loaded: OnceLock<Loaded>,
}

impl Unit {
    /// Whether it is a built-in theory that is only imported.
    fn is_background(&self) -> bool {
        self.is_built_in && self.requests.is_empty()
    }
}

struct Loaded {
    theory: Arc<Theory>,
    /// Only a theory in which everything holds, imports included, has one.
    seal: Option<Seal>,
    /// A context that has imported this theory and nothing else, made when first needed.
    exported: OnceLock<Context>,
    /// Empty unless the loader keeps reports.
    reports: Vec<Report>,
    /// Tell an editor whether what it has made of an earlier version still holds.
    marks: Vec<crate::editing::Mark>,
}

impl Loader {
    pub fn new(settings: Settings) -> Loader {
        let mut loader = Loader {
            settings,
            units: Vec::new(),
            search: Default::default(),
            buffers: Buffers::default(),
            translated_paths: BTreeSet::new(),
            crew: OnceLock::new(),
            listener: None,
            keeps_reports: false,
            denies_warnings: false,
            skips_proofs: false,
            exploration: Exploration::default(),
            deferral: None,
        };
        loader.exploration.threads = NonZeroUsize::new(loader.jobs()).unwrap_or(NonZeroUsize::MIN);
        loader
    }

    /// How states are searched in the contexts that are made from now on.
    pub fn exploration(&mut self) -> &mut Exploration {
        &mut self.exploration
    }

    pub fn options(&self) -> &Options {
        &self.settings.options
    }

    /// From now on, a warning about a theory that was asked for is reported as an error.
    pub fn deny_warnings(&mut self) {
        self.denies_warnings = true;
    }

    /// From now on, what is not built in is only read and type-checked, and only its mistakes are reported.
    pub fn skip_proofs(&mut self) {
        self.skips_proofs = true;
    }

    /// The report as it counts for a theory that was asked for.
    pub fn judged(&self, report: Report) -> Report {
        if self.denies_warnings { report.denying_warnings() } else { report }
    }

    /// The theory, once [`Loader::load`] has run.
    pub fn theory(&self, id: TheoryId) -> Option<&Arc<Theory>> {
        self.loaded(id).map(|loaded| &loaded.theory)
    }

    /// The start of a theory that imports these, once [`Loader::load`] has run.
    pub fn context(&self, name: Name, imports: &[TheoryId]) -> Context {
        let order = self.ancestry(imports);
        // Later entries shadow earlier ones, so only a context that began in the same order will do.
        let begins_alike = |(i, id): &(usize, &TheoryId)| self.units[id.0].ancestors == order[..*i];
        let nearest = order.iter().enumerate().rfind(begins_alike).and_then(|(_, id)| self.exported(*id));
        let start = || {
            let mut context = Context::new(name);
            self.settings.tactics.iter().for_each(|tactic| drop(context.register(*tactic)));
            context
        };
        let mut context = nearest.map_or_else(start, Context::clone).reused(name, &self.theories(imports));
        context.knowledge.exploration = self.exploration;
        context
    }

    /// The file of the newest theory of this name.
    pub fn source_of(&self, theory: &str) -> Option<&Source> {
        self.units.iter().rfind(|unit| unit.name.as_str() == theory).map(|unit| &*unit.source)
    }

    fn loaded(&self, id: TheoryId) -> Option<&Loaded> {
        self.units[id.0].loaded.get()
    }

    fn theories(&self, ids: &[TheoryId]) -> Vec<Arc<Theory>> {
        ids.iter().filter_map(|id| self.theory(*id)).cloned().collect()
    }

    fn exported(&self, id: TheoryId) -> Option<&Context> {
        let (unit, loaded) = (&self.units[id.0], self.loaded(id)?);
        Some(loaded.exported.get_or_init(|| {
            let mut context = self.context(unit.name, &unit.imports);
            context.import(&loaded.theory);
            context
        }))
    }

    fn ancestry(&self, imports: &[TheoryId]) -> Vec<TheoryId> {
        let mut seen = FxHashSet::default();
        let all = imports.iter().flat_map(|id| self.units[id.0].ancestors.iter().chain([id]));
        all.copied().filter(|id| seen.insert(*id)).collect()
    }
}
