//! `:calc`: an action's contract.

use super::request::{Argument, Outcome};
use super::session::Session;
use crate::assist::contract::{Line, lines};
use crate::terminal::{Stream, Style, harmless, layout};

pub fn calc(session: &mut Session<'_>, written: Argument<'_>) -> Outcome {
    let signature = session.state.context.signature();
    if let Some(calculated) = session.ask(|scope| scope.calculate_program(written.line, written.range))? {
        super::programs::print_cases(signature, &calculated);
        return Ok(());
    }
    let contract =
        session.ask(|scope| scope.contract_and_rounds(&scope.action(written.line, written.range)?, written.range))?;
    for Line { label, text } in lines(session.state.context.signature(), layout(), &contract) {
        Stream::Out.line(&format!("{}{}", label.map_or(String::new(), |it| Style::Heading.on(it)), harmless(&text)));
    }
    Ok(())
}
