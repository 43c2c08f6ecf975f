//! Uses a library theorem `∀ x, y • A ⟹ B ⟹ C` as a rule of inference, at the cost of one substitution.
//! It must not know which theorems those are.

use super::shape::Numbers;
use crate::logic::{as_imp, as_var, free_vars, spec_all, undisch};
use crate::{Error, Result};
use peri_budgets::memo;
use peri_kernel::{Kind, Subst, Term, Thm};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// `A, B ⊢ C`
struct Rule {
    /// Keeps the address that the rule is filed under from being used again.
    _source: Thm,
    /// Those of the conclusion.
    variables: Vec<Term>,
    premises: Vec<Term>,
    sequent: Thm,
}

impl Rule {
    fn of(source: Thm) -> Result<Rc<Rule>> {
        thread_local!(static RULES: RefCell<FxHashMap<usize, Rc<Rule>>> = RefCell::default());
        let address = source.concl().address();
        if let Some(rule) = RULES.with_borrow(|rules| rules.get(&address).cloned()) {
            return Ok(rule);
        }
        let rule = memo::shared(|| Rule::prepare(source))?;
        RULES.with_borrow_mut(|rules| rules.insert(address, rule.clone()));
        Ok(rule)
    }

    fn prepare(source: Thm) -> Result<Rc<Rule>> {
        let (mut sequent, mut premises) = (spec_all(&source, &[])?.1, Vec::new());
        while let Some((premise, _)) = as_imp(sequent.concl()) {
            premises.push(premise.clone());
            sequent = undisch(&sequent)?;
        }
        Ok(Rc::new(Rule { _source: source, variables: free_vars(sequent.concl()), premises, sequent }))
    }
}

/// Notes what stands in `term` where `pattern` has a variable.
fn read_off(pattern: &Term, term: &Term, values: &mut Vec<(Term, Term)>) {
    match (pattern.kind(), term.as_app()) {
        (Kind::App(f, x), Some((g, y))) if pattern.free_mask() != 0 => {
            read_off(f, g, values);
            read_off(x, y, values);
        }
        _ if as_var(pattern).is_some() && values.iter().all(|(variable, _)| variable != pattern) => {
            values.push((pattern.clone(), term.clone()));
        }
        _ => {}
    }
}

impl Numbers {
    /// The conclusion of the named theorem, from proofs of its premises. `others` are the values of
    /// the variables that no premise mentions, in the order of their first use in the conclusion.
    pub fn infer(&self, name: &str, premises: &[&Thm], others: &[&Term]) -> Result<Thm> {
        let rule = Rule::of(self.knowledge.theorem(self.own_name(name))?)?;
        let mut terms = Vec::with_capacity(rule.variables.len());
        rule.premises
            .iter()
            .zip(premises)
            .for_each(|(pattern, premise)| read_off(pattern, premise.concl(), &mut terms));
        let open: Vec<&Term> = rule.variables.iter().filter(|x| terms.iter().all(|pair| pair.0 != **x)).collect();
        if open.len() != others.len() || rule.premises.len() != premises.len() {
            return Err(Error::shape("the arithmetic lemma of the library", rule.sequent.concl()));
        }
        terms.extend(open.into_iter().zip(others).map(|(x, value)| (x.clone(), (*value).clone())));
        let instance = rule.sequent.subst(&Subst { types: Vec::new(), terms })?;
        Ok(premises.iter().fold(instance, |thm, premise| premise.prove_hyp(&thm)))
    }

    /// The named theorem without premises, at these values.
    pub fn law(&self, name: &str, values: &[&Term]) -> Result<Thm> {
        self.infer(name, &[], values)
    }
}
