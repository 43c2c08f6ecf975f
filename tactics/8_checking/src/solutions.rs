//! Finding every value that meets a condition, with the proof that there is no other. It must not know actions.
//!
//! The condition is taken apart as a user would read it: an equation fixes an unknown, and bounds, a disjunction, the
//! constructors of a type or a superset give cases. What is left when nothing is unknown is evaluated.

use crate::evaluator::Evaluator;
use crate::finite_types::constructors;
use crate::laws::operand;
use crate::names::{constant, theorem, types};
use crate::obstacle::{Obstacle, Outcome};
use peri_budgets::limits;
use peri_hol::arith::{Numbers, Relation, Sort};
use peri_hol::logic::*;
use peri_kernel::{Term, Thm};
use rustc_hash::FxHashSet;

/// A set with more members than this is not written out.
pub const MAX_MEMBERS: usize = 1_000;
/// The limits on the cases that are tried, and on the steps that lead to one.
const MAX_CASES: usize = 50 * MAX_MEMBERS;
const MAX_DEPTH: usize = 200;

/// The search for the members of one set.
struct Search<'a, 'k> {
    data: &'a mut Evaluator<'k>,
    numbers: Numbers,
    /// A variable for the set of what is found. Each `value ∈ found` is a hypothesis until the end.
    found: Term,
    values: FxHashSet<Term>,
    unknowns: Vec<Term>,
    cases: usize,
    depth: usize,
}

/// The values, in no order, and `⊢ ∀ x • x ∈ set ⇒ x ∈ found` if each of them is in `found`, which is a variable.
pub struct Solutions {
    pub values: Vec<Term>,
    pub found: Term,
    pub complete: Thm,
}

impl Evaluator<'_> {
    pub fn solutions(&mut self, set: &Term) -> Outcome<Solutions> {
        let unlisted = || Obstacle::Expected("a choice or a composition over a finite set", set.clone());
        let Some(&[member]) = self.knowledge.signature.type_arguments(set.ty(), types::set) else {
            return Err(unlisted());
        };
        let (x, found) = (fresh_var("%x".into(), member, &[set]), fresh_var("%found".into(), set.ty(), &[set]));
        let (condition, numbers) = (self.member(&x, set)?, Numbers::of(self.knowledge)?);
        let (values, unknowns) = (FxHashSet::default(), vec![x.clone()]);
        let mut search = Search { data: self, numbers, found, values, unknowns, cases: 0, depth: 0 };
        let complete = generalize(&x, &search.cover(&condition, &x)?.ok_or_else(unlisted)?)?;
        Ok(Solutions { values: search.values.into_iter().collect(), found: search.found, complete })
    }
}

impl Search<'_, '_> {
    /// `⊢ condition ⇒ value ∈ found`, unless the values seem endless.
    fn cover(&mut self, condition: &Term, value: &Term) -> Outcome<Option<Thm>> {
        limits::tick()?;
        self.cases += 1;
        if self.cases > MAX_CASES || self.depth > MAX_DEPTH || self.values.len() > MAX_MEMBERS {
            return Ok(None);
        }
        self.depth += 1;
        let thm = self.conclude(&Thm::assume(condition)?, value)?;
        self.depth -= 1;
        Ok(thm.map(|thm| disch(condition, &thm)).transpose()?)
    }

