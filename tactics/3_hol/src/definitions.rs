//! Replacing a call by the body of its definition, and a dictionary by its instance.
//! It must not know which definitions are worth unfolding.

use crate::logic::*;
use crate::rewrite::Rule;
use crate::simp::{Entered, Simp};
use crate::{Fact, Knowledge, Result};
use peri_kernel::{Subst, Term, Thm};
use peri_syntax::patterns::LET;

/// `⊢ term = body`, by the definition of the constant at its head. A recursion by a measure is unfolded only
/// where its conditions are decided.
pub fn unfold(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let Some(constant) = as_constant(head(term)) else { return Ok(None) };
    if knowledge.measured(constant).is_some() {
        return Simp::standard().simplifier(knowledge).unfold_measured(term);
    }
    // By its definition, a `let` would leave its variables as parts of a choice.
    if knowledge.signature.has_head(term, LET)
        && let Entered::Bound(equation, _) = Simp::standard().simplifier(knowledge).enter(term, false)?
    {
        return Ok(Some(equation));
    }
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

/// Gives each dictionary variable of the theorem the value that its type calls for.
pub fn with_dictionaries(knowledge: &Knowledge, thm: &Thm) -> Result<Thm> {
    let signature = &knowledge.signature;
    let free = thm.hyps().iter().chain([thm.concl()]).flat_map(free_vars).filter(|x| signature.is_dictionary(x.ty()));
    let terms = free.filter_map(|x| signature.dictionary(x.ty()).map(|dictionary| (x, dictionary))).collect();
    Ok(thm.subst(&Subst { types: Vec::new(), terms })?)
}
