//! A theorem in the form `premises ⟹ pattern = replacement`, ready to be instantiated.
//! It must not know how premises are proved.

use super::align::align;
use super::matching::Match;
use crate::error::Result;
use crate::fact::Fact;
use crate::logic::*;
use peri_budgets::limits;
use peri_kernel::{Kind, Name, Subst, Term, Thm};
use peri_syntax::Signature;

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Name,
    /// Their names start with `?`, so they are never those of a goal.
    pub variables: Vec<Term>,
    pub premises: Vec<Term>,
    pub pattern: Term,
    pub replacement: Term,
    /// Its two sides differ only in where the variables stand, as with commutativity.
    pub permutes: bool,
    generic: bool,
    higher_order: bool,
    thm: Thm,
}

/// A theorem part of the way to being rules: `premises ⊢ conclusion`.
#[derive(Clone)]
struct Opened {
    variables: Vec<Term>,
    premises: Vec<Term>,
    thm: Thm,
}

impl Opened {
    fn new(fact: &Fact) -> Result<Opened> {
        let mut opened = Opened { variables: Vec::new(), premises: Vec::new(), thm: fact.thm.clone() };
        if fact.generic {
            let mut terms: Vec<(Term, Term)> = Vec::new();
            for free in fact.thm.hyps().iter().chain([fact.thm.concl()]).flat_map(free_vars) {
                if let Some(name) = as_var(&free).filter(|_| terms.iter().all(|(other, _)| *other != free)) {
                    terms.push((free.clone(), opened.variable(name, free.ty())));
                }
            }
            if !terms.is_empty() {
                opened.thm = fact.thm.subst(&Subst { types: Vec::new(), terms })?;
            }
        }
        Ok(opened)
    }

    fn variable(&mut self, hint: Name, ty: peri_kernel::Type) -> Term {
        let taken: Vec<&Term> = self.variables.iter().chain([self.thm.concl()]).collect();
        let variable = fresh_var(format!("?{hint}").as_str().into(), ty, &taken);
        self.variables.push(variable.clone());
        variable
    }

    fn with(&self, thm: Thm) -> Opened {
        Opened { thm, ..self.clone() }
    }

    /// The parts that one step of taking the conclusion apart gives; none if it is a literal.
    fn parts(&self) -> Result<Vec<Opened>> {
        let (claim, mut next) = (self.thm.concl(), self.clone());
        if let Some(predicate) = as_forall(claim) {
            let bound = fresh_argument(predicate, &[])?;
            let variable = next.variable(as_var(&bound).unwrap_or("x".into()), bound.ty());
            next.thm = spec(&self.thm, &variable)?;
        } else if let Some((premise, _)) = as_imp(claim) {
            next.premises.push(premise.clone());
            next.thm = undisch(&self.thm)?;
        } else if as_conj(claim).is_some() {
            return Ok(vec![self.with(conjunct1(&self.thm)?), self.with(conjunct2(&self.thm)?)]);
        } else {
            return Ok(Vec::new());
        }
        Ok(vec![next])
    }

    /// Every stage of taking the theorem apart, or only the literals at the end.
    fn stages(self, literals_only: bool) -> Result<Vec<Opened>> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(opened) = pending.pop() {
            limits::tick()?;
            let parts = opened.parts()?;
            found.extend((parts.is_empty() || !literals_only).then_some(opened));
            pending.extend(parts.into_iter().rev());
        }
        Ok(found)
    }

    fn rule(&self, fact: &Fact, equation: Thm) -> Result<Rule> {
        let (pattern, replacement) = equation.sides()?;
        let thm = self.premises.iter().rev().try_fold(equation.clone(), |thm, premise| disch(premise, &thm))?;
        let mut higher_order = false;
        thm.concl().visit(&mut |sub| {
            higher_order |= sub.as_app().is_some_and(|(function, _)| self.variables.contains(function));
            !higher_order
        });
        let variables: Vec<Term> = self
            .variables
            .iter()
            .filter(|v| thm.hyps().iter().chain([thm.concl()]).any(|t| t.has_free(v)))
            .cloned()
            .collect();
        let matches = |a, b| Match::new(&variables, false).extend(a, b);
        let permutes = !higher_order
            && pattern.size() == replacement.size()
            && matches(pattern, replacement)
            && matches(replacement, pattern);
        let (pattern, replacement, premises) = (pattern.clone(), replacement.clone(), self.premises.clone());
        Ok(Rule {
            name: fact.name,
            variables,
            premises,
            pattern,
            replacement,
            permutes,
            generic: fact.generic,
            higher_order,
            thm,
        })
    }
}

impl Rule {
    /// The fact as rewrite rules: `p` rewrites to `true`, `¬p` to `false`, and an equation from left
    /// to right.
    pub fn rewrites(fact: &Fact) -> Result<Vec<Rule>> {
        let mut rules = Vec::new();
        for opened in Opened::new(fact)?.stages(true)? {
            let thm = &opened.thm;
            match (thm.concl().as_equation(), as_not(thm.concl())) {
                (Some((left, _)), _) if !opened.variables.contains(left) => rules.push(opened.rule(fact, thm.clone())?),
                (_, Some(denied)) => {
                    rules.push(opened.rule(fact, eqf_intro(thm)?)?);
                    if let Some((left, right)) = denied.as_equation() {
                        let flipped = mk_eq(right, left)?;
                        let absurd = contradiction(thm, &Thm::assume(&flipped)?.sym()?)?;
                        rules.push(opened.rule(fact, eqf_intro(&not_intro(&flipped, &absurd)?)?)?);
                    }
                }
                _ => rules.push(opened.rule(fact, eqt_intro(thm)?)?),
            }
        }
        rules.retain(|rule| rule.pattern != rule.replacement && !rule.variables.contains(&rule.pattern));
        Ok(rules)
    }

