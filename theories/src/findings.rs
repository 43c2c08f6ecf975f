//! What inference has found, as text that can be pasted into the proof. It must not know how it was found.

use peri_syntax::Printer;
use peri_syntax::terms::as_var;
use peri_tactics::findings::{Claim, Finding};

/// A line such as `invariant: x' ≤ n'` for each finding that has a label.
pub fn show_findings(printer: Printer<'_>, findings: &[Finding]) -> Vec<String> {
    let mut lines = Vec::new();
    for Finding { label, claims } in findings.iter().filter(|finding| !finding.label.is_empty()) {
        let claims = Vec::from_iter(claims.iter().map(|claim| show_claim(printer, claim).replace('\n', "\n    ")));
        let is_long = claims.len() > 1 && claims.iter().map(|claim| claim.chars().count()).sum::<usize>() > 60;
        let gap = if is_long { "\n    " } else { " " };
        let listed = claims.join(&format!(",{gap}"));
        let line = if claims.is_empty() { label.clone() } else { format!("{label}:{gap}{listed}") };
        lines.extend((!lines.contains(&line)).then_some(line));
    }
    lines
}

fn show_claim(printer: Printer<'_>, Claim { bound, owner, locals, term }: &Claim) -> String {
    let dot = printer.symbol("•");
    let declared = |x: &peri_kernel::Term| {
        format!("{} : {}", as_var(x).map_or("", |name| name.as_str().trim_end_matches('\'')), printer.ty(x.ty()))
    };
    let blocks: String = locals.iter().map(|x| format!("var {} {dot} ", declared(x))).collect();
    let Some(owner) = owner else { return format!("{blocks}{}", printer.term(term)) };
    let variables = Vec::from_iter(bound.iter().map(declared)).join(", ");
    let quantifier =
        if bound.is_empty() { String::new() } else { format!("{} {variables} {dot} ", printer.symbol("∀")) };
    format!("{quantifier}in_loop({}, {blocks}{})", printer.term(owner), printer.term(term))
}
