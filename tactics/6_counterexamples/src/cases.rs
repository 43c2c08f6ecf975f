//! Taking a statement apart into formulas without outer quantifiers, any of which would refute it by failing.
//! It must not know how values are found.

use crate::counterexample::{Actor, Part};
use crate::evaluation::{contains, record_constructor};
use crate::names::{rules, theorem, types};
use peri_budgets::limits::tick;
use peri_contracts::{Calculator, is_action_type};
use peri_hol::logic::*;
use peri_hol::rewrite::{Rule, rewrite_once};
use peri_hol::simp::{Simp, Simplifier};
use peri_hol::{Error, Fact, Goal, Knowledge, Result, unless_fatal};
use peri_kernel::{Name, Subst, Term, Thm, Type};

/// A conjunction is split into no more cases than this.
const MAX_CASES: usize = 24;

/// A consequence of the statement.
#[derive(Clone)]
pub struct Case {
    /// From the statement and the premises.
    pub thm: Thm,
    pub premises: Vec<Term>,
    /// The statement's own variables, as terms in the unknowns.
    pub parameters: Vec<(Name, Term)>,
    pub unknowns: Vec<Term>,
    pub shape: Shape,
}

/// What else there is to report, as terms in the unknowns.
#[derive(Clone)]
pub enum Shape {
    Plain,
    Observation(Term),
    Run(Part, Actor, Observed),
}

/// The unknowns that stand for the variables of a contract's obligation.
#[derive(Clone)]
pub struct Observed {
    pub initial: Term,
    pub trace: Term,
    pub last: Term,
    /// The further variables at the end, such as `ref'`.
    pub further: Term,
}

impl Case {
    pub fn new(statement: &Term) -> Result<Case> {
        let (premises, parameters, unknowns) = Default::default();
        Ok(Case { thm: Thm::assume(statement)?, premises, parameters, unknowns, shape: Shape::Plain })
    }

    /// `statement ⊢ premises ⟹ claim`
    pub fn implication(&self) -> Result<Thm> {
        disch_all(&self.premises, self.thm.clone())
    }

    pub fn new_unknown(&mut self, hint: Name, ty: Type) -> Term {
        let x = fresh_var(hint, ty, &self.unknowns.iter().collect::<Vec<_>>());
        self.unknowns.push(x.clone());
        x
    }

    /// A record is written out with an unknown for each variable, so that `simp` can read and write those.
    fn explicit(&mut self, knowledge: &Knowledge, hint: Name, ty: Type) -> Result<Term> {
        let Some(constructor) = record_constructor(knowledge, ty) else { return Ok(self.new_unknown(hint, ty)) };
        let fields = split_function(constructor.ty()).0.into_iter().map(|field| self.explicit(knowledge, hint, field));
        Ok(apply(&constructor, &fields.collect::<Result<Vec<_>>>()?)?)
    }

    /// Takes off one `∀`, and gives its name and what now stands for its variable.
    fn fix(&mut self, knowledge: &Knowledge) -> Result<Option<(Name, Term)>> {
        let Some(predicate) = as_forall(self.thm.concl()) else { return Ok(None) };
        let x = fresh_argument(predicate, &[])?;
        let name = as_var(&x).unwrap_or("x".into());
        let value = self.explicit(knowledge, name, x.ty())?;
        self.thm = spec(&self.thm, &value)?;
        Ok(Some((name, value)))
    }

    /// Takes off the outer `∀` and `⟹`.
    pub fn open(&mut self, knowledge: &Knowledge) -> Result<()> {
        loop {
            if let Some(parameter) = self.fix(knowledge)? {
                self.parameters.push(parameter);
            } else if let Some((premise, _)) = as_imp(self.thm.concl()) {
                self.thm = mp(&self.thm, &from_conjuncts(premise, &mut self.premises)?)?;
            } else {
                return Ok(());
            }
        }
    }

    pub fn subst(&mut self, subst: &Subst) -> Result<()> {
        self.thm = self.thm.subst(subst)?;
        for term in self.premises.iter_mut().chain(self.parameters.iter_mut().map(|(_, value)| value)) {
            *term = term.subst(subst)?;
        }
        Ok(())
    }

    fn rewritten(&self, equation: &Thm) -> Result<Case> {
        Ok(Case { thm: equation.eq_mp(&self.thm)?, ..self.clone() })
    }
}

/// Whether the type is that of a reactive relation.
pub fn is_reactive(knowledge: &Knowledge, ty: Type) -> bool {
    is_action_type(knowledge, ty).unwrap_or(false)
}

/// Proves the formula from its conjuncts, which are added to `assumed`.
fn from_conjuncts(formula: &Term, assumed: &mut Vec<Term>) -> Result<Thm> {
    tick()?;
    if let Some((p, q)) = as_conj(formula) {
        return conj(&from_conjuncts(p, assumed)?, &from_conjuncts(q, assumed)?);
    }
    assumed.push(formula.clone());
    Ok(Thm::assume(formula)?)
}

