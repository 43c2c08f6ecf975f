//! What the REPL knows, and what it can go back to.

use super::document::{Document, Passage};
use super::goals;
use super::request::{Argument, Outcome, is_command};
use crate::assist::words::{is_keyword, name_in};
use crate::diagnostic;
use crate::terminal::{Stream, complain, say};
use peri_kernel::Name;
use peri_syntax::Span;
use peri_syntax::lexer::first_word;
use peri_tactics::Goal;
use peri_theories::explore::{Animation, Scope};
use peri_theories::loader::{Finding, Loader, Role, Source, TheoryId};
use peri_theories::scripts::{ScriptFiles, Walk};
use peri_theories::source::Item;
use peri_theories::{Context, Error, OpenProof, Report};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

/// Words that can only continue the line before.
const CONTINUATIONS: [&str; 5] = ["assumes", "where", "with", "extends", "variant"];

/// All that `:undo` takes back.
#[derive(Clone)]
pub struct State {
    pub context: Context,
    pub imports: Vec<(Name, TheoryId)>,
    pub document: Document,
    /// With the comment above its statement.
    pub proof: Option<(String, OpenProof)>,
    pub animation: Option<Animation>,
    /// Likewise, for a process of a script.
    pub walk: Option<Walk>,
    /// The texts of the proofs that another item interrupted, the latest last.
    pub aside: Vec<String>,
}

pub struct Command {
    /// Its name, and then its arguments.
    pub form: &'static str,
    pub summary: &'static str,
    /// What `:help` adds to the summary.
    pub details: &'static str,
    /// Lines that work at the start of the REPL. A test runs them.
    pub example: &'static str,
    pub run: fn(&mut Session<'_>, Argument<'_>) -> Outcome,
}

impl Command {
    pub fn name(&self) -> &'static str {
        self.form.split(' ').next().unwrap_or(self.form)
    }
}

pub struct Session<'a> {
    pub commands: &'static [Command],
    pub loader: &'a mut Loader,
    /// The CSPm script that was opened instead of a theory.
    pub script: Option<Arc<ScriptFiles>>,
    pub state: State,
    pub earlier: Vec<State>,
    /// The latest item or step, and how many earlier states there were before it.
    pub latest: Option<(usize, String)>,
    /// Where imports are looked for first.
    pub folder: PathBuf,
    /// The file that was opened or last saved, and the work as it was then.
    pub saved: (Option<PathBuf>, String),
    /// The file that the next line may allow `:save` to overwrite.
    pub question: Option<PathBuf>,
    /// On a terminal an item may replace its namesake, which in a file is a mistake.
    pub is_interactive: bool,
    /// Whether everything so far has held.
    pub holds: bool,
    pub has_quit: bool,
}

