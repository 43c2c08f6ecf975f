//! Proving the premises of a contract law. It must not know any operator by name.
//!
//! Most are side conditions. One about a recursion, `Calls(F, P)`, also has a result: the `tail_call`
//! laws work `P` out from the form of `F`, as in a logic program.

use crate::calculate::Calculator;
use crate::names::{constant, rules};
use crate::obligations::{Verdict, by_arithmetic, proved};
use peri_budgets::attempts::outside_budget;
use peri_budgets::{limits, workload};
use peri_hol::definitions::unfold;
use peri_hol::error::with_budget;
use peri_hol::logic::*;
use peri_hol::rewrite::{Match, Rule, align};
use peri_hol::search::Effort;
use peri_hol::simp::RULES_TARGET;
use peri_hol::{Error, Goal, Knowledge, Result, unless_fatal};
use peri_kernel::{Name, Term, Thm};
use peri_relations::{at_length, concerns, core_of, prove};

/// The ticks that `closure` gets to show a loop productive, where that may fail. Failing, it unfolds every inner loop.
const FOR_PRODUCTIVITY: u64 = 60_000;

/// For `closure`: rewrites `claim` by a law that has a premise with a result, if that can be worked out.
pub(crate) fn by_recursion_law(knowledge: &Knowledge, facts: &[Thm], law: &Rule, claim: &Term) -> Result<Option<Thm>> {
    if !law.premises.iter().any(|premise| has_result(knowledge, premise)) {
        return Ok(None);
    }
    let goal = facts.iter().fold(Goal::new(claim.clone()), |goal, fact| goal.assuming(None, fact.clone()));
    Ok(unless_fatal(Calculator::new(knowledge, &[], &goal)?.rewrite(law, claim, Effort::Low))?.flatten())
}

fn has_result(knowledge: &Knowledge, premise: &Term) -> bool {
    knowledge.rule_set(rules::tail_call).concerns(core_of(premise))
}

