//! Chooses the instances of generic facts that may bear on a claim. It must not know clauses.

use crate::logic::{arguments, as_constant, as_var, free_vars, generalize_all, head, logic};
use crate::{Fact, Result};
use peri_budgets::limits::tick;
use peri_kernel::{Constant, Kind, Name, Subst, Term, Thm, Type, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};

/// Instances found in one round bring the constants that the next round matches.
const ROUNDS: usize = 3;
const MOST_INSTANCES_OF_A_FACT: usize = 12;
const MOST_PARTIAL_MATCHES: usize = 64;

type Types = Vec<(Name, Type)>;

/// The local facts, then instances of the generic ones in which only `∀` variables remain to choose.
/// Each comes with the position of its fact.
pub fn instances(facts: &[Fact], claim: &Term) -> Result<Vec<(usize, Thm)>> {
    let (generic, local): (Vec<_>, Vec<_>) = facts.iter().enumerate().partition(|(_, fact)| fact.generic);
    let (mut sources, mut chosen): (Vec<usize>, Vec<Thm>) =
        local.iter().map(|(at, fact)| (*at, fact.thm.clone())).unzip();
    let mut generic: Vec<(usize, Generic)> = generic.iter().map(|(at, fact)| (*at, Generic::new(fact))).collect();
    if generic.is_empty() {
        return Ok(sources.into_iter().zip(chosen).collect());
    }
    let mut seen = Vocabulary::default();
    seen.read(claim);
    let mut read = 0;
    for round in 0..ROUNDS {
        chosen[read..].iter().flat_map(formulas).for_each(|formula| seen.read(formula));
        read = chosen.len();
        for (source, fact) in &mut generic {
            // Later rounds only serve facts that have little use yet, or types would grow without end.
            if round == 0 || fact.made.len() < MOST_INSTANCES_OF_A_FACT / 3 {
                fact.instantiate(&seen, round + 1 == ROUNDS, &mut chosen)?;
                sources.resize(chosen.len(), *source);
            }
        }
    }
    Ok(sources.into_iter().zip(chosen).collect())
}

fn formulas(thm: &Thm) -> impl Iterator<Item = &Term> {
    std::iter::once(thm.concl()).chain(thm.hyps())
}

fn is_logical(constant: Constant) -> bool {
    constant == Constant::equality() || logic().connectives().iter().any(|c| c.constant == constant)
}

/// What some formulas mention, in order of first occurrence.
#[derive(Default)]
struct Vocabulary {
    known: FxHashSet<Term>,
    constants: Vec<(Constant, Type)>,
    types: Vec<Type>,
    leaves: Vec<Term>,
    /// The closed terms that each partial application's head is applied to, by position.
    arguments: FxHashMap<(Term, usize), Vec<Term>>,
}

impl Vocabulary {
    fn read(&mut self, formula: &Term) {
        formula.visit(&mut |term| {
            if !self.known.insert(term.clone()) {
                return false;
            }
            match term.kind() {
                Kind::Const(constant) if is_logical(*constant) => {}
                Kind::Const(constant) => {
                    self.constants.push((*constant, term.ty()));
                    self.leaves.push(term.clone());
                }
                Kind::Var(_) => self.leaves.push(term.clone()),
                Kind::App(function, argument) => {
                    if let Some(slot) = slot(function).filter(|_| argument.dangling() == 0) {
                        self.arguments.entry(slot).or_default().push(argument.clone());
                    }
                    self.note_type(argument.ty());
                }
                Kind::Bound(_) => self.note_type(term.ty()),
                Kind::Abs(..) => {}
            }
            true
        });
    }

    fn note_type(&mut self, ty: Type) {
        if !self.types.contains(&ty) {
            self.types.push(ty);
        }
    }
}

/// The constant and the position that the next argument of `function` fills.
fn slot(function: &Term) -> Option<(Term, usize)> {
    let constant = as_constant(head(function)).filter(|constant| !is_logical(*constant));
    constant.map(|_| (head(function).clone(), arguments(function).len()))
}

struct Generic<'a> {
    thm: &'a Thm,
    type_vars: Vec<Name>,
    /// The constants whose types have variables, those with the most first.
    constants: Vec<(Constant, Type)>,
    types: Vec<Type>,
    made: Vec<(Types, Vec<Term>)>,
}

