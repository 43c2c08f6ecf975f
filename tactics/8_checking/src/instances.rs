//! Going through the values of a variable that has finitely many, such as a parameter of a claim. It must not know
//! how an instance is decided.

use crate::evaluator::Evaluator;
use crate::laws::operand;
use crate::names::{constant, theorem};
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_hol::{Goal, Progress};
use peri_kernel::{Term, Thm};

impl Evaluator<'_> {
    /// `⊢ {x | condition} = {a, b, …}`
    fn values_of(&mut self, x: &Term, condition: &Term) -> Outcome<Option<Thm>> {
        self.try_listed(&apply_constant(self.knowledge.constant(constant::Collect)?, [&Term::lambda(x, condition)?])?)
    }

    /// One goal for each value of the variable that the assumptions about it alone allow, if those are finitely many.
    pub fn by_values(&mut self, x: &Term, goal: &Goal) -> Outcome<Option<Progress>> {
        let mut facts = goal.facts()?;
        facts.retain(|fact| free_vars(fact.concl()) == std::slice::from_ref(x));
        // The evaluator knows these facts of `x`, so they are asked of another variable.
        let (known, other) = (conj_all(&facts)?, fresh_var("%value".into(), x.ty(), &goal.terms()));
        let condition = body_at(&Term::lambda(x, known.concl())?, &other)?;
        let Some(written) = self.values_of(&other, &condition)? else { return Ok(None) };
        let (condition, claim) = (operand(written.sides()?.0, 0)?, Term::lambda(x, &goal.claim)?);

        let (mut each, mut goals) = (self.lemma(theorem::each_of_none, [&claim], [])?, Vec::new());
        for value in self.members(rhs(&written)?).unwrap_or_default().into_iter().rev() {
            goals.push(goal.with_claim(body_at(&claim, value)?));
            let instance = expand_top(&Term::app(&claim, value)?, &Thm::assume(&body_at(&claim, value)?)?)?;
            let later = operand(each.concl(), 1)?;
            each = self.lemma(theorem::each_of_more, [&claim, value, later], [&instance, &each])?;
        }
        let met = expand_top(&Term::app(condition, x)?, &known)?;
        let whole =
            self.lemma(theorem::each_solution, [condition, &claim, rhs(&written)?, x], [&written, &each, &met])?;
        let whole = reduce_top(whole)?;
        goals.reverse();
        Ok(Some(Progress::new(goals, move |proofs| {
            Ok(proofs.iter().fold(whole.clone(), |thm, it| it.prove_hyp(&thm)))
        })))
    }
}
