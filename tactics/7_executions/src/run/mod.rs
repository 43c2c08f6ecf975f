//! Running a program along all its paths. Values that nobody has chosen stay unknown, under conditions.
//! It must not know what the runs are for.

mod statements;

use crate::names::{constant, types};
use peri_budgets::limits::tick;
use peri_counterexamples::evaluation::Values;
use peri_hol::error::inapplicable;
use peri_hol::logic::*;
use peri_hol::{Knowledge, Result};
use peri_kernel::{Name, Term, Type};
use peri_programs::states::Locals;
use rustc_hash::FxHashSet;

const MAX_PATHS: usize = 200;

#[derive(Clone, PartialEq)]
pub enum Ending {
    /// With these values of the variables.
    Ends(Vec<(Name, Term)>),
    Diverges,
    /// A loop has come back to a state that it was in.
    Cycles,
    /// It was given up after so many rounds.
    GoesOn(usize),
}

/// The variables that a statement has changed, with their new values.
pub type Step = Vec<(Name, Term)>;

#[derive(Clone)]
pub struct Path {
    pub first: Vec<(Name, Term)>,
    pub conditions: Vec<Term>,
    pub steps: Vec<Step>,
    pub ending: Ending,
    /// The state in which it has stopped.
    pub(crate) last: Term,
}

/// What is still to be done on a path.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Task {
    Run(Term),
    LeaveBlock,
    /// After a call from inside a block, with the value of its variable.
    ReturnToBlock(Term),
    /// At the end of `frame(lens, …)`, which began in that state.
    CheckFrame(Term, Term),
}

#[derive(Clone)]
struct Thread {
    first: Vec<(Name, Term)>,
    state: Term,
    conditions: Vec<Term>,
    steps: Vec<Step>,
    /// The next is last.
    tasks: Vec<Task>,
    locals: Vec<(Type, Name)>,
    /// Where it has been at the head of a loop, and how often it has forked since it started.
    visited: FxHashSet<(Vec<Task>, Term)>,
    forks: usize,
}

/// How far loops are followed.
#[derive(Clone, Copy)]
pub(crate) enum Depth {
    /// A path is given up at a loop after so many rounds, or so many forks.
    Rounds { rounds: usize, forks: usize },
    /// Not at all: `loop1(s, t)` says that the rounds of the first lead from `s` to `t`, and `ends1(s)` that it ends.
    Named,
}

pub(crate) struct Runner<'k> {
    knowledge: &'k Knowledge,
    pub values: Values<'k>,
    is_design: bool,
    depth: Depth,
    /// The loops that were named.
    pub loops: Vec<Term>,
    waiting: Vec<Thread>,
    paths: Vec<Path>,
}

/// The state of a relation or a design, and whether it is a design.
pub(crate) fn kind_of(knowledge: &Knowledge, program: &Term) -> Option<(Type, bool)> {
    let signature = &knowledge.signature;
    let whole = signature.type_arguments(signature.type_arguments(program.ty(), types::expr)?[0], types::pair)?[0];
    Some(signature.type_arguments(whole, types::Design).map_or((whole, false), |rest| (rest[0], true)))
}

pub(crate) fn call(knowledge: &Knowledge, name: &str, args: &[&Term]) -> Result<Term> {
    Ok(apply_constant(knowledge.constant(name)?, args.iter().copied())?)
}

/// The variables of an explicit state, with their values.
pub(crate) fn variables(knowledge: &Knowledge, locals: &Locals, state: &Term) -> Vec<(Name, Term)> {
    let mut all = peri_counterexamples::variables(knowledge, "s", "", state);
    let blocks = all.iter_mut().filter(|(name, _)| name.as_str() == constant::local_value);
    blocks.zip(locals.iter().rev()).for_each(|((name, _), (_, own))| *name = *own);
    all
}

/// The paths of a program from the states that meet the conditions, which are predicates over its state.
pub fn animate(knowledge: &Knowledge, program: &Term, given: &[Term]) -> Result<Option<Vec<Path>>> {
    let Some((state, _)) = kind_of(knowledge, program) else { return Ok(None) };
    let terms = Vec::from_iter(given.iter().chain([program]));
    let mut runner = Runner::new(knowledge, program, &terms, Depth::Rounds { rounds: 2_000, forks: 4 });
    let state = runner.values.unknown(&mut None.into_iter(), state)?;
    let conditions =
        given.iter().map(|it| call(knowledge, constant::eval, &[it, &state])).collect::<Result<Vec<_>>>()?;
    let (starts, mut paths) = (runner.values.solve_all(&conditions)?, Vec::new());
    for start in &starts {
        let state = runner.values.value(&start.apply(&state)?)?;
        paths.extend(runner.run(program, state, start.conditions.clone())?);
    }
    Ok((!starts.is_empty()).then_some(paths))
}

