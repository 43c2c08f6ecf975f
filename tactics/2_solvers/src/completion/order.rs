//! The Knuth-Bendix order with unit weights. It must not know equations.

use super::term::{Cell, LEAST, MOST_VARIABLES, arguments};

/// What is assumed of the variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Variables {
    /// Nothing: the answer holds of every instance.
    Any,
    /// That none is the least term.
    NotLeast,
    /// Also that each is less than those with higher numbers.
    Ascending,
}

pub(super) struct Order {
    /// By symbol.
    pub precedence: Vec<u32>,
}

impl Order {
    pub fn greater(&self, a: &[Cell], b: &[Cell], assumed: Variables) -> bool {
        if a.len() < b.len() {
            return false;
        }
        let is_ahead = a.len() > b.len()
            || match (a[0].as_variable(), b[0].as_variable()) {
                (Some(x), Some(y)) => return assumed == Variables::Ascending && x > y,
                (Some(_), None) => return assumed != Variables::Any && b[0].head == LEAST,
                (None, Some(_)) => return false,
                _ if a[0].head != b[0].head => self.rank(a[0]) > self.rank(b[0]),
                _ => arguments(a)
                    .zip(arguments(b))
                    .find(|(x, y)| x != y)
                    .is_some_and(|(x, y)| self.greater(x, y, assumed)),
            };
        is_ahead && covers(a, b, assumed)
    }

    fn rank(&self, cell: Cell) -> u32 {
        self.precedence[cell.head as usize]
    }
}

/// Whether the variables of `a` weigh at least as much as those of `b`, whatever their values.
fn covers(a: &[Cell], b: &[Cell], assumed: Variables) -> bool {
    let (mut surplus, mut count) = ([0_i32; MOST_VARIABLES], 0);
    for (term, change) in [(a, 1), (b, -1)] {
        for number in term.iter().filter_map(|cell| cell.as_variable()) {
            surplus[number] += change;
            count = count.max(number + 1);
        }
    }
    // A greater variable can stand in for a lesser one.
    let mut spare = 0;
    surplus[..count].iter().rev().all(|own| {
        spare = if assumed == Variables::Ascending { spare + own } else { *own };
        spare >= 0
    })
}
