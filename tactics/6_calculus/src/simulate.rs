//! The tactic `simulate`: it goes down two actions together as far as they hold loops, and calculates the rest.
//! It must not know what a simulation means.

use crate::chains::Chain;
use crate::laws::{by_fact, by_rule, by_theorem};
use crate::names::{constant, rules, theorem};
use crate::provisos::{ends_in, gives_action, side_condition};
use crate::recursions::{as_mu, round_of};
use crate::sides::{Sides, introduced, opened, then_all};
use peri_budgets::limits;
use peri_contracts::rdes_refine;
use peri_hol::auto::Auto;
use peri_hol::definitions::unfold;
use peri_hol::error::inapplicable;
use peri_hol::logic::*;
use peri_hol::rewrite::rewrite_once;
use peri_hol::simp::{Simp, simp};
use peri_hol::steps::split;
use peri_hol::{Fact, Goal, Knowledge, Progress, Result, unless_fatal};
use peri_kernel::{Constant, Term, Thm};
use peri_relations::{concerns, rel_auto};
use rustc_hash::FxHashMap;

const SIMULATIONS: [&str; 2] = [constant::Forwards, constant::Backwards];
const ABBREVIATIONS: [&str; 2] = [constant::ForwardSimulation, constant::BackwardSimulation];

/// Proves a forward or a backward simulation. It leaves the obligations that `rdes_refine` cannot prove, and the
/// simulations between parts that do not correspond.
pub fn simulate(knowledge: &Knowledge, how: &Auto, goal: &Goal) -> Result<Progress> {
    let is_lemma = |fact: &Fact| [SIMULATIONS, ABBREVIATIONS].iter().any(|it| ends_in(knowledge, fact.thm.concl(), it));
    let mut how = how.clone();
    let lemmas = how.simp.added.extract_if(.., |fact| is_lemma(fact)).collect();
    Simulation { knowledge, how, lemmas, plain: FxHashMap::default() }.start(goal)
}

struct Simulation<'k> {
    knowledge: &'k Knowledge,
    how: Auto,
    /// The simulations among the facts that were given.
    lemmas: Vec<Fact>,
    /// Whether each constant that was met stands for no loop.
    plain: FxHashMap<Constant, bool>,
}

