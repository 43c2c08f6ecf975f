//! The files of a script, and places in them. It must not know the file system.

use std::ops::Range;
use std::path::{Path, PathBuf};

/// How `include` gets at other files.
pub trait Files {
    /// The text of a file, or why it cannot be had.
    fn read(&self, path: &Path) -> Result<String, String>;

    /// One name for all the paths that lead to a file, by which a cycle is noticed.
    fn identity(&self, path: &Path) -> PathBuf {
        use std::path::Component::{CurDir, Normal, ParentDir};
        let mut parts = Vec::new();
        for part in path.components() {
            match (part, parts.last()) {
                (CurDir, _) => {}
                (ParentDir, Some(Normal(_))) => drop(parts.pop()),
                _ => parts.push(part),
            }
        }
        parts.iter().collect()
    }
}

/// For a script that stands alone.
pub struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &Path) -> Result<String, String> {
        Err("there is no such file".into())
    }
}

/// An index into the sources of a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

impl FileId {
    /// The file that was loaded, as against those that it includes.
    pub const MAIN: FileId = FileId(0);
}

/// A range of bytes in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Span {
        if self.file == last.file { Span { end: last.end.max(self.end), ..self } } else { self }
    }
}

#[derive(Clone, Debug)]
pub struct Source {
    pub path: PathBuf,
    pub text: String,
    /// The `include` that first named it.
    pub included_at: Option<Span>,
}

impl Source {
    /// The line, counted from 1, on which a span starts.
    pub fn line(&self, span: Span) -> usize {
        1 + self.text.bytes().take(span.start as usize).filter(|byte| *byte == b'\n').count()
    }
}
