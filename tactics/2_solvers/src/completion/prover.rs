//! The loop that turns the best critical pair into a rule, and queues the pairs of that rule.

use super::order::{Order, Variables};
use super::overlap::Overlap;
use super::permuting::{LONGEST_LAW, Permuting};
use super::rules::{Lemma, Rewriting, Rules, Step};
use super::scoring::{Scorer, Strategy};
use super::term::*;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Past this many waiting pairs, the worse half is forgotten.
const MOST_WAITING: usize = 2_000_000;

pub enum Outcome {
    /// The lemma with this number equates `TRUE` and `FALSE`.
    Refuted(usize),
    /// Nothing more follows.
    Saturated,
    Unfinished,
}

/// A critical pair, by the two rules and the position in the outer one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    score: u32,
    newer: u32,
    outer: u32,
    inner: u32,
    position: u32,
}

pub struct Completion {
    pub lemmas: Vec<Lemma>,
    /// By lemma: the generations of its ancestors.
    depths: Vec<u32>,
    rules: Rules,
    /// The active rules that make critical pairs.
    fertile: Vec<usize>,
    /// Lemmas that are to be made into rules, before any pair.
    urgent: VecDeque<usize>,
    waiting: BinaryHeap<Reverse<Waiting>>,
    scorer: Scorer,
    permuting: Permuting,
    overlap: Overlap,
}

impl Completion {
    /// The equations become the first lemmas. One that is too large is not used.
    pub fn new(equations: &[[Vec<Cell>; 2]], strategy: Strategy) -> Completion {
        let fits = |side: &Vec<Cell>| {
            side.len() <= LONGEST_TERM
                && side.iter().all(|cell| cell.as_variable().is_none_or(|it| it < MOST_VARIABLES))
        };
        let mut urgent = Vec::from_iter((0..equations.len()).filter(|lemma| equations[*lemma].iter().all(fits)));
        // Commutativity must be known before the laws that it untwists.
        urgent.sort_by_key(|lemma| equations[*lemma].iter().map(Vec::len).sum::<usize>());
        Completion {
            lemmas: equations.iter().map(|sides| Lemma { terms: sides.to_vec(), steps: Vec::new() }).collect(),
            depths: vec![0; equations.len()],
            rules: Rules::new(order(equations)),
            fertile: Vec::new(),
            urgent: urgent.into(),
            waiting: BinaryHeap::new(),
            scorer: Scorer::new(strategy, equations),
            permuting: Permuting::default(),
            overlap: Overlap::default(),
        }
    }

    pub fn steps(&self) -> usize {
        self.rules.steps
    }

    /// Considers one more equation.
    pub fn advance(&mut self) -> Outcome {
        self.rules.steps += 20;
        let (proof, depth) = if let Some(lemma) = self.urgent.pop_front() {
            let terms = self.lemmas[lemma].sides().map(<[Cell]>::to_vec).into();
            (Lemma { terms, steps: vec![Step { lemma, position: 0 }] }, self.depths[lemma])
        } else if let Some(Reverse(pair)) = self.waiting.pop() {
            let Some(found) = self.recall(&pair) else { return Outcome::Unfinished };
            found
        } else {
            return Outcome::Saturated;
        };
        self.consider(proof, depth)
    }

    /// The proof of a pair, unless a rule of it has gone or its sides have come to join.
    fn recall(&mut self, pair: &Waiting) -> Option<(Lemma, u32)> {
        let Rules { all, steps, .. } = &mut self.rules;
        let (outer, inner) = (&all[pair.outer as usize], &all[pair.inner as usize]);
        let lemmas = [outer.lemma, inner.lemma];
        (outer.is_active && inner.is_active && self.overlap.form(outer, pair.position as usize, inner, steps))
            .then_some(())?;
        let Overlap { peak, by_outer, by_inner, position, .. } = &self.overlap;
        let [a, b] =
            [by_outer, by_inner].map(|side| self.rules.normal_form(side, Rewriting::Ordered(Variables::NotLeast)));
        (a != b && !self.rules.subsumes(&a, &b) && !self.permuting.only_reorders(&a, &b)).then_some(())?;
        let steps = vec![Step { lemma: lemmas[0], position: 0 }, Step { lemma: lemmas[1], position: *position }];
        Some((Lemma { terms: vec![by_outer.clone(), peak.clone(), by_inner.clone()], steps }, self.depth(lemmas)))
    }

    fn depth(&self, [outer, inner]: [usize; 2]) -> u32 {
        self.depths[outer].max(self.depths[inner]) + 1
    }

