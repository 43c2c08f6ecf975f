//! The moves of a settled state, by one step law for each operator. It must not know what is done with them.

use super::controls::Form;
use super::formulas::{Branch, by_leaves, leaves};
use super::machine::Machine;
use super::names::{constant, theorem};
use super::paths::Path;
use super::terms::{attempted, giving, numbered};
use crate::laws::operand;
use crate::obstacle::{Obstacle, Outcome};
use peri_budgets::limits;
use peri_hol::definitions::unfold;
use peri_hol::logic::*;
use peri_kernel::{Term, Thm};

/// The `m` of `Unfolds(P, m, ∅)`.
pub fn moves_of(unfolds: &Thm) -> Outcome<&Term> {
    operand(unfolds.concl(), 1)
}

/// The step law of an operator, by which of its operands have ended. Those have no moves.
fn step_law(form: Form, has_ended: &[bool]) -> Option<&'static str> {
    Some(match (form, has_ended) {
        (Form::External, [true, _]) => theorem::ended_extchoice_Unfolds,
        (Form::External, [_, true]) => theorem::extchoice_ended_Unfolds,
        (Form::External, _) => theorem::open_extchoice,
        (Form::Interrupt, [true, _]) => theorem::ended_interrupt_Unfolds,
        (Form::Interrupt, [_, true]) => theorem::interrupt_ended_Unfolds,
        (Form::Interrupt, _) => theorem::open_interrupt,
        (Form::Joint, [true, _]) => theorem::open_ended_joint,
        (Form::Joint, [_, true]) => theorem::open_joint_ended,
        (Form::Joint, _) => theorem::open_joint,
        (Form::Sequence, _) => theorem::seq_Unfolds,
        (Form::Renamed, _) => theorem::open_rename,
        _ => return None,
    })
}

