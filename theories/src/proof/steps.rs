//! The steps of a `proof … qed` block. Each works on the first goal, unless it names another.

use super::statement::{bound, label};
use super::tactic::Tactic;
use super::trail::{self, Role};
use super::{OnGoal, Proof, Scope, Statement, then};
use crate::{Context, Mistake, Result};
use peri_kernel::{Name, Term, Type};
use peri_syntax::ast::{Expr, Param};
use peri_syntax::{ErrorKind, Parser, Span, Ty};
use peri_tactics::basic::{intro, obtain};
use peri_tactics::logic::{as_forall, inst, mk_exists};
use peri_tactics::{Goal, Progress};

pub(super) struct Step {
    /// That of its first word.
    span: Span,
    pub end: usize,
    kind: Kind,
}

enum Kind {
    Have(Name, Statement, Proof),
    Obtain(Vec<Param>, Name, Expr, Proof),
    Fix(Vec<Param>),
    Assume(Name, Expr),
    Show(Expr, Proof),
    Case(Name, Vec<Param>, Proof),
    Close(Proof),
    Apply(Tactic),
}

/// The words that may start a step, which end a list of names.
pub(super) const KEYWORDS: &[&str] =
    &["have", "obtain", "fix", "assume", "show", "case", "by", "calc", "proof", "apply", "qed", "where"];

/// The name of the latest fact that was given none.
const LATEST: &str = "this";

impl Step {
    /// Whether a step that starts with this word is a tactic and nothing more.
    pub fn is_tactic(word: &str) -> bool {
        !KEYWORDS.contains(&word)
    }

    pub fn parse(parser: &mut Parser<'_>, scope: &mut Scope<'_>) -> peri_syntax::Result<Step> {
        let span = parser.peek().span;
        let names = |parser: &mut Parser<'_>| {
            parser.separated(",", |parser| parser.param_group(KEYWORDS)).map(|groups| bound(groups.concat()))
        };
        let kind = if parser.eat("have") {
            let has_header = parser.is_at(1, ":")
                || parser.is_at(1, "assumes")
                || (parser.is_at(1, "(") && !parser.peek_at(1).touches);
            match parser.name_at(0).filter(|_| has_header) {
                Some(name) => {
                    trail::role(parser.advance().span, name, Role::Binder);
                    let start = parser.peek().span;
                    let have = Kind::Have(name, Statement::parse(parser)?, Proof::parse(parser, scope)?);
                    trail::extent(parser.since(start));
                    have
                }
                None => Kind::Have(LATEST.into(), Statement::plain(parser.term()?), Proof::parse(parser, scope)?),
            }
        } else if parser.eat("obtain") {
            let witnesses = names(parser)?;
            parser.expect("where")?;
            Kind::Obtain(
                witnesses,
                label(parser).unwrap_or(LATEST.into()),
                parser.term()?,
                Proof::parse(parser, scope)?,
            )
        } else if parser.eat("fix") {
            Kind::Fix(names(parser)?)
        } else if parser.eat("assume") {
            Kind::Assume(label(parser).unwrap_or(LATEST.into()), parser.term()?)
        } else if parser.eat("show") {
            Kind::Show(parser.term()?, Proof::parse(parser, scope)?)
        } else if parser.eat("case") {
            let case = Kind::Case(parser.name()?.0, bound(parser.params()?), Proof::parse(parser, scope)?);
            trail::extent(parser.since(span));
            case
        } else if Proof::starts_here(parser) {
            Kind::Close(Proof::parse(parser, scope)?)
        } else if parser.eat("apply") || parser.name_at(0).is_some() {
            Kind::Apply(Tactic::parse(parser, scope)?)
        } else {
            return Err(parser.unexpected("a proof step or `qed`"));
        };
        Ok(Step { span, end: parser.since(span).end, kind })
    }

    pub fn run(&self, context: &Context, state: Progress) -> Result<Progress> {
        let index = self.target(context, &state.goals)?;
        if let Kind::Apply(tactic) = &self.kind
            && tactic.takes_all_goals()
        {
            return tactic.run_on(context, &Default::default(), state);
        }
        then(
            state,
            |i, goal| if i == index { self.apply(context, goal) } else { Ok(Progress::unchanged(goal.clone())) },
        )
    }

    /// Which goal the step is about.
    fn target(&self, context: &Context, goals: &[Goal]) -> Result<usize> {
        let first =
            goals.first().ok_or_else(|| Mistake::Refused("no goal is left for this step", None).at(self.span))?;
        match &self.kind {
            Kind::Case(name, ..) => goals.iter().position(|goal| goal.label == Some(*name)).ok_or_else(|| {
                let near = goals.iter().filter_map(|goal| goal.label).take(3).collect();
                ErrorKind::Unknown { what: "case", name: *name, near }.at(self.span).into()
            }),
            Kind::Show(written, _) => {
                let states = |goal: &Goal| {
                    context.term_in(goal, written, Some(Type::bool())).is_ok_and(|claim| claim == goal.claim)
                };
                goals.iter().position(states).map_or_else(|| Err(differs(context, first, written, "show")), Ok)
            }
            _ => Ok(0),
        }
    }

    fn apply(&self, context: &Context, goal: &Goal) -> Result<Progress> {
        let span = self.span;
        match &self.kind {
            Kind::Apply(tactic) => {
                tactic.run(context, goal).inspect_err(|_| trail::gap(Span { end: self.end, ..span }, goal))
            }
            Kind::Close(proof) | Kind::Show(_, proof) => proof.prove(context, goal).map(Progress::solved),
            Kind::Have(name, statement, proof) => {
                let (claim, opened) = statement.open_within(context, goal)?;
                let thm = peri_kernel::Thm::refl(&claim)
                    .on(goal, span)?
                    .eq_mp(&proof.close(context, opened)?)
                    .on(goal, span)?;
                Ok(Progress::unchanged(goal.clone().assuming(Some(*name), thm)))
            }
            Kind::Obtain(witnesses, name, written, proof) => {
                let existence =
                    proof.prove(context, &goal.with_claim(existential(context, goal, witnesses, written)?))?;
                let start = Progress::unchanged(goal.clone().assuming(None, existence));
                let open = |progress: Progress, witness: &Param| {
                    progress.then(|goal| {
                        let mut rest = goal.clone();
                        let Some(last) = rest.assumptions.pop() else { return Ok(Progress::unchanged(rest)) };
                        obtain(&rest, &last.thm, Some(witness.name), Some(*name))
                    })
                };
                witnesses.iter().try_fold(start, open).on(goal, span)
            }
            Kind::Fix(params) => params.iter().try_fold(Progress::unchanged(goal.clone()), |progress, param| {
                then(progress, |_, goal| match as_forall(&goal.claim) {
                    Some(_) => intro(goal, Some(param.name)).on(goal, param.span),
                    None => Err(peri_tactics::Error::Inapplicable {
                        tactic: "fix",
                        reason: "the claim is not a `∀`".into(),
                    })
                    .on(goal, param.span),
                })
            }),
            Kind::Assume(name, written) => {
                let (stated, progress) =
                    (context.term_in(goal, written, Some(Type::bool()))?, intro(goal, Some(*name)).on(goal, span)?);
                let assumed = progress.goals.iter().filter_map(|next| next.assumptions.get(goal.assumptions.len()));
                if assumed.map(|assumption| assumption.thm.concl()).ne([&stated]) {
                    return Err(differs(context, goal, written, "assume"));
                }
                Ok(progress)
            }
            Kind::Case(_, params, proof) => {
                proof.close(context, rename_newest(goal, params, span)?).map(Progress::solved)
            }
        }
    }
}

