//! Applying an induction rule, `∀ p, q • steps ⟹ (∀ x • p(x)) ∧ (∀ y • premise ⇒ q(y))`, to a goal.
//! It must not know which rule that is.

use super::equations::{UNSOLVED, solve};
use crate::error::inapplicable;
use crate::goal::Assumption;
use crate::logic::*;
use crate::steps::{intro, trivial};
use crate::{Goal, Knowledge, Progress, Result};
use peri_kernel::{Kind, Name, Term, Thm, Type};

/// A part of the claim, and the values that one predicate of the rule is to be about.
pub struct Subject {
    pub values: Vec<Term>,
    /// What the rule asks of the values. The part is then `premise ⇒ claim`.
    pub premise: Option<Term>,
    pub claim: Term,
}

pub struct Induction {
    pub rule: Thm,
    /// For each predicate of the rule. One that has no subject is taken to be `true`.
    pub subjects: Vec<Option<Subject>>,
    /// The other variables that the hypotheses are to hold for all values of.
    pub general: Vec<Term>,
    /// The variables that the rule itself mentions.
    pub fixed: Vec<Term>,
    /// Of the steps. One that has none is named after the constructor in its conclusion.
    pub labels: Vec<Name>,
    /// Of what a step assumes besides its hypotheses.
    pub premise_name: Option<Name>,
}

/// `λ point • ∀ general • equations ⇒ moved assumptions ⇒ claim`
#[derive(Clone)]
struct Property {
    function: Term,
    point: Vec<Term>,
    general: Vec<Term>,
    /// The values that are no variables of their own, each of which needs an equation.
    equated: Vec<Term>,
    moved: Vec<Assumption>,
}

impl Property {
    fn varies(&self, thm: &Thm) -> bool {
        self.point.iter().chain(&self.general).any(|x| mentions(thm, x))
    }
}

fn mentions(thm: &Thm, variable: &Term) -> bool {
    thm.hyps().iter().chain([thm.concl()]).any(|term| term.has_free(variable))
}

/// The types of the predicates that a rule starts by binding.
pub fn predicate_types(rule: &Thm) -> Vec<Type> {
    let binders = std::iter::successors(as_forall(rule.concl()), |binder| match binder.kind() {
        Kind::Abs(_, body) => as_forall(body),
        _ => None,
    });
    binders.filter_map(|binder| Some(binder.ty().as_fun()?.0)).collect()
}

/// The premises of `a ⟹ b ⟹ c`.
pub fn premises(formula: &Term) -> Vec<&Term> {
    std::iter::successors(as_imp(formula), |(_, rest)| as_imp(rest)).map(|(premise, _)| premise).collect()
}

/// What a step of a rule concludes, and for each of its binders and premises in turn, the premise if it is one.
pub fn outline(mut step: &Term) -> (&Term, Vec<Option<&Term>>) {
    let mut parts = Vec::new();
    loop {
        let (part, rest) = match (as_forall(step).map(Term::kind), as_imp(step)) {
            (Some(Kind::Abs(_, body)), _) => (None, body),
            (_, Some((premise, rest))) => (Some(premise), rest),
            _ => return (step, parts),
        };
        parts.push(part);
        step = rest;
    }
}

impl Induction {
    /// The subjects' parts must make up the goal's claim, by `∧`. Each hypothesis is named `ih`.
    pub fn apply(self, knowledge: &Knowledge, goal: &Goal) -> Result<Progress> {
        let types = predicate_types(&self.rule);
        let properties = self.subjects.iter().map(|it| it.as_ref().map(|it| self.property(knowledge, it, goal)));
        let properties = properties.map(Option::transpose).collect::<Result<Vec<_>>>()?;
        let functions = properties.iter().zip(&types).map(|(property, ty)| match property {
            Some(property) => Ok(property.function.clone()),
            None => always(*ty),
        });
        let principle = beta_rule(spec_at(&self.rule, &functions.collect::<Result<Vec<_>>>()?)?)?;

        let mut base = goal.clone();
        base.assumptions.retain(|assumption| !properties.iter().flatten().any(|it| it.varies(&assumption.thm)));
        let is_bound = |x: &Term| properties.iter().flatten().any(|it| it.point.contains(x) || it.general.contains(x));
        base.variables.retain(|x| !is_bound(x) || principle.concl().has_free(x));
        let (predicates, general) = spec_all(&self.rule, &[])?;
        let mut steps = premises(general.concl()).into_iter().enumerate();
        let goals = premises(principle.concl()).into_iter().map(|step| base.with_claim(step.clone())).collect();
        let parts: Vec<_> = self.subjects.iter().zip(&properties).map(|(it, own)| Use::of(it, own)).collect();
        let claim = goal.claim.clone();
        let progress = Progress::new(goals, move |thms| {
            let all = conjuncts(&mp_all(principle.clone(), thms)?)?;
            let proved = parts.iter().zip(&all).filter_map(|(part, thm)| Some(part.as_ref()?.instance(thm)));
            assembled(&claim, &proved.collect::<Result<Vec<_>>>()?)
        });
        progress.then(|case| {
            let (index, step) = steps.next().ok_or_else(no_rule)?;
            let (conclusion, parts) = outline(step);
            let own = predicates.iter().position(|p| p == head(conclusion)).ok_or_else(no_rule)?;
            let label = self.labels.get(index).copied().or_else(|| constructor_in(knowledge, conclusion));
            let name = |part: &Option<&Term>| match part {
                Some(premise) if predicates.iter().any(|p| premise.has_free(p)) => Some(Name::new("ih")),
                Some(_) => self.premise_name,
                None => None,
            };
            let (case, names) = (Goal { label, ..case.clone() }, Vec::from_iter(parts.iter().map(name)));
            match &properties[own] {
                Some(property) => opened(&case, &names, property)?.then(|case| solve(knowledge, case)),
                None => introduced(&case, names)?.then(|case| trivial(case)?.map(Progress::solved).ok_or_else(no_rule)),
            }
        })
    }