impl Machine<'_> {
    /// `⊢ Unfolds(state, m, ∅)`. A recursion that is `active` is being unfolded already, and moves silently to itself.
    pub fn unfolds(&mut self, state: &Term, active: &[&Term]) -> Outcome<Thm> {
        limits::tick()?;
        if let Some(known) = self.unfolded.get(state).filter(|_| active.is_empty()) {
            return Ok(known.clone());
        }
        let (form, operands) = (self.form(state), self.operands(state)?);
        let has_ended = Vec::from_iter(operands.iter().map(|it| self.form(it) == Form::Ended));
        let thm = match (form, step_law(form, &has_ended)) {
            (_, Some(law)) => {
                let moving = operands.iter().zip(has_ended).filter(|(_, has_ended)| !has_ended);
                let given = moving.map(|(it, _)| self.unfolds(it, active)).collect::<Outcome<Vec<_>>>()?;
                self.by(law, &[state], &Vec::from_iter(&given))?
            }
            (Form::Started, _) => self.unfolds_written(state, active)?,
            (Form::Hidden, _) => {
                let inner = self.unfolds(operand(state, 1)?, active)?;
                let (all, few) = self.narrowness(moves_of(&inner)?, state)?;
                self.by(theorem::open_hide, &[state], &[&inner, &all, &few])?
            }
            (Form::Stop, _) => self.by(theorem::open_Stop, &[], &[])?,
            (Form::Internal, _) => self.by(theorem::open_choice, &[state], &[])?,
            _ => self.by(theorem::open_again, &[state], &[])?,
        };
        if active.is_empty() {
            self.unfolded.insert(state.clone(), thm.clone());
        }
        Ok(thm)
    }

    /// For the left side of the equation, from its right side, which need not be settled.
    fn unfolds_by(&mut self, equation: &Thm, active: &[&Term]) -> Outcome<Thm> {
        let equation = equation.trans(&self.settle(rhs(equation)?)?)?;
        let unfolds = self.unfolds(rhs(&equation)?, active)?;
        self.by(theorem::open_equal, &[], &[&unfolds, &equation])
    }

    fn unfolds_from(&mut self, values: &Term, action: &Term, active: &[&Term]) -> Outcome<Thm> {
        let started = self.make(constant::started, &[values, action])?;
        self.unfolds_by(&Thm::refl(&started)?, active)
    }

    fn unfolds_written(&mut self, started: &Term, active: &[&Term]) -> Outcome<Thm> {
        let (values, action) = (operand(started, 1)?, operand(started, 0)?);
        if self.is(action, constant::prefix) {
            let event = self.value(&self.call(constant::eval, &[operand(action, 1)?, values])?)?;
            return self.by(theorem::open_prefix, &[started], &[&event]);
        } else if let Some(conditional) = self.as_conditional(started)? {
            let branches = operand(rhs(&conditional)?, 0)?;
            let yes = self.unfolds_from(values, operand(branches, 1)?, active)?;
            let no = self.unfolds_from(values, operand(branches, 0)?, active)?;
            let unfolds = self.by(theorem::open_if, &[rhs(&conditional)?], &[&yes, &no])?;
            return self.by(theorem::open_equal, &[], &[&unfolds, &conditional]);
        } else if self.is(action, constant::ExtChoice) || self.is(action, constant::Inf) {
            return self.unfolds_indexed(started, active);
        }
        let action = self.within_block(action);
        let recursion = if self.is_call(action) { head(action) } else { action };
        // Each loop inside another is given a state of its own.
        let is_loop = |it: &Term| !self.is_call(it);
        if active.contains(&recursion) || (is_loop(recursion) && active.iter().any(|it| is_loop(it))) {
            return self.by(theorem::open_again, &[started], &[]);
        }
        let body = self.unrolled(started)?;
        self.unfolds_by(&body, &[active, &[recursion]].concat())
    }

    fn unfolds_indexed(&mut self, started: &Term, active: &[&Term]) -> Outcome<Thm> {
        let (values, action) = (operand(started, 1)?, operand(started, 0)?);
        let (set, branches) = (operand(action, 1)?, operand(action, 0)?);
        let x = fresh_argument(branches, &[started])?;
        let (branch, named) = (body_at(branches, &x)?, [("s", values), ("S", set), ("F", branches)]);
        let is_process = self.make(constant::Process, &[&branch])?;
        let processes = generalize(&x, &self.laws.data.establish(&is_process)?)?;
        if self.is(action, constant::Inf) {
            return self.by_instance(theorem::open_any, &named, &[&processes]);
        }
        // Branches that may move silently, or whose form depends on the index, have to be written out.
        let Some((each, visible)) = attempted(self.visible_branch(values, &branch, active))? else {
            let written_out = self.unrolled(started)?;
            return self.unfolds_by(&written_out, active);
        };
        let moves = Term::lambda(&x, moves_of(&each)?)?;
        let given = [&generalize(&x, &each)?, &generalize(&x, &visible)?, &processes];
        self.by_instance(theorem::open_input, &[&named[..], &[("M", &moves)]].concat(), &given)
    }

    /// The moves of the branch, and that none of them is silent.
    fn visible_branch(&mut self, values: &Term, branch: &Term, active: &[&Term]) -> Outcome<(Thm, Thm)> {
        let unfolds = self.unfolds_from(values, branch, active)?;
        let is_visible = self.make(constant::is_visible, &[])?;
        let claim = self.make(constant::every, &[moves_of(&unfolds)?, &is_visible])?;
        Ok((unfolds, self.by_formula(&Path::default(), &claim)?))
    }

    /// `⊢ every(moves, p)` and `⊢ Few(p)`, where `p` has a family for each leaf of the formula.
    fn narrowness(&mut self, moves: &Term, hiding: &Term) -> Outcome<(Thm, Thm)> {
        let (formula, mut found) = (self.formula(moves)?, Vec::new());
        leaves(&Thm::assume(rhs(&formula)?)?, 'n', Branch::default(), &mut found)?;
        let mut few = vec![self.by(theorem::Few_none, &[], &[])?];
        for (branch, leaf) in found.iter().rev() {
            let lone = self.family(branch, operand(leaf.concl(), 0)?)?.ok_or_else(|| {
                Obstacle::Expected(
                    "a hiding of an action that has finitely many ways to make each move",
                    hiding.clone(),
                )
            })?;
            few.insert(0, self.by(theorem::Few_more, &[], &[&lone, &few[0]])?);
        }
        let unions = few.iter().map(|it| operand(it.concl(), 0)).collect::<Outcome<Vec<_>>>()?;
        let (instance, mut passed) = (formula.subst(&giving([&self.property], [unions[0]]))?, 0);
        let all = by_leaves(rhs(&instance)?, ('n', 0), &mut Branch::default(), &mut |branch, leaf| {
            let (own, step) = (unions[passed], operand(leaf, 0)?);
            let claim = Term::app(operand(own, 1)?, step)?;
            let mut witnessed = Thm::refl(step)?;
            if !branch.variables.is_empty() {
                witnessed = conj(&conj_all(&branch.guards)?, &witnessed)?;
            }
            let member = exists_intro_all(rhs(&Thm::beta(&claim)?)?, &branch.variables, &witnessed)?;
            let (mut thm, mut is_own) = (expand_top(&claim, &member)?, true);
            passed += 1;
            for union in unions[..passed].iter().rev() {
                let meaning = self.by(theorem::one_of_def, &[operand(union, 1)?, operand(union, 0)?, step], &[])?;
                let (first, later) = (operand(rhs(&meaning)?, 1)?, operand(rhs(&meaning)?, 0)?);
                let either = if is_own { disj1(&thm, later)? } else { disj2(first, &thm)? };
                (thm, is_own) = (meaning.sym()?.eq_mp(&either)?, false);
            }
            Ok(thm)
        })?;
        Ok((instance.sym()?.eq_mp(&all)?, few.swap_remove(0)))
    }

    /// `⊢ Lone(λ x • ∃ variables • guard ∧ x = step)`, if the event and the guard fix the variables.
    fn family(&mut self, branch: &Branch, step: &Term) -> Outcome<Option<Thm>> {
        let (label, target) = step.as_app().ok_or_else(|| Obstacle::Unknown(step.clone()))?;
        let (x, target) = (Term::var("°x", step.ty()), lambdas(&branch.variables, target)?);
        let unknown = Term::var("°X", target.ty());
        let mut body = mk_eq(&x, &Term::app(label, &apply(&unknown, &branch.variables)?)?)?;
        if !branch.variables.is_empty() {
            body = mk_conj(&branch.guard()?, &body)?;
        }
        let family = Term::lambda(&x, &mk_existses(&branch.variables, body)?)?;
        // Many states have the same family, but for the names of their variables.
        let own = free_vars(&family);
        let common = Vec::from_iter(own.iter().enumerate().map(|(i, it)| numbered("".into(), 'f', i, it.ty())));
        let family = family.subst(&giving(&own, &common))?;
        if !self.families.contains_key(&family) {
            let claim = self.make(constant::Lone, &[&family])?;
            let meaning = beta_rule(unfold(self.knowledge, &claim)?.ok_or(Obstacle::Unknown(claim))?)?;
            let Some(proof) = self.laws.data.by_search(rhs(&meaning)?)? else { return Ok(None) };
            self.families.insert(family.clone(), meaning.sym()?.eq_mp(&proof)?);
        }
        let values = own.iter().map(|it| if *it == unknown { &target } else { it });
        Ok(Some(beta_rule(self.families[&family].subst(&giving(&common, values))?)?))
    }
}
