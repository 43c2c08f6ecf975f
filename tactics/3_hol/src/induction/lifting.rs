//! The induction rule of a nested datatype in the form that users want: the hypothesis about a `list(tree)` says
//! that all its elements have the property. It must not know goals of the user's.

use super::names::{constant, types};
use super::principle::{always, outline, premises};
use crate::auto::{Auto, auto};
use crate::families::Member;
use crate::logic::*;
use crate::steps::{induct, intro};
use crate::{Goal, Knowledge, Result};
use peri_kernel::{Subst, Term, Thm, Type};

/// The rule of the family with a predicate for each of the `wanted` types, in the family's order. A list or a type
/// without recursion passes on the predicates of what it holds, and nothing is assumed of any other type.
pub fn rule_for(knowledge: &Knowledge, member: &Member<'_>, wanted: &[Type]) -> Result<Thm> {
    let rule = member.family.induct.subst(&Subst { types: member.parameters.clone(), terms: Vec::new() })?;
    let ((predicates, general), types) = (spec_all(&rule, &[])?, member.relatives());
    let own = types.iter().zip(&predicates).filter(|(ty, _)| wanted.contains(ty));
    let lifter = Lifter {
        knowledge,
        own: own.map(|(ty, p)| (*ty, p.clone())).collect(),
        nested: &types[member.family.declared..],
    };
    let functions = types.iter().zip(&predicates).map(|(ty, p)| lifter.function(*ty, p));
    let mut principle = beta_rule(spec_at(&rule, &functions.collect::<Result<Vec<_>>>()?)?)?;

    let (is_own, mut steps) = (|p: &Term| lifter.own.iter().any(|(_, own)| own == p), Vec::new());
    for pattern in premises(general.concl()) {
        let step = premises(principle.concl())[0].clone();
        let proof = if is_own(head(outline(pattern).0)) {
            steps.push(without_truths(&step)?);
            with_truths(&step, &Thm::assume(&steps[steps.len() - 1])?)?
        } else {
            auto(knowledge, &Auto::standard(), &Goal::new(step))?.finish("induct")?
        };
        principle = mp(&principle, &proof)?;
    }
    let claims = conjuncts(&principle)?.into_iter().zip(&predicates).filter(|(_, p)| is_own(p));
    let (claims, predicates): (Vec<Thm>, Vec<Term>) = claims.map(|(claim, p)| (claim, p.clone())).unzip();
    generalize_all(&predicates, &disch_all(&steps, conj_all(&claims)?)?)
}

struct Lifter<'a> {
    knowledge: &'a Knowledge,
    own: Vec<(Type, Term)>,
    nested: &'a [Type],
}

impl Lifter<'_> {
    fn function(&self, ty: Type, predicate: &Term) -> Result<Term> {
        let value = Term::var("%v", ty);
        match self.lifted(&value)? {
            Some(_) if self.own.iter().any(|(own, _)| *own == ty) => Ok(predicate.clone()),
            Some(formula) => Ok(Term::lambda(&value, &formula)?),
            None => always(predicate.ty()),
        }
    }

    /// That all the parts of the value have their properties, unless that says nothing.
    fn lifted(&self, value: &Term) -> Result<Option<Term>> {
        let (knowledge, ty) = (self.knowledge, value.ty());
        let call = |name: &str, args: &[&Term]| -> Result<Term> {
            Ok(apply_constant(knowledge.constant(name)?, args.iter().copied())?)
        };
        let avoid: Vec<&Term> = self.own.iter().map(|(_, predicate)| predicate).chain([value]).collect();
        let mut parts = Vec::new();
        if let Some((_, predicate)) = self.own.iter().find(|(own, _)| *own == ty) {
            parts.push(Term::app(predicate, value)?);
        } else if !self.nested.contains(&ty) || !passes_on(knowledge, ty) {
            return Ok(None);
        } else if let Some([element]) = knowledge.signature.type_arguments(ty, types::list) {
            let x = fresh_var("y".into(), *element, &avoid);
            let inside = call(constant::member, &[&x, &call(constant::elements, &[value])?])?;
            parts.extend(self.lifted(&x)?.map(|claim| mk_forall(&x, &mk_imp(&inside, &claim)?)).transpose()?);
        } else if knowledge.signature.type_arguments(ty, types::pair).is_some() {
            for half in [constant::fst, constant::snd] {
                parts.extend(self.lifted(&call(half, &[value])?)?);
            }
        } else {
            for mut built in knowledge.constructors_at(ty) {
                let (mut fields, mut claims) = (Vec::new(), Vec::new());
                while let Some((field, _)) = built.ty().as_fun() {
                    let x = fresh_var("y".into(), field, &[&avoid[..], &[&built]].concat());
                    claims.extend(self.lifted(&x)?);
                    built = Term::app(&built, &x)?;
                    fields.push(x);
                }
                if !claims.is_empty() {
                    parts.push(mk_foralls(&fields, mk_imp(&mk_eq(value, &built)?, &mk_conjs(&claims)?)?)?);
                }
            }
        }
        (!parts.is_empty()).then(|| mk_conjs(&parts)).transpose()
    }
}