impl Calculator<'_> {
    /// Rewrites `term` itself by `law`, or gives `None` if that does not match. A premise that
    /// cannot be proved is an error.
    pub(super) fn rewrite(&mut self, law: &Rule, term: &Term, effort: Effort) -> Result<Option<Thm>> {
        let Some(found) = law.matches(term) else { return Ok(None) };
        let Some(equation) = self.instance(law, found, effort)? else { return Ok(None) };
        tracing::trace!(target: RULES_TARGET, law = law.name.as_str());
        Rule::aimed_at(term, equation)
    }

    /// The law's equation with its premises proved, or `None` if some variable gets no value.
    fn instance(&mut self, law: &Rule, mut found: Match<'_>, effort: Effort) -> Result<Option<Thm>> {
        let (signature, mut derived) = (&self.knowledge.signature, Vec::new());
        found.fill_dictionaries(signature);
        for pattern in &law.premises {
            let is_derived = has_result(self.knowledge, pattern);
            derived.push(if is_derived { Some(self.with_result(pattern, &mut found, effort)?) } else { None });
        }
        if !found.missing().is_empty() {
            found = law.fill_from(found, &self.goal.facts()?);
        }
        if !found.missing().is_empty() {
            return Ok(None);
        }
        let mut thm = law.instance(signature, &mut found)?;
        for derivation in derived {
            let (premise, _) = as_imp(thm.concl()).ok_or_else(|| Error::shape("an implication", thm.concl()))?;
            let proof = match derivation {
                Some(proof) => restated(&proof, premise)?,
                None => self.side_condition(law.name, premise, effort)?,
            };
            thm = mp(&thm, &proof)?;
        }
        Ok(Some(thm))
    }

    /// Proves a premise of `law` by `closure` or simplification, and else by a search. One about an
    /// action, such as its productivity, may need that action's contract.
    pub(super) fn side_condition(&mut self, law: Name, premise: &Term, effort: Effort) -> Result<Thm> {
        let core = core_of(premise);
        let is_about_action = self.laws.with_head_of(core).iter().any(|law| self.may_fit(&law.pattern, core));
        let has_rules = concerns(self.knowledge, premise);
        let is_productivity = self.knowledge.signature.has_head(premise, constant::Productive);
        let may_fail = is_productivity && self.silent.facts().next().is_some();
        if may_fail && self.unproductive.contains(premise) {
            return Err(self.refusal(law, premise));
        }
        let by_rules = || prove(self.knowledge, &self.goal.facts()?, &[], premise);
        let briefly = || outside_budget(|| with_budget(FOR_PRODUCTIVITY, by_rules)).map(Option::flatten);
        if has_rules && let Some(thm) = if may_fail { briefly()? } else { by_rules()? } {
            return Ok(thm);
        }
        let proof = if is_about_action && as_forall(premise).or(as_imp(premise).map(|(_, rest)| rest)).is_some() {
            Some(self.at_core(premise, &mut |calculator, core| calculator.side_condition(law, core, effort))?)
        } else if is_about_action && let Some(plain) = self.by_laws(&self.laws.clone(), premise)? {
            let goal = self.goal.with_claim(rhs(&plain)?.clone());
            // A loop often fails to be productive, and a search is slow to see that.
            let proof = match is_productivity.then(|| by_arithmetic(self.knowledge, &goal)).transpose()? {
                Some(Verdict::Proved(thm)) => Some(thm),
                Some(Verdict::False) => None,
                Some(Verdict::Open) if may_fail => None,
                _ => proved(self.knowledge, Effort::Normal, &goal)?,
            };
            proof.map(|proof| plain.sym()?.eq_mp(&proof)).transpose()?
        } else if has_rules && self.is_beyond_search(core) {
            None
        } else if let Some(thm) = self.relational.discharge(premise)? {
            Some(thm)
        } else {
            let goal = self.goal.with_claim(premise.clone());
            match proved(self.knowledge, effort, &goal)? {
                None if self.is_inhabitation(premise) => at_length(self.knowledge, &goal)?,
                proof => proof,
            }
        };
        self.unproductive.extend((may_fail && proof.is_none()).then(|| premise.clone()));
        proof.ok_or_else(|| self.refusal(law, premise))
    }

    /// Whether the claim is `I ≠ ∅`, without which a choice over `I` has no law at all.
    fn is_inhabitation(&self, claim: &Term) -> bool {
        let sides = as_not(claim).and_then(Term::as_equation);
        sides.is_some_and(|(_, right)| self.knowledge.signature.has_head(right, constant::empty))
    }

    /// A claim about a function on actions is a matter for `closure` alone.
    fn is_beyond_search(&self, claim: &Term) -> bool {
        arguments(claim).iter().all(|it| it.ty().as_fun().is_some() || self.knowledge.signature.is_dictionary(it.ty()))
    }

    fn refusal(&self, law: Name, premise: &Term) -> Error {
        match (as_constant(head(premise)), premise.as_app()) {
            (Some(property), Some((_, body)))
                if self.knowledge.signature.is_original(property, constant::Productive) =>
            {
                let expected = "a productive recursion, whose body cannot end without an event";
                Error::Recursion { expected, found: body.clone() }
            }
            _ => Error::Premise { law, term: premise.clone() },
        }
    }

    /// Proves a premise whose last argument is a result, and gives the variable there its value.
    fn with_result(&mut self, pattern: &Term, found: &mut Match<'_>, effort: Effort) -> Result<Thm> {
        let premise = pattern.subst(&found.subst())?;
        let reduced = or_refl(beta_normal(&premise)?, &premise)?;
        let outer = self.bound.len();
        self.at_core(rhs(&reduced)?, &mut |calculator, core| {
            let thm = calculator.derive(core, effort)?;
            let last = |judgement: &Term| arguments(judgement).pop().cloned().ok_or_else(|| not_tail_recursive(core));
            let parameters: Vec<Term> = arguments(&last(core)?).into_iter().cloned().collect();
            let value = lambdas(&parameters, &last(thm.concl())?)?;
            let escapes = calculator.bound[outer..].iter().any(|x| value.has_free(x));
            match !escapes && found.extend(head(&last(core_of(pattern))?), &value) {
                true => Ok(thm),
                false => Err(not_tail_recursive(core)),
            }
        })
    }

    /// Proves `J(F, result)`, for the result that the `tail_call` laws give in place of the one in `claim`.
    fn derive(&mut self, claim: &Term, effort: Effort) -> Result<Thm> {
        limits::tick()?;
        workload::check()?;
        let wrong = || not_tail_recursive(claim);
        let (given, result) = claim.as_app().ok_or_else(wrong)?;
        let (judgement, function) = given.as_app().ok_or_else(wrong)?;
        for law in self.knowledge.rule_set(rules::tail_call).with_head_of(claim) {
            let mut found = law.unmatched();
            if law.pattern.as_app().is_some_and(|(pattern, _)| found.extend(pattern, given))
                && let Some(equation) = self.instance(&law, found, effort)?
            {
                let thm = eqt_elim(&equation)?;
                let (_, value) = thm.concl().as_app().ok_or_else(wrong)?;
                return restated(&thm, &Term::app(given, value)?);
            }
        }
        let unfolded = self.under_lambda(function, |calculator, body| {
            let step = match reduce_head(body)? {
                None if !calculator.has_law(body) => unfold(calculator.knowledge, body)?,
                reduced => reduced,
            };
            and_then(step.ok_or_else(wrong)?, |body| or_refl(beta_normal(body)?, body))
        })?;
        let thm = self.derive(&apply(judgement, [rhs(&unfolded)?, result])?, effort)?;
        let (_, value) = thm.concl().as_app().ok_or_else(wrong)?;
        Ok(ap_thm(&ap_term(judgement, &unfolded)?, value)?.sym()?.eq_mp(&thm)?)
    }

    /// Passes the quantifiers and premises of `claim`, has the rest proved, and puts them back.
    fn at_core(&mut self, claim: &Term, prove: &mut dyn FnMut(&mut Self, &Term) -> Result<Thm>) -> Result<Thm> {
        if let Some(predicate) = as_forall(claim) {
            return self
                .with_argument(predicate, |calculator, x, body| generalize(x, &calculator.at_core(body, prove)?));
        }
        let Some((premise, rest)) = as_imp(claim) else { return prove(self, claim) };
        let supposing = self.goal.clone().assuming(None, Thm::assume(premise)?);
        // What is calculated in there may rest on the premise.
        let outer = (std::mem::replace(&mut self.goal, supposing), std::mem::take(&mut self.done));
        let thm = self.at_core(rest, prove);
        (self.goal, self.done) = outer;
        disch(premise, &thm?)
    }
}

/// Proves `claim` by a theorem that differs from it only by beta and eta conversion.
fn restated(thm: &Thm, claim: &Term) -> Result<Thm> {
    Ok(align(thm.concl(), claim)?.ok_or_else(|| not_tail_recursive(core_of(claim)))?.eq_mp(thm)?)
}

fn not_tail_recursive(judgement: &Term) -> Error {
    let function = arguments(judgement).into_iter().nth_back(1).filter(|function| function.dangling() == 0);
    let expected = "a tail recursion, in which nothing follows a call or runs beside it";
    Error::Recursion { expected, found: function.unwrap_or(head(judgement)).clone() }
}
