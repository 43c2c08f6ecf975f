//! Formulas over unknown bits, integers and reals, as a shared graph of conjunctions and negations.
//! It must not know how they are solved.

use super::halt::{Halt, Outcome};
use crate::cooper::Quotients;
use crate::linear::{Linear, Var};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Euclid, Signed, Zero};
use peri_budgets::limits::tick;
use rustc_hash::FxHashMap;

/// A node of a [`Circuit`], or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bit(usize);

impl Bit {
    pub const TRUE: Bit = Bit(0);
    pub const FALSE: Bit = Bit(1);

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn positive(self) -> Bit {
        Bit(self.0 & !1)
    }

    /// The bit if `holds`, and otherwise its negation.
    pub fn signed(self, holds: bool) -> Bit {
        if holds { self } else { !self }
    }
}

impl std::ops::Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        Bit(self.0 ^ 1)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    True,
    Input(Var),
    And(Bit, Bit),
    AtLeastZero(Linear),
    Zero(Linear),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    Product,
    /// Whole. A real is divided only by a positive number, and rounded down.
    Quotient,
    /// Exact, and so real.
    Ratio,
}

impl Operation {
    /// For whole numbers, where the result is whole too.
    pub fn compute(self, a: &BigInt, b: &BigInt) -> BigInt {
        match self {
            Operation::Product => a * b,
            _ if b.is_zero() => BigInt::zero(),
            Operation::Quotient | Operation::Ratio => a.div_euclid(b),
        }
    }
}

/// What an unknown stands for, where that is not linear.
pub type Derived = (Operation, Linear, Linear);

struct Unknown {
    /// Nothing if it is free.
    derivation: Option<Derived>,
    /// The newest free unknown under it, or itself.
    newest: Option<Var>,
    /// The operations in it, counted as in a tree.
    operations: usize,
    is_real: bool,
    /// Whether it is real, or is computed from a real.
    meets_reals: bool,
}

pub struct Circuit {
    /// Each with the newest free unknown under it.
    nodes: Vec<(Node, Option<Var>)>,
    known: FxHashMap<Node, Bit>,
    unknowns: Vec<Unknown>,
    derived: FxHashMap<Derived, Var>,
    /// What is left for all work on this circuit, whoever does it.
    pub steps: usize,
    /// Whether a quantifier was removed by trying likely values, so that a witness may have been missed.
    pub has_guessed: bool,
    pub(super) has_reals: bool,
}

impl Circuit {
    pub fn new(steps: usize) -> Circuit {
        let nodes = vec![(Node::True, None)];
        Circuit {
            nodes,
            known: FxHashMap::default(),
            unknowns: Vec::new(),
            derived: FxHashMap::default(),
            steps,
            has_guessed: false,
            has_reals: false,
        }
    }

    pub fn spend(&mut self, steps: usize) -> Outcome<()> {
        tick()?;
        self.steps = self.steps.saturating_sub(steps);
        if self.steps == 0 { Err(Halt::Exhausted) } else { Ok(()) }
    }

    pub fn node(&self, bit: Bit) -> &Node {
        &self.nodes[bit.0 / 2].0
    }

    pub fn newest(&self, bit: Bit) -> Option<Var> {
        self.nodes[bit.0 / 2].1
    }

    pub fn newest_in(&self, form: &Linear) -> Option<Var> {
        form.vars().filter_map(|x| self.unknowns[x].newest).max()
    }

    /// Whether `x` is an operand of a product or a quotient in the form.
    pub(super) fn hides(&self, x: Var, form: &Linear) -> bool {
        self.newest_in(&form.without(x)) == Some(x)
    }

    /// How many products and quotients it takes to compute the form.
    pub fn operations_in(&self, form: &Linear) -> usize {
        form.vars().map(|x| self.unknowns[x].operations).fold(0, usize::saturating_add)
    }

    pub fn derivation(&self, x: Var) -> Option<&Derived> {
        self.unknowns[x].derivation.as_ref()
    }

    /// The number that the next unknown will get.
    pub fn next_unknown(&self) -> Var {
        self.unknowns.len()
    }

    fn new_unknown(&mut self) -> Var {
        let x = self.next_unknown();
        self.unknowns.push(Unknown {
            derivation: None,
            newest: Some(x),
            operations: 0,
            is_real: false,
            meets_reals: false,
        });
        x
    }

    pub fn new_number(&mut self) -> Linear {
        Linear::var(self.new_unknown())
    }

    pub fn new_real(&mut self) -> Linear {
        let x = self.new_unknown();
        (self.unknowns[x].is_real, self.unknowns[x].meets_reals, self.has_reals) = (true, true, true);
        Linear::var(x)
    }

    /// Whether the value of the form need not be whole.
    pub fn is_real(&self, form: &Linear) -> bool {
        self.has_reals && form.vars().any(|x| self.unknowns[x].is_real)
    }

    /// Whether a real has any part in the value of the form.
    pub fn meets_reals(&self, form: &Linear) -> bool {
        self.has_reals && form.vars().any(|x| self.unknowns[x].meets_reals)
    }

    /// Models make it false if they can, and the older bits first.
    pub fn new_bit(&mut self) -> Bit {
        let x = self.new_unknown();
        self.intern(Node::Input(x))
    }

