//! The process that each operator of the script stands for.

use super::machine::{MAX_MEMBERS, Machine, too_large};
use super::sets::Set;
use super::values::{Env, Value};
use crate::errors::{Error, Fault, Result};
use crate::processes::{Event, Operator, Process};
use crate::tree::{Combinator, Field, Id, Kind, Shape};

/// An expression with the values of its variables.
type Operand = (Id, Env);

/// An event that may lack fields, and what its inputs have bound.
type Offer = (Value, Env);

fn undefined_if_empty(what: &str) -> Error {
    Fault::Partial(format!("{what} of no processes")).unplaced()
}

impl Machine<'_> {
    pub fn operator(&mut self, kind: &Kind, env: &Env) -> Result<Process> {
        let operator = match kind {
            Kind::Prefix { event, fields, then } => return self.prefix(*event, fields, *then, env),
            Kind::Guard(condition, then) if self.eval_bool(*condition, env)? => return self.eval_process(*then, env),
            Kind::Guard(..) => Operator::Stop,
            Kind::Hide(process, set) => {
                Operator::Hide(self.eval_process(*process, env)?, self.eval_event_set(*set, env)?)
            }
            Kind::Project(process, set) => {
                let (all, kept) = (self.all_events()?, self.with(*set, env, Self::as_set)?);
                let hidden = Value::Set(self.difference(all, kept)?);
                Operator::Hide(self.eval_process(*process, env)?, self.event_set(&hidden)?)
            }
            Kind::Rename(process, pairs) => {
                Operator::Rename(self.eval_process(*process, env)?, self.relation(pairs, env)?)
            }
            Kind::Combined(combinator, operands) => {
                return self.combine(
                    combinator,
                    &operands.iter().map(|it| (*it, env.clone())).collect::<Vec<_>>(),
                    env,
                );
            }
            Kind::Replicated(combinator, statements, body) => {
                let mut operands = Vec::new();
                self.each(statements, env, &mut |it, env| {
                    operands.push((*body, env.clone()));
                    it.spend(8)
                })?;
                return self.combine(combinator, &operands, env);
            }
            _ => unreachable!("every other form has a value, or is resolved away"),
        };
        Ok(self.process(operator))
    }

    fn combine(&mut self, combinator: &Combinator, operands: &[Operand], env: &Env) -> Result<Process> {
        let waits = matches!(combinator, Combinator::Sequence | Combinator::Exception(_));
        let mut operand = |(at, (id, env)): (usize, &Operand)| {
            if waits && at > 0 { self.later(*id, env) } else { self.eval_process(*id, env) }
        };
        let mut processes = operands.iter().enumerate().map(&mut operand).collect::<Result<Vec<_>>>()?;
        let operator = match (combinator, &processes[..]) {
            (Combinator::External, _) => return Ok(self.external(processes)),
            (Combinator::Internal, _) => return self.internal(processes),
            (Combinator::Linked(_), []) => return Err(undefined_if_empty("a linked parallel")),
            (Combinator::SynchronisingExternal(_), []) => Operator::Stop,
            (_, []) => Operator::Skip,
            (Combinator::Alphabetised(sets), _) => {
                let alphabets =
                    operands.iter().zip(sets.iter().cycle()).map(|((_, env), set)| self.eval_event_set(*set, env));
                Operator::Alphabetised(alphabets.collect::<Result<Vec<_>>>()?.into_iter().zip(processes).collect())
            }
            (_, [only]) => return Ok(*only),
            (Combinator::Interleave, _) => {
                Operator::Parallel(self.event_set(&Value::Set(Set::sorted(Vec::new())))?, processes.into())
            }
            (Combinator::Parallel(set), _) => Operator::Parallel(self.eval_event_set(*set, env)?, processes.into()),
            (_, &[.., last]) => {
                processes.pop();
                let mut earlier = processes.into_iter().zip(operands).rev();
                return earlier.try_fold(last, |right, (left, (_, own))| {
                    let operator =
                        self.pair(combinator, left, right, if combinator.sees_generators() { own } else { env })?;
                    Ok(self.process(operator))
                });
            }
        };
        Ok(self.process(operator))
    }

    fn pair(&mut self, combinator: &Combinator, left: Process, right: Process, env: &Env) -> Result<Operator> {
        Ok(match combinator {
            Combinator::Interrupt => Operator::Interrupt(left, right),
            Combinator::Timeout => Operator::Timeout(left, right),
            Combinator::Linked(pairs) => Operator::Linked(left, self.relation(pairs, env)?, right),
            Combinator::Exception(set) => Operator::Exception(left, self.eval_event_set(*set, env)?, right),
            Combinator::SynchronisingExternal(set) => {
                Operator::SynchronisingExternal(left, self.eval_event_set(*set, env)?, right)
            }
            Combinator::SynchronisingInterrupt(set) => {
                Operator::SynchronisingInterrupt(left, self.eval_event_set(*set, env)?, right)
            }
            _ => Operator::Sequence(left, right),
        })
    }

    pub fn prefixes(&mut self, prefixes: Vec<(Event, Process)>) -> Process {
        self.process(if prefixes.is_empty() { Operator::Stop } else { Operator::Prefixes(prefixes.into()) })
    }

    /// All its prefixes make one operand, and `STOP` none.
    fn external(&mut self, operands: Vec<Process>) -> Process {
        let (mut prefixes, mut others) = (Vec::new(), Vec::new());
        for operand in operands {
            match &self.state.calls.operators[operand.0 as usize] {
                Operator::Stop => {}
                Operator::Prefixes(more) if prefixes.len() + more.len() <= MAX_MEMBERS => {
                    prefixes.extend_from_slice(more)
                }
                _ => others.push(operand),
            }
        }
        if !prefixes.is_empty() || others.is_empty() {
            others.insert(0, self.prefixes(prefixes));
        }
        if let [only] = others[..] { only } else { self.process(Operator::External(others.into())) }
    }

    fn internal(&mut self, operands: Vec<Process>) -> Result<Process> {
        match operands[..] {
            [] => Err(undefined_if_empty("an internal choice")),
            [only] => Ok(only),
            _ => Ok(self.process(Operator::Internal(operands.into()))),
        }
    }

    /// The fields up to the last `$` are chosen first, and the others are then offered.
    fn prefix(&mut self, event: Id, fields: &[Field], then: Id, env: &Env) -> Result<Process> {
        let chosen =
            fields.iter().rposition(|it| matches!(it, Field::Input { internal: true, .. })).map_or(0, |at| at + 1);
        let start = (self.eval_normal(event, env)?, env.clone());
        let mut choices = Vec::new();
        for choice in self.offers(start, &fields[..chosen], chosen == fields.len())? {
            let mut prefixes = Vec::new();
            for (value, env) in self.offers(choice, &fields[chosen..], true)? {
                let event = self.event(&value).map_err(|it| it.or_at(self.program.tree[event].span))?;
                prefixes.push((event, self.later(then, &env)?));
            }
            choices.push(self.prefixes(prefixes));
        }
        self.internal(choices)
    }

    fn offers(&mut self, start: Offer, fields: &[Field], end_event: bool) -> Result<Vec<Offer>> {
        let mut offers = vec![start];
        for (at, field) in fields.iter().enumerate() {
            let mut longer = Vec::new();
            for offer in &offers {
                self.extend(offer, field, end_event && at + 1 == fields.len(), &mut longer)?;
                if longer.len() > MAX_MEMBERS {
                    return Err(too_large("the set of events that this offers"));
                }
            }
            offers = longer;
        }
        Ok(offers)
    }

    fn extend(&mut self, (start, env): &Offer, field: &Field, is_last: bool, offers: &mut Vec<Offer>) -> Result<()> {
        let extended = |value: &Value| [start.atoms(), value.atoms()].concat();
        let (pattern, among) = match field {
            Field::Input { pattern, among, .. } => (pattern, *among),
            Field::Output(value) => {
                let longer = self
                    .with(*value, env, |it, value| it.normal(value).and_then(|value| it.checked(&extended(&value))))?;
                offers.push((longer, env.clone()));
                return Ok(());
            }
        };
        let values = match (among, &pattern.shape) {
            (Some(set), _) => self.with(set, env, Self::members_of).map(|it| it.to_vec()),
            (None, Shape::Head(head)) if self.program[*head].arity > 0 => Ok(vec![Value::Head(*head)]),
            _ if is_last => self.extensions(start),
            _ => self.next_fields(start),
        };
        let span = among.map_or(pattern.span, |set| pattern.span.to(self.program.tree[set].span));
        for value in values.map_err(|it| it.or_at(span))? {
            let mut env = env.clone();
            self.spend(4)?;
            if self.matches(pattern, &value, &mut env)? {
                let atoms = extended(&value);
                let longer = if among.is_some() {
                    self.checked(&atoms).map_err(|it| it.or_at(span))?
                } else {
                    Value::dotted(&atoms)
                };
                offers.push((longer, env));
            }
        }
        Ok(())
    }
}
