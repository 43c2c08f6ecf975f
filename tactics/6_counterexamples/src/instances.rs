//! Special cases of a statement that are easier to refute: at small types, and with healthy
//! predicates for those that it assumes to be healthy. It must not know how values are found.

use crate::cases::Case;
use crate::names::{constant, rules, types};
use peri_hol::definitions::with_dictionaries;
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_hol::{Knowledge, Result};
use peri_kernel::{Constant, Name, Subst, Term, Thm, Type};
use peri_relations::{concerns, prove};

/// What type variables stand for.
pub type Types = Vec<(Name, Type)>;

fn library_type(knowledge: &Knowledge, name: &str, args: &[Type]) -> Option<Type> {
    Type::app(knowledge.signature.original_type(name)?, args).ok()
}

/// Completes `types`, with lists of `element` for trace algebras and `element` for the rest.
fn completed(knowledge: &Knowledge, statement: &Term, mut types: Types, element: Type) -> Types {
    let dictionaries = free_vars(statement).into_iter().filter(|x| knowledge.signature.is_dictionary(x.ty()));
    let traces: Vec<Name> = dictionaries.flat_map(|x| x.ty().vars()).copied().collect();
    for variable in statement.type_vars() {
        if types.iter().all(|(known, _)| *known != variable) {
            let list = library_type(knowledge, types::list, &[element]).filter(|_| traces.contains(&variable));
            types.push((variable, list.unwrap_or(element)));
        }
    }
    types
}

/// Types for the type variables, in the order to try them.
pub fn small_types(knowledge: &Knowledge, statement: &Term) -> Vec<Types> {
    // A theory that lacks the numbers can still have a type of more than two values.
    let largest =
        library_type(knowledge, types::nat, &[]).or_else(|| library_type(knowledge, types::pair, &[Type::bool(); 2]));
    let elements = [library_type(knowledge, types::unit, &[]), Some(Type::bool()), largest];
    let mut all: Vec<Types> =
        elements.into_iter().flatten().map(|ty| completed(knowledge, statement, Vec::new(), ty)).collect();
    all.dedup();
    all
}

/// The statement at these types, with their dictionaries.
pub fn at_types(knowledge: &Knowledge, statement: &Term, types: &Types) -> Result<Term> {
    let instance = statement.subst(&Subst { types: types.clone(), terms: Vec::new() })?;
    Ok(with_dictionaries(knowledge, &Thm::assume(&instance)?)?.concl().clone())
}

/// Whether the statement is about any trace algebra, and the one that it would be tried at is not imported.
pub fn lacks_traces(knowledge: &Knowledge, statement: &Term) -> bool {
    let is_traces = |x: &Term| knowledge.signature.type_arguments(x.ty(), types::traces).is_some();
    knowledge.constant(constant::list_traces).is_err() && free_vars(statement).iter().any(is_traces)
}

/// The healthiness conditions under which an unknown action has a contract.
fn normal_conditions(knowledge: &Knowledge) -> Result<Vec<Constant>> {
    let mut normal = Vec::new();
    for fact in knowledge.rule_set(rules::rdes_unknown).facts() {
        let premises = Rule::equations(fact)?.into_iter().flat_map(|rule| rule.premises);
        normal.extend(premises.filter_map(|premise| as_constant(head(as_healthy(knowledge, &premise)?.1))));
    }
    Ok(normal)
}

/// The `specimen` theorems say of a few explicit predicates that they are healthy.
fn specimens(knowledge: &Knowledge) -> Result<Vec<Term>> {
    let mut found = Vec::new();
    for fact in knowledge.rule_set(rules::specimen).facts() {
        let (_, claims) = spec_all(&fact.thm, &[])?;
        found.extend(
            conjunct_terms(claims.concl()).into_iter().filter_map(|claim| Some((*arguments(claim).first()?).clone())),
        );
    }
    Ok(found)
}

