use crate::project::{Project, Run};
use peri_kernel::{Subst, Term, Type};
use peri_syntax::terms::free_vars;
use peri_syntax::{Elaborator, Parser};
use peri_theories::cache::Cache;
use peri_theories::library::THEORIES;
use peri_theories::loader::{Loader, Settings};
use peri_theories::stacks::on_deep_stack;
use serde_json::json;
use std::path::Path;

#[test]
fn the_library_and_the_examples_follow_from_the_axioms() {
    let (project, workspace) = (Project::new(&[]), Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    let run =
        Run::of(project.command("check --library --fresh --deny-warnings --json examples").current_dir(workspace), "");
    let objects = run.objects();
    let holds = |it: &&serde_json::Value| it["status"] == "proved" || it["status"] == "refuted";
    let wrong: Vec<String> =
        objects.iter().filter(|it| !holds(it) || it["rests_on"] != json!([])).map(ToString::to_string).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
    on_deep_stack(|| statements_read_back(&objects));
    for name in include_str!("paper_theorems.txt").split_whitespace() {
        assert!(objects.iter().any(|it| it["name"] == name), "the paper's `{name}` is missing");
    }
    let is_on_concurrency = |it: &&serde_json::Value| it["file"].as_str().unwrap().ends_with("Concurrency.utp");
    assert_eq!(objects.iter().filter(is_on_concurrency).count(), 25);
    for folder in ["<library>", "examples"] {
        assert!(objects.iter().any(|it| it["file"].as_str().unwrap().starts_with(folder)), "nothing from {folder}");
    }
}

/// Each of the library's is read as a new statement would be: at the end of its theory, with no type to go by.
fn statements_read_back(objects: &[serde_json::Value]) {
    let cache = Cache::at(concat!(env!("CARGO_TARGET_TMPDIR"), "/cache").into());
    let mut loader = Loader::new(Settings { cache: Some(cache), ..Settings::default() });
    let ids = Vec::from_iter(THEORIES.iter().map(|it| loader.add_import(it.name.into(), None).unwrap()));
    loader.load(|_| {});
    let (mut wrong, mut count) = (Vec::new(), 0);
    for (theory, id) in THEORIES.iter().zip(ids) {
        let context = loader.context("Reader".into(), &[id]);
        let is_own =
            |it: &&serde_json::Value| it["file"] == format!("<library>/{}", theory.path) && it["parts"].is_null();
        for object in objects.iter().filter(is_own).filter(|it| it["status"] == "proved") {
            let (name, text) = (object["name"].as_str().unwrap(), object["statement"].as_str().unwrap());
            // A `typedef` reports under the name of its type.
            let Some(own) = context.theorem(name.into()).map(|it| it.thm.concl()) else { continue };
            let written = Parser::of(context.signature(), text).term().unwrap();
            let read = Elaborator::new(context.signature(), &free_vars(own)).term(&written, None);
            count += 1;
            wrong.extend(
                (!read.is_ok_and(|read| is_same_but_for_type_names(&read, own))).then(|| format!("{name} : {text}")),
            );
        }
    }
    assert!(wrong.is_empty() && count > 1_900, "of {count}:\n{}", wrong.join("\n"));
}

fn is_same_but_for_type_names(read: &Term, own: &Term) -> bool {
    let (from, to) = (read.type_vars(), own.type_vars());
    let types = from.iter().copied().zip(to.iter().copied().map(Type::var)).collect();
    from.len() == to.len() && read.subst(&Subst { types, terms: Vec::new() }).as_ref() == Ok(own)
}

#[test]
fn every_definition_of_the_paper_can_be_shown() {
    let (project, examples) = (Project::new(&[]), Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples"));
    let names: Vec<&str> = include_str!("paper_definitions.txt").split_whitespace().collect();
    let queries: String = names.iter().map(|name| format!(":show {name}\n")).collect();
    let run = Run::of(project.with_library("").current_dir(examples), &format!("import CashCardContracts\n{queries}"));
    assert_eq!((run.status, run.stderr.as_str()), (0, ""), "{}", run.stdout);
    assert!(!run.stdout.contains("unknown"), "{}", run.stdout);
    crate::project::mentions(&run.stdout, &names);
}
