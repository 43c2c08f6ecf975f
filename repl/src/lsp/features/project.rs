//! The files in which a name may be used, open or not. It must not know what is done with the uses.

use crate::lsp::paths::canonical;
use crate::lsp::text::Text;
use crate::lsp::view::{Symbol, View, script_symbols, symbols};
use gen_lsp_types::Uri;
use peri_cspm::FileId;
use peri_theories::editing::{Analysis, Atlas, Place, Target};
use peri_theories::library;
use peri_theories::loader::{EXTENSION, Source, checkable_files};
use peri_theories::scripts::is_script;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct File {
    pub uri: Uri,
    pub text: Arc<Text>,
    pub symbols: Vec<Symbol>,
    pub analysis: Analysis,
}

impl File {
    pub fn is_script(&self) -> bool {
        self.analysis.opening.script.is_some()
    }
}

/// The file itself, the one that declares the target, and the others of the project that could have it.
pub fn files_that_may_use(view: &View, target: Target) -> Vec<File> {
    let Some(own) = view.analysis() else { return Vec::new() };
    let is_local = own.opening.script.is_none() && matches!(target.place, Place::Binder(_));
    let others = if is_local { BTreeSet::new() } else { candidates(view, target) };
    let mut files = Vec::<File>::new();
    for analysis in [own.clone()].into_iter().chain(others.into_iter().filter_map(|path| view.analysis_of(path))) {
        let parts = match &analysis.opening.script {
            Some(script) => {
                let each = (0..).map(FileId).zip(script.script.sources());
                each.map(|(id, it)| (view.file(&it.path.to_string_lossy(), &it.text), script_symbols(script, id)))
                    .collect()
            }
            None => {
                let source = &analysis.opening.source;
                vec![(view.file(&source.label, &source.text), symbols(&analysis, &Atlas::of(&analysis)))]
            }
        };
        for (file, symbols) in parts.into_iter().filter(|(_, symbols)| !symbols.is_empty()) {
            let Some((uri, text)) = file else { continue };
            // An included file may use names of each script that includes it.
            match files.iter_mut().find(|it| it.uri == uri) {
                Some(known) => known
                    .symbols
                    .iter_mut()
                    .zip(symbols)
                    .filter(|(old, _)| old.target.is_none())
                    .for_each(|(old, new)| *old = new),
                None => files.push(File { uri, text, symbols, analysis: analysis.clone() }),
            }
        }
    }
    files
}

/// The target's own file, and those that may lead to it by imports. Of those that use the library, only the
/// ones that have the name.
fn candidates(view: &View, target: Target) -> BTreeSet<PathBuf> {
    let mut rest = Vec::from_iter(neighbours(view).into_iter().map(|path| (text_of(view, &path), path)));
    let mut mentioning =
        |word: &str| Vec::from_iter(rest.extract_if(.., |(text, _)| text.contains(word)).map(|(_, path)| path));
    let (label, mut reached) = (target.file.as_str(), BTreeSet::new());
    if library::labelled(label).is_some() {
        reached.extend(mentioning(target.name.as_str()).into_iter().chain([label.into()]));
    } else {
        let mut waiting = vec![canonical(label.as_ref())];
        while let Some(path) = waiting.pop() {
            waiting.extend(mentioning(&path.file_stem().unwrap_or_default().to_string_lossy()));
            reached.insert(path);
        }
    }
    let own = view.analysis().map_or("", |it| &it.opening.source.label);
    reached.retain(|path| *path != view.own.path && path != Path::new(own));
    reached
}

/// In the language of the file: those in the client's folders or else beside it, its imports, and those that are open.
fn neighbours(view: &View) -> BTreeSet<PathBuf> {
    let is_in_project = view.session.folders.iter().any(|folder| view.own.path.starts_with(folder));
    let listing = view.own.path.parent().filter(|_| !is_in_project).and_then(|folder| folder.read_dir().ok());
    let beside = listing.into_iter().flatten().flatten().map(|file| file.path());
    let in_project = view.session.folders.iter().flat_map(|folder| checkable_files(folder).flatten());
    let imported =
        view.analysis().into_iter().flat_map(|it| &it.opening.volumes).map(|it| PathBuf::from(&it.source.label));
    let on_disk = beside.chain(in_project).chain(imported).filter(|path| path.is_file()).map(|path| canonical(&path));
    let is_alike = |path: &PathBuf| match view.script() {
        Some(_) => is_script(path),
        None => path.extension().is_some_and(|it| it == EXTENSION),
    };
    on_disk.chain(view.open.iter().map(|it| it.path.clone())).filter(is_alike).collect()
}

fn text_of(view: &View, path: &Path) -> String {
    let open = view.open.iter().find(|it| it.path == path).map(|it| it.text.plain.clone());
    // A script may have legacy bytes where a theory may not.
    let lossy = || std::fs::read(path).ok().map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    open.or_else(|| Some(Source::read(path).ok()?.text)).or_else(lossy).unwrap_or_default()
}
