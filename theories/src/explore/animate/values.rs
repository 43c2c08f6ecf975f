//! Computing with values of which some are not known. It must not know actions.

use peri_kernel::{Kind, Name, Subst, Term, Type};
use peri_tactics::auto::search_goal;
use peri_tactics::logic::*;
use peri_tactics::search::Effort;
use peri_tactics::simp::{Simp, Simplifier};
use peri_tactics::{Goal, Knowledge, Result, limits};
use rustc_hash::FxHashSet;

pub(super) struct Values<'k> {
    pub knowledge: &'k Knowledge,
    simplifier: Simplifier<'k>,
    /// The names of the unknowns so far.
    taken: FxHashSet<Name>,
}

/// Values for some unknowns, and the conditions that are left.
pub(super) struct Solution {
    values: Vec<(Term, Term)>,
    pub conditions: Vec<Term>,
}

impl Solution {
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
        Values { knowledge, simplifier: how.simplifier(knowledge), taken }
    }

    pub fn is(&self, term: &Term, name: &str) -> bool {
        self.knowledge.signature.has_head(term, name)
    }

    /// A new unknown. For a tuple or a record, one for each of its parts.
    pub fn unknown(&mut self, hints: &mut dyn Iterator<Item = Name>, ty: Type) -> Result<Term> {
        let (signature, op) = (&self.knowledge.signature, as_type_app(ty).map(|(op, _)| op));
        let record = op.and_then(|op| signature.record(op));
        let datatype = op.filter(|op| record.is_some() || signature.is_original_type(*op, "pair"));
        let Some(constructor) = datatype.and_then(|op| self.knowledge.datatype(op)?.constructors.first()) else {
            let hint = hints.next().filter(|hint| hint.as_str().starts_with(char::is_alphabetic)).unwrap_or("v".into());
            let name = name_variants(hint).find(|name| signature.fields(*name).is_empty() && self.taken.insert(*name));
            return Ok(Term::var(name.unwrap_or(hint), ty));
        };
        let mut types = Vec::new();
        split_function(constructor.ty()).1.matches(ty, &mut types);
        let mut value = Term::constant(*constructor, constructor.ty().subst(&types))?;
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
                Kind::App(_, inner) if self.is(rest, "uncurry") => inner,
                Kind::Abs(hint, body) => {
                    hints.push(*hint);
                    body
                }
                _ => break,
            };
        }
        self.unknown(&mut hints.into_iter(), function.ty().as_fun().map_or(function.ty(), |(domain, _)| domain))
    }

    pub fn simplified(&mut self, term: &Term) -> Result<Term> {
        self.simplifier.normal_form(term)
    }

    /// Simplified, and with one maplet for each key of a partial function.
    pub fn value(&mut self, term: &Term) -> Result<Term> {
        let simplified = self.simplified(term)?;
        self.without_old_maplets(&simplified)
    }

    fn without_old_maplets(&self, term: &Term) -> Result<Term> {
        let parts =
            arguments(term).into_iter().map(|part| self.without_old_maplets(part)).collect::<Result<Vec<_>>>()?;
        if let (true, [earlier, key, value]) = (self.is(term, "update"), &parts[..])
            && let Some(overwritten) = self.overwritten(earlier, key, value)?
        {
            return Ok(overwritten);
        }
        Ok(apply(head(term), &parts)?)
    }

    /// `map` with `value` in place of the one that it shows for `key`.
    fn overwritten(&self, map: &Term, key: &Term, value: &Term) -> Result<Option<Term>> {
        let (true, &[earlier, other, old]) = (self.is(map, "update"), &arguments(map)[..]) else { return Ok(None) };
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
    pub fn solve(&mut self, conditions: &[Term], wanted: &[Term]) -> Result<Vec<Solution>> {
        limits::tick()?;
        let formula = self.simplified(&mk_conjs(conditions)?)?;
        let mut parts: Vec<Term> = Vec::new();
        for part in conjunct_terms(&formula) {
            parts.extend((!is_true(part) && !parts.contains(part)).then(|| part.clone()));
        }
        if let Some(value) = parts.iter().find_map(|part| fixed_by(part, wanted)) {
            let mut solutions = self.solve(&[replaced(&formula, &value)?], wanted)?;
            solutions.iter_mut().for_each(|solution| solution.values.insert(0, value.clone()));
            return Ok(solutions);
        }
        let Some(position) = parts.iter().position(|part| may_fix(part, wanted)) else {
            let denial = Goal::new(mk_not(&formula)?);
            let is_impossible = is_false(&formula)
                || (!parts.is_empty() && search_goal(self.knowledge, &[], Effort::Low, &denial)?.is_some());
            return Ok(if is_impossible {
                Vec::new()
            } else {
                vec![Solution { values: Vec::new(), conditions: parts }]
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

    /// [`Values::solve`], for all the unknowns in the conditions.
    pub fn solve_all(&mut self, conditions: &[Term]) -> Result<Vec<Solution>> {
        self.solve(conditions, &conditions.iter().flat_map(free_vars).collect::<Vec<_>>())
    }
}
