//! Eliminates a quantifier whose variable is fixed by an equation, as in `∃ x • x = e ∧ p(x)`.
//! It must not know the other procedures.
//!
//! The equation may lie under further quantifiers, or there may be one in each of several cases.
//! Then one step moves that quantifier or case split outwards, and simplification goes on.

use super::names::{rules, theorem};
use super::simplifier::{Simplifier, rewrite_by};
use crate::logic::*;
use crate::{Error, Result};
use peri_kernel::{Kind, Subst, Term, Thm};
use rustc_hash::{FxHashMap, FxHashSet};

/// A smaller term is looked at again sooner than it is looked up.
const WORTH_REMEMBERING: u32 = 256;

/// Which operand of a connective leads to the equation.
#[derive(Clone, Copy, PartialEq)]
enum Turn {
    Left,
    Right,
    Negated,
}

/// The way to the equation, innermost turn first.
#[derive(Clone)]
struct Route {
    turns: Vec<Turn>,
    /// It stops at a quantifier or a case split, not at the equation itself.
    blocked: bool,
}

/// The routes found so far, by the address of the formula, so that a shared one is searched once.
#[derive(Default)]
struct Routes(FxHashMap<(usize, u32, bool), Option<Route>>);

impl Routes {
    /// How `formula`, if it `holds` (or else if it fails), fixes the variable with de Bruijn index `x`.
    fn find(&mut self, formula: &Term, x: u32, holds: bool) -> Option<Route> {
        let key = (formula.address(), x, holds);
        if formula.dangling() <= x {
            return None;
        } else if let Some(known) = self.0.get(&key) {
            return known.clone();
        }
        let route = self.find_anew(formula, x, holds);
        if formula.size() >= WORTH_REMEMBERING && route.as_ref().is_none_or(|route| route.turns.is_empty()) {
            self.0.insert(key, route.clone());
        }
        route
    }

    fn find_anew(&mut self, formula: &Term, x: u32, holds: bool) -> Option<Route> {
        let here = |blocked| Route { turns: Vec::new(), blocked };
        let (quantified, junction, cases) = match holds {
            true => (as_exists(formula), as_conj(formula), as_disj(formula)),
            false => (as_forall(formula), as_disj(formula), as_conj(formula)),
        };
        if let Some((left, right)) = junction {
            self.either((left, holds), (right, holds), x)
        } else if let Some((left, right)) = as_imp(formula).filter(|_| !holds) {
            self.either((left, true), (right, false), x)
        } else if let Some((left, right)) = cases {
            self.find(left, x, holds).and_then(|_| self.find(right, x, holds)).map(|_| here(true))
        } else if let Some(Kind::Abs(_, body)) = quantified.map(Term::kind) {
            self.find(body, x + 1, holds).map(|_| here(true))
        } else if let Some(denied) = as_not(formula) {
            self.via(Turn::Negated, (denied, !holds), x).filter(|route| !route.blocked)
        } else {
            let is_x = |term: &Term| matches!(term.kind(), Kind::Bound(index) if *index == x);
            let fixes = |side, value| is_x(side) && !occurs(value, x, |_| true);
            let (left, right) = formula.as_equation().filter(|_| holds)?;
            (fixes(left, right) || fixes(right, left)).then(|| here(false))
        }
    }

    fn via(&mut self, turn: Turn, (operand, holds): (&Term, bool), x: u32) -> Option<Route> {
        let mut route = self.find(operand, x, holds)?;
        route.turns.push(turn);
        Some(route)
    }

    /// A route that is not blocked if there is one, and else the left one.
    fn either(&mut self, left: (&Term, bool), right: (&Term, bool), x: u32) -> Option<Route> {
        match self.via(Turn::Left, left, x) {
            Some(direct) if !direct.blocked => Some(direct),
            left => self.via(Turn::Right, right, x).filter(|right| !right.blocked || left.is_none()).or(left),
        }
    }
}

/// Whether the variable with de Bruijn index `x` is reached through binders and the calls that `enters` allows.
pub fn occurs(term: &Term, x: u32, enters: fn(&Term) -> bool) -> bool {
    if term.dangling() <= x {
        return false;
    }
    let (mut pending, mut seen) = (vec![(term, x)], FxHashSet::default());
    while let Some((term, x)) = pending.pop() {
        if term.dangling() <= x || (term.size() >= WORTH_REMEMBERING && !seen.insert((term.address(), x))) {
            continue;
        }
        match term.kind() {
            Kind::Bound(index) if *index == x => return true,
            Kind::Abs(_, body) => pending.push((body, x + 1)),
            Kind::App(..) if enters(term) => {
                pending.extend(arguments(term).into_iter().chain([head(term)]).map(|part| (part, x)));
            }
            _ => {}
        }
    }
    false
}

