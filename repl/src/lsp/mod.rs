//! `peri lsp`: a language server on standard input and output. It must not know how an item is checked.
//!
//! One thread reads messages, and one, the `worker`, checks files. The `server` hears from both and never waits
//! for either. It answers each request on a thread of its own, from a `View` of the file as it was asked about.

mod document;
mod features;
mod paths;
mod problems;
mod progress;
mod requests;
mod server;
mod session;
mod text;
mod threads;
mod transport;
mod view;
mod worker;

use crate::verdict::Verdict;
use peri_theories::loader::Loader;
use server::{Input, Server};
use std::sync::mpsc;

/// Ends the program when the client is done, since the library may be loading and nothing is left to save.
pub fn run(loader: &mut Loader) -> Verdict {
    let ((inputs, inbox), (orders, queue)) = (mpsc::channel(), mpsc::channel());
    let (read, answered) = (inputs.clone(), inputs.clone());
    threads::spawn(move || {
        transport::incoming(std::io::stdin().lock()).for_each(|message| drop(read.send(Input::Client(message))));
        drop(read.send(Input::Closed));
    });
    threads::spawn(move || {
        // While the server lives, the worker waits for orders, and so cannot end the program first.
        let mut server = Server::new(orders, answered);
        std::process::exit(server.serve(&inbox))
    });
    worker::work(loader, &queue, &|update| drop(inputs.send(Input::Worker(update))));
    Verdict::Unusable
}
