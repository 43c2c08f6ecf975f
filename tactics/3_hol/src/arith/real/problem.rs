//! What some assertions say of reals, as bounds for the solver. It must not know how they are solved.

use super::fractions::Fractions;
use crate::Result;
use crate::arith::replay::Source;
use crate::arith::shape::Relation;
use crate::logic::disch_all;
use crate::search::Assertion;
use num_bigint::BigInt;
use peri_kernel::{Term, Thm};
use peri_solvers::linear::{Linear, Var};
use peri_solvers::rationals::{Bound, Refutation, Step};

#[derive(Default)]
pub struct Problem {
    pub bounds: Vec<Bound>,
    pub sources: Vec<Source>,
    /// By bound: the position of its assertion.
    pub positions: Vec<Option<usize>>,
    pub disequations: Vec<(Term, Linear)>,
    /// The unknowns that it mentions, and their factors, in ascending order.
    pub mentioned: Vec<Var>,
}

pub fn linear_refutation(sum: Vec<(BigInt, usize)>) -> Refutation {
    let count = sum.iter().map(|(_, position)| position + 1).max().unwrap_or(0);
    Refutation { steps: (0..count).map(Step::Given).collect(), sum, monomials: Vec::new() }
}

impl Problem {
    fn add(&mut self, bound: Bound, position: Option<usize>, source: Source) {
        self.bounds.push(bound);
        self.positions.push(position);
        self.sources.push(source);
    }

    pub fn of<'f>(
        fractions: &mut Fractions,
        assertions: &[Assertion],
        shared: impl Iterator<Item = &'f Linear>,
    ) -> Result<Problem> {
        let mut problem = Problem::default();
        for (position, assertion) in assertions.iter().enumerate() {
            let Some(comparison) = fractions.reals.comparison(&assertion.atom) else { continue };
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

    /// That the assertions behind the sum imply the bound on integers which it comes to.
    pub fn cut(&self, fractions: &mut Fractions, refutation: &Refutation) -> Result<Thm> {
        let bound = fractions.replay(refutation, &self.sources)?;
        let premises = refutation.support().into_iter().filter_map(|bound| match &self.sources[bound] {
            Source::Asserted { assertion, .. } => Some(assertion.formula()),
            Source::Nonnegative(_) => None,
        });
        disch_all(&premises.collect::<Result<Vec<_>>>()?, fractions.lowered(&bound)?)
    }
}
