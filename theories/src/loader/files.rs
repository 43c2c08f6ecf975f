//! Finding and reading theory files.

use super::encoding::{Comments, MAX_BYTES, decode_with, with_plain_line_ends};
use crate::library::{BuiltIn, LABEL};
use peri_syntax::characters::Plain;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fs, io};
use walkdir::{DirEntry, WalkDir};

pub const EXTENSION: &str = "utp";

#[derive(Clone, Debug, thiserror::Error)]
#[error("cannot read {path}: {reason}")]
pub struct ReadError {
    pub path: String,
    pub reason: String,
    /// The line and the column at fault, if there are any.
    pub at: Option<(usize, usize)>,
}

impl ReadError {
    pub fn new(path: &Path, reason: impl ToString) -> ReadError {
        ReadError { path: path.display().to_string(), reason: reason.to_string(), at: None }
    }
}

/// A text, and what to call it in messages.
#[derive(Debug)]
pub struct Source {
    pub label: String,
    pub text: String,
    first_line: usize,
    line_starts: Vec<usize>,
}

impl Source {
    pub fn new(label: String, text: String) -> Source {
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Source { label, text, first_line: 1, line_starts }
    }

    /// For a text that is part of a longer input.
    pub fn starting_at(self, first_line: usize) -> Source {
        Source { first_line, ..self }
    }

    pub fn read(path: &Path) -> Result<Source, ReadError> {
        Source::read_with(path, Comments::Lines)
    }

    pub(super) fn read_with(path: &Path, comments: Comments) -> Result<Source, ReadError> {
        let mut bytes = Vec::new();
        let read = fs::File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|error| broken_link(path).unwrap_or_else(|| ReadError::new(path, error)))?;
        Source::decoded(path, &bytes, comments)
    }

    pub(super) fn decoded(path: &Path, bytes: &[u8], comments: Comments) -> Result<Source, ReadError> {
        let text = decode_with(bytes, 1, comments)
            .map_err(|flaw| ReadError { at: flaw.place(), ..ReadError::new(path, &flaw) })?;
        Ok(Source::new(path.display().to_string(), text))
    }

    /// The program may have been built from a checkout with other line ends.
    pub(super) fn built_in(theory: &BuiltIn) -> Source {
        let text = if theory.text.contains('\r') { with_plain_line_ends(theory.text) } else { theory.text.to_owned() };
        Source::new(format!("{LABEL}{}", theory.path), text)
    }

    /// The line that holds the byte at `offset`, counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.first_line + self.line_index(offset)
    }

    /// The bytes of the line that holds the byte at `offset`, without its line end.
    pub fn line_around(&self, offset: usize) -> std::ops::Range<usize> {
        let index = self.line_index(offset);
        self.line_starts[index]..self.line_starts.get(index + 1).map_or(self.text.len(), |next| next - 1)
    }

    fn line_index(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= offset) - 1
    }
}

/// The reason why `path` cannot be read, if it is a link to nothing.
pub(super) fn broken_link(path: &Path) -> Option<ReadError> {
    let target = path.read_link().ok().filter(|_| !path.exists())?;
    Some(ReadError::new(path, format!("it is a broken link to {}", target.display())))
}

/// The theory files in `folder` and below it, linked folders included, in the order of their paths.
pub fn theory_files(folder: &Path) -> impl Iterator<Item = Result<PathBuf, ReadError>> {
    files_below(folder, is_theory)
}

/// Likewise, with the CSPm scripts among them.
pub fn checkable_files(folder: &Path) -> impl Iterator<Item = Result<PathBuf, ReadError>> {
    files_below(folder, |path| is_theory(path) || crate::scripts::is_script(path))
}

fn is_theory(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == EXTENSION)
}

fn files_below(folder: &Path, is_wanted: fn(&Path) -> bool) -> impl Iterator<Item = Result<PathBuf, ReadError>> {
    let skipped = |entry: &DirEntry| {
        let build_output = entry.file_type().is_dir() && entry.path().join("CACHEDIR.TAG").exists();
        entry.depth() > 0 && (build_output || entry.file_name().as_encoded_bytes().starts_with(b"."))
    };
    let entries = WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(move |entry| !skipped(entry));
    entries.filter_map(move |entry| match entry {
        Ok(entry) => {
            let wanted = is_wanted(entry.path()) && !entry.path().is_dir();
            wanted.then(|| Ok(entry.into_path()))
        }
        // The folder that such a link leads back to is being read already.
        Err(error) if error.loop_ancestor().is_some() => None,
        Err(error) => {
            let path = error.path().unwrap_or(folder).to_owned();
            let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            // A link to nothing may have stood for a theory or for a folder, but not for another kind of file.
            let may_matter = !is_hidden && (path.extension().is_none() || is_wanted(&path));
            match broken_link(&path) {
                Some(broken) => may_matter.then_some(Err(broken)),
                None => Some(Err(ReadError::new(&path, io::Error::from(error).kind()))),
            }
        }
    })
}

/// The name that a file is imported by.
pub(super) fn stem(path: &Path) -> String {
    Plain::of(&path.file_stem().unwrap_or_default().to_string_lossy()).text.into_owned()
}

/// The file of the theory `name` in `folder`. The folder's own listing decides, since some disks ignore letter
/// case and some decompose accents.
pub(super) fn file_in(folder: &Path, name: &str) -> Option<PathBuf> {
    let plain = Some(folder.join(format!("{name}.{EXTENSION}"))).filter(|path| path.is_file());
    if plain.is_none() && name.is_ascii() {
        return None;
    }
    let Ok(listing) = Path::new(".").join(folder).read_dir() else { return plain };
    listed_as(name, listing.flatten().map(|file| folder.join(file.file_name())), plain.as_deref())
}

/// Of several spellings of one name, the `plain` one wins.
fn listed_as(name: &str, listing: impl Iterator<Item = PathBuf>, plain: Option<&Path>) -> Option<PathBuf> {
    let is_wanted = |path: &PathBuf| path.extension().is_some_and(|it| it == EXTENSION) && stem(path) == name;
    listing.filter(is_wanted).min_by_key(|path| (Some(path.as_path()) != plain, path.clone()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_disk_that_ignores_case_does_not_find_another_spelling() {
        let found = |listed: &str| listed_as("Sets", [PathBuf::from(listed)].into_iter(), Some(Path::new("Sets.utp")));
        assert_eq!([found("sets.utp"), found("SETS.utp"), found("Sets.UTP")], [None, None, None]);
        assert_eq!(found("Sets.utp"), Some("Sets.utp".into()));
    }

    #[test]
    fn the_library_reads_the_same_from_a_crlf_checkout() {
        for theory in crate::library::THEORIES {
            let plain = Source::built_in(theory).text;
            let converted = BuiltIn { text: plain.replace('\n', "\r\n").leak(), ..*theory };
            assert_eq!(Source::built_in(&converted).text, plain);
        }
    }
}
