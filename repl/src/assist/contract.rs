//! An action's contract as text, one case a line: for `:calc` and an editor's hover.

use super::layout::Layout;
use peri_kernel::Term;
use peri_syntax::Signature;
use peri_syntax::terms::{any_part, arguments, as_var};

/// The label of each, and the connective between its cases, by name and as a symbol.
const PARTS: [(&str, &str, &str); 3] = [("pre ", "pred_and", "∧"), ("peri", "pred_or", "∨"), ("post", "pred_or", "∨")];

pub struct Line {
    /// What it starts with, if it is the first of a part.
    pub label: Option<&'static str>,
    pub text: String,
}

/// `contract` has the three parts, and then one round of each loop.
pub fn lines(signature: &Signature, layout: Layout, contract: &[Term]) -> Vec<Line> {
    let (printer, mut lines) = (layout.printer(signature).width(layout.width.saturating_sub(4)), Vec::new());
    for (position, part) in contract.iter().enumerate() {
        let (label, connective, symbol) = PARTS.get(position).copied().unwrap_or(("    ", "pred_or", "∨"));
        if let Some(number) = position.checked_sub(PARTS.len()).map(|index| index + 1) {
            let text = format!("loop{number}(s, t, s'): from s to s' by the trace t, in any number of such rounds:");
            lines.push(Line { label: None, text });
        }
        let cases = operands(signature, part, connective);
        for (index, case) in cases.iter().enumerate() {
            let symbol = printer.symbol(symbol);
            let gap = " ".repeat(symbol.chars().count());
            let lead = if index == 0 { format!(" {gap}") } else { format!("     {symbol}") };
            let text = printer.term(case).replace('\n', "\n         ");
            let is_loose = ["pred_implies", "pred_iff", "pred_all", "pred_ex", "pred_or"]
                .iter()
                .any(|it| signature.has_head(case, it));
            let text = if is_loose && cases.len() > 1 { format!("{lead} ({text})") } else { format!("{lead} {text}") };
            lines.push(Line { label: (index == 0).then_some(label), text });
        }
    }
    let is_endless = |sub: &Term| as_var(sub).is_some_and(|name| name.as_str().starts_with("endless"));
    if contract.len() > PARTS.len() && contract.iter().any(|part| any_part(part, is_endless)) {
        let text = "endless1(s): from s, rounds of loop1 without an event can go on for ever.".to_owned();
        lines.push(Line { label: None, text });
    }
    lines
}

fn operands<'t>(signature: &Signature, term: &'t Term, connective: &str) -> Vec<&'t Term> {
    match signature.has_head(term, connective) {
        true => arguments(term).into_iter().flat_map(|part| operands(signature, part, connective)).collect(),
        false => vec![term],
    }
}
