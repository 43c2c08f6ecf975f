//! The goals of a search for values, and the steps on them that need no choice.
//! It must not know how choices are made.

use super::evaluate::{Call, Evaluator};
use super::meaning::How;
use super::stop::Outcome;
use super::value::{Function, Slot, Value};
use crate::names::{constant, types};
use peri_hol::Knowledge;
use peri_hol::arith::is_number;
use peri_hol::arith::real::is_real;
use peri_hol::logic::as_constant;
use peri_kernel::{Term, Type};
use peri_solvers::circuits::Truth;

#[derive(Clone)]
pub enum Goal {
    /// The formula has this truth value.
    Claim(Call, bool),
    /// The pattern equals the value.
    Match(Slot, Value),
}

/// The outermost form of a claim, with negations pushed inwards.
pub enum Form {
    All([Goal; 2]),
    Either([Goal; 2]),
    /// Some value of the type gives the predicate this truth value.
    Some(Type, Slot, bool),
    Equation(Type, Slot, Slot),
    Member(Slot, Slot),
    /// What a loop comes to when it is unrolled once.
    Loop(Goal),
    Other,
}

/// What comes of a goal without any choice.
pub enum Step {
    Decided(Truth),
    Becomes(Vec<Goal>),
    Waits(Goal),
}

fn claim(slot: &Slot, holds: bool) -> Goal {
    Goal::Claim(Call::of(slot), holds)
}

pub fn claim_at(predicate: &Slot, argument: Slot, holds: bool) -> Goal {
    Goal::Claim(Call { head: predicate.clone(), args: vec![argument] }, holds)
}

/// The type of the variable that a quantifier binds.
pub fn bound_type(quantifier: &Term) -> Type {
    quantifier.ty().as_fun().and_then(|(predicate, _)| predicate.as_fun()).map_or(Type::bool(), |(domain, _)| domain)
}

