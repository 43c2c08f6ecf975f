//! Proving that some functions satisfy the equations.
//!
//! The recursion theorem gives a table with a tuple of functions at each rank, made by the bodies from the tuples at
//! lower ranks. Each function is its own part of that table, at the rank of its arguments.

use super::calls::{by_twins, twin};
use super::descent::Descent;
use super::names::{constant, theorem};
use super::{call, replacing, tuple};
use peri_kernel::{Subst, Term, Thm, Type};
use peri_tactics::logic::*;
use peri_tactics::{Error, Result};

impl Descent<'_> {
    /// `⊢ ∃ f g • (∀ x • f(x) = its body) ∧ (∀ y • g(y) = its body)`
    pub fn solution(&self) -> Result<Thm> {
        let variables = Vec::from_iter(self.functions.iter().map(|it| it.variable.clone()));
        let ty = Type::fun(self.rank.ty(), tuple(self.knowledge, &variables)?.ty());
        let (table, earlier) = (Term::var("%table", ty), Term::var("%earlier", ty));
        let (solutions, approximations) = (self.read_from(&table)?, self.read_from(&earlier)?);
        let bodies = self.functions.iter().map(|it| it.body.subst(&replacing(&variables, &approximations)));
        let step = Term::lambda(&earlier, &tuple(self.knowledge, &bodies.collect::<peri_kernel::Result<Vec<_>>>()?)?)?;
        let law = spec_at(&self.knowledge.theorem(theorem::Well_founded_recursion)?, [&self.order, &step])?;
        let exists = mp(&law, &self.well_founded)?;
        let at_rank = spec(&witness(&exists, &table)?, &self.rank)?;
        let known = witness(&at_rank, &earlier)?;
        let row = and_then(conjunct2(&known)?, |made| Ok(Thm::beta(made)?))?;

        let twins = Vec::from_iter(self.functions.iter().map(twin));
        let instance = replacing(&[&variables[..], &twins].concat(), &[&solutions[..], &approximations].concat());
        let below = self.agreement(&conjunct1(&known)?, &approximations, &solutions)?;
        let (mut claims, mut proofs) = (Vec::new(), Vec::new());
        for (position, function) in self.functions.iter().enumerate() {
            let (parameters, rank) = (&function.parameters, &self.ranks[position]);
            let congruence = below.prove_hyp(&self.congruence(position)?.subst(&instance)?);
            let same = parameters.iter().try_fold(congruence, |thm, parameter| spec(&thm, parameter))?;
            let made = parameters.iter().try_fold(self.part(&row, position)?, |thm, it| ap_thm(&thm, it))?;
            let has_rank = mk_eq(rank, &self.rank)?;
            let equation = disch(&has_rank, &made.trans(&mp(&same, &Thm::assume(&has_rank)?)?)?)?;
            let equation =
                mp(&inst(&exists_elim(&at_rank, &earlier, &equation)?, &[(&self.rank, rank)])?, &Thm::refl(rank)?)?;
            let equation = beta_head(&apply(&solutions[position], parameters)?)?.trans(&equation)?;
            proofs.push(generalize_all(parameters, &and_then(equation, beta_head)?)?);
            let body = beta_head(&apply(&function.body, parameters)?)?;
            claims.push(mk_foralls(parameters, mk_eq(&apply(&function.variable, parameters)?, rhs(&body)?)?)?);
        }
        let solved = exists_intro_all(&mk_existses(&variables, mk_conjs(&claims)?)?, &solutions, &conj_all(&proofs)?)?;
        self.sizes.discharge(exists_elim(&exists, &table, &solved)?)
    }

    /// For each function, `λ parameters • its part of table(its rank), at the parameters`.
    fn read_from(&self, table: &Term) -> Result<Vec<Term>> {
        let read = |position: usize| {
            let (row, parameters) = (Term::app(table, &self.ranks[position])?, &self.functions[position].parameters);
            Ok(lambdas(parameters, &apply(rhs(&self.part(&Thm::refl(&row)?, position)?)?, parameters)?)?)
        };
        (0..self.functions.len()).map(read).collect()
    }

    /// From an equation between tuples, gives one between their parts. A tuple on the right is taken apart.
    fn part(&self, equation: &Thm, position: usize) -> Result<Thm> {
        let half = |equation: Thm, (name, law): (&str, &str)| {
            let projection = call(self.knowledge, name, &[rhs(&equation)?])?;
            let projected = ap_term(head(&projection), &equation)?;
            match self.knowledge.signature.call_of::<2>(rhs(&equation)?, constant::Pair) {
                Some(halves) => Ok(projected.trans(&spec_at(&self.knowledge.theorem(law)?, halves)?)?),
                None => Ok::<Thm, Error>(projected),
            }
        };
        let rest = (0..position).try_fold(equation.clone(), |it, _| half(it, (constant::snd, theorem::snd_Pair)))?;
        if position + 1 == self.functions.len() { Ok(rest) } else { half(rest, (constant::fst, theorem::fst_Pair)) }
    }

    /// That each function agrees with its twin, at its parameters.
    fn agreements(&self, twins: &Subst) -> Result<Vec<Term>> {
        let calls = self.functions.iter().map(|it| apply(&it.variable, &it.parameters));
        calls.map(|call| call.map_err(Error::from).and_then(|call| mk_eq(&call.subst(twins)?, &call))).collect()
    }

    /// `the twins agree below the rank ⊢ ∀ x • its rank = the rank ⟹ body[twins](x) = body(x)`
    fn congruence(&self, position: usize) -> Result<Thm> {
        let (twins, function) = (by_twins(self.functions), &self.functions[position]);
        let below = Thm::assume(&self.below(&self.agreements(&twins)?)?)?;
        let value = apply(&function.body, &function.parameters)?;
        self.step(&below, position, &mk_eq(&value.subst(&twins)?, &value)?, &|branch, hypotheses| {
            let rests = hypotheses.iter().fold(branch.calls.congruence.clone(), |thm, it| it.prove_hyp(&thm));
            Ok(branch.leaf.unfolded.subst(&twins)?.trans(&rests)?.trans(&branch.leaf.unfolded.sym()?)?)
        })
    }

    /// Where two tables agree below the rank, so do the functions that are read from them.
    fn agreement(&self, tables: &Thm, approximations: &[Term], solutions: &[Term]) -> Result<Thm> {
        let (lower, is_lower) = self.lower()?;
        let rows = mp(&spec(tables, &lower)?, &Thm::assume(&is_lower)?)?;
        let mut parts = Vec::new();
        for (position, function) in self.functions.iter().enumerate() {
            let (has_rank, (left, right)) = (Thm::assume(&mk_eq(&self.ranks[position], &lower)?)?, rows.sides()?);
            let own = ap_term(head(left), &has_rank)?.trans(&rows)?.trans(&ap_term(head(right), &has_rank)?.sym()?)?;
            let values = function.parameters.iter().try_fold(self.part(&own, position)?, |thm, it| ap_thm(&thm, it))?;
            let read = |functions: &[Term]| beta_head(&apply(&functions[position], &function.parameters)?);
            let same = read(approximations)?.trans(&values)?.trans(&read(solutions)?.sym()?)?;
            parts.push(generalize_all(&function.parameters, &disch(has_rank.concl(), &same)?)?);
        }
        generalize(&lower, &disch(&is_lower, &conj_all(&parts)?)?)
    }
}

/// Assumes of `variable` what the theorem says of some value.
fn witness(exists: &Thm, variable: &Term) -> Result<Thm> {
    let predicate =
        as_exists(exists.concl()).ok_or_else(|| Error::shape("an existential statement", exists.concl()))?;
    Ok(Thm::assume(&body_at(predicate, variable)?)?)
}
