//! Writing a finite set out as `{a, b, …}`, with the proof that it is that. It must not know actions.

use crate::evaluator::Evaluator;
use crate::laws::operand;
use crate::names::{constant, theorem};
use crate::obstacle::{Obstacle, Outcome};
use crate::solutions::Solutions;
use peri_hol::logic::*;
use peri_kernel::{Term, Thm};
use rustc_hash::FxHashSet;

const RANGES: &[&str] = &[constant::interval, constant::int_interval];

impl Evaluator<'_> {
    pub fn member(&self, value: &Term, set: &Term) -> Outcome<Term> {
        Ok(apply_constant(self.knowledge.constant(constant::member)?, [value, set])?)
    }

    /// The members of a set that is written out.
    pub fn members<'t>(&self, mut set: &'t Term) -> Option<Vec<&'t Term>> {
        let (signature, mut found) = (&self.knowledge.signature, Vec::new());
        while signature.has_head(set, constant::insert) {
            found.push(operand(set, 1).ok()?);
            set = operand(set, 0).ok()?;
        }
        signature.has_head(set, constant::empty).then_some(found)
    }

    /// `⊢ set = {a, b, …}`, with each member once.
    pub fn listed(&mut self, set: &Term) -> Outcome<Thm> {
        if let Some(known) = self.listings.get(set) {
            return known.clone();
        }
        let mut rewritten = self.value(set)?;
        let is_range =
            RANGES.iter().any(|name| rhs(&rewritten).is_ok_and(|it| self.knowledge.signature.has_head(it, name)));
        if is_range || rhs(&rewritten)?.free_mask() != 0 {
            rewritten = self.by_listing_rules(set)?;
        }
        let rest = rhs(&rewritten)?;
        let outcome = match self.members(rest) {
            Some(members) if FxHashSet::from_iter(&members).len() == members.len() => Ok(rewritten),
            Some(_) => Ok(rewritten.trans(&or_refl(self.sorted(rest)?, rest)?)?),
            None => match self.by_solutions(rest) {
                Ok(written) => Ok(self.noted(rewritten.trans(&written)?)),
                Err(obstacle) if obstacle.is_fatal() => return Err(obstacle),
                Err(Obstacle::Expected(..)) if !free_vars(rest).is_empty() => Err(Obstacle::Unknown(rest.clone())),
                Err(obstacle) => Err(obstacle),
            },
        };
        self.listings.insert(set.clone(), outcome.clone());
        outcome
    }

    /// The same, for a set that may well be infinite.
    pub fn try_listed(&mut self, set: &Term) -> Outcome<Option<Thm>> {
        match self.listed(set) {
            Err(obstacle) if obstacle.is_fatal() => Err(obstacle),
            outcome => Ok(outcome.ok()),
        }
    }

    fn by_solutions(&mut self, set: &Term) -> Outcome<Thm> {
        let Solutions { values, found, complete } = self.solutions(set)?;
        let written = self.in_order(set, values)?;
        let complete = inst(&complete, &[(&found, &written)])?;
        let complete = self.own_members(&written)?.iter().fold(complete, |thm, member| member.prove_hyp(&thm));
        let within = self.lemma(theorem::subset_by_members, [set, &written], [&complete])?;
        let around = self.subset_of(&written, set, &mut Self::establish)?;
        self.lemma(theorem::subsets_equal, [set, &written], [&within, &around])
    }

    /// `⊢ written = {a, b, …}`, with each member once and in order, unless it is so already.
    pub fn sorted(&mut self, written: &Term) -> Outcome<Option<Thm>> {
        let members = self.members(written).unwrap_or_default().into_iter().cloned().collect();
        let sorted = self.in_order(written, members)?;
        if sorted == *written {
            return Ok(None);
        }
        let mut within = |part: &Term, whole: &Term| {
            let members = self.own_members(whole)?;
            self.subset_of(part, whole, &mut |_, claim| {
                members.iter().find(|it| it.concl() == claim).cloned().ok_or(Obstacle::Unknown(claim.clone()))
            })
        };
        let both_ways = [within(written, &sorted)?, within(&sorted, written)?];
        self.lemma(theorem::subsets_equal, [written, &sorted], &both_ways).map(Some)
    }

    /// The values as a set of the type of `like`.
    fn in_order(&self, like: &Term, mut values: Vec<Term>) -> Outcome<Term> {
        values.sort_by(|a, b| self.order(a, b));
        values.dedup();
        let (insert, empty) = (self.knowledge.constant(constant::insert)?, self.knowledge.constant(constant::empty)?);
        let empty = Term::constant(empty, like.ty())?;
        Ok(values.iter().try_rfold(empty, |rest, value| apply_constant(insert, [value, &rest]))?)
    }

    /// `⊢ a ∈ written` for each of its members.
    fn own_members(&self, written: &Term) -> Outcome<Vec<Thm>> {
        let (mut within, mut rest, mut found) = (self.lemma(theorem::own_subset, [written], [])?, written, Vec::new());
        while let [first, later] = arguments(rest)[..] {
            let both = self.lemma(theorem::first_member_subset, [first, later, written], [])?.eq_mp(&within)?;
            found.push(conjunct1(&both)?);
            (within, rest) = (conjunct2(&both)?, later);
        }
        Ok(found)
    }

    /// `⊢ written ⊆ set`, from a proof of each `a ∈ set`.
    fn subset_of(
        &mut self,
        written: &Term,
        set: &Term,
        prove: &mut dyn FnMut(&mut Self, &Term) -> Outcome<Thm>,
    ) -> Outcome<Thm> {
        let [first, later] = arguments(written)[..] else { return self.lemma(theorem::no_member_subset, [set], []) };
        let claim = self.member(first, set)?;
        let both = conj(&prove(self, &claim)?, &self.subset_of(later, set, prove)?)?;
        Ok(self.lemma(theorem::first_member_subset, [first, later, set], [])?.sym()?.eq_mp(&both)?)
    }
}
