//! Equations that are not needed, since each of their ground instances can be joined already.
//! It must not know which pair comes next.

use super::order::Variables;
use super::rules::{Rewriting, Rules};
use super::term::*;

/// There are 541 ways to order five variables, some of them equal.
const MOST_ORDERED: usize = 5;

impl Rules {
    /// Whether the sides have one normal form, however their variables are ordered. They are numbered from zero.
    pub(super) fn joins_everywhere(&mut self, a: &[Cell], b: &[Cell]) -> bool {
        let count = (variables(a) | variables(b)).count_ones() as usize;
        count <= MOST_ORDERED
            && (1..=count.max(1)).rev().all(|levels| self.joins_from(&mut Vec::new(), count, levels, [a, b]))
    }

    /// Tries each way to put the variables on this many levels, that starts as `chosen` does.
    fn joins_from(&mut self, chosen: &mut Vec<usize>, count: usize, levels: usize, sides: [&[Cell]; 2]) -> bool {
        if (0..levels).filter(|level| !chosen.contains(level)).count() > count - chosen.len() && count > 0 {
            return true;
        } else if chosen.len() == count {
            let [a, b] = sides.map(|side| {
                let place = |cell: &Cell| cell.as_variable().map_or(*cell, |number| variable(chosen[number]));
                self.normal_form(&Vec::from_iter(side.iter().map(place)), Rewriting::Ordered(Variables::Ascending))
            });
            return a == b;
        }
        (0..levels).all(|level| {
            chosen.push(level);
            let joins = self.joins_from(chosen, count, levels, sides);
            chosen.pop();
            joins
        })
    }
}
