//! `:calc`: an action's contract, one case a line.

use super::request::{Argument, Outcome};
use super::session::Session;
use crate::terminal::{Stream, Style, harmless, printer, say, width};
use peri_kernel::Term;
use peri_syntax::Signature;
use peri_syntax::terms::{any_part, arguments, as_var};

/// The label of each, and the connective between its cases, by name and as a symbol.
const PARTS: [(&str, &str, &str); 3] = [("pre ", "pred_and", "∧"), ("peri", "pred_or", "∨"), ("post", "pred_or", "∨")];

pub fn calc(session: &mut Session<'_>, written: Argument<'_>) -> Outcome {
    let signature = session.state.context.signature();
    let contract =
        session.ask(|scope| scope.contract_and_rounds(&scope.action(written.line, written.range)?, written.range))?;
    for (position, part) in contract.iter().enumerate() {
        let (label, connective, symbol) = PARTS.get(position).copied().unwrap_or(("    ", "pred_or", "∨"));
        if let Some(number) = position.checked_sub(PARTS.len()).map(|index| index + 1) {
            say(&format!("loop{number}(s, t, s'): from s to s' by the trace t, in any number of such rounds:"));
        }
        let cases = operands(signature, part, connective);
        for (index, case) in cases.iter().enumerate() {
            let symbol = printer(signature).symbol(symbol);
            let gap = " ".repeat(symbol.chars().count());
            let lead =
                if index == 0 { format!("{} {gap}", Style::Heading.on(label)) } else { format!("     {symbol}") };
            let text =
                harmless(&printer(signature).width(width().saturating_sub(4)).term(case)).replace('\n', "\n         ");
            let is_loose = ["pred_implies", "pred_iff", "pred_all", "pred_ex", "pred_or"]
                .iter()
                .any(|it| signature.has_head(case, it));
            Stream::Out.line(&if is_loose && cases.len() > 1 {
                format!("{lead} ({text})")
            } else {
                format!("{lead} {text}")
            });
        }
    }
    let is_endless = |sub: &Term| as_var(sub).is_some_and(|name| name.as_str().starts_with("endless"));
    if contract.len() > PARTS.len() && contract.iter().any(|part| any_part(part, is_endless)) {
        say("endless1(s): from s, rounds of loop1 without an event can go on for ever.");
    }
    Ok(())
}

fn operands<'t>(signature: &Signature, term: &'t Term, connective: &str) -> Vec<&'t Term> {
    match signature.has_head(term, connective) {
        true => arguments(term).into_iter().flat_map(|part| operands(signature, part, connective)).collect(),
        false => vec![term],
    }
}
