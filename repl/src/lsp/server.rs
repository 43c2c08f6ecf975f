//! The life of a session, and the documents that are open in it. It must not know what any request asks for.

use super::document::Document;
use super::features::{self, Answer};
use super::paths::path_of;
use super::requests::Requests;
use super::session::Session;
use super::text::Text;
use super::transport::{self, Malformed, failure, respond};
use super::worker::{News, Order, Revision, Update};
use gen_lsp_types::{DidChangeTextDocumentParams, DidOpenTextDocumentParams, TextDocumentContentChangeEvent, Uri};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use peri_theories::editing::Running;
use serde_json::{Value, from_value, json};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

/// How often the server looks at what has been waiting.
const TICK: Duration = Duration::from_millis(100);

pub enum Input {
    Client(Result<Message, Malformed>),
    Worker(Update),
    Answered(RequestId, Answer),
    Closed,
}

pub struct Server {
    orders: Sender<Order>,
    inputs: Sender<Input>,
    /// There is none before `initialize`.
    session: Option<Arc<Session>>,
    is_shut_down: bool,
    documents: Vec<Document>,
    requests: Requests,
    revision: Revision,
    /// The document that has had all the changes after this revision.
    focus: (PathBuf, Revision),
    changed_at: Instant,
    /// With the document that it is run for, and the revision.
    running: Option<(PathBuf, Revision, Running)>,
}

impl Server {
    pub fn new(orders: Sender<Order>, inputs: Sender<Input>) -> Server {
        let (documents, requests, focus) = Default::default();
        let changed_at = Instant::now();
        Server {
            orders,
            inputs,
            session: None,
            is_shut_down: false,
            documents,
            requests,
            revision: 0,
            focus,
            changed_at,
            running: None,
        }
    }

    /// Gives the exit status.
    pub fn serve(&mut self, inbox: &Receiver<Input>) -> i32 {
        loop {
            let is_busy = self.documents.iter().any(|it| !it.now.is_done);
            let input = if is_busy { inbox.recv_timeout(TICK).ok() } else { inbox.recv().ok() };
            match catch_unwind(AssertUnwindSafe(|| self.take(input))) {
                Ok(ControlFlow::Break(())) => return i32::from(!self.is_shut_down),
                Ok(ControlFlow::Continue(())) => {}
                Err(_) => {
                    transport::log("internal error: the server panicked, and goes on; please report it".into());
                    self.documents.iter_mut().for_each(|it| it.outdate(self.revision + 1));
                    self.look_at_disk();
                }
            }
        }
    }

    fn take(&mut self, input: Option<Input>) -> ControlFlow<()> {
        match input {
            Some(Input::Closed) => return ControlFlow::Break(()),
            Some(Input::Client(Ok(Message::Notification(it)))) if it.method == "exit" => return ControlFlow::Break(()),
            Some(Input::Client(Ok(Message::Notification(notification)))) => {
                let method = notification.method.clone();
                if let Err(error) = self.notice(notification) {
                    transport::log(format!("{method} is ignored: {error}"));
                }
            }
            Some(Input::Client(Ok(Message::Request(request)))) => self.request(request),
            Some(Input::Client(Err(malformed))) => transport::refuse(malformed),
            Some(Input::Worker(update)) => self.hear(update),
            Some(Input::Answered(id, answer)) => self.requests.finish(id, answer),
            Some(Input::Client(Ok(Message::Response(_)))) | None => {}
        }
        if self.changed_at.elapsed() > TICK {
            self.documents.iter_mut().for_each(Document::publish_if_outdated);
        }
        if let Some(session) = &self.session {
            let inputs = self.inputs.clone();
            self.requests.start_those_due(&self.documents, session, move |id, answer| {
                drop(inputs.send(Input::Answered(id, answer)))
            });
        }
        ControlFlow::Continue(())
    }