/// Why a stated term does not fit the goal.
fn differs(context: &Context, goal: &Goal, written: &Expr, tactic: &'static str) -> crate::Error {
    let mismatch = peri_tactics::Error::Inapplicable { tactic, reason: "this is not what the goal has".into() };
    let unreadable = context.term_in(goal, written, Some(Type::bool())).err();
    unreadable.unwrap_or_else(|| Mistake::Tactic(mismatch, Some(goal.clone())).at(written.span))
}

fn existential(context: &Context, goal: &Goal, witnesses: &[Param], written: &Expr) -> Result<Term> {
    let mut elaborator = context.elaborator(goal, &[]);
    let variables = witnesses.iter().map(|param| elaborator.declare(param)).collect::<peri_syntax::Result<Vec<_>>>()?;
    let body = elaborator.check(written, &Ty::bool())?;
    elaborator.finish()?;
    variables.iter().rev().try_fold(elaborator.build(&body)?, |body, (x, _)| {
        mk_exists(&elaborator.build(x)?, &body).on(goal, written.span)
    })
}

/// Gives the names in `case C(x, y)` to the newest variables of the goal.
fn rename_newest(goal: &Goal, params: &[Param], span: Span) -> Result<Progress> {
    let mut next = goal.clone();
    let kept = goal.variables.len().checked_sub(params.len());
    let old =
        next.variables.split_off(kept.ok_or_else(|| Mistake::Refused("this case has fewer variables", None).at(span))?);
    let new: Vec<Term> = params.iter().zip(&old).map(|(param, old)| Term::var(param.name, old.ty())).collect();
    let in_use = |x: &&Term| {
        !old.contains(x)
            && goal.assumptions.iter().flat_map(|a| a.thm.hyps()).chain(goal.terms()).any(|term| term.has_free(x))
    };
    if let Some(clash) = new.iter().find(in_use) {
        return Err(Mistake::Refused(
            "this case reuses the name of a variable that is still needed",
            Some(clash.clone()),
        )
        .at(span));
    }
    let forwards: Vec<(&Term, &Term)> = old.iter().zip(&new).collect();
    for assumption in &mut next.assumptions {
        assumption.thm = inst(&assumption.thm, &forwards).on(goal, span)?;
    }
    let renaming =
        peri_kernel::Subst { types: Vec::new(), terms: old.iter().cloned().zip(new.iter().cloned()).collect() };
    next.claim = goal.claim.subst(&renaming).on(goal, span)?;
    next.variables.extend(new.iter().cloned());
    Ok(Progress::one(next, move |thm| inst(thm, &new.iter().zip(&old).collect::<Vec<_>>())))
}
