//! The recursive calls in one case, with what the laws of congruence let each assume.
//!
//! They are found by proving that the case has the same value for two families of functions, given that these agree
//! at the calls.

use super::body::Function;
use super::leaf::Leaf;
use super::names::rules;
use super::{assume_all, replacing};
use peri_kernel::{Kind, Subst, Term, Thm};
use peri_tactics::logic::*;
use peri_tactics::rewrite::RuleSet;
use peri_tactics::simp::as_if;
use peri_tactics::{Error, Knowledge, Result, limits};

#[derive(Clone, PartialEq)]
pub struct Call {
    /// The position of the function in its group.
    pub function: usize,
    pub arguments: Vec<Term>,
    /// The variables of the binders above it, and the conditions there.
    pub bound: Vec<Term>,
    pub conditions: Vec<Term>,
}

pub struct Calls {
    pub all: Vec<Call>,
    /// `the statement of each call that the twins agree there ⊢ rest[twins] = rest`
    pub congruence: Thm,
}

impl Call {
    /// `∀ bound • conditions ⟹ claim`
    pub fn statement(&self, claim: Term) -> Result<Term> {
        mk_foralls(&self.bound, mk_imps(&self.conditions, claim)?)
    }

    pub fn close(&self, thm: Thm) -> Result<Thm> {
        generalize_all(&self.bound, &disch_all(&self.conditions, thm)?)
    }
}

/// Another variable of the function's type.
pub fn twin(function: &Function) -> Term {
    Term::var(format!("%twin {}", as_var(&function.variable).unwrap_or("f".into())).as_str(), function.variable.ty())
}

pub fn by_twins(functions: &[Function]) -> Subst {
    let variables = Vec::from_iter(functions.iter().map(|it| it.variable.clone()));
    replacing(&variables, &Vec::from_iter(functions.iter().map(twin)))
}

pub fn find(knowledge: &Knowledge, functions: &[Function], leaf: &Leaf) -> Result<Calls> {
    let laws = knowledge.rule_set(rules::recursion_congruence);
    let mut walk =
        Walk { knowledge, functions, laws, leaf, bound: Vec::new(), conditions: Vec::new(), found: Vec::new() };
    let congruence = walk.equate(&leaf.rest()?.subst(&by_twins(functions))?, leaf.rest()?)?;
    Ok(Calls { all: walk.found, congruence })
}

struct Walk<'a> {
    knowledge: &'a Knowledge,
    functions: &'a [Function],
    laws: RuleSet,
    leaf: &'a Leaf,
    bound: Vec<Term>,
    conditions: Vec<Term>,
    found: Vec<Call>,
}

impl Walk<'_> {
    /// `left` is `right` with the twins in place of the functions.
    fn equate(&mut self, left: &Term, right: &Term) -> Result<Thm> {
        limits::tick()?;
        if left == right {
            return Ok(Thm::refl(left)?);
        } else if let (Some(first), Some(second)) = (reduce_head(left)?, reduce_head(right)?) {
            return self.by_steps(&first, &second);
        }
        if let (Some(first), Some(second)) = (as_if(self.knowledge, left)?, as_if(self.knowledge, right)?) {
            return self.by_steps(&first, &second);
        }
        let called = self.functions.iter().position(|it| it.variable == *head(right));
        let missing = called.and_then(|it| self.functions[it].parameters.len().checked_sub(arguments(right).len()));
        match (called, missing, left.kind(), right.kind()) {
            (Some(function), Some(0), ..) => self.call(function, left, right),
            (_, Some(_), ..) => extensionality(
                &self.under(right, |walk, x| walk.equate(&Term::app(left, x)?, &Term::app(right, x)?))?.1,
            ),
            (.., Kind::Abs(..)) => {
                let (x, inner) = self.under(right, |walk, x| walk.equate(&left.open(x)?, &right.open(x)?))?;
                Ok(inner.abs(&x)?)
            }
            _ if let Some(equation) = self.by_law(left, right)? => Ok(equation),
            (.., Kind::App(f, x), Kind::App(g, y)) => Ok(self.equate(f, g)?.app(&self.equate(x, y)?)?),
            _ => Err(Error::shape("terms that differ only in their recursive calls", right)),
        }
    }

    /// Equates the left sides of two equations, by their right sides.
    fn by_steps(&mut self, first: &Thm, second: &Thm) -> Result<Thm> {
        Ok(first.trans(&self.equate(rhs(first)?, rhs(second)?)?)?.trans(&second.sym()?)?)
    }

    fn call(&mut self, function: usize, left: &Term, right: &Term) -> Result<Thm> {
        let pairs = arguments(left).into_iter().zip(arguments(right));
        let inner = ap_terms(head(left), &pairs.map(|(a, b)| self.equate(a, b)).collect::<Result<Vec<_>>>()?)?;
        let arguments = arguments(right).into_iter().cloned().collect();
        let call = Call { function, arguments, bound: self.bound.clone(), conditions: self.conditions.clone() };
        let agree = Thm::assume(&call.statement(mk_eq(rhs(&inner)?, right)?)?)?;
        let here = mp_all(self.bound.iter().try_fold(agree, |thm, x| spec(&thm, x))?, &assume_all(&self.conditions)?)?;
        if !self.found.contains(&call) {
            self.found.push(call);
        }
        Ok(inner.trans(&here)?)
    }

    /// Runs `work` with a new variable for the argument of `function`.
    fn under(&mut self, function: &Term, work: impl FnOnce(&mut Self, &Term) -> Result<Thm>) -> Result<(Term, Thm)> {
        let functions = self.functions.iter().map(|it| &it.variable);
        let x =
            fresh_argument(function, &Vec::from_iter(self.leaf.variables.iter().chain(&self.bound).chain(functions)))?;
        self.bound.push(x.clone());
        let proof = work(self, &x);
        self.bound.pop();
        Ok((x, proof?))
    }

    fn by_law(&mut self, left: &Term, right: &Term) -> Result<Option<Thm>> {
        for law in self.laws.with_head_of(right) {
            let mut found = law.unmatched();
            if found.extend(&law.pattern, left) && found.extend(&law.replacement, right) && found.missing().is_empty() {
                let mut instance = law.theorem().subst(&found.subst())?;
                for _ in &law.premises {
                    let (premise, _) = as_imp(instance.concl()).ok_or_else(|| Error::shape("a premise", right))?;
                    instance = mp(&instance, &self.premise(premise)?)?;
                }
                return Ok(Some(instance));
            }
        }
        Ok(None)
    }

    fn premise(&mut self, premise: &Term) -> Result<Thm> {
        if let Some(predicate) = as_forall(premise) {
            let (x, inner) = self.under(predicate, |walk, x| walk.premise(&body_at(predicate, x)?))?;
            return generalize(&x, &inner);
        } else if let Some((condition, rest)) = as_imp(premise) {
            self.conditions.push(condition.clone());
            let inner = self.premise(rest);
            self.conditions.pop();
            return disch(condition, &inner?);
        }
        let shape = || Error::shape("an equation as the premise of a law of congruence", premise);
        let (left, right) = premise.as_equation().ok_or_else(shape)?;
        self.equate(left, right)
    }
}
