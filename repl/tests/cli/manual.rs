//! Every example in the README and in `docs/` is run by the real program.
//!
//! | A block marked | is |
//! | --- | --- |
//! | `utp` | a theory that must hold; without a `theory` line it continues the one before |
//! | `peri` | a transcript, typed into the page's one REPL |
//! | `sh` | commands, of which those that run Peri must succeed |
//! | `text` | lines that the block before it prints, in order; `…` stands for more |
//! | `rust` | lines of the Rust example, which has a test of its own |

use crate::project::{Project, Run};
use crate::terminal::{PROMPTS, Terminal};
use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// Other programs, which a test cannot count on or must not start.
const NOT_RUN: [&str; 6] =
    ["cargo test", "cargo install", "cargo bench", "PERI_BENCH_ARTICLE=", "fuzz/run", "opentheory"];

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|file| file.unwrap().path());
    docs.chain([Path::new(ROOT).join("README.md")]).collect()
}

/// The mark and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// Without the times, which vary.
fn timeless(text: &str) -> Vec<&str> {
    fn line(line: &str) -> &str {
        line.rsplit_once(" (").filter(|(_, time)| time.ends_with(" ms)")).map_or(line.trim_end(), |(start, _)| start)
    }
    text.lines().filter(|line| !line.trim().is_empty()).map(line).collect()
}

/// A reader who works through one page, in a folder with the examples.
struct Reader {
    project: Project,
    theory: String,
    printed: String,
    /// With its latest prompt.
    repl: Option<(Terminal, String)>,
}

impl Reader {
    fn new() -> Reader {
        let project = Project::new(&[]);
        for example in fs::read_dir(Path::new(ROOT).join("examples")).unwrap().map(Result::unwrap) {
            let (name, text) = (example.file_name().into_string().unwrap(), fs::read(example.path()).unwrap());
            [format!("examples/{name}"), name].iter().for_each(|path| project.write(path, &text));
        }
        for theory in peri_theories::library::THEORIES {
            project.write(&format!("theories/lib/{}", theory.path), theory.text);
        }
        Reader { project, theory: String::new(), printed: String::new(), repl: None }
    }

    fn run(&mut self, arguments: &str) {
        let run = Run::of(&mut self.project.with_library(arguments), "");
        assert_eq!(run.status, 0, "peri {arguments}\n{}{}", run.stdout, run.stderr);
        self.printed += &run.stdout;
    }

    fn check(&mut self, block: &str) {
        self.theory = if block.starts_with("theory ") { block.to_owned() } else { format!("{}\n{block}", self.theory) };
        self.project.write("Page.utp", &self.theory);
        self.run("check Page.utp");
    }

    fn shell(&mut self, block: &str) {
        for command in block.lines().map(|line| line.split(" #").next().unwrap()) {
            match ["peri ", "cargo run --release -- "].iter().find_map(|program| command.strip_prefix(program)) {
                Some(arguments) => self.run(&arguments.replace('\'', "")),
                None => assert!(NOT_RUN.iter().any(|other| command.starts_with(other)), "`{command}` is not run"),
            }
        }
    }

    /// The transcript as it comes out when its inputs are typed.
    fn type_in(&mut self, transcript: &str) -> String {
        let (terminal, prompt) = self.repl.get_or_insert_with(|| {
            let mut terminal = Terminal::open(&self.project, "", "dumb");
            let prompt = terminal.answer().1;
            (terminal, prompt)
        });
        let mut actual = String::new();
        for typed in transcript.lines().filter_map(|line| PROMPTS.iter().find_map(|it| line.strip_prefix(it))) {
            terminal.press(&format!("{typed}\n"));
            let (printed, next) = terminal.answer();
            actual += &format!("{}{typed}\n{printed}", std::mem::replace(prompt, next));
        }
        actual
    }
}

/// `PERI_UPDATE_DOCS=1` writes what the REPL prints into the page's transcripts.
fn work_through(path: &Path) {
    let (page, mut reader) = (fs::read_to_string(path).unwrap(), Reader::new());
    let mut updated = page.clone();
    for (mark, block) in blocks(&page) {
        let printed = std::mem::take(&mut reader.printed);
        match mark {
            "utp" => reader.check(block),
            "sh" => reader.shell(block),
            "peri" => {
                let actual = reader.type_in(block);
                if timeless(&actual) != timeless(block) {
                    assert!(
                        std::env::var_os("PERI_UPDATE_DOCS").is_some(),
                        "{path:?} has:\n{block}\nbut Peri gives:\n{actual}"
                    );
                    updated = updated.replacen(block, &format!("{}\n", actual.trim_end()), 1);
                    fs::write(path, &updated).unwrap();
                }
            }
            "text" => {
                let mut lines = timeless(&printed).into_iter();
                for wanted in timeless(block) {
                    let is_it =
                        |line: &str| wanted.strip_suffix('…').map_or(line == wanted, |start| line.starts_with(start));
                    assert!(
                        wanted.trim() == "…" || lines.any(is_it),
                        "{path:?} has `{wanted}`, but Peri gives:\n{printed}"
                    );
                }
            }
            "rust" => {
                let example = include_str!("../../../theories/examples/stepwise.rs");
                block.lines().for_each(|line| assert!(example.contains(line), "the example has no `{line}`"));
            }
            _ => panic!("{path:?} has a block that no test runs:\n{block}"),
        }
    }
}

#[test]
fn every_example_runs_as_written() {
    std::thread::scope(|scope| pages().into_iter().for_each(|page| drop(scope.spawn(move || work_through(&page)))));
}

#[test]
fn every_link_leads_somewhere() {
    let anchor = |heading: &str| heading.trim().to_lowercase().replace(['`', ':', ','], "").replace(' ', "-");
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2).collect::<String>();
        for target in prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, section) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_section = |text: String| {
                text.lines().filter(|it| it.starts_with('#')).any(|it| anchor(it.trim_start_matches('#')) == section)
            };
            assert!(
                file.exists() && (section.is_empty() || fs::read_to_string(file).is_ok_and(has_section)),
                "{page:?}: {target}"
            );
        }
    }
}

#[test]
fn the_reference_has_every_command_tactic_and_symbol() {
    use peri_theories::help::{Sort, defined};
    let [language, tactics] =
        ["language", "tactics"].map(|page| fs::read_to_string(format!("{ROOT}/docs/{page}.md")).unwrap());
    for (sort, name) in defined() {
        assert!(
            if sort == Sort::Command { &language } else { &tactics }.contains(&format!("`{name}")),
            "`{name}` is missing"
        );
    }
    let language = language.replace("\\|", "|");
    let notations = peri_theories::library::THEORIES.iter().flat_map(|theory| theory.text.lines());
    for line in notations.filter(|line| line.starts_with("notation")) {
        let mut symbols = line.split('"').skip(1).step_by(2).flat_map(|template| template.split([' ', '_', '\\']));
        assert!(symbols.all(|symbol| language.contains(symbol)), "`{line}` is missing");
    }
}
