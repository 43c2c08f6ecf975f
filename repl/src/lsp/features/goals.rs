//! `peri/goals`: the goals at the cursor.

use crate::lsp::view::View;
use crate::terminal::printer;
use gen_lsp_types::TextDocumentPositionParams;
use peri_theories::editing::Checked;
use peri_theories::goals::{goal_heading, show_sequent};
use serde::Serialize;

#[derive(Serialize)]
pub struct Goals {
    goals: Vec<Goal>,
    /// Whether the proof gets as far as the cursor.
    reached: bool,
    /// All of it, as the REPL would print it.
    pub text: String,
}

#[derive(Serialize)]
struct Goal {
    label: Option<&'static str>,
    assumptions: Vec<Assumption>,
    claim: String,
}

#[derive(Serialize)]
struct Assumption {
    name: Option<&'static str>,
    text: String,
}

pub fn goals(view: &View, params: TextDocumentPositionParams) -> Option<Goals> {
    let offset = view.text().offset(params.position);
    let checked = view.analysis()?.item_at(offset)?;
    // The next step of an unfinished proof is typed below it.
    let is_within = offset <= checked.item.span.end
        || !view.text().plain.get(checked.item.span.end..offset)?.contains('\n')
        || checked.reports().any(|report| !report.holds());
    at(checked, offset).filter(|_| is_within)
}

pub fn at(checked: &Checked, offset: usize) -> Option<Goals> {
    let (found, printer) = (checked.goals_at(offset)?, printer(checked.signature()));
    let goal = |goal: &peri_tactics::Goal| {
        let assumptions = goal
            .assumptions
            .iter()
            .map(|it| Assumption { name: it.name.map(|it| it.as_str()), text: printer.term(it.thm.concl()) });
        Goal {
            label: goal.label.map(|it| it.as_str()),
            assumptions: assumptions.collect(),
            claim: printer.term(&goal.claim),
        }
    };
    let shown =
        |(index, goal)| format!("{}\n{}", goal_heading(found.goals, index), show_sequent(printer, goal, usize::MAX));
    let mut lines = Vec::from_iter(found.goals.iter().enumerate().map(shown));
    lines.extend(found.goals.is_empty().then(|| "no goals".to_owned()));
    lines.splice(
        0..0,
        (!found.is_reached).then(|| "-- The proof stops before this point. These are its last goals.".to_owned()),
    );
    Some(Goals { goals: found.goals.iter().map(goal).collect(), reached: found.is_reached, text: lines.join("\n") })
}
