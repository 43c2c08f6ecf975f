//! `:calc`: an action's contract, one case a line.

use super::request::{Argument, Outcome};
use super::session::Session;
use crate::terminal::{Stream, Style, harmless, printer, say, width};
use peri_kernel::Term;
use peri_syntax::Signature;
use peri_syntax::terms::{any_part, arguments};

pub fn calc(session: &mut Session<'_>, written: Argument<'_>) -> Outcome {
    let signature = session.state.context.signature();
    let contract = session.ask(|scope| scope.contract(&scope.action(written.line, written.range)?, written.range))?;
    let layouts = [("pre ", "pred_and", "∧"), ("peri", "pred_or", "∨"), ("post", "pred_or", "∨")];
    for (part, (label, connective, symbol)) in contract.iter().zip(layouts) {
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
    if contract.iter().any(|part| any_part(part, |sub| signature.has_head(sub, "rounds"))) {
        say("rounds(e, s, r, t, s', r'): any number of rounds e lead from the state s to s' by the trace t.");
    }
    Ok(())
}

fn operands<'t>(signature: &Signature, term: &'t Term, connective: &str) -> Vec<&'t Term> {
    match signature.has_head(term, connective) {
        true => arguments(term).into_iter().flat_map(|part| operands(signature, part, connective)).collect(),
        false => vec![term],
    }
}
