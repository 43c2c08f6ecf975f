//! The paths through a calculated formula, each a list of guards and loops that together prove it.
//! It must not know what is done with them.

use crate::evaluation::record_constructor;
use crate::names::{constant, theorem};
use peri_budgets::limits::tick;
use peri_hol::auto::{Auto, auto};
use peri_hol::definitions::with_dictionaries;
use peri_hol::error::inapplicable;
use peri_hol::logic::*;
use peri_hol::rewrite::align;
use peri_hol::simp::{Simp, Simplifier};
use peri_hol::{Error, Goal, Knowledge, Result};
use peri_horn::{Problem, is_scalar, length_of};
use peri_kernel::{Subst, Term, Thm, Type};

/// How many formulas may be taken apart for one statement.
const MAX_STEPS: usize = 30_000;

#[derive(Clone)]
pub struct Way {
    /// Its hypotheses are the `items`, and those still `pending`.
    pub thm: Thm,
    /// In the order of the action's text. What a loop leads to is variables of its own.
    pub items: Vec<Term>,
    /// Terms that are wanted in the variables that remain.
    pub tracked: Vec<Term>,
    pending: Vec<Term>,
    /// The variables that an equation may replace.
    own: Vec<Term>,
}

impl Way {
    /// `thm` rests on the `premises`.
    pub fn new(thm: Thm, mut premises: Vec<Term>, own: Vec<Term>, tracked: Vec<Term>) -> Way {
        premises.reverse();
        Way { thm, items: Vec::new(), tracked, pending: premises, own }
    }

    /// Has a hypothesis proved from `parts`.
    fn by(mut self, proof: &Thm, parts: &[&Term]) -> Way {
        self.thm = proof.prove_hyp(&self.thm);
        self.pending.extend(parts.iter().rev().copied().cloned());
        self
    }

    fn with(mut self, x: &Term, value: &Term) -> Result<Way> {
        let subst = Subst { types: Vec::new(), terms: vec![(x.clone(), value.clone())] };
        self.thm = Thm::refl(value)?.prove_hyp(&self.thm.subst(&subst)?);
        for term in self.items.iter_mut().chain(&mut self.pending).chain(&mut self.tracked) {
            *term = term.subst(&subst)?;
        }
        Ok(self)
    }
}

