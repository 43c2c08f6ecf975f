//! Guesses at what linear inference cannot find: invariants made from the postcondition, and variants made from the
//! guard. It must not know how they are checked.

use crate::conditions::Condition;
use crate::judgement::call;
use crate::loops::{Invariant, View, measures};
use crate::names::{constant, rules};
use crate::states::simplifier;
use peri_hol::arith::{Numbers, Relation, Sort};
use peri_hol::logic::*;
use peri_hol::simp::{Simp, Simplifier};
use peri_hol::{Knowledge, Result};
use peri_kernel::{Kind, Subst, Term};

/// No guess is made from a larger postcondition, and none is larger than a tenth of it.
const MAX_SIZE: u32 = 3_000;
const MAX_GUESSES: usize = 24;

pub struct Guesser<'k> {
    knowledge: &'k Knowledge,
    numbers: Numbers,
    simplifier: Simplifier<'k>,
}

/// A comparison in the guard, which the loop must make false.
struct Bound {
    below: Term,
    above: Term,
    is_strict: bool,
}

impl<'k> Guesser<'k> {
    pub fn new(knowledge: &'k Knowledge) -> Result<Guesser<'k>> {
        let mut how = Simp::relational();
        how.sets.push(rules::condition_marks);
        Ok(Guesser { knowledge, numbers: Numbers::of(knowledge)?, simplifier: simplifier(knowledge, &how) })
    }

    fn conjuncts_at(&mut self, predicate: &Term, view: &View) -> Result<Vec<Term>> {
        let value =
            self.simplifier.normal_form(&call(self.knowledge, constant::eval, &[predicate, &view.explicit])?)?;
        Ok(conjunct_terms(&value).into_iter().cloned().collect())
    }

    fn bounds(&mut self, view: &View) -> Result<Vec<Bound>> {
        let mut bounds = Vec::new();
        for atom in view.guard.as_ref().map_or(Ok(Vec::new()), |guard| self.conjuncts_at(guard, view))? {
            let Some(it) = self.numbers.comparison(as_not(&atom).unwrap_or(&atom)) else { continue };
            let (below, above, is_strict) =
                (it.left.clone(), it.right.clone(), !matches!(it.relation, Relation::AtMost));
            if matches!(it.relation, Relation::Equal) {
                bounds.push(Bound { below: above.clone(), above: below.clone(), is_strict });
            }
            bounds.push(Bound { below, above, is_strict });
        }
        Ok(bounds)
    }

    /// The named operator on naturals, or its twin on integers. Nothing for other types.
    fn operation(&self, names: [&'static str; 2], left: &Term, right: &Term) -> Option<Term> {
        let sort = self.numbers.sort(left.ty()).filter(|_| left.ty() == right.ty())?;
        let name = [Sort::Nat, Sort::Int].into_iter().zip(names).find(|(own, _)| *own == sort)?.1;
        self.numbers.call(name, &[left, right]).ok()
    }

    /// Formulas in the arguments of the loop. `entry` is a condition under which it is entered, `pre` is the
    /// precondition of the whole program, and `no_unknowns` takes the unknowns of later loops out of the postcondition.
    pub fn invariants(
        &mut self,
        of: &Invariant,
        entry: &Condition,
        pre: &Term,
        no_unknowns: &Subst,
    ) -> Result<Vec<Term>> {
        let view = &of.view;
        let changes = |term: &Term| view.changing.iter().any(|x| term.has_free(x));
        let mut aims = if of.post.size() <= MAX_SIZE {
            self.conjuncts_at(&of.post.subst(no_unknowns)?, view)?
        } else {
            Vec::new()
        };
        aims.retain(|aim| aim.size() <= MAX_SIZE / 10);
        let (bounds, mut guesses) = (self.bounds(view)?, Vec::new());
        for aim in &aims {
            guesses.push(aim.clone());
            bounds.iter().try_for_each(|bound| self.so_far(aim, bound, view).map(|found| guesses.extend(found)))?;
            guesses.extend(self.still_to_come(aim, view, entry)?);
        }
        if pre.ty() == of.post.ty() {
            guesses.extend(self.conjuncts_at(pre, view)?);
        }
        let is_inner = |x: &Term| as_var(x).is_some_and(|name| name.as_str().starts_with('%'));
        let mut distinct = Vec::new();
        for guess in guesses {
            let guess = self.simplifier.normal_form(&guess)?;
            let is_useful = changes(&guess) && !free_vars(&guess).iter().any(is_inner) && !distinct.contains(&guess);
            distinct.extend(is_useful.then_some(guess));
        }
        distinct.truncate(MAX_GUESSES);
        Ok(distinct)
    }

    /// The aim, for as far as the counter of a bound has come.
    fn so_far(&self, aim: &Term, bound: &Bound, view: &View) -> Result<Vec<Term>> {
        let is_rising = view.changing.iter().any(|x| bound.below.has_free(x));
        let (counter, limit) = if is_rising { (&bound.below, &bound.above) } else { (&bound.above, &bound.below) };
        let mut guesses = Vec::new();
        if self.numbers.as_number(limit).is_none() {
            let one = self.numbers.sort(counter.ty()).map(|sort| self.numbers.numeral(sort, &1.into())).transpose()?;
            let back = if is_rising { [constant::sub, constant::int_sub] } else { [constant::add, constant::int_add] };
            let last = one.filter(|_| !bound.is_strict).and_then(|one| self.operation(back, counter, &one));
            guesses.push(replaced(aim, limit, last.as_ref().unwrap_or(counter))?);
        }
        if let Some(predicate) = as_forall(aim).filter(|_| guesses.iter().all(|guess| guess == aim)) {
            let index = fresh_argument(predicate, &[counter])?;
            let passed = match is_rising {
                true => self.operation([constant::lt, constant::int_lt], &index, counter),
                false => self.operation([constant::le, constant::int_le], counter, &index),
            };
            let within = |passed| mk_forall(&index, &mk_imp(&passed, &body_at(predicate, &index)?)?);
            guesses.extend(passed.map(within).transpose()?);
        }
        Ok(guesses)
    }

    /// For an aim `result = f(first values)`: that `f(present values)` is what is still to come.
    fn still_to_come(&self, aim: &Term, view: &View, entry: &Condition) -> Result<Vec<Term>> {
        let Some((result, wanted)) = aim.as_equation() else { return Ok(Vec::new()) };
        let first_value = |value: &Term| {
            let given = entry.premises.iter().find_map(|it| it.as_equation().filter(|(x, _)| *x == value));
            given.map_or(value, |(_, first)| first).clone()
        };
        let (mut now, mut done) = (wanted.clone(), wanted.clone());
        for (formal, value) in view.formals.iter().zip(arguments(&entry.claim)) {
            let first = first_value(value);
            if view.changing.contains(formal) && as_var(&first).is_some() {
                now = replaced(&now, &first, formal)?;
                let used = self.operation([constant::sub, constant::int_sub], &first, formal);
                done = replaced(&done, &first, used.as_ref().unwrap_or(&first))?;
            }
        }
        if now == *wanted {
            return Ok(Vec::new());
        }
        let joined = [[constant::add, constant::int_add], [constant::mul, constant::int_mul]];
        let appended = [[result, &now], [&now, result]].map(|both| call(self.knowledge, constant::append, &both).ok());
        let wholes = joined
            .into_iter()
            .filter_map(|names| self.operation(names, result, &now))
            .chain(appended.into_iter().flatten())
            .chain([now.clone()]);
        wholes.map(|whole| mk_eq(&whole, wanted)).chain([mk_eq(result, &done)]).collect()
    }

    /// Integers in the arguments of the loop.
    pub fn variants(&mut self, view: &View) -> Result<Vec<Term>> {
        let mut guesses = Vec::new();
        for Bound { below, above, .. } in self.bounds(view)? {
            if let [Some(below), Some(above)] = [measures(self.knowledge, &below)?, measures(self.knowledge, &above)?] {
                guesses.push(
                    self.simplifier.normal_form(&self.numbers.call(constant::int_sub, &[&above[0], &below[0]])?)?,
                );
            }
        }
        for variable in &view.changing {
            guesses.extend(measures(self.knowledge, variable)?.into_iter().flatten());
        }
        Ok(guesses)
    }
}

/// `term`, with `new` for each occurrence of `old`. Neither has loose bound variables.
fn replaced(term: &Term, old: &Term, new: &Term) -> Result<Term> {
    Ok(match term.kind() {
        _ if term == old => new.clone(),
        Kind::App(function, argument) => Term::app(&replaced(function, old, new)?, &replaced(argument, old, new)?)?,
        Kind::Abs(..) => {
            let x = fresh_argument(term, &[old, new])?;
            Term::lambda(&x, &replaced(&term.open(&x)?, old, new)?)?
        }
        _ => term.clone(),
    })
}
