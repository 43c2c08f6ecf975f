//! The commands that answer a question and change nothing.

use super::request::{Argument, NO_PROOF, Outcome, Problem};
use super::session::Session;
use crate::assist::describe::describe;
use crate::assist::layout::indented;
use crate::terminal::{Stream, Style, harmless, layout, printer, say, width};
use crate::wording::filled;
use peri_kernel::Thm;
use peri_syntax::Span;
use peri_theories::explore::{Advice, Computed};
use peri_theories::show_counterexample;

/// More theorems than this are named without their statements.
const STATEMENTS_SHOWN: usize = 25;

pub fn show(session: &mut Session<'_>, name: Argument<'_>) -> Outcome {
    let description =
        session.ask(|scope| Ok(describe(session.loader, scope.context(), name.text().into(), layout())))?;
    say(&description.map_err(|error| Problem::Plain(error.to_string()))?);
    Ok(())
}

pub fn type_of(session: &mut Session<'_>, written: Argument<'_>) -> Outcome {
    let term = session.ask(|scope| scope.term(written.line, written.range))?;
    say(&format!("{} : {}", written.text(), printer(session.state.context.signature()).ty(term.ty())));
    Ok(())
}

pub fn evaluate(session: &mut Session<'_>, written: Argument<'_>) -> Outcome {
    let computed = session.ask(|scope| scope.value(written.line, written.range))?;
    let printer = printer(session.state.context.signature());
    let right_side = |equation: &Thm| equation.sides().map_or_else(|_| String::new(), |(_, right)| printer.term(right));
    say(&match computed {
        Computed::Proved(equation) => right_side(&equation),
        Computed::Unproved(value) => format!("{}\nThis is computed, but not proved.", printer.term(&value)),
        Computed::Simplified(equation) => {
            format!("No value is found. It is equal to\n{}", indented(&right_side(&equation)))
        }
    });
    Ok(())
}

pub fn find(session: &mut Session<'_>, wanted: Argument<'_>) -> Outcome {
    let rest = wanted.text().strip_prefix("--all ");
    let range = Span { start: wanted.range.end - rest.unwrap_or(wanted.text()).len(), ..wanted.range };
    let mut found = session.ask(|scope| Ok(Vec::from_iter(scope.find(wanted.line, range)?.into_iter().cloned())))?;
    let ordinary = found.partition_point(|theorem| !session.state.context.is_internal(theorem));
    let hidden = if rest.is_none() && ordinary > 0 { found.split_off(ordinary).len() } else { 0 };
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
    if hidden > 0 {
        say(&format!("The library's machinery has {hidden} more; `:find --all` shows them."));
    }
    Ok(())
}

pub fn advise(session: &mut Session<'_>, _: Argument<'_>) -> Outcome {
    let (_, proof) = session.state.proof.as_ref().ok_or(NO_PROOF)?;
    proof.goals().first().ok_or("no goals are left; type qed")?;
    say(&match session.ask(|scope| scope.advise())? {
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
