//! Proves the lemmas that a refutation by completion rests on, each once. It must not know how they were found.

use super::encode::Encoding;
use crate::logic::*;
use crate::search::clausal::Problem;
use crate::{Error, Result};
use peri_budgets::limits::tick;
use peri_kernel::{Subst, Term, Thm, Type};
use peri_solvers::completion::{self, Cell, FIRST_SYMBOL, Lemma, arguments};
use peri_solvers::first_order::bank::{Bank, FALSE, Id, Symbol, TRUE};
use peri_solvers::first_order::saturate::matches;
use rustc_hash::FxHashMap;

/// A lemma's theorem, with its two sides.
struct Proved {
    thm: Thm,
    sides: [Id; 2],
}

/// `false`, from the last lemma.
pub(super) fn refutation(problem: &mut Problem, encoding: &Encoding, lemmas: &[Lemma]) -> Result<Thm> {
    let last = lemmas.len() - 1;
    let mut is_needed = Vec::from_iter((0..=last).map(|number| number == last));
    for (number, lemma) in lemmas.iter().enumerate().rev() {
        if is_needed[number] {
            lemma.steps.iter().for_each(|step| is_needed[step.lemma] = true);
        }
    }
    let mut proved = FxHashMap::default();
    for (number, lemma) in lemmas.iter().enumerate().filter(|(number, _)| is_needed[*number]) {
        let ty = lemma
            .terms
            .iter()
            .find_map(|term| sample(encoding, term[0]))
            .map_or(Type::bool(), |it| problem.bank.ty(it));
        let terms = Vec::from_iter(lemma.terms.iter().map(|term| read(&mut problem.bank, encoding, term, ty)));
        let mut thm = match lemma.steps.is_empty() {
            true => encoding.prove(problem, number)?,
            false => Thm::refl(&problem.bank.term(terms[0])?)?,
        };
        for (step, pair) in lemma.steps.iter().zip(terms.windows(2)) {
            tick()?;
            thm = thm.trans(&rewrite(&mut problem.bank, &proved[&step.lemma], [pair[0], pair[1]], step.position)?)?;
        }
        proved.insert(number, Proved { thm, sides: [terms[0], terms[terms.len() - 1]] });
    }
    let Proved { thm, sides } = &proved[&last];
    eqt_elim(&if sides[0] == FALSE { thm.clone() } else { thm.sym()? })
}

/// A term with the same symbol, unless that is a variable or stands for any value.
fn sample(encoding: &Encoding, cell: Cell) -> Option<Id> {
    match cell.head {
        completion::TRUE => Some(TRUE),
        completion::FALSE => Some(FALSE),
        head => encoding.samples.get(usize::try_from(head.checked_sub(FIRST_SYMBOL)?).ok()?).copied(),
    }
}

/// Completion has no types: each variable gets the one that its place asks for.
fn read(bank: &mut Bank, encoding: &Encoding, term: &[Cell], ty: Type) -> Id {
    let Some(sample) = sample(encoding, term[0]) else {
        return match term[0].as_variable() {
            Some(number) => bank.variable(number, ty),
            None => bank.anything(ty),
        };
    };
    let mut parts = arguments(term);
    bank.map_args(sample, |bank, old| parts.next().map_or(old, |part| read(bank, encoding, part, bank.ty(old))))
}

/// `⊢ before = after`, where they differ at this position by an instance of the lemma.
fn rewrite(bank: &mut Bank, lemma: &Proved, terms: [Id; 2], position: usize) -> Result<Thm> {
    let [old, new] = terms.map(|term| part(bank, term, position));
    let instance_for = |targets: [Id; 2]| {
        let mut found = Vec::new();
        lemma.sides.iter().zip(targets).all(|(side, target)| matches(bank, *side, target, &mut found)).then_some(found)
    };
    let (found, is_reversed) = match (instance_for([old, new]), instance_for([new, old])) {
        (Some(found), _) => (found, false),
        (_, Some(found)) => (found, true),
        _ => return Err(Error::shape("an instance of a lemma", &bank.term(old)?)),
    };
    let values = found.into_iter().map(|(variable, value)| Ok((bank.term(variable)?, bank.term(value)?)));
    let instance = lemma.thm.subst(&Subst { types: Vec::new(), terms: values.collect::<Result<_>>()? })?;
    let equation = if is_reversed { instance.sym()? } else { instance };
    if position == 0 {
        return Ok(equation);
    }
    let hole = Term::var("rewritten part", bank.ty(old));
    let filling = bank.make(Symbol::Head(hole.clone(), 0), &[], hole.ty());
    let around = with_part(bank, terms[0], position, filling);
    let applied = ap_term(&Term::lambda(&hole, &bank.term(around)?)?, &equation)?;
    let (left, right) = applied.sides()?;
    Ok(Thm::beta(left)?.sym()?.trans(&applied)?.trans(&Thm::beta(right)?)?)
}

/// The subterm at this position in prefix order.
fn part(bank: &Bank, term: Id, position: usize) -> Id {
    let mut start = 1;
    for argument in bank.args(term).iter().filter(|_| position > 0) {
        if position < start + bank.size(*argument) {
            return part(bank, *argument, position - start);
        }
        start += bank.size(*argument);
    }
    term
}

fn with_part(bank: &mut Bank, term: Id, position: usize, new: Id) -> Id {
    if position == 0 {
        return new;
    }
    let mut end = 1;
    bank.map_args(term, |bank, argument| {
        let start = end;
        end += bank.size(argument);
        if (start..end).contains(&position) { with_part(bank, argument, position - start, new) } else { argument }
    })
}