/// `rounds(body, start…, trace, end…)`
pub struct Loop<'t> {
    pub body: &'t Term,
    /// The state, and the further variables.
    pub start: [&'t Term; 2],
    /// The trace, the state and the further variables.
    pub end: [&'t Term; 3],
    /// Without those last three.
    pub begun: &'t Term,
}

impl<'t> Loop<'t> {
    pub fn of(knowledge: &Knowledge, term: &'t Term) -> Option<Loop<'t>> {
        let all = knowledge.signature.has_head(term, constant::rounds).then(|| arguments(term))?;
        let &[body, state, further, trace, last, last_further] = all.last_chunk()?;
        let begun = term.as_app()?.0.as_app()?.0.as_app()?.0;
        Some(Loop { body, start: [state, further], end: [trace, last, last_further], begun })
    }
}

pub struct Unfolder<'k> {
    pub knowledge: &'k Knowledge,
    pub how: Simp,
    pub simplifier: Simplifier<'k>,
    /// Whether the ways and their rules so far cover every run.
    pub is_complete: bool,
    variables: usize,
    steps: usize,
}

impl<'k> Unfolder<'k> {
    /// For the formulas that `statement` is calculated to.
    pub fn new(knowledge: &'k Knowledge, statement: &Term) -> Unfolder<'k> {
        let mut how = Simp::relational();
        how.added.extend(knowledge.transparent_functions(&[statement]));
        (how.settings.implications, how.settings.conjunctions, how.settings.split_ifs) = (false, false, false);
        Unfolder { knowledge, simplifier: how.simplifier(knowledge), how, is_complete: true, variables: 0, steps: 0 }
    }

    /// A new variable, or a record of such.
    pub fn fresh(&mut self, ty: Type) -> Result<Term> {
        let Some(constructor) = record_constructor(self.knowledge, ty) else {
            self.variables += 1;
            return Ok(Term::var(format!("%way{}", self.variables).as_str(), ty));
        };
        let fields = split_function(constructor.ty()).0.into_iter().map(|field| self.fresh(field));
        Ok(apply(&constructor, &fields.collect::<Result<Vec<_>>>()?)?)
    }

    pub fn by_auto(&self, goal: &Goal) -> Result<Option<Thm>> {
        let how = Auto { simp: Simp { added: self.how.added.clone(), ..Simp::relational() }, ..Auto::relational() };
        auto(self.knowledge, &how, goal)?.proof()
    }

    /// Takes apart all that is pending.
    pub fn ways(&mut self, first: Way) -> Result<Vec<Way>> {
        for formula in &first.pending {
            if is_false(&self.simplifier.normal_form(formula)?) {
                return Ok(Vec::new());
            }
        }
        let (mut done, mut open) = (Vec::new(), vec![first]);
        while let Some(mut way) = open.pop() {
            tick()?;
            self.steps += 1;
            match way.pending.pop() {
                _ if self.steps > MAX_STEPS => return Err(inapplicable("refute", "there are too many paths")),
                Some(formula) => open.extend(self.step(way, &formula)?.into_iter().rev()),
                None => done.push(way),
            }
        }
        Ok(done)
    }

    /// Whether the formula speaks of a loop, or fixes a value that is not plain. The solver can split any other.
    fn has_structure(&self, formula: &Term) -> bool {
        let is_other = |ty: Type| !is_scalar(self.knowledge, ty);
        any_part(formula, |part| {
            [constant::rounds, constant::spins].iter().any(|name| self.knowledge.signature.has_head(part, name))
                || as_exists(part).and_then(|predicate| predicate.ty().as_fun()).is_some_and(|(ty, _)| is_other(ty))
                || part.as_equation().is_some_and(|(a, b)| is_other(a.ty()) && as_var(a).or(as_var(b)).is_some())
        })
    }

    fn speaks_of_lists(&self, formula: &Term) -> bool {
        free_vars(formula).iter().any(|x| length_of(self.knowledge, x).is_some())
    }

    fn step(&mut self, mut way: Way, formula: &Term) -> Result<Vec<Way>> {
        let assume = |part: &Term| Thm::assume(part);
        if let Some(equation) = self.simplifier.simplify(formula)?.filter(|it| it.sides().is_ok_and(|(a, b)| a != b)) {
            return Ok(vec![way.by(&equation.sym()?.eq_mp(&assume(rhs(&equation)?)?)?, &[rhs(&equation)?])]);
        } else if is_false(formula) {
            return Ok(Vec::new());
        } else if is_true(formula) {
            return Ok(vec![way.by(&truth()?, &[])]);
        } else if let Some((p, q)) = as_conj(formula) {
            return Ok(vec![way.by(&conj(&assume(p)?, &assume(q)?)?, &[p, q])]);
        } else if let Some(predicate) = as_exists(formula) {
            let witness = self.fresh(fresh_argument(predicate, &[])?.ty())?;
            let body = body_at(predicate, &witness)?;
            way.own.extend(free_vars(&witness));
            return Ok(vec![way.by(&exists_intro(formula, &witness, &assume(&body)?)?, &[&body])]);
        } else if let Some((p, q)) = as_disj(formula).filter(|_| self.has_structure(formula)) {
            return Ok(vec![way.clone().by(&disj1(&assume(p)?, q)?, &[p]), way.by(&disj2(p, &assume(q)?)?, &[q])]);
        } else if let Some((p, q)) = as_not(formula).and_then(as_conj).filter(|_| self.speaks_of_lists(formula)) {
            let both = mk_conj(p, q)?;
            let denying = |part: Thm| {
                let denial = mk_not(part.concl())?;
                Ok(way.clone().by(&not_intro(&both, &contradiction(&assume(&denial)?, &part)?)?, &[&denial]))
            };
            return [conjunct1(&assume(&both)?)?, conjunct2(&assume(&both)?)?].into_iter().map(denying).collect();
        } else if let Some(found) = Loop::of(self.knowledge, formula) {
            return Ok(vec![self.with_loop(way, &found)?]);
        } else if self.knowledge.signature.has_head(formula, constant::spins) {
            self.is_complete = false;
            return self.trapped(&way, formula);
        }
        let is_replaceable = |(x, value): &(&Term, &Term)| {
            let is_in_loop = |item: &Term| item.has_free(x) && Loop::of(self.knowledge, item).is_some();
            way.own.contains(x) && !value.has_free(x) && !way.items.iter().any(is_in_loop)
        };
        match formula.as_equation().and_then(|(a, b)| [(a, b), (b, a)].into_iter().find(is_replaceable)) {
            Some((x, value)) => way = way.with(x, value)?,
            None => way.items.push(formula.clone()),
        }
        Ok(vec![way])
    }

    /// Lets the loop lead to new variables, which equations tie to what it led to.
    fn with_loop(&mut self, mut way: Way, found: &Loop<'_>) -> Result<Way> {
        fn same(new: &Term, old: &Term, equations: &mut Vec<Term>) -> Result<Thm> {
            if as_var(new).is_none() && head(new) == head(old) {
                let fields = arguments(new).into_iter().zip(arguments(old)).map(|(new, old)| same(new, old, equations));
                return ap_terms(head(new), &fields.collect::<Result<Vec<_>>>()?);
            }
            equations.push(mk_eq(new, old)?);
            Ok(Thm::assume(&mk_eq(new, old)?)?)
        }
        let mut equations = Vec::new();
        let ends = found.end.map(|old| same(&self.fresh(old.ty())?, old, &mut equations));
        let equation = ap_terms(found.begun, &ends.into_iter().collect::<Result<Vec<_>>>()?)?;
        let new = equation.sides()?.0;
        way.items.push(new.clone());
        Ok(way.by(&equation.eq_mp(&Thm::assume(new)?)?, &Vec::from_iter(&equations)))
    }

    /// For `spins(body, state, further)`, a way for each set that the solver finds the silent rounds need never leave.
    fn trapped(&mut self, way: &Way, formula: &Term) -> Result<Vec<Way>> {
        let Some(&[body, state, further]) = arguments(formula).last_chunk() else { return Ok(Vec::new()) };
        let silence = Term::constant(self.knowledge.constant(constant::Nil)?, split_function(body.ty()).0[2])?;
        let [before, after] = [self.fresh(state.ty())?, self.fresh(state.ty())?];
        let [rest, next_rest] = [self.fresh(further.ty())?, self.fresh(further.ty())?];
        let scalars =
            |state: &Term| Vec::from_iter(fields(state).into_iter().filter(|x| is_scalar(self.knowledge, x.ty())));
        let types = Vec::from_iter(scalars(&before).iter().map(Term::ty));
        let unknown = Term::var("%trap", function_type(&types, Type::bool()));
        let round = self.simplifier.normal_form(&apply(body, [&before, &rest, &silence, &after, &next_rest])?)?;
        let kept = mk_imps(&[apply(&unknown, &scalars(&before))?, round], apply(&unknown, &scalars(&after))?)?;
        let obligations = vec![mk_foralls(&[&before, &rest, &after, &next_rest].map(fields).concat(), kept)?];
        let mut ways = Vec::new();
        for set in
            peri_horn::traps(self.knowledge, &Problem { unknowns: vec![unknown], obligations, ..Problem::default() })?
        {
            let parameters = [Term::var("%state", state.ty()), Term::var("%further", further.ty())];
            let within = mk_conj(&mk_eq(&parameters[0], &before)?, &apply(&set, &scalars(&before))?)?;
            let set = lambdas(&parameters, &mk_existses(&fields(&before), within)?)?;
            let rule = instance(self.knowledge, theorem::spins_intro, &[&set, body, state, further])?;
            let Some((closed, (inside, _))) = as_imp(rule.concl()).and_then(|(p, q)| Some((p, as_imp(q)?))) else {
                continue;
            };
            if let Some(proof) = self.by_auto(&Goal::new(closed.clone()))? {
                let spins = mp_all(rule.clone(), [&proof, &Thm::assume(inside)?])?;
                let same = align(spins.concl(), formula)?.ok_or_else(|| Error::shape("a loop", formula))?;
                ways.push(way.clone().by(&same.eq_mp(&spins)?, &[inside]));
            }
        }
        Ok(ways)
    }
}

/// The library's theorem at these values of its first variables.
pub fn instance(knowledge: &Knowledge, name: &str, values: &[&Term]) -> Result<Thm> {
    let (thm, mut types) = (knowledge.theorem(name)?, Vec::new());
    for (x, value) in spec_all(&thm, &[])?.0.iter().zip(values) {
        x.ty().matches(value.ty(), &mut types);
    }
    let typed = with_dictionaries(knowledge, &thm.subst(&Subst { types, terms: Vec::new() })?)?;
    spec_at(&typed, values.iter().copied())
}

/// The variables of a record that [`Unfolder::fresh`] has made, in order.
pub fn fields(record: &Term) -> Vec<Term> {
    if as_var(record).is_some() {
        vec![record.clone()]
    } else {
        arguments(record).into_iter().flat_map(fields).collect()
    }
}
