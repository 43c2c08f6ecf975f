//! The state that a reduction puts in place of a network. It must not know why that may be done.

use super::lemmas::{Outline, Replay};
use crate::laws::operand;
use crate::names::constant;
use crate::obstacle::Outcome;
use peri_kernel::Term;
use peri_machines::{Event, Node, Operator, Plan, State, Unit, Value};

impl Replay<'_> {
    /// Regrouped parts end with the values `ending`.
    pub fn smaller(&mut self, plan: &Plan, ending: Value) -> Outcome<State> {
        let node = match plan {
            Plan::Same(state) => return Ok(*state),
            Plan::Summary(_, piece) => return self.tabled(piece),
            Plan::Sketch(unit, _) => return Ok(self.outline(unit, ending)?.state),
            Plan::Deterministic(..) => Node::Stop,
            Plan::Region(hidings, unit) => {
                let state = self.outline(unit, ending)?.state;
                let Some(hidden) = self.all_hidden(hidings)? else { return Ok(state) };
                Node::Hidden(state, self.operator(hidden))
            }
            Plan::Within(state, plans) => {
                let operands = plans.iter().map(|plan| self.smaller(plan, ending)).collect::<Outcome<Vec<_>>>()?;
                match (self.node(*state), &operands[..]) {
                    (Node::Hidden(_, hiding), &[inner]) => Node::Hidden(inner, hiding),
                    (Node::Renamed(_, renaming), &[inner]) => Node::Renamed(inner, renaming),
                    (Node::Joint(parallel, ..), &[left, right]) => Node::Joint(parallel, left, right),
                    _ => return Err(self.astray(*state)),
                }
            }
        };
        Ok(self.system.table.state(node))
    }

    /// The union of the sets, if there are any.
    pub(super) fn all_hidden(&mut self, hidings: &[Operator]) -> Outcome<Option<Term>> {
        let Some((last, inner)) = hidings.split_last() else { return Ok(None) };
        let last = self.item(last.0);
        let Some(inner) = self.all_hidden(inner)? else { return Ok(Some(last)) };
        self.union(&inner, &last).map(Some)
    }

    pub(super) fn union(&mut self, left: &Term, right: &Term) -> Outcome<Term> {
        self.system.model.laws.binary(constant::set_union, left, right)
    }

    pub(super) fn operator(&mut self, term: Term) -> Operator {
        Operator(self.system.model.terms.number(term))
    }

    pub(super) fn event_set(&mut self, events: &[Event]) -> Outcome<Term> {
        let members = Vec::from_iter(events.iter().map(|event| self.item(event.0)));
        let events = self.system.model.laws.event_type()?;
        self.system.model.laws.set(events, &members)
    }

    pub(super) fn outline(&mut self, unit: &Unit, ending: Value) -> Outcome<Outline> {
        if let Some(known) = self.lemmas.outlines.get(&std::ptr::from_ref(unit)) {
            return Ok(known.clone());
        }
        peri_budgets::limits::tick()?;
        let outline = match unit {
            Unit::Member { plan, alphabet, may_end, .. } => {
                Outline { state: self.smaller(plan, ending)?, alphabet: self.event_set(alphabet)?, may_end: *may_end }
            }
            Unit::Cluster(_, inner) | Unit::Seat(_, inner) => self.outline(inner, ending)?,
            Unit::Summary(inner, _, piece) => Outline { state: self.tabled(piece)?, ..self.outline(inner, ending)? },
            Unit::Joined(left, right) | Unit::Fenced(_, left, right) => {
                let (left, right) = (self.outline(left, ending)?, self.outline(right, ending)?);
                let parallel = match unit {
                    Unit::Fenced(written, ..) => self.fenced(*written, [&left.alphabet, &right.alphabet])?,
                    _ => self.meeting([&left.alphabet, &right.alphabet], ending)?,
                };
                let node = Node::Joint(self.operator(parallel), left.state, right.state);
                let (state, alphabet) = (self.system.table.state(node), self.union(&left.alphabet, &right.alphabet)?);
                Outline { state, alphabet, may_end: left.may_end && right.may_end }
            }
        };
        self.lemmas.outlines.insert(unit, outline.clone());
        Ok(outline)
    }

    /// The composition of two parts with these alphabets, which meet on what they share.
    pub(super) fn meeting(&mut self, alphabets: [&Term; 2], ending: Value) -> Outcome<Term> {
        let (roles, merge) = (self.make(constant::alphabets, &alphabets)?, self.system.model.fixed_merge(ending)?);
        self.make(constant::side_by_side, &[&roles, &merge])
    }

    fn fenced(&mut self, written: Operator, [left, right]: [&Term; 2]) -> Outcome<Term> {
        let written = self.item(written.0);
        let roles = self.make(constant::fenced, &[operand(&written, 1)?, left, right])?;
        self.make(constant::side_by_side, &[&roles, operand(&written, 0)?])
    }
}
