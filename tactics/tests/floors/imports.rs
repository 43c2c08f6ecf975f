//! Which modules of a crate name which others, read from its source. It must not know any one crate.
//!
//! A path counts for the innermost module that it names. So a re-export is an import like any other, and
//! a module that takes a sibling's item from its parent's re-export is in a circle with that parent.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::Path;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};

/// From the root of the crate, which is the empty path.
type Module = Vec<String>;
type Graph = BTreeMap<Module, BTreeSet<Module>>;

pub struct Imports(Graph);

impl Imports {
    /// From the name and the text of each file.
    pub fn of(files: impl IntoIterator<Item = (String, String)>) -> Imports {
        let texts: BTreeMap<Module, String> = files.into_iter().map(|(name, text)| (module_of(&name), text)).collect();
        let innermost =
            |path: Module| (0..=path.len()).rev().map(|n| path[..n].to_vec()).find(|it| texts.contains_key(it));
        let imports_of = |(module, text): (&Module, &String)| {
            let mut reader = Reader { here: module.clone(), paths: Vec::new() };
            reader.visit_file(&syn::parse_file(text).unwrap());
            (module.clone(), reader.paths.into_iter().filter_map(innermost).filter(|it| it != module).collect())
        };
        Imports(texts.iter().map(imports_of).collect())
    }

    /// The circles between files, and those between siblings when a folder counts as one module.
    pub fn circles(&self) -> BTreeSet<String> {
        let mut siblings = Graph::new();
        for (from, to) in self.0.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to))) {
            if let Some(fork) = from.iter().zip(to).position(|(a, b)| a != b) {
                siblings.entry(from[..=fork].to_vec()).or_default().insert(to[..=fork].to_vec());
            }
        }
        let graphs = [&self.0, &siblings].into_iter();
        graphs
            .flat_map(|graph| graph.keys().filter_map(move |start| shortest_circle(graph, start)))
            .map(shown)
            .collect()
    }
}

/// The name and the text of each source file in the folder.
pub fn rust_files(source: &Path) -> impl Iterator<Item = (String, String)> {
    let files = walkdir::WalkDir::new(source).into_iter().map(|entry| entry.unwrap().into_path());
    files.filter(|file| file.extension().is_some_and(|it| it == "rs")).map(move |file| {
        let name = file.strip_prefix(source).unwrap().to_string_lossy().replace('\\', "/");
        (name, fs::read_to_string(&file).unwrap())
    })
}

fn module_of(file: &str) -> Module {
    let mut path: Module = file.trim_end_matches(".rs").split('/').map(String::from).collect();
    if matches!(file, "lib.rs" | "main.rs") || file.ends_with("/mod.rs") {
        path.pop();
    }
    path
}

fn shortest_circle<'g>(graph: &'g Graph, start: &'g Module) -> Option<Vec<&'g Module>> {
    let (mut ways, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(way) = ways.pop_front() {
        for next in graph.get(*way.last()?).into_iter().flatten() {
            if next == start {
                return Some(way);
            } else if seen.insert(next) {
                ways.push_back([&way[..], &[next]].concat());
            }
        }
    }
    None
}

/// From its first module in the alphabet, so that one circle has one text.
fn shown(mut circle: Vec<&Module>) -> String {
    let first = (0..circle.len()).min_by_key(|position| circle[*position]).unwrap();
    circle.rotate_left(first);
    circle.push(circle[0]);
    let name = |module: &Module| if module.is_empty() { "crate".into() } else { module.join("::") };
    circle.into_iter().map(name).collect::<Vec<_>>().join(" → ")
}

/// Collects the paths of one file, each from the root of the crate.
struct Reader {
    here: Module,
    paths: Vec<Module>,
}

impl Reader {
    /// A path into another crate comes out as one into the file itself, and so counts for nothing.
    fn note(&mut self, segments: Vec<String>) {
        let mut path = self.here.clone();
        for segment in segments {
            match segment.as_str() {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                "self" => {}
                _ => path.push(segment),
            }
        }
        self.paths.push(path);
    }

    fn note_tree(&mut self, before: &[String], tree: &syn::UseTree) {
        let with = |name: &syn::Ident| [before, &[name.to_string()]].concat();
        match tree {
            syn::UseTree::Path(path) => self.note_tree(&with(&path.ident), &path.tree),
            syn::UseTree::Name(name) => self.note(with(&name.ident)),
            syn::UseTree::Rename(renamed) => self.note(with(&renamed.ident)),
            syn::UseTree::Glob(_) => self.note(before.to_vec()),
            syn::UseTree::Group(group) => group.items.iter().for_each(|tree| self.note_tree(before, tree)),
        }
    }
}

impl Visit<'_> for Reader {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.note_tree(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.note(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        self.here.push(module.ident.to_string());
        visit::visit_item_mod(self, module);
        self.here.pop();
    }

    /// `pub(in path)` imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        let arguments = call.parse_body_with(Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated);
        arguments.iter().flatten().for_each(|argument| self.visit_expr(argument));
    }
}
