//! The wording of a counterexample.

use peri_kernel::{Name, Term};
use peri_syntax::Printer;
use peri_tactics::logic::as_constant;
use peri_tactics::refute::{Actor, Counterexample, Ending, Part, Run, Witness};

/// What fails, then one indented line for each thing that the reader needs in order to see it.
pub fn show_counterexample(printer: Printer<'_>, counterexample: &Counterexample) -> String {
    let types = counterexample.types.iter().map(|(variable, ty)| format!("'{variable} = {}", printer.ty(*ty)));
    let mut rows = vec![
        ("types", types.collect::<Vec<_>>().join(", ")),
        ("parameters", values(printer, &counterexample.parameters)),
    ];
    let mut lines = vec![match &counterexample.witness {
        Witness::Parameters if counterexample.parameters.is_empty() => "the claim evaluates to false".to_owned(),
        Witness::Parameters => "the claim fails for".to_owned(),
        Witness::Observation(variables) => {
            rows.push(("observation", values(printer, variables)));
            "the claim fails at one observation".to_owned()
        }
        Witness::Run(run) => {
            rows.extend([("initial state", values(printer, &run.initial)), ("trace", printer.term(&run.trace))]);
            rows.push(ending(printer, &run.ending));
            headline(run)
        }
    }];
    for (label, text) in rows.into_iter().filter(|(_, text)| !text.is_empty()) {
        lines.push(format!("  {label}: {}", text.replace('\n', "\n    ")));
    }
    lines.join("\n")
}

fn headline(run: &Run) -> String {
    let (actor, other) = match run.actor {
        Actor::Implementation => ("the implementation", "the specification"),
        Actor::Left => ("the left side", "the right side"),
        Actor::Right => ("the right side", "the left side"),
    };
    let (part, deed) = match run.part {
        Part::Pre => ("pre", "diverge"),
        Part::Peri => ("peri", "wait"),
        Part::Post => ("post", "end"),
    };
    format!("the {part}condition fails: {actor} can {deed} like this, and {other} cannot")
}

fn ending(printer: Printer<'_>, ending: &Ending) -> (&'static str, String) {
    match ending {
        Ending::Diverges => ("then", "it diverges".to_owned()),
        Ending::Offers(events) if as_constant(events).is_some() => ("events offered", "none".to_owned()),
        Ending::Offers(events) => ("events offered", printer.term(events)),
        Ending::Waits(further) => ("it waits with", values(printer, further)),
        Ending::Ends(state) => ("final state", values(printer, state)),
    }
}

/// `x = 1, y = 2`
fn values(printer: Printer<'_>, named: &[(Name, Term)]) -> String {
    let one = |(name, value): &(Name, Term)| {
        let text = printer.term(value);
        if binds_loosely(&text) { format!("{name} = ({text})") } else { format!("{name} = {text}") }
    };
    named.iter().map(one).collect::<Vec<_>>().join(", ")
}

/// Whether the text has an operator outside all brackets that binds no more tightly than `=`.
fn binds_loosely(text: &str) -> bool {
    let mut depth = 0usize;
    text.split_whitespace().any(|word| {
        depth = (depth + word.matches(['(', '{']).count()).saturating_sub(word.matches([')', '}']).count());
        depth == 0 && ["=", "≠", "∧", "∨", "•", "!=", "/\\", "\\/", "@"].contains(&word)
    })
}
