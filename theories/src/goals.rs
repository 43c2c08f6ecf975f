//! The wording of goals.

use peri_kernel::Term;
use peri_syntax::Printer;
use peri_tactics::Goal;

/// More goals than this are counted, not shown.
const GOALS_SHOWN: usize = 4;
/// Likewise for the assumptions of one goal. The newest are shown.
const ASSUMPTIONS_SHOWN: usize = 40;

/// Numbered goals, each with its label, its assumptions and its claim.
pub fn show_goals(printer: Printer<'_>, goals: &[Goal]) -> String {
    // Every label is shown at least once, so that no kind of obligation is hidden.
    let is_shown = |i: &usize| *i < GOALS_SHOWN || goals[..*i].iter().all(|earlier| earlier.label != goals[*i].label);
    let shown = |i| format!("{}\n{}", goal_heading(goals, i), show_sequent(printer, &goals[i], ASSUMPTIONS_SHOWN));
    (0..goals.len()).filter(is_shown).map(shown).collect::<Vec<_>>().join("\n")
}

/// `goal 1 of 2 (label):`
pub fn goal_heading(goals: &[Goal], index: usize) -> String {
    let label = goals.get(index).and_then(|goal| goal.label).map_or(String::new(), |label| format!(" ({label})"));
    format!("goal {} of {}{label}:", index + 1, goals.len())
}

/// The newest `assumptions` of the goal and then its claim, indented.
pub fn show_sequent(printer: Printer<'_>, goal: &Goal, assumptions: usize) -> String {
    let line = |lead: &str, term: &Term| format!("  {lead}{}", printer.term(term).replace('\n', "\n    "));
    let (older, newer) = goal.assumptions.split_at(goal.assumptions.len().saturating_sub(assumptions));
    let mut lines = Vec::from_iter(
        (!older.is_empty() && !newer.is_empty()).then(|| format!("  ... {} earlier assumptions", older.len())),
    );
    for assumption in newer {
        lines.push(line(&assumption.name.map_or(String::new(), |name| format!("{name} : ")), assumption.thm.concl()));
    }
    lines.push(line(&format!("{} ", printer.symbol("⊢")), &goal.claim));
    lines.join("\n")
}
