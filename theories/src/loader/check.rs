//! Loading one theory, whose imports are loaded: from the cache, or by checking it.

use super::{ImportError, Loaded, Loader, Progress, Unit};
use crate::cache::{Cache, Key, Seal};
use crate::editing::Mark;
use crate::{Mistake, Options, Report, Status, Theory};
use std::sync::{Arc, OnceLock};

/// With the seals of the theory's ancestors.
type Slot<'a> = (&'a Cache, Key, Vec<&'a Seal>);

impl Loaded {
    fn whole(theory: Theory, seal: Option<Seal>, reports: Vec<Report>) -> Loaded {
        Loaded {
            theory: Arc::new(theory),
            seal,
            exported: OnceLock::new(),
            reports,
            marks: vec![Mark::on_everything()],
        }
    }
}

impl Loader {
    pub(super) fn load_unit(&self, unit: &Unit, mut pass_on: impl FnMut(Report)) -> Loaded {
        let mut reports = Vec::new();
        let report = |report: Report| {
            reports.extend(self.keeps_reports.then(|| report.clone()));
            pass_on(report);
        };
        let slot = self.slot(unit);
        if let Some(fetched) = slot.as_ref().filter(|_| unit.requests.is_empty()).and_then(|it| self.fetch(unit, it)) {
            self.tell(Progress::Passed(unit.body.expected_len()));
            return fetched;
        }
        let (theory, is_storable) = self.check(unit, report);
        let seal =
            slot.filter(|_| is_storable).and_then(|(cache, key, seals)| cache.store(&key, &seals, &theory.entries));
        Loaded::whole(theory, seal, reports)
    }

    pub(super) fn fetch(&self, unit: &Unit, (cache, key, seals): &Slot<'_>) -> Option<Loaded> {
        let (entries, seal) = cache.fetch(key, seals)?;
        let theory = Theory { name: unit.name, imports: self.theories(&unit.imports), entries };
        Some(Loaded::whole(theory, Some(seal), Vec::new()))
    }

    /// Where the theory belongs in the cache, unless something is wrong with its imports or only a part is checked.
    /// A script has no place there.
    pub(super) fn slot(&self, unit: &Unit) -> Option<Slot<'_>> {
        let is_whole = unit.errors.is_empty() && !unit.is_partial && unit.script.is_none();
        let cache = self.settings.cache.as_ref().filter(|_| is_whole)?;
        let seals: Vec<&Seal> =
            unit.ancestors.iter().map(|id| self.loaded(*id)?.seal.as_ref()).collect::<Option<_>>()?;
        // The seal of an import covers those of its own imports.
        let direct: Vec<&Seal> =
            unit.imports.iter().map(|id| self.loaded(*id)?.seal.as_ref()).collect::<Option<_>>()?;
        Some((cache, Key::new(unit.name, &unit.source.text, &direct)?, seals))
    }

    pub(super) fn only_reads(&self, unit: &Unit) -> bool {
        self.skips_proofs && !unit.is_background()
    }

    /// The theory, and whether all its items hold in a way that a run without `--trust-search` may rely on.
    fn check(&self, unit: &Unit, mut report: impl FnMut(Report)) -> (Theory, bool) {
        self.tell(Progress::Checking(unit.name));
        let (mut context, mut is_storable) = (self.context(unit.name, &unit.imports), !self.only_reads(unit));
        // A limit meant for the user's proofs must not make their verdicts depend on a warm cache.
        let options = if unit.is_background() { Options::default() } else { self.settings.options.clone() };
        if unit.is_background() {
            context.knowledge.exploration = Default::default();
        }
        unit.errors.iter().for_each(|error| report(Report::of_error(&context, error.clone())));
        if unit.is_empty {
            let plain = Report::new(context.signature().clone(), Default::default(), None, Vec::new());
            report(Report { warnings: vec![crate::warnings::empty_file()], ..plain });
        }
        let context = self.run_body(unit, context, &options, |reports| {
            self.tell(Progress::Passed(1));
            is_storable &= reports.iter().all(|it| it.status.holds() && !it.trusts_search());
            reports.into_iter().map(|it| if unit.lacks_import { excuse(it) } else { it }).for_each(&mut report);
        });
        (context.theory(), is_storable)
    }
}

/// Without an import's names and notation, what cannot be read may well be right.
pub(super) fn excuse(report: Report) -> Report {
    let Some(error) = &report.error else { return report };
    match *error.mistake {
        Mistake::Syntax(_) | Mistake::UsesBroken(_) | Mistake::Tactic(peri_tactics::Error::Missing(_), _) => {
            let error = Some(Mistake::Import(ImportError::Blocked).at(error.span));
            Report { status: Status::Unfinished, error, ..report }
        }
        _ => report,
    }
}
