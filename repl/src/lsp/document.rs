//! An open file: its text, what has been made of it so far, and the diagnostics on show. It must not know other files.

use super::paths;
use super::problems::Problem;
use super::progress::Bar;
use super::text::Text;
use super::transport::notify;
use super::worker::{Check, Finished, News, Revision};
use gen_lsp_types::{PublishDiagnosticsParams, Uri};
use peri_syntax::Span;
use peri_theories::editing::{Analysis, Running};
use peri_theories::scripts::is_script;
use peri_theories::source::items;
use serde_json::json;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What a request may see of a document.
#[derive(Clone)]
pub struct Snapshot {
    pub uri: Uri,
    pub path: PathBuf,
    pub text: Arc<Text>,
    /// Of this very text. There is none until its imports are loaded.
    pub analysis: Option<Analysis>,
    pub problems: Vec<Problem>,
    pub is_done: bool,
}

pub struct Document {
    pub now: Snapshot,
    pub version: i32,
    /// What an earlier check says is about another text, or other imports.
    needs: Revision,
    /// The names of the files that the latest check read, unless it missed one.
    reads: Option<Vec<PathBuf>>,
    /// The problems of unchanged items that the check has not reached again. They stay, lest they flicker.
    carried: Vec<Problem>,
    published: Option<(i32, Vec<Problem>)>,
    /// Whether an item has been run since the latest change.
    has_run: bool,
    /// The text for which the latest item was run, be that its own or one of an import.
    running_for: Option<Arc<Text>>,
    bar: Option<Bar>,
}

impl Document {
    pub fn new(uri: Uri, path: PathBuf, version: i32, text: Text) -> Document {
        let now = Snapshot { uri, path, text: Arc::new(text), analysis: None, problems: Vec::new(), is_done: false };
        Document {
            now,
            version,
            needs: 0,
            reads: None,
            carried: Vec::new(),
            published: None,
            has_run: false,
            running_for: None,
            bar: None,
        }
    }

    pub fn check(&self) -> Check {
        let Snapshot { path, text, .. } = &self.now;
        Check {
            path: path.clone(),
            known_as: paths::original_of(path, &text.written).map_or_else(|| path.clone(), PathBuf::from),
        }
    }

    pub fn is_outdated_at(&self, revision: Revision) -> bool {
        revision < self.needs
    }

    /// Errs towards yes.
    pub fn may_read(&self, path: &Path) -> bool {
        let is_it =
            |read: &PathBuf| read.file_name() == path.file_name() || is_script(path) && !is_script(&self.now.path);
        !self.now.is_done || self.reads.as_ref().is_none_or(|reads| reads.iter().any(is_it))
    }

    /// Sets aside what is known, since the text or an import has changed.
    pub fn outdate(&mut self, revision: Revision) {
        (self.needs, self.has_run) = (revision, false);
        self.start_again();
    }

    fn start_again(&mut self) {
        self.carried.splice(0..0, self.now.problems.drain(..));
        (self.now.analysis, self.now.is_done) = (None, false);
    }

    pub fn set_text(&mut self, version: i32, text: Text) {
        self.start_again();
        let (old, new) = (self.now.text.plain.as_bytes(), text.plain.as_bytes());
        let prefix = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let suffix = old[prefix..].iter().rev().zip(new[prefix..].iter().rev()).take_while(|(a, b)| a == b).count();
        self.carried.retain(|it| it.item.end < prefix || it.item.start > old.len() - suffix);
        self.carried.iter_mut().filter(|it| it.item.end >= prefix).for_each(|it| *it = it.moved(old.len(), new.len()));
        (self.version, self.now.text) = (version, Arc::new(text));
    }

    /// Whether the item would be run just so for the present text, if only that has changed.
    pub fn still_needs(&self, running: &Running) -> bool {
        let (then, now) = (&running.source.text, &self.now.text.plain);
        if Path::new(&running.source.label) != self.now.path {
            let header = |text: &str| {
                Vec::from_iter(
                    items(text)
                        .iter()
                        .filter(|it| it.is_header())
                        .map(|it| text[it.span.start..it.span.end].to_owned()),
                )
            };
            return self.running_for.as_ref().is_some_and(|earlier| header(&earlier.plain) == header(now));
        }
        !is_script(&self.now.path)
            && now.get(..running.span.end) == then.get(..running.span.end)
            && items(now).iter().any(|item| item.span == running.span)
    }

