//! An editor, as far as the server can tell. The benchmark uses it too.

use lsp_server::Message;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::io::{BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// Only so that a server which hangs fails its test.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Client {
    pub server: Child,
    input: ChildStdin,
    output: Receiver<Value>,
    folder: PathBuf,
    /// The version and the text of each open file.
    open: HashMap<String, (u64, String)>,
    requests: u64,
    /// All that has been read since the latest edit.
    pub heard: Vec<Value>,
}

/// That of the `^` in `marked`, which is the first piece of `text` to read so without it.
pub fn position(text: &str, marked: &str) -> Value {
    let start = text.find(&marked.replacen('^', "", 1)).unwrap_or_else(|| panic!("no `{marked}` in:\n{text}"));
    let before = &text[..start + marked.find('^').unwrap_or(0)];
    let line = before.rsplit('\n').next().unwrap();
    json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
}

impl Client {
    /// Before `initialize`.
    pub fn spawn(command: &mut Command) -> Client {
        let folder = command.get_current_dir().unwrap().canonicalize().unwrap();
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut printed) = (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let (sender, output) = mpsc::channel();
        // A response without an `id` is no message to the protocol crate, which quotes it in its error.
        let read = move || {
            Message::read(&mut printed)
                .map_or_else(|error| Some(json!({ "unread": error.to_string() })), |it| it.map(|it| json!(it)))
        };
        std::thread::spawn(move || std::iter::from_fn(read).try_for_each(|message| sender.send(message)).is_ok());
        Client { server, input, output, folder, open: HashMap::new(), requests: 0, heard: Vec::new() }
    }

    pub fn start(command: &mut Command) -> Client {
        let mut client = Client::spawn(command);
        let outline = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
        let capabilities = json!({ "window": { "workDoneProgress": true }, "textDocument": outline });
        client.request("initialize", json!({ "rootUri": client.uri(""), "capabilities": capabilities }));
        client.notify("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.join(Path::new(name)).display()).replace(' ', "%20")
    }

    pub fn text(&self, name: &str) -> &str {
        &self.open[name].1
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The first message since the latest edit that passes the test.
    pub fn wait(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        let mut found = self.heard.iter().find(|it| is_it(it)).cloned();
        while found.is_none() {
            let message =
                self.output.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("no more after {:#?}", self.heard));
            found = is_it(&message).then(|| message.clone());
            self.heard.push(message);
        }
        found.unwrap()
    }

    /// Sends a request, and gives its `id`.
    pub fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.requests += 1;
        self.send(&json!({ "jsonrpc": "2.0", "id": self.requests, "method": method, "params": params }).to_string());
        self.requests
    }

    pub fn response(&mut self, id: u64) -> Value {
        self.wait(|it| it["id"] == id && it.get("method").is_none())
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.response(id)
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.open.insert(name.to_owned(), (1, text.to_owned()));
        self.heard.clear();
        let document = json!({ "uri": self.uri(name), "languageId": "utp", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Replaces the first `old`.
    pub fn edit(&mut self, name: &str, old: &str, new: &str) {
        let (version, text) = self.open.get_mut(name).unwrap();
        let range = json!({ "start": position(text, &format!("^{old}")), "end": position(text, &format!("{old}^")) });
        (*version, *text) = (*version + 1, text.replacen(old, new, 1));
        let document = json!({ "version": *version, "uri": self.uri(name) });
        self.heard.clear();
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": new }] }),
        );
    }

    /// Whether the message has this method, and is about the file as it is now.
    pub fn is_about(&self, method: &'static str, name: &str) -> impl Fn(&Value) -> bool + use<> {
        let (uri, version) = (self.uri(name), self.open[name].0);
        move |it| it["method"] == method && it["params"]["uri"] == uri && it["params"]["version"] == version
    }

    /// Waits for the end of the check, and gives the diagnostics.
    pub fn settle(&mut self, name: &str) -> Vec<Value> {
        let is_status = self.is_about("peri/status", name);
        self.wait(|it| is_status(it) && it["params"]["done"] == true);
        let is_published = self.is_about("textDocument/publishDiagnostics", name);
        self.heard.iter().rfind(|it| is_published(it)).unwrap()["params"]["diagnostics"].as_array().unwrap().clone()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.kill());
        drop(self.server.wait());
    }
}
