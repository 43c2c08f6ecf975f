//! The least predicates that obey some rules, with their introduction rules, their cases and their induction rule.
//! It must not know how the rules are written, or what the results are called.
//!
//! The rules for one predicate are its *cases*: a disjunction over variables `q` for all the predicates. The predicate
//! holds where every choice of the `q`s does that follows from its cases.

use super::rules::{Pointwise, Rule, Rules, replaced};
use crate::packages::shape::Names;
use peri_kernel::{Constant, Name, Subst, Term, Thm};
use peri_tactics::inductive::{Abbreviation, Way};
use peri_tactics::limits::tick;
use peri_tactics::logic::*;
use peri_tactics::{Error, Result};

/// The theorems are as in `Inductive`, and each holds for all values of the parameters.
pub(in crate::packages) struct Least {
    pub constants: Vec<Constant>,
    pub introductions: Vec<Thm>,
    pub unfoldings: Vec<Thm>,
    pub least: Thm,
    pub induct: Thm,
}

impl Rules<'_> {
    /// The rules must be [monotone](super::rules::is_monotone).
    pub fn define(&self, names: &[Name]) -> Result<Least> {
        let mut taken = Names::of(self.rules.iter().flat_map(|rule| &rule.variables).chain(&self.parameters));
        let point = |predicate: &Term| {
            let types = split_function(predicate.ty()).0;
            Vec::from_iter(types.into_iter().map(|ty| taken.variable("a".into(), ty)))
        };
        let points: Vec<Vec<Term>> = self.predicates.iter().map(point).collect();
        let properties = self.predicates.iter().map(|predicate| taken.variable("p".into(), predicate.ty())).collect();
        let cases = (0..points.len()).map(|own| self.cases(own, &points[own])).collect::<Result<Vec<_>>>()?;
        let obeys = |((cases, point), predicate): ((&Term, &Vec<Term>), &Term)| {
            mk_foralls(point, mk_imp(cases, &apply(predicate, point)?)?)
        };
        let obeyed = cases.iter().zip(&points).zip(&self.predicates).map(obeys).collect::<Result<Vec<_>>>()?;

        let (mut constants, mut definitions) = (Vec::new(), Vec::new());
        for ((name, point), predicate) in names.iter().zip(&points).zip(&self.predicates) {
            let body = mk_foralls(&self.predicates, mk_imps(&obeyed, apply(predicate, point)?)?)?;
            let (constant, definition) = Constant::define(*name, &lambdas(&self.parameters, &lambdas(point, &body)?)?)?;
            constants.push(constant);
            definitions.push(unfold_at(&definition, &Vec::from_iter(&self.parameters))?);
        }
        let defined = definitions.iter().map(|it| Ok(it.sides()?.0.clone())).collect::<Result<_>>()?;
        Proofs { given: self, points, properties, cases, obeyed, definitions, defined }.all(constants)
    }

    fn cases(&self, predicate: usize, point: &[Term]) -> Result<Term> {
        let own = self.rules.iter().filter(|rule| rule.predicate == predicate);
        mk_disjs(&own.map(|rule| rule.case(point)).collect::<Result<Vec<_>>>()?)
    }
}

/// Each list has an item for each predicate.
struct Proofs<'a> {
    given: &'a Rules<'a>,
    /// Variables for its arguments.
    points: Vec<Vec<Term>>,
    /// A variable for what induction is to prove of it.
    properties: Vec<Term>,
    cases: Vec<Term>,
    /// `∀ point • cases ⇒ q(point)`
    obeyed: Vec<Term>,
    /// `⊢ c(parameters) = λ point • ∀ q, … • obeyed ⟹ q(point)`, and its left side.
    definitions: Vec<Thm>,
    defined: Vec<Term>,
}

