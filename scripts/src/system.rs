//! The moves of each operator, as the library's `transitions` defines them, and cycles of silent moves.
//! Nothing here is trusted. It must not know what is claimed.
//!
//! Unlike the machines of actions, a state that diverges keeps its other moves, since two of the models see past it.

use crate::error::{Result, astray};
use crate::states::{Label, Move, Node, Relabelling, Roles, State, labelled};
use crate::translation::Translation;
use peri_budgets::limits;
use peri_cspm::{Evaluator, Expression, Script, Span};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The states of a script, which are explored as they are asked for.
pub(crate) struct System {
    pub script: Translation,
    moves: Vec<Option<Rc<[Move]>>>,
    /// For a state that cannot diverge: a positive number, greater than those of its silent targets.
    ranks: Vec<u32>,
    last_rank: u32,
    /// How many moves of operands have been looked at.
    pub work: u64,
}

/// The moves of the operands that make up a move of the whole.
pub(crate) type Cause = [Option<Move>; 2];

/// Silent moves that lead to a cycle, and then round it.
#[derive(Clone, Debug)]
pub(crate) struct Lasso {
    pub stem: Vec<Move>,
    pub cycle: Vec<Move>,
}

/// What a move of an operand leaves of the operator.
#[derive(Clone, Copy)]
enum Until {
    /// Any event ends the operator, as termination does.
    Event,
    Termination,
}

impl System {
    /// A fault that has no place of its own is blamed on `place`.
    pub fn new(evaluator: Evaluator, place: Span) -> System {
        let script = Translation::new(evaluator, place);
        System { script, moves: Vec::new(), ranks: Vec::new(), last_rank: 0, work: 0 }
    }

    /// With the first state of the process that `text` stands for in the script.
    pub fn of_text(script: &Script, text: &str) -> Result<(System, State)> {
        let mut evaluator = Evaluator::new(script);
        let expression = evaluator.parse(text)?;
        let mut system = System::new(evaluator, expression.span);
        system.start(expression).map(|start| (system, start))
    }

    pub fn evaluator(&mut self) -> &mut Evaluator {
        &mut self.script.evaluator
    }

    /// The first state of a process.
    pub fn start(&mut self, expression: Expression) -> Result<State> {
        let process = self.script.evaluator.process(expression)?;
        self.script.state(process)
    }

    /// In order, and each once. So the silent ones come first, and then termination.
    pub fn moves(&mut self, state: State) -> Result<Rc<[Move]>> {
        if let Some(Some(known)) = self.moves.get(state.0 as usize) {
            return Ok(known.clone());
        }
        limits::tick()?;
        let mut moves = Vec::new();
        self.derive(state, &mut |step, _| moves.push(step))?;
        limits::charge(moves.len() as u64)?;
        moves.sort_unstable();
        moves.dedup();
        let moves: Rc<[Move]> = moves.into();
        self.moves.resize(self.script.nodes.count(), None);
        self.moves[state.0 as usize] = Some(moves.clone());
        Ok(moves)
    }

    fn operand_moves(&mut self, operand: State) -> Result<Rc<[Move]>> {
        self.moves(operand).inspect(|moves| self.work += moves.len() as u64 + 1)
    }

    /// Some cause of a move of the state.
    pub fn cause(&mut self, state: State, step: Move) -> Result<Cause> {
        let mut cause = None;
        self.derive(state, &mut |found, by| cause = cause.or((found == step).then_some(by)))?;
        cause.ok_or_else(astray)
    }

    /// Gives `found` each move of the state, with its cause.
    fn derive(&mut self, state: State, found: &mut impl FnMut(Move, Cause)) -> Result<()> {
        match self.script.node(state) {
            Node::Line(line) => self.script.moves_of(line)?.iter().for_each(|step| found(*step, [None, None])),
            Node::Choosing(left, right) => {
                self.within(left, Until::Event, |it| Node::Choosing(it, right), |it, by| found(it, [by, None]))?;
                self.within(right, Until::Event, |it| Node::Choosing(left, it), |it, by| found(it, [None, by]))?;
            }
            Node::Interrupted(left, right) => {
                let place = |it| Node::Interrupted(it, right);
                self.within(left, Until::Termination, place, |it, by| found(it, [by, None]))?;
                self.within(right, Until::Event, |it| Node::Interrupted(left, it), |it, by| found(it, [None, by]))?;
            }
            Node::TimingOut(left, right) => {
                found(Move::silent(right), [None, None]);
                self.within(left, Until::Event, |it| Node::TimingOut(it, right), |it, by| found(it, [by, None]))?;
            }
            Node::Followed(first, second) => {
                let onwards = |step: Move| if step.label == Label::Tick { Move::silent(second) } else { step };
                let place = |it| Node::Followed(it, second);
                self.within(first, Until::Termination, place, |it, by| found(onwards(it), [by, None]))?;
            }
            Node::Throwing { kept, caught, body, handler } => {
                for step in self.operand_moves(body)?.iter() {
                    let mut found = |it| found(it, [Some(*step), None]);
                    self.relabel(*step, kept, |body| Node::Throwing { kept, caught, body, handler }, &mut found)?;
                    if step.event().is_some() {
                        let node = self.script.node(handler);
                        self.relabel(*step, caught, |_| node, found)?;
                    }
                }
            }
            Node::Relabelled(labels, inner) => {
                for step in self.operand_moves(inner)?.iter() {
                    self.relabel(
                        *step,
                        labels,
                        |it| Node::Relabelled(labels, it),
                        |it| found(it, [Some(*step), None]),
                    )?;
                }
            }
            Node::Network(parallel, left, right) => {
                let roles = *self.script.roles.item(parallel.0);
                self.jointly(roles, [left, right], |left, right| Node::Network(parallel, left, right), found)?;
            }
        }
        Ok(())
    }

