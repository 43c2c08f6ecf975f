//! The REPL on a pseudo-terminal, as a user meets it.

use crate::project::{Project, mentions};
use rexpect::session::{PtySession, spawn_command};
use std::fs;

/// Long enough to check the library on a busy machine.
const PATIENCE_MS: u64 = 600_000;
pub const PROMPTS: [&str; 5] = ["peri> ", "proof> ", "event> ", "  ... ", "[y/N] "];

pub struct Terminal(PtySession);

impl Terminal {
    /// With `dumb` for the kind, there is no line editing, and so no echo of what is typed.
    pub fn open(project: &Project, arguments: &str, kind: &str) -> Terminal {
        let mut command = project.with_library(arguments);
        command.env("TERM", kind).env("HOME", project.path("home")).env("XDG_STATE_HOME", project.path("state"));
        if kind == "dumb" {
            command.env("NO_COLOR", "1")
        } else {
            command.env_remove("NO_COLOR")
        };
        Terminal(spawn_command(command, Some(PATIENCE_MS)).unwrap())
    }

    pub fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// What is printed up to the next prompt, and that prompt.
    pub fn answer(&mut self) -> (String, String) {
        let (text, prompt) = self.0.exp_regex(r"(peri> |proof> |event> |  \.\.\. |\[y/N\] )$").unwrap();
        (decoded(&text), prompt)
    }

    /// Waits for `text`, and gives what came before it.
    fn sees(&mut self, text: &str) -> String {
        decoded(&self.0.exp_string(&text.bytes().map(char::from).collect::<String>()).unwrap())
    }

    /// Types a line into the editor, and waits for `reply` and then for the editor again.
    fn enter(&mut self, keys: &str, reply: &str) -> String {
        self.press(&format!("{keys}\r"));
        self.sees(EDITING_ENDS);
        let printed = self.sees(EDITING_STARTS);
        mentions(&printed, &[reply]);
        printed
    }

    fn editing(project: &Project, arguments: &str) -> Terminal {
        let mut terminal = Terminal::open(project, arguments, "xterm");
        terminal.sees(EDITING_STARTS);
        terminal
    }
}

/// The editor switches bracketed paste on and off around each line.
const EDITING_STARTS: &str = "\x1b[?2004h";
const EDITING_ENDS: &str = "\x1b[?2004l";

/// `rexpect` reads each byte as a character.
fn decoded(text: &str) -> String {
    String::from_utf8_lossy(&text.chars().map(|c| c as u8).collect::<Vec<_>>()).replace("\r\n", "\n")
}

#[test]
fn a_stepwise_proof_with_undo_is_saved_and_then_checks() {
    let project = Project::new(&[("Work.utp", "precious")]);
    let mut terminal = Terminal::editing(&project, "");
    terminal.enter("theorem both (s : list(nat)) assumes h : s ≠ ⟨⟩ :", "");
    terminal.enter("  length(s) > 0 ∧ s ⁀ ⟨⟩ = s", "h : s ≠ ⟨⟩");
    terminal.enter("cases(s)", "goal 2 of 2 (Cons)");
    terminal.enter(":undo", "goal 1 of 1");
    terminal.enter("split", "goal 2 of 2");
    terminal.enter("qed", "did not finish");
    terminal.enter("cases(s) ; auto", "goal 1 of 1");
    terminal.enter("simp", "No goals are left");
    terminal.enter("qed", "proved both");
    terminal.enter(":save Work.utp", "Overwrite it?");
    terminal.enter("n", "left as it was");
    assert_eq!(fs::read_to_string(project.path("Work.utp")).unwrap(), "precious");
    terminal.enter(":save Work.utp", "Overwrite it?");
    terminal.enter("y", "Saved Work.utp");
    let saved = fs::read_to_string(project.path("Work.utp")).unwrap();
    assert!(!saved.contains("cases(s)\n"), "{saved}");
    crate::project::Run::of(&mut project.with_library("check --json Work.utp"), "").gives(0, &["Work.utp:4 proved"]);
}

#[test]
fn tab_completes_names_commands_and_symbols() {
    let project = Project::new(&[]);
    let mut terminal = Terminal::editing(&project, "");
    terminal.enter(":sho\t refines_antis\t", "theorem refines_antisym");
    terminal.enter("theorem t (P : rel('a)) : P \\sqsubseteq\t P \\sqca\t P", "⊢ P ⊑ P ⊓ P");
    terminal.enter("by rel_au\t", "proved t");
    terminal.press("\\foral\t");
    terminal.sees("\x1b[36m∀");
}

