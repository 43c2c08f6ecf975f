//! Counts and timings over a whole run.

use crate::diagnostic::{is_blocked, status_word};
use crate::wording::counted;
use peri_theories::Status;
use peri_theories::loader::{Finding, Role};
use std::cmp::Reverse;
use std::time::Duration;

const PROOFS_PROFILED: usize = 20;

#[derive(Default)]
pub struct Tally {
    statuses: Vec<Status>,
    /// Whether some item does not hold.
    has_fault: bool,
    blocked: usize,
    trusting: usize,
    warnings: usize,
    /// The time, the inferences and the place of each item.
    costs: Vec<(Duration, u64, String)>,
}

impl Tally {
    pub fn count(&mut self, Finding { source, role, report }: Finding<'_>) {
        self.warnings += report.warnings.len();
        if report.is_remark() {
            return;
        }
        let name = report.name.map_or("", |name| name.as_str());
        let place = format!("{name} ({}:{})", source.label, source.line(report.span.start));
        self.costs.push((report.elapsed, report.inferences, place));
        self.has_fault |= !report.holds();
        self.blocked += usize::from(is_blocked(report));
        if role != Role::Imported || !report.status.holds() {
            self.statuses.push(report.status);
            self.trusting += usize::from(report.status == Status::Proved && report.trusts_search());
        }
    }

    pub fn all_hold(&self) -> bool {
        !self.has_fault
    }

    /// For a run without proofs, in which only mistakes are reported.
    pub fn of_reading(&self, elapsed: Duration) -> String {
        format!("read without proofs: {} in {:.2} s", counted(self.statuses.len(), "error"), elapsed.as_secs_f64())
    }

    pub fn summary(&self, elapsed: Duration) -> String {
        use Status::*;
        let part = |status| {
            let (count, word) = (self.statuses.iter().filter(|it| **it == status).count(), status_word(status));
            match (status, count) {
                (Proved, _) if self.trusting > 0 => {
                    Some(format!("{count} {word} ({} trusting the search)", self.trusting))
                }
                (Proved, _) => Some(format!("{count} {word}")),
                (_, 0) => None,
                (Error | Timeout, 2..) => Some(format!("{count} {word}s")),
                (Unfinished, _) if self.blocked > 0 => {
                    Some(format!("{count} {word} ({} for want of an import)", self.blocked))
                }
                _ => Some(format!("{count} {word}")),
            }
        };
        let mut parts: Vec<String> =
            [Proved, Refuted, Failed, Timeout, Unfinished, Error].into_iter().filter_map(part).collect();
        parts.extend((self.warnings > 0).then(|| counted(self.warnings, "warning")));
        format!("{} in {:.2} s", parts.join(", "), elapsed.as_secs_f64())
    }

    /// The slowest proofs of all that were checked, imports included.
    pub fn profile(&mut self) -> String {
        self.costs.sort_by_key(|(elapsed, ..)| Reverse(*elapsed));
        let row = |elapsed: Duration, inferences: u64, place: &str| {
            format!("{:>8} {inferences:>12}  {place}", elapsed.as_millis())
        };
        let mut rows = vec![format!("{:>8} {:>12}  proof", "ms", "inferences")];
        rows.extend(self.costs.iter().take(PROOFS_PROFILED).map(|cost| row(cost.0, cost.1, &cost.2)));
        let (elapsed, inferences) = (self.costs.iter().map(|it| it.0).sum(), self.costs.iter().map(|it| it.1).sum());
        rows.push(row(elapsed, inferences, &format!("all {} together", self.costs.len())));
        rows.join("\n")
    }
}
