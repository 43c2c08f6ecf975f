//! Formulas of the solver as terms that a person would write. It must not know where they come from.

use crate::grid::Grid;
use crate::names::constant;
use crate::problem::Value;
use crate::sorts::values;
use crate::write_reals::RealWriter;
use num_bigint::BigInt;
use peri_hol::arith::real::{Rational, Reals};
use peri_hol::arith::{Numbers, Sort};
use peri_hol::logic::*;
use peri_hol::{Error, Knowledge, Result};
use peri_kernel::{Term, Type};
use peri_synthesis::{Formula, Int, Linear, Var};

pub struct Writer<'w> {
    pub numbers: &'w Numbers,
    pub grid: Option<&'w Grid>,
    /// What each variable stands for.
    pub terms: &'w [Term],
}

impl Writer<'_> {
    pub fn conjunction(&self, parts: &[Formula]) -> Result<Term> {
        let parts = Formula::all(parts.iter().map(|part| self.without_ranges(part)));
        mk_conjs(&parts.conjuncts().iter().map(|part| self.formula(part)).collect::<Result<Vec<_>>>()?)
    }

    /// Without the atoms that the types of their variables decide.
    fn without_ranges(&self, formula: &Formula) -> Formula {
        let count = |x: Var| values(&self.numbers.knowledge, self.terms[x].ty()).map(|values| values.len());
        match (formula, formula.form().map(|form| &form.terms[..])) {
            (Formula::All(parts), _) => Formula::all(parts.iter().map(|part| self.without_ranges(part))),
            (Formula::Any(parts), _) => Formula::any(parts.iter().map(|part| self.without_ranges(part))),
            (_, Some(&[(x, _)])) if count(x).is_some() => {
                let holds =
                    Vec::from_iter((0..).take(count(x).unwrap_or(0)).map(|value| formula.holds(&vec![value; x + 1])));
                if holds.iter().all(|it| *it == holds[0]) { Formula::truth(holds[0]) } else { formula.clone() }
            }
            (Formula::NonNegative(form), Some(terms))
                if self.sort(form) == Sort::Nat && terms.iter().all(|(_, c)| (*c > 0) == (form.constant >= 0)) =>
            {
                Formula::truth(form.constant >= 0)
            }
            _ => formula.clone(),
        }
    }

    /// A disjunction is written as an implication, since its first parts are mostly the conditions of a phase.
    pub fn formula(&self, formula: &Formula) -> Result<Term> {
        match formula {
            Formula::All(parts) => self.conjunction(parts),
            Formula::Any(parts) => match parts.split_last() {
                None => Ok(mk_false()),
                Some((last, others)) => {
                    let conditions = Formula::all(others.iter().map(Formula::negated));
                    mk_imp(&self.formula(&conditions)?, &self.formula(last)?)
                }
            },
            atom => self.atom(atom),
        }
    }

    fn sort(&self, form: &Linear) -> Sort {
        let is_natural = |x: Var| self.numbers.sort(self.terms[x].ty()) == Some(Sort::Nat);
        if form.vars().all(is_natural) { Sort::Nat } else { Sort::Int }
    }

    /// If the form mentions a real.
    fn for_reals(&self, form: &Linear) -> Option<RealWriter<'_>> {
        let grid = self.grid.filter(|grid| form.vars().any(|x| grid.reals.is_real(self.terms[x].ty())))?;
        Some(RealWriter { grid, terms: self.terms })
    }

    /// An integer that falls where the form does.
    pub fn rank(&self, form: &Linear) -> Result<Term> {
        self.for_reals(form).map_or_else(|| self.sum(Sort::Int, form), |reals| reals.rank(form))
    }

    fn sum(&self, sort: Sort, form: &Linear) -> Result<Term> {
        let term = |x: Var| {
            if sort == Sort::Int { self.numbers.as_integer(&self.terms[x]) } else { Ok(self.terms[x].clone()) }
        };
        let terms = form.terms.iter().map(|&(x, c)| Ok((term(x)?, BigInt::from(c)))).collect::<Result<Vec<_>>>()?;
        self.numbers.sum(sort, &terms, &form.constant.into())
    }

    /// Two sums whose difference is the form, without a minus if that can be.
    fn sides(&self, form: &Linear) -> Result<[Term; 2]> {
        let part = |sign: Int| {
            let terms = form.terms.iter().map(|&(x, c)| (x, c * sign)).filter(|(_, c)| *c > 0).collect();
            Linear { terms, constant: (form.constant * sign).max(0) }
        };
        let (sort, mut sides) = (self.sort(form), [part(1), part(-1)]);
        if let Some(bare) = sides.iter().position(|side| side.terms.is_empty()).filter(|_| sort == Sort::Int) {
            sides[bare].constant -= std::mem::take(&mut sides[1 - bare].constant);
        }
        Ok([self.sum(sort, &sides[0])?, self.sum(sort, &sides[1])?])
    }

    fn atom(&self, atom: &Formula) -> Result<Term> {
        let Some(form) = atom.form() else { return self.formula(atom) };
        let is_number = |ty| self.numbers.sort(ty).is_some() || self.grid.is_some_and(|grid| grid.reals.is_real(ty));
        if let Some(x) = form.vars().find(|x| !is_number(self.terms[*x].ty())) {
            return self.about_data(atom, form, x);
        }
        match (self.for_reals(form), atom) {
            (Some(reals), Formula::NonNegative(_)) => return reals.non_negative(form),
            (Some(reals), Formula::Zero(_)) => return reals.zero(form),
            (Some(reals), Formula::Multiple(modulus, _)) => return reals.multiple(*modulus, form),
            _ => {}
        }
        let sort = self.sort(form);
        match atom {
            Formula::NonNegative(_) => {
                let is_strict = form.constant == -1;
                let [larger, smaller] = self.sides(&form.shifted(is_strict.into()))?;
                let names = if is_strict { [constant::lt, constant::int_lt] } else { [constant::le, constant::int_le] };
                self.numbers.call(sort.pick(names[0], names[1]), &[&smaller, &larger])
            }
            Formula::Zero(_) => self.sides(form).and_then(|[left, right]| mk_eq(&left, &right)),
            Formula::Multiple(modulus, _) => {
                let positive = |c: Int| if sort == Sort::Nat { c.rem_euclid(*modulus) } else { c };
                let dividend =
                    Linear { terms: form.terms.iter().map(|&(x, c)| (x, positive(c))).collect(), constant: 0 };
                let number = |value: Int| self.numbers.numeral(sort, &value.into());
                let operands = [&self.sum(sort, &dividend)?, &number(*modulus)?];
                let remainder = self.numbers.call(sort.pick(constant::modulo, constant::int_mod), &operands)?;
                mk_eq(&remainder, &number((-form.constant).rem_euclid(*modulus))?)
            }
            _ => mk_not(&self.atom(&atom.negated())?),
        }
    }

    /// An equation between two data, or else a case for each value of `x`.
    fn about_data(&self, atom: &Formula, form: &Linear, x: Var) -> Result<Term> {
        let subject = &self.terms[x];
        if let (Formula::Zero(_) | Formula::NonZero(_), &[(a, 1), (b, -1)], 0) = (atom, &form.terms[..], form.constant)
            && let Ok(same) = mk_eq(&self.terms[a], &self.terms[b])
        {
            return if matches!(atom, Formula::Zero(_)) { Ok(same) } else { mk_not(&same) };
        }
        let values = values(&self.numbers.knowledge, subject.ty());
        let values = values.ok_or_else(|| Error::shape("a number, or a value of an enumeration", subject))?;
        let is = |value: &Term| match value {
            _ if is_true(value) => Ok(subject.clone()),
            _ if is_false(value) => mk_not(subject),
            _ => mk_eq(subject, value),
        };
        let rest_at =
            |position: Int| atom.at(&Vec::from_iter((0..x).map(Linear::var).chain([Linear::number(position)])));
        let (possible, impossible): (Vec<_>, Vec<_>) =
            values.iter().zip((0..).map(rest_at)).partition(|(_, rest)| rest.as_truth() != Some(false));
        if let ([(excluded, _)], true) = (&impossible[..], form.terms.len() == 1 && possible.len() > 1) {
            return mk_not(&is(excluded)?);
        }
        let case = |(value, rest): &(&Term, Formula)| match rest.as_truth() {
            Some(_) => is(value),
            None => mk_conj(&is(value)?, &self.formula(rest)?),
        };
        mk_disjs(&possible.iter().map(case).collect::<Result<Vec<_>>>()?)
    }
}

