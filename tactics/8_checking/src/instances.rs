//! Going through the values of a variable that has finitely many, such as a parameter of a claim. It must not know
//! how an instance is decided.

use crate::evaluator::Evaluator;
use crate::laws::operand;
use crate::names::{constant, theorem};
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_hol::{Goal, Progress};
use peri_kernel::{Name, Term, Thm};

/// `statement ⊢ claim`, for a claim that the statement makes at these values of its variables.
pub struct Instance {
    pub parameters: Vec<(Name, Term)>,
    pub follows: Thm,
}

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

    /// The claims that a closed statement makes, through conjunctions, conditions that hold, and quantifiers over
    /// finitely many values.
    pub fn instances(&mut self, of: Instance, found: &mut Vec<Instance>) -> Outcome<()> {
        let (Instance { parameters, follows }, mut parts) = (&of, Vec::new());
        let part = |follows| Instance { parameters: parameters.clone(), follows };
        if as_conj(follows.concl()).is_some() {
            parts.extend([conjunct1(follows)?, conjunct2(follows)?].map(part));
        } else if let Some((premise, _)) = as_imp(follows.concl()) {
            if self.holds(premise)? {
                parts.push(part(mp(follows, &self.establish(premise)?)?));
            }
        } else if let Some(predicate) = as_forall(follows.concl()) {
            let x = fresh_argument(predicate, &[])?;
            let Some(written) = self.values_of(&x, &conditions_on(&x, &body_at(predicate, &x)?)?)? else {
                found.push(of);
                return Ok(());
            };
            for value in self.members(rhs(&written)?).unwrap_or_default() {
                let mut instance = part(spec(follows, value)?);
                instance.parameters.extend(as_var(&x).map(|name| (name, value.clone())));
                parts.push(instance);
            }
        } else {
            found.push(of);
            return Ok(());
        }
        parts.into_iter().try_for_each(|part| self.instances(part, found))
    }
}

/// What the premises of a statement, under any further quantifiers, say of this variable alone.
fn conditions_on(x: &Term, statement: &Term) -> Outcome<Term> {
    let (mut rest, mut conditions) = (statement.clone(), Vec::new());
    loop {
        if let Some((premise, conclusion)) = as_imp(&rest) {
            conditions.extend(conjunct_terms(premise).into_iter().filter(|it| free_vars(it) == [x.clone()]).cloned());
            rest = conclusion.clone();
        } else if let Some(predicate) = as_forall(&rest) {
            rest = body_at(predicate, &fresh_argument(predicate, &[x])?)?;
        } else {
            return Ok(mk_conjs(&conditions)?);
        }
    }
}
