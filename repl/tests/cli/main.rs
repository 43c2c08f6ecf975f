//! The real program, run on files in temporary folders.

mod animation;
mod articles;
mod automation;
mod bad_input;
mod cache;
mod cash_card;
mod compatibility;
mod conjectures;
mod doc;
#[cfg(target_os = "linux")]
mod faults;
mod graph;
mod growth;
mod imports;
mod library;
#[cfg(target_os = "linux")]
mod limits;
mod locals;
mod loops;
#[cfg(unix)]
mod lsp;
#[cfg(unix)]
mod manual;
mod networks;
mod output;
mod parallel;
#[cfg(unix)]
mod progress;
mod project;
mod queries;
mod refute;
mod repl;
mod saved_files;
mod scripts;
#[cfg(target_os = "linux")]
mod searches;
mod selection;
mod show;
mod soundness;
mod stories;
mod systems;
#[cfg(unix)]
mod terminal;
mod translation;
mod unbounded;
mod verdicts;
mod watch;
#[cfg(target_os = "linux")]
mod whole_items;
