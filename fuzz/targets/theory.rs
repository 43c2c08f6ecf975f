//! Reading a theory never panics or hangs, and each statement in it prints as text that reads back.
//! Proofs are parsed, but have no time to run.
#![no_main]

use peri_syntax::{Elaborator, Parser, Printer, terms::free_vars};
use peri_theories::cache::Cache;
use peri_theories::loader::{Loader, Settings};
use peri_theories::stacks::on_deep_stack;
use peri_theories::{Context, Options, Report, library, source};
use std::sync::LazyLock;
use std::time::Duration;

static LIBRARY: LazyLock<Context> = LazyLock::new(|| {
    let mut loader = Loader::new(Settings { cache: Cache::of_user(), ..Settings::default() });
    let standard = loader.add_import(library::STANDARD.into(), None).expect("the library is built in");
    loader.load(|_| {});
    loader.context("Fuzzed".into(), &[standard])
});

fn statement_reads_back(Report { statement, signature, .. }: &Report) {
    let Some(statement) = statement else { return };
    let text = Printer::new(signature).term(statement);
    let written = Parser::of(signature, &text).term();
    let read = written.and_then(|it| Elaborator::new(signature, &free_vars(statement)).term(&it, Some(statement.ty())));
    assert!(text.contains("...") || read.is_ok_and(|read| read == *statement), "{text}");
}

libfuzzer_sys::fuzz_target!(init: { LazyLock::force(&LIBRARY); }, |text: &str| on_deep_stack(|| {
    let mut options = Options::default();
    options.timeout.replace(Duration::from_nanos(1));
    source::items(text).iter().fold(LIBRARY.clone(), |context, item| {
        let (next, reports) = context.run(text, item, &options);
        reports.iter().for_each(statement_reads_back);
        next
    });
}));
