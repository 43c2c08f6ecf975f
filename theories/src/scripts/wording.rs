//! Why an assertion fails, in CSPm's notation. It must not know terminals.

use crate::chart::{Chart, Column, Row, offering, told_apart};
use peri_cspm::{Claim, Property};
use peri_scripts::{Counterexample, Deed, Flaw, Standing};

#[derive(Clone, Debug, thiserror::Error)]
#[error("{headline}")]
pub struct Refutation {
    headline: String,
    /// There is none for a condition, or under `not`.
    pub counterexample: Option<Counterexample>,
}

/// What follows `can`.
fn deed(flaw: &Flaw) -> String {
    match flaw {
        Flaw::Does(event) | Flaw::Lacks(event) => format!("do {event}"),
        Flaw::Ends => "end".to_owned(),
        Flaw::Offers(events) if events.is_empty() => "deadlock".to_owned(),
        Flaw::Offers(_) => "wait with only these events on offer".to_owned(),
        Flaw::Diverges => "diverge".to_owned(),
    }
}

fn headline(claim: &Claim, Counterexample { flaw, rival, .. }: &Counterexample) -> String {
    let deed = deed(flaw);
    match (claim, flaw, rival) {
        (Claim::Refines { .. }, ..) => {
            format!("after this trace the implementation can {deed}, and the specification cannot")
        }
        (_, Flaw::Offers(_), Some(Flaw::Does(event))) => {
            format!("after this trace the process can both do and refuse {event}")
        }
        (_, _, Some(_)) => format!("after this trace the process can {deed}, and it can also end"),
        (_, Flaw::Lacks(_), _) => format!("after this trace the process cannot {deed}"),
        (Claim::HasTrace { .. }, ..) => format!("after this trace the process can {deed}, instead of going on"),
        _ => format!("after this trace the process can {deed}"),
    }
}

impl Refutation {
    pub(crate) fn new(claim: &Claim, negated: bool, counterexample: Option<Counterexample>) -> Refutation {
        let headline = match (&counterexample, claim) {
            (Some(found), _) => headline(claim, found),
            (None, Claim::Holds(_)) => format!("the condition is {negated}"),
            (None, Claim::Refines { .. }) => "the refinement holds".to_owned(),
            (None, Claim::HasTrace { .. }) => "the process has the trace".to_owned(),
            (None, Claim::Is { property: Property::DeadlockFree, .. }) => "the process is deadlock free".to_owned(),
            (None, Claim::Is { property: Property::DivergenceFree, .. }) => "the process is divergence free".to_owned(),
            (None, Claim::Is { property: Property::Deterministic, .. }) => "the process is deterministic".to_owned(),
        };
        Refutation { headline, counterexample }
    }

    /// One indented line for each thing that the reader needs in order to see the fault.
    pub(crate) fn details(&self) -> Option<String> {
        let found = self.counterexample.as_ref()?;
        let mut rows = vec![("trace", format!("<{}>", found.trace.join(", ")))];
        match &found.flaw {
            Flaw::Does(event) if found.rival.is_none() => rows.push(("event not allowed", event.clone())),
            Flaw::Offers(events) => rows.push(("events offered", format!("{{{}}}", events.join(", ")))),
            _ => {}
        }
        let chart = chart(found);
        rows.extend(chart.hidden_events());
        let labelled = rows.into_iter().filter(|(_, text)| !text.is_empty());
        let lines = labelled.map(|(label, text)| format!("  {label}: {}", text.replace('\n', "\n    ")));
        Some(Vec::from_iter(lines.chain(chart.table().iter().map(|line| format!("    {line}")))).join("\n"))
    }
}

fn chart(Counterexample { story, .. }: &Counterexample) -> Chart {
    let names = told_apart(story.components.iter().map(|component| component.name.clone()).collect());
    let columns = story.components.iter().zip(names).map(|(component, name)| Column {
        name,
        standing: match &component.standing {
            None => Vec::new(),
            Some(Standing::Ended) => vec!["has ended".to_owned()],
            Some(Standing::Offers(events)) => offering(events, String::clone),
        },
    });
    let row = |deed: &Deed| Row { event: deed.event.clone(), is_hidden: deed.is_hidden, doers: deed.doers.clone() };
    let [rows, cycle] = [&story.deeds, &story.cycle].map(|deeds| deeds.iter().map(row).collect());
    Chart { columns: columns.collect(), rows, cycle }
}