    pub fn hear(&mut self, revision: Revision, news: &mut News, shows_progress: bool) {
        if self.is_outdated_at(revision) {
            return;
        }
        match news {
            News::Loading(name) => {
                if shows_progress {
                    self.report(format!("loading {name}"), 0);
                }
                self.tell_status(None, false);
            }
            News::Opened(opening, problems) => {
                self.start_again();
                let first = opening.body.first().map_or(0, |item| item.span.start);
                self.carried.retain(|it| it.item.start >= first && !problems.contains(it));
                self.now.problems = std::mem::take(problems);
                let scripts = opening.script.iter().flat_map(|it| it.script.sources()).map(|it| it.path.clone());
                let theories = opening
                    .volumes
                    .iter()
                    .map(|it| &it.source.label)
                    .filter(|it| !it.starts_with(peri_theories::library::LABEL));
                let is_whole = self.now.problems.is_empty()
                    && opening.script.as_ref().is_none_or(|it| it.script.errors().is_empty());
                self.reads = is_whole.then(|| theories.map(PathBuf::from).chain(scripts).collect());
                self.now.analysis = Some(Analysis { opening: opening.clone(), items: Vec::new() });
            }
            News::Finished(items) => items.drain(..).for_each(|item| self.finish(item)),
            News::Running(running) => self.run(running, shows_progress),
            News::Done => self.end(),
            News::Failed(line, reason) => {
                let start = self.now.text.plain.split_inclusive('\n').take(*line - 1).map(str::len).sum();
                let end = start + self.now.text.plain[start..].find('\n').unwrap_or(self.now.text.plain.len() - start);
                self.reads = None;
                self.now.problems = vec![Problem::of_file(Span { start, end }, std::mem::take(reason))];
                self.end();
            }
        }
    }

    fn finish(&mut self, Finished { span, checked, problems }: Finished) {
        self.carried.retain(|it| it.item.end < span.start || it.item.start > span.end);
        self.now.problems.extend(problems);
        if let Some(analysis) = &mut self.now.analysis {
            analysis.items.extend(checked);
        }
    }

    fn run(&mut self, running: &Running, shows_progress: bool) {
        let is_own = self.now.analysis.as_ref().is_some_and(|it| Arc::ptr_eq(&it.opening.source, &running.source));
        // The verdict on the first item to run is what the user waits for. Before it there is nothing new to say.
        if is_own && std::mem::replace(&mut self.has_run, true) {
            self.publish();
        }
        self.running_for = Some(self.now.text.clone());
        if shows_progress {
            let file = Path::new(&running.source.label).file_name().unwrap_or_default().to_string_lossy();
            let place = format!("{file}:{}", running.source.line(running.span.start));
            self.report(place, if is_own { (100 * running.position / running.count) as u32 } else { 0 });
        }
        self.tell_status(is_own.then_some(running.span), false);
    }

    fn end(&mut self) {
        self.carried.clear();
        self.now.is_done = true;
        // The last word on a version is always said, so that a client can wait for it.
        self.published = None;
        self.publish();
        self.bar = None;
        self.tell_status(None, true);
    }

    fn report(&mut self, message: String, percentage: u32) {
        let title = || format!("Checking {}", self.now.path.file_name().unwrap_or_default().to_string_lossy());
        self.bar.get_or_insert_with(|| Bar::begin(title())).report(message, percentage);
    }

    fn tell_status(&self, running: Option<Span>, is_done: bool) {
        let running = running.map(|span| self.now.text.range(span));
        notify(
            "peri/status",
            json!({ "uri": self.now.uri, "version": self.version, "running": running, "done": is_done }),
        );
    }

    /// Sends the diagnostics, if the client has others.
    pub fn publish(&mut self) {
        let shown = (self.version, [&self.now.problems[..], &self.carried].concat());
        if self.published.as_ref() != Some(&shown) {
            let diagnostics = shown.1.iter().map(|it| it.diagnostic(&self.now.text)).collect();
            let params =
                PublishDiagnosticsParams { uri: self.now.uri.clone(), version: Some(self.version), diagnostics };
            notify("textDocument/publishDiagnostics", params);
            self.published = Some(shown);
        }
    }

    /// While a check takes long, takes back the diagnostics that are about text that is gone.
    pub fn publish_if_outdated(&mut self) {
        let shown = self.published.as_ref().map_or(0, |(_, problems)| problems.len());
        if !self.now.is_done && shown != self.now.problems.len() + self.carried.len() {
            self.publish();
        }
    }

    pub fn close(mut self) {
        (self.now.problems, self.carried, self.published) = Default::default();
        self.publish();
    }
}