    /// `⊢ value ∈ found`, from what is known.
    fn conclude(&mut self, known: &Thm, value: &Term) -> Outcome<Option<Thm>> {
        let (condition, parts) = (known.concl(), conjuncts(known)?);
        for part in &parts {
            if let Some(definition) = self.as_definition(part)? {
                return self.substituting(&definition, known, value);
            }
        }
        let is_open = |x: &&Term| condition.has_free(x) || value.has_free(x);
        let open = Vec::from_iter(self.unknowns.iter().filter(is_open).cloned());
        if open.is_empty() {
            return self.evaluated(known, value).map(Some);
        }
        let others = |at: usize| conj_all(&[&parts[..at], &parts[at + 1..]].concat());
        if let Some(at) = parts.iter().position(|part| as_exists(part.concl()).is_some()) {
            return self.choosing(&parts[at], &others(at)?, value);
        }
        for (at, part) in parts.iter().enumerate() {
            if let Some(cases) = self.subset_cases(part)? {
                return self.each_case(&cases, &others(at)?, value);
            }
        }
        let simpler = self.data.value(condition)?.eq_mp(known)?;
        if is_false(simpler.concl()) {
            return Ok(Some(ex_falso(&simpler, &self.data.member(value, &self.found)?)?));
        } else if simpler.concl() != condition {
            return self.given(&simpler, value);
        }
        for unknown in &open {
            if let Some(within) = self.within_bounds(unknown, known)? {
                return self.each_member(within, known, value);
            }
        }
        if let Some(at) = parts.iter().position(|part| as_disj(part.concl()).is_some()) {
            return self.each_case(&parts[at], &others(at)?, value);
        }
        for part in &parts {
            if let Some(bounded) = self.within_superset(part)? {
                return self.given(&conj(&bounded, known)?, value);
            }
        }
        let Some(cases) = self.cases_by_type(&open, condition)? else { return self.absurd(known, value) };
        self.each_case(&cases, known, value)
    }

    /// The same as [`Search::conclude`], with a hypothesis of its own for what is known.
    fn given(&mut self, known: &Thm, value: &Term) -> Outcome<Option<Thm>> {
        Ok(self.cover(known.concl(), value)?.map(|covered| mp(&covered, known)).transpose()?)
    }

    fn evaluated(&mut self, known: &Thm, value: &Term) -> Outcome<Thm> {
        let claim = self.data.member(value, &self.found)?;
        if !self.data.holds(known.concl())? {
            let denial = self.data.denial(known.concl())?;
            return Ok(ex_falso(&contradiction(&denial, known)?, &claim)?);
        }
        let normal = self.data.normal(value)?;
        self.values.insert(rhs(&normal)?.clone());
        let restated = ap_thm(&ap_term(head(&claim), &normal)?, &self.found)?;
        Ok(restated.sym()?.eq_mp(&Thm::assume(rhs(&restated)?)?)?)
    }

    /// An unknown has endlessly many values, which does no harm if nothing meets the condition.
    fn absurd(&mut self, known: &Thm, value: &Term) -> Outcome<Option<Thm>> {
        let Some(denial) = self.data.by_search(&mk_not(known.concl())?)? else { return Ok(None) };
        Ok(Some(ex_falso(&contradiction(&denial, known)?, &self.data.member(value, &self.found)?)?))
    }

    /// The fact as `unknown = term`.
    fn as_definition(&self, fact: &Thm) -> Outcome<Option<Thm>> {
        let defines = |x: &Term, term: &Term| self.unknowns.contains(x) && !term.has_free(x);
        Ok(match fact.concl().as_equation() {
            Some((left, right)) if defines(left, right) => Some(fact.clone()),
            Some((left, right)) if defines(right, left) => Some(fact.sym()?),
            _ => None,
        })
    }

    fn substituting(&mut self, definition: &Thm, known: &Thm, value: &Term) -> Outcome<Option<Thm>> {
        let (unknown, term) = definition.sides()?;
        let claim = Term::lambda(unknown, &mk_imp(known.concl(), &self.data.member(value, &self.found)?)?)?;
        let at = |argument| Thm::beta(&Term::app(&claim, argument)?);
        let same = at(unknown)?.sym()?.trans(&ap_term(&claim, definition)?)?.trans(&at(term)?)?;
        let instance = rhs(&same)?;
        let Some(covered) = self.cover(operand(instance, 1)?, operand(operand(instance, 0)?, 1)?)? else {
            return Ok(None);
        };
        Ok(Some(mp(&same.sym()?.eq_mp(&covered)?, known)?))
    }

