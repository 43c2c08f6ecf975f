//! A summary as a table of the library, with the steps of each of its states. It must not know what it stands for.

use super::lemmas::Replay;
use super::moves::{Listed, Shape};
use crate::laws::operand;
use crate::names::{constant, theorem};
use crate::obstacle::Outcome;
use peri_hol::logic::{mk_false, mk_true, rhs};
use peri_kernel::{Term, Thm};
use peri_machines::{Edge, Machine, Move, Piece, Stage, State, halves};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

/// A machine on its way into a table.
struct Draft<'m> {
    machine: &'m Machine,
    states: Vec<State>,
    /// Of the stages that have a row of their own: the first, and those that events lead to.
    keys: FxHashMap<usize, Term>,
}

impl Replay<'_> {
    /// The first state of the piece.
    pub(super) fn tabled(&mut self, piece: &Rc<Piece>) -> Outcome<State> {
        if let Some(known) = self.lemmas.tables.get(&Rc::as_ptr(piece)) {
            return Ok(*known);
        }
        let machine = &piece.machine;
        let targets = machine.stages.iter().flat_map(Stage::edges).filter_map(|edge| edge.event.map(|_| edge.target));
        let keyed = Vec::from_iter(BTreeSet::from_iter(targets.chain([0])));
        let mut draft = Draft { machine, states: self.system.listed(machine), keys: FxHashMap::default() };
        let top = self.system.model.laws.of_members(constant::Nil, mk_true().ty())?;
        self.note_keys(&mut draft, &keyed, top)?;
        let table = self.rows(&draft, &keyed)?;
        let whole = self.by(theorem::row_at_top, &[&table], &[])?;
        self.note_rows(&draft, &table, &keyed, &whole)?;
        self.lemmas.tables.insert(Rc::as_ptr(piece), draft.states[0]);
        Ok(draft.states[0])
    }

    fn note_keys(&mut self, draft: &mut Draft<'_>, stages: &[usize], key: Term) -> Outcome<()> {
        let Some((left, right)) = halves(stages) else {
            draft.keys.insert(stages[0], key);
            return Ok(());
        };
        for (side, half) in [(mk_true(), left), (mk_false(), right)] {
            let longer = self.system.model.laws.binary(constant::Cons, &side, &key)?;
            self.note_keys(draft, half, longer)?;
        }
        Ok(())
    }

    fn rows(&mut self, draft: &Draft<'_>, stages: &[usize]) -> Outcome<Term> {
        let Some((left, right)) = halves(stages) else {
            return self.row(draft, draft.machine.stages[stages[0]].edges());
        };
        let parts = [self.rows(draft, left)?, self.rows(draft, right)?];
        self.make(constant::EitherRow, &parts.each_ref())
    }

    fn row(&mut self, draft: &Draft<'_>, edges: &[Edge]) -> Outcome<Term> {
        let (name, operands) = match (halves(edges), edges.first()) {
            (Some((left, right)), _) => (constant::EitherRow, vec![self.row(draft, left)?, self.row(draft, right)?]),
            (_, None) => (constant::NoMove, Vec::new()),
            (_, Some(Edge { event: Some(event), target, .. })) => {
                (constant::EventTo, vec![self.item(event.0), draft.keys[target].clone()])
            }
            (_, Some(Edge { target, .. })) => match &draft.machine.stages[*target] {
                Stage::Moving(later) => (constant::SlipTo, vec![self.row(draft, later)?]),
                Stage::Ended(values) => (constant::EndIn, vec![self.item(values.0)]),
                Stage::Diverging => (constant::ToChaos, Vec::new()),
            },
        };
        self.make(name, &Vec::from_iter(&operands))
    }

    /// From `⊢ row_at(table, key) = the rows of the stages`.
    fn note_rows(&mut self, draft: &Draft<'_>, table: &Term, stages: &[usize], found: &Thm) -> Outcome<()> {
        let Some((left, right)) = halves(stages) else {
            let moves = self.row_moves(draft, [table, rhs(found)?], draft.machine.stages[stages[0]].edges())?;
            let thm = self.by(theorem::keyed_Steps, &[], &[found, &moves.thm])?;
            return self.note_steps(draft.states[stages[0]], Listed { thm, ..moves });
        };
        for (law, half) in [(theorem::row_at_left, left), (theorem::row_at_right, right)] {
            let part = self.by(law, &[], &[found])?;
            self.note_rows(draft, table, half, &part)?;
        }
        Ok(())
    }

    fn note_steps(&mut self, state: State, steps: Listed) -> Outcome<()> {
        self.system.model.identify(state, operand(steps.thm.concl(), 1)?.clone());
        self.lemmas.steps.insert(state, steps);
        Ok(())
    }

    /// `⊢ row_moves(table, row) = moves`
    fn row_moves(&mut self, draft: &Draft<'_>, [table, row]: [&Term; 2], edges: &[Edge]) -> Outcome<Listed> {
        let part = |before_last| operand(row, before_last);
        if let Some((left, right)) = halves(edges) {
            let left = self.row_moves(draft, [table, part(1)?], left)?;
            let right = self.row_moves(draft, [table, part(0)?], right)?;
            let thm = self.by(theorem::row_moves_either, &[], &[&left.thm, &right.thm])?;
            return Ok(Listed::new(thm, Shape::Both(left.moves, right.moves)));
        }
        let Some(&Edge { event, target, .. }) = edges.first() else {
            return Ok(Listed::new(self.by(theorem::row_moves_none, &[table], &[])?, Shape::None));
        };
        let law = match &draft.machine.stages[target] {
            _ if event.is_some() => theorem::row_moves_event,
            Stage::Ended(_) => theorem::row_moves_end,
            Stage::Diverging => theorem::row_moves_chaos,
            Stage::Moving(later) => {
                let moves = self.row_moves(draft, [table, part(0)?], later)?;
                let thm = self.by(theorem::tabled_Steps, &[], &[&moves.thm])?;
                self.note_steps(draft.states[target], Listed { thm, ..moves })?;
                theorem::row_moves_slip
            }
        };
        Ok(Listed::new(self.by(law, &[table, row], &[])?, Shape::One(Move { event, target: draft.states[target] })))
    }
}
