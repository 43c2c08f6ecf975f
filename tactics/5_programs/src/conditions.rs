//! Taking a computed precondition apart, by running the program on states of variables. Each path ends in a plain
//! condition, which is assumed. It must not know how those are proved.

use crate::judgement::by_law;
use crate::names::{constant, theorem};
use crate::states::{Opened, local_variable, simplifier};
use peri_budgets::limits::tick;
use peri_hol::definitions::unfold;
use peri_hol::error::inapplicable;
use peri_hol::logic::*;
use peri_hol::simp::{Simp, Simplifier};
use peri_hol::{Error, Knowledge, Result};
use peri_kernel::{Name, Subst, Term, Thm, Type};

/// Why a condition is asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    Post,
    Entry,
    Round,
    Variant,
    Assertion,
    Call,
    /// A premise of this law.
    Premise(Name),
}

const MARKS: [(&str, Occasion); 5] = [
    (constant::entry_condition, Occasion::Entry),
    (constant::round_condition, Occasion::Round),
    (constant::variant_condition, Occasion::Variant),
    (constant::assert_condition, Occasion::Assertion),
    (constant::call_condition, Occasion::Call),
];

/// `∀ variables • premises ⟹ claim`
#[derive(Clone)]
pub struct Condition {
    pub occasion: Occasion,
    /// What the mark of the occasion names.
    pub subject: Option<Term>,
    pub variables: Vec<Term>,
    pub premises: Vec<Term>,
    pub claim: Term,
}

impl Condition {
    pub fn statement(&self) -> Result<Term> {
        mk_foralls(&self.variables, mk_imps(&self.premises, self.claim.clone())?)
    }
}

pub struct Walker<'k> {
    knowledge: &'k Knowledge,
    simplifier: Simplifier<'k>,
    /// The variables of the goal.
    taken: &'k [Term],
    /// The variables of the states passed, oldest first, each with the name that the user knows.
    fixed: Vec<(Term, Name)>,
    premises: Vec<Thm>,
    locals: Vec<(Type, Name)>,
    mark: (Occasion, Option<Term>),
    pub conditions: Vec<Condition>,
    /// How many there may be.
    most: usize,
}

