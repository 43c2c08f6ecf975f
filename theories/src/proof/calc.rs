//! Calculations: `calc a ≡ b by … ⊑ c by …`.

use super::{OnGoal, Proof, Scope};
use crate::{Context, Result};
use peri_kernel::{Subst, Term, Thm, Type};
use peri_syntax::ast::{Expr, ExprKind};
use peri_syntax::{Parser, notation::level};
use peri_tactics::basic::exact;
use peri_tactics::logic::*;
use peri_tactics::rewrite::chain;
use peri_tactics::{Error, Fact, Goal, Knowledge, Progress};

pub(super) struct Calc {
    /// In each link but the first, [`PREVIOUS`] stands for the right side of the link before.
    links: Vec<(Expr, Proof)>,
}

const PREVIOUS: &str = "%previous";
const RELATIONS: &[&str] = &["≡", "⊑", "=", "≤", "<", "⊆", "⟺", "⇔", "⟹", "⇒"];

impl Calc {
    pub fn parse(parser: &mut Parser<'_>, scope: &mut Scope<'_>) -> peri_syntax::Result<Calc> {
        let mut links = vec![(parser.term()?, Proof::parse(parser, scope)?)];
        while RELATIONS.iter().any(|relation| parser.at(relation)) || parser.at_weak_operator(level::JUDGEMENT) {
            let previous = Expr::new(parser.peek().span, ExprKind::Name(PREVIOUS.into()));
            links.push((
                parser.nested(|parser| parser.continue_term(previous, level::BINDER))?,
                Proof::parse(parser, scope)?,
            ));
        }
        Ok(Calc { links })
    }

    pub fn run(&self, context: &Context, goal: &Goal) -> Result<Progress> {
        let mut so_far: Option<Thm> = None;
        for (written, proof) in &self.links {
            let span = written.span;
            let last = so_far.as_ref().and_then(|thm| thm.concl().as_app()).map(|(_, right)| right.clone());
            let terms: Vec<(Term, Term)> =
                last.map(|last| (Term::var(PREVIOUS, last.ty()), last)).into_iter().collect();
            let extra: Vec<Term> = terms.iter().map(|pair| pair.0.clone()).collect();
            let claim = context.elaborator(goal, &extra).term(written, Some(Type::bool()))?;
            let link = goal.with_claim(claim.subst(&Subst { types: Vec::new(), terms }).on(goal, span)?);
            let thm = proof.prove(context, &link)?;
            so_far = Some(
                so_far.map_or(Ok(thm.clone()), |earlier| join(&context.knowledge, &earlier, &thm)).on(&link, span)?,
            );
        }
        let (Some(thm), Some((first, _))) = (so_far, self.links.first()) else {
            return Ok(Progress::unchanged(goal.clone()));
        };
        let fact = Fact::local("the calculation".into(), thm);
        let by_simp = || {
            let how = peri_tactics::simp::Simp { added: vec![fact.clone()], ..peri_tactics::simp::Simp::standard() };
            peri_tactics::simp::simp(&context.knowledge, &how, goal)
        };
        exact(&context.knowledge, &fact, goal).or_else(|_| by_simp()).on(goal, first.span)
    }
}

/// From `a R b` and `b S c`, relates `a` to `c`: by substitution if either is an equation, and
/// otherwise by a `trans` rule.
fn join(knowledge: &Knowledge, earlier: &Thm, later: &Thm) -> peri_tactics::Result<Thm> {
    let unrelated =
        || Error::Inapplicable { tactic: "calc", reason: "no `trans` rule joins this link to the one before".into() };
    let (partial, _) = earlier.concl().as_app().ok_or_else(unrelated)?;
    if later.concl().as_equation().is_some() {
        return Ok(ap_term(partial, later)?.eq_mp(earlier)?);
    }
    let ((relation, _), right) =
        later.concl().as_app().and_then(|(partial, right)| Some((partial.as_app()?, right))).ok_or_else(unrelated)?;
    if earlier.concl().as_equation().is_some() {
        return Ok(ap_thm(&ap_term(relation, &earlier.sym()?)?, right)?.eq_mp(later)?);
    }
    for fact in knowledge.rule_set("trans").facts() {
        if let Some(whole) = chain(&knowledge.signature, fact, &[earlier.clone(), later.clone()])? {
            return Ok(whole.thm);
        }
    }
    Err(unrelated())
}
