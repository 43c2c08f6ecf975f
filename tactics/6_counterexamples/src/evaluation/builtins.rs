//! The constants whose definitions do not compute: logic, numbers, and selectors.
//! It must not know how quantifiers are searched.

use super::bounds::{Limit, MAX_OPERATIONS};
use super::evaluate::Evaluator;
use super::meaning::How;
use super::stop::Outcome;
use super::value::{Slot, Value};
use crate::names::constant;
use peri_budgets::errors::MAX_PRODUCT_BITS;
use peri_kernel::Term;
use peri_solvers::circuits::{Bit, Operation, Truth};
use peri_solvers::linear::Linear;

impl Evaluator<'_> {
    pub fn builtin(&mut self, name: &str, constant: &Term, args: &[Slot]) -> Outcome<Value> {
        Ok(match (name, args) {
            (constant::conj | constant::disj | constant::implies, [p, q]) => {
                // Each is a conjunction, up to negations.
                let (first, rest) = (name != constant::disj, name == constant::conj);
                let mut both = self.force(p)?.truth().signed(first);
                if both != Truth::FALSE {
                    both = self.force(q)?.truth().signed(rest).and(both, &mut self.circuit);
                }
                Value::Truth(both.signed(rest))
            }
            (constant::ite, [condition, yes, no]) => match self.force(condition)?.truth() {
                Truth::TRUE => self.force(yes)?,
                Truth::FALSE => self.force(no)?,
                condition => {
                    let (yes, no) = (self.force(yes)?, self.force(no)?);
                    self.branch(condition, &yes, &no)?
                }
            },
            (constant::All, [body]) => Value::Truth(self.exists(constant, body, false)?.signed(false)),
            (constant::Ex, [body]) => Value::Truth(self.exists(constant, body, true)?),
            (constant::select, [body]) => self.select(constant, body)?,
            _ => {
                let values = self.force_all(args)?;
                self.strict(name, constant, &values)?
            }
        })
    }

    fn strict(&mut self, name: &str, constant: &Term, args: &[Value]) -> Outcome<Value> {
        let zero = Value::Number(Linear::number(0));
        Ok(match (name, args) {
            (constant::truth | constant::falsity, _) => Value::bit(Bit::TRUE.signed(name == constant::truth)),
            (constant::neg, [p]) => Value::Truth(p.truth().signed(false)),
            (constant::eq, [a, b]) => Value::Truth(self.equal(a, b)?),
            (
                constant::int | constant::Collect | constant::characteristic | constant::tabulate | constant::lookup,
                [same],
            ) => same.clone(),
            (constant::fst | constant::the | constant::eval | constant::cat, [whole]) => self.field(whole, 0)?,
            (constant::snd | constant::eps, [whole]) => self.field(whole, 1)?,
            (constant::get | constant::put, [lens, rest @ ..]) => {
                self.split(lens, &mut |this, lens| this.through(lens, rest))?
            }
            (constant::fits_pattern | constant::pattern_parts, [subject, pattern]) => {
                self.matched(name, constant, subject, pattern)?
            }
            (constant::zero, _) => zero,
            (constant::Suc, [n]) => self.calculate(constant::add, n, &Value::Number(Linear::number(1)))?,
            (constant::bit0 | constant::bit1 | constant::negate, [n]) => self.calculate(name, n, &zero)?,
            (constant::nat, [n]) => self.calculate(constant::sub, n, &zero)?,
            (
                constant::add
                | constant::sub
                | constant::mul
                | constant::le
                | constant::int_add
                | constant::int_mul
                | constant::int_div
                | constant::int_le,
                [a, b],
            ) => self.calculate(name.trim_start_matches("int_"), a, b)?,
            _ => self.collection(name, constant, args)?,
        })
    }

    fn field(&mut self, whole: &Value, position: usize) -> Outcome<Value> {
        self.split(whole, &mut |_, whole| match whole {
            Value::Data(_, fields) => Ok(fields.get(position).cloned().unwrap_or(Value::Open)),
            _ => Ok(Value::Open),
        })
    }

    /// `get` if there is one argument after the lens, and `put` if there are two.
    fn through(&mut self, lens: &Value, args: &[Value]) -> Outcome<Value> {
        let Value::Data(name, functions) = lens else { return Ok(Value::Open) };
        match (&self.meaning(name)?.how, args) {
            (How::Field(position), [whole]) => self.field(whole, *position),
            (How::Field(position), [whole, new]) => self.split(whole, &mut |_, whole| {
                let Value::Data(constructor, fields) = whole else { return Ok(Value::Open) };
                let fields = fields.iter().enumerate().map(|(i, old)| if i == *position { new } else { old }.clone());
                Ok(Value::Data(constructor.clone(), fields.collect()))
            }),
            _ => {
                let function = functions.get(args.len() - 1).cloned().unwrap_or(Value::Open);
                args.iter().try_fold(function, |function, argument| self.apply(&function, argument))
            }
        }
    }

    pub fn give_up(&mut self, limit: Limit) -> Value {
        self.memory.limit = Some(limit);
        Value::Open
    }

    /// The built-in operation of that name on numbers. A unary one ignores `b`.
    pub fn calculate(&mut self, name: &str, a: &Value, b: &Value) -> Outcome<Value> {
        self.split(a, &mut |this, a| {
            this.split(b, &mut |this, b| {
                let (Value::Number(a), Value::Number(b)) = (a, b) else { return Ok(Value::Open) };
                Ok(Value::Number(match name {
                    constant::le => return Ok(Value::bit(this.circuit.at_least_zero(&b.minus(a)))),
                    constant::sub => {
                        let enough = this.circuit.at_least_zero(&a.minus(b));
                        return this.merge(enough, &Value::Number(a.minus(b)), &Value::Number(Linear::number(0)));
                    }
                    constant::bit0 | constant::bit1 => a.plus(a).shifted(u8::from(name == constant::bit1)),
                    constant::negate => a.negated(),
                    constant::mul if a.bits() + b.bits() > MAX_PRODUCT_BITS => return Ok(this.give_up(Limit::Bits)),
                    constant::mul | constant::div
                        if this.circuit.operations_in(a) + this.circuit.operations_in(b) >= MAX_OPERATIONS =>
                    {
                        return Ok(this.give_up(Limit::Operations));
                    }
                    constant::mul => this.circuit.operate(Operation::Product, a, b),
                    constant::div => this.circuit.operate(Operation::Quotient, a, b),
                    _ => a.plus(b),
                }))
            })
        })
    }
}
