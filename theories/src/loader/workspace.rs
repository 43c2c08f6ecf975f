//! Checking files again and again as an editor changes them. It must not know any protocol.
//!
//! A file goes through a [`Draft`], and so does each of its imports that is open or is not in the cache.

use super::check::excuse;
use super::{Loaded, Loader, Outline, ReadError, Role, Source, TheoryId, Unit};
use crate::editing::{
    Analysis, Checked, Draft, Event, FaultyImport, Halted, Job, Ledger, Observer, Opening, Running, Volume,
};
use crate::library;
use crate::scripts::Task;
use crate::{Context, Report};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

/// Each edit leaves a theory behind. They are dropped after so many checks.
const CHECKS_PER_SWEEP: usize = 32;

pub struct Workspace<'a> {
    loader: &'a mut Loader,
    /// By the label of their sources.
    drafts: FxHashMap<String, Draft>,
    /// Of each script, by what its items depend on.
    verdicts: FxHashMap<String, FxHashMap<u64, Report>>,
    checks: usize,
}

impl<'a> Workspace<'a> {
    pub fn new(loader: &'a mut Loader) -> Workspace<'a> {
        Workspace { loader, drafts: Default::default(), verdicts: Default::default(), checks: 0 }
    }

    /// From now on the file at this canonical path has this text, or else what the disk has.
    pub fn set_buffer(&mut self, path: PathBuf, text: Option<Arc<str>>) {
        self.loader.buffers.set(path, text);
    }

    /// Looks through the search path again, since files have come or gone. After a panic it also drops what is half done.
    pub fn forget_disk(&mut self) {
        self.loader.search.forget_disk();
    }

    /// Tells the observer all about a file, whose path may also be the label of a built-in theory.
    /// Says whether it came to the end.
    pub fn check(&mut self, path: &Path, observer: &mut dyn Observer) -> Result<bool, ReadError> {
        self.checks += 1;
        let Some((id, opening)) = self.prepare(path, observer)? else { return Ok(false) };
        observer.tell(Event::Opened(opening.clone()));
        let (loader, unit, source) = (&*self.loader, &self.loader.units[id.0], &opening.source);
        if unit.script.is_some() {
            let known = self.verdicts.entry(source.label.clone()).or_default();
            return Ok(loader.decide(unit, &opening, known, observer).is_ok());
        }
        let pass_on = |observer: &mut dyn Observer, checked: &Arc<Checked>| {
            let reports = checked.reports_that(|it| !it.holds() || !it.warnings.is_empty());
            let reports = reports.map(|it| loader.judged(if unit.lacks_import { excuse(it) } else { it }));
            observer.tell(Event::Checked(checked.clone(), reports.collect()));
        };
        let draft = self.drafts.entry(source.label.clone()).or_default();
        Ok(draft.check(loader.job(unit, source, opening.start.clone()), observer, pass_on).is_ok())
    }

    /// Loads the imports of a file, and runs none of its items.
    pub fn open(&mut self, path: &Path, observer: &mut dyn Observer) -> Result<Option<Arc<Opening>>, ReadError> {
        Ok(self.prepare(path, observer)?.map(|(_, opening)| opening))
    }

    /// Now and then drops what no open file needs. It is best called when there is nothing else to do.
    pub fn sweep(&mut self) {
        if self.checks < CHECKS_PER_SWEEP {
            return;
        }
        self.checks = 0;
        self.loader.search.forget_files();
        for path in self.loader.buffers.paths() {
            drop(self.add(&path).map(|(id, source)| self.loader.request(id, source, Role::Named)));
        }
        let files = self.loader.search.files();
        let is_needed =
            |label: &String| label.starts_with(library::LABEL) || files.values().any(|it| it.label == *label);
        self.drafts.retain(|label, _| is_needed(label));
        self.verdicts.retain(|label, _| is_needed(label));
        self.loader.drop_unneeded();
        self.loader.units.iter_mut().for_each(|unit| unit.requests.clear());
    }

    fn add(&mut self, path: &Path) -> Result<(TheoryId, Arc<Source>), ReadError> {
        match path.to_str().and_then(library::labelled) {
            Some(theory) => Ok(self.loader.built_in(theory)),
            None => self.loader.file(path),
        }
    }

    /// There is nothing if the observer has stopped the loading.
    fn prepare(
        &mut self,
        path: &Path,
        observer: &mut dyn Observer,
    ) -> Result<Option<(TheoryId, Arc<Opening>)>, ReadError> {
        self.loader.search.forget_files();
        let (id, source) = self.add(path)?;
        let (files, ancestors) = (self.loader.search.files(), self.loader.units[id.0].ancestors.clone());
        let loaded = ancestors.iter().try_for_each(|ancestor| self.load(*ancestor, files.get(ancestor), observer));
        Ok(loaded.ok().map(|()| (id, Arc::new(self.loader.opening(&self.loader.units[id.0], &source, &files)))))
    }

    /// `file` is its text on disk or in a buffer, if it has one there.
    fn load(&mut self, id: TheoryId, file: Option<&Arc<Source>>, observer: &mut dyn Observer) -> Result<(), Halted> {
        let (loader, unit) = (&*self.loader, &self.loader.units[id.0]);
        if unit.loaded.get().is_some() {
            return Ok(());
        } else if unit.is_built_in {
            observer.goes_on().then_some(()).ok_or(Halted)?;
            observer.tell(Event::Loading(unit.name));
            unit.loaded.get_or_init(|| loader.load_unit(unit, drop));
            return Ok(());
        }
        let source = file.unwrap_or(&unit.source);
        // What is being edited is best known item by item, and would fill the cache with its versions.
        let slot = loader.slot(unit).filter(|_| !loader.buffers.has(source.label.as_ref()));
        if let Some(fetched) = slot.as_ref().and_then(|slot| loader.fetch(unit, slot)) {
            unit.loaded.get_or_init(|| fetched);
            return Ok(());
        }
        let start = loader.context(unit.name, &unit.imports);
        let mut reports = Vec::from_iter(unit.errors.iter().map(|error| Report::of_error(&start, error.clone())));
        let mut marks = Vec::new();
        let pass_on = |_: &mut dyn Observer, checked: &Arc<Checked>| {
            marks.push(checked.mark().clone());
            reports.extend(checked.reports_that(|it| !it.status.holds() || it.trusts_search()));
        };
        let draft = self.drafts.entry(source.label.clone()).or_default();
        let theory = draft.check(loader.job(unit, source, start), observer, pass_on)?.theory();
        let seal = slot
            .filter(|_| reports.is_empty())
            .and_then(|(cache, key, seals)| cache.store(&key, &seals, &theory.entries));
        unit.loaded.get_or_init(|| Loaded {
            theory: Arc::new(theory),
            seal,
            exported: OnceLock::new(),
            reports,
            marks,
        });
        Ok(())
    }
}

impl Loader {
    /// What the names of a loaded theory mean. Its proofs are read, but not run.
    pub fn analysis(&self, id: TheoryId) -> Analysis {
        let unit = &self.units[id.0];
        let opening = Arc::new(self.opening(unit, &unit.source, &Default::default()));
        let mut analysis = Analysis { opening, items: Vec::new() };
        analysis.read_ahead(usize::MAX, false);
        analysis
    }

