//! Requests from their arrival to their answers. Each waits until its file is checked as far as it needs,
//! unless proofs that it does not need take long.

use super::document::{Document, Snapshot};
use super::features::{self, Answer, Feature, Needs};
use super::session::Session;
use super::threads;
use super::transport::{failure, respond};
use super::view::View;
use gen_lsp_types::Position;
use lsp_server::{ErrorCode, Request, RequestId};
use peri_tactics::limits::Cancellation;
use serde_json::Value;
use std::cmp::Ordering;
use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// After this long a request reads ahead of the check by itself.
const PATIENCE: Duration = Duration::from_millis(500);
/// For a hover on the very proof that is running, which then shows no goals.
const PATIENCE_FOR_VERDICT: Duration = Duration::from_secs(3);

struct Waiting {
    request: Request,
    feature: &'static Feature,
    path: PathBuf,
    position: Position,
    /// When it came, or when the imports of its file were last seen to be still loading.
    since: Instant,
}

#[derive(Default)]
pub struct Requests {
    waiting: Vec<Waiting>,
    started: Vec<(RequestId, PathBuf, Cancellation)>,
    /// The files of which an answer about the whole was read ahead.
    debts: HashSet<PathBuf>,
}

impl Requests {
    pub fn add(&mut self, request: Request, documents: &[Document]) {
        let Some(feature) = features::named(&request.method) else {
            return respond(
                request.id,
                Err(failure(ErrorCode::MethodNotFound, format!("unknown method {}", request.method))),
            );
        };
        let Some(uri) = request.params.pointer("/textDocument/uri").and_then(Value::as_str) else {
            return respond(request.id, Err(failure(ErrorCode::InvalidParams, "`textDocument.uri` is missing")));
        };
        let Some(document) = documents.iter().find(|it| it.now.uri.0 == uri) else {
            return respond(request.id, Ok(Value::Null));
        };
        let position = ["/position", "/range/end"]
            .iter()
            .find_map(|it| serde_json::from_value(request.params.pointer(it)?.clone()).ok());
        let (path, position) = (document.now.path.clone(), position.unwrap_or_default());
        self.waiting.push(Waiting { request, feature, path, position, since: Instant::now() });
    }

    pub fn cancel(&mut self, id: &RequestId) {
        self.stop(|own, _| own == id, ErrorCode::RequestCanceled, "the request was cancelled");
    }

    /// Their positions are in a text that is gone.
    pub fn outdate(&mut self, path: &Path) {
        self.stop(|_, own| own == path, ErrorCode::ContentModified, "the file has changed");
    }

    fn stop(&mut self, is_it: impl Fn(&RequestId, &Path) -> bool, code: ErrorCode, reason: &str) {
        for waiting in self.waiting.extract_if(.., |it| is_it(&it.request.id, &it.path)) {
            respond(waiting.request.id, Err(failure(code, reason)));
        }
        for (id, _, cancellation) in self.started.extract_if(.., |(id, path, _)| is_it(id, path)) {
            cancellation.cancel();
            respond(id, Err(failure(code, reason)));
        }
    }

    /// One that has been stopped has had its response.
    pub fn finish(&mut self, id: RequestId, answer: Answer) {
        if self.started.extract_if(.., |(own, ..)| *own == id).next().is_some() {
            respond(id, answer);
        }
    }

    pub fn take_debt(&mut self, path: &Path) -> bool {
        self.debts.remove(path)
    }

    pub fn start_those_due(
        &mut self,
        documents: &[Document],
        session: &Arc<Session>,
        answered: impl Fn(RequestId, Answer) + Clone + Send + 'static,
    ) {
        let document = |it: &Waiting| documents.iter().map(|it| &it.now).find(|own| own.path == it.path);
        let is_loading = |it: &&mut Waiting| document(it).is_some_and(|own| own.analysis.is_none());
        self.waiting.iter_mut().filter(is_loading).for_each(|it| it.since = Instant::now());
        for waiting in self.waiting.extract_if(.., |it| document(it).is_some_and(|own| it.is_due(own))) {
            let Some(own) = document(&waiting) else { continue };
            let Waiting { request: Request { id, params, .. }, feature, path, position, .. } = waiting;
            if feature.needs == Needs::AllNames && !own.is_done {
                self.debts.insert(path.clone());
            }
            let cancellation = Cancellation::default();
            self.started.push((id.clone(), path, cancellation.clone()));
            let open = Vec::from_iter(documents.iter().map(|it| it.now.clone()));
            let (own, session, answered) = (own.clone(), session.clone(), answered.clone());
            threads::spawn(move || {
                let answer =
                    || (feature.answer)(&View::new(read_ahead(own, feature.needs, position), open, session), params);
                let outcome = catch_unwind(AssertUnwindSafe(|| cancellation.guard(answer)));
                let panic =
                    |_| Err(failure(ErrorCode::InternalError, "this request made Peri panic; please report it"));
                answered(id, outcome.unwrap_or_else(panic));
            });
        }
    }
}

fn read_ahead(mut document: Snapshot, needs: Needs, position: Position) -> Snapshot {
    if let Some(analysis) = &mut document.analysis {
        let offset = if needs == Needs::AllNames { usize::MAX } else { document.text.offset(position) };
        let is_running = analysis.index_at(offset) == Some(analysis.items.len());
        analysis.read_ahead(offset, matches!(needs, Needs::Proof | Needs::Verdict) && !is_running);
    }
    document
}

impl Waiting {
    fn is_due(&self, document: &Snapshot) -> bool {
        let Some(analysis) = document.analysis.as_ref().filter(|_| !document.is_done) else { return document.is_done };
        let (offset, needs, waited) = (document.text.offset(self.position), self.feature.needs, self.since.elapsed());
        // A script's names are known at once. Only its verdicts take time.
        if let Some(files) = &analysis.opening.script {
            let mut assertions = files.script.assertions().iter().filter_map(|it| files.span(it.span));
            let is_on_keyword = assertions.any(|it| (it.start..=it.start + "assert".len()).contains(&offset));
            return needs != Needs::Verdict || !is_on_keyword || waited > PATIENCE_FOR_VERDICT;
        }
        match (needs, analysis.index_at(offset).map_or(Ordering::Less, |index| index.cmp(&analysis.items.len()))) {
            (Needs::AllNames, _) | (_, Ordering::Greater) | (Needs::Names, Ordering::Equal) => waited > PATIENCE,
            (_, Ordering::Less) => true,
            (Needs::Verdict, Ordering::Equal) => waited > PATIENCE_FOR_VERDICT,
            (Needs::Proof, Ordering::Equal) => false,
        }
    }
}
