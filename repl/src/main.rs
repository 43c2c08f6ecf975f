//! The `peri` program: its command line, and the only code that prints.

mod arguments;
mod assist;
mod atomic;
mod audit;
mod bar;
mod check;
mod diagnostic;
mod doc;
mod export;
mod graph;
mod json;
mod logging;
mod lsp;
mod output;
mod progress;
mod recording;
mod repl;
mod replay;
mod searching;
mod selection;
mod show;
mod tally;
mod terminal;
mod translate;
mod verdict;
mod watch;
mod wording;

use arguments::{Arguments, Command};

use peri_theories::stacks::on_deep_stack;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use verdict::Verdict;

/// Proving is mostly making and freeing small terms, often on different threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let arguments = arguments::parse();
    terminal::set_ascii(arguments.ascii);
    logging::start(arguments.verbose);
    let verdict = catch_unwind(AssertUnwindSafe(|| on_deep_stack(|| run(&arguments)))).unwrap_or(Verdict::Unusable);
    ExitCode::from(if terminal::has_lost_output() { Verdict::Unusable } else { verdict } as u8)
}

fn run(arguments: &Arguments) -> Verdict {
    // Before the first theorem is made, since the connectives and their lemmas are made only once.
    let needs_proofs = matches!(arguments.command, Some(Command::Export(_) | Command::Audit(_)));
    peri_kernel::record_proofs(needs_proofs);
    // Freeing a whole library term by term would only delay the exit.
    let mut loader = std::mem::ManuallyDrop::new(arguments.loading.loader(needs_proofs));
    let has_bar = progress::has_room() && !matches!(&arguments.command, Some(Command::Check(check)) if check.json);
    if has_bar {
        progress::follow(&mut loader);
    }
    let ends_at_interrupt = !matches!(arguments.command, None | Some(Command::Repl { .. }));
    searching::follow(&mut loader, searching::Display { has_bar, ends_at_interrupt });
    match &arguments.command {
        None => repl::run(&mut loader, None),
        Some(Command::Repl { file }) => repl::run(&mut loader, file.as_deref()),
        Some(Command::Lsp { .. }) => lsp::run(&mut loader),
        Some(Command::Doc(doc)) => doc::run(&mut loader, doc),
        Some(Command::Check(check)) if check.watch => watch::run(&mut loader, check),
        Some(Command::Completions { shell }) => {
            terminal::Stream::Out.verbatim(arguments::completions(*shell).trim_end());
            Verdict::Holds
        }
        Some(Command::Check(check)) => check::run(&mut loader, check),
        Some(Command::Graph(graph)) => graph::run(&mut loader, graph),
        Some(Command::Translate { file }) => translate::run(file),
        Some(Command::Export(export)) => export::run(&mut loader, export),
        Some(Command::Replay(replay)) => replay::run(replay, loader.options().timeout),
        Some(Command::Audit(audit)) => audit::run(&mut loader, audit),
        Some(Command::Show { name, file }) => show::run(&mut loader, name, file.as_deref()),
    }
}