impl Proofs<'_> {
    fn all(&self, constants: Vec<Constant>) -> Result<Least> {
        let Rules { parameters, predicates, rules, .. } = self.given;
        let each = |prove: &dyn Fn(usize) -> Result<Thm>| (0..predicates.len()).map(prove).collect::<Result<Vec<_>>>();
        let general =
            |thms: Vec<Thm>| thms.iter().map(|thm| generalize_all(parameters, thm)).collect::<Result<Vec<_>>>();
        let below = each(&|own| generalize_all(&self.points[own], &self.below(own, &self.points[own])?))?;
        let least = disch_all(&self.obeyed, conj_all(&below)?)?;
        let closed = each(&|own| self.closed(own))?;
        let introductions =
            (0..rules.len()).map(|index| self.introduction(index, &closed)).collect::<Result<Vec<_>>>()?;
        Ok(Least {
            constants,
            unfoldings: general(self.unfoldings(&least, &closed)?)?,
            induct: generalize_all(parameters, &self.induction(&least, &introductions)?)?,
            least: generalize_all(parameters, &generalize_all(predicates, &least)?)?,
            introductions: general(introductions)?,
        })
    }

    /// The formula, speaking of `others` in place of the variables `q`.
    fn about(&self, others: &[Term], formula: &Term) -> Result<Term> {
        let terms = self.given.predicates.iter().cloned().zip(others.iter().cloned()).collect();
        Ok(formula.subst(&Subst { types: Vec::new(), terms })?)
    }

    fn replaced(&self, formula: &Term, way: Way, step: &Pointwise<'_>) -> Result<Thm> {
        let Rules { knowledge, parameters, predicates, .. } = self.given;
        replaced(knowledge, predicates, formula, way, &[&parameters[..], &self.properties].concat(), step)
    }

    /// `obeyed ⊢ c(values) ⇒ q(values)`
    fn below(&self, own: usize, values: &[Term]) -> Result<Thm> {
        let meaning = unfold_at(&self.definitions[own], &Vec::from_iter(values))?;
        let atom = meaning.sides()?.0;
        let always = spec_at(&meaning.eq_mp(&Thm::assume(atom)?)?, &self.given.predicates)?;
        disch(atom, &self.obeyed.iter().try_fold(always, |thm, _| undisch(&thm))?)
    }

    /// `⊢ ∀ point • cases[c/q] ⇒ c(point)`
    fn closed(&self, own: usize) -> Result<Thm> {
        let point = &self.points[own];
        let weakened =
            undisch(&self.replaced(&self.cases[own], Way::Stronger, &|other, values| self.below(other, values))?)?;
        let holds = mp(&spec_at(&Thm::assume(&self.obeyed[own])?, point)?, &weakened)?;
        let always = generalize_all(&self.given.predicates, &disch_all(&self.obeyed, holds)?)?;
        let atom = unfold_at(&self.definitions[own], &Vec::from_iter(point))?.sym()?.eq_mp(&always)?;
        generalize_all(point, &disch(&self.about(&self.defined, &self.cases[own])?, &atom)?)
    }

    /// The rule at this position, of the constants.
    fn introduction(&self, index: usize, closed: &[Thm]) -> Result<Thm> {
        tick()?;
        let (rules, rule) = (&self.given.rules, &self.given.rules[index]);
        let premises = rule.premises.iter().map(|it| self.about(&self.defined, it)).collect::<Result<Vec<_>>>()?;
        let parts = rule.arguments.iter().map(Thm::refl).chain(premises.iter().map(Thm::assume));
        let conditions = conj_all(&parts.collect::<peri_kernel::Result<Vec<_>>>()?)?;
        let suffices = spec_at(&closed[rule.predicate], &rule.arguments)?;
        let (cases, _) = as_imp(suffices.concl()).ok_or_else(|| Error::shape("an implication", suffices.concl()))?;
        let is_sibling = |other: &&Rule| other.predicate == rule.predicate;
        let (before, is_last) =
            (rules[..index].iter().filter(is_sibling).count(), !rules[index + 1..].iter().any(|it| is_sibling(&it)));
        let some_case = by_case(cases, before, is_last, &|case| exists_intro_all(case, &rule.variables, &conditions))?;
        generalize_all(&rule.variables, &disch_all(&premises, mp(&suffices, &some_case)?)?)
    }

    /// `⊢ ∀ point • c(point) ⟺ cases[c/q]`. The right sides obey the rules, since they imply the left.
    fn unfoldings(&self, least: &Thm, closed: &[Thm]) -> Result<Vec<Thm>> {
        let qs = self.abbreviations(|own| self.about(&self.defined, &self.cases[own]))?;
        let to_constant = |own: usize, values: &[Term]| {
            let meaning = qs[own].at(values)?;
            let atom = meaning.sides()?.0;
            disch(atom, &mp(&spec_at(&closed[own], values)?, &meaning.eq_mp(&Thm::assume(atom)?)?)?)
        };
        let within =
            self.within(least, &qs, |own| undisch(&self.replaced(&self.cases[own], Way::Weaker, &to_constant)?))?;
        let unfolding = |((within, closed), point): ((&Thm, &Thm), &Vec<Term>)| {
            generalize_all(point, &within.deduct_antisym(&undisch(&spec_at(closed, point)?)?)?.sym()?)
        };
        within.iter().zip(closed).zip(&self.points).map(unfolding).collect()
    }

    fn abbreviations(&self, meaning: impl Fn(usize) -> Result<Term>) -> Result<Vec<Abbreviation>> {
        let predicates = self.given.predicates.iter().enumerate();
        predicates.map(|(own, q)| Abbreviation::new(q, &self.points[own], &meaning(own)?)).collect()
    }

    /// `c(point) ⊢ meaning of q` for each predicate, if `kept` proves that meaning from its cases.
    fn within(&self, least: &Thm, qs: &[Abbreviation], kept: impl Fn(usize) -> Result<Thm>) -> Result<Vec<Thm>> {
        let mut below = least.clone();
        for (own, (q, point)) in qs.iter().zip(&self.points).enumerate() {
            let holds = q.at(point)?.sym()?.eq_mp(&kept(own)?)?;
            below = mp(&below, &generalize_all(point, &disch(&self.cases[own], &holds)?)?)?;
        }
        let meant = |((below, q), point): ((&Thm, &Abbreviation), &Vec<Term>)| {
            Abbreviation::discharge_all(qs, q.at(point)?.eq_mp(&undisch(&spec_at(below, point)?)?)?)
        };
        conjuncts(&below)?.iter().zip(qs).zip(&self.points).map(meant).collect()
    }

    /// Given the steps, "the constant holds, and so does the property" obeys the rules.
    fn induction(&self, least: &Thm, introductions: &[Thm]) -> Result<Thm> {
        let atoms = |own: usize| {
            Ok::<_, Error>([
                apply(&self.defined[own], &self.points[own])?,
                apply(&self.properties[own], &self.points[own])?,
            ])
        };
        let qs = self.abbreviations(|own| mk_conjs(&atoms(own)?))?;
        let (mut steps, mut kept) = (Vec::new(), vec![Vec::new(); qs.len()]);
        for (rule, introduction) in self.given.rules.iter().zip(introductions) {
            let (step, holds) = self.step(rule, introduction, &qs)?;
            steps.push(step);
            kept[rule.predicate].push(holds);
        }
        let by_cases = |own: usize| from_cases(&Thm::assume(&self.cases[own])?, &kept[own], &mk_conjs(&atoms(own)?)?);
        let claim =
            |(own, both): (usize, &Thm)| generalize_all(&self.points[own], &disch(&atoms(own)?[0], &conjunct2(both)?)?);
        let claims = self.within(least, &qs, by_cases)?.iter().enumerate().map(claim).collect::<Result<Vec<_>>>()?;
        generalize_all(&self.properties, &disch_all(&steps, conj_all(&claims)?)?)
    }

    /// The step of induction for a rule, and `step, its case ⊢ c(point) ∧ p(point)`.
    fn step(&self, rule: &Rule, introduction: &Thm, qs: &[Abbreviation]) -> Result<(Term, Thm)> {
        tick()?;
        let (point, property) = (&self.points[rule.predicate], &self.properties[rule.predicate]);
        let conditions = Thm::assume(&rule.conditions(point)?)?;
        let mut equations = conjuncts(&conditions)?;
        let given = equations.split_off(point.len());
        let keeping = |premise: &Thm, part: fn(&Thm) -> Result<Thm>| {
            let step = |own: usize, values: &[Term]| {
                let meaning = qs[own].at(values)?;
                disch(meaning.sides()?.0, &part(&meaning.eq_mp(&Thm::assume(meaning.sides()?.0)?)?)?)
            };
            mp(&self.replaced(premise.concl(), Way::Weaker, &step)?, premise)
        };
        let premises = given.iter().map(|premise| keeping(premise, conjunct1)).collect::<Result<Vec<_>>>()?;
        let mut assumed = premises.clone();
        for premise in given.iter().filter(|it| self.given.predicates.iter().any(|q| it.concl().has_free(q))) {
            // Under `∃` or `∨`, the hypothesis must say that it is the same witness that has both.
            let chooses = any_part(premise.concl(), |part| as_exists(part).is_some() || as_disj(part).is_some());
            assumed.push(keeping(premise, if chooses { |both| Ok(both.clone()) } else { conjunct2 })?);
        }
        let stated: Vec<Term> = assumed.iter().map(|thm| thm.concl().clone()).collect();
        let step = mk_foralls(&rule.variables, mk_imps(&stated, apply(property, &rule.arguments)?)?)?;
        let at_point =
            |predicate: &Term, thm: Thm| Ok::<_, Error>(ap_terms(predicate, &equations)?.sym()?.eq_mp(&thm)?);
        let mut holds = conj(
            &at_point(&self.defined[rule.predicate], mp_all(spec_at(introduction, &rule.variables)?, &premises)?)?,
            &at_point(property, mp_all(spec_at(&Thm::assume(&step)?, &rule.variables)?, &assumed)?)?,
        )?;
        let mut case = conditions.concl().clone();
        for x in rule.variables.iter().rev() {
            case = mk_exists(x, &case)?;
            holds = exists_elim(&Thm::assume(&case)?, x, &holds)?;
        }
        Ok((step, holds))
    }
}

/// Proves a disjunction by the case that has so many `before` it.
fn by_case(cases: &Term, before: usize, is_last: bool, prove: &dyn Fn(&Term) -> Result<Thm>) -> Result<Thm> {
    match as_disj(cases) {
        Some((first, rest)) if before > 0 => disj2(first, &by_case(rest, before - 1, is_last, prove)?),
        Some((first, rest)) if !is_last => disj1(&prove(first)?, rest),
        _ => prove(cases),
    }
}

/// Proves the claim from a disjunction, given a proof that assumes each of its cases.
fn from_cases(cases: &Thm, proofs: &[Thm], claim: &Term) -> Result<Thm> {
    match (proofs, as_disj(cases.concl())) {
        ([first, others @ ..], Some((_, rest))) if !others.is_empty() => {
            disj_cases(cases, first, &from_cases(&Thm::assume(rest)?, others, claim)?)
        }
        ([only], _) => Ok(only.clone()),
        _ => ex_falso(cases, claim),
    }
}
