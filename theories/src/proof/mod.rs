//! The proof language: `by` a tactic, a block of steps, or a calculation.

mod arguments;
mod bindings;
mod calc;
mod facts;
mod induction;
mod matching;
pub(crate) mod names;
mod programs;
mod scope;
mod script;
mod statement;
mod steps;
mod stepwise;
mod tactic;
mod tactics;
pub(crate) mod trail;
mod usage;

pub use arguments::Sort;
pub use bindings::Closure;
pub(crate) use scope::Scope;
pub(crate) use script::{GIVEN_NAMES, Script, tactic as define_tactic};
pub use script::{NamedFact, TacticSource};
pub(crate) use statement::{Statement, label};
pub use stepwise::{OpenProof, Stepped};
pub(crate) use tactic::{Named, refuse_reserved};
pub use tactics::RustTactic;
pub use usage::Use;

use crate::{Context, Mistake, Result};
use calc::Calc;
use peri_kernel::{Term, Thm, Type};
use peri_syntax::ast::Expr;
use peri_syntax::{Elaborator, MAX_PARTS, Parser, Span};
use peri_tactics::logic::free_vars;
use peri_tactics::machines::prove_at_a_glance;
use peri_tactics::rdes::by_machines;
use peri_tactics::refute::refute_goal;
use peri_tactics::search::Effort;
use peri_tactics::{Goal, Progress, findings, last_resorts};
use steps::Step;
use tactic::Tactic;

/// The words that start a whole proof.
pub const PROOF_WORDS: [&str; 4] = ["by", "calc", "proof", "sorry"];

/// The tactics that have last resorts, and that prove no more without.
const SEARCHES: [&str; 4] = ["auto", "rel_auto", "rdes_refine", "rdes_eq"];

/// Something that must close its goal.
pub(crate) struct Proof {
    pub span: Span,
    kind: Kind,
}

enum Kind {
    By(Tactic),
    /// With the place of `qed`.
    Block(Vec<Step>, Span),
    Calc(Calc),
}

impl Proof {
    pub fn starts_here(parser: &Parser<'_>) -> bool {
        PROOF_WORDS.iter().any(|word| parser.at(word))
    }

    pub fn parse(parser: &mut Parser<'_>, scope: &mut Scope<'_>) -> peri_syntax::Result<Proof> {
        let start = parser.peek().span;
        let kind = parser.nested(|parser| {
            Ok(if parser.eat("by") || parser.at("sorry") {
                Kind::By(Tactic::parse(parser, scope)?)
            } else if parser.eat("calc") {
                Kind::Calc(Calc::parse(parser, scope)?)
            } else if parser.eat("proof") {
                let mut steps = Vec::new();
                while !(parser.at("qed") || scope.recovers && parser.at_end()) {
                    parser.at_most(MAX_PARTS, "the number of steps in this block", steps.len() + 1)?;
                    let step = Step::parse(parser, scope);
                    steps.extend(scope.recovered(parser, step)?);
                }
                Kind::Block(steps, parser.advance().span)
            } else {
                return Err(parser.unexpected("a proof: `by`, `proof` or `calc`"));
            })
        })?;
        trail::extent(parser.since(start));
        Ok(Proof { span: parser.since(start), kind })
    }

    /// For an editor, which wants the goals of a proof that is still being typed: runs as much as can be read.
    pub fn run_beginning(parser: &mut Parser<'_>, context: &Context, goal: &Goal) {
        if parser.at_end() {
            return trail::gap(parser.peek().span, goal);
        }
        let mut scope = Scope { recovers: true, ..Scope::new(context) };
        drop(Proof::parse(parser, &mut scope).map(|proof| proof.prove(context, goal)));
    }

    pub fn prove(&self, context: &Context, goal: &Goal) -> Result<Thm> {
        trail::stage(self.span, self.span.start, std::slice::from_ref(goal));
        let outcome = self.prove_somehow(context, goal);
        if matches!(&self.kind, Kind::By(tactic) if outcome.is_err() || tactic.last_name() == "sorry") {
            trail::gap(self.span, goal);
        }
        outcome.inspect(|_| trail::stage(self.span, self.span.end, &[]))
    }

    /// A proof may go on by hand with goals that a last resort has made away with. Then it is run again without.
    fn prove_somehow(&self, context: &Context, goal: &Goal) -> Result<Thm> {
        let is_one_search = matches!(&self.kind, Kind::By(tactic) if tactic.is_only(&SEARCHES));
        match last_resorts::watching(|| self.with_inference(context, goal)) {
            (Err(error), true) if !error.is_fatal() && !is_one_search => {
                last_resorts::withholding(|| self.with_inference(context, goal)).map_err(|_| error)
            }
            (outcome, _) => outcome,
        }
    }

    /// Likewise for the goals that inference has made away with.
    fn with_inference(&self, context: &Context, goal: &Goal) -> Result<Thm> {
        // Only where no later step is meant for the goals that a calculation would leave.
        if let Kind::By(tactic) = &self.kind
            && tactic.is_only(&["rdes_refine", "rdes_eq"])
            && let Some(thm) = prove_at_a_glance(&context.knowledge, goal).on(goal, tactic.span)?
        {
            return Ok(thm);
        }
        let (outcome, found) = findings::gather(|| self.attempt(context, goal));
        let outcome = match outcome {
            Err(error) if !found.is_empty() && !error.is_fatal() => {
                match trail::unless_failed(|| self.without_inference(context, goal, error)) {
                    Ok(thm) => return Ok(thm),
                    failure => failure,
                }
            }
            outcome => outcome,
        };
        found.into_iter().for_each(findings::note);
        outcome
    }

