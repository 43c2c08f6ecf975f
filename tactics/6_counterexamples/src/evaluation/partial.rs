//! Computing with terms in which some values are not known, and must stay as variables that a user can read.
//!
//! What is closed goes to the evaluator. What mentions an unknown is only rewritten, by `simp`.
//! It must not know actions.

use super::finder::Finder;
use super::unknowns::{contains, record_constructor};
use crate::names::{constant, types};
use peri_budgets::limits;
use peri_hol::auto::search_goal;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::simp::{Simp, Simplifier};
use peri_hol::{Goal, Knowledge, Result};
use peri_kernel::{Kind, Name, Subst, Term, Type};
use rustc_hash::FxHashSet;

pub struct Values<'k> {
    pub knowledge: &'k Knowledge,
    finder: Finder<'k>,
    simplifier: Simplifier<'k>,
    /// The names of the unknowns so far.
    taken: FxHashSet<Name>,
}

/// Values for some unknowns, and the conditions that are left.
pub struct Alternative {
    values: Vec<(Term, Term)>,
    pub conditions: Vec<Term>,
}

impl Alternative {
    pub fn apply(&self, term: &Term) -> peri_kernel::Result<Term> {
        self.values.iter().try_fold(term.clone(), |term, value| replaced(&term, value))
    }
}

fn replaced(term: &Term, value: &(Term, Term)) -> peri_kernel::Result<Term> {
    term.subst(&Subst { types: Vec::new(), terms: vec![value.clone()] })
}

/// The unknown that `condition` fixes, with its value.
fn fixed_by(condition: &Term, wanted: &[Term]) -> Option<(Term, Term)> {
    let pairs = match (condition.as_equation(), as_not(condition)) {
        (Some((left, right)), _) => vec![(left.clone(), right.clone()), (right.clone(), left.clone())],
        (_, Some(denied)) => vec![(denied.clone(), mk_false())],
        _ => vec![(condition.clone(), mk_true())],
    };
    pairs.into_iter().find(|(unknown, value)| wanted.contains(unknown) && !value.has_free(unknown))
}

/// Whether taking `condition` apart leads to the value of an unknown.
fn may_fix(condition: &Term, wanted: &[Term]) -> bool {
    match (as_conj(condition).or(as_disj(condition)), as_exists(condition).map(Term::kind)) {
        (Some((left, right)), _) => may_fix(left, wanted) || may_fix(right, wanted),
        (_, Some(Kind::Abs(_, body))) => may_fix(body, wanted),
        _ => fixed_by(condition, wanted).is_some(),
    }
}

