//! Fixed-point induction, for recursion that no machine follows: a guarded recursion meets a specification if its body
//! does when each call is taken to. It must not know how the body is verified.

use super::hints::Hint;
use super::names::{constant, theorem};
use crate::claims::Claim;
use crate::evaluator::constants_under;
use peri_hol::definitions::unfold;
use peri_hol::knowledge::Recursion;
use peri_hol::logic::*;
use peri_hol::rewrite::{Rule, rewrite_once};
use peri_hol::{Fact, Goal, Knowledge, Result, unless_fatal};
use peri_kernel::{Constant, Kind, Subst, Term, Thm};
use peri_machines::Refusals;
use peri_relations::Prover;

/// Proves a refinement between actions, if it can.
pub type Verifier<'v> = &'v dyn Fn(&Goal) -> Result<Option<Thm>>;

fn recursion_of(knowledge: &Knowledge, constant: Constant) -> Option<&Recursion> {
    knowledge.recursion(constant).filter(|_| knowledge.definition(constant).is_none())
}

/// Whether something is left to do after a part that passes the test.
fn goes_on_after(knowledge: &Knowledge, body: &Term, is_call: &dyn Fn(&Term) -> bool) -> bool {
    any_part(body, |part| {
        knowledge.signature.has_head(part, constant::seq)
            && matches!(arguments(part)[..], [first, _] if any_part(first, is_call))
    })
}

fn is_nested(knowledge: &Knowledge, recursion: &Recursion) -> bool {
    let is_call = |part: &Term| as_constant(part).is_some_and(|it| recursion.constants.contains(&it));
    recursion.equations.iter().any(|equation| goes_on_after(knowledge, equation.concl(), &is_call))
}

fn is_nested_mu(knowledge: &Knowledge, term: &Term) -> bool {
    let function =
        term.as_app().filter(|_| term.dangling() == 0 && knowledge.signature.has_head(term, constant::action_mu));
    let opened = function.and_then(|(_, it)| fresh_argument(it, &[]).and_then(|x| Ok((body_at(it, &x)?, x))).ok());
    opened.is_some_and(|(body, x)| goes_on_after(knowledge, &body, &|part| *part == x))
}

/// Whether the claim has a recursion with a call that is not a tail call.
pub fn has_nesting(knowledge: &Knowledge, claim: &Term) -> bool {
    let has_mu = |term: &Term| any_part(term, |part| is_nested_mu(knowledge, part));
    has_mu(claim)
        || constants_under(knowledge, claim).into_iter().any(|it| match recursion_of(knowledge, it) {
            Some(recursion) => is_nested(knowledge, recursion),
            None => knowledge.definition(it).is_some_and(|own| !knowledge.is_opaque(it) && has_mu(own.concl())),
        })
}

pub struct FixedPoints<'a> {
    pub knowledge: &'a Knowledge,
    /// `∀ n • in_loop(P(n), S(n))` says that `P` is to meet `S`. The default is the claim's own specification.
    pub hints: &'a [Term],
    pub verify: Verifier<'a>,
}

