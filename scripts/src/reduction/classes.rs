//! The classes of branching bisimilar states of a part, each as a new line. It must not know any operator.
//!
//! Divergence is kept as a silent move from a class to itself, beside its other moves, so all three models are served.

use crate::error::Result;
use crate::states::{Label, Move, State};
use crate::system::System;
use peri_budgets::limits;
use peri_machines::Numbering;
use rustc_hash::FxHashMap;

/// A part with more states than this is replaced only if that saves a quarter of them.
const SMALL: usize = 1_000;

pub(crate) struct Classes {
    pub members: Vec<State>,
    /// The line of each member's class.
    pub line: FxHashMap<State, State>,
}

/// A label, and the number of a state or of a class. Termination leads to 0.
type Edge = (Label, u32);

/// In a signature: it can stay in its class for ever.
const STAYS: Edge = (Label::Tau, u32::MAX);

pub(super) struct Part {
    states: Numbering<State>,
    edges: Vec<Vec<Edge>>,
}

impl Part {
    pub fn explore(system: &mut System, start: State) -> Result<Part> {
        let mut part = Part { states: Numbering::default(), edges: Vec::new() };
        part.states.number(start);
        while part.edges.len() < part.states.count() {
            limits::tick()?;
            let moves = system.moves(*part.states.item(part.edges.len() as u32))?;
            let edge =
                |step: &Move| (step.label, if step.label == Label::Tick { 0 } else { part.states.number(step.target) });
            let edges = moves.iter().map(edge).collect();
            part.edges.push(edges);
        }
        Ok(part)
    }

    fn silent_target(&self, state: usize, position: usize) -> Option<usize> {
        self.edges[state].get(position).filter(|(label, _)| *label == Label::Tau).map(|(_, target)| *target as usize)
    }

    /// The sets of states that reach one another silently, each after those that it reaches. By Tarjan's method.
    fn silent_cycles(&self) -> Vec<Vec<usize>> {
        const DONE: usize = usize::MAX;
        // For an open state, the lowest position among the open, from 1, that it is known to reach.
        let (mut lowest, mut open, mut found) = (vec![0; self.edges.len()], Vec::new(), Vec::new());
        for root in 0..self.edges.len() {
            let mut path = Vec::from_iter((lowest[root] == 0).then_some((root, 0, open.len())));
            while let Some((state, tried, position)) = path.pop() {
                if lowest[state] == 0 {
                    open.push(state);
                    lowest[state] = open.len();
                }
                match self.silent_target(state, tried) {
                    Some(target) if lowest[target] == 0 => {
                        path.extend([(state, tried, position), (target, 0, open.len())])
                    }
                    Some(target) => {
                        lowest[state] = lowest[state].min(lowest[target]);
                        path.push((state, tried + 1, position));
                    }
                    None if lowest[state] == position + 1 => {
                        open[position..].iter().for_each(|member| lowest[*member] = DONE);
                        found.push(open.split_off(position));
                    }
                    None => {}
                }
            }
        }
        found
    }

    /// The class of each state, and what each class can do, at once or after silent moves within itself.
    fn partition(&self) -> Result<(Vec<u32>, Vec<Vec<Edge>>)> {
        let (cycles, mut cycle_of) = (self.silent_cycles(), vec![0; self.edges.len()]);
        cycles.iter().enumerate().for_each(|(number, cycle)| cycle.iter().for_each(|state| cycle_of[*state] = number));
        let (mut classes, mut count) = (vec![0; self.edges.len()], 1);
        loop {
            let (mut finer, mut numbers) = (Numbering::<(u32, Vec<Edge>)>::default(), Vec::new());
            for (number, cycle) in cycles.iter().enumerate() {
                let (class, mut signature) = (classes[cycle[0]], Vec::new());
                for &(label, target) in cycle.iter().flat_map(|state| &self.edges[*state]) {
                    match (label, target as usize) {
                        (Label::Tick, _) => signature.push((label, 0)),
                        (Label::Tau, target) if cycle_of[target] == number => signature.push(STAYS),
                        (Label::Tau, target) if classes[target] == class => {
                            signature.extend(&finer.item(numbers[cycle_of[target]]).1);
                        }
                        (_, target) => signature.push((label, classes[target])),
                    }
                }
                limits::charge(1 + signature.len() as u64 / 8)?;
                signature.sort_unstable();
                signature.dedup();
                numbers.push(finer.number((class, signature)));
            }
            if finer.count() == count {
                let mut signatures = vec![Vec::new(); count];
                for (class, signature) in (0..count as u32).map(|number| finer.item(number)) {
                    signatures[*class as usize].clone_from(signature);
                }
                return Ok((classes, signatures));
            }
            (classes, count) = (cycle_of.iter().map(|cycle| numbers[*cycle]).collect(), finer.count());
        }
    }

    /// Adds the lines of the classes, unless they are hardly fewer than the states.
    pub fn minimise(&self, system: &mut System) -> Result<Option<Classes>> {
        let (classes, signatures) = self.partition()?;
        let saved = classes.len() - signatures.len();
        if saved == 0 || classes.len() > SMALL && 4 * saved < classes.len() {
            return Ok(None);
        }
        let lines = Vec::from_iter(signatures.iter().map(|_| system.script.extra_line()));
        for (signature, (line, own)) in signatures.iter().zip(&lines) {
            let step = |edge @ &(label, class): &Edge| Move {
                label,
                target: if *edge == STAYS || label == Label::Tick { *own } else { lines[class as usize].1 },
            };
            let mut moves = Vec::from_iter(signature.iter().map(step));
            moves.sort_unstable();
            system.script.listed.insert(*line, moves.into());
        }
        let members = Vec::from_iter((0..classes.len() as u32).map(|number| *self.states.item(number)));
        // The proof takes silent targets first.
        members.iter().try_for_each(|member| system.divergence(*member).map(drop))?;
        let line = members.iter().zip(classes).map(|(member, class)| (*member, lines[class as usize].1)).collect();
        Ok(Some(Classes { members, line }))
    }
}
