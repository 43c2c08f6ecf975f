//! The shapes that an invariant is guessed to have, drawn from the guards, the claim and sampled states.
//! It must not know how a guess is checked.

use crate::formula::Formula;
use crate::linear::{Int, Linear, Var};
use crate::system::Sort;
use crate::transitions::{Program, Transition};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

const MAX_ATOMS: usize = 60;
const MAX_DIRECTIONS: usize = 400;
const MAX_PHASES: usize = 120;
const MAX_THRESHOLDS: usize = 60;
/// A number with no more sampled values than this is taken for a mode.
const FEW_VALUES: usize = 5;

/// Which forms are bounded.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Directions {
    /// Each variable, and the forms that guards compare.
    Written,
    /// Also `x ± y`.
    Pairs,
    /// Also `2 * x ± y`, `x ± y ± z`, and a written form plus or minus a variable.
    Triples,
}

/// Under which conditions there is an invariant of its own.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Phases {
    None,
    /// The values of enumerations, and of numbers that are compared with constants and have few.
    Modes,
    /// Also the cases of each comparison in a guard.
    Atoms,
    /// Also two of those at once.
    Pairs,
}

pub struct Template {
    /// The variables that affine equalities may relate.
    pub numbers: Vec<Var>,
    /// Each may have a lower bound, an upper bound, and a fixed remainder.
    pub directions: Vec<Linear>,
    /// The bounds that are tried, in ascending order.
    pub thresholds: Vec<Int>,
    /// Formulas that are tried as they stand.
    pub claims: Vec<Formula>,
    /// The first is `true`.
    pub phases: Vec<Formula>,
}

fn distinct<T: Clone + Eq + std::hash::Hash>(items: impl IntoIterator<Item = T>, most: usize) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.into_iter().filter(|item| seen.insert(item.clone())).take(most).collect()
}

/// One of an atom and its negation, and the same for both.
fn positive(atom: &Formula) -> Formula {
    match atom {
        Formula::NonNegative(form) if form.starts_negative() => atom.negated(),
        Formula::NonZero(_) | Formula::NonMultiple(..) => atom.negated(),
        _ => atom.clone(),
    }
}

/// What the atom says of the target, if the transition hands on all its variables.
fn forwards(transition: &Transition, atom: &Formula) -> Option<Formula> {
    let mut values = vec![Linear::number(0); transition.width];
    for x in atom.form()?.vars() {
        let copy = transition.arguments.iter().position(|argument| argument.terms == [(x, 1)])?;
        values[x] = Linear::var(copy).shifted(-transition.arguments[copy].constant);
    }
    Some(atom.at(&values))
}

/// For each location the comparisons that bear on it: its own first, and then those of its neighbours.
pub fn comparisons(program: &Program<'_>) -> Vec<Vec<Formula>> {
    let mut found = vec![Vec::new(); program.locations().len()];
    for round in 0..=program.locations().len().min(6) {
        let earlier = found.clone();
        for transition in &program.transitions {
            let (from, to) = (transition.from, transition.to());
            let crosses = from != to;
            if let Some(from) = from {
                let later = to.filter(|_| crosses || round == 1).into_iter().flat_map(|to| &earlier[to]);
                let later = later.map(|atom: &Formula| atom.at(&transition.arguments));
                let atoms = transition.guard.atoms().into_iter().cloned().chain(later);
                found[from].extend(atoms.filter(|atom| !atom.mentions(&|x| x >= transition.arity)));
            }
            if let Some(to) = to.filter(|_| round > 0) {
                let atoms = transition.guard.atoms().into_iter().chain(from.into_iter().flat_map(|it| &earlier[it]));
                found[to].extend(atoms.filter(|_| crosses).filter_map(|atom| forwards(transition, atom)));
            }
        }
        for (atoms, location) in found.iter_mut().zip(&program.system.locations) {
            let hinted = location.hints.iter().flat_map(Formula::atoms);
            *atoms = distinct(atoms.iter().chain(hinted).filter(|it| it.form().is_some()).map(positive), MAX_ATOMS);
        }
    }
    found
}

/// Whether a term can say this of variables of these sorts.
pub fn is_expressible(sorts: &[Sort], formula: &Formula) -> bool {
    formula.atoms().into_iter().all(|atom| match atom {
        _ if !atom.mentions(&|x| matches!(sorts[x], Sort::Data(_))) => true,
        Formula::Zero(form) | Formula::NonZero(form) => {
            matches!(form.terms[..], [(x, 1), (y, -1)] if sorts[x] == sorts[y] && form.constant == 0)
        }
        _ => false,
    })
}

/// What is known of one location before any search for its invariant.
pub struct Evidence<'e> {
    pub program: &'e Program<'e>,
    pub location: usize,
    pub comparisons: &'e [Formula],
    pub samples: &'e [Vec<Int>],
}

