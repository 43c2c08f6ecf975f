//! `peri doc`: static pages for theories.

mod chapter;
mod code;
mod graph;
mod html;
mod index;
mod page;
mod places;
mod plot;
mod sequence;

use crate::arguments::Doc;
use crate::assist::declarations;
use crate::terminal::{Stream, complain, say};
use crate::verdict::Verdict;
use crate::{check, diagnostic};
use chapter::Chapter;
use peri_kernel::Name;
use peri_theories::library;
use peri_theories::loader::{Loader, Role};
use std::collections::HashSet;
use std::path::Path;
use std::{fs, io};

/// Leaves room for a suffix within any file system's limit, at four bytes a character.
const LONGEST_STEM: usize = 48;

pub fn run(loader: &mut Loader, doc: &Doc) -> Verdict {
    let (mut verdict, mut faults, mut counterexamples) = (Verdict::Holds, Vec::new(), Vec::new());
    if doc.library {
        library::THEORIES.iter().for_each(|theory| drop(loader.add_import(Name::new(theory.name), None)));
    }
    // The cache keeps no counterexamples, so the named files are checked.
    for file in doc.files.iter().flat_map(|path| check::files_at(path)) {
        if let Err(error) = file.and_then(|file| loader.add_file(&file, Role::Named)) {
            complain(error);
            verdict = Verdict::Unusable;
        }
    }
    let mut trusting = Vec::new();
    loader.load(|finding| {
        diagnostic::print_if_wrong(Stream::Err, finding);
        if let Some(shown) = page::counterexample(finding.report).filter(|_| finding.role == Role::Named) {
            counterexamples.push((finding.source.label.clone(), (finding.report.span.start, shown)));
        }
        if !finding.report.status.holds() {
            faults.push((finding.source.label.clone(), (finding.report.span.start, finding.report.status)));
        } else if finding.report.trusts_search() {
            trusting.push((finding.source.label.clone(), finding.report.span.start));
        }
    });
    let mut taken = HashSet::from(["index".to_owned()]);
    let roots = Vec::from_iter(doc.files.iter().chain(loader.search_path()));
    let chapters = Vec::from_iter(loader.graph().into_iter().map(|node| Chapter {
        file: file_name(node.theory.name.as_str(), &mut taken),
        place: places::shown(&node.source.label, &roots),
        declared: declarations::declared(&node, &loader.context(node.theory.name, &[node.id])),
        faults: in_file(&faults, &node.source.label),
        trusting: in_file(&trusting, &node.source.label),
        counterexamples: in_file(&counterexamples, &node.source.label),
        node,
    }));
    if chapters.is_empty() {
        return verdict;
    }
    if let Err(error) = write(loader, &chapters, &doc.output) {
        complain(format!("cannot write to {}: {error}", doc.output.display()));
        return Verdict::Unusable;
    }
    say(&format!("Wrote {}", doc.output.join("index.html").display()));
    verdict.max(if faults.is_empty() { Verdict::Holds } else { Verdict::Fails })
}

fn in_file<T: Clone>(labelled: &[(String, T)], file: &str) -> Vec<T> {
    labelled.iter().filter(|(label, _)| label == file).map(|(_, it)| it.clone()).collect()
}

fn write(loader: &Loader, chapters: &[Chapter<'_>], folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    for (position, chapter) in chapters.iter().enumerate() {
        fs::write(folder.join(&chapter.file), page::render(chapters, position, &loader.analysis(chapter.node.id)))?;
    }
    fs::write(folder.join("peri.css"), include_str!("peri.css"))?;
    fs::write(folder.join("peri.js"), include_str!("peri.js"))?;
    fs::write(folder.join("names.js"), index::search_data(chapters))?;
    fs::write(folder.join("index.html"), index::render(chapters))
}

/// A name that needs no escaping in a link, and is unique even where case is ignored.
fn file_name(theory: &str, taken: &mut HashSet<String>) -> String {
    let stem: String = theory.chars().take(LONGEST_STEM).map(|c| if c.is_alphanumeric() { c } else { '_' }).collect();
    let mut candidates = [stem.clone()].into_iter().chain((2_usize..).map(|n| format!("{stem}-{n}")));
    format!("{}.html", candidates.find(|it| taken.insert(it.to_lowercase())).unwrap_or_default())
}
