//! What `initialize` has said, and a request's way to the worker. It must not know documents.

use super::paths::path_of;
use super::worker::Order;
use peri_tactics::limits::Cancellation;
use peri_theories::editing::Opening;
use serde_json::Value;
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// A proof that holds up a request for longer is stopped, and begun again afterwards.
const GRACE: Duration = Duration::from_secs(2);

pub struct Session {
    capabilities: Value,
    pub folders: Vec<PathBuf>,
    orders: Sender<Order>,
    /// Stops the item that the worker is known to have begun last.
    pub running: Mutex<Cancellation>,
}

impl Session {
    pub fn new(params: Value, orders: Sender<Order>) -> Session {
        let listed = params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let uris = listed.chain([&params["rootUri"]]).filter_map(Value::as_str);
        let mut folders = Vec::from_iter(uris.map(|uri| path_of(&uri.into(), false)));
        folders.dedup();
        Session { capabilities: params["capabilities"].clone(), folders, orders, running: Mutex::default() }
    }

    /// Has the imports of a file loaded.
    pub fn opening(&self, path: PathBuf) -> Option<Arc<Opening>> {
        let (reply, answer) = mpsc::channel();
        self.orders.send(Order::Open(path, reply)).ok()?;
        loop {
            match answer.recv_timeout(GRACE) {
                Err(RecvTimeoutError::Timeout) => self.running.lock().ok()?.cancel(),
                outcome => return outcome.ok()?,
            }
        }
    }

    pub fn client_has(&self, capability: &str) -> bool {
        self.capabilities.pointer(capability) == Some(&Value::Bool(true))
    }
}
