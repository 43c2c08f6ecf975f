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

/// The symbols that are known to be associative and commutative.
#[derive(Default)]
pub(super) struct Permuting {
    associative: Vec<Head>,
    commutative: Vec<Head>,
    both: Vec<Head>,
}

impl Permuting {
    /// Takes note of a rule.
    pub fn learn(&mut self, left: &[Cell], right: &[Cell]) {
        let (head, [x, y, z]) = (left[0].head, [0, 1, 2].map(|number| vec![variable(number)]));
        let pair = |a: &Vec<Cell>, b: &Vec<Cell>| applied(head, &[a.clone(), b.clone()]);
        if left == pair(&x, &y) && right == pair(&y, &x) {
            self.commutative.push(head);
        } else if left == pair(&pair(&x, &y), &z) && right == pair(&x, &pair(&y, &z)) {
            self.associative.push(head);
        }
        self.both = self.associative.iter().copied().filter(|head| self.commutative.contains(head)).collect();
    }

    /// Whether the sides differ only in the order of operands. The short laws that reorder them are needed, and do not count.
    pub fn only_reorders(&self, a: &[Cell], b: &[Cell]) -> bool {
        const LONGEST_LAW: usize = 5;
        !self.both.is_empty() && a.len() == b.len() && a.len() > LONGEST_LAW && self.sorted(a) == self.sorted(b)
    }

    fn sorted(&self, term: &[Cell]) -> Vec<Cell> {
        let (head, mut operands) = (term[0].head, Vec::new());
        let is_permuting = self.both.contains(&head);
        for argument in arguments(term).map(|argument| self.sorted(argument)) {
            match is_permuting && argument[0].head == head {
                true => operands.extend(arguments(&argument).map(<[Cell]>::to_vec)),
                false => operands.push(argument),
            }
        }
        if is_permuting {
            operands.sort_unstable();
        }
        applied(head, &operands)
    }
}