    fn intern(&mut self, node: Node) -> Bit {
        self.steps = self.steps.saturating_sub(1);
        if let Some(bit) = self.known.get(&node) {
            return *bit;
        }
        let newest = match &node {
            Node::True => None,
            Node::Input(x) => Some(*x),
            Node::And(a, b) => self.newest(*a).max(self.newest(*b)),
            Node::AtLeastZero(form) | Node::Zero(form) => self.newest_in(form),
        };
        let bit = Bit(2 * self.nodes.len());
        self.nodes.push((node.clone(), newest));
        self.known.insert(node, bit);
        bit
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        let (a, b) = (a.min(b), a.max(b));
        match *self.node(b) {
            _ if a == Bit::TRUE || a == b => b,
            _ if a == Bit::FALSE || a == !b => Bit::FALSE,
            Node::And(x, y) if (x == !a || y == !a) && b.is_negated() => a,
            Node::And(x, y) if x == !a || y == !a => Bit::FALSE,
            Node::And(x, y) if !b.is_negated() && (x == a || y == a) => b,
            _ => self.intern(Node::And(a, b)),
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub fn choose(&mut self, condition: Bit, yes: Bit, no: Bit) -> Bit {
        if yes == no {
            return yes;
        }
        let (yes, no) = (self.and(condition, yes), self.and(!condition, no));
        self.or(yes, no)
    }

    /// `0 ≤ form`
    pub fn at_least_zero(&mut self, form: &Linear) -> Bit {
        match form.terms.first() {
            None => Bit::TRUE.signed(!form.constant.is_negative()),
            Some(_) if self.is_real(form) => self.intern(Node::AtLeastZero(form.in_lowest_terms())),
            Some((_, leading)) if leading.is_negative() => !self.at_least_zero(&form.complement()),
            Some(_) => self.intern(Node::AtLeastZero(form.quotient(&form.content()))),
        }
    }

    /// `form = 0`
    pub fn zero(&mut self, form: &Linear) -> Bit {
        match form.terms.first() {
            None => Bit::TRUE.signed(form.constant.is_zero()),
            Some((_, leading)) if leading.is_negative() => self.zero(&form.negated()),
            Some(_) if self.is_real(form) => self.intern(Node::Zero(form.in_lowest_terms())),
            Some(_) if !form.constant.is_multiple_of(&form.content()) => Bit::FALSE,
            Some(_) => self.intern(Node::Zero(form.quotient(&form.content()))),
        }
    }

    /// `low ≤ form ≤ high`
    pub fn between(&mut self, low: impl Into<BigInt>, form: &Linear, high: impl Into<BigInt>) -> Bit {
        let above = self.at_least_zero(&form.clone().shifted(-low.into()));
        let below = self.at_least_zero(&form.negated().shifted(high));
        self.and(above, below)
    }

    pub fn operate(&mut self, operation: Operation, a: &Linear, b: &Linear) -> Linear {
        match (operation, a.as_number(), b.as_number()) {
            (_, Some(a), Some(b)) => Linear::number(operation.compute(a, b)),
            (Operation::Product, Some(factor), _) => b.scaled(factor),
            (Operation::Product, _, Some(factor)) => a.scaled(factor),
            (Operation::Quotient, _, Some(divisor)) if divisor.magnitude().bits() <= 1 && !self.is_real(a) => {
                a.scaled(divisor)
            }
            _ => Linear::var(self.derive((operation, a.clone(), b.clone()))),
        }
    }

    pub(super) fn derive(&mut self, derived: Derived) -> Var {
        let (operation, a, b) = &derived;
        let is_real = match operation {
            Operation::Product => self.is_real(a) || self.is_real(b),
            other => *other == Operation::Ratio,
        };
        let meets_reals = is_real || self.meets_reals(a) || self.meets_reals(b);
        self.has_reals |= is_real;
        let newest = self.newest_in(a).max(self.newest_in(b));
        let operations = self.operations_in(a).saturating_add(self.operations_in(b)).saturating_add(1);
        *self.derived.entry(derived).or_insert_with_key(|derived| {
            self.unknowns.push(Unknown { derivation: Some(derived.clone()), newest, operations, is_real, meets_reals });
            self.unknowns.len() - 1
        })
    }
}

impl Quotients for Circuit {
    fn as_quotient(&self, unknown: Var) -> Option<(&Linear, &BigInt)> {
        let (operation, dividend, divisor) = self.derivation(unknown)?;
        let divisor = divisor.as_number().filter(|divisor| *operation == Operation::Quotient && divisor.is_positive());
        Some((dividend, divisor?)).filter(|_| !self.is_real(dividend))
    }

    fn name_quotient(&mut self, dividend: Linear, divisor: BigInt) -> Var {
        self.derive((Operation::Quotient, dividend, Linear::number(divisor)))
    }
}

/// A truth value that may be undetermined, as that of `head(⟨⟩) = 0` is. `surely` implies `maybe`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Truth {
    pub surely: Bit,
    pub maybe: Bit,
}

impl Truth {
    pub const TRUE: Truth = Truth::of(Bit::TRUE);
    pub const FALSE: Truth = Truth::of(Bit::FALSE);
    pub const OPEN: Truth = Truth { surely: Bit::FALSE, maybe: Bit::TRUE };

    pub const fn of(bit: Bit) -> Truth {
        Truth { surely: bit, maybe: bit }
    }

    pub fn signed(self, holds: bool) -> Truth {
        if holds { self } else { Truth { surely: !self.maybe, maybe: !self.surely } }
    }

    pub fn and(self, other: Truth, circuit: &mut Circuit) -> Truth {
        Truth { surely: circuit.and(self.surely, other.surely), maybe: circuit.and(self.maybe, other.maybe) }
    }

    pub fn or(self, other: Truth, circuit: &mut Circuit) -> Truth {
        self.signed(false).and(other.signed(false), circuit).signed(false)
    }
}
