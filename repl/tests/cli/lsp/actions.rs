//! Each code action is applied, and must leave a text that holds.

use super::{Client, editing};
use crate::project::mentions;

/// Takes the first action at the mark, and gives its title.
#[track_caller]
fn take(client: &mut Client, marked: &str) -> String {
    let (title, text) =
        client.actions("T.utp", marked).into_iter().next().unwrap_or_else(|| panic!("no action at {marked}"));
    client.replace_all("T.utp", &text);
    title
}

#[test]
fn a_suggested_name_is_taken() {
    let text = "import Bse\ndef double(s : lst(nat)) : nat = 0\ntheorem t (s) : dobule(s) = 0 by smip(duoble_def)\n";
    let (_project, mut client) = editing(&[("T.utp", text)]);
    for marked in ["^Bse", "^lst", "^dobule", "^smip", "^theorem"] {
        take(&mut client, marked);
    }
    assert_eq!(
        client.text("T.utp"),
        "import Base\ndef double(s : list(nat)) : nat = 0\ntheorem t (s) : double(s) = 0 by simp(double_def)\n"
    );
    assert!(client.actions("T.utp", "^simp").is_empty());
}

#[test]
fn the_name_of_a_symbol_that_was_left_standing_is_explained_and_replaced() {
    let (_project, mut client) =
        editing(&[("T.utp", "import Logic\ntheorem t (p : bool) : p \\implies \\neg \\neg p by auto")]);
    mentions(client.settle("T.utp")[0]["message"].as_str().unwrap(), &["Peri writes `⟹` for `\\implies`"]);
    assert_eq!(take(&mut client, "^theorem"), "Write the symbols `⟹ ¬ ¬`");
    assert!(client.problems("T.utp").is_empty());
}

#[test]
fn brackets_are_added_either_way() {
    let text = "import Circus\nchannels E = a | b\ndef P : action(unit, E) = (a → Skip) ⊓ b → Skip □ (Stop)\n";
    let (_project, mut client) = editing(&[("T.utp", text)]);
    let both = client.actions("T.utp", "^□");
    mentions(&both[0].1, &["= (a → Skip) ⊓ (b → Skip □ (Stop))"]);
    mentions(&both[1].1, &["= ((a → Skip) ⊓ b → Skip) □ (Stop)"]);
    take(&mut client, "^□");
    assert!(client.problems("T.utp").is_empty());
}

#[test]
fn the_proof_that_try_finds_is_inserted() {
    let text = "theorem admitted (n : nat) : n + 1 > n sorry
theorem failed (n : nat) : n + 2 > n by assumption
theorem missing (n : nat) : n + 3 > n
theorem unfinished (n : nat) : n > 1 ⟹ n > 0
  proof
    intro(h)
  qed
theorem untrue (n : nat) : n > 0 sorry
"
    .replace('\n', "\r\n");
    let (_project, mut client) = editing(&[("T.utp", &text)]);
    for marked in ["^sorry", "^assumption", "^missing", "^qed"] {
        mentions(&take(&mut client, marked), &["Insert the proof `by "]);
    }
    assert!(client.actions("T.utp", "^untrue").is_empty());
    assert_eq!(client.problems("T.utp"), ["10 unfinished theorem untrue (n : nat) : n > 0 sorry"]);
    assert_eq!(client.text("T.utp").matches('\n').count(), client.text("T.utp").matches("\r\n").count());
}

#[test]
fn an_inferred_invariant_is_written_out() {
    let text = "import Circus
state S = { i n : int }
channels E = tick
def Up : action(S, E) = i := 0 ; while i < n do tick → i := i + 1 od
theorem reaches : [n ≥ 0 ⊢ true | i' = n] ⊑ Up by rdes_refine
";
    let (_project, mut client) = editing(&[("T.utp", text)]);
    mentions(&take(&mut client, "^reaches"), &["Insert the inferred `invariant: "]);
    mentions(client.text("T.utp"), &["by rdes_refine(invariant: "]);
    assert!(client.problems("T.utp").is_empty());
    assert!(client.actions("T.utp", "^reaches").is_empty());
}
