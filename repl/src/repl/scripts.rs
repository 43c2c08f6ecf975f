//! The REPL on a CSPm script: the values of its expressions, and `:animate`.

use super::request::{Argument, HOW_TO_GO_ON, Outcome, Problem};
use super::session::{Session, State};
use crate::terminal::{harmless, say};
use peri_theories::scripts::{Failure, ScriptFiles, Stop, Walk};

/// Runs `work` under the limits of an item.
fn bounded<T>(
    session: &Session<'_>,
    files: &ScriptFiles,
    work: impl FnOnce() -> Result<T, Failure>,
) -> Result<T, Problem> {
    session.loader.options().bound(work).map_err(|failure| Problem::Plain(files.placed(&failure)))
}

pub fn animate(session: &mut Session<'_>, files: &ScriptFiles, written: Argument<'_>) -> Outcome {
    let walk = bounded(session, files, || Walk::start(&files.script, written.text()))?;
    if advance(session, walk) {
        say(HOW_TO_GO_ON);
    }
    Ok(())
}

/// Takes a line that is no command: the next events of the animation, or else an expression.
pub fn line(session: &mut Session<'_>, files: &ScriptFiles, text: &str) -> Outcome {
    let Some(mut walk) = session.state.walk.clone().filter(|_| !text.is_empty()) else {
        if !text.is_empty() && !text.starts_with("--") {
            say(&harmless(&bounded(session, files, || files.value(text))?));
        }
        return Ok(());
    };
    let events = match text.parse::<usize>() {
        Ok(number) => {
            let offer = number.checked_sub(1).and_then(|index| walk.offers.get(index));
            vec![offer.ok_or("no event has this number")?.name.clone()]
        }
        Err(_) => bounded(session, files, || walk.events(text))?,
    };
    for (position, event) in events.iter().enumerate() {
        walk = bounded(session, files, || walk.take(event))?.ok_or_else(|| {
            let after =
                if position == 0 { String::new() } else { format!(" after <{}>", events[..position].join(", ")) };
            Problem::Plain(format!("`{event}` is not on offer{after}"))
        })?;
    }
    advance(session, walk);
    Ok(())
}

/// Gives whether the animation goes on.
fn advance(session: &mut Session<'_>, walk: Walk) -> bool {
    print(&walk);
    let goes_on = !walk.offers.is_empty();
    session.advance(State { walk: goes_on.then_some(walk), ..session.state.clone() });
    goes_on
}

pub fn print(walk: &Walk) {
    if !walk.trace.is_empty() {
        say(&harmless(&format!("trace: <{}>", walk.trace.join(", "))));
    }
    for (index, offer) in walk.offers.iter().enumerate() {
        let doubt = if offer.may_be_refused { " (may be refused)" } else { "" };
        say(&harmless(&format!("  {}. {}{doubt}", index + 1, offer.name)));
    }
    let is_certain = walk.offers.is_empty() && walk.stops.len() == 1;
    for stop in &walk.stops {
        let verb = match stop {
            Stop::Termination => "terminate",
            Stop::Deadlock => "deadlock",
            Stop::Divergence => "diverge",
        };
        say(&if is_certain { format!("The process {verb}s.") } else { format!("The process may {verb}.") });
    }
}
