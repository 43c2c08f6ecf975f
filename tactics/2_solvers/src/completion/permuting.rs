//! Symbols that are associative and commutative, whose equations would otherwise come in endless variants.
//! It must not know which pair comes next.

use super::rules::{Lemma, Rule, Step};
use super::term::*;

/// The length of a side of the associative law. The equations that reorder operands are no longer.
pub(super) const LONGEST_LAW: usize = 5;

#[derive(Default)]
pub(super) struct Permuting {
    /// Each with the lemma that says so.
    commutative: Vec<(Head, usize)>,
    associative: Vec<Head>,
    both: Vec<Head>,
}

impl Permuting {
    /// Takes note of a rule.
    pub fn learn(&mut self, Rule { left, right, lemma, .. }: &Rule) {
        let (head, [x, y, z]) = (left[0].head, [0, 1, 2].map(|number| vec![variable(number)]));
        let pair = |a: &Vec<Cell>, b: &Vec<Cell>| applied(head, &[a.clone(), b.clone()]);
        if *left == pair(&x, &y) && *right == pair(&y, &x) {
            self.commutative.push((head, *lemma));
        } else if *left == pair(&pair(&x, &y), &z) && *right == pair(&x, &pair(&y, &z)) {
            self.associative.push(head);
        }
        self.both = self.commutative.iter().map(|it| it.0).filter(|head| self.associative.contains(head)).collect();
    }

    /// Carries a proof of `(x + y) + z = y + (z + x)`, or the like, on to the associative law itself.
    /// Only that form, beside commutativity, sorts the operands.
    pub fn untwist(&self, proof: &mut Lemma) {
        let [a, b] = proof.sides();
        let head = a[0].head;
        let Some(&(_, lemma)) = self.commutative.iter().find(|it| it.0 == head && !self.both.contains(&head)) else {
            return;
        };
        let has_three = |side: &[Cell]| {
            side.len() == LONGEST_LAW
                && variables(side).count_ones() == 3
                && side.iter().all(|it| it.head == head || it.head < 0)
        };
        if !has_three(a) || !has_three(b) || variables(a) != variables(b) {
            return;
        }
        let swap_if = |proof: &mut Lemma, is_wanted: bool, position: usize| {
            let term = proof.sides()[1];
            if is_wanted && let [first, second] = Vec::from_iter(arguments(at(term, position)))[..] {
                proof.terms.push(replaced(term, position, &applied(head, &[second.to_vec(), first.to_vec()])));
                proof.steps.push(Step { lemma, position });
            }
        };
        swap_if(proof, proof.sides()[1][1].head == head, 0);
        proof.reverse();
        swap_if(proof, proof.sides()[1][1].head != head, 0);
        swap_if(proof, proof.sides()[1][2] != proof.sides()[0][1], 1);
        proof.reverse();
        swap_if(proof, proof.sides()[1][4] != proof.sides()[0][4], 2);
    }

    /// Whether the sides differ only in the order of operands. The short laws that reorder them are needed, and do not count.
    pub fn only_reorders(&self, a: &[Cell], b: &[Cell]) -> bool {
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