pub struct Splitter<'k> {
    knowledge: &'k Knowledge,
    simplifier: Simplifier<'k>,
    /// Leave out a comparison of reactive relations that cannot be calculated, rather than unfold it.
    contracts_only: bool,
    allows_silent_loops: bool,
    cases: Vec<Case>,
}

impl<'k> Splitter<'k> {
    pub fn cases(knowledge: &'k Knowledge, case: Case, contracts_only: bool) -> Result<Vec<Case>> {
        Splitter { contracts_only, ..Splitter::new(knowledge) }.all(case)
    }

    /// Those of the contracts, where a loop need not be productive. The evaluator cannot read such cases.
    pub fn with_silent_loops(knowledge: &'k Knowledge, case: Case) -> Result<Vec<Case>> {
        Splitter { allows_silent_loops: true, ..Splitter::new(knowledge) }.all(case)
    }

    fn new(knowledge: &'k Knowledge) -> Splitter<'k> {
        let simplifier = Simp::relational().simplifier(knowledge);
        Splitter { knowledge, simplifier, contracts_only: true, allows_silent_loops: false, cases: Vec::new() }
    }

    fn all(mut self, case: Case) -> Result<Vec<Case>> {
        self.split(case)?;
        Ok(self.cases)
    }

    fn split(&mut self, mut case: Case) -> Result<()> {
        tick()?;
        case.open(self.knowledge)?;
        let claim = case.thm.concl().clone();
        if self.cases.len() >= MAX_CASES {
            return Ok(());
        } else if let Some(parts) = self.parts(&case.thm)? {
            return parts.into_iter().try_for_each(|thm| self.split(Case { thm, ..case.clone() }));
        } else if let Some(equation) = self.obligations(&claim, &case.premises)? {
            return self.split_obligations(case.rewritten(&equation)?, claim.as_equation().is_some());
        } else if let Some(equation) = self.as_refinements(&claim, &case.premises)? {
            return self.split(case.rewritten(&equation)?);
        } else if self.contracts_only && self.law_for(&claim).is_some() {
            return Ok(());
        }
        if let Some(equation) = self.meaning(&claim)? {
            let is_pointwise = arguments(&claim).first().is_some_and(|first| self.is_predicate(first.ty()));
            case = case.rewritten(&equation)?;
            match if is_pointwise { case.fix(self.knowledge)? } else { None } {
                Some((_, observation)) => case.shape = Shape::Observation(observation),
                None => return self.split(case),
            }
        }
        let simpler = self.simplified(case.thm.concl())?;
        self.add(case.rewritten(&simpler)?)
    }

    /// The two halves of a conjunction, or of an equivalence.
    fn parts(&self, thm: &Thm) -> Result<Option<[Thm; 2]>> {
        let direction = |equation: &Thm, from: &Term| disch(from, &equation.eq_mp(&Thm::assume(from)?)?);
        Ok(match (as_conj(thm.concl()), as_iff(thm.concl())) {
            (Some(_), _) => Some([conjunct1(thm)?, conjunct2(thm)?]),
            (_, Some((p, q))) => Some([direction(thm, p)?, direction(&thm.sym()?, q)?]),
            _ => None,
        })
    }

    fn is_predicate(&self, ty: Type) -> bool {
        self.knowledge.signature.type_arguments(ty, types::expr).is_some()
    }

    /// What a claim about predicates or healthiness conditions means, one step nearer to observations.
    fn meaning(&self, claim: &Term) -> Result<Option<Thm>> {
        if !arguments(claim).iter().any(|argument| self.is_predicate(split_function(argument.ty()).1)) {
            return Ok(None);
        }
        let by_set = |set| self.knowledge.rule_set(set).rewrite(&self.knowledge.signature, claim).transpose();
        [rules::rel, rules::ext].into_iter().find_map(by_set).transpose()
    }

    /// The law that gives the obligations of the claim, if it compares two explicit reactive relations.
    fn law_for(&self, claim: &Term) -> Option<Rule> {
        let [left, _] = arguments(claim)[..] else { return None };
        if !is_reactive(self.knowledge, left.ty()) || !self.is_explicit(claim) {
            return None;
        }
        let facts = [theorem::specification_refine, theorem::specification_eq]
            .map(|name| Some(Fact::generic(name.into(), self.knowledge.theorem(name).ok()?)));
        let mut laws = facts.iter().flatten().filter_map(|fact| Rule::equations(fact).ok()).flatten();
        laws.find(|law| as_constant(head(&law.pattern)) == as_constant(head(claim)))
    }

    /// Whether the claim has no unknown reactive relation.
    fn is_explicit(&self, claim: &Term) -> bool {
        let is_unknown = |x: &Term| contains(x.ty(), &|ty| is_reactive(self.knowledge, ty));
        claim.dangling() == 0 && !free_vars(claim).iter().any(is_unknown)
    }

    /// `premises ⊢ claim = refinements`, for a claim such as `Deterministic(P)` that has no plainer meaning.
    fn as_refinements(&self, claim: &Term, premises: &[Term]) -> Result<Option<Thm>> {
        let has_law = self.knowledge.rule_set(rules::rdes_claim).concerns(claim);
        if !has_law || !self.is_explicit(claim) || self.meaning(claim)?.is_some() {
            return Ok(None);
        }
        self.calculating(claim, premises, |calculator| calculator.as_refinements(claim))
    }

    /// `premises ⊢ claim = pre ∧ peri ∧ post`
    fn obligations(&self, claim: &Term, premises: &[Term]) -> Result<Option<Thm>> {
        let (Some(law), [left, right]) = (self.law_for(claim), &arguments(claim)[..]) else { return Ok(None) };
        self.calculating(claim, premises, |calculator| {
            let sides = ap_terms(head(claim), [&calculator.specification(left)?, &calculator.specification(right)?])?;
            let parts = law.rewrite(&self.knowledge.signature, rhs(&sides)?)?;
            Ok(parts.map(|parts| sides.trans(&parts)).transpose()?)
        })
    }

    fn calculating(
        &self,
        claim: &Term,
        premises: &[Term],
        work: impl FnOnce(&mut Calculator<'_>) -> Result<Option<Thm>>,
    ) -> Result<Option<Thm>> {
        let mut goal = Goal::new(claim.clone());
        for premise in premises {
            goal = goal.assuming(None, Thm::assume(premise)?);
        }
        let mut calculator = Calculator::new(self.knowledge, &[], &goal)?;
        if self.allows_silent_loops {
            calculator.allow_silent_loops();
        }
        match work(&mut calculator) {
            // These are actions, so unfolding them would be of no use.
            Err(error @ (Error::Premise { .. } | Error::Recursion { .. })) => Err(error),
            outcome => Ok(unless_fatal(outcome)?.flatten()),
        }
    }

    fn split_obligations(&mut self, whole: Case, is_equation: bool) -> Result<()> {
        for (thm, part) in conjuncts(&whole.thm)?.into_iter().zip([Part::Pre, Part::Peri, Part::Post]) {
            let mut case = Case { thm, ..whole.clone() };
            let mut fix = |name: &str| {
                let claim = case.thm.concl();
                let predicate = as_forall(claim).ok_or_else(|| Error::shape("an obligation", claim))?;
                let x = case.new_unknown(name.into(), fresh_argument(predicate, &[])?.ty());
                case.thm = spec(&case.thm, &x)?;
                Ok::<_, Error>(x)
            };
            let (initial, _) = (fix("st")?, fix("r")?);
            let observed = Observed { initial, trace: fix("tt")?, last: fix("st'")?, further: fix("r'")? };
            let sides = match (self.parts(&case.thm)?.filter(|_| is_equation), part) {
                (None, _) => vec![(case.thm.clone(), Actor::Implementation)],
                (Some([first, second]), Part::Pre) => vec![(second, Actor::Right), (first, Actor::Left)],
                (Some([first, second]), _) => vec![(first, Actor::Right), (second, Actor::Left)],
            };
            for (thm, actor) in sides {
                self.add(Case { thm, shape: Shape::Run(part, actor, observed.clone()), ..case.clone() })?;
            }
        }
        Ok(())
    }

    /// `⊢ formula = plain`, in which contracts are calculated and predicates evaluated.
    fn simplified(&mut self, formula: &Term) -> Result<Thm> {
        let calculated = or_refl(self.calculated(formula)?, formula)?;
        let simpler = unless_fatal(self.simplifier.simplify(rhs(&calculated)?))?.flatten();
        Ok(calculated.trans(&or_refl(simpler, rhs(&calculated)?)?)?)
    }

    fn calculated(&self, formula: &Term) -> Result<Option<Thm>> {
        rewrite_once(formula, &[], &mut |term, _| match self.as_refinements(term, &[])? {
            Some(restated) => and_then(restated, |simpler| or_refl(self.calculated(simpler)?, simpler)).map(Some),
            None => self.obligations(term, &[]),
        })
    }

    fn add(&mut self, mut case: Case) -> Result<()> {
        if is_true(case.thm.concl()) {
            return Ok(());
        }
        let simpler = case.premises.iter().map(|premise| self.simplified(premise)).collect::<Result<Vec<_>>>()?;
        let mut thm = case.implication()?;
        for (premise, equation) in case.premises.iter_mut().zip(simpler) {
            *premise = rhs(&equation)?.clone();
            thm = mp(&thm, &equation.sym()?.eq_mp(&Thm::assume(premise)?)?)?;
        }
        self.cases.push(Case { thm, ..case });
        Ok(())
    }
}
