//! The shape of the source: each floor uses only those below it, and no modules import one another.

mod imports;

use imports::Imports;
use std::fs;
use std::path::{Path, PathBuf};
use syn::visit::Visit;

/// Besides those of the floors, from the root of the workspace.
const SOURCES_WITHOUT_CIRCLES: &[&str] = &["tactics/src", "repl/src"];

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The folder and the name of each floor's crate, lowest first.
fn floors() -> Vec<(PathBuf, String)> {
    let folders = fs::read_dir(workspace().join("tactics")).unwrap().map(|entry| entry.unwrap().path());
    let named = |folder: PathBuf| {
        let (_, name) = folder.file_name()?.to_str()?.split_once('_')?;
        Some((folder.clone(), format!("peri-{name}")))
    };
    let mut floors: Vec<_> = folders.filter(|folder| folder.join("Cargo.toml").exists()).filter_map(named).collect();
    floors.sort();
    assert!(floors.len() >= 6, "{floors:?}");
    floors
}

/// Cargo refuses only a circle, so it would let a floor use a higher one that does not use it.
#[test]
fn each_floor_uses_only_those_below() {
    let mut below = vec!["peri-kernel".to_owned(), "peri-syntax".to_owned()];
    for (folder, name) in floors() {
        let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap();
        for line in manifest.lines().filter(|line| line.starts_with("peri-")) {
            let used = line.split(['.', ' ', '=']).next().unwrap();
            assert!(below.iter().any(|it| it == used), "{name} uses {used}");
        }
        below.push(name);
    }
}

#[test]
fn no_module_is_in_a_circle() {
    let others = SOURCES_WITHOUT_CIRCLES.iter().map(|source| workspace().join(source));
    for source in floors().into_iter().map(|(folder, _)| folder.join("src")).chain(others) {
        let circles = Imports::of(imports::rust_files(&source)).circles();
        assert!(circles.is_empty(), "in {}: {circles:#?}", source.display());
    }
}

#[test]
fn circles_are_found() {
    let circles = |files: &[(&str, &str)]| {
        let files = [("lib.rs", "")].iter().chain(files).map(|(name, text)| (name.to_string(), text.to_string()));
        Vec::from_iter(Imports::of(files).circles())
    };
    let uses_b = ("a.rs", "use crate::{b::{self, B}, std::fs};");
    assert!(circles(&[uses_b, ("b.rs", "mod tests { use super::*; }")]).is_empty());
    assert_eq!(circles(&[uses_b, ("b.rs", "fn f() { super::a::g() }")]), ["a → b → a"]);
    assert_eq!(circles(&[uses_b, ("b.rs", "fn f() { assert!(crate::a::g()) }")]), ["a → b → a"]);
    assert_eq!(circles(&[("a/mod.rs", "pub use b::B;"), ("a/b.rs", "use super::*;")]), ["a → a::b → a"]);
    let folders = [("a/x.rs", "use crate::b::x::X;"), ("b/x.rs", ""), ("b/y.rs", "use crate::a::x::X;")];
    assert_eq!(circles(&folders), ["a → b → a"]);
}

/// A name that is written as a string is in no table, so nothing notices when the library drops it.
#[test]
fn library_names_come_from_the_tables() {
    const LOOK_UPS: [&str; 8] = [
        "theorem",
        "constant",
        "rule_set",
        "has_head",
        "is_original",
        "original_type",
        "is_original_type",
        "type_arguments",
    ];
    struct Strings(Vec<String>);
    impl Visit<'_> for Strings {
        fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
            if let Some(syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(name), .. })) = call.args.last()
                && LOOK_UPS.iter().any(|method| call.method == method)
            {
                self.0.push(name.value());
            }
            syn::visit::visit_expr_method_call(self, call);
        }
    }
    for (folder, _) in floors() {
        for (file, text) in imports::rust_files(&folder.join("src")) {
            let mut strings = Strings(Vec::new());
            strings.visit_file(&syn::parse_file(&text).unwrap());
            assert!(strings.0.is_empty(), "{file} in {} looks up {:?}", folder.display(), strings.0);
        }
    }
}

#[test]
fn what_an_editor_would_share_knows_nothing_of_the_terminal() {
    for file in fs::read_dir(workspace().join("repl/src/assist")).unwrap() {
        let (path, text) = file.map(|file| (file.path(), fs::read_to_string(file.path()).unwrap())).unwrap();
        assert!(["crate::", "super::super", "rustyline", "println"].iter().all(|it| !text.contains(it)), "{path:?}");
    }
}