    fn choosing(&mut self, existence: &Thm, known: &Thm, value: &Term) -> Outcome<Option<Thm>> {
        let predicate = operand(existence.concl(), 0)?;
        let ty = split_function(predicate.ty()).0[0];
        let witness = fresh_var(format!("%x{}", self.unknowns.len()).as_str().into(), ty, &[predicate, known.concl()]);
        self.unknowns.push(witness.clone());
        let thm = self.given(&conj(&Thm::assume(&body_at(predicate, &witness)?)?, known)?, value)?;
        self.unknowns.pop();
        Ok(thm.map(|thm| exists_elim(existence, &witness, &thm)).transpose()?)
    }

    fn each_case(&mut self, cases: &Thm, known: &Thm, value: &Term) -> Outcome<Option<Thm>> {
        let Some((left, right)) = as_disj(cases.concl()) else { return self.given(&conj(cases, known)?, value) };
        let Some(left) = self.each_case(&Thm::assume(left)?, known, value)? else { return Ok(None) };
        let Some(right) = self.each_case(&Thm::assume(right)?, known, value)? else { return Ok(None) };
        Ok(Some(disj_cases(cases, &left, &right)?))
    }

    /// For `⊢ unknown ∈ {a, b, …}`.
    fn each_member(&mut self, within: Thm, known: &Thm, value: &Term) -> Outcome<Option<Thm>> {
        let (unknown, set) = (operand(within.concl(), 1)?, operand(within.concl(), 0)?);
        if !self.data.knowledge.signature.has_head(set, constant::insert) {
            return self.given(&conj(&within, known)?, value);
        }
        let cases = self.data.lemma(theorem::member_first, [unknown, operand(set, 1)?, operand(set, 0)?], [&within])?;
        let (first, later) = (Thm::assume(operand(cases.concl(), 1)?)?, Thm::assume(operand(cases.concl(), 0)?)?);
        let Some(first) = self.substituting(&first, known, value)? else { return Ok(None) };
        let later = match self.data.knowledge.signature.has_head(operand(set, 0)?, constant::insert) {
            true => self.each_member(later, known, value)?,
            false => self.given(&later, value)?,
        };
        Ok(later.map(|later| disj_cases(&cases, &first, &later)).transpose()?)
    }

    /// `⊢ unknown ∈ {a, b, …}`, for a number that comparisons keep between bounds.
    fn within_bounds(&mut self, unknown: &Term, known: &Thm) -> Outcome<Option<Thm>> {
        let Some(sort) = self.numbers.sort(unknown.ty()) else { return Ok(None) };
        let mut comparisons = conjuncts(known)?;
        comparisons.retain(|it| self.numbers.comparison(it.concl()).is_some());
        let Some((low, high)) = self.likely_bounds(unknown, sort, &comparisons) else { return Ok(None) };
        let bounds = [self.numbers.numeral(sort, &low.into())?, self.numbers.numeral(sort, &high.into())?];
        let range = self.numbers.call(sort.pick(constant::interval, constant::int_interval), &bounds.each_ref())?;
        let (compared, within) = (conj_all(&comparisons)?, self.data.member(unknown, &range)?);
        let Some(bounded) = self.data.by_search(&mk_imp(compared.concl(), &within)?)? else { return Ok(None) };
        let written = ap_term(&Term::app(head(&within), unknown)?, &self.data.listed(&range)?)?;
        Ok(Some(written.eq_mp(&mp(&bounded, &compared)?)?))
    }

    /// A bound that is not plainly stated is guessed from the numerals of the comparisons.
    fn likely_bounds(&self, unknown: &Term, sort: Sort, comparisons: &[Thm]) -> Option<(i64, i64)> {
        let number = |term: &Term| i64::from(i32::try_from(self.numbers.as_number(term)?).ok()?).into();
        let (mut lows, mut highs, mut reach) = (Vec::from_iter((sort == Sort::Nat).then_some(0)), Vec::new(), 0);
        comparisons.iter().find(|it| it.concl().has_free(unknown))?;
        for comparison in comparisons.iter().filter_map(|it| self.numbers.comparison(it.concl())) {
            let (left, right): (Option<i64>, _) = (number(comparison.left), number(comparison.right));
            let gap = i64::from(comparison.relation == Relation::Below);
            lows.extend(left.filter(|_| comparison.right == unknown).map(|low| low + gap));
            highs.extend(right.filter(|_| comparison.left == unknown).map(|high| high - gap));
            for side in [comparison.left, comparison.right] {
                side.visit(&mut |part| number(part).map(|number: i64| reach += number.abs()).is_none());
            }
        }
        let (low, high) = (lows.into_iter().max().unwrap_or(-reach), highs.into_iter().min().unwrap_or(reach));
        (high - low < MAX_CASES as i64 / 10).then_some((low, high.max(low)))
    }

