//! Requests from their arrival to their answers. Each waits until its file is checked as far as it needs.

use super::document::{Document, Snapshot};
use super::features::{self, Answer, Feature, Needs};
use super::threads;
use super::transport::{failure, respond};
use super::view::{Session, View};
use gen_lsp_types::Position;
use lsp_server::{ErrorCode, Request, RequestId};
use peri_tactics::limits::Cancellation;
use serde_json::Value;
use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

struct Waiting {
    request: Request,
    feature: &'static Feature,
    path: PathBuf,
    position: Position,
    since: Instant,
}

#[derive(Default)]
pub struct Requests {
    waiting: Vec<Waiting>,
    started: Vec<(RequestId, PathBuf, Cancellation)>,
    /// The files of which an answer about the whole had only a part.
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
        for waiting in self.waiting.extract_if(.., |it| document(it).is_some_and(|own| it.is_due(own))) {
            let Some(own) = document(&waiting) else { continue };
            let Waiting { request: Request { id, params, .. }, feature, path, .. } = waiting;
            if feature.needs == Needs::Whole && !own.is_done {
                self.debts.insert(path.clone());
            }
            let cancellation = Cancellation::default();
            self.started.push((id.clone(), path, cancellation.clone()));
            let view = View::new(own.clone(), documents.iter().map(|it| it.now.clone()).collect(), session.clone());
            let answered = answered.clone();
            threads::spawn(move || {
                let outcome = catch_unwind(AssertUnwindSafe(|| cancellation.guard(|| (feature.answer)(&view, params))));
                let panic =
                    |_| Err(failure(ErrorCode::InternalError, "this request made Peri panic; please report it"));
                answered(id, outcome.unwrap_or_else(panic));
            });
        }
    }
}

impl Waiting {
    fn is_due(&self, document: &Snapshot) -> bool {
        let Some(analysis) = &document.analysis else { return document.is_done };
        let is_ready = match (self.feature.needs, &analysis.opening.script) {
            // A script's names are known at once. Only its verdicts take time.
            (Needs::Verdict, Some(files)) => {
                let offset = document.text.offset(self.position);
                let mut assertions = files.script.assertions().iter().filter_map(|it| files.span(it.span));
                assertions.all(|span| span.start > offset || span.start + "assert".len() < offset)
            }
            (_, Some(_)) => true,
            (Needs::Whole, None) => false,
            (_, None) => {
                analysis.index_at(document.text.offset(self.position)).is_none_or(|index| index < analysis.items.len())
            }
        };
        document.is_done || is_ready || self.feature.patience.is_some_and(|patience| self.since.elapsed() > patience)
    }
}
