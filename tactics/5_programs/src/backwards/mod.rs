//! Computing a precondition by the laws of the rule set `hoare`. It must not know how conditions are proved.
//!
//! A law concludes `J(pre, operator(operands), post)` from triples of the operands. Those are taken as their
//! postconditions become known, and each gives a value to the variable that is its precondition. A predicate that
//! nothing determines is an invariant.

mod laws;

use crate::frames::{has_loop, is_open, text_of};
use crate::judgement::{Judgement, Reach, Triple, by_law, replace_part};
use crate::known::Known;
use crate::loops::Loops;
use crate::names::{constant, theorem};
use crate::states::Field;
use peri_budgets::limits::tick;
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_hol::{Error, Fact, Goal, Knowledge, Result};
use peri_kernel::{Name, Term, Thm, Type};

/// How many operators and definitions may stand one inside the other.
const MAX_DEPTH: usize = 5_000;
/// How often a loop is unrolled, by how many are around it.
const ROUNDS: [usize; 3] = [32, 8, 3];

/// The ways in which one claim can be gone about.
#[derive(Clone, Copy, Default)]
pub struct Strategy {
    /// Read a defined program by its text, whatever else is known of it.
    pub opens_calls: bool,
    /// Take each `while` loop round by round, and ask that it end within so many.
    pub unrolls: bool,
    /// For a claim about some run: from the lowest bit up, whether each choice goes by its second law.
    pub picks: u32,
}

pub struct Deriver<'k> {
    knowledge: &'k Knowledge,
    known: &'k Known<'k>,
    goal: &'k Goal,
    strategy: Strategy,
    pub loops: Loops<'k>,
    /// The premises of laws that were assumed, each with the name of its law.
    pub premises: Vec<(Name, Term)>,
    /// How many choices were met, and whether a specification has stood for a definition.
    pub choices: u32,
    pub has_closed_call: bool,
    /// The variables of the binders passed, and the parts of them that an invariant may speak of.
    bound: Vec<Term>,
    earlier: Vec<Field>,
    locals: Vec<(Type, Name)>,
    /// The triples of the recursive calls in scope.
    assumed: Vec<Thm>,
    depth: usize,
}

impl<'k> Deriver<'k> {
    pub fn new(
        knowledge: &'k Knowledge,
        known: &'k Known<'k>,
        goal: &'k Goal,
        loops: Loops<'k>,
        strategy: Strategy,
    ) -> Self {
        Deriver {
            knowledge,
            known,
            goal,
            strategy,
            loops,
            premises: Vec::new(),
            choices: 0,
            has_closed_call: false,
            bound: Vec::new(),
            earlier: Vec::new(),
            locals: Vec::new(),
            assumed: Vec::new(),
            depth: 0,
        }
    }

    /// `⊢ J(pre, program, post)`, for some `pre`.
    pub fn derive(&mut self, judgement: &Judgement, program: &Term, post: &Term) -> Result<Thm> {
        tick()?;
        if self.depth >= MAX_DEPTH {
            return Err(Error::shape("a program whose definitions come to an end", program));
        }
        self.depth += 1;
        let derived = self.derive_anew(judgement, program, post);
        self.depth -= 1;
        derived
    }

    fn derive_anew(&mut self, judgement: &Judgement, program: &Term, post: &Term) -> Result<Thm> {
        let is_call = |thm: &&Thm| arguments(thm.concl()).get(1) == Some(&program);
        if let Some(reduced) = reduce_head(program)? {
            return self.derive_for(judgement, &reduced, post);
        } else if let Some(assumed) = self.assumed.iter().rfind(is_call) {
            return self.continued(assumed, post);
        } else if let Some(thm) = self.unrolled(judgement, program, post)? {
            return Ok(thm);
        }
        let specifications = self.specifications(judgement, program);
        if specifications.is_empty() {
            let laws = self.known.laws(judgement.constant, program);
            if let Some(law) = laws.get(self.pick(judgement, laws.len())) {
                return self.apply(law, program, post);
            } else if let Some(equation) =
                self.known.equation(program)?.map_or_else(|| self.text(program), |it| Ok(Some(it)))?
            {
                return self.derive_for(judgement, &equation, post);
            }
        }
        match judgement.reach {
            Reach::EveryRun { allowed, observed, .. } => {
                self.has_closed_call |= !specifications.is_empty() && self.text(program)?.is_some();
                let (allows, thm) = self.known.observed(program, &specifications, observed)?;
                by_law(self.knowledge, allowed, &[program, &allows, post], &[&thm])
            }
            Reach::SomeRun { any } => {
                let mut thm = by_law(self.knowledge, any, &[program, post], &[])?;
                while let Some((premise, _)) = as_imp(thm.concl()) {
                    thm = mp(&thm, &self.side_condition(any.into(), premise)?)?;
                }
                Ok(thm)
            }
        }
    }

