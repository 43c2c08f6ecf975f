//! Which critical pair is worth trying first. It must not know how pairs are made.

use super::term::{Cell, arguments, at};
use rustc_hash::FxHashSet;

/// One way to steer the search. No one way is best, so the caller lets several take turns.
#[derive(Clone, Copy, Debug)]
pub struct Strategy {
    /// What a symbol and a variable weigh.
    symbol: u32,
    variable: u32,
    /// How many times the heavier side counts.
    heavier: u32,
    /// What each generation of ancestors adds.
    depth: u32,
    /// Whether a ground part of the problem weighs as little as a symbol.
    follows_goal: bool,
    /// Whether a part that is there already does.
    shares: bool,
}

pub const STRATEGIES: [Strategy; 2] = [
    Strategy { symbol: 7, variable: 6, heavier: 4, depth: 16, follows_goal: true, shares: true },
    Strategy { symbol: 7, variable: 6, heavier: 1, depth: 0, follows_goal: false, shares: false },
];

pub(super) struct Scorer {
    strategy: Strategy,
    goal_parts: FxHashSet<Vec<Cell>>,
}

impl Scorer {
    pub fn new(strategy: Strategy, equations: &[[Vec<Cell>; 2]]) -> Scorer {
        let sides = equations.iter().flatten().filter(|_| strategy.follows_goal);
        let parts = sides.flat_map(|side| (0..side.len()).map(|position| at(side, position)));
        let goal_parts = parts.filter(|part| part.len() > 1 && is_ground(part)).map(<[Cell]>::to_vec).collect();
        Scorer { strategy, goal_parts }
    }

    /// Lower is better.
    pub fn score(&self, a: &[Cell], b: &[Cell], depth: u32) -> u32 {
        let [a, b] = [a, b].map(|side| self.weight(side, side, 0));
        a.max(b) * self.strategy.heavier + a.min(b) + depth * self.strategy.depth
    }

    /// Of the `part` of `whole` that starts at `position`.
    fn weight(&self, whole: &[Cell], part: &[Cell], position: usize) -> u32 {
        let Strategy { symbol, variable, shares, follows_goal, .. } = self.strategy;
        if part.len() == 1 {
            return if part[0].as_variable().is_some() { variable } else { symbol };
        }
        let is_repeated = || (0..position).any(|earlier| whole[earlier] == part[0] && at(whole, earlier) == part);
        if shares && is_repeated() || follows_goal && is_ground(part) && self.goal_parts.contains(part) {
            return symbol;
        }
        let mut next = position + 1;
        let weights = arguments(part).map(|argument| {
            next += argument.len();
            self.weight(whole, argument, next - argument.len())
        });
        symbol + weights.sum::<u32>()
    }
}

fn is_ground(term: &[Cell]) -> bool {
    term.iter().all(|cell| cell.as_variable().is_none())
}
