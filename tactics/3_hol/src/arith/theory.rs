//! Linear arithmetic as a theory of the search. It must not know how the search splits cases.

use super::evaluate::Evaluator;
use super::names::{constant, theorem};
use super::points::{TestPoints, as_quantified};
use super::polynomial::Normaliser;
use super::products::{Products, Situation};
use super::replay::Source;
use super::shape::{Comparison, Numbers, Piecewise, Relation, Shape};
use super::unknowns::Unknowns;
use crate::logic::{beta_rule, disch, exists_intro, spec};
use crate::search::{Assertion, Decider, Effort, Verdict};
use crate::{Error, Result};
use num_bigint::BigInt;
use num_traits::Zero;
use peri_kernel::{Term, Thm, Type};
use peri_solvers::integers::{Outcome, Step, solve};
use peri_solvers::linear::Linear;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

pub struct Procedure {
    numbers: Numbers,
    /// Shared with the proofs that are put off until the search needs them.
    normaliser: Rc<RefCell<Normaliser>>,
    points: TestPoints,
    products: Products,
    /// What each atom says, if it is a comparison.
    slacks: FxHashMap<Term, Option<(Relation, Linear)>>,
    /// Each quantified formula, with the position of each test point that has been used.
    instantiated: FxHashSet<(Term, usize)>,
    steps: usize,
}

/// What some assertions say, each part with the position of its assertion.
#[derive(Default)]
struct Problem {
    inequalities: Vec<Linear>,
    sources: Vec<(Option<usize>, Source)>,
    disequations: Vec<(usize, Linear)>,
    /// By unknown: whether the problem mentions it.
    mentioned: Vec<bool>,
}

impl Decider for Procedure {
    fn owns(&self, ty: Type) -> bool {
        self.numbers.sort(ty).is_some()
    }

    fn interprets(&self, term: &Term) -> bool {
        let is_number = |term| self.numbers.as_number(term).is_some();
        match self.numbers.shape(term) {
            // The search must still see to it that equal factors give equal products.
            Shape::Product(a, b) => is_number(a) || is_number(b),
            Shape::Piecewise(Piecewise::Div | Piecewise::Mod, _, divisor) => is_number(divisor),
            Shape::Other => {
                let domain = as_quantified(term).and_then(|(_, predicate)| predicate.ty().as_fun());
                self.numbers.comparison(term).is_some() || domain.is_some_and(|(domain, _)| self.owns(domain))
            }
            _ => true,
        }
    }

    fn lemmas(&mut self, term: &Term) -> Result<Vec<Thm>> {
        let Some(sort) = self.numbers.sort(term.ty()) else { return Ok(Vec::new()) };
        let (name, operands) = match self.numbers.shape(term) {
            Shape::Piecewise(Piecewise::Monus, a, b) => (theorem::sub_bounds, vec![a, b]),
            Shape::Piecewise(Piecewise::Max, a, b) => {
                (sort.pick(theorem::max_bounds, theorem::int_max_bounds), vec![a, b])
            }
            Shape::Piecewise(Piecewise::Min, a, b) => {
                (sort.pick(theorem::min_bounds, theorem::int_min_bounds), vec![a, b])
            }
            Shape::Piecewise(Piecewise::Abs, a, _) => (theorem::int_abs_bounds, vec![a]),
            Shape::Piecewise(Piecewise::Clamp, a, _) => (theorem::nat_bounds, vec![a]),
            Shape::Piecewise(Piecewise::Div | Piecewise::Mod, a, b) => {
                (sort.pick(theorem::division_bounds, theorem::int_division_bounds), vec![a, b])
            }
            Shape::Conditional(condition, a, b) => {
                // Bounds that hold either way spare a sum of conditionals the search of every path.
                let unknowns = &mut self.normaliser.borrow_mut().unknowns;
                let is_narrow = unknowns.form(a)?.minus(&unknowns.form(b)?).as_number().is_some();
                (
                    if is_narrow {
                        sort.pick(theorem::if_bounds, theorem::int_if_bounds)
                    } else {
                        sort.pick(theorem::if_cases, theorem::int_if_cases)
                    },
                    vec![condition, a, b],
                )
            }
            _ => return Ok(Vec::new()),
        };
        match self.numbers.law(name, &operands) {
            // An operator whose lemma comes later in the library is, until then, just an unknown.
            Err(Error::Missing(_)) => Ok(Vec::new()),
            lemma => Ok(vec![lemma?]),
        }
    }

