//! The equations as the one function `F` of the library's `Solutions`, and the premises that its theorems have.
//! It must not know the constants that are defined by them.
//!
//! Proofs about the bodies are made with a variable for each process, as the user wrote them. They are then
//! carried over to the index.

use super::family::{Family, Indexing, applied};
use super::names::{constant, theorem};
use super::scope::{Health, Scope};
use super::written::Equation;
use crate::packages::encoding::Encoding;
use peri_kernel::{Name, Subst, Term, Thm};
use peri_tactics::closure::Prover;
use peri_tactics::logic::*;
use peri_tactics::{Error, Knowledge, Result};

/// Something that stands for each process, and the calls and bodies with that in its place.
pub(super) struct Side {
    pub functions: Vec<Term>,
    pub calls: Vec<Term>,
    pub bodies: Vec<Term>,
}

/// The values of the parameters of which a law speaks.
pub(super) struct Domain {
    pub scopes: Vec<Scope>,
    pub family: Family,
}

/// The position of an equation, and the innermost claim about its body that `closure` could not prove.
pub(super) struct Stuck(pub usize, pub Term);

type Attempt<T> = Result<std::result::Result<T, Stuck>>;

pub(super) struct System<'k> {
    knowledge: &'k Knowledge,
    equations: &'k [Equation],
    pub indexing: Indexing<'k>,
    /// `F`, which is `λ X • curried(members of X)`.
    pub function: Term,
    curried: Term,
    /// With the variables of the equations, and with a second set.
    written: Side,
    pub unknown: Side,
}

impl<'k> System<'k> {
    pub fn new(knowledge: &'k Knowledge, equations: &'k [Equation]) -> Result<System<'k>> {
        let indexing = Indexing::new(knowledge, equations.iter().map(|it| it.params.clone()).collect())?;
        let written = Side::new(equations, equations.iter().map(|it| it.variable.clone()).collect())?;
        let curried = lambdas(&written.functions, &indexing.family(&written.bodies)?.term)?;
        let any = indexing.variable("_family", &equations[0].body);
        let function = Term::lambda(&any, &apply(&curried, &indexing.members(&any)?)?)?;
        let unknown = Side::new(equations, unknowns(equations))?;
        Ok(System { knowledge, equations, indexing, function, curried, written, unknown })
    }

    /// The values at which each parameter that is an action has this health.
    pub fn domain(&self, health: Health) -> Result<Domain> {
        let scope = |it: &Equation| Scope::new(self.knowledge, &it.params, it.body.ty(), health);
        let scopes = self.equations.iter().map(scope).collect::<Result<Vec<_>>>()?;
        let family = self.indexing.family(&Vec::from_iter(scopes.iter().map(|scope| scope.premise.clone())))?;
        Ok(Domain { scopes, family })
    }

    pub fn side(&self, functions: Vec<Term>) -> Result<Side> {
        Side::new(self.equations, functions)
    }

    /// `F(argument)`, whose values are the side's bodies. The namings equate its members with the side's functions.
    pub fn image(&self, argument: &Term, namings: &[Thm], side: &Side) -> Result<Family> {
        let named = Thm::beta(&Term::app(&self.function, argument)?)?.trans(&ap_terms(&self.curried, namings)?)?;
        let same = named.trans(&applied(&self.curried, &side.functions)?)?;
        self.indexing.renamed(&same, &self.indexing.family(&side.bodies)?)
    }

    /// `⊢ system_keeps(order, domain, F)`
    pub fn keeps(&self, order: &str, domain: &Domain) -> Attempt<Thm> {
        let action = self.equations[0].body.ty();
        let has_processes = order == constant::approximates;
        let order = Term::constant(self.knowledge.constant(order)?, function_type(&[action; 2], mk_true().ty()))?;
        let ordered =
            |left: &[Term], right: &[Term]| domain.state(|member| Ok(apply(&order, [&left[member], &right[member]])?));
        let assumed = ordered(&self.written.calls, &self.unknown.calls)?;
        let mut facts = assume_all(&assumed)?;
        if has_processes {
            let both = domain.derive(&[&facts], |_, [ordered]| {
                apply_law(self.knowledge, theorem::approximates_Process, &arguments(ordered.concl()), &[ordered])
            })?;
            facts.extend(both);
        }
        let proofs = match self.prove(&facts, &ordered(&self.written.bodies, &self.unknown.bodies)?)? {
            Ok(proofs) => proofs,
            Err(stuck) => return Ok(Err(stuck)),
        };
        let meaning = spec_at(
            &self.knowledge.theorem(theorem::system_keeps_def)?,
            [&order, &domain.family.term, &self.function],
        )?;
        let proof = self.carry_over(rhs(&meaning)?, domain, &[&self.written, &self.unknown], &proofs)?;
        Ok(Ok(meaning.sym()?.eq_mp(&proof)?))
    }

    /// Proves `claim`, which says that `F` takes actions to actions.
    pub fn keeps_actions(&self, claim: &Term, domain: &Domain) -> Result<Option<Thm>> {
        let healthy = |actions: &[Term]| domain.state(|member| Health::Ncsp.of(self.knowledge, &actions[member]));
        let proofs = self.prove(&assume_all(&healthy(&self.written.calls)?)?, &healthy(&self.written.bodies)?)?;
        proofs.ok().map(|proofs| self.carry_over(claim, domain, &[&self.written], &proofs)).transpose()
    }

    fn prove(&self, facts: &[Thm], claims: &[Term]) -> Attempt<Vec<Thm>> {
        let (mut prover, mut proofs) = (Prover::comparing(self.knowledge, facts)?, Vec::new());
        for (member, claim) in claims.iter().enumerate() {
            match prover.attempt(claim)? {
                Ok(proof) => proofs.push(proof),
                Err(stuck) => return Ok(Err(Stuck(member, stuck))),
            }
        }
        Ok(Ok(proofs))
    }

    /// Proves `∀ X … • (∀ j • …) ⟹ ∀ i • …`, with one family for each side. The proofs are of the second part
    /// for each member, and assume the first.
    fn carry_over(&self, claim: &Term, domain: &Domain, sides: &[&Side], proofs: &[Thm]) -> Result<Thm> {
        let (mut claim, mut variables, mut families, mut members) = (claim.clone(), Vec::new(), Vec::new(), Vec::new());
        for (side, name) in sides.iter().zip(["_weaker", "_stronger"]) {
            let variable = self.indexing.variable(name, &side.bodies[0]);
            claim = as_forall(&claim).ok_or_else(|| Error::shape("a universal statement", &claim))?.open(&variable)?;
            let own = self.side(self.indexing.members(&variable)?)?;
            let namings = own.functions.iter().map(Thm::refl).collect::<peri_kernel::Result<Vec<_>>>()?;
            families.extend([self.indexing.named(&variable, &namings)?, self.image(&variable, &namings, &own)?]);
            members.extend(side.functions.iter().cloned().zip(own.functions));
            variables.push(variable);
        }
        let families = Vec::from_iter(&families);
        let (premise, conclusion) = as_imp(&claim).ok_or_else(|| Error::shape("an implication", &claim))?;
        let carried = conj_all(proofs)?.subst(&Subst { types: Vec::new(), terms: members })?;
        let known = self.for_each(&Thm::assume(premise)?, domain, &families)?;
        let proof = self.for_all(conclusion, domain, &families, &conjuncts(&discharged(carried, &known))?)?;
        generalize_all(&variables, &disch(premise, &proof)?)
    }

    /// From `∀ i • domain(i) ⟹ p`, gives the statement of `p` for each member.
    pub fn for_each(&self, thm: &Thm, domain: &Domain, families: &[&Family]) -> Result<Vec<Thm>> {
        let each = self.indexing.for_each(thm, &[families, &[&domain.family]].concat())?;
        domain.scopes.iter().zip(&each).map(|(scope, thm)| scope.to_statement(thm)).collect()
    }

    /// The converse of [`System::for_each`].
    pub fn for_all(&self, claim: &Term, domain: &Domain, families: &[&Family], proofs: &[Thm]) -> Result<Thm> {
        let each = domain.scopes.iter().zip(proofs).map(|(scope, thm)| scope.to_implication(thm));
        self.indexing.for_all(claim, &[families, &[&domain.family]].concat(), &each.collect::<Result<Vec<_>>>()?)
    }
}

