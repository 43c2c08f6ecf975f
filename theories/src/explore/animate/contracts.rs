//! Running an action that is known only by its calculated contract. It must not know any operator.

use super::alphabet::{at, only_argument, parts_of};
use super::machine::Machine;
use super::names::constant;
use super::process::{Branch, Offer, Outcome, Process};
use peri_kernel::Term;
use peri_tactics::logic::*;
use peri_tactics::{Error, Result};

impl Machine<'_> {
    /// What `behaviour(diverges, waits, ends)` allows from `state`, after the events of `trace`.
    pub(super) fn within(&mut self, behaviour: &Term, state: &Term, trace: &[Term]) -> Result<Vec<Branch>> {
        let knowledge = self.values.knowledge;
        let (&[.., diverges, waits, ends], Some([trace_type, _, rest])) =
            (&arguments(behaviour)[..], parts_of(knowledge, behaviour.ty()))
        else {
            return Err(Error::shape("a Circus action", behaviour));
        };
        let event_type = only_argument(trace_type);
        let refusing = |set: &str| {
            let general = knowledge.constant(set)?;
            let set = Term::constant(general, at(general.ty(), event_type))?;
            Ok::<_, Error>(apply_constant(knowledge.constant(constant::Refusals)?, [&set])?)
        };
        let (nothing, last_rest) = (refusing(constant::empty)?, Term::var("%rest", rest));
        let list = |events: &[Term]| {
            let nil = Term::constant(knowledge.constant(constant::Nil)?, trace_type)?;
            events.iter().rev().try_fold(nil, |rest, event| {
                Ok::<_, Error>(apply_constant(knowledge.constant(constant::Cons)?, [event, &rest])?)
            })
        };
        let holds = |part: &Term, events: &[Term], last: &[&Term]| {
            Ok::<_, Error>(apply(part, [state, &nothing, &list(events)?].into_iter().chain(last.iter().copied()))?)
        };
        let ends_in = |events: &[Term], last: &Term| mk_exists(&last_rest, &holds(ends, events, &[last, &last_rest])?);

        let (diverged, mut branches) = (holds(diverges, trace, &[])?, Vec::new());
        let safe = mk_not(&diverged)?;
        for case in self.values.solve(&[diverged], &[])? {
            branches.push(Branch::new(state, Outcome::Diverges).given(&case.conditions));
        }
        let last = self.values.unknown(&mut None.into_iter(), state.ty())?;
        for case in self.values.solve(&[safe.clone(), ends_in(trace, &last)?], &free_vars(&last))? {
            branches.push(Branch::new(&self.values.value(&case.apply(&last)?)?, Outcome::Ends).given(&case.conditions));
        }
        let (event, any_state) =
            (self.values.unknown(&mut Some("e".into()).into_iter(), event_type)?, Term::var("%state", state.ty()));
        let longer = [trace, std::slice::from_ref(&event)].concat();
        let goes_on = [
            holds(diverges, &longer, &[])?,
            holds(waits, &longer, &[&nothing])?,
            mk_exists(&any_state, &ends_in(&longer, &any_state)?)?,
        ];
        let mut offers = Vec::new();
        for case in self.values.solve(&[safe.clone(), mk_disjs(&goes_on)?], &free_vars(&event))? {
            let event = self.values.value(&case.apply(&event)?)?;
            let only = apply_constant(knowledge.constant(constant::insert)?, [&event, arguments(&nothing)[0]])?;
            let refused = holds(waits, trace, &[&Term::app(head(&nothing), &only)?])?;
            let may_be_refused = !self.values.solve(&[&case.conditions[..], &[refused]].concat(), &[])?.is_empty();
            let inputs =
                free_vars(&event).into_iter().filter(|x| !behaviour.has_free(x) && !state.has_free(x)).collect();
            let trace = [trace, std::slice::from_ref(&event)].concat();
            let next = Process::Within { behaviour: behaviour.clone(), state: state.clone(), trace };
            offers.push(Offer { event, inputs, conditions: case.conditions, may_be_refused, next });
        }
        let stable = self.values.solve(&[safe.clone(), holds(waits, trace, &[&nothing])?], &[])?;
        let waiting =
            |offers: &[Offer], is_stable| Branch::new(state, Outcome::Waits { offers: offers.to_vec(), is_stable });
        branches.extend(stable.iter().map(|case| waiting(&offers, true).given(&case.conditions)));
        if stable.is_empty() && (branches.is_empty() || !offers.is_empty()) {
            branches.push(waiting(&offers, false));
        } else if !offers.is_empty() {
            let stuck = self.values.solve(&[safe, holds(waits, trace, &[&refusing(constant::UNIV)?])?], &[])?;
            branches.extend(stuck.iter().map(|case| waiting(&[], true).given(&case.conditions)));
        }
        Ok(branches)
    }
}