impl FixedPoints<'_> {
    pub fn prove(&self, goal: &Goal) -> Result<Option<Thm>> {
        match Claim::of(self.knowledge, &goal.claim) {
            Some(Claim::Refines { specification, implementation, refusals: Refusals::Compared }) => {
                Ok(unless_fatal(self.refinement(goal, &specification, &implementation))?.flatten())
            }
            Some(Claim::Equal(left, right)) => {
                let Some(one_way) = (self.verify)(&goal.with_claim(self.refines(&left, &right)?))? else {
                    return Ok(None);
                };
                let other_way = (self.verify)(&goal.with_claim(self.refines(&right, &left)?))?;
                let law = spec_at(&self.knowledge.theorem(theorem::actions_equal)?, [&left, &right])?;
                other_way.map(|other_way| mp_all(law, [&one_way, &other_way])).transpose()
            }
            _ => Ok(None),
        }
    }

    fn refines(&self, specification: &Term, implementation: &Term) -> Result<Term> {
        Ok(apply_constant(self.knowledge.constant(constant::refines)?, [specification, implementation])?)
    }

    /// `⊢ action = the same without the model's definitions of actions`
    fn opened(&self, action: &Term) -> Result<Thm> {
        let (knowledge, mut equation) = (self.knowledge, Thm::refl(action)?);
        let is_own = |part: &Term| as_constant(head(part)).is_some_and(|it| !knowledge.is_opaque(it));
        let mut step = |part: &Term, _: &[Term]| match part.ty() == action.ty() && is_own(part) {
            true => unfold(knowledge, part),
            false => Ok(None),
        };
        while let Some(next) = rewrite_once(rhs(&equation)?, &[], &mut step)? {
            equation = equation.trans(&next)?;
        }
        Ok(equation)
    }

    fn refinement(&self, goal: &Goal, specification: &Term, implementation: &Term) -> Result<Option<Thm>> {
        let (knowledge, opened) = (self.knowledge, self.opened(implementation)?);
        let (action, own) = (rhs(&opened)?, constants_under(knowledge, specification));
        let mut parts = Vec::new();
        action.visit(&mut |part| {
            let recursion =
                as_constant(head(part)).filter(|it| !own.contains(it)).and_then(|it| recursion_of(knowledge, it));
            let is_nested =
                recursion.map(|it| is_nested(knowledge, it)).or(is_nested_mu(knowledge, part).then_some(true));
            parts.extend(is_nested.map(|is_nested| (!is_nested, part.clone())));
            true
        });
        let Some((_, part)) = parts.into_iter().min_by_key(|(is_tail, _)| *is_tail) else { return Ok(None) };
        let met = match as_constant(head(&part)).and_then(|it| recursion_of(knowledge, it)) {
            Some(recursion) => self.of_processes(goal, recursion, specification, &part)?,
            None if any_part(specification, |it| *it == part) => None,
            None => self.of_mu(goal, specification, &part)?,
        };
        let Some((met, replacements)) = met else { return Ok(None) };

        // The action, with each of those recursions replaced by what it meets, is weaker.
        let replace = |part: &Term| {
            replacements
                .iter()
                .find(|(old, _)| old == part)
                .map(|(old, new)| Thm::assume(&mk_eq(old, new)?).map_err(Into::into))
        };
        let replaced = or_refl(rewrite_once(action, &[], &mut |part, _| replace(part).transpose())?, action)?;
        let weaker = rhs(&beta_rule(replaced)?)?.clone();
        let facts = [goal.facts()?, conjuncts(&met)?].concat();
        let Ok(mut thm) = Prover::comparing(knowledge, &facts)?.attempt(&self.refines(&weaker, action)?)? else {
            return Ok(None);
        };
        if weaker != *specification {
            let Some(first) = (self.verify)(&goal.with_claim(self.refines(specification, &weaker)?))? else {
                return Ok(None);
            };
            thm = mp_all(
                spec_at(&knowledge.theorem(theorem::actions_refine_in_turn)?, [specification, &weaker, action])?,
                [&first, &thm],
            )?;
        }
        let refined = Term::app(head(thm.concl()), specification)?;
        Ok(Some(ap_term(&refined, &opened.sym()?)?.eq_mp(&thm)?))
    }

    /// The function of its arguments that a process, or a `μ`, is to meet.
    fn guess(&self, process: &Term, specification: &Term, call: &Term) -> Result<Term> {
        for hint in self.hints {
            let Hint { owners, claim, .. } = Hint::of(self.knowledge, hint)?;
            if let [owner] = &owners[..]
                && head(owner) == process
            {
                return Ok(lambdas(&Vec::from_iter(arguments(owner).into_iter().cloned()), &claim)?);
            }
        }
        // Where the specification has an argument of the call, it is taken to depend on that parameter.
        let (mut parameters, mut general) = (Vec::new(), specification.clone());
        let values = if head(call) == process { arguments(call) } else { Vec::new() };
        for (position, ty) in split_function(process.ty()).0.into_iter().enumerate() {
            let x = fresh_var("n".into(), ty, &Vec::from_iter(parameters.iter().chain([specification])));
            general = match values.get(position) {
                Some(value) if matches!(value.kind(), Kind::Var(_)) => {
                    general.subst(&Subst { types: Vec::new(), terms: vec![((*value).clone(), x.clone())] })?
                }
                Some(value) => {
                    let mut own = Vec::from_iter(arguments(&general).into_iter().cloned());
                    own.iter_mut().find(|it| it == value).into_iter().for_each(|it| *it = x.clone());
                    apply(head(&general), &own)?
                }
                None => general,
            };
            parameters.push(x);
        }
        Ok(lambdas(&parameters, &general)?)
    }

    fn of_processes(
        &self,
        goal: &Goal,
        recursion: &Recursion,
        specification: &Term,
        call: &Term,
    ) -> Result<Option<Met>> {
        let (Some(first), Some(called)) = (recursion.constants.first(), as_constant(head(call))) else {
            return Ok(None);
        };
        let principle = self.knowledge.theorem(&format!("{}_strongest", first.name().as_str()))?;
        let (mut types, mut replacements) = (Vec::new(), Vec::new());
        called.ty().matches(head(call).ty(), &mut types);
        for constant in &recursion.constants {
            let process = Term::constant(*constant, constant.ty().subst(&types))?;
            replacements.push((process.clone(), self.guess(&process, specification, call)?));
        }
        let instance = spec_at(&principle, replacements.iter().map(|(_, guess)| guess))?;
        Ok(self.discharged(goal, beta_rule(instance)?)?.map(|met| (met, replacements)))
    }

    fn of_mu(&self, goal: &Goal, specification: &Term, recursion: &Term) -> Result<Option<Met>> {
        let instance = spec_at(
            &self.knowledge.theorem(theorem::mu_meets)?,
            arguments(recursion).into_iter().chain([specification]),
        )?;
        Ok(self
            .discharged(goal, beta_rule(instance)?)?
            .map(|met| (met, vec![(recursion.clone(), specification.clone())])))
    }

    /// The conclusion of a principle of induction.
    fn discharged(&self, goal: &Goal, mut principle: Thm) -> Result<Option<Thm>> {
        let mut closure = Prover::comparing(self.knowledge, &goal.facts()?)?;
        while let Some((premise, _)) = as_imp(principle.concl()) {
            let (variables, bare) = spec_all(&Thm::assume(premise)?, &goal.terms())?;
            let proof = match self.knowledge.signature.has_head(bare.concl(), constant::refines) {
                true => self
                    .body_meets(&goal.with_claim(bare.concl().clone()))?
                    .map(|it| generalize_all(&variables, &it))
                    .transpose()?,
                false => closure.attempt(premise)?.ok(),
            };
            let Some(proof) = proof else { return Ok(None) };
            principle = mp(&principle, &proof)?;
        }
        Ok(Some(principle))
    }

    /// A specification that nests too is unfolded once, so that the two bodies are compared.
    fn body_meets(&self, goal: &Goal) -> Result<Option<Thm>> {
        let [specification, body] = arguments(&goal.claim)[..] else { return Ok(None) };
        let own = as_constant(head(specification)).and_then(|it| Some((it, recursion_of(self.knowledge, it)?)));
        let equation = own
            .filter(|(_, recursion)| is_nested(self.knowledge, recursion))
            .and_then(|(it, recursion)| recursion.equation(it));
        for rule in
            equation.map(|it| Rule::rewrites(&Fact::generic("".into(), it.clone()))).transpose()?.iter().flatten()
        {
            if let Some(unfolded) = rule.rewrite(&self.knowledge.signature, specification)? {
                let same = ap_thm(&ap_term(head(&goal.claim), &unfolded)?, body)?;
                if let Some(thm) = (self.verify)(&goal.with_claim(rhs(&same)?.clone()))? {
                    return Ok(Some(same.sym()?.eq_mp(&thm)?));
                }
            }
        }
        (self.verify)(goal)
    }
}

/// That some recursions meet their specifications, and each of them with the function that it meets.
type Met = (Thm, Vec<(Term, Term)>);