impl Value {
    /// Its term of that type, after so many rounds.
    pub fn after(self, knowledge: &Knowledge, ty: Type, rounds: Int) -> Result<Term> {
        let (numbers, value) = (Numbers::of(knowledge)?, BigInt::from(self.change) * rounds + self.first);
        if let Some(sort) = numbers.sort(ty) {
            return numbers.numeral(sort, &value);
        } else if let Some(reals) = Reals::of(&numbers).filter(|reals| reals.is_real(ty)) {
            return reals.numeral(&Rational::new(value, self.scale.into()));
        }
        let found = values(knowledge, ty).zip(usize::try_from(value).ok()).and_then(|(all, at)| all.get(at).cloned());
        found.ok_or_else(|| Error::shape("a value of an enumeration", &Term::var("value", ty)))
    }

    /// Likewise after a number of `rounds` that is a term of type `nat`.
    pub fn after_term(self, knowledge: &Knowledge, ty: Type, rounds: &Term) -> Result<Term> {
        let numbers = &Numbers::of(knowledge)?;
        if let Some(reals) = Reals::of(numbers).filter(|reals| reals.is_real(ty) && self.change != 0) {
            let [first, change] = [self.first, self.change].map(|units| Rational::new(units.into(), self.scale.into()));
            return reals.ring.weighted_sum(Sort::Int, &[(reals.as_real(rounds)?, change)], &first);
        }
        let Some(sort) = numbers.sort(ty).filter(|_| self.change != 0) else { return self.after(knowledge, ty, 0) };
        let writer = Writer { numbers, grid: None, terms: std::slice::from_ref(rounds) };
        writer.sum(sort, &Linear::var(0).scaled(self.change).shifted(self.first))
    }
}