    fn request(&mut self, request: Request) {
        let outcome = match (request.method.as_str(), &self.session) {
            _ if self.is_shut_down => Err(failure(ErrorCode::InvalidRequest, "the server has been shut down")),
            ("initialize", None) => {
                self.session = Some(Arc::new(Session::new(request.params, self.orders.clone())));
                let info = json!({ "name": "peri", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": features::capabilities(), "serverInfo": info }))
            }
            ("initialize", Some(_)) => Err(failure(ErrorCode::InvalidRequest, "the server is already initialized")),
            (_, None) => Err(failure(ErrorCode::ServerNotInitialized, "`initialize` must come first")),
            ("shutdown", _) => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            _ => return self.requests.add(request, &self.documents),
        };
        respond(request.id, outcome);
    }

    fn notice(&mut self, Notification { method, mut params }: Notification) -> serde_json::Result<()> {
        let Some(session) = &self.session else { return Ok(()) };
        let field = |params: &mut Value, pointer| params.pointer_mut(pointer).map(Value::take).unwrap_or_default();
        match method.as_str() {
            "initialized" if session.client_has("/workspace/didChangeWatchedFiles/dynamicRegistration") => {
                let options = json!({ "watchers": [{ "globPattern": "**/*.{utp,csp,cspm,fdr2}" }] });
                let watch =
                    json!({ "id": "files", "method": "workspace/didChangeWatchedFiles", "registerOptions": options });
                transport::ask("client/registerCapability", json!({ "registrations": [watch] }));
            }
            "textDocument/didOpen" => self.open(from_value(params)?),
            "textDocument/didChange" => self.change(from_value(params)?),
            "textDocument/didClose" => self.close(&from_value(field(&mut params, "/textDocument/uri"))?),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.look_at_disk(),
            "$/cancelRequest" => self.requests.cancel(&from_value(field(&mut params, "/id"))?),
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, DidOpenTextDocumentParams { text_document: opened }: DidOpenTextDocumentParams) {
        let path = path_of(&opened.uri, json!(opened.language_id) == "cspm");
        self.documents.retain(|it| it.now.uri != opened.uri);
        let document = Document::new(opened.uri, path.clone(), opened.version, Text::new(&opened.text));
        // One file under two names has one text, so the later name takes over.
        self.documents.extract_if(.., |it| it.now.path == path).for_each(Document::close);
        self.documents.push(document);
        self.pass_on(&path);
    }

    fn change(
        &mut self,
        DidChangeTextDocumentParams { text_document: id, content_changes }: DidChangeTextDocumentParams,
    ) {
        let Some(document) = self.documents.iter_mut().find(|it| it.now.uri == id.text_document_identifier.uri) else {
            return;
        };
        let mut text = None::<Text>;
        for change in content_changes {
            text = Some(match change {
                TextDocumentContentChangeEvent::TextDocumentContentChangePartial(it) => {
                    text.as_ref().unwrap_or(&document.now.text).with(it.range, &it.text)
                }
                TextDocumentContentChangeEvent::TextDocumentContentChangeWholeDocument(it) => Text::new(&it.text),
            });
        }
        document.set_text(id.version, text.unwrap_or_else(|| Text::new(&document.now.text.written)));
        let path = document.now.path.clone();
        self.pass_on(&path);
    }

    fn close(&mut self, uri: &Uri) {
        let Some(position) = self.documents.iter().position(|it| it.now.uri == *uri) else { return };
        let document = self.documents.remove(position);
        let path = document.now.path.clone();
        document.close();
        self.pass_on(&path);
    }

    /// Has the file checked as it is now, and then those that import it.
    fn pass_on(&mut self, path: &Path) {
        if self.focus.0 != path {
            self.focus = (path.to_owned(), self.revision);
        }
        (self.revision, self.changed_at) = (self.revision + 1, Instant::now());
        self.requests.outdate(path);
        self.documents.sort_by_key(|it| it.now.path == path);
        let mut checks = Vec::new();
        for document in self.documents.iter_mut().filter(|it| it.now.path == path || it.may_read(path)) {
            document.outdate(self.revision);
            checks.push(document.check());
        }
        let text = self.documents.last().filter(|it| it.now.path == path).map(|it| it.now.text.written.clone());
        drop(self.orders.send(Order::Change {
            revision: self.revision,
            buffer: Some((path.to_owned(), text)),
            checks,
        }));
        self.stop_stale_work();
    }

    /// Files that are not open may have changed. Most often none has, so nothing is stopped or set aside.
    fn look_at_disk(&mut self) {
        self.revision += 1;
        let checks = self.documents.iter().map(Document::check).collect();
        drop(self.orders.send(Order::Change { revision: self.revision, buffer: None, checks }));
    }

    fn hear(&mut self, Update { path, revision, mut news }: Update) {
        let client_has = |pointer| self.session.as_ref().is_some_and(|it| it.client_has(pointer));
        if let Some(document) = self.documents.iter_mut().find(|it| it.now.path == path) {
            document.hear(revision, &mut news, client_has("/window/workDoneProgress"));
            if document.now.is_done
                && self.requests.take_debt(&path)
                && client_has("/workspace/semanticTokens/refreshSupport")
            {
                transport::ask("workspace/semanticTokens/refresh", ());
            }
        }
        if let (News::Running(running), Some(Ok(mut latest))) =
            (&news, self.session.as_ref().map(|it| it.running.lock()))
        {
            *latest = running.cancellation.clone();
        }
        self.running = if let News::Running(running) = news { Some((path, revision, running)) } else { None };
        self.stop_stale_work();
    }

    /// A proof goes on while the user types below it. It also gives way to another file that is being edited.
    fn stop_stale_work(&self) {
        let Some((path, revision, running)) = &self.running else { return };
        let Some(document) = self.documents.iter().find(|it| it.now.path == *path) else {
            return running.cancellation.cancel();
        };
        let has_had_all_changes = self.focus.0 == *path && self.focus.1 <= *revision;
        if document.is_outdated_at(*revision) && !(has_had_all_changes && document.still_needs(running)) {
            running.cancellation.cancel();
        }
    }
}
