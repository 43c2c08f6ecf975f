//! What is left of an action after some events, and what it can do next. It must not know any operator's meaning.

use peri_kernel::{Result, Term};

#[derive(Clone, PartialEq)]
pub(super) enum Process {
    Start {
        action: Term,
        state: Term,
    },
    /// An action that is known only by its `behaviour`, after the events of `trace`.
    Within {
        behaviour: Term,
        state: Term,
        trace: Vec<Term>,
    },
    Then(Box<Process>, Term),
    /// With no wiring, they are interleaved.
    Parallel(Box<[Process; 2]>, Option<Box<Wiring>>),
    /// One side of a parallel, whose internal choices have been made.
    Settled(Box<Branch>),
    /// The second can take over from the first.
    Interrupted(Box<[Process; 2]>),
    /// With the set of the hidden events.
    Hidden(Box<Process>, Term),
    /// With the relation from old events to new.
    Renamed(Box<Process>, Term),
    /// With a function from its state to the state around it.
    Viewed(Box<Process>, Term),
}

/// How the two sides of a parallel meet.
#[derive(Clone, PartialEq)]
pub(super) struct Wiring {
    /// For each side, a predicate for the events that it does alone.
    pub alone: [Term; 2],
    pub together: Term,
    /// The state of the whole, as a function of those of the sides.
    pub joined: Term,
}

/// One way in which a process can run until it needs an event.
#[derive(Clone, PartialEq)]
pub(super) struct Branch {
    /// On the values that are not known.
    pub conditions: Vec<Term>,
    pub state: Term,
    pub outcome: Outcome,
}

#[derive(Clone, PartialEq)]
pub(super) enum Outcome {
    Ends,
    Diverges,
    /// A wait that is not stable cannot be observed, as in `Skip □ a → Skip`, but its events can.
    Waits {
        offers: Vec<Offer>,
        is_stable: bool,
    },
}

#[derive(Clone, PartialEq)]
pub(super) struct Offer {
    pub event: Term,
    /// The unknowns whose values the environment chooses.
    pub inputs: Vec<Term>,
    pub conditions: Vec<Term>,
    pub may_be_refused: bool,
    pub next: Process,
}

type Change<'a> = dyn FnMut(&Term) -> Result<Term> + 'a;

fn each(terms: &[Term], change: &mut Change<'_>) -> Result<Vec<Term>> {
    terms.iter().map(change).collect()
}

fn both([left, right]: &[Process; 2], change: &mut Change<'_>) -> Result<Box<[Process; 2]>> {
    Ok(Box::new([left.map(change)?, right.map(change)?]))
}

impl Wiring {
    fn map(&self, change: &mut Change<'_>) -> Result<Wiring> {
        let alone = [change(&self.alone[0])?, change(&self.alone[1])?];
        Ok(Wiring { alone, together: change(&self.together)?, joined: change(&self.joined)? })
    }
}

impl Process {
    pub fn map(&self, change: &mut Change<'_>) -> Result<Process> {
        Ok(match self {
            Process::Start { action, state } => Process::Start { action: change(action)?, state: change(state)? },
            Process::Within { behaviour, state, trace } => {
                Process::Within { behaviour: change(behaviour)?, state: change(state)?, trace: each(trace, change)? }
            }
            Process::Then(first, second) => Process::Then(Box::new(first.map(change)?), change(second)?),
            Process::Parallel(sides, wiring) => Process::Parallel(
                both(sides, change)?,
                wiring.as_ref().map(|it| it.map(change).map(Box::new)).transpose()?,
            ),
            Process::Interrupted(sides) => Process::Interrupted(both(sides, change)?),
            Process::Hidden(inner, events) => Process::Hidden(Box::new(inner.map(change)?), change(events)?),
            Process::Renamed(inner, relation) => Process::Renamed(Box::new(inner.map(change)?), change(relation)?),
            Process::Viewed(inner, view) => Process::Viewed(Box::new(inner.map(change)?), change(view)?),
            Process::Settled(branch) => Process::Settled(Box::new(branch.map(change)?)),
        })
    }
}

impl Branch {
    pub fn new(state: &Term, outcome: Outcome) -> Branch {
        Branch { conditions: Vec::new(), state: state.clone(), outcome }
    }

    pub fn given(mut self, conditions: &[Term]) -> Branch {
        self.conditions.splice(0..0, conditions.iter().cloned());
        self
    }

    pub fn offers(&self) -> &[Offer] {
        if let Outcome::Waits { offers, .. } = &self.outcome { offers } else { &[] }
    }

    pub fn is_stable(&self) -> bool {
        matches!(self.outcome, Outcome::Waits { is_stable: true, .. })
    }

    /// The offers, with what follows each put in a wider setting.
    pub fn offers_within(&self, setting: impl Fn(Process) -> Process) -> Vec<Offer> {
        self.offers().iter().cloned().map(|offer| Offer { next: setting(offer.next), ..offer }).collect()
    }

    /// The same branch, with [`Branch::offers_within`] for its offers.
    pub fn within(self, setting: impl Fn(Process) -> Process) -> Branch {
        let Outcome::Waits { is_stable, .. } = self.outcome else { return self };
        Branch { outcome: Outcome::Waits { offers: self.offers_within(setting), is_stable }, ..self }
    }

    pub fn map(&self, change: &mut Change<'_>) -> Result<Branch> {
        let mut branch =
            Branch { conditions: each(&self.conditions, change)?, state: change(&self.state)?, ..self.clone() };
        if let Outcome::Waits { offers, .. } = &mut branch.outcome {
            for offer in offers {
                (offer.event, offer.next) = (change(&offer.event)?, offer.next.map(change)?);
                offer.conditions = each(&offer.conditions, change)?;
            }
        }
        Ok(branch)
    }
}
