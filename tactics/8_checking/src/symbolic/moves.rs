//! The moves of a control state, and proofs that go through one of them or through all. It must not know any operator.

use super::controls::{Behaviour, Control, Form, Move, State, Taken};
use super::formulas::{Branch, by_leaves, leaves};
use super::machine::Machine;
use super::names::{constant, theorem};
use super::paths::Path;
use super::steps::moves_of;
use super::terms::{beyond, congruence, giving, with_last};
use crate::laws::operand;
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_kernel::{Subst, Term, Thm};
use std::rc::Rc;

impl Machine<'_> {
    /// The state with its data simplified, and `⊢ it = that state`.
    pub fn evaluated(&mut self, state: &State) -> Outcome<(State, Thm)> {
        state.rewritten(&state.data.iter().map(|it| self.value(it)).collect::<Outcome<Vec<_>>>()?)
    }

    /// A state that has ended or diverges has no moves, and neither has a specification that is no state.
    pub fn behaviour(&mut self, control: &Control) -> Outcome<Option<Rc<Behaviour>>> {
        if matches!(control.form, Form::Ended | Form::Chaos | Form::Other) {
            return Ok(None);
        } else if let Some(known) = self.behaviours.get(&control.number) {
            return Ok(Some(known.clone()));
        }
        let unfolds = self.unfolds(&control.term, &[])?;
        let formula = self.formula(moves_of(&unfolds)?)?;
        let formula = formula.trans(&self.split_inputs(rhs(&formula)?, &[])?)?;
        let formula = formula.trans(&self.at_leaves(rhs(&formula)?, Self::settle_target)?)?;
        let reached = self.by(theorem::every_reached, &[], &[&unfolds])?;
        let each = formula.subst(&giving([&self.property], [operand(reached.concl(), 0)?]))?.eq_mp(&reached)?;
        let mut found = Vec::new();
        leaves(&each, 'm', Branch::default(), &mut found)?;
        let moves = found.iter().map(|(branch, leaf)| self.move_of(branch, leaf)).collect::<Outcome<_>>()?;
        let behaviour = Rc::new(Behaviour { unfolds, formula, moves });
        self.behaviours.insert(control.number, behaviour.clone());
        Ok(Some(behaviour))
    }

    fn settle_target(&mut self, leaf: &Term) -> Outcome<Thm> {
        match leaf.as_app().and_then(|(property, step)| Some((property, step.as_app()?))) {
            Some((property, (label, target))) => Ok(ap_term(property, &ap_term(label, &self.settle(target)?)?)?),
            None => Ok(Thm::refl(leaf)?),
        }
    }

    fn move_of(&mut self, branch: &Branch, leaf: &Thm) -> Outcome<Move> {
        let (step, guard) = (operand(leaf.concl(), 0)?, branch.guard()?);
        let event = self.is(step, constant::Visible).then(|| operand(step, 1)).transpose()?.cloned();
        let law = if event.is_some() { theorem::reached_visibly } else { theorem::reached_silently };
        let (mut reaches, mut guards) = (self.by(law, &[], &[leaf])?, Thm::assume(&guard)?);
        for _ in 1..branch.guards.len() {
            (reaches, guards) = (conjunct1(&guards)?.prove_hyp(&reaches), conjunct2(&guards)?);
        }
        let (reaches, next) = (disch(&guard, &guards.prove_hyp(&reaches))?, self.state(operand(step, 0)?)?);
        Ok(Move { variables: branch.variables.clone(), guard, event, next, reaches })
    }

    /// From the move's guard at the values: the next state, and `⊢ Reaches(state, ⟨event⟩, it)`.
    pub fn take(&mut self, step: &Move, values: &Subst, guard: &Thm) -> Outcome<(State, Thm)> {
        let (next, equation) = self.evaluated(&step.next.with(values)?)?;
        Ok((next, with_last(&mp(&step.reaches.subst(values)?, guard)?, &equation)?))
    }

    /// The events of those moves that have one for sure, if they can be made.
    pub fn known_events(&mut self, state: &State) -> Outcome<Vec<Term>> {
        let mut events = Vec::new();
        for step in self.behaviour(&state.control)?.iter().flat_map(|it| &it.moves) {
            if let Some(event) = &step.event
                && let Some((values, open)) = self.witnesses(&step.variables, &step.guard.subst(&state.values())?)?
            {
                events.extend(open.is_empty().then(|| event.subst(&step.at(state, &values))).transpose()?);
            }
        }
        Ok(events)
    }

    /// `⊢ Unfolds(state, m, ∅)`, after which claims about every move of `m` can be expanded.
    pub fn moves(&mut self, state: &State, behaviour: &Behaviour) -> Outcome<Thm> {
        let values = state.values();
        let unfolds = behaviour.unfolds.subst(&values)?;
        self.formulas.insert(moves_of(&unfolds)?.clone(), behaviour.formula.subst(&values)?);
        Ok(unfolds)
    }
}

/// Proves that every move of the state has a property. `prove` is given each one that can be made, and its path.
pub fn for_every_move<'k, C: AsMut<Machine<'k>>>(
    context: &mut C,
    (state, behaviour): (&State, &Behaviour),
    path: &Path,
    property: &Term,
    prove: &mut dyn FnMut(&mut C, &Path, Taken) -> Outcome<Thm>,
) -> Outcome<Thm> {
    let mut values = state.values();
    values.terms.push((context.as_mut().property.clone(), property.clone()));
    let (formula, mut moves) = (behaviour.formula.subst(&values)?, behaviour.moves.iter().enumerate());
    let first = path.depth;
    let all = by_leaves(rhs(&formula)?, ('i', first), &mut Branch::default(), &mut |branch, leaf| {
        let (number, step) = moves.next().ok_or_else(|| beyond("a state has more moves than were found"))?;
        let solution = match context.as_mut().solve(&branch.variables, &branch.guards)? {
            Ok(solution) => solution,
            Err(absurd) => return Ok(ex_falso(&absurd, leaf)?),
        };
        if let Some(absurd) = context.as_mut().clash(path, &solution.rest.facts)? {
            return Ok(ex_falso(&absurd, leaf)?);
        }
        let values = solution.values()?;
        let at = step.at(state, &values);
        let event = step.event.as_ref().map(|event| event.subst(&at)).transpose()?;
        let further = Path { depth: first + branch.variables.len(), ..path.and(&solution.rest) };
        let proof = prove(context, &further, Taken { number, values, event, next: step.next.with(&at)? })?;
        Ok(congruence(leaf, &branch.variables, &solution.equations)?.sym()?.eq_mp(&proof)?)
    })?;
    Ok(formula.sym()?.eq_mp(&all)?)
}

impl<'k> AsMut<Machine<'k>> for Machine<'k> {
    fn as_mut(&mut self) -> &mut Machine<'k> {
        self
    }
}
