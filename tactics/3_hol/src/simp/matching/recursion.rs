//! Unfolding a function that was defined by a measure. It must not know what the measure is.
//!
//! Its equation would rewrite for ever, since it mentions the function again. So a call is unfolded only if the
//! conditions above each inner call are decided, and then the measure falls; or else that call is a smaller term.

use super::names::{constant, rules};
use super::patterns::{Entered, Question};
use super::ranges;
use crate::knowledge::MEASURED;
use crate::logic::*;
use crate::simp::settings::Settings;
use crate::simp::simplifier::{MAX_CHAIN, Simplifier};
use crate::{Error, Knowledge, Result};
use peri_budgets::limits;
use peri_kernel::{Constant, Kind, Name, Term, Thm, Type};

/// How deep the calls with unknown arguments are followed. Assumptions that contradict one another decide everything.
const MAX_OPEN_CALLS: usize = 200;
/// The rewrites that are left for other rules, once a recursion on values has gone as deep as it may.
const SPARE_REWRITES: usize = 500;

/// The call that is being unfolded.
struct Call<'a> {
    term: &'a Term,
    /// The functions that were defined with its own.
    group: &'a [Constant],
}

enum Stop {
    Undecided(Option<Question>),
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Stop {
        Stop::Failed(error.into())
    }
}

type Outcome<T> = std::result::Result<T, Stop>;

fn unless_undecided(outcome: Outcome<Thm>) -> Result<Option<Thm>> {
    match outcome {
        Ok(equation) => Ok(Some(equation)),
        Err(Stop::Undecided(_)) => Ok(None),
        Err(Stop::Failed(error)) => Err(error),
    }
}

impl Call<'_> {
    fn is_call(&self, term: &Term) -> bool {
        as_constant(head(term)).is_some_and(|function| self.group.contains(&function))
    }

    fn is_in(&self, term: &Term) -> bool {
        any_part(term, |part| as_constant(part).is_some_and(|function| self.group.contains(&function)))
    }

    /// Whether each call in `term` is a smaller term than this one, and passes the test.
    fn exceeds_all(&self, term: &Term, test: &dyn Fn(&Term) -> bool) -> bool {
        let mut exceeds = true;
        term.visit(&mut |part| {
            let is_call = self.is_call(part);
            if is_call {
                let inner = arguments(part).into_iter().all(|argument| self.exceeds_all(argument, test));
                exceeds &= part.size() < self.term.size() && test(part) && inner;
            }
            exceeds && !is_call
        });
        exceeds
    }

    /// Whether `term` may be left with its condition undecided. A variable may yet stand for a large term.
    fn outlasts(&self, term: &Term) -> bool {
        self.exceeds_all(term, &|call| call.dangling() == 0 && call.ty().as_fun().is_none())
    }
}

/// The procedure for a call of such a function.
pub fn unfold(simplifier: &mut Simplifier<'_>, term: &Term) -> Result<Option<(Name, Thm)>> {
    let Some(function) = as_constant(head(term)).filter(|it| simplifier.knowledge.measured(*it).is_some()) else {
        return Ok(None);
    };
    let name = Name::new(&format!("{}_def", function.name()));
    if simplifier.removed.iter().any(|it| [name, function.name()].contains(it)) || is_too_deep(simplifier, name, term) {
        return Ok(None);
    }
    Ok(unless_undecided(simplifier.by_definition(term))?.map(|step| (name, step)))
}

/// `⊢ term = if c then a else b`, for an operator that the library lets stand for that.
pub fn as_if(knowledge: &Knowledge, term: &Term) -> Result<Option<Thm>> {
    let (laws, connectives) = (knowledge.rule_set(rules::as_if), knowledge.rule_set(rules::constant_conditions));
    if !laws.concerns(term) {
        return Ok(None);
    }
    let mut tidier = Simplifier::new(knowledge, &[rules::constant_conditions], Settings::default());
    let mut tidy = Thm::refl(head(term))?;
    for argument in arguments(term) {
        let simpler = if connectives.concerns(argument) { tidier.simplify(argument)? } else { None };
        tidy = tidy.app(&or_refl(simpler, argument)?)?;
    }
    Ok(laws.rewrite(&knowledge.signature, rhs(&tidy)?)?.map(|step| tidy.trans(&step)).transpose()?)
}

