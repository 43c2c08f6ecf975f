//! The commands of a theory file. The batch checker and the REPL both go through [`Context::run`].

mod bounds;
mod declarations;
mod define;
mod refute;
mod run;
pub(crate) mod theorem;

pub use bounds::Options;
pub(crate) use bounds::reason_for_stopping;
pub(crate) use define::definition_name;
pub(crate) use run::Scrutiny;

use crate::proof::trail::{self, Role};
use crate::warnings::{Claim, take_allowances};
use crate::{Concern, Context, Origin, Report, Result, Warning, packages};
use peri_kernel::{Name, Term};
use peri_syntax::{ErrorKind, Parser, Span, nearest};

use peri_tactics::refute::Counterexample;

type Run = fn(&mut Command<'_>) -> Result<()>;

/// Each is run with the parser just past its keyword, and has its help in `commands.help`.
const COMMANDS: &[(&str, Run)] = &[
    ("def", define::def),
    ("theorem", theorem::theorem),
    ("lemma", theorem::theorem),
    ("instance", theorem::instance),
    ("refute", refute::refute),
    ("healthiness", crate::healthiness::healthiness),
    ("tactic", crate::proof::define_tactic),
    ("typedef", packages::typedef),
    ("recursive", packages::recursive),
    ("inductive", packages::inductive),
    ("process", packages::process::process),
    ("constructors", packages::constructors),
    ("datatype", packages::datatype),
    ("channels", packages::channels),
    ("state", packages::state),
    ("alphabet", packages::alphabet),
    ("type", declarations::abbreviation),
    ("notation", declarations::notation),
    ("overload", declarations::overload),
    ("application", declarations::application),
    ("class", declarations::class),
    ("variable", declarations::variable),
    ("attribute", declarations::attribute),
    ("opaque", declarations::opaque),
    ("rules", declarations::rule_set),
];

/// The rule sets that tactics look at. `rules` declares more.
#[rustfmt::skip]
const ATTRIBUTES: &[&str] = &[
    "simp", "auto", "ext", "split", "trans", "instance", "closure", "unrest", "healthy", "rel", "rel_search", "shape",
    "rdes", "rdes_unknown", "readable", "wp", "miniscope", "boolean_cases", "quantifier_steps", "surface_left", "surface_right",
    "unroll", "specimen", "pointwise", "compound", "rdes_parts", "tail_call", "rdes_lift", "healthiness_algebra",
    "internal", "weak",
];

/// These start items too, but whoever loads the file deals with them.
pub(crate) const HEADERS: [&str; 2] = ["theory", "import"];

pub(crate) fn is_command(word: &str) -> bool {
    keywords().any(|keyword| keyword == word)
}

pub(crate) fn keywords() -> impl Iterator<Item = &'static str> {
    HEADERS.into_iter().chain(COMMANDS.iter().map(|(keyword, _)| *keyword))
}

/// One item while it is being run.
pub(crate) struct Command<'a> {
    pub parser: Parser<'a>,
    /// Kept only if the command succeeds.
    pub context: Context,
    pub origin: Origin,
    pub scrutiny: Scrutiny,
    /// What the item declares, the main name first. They are marked as broken if it fails.
    pub names: Vec<Name>,
    /// What the item claims, once that is known, and the oracle tags under its proof.
    pub statement: Option<Term>,
    pub rests_on: Vec<Name>,
    pub assumes: Vec<Term>,
    /// Why the claim is false, if the item refutes it.
    pub counterexample: Option<Counterexample>,
    /// What to keep if the proof fails: the context with the claim taken on trust.
    pub fallback: Option<Context>,
    /// Of the theorems that the item derives, and the table that sums them up.
    pub reports: Vec<Report>,
    pub table: Vec<crate::healthiness::Row>,
    /// Those that only the command itself can notice, and the kinds that the item silences.
    pub warnings: Vec<Warning>,
    pub allowed: Vec<Concern>,
    /// The theorem that the item has proved, for asking whether it holds for a good reason.
    pub proved: Option<Claim>,
}

impl Command<'_> {
    /// Reads the name of something that the item declares.
    pub fn new_name(&mut self) -> Result<(Name, Span)> {
        let (name, span) = self.parser.name()?;
        self.names.push(name);
        Ok((name, span))
    }

    /// `[simp, closure]`, or nothing.
    pub fn attributes(&mut self) -> Result<Vec<Name>> {
        if !self.parser.eat("[") {
            return Ok(Vec::new());
        }
        let known: Vec<Name> =
            ATTRIBUTES.iter().map(|name| Name::new(name)).chain(self.context.knowledge.rule_set_names()).collect();
        let checked = |(name, span): (Name, Span)| match name.as_str() {
            // `closure` proves `♯` too.
            "unrest" => Ok("closure".into()),
            _ if known.contains(&name) => Ok(name),
            _ => {
                Err(ErrorKind::Unknown { what: "attribute", name, near: nearest(name, known.clone()) }.at(span).into())
            }
        };
        let written = self.parser.list_until("]", Parser::name)?;
        written.iter().for_each(|(name, span)| trail::role(*span, *name, Role::Attribute));
        written.into_iter().map(checked).collect()
    }

    /// For the outcome of elaborating what has been read so far. If the line goes on with something that
    /// is no name, the term was cut short there, and that is the mistake to report.
    pub fn unless_cut_short<T>(&self, outcome: Result<T>) -> Result<T> {
        let goes_on = !self.parser.at_end() && !self.parser.peek().starts_line && self.parser.name_at(0).is_none();
        outcome.map_err(|error| {
            if goes_on && !error.is_fatal() {
                self.parser.unexpected("an operator, or the end of the term").into()
            } else {
                error
            }
        })
    }

    fn dispatch(&mut self) -> Result<()> {
        let known = self.context.entry_count();
        let Some((_, run)) = COMMANDS.iter().find(|(keyword, _)| self.parser.eat(keyword)) else {
            let (Some(name), span) = (self.parser.name_at(0), self.parser.peek().span) else {
                return Err(self.parser.unexpected("a command").into());
            };
            // Most likely a misspelt keyword, so what uses the name after it is not to blame.
            self.names.extend(self.parser.name_at(1).filter(|_| !self.parser.peek_at(1).starts_line));
            let near = nearest(name, COMMANDS.iter().map(|(keyword, _)| Name::new(keyword)));
            return Err(ErrorKind::Unknown { what: "command", name, near }.at(span).into());
        };
        if let Err(limit) = peri_tactics::limits::admit_work() {
            self.names.extend(self.parser.name_at(0));
            return Err(crate::Mistake::Tactic(limit.into(), None).at(Span::default()));
        }
        self.allowed = take_allowances(&mut self.parser)?;
        run(self)?;
        self.context.place_new_types(known, &self.origin);
        Ok(self.parser.expect_end()?)
    }
}
