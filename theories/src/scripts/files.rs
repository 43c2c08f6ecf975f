//! A script with the files that it includes. It must not know what the script says.
//!
//! A report has one span, and no file. So the offsets of each file go on from those of the one before.

use crate::loader::{Buffers, ReadError, Source};
use peri_cspm::{Evaluator, FileId, Files, Script};
use peri_syntax::Span;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// In any letter case.
pub const SCRIPT_EXTENSIONS: [&str; 3] = ["csp", "cspm", "fdr2"];

pub fn is_script(path: &Path) -> bool {
    path.extension().is_some_and(|it| SCRIPT_EXTENSIONS.iter().any(|known| it.eq_ignore_ascii_case(known)))
}

pub struct ScriptFiles {
    pub script: Script,
    /// Each with its first offset. The script's own comes first.
    sources: Vec<(usize, Arc<Source>)>,
}

impl Files for Buffers {
    fn read(&self, path: &Path) -> Result<String, String> {
        self.script(path).map(|source| source.text).map_err(|error| error.reason)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

impl ScriptFiles {
    /// Only the file itself must be readable. What is wrong within it is among the errors of the script.
    pub fn read(path: &Path) -> Result<ScriptFiles, ReadError> {
        ScriptFiles::read_from(path, &Buffers::default())
    }

    pub(crate) fn read_from(path: &Path, buffers: &Buffers) -> Result<ScriptFiles, ReadError> {
        let (script, mut next) = (Script::load(path, &buffers.script(path)?.text, buffers), 0);
        let placed = |file: &peri_cspm::Source| {
            let first = next;
            next += file.text.len() + 1;
            (first, Arc::new(Source::new(file.path.display().to_string(), file.text.clone())))
        };
        Ok(ScriptFiles { sources: script.sources().iter().map(placed).collect(), script })
    }

    pub fn main(&self) -> &Arc<Source> {
        &self.sources[FileId::MAIN.0 as usize].1
    }

    pub(crate) fn has_texts_of(&self, other: &ScriptFiles) -> bool {
        let mut pairs = self.sources.iter().zip(&other.sources);
        self.sources.len() == other.sources.len()
            && pairs.all(|((_, one), (_, other))| one.text == other.text && one.label == other.label)
    }

    /// `None` for a place in a text that was typed, and is in no file.
    pub fn span(&self, span: peri_cspm::Span) -> Option<Span> {
        let (first, _) = self.sources.get(span.file.0 as usize)?;
        Some(Span { start: first + span.range().start, end: first + span.range().end })
    }

    /// The value of an expression, as CSPm writes it.
    pub fn value(&self, text: &str) -> peri_scripts::Result<String> {
        let mut evaluator = Evaluator::new(&self.script);
        let expression = evaluator.parse(text)?;
        Ok(evaluator.show(expression)?)
    }

    /// The message, after its file and line if it has them.
    pub fn placed(&self, failure: &peri_scripts::Error) -> String {
        let span = if let peri_scripts::Error::Script(error) = failure { self.span(error.span) } else { None };
        match span.map(|span| self.located(span)) {
            Some((source, span)) => format!("{}:{}: {failure}", source.label, source.line(span.start)),
            None => failure.to_string(),
        }
    }

    /// The file of such a span, and the span within that.
    pub fn located(&self, span: Span) -> (&Arc<Source>, Span) {
        let (first, source) = &self.sources[self.sources.partition_point(|(first, _)| *first <= span.start) - 1];
        (source, Span { start: span.start - first, end: span.end - first })
    }
}