    /// Equal texts are one theory, so `files` tells which of the copies was found from here.
    fn opening(&self, unit: &Unit, source: &Arc<Source>, files: &FxHashMap<TheoryId, Arc<Source>>) -> Opening {
        let source_of = |id: &TheoryId| files.get(id).unwrap_or(&self.units[id.0].source).clone();
        let volume = |id: &TheoryId| Some(Volume { theory: self.theory(*id)?.clone(), source: source_of(id) });
        let fault = |id: &TheoryId, span| {
            let faults = self.loaded(*id)?.reports.iter().filter(|report| !report.status.holds());
            let lines = Vec::from_iter(faults.map(|report| self.units[id.0].source.line(report.span.start)));
            (!lines.is_empty()).then(|| FaultyImport { span, source: source_of(id), lines })
        };
        let has_fault = unit.ancestors.iter().any(|id| fault(id, Default::default()).is_some());
        let written = if has_fault { Outline::of(source).imports } else { Vec::new() };
        let faulty_imports = written.into_iter().filter_map(|(name, span)| {
            let import = unit.imports.iter().find(|id| self.units[id.0].name == name)?;
            self.units[import.0].ancestors.iter().chain([import]).find_map(|id| fault(id, span))
        });
        let start = self.context(unit.name, &unit.imports);
        Opening {
            source: source.clone(),
            volumes: unit.ancestors.iter().filter_map(volume).collect(),
            body: unit.body.clone(),
            script: unit.script.as_ref().map(|script| script.files.clone()),
            reports: unit.errors.iter().map(|error| Report::of_error(&start, error.clone())).collect(),
            faulty_imports: faulty_imports.collect(),
            options: self.settings.options.clone(),
            start,
        }
    }

    fn job<'a>(&'a self, unit: &'a Unit, source: &'a Arc<Source>, start: Context) -> Job<'a> {
        let mut ledger = Ledger::default();
        unit.ancestors
            .iter()
            .filter_map(|id| self.loaded(*id))
            .flat_map(|it| &it.marks)
            .for_each(|it| ledger.enter(it));
        Job { source, body: &unit.body, start, ledger, options: &self.settings.options }
    }

    /// Runs the items of a script whose verdicts are not `known`.
    fn decide(
        &self,
        unit: &Unit,
        opening: &Opening,
        known: &mut FxHashMap<u64, Report>,
        observer: &mut dyn Observer,
    ) -> Result<(), Halted> {
        let Some(script) = &unit.script else { return Ok(()) };
        let dependence = script.files.script.dependence();
        let bases = Vec::from_iter(script.tasks.iter().map(|task| dependence.basis(task.place())));
        known.retain(|basis, _| bases.contains(basis));
        for (position, (task, basis)) in script.tasks.iter().zip(bases).enumerate() {
            let span = script.files.span(task.place()).unwrap_or_default();
            let report = if let Some(objection) = task.objection(&opening.start, &script.files) {
                objection
            } else if let Some(earlier) = known.get(&basis) {
                earlier.moved(earlier.span.start, span.start)
            } else {
                let run = || Task::run(task, &opening.start, &script.files, &self.settings.options).0;
                let report = Running::watch(observer, &opening.source, span, (position, script.tasks.len()), run)?;
                // A fault in some definition does not move with the assertion that met it.
                if report.error.as_ref().is_none_or(|error| error.span == span) {
                    known.insert(basis, report.clone());
                }
                report
            };
            observer.tell(Event::Decided(Box::new(report)));
        }
        Ok(())
    }
}
