//! `include`.

use crate::{errors, shown};
use peri_cspm::{Evaluator, Files, NoFiles, Script};
use std::path::Path;

struct Folder(&'static [(&'static str, &'static str)]);

impl Files for Folder {
    fn read(&self, path: &Path) -> Result<String, String> {
        let found = self.0.iter().find(|(name, _)| Path::new(name) == self.identity(path));
        found.map_or_else(|| NoFiles.read(path), |(_, text)| Ok(text.to_string()))
    }
}

fn first_of(files: &'static [(&str, &str)]) -> Script {
    Script::load(files[0].0.as_ref(), files[0].1, &Folder(files))
}

#[test]
fn a_path_starts_at_the_file_that_names_it() {
    let script = first_of(&[
        ("main.csp", "include \"lib/a.csp\"\ninclude \"b.csp\"\nmodule M\nexports\ninclude \"b.csp\"\nendmodule"),
        ("lib/a.csp", "include \"../b.csp\"\na = b + 1\nassert a == 2"),
        ("b.csp", "b = 1"),
    ]);
    assert_eq!(errors(&script), [""; 0]);
    assert_eq!(shown(&mut Evaluator::new(&script), "(a, M::b)"), "(2, 1)");
    let assertion = &script.assertions()[0];
    assert_eq!((script.source(assertion.span.file).path.as_path(), assertion.line), (Path::new("lib/a.csp"), 3));
}

#[test]
fn a_cycle_and_a_missing_file_leave_the_rest() {
    let script =
        first_of(&[("a.csp", "include \"b.csp\"\ninclude \"c.csp\"\na = 1"), ("b.csp", "include \"./a.csp\"\nb = 2")]);
    let expected = [
        "include \"c.csp\" :: cannot read `c.csp`: there is no such file",
        "include \"./a.csp\" :: `./a.csp` includes itself",
    ];
    assert_eq!(errors(&script), expected);
    assert_eq!(shown(&mut Evaluator::new(&script), "a + b"), "3");
}
