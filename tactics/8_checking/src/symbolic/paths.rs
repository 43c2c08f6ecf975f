//! Conditions on data: what is known on the way to a point, and what follows from that. It must not know actions.

use super::machine::Machine;
use crate::obstacle::{Obstacle, Outcome};
use peri_budgets::limits;
use peri_hol::arith::arith;
use peri_hol::logic::*;
use peri_hol::rewrite::replace_once;
use peri_hol::search::Effort;
use peri_hol::{Goal, unless_fatal};
use peri_kernel::{Term, Thm};

/// The values that have been input since the last point of a search, and the conditions that have been passed.
#[derive(Clone, Default)]
pub struct Path {
    pub variables: Vec<Term>,
    pub facts: Vec<Thm>,
    /// How many variables have been made, of which some may have been solved for.
    pub depth: usize,
    /// The conditions that have been split on, or their negations, as they were written.
    pub passed: Vec<Thm>,
}

/// One way for a condition to come out.
pub struct Case {
    pub path: Path,
    pub holds: bool,
    /// The condition or its negation.
    pub thm: Thm,
}

/// The ways that are open: one if the path decides the condition, and otherwise two.
pub struct Cases {
    condition: Term,
    pub all: Vec<Case>,
}

/// A guard whose equations have been solved for some of its variables.
pub struct Solution {
    /// `variable = value` for each variable, in order. One that is still unknown is its own value.
    pub equations: Vec<Thm>,
    pub rest: Path,
}

impl Path {
    pub fn and(&self, more: &Path) -> Path {
        let variables = [&self.variables[..], &more.variables].concat();
        Path { variables, facts: [&self.facts[..], &more.facts].concat(), ..self.clone() }
    }

    pub fn conditions(&self) -> Vec<Term> {
        self.facts.iter().map(|fact| fact.concl().clone()).collect()
    }

    fn goal(&self, claim: &Term) -> Goal {
        self.facts.iter().fold(Goal::new(claim.clone()), |goal, fact| goal.assuming(None, fact.clone()))
    }

    fn known(&self, claim: &Term) -> Option<Thm> {
        self.facts.iter().find(|fact| fact.concl() == claim).cloned()
    }
}

impl Cases {
    /// From a proof of one claim in each case.
    pub fn join(&self, proofs: &[Thm]) -> Outcome<Thm> {
        match proofs {
            [yes, no] => Ok(bool_cases(&self.condition, yes, no)?),
            _ => proofs.first().cloned().ok_or_else(|| Obstacle::Unknown(self.condition.clone())),
        }
    }
}

impl Solution {
    pub fn values(&self) -> Outcome<Vec<Term>> {
        self.equations.iter().map(|equation| Ok(rhs(equation)?.clone())).collect()
    }
}

/// `variable = value`, if the fact says that of one of the variables.
fn as_binding(variables: &[Term], fact: &Thm) -> Outcome<Option<Thm>> {
    let fixes = |variable: &Term, value: &Term| variables.contains(variable) && !value.has_free(variable);
    Ok(match (fact.concl().as_equation(), as_not(fact.concl())) {
        (Some((left, right)), _) if fixes(left, right) => Some(fact.clone()),
        (Some((left, right)), _) if fixes(right, left) => Some(fact.sym()?),
        (_, Some(denied)) if variables.contains(denied) => Some(eqf_intro(fact)?),
        _ => variables.contains(fact.concl()).then(|| eqt_intro(fact)).transpose()?,
    })
}

