//! Replacing a call by the body of its definition. It must not know any particular operator.

use crate::names::{constant, rules, types};
use peri_hol::definitions::unfold;
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_hol::{Knowledge, Result};
use peri_kernel::{Name, Term, Thm};

/// Like [`unfold`], unless the constant is a primitive one whose definition is about observations.
pub fn unfold_unruled(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let Ok(eval) = knowledge.constant(constant::eval) else { return Ok(None) };
    let Some([alphabet, _]) = knowledge.signature.type_arguments(term.ty(), types::expr) else { return Ok(None) };
    let (evaluated, mut rules) = (apply_constant(eval, [term, &Term::var("s", *alphabet)])?, Vec::new());
    knowledge.rule_set(rules::rel).candidates(&evaluated, &mut rules);
    knowledge.rule_set(rules::simp).candidates(&evaluated, &mut rules);
    let own = |rule: &std::sync::Arc<Rule>| {
        arguments(&rule.pattern).first().is_some_and(|subject| as_constant(head(subject)) == as_constant(head(term)))
    };
    if rules.iter().any(own) { Ok(None) } else { unfold(knowledge, term) }
}

/// One step on `eval(P, s)`, when no rule applies.
pub fn unfold_predicate(knowledge: &Knowledge, evaluation: &Term) -> Result<Option<(Name, Thm)>> {
    let [predicate, observation] = arguments(evaluation)[..] else { return Ok(None) };
    let (Some(constant), Some(equation)) = (as_constant(head(predicate)), unfold_unruled(knowledge, predicate)?) else {
        return Ok(None);
    };
    Ok(Some((constant.name(), ap_thm(&ap_term(head(evaluation), &equation)?, observation)?)))
}