/// Whether a formula can speak of all that a value of this type holds.
pub fn passes_on(knowledge: &Knowledge, ty: Type) -> bool {
    match knowledge.signature.type_arguments(ty, types::list) {
        Some(_) => knowledge.constant(constant::elements).is_ok(),
        None => as_type_app(ty).is_some_and(|(op, _)| !knowledge.is_recursive(op)),
    }
}

/// A step without the hypotheses that are just `true`.
fn without_truths(step: &Term) -> Result<Term> {
    match (as_forall(step), as_imp(step)) {
        (Some(body), _) => {
            let x = fresh_argument(body, &[])?;
            mk_forall(&x, &without_truths(&body_at(body, &x)?)?)
        }
        (_, Some((premise, rest))) if is_true(premise) => without_truths(rest),
        (_, Some((premise, rest))) => mk_imp(premise, &without_truths(rest)?),
        _ => Ok(step.clone()),
    }
}

/// Proves the step from the one [without those](without_truths).
fn with_truths(step: &Term, shorter: &Thm) -> Result<Thm> {
    match (as_forall(step), as_imp(step)) {
        (Some(body), _) => {
            let x = fresh_argument(body, &Vec::from_iter(shorter.hyps()))?;
            generalize(&x, &with_truths(&body_at(body, &x)?, &spec(shorter, &x)?)?)
        }
        (_, Some((premise, rest))) if is_true(premise) => disch(premise, &with_truths(rest, shorter)?),
        (_, Some((premise, rest))) => disch(premise, &with_truths(rest, &undisch(shorter)?)?),
        _ => Ok(shorter.clone()),
    }
}

/// `⊢ ∀ x, s • x ∈ elements(s) ⟹ size(x) < size(s)`, if the type is a list in the family. The equations of the sizes
/// must be among the `simp` rules.
pub fn element_bound(knowledge: &Knowledge, list: &Member<'_>) -> Result<Option<Thm>> {
    let ty = list.relatives()[list.position];
    let Some([element]) = knowledge.signature.type_arguments(ty, types::list).filter(|_| passes_on(knowledge, ty))
    else {
        return Ok(None);
    };
    let (Some(outer), Some(inner)) = (list.size(), list.family.member(*element).and_then(|it| it.size())) else {
        return Ok(None);
    };
    let (x, s) = (Term::var("y", *element), Term::var("s", ty));
    let call = |name: &str, args: [&Term; 2]| -> Result<Term> { Ok(apply_constant(knowledge.constant(name)?, args)?) };
    let inside = call(constant::member, [&x, &apply_constant(knowledge.constant(constant::elements)?, [&s])?])?;
    let claim = mk_imp(&inside, &call(constant::lt, [&Term::app(&inner, &x)?, &Term::app(&outer, &s)?])?)?;
    let goal = Goal { variables: vec![x.clone(), s.clone()], ..Goal::new(claim) };
    let cases = induct(knowledge, &s, &[], &goal)?.then(|case| intro(case, None))?;
    let proof = cases.then(|case| auto(knowledge, &Auto::standard(), case))?.finish("datatype")?;
    generalize_all(&[x, s], &proof).map(Some)
}
