//! A claim about every move of a state, as a formula of `∧`, `⇒` and `∀` with a claim about one move at each leaf.
//! It must not know any operator: the library's equations do.

use super::machine::Machine;
use super::names::constant;
use super::paths::Path;
use super::terms::{giving, numbered};
use crate::laws::operand;
use crate::obstacle::{Obstacle, Outcome};
use peri_budgets::limits;
use peri_hol::definitions::unfold;
use peri_hol::logic::*;
use peri_kernel::{Kind, Term, Thm};

/// What stands above a leaf.
#[derive(Clone, Default)]
pub struct Branch {
    pub variables: Vec<Term>,
    /// Each is assumed.
    pub guards: Vec<Thm>,
}

/// The variable for a binder under so many others. Leaves of the same formula always get the same ones.
fn bound_variable(predicate: &Term, mark: char, depth: usize) -> Outcome<Term> {
    match (predicate.kind(), predicate.ty().as_fun()) {
        (Kind::Abs(name, _), Some((ty, _))) => Ok(numbered(*name, mark, depth, ty)),
        _ => Err(Obstacle::Expected("a choice whose variable has a name", predicate.clone())),
    }
}

/// Proves a formula from a proof of each leaf, left to right. Its variables get the `mark`, and numbers from `first`.
pub fn by_leaves(
    formula: &Term,
    (mark, first): (char, usize),
    branch: &mut Branch,
    leaf: &mut dyn FnMut(&Branch, &Term) -> Outcome<Thm>,
) -> Outcome<Thm> {
    limits::tick()?;
    if is_true(formula) {
        Ok(truth()?)
    } else if let Some((left, right)) = as_conj(formula) {
        let left = by_leaves(left, (mark, first), branch, leaf)?;
        Ok(conj(&left, &by_leaves(right, (mark, first), branch, leaf)?)?)
    } else if let Some((guard, rest)) = as_imp(formula) {
        branch.guards.push(Thm::assume(guard)?);
        let thm = by_leaves(rest, (mark, first), branch, leaf)?;
        branch.guards.pop();
        Ok(disch(guard, &thm)?)
    } else if let Some(predicate) = as_forall(formula) {
        let x = bound_variable(predicate, mark, first + branch.variables.len())?;
        branch.variables.push(x.clone());
        let thm = by_leaves(&body_at(predicate, &x)?, (mark, first), branch, leaf)?;
        branch.variables.pop();
        Ok(generalize(&x, &thm)?)
    } else {
        leaf(branch, formula)
    }
}

/// The leaves of a formula that has been proved, in the same order, each under its guards.
pub fn leaves(thm: &Thm, mark: char, mut branch: Branch, found: &mut Vec<(Branch, Thm)>) -> Outcome<()> {
    limits::tick()?;
    if as_conj(thm.concl()).is_some() {
        leaves(&conjunct1(thm)?, mark, branch.clone(), found)?;
        leaves(&conjunct2(thm)?, mark, branch, found)?;
    } else if let Some((guard, _)) = as_imp(thm.concl()) {
        branch.guards.push(Thm::assume(guard)?);
        leaves(&undisch(thm)?, mark, branch, found)?;
    } else if let Some(predicate) = as_forall(thm.concl()) {
        let x = bound_variable(predicate, mark, branch.variables.len())?;
        branch.variables.push(x.clone());
        leaves(&spec(thm, &x)?, mark, branch, found)?;
    } else if !is_true(thm.concl()) {
        found.push((branch, thm.clone()));
    }
    Ok(())
}

impl Branch {
    pub fn guard(&self) -> Outcome<Term> {
        Ok(mk_conjs(&Vec::from_iter(self.guards.iter().map(|guard| guard.concl().clone())))?)
    }
}

type Leaf<'k> = fn(&mut Machine<'k>, &Term) -> Outcome<Thm>;

impl<'k> Machine<'k> {
    /// `⊢ claim = formula`, in which nothing is left that the library's equations speak of.
    pub fn expand(&mut self, claim: &Term) -> Outcome<Thm> {
        self.at_leaves(claim, Self::expand_leaf)
    }

