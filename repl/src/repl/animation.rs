//! `:animate`: showing what an action offers, and taking the user's choice.

use super::programs::{print_paths, values};
use super::request::{Argument, HOW_TO_GO_ON, Outcome, Problem};
use super::session::{Session, State};
use crate::terminal::{printer, say};
use peri_kernel::Term;
use peri_syntax::Printer;
use peri_syntax::terms::free_vars;
use peri_theories::explore::{Animation, Choice, Stop};

pub fn start(session: &mut Session<'_>, written: Argument<'_>) -> Outcome {
    if let Some(files) = session.script.clone() {
        return super::scripts::animate(session, &files, written);
    } else if let Some(paths) = session.ask(|scope| scope.run_program(written.line, written.range))? {
        print_paths(session.state.context.signature(), &paths);
        return Ok(());
    } else if let Some(steps) = session.ask(|scope| scope.replay(written.line, written.range))? {
        replay(session, steps);
        return Ok(());
    }
    let animation = session.ask(|scope| scope.animate(written.line, written.range))?;
    if advance(session, animation) {
        say(HOW_TO_GO_ON);
    }
    Ok(())
}

/// Goes to the end of a counterexample, with a step of `:undo` for each of its events.
fn replay(session: &mut Session<'_>, mut steps: Vec<Animation>) {
    let Some(last) = steps.pop() else { return };
    let has_events = !steps.is_empty();
    for step in steps {
        session.advance(State { animation: Some(step), ..session.state.clone() });
    }
    match advance(session, last) {
        true => say(HOW_TO_GO_ON),
        false if has_events => say(":undo goes back by one event."),
        false => {}
    }
}

pub fn choose(session: &mut Session<'_>, animation: &Animation, written: Argument<'_>) -> Outcome {
    let (printer, options) = (printer(animation.context().signature()), session.loader.options());
    let events = match written.text().parse::<usize>() {
        _ if written.text().is_empty() => return Ok(()),
        Ok(number) => {
            let choice = number
                .checked_sub(1)
                .and_then(|index| animation.offers.get(index))
                .ok_or("no event has this number")?;
            if !free_vars(&choice.event).is_empty() {
                return Err(Problem::Plain(format!(
                    "type `{}` with values for its variables",
                    printer.term(&choice.event)
                )));
            }
            vec![choice.event.clone()]
        }
        Err(_) => options.bound(|| match animation.event(written.line, written.range) {
            Ok(event) => Ok(vec![event]),
            Err(error) => animation.events(written.line, written.range).ok_or(error),
        })?,
    };
    let mut steps = options.bound(|| animation.follow(&events))?;
    if let Some(event) = events.get(steps.len()) {
        let taken = joined(printer, &events[..steps.len()], ", ");
        let after = if steps.is_empty() { String::new() } else { format!(" after ⟨{taken}⟩") };
        return Err(Problem::Plain(format!("`{}` is not on offer{after}", printer.term(event))));
    }
    advance(session, steps.pop().unwrap_or_else(|| animation.clone()));
    Ok(())
}

/// Gives whether the animation goes on.
fn advance(session: &mut Session<'_>, animation: Animation) -> bool {
    print(&animation);
    let goes_on = !animation.offers.is_empty();
    session.advance(State { animation: goes_on.then_some(animation), ..session.state.clone() });
    session.latest = None;
    goes_on
}

pub fn print(animation: &Animation) {
    let printer = printer(animation.context().signature());
    if !animation.trace.is_empty() {
        say(&format!("trace: ⟨{}⟩", joined(printer, &animation.trace, ", ")));
    }
    for (index, state) in animation.states.iter().filter(|state| !state.is_empty()).enumerate() {
        say(&format!("{} {}", if index == 0 { "state:" } else { "    or" }, values(printer, state)));
    }
    for (index, choice) in animation.offers.iter().enumerate() {
        say(&format!("  {}. {}", index + 1, offer(printer, choice)));
    }
    let is_certain = animation.offers.is_empty() && animation.stops.len() == 1;
    for (stop, conditions) in &animation.stops {
        let (verb, state) = match stop {
            Stop::Termination(state) if state.is_empty() => ("terminate", String::new()),
            Stop::Termination(state) => ("terminate", format!(" with {}", values(printer, state))),
            Stop::Deadlock => ("deadlock", String::new()),
            Stop::Divergence => ("diverge", String::new()),
        };
        let verb = if is_certain { format!("{verb}s") } else { format!("may {verb}") };
        say(&format!("The action {verb}{state}{}.", provided(printer, conditions)));
    }
    if animation.offers.is_empty() && animation.stops.is_empty() {
        say("The action is miraculous: nothing can be observed of it from here.");
    }
}

fn offer(printer: Printer<'_>, choice: &Choice) -> String {
    let others: Vec<Term> = free_vars(&choice.event).into_iter().filter(|x| !choice.inputs.contains(x)).collect();
    let quantified =
        [("any", &choice.inputs), ("some", &others)].into_iter().filter(|(_, unknowns)| !unknowns.is_empty());
    let quantified: String =
        quantified.map(|(word, unknowns)| format!(" for {word} {}", joined(printer, unknowns, ", "))).collect();
    let doubt = if choice.may_be_refused { " (may be refused)" } else { "" };
    format!("{}{quantified}{}{doubt}", printer.term(&choice.event), provided(printer, &choice.conditions))
}

fn provided(printer: Printer<'_>, conditions: &[Term]) -> String {
    if conditions.is_empty() { String::new() } else { format!(", if {}", joined(printer, conditions, " and ")) }
}

fn joined(printer: Printer<'_>, terms: &[Term], separator: &str) -> String {
    terms.iter().map(|term| printer.term(term)).collect::<Vec<_>>().join(separator)
}
