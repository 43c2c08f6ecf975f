//! Scripts as a checker meets them: what they evaluate to, and what is said of the faulty ones.

mod assertions;
mod faults;
mod files;
mod processes;
mod translation;
mod types;
mod values;

use peri_budgets::limits::with_limits;
use peri_cspm::{Error, Evaluator, NoFiles, Script};

const EFFORT: u64 = 3_000_000;

fn load(text: &str) -> Script {
    Script::load("test.csp".as_ref(), text, &NoFiles)
}

/// For a script with no error.
#[track_caller]
fn evaluator(text: &str) -> Evaluator {
    let script = load(text);
    assert_eq!(errors(&script), [""; 0]);
    Evaluator::new(&script)
}

/// The text at fault, and the message.
fn placed(text: &str, error: &Error) -> String {
    format!("{} :: {error}", &text[error.span.range()])
}

fn errors(script: &Script) -> Vec<String> {
    script.errors().iter().map(|error| placed(&script.source(error.span.file).text, error)).collect()
}

/// A value, or the top of a process, or the error.
fn shown(evaluator: &mut Evaluator, text: &str) -> String {
    let outcome = with_limits(None, Some(EFFORT), || match evaluator.parse(text)? {
        process if evaluator.is_process(process) => {
            evaluator.process(process).and_then(|it| evaluator.resolve(it)).map(|it| evaluator.process_text(it))
        }
        value => evaluator.show(value),
    });
    outcome.unwrap_or_else(|error| placed(&evaluator.source(error.span.file).text, &error))
}

/// Each line of the table is an expression, `~>`, and what `answer` says of it.
#[track_caller]
fn holds(table: &str, mut answer: impl FnMut(&str) -> String) {
    let rows = table.lines().filter(|it| !it.trim().is_empty()).map(|it| it.split_once("~>").expect("a row has `~>`"));
    let answers = rows.map(|(question, expected)| (question.trim(), expected.trim(), answer(question.trim())));
    let wrong: Vec<_> = answers.filter(|it| it.1 != it.2).map(|it| format!("{} ~> {}", it.0, it.2)).collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[track_caller]
fn evaluates(script: &str, table: &str) {
    let mut evaluator = evaluator(script);
    holds(table, |text| shown(&mut evaluator, text));
}
