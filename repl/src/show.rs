//! `peri show`, and finding a name in a file or in the library.

use crate::assist::describe::describe;
use crate::diagnostic;
use crate::terminal::{Stream, complain, layout, say};
use crate::verdict::Verdict;
use peri_syntax::ErrorKind;
use peri_theories::loader::{Finding, Loader, ReadError, Role, TheoryId};
use peri_theories::{Context, library};
use std::path::Path;

pub fn run(loader: &mut Loader, name: &str, file: Option<&Path>) -> Verdict {
    match look_up(loader, file, |loader, context| describe(loader, context, name.into(), layout())) {
        Ok(text) => {
            say(&text);
            Verdict::Holds
        }
        Err(verdict) => verdict,
    }
}

/// Like [`search`], but it prints what goes wrong.
pub fn look_up<T>(
    loader: &mut Loader,
    file: Option<&Path>,
    find: impl Fn(&Loader, &Context) -> Result<T, ErrorKind>,
) -> Result<T, Verdict> {
    let found = search(loader, file, find, |finding| diagnostic::print_if_wrong(Stream::Err, finding));
    let found = found.inspect_err(|error| complain(error)).map_err(|_| Verdict::Unusable)?;
    found.inspect_err(|error| complain(error)).map_err(|_| Verdict::Fails)
}

/// What `find` finds in `file`, or else in the standard theory, or else in the whole library.
pub fn search<T>(
    loader: &mut Loader,
    file: Option<&Path>,
    find: impl Fn(&Loader, &Context) -> Result<T, ErrorKind>,
    observe: impl Fn(Finding<'_>),
) -> Result<Result<T, ErrorKind>, ReadError> {
    let look_in = |loader: &mut Loader, theories: &[TheoryId]| {
        loader.load(&observe);
        let context = loader.context("Show".into(), theories);
        // The dearest laws of a wide record are derived only if the name is not found without them.
        find(loader, &context).or_else(|error| find(loader, &context.with_record_laws().map_err(|_| error)?))
    };
    if let Some(file) = file {
        let theory = loader.add_file(file, Role::Imported)?;
        return Ok(look_in(loader, &[theory]));
    }
    let standard = Vec::from_iter(loader.add_import(library::STANDARD.into(), None));
    Ok(look_in(loader, &standard).or_else(|_| {
        let all: Vec<TheoryId> =
            library::THEORIES.iter().flat_map(|it| loader.add_import(it.name.into(), None)).collect();
        look_in(loader, &all)
    }))
}
