//! What stands for the invariant and the variant of each loop: the user's annotations, and unknowns for the rest.
//! It must not know how those are found.

use crate::frames::Frame;
use crate::judgement::call;
use crate::names::{constant, theorem, types};
use crate::states::{Field, Locals, fields, is_unit, rebuild};
use peri_hol::arith::{Numbers, Sort};
use peri_hol::logic::*;
use peri_hol::rewrite::align;
use peri_hol::{Error, Knowledge, Result};
use peri_kernel::{Subst, Term, Thm, Type};
use peri_syntax::Annotations;

/// Where a law has met a loop.
pub struct Site<'s> {
    pub state: Type,
    pub guard: Option<&'s Term>,
    pub post: &'s Term,
    pub frame: &'s Frame,
    pub locals: &'s Locals,
    /// The variables of the binders passed, and those parts of them that the loop may have to speak of.
    pub bound: &'s [Term],
    pub earlier: &'s [Field],
}

/// The arguments of a loop's unknowns: earlier values, the variables of its state, and the lengths of lists.
#[derive(Clone)]
pub struct View {
    /// A variable for each, and each as a user would write it.
    pub formals: Vec<Term>,
    pub written: Vec<Term>,
    /// Those of `formals` that the loop may change.
    pub changing: Vec<Term>,
    /// The state that is made of `formals`.
    pub explicit: Term,
    pub guard: Option<Term>,
    /// Each argument, at the state `STATE`.
    values: Vec<Term>,
}

const STATE: &str = "%state";

impl View {
    fn new(knowledge: &Knowledge, site: &Site<'_>, taken: &[Term]) -> Result<View> {
        let state = Term::var(STATE, site.state);
        let (mut formals, mut values, mut changing) = (Vec::new(), Vec::new(), Vec::new());
        let mut add = |name: &str, value: &Term, changes: bool| {
            let formal = fresh_var(name.into(), value.ty(), &Vec::from_iter(taken.iter().chain(&formals)));
            formals.push(formal.clone());
            values.push(value.clone());
            changing.extend(changes.then(|| formal.clone()));
            formal
        };
        let explicit = rebuild(knowledge, site.locals, ("s".into(), &state), &mut |field| {
            Ok(match is_unit(knowledge, field.value.ty()) {
                true => Term::var("%unit", field.value.ty()),
                false => add(field.name.as_str(), &field.value, site.frame.has(&field)),
            })
        })?;
        site.earlier.iter().for_each(|field| drop(add(field.name.as_str(), &field.value, false)));
        let mut written = formals.clone();
        for position in 0..formals.len() {
            let lengths = [&formals[position], &values[position]].map(|it| peri_horn::length_of(knowledge, it));
            if let [Some(shown), Some(value)] = lengths {
                let formal = Term::var(format!("%length{position}").as_str(), value.ty());
                changing.extend(changing.contains(&formals[position]).then(|| formal.clone()));
                formals.push(formal);
                values.push(value);
                written.push(shown);
            }
        }
        Ok(View { formals, written, changing, explicit, guard: site.guard.cloned(), values })
    }

    fn values_at(&self, state: &Term) -> Result<Vec<Term>> {
        let subst = Subst { types: Vec::new(), terms: vec![(Term::var(STATE, state.ty()), state.clone())] };
        self.values.iter().map(|value| Ok(value.subst(&subst)?)).collect()
    }

    /// A function of the arguments, as a user would write its value.
    pub fn shown(&self, function: &Term) -> Result<Term> {
        self.written.iter().try_fold(function.clone(), |function, value| body_at(&function, value))
    }
}

pub struct Invariant {
    pub unknown: Term,
    pub view: View,
    /// What must hold when the loop has ended.
    pub post: Term,
    pub is_given: bool,
}

/// Its unknown takes the arguments twice: before a round, and after it.
pub struct Variant {
    pub unknown: Term,
    pub view: View,
    /// `∀ bound • loop_variant(relation)`
    claim: Term,
    bound: Vec<Term>,
}