impl Evidence<'_> {
    fn sorts(&self) -> &[Sort] {
        self.program.sorts(self.location)
    }

    pub fn template(&self, directions: Directions, phases: Phases) -> Template {
        let numbers = Vec::from_iter((0..self.sorts().len()).filter(|x| self.sorts()[*x] == Sort::Number));
        Template {
            directions: self.directions(&numbers, directions),
            thresholds: self.thresholds(),
            claims: self.claims(),
            phases: self.phases(phases),
            numbers,
        }
    }

    fn directions(&self, numbers: &[Var], wanted: Directions) -> Vec<Linear> {
        let singles = Vec::from_iter(numbers.iter().copied().map(Linear::var));
        let forms = self.comparisons.iter().filter_map(Formula::form);
        let written = Vec::from_iter(forms.filter(|form| form.vars().all(|x| numbers.contains(&x))).cloned());
        let combined = |forms: &[Linear]| {
            let pairs = forms.iter().flat_map(|form| singles.iter().map(move |x| [form.minus(x), form.plus(x)]));
            distinct(pairs.flatten().filter(|form| form.terms.len() > 1).map(direction), MAX_DIRECTIONS)
        };
        let pairs = if wanted >= Directions::Pairs { combined(&singles) } else { Vec::new() };
        let triples =
            if wanted >= Directions::Triples { combined(&[&written[..], &pairs].concat()) } else { Vec::new() };
        distinct([singles.clone(), written, pairs, triples].concat().into_iter().map(direction), MAX_DIRECTIONS)
    }

    fn thresholds(&self) -> Vec<Int> {
        let transitions = self.program.transitions.iter();
        let forms =
            transitions.flat_map(|it| it.guard.atoms().into_iter().filter_map(Formula::form).chain(&it.arguments));
        let constants = self.comparisons.iter().filter_map(Formula::form).chain(forms).map(|form| form.constant.abs());
        let near = [0, 2].into_iter().chain(constants).flat_map(|c| [c, c - 1, c + 1]).flat_map(|c| [c, -c]);
        BTreeSet::from_iter(distinct(near, 2 * MAX_THRESHOLDS)).into_iter().collect()
    }

    /// `x = c` for each value of each enumeration.
    fn values(&self) -> Vec<Formula> {
        let count = |sort: &Sort| if let Sort::Finite(count) = sort { *count } else { 0 };
        let each = |(x, sort)| (0..count(sort)).map(move |value| Formula::zero(Linear::var(x).shifted(-value)));
        self.sorts().iter().enumerate().flat_map(each).collect()
    }

    fn claims(&self) -> Vec<Formula> {
        let (sorts, mut claims) = (self.sorts(), self.program.system.locations[self.location].hints.clone());
        for (_, fault) in self.program.leaving(Some(self.location)).filter(|(_, it)| it.is_fault()) {
            let about_state = fault.guard.conjuncts().iter().filter(|part| !part.mentions(&|x| x >= fault.arity));
            claims.push(Formula::all(about_state.cloned()).negated());
        }
        claims.extend(self.values().into_iter().flat_map(|value| [value.negated(), value]));
        for (x, y) in (0..sorts.len()).flat_map(|y| (0..y).map(move |x| (x, y))) {
            let same = Formula::zero(Linear::var(x).minus(&Linear::var(y)));
            if sorts[x] == sorts[y] && sorts[x] != Sort::Number {
                claims.extend([same.negated(), same]);
            }
        }
        claims.extend(self.comparisons.iter().flat_map(|atom| [atom.negated(), atom.clone()]));
        distinct(claims.into_iter().filter(|claim| is_expressible(sorts, claim)), usize::MAX)
    }

    fn phases(&self, wanted: Phases) -> Vec<Formula> {
        let (sorts, mut phases) = (self.sorts(), vec![Formula::truth(true)]);
        if wanted >= Phases::Modes {
            phases.extend(self.values());
            for x in (0..sorts.len()).filter(|x| sorts[*x] == Sort::Number) {
                let is_tested = |atom: &Formula| matches!(atom, Formula::Zero(form) if form.terms == [(x, 1)]);
                let values = distinct(self.samples.iter().map(|state| state[x]), FEW_VALUES + 1);
                let is_few = (2..=FEW_VALUES).contains(&values.len());
                if is_few && (wanted > Phases::Modes || self.comparisons.iter().any(is_tested)) {
                    phases.extend(values.into_iter().map(|value| Formula::zero(Linear::var(x).shifted(-value))));
                }
            }
        }
        for atom in self.comparisons.iter().filter(|it| wanted >= Phases::Atoms && is_expressible(sorts, it)) {
            let sides = atom.negated().sides().filter(|_| !atom.mentions(&|x| sorts[x] != Sort::Number));
            phases.push(atom.clone());
            phases.extend(sides.map_or_else(|| vec![atom.negated()], Vec::from));
        }
        let mut phases = distinct(phases, MAX_PHASES);
        if wanted >= Phases::Pairs {
            // Two conditions are worth joining if that picks out other samples than any phase so far.
            let picked = |phase: &Formula| Vec::from_iter(self.samples.iter().map(|state| phase.holds(state)));
            let singles = Vec::from_iter(phases.iter().map(picked));
            let mut seen = FxHashSet::from_iter(singles.iter().cloned().chain([vec![false; self.samples.len()]]));
            for (i, j) in (1..singles.len()).flat_map(|j| (1..j).map(move |i| (i, j))) {
                let both = singles[i].iter().zip(&singles[j]).map(|(a, b)| *a && *b);
                if phases.len() < MAX_PHASES && seen.insert(both.collect()) {
                    phases.push(Formula::all([phases[i].clone(), phases[j].clone()]));
                }
            }
        }
        phases
    }
}

/// In lowest terms, without a constant, and with a positive first coefficient.
fn direction(form: Linear) -> Linear {
    let divisor = form.content().max(1) * if form.starts_negative() { -1 } else { 1 };
    form.with_constant(0).divided(divisor)
}
