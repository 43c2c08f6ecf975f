//! Proving that a closed formula is true or false. It must not know how the formula's values were found.
//!
//! The finder says which side of a disjunction to take and which witness to give, so the kernel sees
//! only the parts that decide the matter. `simp` evaluates those, and `auto` gets what it leaves.

use crate::evaluation::{Finder, Query, builtin, over_reals, unrollings};
use crate::names::{constant, rules, types};
use peri_budgets::limits::tick;
use peri_hol::auto::Auto;
use peri_hol::definitions::unfold;
use peri_hol::logic::*;
use peri_hol::rewrite::rewrite_once;
use peri_hol::search::Effort;
use peri_hol::simp::Simplifier;
use peri_hol::{Fact, Goal, Knowledge, Result};
use peri_kernel::{Subst, Term, Thm};
use peri_relations::rel_auto;

/// How often `auto` may fail in one confirmation.
const MAX_FAILURES: usize = 2;
/// How often the finder may run out of steps in one.
const MAX_EXHAUSTIONS: usize = 8;
/// How often loops may be unrolled, or definitions opened, in a formula that has no witness to follow.
const MAX_OPENINGS: usize = 60;
/// Nothing more is opened in a formula larger than this.
const MAX_SIZE: u32 = 20_000;

pub struct Confirmer<'k> {
    knowledge: &'k Knowledge,
    finder: Finder<'k>,
    auto: Auto,
    simplifier: Simplifier<'k>,
    failures: usize,
    openings: usize,
}

impl<'k> Confirmer<'k> {
    /// For `formula` and its parts, in which loops are expected to take up to so many `rounds`.
    pub fn new(knowledge: &'k Knowledge, effort: Effort, formula: &Term, rounds: usize) -> Self {
        // What is left for the search is small if it is true, and a wrong guess should fail soon.
        let search = if effort == Effort::High { Effort::Normal } else { Effort::Low };
        let mut auto = Auto { effort: search, ..Auto::relational() };
        auto.simp.added = knowledge.transparent_functions(&[formula]);
        auto.simp.added.extend(recursive_predicates(knowledge, formula));
        auto.simp.added.retain(|fact| !unrolls(knowledge, fact));
        let (mut finder, simplifier) =
            (Finder::new(knowledge, effort.max(Effort::Normal)), auto.simp.simplifier(knowledge));
        finder.least_rounds = rounds;
        Confirmer { knowledge, finder, simplifier, auto, failures: 0, openings: 0 }
    }

    /// `⊢ formula` if `holds`, and otherwise `⊢ ¬formula`.
    pub fn decide(&mut self, formula: &Term, holds: bool) -> Result<Option<Thm>> {
        tick()?;
        if self.failures >= MAX_FAILURES || self.finder.exhaustions >= MAX_EXHAUSTIONS {
            return Ok(None);
        } else if let Some(reduced) = reduce_head(formula)? {
            return self.decide_by(&reduced, holds);
        } else if let Some(inner) = as_not(formula) {
            let Some(thm) = self.decide(inner, !holds)? else { return Ok(None) };
            return if holds { Ok(Some(thm)) } else { deny(formula, |not| contradiction(not, &thm)) };
        } else if as_conj(formula).or(as_disj(formula)).or(as_imp(formula)).is_some() {
            return self.connective(formula, holds);
        } else if let Some(thm) = self.by_witness(formula, holds)? {
            return Ok(Some(thm));
        }
        match unroll(self.knowledge, formula)?.filter(|_| holds) {
            Some(once) => self.decide_by(&once, holds),
            None => self.evaluate(formula, holds),
        }
    }

    /// Decides the left side of the equation by its right side.
    fn decide_by(&mut self, equation: &Thm, holds: bool) -> Result<Option<Thm>> {
        let Some(thm) = self.decide(rhs(equation)?, holds)? else { return Ok(None) };
        match holds {
            true => Ok(Some(equation.sym()?.eq_mp(&thm)?)),
            false => deny(equation.sides()?.0, |left| contradiction(&thm, &equation.eq_mp(left)?)),
        }
    }

