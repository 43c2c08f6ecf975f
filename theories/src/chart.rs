//! The story of a counterexample in words, for a table or a sequence chart. It must not know terminals or pages.

use peri_kernel::Term;
use peri_syntax::Printer;
use peri_tactics::refute::{Counterexample, Deed, Standing, Witness};
use unicode_width::UnicodeWidthStr;

/// A list in the table keeps this many of its last events.
const MOST_EVENTS: usize = 40;
/// The columns for a list in the table, and for one on a line of its own.
const WIDEST_CELL: usize = 44;
const WIDEST_LIST: usize = 72;
/// A name or an event is shown in outline past this many parts.
const MOST_PARTS: usize = 200;
/// Wide enough that no event or name is broken into lines.
const ONE_LINE: usize = 10_000;

pub struct Chart {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// The hidden events that can then go round for ever.
    pub cycle: Vec<Row>,
}

/// A component.
pub struct Column {
    pub name: String,
    /// If the fault is a wait: a word or two on what it does in the end, and then the events that it offers.
    pub standing: Vec<String>,
}

/// An event.
pub struct Row {
    pub event: String,
    pub is_hidden: bool,
    /// The columns that took part, in order, each with its own name for the event.
    pub doers: Vec<(usize, String)>,
}

impl Chart {
    /// `None` unless the counterexample is a run through the states of a system.
    pub fn of(printer: Printer<'_>, counterexample: &Counterexample) -> Option<Chart> {
        let Witness::Run(run) = &counterexample.witness else { return None };
        let story = run.story.as_ref()?;
        let text = |term: &Term| printer.width(ONE_LINE).within(MOST_PARTS).term(term);
        let row = |deed: &Deed| Row {
            event: text(&deed.event),
            is_hidden: deed.is_hidden,
            doers: deed.doers.iter().map(|(column, event)| (*column, text(event))).collect(),
        };
        let standing = |standing: &Standing| match standing {
            Standing::Ended => vec!["has ended".to_owned()],
            Standing::Offers(events) => offering(events, text),
        };
        let names = told_apart(story.components.iter().map(|component| component.name.as_ref().map(text)).collect());
        let columns = story.components.iter().zip(names).map(|(component, name)| Column {
            name,
            standing: component.standing.as_ref().map(standing).unwrap_or_default(),
        });
        let [rows, cycle] = [&story.deeds, &story.cycle].map(|deeds| deeds.iter().map(row).collect());
        Some(Chart { columns: columns.collect(), rows, cycle })
    }

    /// What the trace leaves out, as labels and texts. A text may be empty.
    pub(crate) fn hidden_events(&self) -> [(&'static str, String); 2] {
        let has_hidden = self.rows.iter().any(|row| row.is_hidden);
        let all = self.rows.iter().filter(|_| has_hidden).map(|row| row.marked(&row.event));
        let cycle = self.cycle.iter().map(|row| row.marked(&row.event));
        [("with hidden events", listed(all)), ("cycle of hidden events", listed(cycle))]
            .map(|(label, list)| (label, wrapped(&list, WIDEST_LIST).join("\n")))
    }

    /// A line for each component, under a heading. One component alone needs none.
    pub(crate) fn table(&self) -> Vec<String> {
        if self.columns.len() < 2 {
            return Vec::new();
        }
        let mut lines = vec![["component", "did", "then repeats", "and now"].map(str::to_owned)];
        for (position, column) in self.columns.iter().enumerate() {
            let own = |rows: &[Row]| listed(rows.iter().filter_map(|row| row.as_done_by(position)));
            let standing = column.standing.split_first().map(|(verb, events)| format!("{verb} {}", events.join(", ")));
            lines.push([column.name.clone(), own(&self.rows), own(&self.cycle), standing.unwrap_or_default()]);
        }
        aligned(&lines)
    }
}

impl Row {
    /// A hidden event stands in brackets.
    pub fn marked(&self, event: &str) -> String {
        if self.is_hidden { format!("({event})") } else { event.to_owned() }
    }

    fn as_done_by(&self, column: usize) -> Option<String> {
        self.doers.iter().find(|(doer, _)| *doer == column).map(|(_, event)| self.marked(event))
    }
}

/// The standing of a component that waits.
pub(crate) fn offering<T>(events: &[T], text: impl Fn(&T) -> String) -> Vec<String> {
    let more = events.len().checked_sub(MOST_EVENTS + 1).map(|count| format!("{} more", count + 1));
    let last = more.or_else(|| events.is_empty().then(|| "nothing".to_owned()));
    ["offers".to_owned()].into_iter().chain(events.iter().take(MOST_EVENTS).map(text)).chain(last).collect()
}

/// Components that have no name, or the same, are numbered.
pub(crate) fn told_apart(names: Vec<Option<String>>) -> Vec<String> {
    let one = |position: usize| {
        let namesakes = |among: &[Option<String>]| among.iter().filter(|other| **other == names[position]).count();
        match &names[position] {
            None => format!("part {}", position + 1),
            Some(name) if namesakes(&names) == 1 => name.clone(),
            Some(name) => format!("{name} #{}", namesakes(&names[..=position])),
        }
    };
    (0..names.len()).map(one).collect()
}

fn listed(events: impl Iterator<Item = String>) -> String {
    let events = Vec::from_iter(events);
    match events.len().saturating_sub(MOST_EVENTS) {
        0 | 1 => events.join(", "),
        skipped => format!("{skipped} events, then {}", events[skipped..].join(", ")),
    }
}

/// A list, broken after its commas into lines that fit if they can.
pub(crate) fn wrapped(list: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in list.split_inclusive(", ") {
        match lines.last_mut() {
            Some(line) if line.width() + item.trim_end().width() <= width => *line += item,
            _ => lines.push(item.to_owned()),
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}

/// Leaves out the columns that have nothing under their heading. All cells but the first of a row may be broken.
fn aligned<const N: usize>(rows: &[[String; N]]) -> Vec<String> {
    let filled = Vec::from_iter((0..N).filter(|column| rows.iter().skip(1).any(|row| !row[*column].is_empty())));
    let cell = |row: &[String; N], column: usize| match &row[column][..] {
        "" => vec!["-".to_owned()],
        name if column == 0 => vec![name.to_owned()],
        list => wrapped(list, WIDEST_CELL),
    };
    let widest = |column| rows.iter().flat_map(|row| cell(row, column)).map(|line| line.width()).max().unwrap_or(0);
    let (widths, mut lines) = (Vec::from_iter(filled.iter().copied().map(widest)), Vec::new());
    for row in rows {
        let cells = Vec::from_iter(filled.iter().map(|column| cell(row, *column)));
        for depth in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            let texts = cells.iter().map(|cell| cell.get(depth).map_or("", String::as_str));
            let padded =
                texts.zip(&widths).map(|(text, width)| format!("{text}{}", " ".repeat(width - text.width() + 3)));
            lines.push(padded.collect::<String>().trim_end().to_owned());
        }
    }
    lines
}
