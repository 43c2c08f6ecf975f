//! What each statement does to a path. It must not know the order in which paths are taken.

use super::{Depth, Ending, Runner, Task, Thread, free_in};
use crate::names::{constant, types};
use peri_hol::Result;
use peri_hol::logic::*;
use peri_kernel::{Name, Subst, Term, Type};
use peri_programs::states::{local_variable, rebuild};
use peri_programs::{has_loop, is_open, reading_call, text_of};

impl Runner<'_> {
    pub(super) fn execute(&mut self, mut thread: Thread, program: &Term) -> Result<()> {
        let knowledge = self.knowledge;
        let is = |names: &[&str]| names.iter().any(|name| knowledge.signature.has_head(program, name));
        let here = self.observed(true, &thread.state)?;
        match arguments(program)[..] {
            _ if let Some(reduced) = reduce_head(program)? => self.then(thread, &[rhs(&reduced)?]),
            [] if is(&[constant::II, constant::IID]) => self.then(thread, &[]),
            [first, second] if is(&[constant::seq]) && first.ty() == program.ty() => {
                self.then(thread, &[first, second])
            }
            [left, right] if is(&[constant::choice]) => {
                self.fork(vec![thread.clone().with(&[left]), thread.with(&[right])])
            }
            [yes, guard, no] if is(&[constant::cond]) => {
                let guard = self.holds(guard, &thread.state, (true, &thread.state))?;
                self.branch(thread, &guard, &[yes], &[no])?;
            }
            [guard, body] if is(&[constant::while_R, constant::while_D]) => match self.depth {
                Depth::Named => self.name_loop(thread, program, guard)?,
                Depth::Rounds { .. } => {
                    let guard = self.call(constant::eval, &[guard, &thread.state])?;
                    self.another_round(thread, program)
                        .map_or(Ok(()), |it| self.branch(it, &guard, &[body, program], &[]))?;
                }
            },
            [function] if is(&[constant::mu, constant::nu]) => {
                let body = body_at(function, program)?;
                self.another_round(thread, program).into_iter().for_each(|thread| self.then(thread, &[&body]));
            }
            [lens, value] if is(&[constant::assign]) => {
                let after = self.call(constant::put, &[lens, &here, &self.call(constant::eval, &[value, &here])?])?;
                let after = self.values.value(&after)?;
                let before = std::mem::replace(
                    &mut thread.state,
                    after.as_app().filter(|_| self.is_design).map_or(&after, |it| it.1).clone(),
                );
                self.waiting.push(thread.noting(knowledge, &before));
            }
            [function] if is(&[constant::var_R, constant::var_D]) => {
                let (scope, name) = local_variable(knowledge, function).unwrap_or((thread.state.ty(), "v".into()));
                let lens =
                    Term::constant(knowledge.constant(constant::local_value)?, fresh_argument(function, &[])?.ty())?;
                let ty = as_type_app(lens.ty()).map_or(scope, |(_, args)| args[0]);
                let first = self.values.unknown(&mut [Name::new(&format!("{name}0"))].into_iter(), ty)?;
                thread.state = self.call(constant::LocalScope, &[&first, &thread.state])?;
                thread.locals.push((scope, name));
                thread.tasks.push(Task::LeaveBlock);
                self.then(thread, &[&body_at(function, &lens)?]);
            }
            [inner]
                if is(&[constant::outer_R, constant::outer_D])
                    && let [value, rest] = arguments(&thread.state.clone())[..] =>
            {
                thread.tasks.push(Task::ReturnToBlock(value.clone()));
                self.then(Thread { state: rest.clone(), ..thread }, &[inner]);
            }
            [lens, inner] if is(&[constant::frame, constant::frame_D]) && has_loop(knowledge, inner) => {
                thread.tasks.push(Task::CheckFrame(lens.clone(), thread.state.clone()));
                self.then(thread, &[inner]);
            }
            [range, function] if is(&[constant::Inf]) => {
                let indices = self
                    .values
                    .elements(range)?
                    .map_or_else(|| self.values.argument(function).map(|it| vec![it]), Ok)?;
                let mut threads = Vec::new();
                for index in indices {
                    let (allowed, body) = (self.call(constant::member, &[&index, range])?, body_at(function, &index)?);
                    threads.extend(self.supposing(&thread, &allowed, &[])?.into_iter().map(|it| it.with(&[&body])));
                }
                self.fork(threads);
            }
            _ if let Some(inner) = reading_call(knowledge, program)? => {
                let both = self.call(constant::Pair, &[&here, &here])?;
                let terms = free_in(&inner, program).into_iter().map(|x| (x, both.clone())).collect();
                self.then(thread, &[&inner.subst(&Subst { types: Vec::new(), terms })?]);
            }
            _ if let Some(body) = self.text(program)? => self.then(thread, &[&body]),
            _ => self.observe(thread, program)?,
        }
        Ok(())
    }

    /// The definition of a call, with the values of its plain arguments.
    fn text(&mut self, program: &Term) -> Result<Option<Term>> {
        if !is_open(self.knowledge, program) {
            return Ok(None);
        }
        let is_code =
            |ty: Type| ty.as_fun().is_some() || self.knowledge.signature.type_arguments(ty, types::expr).is_some();
        let mut call = head(program).clone();
        for argument in arguments(program) {
            call = Term::app(
                &call,
                &if is_code(argument.ty()) { argument.clone() } else { self.values.value(argument)? },
            )?;
        }
        text_of(self.knowledge, &call)?.map(|it| rhs(&it).cloned()).transpose()
    }

    /// The thread, unless it is to stop at this loop.
    fn another_round(&mut self, mut thread: Thread, program: &Term) -> Option<Thread> {
        let (most, forks) = if let Depth::Rounds { rounds, forks } = self.depth { (rounds, forks) } else { (0, 0) };
        let (rounds, place) = (thread.visited.len(), [&thread.tasks[..], &[Task::Run(program.clone())]].concat());
        if !thread.visited.insert((place, thread.state.clone())) {
            self.stop(thread, Ending::Cycles);
        } else if rounds >= most || thread.forks >= forks {
            self.stop(thread, Ending::GoesOn(rounds));
        } else {
            return Some(thread);
        }
        None
    }

    /// A state of new unknowns, such as `x1`.
    fn any_state(&mut self, thread: &Thread) -> Result<Term> {
        let values = &mut self.values;
        rebuild(self.knowledge, &thread.locals, ("s".into(), &thread.state), &mut |field| {
            values.unknown(&mut [Name::new(&format!("{}1", field.name))].into_iter(), field.value.ty())
        })
    }

    fn name_loop(&mut self, thread: Thread, program: &Term, guard: &Term) -> Result<()> {
        self.loops.extend((!self.loops.contains(program)).then(|| program.clone()));
        let number = self.loops.iter().position(|it| it == program).unwrap_or(0) + 1;
        let claim = |name: &str, states: &[&Term]| {
            let ty = function_type(&Vec::from_iter(states.iter().map(|it| it.ty())), Type::bool());
            apply(&Term::var(format!("{name}{number}").as_str(), ty), states.iter().copied())
        };
        if self.is_design {
            let conditions = [&thread.conditions[..], &[mk_not(&claim("ends", &[&thread.state])?)?]].concat();
            self.stop(Thread { conditions, ..thread.clone() }, Ending::Diverges);
        }
        let after = self.any_state(&thread)?;
        let done = mk_conj(
            &claim("loop", &[&thread.state, &after])?,
            &mk_not(&self.call(constant::eval, &[guard, &after])?)?,
        )?;
        let wanted = free_vars(&after);
        let threads = self.supposing(&Thread { state: after, ..thread }, &done, &wanted)?;
        self.fork(threads);
        Ok(())
    }

    /// `pre ∧ observed`, where a design's `observed` is likely to be an implication from what `pre` says in other words.
    fn promise(&mut self, pre: &Term, observed: &Term) -> Result<Term> {
        let mut parts = vec![pre.clone()];
        for part in conjunct_terms(&self.values.value(observed)?) {
            parts.push(match as_imp(part) {
                Some((premise, promised)) if self.values.solve(&[pre.clone(), mk_not(premise)?], &[])?.is_empty() => {
                    promised.clone()
                }
                _ => part.clone(),
            });
        }
        mk_conjs(&parts)
    }

    /// Runs anything by what it says of its observations.
    fn observe(&mut self, thread: Thread, program: &Term) -> Result<()> {
        let (before, after) = (thread.state.clone(), self.any_state(&thread)?);
        let (wanted, mut ends) = (free_vars(&after), self.holds(program, &before, (true, &after))?);
        if self.is_design {
            let diverges = self.values.value(&mk_existses(&wanted, self.holds(program, &before, (false, &after))?)?)?;
            self.supposing(&thread, &diverges, &[])?.into_iter().for_each(|it| self.stop(it, Ending::Diverges));
            ends = self.promise(&mk_not(&diverges)?, &ends)?;
        }
        let threads = self.supposing(&Thread { state: after, ..thread }, &ends, &wanted)?;
        self.fork(threads.into_iter().map(|it| it.noting(self.knowledge, &before)).collect());
        Ok(())
    }
}
