//! The minimised machine of an action, in the user's terms. It is not proved, and must not know how it is drawn.

use crate::names::constant;
use crate::obstacle::{Obstacle, Outcome};
use crate::verdict::Checker;
use peri_counterexamples::variables;
use peri_hol::logic::apply_constant;
use peri_hol::search::Effort;
use peri_hol::{Goal, Knowledge, Result};
use peri_kernel::{Name, Term};
use peri_machines::{Stage, minimal};

/// A state of the machine.
#[derive(Clone, Debug)]
pub enum Vertex {
    /// Each move has an event, unless it is silent, and the position of its target.
    Moving(Vec<(Option<Term>, usize)>),
    /// With the variables of the final state.
    Ended(Vec<(Name, Term)>),
    Diverging,
}

/// The first vertex is the start. The action may not depend on the first values of its variables.
pub fn diagram(knowledge: &Knowledge, action: &Term) -> Result<Vec<Vertex>> {
    vertices(knowledge, action).map_err(|obstacle| obstacle.into_error("graph"))
}

fn vertices(knowledge: &Knowledge, action: &Term) -> Outcome<Vec<Vertex>> {
    let not_an_action = || Obstacle::Expected("a Circus action", action.clone());
    let claim = apply_constant(knowledge.constant(constant::Deterministic)?, [action]).map_err(|_| not_an_action())?;
    let checker = Checker::new(knowledge, &[], &Goal::new(claim), Effort::Normal)?.ok_or_else(not_an_action)?;
    let (mut system, start, initial) = checker.into_system(action)?;
    let stages = minimal(&mut system, start, initial)?.stages;
    let term = |number| system.model.item(number);
    let vertex = |stage| match stage {
        Stage::Moving(moves) => {
            Vertex::Moving(moves.into_iter().map(|edge| (edge.event.map(|it| term(it.0)), edge.target)).collect())
        }
        Stage::Ended(values) => Vertex::Ended(variables(knowledge, "st", "'", &term(values.0))),
        Stage::Diverging => Vertex::Diverging,
    };
    Ok(stages.into_iter().map(vertex).collect())
}
