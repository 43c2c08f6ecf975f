//! Files by their URIs, their paths and their labels. The built-in library has copies on disk, for editors to open.

use gen_lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use peri_theories::cache::Cache;
use peri_theories::library::{self, BuiltIn};
use peri_theories::loader::EXTENSION;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~').remove(b':');

/// The canonical path. A buffer that is no file is taken to be in the current folder.
pub fn path_of(uri: &Uri, is_script: bool) -> PathBuf {
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let Some(rest) = uri.0.strip_prefix("file:") else {
        let name = uri.0.replace(|c: char| !c.is_alphanumeric(), "_");
        return canonical(Path::new(&name).with_extension(if is_script { "csp" } else { EXTENSION }).as_path());
    };
    let local = rest.strip_prefix("//localhost").or(rest.strip_prefix("//").filter(|it| it.starts_with('/')));
    let path = decoded(local.unwrap_or(rest));
    // As in `/C:/folder`.
    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    canonical(Path::new(&path[usize::from(has_drive)..]))
}

/// Also of a file that has not been saved yet.
pub fn canonical(path: &Path) -> PathBuf {
    let in_folder = || Some(Path::new(".").join(path.parent()?).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

pub fn uri_of(path: &Path) -> Uri {
    let mut text = path.to_string_lossy().into_owned();
    if cfg!(windows) {
        text = format!("/{}", text.trim_start_matches(r"\\?\").replace('\\', "/"));
    }
    Uri(format!("file://{}", utf8_percent_encode(&text, ESCAPED)))
}

pub fn is_same_file(one: &str, other: &str) -> bool {
    one == other || canonical(one.as_ref()) == canonical(other.as_ref())
}

fn library_folder() -> PathBuf {
    Cache::of_user().map_or_else(|| env::temp_dir().join("peri"), |cache| cache.folder().to_owned()).join("library")
}

/// Writes the theory there, unless it already is.
pub fn copy_of(theory: &BuiltIn) -> io::Result<PathBuf> {
    let path = library_folder().join(theory.path);
    if !fs::read(&path).is_ok_and(|bytes| bytes == theory.text.as_bytes()) {
        fs::create_dir_all(path.parent().unwrap_or(&path))?;
        drop(fs::remove_file(&path));
        crate::atomic::write(&path, |out| io::Write::write_all(out, theory.text.as_bytes()))?;
        let mut permissions = fs::metadata(&path)?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions)?;
    }
    Ok(canonical(&path))
}

/// The label of the built-in theory of which this is an unchanged copy.
pub fn original_of(path: &Path, text: &str) -> Option<String> {
    let theory = library::find(path.file_stem()?.to_str()?).filter(|theory| theory.text == text)?;
    (canonical(&library_folder().join(theory.path)) == path).then(|| format!("{}{}", library::LABEL, theory.path))
}