    /// Decides a conjunction, a disjunction or an implication.
    fn connective(&mut self, formula: &Term, holds: bool) -> Result<Option<Thm>> {
        let [p, q] = arguments(formula)[..] else { return Ok(None) };
        let (is_conj, is_imp) = (as_conj(formula).is_some(), as_imp(formula).is_some());
        if is_conj == holds {
            let Some(first) = self.decide(p, holds || is_imp)? else { return Ok(None) };
            let Some(second) = self.decide(q, holds)? else { return Ok(None) };
            let against = |negation: &Thm, part: &Term| contradiction(negation, &Thm::assume(part)?);
            return match (is_conj, is_imp) {
                (true, _) => conj(&first, &second).map(Some),
                (_, true) => deny(formula, |implication| contradiction(&second, &mp(implication, &first)?)),
                _ => deny(formula, |either| disj_cases(either, &against(&first, p)?, &against(&second, q)?)),
            };
        }
        let Some((is_first, part)) = self.either([(p, holds && !is_imp), (q, holds)])? else { return Ok(None) };
        match (is_conj, is_imp, is_first) {
            (true, _, true) => deny(formula, |both| contradiction(&part, &conjunct1(both)?)),
            (true, _, false) => deny(formula, |both| contradiction(&part, &conjunct2(both)?)),
            (_, true, true) => disch(p, &ex_falso(&contradiction(&part, &Thm::assume(p)?)?, q)?).map(Some),
            (_, true, false) => disch(p, &part).map(Some),
            (_, _, true) => disj1(&part, q).map(Some),
            (_, _, false) => disj2(p, &part).map(Some),
        }
    }

    /// Decides one of the two parts as wanted, and says whether it was the first.
    fn either(&mut self, parts: [(&Term, bool); 2]) -> Result<Option<(bool, Thm)>> {
        let mut doubtful = Vec::new();
        for (is_first, (part, holds)) in [true, false].into_iter().zip(parts) {
            match self.finder.evaluate(part)?.map(|value| is_true(&value)) {
                None => doubtful.push((is_first, part, holds)),
                Some(value) if value != holds => {}
                Some(_) if let Some(thm) = self.decide(part, holds)? => return Ok(Some((is_first, thm))),
                Some(_) => {}
            }
        }
        let mut tries = doubtful
            .into_iter()
            .map(|(is_first, part, holds)| Ok(self.decide(part, holds)?.map(|thm| (is_first, thm))));
        tries.find_map(Result::transpose).transpose()
    }

    /// Proves an `∃`, or refutes a `∀`.
    fn by_witness(&mut self, formula: &Term, holds: bool) -> Result<Option<Thm>> {
        let (mut variables, mut body) = (Vec::new(), formula.clone());
        while let Some(predicate) = if holds { as_exists(&body) } else { as_forall(&body) } {
            let x = fresh_argument(predicate, &variables.iter().collect::<Vec<_>>())?;
            body = body_at(predicate, &x)?;
            variables.push(x);
        }
        if variables.is_empty() {
            return Ok(None);
        }
        let query = Query { variables, formula: if holds { body.clone() } else { mk_not(&body)? }, shortest: None };
        let Some(values) = self.finder.solve(&query)? else { return Ok(None) };
        let instance = body.subst(&assignment(&query.variables, &values))?;
        let Some(thm) = self.decide(&instance, holds)? else { return Ok(None) };
        match holds {
            true => exists_intro_all(formula, &values, &thm).map(Some),
            false => {
                deny(formula, |all| contradiction(&thm, &values.iter().try_fold(all.clone(), |all, x| spec(&all, x))?))
            }
        }
    }

    /// Decides a formula that has no part or witness to follow.
    fn evaluate(&mut self, formula: &Term, holds: bool) -> Result<Option<Thm>> {
        if is_true(formula) || is_false(formula) {
            return match (is_true(formula), holds) {
                (true, true) => truth().map(Some),
                (false, false) => deny(formula, |absurd| Ok(absurd.clone())),
                _ => Ok(None),
            };
        } else if let Some(simpler) =
            self.simplifier.simplify(formula)?.filter(|it| rhs(it).is_ok_and(|new| new != formula))
        {
            return self.decide_by(&simpler, holds);
        } else if let Some(pointwise) =
            self.knowledge.rule_set(rules::ext).rewrite(&self.knowledge.signature, formula)?.filter(|_| !holds)
        {
            return self.decide_by(&pointwise, holds);
        } else if let Some(unrolled) = self.open(formula, unroll)? {
            return self.decide_by(&unrolled, holds);
        } else if let Some(listed) = rewrite_once(formula, &[], &mut |term, _| self.list_elements(term))? {
            return self.decide_by(&listed, holds);
        }
        if let Some(thm) = self.prove(if holds { formula.clone() } else { mk_not(formula)? })? {
            return Ok(Some(thm));
        }
        self.failures += 1;
        self.open(formula, compute)?.map_or(Ok(None), |opened| self.decide_by(&opened, holds))
    }