pub struct Loops<'k> {
    knowledge: &'k Knowledge,
    /// For every loop over their state.
    hints: &'k Annotations,
    /// The variables of the goal.
    taken: Vec<Term>,
    pub invariants: Vec<Invariant>,
    pub variants: Vec<Variant>,
}

fn predicate(name: String, arguments: &[Term]) -> Term {
    Term::var(name.as_str(), function_type(&Vec::from_iter(arguments.iter().map(Term::ty)), Type::bool()))
}

impl<'k> Loops<'k> {
    pub fn new(knowledge: &'k Knowledge, hints: &'k Annotations, taken: Vec<Term>) -> Loops<'k> {
        Loops { knowledge, hints, taken, invariants: Vec::new(), variants: Vec::new() }
    }

    fn hints(&self, site: &Site<'_>) -> Annotations {
        let mut hints = site.guard.map(|guard| self.knowledge.signature.annotations(guard)).unwrap_or_default();
        let fits = |hint: &&Term| as_type_app(hint.ty()).is_some_and(|(_, args)| args.first() == Some(&site.state));
        hints.invariants.extend(self.hints.invariants.iter().filter(fits).cloned());
        if hints.variants.is_empty() {
            hints.variants.extend(self.hints.variants.iter().filter(fits).cloned());
        }
        hints
    }

    /// A new unknown, and what the user has given.
    pub fn invariant(&mut self, site: &Site<'_>) -> Result<Term> {
        let (view, state) = (View::new(self.knowledge, site, &self.taken)?, Term::var(STATE, site.state));
        let unknown = predicate(format!("%inferred{}", self.invariants.len()), &view.formals);
        let mut parts = vec![apply(&unknown, &view.values)?];
        for given in self.hints(site).invariants {
            parts.push(call(self.knowledge, constant::eval, &[&given, &state])?);
        }
        self.invariants.push(Invariant { unknown, view, post: site.post.clone(), is_given: parts.len() > 1 });
        call(self.knowledge, constant::Expr, &[&Term::lambda(&state, &mk_conjs(&parts)?)?])
    }

    /// `⊢ loop_variant(relation)`: proved for the user's variant, and assumed of a new unknown if there is none.
    pub fn variant(&mut self, site: &Site<'_>) -> Result<Thm> {
        let [state, after] = [STATE, "%after"].map(|name| Term::var(name, site.state));
        let mut given = Vec::new();
        for variant in self.hints(site).variants {
            let value = call(self.knowledge, constant::eval, &[&variant, &state])?;
            let what = "a variant that is a number, a list, a set or a tuple of those";
            given.extend(measures(self.knowledge, &value)?.ok_or_else(|| Error::shape(what, &variant))?);
        }
        if !given.is_empty() {
            return descent(self.knowledge, &state, &given);
        }
        let view = View::new(self.knowledge, site, &self.taken)?;
        let both = [view.values.clone(), view.values_at(&after)?].concat();
        let unknown = predicate(format!("%lower{}", self.variants.len()), &both);
        let relation = lambdas(&[state, after], &apply(&unknown, &both)?)?;
        let claim = mk_foralls(site.bound, call(self.knowledge, constant::loop_variant, &[&relation])?)?;
        let thm = site.bound.iter().try_fold(Thm::assume(&claim)?, |thm, x| spec(&thm, x))?;
        self.variants.push(Variant { unknown, view, claim, bound: site.bound.to_vec() });
        Ok(thm)
    }
}