impl Machine<'_> {
    /// The conjuncts of the theorem when it is simplified.
    pub fn facts_of(&mut self, thm: &Thm) -> Outcome<Vec<Thm>> {
        let mut facts = conjuncts(&self.value(thm.concl())?.eq_mp(thm)?)?;
        facts.retain(|fact| !is_true(fact.concl()));
        Ok(facts)
    }

    /// A short attempt at a claim that is simple already.
    fn follows(&mut self, path: &Path, claim: &Term) -> Outcome<Option<Thm>> {
        if let Some(known) = path.known(claim) {
            return Ok(Some(known));
        }
        let progress = unless_fatal(arith(self.knowledge, &[], Effort::Low, &path.goal(claim)))?;
        Ok(progress.map(|it| it.proof()).transpose()?.flatten())
    }

    /// The condition or its negation, if either is seen to follow from the path.
    pub fn decide(&mut self, path: &Path, condition: &Term) -> Outcome<Option<(bool, Thm)>> {
        if let Some(thm) =
            path.passed.iter().find(|it| it.concl() == condition || as_not(it.concl()) == Some(condition))
        {
            return Ok(Some((thm.concl() == condition, thm.clone())));
        }
        let value = self.value(condition)?;
        let rest = rhs(&value)?;
        Ok(if is_true(rest) {
            Some((true, eqt_elim(&value)?))
        } else if is_false(rest) {
            Some((false, eqf_elim(&value)?))
        } else if path.facts.is_empty() {
            None
        } else if let Some(proof) = self.follows(path, rest)? {
            Some((true, value.sym()?.eq_mp(&proof)?))
        } else if let Some(denial) = self.follows(path, &mk_not(rest)?)? {
            Some((false, eqf_elim(&value.trans(&eqf_intro(&denial)?)?)?))
        } else {
            None
        })
    }

    /// `false`, if the path is seen to rule out the facts.
    pub fn clash(&mut self, path: &Path, facts: &[Thm]) -> Outcome<Option<Thm>> {
        if path.facts.is_empty() || facts.is_empty() {
            return Ok(None);
        }
        self.follows(&path.and(&Path { facts: facts.to_vec(), ..Path::default() }), &mk_false())
    }

    pub fn cases(&mut self, path: &Path, condition: &Term) -> Outcome<Cases> {
        if let Some((holds, thm)) = self.decide(path, condition)? {
            return Ok(Cases { condition: condition.clone(), all: vec![Case { path: path.clone(), holds, thm }] });
        }
        let mut all = Vec::new();
        for (holds, claim) in [(true, condition.clone()), (false, mk_not(condition)?)] {
            let (thm, mut path) = (Thm::assume(&claim)?, path.clone());
            path.facts.extend(self.facts_of(&thm)?);
            path.passed.push(thm.clone());
            all.push(Case { path, holds, thm });
        }
        Ok(Cases { condition: condition.clone(), all })
    }

    /// Proves a claim about data.
    pub fn prove(&mut self, path: &Path, claim: &Term) -> Outcome<Thm> {
        let value = self.value(claim)?;
        if is_true(rhs(&value)?) {
            return Ok(eqt_elim(&value)?);
        }
        let by_auto = |goal: &Goal| {
            let premises = Vec::from_iter(goal.assumptions.iter().map(|it| it.thm.concl().clone()));
            let proof = self.laws.data.by_search(&mk_imps(&premises, goal.claim.clone())?)?;
            proof.map(|thm| mp_all(thm, goal.assumptions.iter().map(|it| &it.thm))).transpose()
        };
        let proof = peri_horn::prove(self.knowledge, &path.goal(rhs(&value)?), &by_auto)?;
        Ok(value.sym()?.eq_mp(&proof.map_err(|goal| Obstacle::Unknown(goal.claim))?)?)
    }

    /// The solution of the guards, or else `false` from them.
    pub fn solve(&mut self, variables: &[Term], guards: &[Thm]) -> Outcome<Result<Solution, Thm>> {
        let mut equations = variables.iter().map(Thm::refl).collect::<Result<Vec<_>, _>>()?;
        let (mut unknown, mut pending) = (variables.to_vec(), guards.to_vec());
        loop {
            limits::tick()?;
            let mut facts = Vec::new();
            for fact in &pending {
                facts.extend(self.facts_of(fact)?);
            }
            if let Some(absurd) = facts.iter().find(|fact| is_false(fact.concl())) {
                return Ok(Err(absurd.clone()));
            }
            let binding = facts.iter().find_map(|fact| as_binding(&unknown, fact).transpose()).transpose()?;
            let Some(binding) = binding else {
                return Ok(Ok(Solution { equations, rest: Path { variables: unknown, facts, ..Path::default() } }));
            };
            let variable = binding.sides()?.0;
            unknown.retain(|other| other != variable);
            for equation in &mut equations {
                *equation = equation.trans(&replace_once(&binding, rhs(equation)?)?)?;
            }
            let rewritten = facts.iter().map(|fact| Ok(replace_once(&binding, fact.concl())?.eq_mp(fact)?));
            pending = rewritten.collect::<Outcome<_>>()?;
        }
    }

    /// Values for as many of the variables as the condition fixes, and the others. None if it cannot hold.
    pub fn witnesses(&mut self, variables: &[Term], condition: &Term) -> Outcome<Option<(Vec<Term>, Vec<Term>)>> {
        if is_false(&self.simplified(condition)?) {
            return Ok(None);
        } else if variables.is_empty() {
            return Ok(Some(Default::default()));
        }
        let solution = self.solve(variables, &[Thm::assume(condition)?])?.ok();
        solution.map(|it| Ok((it.values()?, it.rest.variables))).transpose()
    }
}
