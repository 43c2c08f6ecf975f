//! The data of a model: values, and the side conditions of laws, each proved once. It must not know machines.

use crate::names::{constant, rules, theorem};
use crate::obstacle::{Obstacle, Outcome};
use peri_hol::arith::is_number;
use peri_hol::auto::{Auto, auto};
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::simp::{PATTERN_CONSTANTS, Simp, Simplifier};
use peri_hol::{Fact, Goal, Knowledge, Result};
use peri_kernel::{Constant, Term, Thm, Type};
use peri_relations::{Prover, concerns};
use rustc_hash::{FxHashMap, FxHashSet};

/// The constants of a term, and of the user's definitions and processes that it leads to.
pub fn constants_under(knowledge: &Knowledge, term: &Term) -> Vec<Constant> {
    let (mut seen, mut found, mut pending) = (FxHashSet::default(), Vec::new(), vec![term.clone()]);
    while let Some(term) = pending.pop() {
        term.visit(&mut |part| {
            if let Some(constant) = as_constant(part).filter(|constant| seen.insert(*constant)) {
                let is_open = !knowledge.is_opaque(constant) || knowledge.recursion(constant).is_some();
                pending.extend(knowledge.equations(constant).filter(|_| is_open).map(|it| it.concl().clone()));
                found.push(constant);
            }
            true
        });
    }
    found
}

/// The types whose constructors some pattern in these terms takes apart into variables, other than tuples.
fn matched_types<'t>(knowledge: &Knowledge, terms: impl Iterator<Item = &'t Term>) -> Vec<Type> {
    let (signature, mut found) = (&knowledge.signature, Vec::new());
    let mut note = |part: &Term| {
        let is_built = as_constant(head(part)).is_some_and(|it| knowledge.is_constructor(it));
        let is_plain = part.ty().as_fun().is_some() || signature.has_head(part, constant::Pair);
        if part.dangling() > 0
            && is_built
            && !is_plain
            && !is_number(knowledge, part.ty())
            && !found.contains(&part.ty())
        {
            found.push(part.ty());
        }
        true
    };
    for term in terms {
        term.visit(&mut |part| {
            let parts = PATTERN_CONSTANTS.iter().find_map(|name| signature.call_of::<2>(part, name));
            parts.and_then(|[_, pattern]| signature.under_tuple(pattern)).inspect(|(body, _)| body.visit(&mut note));
            true
        });
    }
    found
}

pub struct Evaluator<'k> {
    pub knowledge: &'k Knowledge,
    pub matched_types: Vec<Type>,
    how: Simp,
    pub simplifier: Simplifier<'k>,
    /// Also writes sets out.
    lister: Simplifier<'k>,
    closure: Prover<'k>,
    pub listings: FxHashMap<Term, Outcome<Thm>>,
    /// A claim or its negation.
    settled: FxHashMap<Term, Thm>,
    /// The first value that had each hypothesis and each oracle tag.
    grounds: Vec<Thm>,
}

impl<'k> Evaluator<'k> {
    /// For the data in the goal's claim. The `given` facts are rewrites.
    pub fn new(knowledge: &'k Knowledge, given: &[Fact], goal: &Goal) -> Result<Self> {
        let mut how = Simp::relational();
        how.sets.splice(0..0, [rules::digits, rules::evaluation]);
        how.added.extend_from_slice(given);
        let constants = constants_under(knowledge, &goal.claim);
        let has_patterns = constants.iter().any(|it| PATTERN_CONSTANTS.contains(&it.name().as_str()));
        let own = constants.iter().filter(|it| !knowledge.is_opaque(**it) || knowledge.recursion(**it).is_some());
        let written = own.filter_map(|it| Some(knowledge.equations(*it)?.concl())).chain([&goal.claim]);
        let matched_types = matched_types(knowledge, written.filter(|_| has_patterns));
        let processes = constants.into_iter();
        let bodies = processes.filter_map(|it| Some(knowledge.recursion(it)?.equation(it)?.concl()));
        how.added.extend(knowledge.transparent_functions(&bodies.chain([&goal.claim]).collect::<Vec<_>>()));
        for name in [constant::meeting_on, constant::alphabets, constant::renames] {
            let definition = knowledge.definition(knowledge.constant(name)?);
            how.added.extend(definition.map(|equation| Fact::generic(name.into(), equation.clone())));
        }
        let mut listing = how.clone();
        listing.sets.insert(0, rules::listing);
        let (mut simplifier, mut lister) = (how.simplifier(knowledge), listing.simplifier(knowledge));
        // It would compare each member of a range with all the others.
        lister.remove(theorem::insert_absorb.into());
        let facts = goal.facts()?;
        facts.iter().try_for_each(|fact| simplifier.assume(fact).and_then(|()| lister.assume(fact)))?;
        let closure = Prover::comparing(knowledge, &facts)?;
        Ok(Evaluator {
            knowledge,
            matched_types,
            how,
            simplifier,
            lister,
            closure,
            listings: FxHashMap::default(),
            settled: FxHashMap::default(),
            grounds: Vec::new(),
        })
    }