    /// The moves of an operand whose labels stay as they are.
    fn within(
        &mut self,
        operand: State,
        until: Until,
        place: impl Fn(State) -> Node,
        mut found: impl FnMut(Move, Option<Move>),
    ) -> Result<()> {
        for step in self.operand_moves(operand)?.iter() {
            let stays = matches!((step.label, until), (Label::Tau, _) | (Label::Event(_), Until::Termination));
            let target = if stays { self.script.numbered(place(step.target)) } else { step.target };
            found(Move { target, ..*step }, Some(*step));
        }
        Ok(())
    }

    fn relabel(
        &mut self,
        step: Move,
        by: Relabelling,
        place: impl Fn(State) -> Node,
        mut found: impl FnMut(Move),
    ) -> Result<()> {
        let Translation { filters, evaluator, nodes, .. } = &mut self.script;
        let labels = match step.label {
            Label::Tick => {
                found(step);
                return Ok(());
            }
            Label::Tau => &[Label::Tau],
            Label::Event(event) => filters.labels(evaluator, by, event)?,
        };
        labels.iter().for_each(|label| found(Move { label: *label, target: State(nodes.number(place(step.target))) }));
        Ok(())
    }

    fn jointly(
        &mut self,
        Roles { left_alone, together, right_alone }: Roles,
        [left, right]: [State; 2],
        place: impl Fn(State, State) -> Node,
        found: &mut impl FnMut(Move, Cause),
    ) -> Result<()> {
        let (left_moves, right_moves) = (self.operand_moves(left)?, self.operand_moves(right)?);
        for &step in left_moves.iter() {
            if step.label == Label::Tick {
                found(Move::silent(self.script.numbered(Node::Relabelled(right_alone, right))), [Some(step), None]);
                continue;
            }
            self.relabel(step, left_alone, |it| place(it, right), |it| found(it, [Some(step), None]))?;
            let Some(event) = step.event() else { continue };
            let Translation { filters, evaluator, nodes, .. } = &mut self.script;
            for &(wanted, label) in filters.partners(evaluator, together, event)? {
                for &partner in labelled(&right_moves, Label::Event(wanted)) {
                    let target = State(nodes.number(place(step.target, partner.target)));
                    found(Move { label, target }, [Some(step), Some(partner)]);
                }
            }
        }
        for &step in right_moves.iter() {
            if step.label == Label::Tick {
                found(Move::silent(self.script.numbered(Node::Relabelled(left_alone, left))), [None, Some(step)]);
            } else {
                self.relabel(step, right_alone, |it| place(left, it), |it| found(it, [None, Some(step)]))?;
            }
        }
        Ok(())
    }

    /// Zero unless [`System::divergence`] has found that the state has none.
    pub fn rank(&self, state: State) -> u32 {
        self.ranks.get(state.0 as usize).copied().unwrap_or(0)
    }

    /// How the state can move silently for ever, if it can.
    pub fn divergence(&mut self, start: State) -> Result<Option<Lasso>> {
        if self.rank(start) > 0 {
            return Ok(None);
        }
        // Each state of the path, and how many of its moves have been tried.
        let (mut path, mut depths) = (vec![(start, 0)], FxHashMap::from_iter([(start, 0)]));
        while let Some((state, tried)) = path.last_mut() {
            let next = self.moves(*state)?.get(*tried).copied().filter(|step| step.label == Label::Tau);
            *tried += 1;
            let Some(Move { target, .. }) = next else {
                self.last_rank += 1;
                self.ranks.resize(self.script.nodes.count(), 0);
                self.ranks[state.0 as usize] = self.last_rank;
                depths.remove(state);
                path.pop();
                continue;
            };
            if let Some(&depth) = depths.get(&target) {
                let mut stem = Vec::from_iter(path[1..].iter().map(|(state, _)| Move::silent(*state)));
                let cycle = stem.drain(depth..).chain([Move::silent(target)]).collect();
                return Ok(Some(Lasso { stem, cycle }));
            } else if self.rank(target) == 0 {
                depths.insert(target, path.len());
                path.push((target, 0));
            }
        }
        Ok(None)
    }
}
