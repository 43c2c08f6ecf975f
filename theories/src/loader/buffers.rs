//! The texts that an editor holds in place of files. It must not know what they say.

use super::encoding::Comments;
use super::{ReadError, Source};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// By canonical path.
#[derive(Default)]
pub(crate) struct Buffers(FxHashMap<PathBuf, Arc<str>>);

impl Buffers {
    pub fn set(&mut self, path: PathBuf, text: Option<Arc<str>>) {
        match text {
            Some(text) => self.0.insert(path, text),
            None => self.0.remove(&path),
        };
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.0.keys().cloned().collect()
    }

    pub fn has(&self, path: &Path) -> bool {
        self.get(path).is_some()
    }

    pub fn theory(&self, path: &Path) -> Result<Source, ReadError> {
        self.read(path, Comments::Lines)
    }

    pub fn script(&self, path: &Path) -> Result<Source, ReadError> {
        self.read(path, Comments::LinesAndBlocks)
    }

    /// A buffer goes by its own path, whatever link has led to it.
    fn read(&self, path: &Path, comments: Comments) -> Result<Source, ReadError> {
        match self.get(path) {
            Some((path, text)) => Source::decoded(path, text.as_bytes(), comments),
            None => Source::read_with(path, comments),
        }
    }

    fn get(&self, path: &Path) -> Option<(&PathBuf, &Arc<str>)> {
        (!self.0.is_empty()).then_some(())?;
        self.0.get_key_value(path).or_else(|| self.0.get_key_value(&path.canonicalize().ok()?))
    }
}
