//! The goals at the cursor, and the other things that a hover tells.

use super::{Client, editing};
use crate::project::mentions;

const PROOFS: &str = "import Logic

theorem steps (p q : bool) assumes h : p ∧ q : q ∧ p
  proof
    have k : q by auto(using: h)
    split
    exact(k)
    by auto(using: h)
  qed

theorem chained (p q : bool) : p ⟹ q ⟹ p by intro(a) ; intro(b) ; exact(a)

def c : bool = true
";

/// Each as `assumptions ⊢ claim`.
fn goals(client: &mut Client, marked: &str) -> Vec<String> {
    let answer = client.at("peri/goals", "T.utp", marked);
    let shown = |goal: &serde_json::Value| {
        let names = goal["assumptions"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap());
        format!("{} ⊢ {}", Vec::from_iter(names).join(" "), goal["claim"].as_str().unwrap())
    };
    answer["goals"].as_array().unwrap_or_else(|| panic!("no goals at {marked}")).iter().map(shown).collect()
}

#[test]
fn there_are_goals_between_any_two_steps_or_tactics() {
    let (_project, mut client) = editing(&[("T.utp", PROOFS)]);
    assert!(client.problems("T.utp").is_empty());
    // They move with their item.
    client.edit("T.utp", "import Logic", "-- More.\nimport Logic");
    for (marked, expected) in [
        ("theorem ^steps", &["h ⊢ q ∧ p"][..]),
        ("^have", &["h ⊢ q ∧ p"]),
        ("q by ^auto", &["h ⊢ q"]),
        ("^split", &["h k ⊢ q ∧ p"]),
        ("split^", &["h k ⊢ q", "h k ⊢ p"]),
        ("exa^ct(k)", &["h k ⊢ q", "h k ⊢ p"]),
        ("exact(k)^", &["h k ⊢ p"]),
        ("^qed", &[]),
        ("by ^intro(a)", &[" ⊢ p ⇒ q ⇒ p"]),
        ("intro(a) ^;", &["a ⊢ q ⇒ p"]),
        ("; ^exact(a)", &["a b ⊢ p"]),
        ("exact(a)^", &[]),
    ] {
        let found = goals(&mut client, marked).join(", ").replace('⟹', "⇒");
        assert_eq!(found, expected.join(", "), "{marked}");
    }
    assert!(client.at("peri/goals", "T.utp", "def ^c").is_null());
    mentions(&client.hover("T.utp", "^split"), &["goal 1 of 1:\n  h : p ∧ q\n  k : q\n  ⊢ q ∧ p"]);
    mentions(&client.hover("T.utp", "exact(^k)"), &["```utp\nk : q\n```", "goal 2 of 2"]);
}

#[test]
fn the_manual_leads_to_the_goal_that_it_shows() {
    let page = include_str!("../../../../docs/editors.md");
    let typed = page.split_once("```utp\n").unwrap().1.split_once("\n    case Cons").unwrap().0;
    let (_project, mut client) = editing(&[("First.utp", typed)]);
    let shown =
        client.at("peri/goals", "First.utp", "case Nil by simp^")["text"].as_str().unwrap().replace('\n', "\n    ");
    mentions(page, &[&format!("\n\n    {shown}\n\n")]);
}

#[test]
fn a_proof_has_goals_while_it_is_being_typed() {
    let (_project, mut client) = editing(&[("T.utp", "import Logic\ntheorem t (p q : bool) : p ⟹ q ∧ p")]);
    assert_eq!(goals(&mut client, "q ∧ p^").len(), 1);
    client.edit("T.utp", "q ∧ p", "q ∧ p\n  proof\n    intro(h)\n    \n");
    assert_eq!(goals(&mut client, "intro(h)\n    ^"), ["h ⊢ q ∧ p"]);
    client.edit("T.utp", "intro(h)\n    ", "intro(h)\n    split ; assu");
    assert_eq!(goals(&mut client, "assu^"), ["h ⊢ q", "h ⊢ p"]);
    assert_eq!(client.problems("T.utp"), ["5 error assu"]);

    client.edit("T.utp", "split ; assu", "sorry\n  qed");
    assert_eq!(goals(&mut client, "sorry^"), ["h ⊢ q ∧ p"]);

    client.edit("T.utp", "sorry\n  qed", "exact(h)\n    split\n  qed");
    assert_eq!(client.at("peri/goals", "T.utp", "^exact")["reached"], true);
    assert_eq!(client.at("peri/goals", "T.utp", "^qed")["reached"], false);
}

#[test]
fn a_hover_gives_types_statements_contracts_and_counterexamples() {
    let text = "import Circus
state Store = { x : int }
channels Event = tick | out(int)
-- Counts one tick.
def Count(n : int) : action(Store, Event) = tick → x := x + n ; out!x → Skip
-- It goes up.
theorem up : [true ⊢ true | x' > x] ⊑ Count(1) by rdes_refine
refute down : [true ⊢ true | x' < x] ⊑ Count(1)
theorem again : [true ⊢ true | x' > x] ⊑ Count(1) by exact(up)
";
    let (_project, mut client) = editing(&[("T.utp", text)]);
    assert!(client.problems("T.utp").is_empty());
    for (marked, parts) in [
        ("⊑ ^Count(1)", &["-- Counts one tick.", "Count : int → action(Store, Event)", "peri", "post", "x' = "][..]),
        ("x + ^n", &["n : int"]),
        ("^x' >", &["a variable of Store"]),
        ("^out!", &["a channel of Event"]),
        ("action(^Store", &["state Store = { x : int }"]),
        ("exact(^up)", &["-- It goes up.", "theorem up :"]),
        ("refute ^down", &["the postcondition fails", "trace: ⟨tick, out."]),
        ("by ^rdes_refine", &["goal 1 of 1", "```utp\nrdes_refine"]),
        ("import ^Circus", &["theory Circus"]),
    ] {
        mentions(&client.hover("T.utp", marked), parts);
    }
}
