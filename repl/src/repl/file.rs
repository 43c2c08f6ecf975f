//! Starting the REPL, and working through a file to each item that does not hold.

use super::document::{Document, Done, INPUT, Passage};
use super::session::{Command, Session, State};
use crate::assist::words::{has_word, is_blank};
use crate::diagnostic;
use crate::terminal::{Stream, say};
use peri_syntax::Span;
use peri_syntax::lexer::first_word;
use peri_theories::loader::{Finding, Loader, Outline, ReadError, Role, Source};
use peri_theories::scripts::{ScriptFiles, is_script};
use peri_theories::{Context, Mistake, OpenProof, Options, Stepped, library};
use std::path::Path;
use std::sync::Arc;

/// Prints what is wrong with it, and checks no assertion.
fn read_script(loader: &Loader, file: &Path) -> Result<Arc<ScriptFiles>, ReadError> {
    let files = ScriptFiles::read(file)?;
    let context = loader.context("Script".into(), &[]);
    for (source, report) in files.errors(&context) {
        diagnostic::print(Stream::Out, Finding { source, role: Role::Named, report: &report });
    }
    Ok(Arc::new(files))
}

impl<'a> Session<'a> {
    /// With the file's imports, or else with `Circus`. The file's items wait for [`Session::run_ahead`].
    pub fn start(
        loader: &'a mut Loader,
        commands: &'static [Command],
        file: Option<&Path>,
    ) -> Result<Session<'a>, ReadError> {
        let script = file.filter(|file| is_script(file)).map(|file| read_script(loader, file)).transpose()?;
        // A script is never saved over.
        let file = file.filter(|_| script.is_none());
        let holds = script.as_ref().is_none_or(|files| files.script.errors().is_empty());
        let source = file.map_or_else(|| Ok(Source::new(INPUT.to_owned(), String::new())), Source::read)?;
        let (outline, name) = (Outline::of(&source), source.label.as_str().into());
        let (context, document) = (Context::new(name), Document::of(&source, &outline));
        let mut session = Session {
            commands,
            loader,
            script,
            state: State {
                context,
                imports: Vec::new(),
                document,
                proof: None,
                animation: None,
                walk: None,
                aside: Vec::new(),
            },
            earlier: Vec::new(),
            latest: None,
            folder: file.and_then(Path::parent).unwrap_or(Path::new("")).to_owned(),
            saved: (file.map(Path::to_owned), String::new()),
            question: None,
            is_interactive: false,
            holds,
            has_quit: false,
        };
        outline.errors.into_iter().for_each(|error| session.report_error(&source, error, Span::default()));
        for (import, span) in &outline.imports {
            match session.loader.add_import(*import, Some(&session.folder)) {
                Ok(id) => session.state.imports.push((*import, id)),
                Err(error) => session.report_error(&source, Mistake::Import(error).at(*span), *span),
            }
        }
        if outline.imports.is_empty() {
            let implied = if file.is_some() { library::BASE } else { library::STANDARD }.into();
            session.state.imports.extend(session.loader.add_import(implied, None).map(|id| (implied, id)));
            session.state.document.added.push(implied);
        }
        session.load();
        session.state.context =
            session.loader.context(name, &Vec::from_iter(session.state.imports.iter().map(|it| it.1)));
        session.saved.1 = session.work();
        Ok(session)
    }

    /// Runs the file's items up to the first that does not hold, and opens its proof if it has one.
    pub fn run_ahead(&mut self) {
        let had_items = !self.state.document.ahead.is_empty();
        while let Some(passage) = self.state.document.ahead.last().cloned() {
            let (next, reports) = self.run_passage(&self.state.context, &passage, self.state.document.after_next());
            let holds = reports.iter().all(|report| report.status.holds());
            for report in &reports {
                diagnostic::print_if_wrong(Stream::Out, Finding { source: &passage.source, role: Role::Named, report });
            }
            // What only rests on an earlier gap has nothing to mend.
            if !holds && (reports.iter().any(|report| report.error.is_some()) || has_word(passage.body(), "sorry")) {
                return self.stop_at(&passage);
            }
            self.pass(next, holds);
        }
        if had_items && self.state.context.name().as_str() != INPUT {
            say(&format!("That is the end of {}.", self.state.context.name()));
        }
    }

    /// Moves past the file's next item, which leads to `context`.
    pub fn pass(&mut self, context: Context, holds: bool) {
        let document = &mut self.state.document;
        let before = std::mem::replace(&mut self.state.context, context);
        document.done.extend(document.ahead.pop().map(|passage| Done { passage, before, held: holds }));
        self.holds &= holds;
    }

    fn stop_at(&mut self, passage: &Passage) {
        if !self.open(passage, &format!("The proof of {} is open; :skip leaves it as it is.", passage.name())) {
            say("Type this item again to replace it, or :skip it.");
        }
    }

    /// Opens the item's proof at its first step that is wrong, unless the statement is.
    pub fn open(&mut self, passage: &Passage, announcement: &str) -> bool {
        let (text, options) = (&passage.source.text, self.loader.options().clone());
        let Some((proof, start)) = self.state.context.open_proof(text, &passage.item, &options) else { return false };
        say(announcement);
        let comment = passage.lead().trim_start().to_owned();
        self.state.proof = Some((comment.clone(), proof.clone()));
        let (steps, end) = sound_steps(proof, text, Span { start, ..passage.item.span }, &options);
        for proof in steps {
            self.advance(State { proof: Some((comment.clone(), proof)), ..self.state.clone() });
        }
        if !is_blank(&text[end..]) && has_word(passage.body(), "proof") {
            say(&format!("These steps were not run:\n{}", text[end..].trim_start_matches(['\r', '\n'])));
        }
        self.latest = None;
        self.show_goals();
        true
    }
}

/// The proof after each step of `text[range]` that works and has no `sorry`, and where those end.
fn sound_steps(mut proof: OpenProof, text: &str, mut range: Span, options: &Options) -> (Vec<OpenProof>, usize) {
    let mut proofs = Vec::new();
    let sound = |proof: &OpenProof, range: Span| match proof.step(text, range, options) {
        Ok((Stepped::Open(next), end)) if !has_word(&text[range.start..end], "sorry") => Some((*next, end)),
        _ => None,
    };
    while !is_blank(&text[range.start..range.end]) {
        let Some(next) = sound(&proof, range).or_else(|| proof.enter(text, range, options)) else { break };
        (proof, range.start) = next;
        proofs.push(proof.clone());
    }
    // A tactic that does not finish may still make progress.
    if first_word(&text[range.start..]) == "by"
        && let Ok((rest, _)) = peri_syntax::lexer::blank(&text[range.start..])
        && let Some((next, end)) = sound(&proof, Span { start: text.len() - rest.len() + "by".len(), ..range })
    {
        proofs.push(next);
        range.start = end;
    }
    (proofs, range.start)
}
