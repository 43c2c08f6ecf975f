//! Moves a quantifier inwards, so that its witness depends on fewer variables. It must not know who proves its laws.

use super::rules::{Operator, Shape, shape};
use crate::logic::*;
use crate::{Error, Result};
use peri_kernel::{Term, Thm, Type};

/// A quantified formula whose body is `¬`, `∧`, `∨` or `⇒`, taken apart.
struct Scope {
    universal: bool,
    x: Term,
    operator: Operator,
    operands: [Term; 2],
}

impl Scope {
    fn of(formula: &Term) -> Result<Option<Scope>> {
        let Shape::Quantified { universal, predicate } = shape(formula) else { return Ok(None) };
        let x = fresh_argument(predicate, &[])?;
        Ok(match shape(&body_at(predicate, &x)?) {
            Shape::Compound(
                operator @ (Operator::Not | Operator::And | Operator::Or | Operator::Implies),
                operands,
            ) => Some(Scope { universal, x, operator, operands: operands.map(Term::clone) }),
            _ => None,
        })
    }

    fn join(&self, [left, right]: &[Term; 2]) -> Result<Term> {
        match self.operator {
            Operator::Not => mk_not(left),
            Operator::And => mk_conj(left, right),
            Operator::Or => mk_disj(left, right),
            _ => mk_imp(left, right),
        }
    }

    fn quantify(&self, universal: bool, body: &Term) -> Result<Term> {
        if universal { mk_forall(&self.x, body) } else { mk_exists(&self.x, body) }
    }

    fn narrowed(&self) -> Result<Option<Term>> {
        let distributes = self.operator == Operator::Not || self.universal == (self.operator == Operator::And);
        if !distributes && self.operands.iter().all(|operand| operand.has_free(&self.x)) {
            return Ok(None);
        }
        let negates_left = matches!(self.operator, Operator::Not | Operator::Implies);
        let bind = |universal, operand: &Term| match operand.has_free(&self.x) {
            true => self.quantify(universal, operand),
            false => Ok(operand.clone()),
        };
        let [left, right] = &self.operands;
        self.join(&[bind(self.universal != negates_left, left)?, bind(self.universal, right)?]).map(Some)
    }
}

/// The formula with its quantifier moved past one connective, if it can be.
pub fn narrow(formula: &Term) -> Result<Option<Term>> {
    Scope::of(formula)?.map_or(Ok(None), |scope| scope.narrowed())
}

/// `⊢ formula = narrow(formula)`. The law is proved for operands that are variables.
pub fn narrowing(formula: &Term, prove_law: LawProver) -> Result<Thm> {
    let refused = || Error::shape("a quantifier that can move inwards", formula);
    let mut scope = Scope::of(formula)?.ok_or_else(refused)?;
    let mut values = Vec::new();
    for (operand, name) in scope.operands.iter_mut().zip(["left operand", "right operand"]) {
        if operand.has_free(&scope.x) {
            let variable = Term::var(name, Type::fun(scope.x.ty(), Type::bool()));
            values.push((variable.clone(), Term::lambda(&scope.x, operand)?));
            *operand = Term::app(&variable, &scope.x)?;
        } else {
            let variable = Term::var(name, Type::bool());
            values.push((variable.clone(), std::mem::replace(operand, variable)));
        }
    }
    let wide = scope.quantify(scope.universal, &scope.join(&scope.operands)?)?;
    let law = mk_eq(&wide, &scope.narrowed()?.ok_or_else(refused)?)?;
    let law = prove_law(&law)?.ok_or_else(refused)?;
    beta_rule(inst(&law, &values.iter().map(|(variable, value)| (variable, value)).collect::<Vec<_>>())?)
}

/// Proves a law of pure logic.
pub type LawProver = fn(&Term) -> Result<Option<Thm>>;
