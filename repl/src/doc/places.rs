//! What the pages call a file. They are published, so they must not tell where it is on this machine.

use peri_theories::loader::translated_script;
use std::path::{Path, PathBuf};

/// An absolute path is cut to start at the nearest folder of `roots`, or else to the name of its file.
pub fn shown(label: &str, roots: &[&PathBuf]) -> String {
    if let Some(script) = translated_script(label).and_then(Path::to_str) {
        return label.replace(script, &shown(script, roots));
    }
    let path = Path::new(label);
    let root = roots.iter().filter(|root| path.starts_with(root)).max_by_key(|root| root.components().count());
    let hidden = root.map_or(path, |root| root.as_path()).parent().filter(|_| path.is_absolute());
    hidden.and_then(|folder| path.strip_prefix(folder).ok()).map_or(label.to_owned(), |rest| rest.display().to_string())
}
