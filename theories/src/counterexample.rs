//! The wording of a counterexample.

use crate::chart::{Chart, wrapped};
use crate::signal::Signal;
use peri_kernel::{Kind, Name, Term};
use peri_syntax::Printer;
use peri_tactics::logic::{arguments, as_constant, as_forall, as_imp, as_not, head};
use peri_tactics::refute::{Actor, Counterexample, Ending, Part, Rival, Run, Witness};

const TRACE_WIDTH: usize = 90;

/// What fails, then one indented line for each thing that the reader needs in order to see it.
pub fn show_counterexample(printer: Printer<'_>, counterexample: &Counterexample) -> String {
    let types = counterexample.types.iter().map(|(variable, ty)| format!("'{variable} = {}", printer.ty(*ty)));
    let mut rows = vec![
        ("types", types.collect::<Vec<_>>().join(", ")),
        ("parameters", values(printer, &counterexample.parameters)),
    ];
    let signal = Signal::of(printer, counterexample);
    let mut lines = vec![match &counterexample.witness {
        Witness::Parameters if counterexample.parameters.is_empty() => "the claim evaluates to false".to_owned(),
        Witness::Parameters => "the claim fails for".to_owned(),
        Witness::Observation(variables) if is_triple(counterexample.negation.concl()) => {
            let (last, first): (Vec<_>, Vec<_>) =
                variables.iter().cloned().partition(|it| it.0.as_str().ends_with('\''));
            rows.push(("initial state", values(printer, &first)));
            if last.iter().any(|(name, _)| name.as_str() == "ok'") {
                "the program need not terminate: it can diverge from this state".to_owned()
            } else {
                rows.push(("final state", values(printer, &last)));
                "the postcondition fails: the program can end like this".to_owned()
            }
        }
        Witness::Observation(variables) => {
            rows.push(("observation", values(printer, variables)));
            "the claim fails at one observation".to_owned()
        }
        Witness::Run(run) => {
            rows.extend([
                ("initial state", values(printer, &run.initial)),
                ("trace", signal.as_ref().map_or_else(|| filled(printer.term(&run.trace)), |it| it.written(printer))),
            ]);
            let property = property_in(counterexample.negation.concl());
            if let Some(event) = forbidden_event(run) {
                rows.push(("event not allowed", printer.term(event)));
            } else if !matches!((property, &run.ending), (Some("trace_refines"), Ending::Offers(_))) {
                rows.push(ending(printer, &run.ending));
            }
            rows.extend(run.story.as_ref().and_then(|story| Some(rival(printer, run, story.rival.as_ref()?))));
            property.and_then(|it| property_headline(it, run.part)).map_or_else(|| headline(run), str::to_owned)
        }
    }];
    let chart = Chart::of(printer, counterexample);
    rows.extend(chart.iter().flat_map(Chart::hidden_events));
    for (label, text) in rows.into_iter().filter(|(_, text)| !text.is_empty()) {
        lines.push(format!("  {label}: {}", text.replace('\n', "\n    ")));
    }
    lines.extend(chart.iter().flat_map(Chart::table).map(|line| format!("    {line}")));
    lines.extend(signal.iter().flat_map(Signal::table).map(|line| format!("  {line}")));
    lines.join("\n")
}

/// The printer gives each event of a long trace a line of its own.
fn filled(trace: String) -> String {
    if !trace.contains('\n') {
        return trace;
    }
    wrapped(&Vec::from_iter(trace.lines().map(str::trim)).join(" "), TRACE_WIDTH).join("\n")
}

/// The name of the property or relation that the negated statement claims in the end.
fn property_in(negation: &Term) -> Option<&'static str> {
    let mut claim = as_not(negation)?;
    loop {
        claim = match (as_forall(claim).map(Term::kind), as_imp(claim)) {
            (Some(Kind::Abs(_, body)), _) | (_, Some((_, body))) => body,
            _ => return Some(as_constant(head(claim))?.name().as_str()),
        };
    }
}

fn is_triple(negation: &Term) -> bool {
    matches!(property_in(negation), Some("Hoare" | "Hoare_D"))
}

/// For the claims that are refuted as refinements which the user did not write.
fn property_headline(property: &str, part: Part) -> Option<&'static str> {
    Some(match (property, part) {
        ("trace_refines", Part::Peri) => "the implementation has this trace, and the specification does not",
        ("Deterministic", Part::Pre) => "the process is not deterministic: it can diverge like this",
        ("Deterministic", Part::Peri) => {
            "the process is not deterministic: it can wait like this, but also end or do an event that it refuses"
        }
        ("Deterministic", Part::Post) => {
            "the process is not deterministic: it can end like this, but also go on or end in another state"
        }
        ("Process", _) => "this is no process: given what it can do, a process could also get here",
        _ => return None,
    })
}

fn headline(run: &Run) -> String {
    let (actor, other) = match run.actor {
        Actor::Implementation => ("the implementation", "the specification"),
        Actor::Left => ("the left side", "the right side"),
        Actor::Right => ("the right side", "the left side"),
    };
    let (part, deed) = match run.part {
        Part::Pre => ("pre", "diverge"),
        Part::Peri if forbidden_event(run).is_some() => ("peri", "go on"),
        Part::Peri => ("peri", "wait"),
        Part::Post => ("post", "end"),
    };
    format!("the {part}condition fails: {actor} can {deed} like this, and {other} cannot")
}

/// The last event of a run that is wrong even though it refuses nothing.
fn forbidden_event(run: &Run) -> Option<&Term> {
    let Ending::Offers(events) = &run.ending else { return None };
    as_constant(events).filter(|constant| constant.name().as_str() == "UNIV")?;
    let rests = std::iter::successors(Some(&run.trace), |rest| arguments(rest).get(1).copied());
    rests.filter_map(|rest| arguments(rest).first().copied()).last()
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

fn rival(printer: Printer<'_>, run: &Run, rival: &Rival) -> (&'static str, String) {
    match rival {
        Rival::Doing(event) if run.part == Part::Peri => ("event both done and refused", printer.term(event)),
        Rival::Doing(event) => ("or else", format!("it does {}", printer.term(event))),
        Rival::Ending(state) if state.is_empty() => ("or else", "it ends".to_owned()),
        Rival::Ending(state) => ("or else", format!("it ends with {}", values(printer, state))),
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
