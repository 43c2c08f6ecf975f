//! The rule of induction that follows the recursion: each case may assume the claim at its calls.

use super::calls::Call;
use super::cases::Branch;
use super::descent::Descent;
use super::names::theorem;
use crate::packages::shape::{Names, numbered};
use peri_kernel::{Term, Thm, Type};
use peri_tactics::Result;
use peri_tactics::logic::*;

impl Descent<'_> {
    /// `⊢ ∀ p q • steps ⟹ (∀ x y • p(x, y)) ∧ (∀ z • q(z))`, with a property for each function.
    pub fn induction(&self) -> Result<Thm> {
        let (properties, mut claims) = (self.properties(), Vec::new());
        for (function, property) in self.functions.iter().zip(&properties) {
            claims.push(apply(property, &function.parameters)?);
        }
        let below = Thm::assume(&self.below(&claims)?)?;
        let (mut steps, mut parts) = (Vec::new(), Vec::new());
        for (position, (property, cases)) in properties.iter().zip(self.cases).enumerate() {
            let statement = |branch: &Branch| step_of(branch, property, &properties);
            steps.extend(cases.branches.iter().map(statement).collect::<Result<Vec<_>>>()?);
            parts.push(self.step(&below, position, &claims[position], &|branch, hypotheses| {
                let needed = branch.calls.all.iter().zip(hypotheses).filter(|(call, _)| is_needed(call, branch));
                mp_all(branch.leaf.open(&Thm::assume(&statement(branch)?)?)?, needed.map(|(_, it)| it))
            })?);
        }
        let at_rank = Term::lambda(&self.rank, &self.at_rank(&self.rank, &claims)?)?;
        let law = spec_at(&self.knowledge.theorem(theorem::Well_founded_induct)?, [&self.order, &at_rank])?;
        let step = generalize(&self.rank, &disch(below.concl(), &conj_all(&parts)?)?)?;
        let always = self.by_step(&mp(&law, &self.well_founded)?, &step)?;

        let mut conclusions = Vec::new();
        for (position, function) in self.functions.iter().enumerate() {
            let is_alone = function.parameters.len() == 1;
            let variable = |(it, number): (&Term, usize)| {
                if is_alone { Term::var("x", it.ty()) } else { numbered("x", number, it.ty()) }
            };
            let variables = Vec::from_iter(function.parameters.iter().zip(1..).map(variable));
            let rank = function.at(&self.ranks[position], &variables)?;
            let own = conjuncts(&reduce_top(spec(&always, &rank)?)?)?.swap_remove(position);
            let instance = variables.iter().try_fold(own, |thm, variable| spec(&thm, variable))?;
            conclusions.push(generalize_all(&variables, &mp(&instance, &Thm::refl(&rank)?)?)?);
        }
        self.sizes.discharge(generalize_all(&properties, &disch_all(&steps, conj_all(&conclusions)?)?)?)
    }

    /// The law's premise has the property applied where `step` has it reduced.
    fn by_step(&self, law: &Thm, step: &Thm) -> Result<Thm> {
        let premise = as_imp(law.concl()).map_or(law.concl(), |(premise, _)| premise);
        let reduced = or_refl(beta_normal(premise)?, premise)?;
        mp(law, &reduced.sym()?.eq_mp(&beta_rule(step.clone())?)?)
    }

    /// Their names are those of no variable in the cases.
    fn properties(&self) -> Vec<Term> {
        let branches = self.cases.iter().flat_map(|cases| &cases.branches);
        let bound =
            branches.flat_map(|it| it.leaf.variables.iter().chain(it.calls.all.iter().flat_map(|call| &call.bound)));
        let mut names = Names::of(bound.chain(self.functions.iter().map(|it| &it.variable)));
        let types = self.functions.iter().map(|it| Vec::from_iter(it.parameters.iter().map(Term::ty)));
        types.map(|parameters| names.variable("p".into(), function_type(&parameters, Type::bool()))).collect()
    }
}

/// A call under conditions says nothing more if the branch also makes it under none.
fn is_needed(call: &Call, branch: &Branch) -> bool {
    let always = Call { bound: Vec::new(), conditions: Vec::new(), ..call.clone() };
    *call == always || !branch.calls.all.contains(&always)
}

/// `∀ variables • conditions ⟹ the properties at the calls ⟹ property(patterns)`
fn step_of(branch: &Branch, property: &Term, properties: &[Term]) -> Result<Term> {
    let hypotheses = branch
        .calls
        .all
        .iter()
        .filter(|call| is_needed(call, branch))
        .map(|call| call.statement(apply(&properties[call.function], &call.arguments)?));
    let claim = apply(property, &branch.leaf.patterns()?)?;
    branch.leaf.statement(mk_imps(&hypotheses.collect::<Result<Vec<_>>>()?, claim)?)
}