    /// Rewrites each leaf. Guards are simplified, and what lies under a false one is not looked at.
    pub fn at_leaves(&mut self, formula: &Term, leaf: Leaf<'k>) -> Outcome<Thm> {
        limits::tick()?;
        let (equation, is_trivial) = if let Some((left, right)) = as_conj(formula) {
            let parts = [self.at_leaves(left, leaf)?, self.at_leaves(right, leaf)?];
            (ap_terms(head(formula), &parts)?, is_true(rhs(&parts[0])?) || is_true(rhs(&parts[1])?))
        } else if let Some((guard, rest)) = as_imp(formula) {
            let guard = self.value(guard)?;
            let (is_shut, is_open) = (is_false(rhs(&guard)?), is_true(rhs(&guard)?));
            let rest = if is_shut { Thm::refl(rest)? } else { self.at_leaves(rest, leaf)? };
            (ap_terms(head(formula), [&guard, &rest])?, is_shut || is_open || is_true(rhs(&rest)?))
        } else if let Some(predicate) = as_forall(formula) {
            let x = fresh_argument(predicate, &[])?;
            let body = self.at_leaves(&body_at(predicate, &x)?, leaf)?;
            (ap_term(head(formula), &body.abs(&x)?)?, is_true(rhs(&body)?))
        } else if let Some((left, right)) = as_disj(formula) {
            (ap_terms(head(formula), &[self.at_leaves(left, leaf)?, self.at_leaves(right, leaf)?])?, false)
        } else if let Some(denied) = as_not(formula) {
            (ap_term(head(formula), &self.at_leaves(denied, leaf)?)?, false)
        } else {
            return leaf(self, formula);
        };
        let shorter = is_trivial.then(|| self.expansion(rhs(&equation)?)).transpose()?.flatten();
        Ok(shorter.map_or(Ok(equation.clone()), |step| equation.trans(&step))?)
    }

    fn expansion(&self, term: &Term) -> Outcome<Option<Thm>> {
        Ok(self.expansions.rewrite(&self.knowledge.signature, term)?)
    }

    fn expand_leaf(&mut self, leaf: &Term) -> Outcome<Thm> {
        let step = if self.is(leaf, constant::every) {
            let (formula, property) = (self.formula(operand(leaf, 1)?)?, operand(leaf, 0)?);
            if *property == self.property {
                return Ok(formula);
            }
            Some(formula.subst(&giving([&self.property], [property]))?)
        } else if self.is(leaf, constant::each_name) {
            Some(self.new_names(leaf)?)
        } else {
            self.expansion(leaf)?
        };
        match step {
            Some(step) => Ok(step.trans(&self.expand(rhs(&step)?)?)?),
            None => Ok(Thm::refl(leaf)?),
        }
    }

    /// `⊢ every(moves, p) = formula`
    pub fn formula(&mut self, moves: &Term) -> Outcome<Thm> {
        if let Some(known) = self.formulas.get(moves) {
            return Ok(known.clone());
        }
        let every = self.make(constant::every, &[])?;
        let step = match reduce_head(moves)? {
            Some(reduced) => Some(ap_thm(&ap_term(&every, &reduced)?, &self.property)?),
            None => self.expansion(&apply(&every, [moves, &self.property])?)?,
        };
        let step = step.ok_or_else(|| Obstacle::Expected("moves that the step laws give", moves.clone()))?;
        let formula = step.trans(&self.expand(rhs(&step)?)?)?;
        self.formulas.insert(moves.clone(), formula.clone());
        Ok(formula)
    }

    /// For `each_name(R, a, q)`. The simplifier lists the names, and is kept away from the actions in `q`.
    fn new_names(&mut self, leaf: &Term) -> Outcome<Thm> {
        let (property, relation, event) = (operand(leaf, 0)?, operand(leaf, 2)?, operand(leaf, 1)?);
        let unknown = Term::var("°q", property.ty());
        let general = apply(head(leaf), [relation, event, &unknown])?;
        let meaning = unfold(self.knowledge, &general)?.ok_or_else(|| Obstacle::Unknown(general.clone()))?;
        Ok(meaning.trans(&self.value(rhs(&meaning)?)?)?.subst(&giving([&unknown], [property]))?)
    }

    /// Proves a claim about moves from its formula.
    pub fn by_formula(&mut self, path: &Path, claim: &Term) -> Outcome<Thm> {
        let formula = self.expand(claim)?;
        Ok(formula.sym()?.eq_mp(&self.prove(path, rhs(&formula)?)?)?)
    }
}
