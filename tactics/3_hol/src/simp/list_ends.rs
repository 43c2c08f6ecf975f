//! Cancels at the far end of an equation between lists. Concatenations group to the right, so no
//! rule can reach that end. It must not know the simplifier's rules or state.

use super::names::{constant, theorem, types};
use crate::logic::*;
use crate::{Knowledge, Result};
use peri_kernel::{Constant, Term, Thm};

struct Lists {
    cons: Constant,
    append: Constant,
    nil: Term,
}

/// `⊢ (s ⁀ t ⁀ u = v ⁀ u) = (s ⁀ t = v)`, and likewise for two last elements.
pub fn cancel(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let is_list = |side: &Term| knowledge.signature.type_arguments(side.ty(), types::list).is_some();
    let Some((left, right)) = term.as_equation().filter(|(left, _)| is_list(left)) else { return Ok(None) };
    // The newest of the theorems that this needs.
    let Ok(snoc_inject) = knowledge.theorem(theorem::snoc_inject) else { return Ok(None) };
    let nil = Term::constant(knowledge.constant(constant::Nil)?, left.ty())?;
    let lists = Lists { cons: knowledge.constant(constant::Cons)?, append: knowledge.constant(constant::append)?, nil };
    let (end, other_end) = (lists.end(left), lists.end(right));
    let (law, ends) = match (as_binary(end, lists.cons), as_binary(other_end, lists.cons)) {
        (Some((x, _)), Some((y, _))) => (snoc_inject, vec![x, y]),
        _ if end == other_end && *end != lists.nil => (knowledge.theorem(theorem::append_right_cancel)?, vec![end]),
        _ => return Ok(None),
    };
    let sides = [lists.expose(knowledge, left)?, lists.expose(knowledge, right)?];
    let fronts = [arguments(rhs(&sides[0])?)[0], arguments(rhs(&sides[1])?)[0]];
    Ok(Some(ap_terms(head(term), &sides)?.trans(&spec_at(&law, fronts.into_iter().chain(ends))?)?))
}

impl Lists {
    /// The first element or part of the list, and the rest, unless that is `⟨⟩`.
    fn split<'t>(&self, list: &'t Term) -> Option<(&'t Term, &'t Term)> {
        as_binary(list, self.cons).or(as_binary(list, self.append)).filter(|(_, rest)| **rest != self.nil)
    }

    /// The last part of the list: `⟨x⟩`, or a list that is not explicit.
    fn end<'t>(&self, list: &'t Term) -> &'t Term {
        std::iter::successors(Some(list), |list| Some(self.split(list)?.1)).last().unwrap_or(list)
    }

    /// `⊢ list = front ⁀ end`
    fn expose(&self, knowledge: &Knowledge, list: &Term) -> Result<Thm> {
        let (Some((first, rest)), Some((start, _))) = (self.split(list), list.as_app()) else {
            return Ok(spec_at(&knowledge.theorem(theorem::Nil_append)?, [list])?.sym()?);
        };
        let inner = self.expose(knowledge, rest)?;
        let law = knowledge.theorem(if as_binary(list, self.cons).is_some() {
            theorem::Cons_append
        } else {
            theorem::append_assoc
        })?;
        let regrouped = spec_at(&law, [first].into_iter().chain(arguments(rhs(&inner)?)))?;
        Ok(ap_term(start, &inner)?.trans(&regrouped.sym()?)?)
    }
}
