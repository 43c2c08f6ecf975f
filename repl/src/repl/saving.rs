//! `:save`, and the spare copy of work that has not been saved.

use super::session::Session;
use crate::atomic;
use crate::terminal::say;
use peri_syntax::lexer;
use peri_theories::loader::EXTENSION;
use std::io::Write;
use std::path::{Path, PathBuf};

/// The path that `text` spells as Tab completes it: in quotes that need not be closed, or with
/// backslashes before spaces and the like, and with `~` for the home folder.
pub fn typed_path(text: &str) -> PathBuf {
    let escape = Some('\\').filter(|_| cfg!(not(windows)));
    let plain = match text.chars().next() {
        Some('\'') => text.trim_matches('\'').into(),
        _ => rustyline::completion::unescape(text.trim_matches('"'), escape),
    };
    let path = Path::new(&*plain);
    let in_home = path.strip_prefix("~").ok().and_then(|rest| Some(etcetera::home_dir().ok()?.join(rest)));
    in_home.unwrap_or_else(|| path.to_owned())
}

impl Session<'_> {
    /// The work as a file without a name.
    pub fn work(&self) -> String {
        self.text_for(None)
    }

    fn text_for(&self, theory: Option<&str>) -> String {
        let mut unfinished = self.unfinished();
        // The file's own item says all that a proof without steps would.
        if self.state.proof.as_ref().is_some_and(|(_, proof)| !proof.has_steps())
            && !self.state.document.ahead.is_empty()
        {
            unfinished.pop();
        }
        self.state.document.text(theory, &unfinished)
    }

    pub fn has_unsaved_work(&self) -> bool {
        !self.earlier.is_empty() && self.work() != self.saved.1
    }

    /// Even a crash then loses nothing. The spare is a courtesy, so failing to write it is no error.
    pub fn keep_spare(&self, path: Option<&Path>) {
        if let Some(path) = path.filter(|_| self.has_unsaved_work()) {
            let _ = atomic::write(path, |out| out.write_all(self.work().as_bytes()));
        }
    }

    /// Saves to `name`, or to the file last opened or saved. It asks first if that exists.
    pub fn save(&mut self, name: &Path) -> Result<(), String> {
        let mut path = match name.as_os_str().is_empty() {
            true => self.saved.0.clone().ok_or("give a file, as in `:save Model.utp`")?,
            false => name.to_owned(),
        };
        if path.is_dir() {
            return Err(format!("{} is a folder", path.display()));
        } else if path.extension().is_none() {
            path.set_extension(EXTENSION);
        }
        if self.state.imports.iter().any(|(import, _)| path.file_stem().is_some_and(|stem| stem == import.as_str())) {
            return Err(format!("{} would import itself; choose another name", path.display()));
        } else if path.exists() {
            say(&format!("{} exists. Overwrite it?", path.display()));
            self.question = Some(path);
            return Ok(());
        }
        self.write(&path)
    }

    pub fn answer(&mut self, path: &Path, answer: &str) -> Result<(), String> {
        if answer.trim().starts_with(['y', 'Y']) {
            return self.write(path);
        }
        say(&format!("{} is left as it was.", path.display()));
        Ok(())
    }

    fn write(&mut self, path: &Path) -> Result<(), String> {
        let stem = path.file_stem().and_then(|stem| stem.to_str());
        let theory = stem.filter(|stem| lexer::name(stem).is_ok_and(|(rest, _)| rest.is_empty()));
        atomic::write(path, |out| out.write_all(self.text_for(theory).as_bytes()))
            .map_err(|error| format!("cannot write {}: {}", path.display(), error.kind()))?;
        self.saved = (Some(path.to_owned()), self.work());
        say(&format!("Saved {}.", path.display()));
        let (document, folder) = (&self.state.document, path.parent().unwrap_or(Path::new("")));
        if !document.ahead.is_empty() || document.done.iter().any(|done| !done.held) {
            say("Some of its items do not hold yet, as `peri check` will report.");
        } else if !self.unfinished().is_empty() {
            say("The proofs that are not finished are there as comments.");
        }
        for (name, _) in &self.state.imports {
            let file = format!("{name}.{EXTENSION}");
            if self.folder.join(&file).exists() && !folder.join(&file).exists() {
                say(&format!("{file} is not beside it, so `peri check` needs its folder as `--path`."));
            }
        }
        Ok(())
    }
}