impl Session<'_> {
    pub fn prompt(&self) -> &'static str {
        match &self.state.proof {
            _ if self.question.is_some() => "[y/N] ",
            _ if self.state.animation.is_some() || self.state.walk.is_some() => "event> ",
            Some(_) => "proof> ",
            None => "peri> ",
        }
    }

    pub fn first_goal(&self) -> Option<&Goal> {
        self.state.proof.as_ref().and_then(|(_, proof)| proof.goals().first())
    }

    /// Answers a question about the context and the first goal, under the limits of an item.
    pub fn ask<T>(&self, question: impl FnOnce(&Scope<'_>) -> peri_theories::Result<T>) -> peri_theories::Result<T> {
        self.loader
            .options()
            .bound(|| question(&Scope::new(&self.state.context.with_record_laws()?, self.first_goal())))
    }

    /// Runs an item as `peri check` would.
    pub fn run(&self, context: &Context, text: &str, item: &Item) -> (Context, Vec<Report>) {
        let (next, reports) = context.run_with_remarks(text, item, self.loader.options());
        (next, reports.into_iter().map(|report| self.loader.judged(report)).collect())
    }

    /// Likewise for a passage that these `later` ones follow.
    pub fn run_passage<'p>(
        &self,
        context: &Context,
        passage: &Passage,
        later: impl Iterator<Item = &'p Passage>,
    ) -> (Context, Vec<Report>) {
        self.run(context, &passage.followed_by(later), &passage.item)
    }

    /// A fault in Peri costs the line that met it, and nothing else.
    pub fn guarded(&mut self, work: impl FnOnce(&mut Self)) {
        if catch_unwind(AssertUnwindSafe(|| work(self))).is_err() {
            self.refuse("internal error: this made Peri panic; please report it. The work so far is kept");
        }
    }

    /// Whether `line` goes to [`Session::line`], rather than into an item or a step.
    pub fn takes_line(&mut self, line: &str) -> bool {
        let is_answer = ["y", "yes", "n", "no", ""].contains(&line.trim().to_lowercase().as_str());
        if !is_answer && let Some(path) = self.question.take() {
            self.refuse(format!("{} is left as it was", path.display()));
        }
        // An item ends an animation.
        self.state.animation.take_if(|_| is_keyword(first_word(line)) && line.trim().contains(' '));
        is_command(line) || self.question.is_some() || self.state.animation.is_some() || self.script.is_some()
    }

    /// A text that starts with an operator continues the latest one, which is then taken back.
    pub fn amended(&mut self, text: String) -> String {
        let start = text.trim_start();
        let is_operator = start.starts_with(|c: char| !c.is_alphanumeric()) && !start.starts_with("--");
        let continues = is_operator || CONTINUATIONS.contains(&first_word(start));
        continues.then(|| self.take_back_latest()).flatten().map_or(text.clone(), |latest| format!("{latest}\n{text}"))
    }

    pub fn take_back_latest(&mut self) -> Option<String> {
        let (count, text) = self.latest.take()?;
        if let Some(state) = self.earlier.drain(count.min(self.earlier.len())..).next() {
            self.state = state;
        }
        Some(text)
    }

    /// The state with the open proof, if any, set aside.
    pub fn without_proof(&self) -> State {
        let mut state = self.state.clone();
        if let Some((comment, proof)) = state.proof.take() {
            say(&format!("The proof of {} is set aside; :resume takes it up again.", name_in(&proof.script())));
            state.aside.push(comment + &proof.script());
        }
        state
    }

    pub fn advance(&mut self, next: State) {
        self.earlier.push(std::mem::replace(&mut self.state, next));
    }

    pub fn show_goals(&self) {
        self.state.proof.iter().for_each(|(_, proof)| goals::print(proof, false));
    }

    /// At the end of piped input, a proof that was never finished is a failure.
    pub fn require_finished(&mut self) {
        for script in self.unfinished() {
            let name = Passage::typed(&script).map(|passage| passage.name().to_owned()).unwrap_or_default();
            self.refuse(format!("the proof of `{name}` is not finished"));
        }
        self.holds &= self.state.document.ahead.is_empty();
    }

    /// The texts of the proofs that are open or set aside.
    pub fn unfinished(&self) -> Vec<String> {
        let open = self.state.proof.iter().map(|(comment, proof)| format!("{comment}{}", proof.script()));
        self.state.aside.iter().cloned().chain(open).collect()
    }

    pub fn refuse(&mut self, message: impl std::fmt::Display) {
        self.holds = false;
        complain(message);
    }

    /// An error with no place of its own is given `around`.
    pub fn report_error(&mut self, source: &Source, mut error: Error, around: Span) {
        if error.span == Span::default() || error.span.end > source.text.len() {
            error.span = around;
        }
        self.report(source, &Report::of_error(&self.state.context, error));
    }

    pub fn report(&mut self, source: &Source, report: &Report) {
        self.holds &= report.status.holds();
        diagnostic::print(Stream::Out, Finding { source, role: Role::Named, report });
        for line in report.inferred.iter().filter(|_| report.error.is_none()) {
            say(&format!("  {line}"));
        }
    }
}