    /// If that fails too, the `error` of the proof with inference stands.
    fn without_inference(&self, context: &Context, goal: &Goal, error: crate::Error) -> Result<Thm> {
        let is_one_tactic = matches!(self.kind, Kind::By(_));
        if is_one_tactic && matches!(*error.mistake, Mistake::Obligations { .. }) {
            return Err(error);
        }
        findings::declining(|| self.attempt(context, goal)).map_err(|_| match &*error.mistake {
            Mistake::Tactic(peri_tactics::Error::Unsolved { tactic: tactic @ "rdes_refine", goals }, _)
                if is_one_tactic =>
            {
                let counterexample = refute_goal(&context.knowledge, goal, Effort::Low).ok().flatten().map(Box::new);
                Mistake::Obligations { tactic, goals: goals.clone(), counterexample }.at(error.span)
            }
            _ => error,
        })
    }

    fn attempt(&self, context: &Context, goal: &Goal) -> Result<Thm> {
        let (progress, span, name) = match &self.kind {
            Kind::By(tactic) => (tactic.run(context, goal)?, tactic.span, tactic.last_name()),
            Kind::Calc(calc) => (calc.run(context, goal)?, self.span, "calc"),
            Kind::Block(steps, end) => {
                let take = |state, step: &Step| {
                    step.run(context, state).inspect(|next| trail::stage(self.span, step.end, &next.goals))
                };
                let left = steps.iter().try_fold(Progress::unchanged(goal.clone()), take)?;
                left.goals.iter().take(1).for_each(|goal| trail::gap(Span { end: end.start, ..*end }, goal));
                (left, *end, "proof")
            }
        };
        if ["rdes_refine", "rdes_eq", "hoare"].contains(&name) && !progress.goals.is_empty() {
            // Only here, where the goals would be an error: a later step may be meant for them.
            if let Some(thm) = by_machines(&context.knowledge, goal).on(goal, span)? {
                return Ok(thm);
            }
            // Running out of time here must not hide the goals.
            let counterexample = refute_goal(&context.knowledge, goal, Effort::Low).ok().flatten().map(Box::new);
            return Err(Mistake::Obligations { tactic: name, goals: progress.goals, counterexample }.at(span));
        }
        progress.finish(name).on(goal, span)
    }

    /// Proves each goal of `progress`, and so the goal that it came from.
    pub fn close(&self, context: &Context, progress: Progress) -> Result<Thm> {
        let proofs = progress.goals.iter().map(|goal| self.prove(context, goal)).collect::<Result<Vec<_>>>()?;
        crate::error::Located::at(progress.justify(&proofs), self.span)
    }
}

pub(crate) fn tactic_names() -> impl Iterator<Item = &'static str> {
    tactics::TACTICS.iter().chain(tactics::YIELDING).map(|entry| entry.name).chain(["match"])
}

/// Runs the tactic that `text` spells.
pub(crate) fn run_tactic(context: &Context, goal: &Goal, text: &str) -> Result<Progress> {
    Tactic::parse(&mut Parser::of(context.signature(), text), &mut Scope::new(context))?.run(context, goal)
}

/// Gives a tactic's error its place, and the goal that the tactic was given.
trait OnGoal<T> {
    fn on(self, goal: &Goal, span: Span) -> Result<T>;
}

impl<T, E: Into<peri_tactics::Error>> OnGoal<T> for std::result::Result<T, E> {
    fn on(self, goal: &Goal, span: Span) -> Result<T> {
        self.map_err(|error| Mistake::Tactic(error.into(), Some(goal.clone())).at(span))
    }
}

/// Like [`Progress::then`], for a step whose errors are already placed.
fn then(progress: Progress, mut step: impl FnMut(usize, &Goal) -> Result<Progress>) -> Result<Progress> {
    let mut parts =
        progress.goals.iter().enumerate().map(|(i, goal)| step(i, goal)).collect::<Result<Vec<_>>>()?.into_iter();
    let first = progress.goals.first().cloned();
    let next = progress.then(|goal| Ok(parts.next().unwrap_or_else(|| Progress::unchanged(goal.clone()))));
    next.map_err(|error| Mistake::Tactic(error, first).at(Span::default()))
}

impl Context {
    /// Reads text in the scope of a goal and of `extra` variables.
    pub(crate) fn elaborator(&self, goal: &Goal, extra: &[Term]) -> Elaborator<'_> {
        let terms = goal.terms();
        let scope: Vec<Term> =
            terms.iter().flat_map(|term| free_vars(term)).chain(goal.variables.iter().chain(extra).cloned()).collect();
        Elaborator::new(self.signature(), &scope).in_context_of(&terms)
    }

    fn term_in(&self, goal: &Goal, written: &Expr, ty: Option<Type>) -> Result<Term> {
        Ok(self.elaborator(goal, &[]).term(written, ty)?)
    }
}
