//! Asking another prover which lemmas a goal needs. Its answer is only a hint, so no proof depends on it.

use super::attempt::must_go_on;
use crate::{Context, Result};
use peri_kernel::Name;
use peri_tactics::search::{Dialect, Exported};
use peri_tactics::{Fact, Goal, limits};
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// Each prover is bounded by its own count of steps. This is for one that hangs all the same.
const LONGEST_WAIT: Duration = Duration::from_secs(30);
const BETWEEN_LOOKS: Duration = Duration::from_millis(5);
const EFFORT_TO_TRANSLATE: u64 = 4_000_000;

struct Kind {
    program: &'static str,
    arguments: &'static [&'static str],
    dialect: Dialect,
    /// A line that it prints if it has a proof.
    success: &'static str,
}

const KINDS: [Kind; 3] = [
    Kind {
        program: "eprover",
        arguments: &[
            "--auto",
            "--silent",
            "--proof-object",
            "--processed-clauses-limit=4000",
            "--total-clause-set-limit=150000",
        ],
        dialect: Dialect::Tptp,
        success: "SZS output start CNFRefutation",
    },
    Kind { program: "z3", arguments: &["-smt2", "-in", "rlimit=2000000"], dialect: Dialect::SmtLib, success: "unsat" },
    Kind {
        program: "cvc5",
        arguments: &["--lang=smt2", "--full-saturate-quant", "--rlimit=200000"],
        dialect: Dialect::SmtLib,
        success: "unsat",
    },
];

/// E, Z3 or cvc5.
pub struct Outsider {
    kind: &'static Kind,
    path: PathBuf,
}

impl Outsider {
    /// Those that are on the `PATH`.
    pub fn installed() -> Vec<Outsider> {
        let paths = std::env::var_os("PATH").unwrap_or_default();
        let find = |kind: &'static Kind| {
            let file = format!("{}{}", kind.program, std::env::consts::EXE_SUFFIX);
            // A relative entry would run whatever lies in the folder of the user's theory.
            let folders = std::env::split_paths(&paths).filter(|folder| folder.is_absolute());
            folders.map(|folder| folder.join(&file)).find(|path| path.is_file()).map(|path| Outsider { kind, path })
        };
        KINDS.iter().filter_map(find).collect()
    }

    pub fn name(&self) -> &'static str {
        self.kind.program
    }

    /// The lemmas among those offered that its proof uses, if it finds one.
    pub(super) fn needed(&self, context: &Context, goal: &Goal, offered: &[Name]) -> Result<Option<Vec<Name>>> {
        let assumed = goal.assumptions.iter().map(|it| Fact::local("assumption".into(), it.thm.clone()));
        let lemmas = offered.iter().filter_map(|name| Some(Fact::generic(*name, context.theorem(*name)?.thm.clone())));
        let facts: Vec<Fact> = assumed.chain(lemmas).collect();
        let Ok(problem) = limits::with_limits(None, Some(EFFORT_TO_TRANSLATE), || Exported::new(&facts, &goal.claim))
        else {
            return must_go_on().map(|()| None);
        };
        let answer = self.ask(&problem.text(self.kind.dialect)).unwrap_or_default();
        tracing::debug!(prover = self.name(), answer);
        must_go_on()?;
        let has_proof = answer.lines().any(|line| line.trim_start_matches(['#', '%']).trim() == self.kind.success);
        let used = problem.facts_in(&answer).into_iter().map(|position| &facts[position]);
        Ok(has_proof.then(|| used.filter(|fact| fact.generic).map(|fact| fact.name).collect()))
    }

    /// Files stand for both pipes, so that neither side can block the other.
    fn ask(&self, question: &str) -> io::Result<String> {
        let (mut input, mut output) = (tempfile::tempfile()?, tempfile::tempfile()?);
        input.write_all(question.as_bytes())?;
        input.rewind()?;
        let mut command = Command::new(&self.path);
        command.args(self.kind.arguments).stdin(input).stdout(output.try_clone()?).stderr(Stdio::null());
        wait(command.spawn()?)?;
        let mut answer = String::new();
        output.rewind()?;
        output.read_to_string(&mut answer).map(|_| answer)
    }
}

fn wait(mut child: Child) -> io::Result<()> {
    let started = Instant::now();
    while child.try_wait()?.is_none() {
        if limits::watch().is_err() || started.elapsed() > LONGEST_WAIT {
            child.kill()?;
        }
        std::thread::sleep(BETWEEN_LOOKS);
    }
    Ok(())
}
