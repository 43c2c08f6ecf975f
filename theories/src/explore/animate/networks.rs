//! Running actions in parallel. It must not know how either side runs.

use super::alphabet::only_argument;
use super::machine::{Machine, refusal};
use super::names::constant;
use super::process::{Branch, Offer, Outcome, Process, Wiring};
use peri_kernel::Term;
use peri_tactics::logic::*;
use peri_tactics::{Error, Result};

impl Machine<'_> {
    /// `sync_with` or `parallel`, with these arguments.
    pub(super) fn pair(&mut self, operator: &str, parts: &[&Term], state: &Term) -> Result<Process> {
        let (sides, wiring) = match (operator, parts) {
            (constant::sync_with, &[left, kept_left, shared, kept_right, right]) => {
                let overlay = self.values.knowledge.constant(constant::overlay)?;
                let [first, second] = last_states(state);
                let with_left = apply_constant(overlay, [kept_left, state, &first])?;
                let joined = apply_constant(overlay, [kept_right, &with_left, &second])?;
                (
                    [left, right],
                    Wiring { joined: lambdas(&[first, second], &joined)?, ..self.meeting_on(shared, state)? },
                )
            }
            (_, &[left, own, other, right]) => {
                ([left, right], self.by_alphabets(own, std::slice::from_ref(other), state)?)
            }
            _ => return Err(refusal("a parallel lacks an argument")),
        };
        let sides = sides.map(|action| Process::Start { action: action.clone(), state: state.clone() });
        Ok(Process::Parallel(Box::new(sides), Some(Box::new(wiring))))
    }

    /// `Interleave`, `Sync` or `Parallel`, with these arguments, as a nest of pairs.
    pub(super) fn family(&mut self, operator: &str, parts: &[&Term], state: &Term) -> Result<Process> {
        let (indices, family) = match (operator, parts) {
            (constant::Parallel, &[indices, _, family]) | (_, &[.., indices, family]) => (indices, family),
            _ => return Err(refusal("a parallel lacks an argument")),
        };
        let unlisted = || refusal("the indices of a parallel cannot be listed; give their values with `from`");
        let skip = Process::Settled(Box::new(Branch::new(state, Outcome::Ends)));
        let (mut network, mut alphabets) = ((operator == constant::Parallel).then(|| skip.clone()), Vec::new());
        for index in self.values.elements(indices)?.ok_or_else(unlisted)?.iter().rev() {
            let wiring = match operator {
                constant::Sync => Some(self.meeting_on(parts[0], state)?),
                constant::Parallel => {
                    let own = body_at(parts[1], index)?;
                    let wiring = self.by_alphabets(&own, &alphabets, state)?;
                    alphabets.push(own);
                    Some(wiring)
                }
                _ => None,
            };
            let member = Process::Start { action: body_at(family, index)?, state: state.clone() };
            network = Some(match network {
                Some(rest) => Process::Parallel(Box::new([member, rest]), wiring.map(Box::new)),
                None => member,
            });
        }
        Ok(network.unwrap_or(skip))
    }

    /// Both sides take part in the `shared` events. The state ends as it began.
    fn meeting_on(&self, shared: &Term, state: &Term) -> Result<Wiring> {
        let event = Term::var("%event", only_argument(shared.ty()));
        let is_shared = self.is_member(&event, shared)?;
        let (alone, together) = (Term::lambda(&event, &mk_not(&is_shared)?)?, Term::lambda(&event, &is_shared)?);
        Ok(Wiring { alone: [alone.clone(), alone], together, joined: lambdas(&last_states(state), state)? })
    }

    /// The left side takes part in the events of `own`, and the right in those of any of `others`.
    fn by_alphabets(&self, own: &Term, others: &[Term], state: &Term) -> Result<Wiring> {
        let event = Term::var("%event", only_argument(own.ty()));
        let in_others = others.iter().map(|other| self.is_member(&event, other)).collect::<Result<Vec<_>>>()?;
        let (left, right) = (self.is_member(&event, own)?, mk_disjs(&in_others)?);
        let both = |p: &Term, q: &Term| Ok::<_, Error>(Term::lambda(&event, &mk_conj(p, q)?)?);
        let alone = [both(&left, &mk_not(&right)?)?, both(&right, &mk_not(&left)?)?];
        Ok(Wiring { alone, together: both(&left, &right)?, joined: lambdas(&last_states(state), state)? })
    }

    /// Each side has a state of its own. With no wiring, nothing is known of the state after both.
    pub(super) fn in_parallel(&mut self, sides: &[Process; 2], wiring: Option<&Wiring>) -> Result<Vec<Branch>> {
        let (lefts, rights, mut branches) = (self.settle(&sides[0])?, self.settle(&sides[1])?, Vec::new());
        let is_miracle = |side: &Branch| side.outcome == Outcome::Waits { offers: Vec::new(), is_stable: false };
        for (left, right) in lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right))) {
            let outcome = match (&left.outcome, &right.outcome) {
                _ if is_miracle(left) || is_miracle(right) => Outcome::Waits { offers: Vec::new(), is_stable: false },
                (Outcome::Diverges, _) | (_, Outcome::Diverges) => Outcome::Diverges,
                (Outcome::Ends, Outcome::Ends) => Outcome::Ends,
                _ => {
                    let is_stable = [left, right].iter().all(|side| side.is_stable() || side.outcome == Outcome::Ends);
                    let offers = self.joint_offers(left, right, wiring)?;
                    if offers.is_empty() && !is_stable {
                        continue;
                    }
                    Outcome::Waits { offers, is_stable }
                }
            };
            let state = match wiring {
                Some(wiring) => self.values.value(&apply(&wiring.joined, [&left.state, &right.state])?)?,
                None if outcome != Outcome::Ends && left.state == right.state => left.state.clone(),
                None => self.values.unknown(&mut None.into_iter(), left.state.ty())?,
            };
            let branch = Branch::new(&state, outcome).given(&right.conditions).given(&left.conditions);
            let stuck = if wiring.is_some() { self.without(&branch, branch.offers(), Vec::new())? } else { None };
            branches.extend([branch].into_iter().chain(stuck));
        }
        Ok(branches)
    }

    fn joint_offers(&mut self, left: &Branch, right: &Branch, wiring: Option<&Wiring>) -> Result<Vec<Offer>> {
        let settled = |side: &Branch| Process::Settled(Box::new(Branch { conditions: Vec::new(), ..side.clone() }));
        let beside = |sides| Process::Parallel(Box::new(sides), wiring.cloned().map(Box::new));
        let alone = [
            left.offers_within(|next| beside([next, settled(right)])),
            right.offers_within(|next| beside([settled(left), next])),
        ];
        let Some(wiring) = wiring else { return Ok(alone.concat()) };
        let mut offers = Vec::new();
        for (own, is_alone) in alone.iter().zip(&wiring.alone) {
            for offer in own {
                offers.extend(self.restricted(offer, &[body_at(is_alone, &offer.event)?])?);
            }
        }
        for (first, second) in left.offers().iter().flat_map(|it| right.offers().iter().map(move |other| (it, other))) {
            let both = Offer {
                event: first.event.clone(),
                inputs: [&first.inputs[..], &second.inputs].concat(),
                conditions: [&first.conditions[..], &second.conditions].concat(),
                may_be_refused: first.may_be_refused || second.may_be_refused,
                next: beside([first.next.clone(), second.next.clone()]),
            };
            let agreement = [mk_eq(&first.event, &second.event)?, body_at(&wiring.together, &first.event)?];
            offers.extend(self.restricted(&both, &agreement)?);
        }
        Ok(offers)
    }
}

/// Variables for the states of the two sides.
fn last_states(state: &Term) -> [Term; 2] {
    ["%left", "%right"].map(|name| Term::var(name, state.ty()))
}
