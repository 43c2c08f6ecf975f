//! A folder of theory files with a cache of its own.

use peri_theories::cache::Cache;
use peri_theories::loader::{Loader, Settings};
use serde_json::Value;
use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::Once;
use tempfile::TempDir;

/// A theorem that holds. Tests import `Logic` alone, so that they do not wait for the library.
pub const FINE: &str = "theorem fine (p : bool) : p ⟹ p by auto\n";

const SHARED_CACHE: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/cache");

/// A loader with the cache that [`Project::with_library`] uses.
pub fn library_loader() -> Loader {
    Project::new(&[]).with_library("");
    Loader::new(Settings { cache: Some(Cache::at(SHARED_CACHE.into())), ..Settings::default() })
}

pub struct Project(TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let project = Project(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    /// `arguments` is split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_peri"));
        command.args(arguments.split_whitespace()).current_dir(&self.0).env("PERI_CACHE_DIR", self.path("cache"));
        command
    }

    /// Like [`Project::command`], with one cache for all the tests that need the whole library.
    pub fn with_library(&self, arguments: &str) -> Command {
        static FILLED: Once = Once::new();
        let shared = |arguments| {
            let mut command = self.command(arguments);
            command.env("PERI_CACHE_DIR", SHARED_CACHE).env_remove("RUST_LOG");
            command
        };
        FILLED.call_once(|| drop(Run::of(&mut shared(""), "")));
        shared(arguments)
    }

    pub fn run_on_library(&self, arguments: &str) -> Run {
        Run::of(&mut self.with_library(arguments), "")
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments), "")
    }
}

impl Run {
    pub fn of(command: &mut Command, input: &str) -> Run {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!stderr.contains("panicked"), "{stderr}");
        Run { status: output.status.code().expect("ended by a signal"), stdout, stderr }
    }

    pub fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Checks the exit status, and each JSON object as `file:line status`.
    #[track_caller]
    pub fn gives(&self, status: i32, expected: &[&str]) -> Vec<Value> {
        let objects = self.objects();
        let outline = |it: &Value| format!("{}:{} {}", it["file"], it["line"], it["status"]).replace('"', "");
        assert_eq!(objects.iter().map(outline).collect::<Vec<_>>(), expected, "{}{}", self.stdout, self.stderr);
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        objects
    }
}

#[track_caller]
pub fn mentions(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in:\n{text}"));
}

pub fn message(object: &Value) -> &str {
    object["message"].as_str().unwrap()
}

/// `command`, in a shell that has first run `setup`.
#[cfg(target_os = "linux")]
pub fn under(setup: &str, command: &Command) -> Command {
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("{setup}; exec \"$0\" \"$@\"")).arg(command.get_program()).args(command.get_args());
    shell.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    shell.current_dir(command.get_current_dir().unwrap());
    shell
}
