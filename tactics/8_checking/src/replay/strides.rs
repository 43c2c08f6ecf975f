//! `Reaches` for one move of a network, from the moves of the parts that take it. It must not know where the move leads.

use super::lemmas::Replay;
use crate::names::{constant, theorem};
use crate::obstacle::Outcome;
use peri_budgets::limits;
use peri_kernel::Thm;
use peri_machines::{Behind, Move, Node, State};

impl Replay<'_> {
    /// Unlike `one_move`, it does not prove all the steps of a large state.
    pub(super) fn stride(&mut self, state: State, step: Move) -> Outcome<Thm> {
        limits::tick()?;
        let behind = if self.lemmas.steps.contains_key(&state) { None } else { self.system.behind(state, step)? };
        let Some(Behind { left: first, right: second }) = behind else { return self.one_move(state, step) };
        let (law, movers, bystander) = match (self.node(state), first, second) {
            (Node::Joint(_, left, right), Some(first), Some(second)) => {
                (theorem::joint_stride, vec![(left, first), (right, second)], None)
            }
            (Node::Joint(_, left, right), Some(own), None) => (
                if own.is_silent() { theorem::left_stride_Silent } else { theorem::left_stride },
                vec![(left, own)],
                Some(right),
            ),
            (Node::Joint(_, left, right), None, Some(own)) => {
                let law = if own.is_silent() { theorem::right_stride_Silent } else { theorem::right_stride };
                (law, vec![(right, own)], Some(left))
            }
            (Node::Hidden(inner, _), Some(own), _) if own.is_silent() => {
                (theorem::hidden_stride_Silent, vec![(inner, own)], None)
            }
            (Node::Hidden(inner, _), Some(own), _) if step.is_silent() => {
                (theorem::hidden_stride, vec![(inner, own)], None)
            }
            (Node::Hidden(inner, _), Some(own), _) => (theorem::shown_stride, vec![(inner, own)], None),
            (Node::Renamed(inner, _), Some(own), _) if own.is_silent() => {
                (theorem::renamed_stride_Silent, vec![(inner, own)], None)
            }
            (Node::Renamed(inner, _), Some(own), _) => (theorem::renamed_stride, vec![(inner, own)], None),
            _ => return Err(self.astray(state)),
        };
        let mut given = movers.iter().map(|(operand, own)| self.stride(*operand, *own)).collect::<Outcome<Vec<_>>>()?;
        if matches!(self.node(state), Node::Joint(..)) {
            for operand in movers.iter().flat_map(|(operand, own)| [*operand, own.target]).chain(bystander) {
                given.push(self.is_process(operand)?);
            }
        }
        let events = self.system.model.laws.event_type()?;
        let empty = self.system.model.laws.of_members(constant::Nil, events)?;
        let trace = step.event.map_or(Ok(empty.clone()), |event| self.cons(event, &empty))?;
        let (before, after) = (self.term(state)?, self.term(step.target)?);
        self.by(law, &[&before, &trace, &after], &Vec::from_iter(&given))
    }
}
