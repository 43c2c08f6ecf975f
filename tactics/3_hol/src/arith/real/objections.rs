//! What speaks against values that meet the linear bounds. It must not know how those were found.

use super::evaluate::Evaluator;
use super::mixed::Mixed;
use super::problem::Problem;
use crate::arith::names::theorem as ring_law;
use crate::arith::points::as_quantified;
use crate::arith::polynomial::Normaliser;
use crate::arith::replay::Source;
use crate::arith::shape::Relation;
use crate::arith::theory::instance_lemma;
use crate::logic::disch;
use crate::search::{Assertion, Verdict};
use crate::{Error, Result};
use num_traits::Zero;
use peri_kernel::{Term, Thm};
use peri_solvers::linear::Var;
use peri_solvers::rationals::{self, Rational, value};

impl Mixed {
    /// A disequation, a quantifier or a product that the values break.
    pub(super) fn objection(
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
            let found = rationals::refute(&problem.bounds, &unknowns, excess, &mut steps)?;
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
