//! Lets a rule about `f(n + 1)` or `f(Suc(n))` rewrite `f(3)` and `f(k + 2)`.
//! It must not know how numerals are written.

use super::simplifier::Simplifier;
use crate::Result;
use crate::arith::Successors;
use crate::logic::{apply, arguments, head, rhs};
use peri_kernel::{Name, Term, Thm};

pub fn step(simplifier: &mut Simplifier<'_>, term: &Term) -> Result<Option<(Name, Thm)>> {
    let Some(successors) = Successors::in_arguments_of(simplifier.knowledge, term) else { return Ok(None) };
    let mut rules = Vec::new();
    for probe in successors.probes()? {
        simplifier.candidates(&apply(head(term), &probe)?, &mut rules);
    }
    for rule in rules {
        if let Some(reshaped) = successors.reshaped(&arguments(&rule.pattern))?
            && rule.matches(&apply(head(term), &reshaped)?).is_some()
        {
            let same = successors.equate(head(term), &reshaped)?;
            if let Some(step) = simplifier.apply(&rule, rhs(&same)?)? {
                return Ok(Some((rule.name, same.trans(&step)?)));
            }
        }
    }
    Ok(None)
}
