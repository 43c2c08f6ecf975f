//! One triple, from its computed precondition to the goals that are left. It must not know other forms of claim.

use crate::backwards::{Deriver, Strategy};
use crate::conditions::{Condition, Occasion, Walker};
use crate::judgement::{Triple, by_law};
use crate::known::Known;
use crate::loops::Loops;
use crate::prover::{Prover, close};
use crate::report::Report;
use crate::solve::{Solution, Solver};
use peri_hol::auto::Auto;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::simp::Simp;
use peri_hol::{Error, Goal, Knowledge, Progress, Result, unless_fatal};
use peri_horn::findings;
use peri_kernel::{Subst, Thm};
use peri_syntax::Annotations;

/// After so many conditions have resisted the full search, the others get only a brief one.
const MAX_FAILURES: usize = 2;
/// How many conditions the paths of a program may give, and how many if its loops are unrolled.
const MAX_CONDITIONS: usize = 5_000;
const MAX_UNROLLED: usize = 100;
/// How many of the choices in a program are tried both ways, for a claim about some run.
const MAX_CHOICES: u32 = 3;

#[derive(Clone, Copy)]
pub struct Verifier<'v> {
    pub knowledge: &'v Knowledge,
    pub how: &'v Auto,
    pub hints: &'v Annotations,
    /// Whether invariants and variants are guessed where linear inference is not enough.
    pub guesses: bool,
}

/// What came of one strategy.
struct Attempt {
    progress: Progress,
    findings: Vec<findings::Finding>,
    choices: u32,
    has_closed_call: bool,
    /// Whether it has loops, none of them with an invariant of the user's.
    has_bare_loops: bool,
}

/// Proves a claim `MayEnd(…)` or `MayFail(…)`, if linear invariants are enough.
pub fn has_run(knowledge: &Knowledge, goal: &Goal) -> Result<Option<Thm>> {
    let how = Auto { effort: Effort::Low, ..Auto::relational() };
    let verifier = Verifier { knowledge, how: &how, hints: &Annotations::default(), guesses: false };
    unless_fatal(findings::gather(|| verifier.verify(goal)).0)?.map_or(Ok(None), |progress| progress.proof())
}

impl Verifier<'_> {
    /// If the plain strategy leaves goals and no other proves the claim, those goals stand.
    pub fn verify(&self, goal: &Goal) -> Result<Progress> {
        let mut best = self.attempt(goal, Strategy::default())?;
        let plain = Strategy::default();
        let other_picks = (1..1 << best.choices.min(MAX_CHOICES)).map(|picks| Strategy { picks, ..plain });
        let opened = best.has_closed_call.then_some(Strategy { opens_calls: true, ..plain });
        let unrolled = (self.guesses && best.has_bare_loops).then_some(Strategy { unrolls: true, ..plain });
        for strategy in other_picks.chain(opened).chain(unrolled) {
            if !best.progress.goals.is_empty() {
                best = unless_fatal(self.attempt(goal, strategy))?
                    .filter(|it| it.progress.goals.is_empty())
                    .unwrap_or(best);
            }
        }
        best.findings.into_iter().for_each(findings::note);
        Ok(best.progress)
    }

    fn attempt(&self, goal: &Goal, strategy: Strategy) -> Result<Attempt> {
        let Verifier { knowledge, how, hints, .. } = *self;
        let Triple { judgement, pre, program, post } = Triple::required(knowledge, &goal.claim)?;
        let hypotheses = goal.assumptions.iter().flat_map(|it| it.thm.hyps());
        let taken = goal.terms().into_iter().chain(hypotheses).chain(&goal.variables).flat_map(free_vars);
        let (taken, known) = (Vec::from_iter(taken), Known::new(knowledge, &how.simp.added, goal));
        let mut deriver = Deriver::new(knowledge, &known, goal, Loops::new(knowledge, hints, taken.clone()), strategy);
        let derived = deriver.derive(judgement, program, post)?;
        let computed = Triple::required(knowledge, derived.concl())?.pre;
        let rest = by_law(knowledge, judgement.start, &[computed, program, post, pre], &[&derived])?;

        let most = if strategy.unrolls { MAX_UNROLLED } else { MAX_CONDITIONS };
        let mut walker = Walker::new(knowledge, &Simp { added: Vec::new(), ..how.simp.clone() }, &taken, most);
        let (implication, _) =
            as_imp(rest.concl()).ok_or_else(|| Error::shape("a law with a premise", rest.concl()))?;
        let mut thm = mp(&rest, &walker.prove_for(Occasion::Post, implication)?)?;
        for (law, premise) in &deriver.premises {
            thm = walker.prove_for(Occasion::Premise(*law), premise)?.prove_hyp(&thm);
        }

        let statements = walker.conditions.iter().flat_map(|it| it.premises.iter().chain([&it.claim]));
        let mut prover = Prover::new(knowledge, how, goal, &Vec::from_iter(statements));
        let mut solver = Solver::new(&mut prover, &deriver.loops);
        let thm = solver.settle(&walker.conditions, thm, strategy.unrolls)?;
        let solution = solver.solve(pre, self.guesses)?;
        let report = Report::new(knowledge, &deriver.loops, &walker.conditions);
        let progress = self.finish(&mut solver, &deriver.loops, &report, &solution, &thm)?;
        let loops = &deriver.loops.invariants;
        let (noted, findings) = findings::gather(|| report.note(&solution));
        noted.map(|()| Attempt {
            progress,
            findings,
            choices: deriver.choices,
            has_closed_call: deriver.has_closed_call,
            has_bare_loops: !loops.is_empty() && loops.iter().all(|it| !it.is_given),
        })
    }

    /// Puts the solution into `thm`, and proves or leaves each of its open conditions.
    fn finish(
        &self,
        solver: &mut Solver<'_, '_>,
        loops: &Loops<'_>,
        report: &Report<'_>,
        solution: &Solution,
        thm: &Thm,
    ) -> Result<Progress> {
        let values = solver.values(solution)?;
        let mut thm = thm.subst(&values)?;
        for (variant, rank) in loops.variants.iter().zip(&solution.ranks) {
            thm = variant.proof(self.knowledge, rank, &values)?.prove_hyp(&thm);
        }
        let (mut goals, mut left) = (Vec::new(), Vec::<(Condition, Thm)>::new());
        for condition in solver.open.clone() {
            let (goal, equation) = solver.reduced_goal(&condition, &values)?;
            let effort = if goals.len() < MAX_FAILURES { self.how.effort } else { Effort::Low };
            match solver.prove(&goal, Effort::Low)?.map_or_else(|| solver.prove(&goal, effort), |it| Ok(Some(it)))? {
                Some(proof) => thm = discharged(&condition, &values, &equation, &proof)?.prove_hyp(&thm),
                None => {
                    goals.push(goal.labelled(report.label(&condition)));
                    left.push((condition, equation));
                }
            }
        }
        Ok(Progress::new(goals, move |proofs| {
            left.iter().zip(proofs).try_fold(thm.clone(), |thm, ((condition, equation), proof)| {
                Ok(discharged(condition, &values, equation, proof)?.prove_hyp(&thm))
            })
        }))
    }
}

fn discharged(condition: &Condition, values: &Subst, equation: &Thm, proof: &Thm) -> Result<Thm> {
    close(condition, values, &equation.sym()?.eq_mp(proof)?)
}
