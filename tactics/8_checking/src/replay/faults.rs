//! Proving that a claim fails, from one path. Of the specification it proves only what that can do along the same trace.
//! It must not know any operator.

use super::lemmas::Replay;
use crate::laws::operand;
use crate::names::{constant, theorem};
use crate::obstacle::Outcome;
use peri_hol::logic::mk_true;
use peri_kernel::Thm;
use peri_machines::{Comparison, Demand, Fault, Observation, State};

impl Replay<'_> {
    /// `⊢ Shows(k, last state, seen)`
    fn shows(&mut self, fault: &Fault) -> Outcome<Thm> {
        let (strictness, state) = (self.strictness(), fault.last());
        match fault.seen {
            Observation::Diverging => self.by(theorem::Shows_Diverging, &[&strictness], &[]),
            Observation::Ending(_) => {
                let ended = self.term(state)?;
                self.by(theorem::Shows_Ending, &[&strictness, &ended], &[])
            }
            Observation::Doing(event) => {
                let (steps, member) = (self.steps(state)?, self.has_event(state, event)?);
                self.by(theorem::Shows_Doing, &[&strictness], &[&steps.thm, &member])
            }
            Observation::Refusing(_) => {
                let steps = self.steps(state)?;
                let is_stable = self.offers_within(&steps.moves, state)?;
                self.by(theorem::Shows_Refusing, &[&mk_true()], &[&steps.thm, &is_stable])
            }
        }
    }

    /// `⊢ ¬conforms(k, specification, start)`
    pub fn does_not_refine(&mut self, specification: State, fault: &Fault) -> Outcome<Thm> {
        let (path, shown, trace) = (self.along(fault.start, &fault.path)?, self.shows(fault)?, fault.trace());
        let last = self.demands.spec(Demand::Avoiding(fault.seen));
        let (last, events) = (self.spec_term(last)?, self.system.model.laws.event_type()?);
        let empty = self.system.model.laws.of_members(constant::Nil, events)?;
        let mut watching = self.by(theorem::Along_Nil, &[&empty, &last], &[])?;
        for event in trace.iter().rev() {
            let longer = self.cons(*event, operand(watching.concl(), 2)?)?;
            watching = self.by(theorem::Along_Cons, &[&longer], &[&watching])?;
        }
        let watcher = self.demands.avoiding_after(&trace, fault.seen);
        let avoided = self.meets(watcher, specification)?;
        self.by(theorem::conforms_fails, &[], &[&path, &shown, &watching, &avoided])
    }

    /// `⊢ ¬conforms(true, CDF, start)`
    pub fn is_not_deadlock_free(&mut self, fault: &Fault) -> Outcome<Thm> {
        let path = self.along(fault.start, &fault.path)?;
        if fault.seen == Observation::Diverging {
            return self.by(theorem::CDF_diverges, &[], &[&path]);
        }
        let stuck = self.steps(fault.last())?;
        self.by(theorem::CDF_deadlocks, &[], &[&path, &stuck.thm])
    }

    /// `⊢ ¬Deterministic(start)`, and the fault to show for it.
    /// The observation is what else can be seen after that trace.
    pub fn is_not_deterministic(&mut self, fault: Fault) -> Outcome<(Thm, Fault, Option<Observation>)> {
        let path = self.along(fault.start, &fault.path)?;
        if fault.seen == Observation::Diverging {
            return Ok((self.by(theorem::Deterministic_diverges, &[], &[&path])?, fault, None));
        }
        let other = self.clashing(&fault)?;
        let (first, second) = match (fault.seen, other.seen) {
            (_, Observation::Diverging) => return self.is_not_deterministic(other),
            (_, Observation::Refusing(_)) => (other, fault),
            _ => (fault, other),
        };
        let (first_shown, second_shown) = (self.shows(&first)?, self.shows(&second)?);
        let (law, refused) = match (first.seen, second.seen) {
            (Observation::Refusing(state), Observation::Doing(event)) => {
                (theorem::Clash_refused, Some(self.with_event(state, event)?.thm))
            }
            (Observation::Refusing(_), _) => (theorem::Clash_waiting, None),
            (_, Observation::Doing(_)) => (theorem::Clash_doing, None),
            _ => (theorem::Clash_states, None),
        };
        let seen = [operand(first_shown.concl(), 0)?, operand(second_shown.concl(), 0)?];
        let clash = self.by(law, &seen, &Vec::from_iter(&refused))?;
        let paths = [self.along(first.start, &first.path)?, self.along(second.start, &second.path)?];
        let given = [&paths[0], &first_shown, &paths[1], &second_shown, &clash];
        Ok((self.by(theorem::Deterministic_clashes, &[], &given)?, first, Some(second.seen)))
    }

    /// Another path with the same trace, at whose end something is seen that does not go with the fault.
    fn clashing(&mut self, fault: &Fault) -> Outcome<Fault> {
        if let Demand::Agreeing(all) = self.demands.demand(fault.spec)
            && let Some(seen) = self.demands.clash(&mut self.system, all, fault.seen)?
            && let watcher = self.demands.avoiding_after(&fault.trace(), seen)
            && let Comparison::Fails(other) = self.search(watcher, fault.start)?
        {
            return Ok(other);
        }
        Err(self.astray(fault.last()))
    }
}
