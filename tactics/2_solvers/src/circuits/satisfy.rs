//! Values for the unknowns of a circuit: a SAT solver proposes which atoms hold, and the solver of
//! linear arithmetic finds numbers for them or says which of them clash.
//! It must not know what the unknowns stand for.

use super::assignment::Assignment;
use super::circuit::{Bit, Circuit, Node, Operation};
use super::halt::{Halt, Outcome};
use crate::integers;
use crate::integers::Step;
use crate::linear::{Linear, Var};
use crate::rationals::{Answer, Bound, Rational, solve_mixed};
use batsat::{Callbacks, Lit, SolverInterface, lbool};
use num_bigint::BigInt;
use num_traits::Signed;
use peri_budgets::limits::watch_clock;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::rc::Rc;

/// Ranges for a number, in the order in which a reader would like them.
const RANGES: [(i32, i32); 10] =
    [(0, 0), (0, 1), (-1, 1), (0, 3), (-3, 3), (0, 10), (-10, 10), (0, 128), (-128, 128), (-10_000, 10_000)];
/// Products are only guessed at, which works best among small numbers. So these bounds are tried first, each with
/// a denominator for reals.
const BOUNDS_FOR_PRODUCTS: [(i32, i32); 3] = [(2, 1), (10, 1), (100, 1)];
const BOUNDS_FOR_REAL_PRODUCTS: [(i32, i32); 5] = [(2, 1), (2, 2), (12, 1), (5, 4), (2, 10)];
/// Denominators for a real, in the order in which a reader would like them.
const DENOMINATORS: [i32; 8] = [1, 2, 4, 10, 100, 1000, 1_000_000, 1_000_000_000];
/// What a solution may cost to make simple, even if finding it used up the steps.
const STEPS_TO_SIMPLIFY: usize = 300_000;
/// How often one check may correct the guessed value of a product.
const MAX_CORRECTIONS: usize = 60;
/// A correction at a real with a larger denominator counts so many times, since the numbers grow with each.
const LARGEST_PLAIN_DENOMINATOR: u8 = 10;
const COST_OF_FINE_CORRECTION: usize = 6;
/// So many steps of the arithmetic solver count as one here.
const ARITHMETIC_STEPS: usize = 8;

/// A decision of the SAT solver costs one more step for each so many literals.
const LITERALS_PER_STEP: usize = 400;

/// The decisions that the SAT solver may still make.
struct Patience(Rc<Cell<usize>>);

impl Callbacks for Patience {
    fn stop(&self) -> bool {
        self.0.replace(self.0.get().saturating_sub(1)) == 0 || watch_clock().is_err()
    }
}

pub struct Solver<'c> {
    circuit: &'c mut Circuit,
    sat: batsat::Solver<Patience>,
    patience: Rc<Cell<usize>>,
    literals: FxHashMap<Bit, Lit>,
    required: Vec<Bit>,
    inputs: Vec<(Var, Bit)>,
    /// The numerical unknowns met so far. Arithmetic knows them by their positions here.
    numbers: Vec<Var>,
}