impl Evaluator<'_> {
    fn is_call_ready(&mut self, call: &Call) -> bool {
        call.args.iter().chain([&call.head]).all(|slot| self.is_ready(slot))
    }

    /// Does what needs no choice.
    pub fn advance(&mut self, goal: Goal) -> Outcome<Step> {
        let (mut call, mut holds) = match goal {
            Goal::Claim(call, holds) => (call, holds),
            Goal::Match(pattern, value) => return self.advance_match(pattern, value),
        };
        Ok(match self.form(&mut call, &mut holds)? {
            Form::All(parts) => Step::Becomes(parts.into()),
            Form::Some(ty, predicate, holds) => {
                Step::Becomes(vec![claim_at(&predicate, Slot::Hole(self.new_hole(ty)), holds)])
            }
            _ if self.is_call_ready(&call) => Step::Decided(self.run(call)?.truth().signed(holds)),
            Form::Equation(_, a, b) if self.is_ready(&a) || self.is_ready(&b) => {
                let (known, pattern) = if self.is_ready(&a) { (a, b) } else { (b, a) };
                Step::Becomes(vec![Goal::Match(pattern, self.force(&known)?)])
            }
            Form::Member(element, set) if self.is_ready(&set) => match self.force(&set)? {
                set if matches!(&set, Value::Function(_, f) if matches!(**f, Function::Closure(..))) => {
                    Step::Becomes(vec![claim_at(&Slot::Value(set), element, true)])
                }
                set => Step::Waits(Goal::Claim(Call { args: vec![element, Slot::Value(set)], ..call }, holds)),
            },
            _ => Step::Waits(Goal::Claim(call, holds)),
        })
    }

    fn advance_match(&mut self, pattern: Slot, value: Value) -> Outcome<Step> {
        if self.is_ready(&pattern) {
            let known = self.force(&pattern)?;
            return self.equal(&known, &value).map(Step::Decided);
        }
        let call = self.reduce(Call::of(&pattern))?;
        let builds = self.is_construction(&call);
        Ok(match (&call.head, &value) {
            (Slot::Hole(hole), _) if call.args.is_empty() => {
                self.fill(*hole, value);
                Step::Becomes(Vec::new())
            }
            (Slot::Term(built, _), Value::Data(constructor, fields)) if builds => match built == constructor {
                true => Step::Becomes(
                    call.args.into_iter().zip(fields.iter()).map(|(p, v)| Goal::Match(p, v.clone())).collect(),
                ),
                false => Step::Decided(Truth::FALSE),
            },
            _ => Step::Waits(Goal::Match(pattern, value)),
        })
    }

    pub fn is_construction(&self, call: &Call) -> bool {
        let is_data = |c| self.knowledge.is_constructor(c) && !self.knowledge.signature.is_original(c, constant::Suc);
        call.constant().and_then(as_constant).is_some_and(is_data)
    }

    /// Leaves the claim reduced, with its negations and the definition at its head taken away.
    pub fn form(&mut self, call: &mut Call, holds: &mut bool) -> Outcome<Form> {
        loop {
            *call = self.reduce(call.clone())?;
            let Some(constant) = call.constant().cloned() else { return Ok(Form::Other) };
            let pair = |parts, conjunctive| if conjunctive { Form::All(parts) } else { Form::Either(parts) };
            return Ok(match (&self.meaning(&constant)?.how, &call.args[..]) {
                (How::Builtin(constant::neg), [p]) => {
                    (*call, *holds) = (Call::of(p), !*holds);
                    continue;
                }
                (How::Defined(body), args) => {
                    *call = Call::closed(body, args.to_vec());
                    continue;
                }
                (How::Builtin(constant::conj), [p, q]) => pair([claim(p, *holds), claim(q, *holds)], *holds),
                (How::Builtin(constant::disj), [p, q]) => pair([claim(p, *holds), claim(q, *holds)], !*holds),
                (How::Builtin(constant::implies), [p, q]) => pair([claim(p, !*holds), claim(q, *holds)], !*holds),
                (How::Builtin(name @ (constant::Ex | constant::All)), [p]) if (*name == constant::Ex) == *holds => {
                    Form::Some(bound_type(&constant), p.clone(), *holds)
                }
                (How::Builtin(constant::eq), [a, b]) if *holds => {
                    Form::Equation(constant.ty().as_fun().map_or(Type::bool(), |(ty, _)| ty), a.clone(), b.clone())
                }
                (How::Builtin(constant::member), [x, set]) if *holds => Form::Member(x.clone(), set.clone()),
                (How::Unrolled(body) | How::Inductive(body), args) if *holds => {
                    Form::Loop(Goal::Claim(Call::closed(body, args.to_vec()), true))
                }
                _ => Form::Other,
            });
        }
    }

    /// Whether some case of the goal has an equation for a hole that is not a mere number.
    pub fn could_fill(&mut self, goal: &Goal) -> Outcome<bool> {
        let Goal::Claim(mut call, mut holds) = goal.clone() else { return Ok(true) };
        if self.is_call_ready(&call) {
            return Ok(false);
        }
        Ok(match self.form(&mut call, &mut holds)? {
            Form::All([a, b]) | Form::Either([a, b]) => self.could_fill(&a)? || self.could_fill(&b)?,
            Form::Some(_, predicate, holds) => {
                self.could_fill(&claim_at(&predicate, Slot::Value(Value::Open), holds))?
            }
            Form::Equation(ty, ..) => !is_scalar(self.knowledge, ty),
            Form::Member(element, set) => {
                let knowledge = self.knowledge;
                let is_list = |_, ty| knowledge.signature.type_arguments(ty, types::list).is_some();
                self.is_ready(&set) && self.find_hole(&element, &is_list).is_some()
            }
            Form::Loop(_) => true,
            Form::Other => false,
        })
    }
}

pub fn is_scalar(knowledge: &Knowledge, ty: Type) -> bool {
    ty == Type::bool() || is_number(knowledge, ty) || is_real(knowledge, ty)
}
