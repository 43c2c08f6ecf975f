//! What the Rust code expects of the library.

use crate::CONTEXT;
use peri_theories::library::THEORIES;
use peri_theories::source::{self, Item};

/// The commands that define a function.
const DEFINING: [&str; 4] = ["def", "recursive", "healthiness", "process"];

#[test]
fn it_has_every_name_that_a_tactic_or_a_command_needs() {
    for table in peri_theories::names::tables() {
        assert_eq!(table.missing(&CONTEXT.knowledge), [], "in {}", table.owner);
    }
}

#[test]
fn a_name_that_it_lacks_is_noticed() {
    peri_tactics::names::library_names! { theorems { seq } constants { nowhere } types { seq } }
    assert_eq!(
        TABLE.missing(&CONTEXT.knowledge),
        [("theorem", theorem::seq), ("constant", constant::nowhere), ("type", types::seq)]
    );
}

/// Tactics that unfold a model's functions must leave the library's alone. The files say so themselves,
/// so that an edited copy under `--path` behaves as the built-in one does.
#[test]
fn each_theory_makes_its_definitions_opaque() {
    let lacks_opaque = |text: &str| {
        let is_bare_opaque = |item: &Item| text[item.span.start..item.span.end].trim() == "opaque";
        let items = source::items(text);
        items.iter().rev().take_while(|item| !is_bare_opaque(item)).any(|item| DEFINING.contains(&&*item.keyword))
    };
    let lacking: Vec<&str> = THEORIES.iter().filter(|it| lacks_opaque(it.text)).map(|it| it.path).collect();
    assert!(lacking.is_empty(), "these need a line `opaque` after their last definition: {lacking:?}");
}