impl<'k> Values<'k> {
    /// For computing with `terms`, whose own functions it unfolds.
    pub fn new(knowledge: &'k Knowledge, terms: &[&Term]) -> Values<'k> {
        let how = Simp { added: knowledge.transparent_functions(terms), ..Simp::relational() };
        let taken = terms.iter().flat_map(|term| free_vars(term)).filter_map(|x| as_var(&x)).collect();
        Values { knowledge, finder: Finder::new(knowledge, Effort::Low), simplifier: how.simplifier(knowledge), taken }
    }

    fn is(&self, term: &Term, name: &str) -> bool {
        self.knowledge.signature.has_head(term, name)
    }

    /// A new unknown. For a tuple or a record, one for each of its parts.
    pub fn unknown(&mut self, hints: &mut dyn Iterator<Item = Name>, ty: Type) -> Result<Term> {
        let signature = &self.knowledge.signature;
        let Some(mut value) = record_constructor(self.knowledge, ty) else {
            let hint = hints.next().filter(|hint| hint.as_str().starts_with(char::is_alphabetic)).unwrap_or("v".into());
            let name = name_variants(hint).find(|name| signature.fields(*name).is_empty() && self.taken.insert(*name));
            return Ok(Term::var(name.unwrap_or(hint), ty));
        };
        let record = as_type_app(ty).and_then(|(op, _)| signature.record(op));
        let mut fields =
            record.into_iter().flat_map(|record| &record.fields).map(|field| Name::new(&format!("{}0", field.name())));
        while let Some((part, _)) = value.ty().as_fun() {
            let part = if record.is_some() {
                self.unknown(&mut fields.next().into_iter(), part)
            } else {
                self.unknown(hints, part)
            };
            value = Term::app(&value, &part?)?;
        }
        Ok(value)
    }

    /// An unknown argument for `function`, named as its pattern is.
    pub fn argument(&mut self, function: &Term) -> Result<Term> {
        let (mut hints, mut rest) = (Vec::new(), function);
        loop {
            rest = match rest.kind() {
                Kind::App(_, inner) if self.is(rest, constant::uncurry) => inner,
                Kind::Abs(hint, body) => {
                    hints.push(*hint);
                    body
                }
                _ => break,
            };
        }
        self.unknown(&mut hints.into_iter(), function.ty().as_fun().map_or(function.ty(), |(domain, _)| domain))
    }

    /// The term, with as much of it computed as can be.
    pub fn value(&mut self, term: &Term) -> Result<Term> {
        if let Some(value) = self.evaluated(term)? {
            return Ok(value);
        }
        let simplified = self.simplifier.normal_form(term)?;
        self.with_parts_evaluated(&simplified)
    }

    /// The members of a finite set, if it is closed.
    pub fn elements(&mut self, set: &Term) -> Result<Option<Vec<Term>>> {
        let Some(listing) = self.finder.certain_value(set)?.filter(|_| set.free_mask() == 0) else { return Ok(None) };
        let (mut elements, mut rest) = (Vec::new(), &listing);
        while let (true, &[element, others]) = (self.is(rest, constant::insert), &arguments(rest)[..]) {
            elements.push(element.clone());
            rest = others;
        }
        Ok(self.is(rest, constant::empty).then_some(elements))
    }

    /// The value of a closed term, if it is certain and can be written out as data.
    fn evaluated(&mut self, term: &Term) -> Result<Option<Term>> {
        let signature = &self.knowledge.signature;
        let is_code = |ty: Type| ty.as_fun().is_some() || signature.type_arguments(ty, types::expr).is_some();
        if term.free_mask() != 0 || contains(term.ty(), &is_code) {
            return Ok(None);
        }
        let is_formula = |part: &Term| matches!(part.kind(), Kind::Abs(..));
        // An interval is better read by its ends.
        let is_interval =
            |part: &Term| [constant::interval, constant::int_interval].iter().any(|it| signature.has_head(part, it));
        let is_set = |ty| signature.type_arguments(ty, types::set).is_some();
        if contains(term.ty(), &is_set) && any_part(term, is_interval) {
            return Ok(None);
        }
        Ok(self.finder.certain_value(term)?.filter(|value| !any_part(value, is_formula)))
    }

    /// Also leaves one maplet for each key of a partial function that is not closed.
    fn with_parts_evaluated(&mut self, term: &Term) -> Result<Term> {
        limits::tick()?;
        if let Some(value) = self.evaluated(term)? {
            return Ok(value);
        }
        let parts =
            arguments(term).into_iter().map(|part| self.with_parts_evaluated(part)).collect::<Result<Vec<_>>>()?;
        if let (true, [earlier, key, value]) = (self.is(term, constant::update), &parts[..])
            && let Some(overwritten) = self.overwritten(earlier, key, value)?
        {
            return Ok(overwritten);
        }
        Ok(apply(head(term), &parts)?)
    }

    /// `map` with `value` in place of the one that it shows for `key`.
    fn overwritten(&self, map: &Term, key: &Term, value: &Term) -> Result<Option<Term>> {
        let (true, &[earlier, other, old]) = (self.is(map, constant::update), &arguments(map)[..]) else {
            return Ok(None);
        };
        let signature = &self.knowledge.signature;
        let is_literal = |key: &Term| {
            signature.as_nat_numeral(key).is_some()
                || signature.as_int_numeral(key).is_some()
                || as_constant(key).is_some_and(|constant| self.knowledge.is_constructor(constant))
        };
        Ok(match other {
            _ if other == key => Some(apply(head(map), [earlier, key, value])?),
            _ if is_literal(other) && is_literal(key) => self
                .overwritten(earlier, key, value)?
                .map(|earlier| apply(head(map), [&earlier, other, old]))
                .transpose()?,
            _ => None,
        })
    }

    /// The ways in which all `conditions` may hold, with values for as many of `wanted` as they fix.
    pub fn solve(&mut self, conditions: &[Term], wanted: &[Term]) -> Result<Vec<Alternative>> {
        limits::tick()?;
        let Some(given) = self.undecided(conditions.iter().collect())? else { return Ok(Vec::new()) };
        let simplified = self.simplifier.normal_form(&mk_conjs(&given)?)?;
        let Some(parts) = self.undecided(conjunct_terms(&simplified))? else { return Ok(Vec::new()) };
        let formula = mk_conjs(&parts)?;
        if let Some(value) = parts.iter().find_map(|part| fixed_by(part, wanted)) {
            let mut solutions = self.solve(&[replaced(&formula, &value)?], wanted)?;
            solutions.iter_mut().for_each(|solution| solution.values.insert(0, value.clone()));
            return Ok(solutions);
        }
        let Some(position) = parts.iter().position(|part| may_fix(part, wanted)) else {
            let denial = Goal::new(mk_not(&formula)?);
            let is_impossible = !parts.is_empty() && search_goal(self.knowledge, &[], Effort::Low, &denial)?.is_some();
            return Ok(if is_impossible {
                Vec::new()
            } else {
                vec![Alternative { values: Vec::new(), conditions: parts }]
            });
        };
        let with = |part: &Term| [&parts[..position], std::slice::from_ref(part), &parts[position + 1..]].concat();
        if let Some((left, right)) = as_disj(&parts[position]) {
            return Ok(self.solve(&with(left), wanted)?.into_iter().chain(self.solve(&with(right), wanted)?).collect());
        }
        let Some(function) = as_exists(&parts[position]) else { return Ok(Vec::new()) };
        let witness = self.argument(function)?;
        self.solve(&with(&body_at(function, &witness)?), &[wanted, &free_vars(&witness)].concat())
    }

    /// The conditions that the evaluator leaves open, each once. Nothing if one is false.
    fn undecided(&mut self, conditions: Vec<&Term>) -> Result<Option<Vec<Term>>> {
        let mut open = Vec::new();
        for condition in conditions {
            match self.evaluated(condition)? {
                Some(value) if is_false(&value) => return Ok(None),
                Some(_) => {}
                None => open.extend((!open.contains(condition)).then(|| condition.clone())),
            }
        }
        Ok(Some(open))
    }

    /// [`Values::solve`], for all the unknowns in the conditions.
    pub fn solve_all(&mut self, conditions: &[Term]) -> Result<Vec<Alternative>> {
        self.solve(conditions, &conditions.iter().flat_map(free_vars).collect::<Vec<_>>())
    }
}
