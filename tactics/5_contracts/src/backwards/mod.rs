//! Verifying an action against a contract by weakest preconditions. It must not know how the obligations are proved.
//!
//! A `wp` law concludes a judgement `J(action, D, W, K, results…)`. Its premises are worked through
//! in order, as in a logic program: the first four arguments of a judgement are given, and the rest
//! are computed. Each law is instantiated once and the terms that it is given are not looked into,
//! so the cost is linear in the text of the action, however many paths it has.

mod premises;

use crate::calculate::Calculator;
use crate::invariants::{Invariants, Scope};
use crate::library::library_fact;
use crate::names::{constant, rules, theorem};
use crate::unknowns::Unknowns;
use peri_budgets::{limits, workload};
use peri_hol::logic::*;
use peri_hol::rewrite::{Rule, RuleSet, align, chain};
use peri_hol::simp::{Simp, Simplifier};
use peri_hol::{Error, Knowledge, Result};
use peri_kernel::{Constant, Name, Term, Thm};
use rustc_hash::{FxHashMap, FxHashSet};

/// The action, and what is asked of its divergences, its waits and its ends.
const GIVEN: usize = 4;

/// How many definitions may be unfolded, each inside the last.
const MAX_DEPTH: usize = 50_000;

/// A claim that a law leaves to be proved.
pub struct Obligation {
    pub claim: Term,
    /// Which pass through the action it comes from.
    pub pass: usize,
    /// The [`Verifier::loops`] whose rounds it is about, innermost last. With none, it is about the start of the action.
    pub within: Vec<usize>,
}

/// A loop that a pass has met.
pub struct Loop {
    /// The action for which its invariant was given.
    owner: Option<Name>,
    /// The variable that stands for its invariant, if one does, and the invariant.
    pub placeholder: Option<(Term, Term)>,
}

impl Loop {
    pub fn invariant_name(&self) -> String {
        self.owner.map_or_else(|| "the invariant".into(), |owner| format!("the invariant of {owner}"))
    }
}

pub struct Verifier<'k> {
    pub knowledge: &'k Knowledge,
    calculator: Calculator<'k>,
    laws: RuleSet,
    simplifier: Simplifier<'k>,
    /// The free variables of the goal and the invariants.
    taken: Vec<Term>,
    /// The variables of the binders passed. The first two are the initial state and further variables.
    bound: Vec<Term>,
    /// The contract's precondition. An invariant need only hold where it does.
    precondition: Term,
    pub invariants: Invariants<'k>,
    /// The nearest action around this point that has invariants of its own.
    scope: Option<Scope>,
    uses_placeholders: bool,
    /// If the invariants are to be strengthened, what stands for that which is to be found.
    pub unknowns: Option<Unknowns<'k>>,
    pub loops: Vec<Loop>,
    /// Those around this point.
    within: Vec<usize>,
    /// The judgements derived in this pass and scope, so that an action that is named twice costs once.
    done: FxHashMap<Term, Thm>,
    /// The model's actions that this pass has met. To meet one again is no longer to read the text once.
    named: FxHashSet<Constant>,
    /// `⊢ action is NSRD`, once a pass has shown it.
    normal: Option<Thm>,
    /// The actions around this point, innermost last.
    path: Vec<Term>,
    pass: usize,
    pub obligations: Vec<Obligation>,
}