    fn consider(&mut self, mut proof: Lemma, depth: u32) -> Outcome {
        self.rules.extend(&mut proof);
        if proof.sides()[0] != proof.sides()[1] {
            self.permuting.untwist(&mut proof);
        }
        let [a, b] = renamed(proof.sides()[0], proof.sides()[1], variable);
        if a == b
            || a.len().max(b.len()) > LONGEST_TERM
            || self.rules.subsumes(&a, &b)
            || self.permuting.only_reorders(&a, &b)
        {
            return Outcome::Unfinished;
        }
        let (lemma, first) = (self.lemmas.len(), self.rules.all.len());
        self.lemmas.push(proof);
        self.depths.push(depth);
        if [(TRUE, FALSE), (FALSE, TRUE)].contains(&(a[0].head, b[0].head)) {
            return Outcome::Refuted(lemma);
        }
        // An equation that is not needed may still simplify others.
        let is_needed = a.len().max(b.len()) <= LONGEST_LAW || !self.rules.joins_everywhere(&a, &b);
        self.rules.add(lemma, [&a, &b]);
        for rule in first..self.rules.all.len() {
            self.permuting.learn(&self.rules.all[rule]);
            if is_needed {
                self.retire_reduced_by(rule, first);
            }
        }
        for rule in (first..self.rules.all.len()).filter(|_| is_needed) {
            self.queue_pairs(rule);
        }
        Outcome::Unfinished
    }

    /// Takes back the rules before `first` whose left side the new one rewrites, to be considered again.
    fn retire_reduced_by(&mut self, new: usize, first: usize) {
        let mut reduced = Vec::new();
        for old in 0..first {
            if self.rules.all[old].is_active && self.rules.reduces(new, old) {
                reduced.push(self.rules.all[old].lemma);
            }
        }
        reduced.dedup();
        for old in 0..first {
            if self.rules.all[old].is_active && reduced.contains(&self.rules.all[old].lemma) {
                self.rules.retire(old);
            }
        }
        self.fertile.retain(|rule| self.rules.all[*rule].is_active);
        self.urgent.extend(reduced);
    }

    fn queue_pairs(&mut self, new: usize) {
        self.fertile.push(new);
        for other in self.fertile.clone() {
            self.queue_overlaps(new, other, 0);
            if other != new {
                self.queue_overlaps(other, new, 1);
            }
        }
        if self.waiting.len() > MOST_WAITING {
            let mut pairs = std::mem::take(&mut self.waiting).into_vec();
            pairs.select_nth_unstable_by(MOST_WAITING / 2, |a, b| b.cmp(a));
            pairs.truncate(MOST_WAITING / 2);
            self.waiting = pairs.into();
        }
    }

    /// At the positions of the outer rule from `start` on.
    fn queue_overlaps(&mut self, outer: usize, inner: usize, start: usize) {
        let [mut a, mut b] = [Vec::new(), Vec::new()];
        for position in start..self.rules.all[outer].left.len() {
            let Rules { all, order, steps, .. } = &mut self.rules;
            let rules = [&all[outer], &all[inner]];
            if rules[0].left[position].head != rules[1].left[0].head
                || !self.overlap.form(rules[0], position, rules[1], steps)
            {
                continue;
            }
            let Overlap { peak, by_outer, by_inner, position: inside, replacement } = &self.overlap;
            let climbs = |from: &[Cell], to: &[Cell]| from == to || order.greater(to, from, Variables::Any);
            if !rules[0].is_oriented && climbs(peak, by_outer)
                || !rules[1].is_oriented && climbs(at(peak, *inside), replacement)
            {
                continue;
            }
            let depth = self.depths[rules[0].lemma].max(self.depths[rules[1].lemma]) + 1;
            for (side, out) in [(by_outer, &mut a), (by_inner, &mut b)] {
                out.clear();
                self.rules.normalise(side, Rewriting::Oriented, out);
            }
            if a != b {
                let [newer, outer, inner, position] = [outer.max(inner), outer, inner, position].map(|it| it as u32);
                self.waiting.push(Reverse(Waiting {
                    score: self.scorer.score(&a, &b, depth),
                    newer,
                    outer,
                    inner,
                    position,
                }));
            }
        }
    }
}

/// Constants come lowest, and among the others the rare symbols highest, so that rules tend to remove them.
fn order(equations: &[[Vec<Cell>; 2]]) -> Order {
    let cells = || equations.iter().flatten().flatten().filter(|cell| cell.as_variable().is_none());
    let count = cells().map(|cell| cell.head + 1).fold(FIRST_SYMBOL, Head::max) as usize;
    let mut keys = vec![(false, Reverse(0)); count];
    for cell in cells() {
        let (has_arguments, Reverse(occurrences)) = &mut keys[cell.head as usize];
        (*has_arguments, *occurrences) = (cell.length > 1, *occurrences + 1);
    }
    let mut symbols = Vec::from_iter(0..count);
    symbols[FIRST_SYMBOL as usize..].sort_by_key(|symbol| keys[*symbol]);
    let mut precedence = vec![0; count];
    (0..).zip(symbols).for_each(|(rank, symbol)| precedence[symbol] = rank);
    Order { precedence }
}
