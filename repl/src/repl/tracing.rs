//! `:trace`, which runs a text as if typed and tells which rules it applied.

use super::request::{Argument, Outcome, is_command};
use super::session::Session;
use crate::logging;
use crate::terminal::say;
use crate::wording::filled;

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
