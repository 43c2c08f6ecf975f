//! The goals of an open proof.

use crate::terminal::{Stream, Style, harmless, printer, say};
use peri_theories::OpenProof;
use peri_theories::goals::{goal_heading, show_sequent};

/// More goals than this are only counted, unless all are asked for.
const GOALS_SHOWN: usize = 6;

/// The first goal whole and the claims of the next few, or else every goal with its variables.
pub fn print(proof: &OpenProof, in_full: bool) {
    let (goals, printer) = (proof.goals(), printer(proof.context().signature()));
    if proof.depth() > 0 {
        say(&format!("in {}", proof.heading().lines().next().unwrap_or("a block")));
    }
    for (index, goal) in goals.iter().enumerate().take(if in_full { usize::MAX } else { GOALS_SHOWN }) {
        Stream::Out.line(&Style::Heading.on(&harmless(&goal_heading(goals, index))));
        if in_full {
            goal.variables.iter().for_each(|x| say(&format!("  fixed {} : {}", printer.term(x), printer.ty(x.ty()))));
        }
        say(&show_sequent(printer, goal, if in_full || index == 0 { usize::MAX } else { 0 }));
    }
    match goals.len() {
        0 => say("No goals are left; type qed."),
        count if count > GOALS_SHOWN && !in_full => say(&format!("and {} more; :goals shows all", count - GOALS_SHOWN)),
        _ => {}
    }
}