    /// The fact's equations as they stand, even one that would match every term of its type.
    pub fn equations(fact: &Fact) -> Result<Vec<Rule>> {
        let literals = Opened::new(fact)?.stages(true)?;
        let equations = literals.iter().filter(|opened| opened.thm.concl().as_equation().is_some());
        equations.map(|opened| opened.rule(fact, opened.thm.clone())).collect()
    }

    /// The ways to prove a claim by the fact, as rules whose replacement is `true`. Those that
    /// leave the fewest premises come first, and an equation is also read from right to left.
    pub fn conclusions(fact: &Fact) -> Result<Vec<Rule>> {
        let (mut rules, mut turned) = (Vec::new(), Vec::new());
        for opened in Opened::new(fact)?.stages(false)? {
            rules.push(opened.rule(fact, eqt_intro(&opened.thm)?)?);
            if opened.thm.concl().as_equation().is_some() {
                turned.push(opened.rule(fact, eqt_intro(&opened.thm.sym()?)?)?);
            }
            if as_iff(opened.thm.concl()).is_none() {
                continue;
            }
            for equivalence in [opened.thm.sym()?, opened.thm.clone()] {
                let premise = equivalence.sides()?.0;
                let mut implication = opened.with(equivalence.eq_mp(&Thm::assume(premise)?)?);
                implication.premises.push(premise.clone());
                turned.push(implication.rule(fact, eqt_intro(&implication.thm)?)?);
            }
        }
        rules.extend(turned);
        Ok(rules)
    }

    /// The same equation from right to left, or as a truth, for when it would loop as it stands.
    pub fn turned(&self) -> Result<[Rule; 2]> {
        let thm = self.premises.iter().try_fold(self.thm.clone(), |thm, _| undisch(&thm))?;
        let opened = Opened { variables: self.variables.clone(), premises: self.premises.clone(), thm };
        let fact = Fact { name: self.name, thm: self.thm.clone(), generic: self.generic };
        Ok([opened.rule(&fact, opened.thm.sym()?)?, opened.rule(&fact, eqt_intro(&opened.thm)?)?])
    }

    /// Whether the rule applies again to its own result, or invents a variable.
    pub fn loops(&self) -> bool {
        let invents = |v: &Term| {
            self.replacement.has_free(v) && !self.premises.iter().chain([&self.pattern]).any(|t| t.has_free(v))
        };
        let mut again = self.variables.contains(&self.pattern) || self.variables.iter().any(invents);
        for part in self.premises.iter().chain([&self.replacement]).filter(|_| !self.permutes) {
            part.visit(&mut |sub| {
                again |= (sub.dangling() == 0 || !self.higher_order) && self.matches(sub).is_some();
                !again
            });
        }
        again
    }

    /// `⊢ premises ⟹ pattern = replacement`
    pub fn theorem(&self) -> &Thm {
        &self.thm
    }

    /// A match that gives no variable a value yet.
    pub fn unmatched(&self) -> Match<'_> {
        Match::new(&self.variables, self.generic)
    }

    pub fn matches(&self, term: &Term) -> Option<Match<'_>> {
        let mut found = self.unmatched();
        found.extend(&self.pattern, term).then_some(found)
    }

    /// `⊢ premises ⟹ pattern = replacement` under the match, with the dictionaries filled in.
    pub fn instance(&self, signature: &Signature, found: &mut Match<'_>) -> Result<Thm> {
        found.fill_dictionaries(signature);
        let subst = found.subst();
        if subst.terms.is_empty() && subst.types.is_empty() {
            return Ok(self.thm.clone());
        }
        let thm = match found.with_matched_names(self.thm.concl())? {
            Some(renamed) => Thm::refl(&renamed)?.eq_mp(&self.thm)?.subst(&subst)?,
            None => self.thm.subst(&subst)?,
        };
        let reducible = self.higher_order && subst.terms.iter().any(|(_, value)| matches!(value.kind(), Kind::Abs(..)));
        if reducible { beta_rule(thm) } else { Ok(thm) }
    }

    /// `⊢ term = result`, from an instance whose premises are discharged.
    pub fn aimed_at(term: &Term, equation: Thm) -> Result<Option<Thm>> {
        let left = equation.sides()?.0;
        if left == term {
            return Ok(Some(equation));
        }
        Ok(align(term, left)?.map(|same| same.trans(&equation)).transpose()?)
    }

    /// Rewrites `term` itself, if the rule has no premises and matches it.
    pub fn rewrite(&self, signature: &Signature, term: &Term) -> Result<Option<Thm>> {
        match self.matches(term).filter(|_| self.premises.is_empty()) {
            Some(mut found) => Rule::aimed_at(term, self.instance(signature, &mut found)?),
            None => Ok(None),
        }
    }

    /// Finds values for variables that occur only in premises, by matching those against `facts`.
    pub fn fill_from<'r>(&self, found: Match<'r>, facts: &[Thm]) -> Match<'r> {
        let leaves = self.premises.iter().flat_map(conjunct_terms);
        leaves.fold(found, |found, premise| {
            if found.covers(premise) || self.variables.contains(head(premise)) {
                return found;
            }
            let extended = |fact: &Thm| {
                let mut attempt = found.clone();
                attempt.extend(premise, fact.concl()).then_some(attempt)
            };
            facts.iter().rev().find_map(extended).unwrap_or(found)
        })
    }
}