impl Variant {
    /// The value of the unknown, if these functions of the arguments are the rank.
    pub fn value(&self, knowledge: &Knowledge, rank: &[Term]) -> Result<Term> {
        let renamed = |stem: &str| {
            let one = |(position, it): (usize, &Term)| Term::var(format!("{stem}{position}").as_str(), it.ty());
            Vec::from_iter(self.view.formals.iter().enumerate().map(one))
        };
        let ([before, after], numbers) = (["%before", "%later"].map(renamed), Numbers::of(knowledge)?);
        let (zero, mut falls) = (numbers.numeral(Sort::Int, &0.into())?, mk_false());
        let at_most = |a: &Term, b: &Term| numbers.call(constant::int_le, &[a, b]);
        for component in rank.iter().rev() {
            let (old, new) = (apply(component, &before)?, apply(component, &after)?);
            let now = mk_conj(&at_most(&zero, &old)?, &numbers.call(constant::int_lt, &[&new, &old])?)?;
            falls = mk_disj(&now, &mk_conj(&at_most(&new, &old)?, &falls)?)?;
        }
        Ok(lambdas(&[before, after].concat(), &falls)?)
    }

    /// Proves what was assumed of the unknown, once `subst` has given it the value for this rank.
    pub fn proof(&self, knowledge: &Knowledge, rank: &[Term], subst: &Subst) -> Result<Thm> {
        let components = rank.iter().map(|it| apply(it, &self.view.values)).collect::<peri_kernel::Result<Vec<_>>>()?;
        let thm = descent(knowledge, &Term::var(STATE, self.view.explicit.ty()), &components)?;
        let thm = generalize_all(&self.bound, &thm)?;
        let same = align(thm.concl(), &self.claim.subst(subst)?)?;
        Ok(same.ok_or_else(|| Error::shape("a variant", &self.claim))?.eq_mp(&thm)?)
    }
}

/// The integers that a value is compared by, in order.
pub fn measures(knowledge: &Knowledge, value: &Term) -> Result<Option<Vec<Term>>> {
    let (numbers, is) =
        (Numbers::of(knowledge)?, |name| knowledge.signature.type_arguments(value.ty(), name).is_some());
    if numbers.sort(value.ty()).is_some() {
        Ok(Some(vec![numbers.as_integer(value)?]))
    } else if let Some(length) = peri_horn::length_of(knowledge, value) {
        measures(knowledge, &length)
    } else if is(types::set) {
        measures(knowledge, &call(knowledge, constant::card, &[value])?)
    } else if is(types::pair) {
        let [first, second] =
            [constant::fst, constant::snd].map(|it| measures(knowledge, &call(knowledge, it, &[value])?));
        Ok(first?.zip(second?).map(|(first, second)| [first, second].concat()))
    } else {
        Ok(None)
    }
}

/// `⊢ loop_variant(relation)`, where these integers, which mention `state`, fall in the order of a dictionary.
fn descent(knowledge: &Knowledge, state: &Term, components: &[Term]) -> Result<Thm> {
    let none = knowledge.theorem(theorem::loop_variant_none)?;
    let types = none.concl().type_vars().into_iter().map(|name| (name, state.ty())).collect();
    let first = knowledge.theorem(theorem::loop_variant_first)?;
    components.iter().rev().try_fold(none.subst(&Subst { types, terms: Vec::new() })?, |later, component| {
        let relation = later.concl().as_app().map_or(later.concl(), |(_, relation)| relation);
        mp(&spec_at(&first, [&Term::lambda(state, component)?, relation])?, &later)
    })
}

/// The parts of a bound variable that a loop under its binder may have to speak of.
pub fn earlier_values(knowledge: &Knowledge, locals: &Locals, name: &str, variable: &Term) -> Result<Vec<Field>> {
    let arguments = |name| knowledge.signature.type_arguments(variable.ty(), name);
    let is_observation = matches!(arguments(types::pair), Some([a, b]) if a == b) && name == "z";
    if arguments(types::expr).is_some() {
        return Ok(Vec::new());
    }
    let value = if is_observation { call(knowledge, constant::fst, &[variable])? } else { variable.clone() };
    let renamed = |field: Field| match field.path.is_empty() {
        true => field,
        false => Field { name: format!("{}0", field.name).as_str().into(), ..field },
    };
    Ok(fields(knowledge, locals, (name.into(), &value))?.into_iter().map(renamed).collect())
}
