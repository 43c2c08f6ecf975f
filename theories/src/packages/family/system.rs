//! Types that share one induction rule and one recursion theorem, and proving and defining things by those.
//! A plain datatype is such a system on its own. It must not know how the types were made.

use crate::packages::freeness::{FreeType, evaluate};
use crate::packages::shape::{Case, Shape, numbered};
use peri_kernel::{Constant, Name, Subst, Term, Thm, Type};
use peri_tactics::limits::tick;
use peri_tactics::logic::*;
use peri_tactics::{Error, Knowledge, Result};

pub(super) struct System {
    pub shapes: Vec<Shape>,
    /// As in `Family`, but over the type variables that `instance` gives values to.
    induct: Thm,
    recursion: Thm,
    instance: Vec<(Name, Type)>,
}

/// A constructor: the position of its type, and its own among those of that type.
pub(super) type Place = (usize, usize);

/// What a function gives for a constructor, in terms of its arguments and the results for the recursive ones.
pub(super) type Branch<'b> = dyn Fn(Place, &[Term]) -> Result<Term> + 'b;

/// A function on each type of a system.
pub(super) struct Functions {
    pub functions: Vec<Term>,
    /// For each type and constructor, `⊢ ∀ x, y • h(C(x, y)) = its branch`.
    pub equations: Vec<Vec<Thm>>,
}

impl System {
    pub fn new(shapes: Vec<Shape>, induct: Thm, recursion: Thm) -> System {
        let instance = Vec::from_iter(shapes[0].ty.vars().iter().map(|name| (*name, Type::var(*name))));
        System { shapes, induct, recursion, instance }
    }

    pub fn single(FreeType { shape, induct, recursion }: FreeType) -> System {
        System::new(vec![shape], induct, recursion)
    }

    /// The system that `ty` was declared in, at its parameters. `None` if the type has no constructors.
    pub fn of(knowledge: &Knowledge, ty: Type) -> Result<Option<System>> {
        let Some((op, _)) = as_type_app(ty) else { return Ok(None) };
        let (induct, recursion) = match (knowledge.family(op), knowledge.datatype(op)) {
            (Some(family), _) => (family.induct.clone(), family.recursion.clone()),
            (_, Some(datatype)) => (datatype.induct.clone(), datatype.recursion.clone()),
            _ => return Ok(None),
        };
        let ((predicates, opened), mut instance) = (spec_all(&induct, &[])?, Vec::new());
        let mut subjects = predicates.iter().filter_map(|predicate| Some(predicate.ty().as_fun()?.0));
        subjects
            .find(|own| as_type_app(*own).is_some_and(|(own, _)| own == op))
            .map(|own| own.matches(ty, &mut instance));
        let subst = Subst { types: instance.clone(), terms: Vec::new() };
        let shape =
            |predicate: &Term| Shape { ty: split_function(predicate.ty()).0[0].subst(&instance), cases: Vec::new() };
        let mut shapes: Vec<Shape> = predicates.iter().map(shape).collect();
        for (step, _) in std::iter::successors(as_imp(opened.concl()), |(_, rest)| as_imp(rest)) {
            let (predicate, value) = concluded(step)?;
            let (owner, value) = (predicates.iter().position(|it| *it == predicate).unwrap_or(0), value.subst(&subst)?);
            shapes[owner]
                .cases
                .push(Case::new(head(&value).clone(), arguments(&value).into_iter().cloned().collect())?);
        }
        Ok(Some(System { shapes, induct, recursion, instance }))
    }

    pub fn position(&self, ty: Type) -> Option<usize> {
        self.shapes.iter().position(|shape| shape.ty == ty)
    }

    pub fn case(&self, (ty, constructor): Place) -> &Case {
        &self.shapes[ty].cases[constructor]
    }

    pub fn places(&self) -> Vec<Place> {
        places(&self.shapes)
    }

    /// The arguments of a constructor that have a type of the system, each with the position of that.
    pub fn recursive_args(&self, place: Place) -> Vec<(&Term, usize)> {
        self.case(place).args.iter().filter_map(|arg| Some((arg, self.position(arg.ty())?))).collect()
    }

