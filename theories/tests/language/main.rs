//! The theory language over the whole library: what reads back, what is refused, and what proves.

mod class_laws;
mod extending;
mod functions;
mod healthiness;
mod help;
mod inference;
mod library;
mod mistakes;
mod notation;
mod processes;
mod programs;
mod proofs;
mod refining;
mod refute;
mod round_trip;
mod warnings;

use peri_theories::loader::{Loader, Role, Settings};
use peri_theories::{Context, Options, Report, source};
use std::sync::LazyLock;

const MODEL: &str = "theory Model
import Circus
state Store = { x y : int, table : nat ⇸ int }
channels Event = a | b | inp(int) | pay(nat, int)
type Action = action(Store, Event)
";

/// `Circus` and a small model, checked once for all the tests; then `Circus` alone, and `TimedCircus`.
static CONTEXTS: LazyLock<[Context; 3]> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Model.utp");
    std::fs::write(&path, MODEL).unwrap();
    let mut loader = Loader::new(Settings::default());
    let model = loader.add_file(&path, Role::Named).unwrap();
    let timed = loader.add_import("TimedCircus".into(), None).unwrap();
    let plain = loader.add_import("Circus".into(), None).unwrap();
    loader.load(|finding| assert!(finding.report.status.holds(), "{:?}", finding.report.error));
    [model, plain, timed].map(|import| loader.context("Test".into(), &[import]))
});
static CONTEXT: LazyLock<Context> = LazyLock::new(|| CONTEXTS[0].clone());

/// Runs the items of `text` after the model, on a stack as large as the program's.
fn run(text: &str) -> Vec<Report> {
    run_in(&CONTEXT, text)
}

fn run_in(start: &Context, text: &str) -> Vec<Report> {
    let work = || {
        let (mut context, mut reports) = (start.clone(), Vec::new());
        for item in source::items(text).iter().filter(|item| !item.is_header()) {
            let (next, more) = context.run(text, item, &Options::default());
            context = next;
            reports.extend(more);
        }
        reports
    };
    peri_theories::stacks::on_deep_stack(work)
}

#[track_caller]
fn proves(text: &str) {
    all_hold(text, run(text));
}

/// For a theory whose names the model would capture.
#[track_caller]
fn proves_without_the_model(text: &str) {
    all_hold(text, run_in(&CONTEXTS[if text.contains("import TimedCircus") { 2 } else { 1 }], text));
}

#[track_caller]
fn all_hold(text: &str, reports: Vec<Report>) {
    assert!(!reports.is_empty(), "nothing is claimed in {text}");
    for report in reports {
        let details = report.details(peri_syntax::Printer::new(&report.signature)).unwrap_or_default();
        assert!(report.status.holds(), "{}\n{:?}\n{details}", &text[report.span.start..report.span.end], report.error);
    }
}