    fn check(&mut self, assertions: &[Assertion], shared: &[Term]) -> Result<Verdict> {
        let shared = shared.iter().map(|term| self.normaliser.borrow_mut().unknowns.form(term));
        let shared = shared.collect::<Result<Vec<_>>>()?;
        let problem = self.problem(assertions, &shared)?;
        let values = match solve(&problem.inequalities, problem.mentioned.len(), &mut self.steps)? {
            Outcome::OutOfSteps => return Ok(Verdict::Consistent(Vec::new())),
            Outcome::Solved(values) => values,
            Outcome::Refuted(certificate, conclusion) => {
                let (mut used, mut sources) = (Vec::new(), FxHashMap::default());
                let steps = certificate.into_support(conclusion);
                for (_, step) in &steps {
                    if let Step::Given(index) = step {
                        used.extend(problem.sources[*index].0);
                        sources.insert(*index, problem.sources[*index].1.clone());
                    }
                }
                let normaliser = self.normaliser.clone();
                let proof = Box::new(move || normaliser.borrow_mut().replay(&steps, &sources));
                return Ok(Verdict::Conflict { used, proof });
            }
        };
        // A disequation is split only once the values break it.
        let mut lemmas = Vec::new();
        for (position, _) in problem.disequations.iter().filter(|(_, form)| form.value(&values).is_zero()) {
            if let Some(equation) = self.numbers.comparison(&assertions[*position].atom) {
                lemmas.push(self.numbers.law(
                    equation.sort.pick(theorem::eq_or_lt, theorem::int_eq_or_lt),
                    &[equation.left, equation.right],
                )?);
            }
        }
        if lemmas.is_empty() {
            let normaliser = self.normaliser.clone();
            let unknowns: &Unknowns = &normaliser.borrow().unknowns;
            let model = |term: &Term| unknowns.find(term).filter(|x| problem.mentioned[*x]).map(|x| values[x].clone());
            for assertion in assertions {
                lemmas.extend(self.instance(assertion, &model)?);
            }
        }
        if lemmas.is_empty() {
            let Problem { inequalities: bounds, disequations, mentioned, .. } = &problem;
            let nonzero = disequations.iter().map(|(_, form)| form).collect();
            let situation = Situation { bounds, nonzero, mentioned, values: &values };
            lemmas = self.products.lemmas(&mut self.normaliser.borrow_mut(), &situation)?;
        }
        let values = || Verdict::Consistent(shared.iter().map(|form| form.value(&values)).collect());
        Ok(if lemmas.is_empty() { values() } else { Verdict::Lemmas(lemmas) })
    }
}

impl Procedure {
    pub fn new(numbers: &Numbers, effort: Effort) -> Procedure {
        Procedure {
            numbers: numbers.clone(),
            normaliser: Rc::new(RefCell::new(Normaliser::new(numbers.clone()))),
            points: TestPoints::new(numbers.clone()),
            products: Products::new(effort),
            slacks: FxHashMap::default(),
            instantiated: FxHashSet::default(),
            steps: match effort {
                Effort::Low => 300_000,
                Effort::Normal => 8_000_000,
                Effort::High => 160_000_000,
            },
        }
    }

    fn problem(&mut self, assertions: &[Assertion], shared: &[Linear]) -> Result<Problem> {
        let (mut problem, unknowns) = (Problem::default(), &mut self.normaliser.borrow_mut().unknowns);
        for (position, assertion) in assertions.iter().enumerate() {
            if !self.slacks.contains_key(&assertion.atom) {
                let read = |comparison: Comparison| Ok((comparison.relation, unknowns.slack(comparison)?));
                let slack: Result<_> = self.numbers.comparison(&assertion.atom).map(read).transpose();
                self.slacks.insert(assertion.atom.clone(), slack?);
            }
            let Some((relation, slack)) = &self.slacks[&assertion.atom] else { continue };
            let mut add = |form, reversed| {
                problem.inequalities.push(form);
                problem.sources.push((Some(position), Source::Asserted { assertion: assertion.clone(), reversed }));
            };
            match (relation, assertion.holds) {
                (Relation::Equal, false) => problem.disequations.push((position, slack.clone())),
                (Relation::Equal, true) => {
                    add(slack.clone(), false);
                    add(slack.negated(), true);
                }
                (_, true) => add(slack.clone(), false),
                (_, false) => add(slack.complement(), false),
            }
        }
        problem.mentioned = vec![false; unknowns.all.len()];
        let forms = problem.inequalities.iter().chain(problem.disequations.iter().map(|(_, form)| form)).chain(shared);
        forms.flat_map(Linear::vars).for_each(|x| problem.mentioned[x] = true);
        for x in (0..unknowns.all.len()).filter(|x| problem.mentioned[*x] && unknowns.all[*x].is_nonnegative) {
            problem.inequalities.push(Linear::var(x));
            problem.sources.push((None, Source::Nonnegative(x)));
        }
        Ok(problem)
    }

    /// For an assertion about every number, an instance that the model breaks, or else may break.
    fn instance(&mut self, assertion: &Assertion, model: &dyn Fn(&Term) -> Option<BigInt>) -> Result<Option<Thm>> {
        let Assertion { atom, holds } = assertion;
        if as_quantified(atom).is_none_or(|(universal, _)| universal != *holds) {
            return Ok(None);
        }
        let Some(quantifier) = self.points.of(atom)? else { return Ok(None) };
        let mut evaluator = Evaluator { points: &mut self.points, model, bound: Vec::new(), steps: &mut self.steps };
        let mut chosen = None;
        for (position, point) in quantifier.points.iter().enumerate() {
            if !self.instantiated.contains(&(atom.clone(), position)) {
                match evaluator.is_witness(&quantifier, point)? {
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
        let mut value = self.points.term(&quantifier.points[position])?;
        if value.ty() != quantifier.variable.ty() {
            value = self.numbers.call(constant::nat, &[&value])?;
        }
        instance_lemma(atom, &value).map(Some)
    }
}

/// `⊢ (∀ x • p(x)) ⇒ p(value)` or `⊢ p(value) ⇒ ∃ x • p(x)`
pub fn instance_lemma(quantified: &Term, value: &Term) -> Result<Thm> {
    let (universal, predicate) = as_quantified(quantified).ok_or_else(|| Error::shape("a quantifier", quantified))?;
    beta_rule(if universal {
        disch(quantified, &spec(&Thm::assume(quantified)?, value)?)?
    } else {
        let instance = predicate.open(value)?;
        disch(&instance, &exists_intro(quantified, value, &Thm::assume(&instance)?)?)?
    })
}