/// One step towards eliminating the quantifier at the root of `term`.
pub fn eliminate(simplifier: &mut Simplifier<'_>, term: &Term) -> Result<Option<Thm>> {
    let Some((quantifier, function)) = term.as_app() else { return Ok(None) };
    let Kind::Abs(_, body) = function.kind() else { return Ok(None) };
    let existential = as_exists(term).is_some();
    let Some(route) = Routes::default().find(body, 0, existential) else { return Ok(None) };
    let x = fresh_argument(function, &[])?;
    let body = function.open(&x)?;
    if route.blocked {
        let Some(surfaced) = surface(simplifier, &body, &route.turns)? else { return Ok(None) };
        let inner = ap_term(quantifier, &surfaced.abs(&x)?)?;
        let outer = rewrite_by(simplifier, rules::quantifier_steps, rhs(&inner)?)?;
        return Ok(outer.map(|outer| inner.trans(&outer)).transpose()?);
    }
    let Ok(lemma) =
        simplifier.knowledge.theorem(if existential { theorem::exists_one_point } else { theorem::forall_one_point })
    else {
        return Ok(None);
    };
    let applied = Term::app(function, &x)?;
    let (premise, unfolded) = match existential {
        true => (applied.clone(), Thm::beta(&applied)?),
        false => (mk_not(&applied)?, ap_term(&logic().neg.term, &Thm::beta(&applied)?)?),
    };
    let equation = follow(unfolded.eq_mp(&Thm::assume(&premise)?)?, existential, &route.turns)?;
    let equation = if *equation.sides()?.0 == x { equation } else { equation.sym()? };
    let lemma = lemma.subst(&Subst { types: vec![("a".into(), x.ty())], terms: Vec::new() })?;
    let lemma = spec(&spec(&lemma, function)?, rhs(&equation)?)?;
    mp(&lemma, &generalize(&x, &disch(&premise, &equation)?)?).map(Some)
}

/// From a formula that `holds`, or from its negation, derives the equation at the end of `turns`.
fn follow(mut thm: Thm, mut holds: bool, turns: &[Turn]) -> Result<Thm> {
    for turn in turns.iter().rev() {
        let formula = if holds { Some(thm.concl()) } else { as_not(thm.concl()) };
        let formula = formula.ok_or_else(|| Error::shape("a negation", thm.concl()))?;
        let deny = |part: &Term, whole: Thm| not_intro(part, &contradiction(&thm, &whole)?);
        (thm, holds) = match (turn, as_not(formula), as_disj(formula), as_imp(formula)) {
            (Turn::Negated, ..) if holds => (thm, false),
            (Turn::Negated, Some(p), ..) => (by_contradiction(p, &contradiction(&thm, &Thm::assume(formula)?)?)?, true),
            (Turn::Left, _, Some((p, q)), _) => (deny(p, disj1(&Thm::assume(p)?, q)?)?, false),
            (Turn::Right, _, Some((p, q)), _) => (deny(q, disj2(p, &Thm::assume(q)?)?)?, false),
            (Turn::Left, .., Some((p, q))) => {
                let absurd = contradiction(&Thm::assume(&mk_not(p)?)?, &Thm::assume(p)?)?;
                (by_contradiction(p, &contradiction(&thm, &disch(p, &ex_falso(&absurd, q)?)?)?)?, true)
            }
            (Turn::Right, .., Some((p, q))) => (deny(q, disch(p, &Thm::assume(q)?)?)?, false),
            (Turn::Left, ..) => (conjunct1(&thm)?, true),
            _ => (conjunct2(&thm)?, true),
        };
    }
    Ok(thm)
}

/// Brings the quantifier or case split at the end of `turns` to the top of `formula`.
fn surface(simplifier: &Simplifier<'_>, formula: &Term, turns: &[Turn]) -> Result<Option<Thm>> {
    let Some((turn, deeper)) = turns.split_last() else { return Ok(Some(Thm::refl(formula)?)) };
    let [left, right] = arguments(formula)[..] else { return Ok(None) };
    let Some(part) = surface(simplifier, if *turn == Turn::Left { left } else { right }, deeper)? else {
        return Ok(None);
    };
    let (inner, set) = match turn {
        Turn::Left => (ap_thm(&ap_term(head(formula), &part)?, right)?, rules::surface_left),
        _ => (ap_term(&Term::app(head(formula), left)?, &part)?, rules::surface_right),
    };
    Ok(rewrite_by(simplifier, set, rhs(&inner)?)?.map(|outer| inner.trans(&outer)).transpose()?)
}