impl<'k> Walker<'k> {
    pub fn new(knowledge: &'k Knowledge, how: &Simp, taken: &'k [Term], most: usize) -> Walker<'k> {
        let (fixed, premises, locals, conditions) = Default::default();
        let (simplifier, mark) = (simplifier(knowledge, how), (Occasion::Post, None));
        Walker { knowledge, simplifier, taken, fixed, premises, locals, mark, conditions, most }
    }

    /// Proves the claim under the conditions that this adds. Those that no mark covers have this occasion.
    pub fn prove_for(&mut self, occasion: Occasion, claim: &Term) -> Result<Thm> {
        self.mark = (occasion, None);
        self.prove(claim)
    }

    fn prove(&mut self, claim: &Term) -> Result<Thm> {
        tick()?;
        if is_true(claim) {
            truth()
        } else if let Some(step) = reduce_head(claim)?.map_or_else(|| self.evaluation(claim), |it| Ok(Some(it)))? {
            self.prove_by(&step)
        } else if let Some(predicate) = as_forall(claim) {
            self.every(predicate)
        } else if let Some((premise, conclusion)) = as_imp(claim) {
            self.supposing(premise, conclusion)
        } else if let Some((left, right)) = as_conj(claim) {
            conj(&self.prove(left)?, &self.prove(right)?)
        } else if let Some(thm) = self.marked(claim)? {
            Ok(thm)
        } else {
            match self.simplifier.simplify(claim)? {
                Some(step) if rhs(&step)? != claim => self.prove_by(&step),
                _ => self.leave(claim),
            }
        }
    }

    fn prove_by(&mut self, equation: &Thm) -> Result<Thm> {
        Ok(equation.sym()?.eq_mp(&self.prove(rhs(equation)?)?)?)
    }

    /// One step on `eval(predicate, state)`. The state is worked out first, and the rest of the program is not looked at.
    fn evaluation(&mut self, claim: &Term) -> Result<Option<Thm>> {
        let Some((predicate, state)) = as_binary(claim, self.knowledge.constant(constant::eval)?) else {
            return Ok(None);
        };
        if let Some(reduced) = reduce_head(predicate)? {
            return Ok(Some(ap_thm(&ap_term(head(claim), &reduced)?, state)?));
        }
        let Some(function) = as_unary(predicate, self.knowledge.constant(constant::Expr)?) else { return Ok(None) };
        let worked_out = or_refl(self.simplifier.simplify(state)?, state)?;
        let applied = by_law(self.knowledge, theorem::eval_Expr, &[function, state], &[])?;
        Ok(Some(applied.trans(&ap_term(function, &worked_out)?)?))
    }

    fn every(&mut self, predicate: &Term) -> Result<Thm> {
        let (outer, fixed) = (self.fixed.len(), &mut self.fixed);
        let opened = Opened::new(&mut self.simplifier, self.knowledge, &self.locals, predicate, &mut |field| {
            let variable = Term::var(format!("%value{}", fixed.len()).as_str(), field.value.ty());
            fixed.push((variable.clone(), field.name.as_str().trim_start_matches('%').into()));
            variable
        })?;
        let thm = self.prove(&opened.claim)?;
        self.fixed.truncate(outer);
        opened.close(&thm)
    }

    fn supposing(&mut self, premise: &Term, conclusion: &Term) -> Result<Thm> {
        let (outer, simplified) = (self.premises.len(), self.simplifier.simplify_thm(&Thm::assume(premise)?)?);
        if is_false(simplified.concl()) {
            return disch(premise, &ex_falso(&simplified, conclusion)?);
        }
        for part in conjuncts(&simplified)? {
            let is_new = !is_true(part.concl()) && self.premises.iter().all(|it| it.concl() != part.concl());
            self.premises.extend(is_new.then_some(part));
        }
        let thm = self.prove(conclusion)?;
        self.premises.truncate(outer);
        disch(premise, &thm)
    }

    fn marked(&mut self, claim: &Term) -> Result<Option<Thm>> {
        let is = |name| self.knowledge.signature.has_head(claim, name);
        let [subject, _] = arguments(claim)[..] else { return Ok(None) };
        let (outer, locals) = (self.mark.clone(), self.locals.len());
        match MARKS.iter().find(|(name, _)| is(name)) {
            Some((_, occasion)) => self.mark = (*occasion, Some(subject.clone())),
            None if is(constant::block_condition) => self.locals.extend(local_variable(self.knowledge, subject)),
            None => return Ok(None),
        }
        let thm = self.prove_by(&unfold(self.knowledge, claim)?.ok_or_else(|| Error::shape("a mark", claim))?)?;
        self.mark = outer;
        self.locals.truncate(locals);
        Ok(Some(thm))
    }

    /// Assumes the claim under the premises that bear on it, for all values of its variables.
    fn leave(&mut self, claim: &Term) -> Result<Thm> {
        if let Some(premise) = self.premises.iter().find(|premise| premise.concl() == claim) {
            return Ok(premise.clone());
        } else if self.conditions.len() >= self.most {
            return Err(inapplicable(
                "hoare",
                format!("the paths of the program give more than {} conditions", self.most),
            ));
        }
        let premises = Vec::from_iter(self.premises.iter().filter(|premise| !self.is_idle(premise.concl(), claim)));
        let is_used = |(x, _): &&(Term, Name)| claim.has_free(x) || premises.iter().any(|it| it.concl().has_free(x));
        let used = Vec::from_iter(self.fixed.iter().filter(is_used));
        let renaming = Subst { types: Vec::new(), terms: self.names(&used) };
        let condition = Condition {
            occasion: self.mark.0,
            subject: self.mark.1.clone(),
            variables: renaming.terms.iter().map(|(_, named)| named.clone()).collect(),
            premises: premises.iter().map(|it| it.concl().subst(&renaming)).collect::<peri_kernel::Result<_>>()?,
            claim: claim.subst(&renaming)?,
        };
        let assumed = used.iter().try_fold(Thm::assume(&condition.statement()?)?, |thm, (x, _)| spec(&thm, x))?;
        let thm = mp_all(assumed, premises)?;
        self.conditions.push(condition);
        Ok(thm)
    }

    /// Whether the premise only gives a value to a variable that nothing else mentions.
    fn is_idle(&self, premise: &Term, claim: &Term) -> bool {
        premise.as_equation().is_some_and(|(x, value)| {
            let mentions = self.premises.iter().filter(|other| other.concl().has_free(x)).count();
            self.fixed.iter().any(|(fixed, _)| fixed == x) && !value.has_free(x) && !claim.has_free(x) && mentions == 1
        })
    }

    /// The newest value of a variable has its name, and earlier ones are numbered from zero.
    fn names(&self, used: &[&(Term, Name)]) -> Vec<(Term, Term)> {
        let mut named: Vec<(Term, Term)> = Vec::new();
        for (position, (variable, stem)) in used.iter().enumerate() {
            let is_newest = used[position + 1..].iter().all(|(_, other)| other != stem);
            let numbered = (0..).map(|number| Name::new(&format!("{stem}{number}")));
            let is_free =
                |name: &Name| self.taken.iter().chain(named.iter().map(|it| &it.1)).all(|it| as_var(it) != Some(*name));
            let name = is_newest.then_some(*stem).into_iter().chain(numbered).find(is_free).unwrap_or(*stem);
            named.push((variable.clone(), Term::var(name, variable.ty())));
        }
        named
    }
}