fn is_too_deep(simplifier: &Simplifier<'_>, name: Name, term: &Term) -> bool {
    let stem = |name: &Name| name.as_str().trim_end_matches("_def");
    let own = || simplifier.chain.iter().filter(|it| stem(it) == stem(&name)).count();
    simplifier.chain.len() + SPARE_REWRITES > MAX_CHAIN || (term.free_mask() != 0 && own() > MAX_OPEN_CALLS)
}

impl Simplifier<'_> {
    /// Lets the `step` of the rule `name` stand, unless it unfolds such a function where that might not end.
    pub(in crate::simp) fn guarded(&mut self, name: Name, term: &Term, step: Thm) -> Result<Option<Thm>> {
        let Some(group) = as_constant(head(term)).and_then(|it| self.knowledge.measured(it)) else {
            return Ok(Some(step));
        };
        let call = Call { term, group };
        if call.is_in(rhs(&step)?) && is_too_deep(self, name, term) {
            return Ok(None);
        }
        unless_undecided(self.settle_after(&call, step))
    }

    /// `⊢ call = the branch of its definition that applies`, with the arguments simplified first.
    pub fn unfold_measured(&mut self, call: &Term) -> Result<Option<Thm>> {
        self.reserve_names(call);
        let mut evaluated = Thm::refl(head(call))?;
        for argument in arguments(call) {
            evaluated = evaluated.app(&or_refl(self.convert(argument)?, argument)?)?;
        }
        let step = unless_undecided(self.by_definition(rhs(&evaluated)?))?;
        Ok(step.map(|step| evaluated.trans(&step)).transpose()?)
    }

    /// What keeps a call of such a function from being unfolded.
    pub fn question_at_call(&mut self, call: &Term) -> Result<Option<Question>> {
        self.reserve_names(call);
        match self.by_definition(call) {
            Ok(_) => Ok(None),
            Err(Stop::Undecided(question)) => Ok(question),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    /// The patterns of the equations must be decided, whether or not a call is under them.
    fn by_definition(&mut self, term: &Term) -> Outcome<Thm> {
        let (knowledge, signature) = (self.knowledge, &self.knowledge.signature);
        let group = as_constant(head(term)).and_then(|it| knowledge.measured(it)).ok_or(Stop::Undecided(None))?;
        let mut equation = knowledge.rule_set(MEASURED).rewrite(signature, term)?.ok_or(Stop::Undecided(None))?;
        loop {
            match self.enter(rhs(&equation)?, false)? {
                Entered::Taken(step) | Entered::Passed(step) => equation = equation.trans(&step)?,
                Entered::Bound(step, _) => return self.settle_after(&Call { term, group }, equation.trans(&step)?),
                Entered::Open(question) => return Err(Stop::Undecided(Some(question))),
                Entered::Other => return Err(Stop::Undecided(None)),
            }
        }
    }

    fn settle_after(&mut self, call: &Call<'_>, step: Thm) -> Outcome<Thm> {
        Ok(step.trans(&self.settle(call, rhs(&step)?)?)?)
    }

    /// `⊢ term = other`, in which no condition that a recursive call depends on is left.
    fn settle(&mut self, call: &Call<'_>, term: &Term) -> Outcome<Thm> {
        limits::tick()?;
        if !call.is_in(term) {
            return Ok(Thm::refl(term)?);
        } else if let Some(reduced) = reduce_head(term)? {
            return self.settle_after(call, reduced);
        }
        if let Some(written_out) = self.by_values(call, term)? {
            return self.settle_after(call, written_out);
        }
        match (self.by_condition(call, term), term.kind()) {
            (Ok(Some(step)), _) => self.settle_after(call, step),
            (Err(Stop::Undecided(_)), _) if call.outlasts(term) => Ok(Thm::refl(term)?),
            (Err(stop), _) => Err(stop),
            (_, Kind::App(function, argument)) => {
                Ok(self.settle(call, function)?.app(&self.settle(call, argument)?)?)
            }
            // The calls under a binder have unknown arguments, so they stop if this one has none.
            (_, Kind::Abs(..)) if call.term.free_mask() != 0 && !call.exceeds_all(term, &|_| true) => {
                Err(Stop::Undecided(None))
            }
            _ => Ok(Thm::refl(term)?),
        }
    }

    /// In a call on values, writes out a quantifier if its conditions leave no call beyond some number.
    fn by_values(&mut self, call: &Call<'_>, formula: &Term) -> Result<Option<Thm>> {
        let knowledge = self.knowledge;
        let Some(predicate) = ranges::over_naturals(knowledge, formula).filter(|_| call.term.free_mask() == 0) else {
            return Ok(None);
        };
        let k =
            Term::var(format!("%beyond {}", free_vars(formula).len()).as_str(), fresh_argument(predicate, &[])?.ty());
        for count in ranges::COUNTS {
            let mut is_spent = false;
            let equation = ranges::peeled(knowledge, formula, count, &mut |rest| {
                let Some((quantifier, predicate)) = rest.as_app() else { return Ok(Thm::refl(rest)?) };
                let beyond = unless_undecided(self.settle(call, &predicate.open(&k)?))?;
                let beyond = beyond.filter(|it| rhs(it).is_ok_and(|left| !call.is_in(left)));
                is_spent = beyond.is_some();
                beyond.map_or_else(|| Ok(Thm::refl(rest)?), |it| ap_term(quantifier, &it.abs(&k)?))
            })?;
            if is_spent {
                return Ok(Some(equation));
            }
        }
        Ok(None)
    }

    /// A step that does away with the condition at the root of `term`, if a call depends on one there.
    fn by_condition(&mut self, call: &Call<'_>, term: &Term) -> Outcome<Option<Thm>> {
        let (knowledge, signature, args) = (self.knowledge, &self.knowledge.signature, arguments(term));
        let is_branching = signature.call_of::<3>(term, constant::ite).is_some();
        if is_branching || signature.call_of::<3>(term, constant::let_pattern).is_some() {
            let first = match signature.call_of(args[0], constant::fits_pattern).filter(|_| is_branching) {
                Some([subject, pattern]) => {
                    ap_terms(head(args[0]), &[self.evaluated(call, subject)?, Thm::refl(pattern)?])?
                }
                None if is_branching => self.settle(call, args[0])?,
                None => self.evaluated(call, args[0])?,
            };
            let ready = ap_thm(&ap_thm(&ap_term(head(term), &first)?, args[1])?, args[2])?;
            return match self.enter(rhs(&ready)?, false)? {
                Entered::Taken(step) | Entered::Passed(step) | Entered::Bound(step, _) => Ok(Some(ready.trans(&step)?)),
                // Only the condition has calls, so both branches can stay.
                _ if is_branching && !args[1..].iter().any(|it| call.is_in(it)) => Ok(None),
                Entered::Open(question) => Err(Stop::Undecided(Some(question))),
                Entered::Other => Err(Stop::Undecided(None)),
            };
        }
        if let Some(conditional) = as_if(knowledge, term)? {
            let step = self.by_condition(call, rhs(&conditional)?)?;
            return Ok(step.map(|step| conditional.trans(&step)).transpose()?);
        }
        // Any other operator with a law of congruence may guard its last operand, unless it goes over a collection.
        let is_guarding = args.iter().all(|argument| argument.ty().as_fun().is_none())
            && args.last().is_some_and(|last| call.is_in(last))
            && knowledge.rule_set(rules::recursion_congruence).concerns(term);
        match args[..] {
            _ if !is_guarding => Ok(None),
            [left, right] if left.ty() == Type::bool() => self.by_left_operand(call, head(term), left, right).map(Some),
            _ => Err(Stop::Undecided(None)),
        }
    }

    /// For `∧`, `∨` and `⇒`.
    fn by_left_operand(&mut self, call: &Call<'_>, connective: &Term, left: &Term, right: &Term) -> Outcome<Thm> {
        let settled = self.settle(call, left)?;
        let decided = settled.trans(&self.decide(rhs(&settled)?)?)?;
        let (is_known, ready) =
            (is_true(rhs(&decided)?) || is_false(rhs(&decided)?), ap_thm(&ap_term(connective, &decided)?, right)?);
        match self
            .knowledge
            .rule_set(rules::simp)
            .rewrite(&self.knowledge.signature, rhs(&ready)?)?
            .filter(|_| is_known)
        {
            Some(step) => Ok(ready.trans(&step)?),
            None => Err(Stop::Undecided(Some(Question::Truth(rhs(&settled)?.clone())))),
        }
    }

    fn evaluated(&mut self, call: &Call<'_>, term: &Term) -> Outcome<Thm> {
        let settled = self.settle(call, term)?;
        Ok(settled.trans(&or_refl(self.convert(rhs(&settled)?)?, rhs(&settled)?)?)?)
    }
}
