//! The parts of a theory, and the table that says what became of each. It must not know how a part is proved.

use crate::show_counterexample;
use peri_kernel::{Name, Term};
use peri_syntax::Printer;
use peri_tactics::refute::Counterexample;

/// What `healthiness` sets out to prove, in the order of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// That the conditions of a composition commute, and so that each of them holds.
    Commute,
    Idem,
    Mono,
    Continuous,
    Top,
    Bot,
    /// The laws of the theory's bounds and fixed points.
    Lattice,
    Seq,
    Choice,
    Join,
    Cond,
    Unit,
}

impl Part {
    pub(super) const ALL: [Part; 12] = {
        use Part::*;
        [Commute, Idem, Mono, Continuous, Top, Bot, Lattice, Seq, Choice, Join, Cond, Unit]
    };
    pub(super) const CLOSURE: [Part; 5] = [Part::Seq, Part::Choice, Part::Join, Part::Cond, Part::Unit];

    /// What a clause calls it.
    pub fn word(self) -> &'static str {
        match self {
            Part::Commute => "commute",
            Part::Idem => "idem",
            Part::Mono => "mono",
            Part::Continuous => "continuous",
            Part::Top => "top",
            Part::Bot => "bot",
            Part::Lattice => "lattice",
            Part::Seq => "seq",
            Part::Choice => "choice",
            Part::Join => "join",
            Part::Cond => "cond",
            Part::Unit => "II",
        }
    }

    pub(super) fn theorem_name(self, condition: Name) -> Name {
        let closed = if Part::CLOSURE.contains(&self) { "_closed" } else { "" };
        Name::new(&format!("{condition}_{}{closed}", self.word()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved,
    Refuted,
    /// Neither a proof nor a counterexample was found.
    Open,
    /// The declaration asked for it, and its proof failed.
    Failed,
    /// It rests on `sorry`, or on something that failed.
    Unfinished,
    Skipped,
}

impl Verdict {
    pub fn word(self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Refuted => "refuted",
            Verdict::Open => "open",
            Verdict::Failed => "failed",
            Verdict::Unfinished => "unfinished",
            Verdict::Skipped => "skipped",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub part: Part,
    pub verdict: Verdict,
    /// The theorems that the part gave, the main one first.
    pub theorems: Vec<Name>,
    pub statement: Option<Term>,
    pub counterexample: Option<Counterexample>,
}

/// Wide enough to keep a statement on one line.
const WIDTH: usize = 1 << 24;

impl Row {
    pub(super) fn new(part: Part, verdict: Verdict) -> Row {
        Row { part, verdict, theorems: Vec::new(), statement: None, counterexample: None }
    }

    /// The row as people read it: one line, with any counterexample under it.
    pub fn show(&self, printer: Printer<'_>) -> String {
        let printer = printer.width(WIDTH);
        let statement = self.statement.as_ref().map(|statement| printer.term(statement));
        let about = match (&self.theorems[..], statement) {
            ([], statement) => statement.unwrap_or_default(),
            ([first, ..], Some(statement)) => format!("{first} : {statement}"),
            ([first, others @ ..], None) => format!("{first} and {} more", others.len()),
        };
        let mut text = format!("  {:<11} {:<10} {about}", self.part.word(), self.verdict.word()).trim_end().to_owned();
        for line in self.counterexample.iter().map(|it| show_counterexample(printer, it)).collect::<String>().lines() {
            text += &format!("\n{:25}{line}", "");
        }
        text
    }
}
