//! `:calc` and `:animate` for a sequential program.

use crate::terminal::{Stream, Style, harmless, printer, say, width};
use peri_kernel::{Name, Term};
use peri_syntax::{Printer, Signature};
use peri_theories::explore::{Calculated, Ending, Path, Step};

/// Of a longer run, half as many steps are shown from each end.
const MAX_STEPS: usize = 20;

pub fn print_cases(signature: &Signature, calculated: &[Calculated]) {
    for (number, Calculated { pre, post }) in calculated.iter().enumerate() {
        if number > 0 {
            say(&format!("loop{number}(s, s'): from s to s' in any number of such rounds:"));
        }
        if let Some(pre) = pre.as_ref().filter(|pre| number == 0 || !pre.is_empty()) {
            print_part(signature, ["pre ", "∧", "true"], pre);
        }
        print_part(signature, ["post", "∨", "false"], post);
    }
    if calculated.get(1).is_some_and(|round| round.pre.is_some()) {
        say("ends1(s): from s, no round of loop1 diverges, and the rounds come to an end.");
    }
}

fn print_part(signature: &Signature, [label, symbol, unit]: [&str; 3], cases: &[Term]) {
    let (printer, symbol) = (printer(signature).width(width().saturating_sub(4)), printer(signature).symbol(symbol));
    let heading = format!("{} {}", Style::Heading.on(label), " ".repeat(symbol.chars().count()));
    if cases.is_empty() {
        Stream::Out.line(&format!("{heading} {unit}"));
    }
    for (index, case) in cases.iter().enumerate() {
        let lead = if index == 0 { heading.clone() } else { format!("     {symbol}") };
        let text = harmless(&printer.term(case)).replace('\n', "\n         ");
        let is_loose =
            cases.len() > 1 && ["implies", "All", "Ex", "disj"].iter().any(|it| signature.has_head(case, it));
        Stream::Out.line(&if is_loose { format!("{lead} ({text})") } else { format!("{lead} {text}") });
    }
}

/// The steps that all paths share, and then how each path ends.
pub fn print_paths(signature: &Signature, paths: &[Path]) {
    let printer = printer(signature);
    let Some(first) = paths.first() else { return say("The program is miraculous: it has no run from here.") };
    if paths.iter().all(|path| path.first == first.first) {
        say(&format!("state: {}", values(printer, &first.first)));
        let is_shared = |(at, step): &(usize, &Step)| paths.iter().all(|path| path.steps.get(*at) == Some(*step));
        print_steps(printer, &first.steps[..first.steps.iter().enumerate().take_while(is_shared).count()]);
    }
    let mut lines = Vec::new();
    for path in paths {
        let line = ending(printer, path, paths.iter().all(|other| other.ending == path.ending));
        lines.extend((!lines.contains(&line)).then_some(line));
    }
    lines.iter().for_each(|line| say(line));
}

fn print_steps(printer: Printer<'_>, steps: &[Step]) {
    let left_out = MAX_STEPS / 2..steps.len().saturating_sub(MAX_STEPS / 2);
    for (position, step) in steps.iter().enumerate() {
        if !left_out.contains(&position) {
            say(&format!("  {}. {}", position + 1, values(printer, step)));
        } else if position == left_out.start {
            say("  ...");
        }
    }
}

fn ending(printer: Printer<'_>, path: &Path, is_certain: bool) -> String {
    let verb = |stem: &str| if is_certain { format!("{stem}s") } else { format!("may {stem}") };
    let what = match &path.ending {
        Ending::Ends(state) if state.is_empty() => verb("end"),
        Ending::Ends(state) => format!("{} with {}", verb("end"), values(printer, state)),
        Ending::Diverges => verb("diverge"),
        Ending::Cycles => format!("{} for ever", verb("loop")),
        Ending::GoesOn(rounds) => format!("{} for more than {rounds} rounds", verb("run")),
    };
    let conditions = Vec::from_iter(path.conditions.iter().map(|it| printer.term(it)));
    let provided = if conditions.is_empty() { String::new() } else { format!(", if {}", conditions.join(" and ")) };
    format!("The program {what}{provided}.")
}

pub fn values(printer: Printer<'_>, state: &[(Name, Term)]) -> String {
    state.iter().map(|(name, value)| format!("{name} = {}", printer.term(value))).collect::<Vec<_>>().join(", ")
}
