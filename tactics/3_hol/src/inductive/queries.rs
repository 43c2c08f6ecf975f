//! A question to a predicate, some of whose arguments are known, and the answers so far.
//! It must not know how answers are found.

use super::monotone::{implies, sides};
use super::names::constant;
use crate::logic::*;
use crate::{Knowledge, Result};
use peri_kernel::{Term, Thm};

/// Arguments, with a numbered unknown in place of each that is not closed. A tuple is taken part by part.
#[derive(Clone, Default)]
pub struct Pattern {
    pub arguments: Vec<Term>,
    pub unknowns: Vec<Term>,
    /// What the unknowns stand for.
    values: Vec<Term>,
    /// Whether any part of the arguments is known.
    pub has_input: bool,
}

impl Pattern {
    pub fn of<'a>(knowledge: &Knowledge, arguments: impl IntoIterator<Item = &'a Term>) -> Result<Pattern> {
        let mut pattern = Pattern::default();
        for argument in arguments {
            let general = pattern.generalised(knowledge, argument)?;
            pattern.arguments.push(general);
        }
        Ok(pattern)
    }

    fn generalised(&mut self, knowledge: &Knowledge, term: &Term) -> Result<Term> {
        match arguments(term)[..] {
            _ if term.free_mask() == 0 => {
                self.has_input = true;
                Ok(term.clone())
            }
            [first, second] if knowledge.signature.has_head(term, constant::Pair) => {
                Ok(apply(head(term), &[self.generalised(knowledge, first)?, self.generalised(knowledge, second)?])?)
            }
            _ => {
                let unknown = Term::var(format!("%out{}", self.unknowns.len()).as_str(), term.ty());
                self.unknowns.push(unknown.clone());
                self.values.push(term.clone());
                Ok(unknown)
            }
        }
    }

    /// From a theorem about the pattern, gives the one about the arguments that it was made from.
    pub fn instance(&self, thm: &Thm) -> Result<Thm> {
        inst(thm, &Vec::from_iter(self.unknowns.iter().zip(&self.values)))
    }
}

pub struct Query {
    /// Its position among those that were declared together.
    pub predicate: usize,
    pub pattern: Pattern,
    /// `⊢ answers ⇒ atom`, where the answers are a disjunction of conditions on the unknowns.
    pub known: Thm,
    /// The queries that its rules last led to.
    pub uses: Vec<usize>,
    /// No answer is missing.
    pub is_final: bool,
    /// The last round in which it was asked.
    pub round: usize,
}

impl Query {
    pub fn new(predicate: usize, pattern: Pattern, atom: &Term) -> Result<Query> {
        let known = implies(&mk_false(), |absurd| ex_falso(absurd, atom))?;
        Ok(Query { predicate, pattern, known, uses: Vec::new(), is_final: false, round: 0 })
    }

    pub fn answers(&self) -> Result<&Term> {
        Ok(sides(&self.known)?.0)
    }

    /// Whether it holds whatever its unknowns are.
    pub fn holds(&self) -> Result<bool> {
        Ok(disjunct_terms(self.answers()?).into_iter().any(is_true))
    }

    /// Adds the cases of `⊢ cases ⇒ atom` to the answers, and says how many were new.
    pub fn learn(&mut self, found: &Thm) -> Result<usize> {
        let (cases, mut count) = (sides(found)?.0, 0);
        for case in disjunct_terms(cases).into_iter().rev() {
            let answers = self.answers()?;
            if disjunct_terms(answers).contains(&case) {
                continue;
            }
            let Some(some_case) = among(&Thm::assume(case)?, cases)? else { continue };
            let (new, old) = (mp(found, &some_case)?, undisch(&self.known)?);
            self.known = implies(&mk_disj(case, answers)?, |either| disj_cases(either, &new, &old))?;
            count += 1;
        }
        Ok(count)
    }

    /// Proves the answers from a disjunction, if each of its cases is one of them.
    pub fn covers(&self, cases: &Thm) -> Result<Option<Thm>> {
        let Some((left, right)) = as_disj(cases.concl()) else { return among(cases, self.answers()?) };
        let both = self.covers(&Thm::assume(left)?)?.zip(self.covers(&Thm::assume(right)?)?);
        both.map(|(left, right)| disj_cases(cases, &left, &right)).transpose()
    }
}

/// Proves a disjunction from one of its cases.
pub fn among(case: &Thm, disjunction: &Term) -> Result<Option<Thm>> {
    peri_budgets::limits::tick()?;
    match as_disj(disjunction) {
        _ if disjunction == case.concl() => Ok(Some(case.clone())),
        Some((left, right)) => match among(case, left)? {
            Some(thm) => disj1(&thm, right).map(Some),
            None => among(case, right)?.map(|thm| disj2(left, &thm)).transpose(),
        },
        None => Ok(None),
    }
}