    /// `⊢ card(A) = card({a, b})`, and likewise for sums, since `simp` can add up nothing but a listing.
    fn list_elements(&mut self, term: &Term) -> Result<Option<Thm>> {
        let is = |term: &Term, names: &[&str]| {
            as_constant(term).is_some_and(|c| names.iter().any(|name| self.knowledge.signature.is_original(c, name)))
        };
        let counted = term.as_app().filter(|(count, set)| {
            is(count, &[constant::card, constant::set_sum, constant::nat_sum]) && set.free_mask() == 0
        });
        let Some((count, set)) = counted else { return Ok(None) };
        let listing = self
            .finder
            .evaluate(set)?
            .filter(|listing| listing != set && is(head(listing), &[constant::insert, constant::empty]));
        let Some(listing) = listing.filter(|_| self.openings < MAX_OPENINGS) else { return Ok(None) };
        self.openings += 1;
        self.prove(mk_eq(set, &listing)?)?.map(|equation| ap_term(count, &equation)).transpose()
    }

    fn prove(&self, claim: Term) -> Result<Option<Thm>> {
        rel_auto(self.knowledge, &self.auto, &Goal::new(claim))?.proof()
    }

    /// Takes the step at the outermost places where it applies, unless that has been done too often.
    fn open(&mut self, formula: &Term, step: fn(&Knowledge, &Term) -> Result<Option<Thm>>) -> Result<Option<Thm>> {
        if self.openings >= MAX_OPENINGS || formula.size() > MAX_SIZE {
            return Ok(None);
        }
        let opened = rewrite_once(formula, &[], &mut |term, _| step(self.knowledge, term))?;
        self.openings += usize::from(opened.is_some());
        Ok(opened)
    }
}

/// `⊢ formula` if `holds`, and otherwise `⊢ ¬formula`, for a closed formula that is expected to be so.
pub fn confirm(knowledge: &Knowledge, formula: &Term, holds: bool) -> Result<Option<Thm>> {
    Confirmer::new(knowledge, Effort::Normal, formula, 0).decide(formula, holds)
}

/// `⊢ ¬formula`, given a way from the formula to `false`.
fn deny(formula: &Term, absurd: impl FnOnce(&Thm) -> Result<Thm>) -> Result<Option<Thm>> {
    not_intro(formula, &absurd(&Thm::assume(formula)?)?).map(Some)
}

fn unroll(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    knowledge.rule_set(rules::unroll).rewrite(&knowledge.signature, term)
}

/// The equations of predicates such as `P ^ n`. Unfolding at an observation would not see that a
/// numeral fits the pattern `n + 1`.
fn recursive_predicates(knowledge: &Knowledge, formula: &Term) -> Vec<Fact> {
    let mut facts: Vec<Fact> = Vec::new();
    formula.visit(&mut |term| {
        if let Some(constant) = as_constant(term)
            && knowledge.signature.type_arguments(split_function(constant.ty()).1, types::expr).is_some()
            && let Some(equations) = knowledge.definition(constant).filter(|it| as_conj(it.concl()).is_some())
            && facts.iter().all(|fact| fact.name != constant.name())
        {
            facts.push(Fact::generic(constant.name(), equations.clone()));
        }
        true
    });
    facts
}

/// Whether the fact defines a constant that has an `unroll` rule, which is then used instead.
fn unrolls(knowledge: &Knowledge, fact: &Fact) -> bool {
    let constant = knowledge.signature.constant(fact.name);
    constant.is_some_and(|constant| unrollings(knowledge, constant).is_ok_and(|rules| !rules.is_empty()))
}

/// Opens a function that `simp` has no rules for, if the finder evaluates it by its definition too.
fn compute(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let is_opaque = |constant| {
        let is_builtin =
            builtin(knowledge, constant).is_some() || over_reals(knowledge, constant, constant.ty()).is_some();
        !knowledge.signature.is_field(constant) && !is_builtin
    };
    if as_constant(head(term)).is_some_and(is_opaque) { unfold(knowledge, term) } else { Ok(None) }
}

pub fn assignment(variables: &[Term], values: &[Term]) -> Subst {
    Subst { types: Vec::new(), terms: variables.iter().cloned().zip(values.iter().cloned()).collect() }
}
