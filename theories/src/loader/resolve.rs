//! From names and paths to the graph of imports.

use super::body::Body;
use super::files::{EXTENSION, broken_link, file_in, stem};
use super::scripts::Scripted;
use super::{Loader, Outline, ReadError, Role, Source, TheoryId, Unit, theory_files};
use crate::Mistake;
use crate::library::{self, BuiltIn};
use crate::scripts::{ScriptFiles, is_script};
use peri_kernel::Name;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

#[derive(Clone, Debug, thiserror::Error)]
pub enum ImportError {
    #[error("cannot find the theory `{name}`: there is no {name}.utp beside this file, on `--path` or in the library{}", suggestion(.near))]
    Missing { name: Name, near: Vec<Name> },
    #[error("cyclic import: {}", .0.join(" imports "))]
    Cycle(Vec<String>),
    #[error("{file} is imported as `{wanted}`, but holds the theory `{found}`")]
    Misnamed { file: String, wanted: Name, found: Name },
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    #[error("not checked, because an import could not be loaded")]
    Blocked,
}

fn suggestion(near: &[Name]) -> String {
    near.first().map_or(String::new(), |name| format!("; did you mean `{name}`?"))
}

/// Where an import is looked for.
#[derive(Clone, Copy)]
enum Scope<'a> {
    /// In this folder, then as for `Paths`.
    Beside(&'a Path),
    /// On the search path, then in the library.
    Paths,
    Library,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    /// A canonical path.
    Disk(PathBuf),
    Library(&'static str),
    /// The theory that is made of the script at a path.
    Translated(PathBuf),
}

/// What is remembered of the disk until the next [`Loader::load`].
#[derive(Default)]
pub(super) struct Search {
    seen: FxHashMap<Place, (TheoryId, Arc<Source>)>,
    /// The theories whose imports are being resolved, outermost first.
    open: Vec<(Place, String)>,
    on_path: OnceLock<FxHashMap<String, PathBuf>>,
}

impl Search {
    /// Keeps what cannot change, which is most of the work.
    pub fn forget_files(&mut self) {
        self.seen.retain(|place, _| matches!(place, Place::Library(_)));
    }

    /// Likewise, and the search path will be looked through again.
    pub fn forget_disk(&mut self) {
        self.forget_files();
        (self.open, self.on_path) = Default::default();
    }

    /// For when theories have been dropped, and the others have these new numbers.
    pub fn renumber(&mut self, moved: &FxHashMap<TheoryId, TheoryId>) {
        self.forget_disk();
        self.seen.retain(|_, (id, _)| moved.get(id).inspect(|new| *id = **new).is_some());
    }

    /// The theories and scripts that have been found on disk.
    pub fn files(&self) -> FxHashMap<TheoryId, Arc<Source>> {
        self.seen
            .iter()
            .filter(|(place, _)| !matches!(place, Place::Library(_)))
            .map(|(_, seen)| seen.clone())
            .collect()
    }
}

impl Loader {
    /// Adds a file and all that it imports.
    pub fn add_file(&mut self, path: &Path, role: Role) -> Result<TheoryId, ReadError> {
        let (id, source) = self.file(path)?;
        self.request(id, source, role);
        Ok(id)
    }

    /// Adds every built-in theory.
    pub fn add_library(&mut self, role: Role) -> Vec<TheoryId> {
        let add = |theory| {
            let (id, source) = self.built_in(theory);
            self.request(id, source, role);
            id
        };
        library::THEORIES.iter().map(add).collect()
    }

    /// Adds the theory that `import name` means in a file in `folder`. Without a folder, only the
    /// search path and the library count.
    pub fn add_import(&mut self, name: Name, folder: Option<&Path>) -> Result<TheoryId, ImportError> {
        self.import(name, folder.map_or(Scope::Paths, Scope::Beside))
    }

    pub(super) fn request(&mut self, id: TheoryId, source: Arc<Source>, role: Role) {
        let requests = &mut self.units[id.0].requests;
        if role != Role::Imported && !requests.iter().any(|(earlier, _)| Arc::ptr_eq(earlier, &source)) {
            requests.push((source, role));
        }
    }

    fn import(&mut self, name: Name, scope: Scope<'_>) -> Result<TheoryId, ImportError> {
        let (id, source) = if let Some(path) = self.on_disk(name, scope) {
            self.refuse_cycle(&disk_place(&path))?;
            self.file(&path)?
        } else if let Some(theory) = library::find(name.as_str()) {
            self.refuse_cycle(&Place::Library(theory.name))?;
            self.built_in(theory)
        } else if let Scope::Beside(folder) = scope
            && let Some(broken) = broken_link(&folder.join(format!("{name}.{EXTENSION}")))
        {
            return Err(broken.into());
        } else if let Some(path) = self.script_in(name, scope) {
            self.translation(&path)?
        } else {
            return Err(ImportError::Missing { name, near: peri_syntax::nearest(name, self.names_in(scope)) });
        };
        match self.units[id.0].name {
            found if found == name => Ok(id),
            found => Err(ImportError::Misnamed { file: source.label.clone(), wanted: name, found }),
        }
    }

    fn on_disk(&self, name: Name, scope: Scope<'_>) -> Option<PathBuf> {
        let on_path = || self.on_path().get(name.as_str()).cloned();
        match scope {
            Scope::Beside(folder) => {
                let unsaved = || Some(folder.join(format!("{name}.{EXTENSION}"))).filter(|path| self.buffers.has(path));
                file_in(folder, name.as_str()).or_else(unsaved).or_else(on_path)
            }
            Scope::Paths => on_path(),
            Scope::Library => None,
        }
    }

    fn script_in(&self, name: Name, scope: Scope<'_>) -> Option<PathBuf> {
        match scope {
            Scope::Beside(folder) => self.script_named(name.as_str(), Some(folder)),
            Scope::Paths => self.script_named(name.as_str(), None),
            Scope::Library => None,
        }
    }

    /// An earlier folder wins, and within one folder the file that is nearest its top.
    fn on_path(&self) -> &FxHashMap<String, PathBuf> {
        self.search.on_path.get_or_init(|| {
            let mut index = FxHashMap::default();
            for folder in &self.settings.paths {
                let mut files: Vec<PathBuf> = theory_files(folder).flatten().collect();
                files.sort_by_key(|file| file.components().count());
                for file in files {
                    index.entry(stem(&file)).or_insert(file);
                }
            }
            index
        })
    }

    fn names_in(&self, scope: Scope<'_>) -> Vec<Name> {
        let mut names: Vec<Name> = library::THEORIES.iter().map(|theory| theory.name.into()).collect();
        if let Scope::Beside(folder) = scope {
            let files = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten().map(|file| file.path());
            let theories = files.filter(|file| file.extension().is_some_and(|it| it == EXTENSION));
            names.extend(theories.map(|file| Name::new(&stem(&file))));
            names.extend(self.on_path().keys().map(|name| Name::new(name)));
        }
        names
    }

    fn refuse_cycle(&self, place: &Place) -> Result<(), ImportError> {
        let Some(start) = self.search.open.iter().position(|(open, _)| open == place) else { return Ok(()) };
        let cycle = &self.search.open[start..];
        Err(ImportError::Cycle(cycle.iter().chain(&cycle[..1]).map(|(_, name)| format!("`{name}`")).collect()))
    }

    pub(super) fn file(&mut self, path: &Path) -> Result<(TheoryId, Arc<Source>), ReadError> {
        let place = disk_place(path);
        if let Some(seen) = self.search.seen.get(&place) {
            return Ok(seen.clone());
        }
        if is_script(path) {
            return self.script_at(place, path);
        }
        Ok(self.resolve(place, stem(path), self.buffers.theory(path)?, Scope::Beside(path.parent().unwrap_or(path))))
    }

    fn script_at(&mut self, place: Place, path: &Path) -> Result<(TheoryId, Arc<Source>), ReadError> {
        let script = Scripted::new(ScriptFiles::read_from(path, &self.buffers)?);
        let library = library::find(library::SCRIPTS).filter(|_| !self.skips_proofs);
        let (imports, source) = (Vec::from_iter(library.map(|it| self.built_in(it).0)), script.files.main().clone());
        let id =
            self.share(Unit { script: Some(script), ..self.unit(Name::new(&stem(path)), source.clone(), imports) });
        self.search.seen.insert(place, (id, source.clone()));
        Ok((id, source))
    }

    /// With no item yet.
    fn unit(&self, name: Name, source: Arc<Source>, imports: Vec<TheoryId>) -> Unit {
        Unit {
            name,
            source,
            is_built_in: false,
            ancestors: self.ancestry(&imports),
            imports,
            lacks_import: false,
            errors: Vec::new(),
            body: Body::Known(Vec::new()),
            script: None,
            is_empty: false,
            chosen: None,
            is_partial: false,
            requests: Vec::new(),
            loaded: OnceLock::new(),
        }
    }

    fn translation(&mut self, path: &Path) -> Result<(TheoryId, Arc<Source>), ReadError> {
        let place = Place::Translated(path.into());
        if let Some(seen) = self.search.seen.get(&place) {
            return Ok(seen.clone());
        }
        let source = self.translated(path)?;
        Ok(self.resolve(place, stem(path), source, Scope::Paths))
    }

    pub(super) fn built_in(&mut self, theory: &'static BuiltIn) -> (TheoryId, Arc<Source>) {
        let place = Place::Library(theory.name);
        let seen = self.search.seen.get(&place).cloned();
        seen.unwrap_or_else(|| self.resolve(place, theory.name.to_owned(), Source::built_in(theory), Scope::Library))
    }

    fn resolve(&mut self, place: Place, stem: String, source: Source, scope: Scope<'_>) -> (TheoryId, Arc<Source>) {
        let is_built_in = matches!(scope, Scope::Library);
        let outline = if is_built_in { Outline::of_heading(&source) } else { Outline::of(&source) };
        let Outline { name, imports: wanted, garbled_import, mut errors, body } = outline;
        let (name, source) = (name.unwrap_or_else(|| Name::new(&stem)), Arc::new(source));
        let (mut imports, mut lacks_import) = (Vec::new(), garbled_import);
        let is_empty = !is_built_in && body.is_empty() && wanted.is_empty() && errors.is_empty();
        let body = if is_built_in { Body::Unread(source.clone(), OnceLock::new()) } else { Body::Known(body) };
        self.search.open.push((place.clone(), stem));
        for (import, span) in wanted {
            match self.import(import, scope) {
                Ok(id) => imports.push(id),
                Err(error) => {
                    errors.push(Mistake::Import(error).at(span));
                    lacks_import = true;
                }
            }
        }
        if imports.is_empty() && name.as_str() != library::ROOT {
            // A user's own Base.utp counts only where it is asked for.
            let scope = if is_built_in { scope } else { Scope::Paths };
            imports.extend(self.import(library::BASE.into(), scope));
        }
        self.search.open.pop();

        errors.sort_by_key(|error| error.span.start);
        lacks_import |= imports.iter().any(|id| self.units[id.0].lacks_import);
        let unit =
            Unit { is_built_in, lacks_import, errors, body, is_empty, ..self.unit(name, source.clone(), imports) };
        let id = self.share(unit);
        self.search.seen.insert(place, (id, source.clone()));
        (id, source)
    }

    /// The same text over the same imports is one theory, wherever it was found: a second copy would
    /// define different constants.
    fn share(&mut self, unit: Unit) -> TheoryId {
        let same = |other: &Unit| {
            (other.name, &other.imports) == (unit.name, &unit.imports)
                && !other.is_partial
                && other.errors.is_empty()
                && unit.errors.is_empty()
                && other.source.text == unit.source.text
                && match (&other.script, &unit.script) {
                    (Some(one), Some(other)) => one.files.has_texts_of(&other.files),
                    (one, other) => one.is_none() && other.is_none(),
                }
        };
        TheoryId(self.units.iter().position(same).unwrap_or_else(|| {
            self.units.push(unit);
            self.units.len() - 1
        }))
    }
}

fn disk_place(path: &Path) -> Place {
    Place::Disk(path.canonicalize().unwrap_or_else(|_| path.to_owned()))
}
