//! The commands that answer a question and change nothing.

use super::commands::{Argument, NO_PROOF, Outcome, Problem, is_command};
use super::session::Session;
use crate::terminal::{Stream, Style, harmless, printer, say, width};
use crate::wording::filled;
use crate::{logging, show};
use peri_theories::explore::{Advice, Scope};
use peri_theories::show_counterexample;

/// More theorems than this are named without their statements.
const STATEMENTS_SHOWN: usize = 25;

impl Session<'_> {
    pub fn scope(&self) -> Scope<'_> {
        Scope::new(&self.state.context, self.state.proof.as_ref().and_then(|(_, proof)| proof.goals().first()))
    }
}

pub fn show(session: &mut Session<'_>, name: Argument<'_>) -> Outcome {
    let description = show::describe(session.loader, &session.state.context, name.text().into());
    say(&description.map_err(|error| Problem::Plain(error.to_string()))?);
    Ok(())
}

pub fn type_of(session: &mut Session<'_>, written: Argument<'_>) -> Outcome {
    let term = session.scope().term(written.line, written.range)?;
    say(&format!("{} : {}", written.text(), printer(session.state.context.signature()).ty(term.ty())));
    Ok(())
}

pub fn find(session: &mut Session<'_>, wanted: Argument<'_>) -> Outcome {
    let found = session.scope().find(wanted.line, wanted.range)?;
    let (stated, named) = found.split_at(found.len().min(STATEMENTS_SHOWN));
    for theorem in stated {
        let statement = harmless(&printer(session.state.context.signature()).term(theorem.thm.concl()));
        let fits = theorem.name.as_str().len() + statement.chars().count() < width();
        let gap = if fits { " " } else { "\n    " };
        Stream::Out.line(&format!(
            "{} :{gap}{}",
            Style::Heading.on(theorem.name.as_str()),
            statement.replace('\n', "\n    ")
        ));
    }
    if found.is_empty() {
        say("No theorem is found.");
    } else if !named.is_empty() {
        say(&filled(&format!("and {} more:", named.len()), named.iter().map(|theorem| theorem.name.to_string())));
    }
    Ok(())
}

pub fn advise(session: &mut Session<'_>, _: Argument<'_>) -> Outcome {
    let (_, proof) = session.state.proof.as_ref().ok_or(NO_PROOF)?;
    proof.goals().first().ok_or("no goals are left; type qed")?;
    say(&match session.scope().advise()? {
        Advice::Proof(tactic) => format!("This closes the goal:\n  by {tactic}"),
        Advice::Counterexample(found) => {
            format!(
                "The goal is false, and here is why:\n{}",
                show_counterexample(printer(session.state.context.signature()), &found)
            )
        }
        Advice::Lemmas(names) if names.is_empty() => "No proof and no counterexample is found.".to_owned(),
        Advice::Lemmas(names) => {
            filled("No proof and no counterexample is found.\nThese may help:", names.iter().map(ToString::to_string))
        }
    });
    Ok(())
}

pub fn trace(session: &mut Session<'_>, written: Argument<'_>) -> Outcome {
    let text = match written.text() {
        "" => session.take_back_latest().ok_or("there is no step or item to run again")?,
        text => text.to_owned(),
    };
    let applied = logging::rules_applied_by(|| match is_command(&text) {
        true => session.line(&text, 1),
        false => _ = session.enter(&text, 1, false),
    });
    let counted =
        |(name, count): &(String, usize)| if *count == 1 { name.clone() } else { format!("{name} ({count})") };
    if !applied.laws.is_empty() {
        say(&filled("laws:", applied.laws.iter().map(counted)));
    }
    say(&if applied.rules.is_empty() {
        "No rule was applied.".to_owned()
    } else {
        filled("rules:", applied.rules.iter().map(counted))
    });
    Ok(())
}
