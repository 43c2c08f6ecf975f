//! The client's progress bar for one check. It must not know what is being checked.

use super::transport::{ask, notify};
use gen_lsp_types::{WorkDoneProgressBegin, WorkDoneProgressEnd, WorkDoneProgressReport};
use serde::Serialize;
use serde_json::{Value, json};
use std::sync::atomic::{AtomicUsize, Ordering};

/// It ends when it is dropped.
pub struct Bar {
    token: String,
}

impl Bar {
    pub fn begin(title: String) -> Bar {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        let bar = Bar { token: format!("peri/{}", NEXT.fetch_add(1, Ordering::Relaxed)) };
        ask("window/workDoneProgress/create", json!({ "token": bar.token }));
        bar.send("begin", WorkDoneProgressBegin { title, percentage: Some(0), ..Default::default() });
        bar
    }

    pub fn report(&self, message: String, percentage: u32) {
        self.send(
            "report",
            WorkDoneProgressReport { message: Some(message), percentage: Some(percentage), cancellable: None },
        );
    }

    fn send(&self, kind: &str, fields: impl Serialize) {
        let mut value = json!(fields);
        value["kind"] = Value::from(kind);
        notify("$/progress", json!({ "token": self.token, "value": value }));
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.send("end", WorkDoneProgressEnd::default());
    }
}