#[test]
fn ctrl_c_stops_a_tactic_and_keeps_the_proof() {
    let project = Project::new(&[]);
    let mut terminal = Terminal::editing(&project, "-vv");
    let endless = "∀ x y z • r(x, y) ∧ r(y, z) ⇒ r(f(x, z), g(y)), ∀ x • r(x, g(x))";
    terminal
        .enter(&format!("theorem t (r : 'a → 'a → bool, f, g, a) assumes {endless} : r(a, a) ∧ 1 < 2"), "goal 1 of 1");
    terminal.enter("split", "goal 2 of 2");
    terminal.press("search(effort: high)\r");
    terminal.sees("tactic=\"search\"");
    terminal.press("\x03");
    mentions(&terminal.sees(EDITING_STARTS), &["interrupted"]);
    terminal.enter("show 1 < 2 by arith", "goal 1 of 1");
}

#[test]
fn the_history_and_unsaved_work_outlive_the_program() {
    let project = Project::new(&[]);
    let mut first = Terminal::editing(&project, "");
    first.enter("theorem remembered : 1 < 2 by arith", "proved remembered");
    first.press("\x04");
    first.sees("Unsaved.utp");
    mentions(&fs::read_to_string(project.path("state/peri/Unsaved.utp")).unwrap(), &["theorem remembered"]);
    Terminal::editing(&project, "").enter("\x1b[A", "proved remembered");
}

#[test]
fn a_definition_that_is_typed_again_replaces_the_old_and_reopens_what_it_breaks() {
    let project = Project::new(&[]);
    let mut terminal = Terminal::editing(&project, "");
    terminal.enter("def limit : nat = 5", "limit : nat");
    terminal.enter("theorem small : limit < 9 by simp(limit)", "proved small");
    terminal.enter("def limit : nat = true", "type mismatch");
    terminal.enter("def limit : nat = 8", "replaces the earlier limit");
    terminal.enter("def limit : nat = 9", "The proof of small is open");
    terminal.enter("theorem small : limit ≤ 9 by simp(limit)", "proved small");
    terminal.enter(":list", "import Circus\n\ndef limit : nat = 9\n\ntheorem small : limit ≤ 9 by simp(limit)\n");
}

#[test]
fn a_theory_may_be_pasted_or_typed_ahead() {
    let text = "theorem skips (P Q : rel('a)) : (P ⊓ Q) ; II ⊑ II ; P
  calc (P ⊓ Q) ; II ≡ P ⊓ Q by rewrite(seq_II_right)
    ⊑ P by exact(choice_refines)
    ≡ II ; P by simp
theorem units (s : list(nat)) : s ⁀ ⟨⟩ = s
  proof
    induct(s)
    case Nil by simp
    case Cons(x, rest) by simp(ih)
  qed
:show units";
    for keys in [format!("\x1b[200~{text}\x1b[201~\r"), format!("{text}\n").replace('\n', "\r")] {
        let project = Project::new(&[]);
        let mut terminal = Terminal::editing(&project, "");
        terminal.press(&keys);
        let printed = terminal.sees("theorem units :");
        mentions(&printed, &["proved skips", "proved units"]);
        assert!(!printed.contains("error") && !printed.contains("failed"), "{printed}");
    }
}

#[test]
fn a_line_that_starts_with_an_operator_continues_the_last() {
    let project = Project::new(&[]);
    let mut terminal = Terminal::editing(&project, "");
    terminal.enter("datatype light = Red", "");
    terminal.enter("  | Green", "");
    terminal.enter("theorem t : Red ≠ Green", "goal 1 of 1");
    terminal.enter("  ∧ 1 < 2", "Red ≠ Green ∧ 1 < 2");
    terminal.enter("  by simp", "proved t");
}

#[test]
fn the_state_folder_is_private() {
    use std::os::unix::fs::PermissionsExt;
    let project = Project::new(&[("state/peri/history", "")]);
    Terminal::open(&project, "", "dumb").answer();
    assert_eq!(fs::metadata(project.path("state/peri")).unwrap().permissions().mode() & 0o777, 0o700);
}
