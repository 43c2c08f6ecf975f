//! Small steps on terms, theorems and errors that all parts of the symbolic search use. It must not know actions.

use crate::obstacle::{Obstacle, Outcome};
use peri_hol::Error;
use peri_hol::error::inapplicable;
use peri_hol::logic::*;
use peri_kernel::{Name, Subst, Term, Thm, Type};

/// The substitution of each value for the variable in its place.
pub fn giving<'t>(variables: impl IntoIterator<Item = &'t Term>, values: impl IntoIterator<Item = &'t Term>) -> Subst {
    let pairs = variables.into_iter().zip(values).filter(|(variable, value)| variable != value);
    Subst { types: Vec::new(), terms: pairs.map(|(variable, value)| (variable.clone(), value.clone())).collect() }
}

pub fn each_with(terms: &[Term], values: &Subst) -> Outcome<Vec<Term>> {
    terms.iter().map(|term| Ok(term.subst(values)?)).collect()
}

/// `⊢ template[left sides] = template[right sides]`, with an equation for each of the variables.
pub fn congruence(template: &Term, variables: &[Term], equations: &[Thm]) -> Outcome<Thm> {
    let (mut same, mut changing, mut changes) = (Subst::default(), Vec::new(), Vec::new());
    for (variable, equation) in variables.iter().zip(equations) {
        match equation.sides()? {
            (left, right) if left == right => same.terms.push((variable.clone(), left.clone())),
            _ => {
                changing.push(variable.clone());
                changes.push(equation);
            }
        }
    }
    let function = lambdas(&changing, template)?.subst(&same)?;
    if changes.is_empty() {
        return Ok(Thm::refl(&function)?);
    }
    let applied = ap_terms(&function, changes)?;
    let (left, right) = applied.sides()?;
    Ok(beta_head(left)?.sym()?.trans(&applied)?.trans(&beta_head(right)?)?)
}

/// From `f(x)` and `x = y`, gives `f(y)`.
pub fn with_last(thm: &Thm, equation: &Thm) -> Outcome<Thm> {
    let (left, right) = equation.sides()?;
    match thm.concl().as_app() {
        Some((function, _)) if left != right => Ok(ap_term(function, equation)?.eq_mp(thm)?),
        _ => Ok(thm.clone()),
    }
}

/// A limit of the method, in words for the user.
pub fn beyond(reason: impl Into<String>) -> Obstacle {
    Obstacle::Proof(inapplicable(METHOD, reason))
}

/// What stands for the tactic in an error, until the caller puts its name there.
pub const METHOD: &str = "symbolic search";

/// The error as one of that tactic.
pub fn in_name_of(tactic: &'static str, error: Error) -> Error {
    match error {
        Error::Inapplicable { tactic: METHOD, reason } => Error::Inapplicable { tactic, reason },
        Error::Unsolved { tactic: METHOD, goals } => Error::Unsolved { tactic, goals },
        other => other,
    }
}

/// None for a failure after which something else may be tried.
pub fn attempted<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Err(obstacle) if !obstacle.is_fatal() => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// A variable that no user can write. It keeps the name by which the user knows the value.
pub fn numbered(name: Name, mark: char, number: usize, ty: Type) -> Term {
    Term::var(format!("{}°{mark}{number}", plain(name)).as_str(), ty)
}

/// The user's part of such a name.
pub fn plain(name: Name) -> &'static str {
    name.as_str().split('°').next().unwrap_or_default()
}
