//! The naturals that might fall at a function's calls. It must not know how they are compared.

use super::body::Function;
use super::cases::Cases;
use super::names::{constant, types};
use super::sizes::Sizes;
use super::{call, numeral};
use peri_kernel::{Subst, Term, Type};
use peri_tactics::auto::enumeration;
use peri_tactics::logic::*;
use peri_tactics::{Knowledge, Result};

/// An enumeration with more values is not tried for a measure.
const MAX_PHASES: usize = 8;

/// Terms in the parameters, the likeliest first: the sizes of the arguments, the gaps between numbers that a
/// condition compares, the sum of the sizes, and whether a flag has some value.
pub fn candidates(knowledge: &Knowledge, sizes: &mut Sizes, function: &Function, cases: &Cases) -> Result<Vec<Term>> {
    let (mut found, mut firsts, mut flags) = (Vec::new(), Vec::new(), Vec::new());
    for parameter in &function.parameters {
        for part in components(knowledge, parameter)? {
            let own = sizes_of(knowledge, sizes, &part)?;
            firsts.extend(own.first().cloned());
            found.extend(own);
            flags.extend(phases(knowledge, &part)?);
        }
    }
    for branch in &cases.branches {
        let mut back = Subst { types: Vec::new(), terms: Vec::new() };
        for (pattern, parameter) in branch.leaf.patterns()?.iter().zip(&function.parameters) {
            read_back(knowledge, pattern, parameter, &mut back)?;
        }
        for call in &branch.calls.all {
            for (low, high) in
                branch.leaf.conditions.iter().chain(&call.conditions).flat_map(|it| compared(knowledge, it))
            {
                for gap in [gap(knowledge, &low, &high)?, gap(knowledge, &high, &low)?] {
                    let gap = gap.subst(&back)?;
                    let variables = free_vars(&gap);
                    let is_own = !variables.is_empty() && variables.iter().all(|it| function.parameters.contains(it));
                    found.extend((is_own && !found.contains(&gap)).then_some(gap));
                }
            }
        }
    }
    if let [first, others @ ..] = &firsts[..]
        && !others.is_empty()
    {
        found.push(others.iter().try_fold(first.clone(), |sum, size| call(knowledge, constant::add, &[&sum, size]))?);
    }
    Ok([found, flags].concat())
}

/// For each truth value, or each value of a small enumeration: `1` there, and `0` elsewhere.
fn phases(knowledge: &Knowledge, value: &Term) -> Result<Vec<Term>> {
    let constructors =
        Some(enumeration(knowledge, value.ty())).filter(|all| all.len() <= MAX_PHASES).unwrap_or_default();
    let mut tests = Vec::new();
    for constructor in constructors {
        tests.push(mk_eq(value, &Term::constant(*constructor, value.ty())?)?);
    }
    if value.ty() == Type::bool() {
        tests.extend([value.clone(), mk_not(value)?]);
    }
    let (one, zero) = (numeral(knowledge, 1)?, numeral(knowledge, 0)?);
    tests.iter().map(|test| call(knowledge, constant::ite, &[test, &one, &zero])).collect()
}

/// The parts of a tuple, or else the term itself.
pub fn components(knowledge: &Knowledge, term: &Term) -> Result<Vec<Term>> {
    let halves = match knowledge.signature.call_of(term, constant::Pair) {
        Some(halves) => halves.map(Term::clone),
        None if knowledge.signature.type_arguments(term.ty(), types::pair).is_none() => return Ok(vec![term.clone()]),
        None => [call(knowledge, constant::fst, &[term])?, call(knowledge, constant::snd, &[term])?],
    };
    Ok([components(knowledge, &halves[0])?, components(knowledge, &halves[1])?].concat())
}

fn sizes_of(knowledge: &Knowledge, sizes: &mut Sizes, value: &Term) -> Result<Vec<Term>> {
    let arguments_as = |name| knowledge.signature.type_arguments(value.ty(), name);
    if arguments_as(types::nat).is_some() {
        return Ok(vec![value.clone()]);
    } else if arguments_as(types::int).is_some() {
        return Ok(vec![call(knowledge, constant::nat, &[&call(knowledge, constant::abs, &[value])?])?]);
    } else if arguments_as(types::set).is_some() && knowledge.constant(constant::card).is_ok() {
        return Ok(vec![call(knowledge, constant::card, &[value])?]);
    }
    let mut found = Vec::new();
    if let Some([element]) = arguments_as(types::list) {
        found.push(call(knowledge, constant::length, &[value])?);
        if sizes.of(knowledge, *element)?.is_none() {
            return Ok(found);
        }
    }
    found.extend(sizes.of(knowledge, value.ty())?.map(|size| Term::app(&size, value)).transpose()?);
    Ok(found)
}

/// Notes how the variables of `pattern` are got from `whole`, where that is by parts of tuples and by subtraction.
fn read_back(knowledge: &Knowledge, pattern: &Term, whole: &Term, back: &mut Subst) -> Result<()> {
    let signature = &knowledge.signature;
    if as_var(pattern).is_some() {
        back.terms.push((pattern.clone(), whole.clone()));
    } else if let Some([first, second]) = signature.call_of(pattern, constant::Pair) {
        read_back(knowledge, first, &call(knowledge, constant::fst, &[whole])?, back)?;
        read_back(knowledge, second, &call(knowledge, constant::snd, &[whole])?, back)?;
    } else if let Some([base, offset]) = signature.call_of(pattern, constant::add) {
        read_back(knowledge, base, &call(knowledge, constant::sub, &[whole, offset])?, back)?;
    }
    Ok(())
}

fn is_number(knowledge: &Knowledge, term: &Term) -> bool {
    [types::nat, types::int].iter().any(|name| knowledge.signature.type_arguments(term.ty(), name).is_some())
}

/// The pairs of numbers that are compared in the formula.
fn compared(knowledge: &Knowledge, formula: &Term) -> Vec<(Term, Term)> {
    let (signature, mut found) = (&knowledge.signature, Vec::new());
    let is_order = |it| [constant::le, constant::lt].iter().any(|name| signature.is_original(signature.base(it), name));
    formula.visit(&mut |part| {
        if let [left, right] = arguments(part)[..]
            && part.dangling() == 0
            && is_number(knowledge, left)
            && (part.as_equation().is_some() || as_constant(head(part)).is_some_and(is_order))
        {
            found.push((left.clone(), right.clone()));
        }
        true
    });
    found
}

/// `high + 1 - low` as a natural, which can still fall where the two are equal.
fn gap(knowledge: &Knowledge, low: &Term, high: &Term) -> Result<Term> {
    let Some(one) = knowledge.signature.int_numeral(&1.into()).filter(|one| one.ty() == low.ty()) else {
        return call(
            knowledge,
            constant::sub,
            &[&call(knowledge, constant::add, &[high, &numeral(knowledge, 1)?])?, low],
        );
    };
    let gap = call(knowledge, constant::int_sub, &[&call(knowledge, constant::int_add, &[high, &one])?, low])?;
    call(knowledge, constant::nat, &[&gap])
}
