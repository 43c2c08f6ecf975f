//! From reals and trajectories to closed terms. It must not know how their values were found.

use super::readback::Reader;
use super::signals::{as_segment, first_segment};
use super::stop::Outcome;
use super::unknowns::record_constructor;
use super::value::Value;
use crate::names::constant::{cat, eps};
use crate::real_names::constant;
use num_bigint::BigInt;
use peri_hol::Error;
use peri_hol::arith::real::Reals;
use peri_hol::arith::{Numbers, Sort};
use peri_hol::logic::{apply, apply_constant, as_type_app, split_function};
use peri_kernel::{Term, Type};
use peri_solvers::rationals::{Fraction, Rational};

impl Reader<'_, '_> {
    fn reals(&self) -> Outcome<Reals> {
        let missing = || Error::Missing(constant::real.into());
        Ok(Reals::of(&Numbers::of(self.evaluator.knowledge)?).ok_or_else(missing)?)
    }

    fn exactly(&self, real: &Fraction) -> Rational {
        self.assignment.fraction(&self.evaluator.circuit, &real.numerator) / &real.denominator
    }

    pub(super) fn real(&self, real: &Fraction) -> Outcome<Term> {
        Ok(self.reals()?.numeral(&self.exactly(real))?)
    }

    /// Its segments that take time, joined.
    pub(super) fn trajectory(&mut self, trajectory: &Value, ty: Type) -> Outcome<Term> {
        let (mut segments, mut rest) = (Vec::new(), Some(self.resolve(trajectory)));
        while let Some((first, later)) = rest.take().as_ref().and_then(first_segment) {
            if let Some((length, function)) = as_segment(first)
                && let Value::Real(length) = self.resolve(&length)
                && self.exactly(&length) > Rational::from(BigInt::ZERO)
            {
                segments.push(self.segment(&self.exactly(&length), &function, ty)?);
            }
            rest = later.map(|later| self.resolve(later));
        }
        let knowledge = self.evaluator.knowledge;
        let (traces, mut types) = (knowledge.constant(constant::trajectory_traces)?, Vec::new());
        if let Some((_, [own])) = as_type_app(traces.ty()) {
            own.matches(ty, &mut types);
        }
        let traces = Term::constant(traces, traces.ty().subst(&types))?;
        let Some(last) = segments.pop() else { return Ok(apply_constant(knowledge.constant(eps)?, [&traces])?) };
        let join = knowledge.constant(cat)?;
        Ok(segments.iter().rev().try_fold(last, |rest, first| apply_constant(join, [&traces, first, &rest]))?)
    }

    /// A function that is straight at three times is written so, which a reader takes in at once.
    fn segment(&mut self, length: &Rational, function: &Value, ty: Type) -> Outcome<Term> {
        let segment = self.evaluator.segment_at(ty)?;
        let [real, course] = split_function(segment.ty()).0[..] else { return Ok(segment) };
        let (step, time) = (length / BigInt::from(3), Term::var("t", real));
        let mut samples = Vec::new();
        for count in 0..3 {
            samples.push(self.evaluator.apply(function, &Value::Real((&(&step * BigInt::from(count))).into()))?);
        }
        let range = course.as_fun().map_or(course, |(_, range)| range);
        let function = match self.straight(&samples, range, (&time, &step))? {
            Some(body) => Term::lambda(&time, &body)?,
            None => self.term(function, course)?,
        };
        Ok(apply(&segment, [&self.reals()?.numeral(length)?, &function])?)
    }

    /// The value at `time`, if its reals are straight and the rest is the same in samples that are `step` apart.
    fn straight(&mut self, samples: &[Value], ty: Type, (time, step): (&Term, &Rational)) -> Outcome<Option<Term>> {
        let samples: Vec<Value> = samples.iter().map(|sample| self.resolve(sample)).collect();
        if let [Value::Real(a), Value::Real(b), Value::Real(c)] = &samples[..] {
            let [a, b, c] = [a, b, c].map(|real| self.exactly(real));
            let (rate, reals) = ((&b - &a) / step, self.reals()?);
            let terms = Vec::from_iter((a != b).then(|| (time.clone(), rate)));
            return Ok((&b - &a == c - b).then(|| reals.ring.weighted_sum(Sort::Int, &terms, &a)).transpose()?);
        } else if let Some(constructor) = record_constructor(self.evaluator.knowledge, ty) {
            let mut fields = Vec::new();
            for (position, field) in split_function(constructor.ty()).0.into_iter().enumerate() {
                let part =
                    |whole: &Value| if let Value::Data(_, parts) = whole { parts.get(position).cloned() } else { None };
                let parts: Vec<Value> = samples.iter().map(|whole| part(whole).unwrap_or(Value::Open)).collect();
                let Some(term) = self.straight(&parts, field, (time, step))? else { return Ok(None) };
                fields.push(term);
            }
            return Ok(Some(apply(&constructor, &fields)?));
        }
        let mut terms = samples.iter().map(|sample| self.term(sample, ty)).collect::<Outcome<Vec<Term>>>()?;
        terms.dedup();
        Ok(terms.pop().filter(|_| terms.is_empty()))
    }
}
