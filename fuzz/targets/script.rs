//! Reading and evaluating a CSPm script never panics or hangs, and every error lies in the text.
#![no_main]

use peri_budgets::limits::with_limits;
use peri_cspm::{Claim, Error, Evaluator, Expression, Files, Operator, Script};
use std::path::Path;

const EFFORT: u64 = 20_000;
const PROCESSES: usize = 30;

/// The input holds its own files, with a form feed between them. A path's length picks one.
struct Pieces<'a>(Vec<&'a str>);

impl Files for Pieces<'_> {
    fn read(&self, path: &Path) -> Result<String, String> {
        self.0.get(path.as_os_str().len()).map(|it| it.to_string()).ok_or_else(|| "there is no such file".into())
    }
}

fn explore(evaluator: &mut Evaluator, expression: Expression) -> Result<(), Error> {
    let mut waiting = vec![evaluator.process(expression)?];
    for _ in 0..PROCESSES {
        let Some(process) = waiting.pop() else { break };
        let process = evaluator.resolve(process)?;
        evaluator.process_text(process);
        waiting.extend(evaluator.operator(process).operands());
        if let Operator::Hide(_, set) | Operator::Parallel(set, _) = evaluator.operator(process) {
            for event in evaluator.members(set)?.iter() {
                assert_ne!(evaluator.contains(set, *event), Ok(false));
            }
        }
    }
    Ok(())
}

fn check(evaluator: &mut Evaluator, claim: Claim) -> Result<(), Error> {
    match claim {
        Claim::Refines { specification, implementation, .. } => {
            explore(evaluator, specification).and(explore(evaluator, implementation))
        }
        Claim::Is { process, .. } => explore(evaluator, process),
        Claim::HasTrace { process, trace, .. } => evaluator.trace(trace).and(explore(evaluator, process)),
        Claim::Holds(condition) => evaluator.truth(condition).map(drop),
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let pieces = Pieces(text.split('\u{c}').collect());
    let script = Script::load("".as_ref(), pieces.0[0], &pieces);
    let mut evaluator = Evaluator::new(&script);
    let mut errors = script.errors().to_vec();
    let mut attempt = |work: &dyn Fn(&mut Evaluator) -> Result<(), Error>| {
        errors.extend(with_limits(None, Some(EFFORT), || work(&mut evaluator)).err());
    };
    for assertion in script.assertions() {
        attempt(&|it| check(it, assertion.claim.clone()?));
    }
    for print in script.prints() {
        attempt(&|it| it.show(print.expression.clone()?).map(drop));
    }
    for definition in script.definitions() {
        attempt(&|it| {
            let expression = it.parse(&definition.name)?;
            if it.is_process(expression) { explore(it, expression) } else { it.show(expression).map(drop) }
        });
    }
    with_limits(None, Some(EFFORT), || peri_cspm::translate(&script, "Fuzzed"));
    for error in errors {
        assert!(evaluator.source(error.span.file).text.get(error.span.range()).is_some(), "{error:?}");
    }
});