impl<'k> Verifier<'k> {
    pub fn new(calculator: Calculator<'k>, precondition: &Term, invariants: Invariants<'k>) -> Verifier<'k> {
        let (knowledge, goal) = (calculator.knowledge, &calculator.goal);
        let mut simplifier = Simp::standard().simplifier(knowledge);
        // With no assumptions, equal subformulas are simplified once and stay shared.
        simplifier.settings.implications = false;
        let hypotheses = goal.assumptions.iter().flat_map(|assumption| assumption.thm.hyps());
        let taken = goal.terms().into_iter().chain(hypotheses).chain([precondition]).flat_map(free_vars).collect();
        Verifier {
            knowledge,
            calculator,
            laws: knowledge.rule_set(rules::wp),
            simplifier,
            taken,
            bound: Vec::new(),
            precondition: precondition.clone(),
            invariants,
            scope: None,
            uses_placeholders: false,
            unknowns: None,
            loops: Vec::new(),
            within: Vec::new(),
            done: FxHashMap::default(),
            named: FxHashSet::default(),
            normal: None,
            path: Vec::new(),
            pass: 0,
            obligations: Vec::new(),
        }
    }

    /// Keeps the names of the free variables of `terms` from those of the binders passed.
    pub fn reserve(&mut self, terms: &[Term]) {
        self.taken.extend(terms.iter().flat_map(free_vars));
    }

    /// Proves `claim` by the named law, under the obligations that this adds.
    pub fn prove(&mut self, law: &str, claim: &Term) -> Result<Thm> {
        let laws = Rule::rewrites(&library_fact(self.knowledge, law)?)?;
        let found = laws.first().and_then(|law| Some((law, law.matches(claim)?)));
        let (law, found) = found.ok_or_else(|| Error::shape("a contract and an action", claim))?;
        (self.pass, self.loops, self.obligations) = (0, Vec::new(), Vec::new());
        self.apply(law, found)
    }

    /// Goes through the action of the last proof again, asking nothing of it and with placeholders for
    /// its invariants. The obligations then say just that those hold.
    pub fn check_invariants(&mut self) -> Result<()> {
        let normal = self.normal.take().ok_or_else(|| Error::Missing(theorem::Meets_NSRD.into()))?;
        (self.uses_placeholders, self.simplifier.settings.split_ifs) = (true, false);
        self.prove(theorem::invariants_by_wp, normal.concl()).map(drop)
    }

    /// From a judgement that lacks its results, proves it with them.
    fn derive(&mut self, given: &Term) -> Result<Thm> {
        limits::tick()?;
        workload::check()?;
        if let Some(done) = self.done.get(given) {
            return Ok(done.clone());
        } else if self.path.len() >= MAX_DEPTH {
            return Err(Error::shape("an action whose definitions come to an end", action_of(given)));
        }
        let scope = self.invariants.scope_of(action_of(given))?;
        let outer = scope.map(|scope| (self.scope.replace(scope), std::mem::take(&mut self.done)));
        self.path.push(action_of(given).clone());
        let name = as_constant(head(action_of(given))).filter(|name| !self.knowledge.is_opaque(*name));
        let result = match name.is_some_and(|name| !self.named.insert(name)) {
            true => workload::bounded(|| self.derive_anew(given)),
            false => self.derive_anew(given),
        };
        self.path.pop();
        if let Some(outer) = outer {
            (self.scope, self.done) = outer;
        }
        result.inspect(|thm| drop(self.done.insert(given.clone(), thm.clone())))
    }

    fn derive_anew(&mut self, given: &Term) -> Result<Thm> {
        let action = action_of(given);
        if let Some(reduced) = reduce_head(action)? {
            return self.derive_for(given, &reduced);
        }
        let placeholders: Vec<Term> =
            split_function(given.ty()).0.into_iter().map(|ty| Term::var("result", ty)).collect();
        let (complete, results) = (apply(given, &placeholders)?, placeholders.len());
        let (general, special): (Vec<_>, Vec<_>) = self
            .laws
            .with_head_of(&complete)
            .into_iter()
            .partition(|law| as_var(action_of(without(&law.pattern, results))).is_some());
        for law in &special {
            let loops = self.loops.len();
            let outcome = match self.by_law(law, given, results) {
                // The law has failed before it came to its invariant, so on the productivity of its body.
                Err(refusal @ Error::Recursion { .. }) if self.unknowns.is_some() && self.loops.len() == loops => {
                    let law = self.knowledge.rule_set(rules::wp_silent).with_head_of(&complete).into_iter();
                    let mut outcomes = law.filter_map(|law| self.by_law(&law, given, results).transpose());
                    outcomes.next().unwrap_or(Err(refusal)).map(Some)
                }
                outcome => outcome,
            };
            if let Some(thm) = outcome? {
                return Ok(thm);
            }
        }
        if let Some(restated) = self.calculator.restate(action)? {
            return self.derive_for(given, &restated);
        }
        for law in &general {
            if let Some(thm) = self.by_law(law, given, results)? {
                return Ok(thm);
            }
        }
        Err(Error::shape("a judgement that has a `wp` law", given))
    }

    /// Derives the judgement, which has so many results, if `law` is for its action.
    fn by_law(&mut self, law: &Rule, given: &Term, results: usize) -> Result<Option<Thm>> {
        let mut found = law.unmatched();
        if !found.extend(without(&law.pattern, results), given) {
            return Ok(None);
        }
        if let Some(first) =
            law.premises.first().filter(|first| self.knowledge.signature.has_head(first, constant::provided))
        {
            found.fill_dictionaries(&self.knowledge.signature);
            if self.provided(&first.subst(&found.subst())?)?.is_none() {
                return Ok(None);
            }
        }
        let (thm, action) = (self.apply(law, found)?, action_of(given));
        let same = align(action_of(without(thm.concl(), results)), action)?;
        let same = same.ok_or_else(|| Error::shape("an action that fits its law", action))?;
        replace_argument(&thm, results + GIVEN - 1, &same).map(Some)
    }

    /// Derives the judgement for the right side of `action = other`.
    fn derive_for(&mut self, given: &Term, equation: &Thm) -> Result<Thm> {
        let args = arguments(given);
        let other = apply(
            without(given, GIVEN),
            [rhs(equation)?].into_iter().chain(args[args.len() + 1 - GIVEN..].iter().copied()),
        )?;
        let thm = self.derive(&other)?;
        let results = arguments(thm.concl()).len() - args.len();
        replace_argument(&thm, results + GIVEN - 1, &equation.sym()?)
    }

    /// One pass through the whole action, which is skipped if the contract asks nothing of it.
    fn whole_pass(&mut self, given: &Term) -> Result<Thm> {
        (self.done, self.named) = Default::default();
        let args = arguments(given);
        let asked = &args[args.len() + 1 - GIVEN..];
        let equations =
            asked.iter().map(|part| or_refl(self.simplifier.simplify(part)?, part)).collect::<Result<Vec<_>>>()?;
        let simple = apply(without(given, GIVEN - 1), equations.iter().map(rhs).collect::<Result<Vec<_>>>()?)?;
        let trivial =
            self.normal.as_ref().map(|normal| self.consequence(theorem::Meets_trivial, normal)).transpose()?.flatten();
        let thm = match trivial.filter(|thm| *without(thm.concl(), 1) == simple) {
            Some(thm) => thm,
            None => workload::discounted(|| self.derive(&simple))?,
        };
        if self.normal.is_none() {
            self.normal = self.consequence(theorem::Meets_NSRD, &thm)?;
        }
        equations
            .iter()
            .rev()
            .enumerate()
            .try_fold(thm, |thm, (position, equation)| replace_argument(&thm, position + 1, &equation.sym()?))
    }

    /// What the named lemma concludes from `premise`, if that fits it.
    fn consequence(&self, lemma: &str, premise: &Thm) -> Result<Option<Thm>> {
        let lemma = library_fact(self.knowledge, lemma)?;
        Ok(chain(&self.knowledge.signature, &lemma, std::slice::from_ref(premise))?.map(|fact| fact.thm))
    }
}

/// `term` without its last `count` arguments.
fn without(term: &Term, count: usize) -> &Term {
    (0..count).fold(term, |term, _| term.as_app().map_or(term, |(function, _)| function))
}

fn action_of(given: &Term) -> &Term {
    without(given, GIVEN - 1).as_app().map_or(given, |(_, action)| action)
}

/// Rewrites by `equation` the argument of the conclusion that has `later` others after it.
fn replace_argument(thm: &Thm, later: usize, equation: &Thm) -> Result<Thm> {
    let (old, new) = equation.sides()?;
    if old == new {
        return Ok(thm.clone());
    }
    let args = arguments(thm.concl());
    let replaced = ap_term(without(thm.concl(), later + 1), equation)?;
    Ok(args[args.len() - later..].iter().try_fold(replaced, |equation, arg| ap_thm(&equation, arg))?.eq_mp(thm)?)
}
