//! The argument that both the functions and their induction rule rest on: what holds below a rank holds at each call
//! that is made from that rank. It must not know what is claimed.

use super::body::Function;
use super::cases::{Branch, Cases};
use super::names::theorem;
use super::ranks::{Ranks, Step};
use super::sizes::Sizes;
use super::{replacing, tuple};
use peri_kernel::{Term, Thm};
use peri_tactics::logic::*;
use peri_tactics::{Error, Knowledge, Result};

pub struct Descent<'a> {
    pub knowledge: &'a Knowledge,
    pub functions: &'a [Function],
    pub cases: &'a [Cases],
    /// `⊢ Well_founded(order)`
    pub well_founded: Thm,
    pub order: Term,
    /// For each function, the tuple of its measures.
    pub ranks: Vec<Term>,
    /// A variable for the rank of the caller.
    pub rank: Term,
    /// For each call: `its conditions ⊢ order(the callee's rank, the caller's)`.
    falls: Vec<(Step<'a>, Thm)>,
    pub sizes: Sizes,
}

/// Proves the claim about one branch, given the statement of each of its calls about the claim for the callee.
pub type ByBranch<'f> = dyn Fn(&Branch, &[Thm]) -> Result<Thm> + 'f;

fn last_argument(term: &Term) -> Result<&Term> {
    term.as_app().map(|(_, argument)| argument).ok_or_else(|| Error::shape("an application", term))
}

impl<'a> Descent<'a> {
    pub fn new(knowledge: &'a Knowledge, functions: &'a [Function], cases: &'a [Cases], found: Ranks) -> Result<Self> {
        // The order on the last measure first, and then on ever longer tuples.
        let (mut well_founded, mut orders) = (knowledge.theorem(theorem::Well_founded_lt)?, Vec::new());
        for _ in 1..found.measures[0].len() {
            let inner = last_argument(well_founded.concl())?.clone();
            well_founded = mp(&spec_at(&knowledge.theorem(theorem::Well_founded_ranked)?, [&inner])?, &well_founded)?;
            orders.insert(0, inner);
        }
        let order = last_argument(well_founded.concl())?.clone();
        let ranks = found.measures.iter().map(|own| tuple(knowledge, own)).collect::<Result<Vec<_>>>()?;
        let mut falls = Vec::new();
        for (step, proof) in Step::all(functions, cases).into_iter().zip(found.falls) {
            let lower = apply(&order, &step.values(&ranks[step.call.function], &ranks[step.caller])?)?;
            falls.push((step, spelt_out(knowledge, &lower, &orders)?.sym()?.eq_mp(&proof)?));
        }
        let rank = Term::var("%rank", ranks[0].ty());
        Ok(Descent { knowledge, functions, cases, well_founded, order, ranks, rank, falls, sizes: found.sizes })
    }

    /// `∀ parameters • the function's rank = rank ⟹ claim`, for each function and its claim.
    pub fn at_rank(&self, rank: &Term, claims: &[Term]) -> Result<Term> {
        let each = |position: usize| {
            let body = mk_imp(&mk_eq(&self.ranks[position], rank)?, &claims[position])?;
            mk_foralls(&self.functions[position].parameters, body)
        };
        mk_conjs(&(0..claims.len()).map(each).collect::<Result<Vec<_>>>()?)
    }

    /// The variable for a lower rank, and `order(it, rank)`.
    pub fn lower(&self) -> Result<(Term, Term)> {
        let lower = Term::var("%lower", self.rank.ty());
        Ok((lower.clone(), apply(&self.order, [&lower, &self.rank])?))
    }

    /// That the claims hold at every lower rank.
    pub fn below(&self, claims: &[Term]) -> Result<Term> {
        let (lower, is_lower) = self.lower()?;
        mk_forall(&lower, &mk_imp(&is_lower, &self.at_rank(&lower, claims)?)?)
    }

    /// From a theorem about what holds [below](Self::below), gives the part of [`Self::at_rank`] for one function
    /// and this `goal`, which is a term in its parameters.
    pub fn step(&self, below: &Thm, position: usize, goal: &Term, by_branch: &ByBranch<'_>) -> Result<Thm> {
        let (function, cases) = (&self.functions[position], &self.cases[position]);
        let has_rank = mk_eq(&self.ranks[position], &self.rank)?;
        let property = lambdas(&function.parameters, &mk_imp(&has_rank, goal)?)?;
        let mut cover =
            cases.cover.subst(&replacing(std::slice::from_ref(&cases.property), std::slice::from_ref(&property)))?;
        for branch in &cases.branches {
            let patterns = branch.leaf.patterns()?;
            let has_rank = Thm::assume(&function.at(&has_rank, &patterns)?)?;
            let own = self.falls.iter().filter(|(step, _)| std::ptr::eq(step.branch, branch));
            let hypotheses = own.map(|(step, falls)| self.at_call(below, &has_rank, step, falls));
            let proof = disch(has_rank.concl(), &by_branch(branch, &hypotheses.collect::<Result<Vec<_>>>()?)?)?;
            let proof = beta_head(&apply(&property, &patterns)?)?.sym()?.eq_mp(&proof)?;
            cover = branch.leaf.close(proof)?.prove_hyp(&cover);
        }
        generalize_all(&function.parameters, &beta_head(cover.concl())?.eq_mp(&cover)?)
    }

    fn at_call(&self, below: &Thm, has_rank: &Thm, step: &Step<'_>, falls: &Thm) -> Result<Thm> {
        let (below_callee, _) = falls.concl().as_app().ok_or_else(|| Error::shape("an order", falls.concl()))?;
        let (is_lower, rank) = (ap_term(below_callee, has_rank)?.eq_mp(falls)?, last_argument(below_callee)?);
        let claim = conjuncts(&mp(&spec(below, rank)?, &is_lower)?)?.swap_remove(step.call.function);
        let instance = step.call.arguments.iter().try_fold(claim, |thm, argument| spec(&thm, argument))?;
        step.call.close(mp(&instance, &Thm::refl(rank)?)?)
    }
}

/// `⊢ order(a, b) = the comparisons of their parts`, given the orders on the ever shorter rests.
fn spelt_out(knowledge: &Knowledge, lower: &Term, orders: &[Term]) -> Result<Thm> {
    let Some((inner, others)) = orders.split_first() else { return Ok(Thm::refl(lower)?) };
    let parts = arguments(lower).into_iter().skip(1).flat_map(arguments);
    let law = spec_at(&knowledge.theorem(theorem::ranked_before_Pair)?, [inner].into_iter().chain(parts))?;
    let shape = || Error::shape("a lexicographic order", lower);
    let (either, both) = rhs(&law)?.as_app().ok_or_else(shape)?;
    let (at_most, rest) = both.as_app().ok_or_else(shape)?;
    Ok(law.trans(&ap_term(either, &ap_term(at_most, &spelt_out(knowledge, rest, others)?)?)?)?)
}