impl Side {
    fn new(equations: &[Equation], functions: Vec<Term>) -> Result<Side> {
        let terms = equations.iter().map(|it| it.variable.clone()).zip(functions.iter().cloned()).collect();
        let (replacing, mut calls, mut bodies) = (Subst { types: Vec::new(), terms }, Vec::new(), Vec::new());
        for (equation, function) in equations.iter().zip(&functions) {
            calls.push(apply(function, &equation.params)?);
            bodies.push(equation.body.subst(&replacing)?);
        }
        Ok(Side { functions, calls, bodies })
    }
}

impl Domain {
    /// The statement of a claim, for each member.
    pub fn state(&self, claim: impl Fn(usize) -> Result<Term>) -> Result<Vec<Term>> {
        self.scopes.iter().enumerate().map(|(member, scope)| scope.state(claim(member)?)).collect()
    }

    /// Takes a step from some statements about each member to another.
    pub fn derive<const N: usize>(
        &self,
        statements: &[&[Thm]; N],
        step: impl Fn(usize, [&Thm; N]) -> Result<Thm>,
    ) -> Result<Vec<Thm>> {
        let derived = |(member, scope): (usize, &Scope)| {
            let opened = statements.iter().map(|each| scope.open(&each[member])).collect::<Result<Vec<_>>>()?;
            scope.close(&step(member, std::array::from_fn(|position| &opened[position]))?)
        };
        self.scopes.iter().enumerate().map(derived).collect()
    }
}

/// `X` for a single process, and otherwise `X_P` for the process `P`.
fn unknowns(equations: &[Equation]) -> Vec<Term> {
    let taken = Vec::from_iter(equations.iter().flat_map(|it| it.params.iter().chain([&it.variable])));
    let unknown = |Equation { variable, .. }: &Equation| {
        let hint = as_var(variable).filter(|_| equations.len() > 1).map_or("X".to_owned(), |name| format!("X_{name}"));
        fresh_var(Name::new(&hint), variable.ty(), &taken)
    };
    equations.iter().map(unknown).collect()
}

pub(super) fn assume_all(claims: &[Term]) -> Result<Vec<Thm>> {
    Ok(claims.iter().map(Thm::assume).collect::<peri_kernel::Result<_>>()?)
}

/// The theorem without the hypotheses that the proofs prove.
pub(super) fn discharged(thm: Thm, proofs: &[Thm]) -> Thm {
    proofs.iter().fold(thm, |thm, proof| proof.prove_hyp(&thm))
}

/// The conclusion of the library's law at these values, from its premises.
pub(super) fn apply_law(knowledge: &Knowledge, name: &str, values: &[&Term], premises: &[&Thm]) -> Result<Thm> {
    mp_all(Encoding(knowledge).law(name, values)?, premises.iter().copied())
}
