//! How the evaluator treats each constant. It must not know values.

use crate::names::{constant, rules, types};
use crate::real_names::{self, constant as real};
use peri_hol::knowledge::MEASURED;
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_hol::{Fact, Knowledge, Result};
use peri_kernel::{Constant, Subst, Term, Type};

pub struct Meaning {
    /// How many arguments it waits for.
    pub arity: usize,
    pub how: How,
}

pub enum How {
    Builtin(&'static str),
    /// A built-in operation on reals, or on trajectories.
    Real(&'static str),
    Signal(&'static str),
    Constructor,
    /// A variable of a record, at this position among the arguments of its constructor.
    Field(usize),
    /// Equal to this closed term.
    Defined(Term),
    /// Likewise, by an `unroll` rule, so that the term mentions the constant again.
    Unrolled(Term),
    /// An inductive predicate, which is equal to the cases of its rules.
    Inductive(Term),
    /// By recursion on the argument at this position. For each constructor there is a function of
    /// the arguments, with those of the constructor in place of that one.
    Recursive(usize, Vec<(Constant, Term)>),
    /// Equal to this closed term, whose calls of the constant lower a measure.
    Measured(Term),
    Unknown,
}

impl Meaning {
    /// `term` is `constant` at some type.
    pub fn of(knowledge: &Knowledge, constant: Constant, term: &Term) -> Result<Meaning> {
        let signature = &knowledge.signature;
        if let Some(meaning) = over_reals(knowledge, constant, term.ty()) {
            return Ok(meaning);
        } else if let Some((arity, name)) = builtin(knowledge, constant) {
            return Ok(Meaning { arity, how: How::Builtin(name) });
        } else if knowledge.is_constructor(constant) {
            return Ok(Meaning { arity: split_function(term.ty()).0.len(), how: How::Constructor });
        }
        let owner = signature.type_arguments(term.ty(), types::lens).and_then(|args| as_type_app(*args.get(1)?));
        if let Some(record) = owner.and_then(|(op, _)| signature.record(op))
            && let Some(position) = record.fields.iter().chain(&record.rest).position(|field| *field == constant)
        {
            return Ok(Meaning { arity: 0, how: How::Field(position) });
        }
        if let Some(unfolding) = knowledge.inductive(constant).and_then(|it| it.unfoldings.get(it.position(constant)?))
        {
            let mut types = Vec::new();
            constant.ty().matches(term.ty(), &mut types);
            let (parameters, equation) = spec_all(&unfolding.subst(&Subst { types, terms: Vec::new() })?, &[])?;
            return Ok(Meaning {
                arity: parameters.len(),
                how: How::Inductive(lambdas(&parameters, rhs(&equation)?)?),
            });
        }
        if knowledge.measured(constant).is_some() {
            let equations = knowledge.rule_set(MEASURED);
            for fact in
                equations.facts().filter(|it| any_part(it.thm.concl(), |part| as_constant(part) == Some(constant)))
            {
                if let Some(rule) =
                    Rule::equations(fact)?.iter().find(|it| as_constant(head(&it.pattern)) == Some(constant))
                {
                    let (call, body) = at_type_of(rule, term)?;
                    let parameters = Vec::from_iter(arguments(&call).into_iter().cloned());
                    return Ok(Meaning { arity: parameters.len(), how: How::Measured(lambdas(&parameters, &body)?) });
                }
            }
        }
        let unrolling = unrollings(knowledge, constant)?;
        let rules: Vec<(Term, Term)> = match (unrolling.first(), knowledge.definition(constant)) {
            (Some(rule), _) => vec![at_type_of(rule, term)?],
            (_, Some(equations)) => {
                let rules = Rule::equations(&Fact::generic(constant.name(), equations.clone()))?;
                rules.iter().map(|rule| at_type_of(rule, term)).collect::<Result<_>>()?
            }
            _ => Vec::new(),
        };
        let Some((pattern, body)) = rules.first() else { return Ok(Meaning { arity: 0, how: How::Unknown }) };
        let parameters: Vec<Term> = arguments(pattern).into_iter().cloned().collect();
        let how = match parameters.iter().position(|parameter| as_var(parameter).is_none()) {
            None if unrolling.is_empty() => How::Defined(lambdas(&parameters, body)?),
            None => How::Unrolled(lambdas(&parameters, body)?),
            Some(at) => How::Recursive(at, rules.iter().filter_map(|rule| arm(knowledge, at, rule)).collect()),
        };
        Ok(Meaning { arity: parameters.len(), how })
    }
}

/// The `unroll` rules for the constant.
pub fn unrollings(knowledge: &Knowledge, constant: Constant) -> Result<Vec<Rule>> {
    let mut rules = Vec::new();
    for fact in knowledge.rule_set(rules::unroll).facts() {
        rules.extend(
            Rule::equations(fact)?.into_iter().filter(|rule| as_constant(head(&rule.pattern)) == Some(constant)),
        );
    }
    Ok(rules)
}

/// The number of arguments and the name of a constant that the evaluator knows by itself.
pub fn builtin(knowledge: &Knowledge, constant: Constant) -> Option<(usize, &'static str)> {
    let mut builtins = BUILTINS.iter().flat_map(|(arity, names)| names.iter().map(move |name| (*arity, *name)));
    builtins.find(|(_, name)| knowledge.signature.is_original(constant, name))
}

/// The meaning of a constant of that type, if the evaluator knows it by itself once the reals are imported.
pub fn over_reals(knowledge: &Knowledge, constant: Constant, ty: Type) -> Option<Meaning> {
    let (signature, name) = (&knowledge.signature, constant.name().as_str());
    // A model may have a `floor` or a `duration` of its own.
    let is_from = |companion| signature.is_original(constant, name) && signature.original_constant(companion).is_some();
    let signal = |arity| is_from(real::trajectory_traces).then_some(Meaning { arity, how: How::Signal(name) });
    let operation = |arity| is_from(real::real_of_int).then_some(Meaning { arity, how: How::Real(name) });
    let is_trajectory = || signature.type_arguments(split_function(ty).1, real_names::types::trajectory).is_some();
    match name {
        real::real | real::real_of_int | real::real_negate | real::floor => operation(1),
        real::real_add | real::real_mul | real::real_div | real::real_le => operation(2),
        real::duration => signal(1),
        real::segment | real::value_at => signal(2),
        constant::eps if is_trajectory() => signal(1),
        constant::cat if is_trajectory() => signal(3),
        _ => None,
    }
}

/// The two sides of the rule, at the types that its head has in `constant`.
fn at_type_of(rule: &Rule, constant: &Term) -> Result<(Term, Term)> {
    let mut instance = Subst { types: Vec::new(), terms: Vec::new() };
    head(&rule.pattern).ty().matches(constant.ty(), &mut instance.types);
    Ok((rule.pattern.subst(&instance)?, rule.replacement.subst(&instance)?))
}

fn arm(knowledge: &Knowledge, position: usize, (pattern, body): &(Term, Term)) -> Option<(Constant, Term)> {
    let mut parameters = arguments(pattern);
    let built = *parameters.get(position)?;
    let (mut constructor, mut fields) = (as_constant(head(built))?, arguments(built));
    if knowledge.signature.is_original(constructor, constant::add) {
        // The pattern `n + 1`.
        constructor = knowledge.constant(constant::Suc).ok()?;
        fields.truncate(1);
    }
    parameters.splice(position..=position, fields);
    Some((constructor, lambdas(&parameters.into_iter().cloned().collect::<Vec<_>>(), body).ok()?))
}

/// The library's names for them, by the number of their arguments.
#[rustfmt::skip]
pub const BUILTINS: &[(usize, &[&str])] = &[
    (0, &[constant::truth, constant::falsity, constant::zero, constant::arbitrary, constant::empty, constant::empty_map]),
    (1, &[constant::neg, constant::All, constant::Ex, constant::select, constant::Suc, constant::bit0, constant::bit1, constant::int, constant::nat, constant::negate]),
    (1, &[constant::fst, constant::snd, constant::the, constant::eval, constant::cat, constant::eps, constant::Collect, constant::characteristic, constant::tabulate, constant::lookup, constant::dom, constant::finite]),
    (2, &[constant::conj, constant::disj, constant::implies, constant::eq, constant::get, constant::add, constant::sub, constant::mul, constant::le, constant::int_add, constant::int_mul, constant::int_div, constant::int_le]),
    (2, &[constant::member, constant::insert, constant::remove, constant::set_union, constant::set_inter, constant::set_diff, constant::image, constant::set_sum, constant::interval, constant::int_interval]),
    (2, &[constant::fits_pattern, constant::pattern_parts]),
    (3, &[constant::ite, constant::put, constant::update]),
];
