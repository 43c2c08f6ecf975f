//! The theory files that are built into the program.

/// The theory that imports nothing.
pub const ROOT: &str = "Logic";
/// What a file without an `import` gets.
pub const BASE: &str = "Base";
/// What the REPL and `peri show` start from.
pub const STANDARD: &str = "Circus";

/// What a CSPm script is checked in.
pub const SCRIPTS: &str = "Scripts";

/// What stands for the library's folder in messages.
pub const LABEL: &str = "<library>/";

#[derive(Debug)]
pub struct BuiltIn {
    pub name: &'static str,
    /// From the library's folder.
    pub path: &'static str,
    pub text: &'static str,
}

/// In the order of their paths.
pub static THEORIES: &[BuiltIn] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// The theory that messages call so.
pub fn labelled(label: &str) -> Option<&'static BuiltIn> {
    let path = label.strip_prefix(LABEL)?;
    THEORIES.iter().find(|theory| theory.path == path)
}

pub fn find(name: &str) -> Option<&'static BuiltIn> {
    THEORIES.iter().find(|theory| theory.name == name)
}
