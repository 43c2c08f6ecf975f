//! Running an action whose events or state are seen through something: hiding, renaming and local variables.
//! It must not know how the action itself runs.

use super::alphabet::parts_of;
use super::machine::Machine;
use super::names::constant;
use super::process::{Branch, Offer, Outcome, Process};
use peri_kernel::Term;
use peri_tactics::logic::*;
use peri_tactics::{Error, Result};

/// A process that hidden events have led to, with the conditions under which they did.
type Place = (Process, Vec<Term>);

/// A search through the hidden events that can happen before a visible one.
#[derive(Default)]
struct Silence {
    /// The places on the way to the present one.
    path: Vec<Place>,
    finished: Vec<Place>,
    branches: Vec<Branch>,
}

impl Machine<'_> {
    pub(super) fn hiding(&mut self, inner: &Process, events: &Term) -> Result<Vec<Branch>> {
        let mut silence = Silence::default();
        self.follow_hidden((inner.clone(), Vec::new()), events, &mut silence)?;
        Ok(silence.branches)
    }

    /// Coming back to a place by hidden events alone is divergence.
    fn follow_hidden(&mut self, place: Place, events: &Term, silence: &mut Silence) -> Result<()> {
        silence.path.push(place.clone());
        for branch in self.settle(&place.0)?.into_iter().map(|branch| branch.given(&place.1)) {
            let (mut hidden, mut visible) = (Vec::new(), Vec::new());
            for offer in branch.offers() {
                let is_hidden = self.is_member(&offer.event, events)?;
                visible.extend(self.restricted(offer, &[mk_not(&is_hidden)?])?);
                hidden.extend(self.restricted(offer, &[is_hidden])?);
            }
            visible
                .iter_mut()
                .for_each(|offer| offer.next = Process::Hidden(Box::new(offer.next.clone()), events.clone()));
            silence.branches.extend(self.seen_outside(&branch, &hidden, visible)?);
            for offer in hidden {
                for case in self.values.solve(&[&branch.conditions[..], &offer.conditions].concat(), &[])? {
                    let next = (offer.next.clone(), case.conditions);
                    if silence.path.contains(&next) {
                        silence.branches.push(Branch::new(&branch.state, Outcome::Diverges).given(&next.1));
                    } else if !silence.finished.contains(&next) {
                        self.count_round()?;
                        self.follow_hidden(next, events, silence)?;
                    }
                }
            }
        }
        silence.finished.extend(silence.path.pop());
        Ok(())
    }

    /// What is left of a branch that has these offers. It is stable only where no hidden event can happen.
    fn seen_outside(&mut self, branch: &Branch, hidden: &[Offer], visible: Vec<Offer>) -> Result<Vec<Branch>> {
        let Outcome::Waits { is_stable, .. } = branch.outcome else { return Ok(vec![branch.clone()]) };
        let waiting = |offers, is_stable| Branch { outcome: Outcome::Waits { offers, is_stable }, ..branch.clone() };
        if hidden.is_empty() {
            return Ok(vec![waiting(visible, is_stable)]);
        }
        let certain: Vec<Offer> = hidden.iter().filter(|offer| !offer.may_be_refused).cloned().collect();
        let passing = (!visible.is_empty()).then(|| waiting(visible.clone(), false));
        let stable = match certain.is_empty() && is_stable {
            true => Some(waiting(visible, true)),
            false => self.without(branch, &certain, visible)?,
        };
        Ok(passing.into_iter().chain(stable).collect())
    }

    /// An event outside the domain of the relation stays as it is.
    pub(super) fn renaming(&mut self, inner: &Process, relation: &Term) -> Result<Vec<Branch>> {
        let pair = self.values.knowledge.constant(constant::Pair)?;
        let mut branches = Vec::new();
        for branch in self.settle(inner)? {
            let mut branch = branch.within(|next| Process::Renamed(Box::new(next), relation.clone()));
            if let Outcome::Waits { offers, .. } = &mut branch.outcome {
                for offer in std::mem::take(offers) {
                    let new = self.values.unknown(&mut Some("e".into()).into_iter(), offer.event.ty())?;
                    let is_related = self.is_member(&apply_constant(pair, [&offer.event, &new])?, relation)?;
                    let stays = mk_not(&mk_existses(&free_vars(&new), is_related.clone())?)?;
                    offers.extend(self.restricted(&offer, &[stays])?);
                    let inputs = [&offer.inputs[..], &free_vars(&new)].concat();
                    offers.extend(self.restricted(&Offer { event: new, inputs, ..offer }, &[is_related])?);
                }
            }
            branches.push(branch);
        }
        Ok(branches)
    }

    pub(super) fn viewing(&mut self, inner: &Process, view: &Term) -> Result<Vec<Branch>> {
        let mut branches = Vec::new();
        for branch in self.settle(inner)? {
            let state = self.values.value(&body_at(view, &branch.state)?)?;
            branches.push(Branch { state, ..branch.within(|next| Process::Viewed(Box::new(next), view.clone())) });
        }
        Ok(branches)
    }

    /// `var x • body`, whose variable starts with a value that is not known.
    pub(super) fn enter_scope(&mut self, body: &Term, state: &Term) -> Result<Vec<Branch>> {
        let wrong = || Error::shape("a block with a local variable", body);
        let [_, inner, _] = parts_of(self.values.knowledge, body.ty()).ok_or_else(wrong)?;
        let local = as_type_app(inner).and_then(|(_, parts)| parts.first()).ok_or_else(wrong)?;
        let value = self.values.unknown(&mut None.into_iter(), *local)?;
        let state = apply_constant(self.values.knowledge.constant(constant::LocalScope)?, [&value, state])?;
        let whole = Term::var("%state", inner);
        let view = Term::lambda(&whole, &self.part_of_scope(constant::LocalScope_rest, &whole)?)?;
        self.viewing(&Process::Start { action: body.clone(), state }, &view)
    }

    /// An action that was defined outside the block, and so leaves its variable alone.
    pub(super) fn leave_scope(&mut self, outer: &Term, state: &Term) -> Result<Vec<Branch>> {
        let value = self.values.value(&self.part_of_scope(constant::local_value, state)?)?;
        let state = self.values.value(&self.part_of_scope(constant::LocalScope_rest, state)?)?;
        let rest = Term::var("%state", state.ty());
        let whole = apply_constant(self.values.knowledge.constant(constant::LocalScope)?, [&value, &rest])?;
        self.viewing(&Process::Start { action: outer.clone(), state }, &Term::lambda(&rest, &whole)?)
    }

    fn part_of_scope(&self, field: &str, state: &Term) -> Result<Term> {
        let (knowledge, mut types) = (self.values.knowledge, Vec::new());
        let lens = knowledge.constant(field)?;
        if let Some((_, [_, whole])) = as_type_app(lens.ty()) {
            whole.matches(state.ty(), &mut types);
        }
        let lens = Term::constant(lens, lens.ty().subst(&types))?;
        Ok(apply_constant(knowledge.constant(constant::get)?, [&lens, state])?)
    }
}