impl<'k> Runner<'k> {
    /// For programs of the same kind as this one, whose functions are among those of `terms`.
    pub fn new(knowledge: &'k Knowledge, program: &Term, terms: &[&Term], depth: Depth) -> Runner<'k> {
        let is_design = kind_of(knowledge, program).is_some_and(|(_, is_design)| is_design);
        let (loops, waiting, paths) = Default::default();
        Runner { knowledge, values: Values::new(knowledge, terms), is_design, depth, loops, waiting, paths }
    }

    pub fn run(&mut self, program: &Term, state: Term, conditions: Vec<Term>) -> Result<Vec<Path>> {
        let (first, tasks) = (variables(self.knowledge, &[], &state), vec![Task::Run(program.clone())]);
        let (steps, locals, visited) = Default::default();
        self.waiting = vec![Thread { first, state, conditions, steps, tasks, locals, visited, forks: 0 }];
        self.paths.clear();
        while let Some(thread) = self.waiting.pop() {
            tick()?;
            if self.paths.len() > MAX_PATHS {
                return Err(inapplicable("running a program", format!("it has more than {MAX_PATHS} paths")));
            }
            self.advance(thread)?;
        }
        Ok(std::mem::take(&mut self.paths))
    }

    fn call(&self, name: &str, args: &[&Term]) -> Result<Term> {
        call(self.knowledge, name, args)
    }

    /// The state as the program observes it. For a design, with this value of `ok`.
    fn observed(&self, ok: bool, state: &Term) -> Result<Term> {
        if self.is_design {
            self.call(constant::Design, &[&if ok { mk_true() } else { mk_false() }, state])
        } else {
            Ok(state.clone())
        }
    }

    fn holds(&self, relation: &Term, before: &Term, (ok, after): (bool, &Term)) -> Result<Term> {
        let both = self.call(constant::Pair, &[&self.observed(true, before)?, &self.observed(ok, after)?])?;
        self.call(constant::eval, &[relation, &both])
    }

    fn stop(&mut self, thread: Thread, ending: Ending) {
        let Thread { first, conditions, steps, state, .. } = thread;
        self.paths.push(Path { first, conditions, steps, ending, last: state });
    }

    /// The thread in each way that the condition may hold, with values for the `wanted` unknowns of its state.
    fn supposing(&mut self, thread: &Thread, condition: &Term, wanted: &[Term]) -> Result<Vec<Thread>> {
        let condition = self.values.value(condition)?;
        if is_true(&condition) || is_false(&condition) {
            return Ok(Vec::from_iter(is_true(&condition).then(|| thread.clone())));
        }
        let mut threads = Vec::new();
        for way in self.values.solve(&[&thread.conditions[..], &[condition]].concat(), wanted)? {
            let state = self.values.value(&way.apply(&thread.state)?)?;
            threads.push(Thread { state, conditions: way.conditions, ..thread.clone() });
        }
        Ok(threads)
    }

    /// Goes on with each of the threads, the first first.
    fn fork(&mut self, mut threads: Vec<Thread>) {
        let forks = usize::from(threads.len() > 1);
        threads.iter_mut().for_each(|thread| thread.forks += forks);
        self.waiting.extend(threads.into_iter().rev());
    }

    fn then(&mut self, thread: Thread, programs: &[&Term]) {
        self.waiting.push(thread.with(programs));
    }

    fn branch(&mut self, thread: Thread, guard: &Term, yes: &[&Term], no: &[&Term]) -> Result<()> {
        let guard = self.values.value(guard)?;
        if is_true(&guard) || is_false(&guard) {
            self.then(thread, if is_true(&guard) { yes } else { no });
            return Ok(());
        }
        let holding = self.supposing(&thread, &guard, &[])?.into_iter().map(|it| it.with(yes));
        let failing = self.supposing(&thread, &mk_not(&guard)?, &[])?.into_iter().map(|it| it.with(no));
        // The way out of a loop is shown before the longer runs.
        self.fork(if no.is_empty() { failing.chain(holding).collect() } else { holding.chain(failing).collect() });
        Ok(())
    }

    fn advance(&mut self, mut thread: Thread) -> Result<()> {
        match thread.tasks.pop() {
            None => {
                let last = variables(self.knowledge, &[], &thread.state);
                self.stop(thread, Ending::Ends(last));
            }
            Some(Task::Run(program)) => self.execute(thread, &program)?,
            Some(Task::LeaveBlock) => {
                thread.state = thread.state.as_app().map_or(&thread.state, |(_, rest)| rest).clone();
                thread.locals.pop();
                self.waiting.push(thread);
            }
            Some(Task::ReturnToBlock(value)) => {
                thread.state = self.call(constant::LocalScope, &[&value, &thread.state])?;
                self.waiting.push(thread);
            }
            Some(Task::CheckFrame(lens, before)) => {
                let framed =
                    self.call(constant::put, &[&lens, &before, &self.call(constant::get, &[&lens, &thread.state])?])?;
                let threads =
                    self.supposing(&thread, &mk_eq(&thread.state, &framed)?, &free_in(&thread.state, &before))?;
                self.fork(threads);
            }
        }
        Ok(())
    }
}

impl Thread {
    /// With these programs to run first, in order.
    fn with(mut self, programs: &[&Term]) -> Thread {
        self.tasks.extend(programs.iter().rev().map(|it| Task::Run((*it).clone())));
        self
    }

    /// With a step for what has changed since the state was `before`.
    fn noting(mut self, knowledge: &Knowledge, before: &Term) -> Thread {
        let blocks = std::iter::successors(Some(before), |it| it.as_app().map(|(_, rest)| rest));
        let depth = blocks.take_while(|it| knowledge.signature.has_head(it, constant::LocalScope)).count();
        let [old, new] =
            [before, &self.state].map(|it| variables(knowledge, &self.locals[..depth.min(self.locals.len())], it));
        let changes = Vec::from_iter(new.into_iter().filter(|it| !old.contains(it)));
        self.steps.extend((!changes.is_empty()).then_some(changes));
        self
    }
}

/// The variables of `term` that `other` lacks.
fn free_in(term: &Term, other: &Term) -> Vec<Term> {
    free_vars(term).into_iter().filter(|x| !other.has_free(x)).collect()
}
