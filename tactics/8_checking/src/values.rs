//! One form for each value, so that a state which comes round again is known. It must not know actions.
//!
//! `simp` does most of it. It leaves a set as it was built, a function as the history of its changes, and a bounded
//! quantifier unopened.

use crate::evaluator::Evaluator;
use crate::laws::operand;
use crate::names::{constant, theorem, types};
use crate::obstacle::Outcome;
use peri_budgets::limits;
use peri_hol::arith::Numbers;
use peri_hol::logic::*;
use peri_kernel::{Kind, Term, Thm};
use std::cmp::Ordering;

/// Each round of tidying may let `simp` go further.
const MAX_ROUNDS: usize = 20;
/// A function with more arguments than this is not written as a table.
const MAX_ROWS: usize = 64;

/// These sets do not grow, and membership of them is quicker to decide as they stand.
const PLAIN_SETS: &[&str] = &[constant::UNIV, constant::insert_channel];

impl Evaluator<'_> {
    /// `⊢ term = value`
    pub fn normal(&mut self, term: &Term) -> Outcome<Thm> {
        let mut equation = self.value(term)?;
        for _ in 0..MAX_ROUNDS {
            let value = rhs(&equation)?;
            if PLAIN_SETS.iter().any(|name| self.knowledge.signature.has_head(value, name)) {
                break;
            }
            let Some(step) = self.tidy(value)? else { break };
            let further = step.trans(&self.value(rhs(&step)?)?)?;
            if rhs(&further)? == value {
                break;
            }
            equation = equation.trans(&further)?;
        }
        Ok(self.noted(equation))
    }

    /// Numbers go by size, and other values by their constructors and then by their fields.
    pub fn order(&self, a: &Term, b: &Term) -> Ordering {
        let signature = &self.knowledge.signature;
        let key = |term: &Term| {
            let place = as_type_app(term.ty())
                .and_then(|(op, _)| self.knowledge.datatype(op))
                .and_then(|it| it.constructors.iter().position(|own| Some(*own) == as_constant(head(term))));
            let name = as_constant(head(term)).map(|constant| constant.name());
            (signature.as_nat_numeral(term), signature.as_int_numeral(term), place, name, head(term).digest())
        };
        let fields = || arguments(a).into_iter().zip(arguments(b)).map(|(a, b)| self.order(a, b)).find(|it| it.is_ne());
        if a == b { Ordering::Equal } else { key(a).cmp(&key(b)).then_with(|| fields().unwrap_or(Ordering::Equal)) }
    }

    /// Works on the innermost parts that have no unknown and no bound variable.
    fn tidy(&mut self, term: &Term) -> Outcome<Option<Thm>> {
        limits::tick()?;
        let signature = &self.knowledge.signature;
        let is_set = |term: &Term| signature.type_arguments(term.ty(), types::set).is_some();
        if self.is_action_like(term) {
            return Ok(None);
        } else if let Some(step) = self.tidy_arguments(term)? {
            return Ok(Some(step));
        } else if term.free_mask() != 0 {
            return Ok(None);
        } else if let Some((left, right)) = term.as_equation().filter(|(left, _)| is_set(left)) {
            return self.lemma(theorem::equal_sets, [left, right], []).map(Some);
        }
        match (is_set(term), as_exists(term).or(as_forall(term))) {
            (true, _) if self.members(term).is_some() => self.sorted(term),
            (true, _) => self.try_listed(term),
            (_, Some(predicate)) => self.by_instances(term, predicate),
            _ => Ok(None),
        }
    }

    pub fn is_action_like(&self, term: &Term) -> bool {
        self.knowledge.signature.type_arguments(split_function(term.ty()).1, types::expr).is_some()
    }

    /// The rest of a set is not sorted by itself, since the whole will be.
    fn tidy_arguments(&mut self, term: &Term) -> Outcome<Option<Thm>> {
        let Some((function, argument)) = term.as_app() else { return Ok(None) };
        let is_insert = |term| self.knowledge.signature.has_head(term, constant::insert);
        let is_field = as_constant(head(term)).is_some_and(|it| self.is_constructor(it, term));
        let last = match argument.kind() {
            Kind::Abs(..) if is_field => self.tabulated(argument)?,
            _ if is_insert(term) && is_insert(argument) && argument.ty() == term.ty() => {
                self.tidy_arguments(argument)?
            }
            _ => self.tidy(argument)?,
        };
        Ok(match (self.tidy_arguments(function)?, last) {
            (None, None) => None,
            (first, last) => Some(or_refl(first, function)?.app(&or_refl(last, argument)?)?),
        })
    }

    fn is_constructor(&self, constant: peri_kernel::Constant, call: &Term) -> bool {
        let datatype = as_type_app(split_function(call.ty()).1).and_then(|(op, _)| self.knowledge.datatype(op));
        datatype.is_some_and(|datatype| datatype.constructors.contains(&constant))
    }

    /// A quantifier, as a question about the set of its witnesses or of its exceptions.
    fn by_instances(&mut self, claim: &Term, predicate: &Term) -> Outcome<Option<Thm>> {
        let law = if as_exists(claim).is_some() { theorem::exists_listed } else { theorem::forall_listed };
        let law = self.lemma(law, [predicate], [])?;
        let (unknowns, instance) = spec_all(&law, &[])?;
        let solutions = operand(operand(instance.concl(), 1)?, 1)?;
        let Some(written) = self.try_listed(solutions)? else { return Ok(None) };
        let equation = mp(&inst(&instance, &[(&unknowns[0], rhs(&written)?)])?, &written)?;
        Ok(Some(beta_rule(equation)?).filter(|equation| equation.sides().is_ok_and(|(left, _)| left == claim)))
    }

    /// The same as [`Evaluator::normal`], for a parameter of a process, which may be a function.
    pub fn parameter(&mut self, term: &Term) -> Outcome<Thm> {
        let normal = self.normal(term)?;
        Ok(match self.tabulated(rhs(&normal)?)? {
            Some(table) => normal.trans(&table)?,
            None => normal,
        })
    }

    /// `⊢ function = λ x • if x = a then … else …`, for one that tells a few arguments from the others.
    fn tabulated(&mut self, function: &Term) -> Outcome<Option<Thm>> {
        let Kind::Abs(_, body) = function.kind() else { return Ok(None) };
        let is_test = |part: &Term| part.as_equation().is_some_and(|(x, y)| x.dangling() + y.dangling() == 1);
        if function.free_mask() != 0 || self.is_action_like(function) || !any_part(body, is_test) {
            return Ok(None);
        }
        let x = fresh_argument(function, &[])?;
        let Some((usual, points)) = self.telling_points(&x, body)? else { return Ok(None) };
        let ite = self.knowledge.constant(constant::ite)?;
        let mut at = |point: &Term| -> Outcome<Term> { Ok(rhs(&self.parameter(&body_at(function, point)?)?)?.clone()) };
        let usual = at(&usual)?;
        let mut table = usual.clone();
        for point in points.iter().rev() {
            let value = at(point)?;
            if value != usual {
                table = apply_constant(ite, [&mk_eq(&x, point)?, &value, &table])?;
            }
        }
        let table = rhs(&self.value(&Term::lambda(&x, &table)?)?)?.clone();
        if table == *function {
            return Ok(None);
        }
        let same = mk_forall(&x, &mk_eq(&Term::app(function, &x)?, &Term::app(&table, &x)?)?)?;
        match self.establish(&same) {
            Ok(same) => Ok(Some(extensionality(&spec(&same, &x)?)?)),
            Err(obstacle) if obstacle.is_fatal() => Err(obstacle),
            Err(_) => Ok(None),
        }
    }

    /// One value of `x` that stands for all but some others: those of its type, or the numbers that the body mentions.
    fn telling_points(&mut self, x: &Term, body: &Term) -> Outcome<Option<(Term, Vec<Term>)>> {
        let (numbers, mut points) = (Numbers::of(self.knowledge)?, Vec::new());
        if let Some(sort) = numbers.sort(x.ty()) {
            let mut values = Vec::new();
            body.visit(&mut |part| {
                numbers.as_number(part).filter(|_| part.ty() == x.ty()).map(|value| values.push(value)).is_none()
            });
            values.sort();
            values.dedup();
            values.extend(values.last().map(|last| last + 1));
            points = values.iter().map(|value| numbers.numeral(sort, value)).collect::<Result<_, _>>()?;
        } else {
            let all = apply_constant(self.knowledge.constant(constant::Collect)?, [&Term::lambda(x, &mk_true())?])?;
            if let Some(written) = self.try_listed(&all)? {
                points.extend(self.members(rhs(&written)?).unwrap_or_default().into_iter().cloned());
            }
        }
        Ok(points.pop().filter(|_| points.len() < MAX_ROWS).map(|usual| (usual, points)))
    }
}
