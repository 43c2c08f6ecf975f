//! Messages in and out. It must not know what they ask for.

use gen_lsp_types::{MessageType, ShowMessageParams};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response, ResponseError};
use serde::Serialize;
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::{AtomicI32, Ordering};

const LENGTH_HEADER: &str = "content-length:";
/// Room for the largest file that Peri reads, with every character escaped.
const LONGEST_MESSAGE: u64 = 100_000_000;

/// What could not be read as a message, with its `id` if it has one.
pub struct Malformed {
    id: Value,
    error: ResponseError,
}

pub fn failure(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}

/// The protocol crate's own reader gives up at the first malformed message. This one looks for the next header.
pub fn incoming(mut input: impl BufRead) -> impl Iterator<Item = Result<Message, Malformed>> {
    std::iter::from_fn(move || {
        let (length, mut body) = (announced_length(&mut input)?, Vec::new());
        input.by_ref().take(length).read_to_end(&mut body).ok().filter(|read| *read as u64 == length)?;
        Some(parse(&String::from_utf8_lossy(&body)))
    })
}

/// Reads up to the end of a header that has a usable length.
fn announced_length(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.by_ref().take(LONGEST_MESSAGE).read_until(b'\n', &mut line).ok().filter(|read| *read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // A body without a header runs into the next header's line.
        if let Some((_, number)) = line.rsplit_once(LENGTH_HEADER) {
            length = number.trim().parse().ok().filter(|length| *length <= LONGEST_MESSAGE);
        } else if line.trim().is_empty() && length.is_some() {
            return length;
        }
    }
}

fn parse(body: &str) -> Result<Message, Malformed> {
    let unreadable = |error| Malformed { id: Value::Null, error: failure(ErrorCode::ParseError, error) };
    let value: Value = serde_json::from_str(body).map_err(unreadable)?;
    let id = value.get("id").filter(|id| id.is_number() || id.is_string()).cloned().unwrap_or_default();
    match serde_json::from_value(value) {
        // A request whose `id` is unusable would pass for a notification, and get no answer.
        Ok(message) if id.is_null() || !matches!(message, Message::Notification(_)) => Ok(message),
        _ => Err(Malformed {
            id,
            error: failure(ErrorCode::InvalidRequest, "this is no request, response or notification"),
        }),
    }
}

/// If nobody reads it, the input ends too.
fn send(message: impl Into<Message>) {
    drop(message.into().write(&mut io::stdout().lock()));
}

pub fn respond(id: RequestId, response_result: Result<Value, ResponseError>) {
    send(Response { id, response_result });
}

/// The protocol crate has no response without an `id`.
pub fn refuse(Malformed { id, error }: Malformed) {
    let (body, mut out) = (json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string(), io::stdout().lock());
    drop(write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush()));
}

pub fn notify(method: &str, params: impl Serialize) {
    send(Notification::new(method.to_owned(), params));
}

/// Asks the client for something whose answer changes nothing.
pub fn ask(method: &str, params: impl Serialize) {
    static NEXT: AtomicI32 = AtomicI32::new(0);
    send(Request::new(NEXT.fetch_add(1, Ordering::Relaxed).into(), method.to_owned(), params));
}

pub fn log(message: String) {
    notify("window/logMessage", ShowMessageParams { kind: MessageType::Warning, message });
}
