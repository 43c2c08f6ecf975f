//! A CSPm script as a unit that imports the library's `Scripts`. It must not know how an item is run.

use super::selection::Wanted;
use super::{Loader, TheoryId};
use crate::scripts::{ScriptFiles, Task, tasks};
use crate::{Context, Report};
use peri_cspm::FileId;
use std::path::PathBuf;
use std::sync::Arc;

pub(super) struct Scripted {
    pub files: Arc<ScriptFiles>,
    pub tasks: Vec<Task>,
}

impl Scripted {
    pub fn new(files: ScriptFiles) -> Scripted {
        Scripted { tasks: tasks(&files), files: Arc::new(files) }
    }

    /// Keeps the errors, and the other items that are `wanted` and that the shard `takes`. Notes which of the wanted
    /// it has by taking them out of `missing`.
    pub fn select(&mut self, wanted: &[Wanted], missing: &mut Vec<Wanted>, mut takes: impl FnMut() -> bool) {
        let source = self.files.main();
        self.tasks.retain(|task| {
            let (place, is_claim) = (task.place(), matches!(task, Task::Assert(_)));
            let lines = source.line(place.range().start)..=source.line(place.range().end);
            let is_it = |it: &Wanted| match *it {
                Wanted::Named(name) => task.name() == Some(name),
                Wanted::AtLine(line) => place.file == FileId::MAIN && lines.contains(&line),
            };
            missing.retain(|it| !is_it(it));
            let is_wanted = if wanted.is_empty() { is_claim } else { wanted.iter().any(is_it) };
            matches!(task, Task::Complain(_)) || is_wanted && takes()
        });
    }
}

impl Loader {
    /// The files of a script that has been added.
    pub fn script(&self, id: TheoryId) -> Option<&Arc<ScriptFiles>> {
        self.units[id.0].script.as_ref().map(|it| &it.files)
    }

    /// Those of all scripts, with what they include.
    pub fn script_paths(&self) -> impl Iterator<Item = PathBuf> {
        let scripts = self.units.iter().filter_map(|unit| unit.script.as_ref());
        let paths = scripts.flat_map(|it| it.files.script.sources()).map(|source| &source.path);
        paths.chain(&self.translated_paths).cloned()
    }

    /// Runs the items of the script, none of which needs another, and passes on the report of each in order.
    pub(super) fn run_script(&self, script: &Scripted, start: Context, mut finish: impl FnMut(Vec<Report>)) -> Context {
        if self.skips_proofs {
            script.tasks.iter().for_each(|task| finish(Vec::from_iter(task.objection(&start, &script.files))));
            return start;
        }
        let job = |task: &Task| {
            let (task, start, files) = (task.clone(), start.clone(), script.files.clone());
            let options = self.settings.options.clone();
            move || task.run(&start, &files, &options)
        };
        let mut context = start.clone();
        let mut settle = |(report, entries): (Report, Vec<crate::Entry>)| {
            entries.into_iter().for_each(|entry| context.adopt(entry));
            finish(vec![report]);
        };
        match self.crew() {
            None => script.tasks.iter().for_each(|task| settle(job(task)())),
            Some(crew) => {
                let tickets = Vec::from_iter(script.tasks.iter().map(|task| crew.submit(job(task))));
                tickets.into_iter().for_each(|ticket| settle(ticket.wait()));
            }
        }
        context
    }
}
