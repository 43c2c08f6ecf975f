//! A script as the text of a theory: its datatypes, its channels, and an equation for each call of a process.
//! It must not know how that text is checked.

mod data;
mod equations;
mod graph;
mod names;

use crate::assertions::{Assertion, Claim, Expression, Model, Property};
use crate::evaluation::{Env, Machine, State};
use crate::processes::Process;
use crate::program::Body;
use crate::script::Script;
use data::Data;
use equations::Equations;
use graph::{Graph, Omission};
use names::Names;

const LINE: usize = 120;

/// The theory called `theory` that says what the script does. A comment names each part that is left out, and why.
pub fn translate(script: &Script, theory: &str) -> String {
    let (program, mut state, mut names) = (script.program(), State::default(), Names::default());
    let data = Data::of(script, &mut names);
    let mut graph = Graph::default();
    let mut omitted = data.omitted.clone();

    let is_root = |it: &_| {
        program[*it].is_process && program[*it].home.is_none() && !matches!(program[*it].body, Body::Function { .. })
    };
    for root in program.all().filter(is_root) {
        let process = Machine::run(program, &mut state, |it| {
            it.defined(root, &Env::default()).and_then(|value| it.as_process(&value))
        });
        let added = process.map_err(Omission::from).and_then(|process| graph.add(program, &mut state, &data, process));
        omitted.extend(added.err().map(|reason| format!("{}: {reason}", program[root].name)));
    }
    let mut claims = Vec::new();
    for assertion in script.assertions() {
        let mut add = |operand: Expression| {
            let process = Machine::run(program, &mut state, |it| it.eval_process(operand.id, &Env::default()))?;
            graph.add(program, &mut state, &data, process)
        };
        claims.push((assertion, operands(assertion).into_iter().map(&mut add).collect::<Result<Vec<_>, _>>()));
    }

    let mut equations = Equations::new(program, &state, &graph, names);
    let claims: Vec<_> =
        claims.into_iter().map(|(assertion, operands)| comment(assertion, operands, &mut equations)).collect();
    let processes = equations.all();
    let omitted =
        omitted.iter().map(|line| format!("-- Left out: {}", line.replace(char::is_control, " "))).collect::<Vec<_>>();
    let header = format!("theory {}\nimport Circus", names::spelt(theory));
    let parts = [header, data.declarations(graph.has_links), processes, omitted.join("\n"), claims.join("\n")];
    parts.into_iter().filter(|it| !it.is_empty()).collect::<Vec<_>>().join("\n\n") + "\n"
}

fn operands(assertion: &Assertion) -> Vec<Expression> {
    match assertion.claim {
        Ok(Claim::Refines { specification, implementation, .. }) => vec![specification, implementation],
        Ok(Claim::Is { process, .. } | Claim::HasTrace { process, .. }) => vec![process],
        Ok(Claim::Holds(_)) | Err(_) => Vec::new(),
    }
}

/// An assertion, and the claim about actions that it makes, if there is one.
fn comment(assertion: &Assertion, operands: Result<Vec<Process>, Omission>, equations: &mut Equations) -> String {
    const MODEL: Model = Model::FailuresDivergences;
    let text = assertion.text.replace(char::is_control, " ");
    let heading = format!("-- Line {}: assert {text}", assertion.line);
    let names: Vec<_> = match operands {
        Ok(operands) => operands.iter().map(|it| equations.name(*it, &format!("Line_{}", assertion.line))).collect(),
        Err(reason) => {
            return format!("{heading}\n--   left out: {}", reason.to_string().replace(char::is_control, " "));
        }
    };
    let claim = match (&assertion.claim, &names[..]) {
        (Ok(Claim::Refines { model: MODEL, .. }), [spec, process]) => format!("{spec} ⊑ {process}"),
        (Ok(Claim::Is { property: Property::DeadlockFree, model: MODEL, .. }), [process]) => format!("CDF ⊑ {process}"),
        (Ok(Claim::Is { property: Property::Deterministic, model: MODEL, .. }), [process]) => {
            format!("Deterministic({process})")
        }
        (_, []) => return heading,
        _ => return format!("{heading}\n--   is about {}", names.join(" and ")),
    };
    format!("{heading}\n--   claims {}", if assertion.negated { format!("¬({claim})") } else { claim })
}

/// A heading and some alternatives, on one line if they fit.
fn laid_out(heading: &str, separator: &str, parts: &[String]) -> String {
    let line = format!("{heading} = {}", parts.join(&format!(" {separator} ")));
    if line.chars().count() <= LINE {
        line
    } else {
        format!("{heading} =\n      {}", parts.join(&format!("\n    {separator} ")))
    }
}