    fn property(&self, knowledge: &Knowledge, subject: &Subject, goal: &Goal) -> Result<Property> {
        let (mut point, mut equations, mut equated) = (Vec::new(), Vec::new(), Vec::new());
        for value in &subject.values {
            if as_var(value).is_some() && !point.contains(value) && !self.fixed.contains(value) {
                point.push(value.clone());
            } else {
                let x = Term::var(format!("%{}", point.len()).as_str(), value.ty());
                equations.push(mk_eq(&x, value)?);
                equated.push(value.clone());
                point.push(x);
            }
        }
        let is_used = |x: &&Term| subject.claim.has_free(x) || goal.assumptions.iter().any(|it| mentions(&it.thm, x));
        let mut general = Vec::new();
        for x in equated.iter().flat_map(free_vars).chain(self.general.iter().filter(is_used).cloned()) {
            let is_taken = [&point, &general, &self.fixed].iter().any(|others| others.contains(&x));
            if !is_taken && !knowledge.signature.is_dictionary(x.ty()) {
                general.push(x);
            }
        }
        let mut property = Property { function: subject.claim.clone(), point, general, equated, moved: Vec::new() };
        property.moved = goal.assumptions.iter().filter(|it| property.varies(&it.thm)).cloned().collect();
        equations.extend(property.moved.iter().map(|it| it.thm.concl().clone()));
        let body = mk_foralls(&property.general, mk_imps(&equations, subject.claim.clone())?)?;
        Ok(Property { function: lambdas(&property.point, &body)?, ..property })
    }
}

fn no_rule() -> crate::Error {
    inapplicable("induct", "the rule is not of the form `∀ p • step ⟹ … ⟹ ∀ x • p(x)`")
}

/// `λ x, y • true`
pub fn always(predicate: Type) -> Result<Term> {
    let variables = split_function(predicate).0.into_iter().map(|ty| Term::var("x", ty));
    Ok(lambdas(&Vec::from_iter(variables), &mk_true())?)
}

fn constructor_in(knowledge: &Knowledge, conclusion: &Term) -> Option<Name> {
    let heads = arguments(conclusion).into_iter().filter_map(|argument| as_constant(head(argument)));
    heads.into_iter().find(|constant| knowledge.is_constructor(*constant)).map(|constant| constant.name())
}

fn introduced(goal: &Goal, names: impl IntoIterator<Item = Option<Name>>) -> Result<Progress> {
    let start = Progress::unchanged(goal.clone());
    names.into_iter().try_fold(start, |progress, name| progress.then(|goal| intro(goal, name)))
}

/// Introduces the parts of a step under these `names`, and then those of the property.
fn opened(case: &Goal, names: &[Option<Name>], property: &Property) -> Result<Progress> {
    // The step's variables must leave the names of the general ones free.
    let (mut reserving, known) = (case.clone(), case.variables.len());
    reserving.variables.extend_from_slice(&property.general);
    introduced(&reserving, names.iter().copied())?.then(|case| {
        let mut case = case.clone();
        case.variables.drain(known..known + property.general.len());
        case.assumptions.retain(|assumption| !is_true(outline(assumption.thm.concl()).0));
        let (general, equations) = (property.general.iter().map(|_| None), property.equated.iter());
        let names =
            general.chain(equations.map(|_| Some(UNSOLVED.into()))).chain(property.moved.iter().map(|it| it.name));
        introduced(&case, names)?.then(|case| {
            // The step's variables go last, where `case C(a, b)` looks for them.
            let mut case = case.clone();
            case.variables[known..].rotate_right(property.general.len());
            Ok(Progress::unchanged(case))
        })
    })
}

/// How a subject's part of the claim follows from the rule's conclusion.
struct Use {
    values: Vec<Term>,
    premise: Option<Term>,
    property: Property,
}

impl Use {
    fn of(subject: &Option<Subject>, property: &Option<Property>) -> Option<Use> {
        let Subject { values, premise, .. } = subject.as_ref()?;
        Some(Use { values: values.clone(), premise: premise.clone(), property: property.clone()? })
    }

    fn instance(&self, always: &Thm) -> Result<Thm> {
        let here = spec_at(always, &self.values)?;
        let here = if self.premise.is_some() { undisch(&here)? } else { here };
        let equations = self.property.equated.iter().map(Thm::refl).collect::<peri_kernel::Result<Vec<_>>>()?;
        let given = equations.iter().chain(self.property.moved.iter().map(|it| &it.thm));
        disch_all(self.premise.as_slice(), mp_all(spec_at(&here, &self.property.general)?, given)?)
    }
}

/// Proves a conjunction from theorems that have all its conjuncts between them.
fn assembled(claim: &Term, parts: &[Thm]) -> Result<Thm> {
    if let Some(whole) = parts.iter().find(|part| part.concl() == claim) {
        return Ok(whole.clone());
    } else if let Some((left, right)) = as_conj(claim) {
        return conj(&assembled(left, parts)?, &assembled(right, parts)?);
    }
    let leaves = parts.iter().map(conjuncts).collect::<Result<Vec<_>>>()?;
    leaves.into_iter().flatten().find(|leaf| leaf.concl() == claim).ok_or_else(no_rule)
}
