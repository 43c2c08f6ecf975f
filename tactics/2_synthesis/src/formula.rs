//! Formulas of linear integer arithmetic, without quantifiers and with negation pushed into the atoms.
//! It must not know how they are decided.

use crate::linear::{Int, Linear, Var};
use num_integer::Integer;
use std::fmt;
use std::rc::Rc;

/// Build one by the functions below: they keep atoms in lowest terms, and fold constants.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Formula {
    NonNegative(Linear),
    Zero(Linear),
    NonZero(Linear),
    /// The form is a multiple of the number.
    Multiple(Int, Linear),
    NonMultiple(Int, Linear),
    All(Rc<[Formula]>),
    Any(Rc<[Formula]>),
}

use Formula::*;

impl Formula {
    pub fn truth(value: bool) -> Formula {
        if value { All(Rc::new([])) } else { Any(Rc::new([])) }
    }

    pub fn as_truth(&self) -> Option<bool> {
        match self {
            All(parts) | Any(parts) if parts.is_empty() => Some(matches!(self, All(_))),
            _ => None,
        }
    }

    pub fn non_negative(form: Linear) -> Formula {
        match form.content() {
            0 => Formula::truth(form.constant >= 0),
            content => NonNegative(form.divided(content)),
        }
    }

    pub fn zero(form: Linear) -> Formula {
        match form.content() {
            0 => Formula::truth(form.constant == 0),
            content if form.constant % content != 0 => Formula::truth(false),
            content if form.starts_negative() => Zero(form.divided(-content)),
            content => Zero(form.divided(content)),
        }
    }

    /// `modulus` must be positive.
    pub fn multiple(modulus: Int, form: Linear) -> Formula {
        let nearest = |c: Int| Some(c.rem_euclid(modulus)).map(|c| if c > modulus / 2 { c - modulus } else { c });
        let terms = form.terms.iter().filter_map(|&(x, c)| Some((x, nearest(c).filter(|c| *c != 0)?)));
        let form = Linear { terms: terms.collect(), constant: form.constant };
        let form = if form.starts_negative() { form.scaled(-1) } else { form };
        let common = form.content().gcd(&modulus);
        if form.constant % common != 0 || common == modulus {
            return Formula::truth(form.constant % common == 0);
        }
        Multiple(modulus / common, form.with_constant(form.constant.rem_euclid(modulus)).divided(common))
    }

    pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::joined(true, parts)
    }

    pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::joined(false, parts)
    }

    fn joined(is_all: bool, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut flat = Vec::new();
        for part in parts {
            match (&part, is_all) {
                (All(inner), true) | (Any(inner), false) => flat.extend(inner.iter().cloned()),
                _ if part.as_truth().is_some() => return part,
                _ => flat.push(part),
            }
        }
        match <[Formula; 1]>::try_from(flat) {
            Ok([only]) => only,
            Err(flat) if is_all => All(flat.into()),
            Err(flat) => Any(flat.into()),
        }
    }

    pub fn negated(&self) -> Formula {
        match self {
            NonNegative(form) => NonNegative(form.scaled(-1).shifted(-1)),
            Zero(form) => NonZero(form.clone()),
            NonZero(form) => Zero(form.clone()),
            Multiple(modulus, form) => NonMultiple(*modulus, form.clone()),
            NonMultiple(modulus, form) => Multiple(*modulus, form.clone()),
            All(parts) => Any(parts.iter().map(Formula::negated).collect()),
            Any(parts) => All(parts.iter().map(Formula::negated).collect()),
        }
    }

    pub fn implies(&self, conclusion: Formula) -> Formula {
        Formula::any([self.negated(), conclusion])
    }

    /// The form of an atom.
    pub fn form(&self) -> Option<&Linear> {
        match self {
            NonNegative(form) | Zero(form) | NonZero(form) | Multiple(_, form) | NonMultiple(_, form) => Some(form),
            All(_) | Any(_) => None,
        }
    }

    pub fn conjuncts(&self) -> &[Formula] {
        if let All(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    pub fn atoms(&self) -> Vec<&Formula> {
        match self {
            All(parts) | Any(parts) => parts.iter().flat_map(Formula::atoms).collect(),
            atom => vec![atom],
        }
    }

    pub fn mentions(&self, test: &impl Fn(Var) -> bool) -> bool {
        match self {
            All(parts) | Any(parts) => parts.iter().any(|part| part.mentions(test)),
            atom => atom.form().is_some_and(|form| form.vars().any(test)),
        }
    }

    /// How many terms its atoms have.
    pub fn size(&self) -> usize {
        match self {
            All(parts) | Any(parts) => parts.iter().map(Formula::size).sum(),
            atom => atom.form().map_or(0, |form| form.terms.len()),
        }
    }

    pub(crate) fn map(&self, change: &impl Fn(&Linear) -> Linear) -> Formula {
        match self {
            NonNegative(form) => Formula::non_negative(change(form)),
            Zero(form) => Formula::zero(change(form)),
            NonZero(form) => Formula::zero(change(form)).negated(),
            Multiple(modulus, form) => Formula::multiple(*modulus, change(form)),
            NonMultiple(modulus, form) => Formula::multiple(*modulus, change(form)).negated(),
            All(parts) => Formula::all(parts.iter().map(|part| part.map(change))),
            Any(parts) => Formula::any(parts.iter().map(|part| part.map(change))),
        }
    }

    /// The formula with `values[x]` for each `x`. A variable past their end stays.
    pub fn at(&self, values: &[Linear]) -> Formula {
        self.map(&|form| form.at(values))
    }

    pub fn holds(&self, values: &[Int]) -> bool {
        self.holds_scaled(values, 1, &mut 0)
    }

    /// At `values / scale`, where anything counts as a multiple unless `scale` is one. Adds to `work` what it read.
    pub(crate) fn holds_scaled(&self, values: &[Int], scale: Int, work: &mut usize) -> bool {
        *work += 2;
        match self {
            NonNegative(form) => form.scaled_value(values, scale) >= 0,
            Zero(form) => form.scaled_value(values, scale) == 0,
            NonZero(form) => form.scaled_value(values, scale).abs() >= scale,
            Multiple(modulus, form) => scale != 1 || form.value(values) % modulus == 0,
            NonMultiple(modulus, form) => scale != 1 || form.value(values) % modulus != 0,
            All(parts) => parts.iter().all(|part| part.holds_scaled(values, scale, work)),
            Any(parts) => parts.iter().any(|part| part.holds_scaled(values, scale, work)),
        }
    }

    /// Atoms that hold at `values` and imply the formula, which must hold there.
    pub fn implicant(&self, values: &[Int]) -> Vec<Formula> {
        match self {
            All(parts) => parts.iter().flat_map(|part| part.implicant(values)).collect(),
            Any(parts) => parts.iter().find(|it| it.holds(values)).map_or_else(Vec::new, |it| it.implicant(values)),
            atom => vec![atom.clone()],
        }
    }

    /// For an atom `≠`, the two inequalities that it allows.
    pub(crate) fn sides(&self) -> Option<[Formula; 2]> {
        let NonZero(form) = self else { return None };
        Some([1, -1].map(|sign| NonNegative(form.scaled(sign).shifted(-1))))
    }

    /// For an equation, the two inequalities that make it up, and otherwise itself.
    pub(crate) fn halves(&self) -> Vec<Formula> {
        match self {
            Zero(form) => vec![NonNegative(form.clone()), NonNegative(form.scaled(-1))],
            other => vec![other.clone()],
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed = |parts: &[Formula], sign| parts.iter().map(Formula::to_string).collect::<Vec<_>>().join(sign);
        match self {
            All(parts) | Any(parts) if parts.is_empty() => write!(f, "0 = {}", u8::from(matches!(self, Any(_)))),
            NonNegative(form) => write!(f, "{form} >= 0"),
            Zero(form) => write!(f, "{form} = 0"),
            NonZero(form) => write!(f, "{form} != 0"),
            Multiple(modulus, form) => write!(f, "{modulus} divides {form}"),
            NonMultiple(modulus, form) => write!(f, "not {modulus} divides {form}"),
            All(parts) => write!(f, "( {} )", listed(parts, " and ")),
            Any(parts) => write!(f, "( {} )", listed(parts, " or ")),
        }
    }
}
