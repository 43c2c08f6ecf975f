//! `peri lsp`, over the protocol.

mod actions;
mod checking;
mod client;
mod goals;
mod names;
mod protocol;
mod scripts;

use crate::project::Project;
use client::{Client, position};
use serde_json::{Value, json};

/// A server in a folder with these files, of which the first is open and checked.
fn editing(files: &[(&str, &str)]) -> (Project, Client) {
    let project = Project::new(files);
    let mut client = Client::start(&mut project.with_library("lsp"));
    client.open(files[0].0, files[0].1);
    client.settle(files[0].0);
    (project, client)
}

fn offset(text: &str, position: &Value) -> usize {
    let start: usize = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
    let units = Vec::from_iter(text[start..].encode_utf16().take(position["character"].as_u64().unwrap() as usize));
    start + String::from_utf16(&units).unwrap().len()
}

fn bytes(text: &str, range: &Value) -> std::ops::Range<usize> {
    offset(text, &range["start"])..offset(text, &range["end"])
}

fn applied(text: &str, edits: &Value) -> String {
    let mut edits = Vec::from_iter(
        edits.as_array().unwrap().iter().map(|it| (bytes(text, &it["range"]), it["newText"].as_str().unwrap())),
    );
    edits.sort_by_key(|(range, _)| range.start);
    let mut result = text.to_owned();
    edits.into_iter().rev().for_each(|(range, new)| result.replace_range(range, new));
    result
}

/// `file:line:column`, counted from 1.
fn place(location: &Value) -> String {
    let (file, start) = (location["uri"].as_str().unwrap().rsplit('/').next().unwrap(), &location["range"]["start"]);
    format!("{file}:{}:{}", start["line"].as_u64().unwrap() + 1, start["character"].as_u64().unwrap() + 1)
}

impl Client {
    /// The response to a request at the `^` of `marked`, with `more` among its parameters.
    fn response_at(&mut self, method: &str, name: &str, marked: &str, mut more: Value) -> Value {
        more["textDocument"] = json!({ "uri": self.uri(name) });
        more["position"] = position(self.text(name), marked);
        let method = if method.contains('/') && !method.ends_with("/full") {
            method.to_owned()
        } else {
            format!("textDocument/{method}")
        };
        self.request(&method, more)
    }

    #[track_caller]
    fn at(&mut self, method: &str, name: &str, marked: &str) -> Value {
        let response = self.response_at(method, name, marked, json!({ "context": { "includeDeclaration": true } }));
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    fn hover(&mut self, name: &str, marked: &str) -> String {
        self.at("hover", name, marked)["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    fn definition(&mut self, name: &str, marked: &str) -> String {
        Some(self.at("definition", name, marked)).filter(|it| !it.is_null()).map_or("nowhere".into(), |it| place(&it))
    }

    fn references(&mut self, name: &str, marked: &str) -> Vec<String> {
        let mut places = Vec::from_iter(self.at("references", name, marked).as_array().unwrap().iter().map(place));
        places.sort();
        places
    }

    fn completions(&mut self, name: &str, marked: &str) -> Vec<String> {
        let list = self.at("completion", name, marked);
        list["items"].as_array().into_iter().flatten().map(|it| it["label"].as_str().unwrap().to_owned()).collect()
    }

    /// The title of each action at the mark, with the text that it would make.
    fn actions(&mut self, name: &str, marked: &str) -> Vec<(String, String)> {
        let here = position(self.text(name), marked);
        let more = json!({ "range": { "start": here, "end": here }, "context": { "diagnostics": [] } });
        let response = self.response_at("codeAction", name, marked, more);
        let outcome = |it: &Value| {
            (it["title"].as_str().unwrap().to_owned(), applied(self.text(name), &it["edit"]["changes"][self.uri(name)]))
        };
        response["result"].as_array().unwrap().iter().map(outcome).collect()
    }

    fn replace_all(&mut self, name: &str, text: &str) {
        let old = self.text(name).to_owned();
        self.edit(name, &old, text);
    }

    /// Once the check has ended: each diagnostic as its line, its code, and the text that it marks.
    fn problems(&mut self, name: &str) -> Vec<String> {
        let (diagnostics, text) = (self.settle(name), self.text(name));
        let shown = |it: &Value| {
            let line = it["range"]["start"]["line"].as_u64().unwrap() + 1;
            format!("{line} {} {}", it["code"].as_str().unwrap(), &text[bytes(text, &it["range"])])
        };
        diagnostics.iter().map(shown).collect()
    }

    /// Once the check has ended: the first line of each item that was run since the latest edit.
    fn lines_run(&mut self, name: &str) -> Vec<u64> {
        self.settle(name);
        let is_status = self.is_about("peri/status", name);
        self.heard
            .iter()
            .filter(|it| is_status(it))
            .filter_map(|it| Some(it["params"]["running"]["start"]["line"].as_u64()? + 1))
            .collect()
    }
}
