//! `:help`

use super::request::{Outcome, Problem};
use super::session::Command;
use crate::assist::symbols::SYMBOLS;
use crate::terminal::{Stream, Style, say};
use crate::wording::filled;
use peri_syntax::{ErrorKind, nearest};
use peri_theories::help::{Sort, topics};

const INTRODUCTION: &str = "\
Type whatever a theory file may hold. State a theorem without a proof to prove it step by step:
type one tactic a line, and then qed. Tab completes names, and turns \\sqsubseteq into its symbol.
Ctrl-C stops a tactic.
";

pub fn topic_names(commands: &[Command]) -> impl Iterator<Item = &'static str> {
    commands.iter().map(Command::name).chain(topics().into_iter().map(|topic| topic.name)).chain(["symbols"])
}

/// All that has this name, or with none, the overview.
pub fn print(commands: &[Command], wanted: &str) -> Outcome {
    let name = wanted.trim_start_matches(':').replace('-', "_");
    let own = commands.iter().filter(|command| command.name() == name);
    let own = own
        .map(|it| page(&format!(":{}", it.form), &format!("{}.\n{}", capitalised(it.summary), it.details), it.example));
    let others = topics().into_iter().filter(|topic| topic.name == name && !wanted.starts_with(':'));
    let pages: Vec<String> = own.chain(others.map(|topic| page(topic.form, &topic.text, &topic.example))).collect();
    match name.as_str() {
        "" => overview(commands),
        "symbols" => symbols(),
        _ if pages.is_empty() => {
            let near = nearest(name.as_str().into(), topic_names(commands).map(Into::into));
            return Err(Problem::Plain(ErrorKind::Unknown { what: "topic", name: wanted.into(), near }.to_string()));
        }
        _ => Stream::Out.line(&pages.join("\n\n")),
    }
    Ok(())
}

fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}

fn page(form: &str, text: &str, example: &str) -> String {
    let (text, example) = (text.trim().replace('\n', "\n  "), example.replace('\n', "\n    "));
    format!("{}\n  {text}\n  Example:\n    {example}", Style::Heading.on(form))
}

fn overview(commands: &[Command]) {
    say(INTRODUCTION);
    commands.iter().for_each(|command| say(&format!("  :{:<15} {}", command.form, command.summary)));
    say("");
    for (sort, heading) in [(Sort::Command, "Items:"), (Sort::Step, "Proof steps:"), (Sort::Tactic, "Tactics:")] {
        say(&filled(heading, topics().iter().filter(|topic| topic.sort == sort).map(|topic| topic.name.to_owned())));
    }
}

fn symbols() {
    say("Type a name and then Tab. The ASCII spellings are read as they are.");
    for (symbol, ascii, names) in SYMBOLS {
        say(&format!("  {symbol}  {ascii:<9} \\{}", names.join(" \\")));
    }
}
