//! The equations of one function as one `match` on the tuple of its arguments.

use super::names::constant;
use super::{call, replacing, tuple};
use crate::error::Located;
use crate::packages::recursive::Declared;
use crate::packages::recursive::equation::{Equation, Truths};
use crate::{Concern, Mistake, Result, Warning};
use peri_kernel::Term;
use peri_syntax::Span;
use peri_tactics::Knowledge;
use peri_tactics::logic::*;

pub struct Function {
    pub variable: Term,
    /// Their names cannot be written.
    pub parameters: Vec<Term>,
    /// `λ parameters • match …`, with an arm for each equation.
    pub body: Term,
    pub(super) equations: Vec<Equation>,
}

impl Function {
    /// `group` has the variables of all the functions that are defined together.
    pub(super) fn new(
        knowledge: &Knowledge,
        declared: &Declared,
        group: &[Term],
        warnings: &mut Vec<Warning>,
    ) -> Result<Function> {
        let (mut equations, mut patterns) = (Vec::<Equation>::new(), Vec::new());
        for written in &declared.equations {
            let equation = written.elaborate(knowledge, &declared.variable, group, Truths::Values)?;
            if equations.first().is_some_and(|first| first.arguments.len() != equation.arguments.len()) {
                let reason = "this equation has another number of arguments than the first";
                return Err(Mistake::Refused(reason, None).at(written.left.span));
            }
            // Alone, so that an argument which is no pattern is the one that is shown.
            for argument in &equation.arguments {
                knowledge.signature.missing_case(std::slice::from_ref(argument))?;
            }
            warnings.extend(written.slips(knowledge, &equation));
            patterns.push((pattern_of(knowledge, &equation).at(declared.span)?, written.left.span));
            equations.push(equation);
        }
        let missing = knowledge.signature.missing_case(&patterns)?;
        warnings.extend(missing.iter().map(|case| missing_case(declared, case, equations[0].arguments.len())));

        let parameter = |(position, (pattern, _)): (usize, &(Term, Span))| {
            Term::var(format!("%{} {position}", declared.name).as_str(), pattern.ty())
        };
        let parameters = Vec::from_iter(equations[0].arguments.iter().enumerate().map(parameter));
        let arms = arms(knowledge, &parameters, &equations, missing.is_some()).at(declared.span)?;
        let body = lambdas(&parameters, &arms).at(declared.span)?;
        Ok(Function { variable: declared.variable.clone(), parameters, body, equations })
    }

    /// Whether `def` would do as well.
    pub fn is_plain(&self) -> bool {
        let mut patterns = self.equations.iter().flat_map(|equation| &equation.arguments);
        !self.body.has_free(&self.variable) && patterns.all(|(pattern, _)| as_var(pattern).is_some())
    }

    /// A term in the parameters, at these arguments.
    pub fn at(&self, term: &Term, arguments: &[Term]) -> peri_kernel::Result<Term> {
        term.subst(&replacing(&self.parameters, arguments))
    }
}

fn pattern_of(knowledge: &Knowledge, equation: &Equation) -> peri_tactics::Result<Term> {
    tuple(knowledge, &Vec::from_iter(equation.arguments.iter().map(|(pattern, _)| pattern.clone())))
}

/// Every arm binds, even with no variable, so that the end of the patterns can be told from the right side.
fn arms(
    knowledge: &Knowledge,
    parameters: &[Term],
    equations: &[Equation],
    is_partial: bool,
) -> peri_tactics::Result<Term> {
    let (subject, result) = (tuple(knowledge, parameters)?, equations[0].right.0.ty());
    let mut later = match is_partial {
        true => Some(Term::constant(knowledge.constant(constant::arbitrary)?, result)?),
        false => None,
    };
    for equation in equations.iter().rev() {
        let pattern = pattern_of(knowledge, equation)?;
        let variables = free_vars(&pattern);
        let bind = |body: &Term| {
            knowledge.signature.over_tuple(&variables, body).map_err(|_| peri_tactics::Error::shape("a pattern", body))
        };
        let (pattern, right) = (bind(&pattern)?, bind(&equation.right.0)?);
        let arm = call(knowledge, constant::let_pattern, &[&subject, &pattern, &right])?;
        let test = call(knowledge, constant::fits_pattern, &[&subject, &pattern])?;
        later = Some(
            later.map_or(Ok(arm.clone()), |otherwise| call(knowledge, constant::ite, &[&test, &arm, &otherwise]))?,
        );
    }
    Ok(later.unwrap_or(subject))
}

fn missing_case(declared: &Declared, case: &str, arity: usize) -> Warning {
    let arguments = if arity > 1 && case.starts_with('(') { case.to_owned() } else { format!("({case})") };
    let message = format!("no equation covers `{}{arguments}`, so nothing is known of its value", declared.name);
    Concern::MissingCase.at(declared.span, message, "add an equation for it, or one with `_` for all that is left")
}