impl Generic<'_> {
    fn new(fact: &Fact) -> Generic<'_> {
        let mut own = Vocabulary::default();
        formulas(&fact.thm).for_each(|formula| own.read(formula));
        let mut type_vars: Vec<Name> = formulas(&fact.thm).flat_map(Term::type_vars).collect();
        type_vars.sort();
        type_vars.dedup();
        own.constants.retain(|(_, ty)| !ty.vars().is_empty());
        own.constants.sort_by_key(|(_, ty)| std::cmp::Reverse(ty.vars().len()));
        own.types.retain(|ty| !ty.vars().is_empty());
        own.types.sort_by_key(|ty| matches!(ty.kind(), TypeKind::Var(_)));
        Generic { thm: &fact.thm, type_vars, constants: own.constants, types: own.types, made: Vec::new() }
    }

    fn instantiate(&mut self, seen: &Vocabulary, last_round: bool, chosen: &mut Vec<Thm>) -> Result<()> {
        for types in self.type_choices(seen, last_round && self.made.is_empty()) {
            tick()?;
            let typed = self.thm.subst(&Subst { types: types.clone(), terms: Vec::new() })?;
            let mut fixed: Vec<Term> = Vec::new();
            for variable in typed.hyps().iter().flat_map(free_vars) {
                if !fixed.contains(&variable) {
                    fixed.push(variable);
                }
            }
            for values in value_choices(&typed, &fixed, seen) {
                let key = (types.clone(), values);
                if self.made.len() < MOST_INSTANCES_OF_A_FACT && !self.made.contains(&key) {
                    let mut loose = free_vars(typed.concl());
                    loose.retain(|variable| !fixed.contains(variable));
                    let terms = fixed.iter().cloned().zip(key.1.iter().cloned()).collect();
                    chosen.push(generalize_all(&loose, &typed)?.subst(&Subst { types: Vec::new(), terms })?);
                    self.made.push(key);
                }
            }
        }
        Ok(())
    }

    /// Types for all the variables, from the constants. What they leave open is guessed from the
    /// types at hand, but for a fact that shares no constant only as a `last_resort`.
    fn type_choices(&self, seen: &Vocabulary, last_resort: bool) -> Vec<Types> {
        let mut choices = vec![Types::new()];
        for (constant, pattern) in &self.constants {
            let targets = seen.constants.iter().filter(|(other, _)| other == constant).map(|pair| pair.1);
            let extended = extend(&choices, *pattern, &targets.collect::<Vec<_>>());
            add_new(&mut choices, extended);
        }
        let complete = |types: &Types| types.len() == self.type_vars.len();
        if !choices.iter().any(complete) {
            let most = choices.iter().map(Vec::len).max().unwrap_or(0);
            if most == 0 && !self.constants.is_empty() && !last_resort {
                return Vec::new();
            }
            choices.retain(|types| types.len() == most);
            for pattern in &self.types {
                let extended = extend(&choices, *pattern, &seen.types);
                if !extended.is_empty() {
                    choices = extended;
                }
            }
            return choices;
        }
        choices.retain(complete);
        choices
    }
}

fn extend(choices: &[Types], pattern: Type, targets: &[Type]) -> Vec<Types> {
    let pairs = choices.iter().flat_map(|types| targets.iter().map(move |target| (types.clone(), *target)));
    let matched = pairs.filter_map(|(mut types, target)| {
        let matches = pattern.matches(target, &mut types);
        types.sort_by_key(|pair| pair.0);
        matches.then_some(types)
    });
    let mut extended = Vec::new();
    add_new(&mut extended, matched);
    extended
}

fn add_new<T: PartialEq>(list: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
    for item in items {
        if list.len() < MOST_PARTIAL_MATCHES && !list.contains(&item) {
            list.push(item);
        }
    }
}

/// Values for the variables of the hypotheses. They cannot be left to the search, whose own
/// witnesses must not end up in a hypothesis. A variable takes the terms that stand where it
/// stands in the fact, or else any name of its type.
fn value_choices(fact: &Thm, variables: &[Term], seen: &Vocabulary) -> Vec<Vec<Term>> {
    let mut choices = vec![Vec::new()];
    for variable in variables {
        let mut values = Vec::new();
        for formula in formulas(fact) {
            formula.visit(&mut |term| {
                if let Some((function, _)) = term.as_app().filter(|(_, argument)| *argument == variable) {
                    let found = slot(function).and_then(|slot| seen.arguments.get(&slot));
                    add_new(&mut values, found.into_iter().flatten().cloned());
                }
                term.free_mask() & variable.free_mask() != 0
            });
        }
        if values.is_empty() {
            add_new(&mut values, seen.leaves.iter().filter(|leaf| leaf.ty() == variable.ty()).cloned());
            values.sort_by_key(|value| as_var(value) != as_var(variable));
        }
        if values.is_empty() {
            values.push(variable.clone());
        }
        let longer = choices.iter().flat_map(|earlier| values.iter().map(|v| [earlier, &[v.clone()][..]].concat()));
        choices = longer.take(MOST_INSTANCES_OF_A_FACT).collect();
    }
    choices
}
