//! The command line.

use clap::error::{ContextKind, ContextValue};
use clap::{Args, Parser, Subcommand};
use peri_theories::Options;
use peri_theories::cache::Cache;
use peri_theories::loader::{Loader, Settings};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Without a command, peri opens the REPL.

Examples:
  peri check Model.utp                  Check a theory
  peri check models --json              Check a folder, with one JSON object for each theorem
  peri check model.csp                  Check the assertions of a CSPm script
  peri check --library --fresh          Replay the library from the axioms
  peri repl Model.utp                   Work on the first proof that does not hold
  peri show seq_assoc                   Print a theorem of the library
  source <(peri completions bash)       Complete commands and options in this shell";

#[derive(Parser)]
#[command(name = "peri", version, about, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub loading: Loading,
    /// Print ASCII only
    #[arg(long, global = true)]
    pub ascii: bool,
    /// Log each item to standard error; twice, each tactic too; three times, each rule
    #[arg(long, short, global = true, action = clap::ArgAction::Count)]
    pub verbose: u8,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check theories, and the assertions of CSPm scripts
    Check(Check),
    /// Write HTML pages for theories and all that they import
    Doc(Doc),
    /// Open the REPL after a theory, or at its first proof that fails or is unfinished
    Repl { file: Option<PathBuf> },
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp {
        /// Many clients pass this, and there is no other way
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a theorem's statement, or the definition of a constant or a type
    Show {
        name: String,
        /// Look the name up in this theory instead of the library
        file: Option<PathBuf>,
    },
    /// Draw the minimised machine of a process, as Graphviz text or SVG
    Graph(Graph),
    /// Print a CSPm script as the theory that `import` makes of it
    Translate { file: PathBuf },
    /// Write a theory's theorems and their proofs as one OpenTheory article
    Export(Export),
    /// Check OpenTheory articles
    Replay(Replay),
    /// List the axioms, definitions and oracle tags under a theorem
    Audit(Audit),
    /// Print a script that completes peri's commands and options in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Graph {
    /// The process, or any action, such as 'Buffer(2)'
    pub name: String,
    pub file: PathBuf,
    /// Write SVG
    #[arg(long)]
    pub svg: bool,
    /// The file to write instead of standard output; a name that ends in .svg asks for SVG
    #[arg(long, short, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Export {
    pub file: PathBuf,
    /// The article to write
    #[arg(long, short, value_name = "OUT.art")]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct Replay {
    #[arg(value_name = "FILE.art", required = true)]
    pub files: Vec<PathBuf>,
    /// Print one JSON object for each article
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Audit {
    pub name: String,
    /// Look the name up in this theory instead of the library
    pub file: Option<PathBuf>,
    /// Print the statement, and the definitions under it, with no notation at all
    #[arg(long)]
    pub raw: bool,
}

#[derive(Args)]
pub struct Check {
    /// Theory files and CSPm scripts, or folders to search for them
    #[arg(value_name = "FILE|DIR", required_unless_present = "library")]
    pub files: Vec<PathBuf>,
    /// Only read and type-check
    #[arg(long)]
    pub no_proofs: bool,
    /// Check the built-in library too
    #[arg(long)]
    pub library: bool,
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
    /// Leave out the theorems that hold
    #[arg(long, short)]
    pub quiet: bool,
    /// List the slowest proofs with their inference counts
    #[arg(long)]
    pub profile: bool,
    /// After each save, check that theory and those that import it again
    #[arg(long, short)]
    pub watch: bool,
    #[command(flatten)]
    pub selection: crate::selection::Selection,
}

#[derive(Args)]
pub struct Doc {
    /// Theory files, or folders to search for them
    #[arg(value_name = "FILE|DIR", required_unless_present = "library")]
    pub files: Vec<PathBuf>,
    /// Include the whole built-in library
    #[arg(long)]
    pub library: bool,
    /// The folder for the pages
    #[arg(long, short, value_name = "DIR", default_value = "peri-doc")]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct Loading {
    /// Use no cache: replay everything from the axioms
    #[arg(long, global = true)]
    fresh: bool,
    /// The time limit for each item, and for each question in the REPL
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The limit on the counted steps of each proof [default: 50000000]
    #[arg(long, global = true, value_name = "STEPS", value_parser = clap::value_parser!(u64).range(1..))]
    effort: Option<u64>,
    /// Search each network whole, without making it smaller first
    #[arg(long, global = true)]
    no_reductions: bool,
    /// Let a claim hold, under the oracle tag `search`, if no fault is found but its proof is past the limit on effort
    #[arg(long, global = true)]
    trust_search: bool,
    /// How many theories and proofs to check at once, and how many threads a search takes [default: all cores]
    #[arg(long, short, global = true, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Make each warning an error
    #[arg(long, global = true)]
    deny_warnings: bool,
    /// Look for imports in this folder and its subfolders; may be repeated
    #[arg(long, global = true, value_name = "DIR", value_parser = folder)]
    path: Vec<PathBuf>,
}

impl Loading {
    /// The cache holds no proofs, so whatever needs them does without it.
    pub fn loader(&self, needs_proofs: bool) -> Loader {
        let options = Options { timeout: self.timeout, effort: self.effort };
        let cache = Cache::of_user().filter(|_| !self.fresh && !needs_proofs);
        let settings = Settings { paths: self.path.clone(), options, jobs: self.jobs, cache, ..Settings::default() };
        let mut loader = Loader::new(settings);
        loader.exploration().reductions = !self.no_reductions;
        loader.exploration().trusts_search = self.trust_search;
        if self.deny_warnings {
            loader.deny_warnings();
        }
        loader
    }
}

/// Reads the command line, or ends the program with the help, the version or a mistake.
pub fn parse() -> Arguments {
    Arguments::try_parse().unwrap_or_else(|mut error| {
        if let Some(ContextValue::String(file)) = error.get(ContextKind::InvalidSubcommand)
            && (file.ends_with(".utp") || peri_theories::scripts::is_script(file.as_ref()))
        {
            let tip = format!("'peri check {file}' checks it, and 'peri repl {file}' opens it");
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        error.exit()
    })
}

pub fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut <Arguments as clap::CommandFactory>::command(), "peri", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}

fn folder(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text)).filter(|path| path.is_dir()).ok_or("there is no such folder")
}
