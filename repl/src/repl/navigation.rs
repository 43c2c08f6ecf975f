//! Moving back and forth through the work: `:undo`, `:abort`, `:resume` and `:skip`.

use super::document::Passage;
use super::request::{Argument, NO_PROOF, Outcome};
use super::session::{Session, State};
use super::{animation, scripts};
use crate::assist::words::name_in;
use crate::terminal::say;

pub fn undo(session: &mut Session<'_>, _: Argument<'_>) -> Outcome {
    session.state = session.earlier.pop().ok_or("there is nothing to undo")?;
    session.latest = None;
    match &session.state {
        State { animation: Some(running), .. } => animation::print(running),
        State { walk: Some(running), .. } => scripts::print(running),
        State { proof: Some(_), .. } => session.show_goals(),
        _ => say("undone"),
    }
    Ok(())
}

pub fn abort(session: &mut Session<'_>, _: Argument<'_>) -> Outcome {
    if session.state.animation.is_some() || session.state.walk.is_some() {
        session.advance(State { animation: None, walk: None, ..session.state.clone() });
        return Ok(());
    }
    let (_, proof) = session.state.proof.as_ref().ok_or(NO_PROOF)?;
    say(&format!("The proof of {} is given up.", name_in(&proof.script())));
    if let Some(next) = session.state.document.ahead.last() {
        say(&format!("The items from {} on have not been run; :resume runs them.", next.name()));
    }
    session.advance(State { proof: None, ..session.state.clone() });
    session.latest = None;
    Ok(())
}

pub fn resume(session: &mut Session<'_>, _: Argument<'_>) -> Outcome {
    let mut state = session.state.clone();
    let script = state.aside.pop();
    if state.proof.is_some() {
        return Err("a proof is open; finish it or :abort it first".into());
    } else if script.is_none() && state.document.ahead.is_empty() {
        return Err("no proof has been set aside".into());
    }
    session.advance(state);
    match script {
        Some(script) => reopen(session, &script),
        None => session.run_ahead(),
    }
    Ok(())
}

/// The steps of a proof that was set aside are run again, since the context has changed.
fn reopen(session: &mut Session<'_>, script: &str) {
    let opens = |passage: Passage| session.open(&passage, passage.body().lines().next().unwrap_or(""));
    if !Passage::typed(script).is_some_and(opens) {
        session.enter(script, 1, false);
    }
}

pub fn skip(session: &mut Session<'_>, _: Argument<'_>) -> Outcome {
    let Some(passage) = session.state.document.ahead.last().cloned() else {
        say("No item of a file is waiting.");
        return Ok(());
    };
    let (next, reports) = session.run_passage(&session.state.context, &passage, session.state.document.after_next());
    session.advance(State { proof: None, ..session.state.clone() });
    session.pass(next, reports.iter().all(|report| report.status.holds()));
    session.latest = None;
    session.run_ahead();
    Ok(())
}