    /// `⊢ unknown ⊆ {a, b, …}`, from `⊢ ∀ x • x ∈ unknown ⇒ …`.
    fn within_superset(&mut self, fact: &Thm) -> Outcome<Option<Thm>> {
        let Some(predicate) = as_forall(fact.concl()) else { return Ok(None) };
        let x = fresh_argument(predicate, &[])?;
        let body = body_at(predicate, &x)?;
        let Some((premise, bound)) = as_imp(&body) else { return Ok(None) };
        let is_about = |set: &&Term| self.data.member(&x, set).is_ok_and(|member| member == *premise);
        let is_known = self.unknowns.iter().all(|unknown| !bound.has_free(unknown));
        let Some(unknown) = self.unknowns.iter().find(is_about).filter(|_| is_known) else { return Ok(None) };
        let bound = Term::lambda(&x, bound)?;
        let law = self.data.lemma(theorem::subset_of_bound, [unknown, &bound], [])?;
        let superset = apply_constant(self.data.knowledge.constant(constant::Collect)?, [&bound])?;
        let Some(written) = self.data.try_listed(&superset)? else { return Ok(None) };
        Ok(Some(mp_all(beta_rule(spec(&law, rhs(&written)?)?)?, [fact, &written])?))
    }

    /// For `⊢ unknown ⊆ {a, b, …}`: the unknown has the first of those, or has not.
    fn subset_cases(&self, fact: &Thm) -> Outcome<Option<Thm>> {
        let is_subset = self.data.knowledge.signature.has_head(fact.concl(), constant::subset);
        let [unknown, bound] = arguments(fact.concl())[..] else { return Ok(None) };
        if !is_subset || !self.unknowns.contains(unknown) || self.data.members(bound).is_none() {
            return Ok(None);
        }
        Ok(Some(match arguments(bound)[..] {
            [first, rest] => self.data.lemma(theorem::subset_first, [unknown, first, rest], [fact])?,
            _ => self.data.lemma(theorem::subset_of_none, [unknown], [fact])?,
        }))
    }

    /// The cases of some unknown. One of a recursive type comes last, and only while the condition speaks of it.
    fn cases_by_type(&mut self, open: &[Term], condition: &Term) -> Outcome<Option<Thm>> {
        let knowledge = self.data.knowledge;
        let datatype = |x: &Term| knowledge.datatype(as_type_app(x.ty())?.0);
        let plain = open.iter().filter(|x| constructors(knowledge, x.ty()).is_some());
        let recursive = || open.iter().find(|x| datatype(x).is_some() && condition.has_free(x));
        if let Some(unknown) = plain.min_by_key(|x| !condition.has_free(x)).or_else(recursive) {
            return Ok(Some(match datatype(unknown) {
                Some(datatype) => spec_at(&datatype.cases, [unknown])?,
                None => self.data.lemma(theorem::truth_cases, [unknown], [])?,
            }));
        }
        let Some(set) = open.iter().find(|x| knowledge.signature.type_arguments(x.ty(), types::set).is_some()) else {
            return Ok(None);
        };
        let all = Term::constant(knowledge.constant(constant::UNIV)?, set.ty())?;
        let Some(written) = self.data.try_listed(&all)? else { return Ok(None) };
        self.data.lemma(theorem::subset_of_all, [set, rhs(&written)?], [&written]).map(Some)
    }
}
