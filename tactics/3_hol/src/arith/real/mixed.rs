//! The reals and the integers together, as a theory of the search. It must not know how the search splits cases.
//!
//! The integers go first. If no reals fit their values, a sum of the real bounds mentions integers alone, and
//! comes back to them as a lemma. There are finitely many such sums, so mixed linear problems are decided.

use super::evaluate::Evaluator;
use super::fractions::Fractions;
use super::names::theorem;
use super::shape::{Form, Reals};
use super::witnesses::Witnesses;
use crate::arith::names::theorem as ring_law;
use crate::arith::points::as_quantified;
use crate::arith::polynomial::Normaliser;
use crate::arith::replay::Source;
use crate::arith::shape::{Relation, Shape};
use crate::arith::theory::{Procedure, instance_lemma};
use crate::logic::{disch, disch_all};
use crate::search::{Assertion, Decider, Effort, Verdict};
use crate::{Error, Result};
use num_bigint::BigInt;
use num_traits::Zero;
use peri_kernel::{Term, Thm, Type};
use peri_solvers::linear::{Linear, Var};
use peri_solvers::rationals::{self, Bound, Outcome, Rational, Refutation, Step, value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

/// What one search may spend.
struct Allowance {
    linear_steps: usize,
    product_steps: usize,
    /// How many lemmas may be offered to give products more bounds.
    splits: usize,
    /// By how much the degree of a product may exceed that of the problem.
    excess: usize,
}

pub struct Mixed {
    reals: Reals,
    integers: Procedure,
    /// Asked only about the operators that the reals share with the integers.
    ring: Procedure,
    /// Shared with the proofs that are put off until the search needs them.
    fractions: Rc<RefCell<Fractions>>,
    witnesses: Witnesses,
    /// Each quantified formula, with the position of each candidate that has been used.
    instantiated: FxHashSet<(Term, usize)>,
    /// The conclusions of the lemmas that have been offered for products.
    offered: FxHashSet<Term>,
    allowance: Allowance,
}

/// What the assertions say of reals.
#[derive(Default)]
struct Problem {
    bounds: Vec<Bound>,
    sources: Vec<Source>,
    /// By bound: the position of its assertion.
    positions: Vec<Option<usize>>,
    disequations: Vec<(Term, Linear)>,
    /// The unknowns that it mentions, and their factors, in ascending order.
    mentioned: Vec<Var>,
}

impl Decider for Mixed {
    fn owns(&self, ty: Type) -> bool {
        self.reals.is_number(ty)
    }

    fn interprets(&self, term: &Term) -> bool {
        let is_constant = |term| self.fractions.borrow_mut().form(term).is_ok_and(|it| it.0.as_number().is_some());
        match self.reals.form(term) {
            // The search must still see to it that equal operands give equal products and quotients.
            Form::Ring(Shape::Product(a, b)) if self.reals.is_real(term.ty()) => is_constant(a) || is_constant(b),
            Form::Quotient(_, divisor) => is_constant(divisor),
            Form::Embedding(_) | Form::Floor(_) | Form::Ceiling(_) => true,
            Form::Ring(_) => self.integers.interprets(term) || self.ring.interprets(term),
        }
    }

    fn lemmas(&mut self, term: &Term) -> Result<Vec<Thm>> {
        let (lemma, operands) = match self.reals.form(term) {
            Form::Floor(x) => (theorem::floor_bounds, vec![x]),
            Form::Ceiling(x) => (theorem::ceiling_bounds, vec![x]),
            Form::Quotient(a, b) if !self.interprets(term) => (theorem::real_div_bounds, vec![b, a]),
            _ if self.reals.is_real(term.ty()) => return self.ring.lemmas(term),
            _ => return self.integers.lemmas(term),
        };
        match self.reals.ring.law(lemma, &operands) {
            // An operator whose lemma comes later in the library is, until then, just an unknown.
            Err(Error::Missing(_)) => Ok(Vec::new()),
            lemma => Ok(vec![lemma?]),
        }
    }

    fn check(&mut self, assertions: &[Assertion], shared: &[Term]) -> Result<Verdict> {
        let (real, mut whole): (Vec<Term>, Vec<Term>) =
            shared.iter().cloned().partition(|it| self.reals.is_real(it.ty()));
        let forms = real.iter().map(|term| self.fractions.borrow_mut().form(term)).collect::<Result<Vec<_>>>()?;
        let problem = self.problem(assertions, forms.iter().map(|(form, _)| form))?;
        let (whole_count, mut embedded) = (whole.len(), Vec::new());
        for x in &problem.mentioned {
            if let Some(integer) = self.reals.integer(&self.fractions.borrow().normaliser.unknowns.all[*x].term)? {
                embedded.push(*x);
                whole.push(integer);
            }
        }
        let unknowns = self.fractions.borrow().normaliser.unknowns.all.len();
        let mut outcome = rationals::solve(&problem.bounds, unknowns, &mut self.allowance.linear_steps)?;
        if let Outcome::Refuted(sum) = outcome {
            return Ok(self.conflict(problem, linear_refutation(sum)));
        }
        let mut integers = match self.integers.check(assertions, &whole)? {
            Verdict::Consistent(values) if values.len() == whole.len() => values,
            other => return Ok(other),
        };
        let fixed: Vec<(Var, BigInt)> = embedded.into_iter().zip(integers.split_off(whole_count)).collect();
        if !fixed.is_empty() {
            outcome = rationals::solve(&problem.with_values(&fixed), unknowns, &mut self.allowance.linear_steps)?;
        }
        let mut values = match outcome {
            Outcome::Solved(values) => values,
            Outcome::Refuted(sum) => return Ok(Verdict::Lemmas(vec![self.cut(&problem, &linear_refutation(sum))?])),
            Outcome::OutOfSteps => return Ok(Verdict::Consistent(Vec::new())),
        };
        fixed.into_iter().for_each(|(x, value)| values[x] = value.into());
        if let Some(verdict) = self.objection(problem, assertions, &values)? {
            return Ok(verdict);
        }
        // The search only compares values, so each real is given the number of the first that equals it.
        let (mut numbering, mut integers) = (FxHashMap::default(), integers.into_iter());
        let mut numbers = forms.iter().enumerate().map(|(position, (form, denominator))| {
            BigInt::from(*numbering.entry(value(form, &values) / denominator).or_insert(position))
        });
        let next = |term: &Term| if self.reals.is_real(term.ty()) { numbers.next() } else { integers.next() };
        Ok(Verdict::Consistent(shared.iter().filter_map(next).collect()))
    }
}

fn linear_refutation(sum: Vec<(BigInt, usize)>) -> Refutation {
    let count = sum.iter().map(|(_, position)| position + 1).max().unwrap_or(0);
    Refutation { steps: (0..count).map(Step::Given).collect(), sum, monomials: Vec::new() }
}

impl Problem {
    fn add(&mut self, bound: Bound, position: Option<usize>, source: Source) {
        self.bounds.push(bound);
        self.positions.push(position);
        self.sources.push(source);
    }

    fn with_values(&self, fixed: &[(Var, BigInt)]) -> Vec<Bound> {
        let fix = |form: Linear, (x, value): &(Var, BigInt)| form.replaced(*x, &Linear::number(value.clone()));
        self.bounds.iter().map(|it| Bound { form: fixed.iter().fold(it.form.clone(), fix), ..*it }).collect()
    }
}

impl Mixed {
    pub fn new(reals: &Reals, effort: Effort) -> Mixed {
        Mixed {
            reals: reals.clone(),
            integers: Procedure::new(&reals.integers, effort),
            ring: Procedure::new(&reals.ring, effort),
            fractions: Rc::new(RefCell::new(Fractions::new(reals))),
            witnesses: Witnesses::new(reals.clone()),
            instantiated: FxHashSet::default(),
            offered: FxHashSet::default(),
            allowance: match effort {
                Effort::Low => Allowance { linear_steps: 300_000, product_steps: 20_000, splits: 2, excess: 0 },
                Effort::Normal => {
                    Allowance { linear_steps: 8_000_000, product_steps: 3_000_000, splits: 20, excess: 2 }
                }
                Effort::High => {
                    Allowance { linear_steps: 160_000_000, product_steps: 60_000_000, splits: 200, excess: 3 }
                }
            },
        }
    }

    fn problem<'f>(&self, assertions: &[Assertion], shared: impl Iterator<Item = &'f Linear>) -> Result<Problem> {
        let (mut problem, fractions) = (Problem::default(), &mut *self.fractions.borrow_mut());
        for (position, assertion) in assertions.iter().enumerate() {
            let Some(comparison) = self.reals.comparison(&assertion.atom) else { continue };
            let slack = fractions.slack(comparison)?;
            let mut add = |form, is_strict, reversed| {
                let source = Source::Asserted { assertion: assertion.clone(), reversed };
                problem.add(Bound { form, is_strict }, Some(position), source);
            };
            match (comparison.relation, assertion.holds) {
                (Relation::Equal, false) => problem.disequations.push((assertion.atom.clone(), slack)),
                (Relation::Equal, true) => {
                    add(slack.negated(), false, true);
                    add(slack, false, false);
                }
                (relation, true) => add(slack, relation == Relation::Below, false),
                (relation, false) => add(slack.negated(), relation == Relation::AtMost, false),
            }
        }
        let unknowns = &fractions.normaliser.unknowns.all;
        let forms = problem.bounds.iter().map(|bound| &bound.form).chain(problem.disequations.iter().map(|it| &it.1));
        let direct: Vec<Var> = forms.flat_map(Linear::vars).chain(shared.flat_map(Linear::vars)).collect();
        problem.mentioned = direct.iter().flat_map(|x| unknowns[*x].factors.iter().chain([x])).copied().collect();
        problem.mentioned.sort_unstable();
        problem.mentioned.dedup();
        for x in problem.mentioned.clone().into_iter().filter(|x| unknowns[*x].is_nonnegative) {
            problem.add(Bound { form: Linear::var(x), is_strict: false }, None, Source::Nonnegative(x));
        }
        Ok(problem)
    }

    fn conflict(&self, problem: Problem, refutation: Refutation) -> Verdict {
        let used = refutation.support().into_iter().filter_map(|bound| problem.positions[bound]).collect();
        let fractions = self.fractions.clone();
        let proof = move || {
            let fractions = &mut *fractions.borrow_mut();
            fractions.replay(&refutation, &problem.sources).and_then(|bound| fractions.absurd(&bound))
        };
        Verdict::Conflict { used, proof: Box::new(proof) }
    }

    /// That the assertions behind the sum imply the bound on integers which it comes to.
    fn cut(&self, problem: &Problem, refutation: &Refutation) -> Result<Thm> {
        let fractions = &mut *self.fractions.borrow_mut();
        let bound = fractions.replay(refutation, &problem.sources)?;
        let premises = refutation.support().into_iter().filter_map(|bound| match &problem.sources[bound] {
            Source::Asserted { assertion, .. } => Some(assertion.formula()),
            Source::Nonnegative(_) => None,
        });
        disch_all(&premises.collect::<Result<Vec<_>>>()?, fractions.lowered(&bound)?)
    }

    /// What speaks against values that meet the bounds: a disequation, a quantifier or a product.
    fn objection(
        &mut self,
        problem: Problem,
        assertions: &[Assertion],
        values: &[Rational],
    ) -> Result<Option<Verdict>> {
        let broken = problem.disequations.iter().filter(|(_, form)| value(form, values).is_zero());
        let mut lemmas = broken.map(|(equation, _)| self.trichotomy(equation)).collect::<Result<Vec<_>>>()?;
        if lemmas.is_empty() {
            for assertion in assertions {
                lemmas.extend(self.instance(assertion, &problem, values)?);
            }
        }
        if !lemmas.is_empty() {
            return Ok(Some(Verdict::Lemmas(lemmas)));
        }
        let unknowns =
            Vec::from_iter(self.fractions.borrow().normaliser.unknowns.all.iter().map(|it| it.factors.clone()));
        if problem
            .mentioned
            .iter()
            .all(|x| unknowns[*x].iter().map(|y| &values[*y]).product::<Rational>() == values[*x])
        {
            return Ok(None);
        }
        for excess in 0..=self.allowance.excess {
            // More bounds are cheaper than a much higher degree.
            if excess == 2
                && let Some(lemma) = self.further_bound(&problem, assertions, &unknowns)?
            {
                return Ok(Some(Verdict::Lemmas(vec![lemma])));
            }
            // No one attempt may starve those after it.
            let share = self.allowance.product_steps / 3;
            let mut steps = share;
            let found = rationals::refute(&problem.bounds, unknowns.clone(), excess, &mut steps)?;
            self.allowance.product_steps -= share - steps;
            if let Some(refutation) = found {
                return Ok(Some(self.conflict(problem, refutation)));
            }
        }
        Ok(self.further_bound(&problem, assertions, &unknowns)?.map(|lemma| Verdict::Lemmas(vec![lemma])))
    }

    /// `⊢ a = b ∨ a < b ∨ b < a`
    fn trichotomy(&self, equation: &Term) -> Result<Thm> {
        let (a, b) = equation.as_equation().ok_or_else(|| Error::shape("an equation", equation))?;
        self.reals.ring.law(ring_law::int_eq_or_lt, &[a, b])
    }

    /// A new lemma that gives products more to go on: a bound on integers as one on reals, or else the cases of a
    /// disequation, or of the sign of a factor.
    fn further_bound(
        &mut self,
        problem: &Problem,
        assertions: &[Assertion],
        factors: &[Vec<Var>],
    ) -> Result<Option<Thm>> {
        if self.offered.len() >= self.allowance.splits {
            return Ok(None);
        }
        let fractions = self.fractions.clone();
        let fractions = fractions.borrow();
        let products = problem.mentioned.iter().map(|x| &factors[*x]).filter(|factors| factors.len() > 1);
        let factors: Vec<&Term> = products.flatten().map(|x| &fractions.normaliser.unknowns.all[*x].term).collect();
        let mut lemmas = self.lifted_bounds(assertions, &factors)?;
        for (equation, _) in &problem.disequations {
            lemmas.push(self.trichotomy(equation)?);
        }
        for factor in factors {
            lemmas.push(fractions.sign_cases(factor)?);
        }
        Ok(lemmas.into_iter().find(|lemma| self.offered.insert(lemma.concl().clone())))
    }

    /// What the assertions about integers say of the reals among these factors.
    fn lifted_bounds(&self, assertions: &[Assertion], factors: &[&Term]) -> Result<Vec<Thm>> {
        let integers =
            factors.iter().filter_map(|it| self.reals.integer(it).transpose()).collect::<Result<Vec<_>>>()?;
        let (mut normaliser, mut lemmas) = (Normaliser::new(self.reals.integers.clone()), Vec::new());
        for assertion in assertions.iter().filter(|_| !integers.is_empty()) {
            let Some(comparison) = self.reals.integers.comparison(&assertion.atom) else { continue };
            let slack = normaliser.unknowns.slack(comparison)?;
            if !slack.vars().any(|x| integers.contains(&normaliser.unknowns.all[x].term)) {
                continue;
            }
            let directions: &[bool] = match (comparison.relation, assertion.holds) {
                (Relation::Equal, true) => &[false, true],
                (Relation::Equal, false) => &[],
                _ => &[false],
            };
            for &reversed in directions {
                let bound = normaliser.given(&Source::Asserted { assertion: assertion.clone(), reversed })?;
                lemmas.push(disch(&assertion.formula()?, &self.reals.lifted(&bound)?)?);
            }
        }
        Ok(lemmas)
    }

    /// For an assertion about every number, an instance that the values break, or else may break.
    fn instance(&mut self, assertion: &Assertion, problem: &Problem, values: &[Rational]) -> Result<Option<Thm>> {
        let Assertion { atom, holds } = assertion;
        if as_quantified(atom).is_none_or(|(universal, _)| universal != *holds) {
            return Ok(None);
        }
        let Some(quantifier) = self.witnesses.of(atom)?.filter(|it| it.meets_reals) else { return Ok(None) };
        let fractions = self.fractions.borrow();
        let model = |term: &Term| {
            let x = fractions.normaliser.unknowns.find(&self.reals.as_real(term).ok()?)?;
            problem.mentioned.binary_search(&x).is_ok().then(|| values[x].clone())
        };
        let mut evaluator = Evaluator::new(&mut self.witnesses, &model, &mut self.allowance.linear_steps);
        let mut chosen = None;
        for (position, candidate) in quantifier.candidates.iter().enumerate() {
            if !self.instantiated.contains(&(atom.clone(), position)) {
                match evaluator.is_witness(&quantifier, candidate)? {
                    Some(true) => {
                        chosen = Some(position);
                        break;
                    }
                    Some(false) => {}
                    None => chosen = chosen.or(Some(position)),
                }
            }
        }
        let Some(position) = chosen else { return Ok(None) };
        self.instantiated.insert((atom.clone(), position));
        instance_lemma(atom, &self.witnesses.term(&quantifier, &quantifier.candidates[position])?).map(Some)
    }
}
