//! Values that change with time, as rows of segments. It must not know what makes them.
//!
//! A trajectory is a constant with no fields, a `segment` with its length and its function, or `cat` with a segment
//! and the rest. All that is defined by `duration` and `value_at` is then evaluated by its definition.

use super::evaluate::Evaluator;
use super::stop::Outcome;
use super::value::Value;
use crate::names::constant::{cat, eps};
use crate::real_names::constant;
use peri_hol::logic::{as_constant, split_function};
use peri_kernel::Term;
use peri_solvers::circuits::Truth;
use peri_solvers::linear::Linear;

/// A segment's length, which is not negative, and its function.
pub type Segment = (Value, Value);

fn is_named(constructor: &Term, name: &str) -> bool {
    as_constant(constructor).is_some_and(|it| it.name().as_str() == name)
}

fn zero() -> Value {
    Value::Real(Linear::default().into())
}

/// The first segment of one case of a trajectory, and the rest if there is any.
pub fn first_segment(trajectory: &Value) -> Option<(&Value, Option<&Value>)> {
    match trajectory {
        Value::Data(join, parts) if is_named(join, cat) => Some((parts.first()?, parts.get(1))),
        Value::Data(constructor, _) if is_named(constructor, constant::segment) => Some((trajectory, None)),
        _ => None,
    }
}

pub fn as_segment(segment: &Value) -> Option<Segment> {
    let Value::Data(_, fields) = segment else { return None };
    Some((fields.first()?.clone(), fields.get(1)?.clone()))
}

impl Evaluator<'_> {
    /// Whether the data is a trajectory, whose parts do not tell it from others.
    pub fn is_trajectory(&self, constructor: &Term) -> bool {
        as_constant(constructor).is_some_and(|it| {
            [cat, eps, constant::segment].contains(&it.name().as_str()) && !self.knowledge.is_constructor(it)
        })
    }

    pub fn signal(&mut self, name: &str, constant: &Term, args: &[Value]) -> Outcome<Value> {
        match (name, args) {
            (constant::segment, [length, function]) => {
                let is_long = self.calculate_real(constant::real_le, &zero(), length)?.truth();
                Ok(Value::Data(constant.clone(), [self.branch(is_long, length, &zero())?, function.clone()].into()))
            }
            (constant::duration, [trajectory]) => self.duration(trajectory),
            (constant::value_at, [trajectory, time]) => {
                let (end, start) = (self.duration(trajectory)?, self.calculate_real(constant::real_le, &zero(), time)?);
                let is_over = self.calculate_real(constant::real_le, &end, time)?.truth();
                let is_within = start.truth().and(is_over.signed(false), &mut self.circuit);
                let value = self.value_at(trajectory, time)?;
                self.branch(is_within, &value, &Value::Open)
            }
            (_, [_, first, second]) => self.joined(constant, first, second),
            _ => Ok(Value::Data(constant.clone(), [].into())),
        }
    }

    fn joined(&mut self, join: &Term, first: &Value, second: &Value) -> Outcome<Value> {
        self.split(first, &mut |this, first| {
            let Some((segment, rest)) = first_segment(first) else {
                return Ok(if matches!(first, Value::Data(..)) { second.clone() } else { Value::Open });
            };
            match rest.map_or_else(|| Ok(second.clone()), |rest| this.joined(join, rest, second))? {
                Value::Data(_, fields) if fields.is_empty() => Ok(segment.clone()),
                rest => Ok(Value::Data(join.clone(), [segment.clone(), rest].into())),
            }
        })
    }

    fn duration(&mut self, trajectory: &Value) -> Outcome<Value> {
        self.split(trajectory, &mut |this, trajectory| {
            let Some(((length, _), rest)) =
                first_segment(trajectory).and_then(|(it, rest)| Some((as_segment(it)?, rest)))
            else {
                return Ok(if matches!(trajectory, Value::Data(..)) { zero() } else { Value::Open });
            };
            let later = rest.map_or_else(|| Ok(zero()), |rest| this.duration(rest))?;
            this.calculate_real(constant::real_add, &length, &later)
        })
    }

    /// For a time within the trajectory.
    fn value_at(&mut self, trajectory: &Value, time: &Value) -> Outcome<Value> {
        self.split(trajectory, &mut |this, trajectory| {
            let Some(((length, function), rest)) =
                first_segment(trajectory).and_then(|(it, rest)| Some((as_segment(it)?, rest)))
            else {
                return Ok(Value::Open);
            };
            let now = this.apply(&function, time)?;
            let Some(rest) = rest else { return Ok(now) };
            let is_later = this.calculate_real(constant::real_le, &length, time)?.truth();
            let back = this.calculate_real(constant::real_negate, &length, &length)?;
            let since = this.calculate_real(constant::real_add, time, &back)?;
            let later = this.value_at(rest, &since)?;
            this.branch(is_later, &later, &now)
        })
    }

    /// They last as long, and agree at every time.
    pub fn equal_trajectories(&mut self, u: &Value, v: &Value) -> Outcome<Truth> {
        let (end, other) = (self.duration(u)?, self.duration(v)?);
        let as_long = self.equal(&end, &other)?;
        if as_long == Truth::FALSE {
            return Ok(as_long);
        }
        let first = self.circuit.next_unknown();
        let time = Value::Real(self.circuit.new_real().into());
        let has_begun = self.calculate_real(constant::real_le, &zero(), &time)?.truth();
        let is_over = self.calculate_real(constant::real_le, &end, &time)?.truth();
        let (mine, theirs) = (self.value_at(u, &time)?, self.value_at(v, &time)?);
        let agree = self.equal(&mine, &theirs)?.or(is_over, &mut self.circuit);
        let differ = agree.signed(false).and(has_begun, &mut self.circuit);
        Ok(self.project(first, differ)?.signed(false).and(as_long, &mut self.circuit))
    }

    /// The constant `segment`, for trajectories of this type.
    pub fn segment_at(&self, ty: peri_kernel::Type) -> Outcome<Term> {
        let (segment, mut types) = (self.knowledge.constant(constant::segment)?, Vec::new());
        split_function(segment.ty()).1.matches(ty, &mut types);
        Ok(Term::constant(segment, segment.ty().subst(&types))?)
    }
}
