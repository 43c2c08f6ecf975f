//! The premises of a `wp` law: further judgements, side conditions, and the marks of the theory `Hoare`.
//! It must not know any operator.

use super::{GIVEN, Loop, Obligation, Verifier, replace_argument, without};
use crate::blocks::Blocks;
use crate::library::call;
use crate::names::constant;
use crate::unknowns::Place;
use peri_hol::definitions::unfold;
use peri_hol::logic::*;
use peri_hol::rewrite::{Match, Rule};
use peri_hol::search::Effort;
use peri_hol::{Error, Result};
use peri_kernel::{Kind, Subst, Term, Thm};
use peri_relations::prove;

/// A smaller formula is simplified in one go with the law that it goes into.
const LARGE: u32 = 256;

impl Verifier<'_> {
    /// Proves the premises in order, each of which may give values to the variables of later ones.
    pub(super) fn apply(&mut self, law: &Rule, mut found: Match<'_>) -> Result<Thm> {
        found.fill_dictionaries(&self.knowledge.signature);
        // The obligations should call an input what the user does.
        let renamed = found.with_matched_names(law.theorem().concl())?;
        let thm = renamed.map_or(Ok(law.theorem().clone()), |renamed| Thm::refl(&renamed)?.eq_mp(law.theorem()))?;
        let (outer, mut proofs) = (self.within.len(), Vec::new());
        for (premise, _) in std::iter::successors(as_imp(thm.concl()), |(_, rest)| as_imp(rest)) {
            proofs.push(self.premise(law, premise, &mut found)?);
        }
        self.within.truncate(outer);
        eqt_elim(&mp_all(thm.subst(&found.subst())?, &proofs)?)
    }

    fn premise(&mut self, law: &Rule, pattern: &Term, found: &mut Match<'_>) -> Result<Thm> {
        let premise = pattern.subst(&found.subst())?;
        let is = |mark| self.knowledge.signature.has_head(&premise, mark);
        let thm = match (&arguments(&premise)[..], found.covers(pattern)) {
            ([claim], true) if is(constant::obligation) => {
                return self.leave(claim).and_then(|assumed| self.fold(&premise, &assumed));
            }
            (_, true) if is(constant::provided) => {
                return self.provided(&premise)?.ok_or(Error::Premise { law: law.name, term: premise.clone() });
            }
            (_, true) => return self.calculator.side_condition(law.name, &premise, Effort::Normal),
            ([term, _], _) if is(constant::simplified) => {
                let outlined = self.in_outline(law, pattern, found)?;
                let equation =
                    and_then(or_refl(outlined, term)?, |term| or_refl(self.simplifier.simplify(term)?, term))?;
                self.fold(&Term::app(without(&premise, 1), rhs(&equation)?)?, &equation)?
            }
            ([_], _) if is(constant::loop_invariant) => {
                let invariant = self.enter_loop(&premise)?;
                self.fold(&Term::app(without(&premise, 1), &invariant)?, &truth()?)?
            }
            ([relation], _) if is(constant::loop_variant) => {
                let place = Place { pass: self.pass, path: &self.path, bound: &self.bound };
                let unknowns = self.unknowns.as_mut().ok_or(Error::Premise { law: law.name, term: premise.clone() })?;
                unknowns.variant(place, without(&premise, 1), relation.ty())?
            }
            ([action, _], _) if is(constant::eq) => self.calculator.behaviour(action)?,
            _ => return self.judgement(pattern, &premise, found),
        };
        let results = |term: &Term| term.as_app().map(|(_, last)| last.clone());
        match results(pattern).zip(results(thm.concl())) {
            Some((pattern, value)) if found.extend(&pattern, &value) => Ok(thm),
            _ => Err(Error::shape("a premise that a `wp` law may have", &premise)),
        }
    }

    /// Simplifies the term of a premise `simplified(term, result)` with variables for the large parts of
    /// what is asked, if there are any. Eliminating a quantifier would copy those several times.
    fn in_outline(&mut self, law: &Rule, pattern: &Term, found: &Match<'_>) -> Result<Option<Thm>> {
        let (mut outline, mut hidden) = (found.subst(), Vec::new());
        let asked: Vec<_> = arguments(&law.pattern).into_iter().filter_map(as_var).collect();
        for (variable, value) in &mut outline.terms {
            let is_asked = as_var(variable).is_some_and(|name| asked.contains(&name));
            if is_asked && value.size() >= LARGE && value.ty().as_fun().is_some() {
                let placeholder = Term::var(format!("%asked{}", hidden.len()).as_str(), value.ty());
                hidden.push((placeholder.clone(), std::mem::replace(value, placeholder)));
            }
        }
        let Some(term) = arguments(pattern).first().filter(|_| !hidden.is_empty()).copied() else { return Ok(None) };
        let equation = self.simplifier.simplify(&term.subst(&outline)?)?;
        Ok(equation.map(|equation| equation.subst(&Subst { types: Vec::new(), terms: hidden })).transpose()?)
    }

    /// A premise `∀ x, y • J(…, result(x, y))`.
    fn judgement(&mut self, pattern: &Term, premise: &Term, found: &mut Match<'_>) -> Result<Thm> {
        let (outer, mut body, mut shape) = (self.bound.len(), premise.clone(), pattern);
        while let Some(predicate) = as_forall(&body) {
            let x = fresh_argument(predicate, &self.taken.iter().chain(&self.bound).collect::<Vec<_>>())?;
            body = predicate.open(&x)?;
            self.bound.push(x);
            if let Some(Kind::Abs(_, inner)) = as_forall(shape).map(Term::kind) {
                shape = inner;
            }
        }
        let implicit = as_constant(head(&body))
            .filter(|_| self.laws.concerns(&body))
            .map(|c| self.knowledge.signature.implicit_count(c));
        let results = implicit.and_then(|implicit| arguments(&body).len().checked_sub(implicit + GIVEN));
        let results = results.ok_or_else(|| Error::shape("a premise that a `wp` law may have", premise))?;
        let given = without(&body, results);
        let derived = if self.path.is_empty() { self.whole_pass(given) } else { self.derive(given) };
        let variables = self.bound.split_off(outer);
        let mut thm = derived?;
        let derived = thm.concl().clone();
        let pairs = arguments(shape).into_iter().rev().zip(arguments(&derived).into_iter().rev());
        for (position, (result, value)) in pairs.take(results).enumerate() {
            let function = lambdas(&variables, value)?;
            if !found.extend(head(result), &function) {
                return Err(Error::shape("a premise that a `wp` law may have", premise));
            }
            let applied = unfold_at(&Thm::refl(&function)?, &variables.iter().collect::<Vec<_>>())?;
            thm = replace_argument(&thm, position, &applied.sym()?)?;
        }
        generalize_all(&variables, &thm)
    }

    /// Proves `provided(claim)`, if `closure` proves the claim.
    pub(super) fn provided(&self, premise: &Term) -> Result<Option<Thm>> {
        let Some((_, claim)) = premise.as_app() else { return Ok(None) };
        let proof = prove(self.knowledge, &self.calculator.goal.facts()?, &[], claim)?;
        proof.map(|proof| self.fold(premise, &proof)).transpose()
    }

    /// Notes the loop whose law has this premise, and gives its invariant as a relation between states and traces.
    fn enter_loop(&mut self, premise: &Term) -> Result<Term> {
        let state = premise.as_app().and_then(|(_, invariant)| invariant.ty().as_fun());
        let (Some((state, _)), [start, further, ..]) = (state, &self.bound[..]) else {
            return Err(Error::shape("a loop inside a verified action", premise));
        };
        let blocks = Blocks::between(self.knowledge, start, state)?;
        let initial = &[blocks.start(start)?, further.clone()];
        let written =
            [blocks.precondition(&self.precondition)?, self.invariants.of_loop(self.scope.as_ref(), &blocks)?];
        let given = call(self.knowledge, constant::invariant_of, &Vec::from_iter(written.iter().chain(initial)))?;
        let mut invariant = crate::annotated::strengthened(self.knowledge, &self.path, given)?;
        if let Some(unknowns) = &mut self.unknowns {
            let place = Place { pass: self.pass, path: &self.path, bound: &self.bound };
            invariant = unknowns.invariant(place, &apply(&written[0], initial)?, &invariant)?;
        }
        let mut placeholder = None;
        if self.uses_placeholders {
            let meaning = lambdas(&self.bound, &invariant)?;
            let variable = Term::var(format!("%invariant{}", self.loops.len()).as_str(), meaning.ty());
            invariant = apply(&variable, &self.bound)?;
            placeholder = Some((variable, meaning));
        }
        self.within.push(self.loops.len());
        self.loops.push(Loop { owner: self.scope.as_ref().and_then(|scope| scope.name), placeholder });
        Ok(invariant)
    }

    /// Assumes `claim`, simplified and for all values of the bound variables, and records that.
    fn leave(&mut self, claim: &Term) -> Result<Thm> {
        let variables: Vec<Term> = self.bound.iter().filter(|x| claim.has_free(x)).cloned().collect();
        let general = mk_foralls(&variables, claim.clone())?;
        let equation = or_refl(self.simplifier.simplify(&general)?, &general)?;
        self.obligations.push(Obligation {
            claim: rhs(&equation)?.clone(),
            pass: self.pass,
            within: self.within.clone(),
        });
        self.pass += usize::from(self.path.is_empty());
        let thm = equation.sym()?.eq_mp(&Thm::assume(rhs(&equation)?)?)?;
        variables.iter().try_fold(thm, |thm, x| spec(&thm, x))
    }

    /// Proves a marked premise from a proof of what its mark stands for.
    fn fold(&self, premise: &Term, meaning: &Thm) -> Result<Thm> {
        let unfolded = unfold(self.knowledge, premise)?.ok_or_else(|| Error::shape("a marked premise", premise))?;
        Ok(unfolded.sym()?.eq_mp(meaning)?)
    }
}
