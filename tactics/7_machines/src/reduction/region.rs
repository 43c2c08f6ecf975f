//! The method for a tree of parallel compositions, and how far down in it each event can be lost.
//! It must not know in what order a cluster is composed.

use super::circuit::{Circuit, Loss};
use super::groups::{Group, Losable, Open};
use super::plan::{Plan, Unit};
use super::planner::{Aim, Attempt, Draft, Planner, Setback};
use super::tree::{Shape, Tree};
use crate::explicit::Stage;
use crate::model::Model;
use crate::nodes::{Event, Operator, State};
use std::collections::BTreeSet;

/// With fewer members there is nothing to regroup, and hiding them one by one gains little.
const FEWEST_MEMBERS: usize = 3;

impl<M: Model> Planner<'_, M> {
    /// For `state`, which is the parallel composition `top` under the hidings.
    pub fn region(&mut self, state: State, top: State, hidings: Vec<Operator>, aim: Aim) -> Attempt<Draft, M> {
        let mut tree = self.tree(top)?;
        let pieces = tree.pieces();
        if pieces.len() < FEWEST_MEMBERS || pieces.iter().any(|piece| piece.machine.may_diverge()) {
            let draft = self.as_written(tree)?;
            return self.hidden_up_to(state, draft);
        }
        self.event_pairs += (pieces.iter().map(|piece| piece.events.len() as u64).sum::<u64>()).pow(2) / 2;
        self.complete(&mut tree, BTreeSet::new())?;
        let hidden = self.hidden_among(&tree.alphabet, &hidings)?;
        if aim == Aim::Determinism && hidings.is_empty() && tree.is_loose() && self.are_deterministic(&tree)? {
            return self.deterministic(tree);
        }
        let order = if aim == Aim::Deadlock && !hidings.is_empty() { self.calm_order(&tree, &hidden)? } else { None };
        if aim == Aim::Deadlock && (hidings.is_empty() || order.is_some()) {
            let losable = Losable { events: tree.alphabet.clone(), loss: Loss::Overlooked };
            let Open { unit, circuit } = self.open(tree, &losable)?;
            self.unseen = hidden;
            return Ok(Draft { plan: Plan::Sketch(unit, order.map(|order| (hidings, order))), circuit });
        }
        let losable = Losable { events: hidden, loss: Loss::Hidden };
        let Open { unit, circuit } = self.open(tree, &losable)?;
        Ok(Draft { plan: Plan::Region(hidings, unit), circuit: circuit.losing(&losable.events, Loss::Hidden) })
    }

    /// In the normal form of a deterministic machine, the only silent move is that of a node that can only end.
    fn are_deterministic(&mut self, tree: &Tree) -> Attempt<bool, M> {
        for piece in tree.pieces() {
            let normal = self.summarised(Circuit::of(piece.clone()))?;
            let stages = &normal.machine.stages;
            let is_plain = |stage: &Stage| match stage.edges() {
                [only] if only.event.is_none() => matches!(stages[only.target], Stage::Ended(_)),
                _ => stage.silent_edges().is_empty(),
            };
            if !stages.iter().all(is_plain) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn deterministic(&mut self, tree: Tree) -> Attempt<Draft, M> {
        let (mut seats, mut members, mut last) = (Vec::new(), Vec::new(), None);
        let written = tree.bracketing(&mut seats);
        for seat in seats {
            let Open { unit, circuit } = self.open(seat, &Losable { events: BTreeSet::new(), loss: Loss::Hidden })?;
            members.push(unit);
            last = Some(circuit);
        }
        Ok(Draft { plan: Plan::Deterministic(written, members), circuit: last.ok_or(Setback::Hopeless)? })
    }

    /// Each side is one machine, and no event is lost.
    fn as_written(&mut self, tree: Tree) -> Attempt<Draft, M> {
        let (parallel, [left, right]) = match tree.shape {
            Shape::Member(plan, piece) => return Ok(Draft { plan, circuit: Circuit::of(piece) }),
            Shape::Joint { parallel, sides, .. } => (parallel, *sides),
        };
        let mut side = |tree| self.as_written(tree).and_then(|draft| self.closed(draft));
        let ((left_plan, left), (right_plan, right)) = (side(left)?, side(right)?);
        let circuit = Circuit::beside(&mut self.system.model, parallel, [left, right])?;
        Ok(Draft { plan: Plan::Within(tree.state, vec![left_plan, right_plan]), circuit })
    }

    fn open(&mut self, tree: Tree, losable: &Losable) -> Attempt<Open, M> {
        match tree.shape {
            Shape::Member(plan, piece) => {
                let (plan, alphabet) = (Box::new(plan), tree.alphabet.into_iter().collect());
                let unit = Unit::Member { state: tree.state, plan, alphabet, may_end: tree.may_end };
                Ok(Open { unit, circuit: Circuit::of(piece) })
            }
            Shape::Joint { parallel, sides, is_loose: false } => self.fenced(parallel, *sides, losable),
            Shape::Joint { .. } => {
                let mut seats = Vec::new();
                let written = tree.bracketing(&mut seats);
                let holders = super::cluster::holders(seats.iter().map(|seat| &seat.alphabet));
                let mut groups = Vec::new();
                for (number, seat) in seats.into_iter().enumerate() {
                    let is_own = |event: &&Event| holders[event].len() == 1 && losable.events.contains(event);
                    let own = Losable { events: seat.alphabet.iter().filter(is_own).copied().collect(), ..*losable };
                    let Group { unit, piece } = self.group(seat, &own)?;
                    groups.push(Group { unit: Unit::Seat(number, Box::new(unit)), piece });
                }
                let Open { unit, circuit } = self.cluster(groups, holders, losable)?;
                Ok(Open { unit: Unit::Cluster(written, Box::new(unit)), circuit })
            }
        }
    }

    fn fenced(&mut self, parallel: Operator, [left, right]: [Tree; 2], losable: &Losable) -> Attempt<Open, M> {
        let mut free = [BTreeSet::new(), BTreeSet::new()];
        for &event in &losable.events {
            let roles = self.system.model.roles(parallel, event)?;
            match [&left, &right].map(|side| side.alphabet.contains(&event)) {
                [true, false] if roles.left_alone => _ = free[0].insert(event),
                [false, true] if roles.right_alone => _ = free[1].insert(event),
                _ => {}
            }
        }
        let [left_own, right_own] = free.map(|events| Losable { events, ..*losable });
        let (left, right) = (self.group(left, &left_own)?, self.group(right, &right_own)?);
        let circuit = Circuit::beside(&mut self.system.model, parallel, [left.piece, right.piece])?;
        Ok(Open { unit: Unit::Fenced(parallel, Box::new(left.unit), Box::new(right.unit)), circuit })
    }

    fn group(&mut self, tree: Tree, losable: &Losable) -> Attempt<Group, M> {
        let Open { unit, circuit } = self.open(tree, losable)?;
        let lost = losable.among(&circuit);
        let circuit = circuit.losing(&lost, losable.loss);
        if let Some(piece) = circuit.only_piece() {
            return Ok(Group { unit, piece: piece.clone() });
        }
        let piece = self.summarised(circuit)?;
        Ok(Group { unit: Unit::Summary(Box::new(unit), lost.into_iter().collect(), piece.clone()), piece })
    }
}
