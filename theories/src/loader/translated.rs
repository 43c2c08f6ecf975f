//! A CSPm script where a theory is imported. It must not know how a script is translated.

use super::files::{checkable_files, stem};
use super::{Loader, ReadError, Source};
use crate::scripts::{ScriptFiles, is_script};
use std::path::{Path, PathBuf};

const LABEL: &str = "<translation of ";

/// The script that the theory with this label was made from, if it was.
pub fn translated_script(label: &str) -> Option<&Path> {
    label.strip_prefix(LABEL)?.strip_suffix('>').map(Path::new)
}

impl ScriptFiles {
    /// The theory that `import` makes of the script, or else the script's errors, each after its place.
    pub fn translation(&self) -> Result<String, Vec<String>> {
        match self.script.errors() {
            [] => Ok(peri_cspm::translate(&self.script, &stem(&self.script.sources()[0].path))),
            errors => Err(errors.iter().map(|error| self.placed(&error.clone().into())).collect()),
        }
    }
}

impl Loader {
    /// It is looked for as a theory is: in the folder, and then in or below each one of the search path.
    pub(super) fn script_named(&self, name: &str, folder: Option<&Path>) -> Option<PathBuf> {
        let best = |files: &mut dyn Iterator<Item = PathBuf>| {
            let named = files.filter(|path| is_script(path) && stem(path) == name && path.is_file());
            named.min_by_key(|path| (path.components().count(), path.clone()))
        };
        let beside = folder.and_then(|folder| {
            let listing = Path::new(".").join(folder).read_dir().ok()?;
            best(&mut listing.flatten().map(|file| folder.join(file.file_name())))
        });
        beside.or_else(|| self.settings.paths.iter().find_map(|folder| best(&mut checkable_files(folder).flatten())))
    }

    pub(super) fn translated(&mut self, path: &Path) -> Result<Source, ReadError> {
        let files = ScriptFiles::read_from(path, &self.buffers)?;
        self.translated_paths.extend(files.script.sources().iter().map(|source| source.path.clone()));
        let text = files.translation().map_err(|errors| ReadError::new(path, &errors[0]))?;
        Ok(Source::new(format!("{LABEL}{}>", path.display()), text))
    }
}
