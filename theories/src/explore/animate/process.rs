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
    Interleaved(Box<[Process; 2]>),
    /// One side of an interleaving, whose internal choices have been made.
    Settled(Box<Branch>),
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

impl Process {
    pub fn map(&self, change: &mut Change<'_>) -> Result<Process> {
        Ok(match self {
            Process::Start { action, state } => Process::Start { action: change(action)?, state: change(state)? },
            Process::Within { behaviour, state, trace } => {
                Process::Within { behaviour: change(behaviour)?, state: change(state)?, trace: each(trace, change)? }
            }
            Process::Then(first, second) => Process::Then(Box::new(first.map(change)?), change(second)?),
            Process::Interleaved(sides) => {
                Process::Interleaved(Box::new([sides[0].map(change)?, sides[1].map(change)?]))
            }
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