impl<'c> Solver<'c> {
    pub fn new(circuit: &'c mut Circuit, formula: Bit) -> Solver<'c> {
        let patience = Rc::new(Cell::new(0));
        let sat = batsat::Solver::new(Default::default(), Patience(patience.clone()));
        let (literals, required, inputs, numbers) = Default::default();
        let mut solver = Solver { circuit, sat, patience, literals, required, inputs, numbers };
        solver.require(formula);
        solver
    }

    /// Some solution, unless none is found.
    pub fn any(&mut self) -> Outcome<Option<Assignment>> {
        let is_guessed = |x: &Var| self.circuit.derivation(*x).is_some_and(|(_, _, b)| b.as_number().is_none());
        let bounds = if self.circuit.has_reals { &BOUNDS_FOR_REAL_PRODUCTS[..] } else { &BOUNDS_FOR_PRODUCTS };
        for &(size, denominator) in if self.numbers.iter().any(is_guessed) { bounds } else { &[] } {
            let small = self.free_numbers().iter().fold(Bit::TRUE, |all, x| {
                let within = self.circuit.is_small(x, size, denominator);
                self.circuit.and(all, within)
            });
            if let Some(found) = self.check(small)? {
                // Among all reals, the corrections for a wish that cannot be granted would go on and on.
                if self.circuit.has_reals {
                    self.require(small);
                }
                return Ok(Some(found));
            }
        }
        self.check(Bit::TRUE)
    }

    /// Grants what it can of the `wishes`, in order, then makes bits false and numbers small.
    pub fn simplest(&mut self, wishes: &[Bit]) -> Outcome<Option<Assignment>> {
        let Some(mut best) = self.any()? else { return Ok(None) };
        let loan = STEPS_TO_SIMPLIFY.saturating_sub(self.circuit.steps);
        self.circuit.steps += loan;
        let improved = self.improve(wishes, &mut best);
        self.circuit.steps = self.circuit.steps.saturating_sub(loan);
        match improved {
            Ok(()) | Err(Halt::Exhausted) => Ok(Some(best)),
            Err(stop) => Err(stop),
        }
    }

    fn improve(&mut self, wishes: &[Bit], best: &mut Assignment) -> Outcome<()> {
        self.inputs.sort();
        for wish in wishes.iter().copied().chain(self.inputs.clone().into_iter().map(|(_, bit)| !bit)) {
            self.grant(wish, best)?;
        }
        for x in self.free_numbers() {
            for (low, high) in RANGES {
                let within = self.circuit.between(low, &x, high);
                if self.grant(within, best)? {
                    break;
                }
            }
            if self.circuit.is_real(&x) {
                self.round(&x, best)?;
            }
        }
        Ok(())
    }

    /// Moves a real to the roundest number next to it that will do.
    fn round(&mut self, real: &Linear, best: &mut Assignment) -> Outcome<()> {
        let value = best.fraction(self.circuit, real);
        for denominator in DENOMINATORS {
            let scaled = &value * BigInt::from(denominator);
            for numerator in [scaled.floor(), scaled.ceil()] {
                let is_round = self.circuit.is_fraction(real, numerator.to_integer(), denominator);
                if self.grant(is_round, best)? {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Requires the wish if it can be met, and says whether it could.
    fn grant(&mut self, wish: Bit, best: &mut Assignment) -> Outcome<bool> {
        if !best.holds(self.circuit, wish) {
            let Some(better) = self.check(wish)? else { return Ok(false) };
            *best = better;
        }
        self.require(wish);
        Ok(true)
    }

    fn free_numbers(&self) -> Vec<Linear> {
        let mut free: Vec<Var> =
            self.numbers.iter().copied().filter(|x| self.circuit.derivation(*x).is_none()).collect();
        free.sort_unstable();
        free.into_iter().map(Linear::var).collect()
    }

    fn require(&mut self, formula: Bit) {
        let literal = self.literal(formula);
        self.sat.add_clause_reuse(&mut vec![literal]);
        self.required.push(formula);
    }

    fn literal(&mut self, bit: Bit) -> Lit {
        let literal = self.literals.get(&bit.positive()).copied().unwrap_or_else(|| self.encode(bit.positive()));
        if bit.is_negated() { !literal } else { literal }
    }

    fn encode(&mut self, bit: Bit) -> Lit {
        self.circuit.steps = self.circuit.steps.saturating_sub(2);
        let own = Lit::new(self.sat.new_var_default(), true);
        self.literals.insert(bit, own);
        if let Some((a, b)) = self.operands(bit) {
            let (a, b) = (self.literal(a), self.literal(b));
            for mut clause in [vec![!own, a], vec![!own, b], vec![own, !a, !b]] {
                self.sat.add_clause_reuse(&mut clause);
            }
        }
        match self.circuit.node(bit).clone() {
            Node::True => drop(self.sat.add_clause_reuse(&mut vec![own])),
            Node::Input(x) => self.inputs.push((x, bit)),
            Node::AtLeastZero(form) => self.meet(&form),
            Node::And(..) | Node::Zero(_) => {}
        }
        own
    }

    /// The two sides of a conjunction. An equation is one of two inequalities.
    fn operands(&mut self, bit: Bit) -> Option<(Bit, Bit)> {
        match self.circuit.node(bit) {
            Node::And(a, b) => Some((*a, *b)),
            Node::Zero(form) => {
                let (form, negated) = (form.clone(), form.negated());
                Some((self.circuit.at_least_zero(&form), self.circuit.at_least_zero(&negated)))
            }
            _ => None,
        }
    }

    /// Notes the unknowns of the form, and defines those that are quotients by a number.
    fn meet(&mut self, form: &Linear) {
        for x in form.vars() {
            if self.numbers.contains(&x) {
                continue;
            }
            self.numbers.push(x);
            let Some((operation, a, b)) = self.circuit.derivation(x).cloned() else { continue };
            self.meet(&a);
            self.meet(&b);
            if let Some(value) = b.as_number() {
                let law = self.law(x, operation, &a, value);
                self.require(law);
            }
        }
    }

    /// `x = operation(a, b)`, which is linear as `b` is a number.
    fn law(&mut self, x: Var, operation: Operation, a: &Linear, b: &BigInt) -> Bit {
        match operation {
            Operation::Quotient if b.bits() > 0 => {
                let remainder = a.minus(&Linear::var(x).scaled(b));
                let enough = self.circuit.at_least_zero(&remainder);
                let too_much = self.circuit.at_least_zero(&remainder.shifted(-b.abs()));
                self.circuit.and(enough, !too_much)
            }
            _ => self.circuit.zero(&Linear::var(x).minus(&a.scaled(b))),
        }
    }

    /// A solution of what is required in which `supposed` holds too, unless none is found.
    fn check(&mut self, supposed: Bit) -> Outcome<Option<Assignment>> {
        let (assumption, mut corrections) = (self.literal(supposed), 0);
        while corrections < MAX_CORRECTIONS {
            let price = 1 + self.literals.len() / LITERALS_PER_STEP;
            let decisions = self.circuit.steps / price;
            self.patience.set(decisions);
            let answer = self.sat.solve_limited(&[assumption]);
            watch_clock()?;
            self.circuit.spend((decisions - self.patience.get()) * price + self.literals.len() / 8 + 1)?;
            if answer == lbool::UNDEF {
                return Err(Halt::Exhausted);
            } else if answer == lbool::FALSE {
                break;
            }
            let Some(mut found) = self.find_numbers(supposed)? else { continue };
            if self.required.iter().chain([&supposed]).all(|formula| found.holds(self.circuit, *formula)) {
                return Ok(Some(found));
            }
            let is_fine = |real: &Rational| *real.denom() > LARGEST_PLAIN_DENOMINATOR.into();
            corrections += if found.reals.values().any(is_fine) { COST_OF_FINE_CORRECTION } else { 1 };
            for x in self.numbers.clone() {
                self.correct(x, &found);
            }
        }
        Ok(None)
    }

    /// Adds what is linear about a product or a quotient, near the values that its operands have.
    fn correct(&mut self, x: Var, found: &Assignment) {
        let Some((operation, a, b)) = self.circuit.derivation(x).cloned() else { return };
        if self.circuit.is_real(&Linear::var(x)) {
            let values = [&a, &b].map(|form| found.fraction(self.circuit, form));
            return self.circuit.corrections(x, values).into_iter().for_each(|correction| self.require(correction));
        }
        let [a_value, b_value] = [&a, &b].map(|form| found.number(self.circuit, form));
        let (a_excess, b_excess) = (a.clone().shifted(-&a_value), b.shifted(-&b_value));
        if operation == Operation::Quotient {
            let (here, law) = (self.circuit.zero(&b_excess), self.law(x, operation, &a, &b_value));
            let correction = self.circuit.or(!here, law);
            return self.require(correction);
        }
        // This is `a_excess * b_excess`, whose sign follows from theirs.
        let product = Linear::var(x).minus(&a.scaled(&b_value)).minus(&b_excess.scaled(&a_value));
        for (i, j) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
            let [p, q, pq] = [(&a_excess, i), (&b_excess, j), (&product, i * j)]
                .map(|(form, sign)| self.circuit.at_least_zero(&form.scaled(&sign.into())));
            let both = self.circuit.and(p, q);
            let correction = self.circuit.or(!both, pq);
            self.require(correction);
        }
    }

    /// Completes the proposal of the SAT solver, or else forbids it.
    fn find_numbers(&mut self, supposed: Bit) -> Outcome<Option<Assignment>> {
        let (atoms, bounds): (Vec<Bit>, Vec<Bound>) = self.needed_atoms(supposed).into_iter().unzip();
        if self.circuit.has_reals {
            return self.find_fractions(&atoms, &bounds);
        }
        let forms: Vec<Linear> = bounds.into_iter().map(|it| it.form.shifted(-i8::from(it.is_strict))).collect();
        let allowed = self.circuit.steps.saturating_mul(ARITHMETIC_STEPS);
        let mut left = allowed;
        let answer = integers::solve(&forms, self.numbers.len(), &mut left)?;
        self.circuit.spend((allowed - left) / ARITHMETIC_STEPS + 4 * forms.len())?;
        match answer {
            integers::Outcome::OutOfSteps => Err(Halt::Exhausted),
            integers::Outcome::Solved(values) => {
                Ok(Some(Assignment { numbers: self.numbers.iter().copied().zip(values).collect(), ..self.proposal() }))
            }
            integers::Outcome::Refuted(certificate, last) => {
                let mut clause = Vec::new();
                for (_, step) in certificate.into_support(last) {
                    if let Step::Given(index) = step {
                        clause.push(self.literal(!atoms[index]));
                    }
                }
                self.sat.add_clause_reuse(&mut clause);
                Ok(None)
            }
        }
    }

    /// Likewise, where some unknowns are real.
    fn find_fractions(&mut self, atoms: &[Bit], bounds: &[Bound]) -> Outcome<Option<Assignment>> {
        let is_whole: Vec<bool> = self.numbers.iter().map(|x| !self.circuit.is_real(&Linear::var(*x))).collect();
        let allowed = self.circuit.steps.saturating_mul(ARITHMETIC_STEPS);
        let mut left = allowed;
        let answer = solve_mixed(bounds, &is_whole, &mut left)?;
        self.circuit.spend((allowed - left) / ARITHMETIC_STEPS + 4 * bounds.len())?;
        match answer {
            Answer::OutOfSteps => Err(Halt::Exhausted),
            Answer::Solved(values) => {
                let reals: FxHashMap<Var, Rational> = self.numbers.iter().copied().zip(values).collect();
                let numbers = reals.iter().map(|(x, value)| (*x, value.to_integer())).collect();
                Ok(Some(Assignment { numbers, reals, ..self.proposal() }))
            }
            Answer::Refuted(positions) => {
                let mut clause: Vec<Lit> =
                    positions.into_iter().map(|position| self.literal(!atoms[position])).collect();
                self.sat.add_clause_reuse(&mut clause);
                Ok(None)
            }
        }
    }

    /// The bits that the SAT solver proposes.
    fn proposal(&self) -> Assignment {
        let bits = self.inputs.iter().filter(|(_, bit)| self.is_proposed(*bit)).map(|(x, _)| *x).collect();
        Assignment { bits, ..Assignment::default() }
    }

    fn is_proposed(&self, bit: Bit) -> bool {
        let literal = self.literals.get(&bit.positive());
        literal.is_some_and(|literal| (self.sat.value_lit(*literal) == lbool::TRUE) != bit.is_negated())
    }

    /// Inequalities of the proposal that are enough to make the formulas true.
    fn needed_atoms(&mut self, supposed: Bit) -> Vec<(Bit, Bound)> {
        let (mut seen, mut atoms) = (FxHashSet::default(), Vec::new());
        let mut pending = [&self.required[..], &[supposed]].concat();
        while let Some(bit) = pending.pop() {
            if !seen.insert(bit) {
                continue;
            }
            match (self.operands(bit), self.circuit.node(bit)) {
                (Some((a, b)), _) if !bit.is_negated() => pending.extend([a, b]),
                (Some((a, b)), _) => pending.push(if self.is_proposed(!a) && !seen.contains(&!b) { !a } else { !b }),
                (_, Node::AtLeastZero(form)) => {
                    let position = |x: &Var| self.numbers.iter().position(|y| x == y).unwrap_or(0);
                    let mut terms: Vec<_> = form.terms.iter().map(|(x, c)| (position(x), c.clone())).collect();
                    terms.sort_by_key(|(x, _)| std::cmp::Reverse(*x));
                    let form = Linear { terms, constant: form.constant.clone() };
                    let is_strict = bit.is_negated();
                    atoms.push((bit, Bound { form: if is_strict { form.negated() } else { form }, is_strict }));
                }
                _ => {}
            }
        }
        atoms
    }
}