    fn unrolled(&mut self, judgement: &Judgement, program: &Term, post: &Term) -> Result<Option<Thm>> {
        let laws = [(constant::while_R, theorem::while_R_unfold), (constant::while_D, theorem::while_D_unfold)];
        let law =
            laws.iter().find(|(name, _)| self.strategy.unrolls && self.knowledge.signature.has_head(program, name));
        let (Some((_, law)), Reach::EveryRun { vacuous, .. }) = (law, judgement.reach) else { return Ok(None) };
        let rules = Rule::equations(&Fact::generic((*law).into(), self.knowledge.theorem(law)?))?;
        let once = rules.first().map_or(Ok(None), |rule| rule.rewrite(&self.knowledge.signature, program))?;
        let once = once.ok_or_else(|| Error::shape("a loop", program))?;
        let mut thm = by_law(self.knowledge, vacuous, &[program, post], &[])?;
        for _ in 0..ROUNDS.get(self.assumed.len()).copied().unwrap_or(1) {
            self.assumed.push(thm);
            thm = self.derive_for(judgement, &once, post)?;
            self.assumed.pop();
        }
        Ok(Some(thm))
    }

    fn specifications(&self, judgement: &Judgement, program: &Term) -> Vec<std::sync::Arc<Rule>> {
        let is_opened = self.strategy.opens_calls && is_open(self.knowledge, program);
        match judgement.reach {
            Reach::EveryRun { .. } if !is_opened => self.known.specifications(judgement.constant, program),
            _ => Vec::new(),
        }
    }

    /// Which of so many laws to take.
    fn pick(&mut self, judgement: &Judgement, laws: usize) -> usize {
        if laws < 2 || matches!(judgement.reach, Reach::EveryRun { .. }) {
            return 0;
        }
        self.choices += 1;
        self.strategy.picks.checked_shr(self.choices - 1).map_or(0, |bits| usize::from(bits % 2 == 1))
    }

    /// `⊢ program = its definition`, unless that is best read as a formula.
    fn text(&self, program: &Term) -> Result<Option<Thm>> {
        let wanted = is_open(self.knowledge, program) || has_loop(self.knowledge, head(program));
        if wanted { text_of(self.knowledge, program) } else { Ok(None) }
    }

    fn derive_for(&mut self, judgement: &Judgement, equation: &Thm, post: &Term) -> Result<Thm> {
        replace_part(&self.derive(judgement, rhs(equation)?, post)?, 1, &equation.sym()?)
    }

    /// From a triple with any postcondition, one with this.
    fn continued(&self, thm: &Thm, post: &Term) -> Result<Thm> {
        let triple = Triple::required(self.knowledge, thm.concl())?;
        match triple.post == post {
            true => Ok(thm.clone()),
            false => {
                by_law(self.knowledge, triple.judgement.then, &[triple.pre, triple.program, triple.post, post], &[thm])
            }
        }
    }

    fn side_condition(&mut self, law: Name, claim: &Term) -> Result<Thm> {
        let proof = match peri_relations::concerns(self.knowledge, claim) {
            true => peri_relations::prove(self.knowledge, &self.goal.facts()?, &[], claim)?,
            false => None,
        };
        proof.map_or_else(|| self.leave(law, claim), Ok)
    }

    /// Assumes the claim for all values of the bound variables, and records that.
    fn leave(&mut self, law: Name, claim: &Term) -> Result<Thm> {
        let variables = Vec::from_iter(self.bound.iter().filter(|it| claim.has_free(it)).cloned());
        let general = mk_foralls(&variables, claim.clone())?;
        let thm = variables.iter().try_fold(Thm::assume(&general)?, |thm, x| spec(&thm, x));
        self.premises.push((law, general));
        thm
    }
}
