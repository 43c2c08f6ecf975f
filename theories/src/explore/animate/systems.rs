//! Animating a system on the machines of the checker. It must not know how they move.

use super::{Animation, Choice, Stop, variables};
use crate::Context;
use peri_kernel::{Term, Type};
use peri_tactics::Result;
use peri_tactics::evaluation::Values;
use peri_tactics::machines::{View, views};

/// An action, and the values with which it starts. A machine borrows its context, so it is built anew for each step.
#[derive(Clone)]
pub(super) struct Origin {
    pub action: Term,
    pub state: Term,
}

impl Origin {
    /// The animation at the start and after each event, for as far as they are on offer. None if the action cannot be
    /// explored so far.
    pub fn explore(&self, context: &Context, event_type: Type, events: &[Term]) -> Result<Option<Vec<Animation>>> {
        let Some(views) = views(&context.knowledge, &self.action, &self.state, events)? else { return Ok(None) };
        let (mut values, mut trace) = (Values::new(&context.knowledge, &[&self.state]), Vec::new());
        let animation = |view: View| {
            trace.extend(view.event);
            let mut each =
                |states: &[Term]| states.iter().map(|it| variables(&mut values, it)).collect::<Result<Vec<_>>>();
            let stops = each(&view.endings)?.into_iter().map(Stop::Termination);
            let stops = stops.chain(view.can_deadlock.then_some(Stop::Deadlock));
            let stops = stops.chain(view.can_diverge.then_some(Stop::Divergence));
            let offers = view.offers.into_iter().map(|offer| Choice {
                event: offer.event,
                inputs: Vec::new(),
                conditions: Vec::new(),
                may_be_refused: offer.may_be_refused,
            });
            Ok(Animation {
                context: context.clone(),
                event_type,
                origin: Some(self.clone()),
                branches: Vec::new(),
                trace: trace.clone(),
                states: each(&view.states)?,
                offers: offers.collect(),
                stops: stops.map(|stop| (stop, Vec::new())).collect(),
            })
        };
        views.into_iter().map(animation).collect::<Result<_>>().map(Some)
    }
}
