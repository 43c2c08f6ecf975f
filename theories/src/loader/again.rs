//! Loading the same files again after an edit, without checking what the edit did not reach.

use super::{Finding, Loader, TheoryId};
use rustc_hash::FxHashMap;
use std::path::PathBuf;

impl Loader {
    /// Forgets which files were asked for, and from now on keeps reports for [`Loader::recall`].
    pub fn start_round(&mut self) {
        self.keeps_reports = true;
        self.units.iter_mut().for_each(|unit| unit.requests.clear());
    }

    /// Drops the theories that no file asked for in this round needs, such as those from before an
    /// edit. Earlier [`TheoryId`]s mean nothing afterwards.
    pub fn drop_unneeded(&mut self) {
        let all = || (0..self.units.len()).map(TheoryId);
        let mut needed = self.ancestry(&Vec::from_iter(all().filter(|id| !self.units[id.0].requests.is_empty())));
        needed.sort_by_key(|id| id.0);
        let moved: FxHashMap<TheoryId, TheoryId> = needed.into_iter().zip(all()).collect();
        for (index, mut unit) in std::mem::take(&mut self.units).into_iter().enumerate() {
            if moved.contains_key(&TheoryId(index)) {
                unit.imports.iter_mut().chain(&mut unit.ancestors).for_each(|id| *id = moved[id]);
                self.units.push(unit);
            }
        }
        self.search.renumber(&moved);
    }

    /// Passes on the reports of the theories that are already loaded.
    pub fn recall(&self, mut observe: impl FnMut(Finding<'_>)) {
        self.recall_with_remarks(|finding| {
            if !finding.report.is_remark() {
                observe(finding);
            }
        });
    }

    /// Like [`Loader::recall`], with the [remarks](crate::Report::is_remark) too.
    pub fn recall_with_remarks(&self, mut observe: impl FnMut(Finding<'_>)) {
        for unit in &self.units {
            let reports = unit.loaded.get().into_iter().flat_map(|loaded| &loaded.reports);
            reports.for_each(|report| self.announce(unit, report.clone(), &mut observe));
        }
    }

    /// The folders that are searched for imports, with their subfolders.
    pub fn search_path(&self) -> &[PathBuf] {
        &self.settings.paths
    }
}
