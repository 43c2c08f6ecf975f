//! The Knuth-Bendix order with unit weights. The truth values are its least terms. It must not know clauses.

use crate::first_order::bank::{Bank, Id, Mask};

/// Whether `a` is greater than `b` in every instance.
pub fn greater(bank: &Bank, a: Id, b: Id) -> bool {
    if a == b || bank.size(a) < bank.size(b) || bank.as_variable(a).is_some() || bank.mask(b) & !bank.mask(a) != 0 {
        return false;
    }
    let rank = |term| (bank.args(term).len(), bank.head(term));
    let ahead = bank.size(a) > bank.size(b)
        || rank(a) > rank(b)
        || (rank(a) == rank(b) && {
            let mut pairs = bank.args(a).iter().zip(bank.args(b));
            pairs.find(|(x, y)| x != y).is_some_and(|(x, y)| greater(bank, *x, *y))
        });
    let mut shared = bank.mask(b);
    while ahead && shared != 0 {
        let variable = shared & shared.wrapping_neg();
        if occurrences(bank, a, variable) < occurrences(bank, b, variable) {
            return false;
        }
        shared ^= variable;
    }
    ahead
}

fn occurrences(bank: &Bank, term: Id, variable: Mask) -> usize {
    match bank.as_variable(term) {
        _ if bank.mask(term) & variable == 0 => 0,
        Some(_) => 1,
        None => bank.args(term).iter().map(|arg| occurrences(bank, *arg, variable)).sum(),
    }
}