impl Simulation<'_> {
    fn start(&mut self, goal: &Goal) -> Result<Progress> {
        introduced(goal)?.then(|goal| {
            if as_conj(&goal.claim).is_some() {
                return split(goal)?.then(|next| self.start(next));
            } else if let Some(equation) = self.written_out(&goal.claim)? {
                return Progress::rewritten(goal, &equation)?.then(|next| self.prove(next));
            } else if !ends_in(self.knowledge, &goal.claim, &SIMULATIONS) {
                return Err(inapplicable("simulate", "the claim is not a simulation"));
            }
            self.prove(goal)
        })
    }

    /// With two relations wherever a simulation has one.
    fn written_out(&self, claim: &Term) -> Result<Option<Thm>> {
        rewrite_once(claim, &[claim], &mut |part, _| {
            let is_short = ABBREVIATIONS.iter().any(|name| self.knowledge.signature.has_head(part, name));
            if is_short { unfold(self.knowledge, part) } else { Ok(None) }
        })
    }

    fn prove(&mut self, goal: &Goal) -> Result<Progress> {
        limits::tick()?;
        let sides = Sides::of(&goal.claim)?;
        if let Some(progress) = self.by_lemma(goal)? {
            return Ok(progress);
        } else if self.is_plain(sides.left) && self.is_plain(sides.right) {
            let calculated = unless_fatal(rdes_refine(self.knowledge, &self.how, &[], &self.without_lemmas(goal)))?;
            if let Some(progress) = calculated {
                return Ok(progress);
            }
        }
        let (left, right) = (self.looked_into(goal, sides.left)?, self.looked_into(goal, sides.right)?);
        if let Some(opening) = sides.rewritten(goal, left, right)? {
            return opening.then(|next| self.prove(next));
        }
        if let Some(progress) = self.by_rounds(goal)? {
            return Ok(progress);
        }
        let (left, right) = (self.regrouped(sides.left)?, self.regrouped(sides.right)?);
        let regrouping = sides.rewritten(goal, left, right)?.unwrap_or_else(|| Progress::unchanged(goal.clone()));
        let progress = then_all(regrouping, |next| self.by_laws(next))?;
        Ok(progress.unwrap_or_else(|| Progress::unchanged(goal.clone().labelled("no law of simulation fits"))))
    }

    /// By an assumption, or by a fact that was given.
    fn by_lemma(&mut self, goal: &Goal) -> Result<Option<Progress>> {
        let assumed = goal.facts()?.into_iter().map(|thm| Fact::local("assumption".into(), thm));
        for mut fact in assumed.chain(self.lemmas.clone()) {
            if let Some(equation) = self.written_out(fact.thm.concl())? {
                fact.thm = equation.eq_mp(&fact.thm)?;
            }
            if ends_in(self.knowledge, fact.thm.concl(), &SIMULATIONS)
                && let Some(premises) = by_fact(self.knowledge, &fact, goal)?
            {
                return premises.then(|premise| self.proviso(premise, fact.name.as_str())).map(Some);
            }
        }
        Ok(None)
    }

    /// What is assumed of the calls of a loop would only be in the way of its other parts.
    fn without_lemmas(&self, goal: &Goal) -> Goal {
        let mut goal = goal.clone();
        goal.assumptions.retain(|assumption| {
            let claim = assumption.thm.concl();
            !ends_in(self.knowledge, claim, &SIMULATIONS) && !concerns(self.knowledge, claim)
        });
        goal
    }

    /// Two tail recursions with no inner loop are compared by their rounds, whatever forms they have.
    fn by_rounds(&mut self, goal: &Goal) -> Result<Option<Progress>> {
        let (knowledge, sides) = (self.knowledge, Sides::of(&goal.claim)?);
        let (mut informed, mut rounds) = (goal.clone(), Vec::new());
        for side in [sides.left, sides.right] {
            let body = as_unary(side, knowledge.constant(constant::action_mu)?).filter(|body| self.is_plain(body));
            let Some(round) = body.map_or(Ok(None), |body| round_of(knowledge, goal, body))? else { return Ok(None) };
            informed = informed.assuming(None, round.clone());
            rounds.push(Fact::local("the round".into(), round));
        }
        for law in [theorem::Forwards_rounds, theorem::Backwards_rounds] {
            if let Some(premises) = by_theorem(knowledge, law, &informed)? {
                let assumed = |premise: &Goal| {
                    let known = rounds.iter().find_map(|round| by_fact(knowledge, round, premise).transpose());
                    known.unwrap_or_else(|| Ok(Progress::unchanged(goal.with_claim(premise.claim.clone()))))
                };
                return self.continued(law, premises.then(assumed)?);
            }
        }
        Ok(None)
    }

    /// By the newest law whose conditions of health hold.
    fn by_laws(&mut self, goal: &Goal) -> Result<Option<Progress>> {
        let mut laws = Vec::new();
        self.knowledge.rule_set(rules::simulation_law).candidates(&goal.claim, &mut laws);
        for law in laws {
            if let Some(premises) = by_rule(self.knowledge, &law, goal)?
                && let Some(progress) = self.continued(law.name.as_str(), premises)?
            {
                return Ok(Some(progress));
            }
        }
        Ok(None)
    }

    /// Goes on with the premises of a law, unless one of its conditions of health fails.
    fn continued(&mut self, law: &str, premises: Progress) -> Result<Option<Progress>> {
        let knowledge = self.knowledge;
        let healthy = then_all(premises, |premise| match concerns(knowledge, &premise.claim) {
            true => side_condition(knowledge, premise),
            false => Ok(Some(Progress::unchanged(premise.clone()))),
        })?;
        let step = |premise: &Goal| match ends_in(knowledge, &premise.claim, &SIMULATIONS) {
            true => introduced(premise)?.then(|operands| self.prove(operands)),
            false => self.proviso(premise, law),
        };
        healthy.map(|healthy| healthy.then(step)).transpose()
    }

    fn proviso(&self, goal: &Goal, law: &str) -> Result<Progress> {
        let (knowledge, goal) = (self.knowledge, goal.clone().labelled(law));
        if concerns(knowledge, &goal.claim) {
            return Ok(side_condition(knowledge, &goal)?.unwrap_or_else(|| Progress::unchanged(goal)));
        }
        let mut how = self.how.clone();
        how.simp.added.extend(knowledge.transparent_functions(&[&goal.claim]));
        // The laws of external choice ask what a branch offers first.
        let mut observing = Simp::standard();
        observing.sets.push(rules::observe);
        simp(knowledge, &observing, &goal)?.then(|next| rel_auto(knowledge, &how, &self.without_lemmas(next)))
    }

    /// Whether the term has no loop, no recursive process and no unknown action.
    fn is_plain(&mut self, term: &Term) -> bool {
        let knowledge = self.knowledge;
        let is_action = |part: &Term| gives_action(knowledge, part);
        if free_vars(term).iter().any(is_action) {
            return false;
        }
        let mut called = Vec::new();
        term.visit(&mut |part| {
            called.extend(as_constant(part).filter(|_| is_action(part)));
            true
        });
        called.into_iter().all(|constant| self.has_no_loop(constant))
    }

    fn has_no_loop(&mut self, constant: Constant) -> bool {
        let knowledge = self.knowledge;
        if let Some(known) = self.plain.get(&constant) {
            return *known;
        } else if knowledge.recursion(constant).is_some()
            || knowledge.signature.is_original(constant, constant::theory_mu)
        {
            return false;
        }
        // Its definition mentions it.
        self.plain.insert(constant, true);
        let is_plain = knowledge.definition(constant).is_none_or(|definition| self.is_plain(definition.concl()));
        self.plain.insert(constant, is_plain);
        is_plain
    }

    /// The body of a definition that holds a loop, or a process as a `μ`.
    fn looked_into(&mut self, goal: &Goal, term: &Term) -> Result<Option<Thm>> {
        if self.is_plain(term) {
            return Ok(None);
        }
        opened(self.knowledge, term)?.map_or_else(|| as_mu(self.knowledge, goal, term), |body| Ok(Some(body)))
    }

    /// A sequence, with all that comes before its first loop in one part: only that part as a whole need simulate.
    fn regrouped(&mut self, term: &Term) -> Result<Option<Thm>> {
        let is_sequence = self.knowledge.signature.has_head(term, constant::seq);
        let Some(row) = Chain::of(self.knowledge, term).filter(|_| is_sequence) else { return Ok(None) };
        let first_loop = row.operands.iter().position(|operand| !self.is_plain(operand));
        first_loop.map(|count| row.cut(count.max(1))).transpose()
    }
}
