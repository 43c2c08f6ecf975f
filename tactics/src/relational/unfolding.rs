//! Replacing a call by the body of its definition.

use crate::logic::*;
use crate::rewrite::Rule;
use crate::{Fact, Knowledge, Result};
use peri_kernel::{Name, Term, Thm};

/// `⊢ term = body`, by the definition of the constant at its head.
pub fn unfold(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let Some(constant) = as_constant(head(term)) else { return Ok(None) };
    let Some(equations) = knowledge.definition(constant) else { return Ok(None) };
    for rule in Rule::rewrites(&Fact::generic(constant.name(), equations.clone()))? {
        let extra = arguments(term).len().saturating_sub(arguments(&rule.pattern).len());
        let applied = std::iter::successors(Some(term), |term| term.as_app().map(|(function, _)| function))
            .nth(extra)
            .unwrap_or(term);
        if let Some(equation) = rule.rewrite(&knowledge.signature, applied)? {
            let args = arguments(term);
            let whole = args[args.len() - extra..].iter().try_fold(equation, |equation, arg| ap_thm(&equation, arg))?;
            return Ok(Some(if extra > 0 { beta_rule(whole)? } else { whole }));
        }
    }
    Ok(None)
}

/// Like [`unfold`], unless the constant is a primitive one whose definition is about observations.
pub(crate) fn unfold_unruled(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let Ok(eval) = knowledge.constant("eval") else { return Ok(None) };
    let Some([alphabet, _]) = knowledge.signature.type_arguments(term.ty(), "expr") else { return Ok(None) };
    let (evaluated, mut rules) = (apply_constant(eval, [term, &Term::var("s", *alphabet)])?, Vec::new());
    knowledge.rule_set("rel").candidates(&evaluated, &mut rules);
    knowledge.rule_set("simp").candidates(&evaluated, &mut rules);
    let own = |rule: &std::sync::Arc<Rule>| {
        arguments(&rule.pattern).first().is_some_and(|subject| as_constant(head(subject)) == as_constant(head(term)))
    };
    if rules.iter().any(own) { Ok(None) } else { unfold(knowledge, term) }
}

/// One step on `eval(P, s)`, when no rule applies.
pub(crate) fn unfold_predicate(knowledge: &Knowledge, evaluation: &Term) -> Result<Option<(Name, Thm)>> {
    let [predicate, observation] = arguments(evaluation)[..] else { return Ok(None) };
    let (Some(constant), Some(equation)) = (as_constant(head(predicate)), unfold_unruled(knowledge, predicate)?) else {
        return Ok(None);
    };
    Ok(Some((constant.name(), ap_thm(&ap_term(head(evaluation), &equation)?, observation)?)))
}