    /// `⊢ ∀ v • claim(v)` for each type. `step` proves it of a constructor's value, given it of the recursive arguments.
    pub fn prove(
        &self,
        claim: &dyn Fn(usize, &Term) -> Result<Term>,
        step: &dyn Fn(Place, &[Thm]) -> Result<Thm>,
    ) -> Result<Vec<Thm>> {
        let subjects: Vec<Term> = self.shapes.iter().map(|shape| shape.fresh("v", shape.ty)).collect();
        let properties = subjects.iter().enumerate().map(|(own, v)| Ok(Term::lambda(v, &claim(own, v)?)?));
        let properties = properties.collect::<Result<Vec<_>>>()?;
        let mut always =
            spec_at(&self.induct.subst(&Subst { types: self.instance.clone(), terms: Vec::new() })?, &properties)?;
        for place in self.places() {
            tick()?;
            let (case, smaller) = (self.case(place), self.recursive_args(place).into_iter());
            let given = smaller.map(|(arg, own)| Ok(Term::app(&properties[own], arg)?)).collect::<Result<Vec<_>>>()?;
            let hypotheses = given.iter().map(|it| reduce_top(Thm::assume(it)?)).collect::<Result<Vec<_>>>()?;
            let holds = expand_top(&Term::app(&properties[place.0], &case.value)?, &step(place, &hypotheses)?)?;
            always = mp(&always, &generalize_all(&case.args, &disch_all(&given, holds)?)?)?;
        }
        conjuncts(&always)?.iter().zip(&subjects).map(|(all, v)| generalize(v, &reduce_top(spec(all, v)?)?)).collect()
    }

    /// New constants for the functions that have these branches. Each result has the type `result`.
    pub fn define(&self, names: &[Name], result: Type, branch: &Branch<'_>) -> Result<Functions> {
        let (mut known, mut functions) = (self.existence(result, branch)?, Vec::new());
        for name in names {
            let specification = as_exists(known.concl()).ok_or_else(|| Error::shape("a recursion", known.concl()))?;
            let (constant, definition) = Constant::define(*name, &mk_select(specification)?)?;
            let same = ap_term(specification, &definition.sym()?)?;
            known = reduce_top(same.eq_mp(&expand_top(same.sides()?.0, &select_rule(&known)?)?)?)?;
            functions.push(constant.term());
        }
        Ok(Functions { functions, equations: self.equations(&known)? })
    }

    /// Proves something that does not mention them from such functions, whose branches may have free variables.
    pub fn with_functions(
        &self,
        result: Type,
        branch: &Branch<'_>,
        prove: impl FnOnce(&Functions) -> Result<Thm>,
    ) -> Result<Thm> {
        let (mut known, mut opened) = (self.existence(result, branch)?, Vec::new());
        for (own, shape) in self.shapes.iter().enumerate() {
            let specification = as_exists(known.concl()).ok_or_else(|| Error::shape("a recursion", known.concl()))?;
            let function = numbered("%h", own, Type::fun(shape.ty, result));
            let assumed = Thm::assume(&specification.open(&function)?)?;
            opened.push((function, std::mem::replace(&mut known, assumed)));
        }
        let functions = opened.iter().map(|(function, _)| function.clone()).collect();
        let proof = prove(&Functions { functions, equations: self.equations(&known)? })?;
        opened.iter().rev().try_fold(proof, |proof, (function, exists)| exists_elim(exists, function, &proof))
    }

    fn existence(&self, result: Type, branch: &Branch<'_>) -> Result<Thm> {
        let is_result = |name: &Name| self.instance.iter().all(|(parameter, _)| parameter != name);
        let results = self.recursion.concl().type_vars().into_iter().filter(is_result).map(|name| (name, result));
        let types = results.chain(self.instance.iter().copied()).collect();
        let mut exists = self.recursion.subst(&Subst { types, terms: Vec::new() })?;
        for place in self.places() {
            tick()?;
            let results = Vec::from_iter((0..self.recursive_args(place).len()).map(|n| numbered("%r", n, result)));
            exists =
                spec(&exists, &lambdas(&[&self.case(place).args[..], &results].concat(), &branch(place, &results)?)?)?;
        }
        Ok(exists)
    }

    /// The conjuncts of a recursion, with their branches reduced.
    fn equations(&self, all: &Thm) -> Result<Vec<Vec<Thm>>> {
        let mut equations = vec![Vec::new(); self.shapes.len()];
        for (place, equation) in self.places().into_iter().zip(conjuncts(all)?) {
            let args = &self.case(place).args;
            equations[place.0].push(generalize_all(args, &evaluate(&equation, args)?)?);
        }
        Ok(equations)
    }
}

/// Those of all the constructors, in order.
pub(super) fn places(shapes: &[Shape]) -> Vec<Place> {
    shapes.iter().enumerate().flat_map(|(ty, shape)| (0..shape.cases.len()).map(move |case| (ty, case))).collect()
}

/// The `p` and the `C(x, y)` of a step `∀ x, y • … ⟹ p(C(x, y))`.
fn concluded(step: &Term) -> Result<(Term, Term)> {
    let (mut rest, mut variables) = (step.clone(), Vec::new());
    while let Some(body) = as_forall(&rest) {
        let x = fresh_argument(body, &Vec::from_iter(&variables))?;
        rest = body_at(body, &x)?;
        variables.push(x);
    }
    let conclusion = std::iter::successors(Some(&rest), |it| Some(as_imp(it)?.1)).last().unwrap_or(&rest);
    let (predicate, value) = conclusion.as_app().ok_or_else(|| Error::shape("a step of induction", step))?;
    Ok((predicate.clone(), value.clone()))
}
