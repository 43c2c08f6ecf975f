//! The equations that are known, as rules that rewrite. It must not know which pair comes next.

use super::index::{Index, Lookup};
use super::order::{Order, Variables};
use super::term::*;

/// The term before and the term after differ at this position, by an instance of a lemma one way or the other.
#[derive(Clone, Debug)]
pub struct Step {
    pub lemma: usize,
    pub position: usize,
}

/// An equation between the first of its terms and the last, with a step between each two.
/// The equations of the problem come first among the lemmas, and have no steps.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub terms: Vec<Vec<Cell>>,
    pub steps: Vec<Step>,
}

impl Lemma {
    pub fn sides(&self) -> [&[Cell]; 2] {
        [&self.terms[0], &self.terms[self.terms.len() - 1]]
    }

    pub(super) fn reverse(&mut self) {
        self.terms.reverse();
        self.steps.reverse();
    }
}

/// A lemma, read one way. A variable that only the right side has is given the least value.
pub(super) struct Rule {
    pub left: Vec<Cell>,
    pub right: Vec<Cell>,
    pub lemma: usize,
    /// Whether every instance goes down in the order.
    pub is_oriented: bool,
    pub is_active: bool,
}

pub(super) struct Rules {
    pub all: Vec<Rule>,
    pub order: Order,
    pub steps: usize,
    oriented: Index,
    unoriented: Index,
    /// Spare vectors, since rewriting needs one at each level.
    buffers: Vec<Vec<Cell>>,
}

/// Which rules may rewrite.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rewriting {
    Oriented,
    /// Any rule whose instance goes down, given this of the variables.
    Ordered(Variables),
}

impl Rules {
    pub fn new(order: Order) -> Rules {
        Rules {
            all: Vec::new(),
            order,
            steps: 0,
            oriented: Index::new(),
            unoriented: Index::new(),
            buffers: Vec::new(),
        }
    }

    /// Adds the ways in which the lemma can go down.
    pub fn add(&mut self, lemma: usize, [a, b]: [&[Cell]; 2]) {
        let first = self.all.len();
        for (from, to) in [(a, b), (b, a)] {
            let [left, right] = renamed(from, to, |_| Cell { head: LEAST, length: 1 });
            let is_twin = self.all[first..].iter().any(|rule| rule.left == left && rule.right == right);
            if left[0].as_variable().is_some()
                || left == right
                || is_twin
                || self.order.greater(&right, &left, Variables::Any)
            {
                continue;
            }
            let is_oriented = self.order.greater(&left, &right, Variables::Any);
            let index = if is_oriented { &mut self.oriented } else { &mut self.unoriented };
            index.insert(&left, self.all.len());
            self.all.push(Rule { left, right, lemma, is_oriented, is_active: true });
        }
    }

    pub fn retire(&mut self, id: usize) {
        let rule = &mut self.all[id];
        rule.is_active = false;
        let index = if rule.is_oriented { &mut self.oriented } else { &mut self.unoriented };
        index.remove(&rule.left, id);
    }

    /// Rewrites the whole of `term` once, into `out`, and gives the rule.
    fn rewrite(&mut self, term: &[Cell], how: Rewriting, out: &mut Vec<Cell>) -> Option<usize> {
        let Rules { all, order, steps, oriented, unoriented, .. } = self;
        let (mut values, mut used, mut work) = (UNBOUND, None, 0);
        let mut accept = |id: usize, values: &Bindings| {
            out.clear();
            instantiate(&all[id].right, values, out);
            work += out.len();
            let goes_down = |assumed| all[id].is_oriented || order.greater(term, out, assumed);
            used = Some(id)
                .filter(|_| matches!(how, Rewriting::Ordered(assumed) if goes_down(assumed)) || all[id].is_oriented);
            used.is_some()
        };
        if !oriented.find(Lookup { term, values: &mut values, steps, accept: &mut accept })
            && how != Rewriting::Oriented
        {
            unoriented.find(Lookup { term, values: &mut values, steps, accept });
        }
        *steps += work;
        used
    }

    /// Appends the normal form of `term` to `out`.
    pub fn normalise(&mut self, term: &[Cell], how: Rewriting, out: &mut Vec<Cell>) {
        let start = out.len();
        out.push(term[0]);
        if term[0].as_variable().is_some() {
            return;
        }
        arguments(term).for_each(|argument| self.normalise(argument, how, out));
        close(out, start);
        let mut next = self.buffers.pop().unwrap_or_default();
        if self.rewrite(&out[start..], how, &mut next).is_some() {
            out.truncate(start);
            self.normalise(&next, how, out);
        }
        self.buffers.push(next);
    }

    pub fn normal_form(&mut self, term: &[Cell], how: Rewriting) -> Vec<Cell> {
        let mut out = Vec::with_capacity(term.len());
        self.normalise(term, how, &mut out);
        out
    }

    /// Carries the proof on from both ends, to normal forms.
    pub fn extend(&mut self, proof: &mut Lemma) {
        let (how, mut new) = (Rewriting::Ordered(Variables::NotLeast), Vec::new());
        for _ in 0..2 {
            loop {
                let term = proof.sides()[1];
                let rewritten = |position| Some((position, self.rewrite(at(term, position), how, &mut new)?));
                let Some((position, rule)) = (0..term.len()).rev().find_map(rewritten) else { break };
                proof.terms.push(replaced(term, position, &new));
                proof.steps.push(Step { lemma: self.all[rule].lemma, position });
            }
            proof.reverse();
        }
    }

    /// Whether the terms differ only at one place, and there by an instance of an unoriented rule.
    pub fn subsumes(&mut self, a: &[Cell], b: &[Cell]) -> bool {
        let Rules { all, steps, unoriented, .. } = self;
        let mut is_instance = |term, other| {
            let accept = |id: usize, values: &Bindings| {
                let mut instance = Vec::new();
                instantiate(&all[id].right, values, &mut instance);
                instance == other
            };
            unoriented.find(Lookup { term, values: &mut { UNBOUND }, steps, accept })
        };
        if is_instance(a, b) || is_instance(b, a) {
            return true;
        }
        let mut differences = arguments(a).zip(arguments(b)).filter(|(x, y)| x != y);
        match (a[0].head == b[0].head, differences.next(), differences.next()) {
            (true, Some((x, y)), None) => self.subsumes(x, y),
            _ => false,
        }
    }

    /// Whether the first rule rewrites some part of the second one's left side.
    pub fn reduces(&mut self, new: usize, old: usize) -> bool {
        let (rule, term) = (&self.all[new], &self.all[old].left);
        self.steps += term.len();
        (0..term.len()).filter(|position| term[*position].head == rule.left[0].head).any(|position| {
            let (part, mut values, mut result) = (at(term, position), UNBOUND, Vec::new());
            matches(&rule.left, part, &mut values)
                && (rule.is_oriented || {
                    instantiate(&rule.right, &values, &mut result);
                    self.order.greater(part, &result, Variables::NotLeast)
                })
        })
    }
}