/// Types at which the statement's unknown actions can be specimens, if it has any. Says too whether
/// they are assumed to be normal, so that nothing but specimens is worth trying.
pub fn specimen_types(knowledge: &Knowledge, statement: &Term) -> Result<Option<(Types, bool)>> {
    let (Some(specimen), Some(nat)) = (specimens(knowledge)?.pop(), library_type(knowledge, types::nat, &[])) else {
        return Ok(None);
    };
    let mut case = Case::new(statement)?;
    case.open(knowledge)?;
    let normal = normal_conditions(knowledge)?;
    let assumed: Vec<_> = case.premises.iter().filter_map(|premise| as_healthy(knowledge, premise)).collect();
    if !assumed.iter().all(|(_, condition)| as_constant(head(condition)).is_some_and(|c| normal.contains(&c))) {
        return Ok(None);
    }
    let (action, mut types) = (specimen.ty().subst(&completed(knowledge, &specimen, Vec::new(), nat)), Vec::new());
    let is_action = case.unknowns.iter().any(|x| specimen.ty().matches(x.ty(), &mut Vec::new()));
    let can_be = is_action || assumed.first().is_some_and(|(subject, _)| subject.ty().matches(action, &mut types));
    Ok(can_be.then(|| (completed(knowledge, statement, types, nat), !assumed.is_empty())))
}

/// `P` and `H` of `P is H`, where `P` is unknown and `H` is not.
fn as_healthy<'t>(knowledge: &Knowledge, premise: &'t Term) -> Option<(&'t Term, &'t Term)> {
    let parts = as_binary(premise, knowledge.constant(constant::healthy).ok()?);
    parts.filter(|(subject, condition)| as_var(subject).is_some() && as_var(condition).is_none())
}

/// For each unknown that specimens fit, the values to try, in unknowns of their own.
pub fn specimen_values(knowledge: &Knowledge, case: &mut Case) -> Result<Vec<(Term, Vec<Term>)>> {
    let (specimens, mut choices) = (specimens(knowledge)?, Vec::new());
    for x in case.unknowns.clone() {
        let mut values = Vec::new();
        for specimen in &specimens {
            let mut types = Vec::new();
            if specimen.ty().matches(x.ty(), &mut types) {
                let value = at_types(knowledge, &mk_eq(specimen, specimen)?, &types)?;
                let value = value.as_equation().map_or(specimen, |(left, _)| left);
                let own = |y: Term| (y.clone(), case.new_unknown("v".into(), y.ty()));
                values.push(
                    value
                        .subst(&Subst { types: Vec::new(), terms: free_vars(value).into_iter().map(own).collect() })?,
                );
            }
        }
        choices.extend((!values.is_empty()).then_some((x, values)));
    }
    Ok(choices)
}

/// The first `most` ways to choose one of so many values for each place, with early values first.
pub fn combinations(counts: &[usize], most: usize) -> Vec<Vec<usize>> {
    counts.iter().fold(vec![Vec::new()], |starts, count| {
        let mut longer: Vec<Vec<usize>> =
            starts.iter().flat_map(|start| (0..*count).map(move |choice| [&start[..], &[choice]].concat())).collect();
        longer.sort_by_key(|choices| choices.iter().sum::<usize>());
        longer.truncate(most);
        longer
    })
}

/// Values `H(P)` for the unknowns of which a premise says `P is H`.
pub fn healthy_values(knowledge: &Knowledge, case: &Case) -> Result<Vec<(Term, Term)>> {
    let mut values: Vec<(Term, Term)> = Vec::new();
    for (subject, condition) in case.premises.iter().filter_map(|premise| as_healthy(knowledge, premise)) {
        let earlier = values.iter().position(|(x, _)| x == subject).map(|position| values.remove(position).1);
        values.push((subject.clone(), Term::app(condition, earlier.as_ref().unwrap_or(subject))?));
    }
    Ok(values)
}

/// The case with these values, and without the premises that `closure` then proves.
pub fn specialised(knowledge: &Knowledge, case: &Case, values: Vec<(Term, Term)>) -> Result<Case> {
    let mut case = case.clone();
    case.subst(&Subst { types: Vec::new(), terms: values })?;
    for premise in std::mem::take(&mut case.premises) {
        let concerned = concerns(knowledge, &premise);
        match if concerned { prove(knowledge, &[], &[], &premise)? } else { None } {
            Some(proof) => case.thm = proof.prove_hyp(&case.thm),
            None => case.premises.push(premise),
        }
    }
    Ok(case)
}