    /// `⊢ term = value`
    pub fn value(&mut self, term: &Term) -> Result<Thm> {
        let equation = or_refl(self.simplifier.simplify(term)?, term)?;
        Ok(self.noted(equation))
    }

    /// Makes what the theorem rests on a part of the [grounds](Self::grounds).
    pub fn noted(&mut self, thm: Thm) -> Thm {
        let has_new_tag = thm.tags().iter().any(|tag| self.grounds.iter().all(|it| !it.tags().contains(tag)));
        if has_new_tag || thm.hyps().iter().any(|hyp| self.grounds.iter().all(|it| !it.hyps().contains(hyp))) {
            self.grounds.push(thm.clone());
        }
        thm
    }

    /// Theorems that have between them every hypothesis and oracle tag of the values and answers so far.
    pub fn grounds(&self) -> impl Iterator<Item = &Thm> {
        self.grounds.iter().chain(self.settled.values())
    }

    /// `⊢ set = {a, b, …}`, as far as the `listing` rules go.
    pub fn by_listing_rules(&mut self, set: &Term) -> Result<Thm> {
        or_refl(self.lister.simplify(set)?, set)
    }

    /// Proves the claim or its negation.
    fn settle(&mut self, claim: &Term) -> Outcome<Thm> {
        if let Some(known) = self.settled.get(claim) {
            return Ok(known.clone());
        }
        let value = self.normal(claim)?;
        let rest = rhs(&value)?;
        let proof = if is_true(rest) {
            eqt_elim(&value)?
        } else if is_false(rest) {
            eqf_elim(&value)?
        } else if let Some(proof) = self.by_search(rest)? {
            value.sym()?.eq_mp(&proof)?
        } else if let Some(denial) = self.by_search(&mk_not(rest)?)? {
            eqf_elim(&value.trans(&eqf_intro(&denial)?)?)?
        } else {
            return Err(Obstacle::Unknown(rest.clone()));
        };
        self.settled.insert(claim.clone(), proof.clone());
        Ok(proof)
    }

    pub fn by_search(&self, claim: &Term) -> Result<Option<Thm>> {
        let simp = Simp { added: self.how.added.clone(), ..Auto::standard().simp };
        auto(self.knowledge, &Auto { simp, effort: Effort::Low, ..Auto::standard() }, &Goal::new(claim.clone()))?
            .proof()
    }

    /// Proves a claim about what is seen of actions without recursion.
    pub fn by_observing(&self, claim: &Term) -> Result<Option<Thm>> {
        let mut simp = self.how.clone();
        simp.sets.insert(0, rules::observe);
        let assignment = self.knowledge.definition(self.knowledge.constant(constant::assign_C)?);
        simp.added.extend(assignment.map(|equation| Fact::generic(constant::assign_C.into(), equation.clone())));
        auto(self.knowledge, &Auto { simp, effort: Effort::Low, ..Auto::standard() }, &Goal::new(claim.clone()))?
            .proof()
    }

    /// A theorem of the library at these values of its first variables, and with its first premises proved.
    pub fn lemma<'a>(
        &self,
        name: &str,
        values: impl IntoIterator<Item = &'a Term>,
        premises: impl IntoIterator<Item = &'a Thm>,
    ) -> Outcome<Thm> {
        Ok(mp_all(spec_at(&self.knowledge.theorem(name)?, values)?, premises)?)
    }

    /// `⊢ ¬claim`, for one that does not hold.
    pub fn denial(&mut self, claim: &Term) -> Outcome<Thm> {
        self.settle(claim)
    }

    pub fn holds(&mut self, claim: &Term) -> Outcome<bool> {
        Ok(self.settle(claim)?.concl() == claim)
    }

    /// Proves a claim about data or about healthiness.
    pub fn establish(&mut self, claim: &Term) -> Outcome<Thm> {
        let positive = as_not(claim).unwrap_or(claim);
        let proof = if self.settled.contains_key(positive) || !self.is_for_closure(claim) {
            self.settle(positive)?
        } else {
            let normal = or_refl(beta_normal(claim)?, claim)?;
            let proof = self.closure.attempt(rhs(&normal)?)?;
            let proof = proof.map_err(|stuck| Obstacle::Expected("a claim that `closure` proves", stuck))?;
            normal.sym()?.eq_mp(&proof)?
        };
        if proof.concl() == claim { Ok(proof) } else { Err(Obstacle::Unknown(claim.clone())) }
    }

    fn is_for_closure(&self, claim: &Term) -> bool {
        concerns(self.knowledge, claim) || self.knowledge.signature.has_head(claim, constant::monotone_by_rules)
    }
}
