//! Matching patterns, and going through the statements of a comprehension.

use super::machine::Machine;
use super::values::{Env, Row, Value};
use crate::errors::Result;
use crate::tree::{Pattern, Shape, Statement};

/// What is done with each binding of the variables of some statements.
pub type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Machine<'a>, &Env) -> Result<()>;

impl<'a> Machine<'a> {
    /// Binds the variables of a pattern, and evaluates no more of the value than it must.
    #[inline]
    pub fn matches(&mut self, pattern: &Pattern, value: &Value, env: &mut Env) -> Result<bool> {
        match pattern.shape {
            Shape::Any | Shape::Name(_) => {}
            Shape::Bind(variable) => env.bind(variable, value.clone()),
            _ => return self.nested(|it| it.takes_apart(pattern, value, env)).map_err(|it| it.or_at(pattern.span)),
        }
        Ok(true)
    }

    pub fn all_match(&mut self, patterns: &[Pattern], values: &[Value], env: &mut Env) -> Result<bool> {
        for (pattern, value) in patterns.iter().zip(values) {
            if !self.matches(pattern, value, env)? {
                return Ok(false);
            }
        }
        Ok(patterns.len() == values.len())
    }

    fn takes_apart(&mut self, pattern: &Pattern, value: &Value, env: &mut Env) -> Result<bool> {
        if let Shape::Head(head) = pattern.shape {
            self.program[head].fault.clone().map_or(Ok(()), Err)?;
        }
        let value = self.force(value)?;
        match (&pattern.shape, &value) {
            (Shape::Literal(literal), _) => Ok(value == Value::from(*literal)),
            (Shape::Head(head), _) => Ok(value == Value::Head(*head)),
            (Shape::Both(parts), _) => self.all_match(parts, &vec![value.clone(); parts.len()], env),
            (Shape::Tuple(parts), Value::Tuple(values)) => self.all_match(parts, values, env),
            (Shape::Set(parts), Value::Set(set)) if parts.is_empty() => self.is_empty(set),
            (Shape::Set(parts), Value::Set(set)) => self.members(set).and_then(|it| self.all_match(parts, &it, env)),
            (Shape::Sequence { parts, middle }, _) => self.matches_sequence(parts, *middle, value, env),
            (Shape::Dot(parts), _) => self.matches_dotted(parts, value.atoms(), env),
            _ => Ok(false),
        }
    }

    fn matches_sequence(
        &mut self,
        parts: &[Pattern],
        middle: Option<usize>,
        mut rest: Value,
        env: &mut Env,
    ) -> Result<bool> {
        let (front, others) = parts.split_at(middle.unwrap_or(parts.len()));
        for part in front {
            match self.uncons(&rest)? {
                Some((first, tail)) if self.matches(part, &first, env)? => rest = tail,
                _ => return Ok(false),
            }
        }
        match others {
            [] => Ok(self.uncons(&rest)?.is_none()),
            [middle] => self.matches(middle, &rest, env),
            [middle, back @ ..] => {
                let mut items = self.items(&rest)?;
                let last = items.split_off(items.len().saturating_sub(back.len()));
                Ok(self.all_match(back, &last, env)? && self.matches(middle, &Value::sequence(items), env)?)
            }
        }
    }

    /// A constructor matches itself, the last part all that is left, and any other part one whole field.
    fn matches_dotted(&mut self, parts: &[Pattern], mut atoms: &[Value], env: &mut Env) -> Result<bool> {
        for (at, part) in parts.iter().enumerate() {
            let length = match part.shape {
                _ if at + 1 == parts.len() => Some(atoms.len()),
                Shape::Head(_) => Some(1),
                _ => self.length_of_fields(atoms, 1),
            };
            match length.and_then(|it| atoms.split_at_checked(it)) {
                Some((own, rest)) if !own.is_empty() && self.matches(part, &Value::dotted(own), env)? => atoms = rest,
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Visits each way to satisfy some statements, whose generators are over sets or finite sequences.
    pub fn each(&mut self, statements: &[Statement], env: &Env, visit: Visit<'_, 'a>) -> Result<()> {
        let Some((first, rest)) = statements.split_first() else { return visit(self, env) };
        self.nested(|it| match first {
            Statement::Condition(condition) if it.eval_bool(*condition, env)? => it.each(rest, env, visit),
            Statement::Condition(_) => Ok(()),
            Statement::Generator(pattern, source) => {
                let values = it.with(*source, env, |it, source| match source {
                    Value::Set(set) => it.members(set),
                    _ => it.items(source).map(Row::new),
                })?;
                values.iter().try_for_each(|value| {
                    let mut env = env.clone();
                    it.spend(1)?;
                    if it.matches(pattern, value, &mut env)? { it.each(rest, &env, visit) } else { Ok(()) }
                })
            }
        })
    }
}
